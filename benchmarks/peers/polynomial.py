"""kbh's upper:0 after an even number of steps, in python-flint: a polynomial in t, composed with alpha - alpha^2."""

from flint import fmpz, fmpz_poly


def coefficients(steps):
    # The coefficient of t^i is binomial(m, i) b(i), with b(i + 1) = -3 b(i) + (-1)^i Catalan(i).
    m = steps // 2
    binomial, b, catalan, terms = fmpz(1), fmpz(1), fmpz(1), []
    for i in range(m + 1):
        terms.append(binomial * b)
        binomial, b, catalan = binomial * (m - i) // (i + 1), catalan - 3 * b, catalan * (-4 * i - 2) // (i + 2)
    return fmpz_poly(terms)(fmpz_poly([0, 1, -1])).coeffs()
