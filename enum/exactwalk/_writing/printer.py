"""Text from the engine's printer, for numbers that were made in Python; and from pieces of text to a file."""

import io
import os
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from itertools import chain
from typing import NamedTuple

from exactwalk_model.numbers import Ratio, rational_text, rounded_text
from exactwalk_model.walk.states import State

from .._native import ffi, lib
from .._structure import Structure
from .files import Sink
from .layouts import Layout
from .results import Entry, Exponents

_NO_DESCRIPTOR = -1  # in place of a file's, so that the printer hands its text back
_KEPT_LAYOUTS = 32  # so many stay converted for the engine; it bears only on speed


class _Where(NamedTuple):
    """An entry's place, as walk.h has it. That of a sum or of a value by itself has zeros."""

    steps: int = 0
    layer: int = 0
    level: int = 0


class Piece(NamedTuple):
    """Some UTF-8 text, and walk.h's records for it if the layout asks. It is valid until the next piece is made."""

    text: "bytes | memoryview | ffi.buffer"
    records: "bytes | memoryview | ffi.buffer" = b""


class CompiledPieces:
    """The pieces of a compiled job, to be read once.

    If `start` is given a file descriptor, the engine writes them there itself, and yields only what it could not.
    """

    def __init__(self, start: Callable[[int], Iterator[Piece]]) -> None:
        self.start = start

    def __iter__(self) -> Iterator[Piece]:
        return self.start(_NO_DESCRIPTOR)


def print_entries(entries: Iterable[Entry], layout: Layout) -> Iterator[Piece]:
    """Yields the text of each entry, without the layout's header and footer."""
    assert layout.schema
    numbers = {layer: i for i, layer in enumerate(layout.schema.layers)}
    spell, length = _Speller(layout), 0
    for steps, place, coefficients, exponents in entries:
        where = _Where(steps, numbers[place.layer], place.level) if isinstance(place, State) else _Where(steps)
        if text := spell(where, coefficients, exponents):
            length += len(text)
            record = array("q", (*where, length)).tobytes() if layout.recorded else b""
            yield Piece(text, record)


def value_text(coefficients: Sequence[Ratio | str], layout: Layout, exponents: Sequence[Exponents] = ()) -> str:
    """Returns the text of one number or polynomial, as an Entry has it. A coefficient may be a decimal's text."""
    return str(_Speller(layout)(_Where(), coefficients, exponents), "utf-8")


@contextmanager
def framed(file: Sink, standalone: bool) -> Iterator[Sink]:
    """Yields the file to write to. With `standalone`, that makes a whole document of fragments of LaTeX."""
    if not standalone:
        yield file
        return
    from .document import DocumentBody

    body = DocumentBody(file)
    yield body
    body.finish()


def write_pieces(file: Sink, pieces: Iterable[Piece], layout: Layout) -> None:
    """Writes a whole file in the layout's format."""
    if layout.recorded:
        from .parquet import write_parquet

        assert layout.schema
        write_parquet(file, layout.schema, pieces)
        return
    file.write(layout.header.encode())
    if isinstance(pieces, CompiledPieces):
        pieces = pieces.start(_descriptor(file))
    for piece in pieces:
        file.write(piece.text)
    file.write(layout.footer.encode())


def _descriptor(file: Sink) -> int:
    """Returns the descriptor of the file, flushed, if the engine may write to it.

    A pipe or a terminal can keep a write waiting, and the engine would not notice Ctrl-C.
    """
    with suppress(io.UnsupportedOperation):
        if file.seekable() and not os.isatty(file.fileno()):
            file.flush()
            return int(file.fileno())
    return _NO_DESCRIPTOR


@lru_cache(maxsize=_KEPT_LAYOUTS)
def layout_structure(layout: Layout) -> Structure:
    """Returns the layout as an ew_layout."""
    return Structure("ew_layout", layout.data())


class _Speller:
    """A function from an entry to its text, by the engine's notation. Each text is valid until the next is made."""

    def __init__(self, layout: Layout) -> None:
        self._style, self._parameter_count = layout_structure(layout), len(layout.parameters)
        self._numeral = partial(rounded_text, digits=layout.digits) if layout.digits else rational_text
        self._entry, self._written = ffi.new("ew_spelled_entry *"), ffi.new("size_t *")
        self._out, self._room = ffi.NULL, 0

    def __call__(
        self, where: _Where, coefficients: Sequence[Ratio | str], exponents: Sequence[Exponents]
    ) -> "ffi.buffer":
        entry, style = self._entry, self._style.pointer
        if self._parameter_count > 1 and coefficients and not exponents:  # The engine reads those of every term.
            assert len(coefficients) == 1, "only a constant comes without exponents"
            exponents = [(0,) * self._parameter_count]
        words = (c if isinstance(c, str) else self._numeral(c) for c in coefficients)
        numerals = ffi.from_buffer(" ".join(words).encode())  # Python's bytes end in a NUL, as the engine needs.
        listed = ffi.new("long[]", list(chain.from_iterable(exponents))) if exponents else ffi.NULL
        entry[0] = (*where, numerals, listed)
        if (bound := lib.ew_spelled_bound(entry, style)) > self._room:
            self._out, self._room = ffi.new("char[]", bound), bound
        return ffi.buffer(self._out, lib.ew_spelled_write(self._out, self._written, entry, style))
