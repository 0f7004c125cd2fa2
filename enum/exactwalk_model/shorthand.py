"""From the command's options for a walk to the text of its model file."""

import json
import re
import string
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .errors import InputError, quoted
from .modelfile import parse_document
from .numbers import is_float, is_rational, rational, rational_text
from .text import plain
from .weight_parser import names_in

_USUAL_LETTERS = {"+": "U", "-": "D", "0": "F"}


def model_text(base: str, jumps: Sequence[str], forbid: Sequence[str], marks: Sequence[str], levels: str | None) -> str:
    """The base file's text with the options added. Each may list several items, with commas between."""
    document = parse_document(base)
    weights = []
    if jumps:
        document["jumps"] = _jumps(_items(jumps))
        weights += [jump["weight"] for jump in document["jumps"].values() if isinstance(jump, dict)]
    if forbid:
        document["forbid"] = [*_as_list(document.get("forbid", [])), *_items(forbid)]
    for item in _items(marks):
        word, equals, weight = (part.strip() for part in item.partition("="))
        if not equals or word in document.get("mark", {}):
            raise InputError(f"mark: {quoted(item)} must be a new word and its weight, such as UD=alpha")
        document.setdefault("mark", {})[word] = weight
        weights.append(weight)
    if levels:
        document["levels"] = levels
    declared = _as_list(document.get("parameters", []))
    known = {str(declaration).partition("=")[0].strip() for declaration in declared}
    if new := [name for name in dict.fromkeys(name for w in weights for name in names_in(w)) if name not in known]:
        document["parameters"] = declared + new
    return document_text(document)


def document_text(document: Mapping[Any, Any]) -> str:
    """The file that has this structure."""
    try:
        return "".join(f"{line}\n" for line in _lines(document)).lstrip()
    except RecursionError:
        raise InputError("model: its tables are nested too deeply") from None


def _items(options: Sequence[str]) -> list[str]:
    return [item.strip() for option in options for item in plain(option).split(",")]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _jumps(items: list[str]) -> dict[str, Any]:
    """Each item is [NAME=]JUMP[:WEIGHT]. One without a name gets U, D or F if it is alone in its direction."""
    parsed = []
    for item in items:
        head, colon, weight = item.partition(":")
        name, _, jump = (part.strip() for part in head.rpartition("="))
        if not re.fullmatch(r"[-+0-9. ]{1,40}", jump):
            raise InputError(f"jumps: {quoted(item)} is not [NAME=]JUMP[:WEIGHT], as in --jumps U=1:p,D=-1")
        value: Any = int(jump) if re.fullmatch(r"[+-]?[0-9]{1,18}", jump) else jump
        direction = "0" if value == 0 else "-" if jump[0] in "-." else "+"
        parsed.append((name, direction, {"jump": value, "weight": weight.strip()} if colon else value))
    taken = [name for name, _, _ in parsed if name]
    if twice := [name for name in taken if taken.count(name) > 1]:
        raise InputError(f"jumps: the name {quoted(twice[0])} is given twice")
    spare = [letter for letter in string.ascii_uppercase + string.ascii_lowercase if letter not in (*taken, *"UDF")]
    table = {}
    for name, direction, value in parsed:
        usual = _USUAL_LETTERS[direction]
        alone = [other for _, other, _ in parsed].count(direction) == 1 and usual not in taken
        if not (name or alone or spare):
            raise InputError("jumps: there are too many; a range such as 1..9 is one jump")
        table[name or (usual if alone else spare.pop(0))] = value
    return table


def _lines(document: Mapping[Any, Any]) -> Iterator[str]:
    tables = {key: value for key, value in document.items() if isinstance(value, Mapping)}
    yield from (_pair(key, value) for key, value in document.items() if key not in tables)
    for name, table in tables.items():
        yield from ("", f"[{_key(name)}]", *(_pair(key, value) for key, value in table.items()))


def _pair(key: object, value: object) -> str:
    return f"{_key(key)} = {_value(value)}"


def _key(key: object) -> str:
    text = rational_text(key) if is_rational(key) else str(key)
    return text if re.fullmatch("[A-Za-z]+", text) else _value(text)


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pair(*item) for item in value.items())} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if value is None or isinstance(value, bool | set | bytes):
        raise InputError(f"model: expected text or a number, not {quoted(value)}")
    if is_rational(value) or is_float(value):
        number = rational(value, "model")
        if number.denominator == 1 and abs(number) < 2**63:
            return str(number)
        value = rational_text(number)
    return json.dumps(str(value), ensure_ascii=False).replace("\x7f", "\\u007f")
