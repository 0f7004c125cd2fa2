"""Statements as text, LaTeX, and programs for PARI/GP, Maple and Mathematica."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import precedence
from sympy.printing.str import StrPrinter

from exactwalk_model.numbers import integer_text, rational_text

from ..names import ascii_text, identifiers
from .statements import (
    ALPHA,
    TERM,
    Case,
    Definition,
    Equation,
    Expr,
    Label,
    M,
    N,
    Remark,
    Statement,
    Terms,
    U,
    V,
    Value,
    Z,
)

X = sympy.Symbol("x")


def write(statements: Sequence[Statement], language: str) -> str:
    names = [s.name for s in statements if isinstance(s, Value) and s.name]
    printer = _LANGUAGES[language](dict(zip(names, identifiers(names), strict=True)))
    return "".join(f"{line}\n" for statement in statements for line in printer.lines(statement))


def _ordered(expression: Expr) -> list[Expr]:
    """Series rise in their variable, polynomials in n fall, and recurrences go back in time."""

    def rank(term: Expr) -> tuple[Any, ...]:
        shifts = [
            call.args[-1].as_coeff_Add()[0] * (-1 if call.func == TERM else 1) for call in term.atoms(AppliedUndef)
        ]
        degrees = [term.as_powers_dict().get(symbol, 0) for symbol in (N, M, Z, X, V, U, ALPHA)]
        rooted = term.has(Z, X) and any(not power.exp.is_Integer for power in term.atoms(sympy.Pow))
        indices = sorted(symbol.name for symbol in term.free_symbols - {N, M, Z, X, V, U, ALPHA})
        return sorted(shifts), rooted, -degrees[0], -degrees[1], not indices, indices, *degrees[2:]

    return sorted(expression.as_ordered_terms(), key=rank)


class Text(StrPrinter):  # type: ignore[misc]
    """The base of the languages that are written on one line."""

    comment = "# {}"
    assignment = "{} = {}"
    brackets = "({})"
    words: ClassVar[dict[str, str]] = {}  # other names for symbols and functions
    relations: ClassVar[dict[str, str]] = {"=": "=", "~": "~"}

    def __init__(self, names: dict[str, str] | None = None) -> None:
        super().__init__()
        self.names = names or {}
        self.met: list[Expr] = []  # the symbols of the last expression, in the order of its text

    def show(self, expression: Expr) -> str:
        self.met = []
        return str(self.doprint(sympy.S(expression)))

    def lines(self, statement: Statement) -> Iterator[str]:
        match statement:
            case Remark(text):
                yield self.comment.format(text)
            case Value(expression, None):
                yield self.show(expression)
            case Value(expression, str(name)):
                yield self.assignment.format(self.label(name), self.show(expression))
            case Equation(left, right):
                yield self.equation(left, right)
            case Definition(call, expression):
                yield self.definition(call, self.show(expression))
            case Terms():
                yield from self.terms(statement)

    def label(self, name: str) -> str:
        return f"F_{self.names[name]}" if name else "F"

    def equation(self, left: Expr, right: Expr) -> str:
        return f"{self.show(left)} = {self.show(right)}"

    def definition(self, call: Expr, body: str) -> str:
        return self.assignment.format(self.show(call), body)

    def terms(self, terms: Terms) -> Iterator[str]:
        for index, value in terms.initial.items():
            yield self.equation(TERM(index), value)
        for case in terms.cases:
            left, right, bound = _stated(case, terms)
            stated = f"{self.show(left)} {self.relations[terms.relation]} {self.show(right)}"
            yield stated + (self.condition(*bound) if bound else "")

    def condition(self, parity: str, index: Expr, least: int) -> str:
        return f"   for {parity}{index} >= {least}"

    def call(self, name: str, *arguments: Expr) -> str:
        return self.words.get(name, name) + self.brackets.format(", ".join(map(self._print, arguments)))

    def _as_ordered_terms(self, expression: Expr, order: object = None) -> list[Expr]:
        return _ordered(expression)

    def _print_Rational(self, number: Expr) -> str:
        return rational_text(number)

    _print_Integer = _print_Rational

    def _print_Symbol(self, symbol: Expr) -> str:
        self.met.append(symbol)
        return self.label(symbol.layer) if isinstance(symbol, Label) else self.words.get(symbol.name, str(symbol.name))

    def _print_Pi(self, _: Expr) -> str:
        return self.words.get("pi", "pi")

    def _print_Function(self, call: Expr) -> str:
        return self.call(call.func.__name__, *call.args)

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:
        if power.exp in (sympy.S.Half, -sympy.S.Half):
            return ("" if power.exp > 0 else "1/") + self.call("sqrt", power.base)
        level = precedence(power)
        if power.exp == -1:
            return f"1/{self.parenthesize(power.base, level)}"
        return f"{self.parenthesize(power.base, level)}^{self.parenthesize(power.exp, level)}"

    def _print_Sum(self, total: Expr) -> str:
        text = self._print(total.function)
        for limits in total.limits:
            text = self.summation(text, *map(self._print, limits))
        return str(text)

    def summation(self, term: str, index: str, low: str, high: str) -> str:
        return f"Sum({term}, ({index}, {low}, {high}))"

    def _print_ComplexRootOf(self, root: Expr) -> str:
        return self.real_root(root.poly.as_expr(), root.poly.gen, root.index)

    def real_root(self, poly: Expr, variable: Expr, index: int) -> str:
        return f"CRootOf({self._print(poly)}, {index})"


def _stated(case: Case, terms: Terms) -> tuple[Expr, Expr, tuple[str, Expr, int] | None]:
    """The two sides of a case as people write it, and its condition: a parity, an index and its least value."""
    if case.value.has(TERM) or (case.modulus == 1 and terms.relation == "="):
        parity = f"{('even', 'odd')[case.residue]} " if case.modulus == 2 else ""
        return case.lead * TERM(N), case.value.xreplace({M: N}), (parity, N, case.least)
    if case.modulus == 1:
        return TERM(N), case.value.xreplace({M: N}), None
    least = (case.least - case.residue) // case.modulus
    return TERM(case.modulus * M + case.residue), case.value, ("", M, least) if terms.relation == "=" else None


class _Program(Text):
    """A language in which the terms become a function a(n)."""

    test = "{} == {}"
    remainder = "n % {}"

    def choices(self, terms: Terms) -> tuple[list[tuple[str, str]], str]:
        """Conditions with their values, and the value otherwise."""
        pairs = [(self.test.format("n", index), self.show(value)) for index, value in terms.initial.items()]
        pairs += [
            (self.test.format(self.remainder.format(c.modulus), c.residue), self.show(c.in_n())) for c in terms.cases
        ]
        return pairs[:-1], pairs[-1][1]


class Pari(_Program):
    comment = "\\\\ {}"
    assignment = "{} = {};"
    words: ClassVar[dict[str, str]] = {"pi": "Pi"}

    def lines(self, statement: Statement) -> Iterator[str]:
        """gp expands in the variable that it met first, which has to be z."""
        if isinstance(statement, Value) and statement.expression.has(Z):
            shown = self.show(statement.expression)
            if not statement.expression.has(V) and self.met[0] != Z:
                shown = f"z^0*({shown})"
            yield shown if statement.name is None else self.assignment.format(self.label(statement.name), shown)
        else:
            yield from super().lines(statement)

    def equation(self, left: Expr, right: Expr) -> str:
        return self.assignment.format("z_in_v" if left == Z else f"z{left.exp}_in_v", self.show(right))

    def terms(self, terms: Terms) -> Iterator[str]:
        pairs, otherwise = self.choices(terms)
        body = f"if({', '.join(part for pair in pairs for part in pair)}, {otherwise})" if pairs else otherwise
        if any(case.value.has(TERM) for case in terms.cases):  # without memory, the recursion would be exponential
            body = f"my(last = n, A = vector(n + 1)); for(n = 0, last, A[n + 1] = {body}); A[last + 1]"
        yield f"a(n) = {body};"

    def call(self, name: str, *arguments: Expr) -> str:
        """Earlier terms come from the vector A, whose indices begin at 1."""
        return f"A[{self._print(arguments[0] + 1)}]" if name == TERM.__name__ else super().call(name, *arguments)

    def summation(self, term: str, index: str, low: str, high: str) -> str:
        return f"sum({index} = {low}, {high}, {term})"

    def real_root(self, poly: Expr, variable: Expr, index: int) -> str:
        return f"polrootsreal({self._print(poly.subs(variable, X))})[{index + 1}]"


class Maple(_Program):
    assignment = "{} := {};"
    test = "{} = {}"
    remainder = "irem(n, {})"
    words: ClassVar[dict[str, str]] = {"pi": "Pi"}

    def equation(self, left: Expr, right: Expr) -> str:
        return super().equation(left, right) + ";"

    def definition(self, call: Expr, body: str) -> str:
        return f"{call.func} := {call.args} -> {body};"

    def terms(self, terms: Terms) -> Iterator[str]:
        pairs, otherwise = self.choices(terms)
        tests = " elif ".join(f"{condition} then {value}" for condition, value in pairs)
        body = f"if {tests} else normal({otherwise}) end if" if pairs else f"normal({otherwise})"
        yield f"a := proc(n) option remember; {body} end proc;"

    def summation(self, term: str, index: str, low: str, high: str) -> str:
        return f"add({term}, {index} = {low} .. {high})"

    def real_root(self, poly: Expr, variable: Expr, index: int) -> str:
        return f"RootOf({self._print(poly.subs(variable, sympy.Symbol('_Z')))}, index = real[{index + 1}])"


class Mathematica(_Program):
    comment = "(* {} *)"
    assignment = "{} = {};"
    brackets = "[{}]"
    remainder = "Mod[n, {}]"
    words: ClassVar[dict[str, str]] = {"pi": "Pi", "sqrt": "Sqrt", "binomial": "Binomial", "floor": "Floor"}

    def label(self, name: str) -> str:
        return f'F["{self.names[name]}"]' if name else "F"

    def equation(self, left: Expr, right: Expr) -> str:
        return f"{self.show(left)} == {self.show(right)}"

    def definition(self, call: Expr, body: str) -> str:
        return f"{call.func}[{', '.join(f'{argument}_' for argument in call.args)}] := {body};"

    def terms(self, terms: Terms) -> Iterator[str]:
        pairs, otherwise = self.choices(terms)
        body = f"Which[{', '.join(part for pair in pairs for part in pair)}, True, {otherwise}]" if pairs else otherwise
        yield f"a[n_Integer] := a[n] = Together[{body}];"

    def summation(self, term: str, index: str, low: str, high: str) -> str:
        return f"Sum[{term}, {{{index}, {low}, {high}}}]"

    def real_root(self, poly: Expr, variable: Expr, index: int) -> str:
        return f"Root[Function[x, {self._print(poly.subs(variable, X))}], {index + 1}]"


class _LatexExpressions(LatexPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expression: Expr, order: object = None) -> list[Expr]:
        return _ordered(expression)

    def _print_Rational(self, number: Expr) -> str:
        if number.q == 1:
            return integer_text(number.p)
        return rf"{'- ' * (number.p < 0)}\frac{{{integer_text(abs(number.p))}}}{{{integer_text(number.q)}}}"

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        return _latex_label(symbol.layer) if isinstance(symbol, Label) else str(super()._print_Symbol(symbol, style))


def _latex_label(name: str) -> str:
    return r"F_{\mathrm{" + ascii_text(name).replace("_", r"\_") + "}}" if name else "F"


class Latex(Text):
    """One formula a line, for a maths environment of the reader's choice."""

    comment = "% {}"
    relations: ClassVar[dict[str, str]] = {"=": "=", "~": r"\sim"}

    def show(self, expression: Expr) -> str:
        return str(_LatexExpressions().doprint(expression))

    def label(self, name: str) -> str:
        return _latex_label(name)

    def condition(self, parity: str, index: Expr, least: int) -> str:
        return rf" \quad \text{{for {parity}}} {index} \ge {least}"


_LANGUAGES: dict[str, type[Text]] = {
    "text": Text,
    "latex": Latex,
    "pari": Pari,
    "maple": Maple,
    "mathematica": Mathematica,
}
