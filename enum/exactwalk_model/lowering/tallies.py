"""From a walk with a tally to one without, in which hidden copies of the layers do the counting.

Each copy carries the sum of g(X) * weight for one function g of the tally X so far. The functions are chosen so that
one move changes them linearly, which gives the moves between the copies; the factors then combine them to what is
asked. So a moment costs a few copies, and never the whole triangle, and constant weights stay constant.

    a count's moment K   g = binomial(X, j) for j <= K, which Vandermonde's identity takes from X to X + d
    a count's column V   g = [X = j] for j <= V
    the area's moment K  g = D^a A^b for a + b <= K, where A is twice the area and D the level less that of the start;
                         area_powers.py says how a move changes them
    the area otherwise   g = [A is odd], and the weights count the rest of it, with the level in an exponent
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from math import comb, factorial, floor, lcm
from typing import TypeVar

from ..errors import LimitError
from ..walk.moves import Move, Reach, Rules, merged
from ..walk.rules import RuleSet, Walk
from ..walk.states import Layer, Progression, State
from ..walk.tally import COUNTER, Tally
from ..walk.weights import ONE, ZERO, K, Weight
from .area_powers import Powers, area_changes, area_copies

MOST_LAYERS = 2000  # with all their copies
NEAR_AREA = (
    30  # a column of the area takes copies, and rules in each, in proportion to its value; beyond this, too many
)
_MOST_PERIOD = 2000  # common to a layer's rules; each residue may get a rule in each copy, and this bears only on time
_MOST_AREA_MOMENT = 30  # the moves between its copies grow like its fourth power, and take seconds to list here
_MOST_FALL_MOMENT = 8  # the same with open falls, whose moves grow like the fifth power

Copy = TypeVar("Copy", bound=Hashable)


def can_be_lowered(walk: RuleSet, tally: Tally) -> bool:
    """Whether the walk with this tally has a core; if not, only the reference can count it.

    The area's columns and triangle have it in an exponent. That cannot have k where k can be negative. Nor can it
    depend on the target of an open fall, so only a near column, for which few falls are short enough, takes those.
    """
    if tally.of == "count":
        return True
    if tally.power is not None:
        return tally.power <= most_area_moment(walk)
    is_near_column = tally.value is not None and tally.value <= NEAR_AREA
    return not walk.integers and (is_near_column or not _has_falls(walk))


def most_area_moment(walk: RuleSet) -> int:
    """Returns the highest moment of the walk's area for which copies are made."""
    return _MOST_FALL_MOMENT if _has_falls(walk) else _MOST_AREA_MOMENT


def without_tally(walk: Walk) -> Walk:
    """Returns a walk that shows the same weights and has no tally. The walk must have no patterns."""
    tally = walk.tally
    if tally is None:
        return walk
    assert can_be_lowered(walk, tally)
    walk = _with_rules_everywhere(replace(walk, tally=None))
    if tally.power is not None:
        return _area_moment(walk, tally.power) if tally.of == "area" else _count_moment(walk, tally.power)
    value = tally.value
    if tally.of == "area":
        if value is not None:
            walk = _with_short_falls_apart(walk, floor(2 * value))
        walk = _with_area_counted(walk, Fraction(0) if value is None else value % 1)
        value = None if value is None else Fraction(floor(value))
    if value is not None:
        return _count_column(walk, value)
    mark = tally.mark
    assert mark is not None
    return walk.reweighted(lambda weight: weight.replaced(COUNTER, mark))


def _count_moment(walk: Walk, power: int) -> Walk:
    @cache
    def added(weight: Weight, j: int) -> Weight:
        """Returns the sum of binomial(d, j) * term over the weight's terms, of which each adds d to the count."""
        total = ZERO
        for (constant, rate), term in weight.by_exponent(COUNTER).items():
            for i in range(j):
                term = term * (Weight.of(constant - i) + Weight.of(rate, K))
            total += term * Fraction(1, factorial(j))
        return total

    def moves(copy: int, _: Progression, move: Move) -> Iterator[tuple[int, Move]]:
        return ((j, move._replace(weight=added(move.weight, j - copy))) for j in range(copy, power + 1))

    def ending(copy: int, factor: Weight) -> Weight:
        """X^power is the sum over j of binomial(X, j) times the number of maps from `power` things onto j."""
        return sum((added(factor, j - copy) * _surjections(power, j) for j in range(copy, power + 1)), ZERO)

    return _in_copies(walk, range(power + 1), moves, ending)


