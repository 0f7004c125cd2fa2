"""A recurrence as the parts of a C function: its multipliers in Horner form, and a bound that keeps them in words."""

from typing import NamedTuple

from ..algebra import RING, alpha, k, m, n
from ..recurrence import Recurrence

_MOST_TERMS = 64
_MOST_COEFFICIENT = 2**40  # with more, the bound would let few terms through
_VARIABLES = "upqnmk"  # the outermost first; ew_operands says what they are
_SIZES = "UHN"

Monomials = dict[tuple[int, ...], int]


class Function(NamedTuple):
    """lead * the new term = the sum of multiplier * term"""

    variables: str
    sizes: str
    bound: str  # on the multipliers' absolute sum, and so on every step of their evaluation
    lead: str
    multipliers: tuple[str, ...]


def function_of(recurrence: Recurrence) -> Function | None:
    places = [RING.index(variable) for variable in (alpha, n, m, k)]
    degree = max(poly.degree(alpha) for poly in recurrence.terms.values())
    found: list[Monomials] = []
    bound: Monomials = {}
    for (_, lag), poly in recurrence.terms.items():
        monomials = {}
        for exponents, c in poly.items():
            power, *indices = (exponents[place] for place in places)
            monomials[lag, power, degree - power, *indices] = -int(c) if found else int(c)
            bound[lag, degree, sum(indices)] = bound.get((lag, degree, sum(indices)), 0) + abs(int(c))
        found.append(monomials)
    if not 1 < len(found) <= _MOST_TERMS or max(bound.values()) > _MOST_COEFFICIENT:
        return None
    lead, *others = (_horner(monomials, _VARIABLES) for monomials in found)
    limit = _horner(bound, _SIZES)
    used = "".join(name for name in sorted(_VARIABLES) if name in lead + "".join(others))
    return Function(used, "".join(name for name in _SIZES if name in limit), limit, lead, tuple(others))


def _horner(monomials: Monomials, names: str) -> str:
    if not names:
        return str(monomials[()])
    text = ""
    for power in range(max(exponents[0] for exponents in monomials), -1, -1):
        text = text and _times(text, names[0])
        if rest := {exponents[1:]: c for exponents, c in monomials.items() if exponents[0] == power}:
            term = _horner(rest, names[1:])
            text = f"{text} + {term}".replace("+ -", "- ") if text else term
    return text


def _times(text: str, name: str) -> str:
    if text in ("1", "-1"):
        return text[:-1] + name
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == " " and not depth:
            return f"({text})*{name}"
    return f"{text}*{name}"
