"""Statements as text, LaTeX, and programs for PARI/GP, Maple and Mathematica."""

from collections.abc import Sequence

from ...names import identifiers
from ..statements import Statement, Value
from .latex import Latex
from .programs import Maple, Mathematica, Pari
from .text import Text

__all__ = ["Text", "write"]

_LANGUAGES: dict[str, type[Text]] = {
    "text": Text,
    "latex": Latex,
    "pari": Pari,
    "maple": Maple,
    "mathematica": Mathematica,
}


def write(statements: Sequence[Statement], language: str) -> str:
    names = [s.name for s in statements if isinstance(s, Value) and s.name]
    printer = _LANGUAGES[language](dict(zip(names, identifiers(names), strict=True)))
    return "".join(f"{line}\n" for statement in statements for line in printer.lines(statement))
