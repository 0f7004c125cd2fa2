"""A walk: its states, and the weighted moves between them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import comb, lcm
from typing import NamedTuple

from .blueprint import Blueprint, lower
from .states import Layer, Pattern, State
from .weights import Weight, add, evaluate


class Move(NamedTuple):
    layer: Layer
    jump: int  # the change of level; unused when the target is a named state
    weight: Weight


@dataclass(frozen=True)
class Model:
    name: str
    start: State
    integers: bool
    layers: tuple[Layer, ...]  # in the order of a table's rows: named states first
    rules: dict[Pattern, tuple[Move, ...]]  # a periodic pattern's offset is its least residue
    source: str = field(default="", compare=False, repr=False)  # the text of the file that it came from

    @cached_property
    def periods(self) -> tuple[int, ...]:
        return tuple(sorted({source.period for source in self.rules} - {0}))

    @cached_property
    def degree(self) -> int:
        """The highest degree in alpha of any weight."""
        return max((len(move.weight) - 1 for moves in self.rules.values() for move in moves), default=0)

    @cached_property
    def denominator(self) -> int:
        """The least integer that makes every weight's coefficients integers."""
        return lcm(*{c.denominator for moves in self.rules.values() for move in moves for c in move.weight})

    @cached_property
    def fixed_levels(self) -> tuple[int, int]:
        """The lowest and highest level at which the walk can differ from its patterns."""
        levels = {self.start.level}
        if not self.integers or any(layer.named for layer in self.layers):
            levels.add(0)
        for source in self.rules:
            if not source.period:
                levels.add(source.offset)
                levels.update(target.level for target, _ in self.moves(State(source.layer, source.offset)))
        return min(levels), max(levels)

    @cached_property
    def longest_jump(self) -> int:
        """The largest change of level in a pattern's moves."""
        return max((abs(m.jump) for source, moves in self.rules.items() if source.period for m in moves), default=0)

    @cached_property
    def blueprint(self) -> Blueprint:
        return lower(self)

    def moves(self, state: State) -> Iterator[tuple[State, Weight]]:
        """Where one step from the state leads, and with what weight."""
        sources = [Pattern(state.layer, 0, state.level)]
        sources += [Pattern(state.layer, period, state.level % period) for period in self.periods]
        for move in next((self.rules[source] for source in sources if source in self.rules), ()):
            level = 0 if move.layer.named else state.level + move.jump
            if level >= 0 or self.integers:
                yield State(move.layer, level), move.weight

    def order(self, state: State) -> tuple[bool, int, int]:
        """The sort key of a table's rows."""
        return not state.layer.named, state.level, self.layers.index(state.layer)

    def at(self, alpha: Fraction) -> "Model":
        """The walk with a number in place of alpha."""
        return self._reweighted(lambda weight: add((), (evaluate(weight, alpha),)))

    def scaled(self, factor: Fraction | int) -> "Model":
        """The walk with each weight multiplied by the factor."""
        return self._reweighted(lambda weight: add((), tuple(c * factor for c in weight)))

    def homogeneous(self) -> "Model":
        """The walk with weights w(alpha) / beta^degree, as polynomials in x = alpha / beta.

        After n steps the coefficient of x^i is that of alpha^i beta^(n degree - i).
        """

        def convert(weight: Weight) -> Weight:
            total: Weight = ()
            for i, c in enumerate(weight):  # alpha^i = beta^degree x^i (1 + x)^(degree - i)
                rest = self.degree - i
                total = add(total, (Fraction(0),) * i + tuple(c * comb(rest, j) for j in range(rest + 1)))
            return total

        return self._reweighted(convert)

    def _reweighted(self, convert: Callable[[Weight], Weight]) -> "Model":
        rules = {
            source: tuple(move._replace(weight=weight) for move in moves if (weight := convert(move.weight)))
            for source, moves in self.rules.items()
        }
        return replace(self, rules=rules)
