"""The coefficients in z of a rational function H of y, where z = y / Q and Q = 1 + s y + p y^2.

Substituting z = y / Q in Cauchy's integral gives Lagrange's formula, since Q - y Q' = 1 - p y^2:

    [z^m] H = [y^m] Q^(m - 1) (1 - p y^2) H.

contour.py encloses the right side. If H is rational in z too, rational_series.py does better: it keeps zeros exact.
"""

from functools import cache, cached_property
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from .contour import Integrand
from .near import Near, Undecided, power
from .rational_function import RationalFunction, Y, mirrored
from .rational_series import RationalSeries

_MOST_TRIED_POWER = 16  # of y, up to which y^k H is tested for being rational in z; this bears only on speed


class _Prepared(NamedTuple):
    """Lagrange's formula in the form that contour.py takes: [z^m] y^k H = [y^(m - k - shift)] Q^(m - lag) G."""

    integrand: Integrand
    lag: int
    shift: int


class SeriesInY:
    """The function H = top / bottom of y, which has no pole at 0."""

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly, quadratic: fmpq_poly) -> None:
        self.top, self.bottom, self._quadratic = top, bottom, quadratic
        self._s, self._p = quadratic[1], quadratic[2]
        self._in_z = cache(self._as_series_in_z)
        self._prepared = cache(self._prepare)

    def coefficient(self, index: int, ratio: fmpq, exponent: int) -> Near:
        """Returns the coefficient of z^index in (ratio y)^exponent H. Raises Undecided for a few small indices."""
        if exponent > index:  # y is a multiple of z
            return Near()
        if self._quadratic.degree() == 0:
            return power(ratio, exponent) * self._in_y.at(index - exponent)
        if exponent <= _MOST_TRIED_POWER and (rational := self._in_z(exponent)):
            return power(ratio, exponent) * rational.at(index)
        is_even = self._s == 0
        integrand, lag, shift = self._prepared((index - exponent) % 2 if is_even else None)
        if not integrand.function.top or index - exponent < shift:
            return Near()
        if index <= lag:
            raise Undecided
        return integrand.coefficient(index - lag, index - exponent - shift, ratio, exponent)

    @cached_property
    def _in_y(self) -> RationalSeries:
        """The series of H in y, which is its series in z if Q is 1."""
        return RationalSeries(self.top, self.bottom)

    def _prepare(self, parity: int | None) -> _Prepared:
        """Returns the integrand, in which G has no pole at a root of Q and is not divisible by y.

        If Q is even, only the powers of y of one parity in G matter. The others are dropped, since their poles would
        cancel in the result, which balls cannot show.
        """
        quadratic = self._quadratic
        function, lag = RationalFunction(self.top * (1 - self._p * Y**2), self.bottom), 1
        while function.bottom.gcd(quadratic).degree() > 0:
            function, lag = RationalFunction(function.top * quadratic, function.bottom), lag + 1
        top, bottom = function.top, function.bottom
        if parity is not None:
            top, bottom = top * mirrored(bottom), bottom * mirrored(bottom)  # now the bottom is even
            top = (top + mirrored(top) if parity == 0 else top - mirrored(top)) / 2
        shift = next((i for i, c in enumerate(top.coeffs()) if c), 0)
        return _Prepared(Integrand(quadratic, RationalFunction(top // Y**shift, bottom)), lag, shift)

    def _as_series_in_z(self, exponent: int) -> RationalSeries | None:
        """Returns y^exponent H as a rational function of z, or None if it is not one.

        The two values of y for one z are y and 1 / (p y), so it is one if it takes the same value at both. Multiplying
        by the bottom at 1 / (p y) then makes the top and the bottom each Q^degree times a polynomial in z.
        """
        top, bottom, product = self.top * Y**exponent, self.bottom, self._p
        degree = max(top.degree(), bottom.degree())
        if product != 0:
            conjugate = sum((c * (product * Y) ** (degree - i) for i, c in enumerate(bottom.coeffs())), fmpq_poly())
            top, bottom = top * conjugate, bottom * conjugate
        top_in_z = self._polynomial_in_z(top, degree)
        if top_in_z is None:
            return None
        bottom_in_z = self._polynomial_in_z(bottom, degree)
        return None if bottom_in_z is None else RationalSeries(top_in_z, bottom_in_z)

    def _polynomial_in_z(self, poly: fmpq_poly, degree: int) -> fmpq_poly | None:
        """Returns poly / Q^degree as a polynomial in z of at most that degree, or None if it is not one."""
        terms = []
        for i in range(degree + 1):  # z^i Q^degree begins with y^i
            terms.append(poly[i])
            poly -= poly[i] * Y**i * self._quadratic ** (degree - i)
        return None if poly else fmpq_poly(terms)
