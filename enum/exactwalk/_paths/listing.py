"""All the walks of a question, in order, by a search that enters no dead end."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from .graph import Appearance, Graph, Leg, Place
from .prospects import Prospects

_PATIENCE = 300_000  # legs that are tried for an exact count, where a lower bound would do; under a second's work


class Count(NamedTuple):
    number: int
    exact: bool  # If not, there are at least so many.


class _Way(NamedTuple):
    """A way through the places, as its last leg and the run before that."""

    place: Place
    leg: Leg | None = None
    earlier: "_Way | None" = None

    def legs(self) -> list[Leg]:
        """Returns the way's legs, from the first to the last."""
        legs, run = [], self
        while run.leg and run.earlier:
            legs.append(run.leg)
            run = run.earlier
        return legs[::-1]


class _Beginning(NamedTuple):
    """The first moves of a walk, as those of their runs that can still end. They differ in what they have guessed."""

    runs: list[_Way]
    left: int  # the time


def all_walks(graph: Graph, prospects: Prospects) -> Iterator[list[Leg]]:
    """Yields the legs of each walk. Two walks are in the order of the first appearances in which they differ."""
    if not prospects.can_finish(graph.start, graph.steps):
        return
    pending = [iter([_Beginning([_Way(graph.start)], graph.steps)])]
    while pending:
        beginning = next(pending[-1], None)
        if beginning is None:
            pending.pop()
        elif beginning.left:
            pending.append(_longer(graph, prospects, beginning))
        else:
            # The end has refuted all wrong guesses. Several runs are left only if two of the model's moves look alike.
            yield from (run.legs() for run in beginning.runs)


def count_walks(graph: Graph, prospects: Prospects, enough: int) -> Count:
    """Returns the number of walks; or a lower bound, if one above `enough` is found long before the end.

    The runs are counted time by time. Each that can still end is the beginning of a walk of its own.
    """
    if not prospects.can_finish(graph.start, graph.steps):
        return Count(0, exact=True)
    runs: dict[int, Counter[Place]] = defaultdict(Counter)  # by the time that is left
    runs[graph.steps][graph.start] = 1
    tried = 0
    for left in range(graph.steps, 0, -1):
        if tried > _PATIENCE and runs[left].total() > enough:
            return Count(runs[left].total(), exact=False)
        for place, number in runs.pop(left, Counter()).items():
            for leg in graph.legs(place):
                tried += 1
                if prospects.can_finish(leg.end, then := left - leg.appearance.time):
                    runs[then][leg.end] += number
    return Count(runs[0].total(), exact=True)


def _longer(graph: Graph, prospects: Prospects, beginning: _Beginning) -> Iterator[_Beginning]:
    """Yields the beginnings that have one more move, in order."""
    longer = merge(*(_continued(graph, prospects, run, beginning.left) for run in beginning.runs), key=itemgetter(0))
    for appearance, alike in groupby(longer, key=itemgetter(0)):
        yield _Beginning([run for _, run in alike], beginning.left - appearance.time)


def _continued(graph: Graph, prospects: Prospects, run: _Way, left: int) -> Iterator[tuple[Appearance, _Way]]:
    """Yields the runs that have one more leg and can still end, each after that leg's appearance."""
    for leg in graph.legs(run.place):
        if prospects.can_finish(leg.end, left - leg.appearance.time):
            yield leg.appearance, _Way(leg.end, leg, run)
