"""The entries of a question about the height: a moment, a column of its triangle, or the whole triangle."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import log2
from typing import Self

from .._writing.layouts import Layout
from .._writing.results import Entry, Progress
from .heights import Heights, possible_heights
from .job import EngineEstimate, widened
from .methods.compiled import NO_PLAN, Compiled
from .methods.exact import ExactMethod
from .methods.method import Cost
from .query import Query


class HeightEntries(ExactMethod):
    """Sums f(height) * weight for the f that the query asks for. It goes by the name of its method for ceilings."""

    def __init__(self, query: Query, layout: Layout | None = None) -> None:
        assert query.outside
        self.query, self.layout, self._asked = query, layout, query.outside
        self._levels = possible_heights(query)
        if self._asked.value is not None:
            self._levels = _around(self._asked.value, self._levels)
        if self._asked.power is None:
            self._heights = Heights(query, self._levels, kept=True)
        else:
            self._heights = Heights(query, self._levels, sums=1)
        self.name = self._heights.method.name
        self.estimate = self._sizes()

    @cached_property
    def cost(self) -> Cost:
        counting = self._heights.method.cost
        return counting._replace(memory=counting.memory + self.estimate.result + self.writing_memory())

    def correction(self) -> float:
        return self._heights.method.correction()

    def resized(self, query: Query) -> Self:
        return type(self)(query, self.layout)

    def rehearsal(self) -> Iterator[float]:
        list(self.run())
        yield 1.0

    def run(self, progress: Progress | None = None) -> Iterator[Entry]:
        query, power = self.query, self._asked.power
        if power is None:
            from .methods.outside import weighted_entry

            columns = dict(self._heights.weights(progress))
            for i, steps in enumerate(query.steps):
                yield weighted_entry(query, steps, {height: [weights[i]] for height, weights in columns.items()})
        elif self.layout:
            yield from self._heights.sum_to_print(lambda height: height**power, progress)
        else:
            (sums,) = self._heights.sums([lambda height: height**power], progress)
            yield from sums

    def _sizes(self) -> EngineEstimate:
        """Returns bounds on the results' sizes, from the engine's for the weights under the highest ceiling."""
        counted = self._heights.method.query
        highest = self._levels[-1] if self._levels else self.query.model.start.level
        plain = Compiled(replace(counted, scale=self.query.scale, max_level=highest), NO_PLAN).estimate
        farthest = max(abs(self._levels.start), abs(self._levels.stop), 1)
        mark = dict(self.query.settings).get(self._asked.mark or "")
        if self._asked.mark and mark is None:
            return widened(plain, farthest)
        added_bits = (self._asked.power or 0) * log2(farthest)
        if mark:
            added_bits = farthest * log2(abs(mark.numerator) * mark.denominator)
        return widened(plain, 1 + added_bits / max(plain.bits, 1))


def _around(value: Fraction, heights: range) -> range:
    """Returns the ceilings that tell the weight of this height: it and the one below, as far as they are possible."""
    if value.denominator != 1 or int(value) not in heights:
        return range(0)
    return range(max(int(value) - 1, heights.start), int(value) + 1)
