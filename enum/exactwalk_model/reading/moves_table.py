"""Reading the [moves] table of a model file, and what a move has in either table."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, gcd
from typing import Any

from ..errors import InputError, located, quoted, suggestion, warn
from ..numbers import integer_text, whole_number
from ..text import plain
from ..walk.moves import Move, Reach, Rules, merged
from ..walk.states import Layer, Progression, parse_progression, parse_range, progression_hint
from ..walk.weights import K, Weight
from .weight_parser import Parameters

# These limits keep a short file from making a huge model. The jump's also keeps every level within the engine's words.
MOST_JUMP = 10_000
MOST_PERIOD = 1000
MOST_LEVEL = 1_000_000
MOST_LAYERS = 1000
MOST_TIME = 100  # steps that one move takes
MOST_RANGE = 1000  # targets in one range
MOST_MOVES = 100_000  # in all rules together
MOST_VARYING = 20_000  # terms in k of one range's weights, once k is shifted

TOP_KEYS = ("name", "description", "start", "levels", "parameters", "forbid", "require")


@dataclass(frozen=True)
class Setting:
    """What the top of the file says."""

    integers: bool
    parameters: Parameters


def read_rules(table: dict[str, Any], setting: Setting) -> tuple[tuple[Layer, ...], Rules]:
    """Returns the layers and the rules of a [moves] table."""
    sources = _sources(table, setting.integers)
    layers, rules, count = _layers(sources), {}, 0
    own_rules = set(sources.values())
    for key, source in sources.items():
        with located(f"moves.{quoted(key)}"):
            if not isinstance(table[key], dict):
                raise InputError('expected targets and weights in braces, such as { "k+1" = "alpha" }')
            moves = []
            for target, value in table[key].items():
                with located(f"target {quoted(target)}"):
                    weight, time = read_move(value, setting, "letter")
                    letter = read_letter(value["letter"]) if isinstance(value, dict) and "letter" in value else ""
                    shapes = _shapes(source, target, layers, setting.integers)
                    shapes = [shape._replace(time=time, letter=letter) for shape in shapes]
                    moves += placed(shapes, weight, source, setting, own_rules)
                if count + len(moves) > MOST_MOVES:
                    raise InputError(f"the rules have more than the limit of {MOST_MOVES} moves")
            rules[_least(source)], count = merged(moves), count + len(moves)
    return layers, rules


def read_move(value: object, setting: Setting, other_key: str) -> tuple[Weight, int]:
    """Returns the weight and the time from a bare weight, or from a table that may also have the other key."""
    table = value if isinstance(value, dict) else {"weight": value}
    for key in table.keys() - {"weight", "time", other_key}:
        hint = suggestion(key, ("weight", "time", other_key)) or f"; a move has {other_key}, weight and time"
        raise InputError(f"{quoted(key)}: unknown key{hint}")
    time = whole_number(table.get("time", 1), "time", 1, MOST_TIME)
    return setting.parameters.weight(read_string(table.get("weight", 1))), time


def read_letter(value: object) -> str:
    """Returns the name of a move, by which patterns know it."""
    if not isinstance(value, str) or len(value) != 1 or not value.isalpha():
        raise InputError("a jump's name is one letter, such as U")
    return value


def relative_moves(layer: Layer, low: int | None, high: int | None, integers: bool) -> list[Move]:
    """Returns the moves for the jumps from low to high, with weights still to be put in. An open end is None."""
    if high is None:
        raise InputError("an open rise would make a row infinite; give the range an upper end")
    if low is None and integers:
        raise InputError("an open fall on all integers would make a row infinite; give the range a lower end")
    if max(abs(low or 0), abs(high)) > MOST_JUMP:
        raise InputError(f"the jump {max(low or 0, high, key=abs)} is beyond the limit of {MOST_JUMP}")
    if low is None:
        return [Move(layer, high, Weight(), Reach.BELOW)]
    return [Move(layer, jump, Weight()) for jump in _between(low, high)]


def placed(
    moves: list[Move], weight: Weight, source: Progression, setting: Setting, own_rules: set[Progression]
) -> list[Move]:
    """Returns the moves with this weight, in which k is that of the source."""
    if not weight.varies:
        return [move._replace(weight=weight) for move in moves]
    if len(moves) * sum(term.power(K) + len(term.divisors) + 1 for term in weight.terms) > MOST_VARYING:
        raise InputError("the range is too long for so large a weight in k; shorten one of them")
    if not source.period:
        raise InputError("k has a meaning only in a rule for levels such as 2k+1; put the number in its place")
    exponential = any(term.rates or term.ratio != 1 for term in weight.terms)
    if exponential and setting.integers:
        raise InputError("k can be an exponent only where it is not negative, so not on all integers")
    return [_from_least_k(move, weight, source, exponential, own_rules) for move in moves]


def _from_least_k(
    move: Move, weight: Weight, source: Progression, exponential: bool, own_rules: set[Progression]
) -> Move:
    """Returns the move with its weight. If k is an exponent there, it is counted from the first that makes the move."""
    first = 0
    if exponential:
        lowest = 0 if move.reach == Reach.TO else max(-move.jump, 0)
        first = ceil(Fraction(lowest - source.offset, source.period))
        while Progression(source.layer, 0, source.period * first + source.offset) in own_rules:
            first += 1
    weight = weight.shifted(first) if first else weight
    if any(power < 0 for term in weight.terms for _, power in term.powers):
        raise InputError(f"at k = {first} an exponent is negative; divide by the parameter instead, as in q^k/q")
    return move._replace(weight=weight, origin=first + source.offset // source.period)


def read_string(value: object) -> str:
    """Returns a value of the file, which must be text or a whole number, as text."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"expected text in quotes or a number, not {quoted(value)}")
    return integer_text(value).strip()


