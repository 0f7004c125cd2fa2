"""Conditions on the parameters, and a search for proofs that a polynomial is positive under them.

Every parameter is taken to be positive. A proof writes the polynomial, or each of its factors, as a sum with positive
coefficients of monomials times up to two conditions. One that is missed only leaves a needless condition in an answer.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice
from typing import NamedTuple

from flint import fmpq_mpoly

from ..algebraic.rings import primitive

# These bear only on the time of a search.
_MOST_TRIES = 200
_MOST_PAIRED = 8  # conditions, whose products are tried too


class Condition(NamedTuple):
    """The statement that a polynomial is positive, or if it is not strict, that it is not negative."""

    polynomial: fmpq_mpoly
    is_strict: bool


class PositiveRegion:
    """The positive values of the parameters at which some conditions hold."""

    def __init__(self, conditions: list[Condition]) -> None:
        self.conditions = list(conditions)

    def implies(self, polynomial: fmpq_mpoly, is_strict: bool = True) -> bool:
        """Returns whether the polynomial is shown to be positive throughout, or at least not negative."""
        if not polynomial:
            return not is_strict
        if self._is_sum(polynomial, is_strict):
            return True
        rest = self._unsettled(polynomial, is_strict)
        return rest.is_constant() and rest.leading_coefficient() > 0

    def require(self, polynomial: fmpq_mpoly, is_strict: bool = True) -> bool:
        """Adds the condition unless it follows, and returns True; or returns False if it fails throughout."""
        if self.implies(polynomial, is_strict):
            return True
        if self.implies(-polynomial, is_strict=False):
            return False
        rest = self._unsettled(polynomial, is_strict)
        scaled = primitive(rest) if rest.leading_coefficient() > 0 else -primitive(rest)
        self.conditions.append(Condition(scaled, is_strict))
        return True

    def needed(self) -> list[Condition]:
        """Returns the conditions without those that follow from the others."""
        kept = list(self.conditions)
        for condition in self.conditions:
            others = [other for other in kept if other is not condition]
            if PositiveRegion(others).implies(*condition):
                kept = others
        return kept

    def _unsettled(self, polynomial: fmpq_mpoly, is_strict: bool) -> fmpq_mpoly:
        """Returns the product of the factors whose signs are not shown, with the sign of all the others."""
        number, factors = polynomial.factor()
        rest = polynomial.context().constant(number)
        for factor, count in factors:
            if self._is_sum(-factor, is_strict=True):
                rest *= (-1) ** count
            elif not self._is_sum(factor, is_strict=True) and (count % 2 or is_strict):
                rest *= factor**count
        return rest

    def _is_sum(self, polynomial: fmpq_mpoly, is_strict: bool) -> bool:
        """Returns whether multiples of the conditions are found that take away all the negative terms."""
        pairs = combinations_with_replacement(self.conditions[:_MOST_PAIRED], 2)
        products = [Condition(a.polynomial * b.polynomial, a.is_strict and b.is_strict) for a, b in pairs]
        known = [*self.conditions, *products]
        tried = [Condition(polynomial, False)]  # what is left, and whether what was taken is positive
        for rest, is_positive in islice(tried, _MOST_TRIES):  # the list grows meanwhile
            if all(c > 0 for c in rest.coeffs()):
                if rest or is_positive or not is_strict:
                    return True
            elif len(tried) < _MOST_TRIES:
                for part, part_is_strict in known:
                    tried += (Condition(less, is_positive or part_is_strict) for less in _reductions(rest, part))
        return False


def _reductions(polynomial: fmpq_mpoly, part: fmpq_mpoly) -> Iterator[fmpq_mpoly]:
    """Yields what is left where a positive multiple of the part cancels the polynomial's first negative term."""
    exponents, coefficient = next(term for term in polynomial.terms() if term[1] < 0)
    for own_exponents, own_coefficient in part.terms():
        shift = [a - b for a, b in zip(exponents, own_exponents, strict=True)]
        if own_coefficient < 0 and min(shift) >= 0:
            yield polynomial - part * polynomial.context().term(coefficient / own_coefficient, shift)
