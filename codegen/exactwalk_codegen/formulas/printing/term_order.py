"""The order in which every language writes the terms of a sum."""

from typing import NamedTuple

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..symbols import SLOTS, TERM, F, M, N, Rounded, T, U, V, X, Z

_FALLING = (F, N, M)
_RISING = (Z, X, V, U, T, *reversed(SLOTS))


class _Rank(NamedTuple):
    """What terms are sorted by, the most important first."""

    shifts: list[Expr]  # the lag in each a(n - lag), and the constant part of k in each T(m, k)
    has_radical: bool
    negated_falling_degrees: list[Expr]
    lacks_indices: bool
    indices: list[str]  # the names of the other symbols, such as the indices of sums
    rising_degrees: list[Expr]


def ordered(expression: Expr) -> list[Expr]:
    """Returns a sum's terms so that series rise, polynomials in F, n and m fall, and recurrences go back in time."""
    return sorted(expression.as_ordered_terms(), key=_rank)


def positive_first(expression: Expr) -> list[Expr]:
    """Returns a sum's terms with a positive one first, as in q - p; if possible, in order or in reverse."""
    terms = ordered(expression)
    if terms[0].could_extract_minus_sign() and not terms[-1].could_extract_minus_sign():
        terms.reverse()
    first = next((i for i, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms.pop(first), *terms]


def _rank(term: Expr) -> _Rank:
    """Returns the key by which a term is sorted."""
    shifts = []
    for call in term.atoms(AppliedUndef):
        constant, _ = call.args[-1].as_coeff_Add()
        shifts.append(-constant if call.func == TERM else constant)
    has_radical = term.has(Z, X, T) and any(not power.exp.is_Integer for power in term.atoms(sympy.Pow))
    others = term.free_symbols - {*_FALLING, *_RISING}
    indices = sorted(symbol.name for symbol in others if not isinstance(symbol, Rounded))
    exponents = term.as_powers_dict()

    def degree(symbol: Expr) -> Expr:
        """Returns the symbol's exponent in the term, or 0 if that is not a number."""
        exponent = sympy.S(exponents.get(symbol, 0))
        return exponent if exponent.is_number else sympy.S.Zero

    falling = [-degree(symbol) for symbol in _FALLING]
    rising = [degree(symbol) for symbol in _RISING]
    return _Rank(sorted(shifts), has_radical, falling, not indices, indices, rising)
