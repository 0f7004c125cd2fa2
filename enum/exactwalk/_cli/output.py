"""Results to standard output or a file, and progress to a terminal."""

import io
import os
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any, BinaryIO

from exactwalk_model.errors import InputError, warn
from exactwalk_model.waiting import listening

from .._counting.printout import Printout
from .._writing.files import file_name, replacing
from .._writing.printer import framed, write_pieces
from .._writing.results import Progress
from .options import standalone

_QUIET_SECONDS = 0.7  # A job that is quicker than this shows no bar.
_NOTICE_SECONDS = 30  # Without a terminal, a derivation is first reported after so long,
_NOTICE_GROWTH = 4  # and then each time that it has run so many times as long.
_REDRAW_SECONDS = 0.1
_USUAL_COLUMNS = 80  # of a terminal that does not tell its width


def opened(path: str | None) -> AbstractContextManager[BinaryIO]:
    """Returns the file to write a result to, which is standard output for no path and for "-"."""
    if path is None or path == "-":
        return nullcontext(sys.stdout.buffer)
    return replacing(file_name(path))


def write(path: str | None, pieces: Iterable[bytes]) -> None:
    with opened(path) as file, framed(_Whole(file), standalone()) as body:
        body.writelines(pieces)


def write_printout(path: str | None, printout: Printout) -> None:
    """Computes a query's results and writes them to the path, with a progress bar."""
    if printout.layout.recorded and path in (None, "-") and sys.stdout.isatty():
        raise InputError("format: Parquet is not for a terminal; give -o table.parquet")
    with progress_bar(path) as progress:
        printout.require_space(redirection() if path in (None, "-") else path)
        pieces = printout.pieces(progress)
        with opened(path) as file, framed(_Whole(file), standalone()) as body:
            write_pieces(body, pieces, printout.layout)


def redirection() -> str | None:
    """Returns the path of the file that standard output goes to, if it goes to one."""
    with suppress(OSError):
        return os.readlink("/proc/self/fd/1") if stat.S_ISREG(os.fstat(1).st_mode) else None
    return None


@contextmanager
def progress_bar(path: str | None) -> Iterator[Progress | None]:
    """Yields the function that a job reports its progress to, if standard error is a terminal.

    That shows the stages of a derivation, and after a moment a bar. The `path` is where the results go.
    """
    if not sys.stderr.isatty():
        with listening(_Notice().show):
            yield None
        return
    bar = _TerminalBar(shared=path in (None, "-") and sys.stdout.isatty())
    _BARS.append(bar)
    try:
        with listening(_Stages().show, bar.show):
            yield bar.show
    finally:
        _BARS.pop().close()


class _Notice:
    """The report without a terminal: a line now and then about a long derivation, whose length is not known."""

    def __init__(self) -> None:
        self._start: float | None = None
        self._due = _NOTICE_SECONDS

    def show(self, stage: str | None) -> None:
        if not stage:
            self._start = None
            return
        if self._start is None:
            self._start = time.monotonic()
        if time.monotonic() > self._start + self._due:
            warn(f"still deriving after {self._due} s, which can go on for many minutes: {stage}")
            self._due *= _NOTICE_GROWTH


class _Stages:
    """One line that says what a derivation is doing, and for how long it has run."""

    def __init__(self) -> None:
        self._start, self._due = time.monotonic(), 0.0

    def show(self, stage: str | None) -> None:
        now = time.monotonic()
        if stage is None or now > self._due:
            line = f"deriving ({now - self._start:.0f} s): {stage}" if stage else ""
            width = os.get_terminal_size(sys.stderr.fileno()).columns
            if width == 0:
                width = _USUAL_COLUMNS
            print(f"\r{line[: width - 1]}\x1b[K", end="", file=sys.stderr, flush=True)
            self._due = now + _REDRAW_SECONDS if stage else 0


class _TerminalBar:
    """A progress bar. If its terminal is `shared` with the results, it makes way for the first of them."""

    def __init__(self, shared: bool) -> None:
        self.shared = shared
        self._due = time.monotonic() + _QUIET_SECONDS
        self._bar: Any = None

    def show(self, done: float) -> None:
        if self._bar is None and time.monotonic() > self._due:
            from tqdm import tqdm

            shape = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
            self._bar = tqdm(total=1.0, initial=done, bar_format=shape, leave=False, miniters=0)
        if self._bar is not None:
            self._bar.update(max(done - self._bar.n, 0))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar, self._due = None, float("inf")


_BARS: list[_TerminalBar] = []  # those that are open


class _Whole(io.RawIOBase):
    """A file that writes all that it is given: an unbuffered standard output may take only part."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._file.seekable()

    def fileno(self) -> int:
        self._file.flush()
        return self._file.fileno()

    def write(self, piece: Any) -> int:
        """Writes the pieces to the path, as a whole LaTeX document if --standalone is given."""
        rest = memoryview(piece)
        while rest:
            for bar in _BARS:
                if bar.shared:
                    bar.close()
            written = self._file.write(rest)
            if written:  # A file that would block gives None.
                rest = rest[written:]
        return len(piece)
