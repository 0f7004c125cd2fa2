"""Statements as text, LaTeX, and programs for PARI/GP, Maple and Mathematica."""

from ...names import distinct, identifiers
from ..statements import Formula, Value
from .latex import Latex
from .programs import Maple, Mathematica, Pari
from .text import Text

__all__ = ["Latex", "Text", "write"]

_LANGUAGES: dict[str, type[Text]] = {
    "text": Text,
    "latex": Latex,
    "pari": Pari,
    "maple": Maple,
    "mathematica": Mathematica,
}


def write(formula: Formula, language: str) -> str:
    kind = _LANGUAGES[language]
    layers = [s.name for s in formula.statements if isinstance(s, Value) and s.name]
    words = distinct(formula.parameters, formula.symbols, for_programs=kind not in (Text, Latex))
    printer = kind(dict(zip(layers, identifiers(layers), strict=True)), list(words.values()))
    renamed = (printer.comment.format(f"{word} stands for {name}.") for name, word in words.items() if word != name)
    lines = (line for statement in formula.statements for line in printer.lines(statement))
    return "".join(f"{line}\n" for line in (*renamed, *lines))
