"""Linear recurrences with polynomial multipliers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .algebra import RING, Poly, common_factor, k, m, n, powers, valuation


@dataclass(frozen=True)
class Recurrence:
    """The sum of multiplier(n, m, k, alpha) * series[n - lag] over the terms is zero.

    It belongs to a numbered list of series and defines the one in its first term.
    """

    terms: dict[tuple[int, int], Poly]  # (series, lag): multiplier; the defined series' least lag first

    @staticmethod
    def reduced(terms: dict[tuple[int, int], Poly]) -> "Recurrence":
        """Without zero terms and without a common factor. The first term given names the defined series."""
        own = next(iter(terms))[0]
        places = sorted((place for place in terms if terms[place]), key=lambda place: (place[0] != own, place))
        factor = common_factor(terms.values())
        if terms[places[0]].exquo(factor).LC < 0:
            factor = -factor
        return Recurrence({place: terms[place].exquo(factor) for place in places})

    @property
    def lead(self) -> Poly:
        return next(iter(self.terms.values()))

    def holds(self, series: Sequence[Callable[[int], Poly]], index: int, strides: int, position: int) -> bool:
        point = [(n, index), (m, strides), (k, position)]
        terms = (factor.subs(point) * series[which](index - lag) for (which, lag), factor in self.terms.items())
        return not sum(terms, RING.zero)

    def describe(self, names: Sequence[str]) -> list[str]:
        """One line for each term."""
        lines: list[str] = []
        for (which, lag), factor in self.terms.items():
            index = f"n-{lag}" if lag else "n"
            shown = str(factor).replace("**", "^")
            lines.append(f"{'+' if lines else ' '} ({shown}) {names[which]}[{index}]")
        return [*lines, "= 0"]


def coefficient_recurrence(equation: dict[tuple[int, int], Poly], variable: Poly) -> Recurrence:
    """From the sum of multiplier * (d/dvariable)^order series = 0, keyed by (series, order), to coefficients."""
    own = next(iter(equation))[0]
    ahead = max(order - valuation(c, variable) for (series, order), c in equation.items() if series == own and c)
    terms: dict[tuple[int, int], Poly] = {}
    for (series, order), multiplier in equation.items():
        for power, c in powers(multiplier, variable).items():
            lag = ahead - order + power
            for i in range(order):
                c *= n - lag - i
            terms[series, lag] = terms.get((series, lag), RING.zero) + c
    return Recurrence.reduced(terms)
