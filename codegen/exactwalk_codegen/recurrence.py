"""Linear recurrences with polynomial multipliers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from .algebra import RING, Poly, common_factor, k, m, n, powers, valuation, written


@dataclass(frozen=True)
class Recurrence:
    """The sum of multiplier(n, m, k, alpha) * series[n - lag] over the terms is zero.

    It defines the series of its first term, whose multiplier is the lead.
    """

    terms: dict[tuple[str, int], Poly]  # (the series' name, lag): multiplier; the defined series first, by lag

    @staticmethod
    def reduced(terms: dict[tuple[str, int], Poly]) -> "Recurrence":
        """Without zero terms and without a common factor. The first term given names the defined series."""
        own = next(iter(terms))[0]
        places = sorted((place for place in terms if terms[place]), key=lambda place: (place[0] != own, place))
        factor = common_factor(terms.values())
        if terms[places[0]].exquo(factor).LC < 0:
            factor = -factor
        return Recurrence({place: terms[place].exquo(factor) for place in places})

    def __hash__(self) -> int:
        return hash(tuple(self.terms))

    @property
    def name(self) -> str:
        return next(iter(self.terms))[0]

    @property
    def lead(self) -> Poly:
        return next(iter(self.terms.values()))

    @property
    def order(self) -> int:
        return max(lag for _, lag in self.terms)

    def renamed(self, name: str) -> "Recurrence":
        """With another name for the series that it defines."""
        return Recurrence({(name if s == self.name else s, lag): c for (s, lag), c in self.terms.items()})

    def holds(
        self, series: Mapping[str, Callable[[int], Poly]], index: int, strides: int = 0, position: int = 0
    ) -> bool:
        point = [(n, index), (m, strides), (k, position)]
        terms = (factor.subs(point) * series[name](index - lag) for (name, lag), factor in self.terms.items())
        return not sum(terms, RING.zero)

    def multipliers(self, index: int, strides: int, position: int) -> list[int]:
        """For a recurrence without alpha."""
        return [
            sum(c * index**i * strides**j * position**h for c, i, j, h in monomials) for monomials in self._monomials
        ]

    @cached_property
    def _monomials(self) -> list[list[tuple[int, ...]]]:
        places = [RING.index(variable) for variable in (n, m, k)]
        return [[(int(c), *(es[i] for i in places)) for es, c in poly.items()] for poly in self.terms.values()]

    def describe(self) -> list[str]:
        """One line for each term."""
        lines: list[str] = []
        for (name, lag), factor in self.terms.items():
            index = f"n-{lag}" if lag else "n"
            lines.append(f"{'+' if lines else ' '} ({written(factor)}) {name}[{index}]")
        return [*lines, "= 0"]


def coefficient_recurrence(equation: dict[tuple[str, int], Poly], variable: Poly) -> Recurrence:
    """From the sum of multiplier * (d/dvariable)^order series = 0, keyed by (series, order), to coefficients."""
    own = next(iter(equation))[0]
    ahead = max(order - valuation(c, variable) for (series, order), c in equation.items() if series == own and c)
    terms: dict[tuple[str, int], Poly] = {}
    for (series, order), multiplier in equation.items():
        for power, c in powers(multiplier, variable).items():
            lag = ahead - order + power
            for i in range(order):
                c *= n - lag - i
            terms[series, lag] = terms.get((series, lag), RING.zero) + c
    return Recurrence.reduced(terms)
