"""Bounds on the terms at each level, for a walk in several parameters whose moves all go by fixed jumps.

Call two terms of moves alike if they have the same jump and the same exponents. A walk's monomial and its last level
depend only on how often it takes each kind. So after n steps a layer has at a level no more terms than there are
multisets of n kinds whose jumps lead there.
"""

from operator import add

from .conservation import LEVEL, Edge

_MOST_ADDITIONS = 2_000_000  # which take about a tenth of a second


class TermCounts:
    """The numbers of those multisets, for each step count up to the last and each level."""

    def __init__(self, jumps: list[int], start: int, last: int) -> None:
        """Counts for kinds with these jumps, and for walks from the level `start`."""
        self._start, self._last = start, last
        self._rise, self._fall = max(0, *jumps), -min(0, *jumps)
        # A row begins at the lowest level that its steps can reach.
        self._rows = [[0] * (steps * (self._rise + self._fall) + 1) for steps in range(last + 1)]
        self._rows[0][0] = 1
        for jump in jumps:
            for before, row in zip(self._rows, self._rows[1:], strict=False):
                reached = slice(jump + self._fall, jump + self._fall + len(before))
                row[reached] = map(add, row[reached], before)

    def most_between(self, low: int, high: int) -> int:
        """Returns the most terms that a layer has at these levels together, at any step count."""
        return max(self._between(steps, low, high) for steps in range(self._last + 1))

    def most_on_the_way(self, low: int, high: int, floor: int, ceiling: int) -> int:
        """Returns the most terms at the levels, from floor to ceiling, from which `low` to `high` is in reach."""
        return max(
            self._between(
                self._last - left, max(floor, low - left * self._rise), min(ceiling, high + left * self._fall)
            )
            for left in range(self._last + 1)
        )

    def _between(self, steps: int, low: int, high: int) -> int:
        lowest = self._start - steps * self._fall
        return sum(self._rows[steps][max(low - lowest, 0) : max(high + 1 - lowest, 0)])


def term_counts(moves: set[Edge], start: int, last: int) -> TermCounts | None:
    """Returns the counts for a walk with these moves, unless they depend on the level or counting would take long."""
    if not moves or any(any(direction) for edge in moves for direction in edge.slack):
        return None
    jumps = [vector[LEVEL] for vector in {edge.vector for edge in moves}]
    width = max(0, *jumps) - min(0, *jumps)
    if len(jumps) * last * (last * width // 2 + 1) > _MOST_ADDITIONS:
        return None
    return TermCounts(jumps, start, last)
