"""LaTeX fragments as a document that compiles and fits its pages."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactwalk_model.errors import LimitError

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\lineskip}{3pt}
\begin{document}
\raggedright
"""
_LONG = 45  # characters of LaTeX, from which something gets places to break
_MOST_LINE = 200_000
_VERBATIM_WIDTH = 90
_NARROW = ("steps", "state", "quantity")
_GROUP = re.compile(r"\\(frac|sqrt)(?:\[([0-9]+)\])?\{")


@contextmanager
def framed(file: Any, standalone: bool) -> Iterator[Any]:
    """A file for the fragments; or else the file itself."""
    yield _Body(file) if standalone else file
    if standalone:
        file.write(rb"\end{document}" + b"\n")


class _Body(io.RawIOBase):
    def __init__(self, file: Any) -> None:
        self._file, self._pending = file, bytearray()
        self._inside = ""  # an environment; "columns" before a table's first line
        self._start = _PREAMBLE

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._pending += memoryview(data)
        if b"\n" in self._pending:
            *lines, self._pending = self._pending.split(b"\n")
            self._file.write((self._start + "".join(self._converted(line.decode()) for line in lines)).encode())
            self._start = ""
        _require_short(self._pending)
        return len(data)

    def _converted(self, line: str) -> str:
        _require_short(line)
        if line in (r"\end{verbatim}", r"\end{tabular}"):
            self._inside = ""
            return line.replace("tabular", "longtable") + "\n"
        if self._inside == "verbatim":
            return "".join(line[i : i + _VERBATIM_WIDTH] + "\n" for i in range(0, len(line) or 1, _VERBATIM_WIDTH))
        if self._inside == "columns":
            self._inside = "tabular"
            return rf"\begin{{longtable}}{{{_columns(line)}}}" + f"\n{line}\n"
        if self._inside:
            return re.sub(r"\$(.*?)\$", lambda cell: f"${_breakable(cell[1])}$", line) + "\n"
        if line.startswith(r"\begin{"):
            self._inside = "verbatim" if "verbatim" in line else "columns"
            return f"{line}\n" * (self._inside == "verbatim")
        if line.startswith("% "):
            return re.sub(r"[_^~]", lambda sign: rf"\char{ord(sign[0])}{{}}", line[2:]).join((r"\texttt{", "}\n\n"))
        return rf"$\displaystyle {_breakable(line)}$" + "\n\n"


def _require_short(line: str | bytearray) -> None:
    if len(line) > _MOST_LINE:
        raise LimitError("standalone: a value is too long for TeX's memory; ask for fewer steps")


def _columns(header: str) -> str:
    names = [name.strip(" \\") for name in header.split("&")]
    narrow = sum(name in _NARROW for name in names)
    width = (0.98 - 0.14 * narrow) / (len(names) - narrow)
    shares = (0.14 if name in _NARROW else width for name in names)
    return "".join(
        rf">{{\raggedright\arraybackslash}}p{{\dimexpr{share:.3f}\linewidth-2\tabcolsep}}" for share in shares
    )


def _breakable(maths: str) -> str:
    """TeX breaks a line of maths only outside braces and growing brackets, so the long ones become plain brackets."""
    if len(maths) <= _LONG:
        return maths
    plain = re.sub(r"\\(?:left|right)([()])", r"\1", _unstacked(maths))
    plain = re.sub(r"[0-9]{25,}", lambda digits: "\\allowbreak\n".join(re.findall(".{1,10}", digits[0])), plain)
    return re.sub(r"(?<=[+,-]) |(?<=\)) (?![\^_])", lambda _: "\\allowbreak\n", plain)


def _unstacked(maths: str) -> str:
    done, position = [], 0
    while match := _GROUP.search(maths, position):
        first, end = _group(maths, match.end())
        second, end = _group(maths, end + 1) if match[1] == "frac" else ("", end)
        if max(len(first), len(second)) <= _LONG // 2:
            shown = maths[match.start() : end]
        elif match[1] == "frac":
            top, bottom = (part if part.isdigit() else f"({_unstacked(part)})" for part in (first, second))
            shown = f"({top} /\\allowbreak {bottom})"
        else:
            shown = f"(({_unstacked(first)})^{{1/{match[2] or 2}}})"
        done += [maths[position : match.start()], shown]
        position = end
    return "".join(done) + maths[position:]


def _group(maths: str, start: int) -> tuple[str, int]:
    """From just after an opening brace: the contents, and the place after the closing one."""
    depth = 1
    for brace in re.compile("[{}]").finditer(maths, start):
        if not (depth := depth + (1 if brace[0] == "{" else -1)):
            break
    return maths[start : brace.start()], brace.end()
