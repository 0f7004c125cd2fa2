"""The total weight of all the ways to finish a walk, from each place at each time, in integers.

With T(t, p) for the total from the place p at time t, and n steps in all,

    T(n, p) = the last weight of p,        T(t, p) = the sum over the moves from p of weight * T(t + time, end).

The caller says which integer stands for each weight.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, repeat
from operator import add, mul
from typing import NamedTuple, TypeAlias

from gmpy2 import mpz

from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.weights import Weight

from .._writing.results import Progress
from .bounds import within
from .graph import Band, Graph, Place

IntegerWeight: TypeAlias = Callable[[Weight, int], int]  # of a weight and its move's time, which is 0 for a last weight


class TotalsRow(NamedTuple):
    """The totals at one time, for some levels. A sheet that is missing has only zeros."""

    levels: range
    sheets: dict[int, list[int]]

    def at(self, place: Place) -> int:
        if place.level not in self.levels or place.sheet not in self.sheets:
            return 0
        return self.sheets[place.sheet][place.level - self.levels.start]


class Totals:
    """The recurrence for the totals of one graph."""

    def __init__(self, graph: Graph, integer: IntegerWeight) -> None:
        self._graph, self._integer = graph, integer
        self._weights: list[list[int]] = []  # for each band: one for each level, or one for all
        for band in graph.bands:
            levels = band.levels if band.move.weight.varies else band.levels[:1]
            self._weights.append([mpz(integer(band.weight_at(level), band.move.time)) for level in levels])

    def rows(self, progress: Progress | None) -> Iterator[tuple[int, TotalsRow]]:
        """Yields each time with its row, from the last to 0."""
        graph = self._graph
        recent = {graph.steps: self._last_row()}
        yield graph.steps, recent[graph.steps]
        for time in reversed(range(graph.steps)):
            recent[time] = self.row(time, graph.bounds.at(time), recent)
            recent.pop(time + graph.longest_time, None)
            if progress:
                progress(1 - time / graph.steps)
            yield time, recent[time]

    def row(self, time: int, levels: range, later: Mapping[int, TotalsRow]) -> TotalsRow:
        """Returns the totals for these levels, from the rows of the times at which a move can end."""
        sheets: dict[int, list[int]] = {}
        for band, weights in zip(self._graph.bands, self._weights, strict=True):
            ends = later.get(time + band.move.time)
            if ends is None or band.target not in ends.sheets:
                continue
            sources, terms = _at_ends(band, within(band.levels, levels.start, levels.stop), ends)
            if not sources:
                continue
            if len(weights) > 1:
                first = band.levels.index(sources[0])
                terms = list(map(mul, terms, weights[first : first + len(sources)]))
            elif weights[0] != 1:
                terms = list(map(mul, terms, repeat(weights[0])))
            positions = _positions(sources, levels.start)
            if band.source in sheets:
                terms = list(map(add, terms, sheets[band.source][positions]))
            else:
                sheets[band.source] = [0] * len(levels)
            sheets[band.source][positions] = terms
        return TotalsRow(levels, sheets)

    def _last_row(self) -> TotalsRow:
        """Returns the row after the last step, whose totals are the weights of ending at each place."""
        levels = self._graph.bounds.at(self._graph.steps)
        sheets: dict[int, list[int]] = {}
        for place, weight in self._graph.last_weights.items():
            if place.sheet not in sheets:
                sheets[place.sheet] = [0] * len(levels)
            sheets[place.sheet][place.level - levels.start] = mpz(self._integer(weight, 0))
        return TotalsRow(levels, sheets)


def _at_ends(band: Band, sources: range, ends: TotalsRow) -> tuple[range, Sequence[int]]:
    """Returns the sources from which the band leads into the row, and for each the sum of the totals at its ends."""
    jump, totals, low = band.move.jump, ends.sheets[band.target], ends.levels.start
    if band.move.reach == Reach.TO:
        return sources, [ends.at(Place(band.target, jump))] * len(sources)
    if band.move.reach == Reach.BELOW:
        sources = within(sources, low - jump, sources.stop)
        totals = list(accumulate(totals))
        totals += totals[-1:] * (sources.stop + jump - ends.levels.stop)  # A fall from above the row has all of it.
    else:
        sources = within(sources, low - jump, ends.levels.stop - jump)
    return sources, totals[_positions(sources, low - jump)]


def _positions(levels: range, first: int) -> slice:
    """Returns where the levels are in a list that begins with the level `first`."""
    return slice(levels.start - first, levels.stop - first, levels.step)
