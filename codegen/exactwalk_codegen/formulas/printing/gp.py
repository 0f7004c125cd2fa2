"""Statements as a program for PARI/GP."""

import re
from collections.abc import Iterator, Sequence
from typing import ClassVar

import sympy
from sympy import Expr

from ..statements import Displayed, Statement
from ..symbols import TERM, V, Z
from .programs import Alternative, Program
from .term_order import ordered


class Pari(Program):
    """The printer for PARI/GP."""

    comment = "\\\\ {}"
    assignment = "{} = {};"
    undefined = 'error("no formula for this value")'
    inline_comment = "/* {} */"
    words: ClassVar[dict[str, str]] = {"pi": "Pi", "Max": "max"}

    def lines(self, statement: Statement) -> Iterator[str]:
        """Yields a statement's lines. gp expands in the variable that it met first, so that has to be z."""
        if not (isinstance(statement, Displayed) and statement.expression.has(Z)):
            yield from super().lines(statement)
            return
        shown = self.show(statement.expression)
        if not statement.expression.has(V) and self.printed_symbols[0] != Z:
            shown = self._z_first(statement.expression)
        if statement.name is None:
            yield shown
        else:
            yield self.assignment.format(self.label(statement.name), shown)

    def _z_first(self, expression: Expr) -> str:
        """Returns the text of an expression that holds z, in an order that has z before every other symbol."""
        if isinstance(expression, sympy.Pow) and expression.base != Z:
            return self._power_z_first(expression)
        if expression.is_Add:
            terms = [text for _, text in self._parts_z_first(ordered(expression))]
            return " + ".join(terms).replace("+ -", "- ")
        if expression.is_Mul:
            factors = []
            for part, text in self._parts_z_first(expression.args):
                factors.append(f"({text})" if part.is_Add or part.is_Mul else text)
            return re.sub(r"^-1\*", "-", "*".join(factors)).replace("*1/", "/")
        return self.show(expression)

    def _power_z_first(self, power: sympy.Pow) -> str:
        """Returns the text of a power, with its base as `_z_first` writes it."""
        text = f"({self._z_first(power.base)})"
        size = abs(power.exp)
        if size == sympy.S.Half:
            text = f"sqrt{text}"
        elif size != 1:
            text = f"{text}^({self.show(size)})"
        return f"1/{text}" if power.exp < 0 else text

    def _parts_z_first(self, parts: Sequence[Expr]) -> list[tuple[Expr, str]]:
        """Returns terms or factors with their texts: numbers, those with z, then the rest, each with divisors last."""

        def place(part: Expr) -> tuple[bool, bool, bool]:
            is_divisor = isinstance(part, sympy.Pow) and bool(part.exp < 0)
            return bool(part.free_symbols), not part.has(Z), is_divisor

        in_order = sorted(parts, key=place)
        first = next(part for part in in_order if part.has(Z))
        return [(part, self._z_first(part) if part is first else self.show(part)) for part in in_order]

    def equation(self, left: Expr, right: Expr) -> str:
        """Returns the substitution for a power of z as an assignment, since gp has no equations."""
        _, exponent = left.as_base_exp()
        name = "z_in_v" if exponent == 1 else f"z{exponent}_in_v"
        return self.assignment.format(name, self.show(right))

    def vanishing(self, polynomial: Expr, name: str | None) -> str:
        shown = self.show(polynomial)
        return f"z = 'z; {name} = {shown};" if name else shown

    def beginning(self, series: str) -> str:
        return f"series = {series};"

    def script(self, lines: Sequence[str]) -> Iterator[str]:
        yield from lines

    def branching(self, alternatives: Sequence[Alternative], otherwise: str) -> str:
        branches = ", ".join(f"{condition}, {value}" for condition, value in alternatives)
        return f"if({branches}, {otherwise})"

    def function(self, body: str, recursive: bool) -> str:
        if recursive:  # without memory, the recursion would be exponential
            body = f"my(last = n, A = vector(n + 1)); for(n = 0, last, A[n + 1] = {body}); A[last + 1]"
        return f"a(n) = {body};"

    def call(self, name: str, *arguments: Expr) -> str:
        """Returns the text of a call. Earlier terms come from the vector A, whose indices begin at 1."""
        if name == TERM.__name__:
            (index,) = arguments
            return f"A[{self._print(index + 1)}]"
        return super().call(name, *arguments)

    def summation(self, term: str, index: str, low: str, high: str) -> str:
        return f"sum({index} = {low}, {high}, {term})"

    def series(self, term: str, index: str, low: str) -> str:
        return f"suminf({index} = {low}, {term})"

    def real_root(self, poly: Expr, index: int) -> str:
        return f"polrootsreal({self._print(poly)})[{index + 1}]"
