"""Reading and checking model files."""

import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from math import lcm
from typing import TYPE_CHECKING, Any

import tomli

from ..errors import InputError, located, quoted, suggestion
from ..model import Model
from ..text import read_text
from ..walk.moves import Rules
from ..walk.states import Layer, Progression, State, progression_hint
from .jumps_table import LEVELS, read_jumps
from .moves_table import TOP_KEYS, Setting, check_declared, read_progression, read_rules, read_string
from .weight_parser import MOST_BITS, Parameters

if TYPE_CHECKING:  # Most walks have no patterns, and start sooner without this.
    from ..walk.patterns import Pattern

MOST_BYTES = 1 << 20  # of a model file, so that a wrong file is refused before it is parsed

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_BUILT_IN = os.path.join(_PACKAGE, "models")
# The examples are inside the package once it is installed, and at the top of the checkout before.
_EXAMPLES = next(
    filter(os.path.isdir, [os.path.join(_PACKAGE, "examples")]), os.path.join(_PACKAGE, "..", "..", "examples")
)
_MOST_DENOMINATOR_BITS = 16 * MOST_BITS  # every weight is multiplied by it before the engine steps
_LONGEST_NAME = 64  # characters in a walk's name
_LONGEST_MENDED_LINE = 200  # characters in a line that a message shows with its quotes put in
# These would end a comment or a string in C or PARI/GP, begin a trigraph, be expanded by pkg-config, CMake or
# Matplotlib, or look like the mention of an argument in a message.
_ACTIVE_SIGN = re.compile(r'[*\\"$#@`]|\?\?')
_FENCED = re.compile(r"(\s*)(`{3}|~{3})[^\n]*(\n.*\n) *\2[`~]*\s*", re.DOTALL)  # as copied from Markdown
_KEYS = (*TOP_KEYS, "moves", "jumps", "mark", "stop")
_PATTERN_KEYS = ("forbid", "require", "mark", "stop")


def builtin_names() -> list[str]:
    """Returns the names of the walks whose plans are compiled into the extension."""
    return _names(_BUILT_IN)


def example_names() -> list[str]:
    return _names(_EXAMPLES)


def descriptions() -> dict[str, str]:
    """Returns the description of each built-in walk and example, by its name."""
    found = {}
    for folder in (_BUILT_IN, _EXAMPLES):
        for name in _names(folder):
            source = read_text(os.path.join(folder, f"{name}.toml"), MOST_BYTES)
            found[name] = str(parse_document(source).get("description") or source.splitlines()[0].lstrip("# "))
    return found


def model_path(model: str | os.PathLike[str]) -> str:
    """Returns the file of a built-in name, or else the path itself, or else the file of an example's name."""
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"model: {quoted(model)} is neither a name nor a path")
    if model in builtin_names():
        return os.path.join(_BUILT_IN, f"{model}.toml")
    if not os.path.isfile(model) and model in example_names():
        return os.path.join(_EXAMPLES, f"{model}.toml")
    if not os.path.exists(model):
        hint = suggestion(str(model), builtin_names() + example_names()) or "; `exactwalk models` lists those"
        raise InputError(f"model: {os.fspath(model)!r} is neither a file nor a built-in walk{hint}")
    return os.fspath(model)


def read_model(model: str | os.PathLike[str]) -> Model:
    """Returns the model with this built-in name, or in this file."""
    path = model_path(model)
    text = read_text(path, MOST_BYTES)
    stem = re.sub(r"\W+", "-", os.path.splitext(os.path.basename(path))[0])[:_LONGEST_NAME].strip("-")
    with located(path):
        return parse_model(text, stem or "walk")


def parse_model(text: str, default_name: str = "walk") -> Model:
    """Returns the model that a file's text describes."""
    document = parse_document(text)
    with located("name"):
        name = read_string(document.get("name", default_name))
        _check_name(name)
    with located("description"):
        read_string(document.get("description", ""))
    with located("levels"):
        integers = _on_integers(read_string(document.get("levels", "nonnegative")))
    with located("parameters"):
        given = document.get("parameters", [])
        declared = [*map(read_string, given if isinstance(given, list) else [given])]
        setting = Setting(integers, Parameters(declared, _weight_texts(document)))
    layers, rules, letters = _moves(document, setting)
    patterns: tuple[Pattern, ...] = ()
    if pattern_keys := [key for key in _PATTERN_KEYS if key in document]:
        from .patterns_table import read_patterns  # most walks have none, and start sooner without this

        patterns = read_patterns(document, letters, setting)
    _check_denominators(rules, patterns)
    with located("start"):
        start = _start(document, layers, integers)
    layers = _with_stops(layers, rules, patterns)
    model = Model(name, start, integers, layers, rules, text, setting.parameters.free, patterns)
    # The limits of lowering are the file's too, so they are met now.
    with located(", ".join(pattern_keys)):
        _ = model.unfolded
    _ = model.core
    return model


def _check_name(name: str) -> None:
    """Refuses a name that is not inert. It is copied into comments and titles, often with its letters decomposed."""
    if not 0 < len(name) <= _LONGEST_NAME or not name.isprintable():
        raise InputError(f"{quoted(name)} must be 1 to {_LONGEST_NAME} characters on one line")
    decomposed = name if name.isascii() else unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    if sign := _ACTIVE_SIGN.search(decomposed):
        raise InputError(f"{quoted(name)} cannot hold {sign[0]}, which has a meaning in the files that quote a name")


def _names(folder: str) -> list[str]:
    return sorted(name.removesuffix(".toml") for name in os.listdir(folder) if name.endswith(".toml"))


