"""Formulas as lists of statements, apart from the language that they are printed in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import sympy

from ..algebra import RING, Poly, Ratio, alpha, powers

Expr: TypeAlias = Any

ALPHA, M, N, U, V, Z = sympy.symbols("alpha m n u v z")
TERM = sympy.Function("a")
_MOST_FACTORED_BITS = 500  # SymPy factors modulo a prime that is larger than the coefficients


class Case(NamedTuple):
    """a(n) for n = modulus * m + residue from `least` on; the value is written in m or in n."""

    modulus: int
    residue: int
    least: int
    value: Expr
    lead: Expr = sympy.S.One  # lead * a(n) = value

    def in_n(self) -> Expr:
        return self.value.xreplace({M: (N - self.residue) / self.modulus}) / self.lead


@dataclass(frozen=True)
class Remark:
    text: str


@dataclass(frozen=True)
class Value:
    """An expression alone, or under a name."""

    expression: Expr
    name: str | None = None


@dataclass(frozen=True)
class Equation:
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Definition:
    """A helper function, such as T(m, k)."""

    call: Expr
    expression: Expr


@dataclass(frozen=True)
class Terms:
    """The sequence a(n): some initial values, and cases that cover all other n."""

    initial: dict[int, Expr]
    cases: Sequence[Case]
    relation: str = "="

    def piecewise(self) -> Expr:
        pieces = [(value, sympy.Eq(N, index)) for index, value in self.initial.items()]
        pieces += [(case.in_n(), sympy.Eq(N % case.modulus, case.residue)) for case in self.cases[:-1]]
        return sympy.Piecewise(*pieces, (self.cases[-1].in_n(), True), evaluate=len(pieces) == 0)


Statement: TypeAlias = Remark | Value | Equation | Definition | Terms


class Formula(NamedTuple):
    value: Any  # what the Python interface returns
    statements: list[Statement]


def tidy(ratio: Ratio | Poly) -> Expr:
    """Factored, with each factor collected in its main variable and starting with a positive term."""
    top, bottom = (ratio, RING.one) if hasattr(ratio, "ring") else (ratio.numer, ratio.denom)
    (a, above), (b, below) = _factors(top), _factors(bottom)
    product = sympy.Mul(*above, *(1 / factor for factor in below))
    # SymPy would multiply a number into a lone sum.
    return sympy.Mul(a / b, product, evaluate=False) if product.is_Add and a != b else a / b * product


def _factors(poly: Poly) -> tuple[Expr, list[Expr]]:
    if max((abs(c).bit_length() for c in poly.values()), default=0) <= _MOST_FACTORED_BITS:
        content, factors = poly.factor_list()
    else:
        content, primitive = poly.primitive()
        factors = [(primitive, 1)]
    found = []
    for factor, count in factors:
        descending = any(factor.degree(RING(symbol)) > 0 for symbol in (N, M))
        if not descending and factor[min(factor)] < 0:
            factor, content = -factor, content * (-1) ** count
        found.append(collected(factor) ** count)
    return sympy.Integer(int(content)), found


def collected(poly: Poly) -> Expr:
    """In the powers of its main variable, with their coefficients factored."""
    main = next((gen for gen in RING.gens if poly.degree(gen) > 0), alpha)
    if main == alpha:
        return poly.as_expr()
    return sympy.Add(*(tidy(c) * main.as_expr() ** i for i, c in powers(poly, main).items()))
