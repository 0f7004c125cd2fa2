"""Reading and checking model files."""

import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from math import gcd, lcm
from typing import Any

from .errors import InputError, quoted, suggestion
from .model import Model, Move
from .numbers import integer_text
from .states import Layer, Pattern, State, parse_pattern
from .text import read_text
from .weights import MOST_BITS, Weight, parse_weight

MOST_BYTES = 1 << 20
MOST_JUMP = 10_000
MOST_PERIOD = 1000
MOST_LEVEL = 1_000_000
MOST_LAYERS = 1000

_FOLDER = os.path.join(os.path.dirname(__file__), "models")
_KEYS = ("name", "start", "levels", "moves")


def builtin_names() -> list[str]:
    return sorted(name.removesuffix(".toml") for name in os.listdir(_FOLDER) if name.endswith(".toml"))


def model_path(model: str | os.PathLike[str]) -> str:
    """The file of a built-in name, or the path itself."""
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"model: {quoted(model)} is neither a name nor a path")
    names = builtin_names()
    if model in names:
        return os.path.join(_FOLDER, f"{model}.toml")
    if not os.path.exists(model):
        hint = suggestion(str(model), names) or f"; the built-in walks are {', '.join(names)}"
        raise InputError(f"model: {os.fspath(model)!r} is neither a file nor a built-in walk{hint}")
    return os.fspath(model)


def read_model(model: str | os.PathLike[str]) -> Model:
    path = model_path(model)
    text = read_text(path, MOST_BYTES)
    stem = re.sub(r"\W+", "-", os.path.splitext(os.path.basename(path))[0])[:64].strip("-")
    with _at(path):
        return parse_model(text, stem or "walk")