def read_progression(text: str) -> Progression:
    return _limited(parse_progression(text))


def _limited(levels: Progression) -> Progression:
    """Returns the levels as they are, unless their period or offset is beyond the limits."""
    if levels.period > MOST_PERIOD:
        raise InputError(f"the period {levels.period} is beyond the limit of {MOST_PERIOD}")
    if abs(levels.offset) > MOST_LEVEL:
        raise InputError(f"{levels} is beyond the limits: {MOST_LEVEL} for a level, {MOST_JUMP} for a jump")
    return levels


def _least(levels: Progression) -> Progression:
    """Returns the same levels with their least residue as the offset."""
    return levels._replace(offset=levels.offset % levels.period) if levels.period else levels


def check_declared(layer: Layer, layers: tuple[Layer, ...]) -> None:
    """Refuses a layer or a named state that has no rule, since that is most likely a typo."""
    if layer in layers:
        return
    if not layer.name:
        raise InputError("the level needs a layer, as in upper:0: no rule is for bare levels")
    kind, example = ("state", layer.name) if layer.named else ("layer", f'"{layer.name}:k"')
    hint = progression_hint(layer.name) if layer.named and "-" in layer.name else ""
    if not hint:
        hint = suggestion(layer.name, (other.name for other in layers if other.named == layer.named))
    raise InputError(f"the {kind} {quoted(layer.name)} has no rule{hint or f'; a dead end is {example} = {{}}'}")


