"""A sequence as the OEIS sees it: rows of numbers, read one after another under a running index."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from exactwalk_model.arguments import argument
from exactwalk_model.errors import InputError, choice, warn
from exactwalk_model.model import Model
from exactwalk_model.numbers import integer_text, whole_number
from exactwalk_model.walk.target import Target

from .._counting import answers
from .._counting.methods.exact import TEXT_COPIES
from .._counting.query import Query
from .._counting.runs import over_listed
from .._types import Exact
from .._writing.results import Entry, Progress

_MOST_INDEX = 10**17  # The printer counts on from the first index in 64 bits.
_TEXT_MARGIN = 2.5  # The rows that are made here take memory too, beside the copies that making their text takes.


@dataclass(frozen=True, eq=False, repr=False)
class TermRows:
    """A query's terms, with a row for each step count: a number, a polynomial's coefficients, or levels."""

    query: Query
    part: str | None = None  # "numerator" or "denominator", for only that part of each fraction
    by_level: bool = False  # whether the row for n steps holds the weights of the levels 0..n
    every_level: bool = False  # whether those rows go from the lowest level with weight, or 0, to the highest, or 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "by_level", self.by_level or self.every_level)
        if self.part is not None:
            choice(self.part, "part", ("numerator", "denominator"))
        if self.by_level and self.query.target is not None:
            raise InputError("by_level: it takes the place of a state or a moment; give only one of them")
        if self.by_level:
            self.query.require_at_most(0, "by_level: this triangle")
        if not self.by_level and self.query.target is None:
            raise InputError("state: give a state, as in `state=0`, or `moment`, or `by_level=True`")

    @property
    def triangle(self) -> bool:
        """Whether a row can have more than one term."""
        return self.by_level or not self.query.scalar

    def rows(self, progress: Progress | None = None) -> Iterator[Entry]:
        """Yields an entry for each step count, whose coefficients are the terms of that row."""
        self.query.require_at_most(1, "a list of terms")
        for entry in over_listed(self.query, self._entries, progress):
            shown = self.query.schema.padded(entry)
            if self.part:
                shown = tuple(getattr(number, self.part) for number in shown)
            yield entry._replace(coefficients=shown)

    def flat(self, progress: Progress | None = None) -> Iterator[Exact]:
        """Returns the terms, row after row."""
        return (number for row in self.rows(progress) for number in row.coefficients)

    def _entries(self, query: Query, progress: Progress | None) -> Iterator[Entry]:
        """Returns an entry for each step count in the query's range."""
        if self.by_level:
            return self._levels(query.steps, answers.entries(query.using(held=1), progress))
        return answers.entries(query.using(held=_TEXT_MARGIN * TEXT_COPIES), progress)

    def _levels(self, counts: range, entries: Iterator[Entry]) -> Iterator[Entry]:
        """Yields a row of levels for each step count, from a table's entries. Layers are summed, and named states left
        out.
        """
        entry = next(entries, None)
        for steps in counts:
            row: dict[int, Exact | int] = {}
            while entry is not None and entry.steps == steps:
                if not entry.state.layer.named:
                    row[entry.state.level] = row.get(entry.state.level, 0) + entry.coefficients[0]
                entry = next(entries, None)
            ends = [0, *(level for level, weight in row.items() if weight)]
            levels = range(min(ends), max(ends) + 1) if self.every_level else range(steps + 1)
            if min(ends) not in levels or max(ends) not in levels:
                warn("by_level: row n has only the levels 0..n, and this walk leaves them; `every_level=True` has all")
            yield Entry(steps, Target(), tuple(row.get(level, 0) for level in levels))

    def require_integers(self, numbers: Iterable[Exact] | None = None) -> None:
        """Raises an InputError if there is a fraction among these numbers, or else among all the terms.

        A term is a sum of products of the core's weights and factors, so it is not computed if those are integers.
        """
        self.query.require_at_most(1, "a list of terms")
        model = self.query.model_at_alpha
        if self.part or _are_surely_integers(self.query):
            return
        if all(number.denominator == 1 for number in (self.flat() if numbers is None else numbers)):
            return
        advice = 'choose `part="numerator"` or `part="denominator"`'
        if _scale_clears_denominators(model.core) and not _may_add_fractions(self.query):
            advice = f"{argument('scale', integer_text(model.core.denominator))} makes them integers, or {advice}"
        raise InputError(f"the terms are fractions, and the OEIS takes integers: {advice}")


def _are_surely_integers(query: Query) -> bool:
    """Returns whether the weights alone show that the terms are integers."""
    if (asked := query.asked) and asked.power is not None:  # Its copies have fractions even where the sum has none.
        from .._counting.exponents import areas_are_whole

        if asked.statistic.kind == "area" and not areas_are_whole(query):
            return False
        if asked.statistic.kind != "parameter":  # Weights that cancel at 1 may hide their fractions.
            query = query.without_statistic()
    scaled = query.model_at_alpha.scaled(query.scale).core
    return scaled.denominator == 1 and _scale_clears_denominators(scaled) and not _may_add_fractions(query)


def _may_add_fractions(query: Query) -> bool:
    """Returns whether a statistic that is outside the model may multiply a weight by a fraction."""
    if (asked := query.outside) is None:
        return False
    if asked.mark:
        return dict(query.settings).get(asked.mark, 1).denominator != 1
    return asked.statistic.kind == "area" and asked.power is not None


def _scale_clears_denominators(core: Model) -> bool:
    """Returns whether the terms times denominator^n are sure to be integers.

    The n moves' weights use up that power. It has nothing left for a factor, nor for a denominator with k.
    """
    in_factors = (coefficient for factor in core.factors.values() for coefficient in factor.terms.values())
    return core.has_common_denominator and all(coefficient.denominator == 1 for coefficient in in_factors)


def first_index(offset: object) -> int:
    """Returns the offset as an int, once it is checked."""
    return whole_number(offset, "offset", -_MOST_INDEX, _MOST_INDEX)
