"""A walk as one set of steps for all heights, which is how papers and the OEIS describe paths."""

from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_uppercase

from exactwalk_model.model import Model
from exactwalk_model.reading.pattern_parser import MOST_CONDITION_LEVEL, MOST_CONDITION_PERIOD
from exactwalk_model.walk.moves import Move, Reach
from exactwalk_model.walk.patterns import AtLevel, Concatenation, Letter, Pattern
from exactwalk_model.walk.states import Layer, Progression
from exactwalk_model.walk.weights import ONE, ZERO, Weight

_LEVELS = Layer("")
_MOST_DEVIATIONS = 3  # A name with more of them would be harder to read than the walk's rules.


@dataclass(frozen=True)
class StepSet:
    """The paths from one height that take these steps, and that stay at 0 or above unless `integers`."""

    moves: tuple[Move, ...]  # each has a letter, and those with the same letter have the same weight
    start: int
    integers: bool
    deviations: tuple[Pattern, ...] = ()  # forbidden and marked steps, at the heights where the walk's rules differ

    @property
    def letters(self) -> str:
        """The letters of all the steps."""
        return _letters(self.moves)

    @property
    def weights(self) -> dict[str, Weight]:
        """The weight of each letter, in which k is the height at which the step starts."""
        return {move.letter: move.written_weight for move in self.moves}

    def going(self, direction: int) -> str:
        """Returns the letters of the steps that go up, stay flat or go down, for the direction 1, 0 or -1."""
        return _letters(move for move in self.moves if _direction(move) == direction)

    @property
    def has_directions(self) -> bool:
        """Whether the steps of each letter all go up, all stay flat or all go down."""
        return sorted(self.going(1) + self.going(0) + self.going(-1)) == sorted(self.letters) and all(
            _direction(move) is not None for move in self.moves
        )


def step_set_of(walk: Model, keep_letters: bool) -> StepSet | None:
    """Returns the steps of a walk that has one layer and nearly the same rule at each level, or else None.

    Moves without a letter get one. If patterns refer to them as U, D and F, `keep_letters` must be true.
    """
    stops = {pattern.stop for pattern in walk.patterns}
    rules = {source: moves for source, moves in walk.rules.items() if source.layer not in stops or moves}
    layers = {walk.start.layer, *(source.layer for source in rules), *(m.layer for ms in rules.values() for m in ms)}
    if layers != {_LEVELS} or len(walk.periods) != 1:
        return None
    (period,) = walk.periods
    periodic = {source: moves for source, moves in rules.items() if source.period}
    if len(periodic) != period or period > MOST_CONDITION_PERIOD:
        return None
    if len(rules) == 1:
        moves = list(next(iter(rules.values())))
        deviations: list[tuple[AtLevel, Move, Weight]] = []
    elif walk.varies or any(move.reach != Reach.BY for moves in periodic.values() for move in moves):
        return None
    elif found := _common_moves(rules, period, walk.integers):
        moves, deviations = found
    else:
        return None

    letters = _chosen_letters(moves, keep_letters)
    if letters is None or len(deviations) > _MOST_DEVIATIONS:
        return None
    lettered = tuple(move._replace(letter=letters[_shape(move)]) for move in moves)
    if len({(move.letter, move.written_weight) for move in lettered}) > len(_letters(lettered)):
        return None
    if deviations and len(_letters(lettered)) < len(lettered):
        return None
    patterns = tuple(_pattern(where, letters[_shape(move)], weight) for where, move, weight in deviations)
    return StepSet(lettered, walk.start.level, walk.integers, patterns)


def condition_text(where: AtLevel) -> str:
    """Returns a condition on the level as a pattern has it."""
    if where.period > 1:
        return f"@{where.period}k+{where.residue} "
    if where.low is not None and where.low == where.high:
        return f"@{where.low} "
    return f"@{'' if where.low is None else where.low}..{'' if where.high is None else where.high} "


def _common_moves(
    rules: dict[Progression, tuple[Move, ...]], period: int, integers: bool
) -> tuple[list[Move], list[tuple[AtLevel, Move, Weight]]] | None:
    """Returns the moves of all the rules in k, and the levels at which a move's weight has a further factor.

    Returns None if a rule for a single level does more than to leave out some moves.
    """
    by_residue = [
        {_shape(move): move.weight for move in rules[Progression(_LEVELS, period, residue)]}
        for residue in range(period)
    ]
    moves, deviations = [], []
    for shape in dict.fromkeys(shape for rule in by_residue for shape in rule):
        weights = [rule.get(shape, ZERO) for rule in by_residue]
        common, *others = set(weights) - {ZERO}
        if others:
            common = ONE
        moves.append(shape._replace(weight=common))
        for residue, weight in enumerate(weights):
            if weight != common:
                deviations.append((AtLevel(period=period, residue=residue), shape, weight))
    for source, own in rules.items():
        if source.period:
            continue
        level, general = source.offset, by_residue[source.offset % period]
        if abs(level) > MOST_CONDITION_LEVEL or any(move.reach == Reach.BELOW for move in own):
            return None
        kept = {_shape(move._replace(jump=move.end(level) - level, reach=Reach.BY)): move.weight for move in own}
        if len(kept) < len(own) or not kept.items() <= general.items():
            return None
        for shape in general:
            if shape not in kept and (integers or shape.end(level) >= 0):
                deviations.append((AtLevel(level, level), shape, ZERO))
    return moves, deviations


def _chosen_letters(moves: list[Move], keep_letters: bool) -> dict[Move, str] | None:
    """Returns a letter for the shape of each move, or None if there are no moves or no fitting letters."""
    shapes = [_shape(move) for move in moves]
    if not shapes or len(set(shapes)) < len(shapes):
        return None
    if all(shape.letter for shape in shapes):
        return {shape: shape.letter for shape in shapes}
    if any(shape.letter or _direction(shape) is None for shape in shapes):
        return None
    by_direction = {shape: shape.letter_between(0, shape.jump) for shape in shapes}
    if keep_letters or len(set(by_direction.values())) == len(shapes):
        return by_direction
    return dict(zip(shapes, ascii_uppercase, strict=False)) if len(shapes) <= len(ascii_uppercase) else None


def _pattern(where: AtLevel, letter: str, weight: Weight) -> Pattern:
    """Returns the pattern that gives a further factor to the steps with this letter from these levels."""
    expression = Concatenation((where, Letter(frozenset(letter))))
    return Pattern("mark" if weight else "forbid", condition_text(where) + letter, expression, weight)


def _shape(move: Move) -> Move:
    """Returns the move without its weight."""
    return move._replace(weight=ONE, origin=0)


def _direction(move: Move) -> int | None:
    """Returns the sign of the move's change of level, or None if that depends on the level."""
    if move.reach == Reach.TO or (move.reach == Reach.BELOW and move.jump >= 0):
        return None
    return max(-1, min(move.jump, 1))


def _letters(moves: Iterable[Move]) -> str:
    return "".join(dict.fromkeys(move.letter for move in moves))
