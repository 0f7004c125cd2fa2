"""Which levels a walk with patterns must tell apart.

Every condition on the level is periodic beyond some *thresholds*, and so are the walk's own rules. So one rule for each
residue serves all levels far from the thresholds, and only those near them or between them need rules of their own.
"""

from math import lcm

from ..errors import InputError
from ..walk.moves import Reach
from ..walk.rules import RuleSet

MOST_PERIOD = 1000  # each residue takes a rule for each state of the automaton; it bears only on time


class Levels:
    """The levels of one walk, sorted into kinds by the conditions that hold at them.

    period    of the conditions and the rules together
    special   the levels from which a move can cross a threshold, or is between two
    boundary  on all integers, the lowest level of the upper side, if far levels differ on the two sides; else None
    examples  one level of each kind
    """

    def __init__(self, walk: RuleSet) -> None:
        self._conditions = list(
            {(c.low, c.high, c.period, c.residue): c for pattern in walk.patterns for c in pattern.conditions}.values()
        )
        self.period = lcm(*walk.periods, *(condition.period for condition in self._conditions))
        if self.period > MOST_PERIOD:
            raise InputError(f"the levels' common period, {self.period}, is beyond the limit of {MOST_PERIOD}")

        # At a threshold t, something differs between the levels t - 1 and t.
        thresholds = {c.low for c in self._conditions if c.low is not None}
        thresholds |= {c.high + 1 for c in self._conditions if c.high is not None}
        resets = _resets_without_letters(walk)  # those are U from below, F from their own level, and D from above
        sides_differ = bool(resets) or any((c.low is None) != (c.high is None) for c in self._conditions)
        self._kinds: dict[tuple[bool, ...], int] = {}
        self._known: dict[int, int] = {}
        self.examples: list[int] = []
        low, high = min(thresholds, default=0) - self.period, max(thresholds, default=0) + self.period
        for level in range(low, high) if walk.integers else range(max(high, self.period)):
            self.kind(level)

        thresholds |= {level + above for level in resets for above in (0, 1)}
        if not walk.integers and any(pattern.stop for pattern in walk.patterns):
            thresholds.add(0)  # a move into a stop no longer shows whether it would have gone below 0
        self.boundary = min(thresholds) if walk.integers and sides_differ else None
        self.special = range(0)
        if thresholds:
            lowest = min(thresholds) - walk.longest_jump if walk.integers else 0
            self.special = range(lowest, max(thresholds) + walk.longest_jump)
        own_rules = [source.offset for source in walk.rules if not source.period]
        self._far = max(map(abs, (self.special.start, self.special.stop, *own_rules))) + walk.longest_jump + 1

    def kind(self, level: int) -> int:
        """Returns the number of the level's kind."""
        if level not in self._known:
            truths = tuple(condition.holds(level) for condition in self._conditions)
            if truths not in self._kinds:
                self._kinds[truths] = len(self.examples)
                self.examples.append(level)
            self._known[level] = self._kinds[truths]
        return self._known[level]

    def is_above(self, level: int) -> bool:
        """Whether the level is on the upper side, as all are where there is only one."""
        return self.boundary is None or level >= self.boundary

    def far(self, residue: int, above: bool) -> int:
        """Returns a level of this residue on one side, beyond all that have rules of their own."""
        periods = self._far // self.period + 2
        return residue + self.period * (periods if above else -periods)


def _resets_without_letters(walk: RuleSet) -> set[int]:
    periodic = (move for source, moves in walk.rules.items() if source.period for move in moves)
    return {move.jump for move in periodic if move.reach == Reach.TO and not move.letter}
