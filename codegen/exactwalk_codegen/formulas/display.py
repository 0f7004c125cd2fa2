"""Results that hold several formulas, as maths in a notebook."""

from collections.abc import Iterable
from typing import Any

import sympy


def maths(lines: Iterable[tuple[str, Any]]) -> str:
    """Each line is some LaTeX, and a formula to go after it."""
    from .printing import Latex

    rows = r" \\ ".join(f"& {before}{Latex().show(sympy.sympify(formula, strict=True))}" for before, formula in lines)
    return rf"$$\begin{{aligned}} {rows} \end{{aligned}}$$"


def named(name: str) -> str:
    return r"\text{" + name.replace("_", " ") + r"}: \quad "


class Functions(dict[str, Any]):
    def _repr_latex_(self) -> str:
        return maths((named(name), function) for name, function in self.items())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Recurrences(list[Any]):
    def _repr_latex_(self) -> str:
        return maths(line for recurrence in self for line in recurrence._lines())

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)