def parse_model(text: str, default_name: str = "walk") -> Model:
    document = _document(text)
    with _at("name"):
        name = _string(document.get("name", default_name))
        if not re.fullmatch(r"\w[\w .+-]{0,63}", name):
            raise InputError(f"{quoted(name)} must be up to 64 letters, digits, spaces and . + - _")
    with _at("levels"):
        integers = _on_integers(_string(document.get("levels", "nonnegative")))
    table = document.get("moves")
    if not isinstance(table, dict) or not table:
        raise InputError('moves: a [moves] table is needed, with rules such as "k" = { "k+1" = "alpha" }')

    sources = _sources(table, integers)
    layers = _layers(sources)
    rules = {}
    for key, source in sources.items():
        with _at(f"moves.{quoted(key)}"):
            rules[_least(source)] = _moves(source, table[key], layers)
    _check_denominators(rules)
    with _at("start"):
        if "start" not in document:
            raise InputError('the key is missing; add a line such as start = "0" above [moves]')
        start = _pattern(_string(document["start"]))
        if start.period or (start.offset < 0 and not integers):
            raise InputError(f"{start} is not a single state of this walk")
        _check_declared(start.layer, layers)
    return Model(name, State(start.layer, start.offset), integers, layers, rules, text)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _document(text: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        shown = f" in {quoted(text.split(chr(10))[int(line[1]) - 1].strip())}" if line else ""
        raise InputError(f"not valid TOML: {error}{shown}; states and weights go in quotes, each once") from None
    except (ValueError, RecursionError):
        raise InputError("a number is too long, or tables are nested too deeply") from None
    folded = {}
    for key, value in document.items():
        if key.strip().lower() not in _KEYS:
            hint = suggestion(key, _KEYS) or f"; the keys are {', '.join(_KEYS)}, and rules go below [moves]"
            raise InputError(f"{quoted(key)}: unknown key{hint}")
        if key.strip().lower() in folded:
            raise InputError(f"{quoted(key)}: the key is given twice")
        folded[key.strip().lower()] = value
    return folded


def _string(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"expected text in quotes or a number, not {quoted(value)}")
    return integer_text(value).strip()


def _on_integers(levels: str) -> bool:
    choices = ("nonnegative", "integers")
    word = levels.lower().replace("-", "")
    if word not in choices:
        raise InputError(f"{quoted(levels)} is not 'nonnegative' or 'integers'{suggestion(word, choices)}")
    return word == "integers"


def _pattern(text: str) -> Pattern:
    pattern = parse_pattern(text)
    if pattern.period > MOST_PERIOD:
        raise InputError(f"the period {pattern.period} is beyond the limit of {MOST_PERIOD}")
    if abs(pattern.offset) > MOST_LEVEL:
        raise InputError(f"{pattern} is beyond the limits: {MOST_LEVEL} for a level, {MOST_JUMP} for a jump")
    return pattern


def _least(pattern: Pattern) -> Pattern:
    return pattern._replace(offset=pattern.offset % pattern.period) if pattern.period else pattern


def _sources(table: dict[str, Any], integers: bool) -> dict[str, Pattern]:
    sources: dict[str, Pattern] = {}
    seen: dict[Layer, dict[int, dict[int, str]]] = {}  # layer, period, offset: key
    for key, value in table.items():
        with _at(f"moves.{quoted(key)}"):
            if key in _KEYS and not isinstance(value, dict):
                raise InputError("this line belongs above [moves]")
            source = sources[key] = _pattern(key)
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


def _overlap(source: Pattern, periods: dict[int, dict[int, str]]) -> str | None:
    """The key of an earlier rule that competes with this one."""
    for period, keys in periods.items():
        if period == source.period and source.offset in keys:
            return keys[source.offset]
        if period and source.period and period != source.period:
            common = gcd(period, source.period)
            for offset in range(source.offset % common, period, common):
                if offset in keys:
                    return keys[offset]
    return None


def _layers(sources: dict[str, Pattern]) -> tuple[Layer, ...]:
    layers = dict.fromkeys(source.layer for source in sources.values())
    if len(layers) > MOST_LAYERS:
        raise InputError(f"moves: more than the limit of {MOST_LAYERS} layers and named states")
    for layer in layers:
        if layer.named and Layer(layer.name) in layers:
            raise InputError(f"moves.{quoted(layer.name)}: the name is both a layer and a named state")
    return tuple(sorted(layers, key=lambda layer: not layer.named))


def _check_declared(layer: Layer, layers: tuple[Layer, ...]) -> None:
    if layer in layers:
        return
    if not layer.name:
        raise InputError("the level needs a layer, as in upper:0: no rule is for bare levels")
    kind, example = ("state", layer.name) if layer.named else ("layer", f'"{layer.name}:k"')
    hint = suggestion(layer.name, (other.name for other in layers if other.named == layer.named))
    raise InputError(f"the {kind} {quoted(layer.name)} has no rule{hint or f'; a dead end is {example} = {{}}'}")


def _moves(source: Pattern, targets: object, layers: tuple[Layer, ...]) -> tuple[Move, ...]:
    if not isinstance(targets, dict):
        raise InputError('expected targets and weights in braces, such as { "k+1" = "alpha" }')
    weights: dict[tuple[Layer, int], Weight] = {}
    for key, value in targets.items():
        with _at(f"target {quoted(key)}"):
            target = _pattern(key)
            _check_declared(target.layer, layers)
            if target.period != source.period and not target.layer.named:
                example = target._replace(period=source.period, offset=source.offset + 1)
                kind = "use the same multiple of k" if source.period else "be a single state"
                raise InputError(f"a target of {source} must {kind}, such as {example}")
            jump = 0 if target.layer.named else target.offset - source.offset
            if abs(jump) > MOST_JUMP:
                raise InputError(f"the jump {jump} is beyond the limit of {MOST_JUMP}")
            if (target.layer, jump) in weights:
                raise InputError("the target is given twice")
            weights[target.layer, jump] = parse_weight(_string(value))
    return tuple(Move(layer, jump, weight) for (layer, jump), weight in weights.items() if weight)


def _check_denominators(rules: dict[Pattern, tuple[Move, ...]]) -> None:
    common = 1
    for denominator in {c.denominator for moves in rules.values() for move in moves for c in move.weight}:
        common = lcm(common, denominator)
        if common.bit_length() > 16 * MOST_BITS:
            raise InputError(f"moves: the weights' common denominator is beyond the limit of {16 * MOST_BITS} bits")
