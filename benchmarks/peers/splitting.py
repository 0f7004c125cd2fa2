"""kbh's level 0 after N steps (N even) at alpha = 1/3, by binary splitting on gmpy2.

The recurrence is that of sequence.gp. A product of steps is [[a, b, 0], [c, d, 0], [e, f, 3^length g]] / g.
"""

import sys

from gmpy2 import divexact, mpz, remove


def product(low, high):
    if high - low <= 24:
        a, b, c, d, e, f, g = 1, 0, 0, 1, 0, 0, 1
        for m in range(low + 1, high + 1):
            n = m + 1
            e, f, g = n * (3 * e + 2 * (a + c)), n * (3 * f + 2 * (b + d)), n * g
            a, b, c, d = n * (5 * a + 4 * c), n * (5 * b + 4 * d), m * (4 * a + 5 * c), m * (4 * b + 5 * d)
        return tuple(map(mpz, (a, b, c, d, e, f, g)))
    middle = (low + high) // 2
    a, b, c, d, e, f, g = product(low, middle)
    a2, b2, c2, d2, e2, f2, g2 = product(middle, high)
    corner = mpz(3) ** (high - middle) * g2
    if low == 0:  # only the first column is ever used
        return a2 * a + b2 * c, 0, c2 * a + d2 * c, 0, e2 * a + f2 * c + corner * e, 0, g * g2
    return (
        *(a2 * a + b2 * c, a2 * b + b2 * d, c2 * a + d2 * c, c2 * b + d2 * d),
        *(e2 * a + f2 * c + corner * e, e2 * b + f2 * d + corner * f, g * g2),
    )


steps = int(sys.argv[1])
*_, e, _, g = product(0, steps // 2)
numerator, threes = remove(divexact(e, g) + mpz(3) ** (steps // 2), 3)
print(f"{numerator}/{mpz(3) ** (steps - threes)}")
