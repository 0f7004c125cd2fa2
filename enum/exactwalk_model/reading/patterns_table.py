"""Reading the keys of a model file that hold patterns: forbid, require, [mark] and [stop]."""

from collections.abc import Mapping, Sequence

from ..errors import InputError, located, quoted, warn
from ..walk.patterns import Pattern, Role
from ..walk.states import Layer
from ..walk.weights import ONE, ZERO, Weight
from .moves_table import TOP_KEYS, Setting, read_progression, read_string
from .pattern_parser import matches_everywhere, parse_pattern

MOST_PATTERNS = 200  # in one model; it bears only on the time that their automaton takes


def read_patterns(document: Mapping[str, object], letters: Sequence[str], setting: Setting) -> tuple[Pattern, ...]:
    """Returns the file's patterns, with the stops in the order in which they are given."""
    forbidden, required = _listed(document.get("forbid", [])), _listed(document.get("require", []))
    marks, stops = _table(document, "mark", 'UD = "alpha"'), _table(document, "stop", 'HTH = "seen"')
    if len(forbidden) + len(required) + len(marks) + len(stops) > MOST_PATTERNS:
        raise InputError(f"forbid, mark: more than the limit of {MOST_PATTERNS} patterns")
    patterns = []
    with located("forbid"):
        patterns += [read_pattern("forbid", read_string(text), letters, ZERO) for text in forbidden]
    with located("require"):
        patterns += [read_pattern("require", read_string(text), letters) for text in required]
    for text, value in marks.items():
        with located(f"mark.{quoted(text)}"):
            weight = setting.parameters.weight(read_string(value))
            if weight.varies:
                raise InputError("a pattern's weight cannot hold k; give it to a jump")
            patterns.append(read_pattern("mark", text, letters, weight))
    for text, value in stops.items():
        with located(f"stop.{quoted(text)}"):
            patterns.append(read_pattern("stop", text, letters, stop=_stop_state(read_string(value))))
            if patterns[-1].looks_ahead:
                raise InputError(
                    "a walk that has stopped has no future to look at, so a stop cannot hold $, (?=...) or (?!...); "
                    "let the pattern take those jumps itself"
                )
    return tuple(patterns)


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _table(document: Mapping[str, object], key: str, example: str) -> dict[str, object]:
    """Returns the file's table of this name, which is empty if it is missing."""
    table = document.get(key, {})
    if not isinstance(table, dict):
        raise InputError(f"{key}: expected a table [{key}] with lines such as {example}")
    for misplaced in table.keys() & set(TOP_KEYS):
        raise InputError(f"{key}.{quoted(misplaced)}: this line belongs at the top of the file")
    return table


def read_pattern(
    role: Role, text: str, letters: Sequence[str], weight: Weight = ONE, stop: Layer | None = None
) -> Pattern:
    """Returns one pattern, and warns where it is probably not what was meant."""
    expression = parse_pattern(text, letters)
    words = text.split()
    joined = "".join(words)
    if joined.isalpha() and 1 < len(words) < len(joined):  # U U D D is one word, spelled out
        warn(f"{quoted(text)} is read as the one word {joined}; if {len(words)} words are meant, give each by itself")
    if matches_everywhere(expression):
        warn(f"{quoted(text)} can match without any jump, and so occurs at every point of every walk")
    return Pattern(role, joined if joined.isalpha() else " ".join(words), expression, weight, stop)


def _stop_state(text: str) -> Layer:
    """Returns the named state in which a pattern stops the walk."""
    try:
        layer = read_progression(text).layer
    except InputError:
        layer = Layer("")
    if not layer.named or layer.name.lower() == "all":
        raise InputError(f"{quoted(text)} cannot name the state in which the walk stops; use a word such as won")
    return layer
