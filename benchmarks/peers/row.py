"""Row N of the kbh table as CSV, by stepping python-flint polynomials."""

import sys

from flint import fmpz_poly


def mix(a, b):
    """alpha a + beta b"""
    return b + (a - b).left_shift(1)


last = int(sys.argv[1])
zero = fmpz_poly()
# At each step count a level is occupied in one layer only, and one of P and Q.
row, named = [fmpz_poly([1]), zero, zero], zero
for n in range(last):
    if n % 2 == 0:
        first = [mix(named, row[1]), mix(row[0], row[2] + named)]
        named, row = mix(zero, row[0]), first + [mix(a, b) for a, b in zip(row[1:], [*row[3:], zero], strict=False)]
    else:
        first = [mix(row[1], named), mix(row[2] + named, row[0])]
        named, row = mix(row[0], zero), first + [mix(b, a) for a, b in zip(row[1:], [*row[3:], zero], strict=False)]
    row.append(zero)

print("steps,state,coefficients")
states = ["QP"[last % 2]] + [f"{'lower' if (last + i) % 2 else 'upper'}:{i}" for i in range(len(row))]
for state, poly in zip(states, [named, *row], strict=True):
    if poly:
        print(f"{last},{state},{' '.join(map(str, poly.coeffs()))}")
