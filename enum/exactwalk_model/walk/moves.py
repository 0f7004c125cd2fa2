"""A move of a rule."""

from enum import IntEnum
from math import comb
from typing import NamedTuple

from .states import Layer, Progression, State
from .weights import Weight


class Reach(IntEnum):
    """What a move's `jump` means; walk.h has the same numbers."""

    BY = 0  # a change of level
    TO = 1  # the new level, which for a named state is 0
    BELOW = 2  # to each level from 0 up to the old one plus the jump


class Move(NamedTuple):
    """One of a rule's moves, which leads into `layer` and takes `time` steps."""

    layer: Layer
    jump: int
    weight: Weight
    reach: Reach = Reach.BY
    origin: int = 0  # the weight's k is level // period - origin, so that no exponent is negative
    time: int = 1
    letter: str = ""
    order: int = 0  # of an open fall, which `multiplicity` explains; only the copies for an area's moment have one

    def end(self, level: int) -> int:
        """Returns the level that it leads to from this one; of an open fall, the highest."""
        return self.jump if self.reach == Reach.TO else level + self.jump

    def targets(self, level: int, integers: bool) -> list[State]:
        """Returns the states that it leads to from this level."""
        end = self.end(level)
        if self.reach == Reach.BELOW:
            return [State(self.layer, lower) for lower in range(end + 1)]
        return [State(self.layer, end)] if end >= 0 or integers else []

    def multiplicity(self, level: int, target: int) -> int:
        """Returns how often it leads from one level to the other. An open fall is 1 + order running sums."""
        return comb(self.end(level) - target + self.order, self.order)

    def letter_between(self, level: int, end: int) -> str:
        """Returns the move's letter, or if it has none U, D or F by the change from one level to the other."""
        if self.letter:
            return self.letter
        if end == level:
            return "F"
        return "U" if end > level else "D"

    def weight_at(self, level: int, period: int) -> Weight:
        """Returns the move's weight at a level of a rule with this period."""
        return self.weight.at_k(level // period - self.origin) if self.weight.varies else self.weight

    def for_period(self, period: int, longer: int, level: int) -> "Move":
        """Returns the move for a rule with a longer period, which has this level's residue and so another k.

        With m = longer / period, the old k is m times the new one plus a shift. The new origin makes that shift one
        from 0 to m - 1. Then the new k is negative only where the old one was, which matters where k is an exponent.
        """
        m = longer // period
        quotient, shift = divmod(level % longer // period - self.origin, m)
        return self._replace(weight=self.weight.shifted(shift).stretched(m), origin=-quotient)

    def written_target(self, source: Progression) -> str:
        """Returns the move's target as the rule for this source would have it in a model file."""
        if self.reach == Reach.TO:
            return str(State(self.layer, self.jump))
        levels = Progression(Layer(""), source.period, source.offset + self.jump)
        dots = ".." if self.reach == Reach.BELOW else ""
        return f"{self.layer.prefix}{dots}{levels}"

    @property
    def written_weight(self) -> Weight:
        """The move's weight in the k of its rule's source, as a model file has it."""
        return self.weight.shifted(-self.origin) if self.origin else self.weight


Rules = dict[Progression, tuple[Move, ...]]  # a periodic source's offset is its least residue


def merged(moves: list[Move]) -> tuple[Move, ...]:
    """Returns the moves with those added up that differ only in their weights, and without any of weight zero."""
    found: dict[Move, Weight] = {}
    for move in moves:
        key = move._replace(weight=Weight())
        found[key] = found[key] + move.weight if key in found else move.weight
    return tuple(move._replace(weight=weight) for move, weight in found.items() if weight)
