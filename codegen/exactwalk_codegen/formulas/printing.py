"""Statements as text, LaTeX, and programs for PARI/GP, Maple and Mathematica."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from exactwalk_model.numbers import integer_text, rational_text

from ..names import ascii_text, identifiers
from .statements import ALPHA, TERM, Case, Definition, Equation, Expr, M, N, Remark, Statement, Terms, U, V, Value, Z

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
    words: ClassVar[dict[str, str]] = {}

    def __init__(self, names: dict[str, str] | None = None) -> None:
        super().__init__()
        self.names = names or {}

    def show(self, expression: Expr) -> str:
        return str(self.doprint(sympy.S(expression))).replace("**", "^")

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
            left, right, condition = _stated(case, terms)
            yield f"{self.show(left)} {terms.relation} {self.show(right)}" + (condition and f"   for {condition}")

    def call(self, name: str, *arguments: Expr) -> str:
        return self.words.get(name, name) + self.brackets.format(", ".join(map(self._print, arguments)))

    def _as_ordered_terms(self, expression: Expr, order: object = None) -> list[Expr]:
        return _ordered(expression)

    def _print_Rational(self, number: Expr) -> str:
        return rational_text(number)

    _print_Integer = _print_Rational

    def _print_Symbol(self, symbol: Expr) -> str:
        return self.label(symbol.name[2:-1]) if symbol.name.startswith("F[") else str(symbol.name)

    def _print_Pi(self, _: Expr) -> str:
        return self.words.get("pi", "pi")

    def _print_Function(self, call: Expr) -> str:
        return self.call(call.func.__name__, *call.args)

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:
        if power.exp in (sympy.S.Half, -sympy.S.Half):
            return ("" if power.exp > 0 else "1/") + self.call("sqrt", power.base)
        return str(super()._print_Pow(power, rational))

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


def _stated(case: Case, terms: Terms) -> tuple[Expr, Expr, str]:
    """The two sides of a case as people write it, and its condition."""
    if case.value.has(TERM) or (case.modulus == 1 and terms.relation == "="):
        parity = f"{('even', 'odd')[case.residue]} " if case.modulus == 2 else ""
        return case.lead * TERM(N), case.value.xreplace({M: N}), f"{parity}n >= {case.least}"
    if case.modulus == 1:
        return TERM(N), case.value.xreplace({M: N}), ""
    least = (case.least - case.residue) // case.modulus
    return TERM(case.modulus * M + case.residue), case.value, f"m >= {least}" if terms.relation == "=" else ""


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
            if not statement.expression.has(V) and re.findall(r"\b(?:z|u|alpha)\b", shown)[0] != "z":
                shown = f"z^0*({shown})"
            yield shown if statement.name is None else self.assignment.format(self.label(statement.name), shown)
        else:
            yield from super().lines(statement)

    def equation(self, left: Expr, right: Expr) -> str:
        return self.assignment.format(self.show(left).replace("^", "") + "_in_v", self.show(right))

    def terms(self, terms: Terms) -> Iterator[str]:
        pairs, otherwise = self.choices(terms)
        body = f"if({', '.join(part for pair in pairs for part in pair)}, {otherwise})" if pairs else otherwise
        if any(case.value.has(TERM) for case in terms.cases):  # without memory, the recursion would be exponential
            body = re.sub(r"\ba\(n - (\d+)\)", lambda call: f"A[n - {int(call[1]) - 1}]".replace(" - 0", ""), body)
            body = f"my(last = n, A = vector(n + 1)); for(n = 0, last, A[n + 1] = {body}); A[last + 1]"
        yield f"a(n) = {body};"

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
        return (
            _latex_label(symbol.name[2:-1])
            if symbol.name.startswith("F[")
            else str(super()._print_Symbol(symbol, style))
        )


def _latex_label(name: str) -> str:
    return r"F_{\mathrm{" + ascii_text(name).replace("_", r"\_") + "}}" if name else "F"


class Latex(Text):
    """One formula a line, for a maths environment of the reader's choice."""

    comment = "% {}"

    def show(self, expression: Expr) -> str:
        return str(_LatexExpressions().doprint(expression))

    def label(self, name: str) -> str:
        return _latex_label(name)

    def terms(self, terms: Terms) -> Iterator[str]:
        for line in super().terms(terms):
            line, _, condition = line.replace(" ~ ", r" \sim ").partition("   for ")
            parity, _, bound = condition.replace(" >= ", r"\ge").rpartition(" ")
            yield line + (condition and rf" \quad \text{{for {parity and parity + ' '}}} {bound}")


_LANGUAGES: dict[str, type[Text]] = {
    "text": Text,
    "latex": Latex,
    "pari": Pari,
    "maple": Maple,
    "mathematica": Mathematica,
}