def _surjections(count: int, onto: int) -> int:
    return sum((-1) ** (onto - i) * comb(onto, i) * int(i**count) for i in range(onto + 1))


def _count_column(walk: Walk, value: Fraction) -> Walk:
    last = int(value) if value >= 0 and value.denominator == 1 else 0

    def moves(copy: int, _: Progression, move: Move) -> Iterator[tuple[int, Move]]:
        for (constant, rate), term in move.weight.by_exponent(COUNTER).items():
            if not rate and copy + constant <= last:
                yield copy + constant, move._replace(weight=term)

    def ending(copy: int, factor: Weight) -> Weight:
        return factor.by_exponent(COUNTER).get((last - copy, 0), ZERO) if last == value else ZERO

    _require_few(walk, last + 1)
    return _in_copies(_with_low_levels_apart(walk, last), range(last + 1), moves, ending)


def _with_low_levels_apart(walk: Walk, most: int) -> Walk:
    """Returns the walk with rules of their own for the levels at which a count in k can add at most so much."""
    rules, factors = dict(walk.rules), dict(walk.factors)
    for source, moves in walk.rules.items():
        origins = [move.origin for move in moves if any(rate for _, rate in move.weight.by_exponent(COUNTER))]
        for k in range(max(origins) + most + 1 if origins else 0):
            level = source.period * k + source.offset
            if (own := Progression(source.layer, 0, level)) not in rules:
                possible = (move for move in moves if move.end(level) >= 0)
                rules[own] = tuple(
                    move._replace(weight=move.weight_at(level, source.period), origin=0) for move in possible
                )
                factors[own] = walk.factors.get(source, ONE)
    return replace(walk, rules=rules, factors=factors)


def _area_moment(walk: Walk, power: int) -> Walk:
    copies = area_copies(power)
    _require_few(walk, len(copies))
    changes = cache(partial(area_changes, power, walk.start.level))

    def moves(copy: Powers, source: Progression, move: Move) -> Iterator[tuple[Powers, Move]]:
        for part in _without_rising_falls(move, source):
            for other, order, c in changes(part.reach, part.jump, part.time)[copy]:
                yield other, part._replace(weight=part.weight * c, order=order)

    def ending(copy: Powers, factor: Weight) -> Weight:
        return factor * Fraction(1, 2**power) if copy == (0, power) else ZERO

    return _in_copies(walk, copies, moves, ending)


def _has_falls(walk: RuleSet) -> bool:
    return any(move.reach == Reach.BELOW for moves in walk.rules.values() for move in moves)


def _without_rising_falls(move: Move, source: Progression) -> Iterator[Move]:
    """Yields the move in parts, of which none is an open fall that can rise. So no ceiling cuts a fall short."""
    if move.reach != Reach.BELOW or move.jump <= 0:
        yield move
        return
    yield move._replace(jump=0)
    for rise in range(1, move.jump + 1):
        if source.period:
            yield move._replace(jump=rise, reach=Reach.BY)
        else:
            yield move._replace(jump=source.offset + rise, reach=Reach.TO)


