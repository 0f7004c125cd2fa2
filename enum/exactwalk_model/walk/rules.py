"""A walk as a set of rules, and all that can be read off them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import lcm
from typing import TYPE_CHECKING, Self, TypeVar

from .moves import Move, Reach, Rules
from .states import Layer, Progression, State
from .tally import Tally
from .weights import ALPHA, ONE, Weight

if TYPE_CHECKING:  # Most walks have no patterns, and start sooner without this.
    from .patterns import Pattern


@dataclass(frozen=True)
class RuleSet:
    """The states of a walk and the weighted moves between them, either as they were written or as a core.

    A walk as it was written may have patterns, a tally, and moves with letters and times. A core has none of those.
    It has hidden layers and factors in their place: what is shown for a state is the sum of factor * weight over the
    states that count as it.
    """

    name: str
    start: State
    integers: bool  # whether there are levels below 0
    layers: tuple[Layer, ...]  # in the order of a table's rows: named states first
    rules: Rules
    source: str = field(default="", compare=False, repr=False)  # the text of the file that it came from
    declared: tuple[str, ...] = ()  # parameters besides alpha
    patterns: "tuple[Pattern, ...]" = ()
    tally: Tally | None = None  # set by a question about a statistic, and never by a file
    # The layer that each hidden one counts as, or None for one that counts as nothing.
    hidden: Mapping[Layer, Layer | None] = field(default_factory=dict)
    # The factor of the states that each rule applies to, where it is not 1. It holds parameters, but never k.
    factors: Mapping[Progression, Weight] = field(default_factory=dict)

    @cached_property
    def shown_layers(self) -> tuple[Layer, ...]:
        """The layers that results are about."""
        return tuple(layer for layer in self.layers if layer not in self.hidden)

    @cached_property
    def weights(self) -> set[Weight]:
        """The weights of the moves, and the factors: those are like the weights of one last move."""
        return {move.weight for moves in self.rules.values() for move in moves} | set(self.factors.values())

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The parameters that the weights hold, in the order of their declaration and then alpha."""
        used = set().union(*(weight.names for weight in self.weights))
        return tuple(name for name in dict.fromkeys((*self.declared, ALPHA)) if name in used)

    @property
    def names(self) -> list[str]:
        """All the names that the walk's author has chosen."""
        letters = (move.letter for moves in self.rules.values() for move in moves)
        return [self.name, *(layer.name for layer in self.layers), *self.declared, *letters]

    @cached_property
    def varies(self) -> bool:
        """Whether a weight depends on the level."""
        return any(weight.varies for weight in self.weights)

    @cached_property
    def periods(self) -> tuple[int, ...]:
        """The periods of the rules in k."""
        return tuple(sorted({source.period for source in self.rules} - {0}))

    @cached_property
    def degree(self) -> int:
        """The highest degree in the parameters of any weight, at k = 1."""
        return max((term.degree + term.rate for weight in self.weights for term in weight.terms), default=0)

    @cached_property
    def denominator(self) -> int:
        """The least integer that makes the coefficients of every move's weight integers. Factors do not count."""
        weights = {move.weight for moves in self.rules.values() for move in moves}
        return lcm(*{c.denominator for weight in weights for c in weight.terms.values()})

    @cached_property
    def ratio_denominator(self) -> int:
        """The least common denominator of the numbers that have k in their exponent."""
        return lcm(*{term.ratio.denominator for weight in self.weights for term in weight.terms})

    @cached_property
    def divisors(self) -> set[Weight]:
        """The polynomials that weights are divided by. Once their parameters are set, they are in k alone."""
        return {divisor for weight in self.weights for divisor in weight.divisors}

    @property
    def has_common_denominator(self) -> bool:
        """Whether `denominator` makes the weights' coefficients integers at every level."""
        return self.ratio_denominator == 1 and not self.divisors

    @cached_property
    def fixed_levels(self) -> tuple[int, int]:
        """The lowest and the highest level at which the walk can differ from its rules in k."""
        levels = {self.start.level, *self.special_levels}
        return min(levels), max(levels)

    @cached_property
    def special_levels(self) -> set[int]:
        """The levels at which the rules end or differ from those in k, and those to which the differing moves lead."""
        levels = set()
        if not self.integers or any(layer.named for layer in self.layers):
            levels.add(0)
        for source, moves in self.rules.items():
            if not source.period:
                levels.add(source.offset)
            for move in moves:
                if not source.period or move.reach == Reach.TO:
                    levels.update(target.level for target in move.targets(source.offset, self.integers))
        return levels

    @cached_property
    def jumps(self) -> set[int]:
        """The changes of level in the rules in k; of an open fall, only its highest."""
        periodic = (moves for source, moves in self.rules.items() if source.period)
        return {move.jump for moves in periodic for move in moves if move.reach != Reach.TO}

    @cached_property
    def longest_jump(self) -> int:
        return max(map(abs, self.jumps), default=0)

    def farthest(self, steps: int) -> int:
        """Returns a bound on the size of a level after so many steps."""
        return max(map(abs, self.fixed_levels)) + steps * self.longest_jump

    def rule(self, state: State) -> tuple[Progression, tuple[Move, ...]]:
        """Returns the rule that applies to the state, or else an empty one for it alone."""
        own = Progression(state.layer, 0, state.level)
        for source in (own, *(Progression(state.layer, period, state.level % period) for period in self.periods)):
            if source in self.rules:
                return source, self.rules[source]
        return own, ()

    def arrows(self, state: State) -> Iterator[tuple[State, Weight, Move]]:
        """Yields where each of the state's moves leads, and with what weight there."""
        source, moves = self.rule(state)
        for move in moves:
            targets = move.targets(state.level, self.integers)
            if targets and (weight := move.weight_at(state.level, source.period)):
                for target in targets:
                    yield target, weight * move.multiplicity(state.level, target.level) if move.order else weight, move

    def moves(self, state: State) -> list[tuple[State, Weight]]:
        """Returns where one step of a core leads from the state, and with what weight in all."""
        found: dict[State, Weight] = {}
        for target, weight, _ in self.arrows(state):
            found[target] = found[target] + weight if target in found else weight
        return [(target, weight) for target, weight in found.items() if weight]

    def shown(self, state: State) -> State | None:
        """Returns the state that this one counts as, times its `factor`; or None if it counts for nothing."""
        layer = self.hidden.get(state.layer, state.layer)
        if layer is None or not self.factor(state):
            return None
        return State(layer, state.level)

    def factor(self, state: State) -> Weight:
        """Returns what the state's weight is multiplied by where it is shown."""
        if not self.factors:
            return ONE
        return self.factors.get(self.rule(state)[0], ONE)

    def order(self, state: State) -> tuple[bool, int, int]:
        """Returns the key by which a table's rows are sorted."""
        return not state.layer.named, state.level, self.layers.index(state.layer)

    def reweighted(self, convert: Callable[[Weight], Weight]) -> Self:
        """Returns the walk with every weight converted: those of its moves, its patterns, its factors and its tally."""
        tally = self.tally
        if tally and tally.mark is not None:
            tally = tally._replace(mark=convert(tally.mark))
        return replace(
            self.with_move_weights(lambda move: convert(move.weight)),
            patterns=tuple(replace(pattern, weight=convert(pattern.weight)) for pattern in self.patterns),
            factors={source: convert(factor) for source, factor in self.factors.items()},
            tally=tally,
        )

    def with_move_weights(self, weight_of: Callable[[Move], Weight]) -> Self:
        """Returns the walk with new weights for its moves, and without those whose weight is then zero."""
        rules = {
            source: tuple(move._replace(weight=weight) for move in moves if (weight := weight_of(move)))
            for source, moves in self.rules.items()
        }
        return replace(self, rules=rules)


Walk = TypeVar("Walk", bound=RuleSet)  # for a function that returns a walk of the class that it is given
