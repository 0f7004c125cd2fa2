"""The first singular terms of a series at a point, exactly.

Near rho the series is a power series Y(t) over a power of t, and Y(t) is a root of a polynomial Q(t, Y). Its constant
term c is a root of Q(0, Y); the balls say which. Putting c + t Y for Y then gives the polynomial for the next term.

The coefficients of Q lie in a number field over Q(alpha), which starts as that of 1 / rho and grows by each c. So a
term that is found to be zero is zero for every alpha.
"""

from fractions import Fraction

from flint import acb

from ..algebraic.branch import Branch
from ..algebraic.field import Field
from ..algebraic.rings import (
    ONE,
    ZERO,
    Poly,
    PolyFraction,
    T,
    X,
    Y,
    Z,
    coefficients,
    combined,
    degree,
    replaced,
    valuation,
)
from .balls import Imprecise, Number, identified, value
from .continuation import Neighbourhood
from .number_fields import adjoined, norm, substituted

_FIRST_KEPT = 3  # powers of t that are carried in Q; this is doubled until it is enough, so it bears only on time


class TooFewPowers(Exception):
    """The powers of t that are carried in Q have run out."""


class LocalEquation:
    """The polynomial Q, whose root is what is left of Y(t) after the terms below t^index, over that power.

    From the first term that is not zero on, Q is known only modulo t^known, which starts as t^kept. Each division by t
    uses up one of those powers. While anything is left of Q, the polynomial Q(0, Y) is exact.
    """

    def __init__(self, branch: Branch, rho: Number, near: Neighbourhood, alpha: Fraction, kept: int) -> None:
        self._near, self._alpha, self._kept = near, alpha, kept
        self.generator = Number(combined(reversed(coefficients(rho.polynomial, X)), X), 1 / rho.ball)
        # With z = (1 - t^cycle) / X, the series is Y / t^pole.
        pole = near.cycle * near.order
        parts = (replaced(part, (Z, Z * (1 - T**near.cycle))) for part in branch.parts)
        in_rho = combined((part * T ** (pole * (branch.degree - i)) for i, part in enumerate(parts)), Y)
        self.poly = self.field.reduced(PolyFraction(combined(reversed(coefficients(in_rho, Z)), X))).top
        self.index = 0
        self.known: int | None = None
        self._divide_out_t()

    @property
    def field(self) -> Field:
        """The number field of Q's coefficients."""
        return Field(self.generator.polynomial, X)

    @property
    def exponent(self) -> Fraction:
        """The power of 1 - z / rho in the series' next term."""
        return Fraction(self.index, self._near.cycle) - self._near.order

    @property
    def nonzero_roots(self) -> Poly:
        """Q(0, Y) without its roots 0."""
        at_zero = self.poly % T
        return at_zero / Y ** valuation(at_zero, Y)

    def constant_term(self, unit: acb | int = 1) -> acb | None:
        """Returns a ball for the root's constant term, or None if that is exactly zero.

        The series' own coefficient is that term times the unit. Zero is shown by a ball that holds no other root.
        """
        rest, may_vanish = self.nonzero_roots, valuation(self.poly % T, Y) > 0
        if degree(rest, Y) == 0:
            return None
        if degree(rest, Y) == 1 and not may_vanish:
            constant, slope = (value(c, self._alpha, self.generator.ball) for c in coefficients(rest, Y))
            return -constant / slope
        ball = self._near.coefficient(self.index) / unit
        if not may_vanish or not ball.contains(0):
            return ball
        if value(rest, self._alpha, self.generator.ball, ball).contains(0):
            raise Imprecise
        return None

    def adjoin(self, poly: Poly, ball: acb) -> tuple[PolyFraction, PolyFraction | None]:
        """Puts a root of the polynomial into the field. Returns it, and the old generator if there is a new one."""
        if self.known is None:
            self.known = self._kept
        self.generator, old, root = self._larger_field(poly, ball)
        self.poly %= T**self.known
        if old is not None:
            self.substitute(X, old)
        return root, old

    def _larger_field(self, poly: Poly, ball: acb) -> tuple[Number, PolyFraction | None, PolyFraction]:
        """Returns what `adjoined` does. At z = 1 the first irrational root generates the field, whatever its degree."""
        if self.generator.polynomial in (X - 1, 1 - X) and degree(poly, Y) > 1:
            root = identified(norm(poly, self.generator), self._alpha, ball)
            if degree(root.polynomial, X) > 1:
                return root, PolyFraction(ONE), PolyFraction(X)
        return adjoined(self.generator, poly, ball, self._alpha)

    def substitute(self, variable: Poly, element: PolyFraction) -> None:
        """Puts the element for the variable in Q, after a first call of `adjoin`."""
        assert self.known is not None
        self.poly = substituted(self.field, self.poly, variable, element, self.known)

    def advance(self, constant: PolyFraction) -> None:
        """Goes on to the next term, given this one as an element of the field."""
        top, bottom = constant
        if top:
            self.substitute(Y, PolyFraction(top + T * Y * bottom, bottom))
        else:
            self.poly = replaced(self.poly, (Y, T * Y))
        self.index += 1
        self._divide_out_t()

    def _divide_out_t(self) -> None:
        """Drops the terms of Q that are not known, and divides it by its lowest power of t. May raise TooFewPowers."""
        if self.known is not None:
            self.poly %= T**self.known
        if not self.poly:
            raise TooFewPowers
        shift = valuation(self.poly, T)
        self.poly /= T**shift
        if self.known is not None:
            self.known -= shift


def is_singular(exponent: Fraction) -> bool:
    """Returns whether a term with this power of 1 - z / rho is singular at rho."""
    return exponent < 0 or exponent.denominator > 1


def singular_terms(
    branch: Branch, rho: Number, near: Neighbourhood, alpha: Fraction, reach: Fraction
) -> list[tuple[Fraction, Number]]:
    """Returns the (exponent, constant) of the terms in 1 - z / rho, from the first singular one to `reach` beyond it.

    The list is empty just if the series is analytic.
    """
    if near.cycle == 1 and near.order == 0:
        return []
    kept = _FIRST_KEPT
    while True:
        try:
            return _terms(LocalEquation(branch, rho, near, alpha, kept), near.cycle, alpha, reach)
        except TooFewPowers:
            kept *= 2


def _terms(local: LocalEquation, cycle: int, alpha: Fraction, reach: Fraction) -> list[tuple[Fraction, Number]]:
    """Returns the terms that `singular_terms` asks for, from the polynomial Q."""
    terms: list[tuple[Fraction, Number]] = []
    while True:
        exponent, ball = local.exponent, local.constant_term()
        if ball is not None and is_singular(exponent):
            terms.append((exponent, identified(norm(local.nonzero_roots, local.generator), alpha, ball)))
        if cycle == 1 and exponent == -1:  # the last singular term of a pole
            return terms
        following = exponent + Fraction(1, cycle)
        if not is_singular(following):
            following += Fraction(1, cycle)
        if terms and following > terms[0][0] + reach:
            return terms
        constant = PolyFraction(ZERO)
        if ball is not None:
            constant, _ = local.adjoin(local.nonzero_roots, ball)
        local.advance(constant)
