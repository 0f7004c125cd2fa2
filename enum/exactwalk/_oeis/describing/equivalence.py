"""A proof that two patterns mean the same on all the paths of a step set.

An automaton reads a path and finds both patterns' occurrences. Its state also holds the path's height, and how the two
patterns compare so far. All the states that paths can reach are visited; if the patterns agree in each one in which a
path can end, they agree on every path.

Far from the heights that the patterns name, only a height's residue matters, so such heights are *folded* into one
for each residue. A step from there is followed to wherever it could lead. That can add paths but never loses one, so
the proof may fail for patterns that do agree, but cannot succeed for any that do not.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from math import lcm

from exactwalk_model.errors import InputError
from exactwalk_model.lowering.matcher import END, Matcher, Memory
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.patterns import Pattern

from .step_set import StepSet

# These only limit the time, to about a second for each pattern. A unit is one step of the automaton.
_MOST_WORK = 40_000
_MOST_WORK_OF_A_PROOF = 10_000
_MARGIN_STEPS = 8  # Heights are folded from so many steps away. With more, fewer true proofs fail, and all are slower.


class Prover:
    """Compares one pattern with others, on the paths whose last height is within `ends`, where None is open."""

    def __init__(self, pattern: Pattern, steps: StepSet, ends: tuple[int | None, int | None]) -> None:
        self._pattern, self._steps, self._ends = pattern, steps, ends
        self._work = 0

    @property
    def exhausted(self) -> bool:
        """Whether it has used up its time."""
        return self._work >= _MOST_WORK

    def agrees(self, other: Pattern, in_number: bool) -> bool:
        """Returns whether each path is proved to have as many occurrences of both; or both or neither of them."""
        both = [Pattern("mark", pattern.text, pattern.expression) for pattern in (self._pattern, other)]
        try:
            return self._visit_all(Matcher(both), _Heights(self._steps, both, self._ends), in_number)
        except InputError:  # The automaton is too large.
            return False

    def _visit_all(self, matcher: Matcher, heights: "_Heights", in_number: bool) -> bool:
        def counted(counts: tuple[int, int], occurring: frozenset[int]) -> tuple[int, int]:
            """Returns the counts after a point, reduced to what bears on the comparison."""
            first, second = (count + 1 if i in occurring else count for i, count in enumerate(counts))
            if in_number:
                return first - second, 0
            return min(first, 1), min(second, 1)

        limit = min(self._work + _MOST_WORK_OF_A_PROOF, _MOST_WORK)
        pending = deque([(Memory(), self._steps.start, (0, 0))])
        seen = defaultdict(set, {(Memory(), self._steps.start): {(0, 0)}})
        while pending:
            memory, height, counts = pending.popleft()
            if heights.can_end(height):
                for outcome in matcher.outcomes(memory, height, END):
                    first, second = counted(counts, outcome.occurring)
                    if first != second:
                        return False
            for letter, end in heights.after(height):
                self._work += 1
                if self._work > limit:
                    return False
                for outcome in matcher.outcomes(memory, height, letter):
                    known, later = seen[outcome.memory, end], counted(counts, outcome.occurring)
                    # Once both have occurred, they agree in presence for good. And if any path can end from here,
                    # then one of two differences in number will show, so a third can add nothing.
                    settled = len(known) == 2 if in_number else later == (1, 1)
                    if later not in known and not settled:
                        known.add(later)
                        pending.append((outcome.memory, end, later))
        return True


class _Heights:
    """The heights from `_low` to `_high`, and beyond each of those one folded height for each residue."""

    def __init__(self, steps: StepSet, patterns: list[Pattern], ends: tuple[int | None, int | None]) -> None:
        conditions = [condition for pattern in patterns for condition in pattern.conditions]
        resets = [move.jump for move in steps.moves if move.reach == Reach.TO]
        bounds = (*ends, *(end for condition in conditions for end in (condition.low, condition.high)))
        named = [0, steps.start, *resets, *(bound for bound in bounds if bound is not None)]
        self._steps, self._ends = steps, ends
        longest = max((abs(move.jump) for move in steps.moves if move.reach != Reach.TO), default=0)
        margin = _MARGIN_STEPS * longest if conditions else 0
        self._low, self._high = min(named) - margin, max(named) + margin
        self._period = lcm(*(condition.period for condition in conditions))

    def can_end(self, height: int) -> bool:
        low, high = self._ends
        return (low is None or low <= height) and (high is None or height <= high)

    def after(self, height: int) -> Iterator[tuple[str, int]]:
        """Yields the letter and the folded end of each step from any of the heights that this one stands for."""
        for move in self._steps.moves:
            if move.reach == Reach.BELOW:
                highest = self._high + self._period if height > self._high else move.end(height)
                yield from ((move.letter, self._fold(end)) for end in range(highest + 1))
                continue
            starts = range(height, height + 1)
            # A step that starts still farther out stays among the folded heights, as one of these does.
            depth = self._period * (abs(move.jump) // self._period + 2) if move.reach == Reach.BY else 1
            if height > self._high:
                starts = range(height, height + depth, self._period)
            elif height < self._low:
                starts = range(height, height - depth, -self._period)
            for start in starts:
                if move.end(start) >= 0 or self._steps.integers:
                    yield move.letter, self._fold(move.end(start))

    def _fold(self, height: int) -> int:
        if height > self._high:
            return self._high + 1 + (height - self._high - 1) % self._period
        if height < self._low:
            return self._low - 1 - (self._low - 1 - height) % self._period
        return height
