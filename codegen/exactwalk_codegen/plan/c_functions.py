"""A recurrence as the parts of a C function: its multipliers in Horner form, and a bound that keeps them in words.

At alpha = p / q the engine holds integers: the term n is scaled by u^n. So a multiplier gains u^lag, and alpha^i
becomes p^i q^(degree - i). ew_operands in walk.h names these variables, and U, H and N, which bound their sizes.
"""

from typing import NamedTuple

from ..multipliers import monomials
from ..recurrence import Recurrence

# Beyond these a recurrence gets no function, and the engine reads it from its tables. They bear only on speed.
_MOST_TERMS = 64
_MOST_COEFFICIENT = 2**40  # with more, the bound would let few terms through

_VARIABLES = "upqnmk"  # in the order of the exponents, which is the outermost first in Horner's form
_SIZES = "UHN"  # likewise: U bounds u; H bounds p and q; N bounds n, m and k

Coefficients = dict[tuple[int, ...], int]  # of a polynomial, by the exponents of _VARIABLES or of _SIZES


class CFunction(NamedTuple):
    """The C expressions that say: lead * the new term = the sum of multiplier * earlier term."""

    variables: str  # the one-letter names that the lead and the multipliers use
    sizes: str  # those that the bound uses
    # The sum of all monomials' absolute values with each variable raised to its size. Sizes are at least 1, so this
    # bounds the multipliers' absolute sum, and also every intermediate value of Horner's rule.
    bound: str
    lead: str
    multipliers: tuple[str, ...]


def function_of(recurrence: Recurrence) -> CFunction | None:
    """Returns the recurrence's C function, or None if it is too large for one or reads no other term."""
    if not 1 < len(recurrence.terms) <= _MOST_TERMS:
        return None
    degree = max(degrees.alpha for poly in recurrence.terms.values() for degrees, _ in monomials(poly))
    multipliers: list[Coefficients] = []
    bound: Coefficients = {}
    for term, poly in recurrence.terms.items():
        sign = 1 if term == recurrence.defined else -1  # the others move to the right-hand side
        multiplier: Coefficients = {}
        for (n, m, k, alpha), c in monomials(poly):
            multiplier[term.lag, alpha, degree - alpha, n, m, k] = sign * c
            sizes = term.lag, degree, n + m + k
            bound[sizes] = bound.get(sizes, 0) + abs(c)
        multipliers.append(multiplier)
    if max(bound.values()) > _MOST_COEFFICIENT:
        return None
    expressions = [_horner(multiplier, _VARIABLES) for multiplier in multipliers]
    limit = _horner(bound, _SIZES)
    return CFunction(
        variables="".join(name for name in sorted(_VARIABLES) if any(name in text for text in expressions)),
        sizes="".join(name for name in _SIZES if name in limit),
        bound=limit,
        lead=expressions[0],
        multipliers=tuple(expressions[1:]),
    )


def _horner(poly: Coefficients, names: str) -> str:
    """Returns the polynomial in Horner's form, with the first of the names outermost."""
    if not names:
        return str(poly[()])
    by_power: dict[int, Coefficients] = {}
    for (power, *inner), c in poly.items():
        by_power.setdefault(power, {})[tuple(inner)] = c
    degree = max(by_power)
    text = _horner(by_power[degree], names[1:])
    for power in reversed(range(degree)):
        text = _times(text, names[0])
        if power in by_power:
            text = f"{text} + {_horner(by_power[power], names[1:])}".replace("+ -", "- ")
    return text


def _times(text: str, name: str) -> str:
    """Returns the product of an expression and a variable, with brackets only where they are needed."""
    if text == "1":
        return name
    if text == "-1":
        return f"-{name}"
    if _is_sum(text):
        return f"({text})*{name}"
    return f"{text}*{name}"


def _is_sum(text: str) -> bool:
    """Returns whether the expression has a space outside all brackets, as only the signs of a sum do."""
    depth = 0
    for character in text:
        if character == "(":
            depth += 1
        elif character == ")":
            depth -= 1
        elif character == " " and depth == 0:
            return True
    return False
