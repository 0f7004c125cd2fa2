"""A chart's title, and the power of ten in which its weights are drawn."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from exactwalk_model.numbers import rational_text, rounded_text
from exactwalk_model.reading.statistics import Statistic

from .._counting.query import Query
from .picture import raised
from .row import wide_context

_PLAIN_EXPONENTS = range(-3, 4)  # weights of such sizes are drawn as they are
_LONG_FRACTION = 20  # characters, from which a parameter's value is rounded
_ROUNDED_DIGITS = 8  # to which it is then rounded
_LONGEST_PLAIN_POWER = 4  # a step count that is a higher power of ten is written as a power


class Unit(NamedTuple):
    """A power of ten that brings weights within the range of floats."""

    exponent: int

    @staticmethod
    def of(weights: Iterable[Decimal]) -> "Unit":
        """Returns the unit that suits the largest of the weights."""
        largest = max((weight.adjusted() for weight in weights if weight), default=0)
        return Unit(0 if largest in _PLAIN_EXPONENTS else largest)

    def measure(self, weight: Decimal) -> float:
        """Returns the weight in this unit."""
        return float(wide_context().scaleb(weight, -self.exponent))

    @property
    def label(self) -> str:
        """The label of an axis of weights."""
        return raised(f"weight (× 10^{self.exponent})") if self.exponent else "weight"


def greek(name: str) -> str:
    """Returns a parameter's name as it is drawn."""
    return "α" if name == "alpha" else name


def walk_title(query: Query) -> str:
    """Returns the walk's name, its parameters' values, and its ceiling."""
    settings = []
    for name, value in query.settings:
        if query.model.degree or name != "alpha":
            text = rational_text(value)
            if len(text) >= _LONG_FRACTION:
                text = rounded_text(value, _ROUNDED_DIGITS)
            settings.append(f"{greek(name)} = {text}")
    title = query.model.name
    if settings:
        title += f" at {', '.join(settings)}"
    if query.max_level is not None:
        title += f", up to level {query.max_level},"
    return title


def statistic_name(statistic: Statistic) -> str:
    """Returns what a statistic is called on an axis."""
    if statistic.kind == "pattern":
        return f"occurrences of {statistic.text}" if statistic.text.isalpha() else f"occurrences of “{statistic.text}”"
    return f"exponent of {greek(statistic.text)}" if statistic.kind == "parameter" else statistic.text


def ending_text(query: Query) -> str:
    """Returns the words that say where the query's walks end, or nothing if they may end anywhere."""
    return f" to {query.target}" if query.target and not query.target.whole else ""


def title_after_steps(query: Query) -> str:
    """Returns the title of a chart of one step count."""
    (steps,) = query.steps
    power = len(str(steps)) - 1
    number = raised(f"10^{power}") if power > _LONGEST_PLAIN_POWER and steps == 10**power else f"{steps:,}"
    return f"{walk_title(query)} after {number} {'step' if steps == 1 else 'steps'}"