def _sources(table: dict[str, Any], integers: bool) -> dict[str, Progression]:
    """Returns the states that each key of the table stands for, of which no two may overlap."""
    sources: dict[str, Progression] = {}
    seen: dict[Layer, dict[int, dict[int, str]]] = {}  # layer, period, offset: key
    for key, value in table.items():
        with located(f"moves.{quoted(key)}"):
            if key in TOP_KEYS and not isinstance(value, dict):
                raise InputError("this line belongs above [moves]")
            source = sources[key] = read_progression(key)
            if source.layer.named and source.layer.name.lower() == "all":
                raise InputError("'all' stands for the total weight; give the state another name")
            if not integers and not source.period and source.offset < 0:
                raise InputError('a level below 0 needs levels = "integers"')
            if not integers and source.offset >= source.period > 0:
                raise InputError(f"write {_least(source)}, and give the low levels rules of their own if they differ")
            periods = seen.setdefault(source.layer, {})
            if other := _overlap(_least(source), periods):
                raise InputError(f"covers a state that {quoted(other)} covers too")
            periods.setdefault(source.period, {})[_least(source).offset] = key
    return sources


def _overlap(source: Progression, periods: dict[int, dict[int, str]]) -> str | None:
    """Returns the key of an earlier rule that competes with this one."""
    for period, keys in periods.items():
        if period == source.period and source.offset in keys:
            return keys[source.offset]
        if period and source.period and period != source.period:
            common = gcd(period, source.period)
            for offset in range(source.offset % common, period, common):
                if offset in keys:
                    return keys[offset]
    return None


def _layers(sources: dict[str, Progression]) -> tuple[Layer, ...]:
    """Returns the layers of the rules' sources, with the named states first."""
    layers = dict.fromkeys(source.layer for source in sources.values())
    if len(layers) > MOST_LAYERS:
        raise InputError(f"moves: more than the limit of {MOST_LAYERS} layers and named states")
    for layer in layers:
        if layer.named and Layer(layer.name) in layers:
            raise InputError(f"moves.{quoted(layer.name)}: the name is both a layer and a named state")
    return tuple(sorted(layers, key=lambda layer: not layer.named))


def _shapes(source: Progression, key: str, layers: tuple[Layer, ...], integers: bool) -> list[Move]:
    """Returns the moves to a target or to a range of them, with weights still to be put in."""
    layer, first, last = parse_range(key)
    check_declared(layer, layers)
    if layer.named:
        return [Move(layer, 0, Weight(), Reach.TO)]
    ends = [_limited(end) for end in (first, last) if end]
    if first == Progression(layer, 0, 0) and last and last.period and not integers:  # the same as an open fall
        first, ends = None, [last]
    low, high = (end.offset if end else None for end in (first, last))
    if high is not None and low is None and not integers and not ends[0].period:
        low = 0
    if source.period and ends and not any(end.period for end in ends):
        if any(part.strip()[:1] in ("+", "-") for part in plain(key).rpartition(":")[2].split("..")):
            example = Progression(layer, source.period, source.offset + ends[-1].offset)
            raise InputError(f"a signed number would be read as a level; for a jump write {example}, or use [jumps]")
        if low is not None and high is not None:
            return [Move(layer, level, Weight(), Reach.TO) for level in _between(low, high)]
    elif any(end.period != source.period for end in ends):
        example = Progression(layer, source.period, source.offset + 1)
        kind = "use the same multiple of k, or be a level," if source.period else "be a single state or levels,"
        raise InputError(f"a target of {source} must {kind} such as {example}")
    level = plain(key).rpartition(":")[2].strip()
    looks_like_a_jump = level.startswith("+") or (level.startswith("-") and not integers)
    if not source.period and source.offset and first == last and looks_like_a_jump:
        meant = Progression(layer, 0, source.offset + ends[0].offset)
        warn(
            f'the rule for {source} has the target {quoted(key)}, which is read as a level; for a jump write "{meant}"'
        )
    low, high = (None if end is None else end - source.offset for end in (low, high))
    return relative_moves(layer, low, high, integers)


def _between(low: int, high: int) -> range:
    """Returns the range from low to high with both ends, unless it is empty or too long."""
    if low > high:
        raise InputError("the range ends before it starts; put its lower end first")
    if high - low >= MOST_RANGE:
        raise InputError(f"the range has more than the limit of {MOST_RANGE} targets; a fall can be left open: ..k-1")
    return range(low, high + 1)