def _with_short_falls_apart(walk: Walk, doubled_area: int) -> Walk:
    """Returns the walk in which an open fall is a move to each of those targets at which it adds at most this area."""
    if not _has_falls(walk):
        return walk

    def apart(move: Move, level: int, period: int) -> Iterator[Move]:
        if move.end(level) < 0:
            return
        move = move._replace(weight=move.weight_at(level, period), origin=0)
        if move.reach == Reach.BELOW:
            ends = range(min(move.end(level), doubled_area // move.time - level) + 1)
            yield from (move._replace(jump=end, reach=Reach.TO) for end in ends)
        else:
            yield move

    # From a higher level, every move adds more than this area.
    rules: Rules = dict.fromkeys(walk.rules, ())
    factors = dict(walk.factors)
    for layer in walk.layers:
        for level in [0] if layer.named else range(doubled_area + 1):
            (source, moves), own = walk.rule(State(layer, level)), Progression(layer, 0, level)
            rules[own] = tuple(part for move in moves for part in apart(move, level, source.period))
            factors[own] = walk.factors.get(source, ONE)
    return replace(walk, rules=rules, factors=factors)


def _with_area_counted(walk: Walk, fraction: Fraction) -> Walk:
    """Returns the walk whose count is the whole part of its area, and which shows only areas with this fraction."""
    if any(source.period and move.reach == Reach.TO for source, moves in walk.rules.items() for move in moves):
        walk = _with_periods_doubled(walk)  # a reset adds half of the level, which must grow by whole numbers

    def moves(odd: int, source: Progression, move: Move) -> Iterator[tuple[int, Move]]:
        level, rate = source.offset, 0
        if source.period:
            # The new k is 0 at the first level from which the move is possible, so that no exponent is negative.
            first = max(move.origin, 0)
            while move.end(source.period * first + source.offset) < 0:
                first += 1
            move = move._replace(weight=move.weight.shifted(first - move.origin), origin=first)
            level += source.period * first
            rate = move.time * source.period // (2 if move.reach == Reach.TO else 1)
        if move.end(level) >= 0:
            whole, odd = divmod(odd + move.time * (level + move.end(level)), 2)
            yield odd, move._replace(weight=move.weight * Weight.growing(COUNTER, whole, rate))

    return _in_copies(walk, (0, 1), moves, lambda odd, factor: factor if Fraction(odd, 2) == fraction else ZERO)


def _with_periods_doubled(walk: Walk) -> Walk:
    rules: Rules = {}
    factors = {}
    for source, moves in walk.rules.items():
        for offset in {source.offset, source.offset + source.period}:
            half = Progression(source.layer, 2 * source.period, offset)
            rules[half] = (
                tuple(m.for_period(source.period, half.period, offset) for m in moves) if half.period else moves
            )
            factors[half] = walk.factors.get(source, ONE)
    return replace(walk, rules=rules, factors=factors)


def _with_rules_everywhere(walk: Walk) -> Walk:
    """Returns the walk with an empty rule for each state that has none, since only a rule can have a factor."""
    rules = dict(walk.rules)
    for layer in walk.layers:
        if layer.named:
            rules.setdefault(Progression(layer, 0, 0), ())
            continue
        periods = {source.period for source in walk.rules if source.layer == layer and source.period}
        if (period := lcm(*periods)) > _MOST_PERIOD:
            raise LimitError(f"of: the rules' common period, {period}, is beyond the limit of {_MOST_PERIOD}")
        for residue in range(period):
            if not any(Progression(layer, each, residue % each) in walk.rules for each in periods):
                rules[Progression(layer, period, residue)] = ()
    return replace(walk, rules=rules)


def _in_copies(
    walk: Walk,
    copies: Sequence[Copy],
    moves_of: Callable[[Copy, Progression, Move], Iterable[tuple[Copy, Move]]],
    ending: Callable[[Copy, Weight], Weight],
) -> Walk:
    """Returns the walk in copies of its layers. It starts in the first copy, which is the layers themselves.

    `moves_of` gives what a rule's move becomes in a copy, with the copy that each part leads to. `ending` gives a
    copy's factor from the walk's.
    """
    _require_few(walk, len(copies))
    hidden = dict(walk.hidden)
    layers = {(layer, copies[0]): layer for layer in walk.layers}
    pending = [(walk.start.layer, copies[0])]
    reached, rules, factors = set(pending), {}, {}
    sources: dict[Layer, list[Progression]] = {layer: [] for layer in walk.layers}
    for source in walk.rules:
        sources[source.layer].append(source)

    def layer_in(layer: Layer, copy: Copy) -> Layer:
        if (layer, copy) not in layers:
            layers[layer, copy] = Layer(f"{layer.name} copy {len(hidden) + 1}".strip(), layer.named)
            hidden[layers[layer, copy]] = walk.hidden.get(layer, layer)
        if (layer, copy) not in reached:
            reached.add((layer, copy))
            pending.append((layer, copy))
        return layers[layer, copy]

    for layer, copy in pending:  # the list grows meanwhile
        for source in sources[layer]:
            copied = source._replace(layer=layers[layer, copy])
            parts = (part for move in walk.rules[source] for part in moves_of(copy, source, move))
            rules[copied] = merged([m._replace(layer=layer_in(m.layer, other)) for other, m in parts if m.weight])
            if (factor := ending(copy, walk.factors.get(source, ONE))) != ONE:
                factors[copied] = factor
    ordered = sorted(dict.fromkeys((*walk.layers, *hidden)), key=lambda layer: not layer.named)
    return replace(walk, layers=tuple(ordered), rules=rules, hidden=hidden, factors=factors)


def _require_few(walk: RuleSet, copies: int) -> None:
    if copies * len(walk.layers) > MOST_LAYERS:
        raise LimitError(
            f"of: it would take more than the limit of {MOST_LAYERS} hidden layers; "
            "ask for a lower moment or column, or for the whole triangle"
        )
