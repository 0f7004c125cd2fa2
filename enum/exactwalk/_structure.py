"""Plain data as the C structures of walk.h."""

from functools import cache
from typing import Any

from ._native import ffi


class Structure:
    """A C structure filled from plain data, with all that it points to kept alive."""

    def __init__(self, name: str, data: dict[str, Any]) -> None:
        self._parts: list[Any] = []
        self.pointer = ffi.new(f"{name} *", self._convert(ffi.typeof(name), data))

    def _convert(self, kind: Any, value: Any) -> Any:
        if isinstance(value, dict):
            fields = _fields(kind)
            filled = {name: self._convert(fields[name], item) for name, item in value.items()}
            return filled | {f"{name}_count": len(item) for name, item in value.items() if isinstance(item, list)}
        if isinstance(value, list):
            self._parts.append(ffi.new(ffi.getctype(kind.item, "[]"), [self._convert(kind.item, v) for v in value]))
        elif isinstance(value, str):
            self._parts.append(ffi.new("char[]", value.encode()))
        else:
            return ffi.NULL if value is None else value
        return self._parts[-1]


@cache
def _fields(kind: Any) -> dict[str, Any]:
    return {name: field.type for name, field in kind.fields}
