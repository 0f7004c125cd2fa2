"""The methods for a statistic that cannot be put into the model: the last level, some areas, and far columns."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import groupby, zip_longest
from math import sqrt
from typing import Self

from exactwalk_model.errors import LimitError
from exactwalk_model.lowering.tallies import can_be_lowered
from exactwalk_model.model import Model
from exactwalk_model.reading.statistics import with_mark
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.tally import Tally
from exactwalk_model.walk.weights import Weight

from ..._types import Exact
from ..._writing.layouts import Layout
from ..._writing.results import Entry, Exponents, Progress
from ..exponents import refusal
from ..job import stepping_estimate, widened
from ..query import Query
from .exact import ExactMethod
from .method import Cost
from .reference import numbered_rows, row_entries

Coefficients = Sequence[Exact | int]
CountedBy = Callable[[Query], ExactMethod]  # gives the method for a query without a statistic

_MARK = "%"  # marks the statistic in a triangle that is not shown; no user can write this name

# By measurement, for the reference with an area. They bear on the estimates alone.
_MOVE_SECONDS = 1.5e-6  # for one move of one coefficient
_MOVE_BYTES = 500  # that it keeps for each move from a state with an area
_COEFFICIENT_BYTES = 100  # besides its digits
_HELD_ROWS = 3  # the row that is read, the one that is made, and the sums that are shown


def outside_method(query: Query, layout: Layout | None, counted_by: CountedBy) -> ExactMethod:
    """Returns the quickest method for a statistic that is outside the model, and is not the height."""
    asked = query.outside
    assert asked
    if asked.statistic.kind == "level":
        return LevelColumns(query, layout, counted_by)
    if asked.statistic.kind != "area":
        return TriangleColumn(query, layout, counted_by)
    methods: list[ExactMethod] = [SteppedAreas(query, layout)]
    has_triangle = can_be_lowered(asked.walk, Tally("area", mark=Weight.of(1, _MARK)))
    if has_triangle and asked.value is not None and asked.value.denominator == 1:
        with suppress(LimitError):
            methods.append(TriangleColumn(query, layout, counted_by))
    return min(methods, key=lambda method: (not method.cost.fits, method.cost.seconds))


def weighted_entry(query: Query, steps: int, columns: Mapping[int, Iterable[Entry]]) -> Entry:
    """Returns the sum of f(X) * weight that the query asks for, from the weight of the walks with each value of X.

    Each of those weights is a sum of entries of `query.without_statistic()`.
    """
    asked = query.outside
    assert asked and query.target
    if query.schema.several:
        return Entry.of_terms(steps, query.target, _weighted_terms(query, steps, columns))
    total: list[Exact | int] = []
    for value, entries in sorted(columns.items()):
        weight: Coefficients = reduce(_sum, (entry.coefficients for entry in entries))
        if not any(weight):
            continue
        factor = _factor(query, steps, value)
        if factor is None:  # The mark is the only parameter.
            total += [0] * (value - len(total))
            total += weight
        else:
            total = _sum(total, [factor * c for c in weight])
    while total and not total[-1]:
        total.pop()
    return Entry(steps, query.target, tuple(total))


def _weighted_terms(query: Query, steps: int, columns: Mapping[int, Iterable[Entry]]) -> Counter[Exponents]:
    """Returns the terms of `weighted_entry` in several parameters, of which a free mark is the last."""
    total: Counter[Exponents] = Counter()
    for value, entries in sorted(columns.items()):
        weight: Counter[Exponents] = Counter()
        for entry in entries:
            weight.update(entry.terms(len(query.model.parameters)))
        if not any(weight.values()):
            continue
        factor = _factor(query, steps, value)
        if factor is None:
            total.update({(*exponents, value): c for exponents, c in weight.items()})
        else:
            total.update({exponents: factor * c for exponents, c in weight.items()})
    return total


def _factor(query: Query, steps: int, value: int) -> Exact | None:
    """Returns f(X) at a value that some walks have, or None if that is a power of a free mark."""
    from gmpy2 import mpq

    asked = query.outside
    assert asked
    if asked.mark and value < 0:
        raise refusal(asked, steps, "negative")
    mark = dict(query.settings).get(asked.mark or "")
    factor: Exact | None = None
    if mark is not None:
        factor = mpq(mark.numerator, mark.denominator) ** value
    elif not asked.mark:
        factor = mpq(value == asked.value if asked.power is None else value**asked.power)
    return factor


def _sum(first: Coefficients, second: Coefficients) -> list[Exact | int]:
    return [a + b for a, b in zip_longest(first, second, fillvalue=0)]


class LevelColumns(ExactMethod):
    """The last level's triangle, and those of its columns that are no target, from the rows of the walk's table."""

    name = "level columns"

    def __init__(self, query: Query, layout: Layout | None, counted_by: CountedBy) -> None:
        assert query.outside and query.target
        self.query, self.layout, self._counted_by = query, layout, counted_by
        window = query.target.ends
        if (value := query.outside.value) is not None:
            window = (int(value), int(value))
        self._table = counted_by(replace(query.without_statistic(), target=None, window=window).using(held=1))
        states = len(query.model.shown_layers) * (2 * query.model.farthest(query.steps[-1]) + 1)
        self.estimate = sizes = widened(self._table.estimate, 1)
        sizes.longest = min(sizes.text, states * sizes.longest)  # An entry here is a whole row there.

    @cached_property
    def cost(self) -> Cost:
        table = self._table.cost
        held = self.query.resources.held * self.estimate.longest
        return table._replace(memory=table.memory + held + self.writing_memory())

    def run(self, progress: Progress | None = None) -> Iterator[Entry]:
        target = self.query.target
        assert target
        rows = groupby(self._table.run(progress), key=lambda entry: entry.steps)
        row = next(rows, None)
        for steps in self.query.steps:
            columns: defaultdict[int, list[Entry]] = defaultdict(list)
            if row and row[0] == steps:  # A row without weight is not in the table.
                for entry in row[1]:
                    if target.factor(entry.state):
                        columns[entry.state.level].append(entry)
                row = next(rows, None)
            yield weighted_entry(self.query, steps, columns)

    def resized(self, query: Query) -> Self:
        return type(self)(query, self.layout, self._counted_by)

    def rehearsal(self) -> Iterator[float]:
        return self._table.rehearsal()


class TriangleColumn(ExactMethod):
    """A far column, read off the whole triangle. The area's triangle has only the walks whose area is whole."""

    name = "triangle column"

    def __init__(self, query: Query, layout: Layout | None, counted_by: CountedBy) -> None:
        assert query.outside
        self.query, self.layout, self._counted_by = query, layout, counted_by
        marked = with_mark(query.outside.walk, query.outside.statistic, _MARK).at(dict(query.settings))
        self._triangle = counted_by(replace(query, model=marked, alpha=None, asked=None).using(held=1))
        self.estimate = stepping_estimate(query.without_statistic())

    @cached_property
    def cost(self) -> Cost:
        triangle = self._triangle.cost
        return triangle._replace(memory=triangle.memory + self.writing_memory())

    def run(self, progress: Progress | None = None) -> Iterator[Entry]:
        query, triangle = self.query, self._triangle.query
        assert query.outside
        for entry in self._triangle.run(progress):
            column = {}
            for exponents, coefficient in entry.terms(len(triangle.parameters)).items():
                by_name = dict(zip(triangle.parameters, exponents, strict=True))
                if by_name.get(_MARK, 0) == query.outside.value:
                    column[tuple(by_name.get(name, 0) for name in query.schema.parameters)] = coefficient
            if query.schema.several:
                yield Entry.of_terms(entry.steps, entry.place, column)
            else:
                length = max(column)[0] + 1 if column else 0
                yield Entry(entry.steps, entry.place, tuple(column.get((power,), 0) for power in range(length)))

    def resized(self, query: Query) -> Self:
        return type(self)(query, self.layout, self._counted_by)

    def rehearsal(self) -> Iterator[float]:
        return self._triangle.rehearsal()


