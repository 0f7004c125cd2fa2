"""Leading terms: c (1 - growth z)^a in a generating function gives c growth^m m^(-a - 1) / Gamma(-a) in its terms."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import sympy

from ..analysis.results import Behaviour, Regime
from .constants import decimal, readable
from .printing import Text
from .statements import (
    ALPHA,
    Alphas,
    Aside,
    ByAlpha,
    Case,
    Constant,
    Expr,
    Formula,
    M,
    RealRoot,
    Remark,
    Statement,
    Terms,
)
from .subject import Subject

_SHOWN_DIGITS = 10


class _Class(NamedTuple):
    """a(stride * m + phase) is about growth^m times the sum of constant * m^power."""

    stride: int
    phase: int
    growth: Expr
    terms: list[tuple[Expr, Expr]]

    def case(self, shown: Callable[[Expr], Expr]) -> Case:
        terms = (shown(constant) * shown(self.growth) ** M * M**power for constant, power in self.terms)
        return Case(self.stride, self.phase, 0, sympy.Add(*terms))


class _Piece(NamedTuple):
    alphas: Alphas
    classes: list[_Class]

    def terms(self, shown: Callable[[Expr], Expr] = lambda constant: constant) -> Terms:
        return Terms({}, [one.case(shown) for one in self.classes], "~")

    def holds_at(self, point: "_Piece") -> bool:
        """Whether this formula turns into that of a single alpha."""
        ours = self.terms(lambda constant: constant.subs(ALPHA, point.alphas.low)).cases
        theirs = point.terms().cases
        return len(ours) == len(theirs) and all(
            a[:2] == b[:2] and sympy.expand(a.value - b.value) == 0 for a, b in zip(ours, theirs, strict=True)
        )


def leading_terms(subject: Subject) -> Formula:
    subject.require_at_most(*((0, "digits: rounding") if subject.digits else (1, "an asymptotic")))
    modulus = subject.tracks.stride if subject.tracks else 1
    found = subject.derived("leading term", "analysis.regimes.regimes", modulus)
    pieces, exceptions = _merged(list(map(_piece, found)))
    remarks = ["a(n) is the value after n single steps, as n grows."]
    if subject.model.degree and len(pieces) == 1:
        remarks.append(f"For {Text().alphas(pieces[0].alphas)}.")
    if exceptions:
        remarks.append(f"Not shown for alpha = {', '.join(map(Text().show, exceptions))}.")
    if any(not one.terms for piece in pieces for one in piece.classes):
        remarks.append("0 means that those terms are exactly 0 from some point on.")
    result = ByAlpha([(piece.alphas, piece.terms()) for piece in pieces]) if pieces[1:] else pieces[0].terms()
    statements = [result] if subject.model.degree else _with_decimals(pieces[0], subject.digits)
    if subject.digits:
        result = pieces[0].terms(partial(decimal, digits=subject.digits))
    return Formula(result.piecewise(), [*map(Remark, remarks), *statements])


def _piece(regime: Regime) -> _Piece:
    def residue_class(behaviour: Behaviour) -> _Class:
        stride, phase, growth, terms = behaviour
        powers = [(readable(root, regime.sample), sympy.Rational(*a.as_integer_ratio())) for a, root in terms]
        shown = [(constant / sympy.gamma(-a), -a - 1) for constant, a in powers]
        return _Class(stride, phase, readable(growth, regime.sample) if growth else sympy.S.Zero, shown)

    low, high = (end and readable(end, Fraction(0)) for end in (regime.low, regime.high))
    return _Piece(Alphas(low, high), sorted(map(residue_class, regime.behaviours), key=lambda one: one.phase))


def _merged(pieces: list[_Piece]) -> tuple[list[_Piece], list[Expr]]:
    """Neighbours with one formula become one piece. Also gives the alphas between such that were not analysed."""
    merged: list[_Piece] = []
    exceptions = []
    for piece in pieces:
        point = merged[-1] if merged and merged[-1].alphas.low == merged[-1].alphas.high else None
        earlier = merged[:-1] if point else merged
        joins = earlier and earlier[-1].alphas.high == piece.alphas.low != piece.alphas.high
        if joins and earlier[-1].classes == piece.classes and (not point or piece.holds_at(point)):
            exceptions += [piece.alphas.low] * (not point)
            merged = [*earlier[:-1], piece._replace(alphas=Alphas(earlier[-1].alphas.low, piece.alphas.high))]
        else:
            merged.append(piece)
    return merged, exceptions


def _with_decimals(piece: _Piece, digits: int | None) -> Iterator[Statement]:
    """The exact terms, with names for the roots of polynomials, and the same in decimals."""
    rounded = piece.terms(lambda constant: decimal(constant, digits or _SHOWN_DIGITS))
    if digits:
        yield rounded
        return
    names: dict[Expr, Expr] = {}
    for letter, constants in (
        ("r", [one.growth for one in piece.classes]),
        ("c", [constant for one in piece.classes for constant, _ in one.terms]),
    ):
        roots = [
            root for root in dict.fromkeys(root for c in constants for root in c.atoms(RealRoot)) if root not in names
        ]
        names |= {root: sympy.Symbol(f"{letter}{i}" if roots[1:] else letter) for i, root in enumerate(roots, 1)}
    for root, name in names.items():
        yield Constant(name, root)
        yield Aside(Constant(name, decimal(root, _SHOWN_DIGITS)))
    exact = piece.terms(lambda constant: constant.xreplace(names))
    yield exact
    if changed := [case for case, other in zip(rounded.cases, exact.cases, strict=True) if case != other]:
        yield Aside(Terms({}, changed, "~"))