def _weight_texts(document: dict[str, Any]) -> Iterator[str]:
    """Yields every text in the file that may be a weight."""
    pending = [document.get(key) for key in ("mark", "jumps", "moves")]
    while pending:
        if isinstance(value := pending.pop(), dict):
            pending += reversed(value.values())
        elif isinstance(value, str):
            yield value


def _moves(document: dict[str, Any], setting: Setting) -> tuple[tuple[Layer, ...], Rules, list[str]]:
    """Returns the layers, the rules, and the letters that patterns may use."""
    if "jumps" in document and "moves" in document:
        raise InputError("jumps: [jumps] and [moves] exclude each other; keep one of them")
    if "jumps" in document:
        table = document["jumps"]
        if not isinstance(table, dict) or not table:
            raise InputError("jumps: a [jumps] table has lines such as U = 1 and D = -1")
        return (LEVELS,), read_jumps(table, setting), list(table)
    table = document.get("moves")
    if not isinstance(table, dict) or not table:
        raise InputError('moves: a [jumps] table is needed, or [moves] with rules such as "k" = { "k+1" = "alpha" }')
    layers, rules = read_rules(table, setting)
    return layers, rules, _letters(rules)


def letters_of(model: Model) -> list[str]:
    """Returns the letters that a pattern may use in the model's file."""
    jumps = parse_document(model.source).get("jumps")
    return list(jumps) if jumps else _letters(model.rules)


def _letters(rules: Rules) -> list[str]:
    letters = [move.letter for moves in rules.values() for move in moves]
    by_direction = "UDF" if "" in letters else ""
    return list(dict.fromkeys([*by_direction, *filter(None, letters)]))


def _start(document: dict[str, Any], layers: tuple[Layer, ...], integers: bool) -> State:
    """Returns the start state, which is level 0 unless the file names another."""
    if "start" not in document and LEVELS not in layers:
        hint = progression_hint(layers[-1].name) if layers[-1].named else ""
        raise InputError(f'the key is missing; add a line such as start = "{State(layers[-1])}" above [moves]{hint}')
    start = read_progression(read_string(document.get("start", 0)))
    if start.period or (start.offset < 0 and not integers):
        raise InputError(f"{start} is not a single state of this walk")
    check_declared(start.layer, layers)
    return State(start.layer, start.offset)


def _with_stops(layers: tuple[Layer, ...], rules: Rules, patterns: "tuple[Pattern, ...]") -> tuple[Layer, ...]:
    """Returns the layers with the named states in which patterns stop the walk."""
    stops = dict.fromkeys(pattern.stop for pattern in patterns if pattern.stop)
    for stop in stops:
        if rules.get(Progression(stop, 0, 0)) or Layer(stop.name) in layers:
            raise InputError(f"stop: {quoted(stop.name)} has moves, and a stop is a dead end; choose another name")
    return tuple(sorted(dict.fromkeys((*layers, *stops)), key=lambda layer: not layer.named))


def parse_document(text: str) -> dict[str, Any]:
    """Returns the file's TOML, with its keys in lower case and its decimals still as text."""
    if fenced := _FENCED.fullmatch(text):
        text = fenced[1] + fenced[3]
    try:
        document = tomli.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    except tomli.TOMLDecodeError as error:
        line = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        written = text.split("\n")[int(line[1]) - 1].strip() if line else ""
        shown = f" in {quoted(written)}" if written else ""
        raise InputError(f"not valid TOML: {error}{shown}; {_advice(written)}") from None
    except (ValueError, RecursionError):
        raise InputError("a number is too long, or tables are nested too deeply") from None
    folded = {}
    for key, value in document.items():
        if key.strip().lower() not in _KEYS:
            hint = suggestion(key, _KEYS) or f"; the keys are {', '.join(_KEYS)}, and rules go below [moves] or [jumps]"
            raise InputError(f"{quoted(key)}: unknown key{hint}")
        if key.strip().lower() in folded:
            raise InputError(f"{quoted(key)}: the key is given twice")
        folded[key.strip().lower()] = value
    return folded


def _advice(line: str) -> str:
    """Returns the advice for a line that is not TOML: the line with quotes added, if that mends it."""

    def enclosed(match: re.Match[str]) -> str:
        word = match[0].strip()
        bare = r"[0-9]*" if line[: match.start()].endswith("=") else r"[A-Za-z0-9_]*"
        return match[0] if re.fullmatch(rf'{bare}|"[^"]*"', word) else match[0].replace(word, f'"{word}"')

    with suppress(tomli.TOMLDecodeError, ValueError):
        if (
            len(line) < _LONGEST_MENDED_LINE
            and (mended := re.sub(r"[^={},]+", enclosed, line)) != line
            and tomli.loads(mended)
        ):
            return f"states and weights go in quotes: {mended}"
    return "states and weights go in quotes, each once"


def _on_integers(levels: str) -> bool:
    """Returns whether the value of `levels` asks for all integers."""
    choices = ("nonnegative", "integers")
    word = levels.lower().replace("-", "")
    if word not in choices:
        raise InputError(f"{quoted(levels)} is not 'nonnegative' or 'integers'{suggestion(word, choices)}")
    return word == "integers"


def _check_denominators(rules: Rules, patterns: "tuple[Pattern, ...]") -> None:
    """Refuses weights whose common denominator is too long."""
    weights = {move.weight for moves in rules.values() for move in moves} | {pattern.weight for pattern in patterns}
    common = 1
    for denominator in {c.denominator for weight in weights for c in weight.terms.values()}:
        common = lcm(common, denominator)
        if common.bit_length() > _MOST_DENOMINATOR_BITS:
            raise InputError(
                f"moves: the weights' common denominator is beyond the limit of {_MOST_DENOMINATOR_BITS} bits"
            )
