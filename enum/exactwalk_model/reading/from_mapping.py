"""Writing a model file from a mapping that has its structure."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import InputError, quoted
from ..numbers import is_float, is_rational, rational, rational_text


def document_text(document: Mapping[Any, Any]) -> str:
    """Returns the text of the file that has this structure."""
    try:
        return "".join(f"{line}\n" for line in _lines(document)).lstrip()
    except RecursionError:
        raise InputError("model: its tables are nested too deeply") from None


def _lines(document: Mapping[Any, Any]) -> Iterator[str]:
    """Yields the file's lines: the keys at its top, and then each table."""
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
    """Returns a value in TOML. A number that TOML cannot hold exactly becomes text."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pair(*item) for item in value.items())} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if value is None or isinstance(value, bool | set | bytes):
        raise InputError(f"model: expected text or a number, not {quoted(value)}")
    if is_rational(value) or is_float(value):
        number = rational(value, "model")
        if number.denominator == 1 and abs(number) < 2**63:  # TOML's integers have 64 bits.
            return str(number)
        value = rational_text(number)
    text = str(value)
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    import json  # Most texts need no escapes, and a command starts sooner without this.

    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
