"""The long run of a target, read from the growth of its sums (analysis/sums.py)."""

import decimal as decimals
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from gmpy2 import mpq

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.numbers import rounded_text
from exactwalk_model.target import Target

from .. import worker
from ..algebra import FIELD
from ..analysis.results import Regime
from .constants import decimal, enclosure_at, readable
from .printing import Latex, Text
from .statements import ALPHA, Alphas, Expr, RealRoot, tidy

_UNDEFINED = sympy.nan
_WORDS = {sympy.oo: ("inf", r"\infty"), -sympy.oo: ("-inf", r"-\infty"), _UNDEFINED: ("undefined", r"\text{undefined}")}

Terms = dict[Fraction, Expr]  # by the exponent of 1 - z


class Quantity(NamedTuple):
    """Its value on each range of the parameter; without a parameter there is one piece."""

    pieces: list[tuple[Alphas, Expr]]
    parameter: str | None

    def texts(self, digits: int | None, latex: bool) -> Iterator[tuple[str, str]]:
        """Each piece's range and value."""
        printer = (Latex if latex else Text)({}, [self.parameter or "alpha"])
        for alphas, value in self.pieces:
            shown = (
                _WORDS[value][latex] if value in _WORDS else _rounded(value, digits) if digits else printer.show(value)
            )
            yield printer.alphas(alphas) if self.parameter else "", shown

    def for_python(self, digits: int | None) -> Any:
        if self.parameter:
            cases = ((value, alphas.condition()) for alphas, value in self.pieces)
            return sympy.Piecewise(*cases, evaluate=False).xreplace({ALPHA: sympy.Symbol(self.parameter)})
        ((_, value),) = self.pieces
        if value in _WORDS:
            return None if value is _UNDEFINED else math.inf * (1 if value > 0 else -1)
        if digits:
            return decimals.Decimal(_rounded(value, digits))
        return mpq(int(value.p), int(value.q)) if value.is_Rational else value.doit()


def long_run(model: Model, targets: Sequence[Target]) -> list[tuple[Quantity, Quantity, Quantity]]:
    """The limit, the weight that reaches it, and the mean time; for a walk with at most one parameter."""
    parameter = next(iter(model.parameters), None)
    try:
        found = worker.call("analysis.sums.long_run", model, targets)
    except NoFormulaError as error:
        reason = str(error).replace("alpha", parameter or "alpha")
        raise NoFormulaError(f"{model.name} gets no long run: {reason}") from None

    def quantity(regimes: list[Regime], read: Callable[[Terms, Fraction], Expr]) -> Quantity:
        pieces = [(_alphas(regime), read(_terms(regime), regime.sample)) for regime in regimes]
        return Quantity(_merged(pieces) or [(Alphas(sympy.S.Zero, None), _UNDEFINED)], parameter)

    return [
        (quantity(sums, _leading), quantity(passages, _leading), quantity(passages, _time)) for sums, passages in found
    ]


def _alphas(regime: Regime) -> Alphas:
    return Alphas(*(end and readable(end, Fraction(0)) for end in (regime.low, regime.high)))


def _terms(regime: Regime) -> Terms:
    """At z = 1. A singularity nearer to 0 stands as a pole of higher order there, and one further out as nothing."""
    ((_, _, root, terms),) = regime.behaviours
    growth = readable(root, regime.sample) if root else sympy.S.Zero
    if growth == 1:
        return {exponent: readable(constant, regime.sample) for exponent, constant in terms}
    if _sign(growth - 1, regime.sample) < 0:
        return {}
    exponent, constant = terms[0]
    sign = _sign(readable(constant, regime.sample), regime.sample) * (-1) ** max(math.ceil(exponent), 0)  # of Gamma
    return {Fraction(-3): sympy.Integer(sign)}


def _leading(terms: Terms, sample: Fraction) -> Expr:
    if (least := min(terms, default=Fraction(0))) < -2:
        return sympy.oo * _sign(terms[least], sample)
    return terms.get(Fraction(-2), sympy.S.Zero)


def _time(terms: Terms, sample: Fraction) -> Expr:
    if min(terms, default=0) != -2:
        return _UNDEFINED
    reached, following = terms[Fraction(-2)], min(exponent for exponent in (*terms, Fraction(-1)) if exponent > -2)
    mean = -terms.get(following, sympy.S.Zero) / reached
    if following < -1:
        return sympy.oo * _sign(mean, sample)
    if mean.has(RealRoot):
        return mean
    if mean.has(ALPHA) and all(power.exp.is_Integer for power in mean.atoms(sympy.Pow)):
        return tidy(FIELD.from_expr(mean))
    return sympy.radsimp(sympy.expand(sympy.radsimp(mean)))


def _sign(value: Expr, sample: Fraction) -> int:
    """It is not zero."""
    bits = 128
    while (ball := enclosure_at(value, sample, bits)).contains(0):
        bits *= 2
    return 1 if ball > 0 else -1


def _merged(pieces: list[tuple[Alphas, Expr]]) -> list[tuple[Alphas, Expr]]:
    """Two ranges with one formula become one, if it also holds at the point between."""
    merged: list[tuple[Alphas, Expr]] = []
    for alphas, value in pieces:
        if len(merged) > 1:
            (before, earlier), (point, between) = merged[-2:]
            joined = before.high == point.low == point.high == alphas.low
            if joined and earlier == value and value.subs(ALPHA, point.low) == between:
                merged[-2:] = [(Alphas(before.low, alphas.high), value)]
                continue
        merged.append((alphas, value))
    return merged


def _rounded(value: Expr, digits: int) -> str:
    if value.is_Rational:
        return rounded_text(mpq(int(value.p), int(value.q)), digits)
    return Text().show(decimal(value, digits))
