"""Power series in z of the form plain + rooted * sqrt(radicand), with all three rational."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isqrt

import sympy

from ..algebra import (
    FIELD,
    RATIONAL_RING,
    RING,
    Poly,
    Ratio,
    common_factor,
    common_multiple,
    powers,
    substitute,
    valuation,
    z,
)
from ..recurrence import Recurrence, coefficient_recurrence
from .statements import Expr, tidy


@dataclass(frozen=True)
class Algebraic:
    plain: Ratio
    rooted: Ratio
    radicand: Ratio  # a polynomial with constant term 1

    def __bool__(self) -> bool:
        return bool(self.plain or self.rooted)

    def __add__(self, other: "Algebraic") -> "Algebraic":
        """Of two with the same radicand."""
        return Algebraic(self.plain + other.plain, self.rooted + other.rooted, self.radicand)

    def times(self, factor: Ratio) -> "Algebraic":
        return Algebraic(self.plain * factor, self.rooted * factor, self.radicand)

    def at(self, factor: Fraction, power: int = 1) -> "Algebraic":
        """With (factor * z)^power in place of z."""
        top, bottom = (factor.numerator * z) ** power, RING(factor.denominator**power)
        return self._each(lambda ratio: substitute(ratio, z, top, bottom))

    def parity(self, residue: int) -> "Algebraic | None":
        """The even or the odd terms, if they have this form too."""
        mirrored = self.at(Fraction(-1))
        if self.rooted and mirrored.radicand != self.radicand:
            return None
        return (self + mirrored.times(FIELD((-1) ** residue))).times(FIELD.one / 2)

    def halved(self) -> "Algebraic":
        """An even series, with z in place of z^2."""

        def halve(poly: Poly) -> Poly:
            return sum((c * z ** (i // 2) for i, c in powers(poly, z).items()), RING.zero)

        return self._each(lambda ratio: FIELD.new(halve(ratio.numer), halve(ratio.denom)))

    def _each(self, change: Callable[[Ratio], Ratio]) -> "Algebraic":
        return Algebraic(change(self.plain), change(self.rooted), change(self.radicand))

    @cached_property
    def _cleared(self) -> tuple[Poly, Poly, Poly]:
        below = common_multiple((self.plain.denom, self.rooted.denom))
        plain, rooted = (part.numer * below.exquo(part.denom) for part in (self.plain, self.rooted))
        return plain, rooted, below

    @property
    def pole_order(self) -> int:
        """How many leading terms of the numerator cancel."""
        return valuation(self._cleared[2], z)

    def begins(self, start: Ratio, order: int) -> bool:
        """Whether the series is the polynomial `start` up to z^order, which is beyond the pole order."""
        plain, rooted, below = self._cleared
        rest = (below * start.numer - plain * start.denom).set_ring(RATIONAL_RING)
        rest -= (rooted * start.denom).set_ring(RATIONAL_RING) * self._root(order)
        return not rest or valuation(rest, z.set_ring(RATIONAL_RING)) >= order

    def _root(self, order: int) -> Poly:
        """From 2 radicand root' = radicand' root."""
        variable = z.set_ring(RATIONAL_RING)
        given = powers(self.radicand.numer.set_ring(RATIONAL_RING) / self.radicand.denom.LC, variable)
        terms = [RATIONAL_RING.one]
        for i in range(1, order if self.rooted else 0):
            parts = ((3 * j - 2 * i) * c * terms[i - j] for j, c in given.items() if 0 < j <= i)
            terms.append(sum(parts, RATIONAL_RING.zero) / (2 * i))
        return sum((c * variable**i for i, c in enumerate(terms)), RATIONAL_RING.zero)

    def recurrence(self) -> tuple[Recurrence, int]:
        """A recurrence for the coefficients, and an index from which it is proved and its lead is not zero.

        g = rooted sqrt(radicand) has g' = r g with r rational, so f' - r f = plain' - r plain. With
        denominators cleared the right side is a polynomial, and beyond its degree the coefficients give 0.
        The lead vanishes only at the valuation of g.
        """
        if not self.rooted:
            return coefficient_recurrence({("a", 0): self.plain.denom}, z), max(self.plain.numer.degree(z), 0) + 1
        variable = FIELD(z)
        rate = self.rooted.diff(variable) / self.rooted + self.radicand.diff(variable) / (2 * self.radicand)
        right = self.plain.diff(variable) - rate * self.plain
        common = common_multiple((rate.denom, right.denom))
        recurrence = coefficient_recurrence({("a", 1): common, ("a", 0): -rate.numer * common.exquo(rate.denom)}, z)
        return recurrence, max(
            right.numer.degree(z) + common.degree(z) - right.denom.degree(z) + 2, valuation(self.rooted.numer, z) + 1
        )

    def expression(self) -> Expr:
        if not self.rooted:
            return tidy(self.plain)
        # Only a square leaves the root, so that a system expands it with no irrational number.
        fraction = int(self.radicand.denom.LC)
        scale = isqrt(fraction) if isqrt(fraction) ** 2 == fraction else 1
        plain, rooted, below = self._cleared
        plain, below = plain * scale, below * scale
        common = common_factor((plain, rooted))
        if tidy(FIELD.new(common, below)).could_extract_minus_sign():
            common = -common
        number, factors = tidy(self.radicand * scale**2).as_coeff_mul()
        root = sympy.Pow(sympy.Mul(number * factors[0], *factors[1:]), sympy.S.Half, evaluate=False)
        return tidy(FIELD.new(common, below)) * (tidy(plain.exquo(common)) + tidy(rooted.exquo(common)) * root)
