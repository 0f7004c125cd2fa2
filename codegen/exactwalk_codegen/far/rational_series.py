"""Far coefficients of a rational function, with an exact part for its poles at roots of unity.

By partial fractions the function is a polynomial, plus A / C, plus B / D, where C is a product of cyclotomic
polynomials. The coefficients of A / C grow only like a power of the index, so they are found exactly. Those of B / D
are balls from reciprocal.py. The split is an identity: a root of unity that it misses only ends up in the ball.
"""

from functools import cache, lru_cache
from math import gcd

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from .near import Near
from .rational_function import RationalFunction, mirrored
from .reciprocal import coefficient

# These bear only on speed, and on which ties can be decided.
_MOST_ORDER = 600  # of a root of unity that is looked for
_ORDER_PER_DEGREE = 6  # up to that order, n is less than 6 times the degree of the nth cyclotomic polynomial
_PRIME = 2**61 - 1  # modulo which a division is tried first
_KEPT_DENOMINATORS = 8  # most states of a walk have one denominator


class RationalSeries:
    """The power series top / bottom."""

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly) -> None:
        self._whole = whole = RationalFunction(top, bottom)
        cyclotomic = _cyclotomic_part(tuple(whole.bottom.numer().coeffs()))
        others = whole.bottom // cyclotomic
        _, inverse, _ = (others % cyclotomic).xgcd(cyclotomic)
        share = whole.top % cyclotomic * inverse % cyclotomic  # A is top / D modulo C
        self._periodic = share, cyclotomic
        self._polynomial, self._other_top = divmod((whole.top - share * others) // cyclotomic, others)
        # D is a polynomial in z^period.
        self._period = max(gcd(*(i for i, c in enumerate(others.coeffs()) if c)), 1)
        self._other_bottom = _section(others, self._period, 0)
        self._on_class = cache(self._function_on_class)

    def at(self, index: int) -> Near:
        """Returns the coefficient of z^index."""
        place, residue = divmod(index, 2 * self._period)
        function = self._on_class(residue)
        return Near(self._exact_part(index), coefficient(function.top, function.bottom, place))

    def plus(self, multiplier: fmpq, other: "RationalSeries") -> "RationalSeries":
        """Returns this series plus a multiple of another. Poles that cancel in it are gone, and cost no precision."""
        first, second = self._whole, other._whole
        top = first.top * second.bottom + multiplier * second.top * first.bottom
        return RationalSeries(top, first.bottom * second.bottom)

    def _function_on_class(self, residue: int) -> RationalFunction:
        """Returns the series of the coefficients of B / D whose index leaves this residue modulo 2 period.

        Poles of one modulus can cancel on such a class, which balls would never show. In lowest terms they are gone.
        """
        parity, phase = divmod(residue, self._period)
        return RationalFunction(*_halved(_section(self._other_top, self._period, phase), self._other_bottom, parity))

    def _exact_part(self, index: int) -> fmpq:
        """Returns the coefficient of z^index in the polynomial plus A / C.

        Halving the index squares the roots of C. So they stay roots of unity, and its coefficients stay short.
        """
        early = self._polynomial[index] if index < len(self._polynomial) else fmpq(0)
        top, bottom = self._periodic
        while index and top:
            top, bottom = _halved(top, bottom, index % 2)
            index //= 2
        return early + top[0] / bottom[0]


@lru_cache(maxsize=_KEPT_DENOMINATORS)
def _cyclotomic_part(coefficients: tuple[fmpz, ...]) -> fmpq_poly:
    """Returns the product of a polynomial's cyclotomic factors, found by trial since factoring a long one is slow.

    Each is taken out as often as it divides, so the product is coprime to what is left.
    """
    rest, found = fmpz_poly(list(coefficients)), fmpz_poly([1])
    reduced = nmod_poly(rest, _PRIME)
    for order in range(1, min(_ORDER_PER_DEGREE * rest.degree(), _MOST_ORDER) + 1):
        factor = fmpz_poly.cyclotomic(order)
        while not reduced % nmod_poly(factor, _PRIME) and not rest % factor:
            rest, found = rest // factor, found * factor
    return fmpq_poly(found)


def _section(poly: fmpq_poly, period: int, residue: int) -> fmpq_poly:
    """Returns the polynomial of the coefficients at residue, residue + period, and so on."""
    return fmpq_poly(poly.coeffs()[residue::period])


def _halved(top: fmpq_poly, bottom: fmpq_poly, parity: int) -> tuple[fmpq_poly, fmpq_poly]:
    """Returns the top and bottom of the series of every second coefficient, since bottom(z) bottom(-z) is even."""
    return _section(top * mirrored(bottom), 2, parity), _section(bottom * mirrored(bottom), 2, 0)
