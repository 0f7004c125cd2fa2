"""LaTeX fragments as a document that compiles and fits its pages."""

import io
import re
from typing import Any

from exactwalk_model.errors import LimitError

from .files import Sink
from .typesetting import fitted

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\lineskip}{3pt}
\begin{document}
\raggedright
"""
_LINE_POINTS = 483  # between those margins on A4, which is narrower than letter paper
_COLUMN_GAP_POINTS = 12  # twice \tabcolsep
_TABLE_SHARE = 0.98  # of the line that a table takes
_NARROW = ("steps", "state", "quantity")  # the columns that hold no long values
_NARROW_SHARE = 0.14  # of the line that each of those takes
_MOST_LINE = 200_000  # characters; TeX holds a whole paragraph in a memory of fixed size
_VERBATIM_WIDTH = 90  # characters that fit on a line of typewriter text


class DocumentBody(io.RawIOBase):
    """A file that takes LaTeX fragments, and passes them on line by line as the start and body of a document."""

    def __init__(self, file: Sink) -> None:
        self._file, self._pending = file, bytearray()
        self._inside = ""  # an environment; "columns" before a table's first line
        self._start = _PREAMBLE
        self._cell_points = 0.0  # the room in a table's columns of values

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        """Takes some bytes, and writes the lines that they complete."""
        self._pending += memoryview(data)
        if b"\n" in self._pending:
            *lines, self._pending = self._pending.split(b"\n")
            text = "".join(self._converted(line.decode()) for line in lines)
            self._file.write((self._start + text).encode())
            self._start = ""
        _require_short(self._pending)
        return len(data)

    def finish(self) -> None:
        """Ends the document."""
        self._file.write(rb"\end{document}" + b"\n")

    def _converted(self, line: str) -> str:
        """Returns the document's text for one line of a fragment: a formula, a comment, or part of an environment."""
        _require_short(line)
        if line in (r"\end{verbatim}", r"\end{tabular}"):
            self._inside = ""
            return line.replace("tabular", "longtable") + "\n"
        if self._inside == "verbatim":
            parts = (line[start : start + _VERBATIM_WIDTH] for start in range(0, len(line), _VERBATIM_WIDTH))
            return "\n".join(parts) + "\n"
        if self._inside == "columns":
            self._inside = "tabular"
            shares = _column_shares(line)
            self._cell_points = shares[-1] * _LINE_POINTS - _COLUMN_GAP_POINTS
            return rf"\begin{{longtable}}{{{''.join(map(_column, shares))}}}" + f"\n{line}\n"
        if self._inside:
            return _with_fitted_maths(line, self._cell_points) + "\n"
        if line.startswith(r"\begin{verbatim}"):
            self._inside = "verbatim"
            return f"{line}\n"
        if line.startswith(r"\begin{"):
            self._inside = "columns"
            return ""  # The table is begun at its header, from which the columns' widths follow.
        if line.startswith("% "):
            return _with_fitted_maths(line[2:], _LINE_POINTS, r"\displaystyle ") + "\n\n"
        return rf"$\displaystyle {fitted(line, _LINE_POINTS)}$" + "\n\n"


def _require_short(line: str | bytearray) -> None:
    """Raises a LimitError for a line that TeX could not hold."""
    if len(line) > _MOST_LINE:
        raise LimitError("standalone: a value is too long for TeX's memory; ask for fewer steps")


def _column_shares(header: str) -> list[float]:
    """Returns the part of the line that each column of a table takes."""
    names = [name.strip(" \\") for name in header.split("&")]
    narrow = len([name for name in names if name in _NARROW])
    wide = (_TABLE_SHARE - _NARROW_SHARE * narrow) / (len(names) - narrow)
    return [_NARROW_SHARE if name in _NARROW else wide for name in names]


def _column(share: float) -> str:
    """Returns the specification of a column that takes this share of the line, and breaks its cells."""
    return rf">{{\raggedright\arraybackslash}}p{{\dimexpr{share:.3f}\linewidth-2\tabcolsep}}"


def _with_fitted_maths(text: str, points: float, style: str = "") -> str:
    """Returns the text with each formula between dollar signs fitted to this width."""
    return re.sub(r"\$(.*?)\$", lambda maths: f"${style}{fitted(maths[1], points)}$", text)
