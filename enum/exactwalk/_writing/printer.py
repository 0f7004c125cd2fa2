"""Text from the engine's printer, for numbers that were made in Python; and from pieces of text to a file."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from exactwalk_model.numbers import rational_text, rounded_text
from exactwalk_model.states import State

from .._native import ffi, lib
from .._structure import Structure
from .layouts import Layout
from .results import Entry


class Piece(NamedTuple):
    """UTF-8, and if the layout asks for them, the bytes of walk.h's records. Valid until the next is asked for."""

    text: Any
    records: Any = b""


def print_entries(entries: Iterable[Entry], layout: Layout) -> Iterator[Piece]:
    """Without header and footer."""
    assert layout.schema
    numbers = {layer: i for i, layer in enumerate(layout.schema.layers)}
    written, length = ffi.new("size_t *"), 0
    for steps, place, coefficients in entries:
        where = (steps, numbers[place.layer], place.level) if isinstance(place, State) else (steps, 0, 0)
        if text := _spelled(where, coefficients, layout, written):
            length += len(text)
            yield Piece(text, array("q", (*where, length)).tobytes() if layout.recorded else b"")


def value_text(coefficients: Sequence[Any], layout: Layout) -> str:
    """One number or polynomial."""
    return str(_spelled((0, 0, 0), coefficients, layout, ffi.new("size_t *")), "utf-8")


def write_pieces(file: Any, pieces: Iterable[Piece], layout: Layout) -> None:
    """A whole file in the layout's format."""
    if layout.recorded:
        from .parquet import write_parquet

        assert layout.schema
        write_parquet(file, layout.schema, pieces)
        return
    file.write(layout.header.encode())
    for piece in pieces:
        file.write(piece.text)
    file.write(layout.footer.encode())


@lru_cache(maxsize=32)
def layout_structure(layout: Layout) -> Structure:
    return Structure("ew_layout", layout.data())


def _spelled(where: tuple[int, int, int], coefficients: Sequence[Any], layout: Layout, written: Any) -> Any:
    digits, style = layout.digits, layout_structure(layout)
    words = [rounded_text(c, digits) for c in coefficients] if digits else map(rational_text, coefficients)
    numerals = " ".join(words).encode()
    entry = ffi.new("ew_spelled_entry *", (*where, held := ffi.from_buffer(numerals)))
    out = ffi.new("char[]", lib.ew_spelled_bound(entry, style.pointer))
    length = lib.ew_spelled_write(out, written, entry, style.pointer)
    ffi.release(held)
    return ffi.buffer(out, length)