class SteppedAreas(ExactMethod):
    """The reference engine, for the area's high moments, and the triangles and columns that no weights can count."""

    name = "stepped areas"

    def __init__(self, query: Query, layout: Layout | None = None) -> None:
        assert query.outside
        self.query, self.layout, asked = query, layout, query.outside
        model, last = query.model, query.steps[-1]
        self._levels: float = model.farthest(last) + 1
        if model.integers:
            self._levels *= 2
        elif query.max_level is not None:
            self._levels = min(self._levels, query.max_level + 1)
        # No area is larger than the steps times the farthest level, and about half of those values occur at a state.
        self._areas = last * self._levels / 2 + 1
        if asked.power is not None:
            self._areas = asked.power + 1
        elif asked.value is not None and not model.integers:
            # Larger areas are dropped. Rising by L in jumps of at most J takes an area of L^2 / (2 J).
            most = float(min(abs(asked.value), last * Fraction(self._levels)))
            self._areas = min(self._areas, 2 * most + 1)
            self._levels = min(self._levels, model.farthest(1) + sqrt(2 * most * model.longest_jump) + 1)
        plain = stepping_estimate(query.without_statistic())
        self.estimate = widened(plain, 2 * self._areas if asked.mark else 1)

    @cached_property
    def cost(self) -> Cost:
        core, last = self.query.model.core, self.query.steps[-1]
        moves = max(
            (sum(self._levels / 2 if m.reach == Reach.BELOW else 1 for m in rule) for rule in core.rules.values()),
            default=1,
        )
        places = len(core.layers) * self._levels * self._areas
        plain = self.query.without_statistic()
        length: float = 1 if plain.scalar else core.degree * last + 1
        if plain.packing:
            length = plain.packing.term_bounds.value
        values = _HELD_ROWS * length * (_COEFFICIENT_BYTES + self.estimate.bits / 8)
        memory = places * (moves * _MOVE_BYTES + values) + self.writing_memory()
        return Cost(_MOVE_SECONDS * last * places * moves * length / 4, memory, self.estimate.limit)

    def run(self, progress: Progress | None = None) -> Iterator[Entry]:
        for steps, row in numbered_rows(self.query, self._tallied_model()):
            if progress:
                progress(self._share_done(steps))
            if steps in self.query.steps:
                yield from row_entries(self.query, steps, row)

    def resized(self, query: Query) -> Self:
        return type(self)(query, self.layout)

    def rehearsal(self) -> Iterator[float]:
        return (self._share_done(steps) for steps, _ in numbered_rows(self.query, self._tallied_model()))

    def _tallied_model(self) -> Model:
        """Returns the walk with the area's tally."""
        query, asked = self.query, self.query.outside
        assert asked
        mark = None
        if asked.mark:
            value: Fraction | None = dict(query.settings).get(asked.mark)
            mark = Weight.of(1, asked.mark) if value is None else Weight.of(value)
        return replace(query.settled_model, tally=Tally("area", asked.power, asked.value, mark))

    def _share_done(self, steps: int) -> float:
        """Returns the share of the work that is done, which grows like the fourth power of the steps."""
        return (steps / (self.query.steps[-1] + 1)) ** 4
