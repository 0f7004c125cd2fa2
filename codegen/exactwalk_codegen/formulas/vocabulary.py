"""The names that a formula's statements use, which no parameter may share."""

from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass

import sympy

from .real_root import RealRoot
from .statements import Beginning, Bracketed, Fact
from .symbols import SLOTS, Label


def parts(statements: object) -> Iterator[object]:
    """Yields the statements and everything in them, down to each subexpression."""
    yield statements
    for inner in _direct_parts(statements):
        yield from parts(inner)


def _direct_parts(whole: object) -> Iterable[object]:
    """Returns what an expression, a collection or a statement is directly made of."""
    if isinstance(whole, sympy.Basic):
        return whole.args
    if isinstance(whole, dict):
        return whole.values()
    if isinstance(whole, list | tuple):
        return whole
    if is_dataclass(whole):
        return vars(whole).values()
    return ()


def variables(statements: object) -> set[str]:
    """Returns the names of the symbols other than the parameters, the indices of sums too, and those of the Facts."""
    symbols = {part for part in parts(statements) if isinstance(part, sympy.Symbol)}
    functions = {part.name for part in parts(statements) if isinstance(part, Fact)}
    return functions | {symbol.name for symbol in symbols if symbol not in SLOTS and not isinstance(symbol, Label)}


def words(statements: object) -> set[str]:
    """Returns the names that text and LaTeX give to the constants and functions in the statements."""
    found = set()
    for part in parts(statements):
        if isinstance(part, Beginning | Bracketed):
            found.add("O")
        elif isinstance(part, RealRoot):
            found.add("CRootOf")
        elif isinstance(part, sympy.gamma):
            found |= {"gamma", "Gamma"}
        elif isinstance(part, sympy.Function | sympy.Sum | sympy.Max):
            found.add(type(part).__name__)
        elif isinstance(part, sympy.NumberSymbol) or part is sympy.I:
            found.add(str(part))
        elif isinstance(part, sympy.Pow) and part.exp in (sympy.S.Half, -sympy.S.Half):
            found.add("sqrt")
    return found
