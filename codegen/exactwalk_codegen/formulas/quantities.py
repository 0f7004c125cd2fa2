"""The quantities of a target's long run as formulas, from what analysis/tendencies.py has found."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import sympy
from gmpy2 import mpq
from sympy import Expr

from exactwalk_model.model import Model
from exactwalk_model.numbers import rounded_text
from exactwalk_model.walk.target import Target

from ..analysis.answers import NO_ALPHA, AlphaPiece, Limit, NotFinite, Root, Variance
from .constants import are_shown_equal, at_alpha, decimal
from .for_users import for_users
from .printing import Latex, Text
from .printing.term_order import positive_first
from .radicals import readable
from .ranges import merged
from .real_root import RealRoot
from .statements import Alphas
from .subject import derived_for
from .symbols import ALPHA
from .tidying import times_number


class _NoNumber(NamedTuple):
    """The ways to give a value that is not a real number."""

    text: str
    latex: str
    python: float | None


_SHOWN_DIGITS = 10  # of a named end of a range
_UNDEFINED = sympy.nan  # there is no limit
UNDECIDED = sympy.Symbol("undecided")  # there may be one; this arises only with a parameter
_NOT_FINITE = {NotFinite.PLUS_INFINITY: sympy.oo, NotFinite.MINUS_INFINITY: -sympy.oo, NotFinite.UNDEFINED: _UNDEFINED}
NO_NUMBERS: dict[Expr, _NoNumber] = {
    sympy.oo: _NoNumber("inf", r"\infty", math.inf),
    -sympy.oo: _NoNumber("-inf", r"-\infty", -math.inf),
    _UNDEFINED: _NoNumber("undefined", r"\text{undefined}", None),
    UNDECIDED: _NoNumber("undecided", r"\text{undecided}", None),
}


class Quantity(NamedTuple):
    """A quantity's value on each range of the parameter; without a parameter there is one piece."""

    pieces: list[tuple[Alphas, Expr]]
    parameter: str | None

    def texts(self, digits: int | None, latex: bool) -> Iterator[tuple[str, str]]:
        """Yields each piece's range and value as text or LaTeX. Without a parameter the range is empty."""
        language = Latex if latex else Text
        printer = language(parameters=[self.parameter or ALPHA.name])
        printer.term_order = positive_first
        for alphas, value in self.pieces:
            where = _where(alphas, printer) if self.parameter else ""
            if words := NO_NUMBERS.get(value):
                yield where, words.latex if latex else words.text
            elif digits:
                yield where, _rounded(value, digits)
            else:
                yield where, printer.show(value)

    def with_names(self, names: Mapping[Expr, Expr]) -> "Quantity":
        """Returns the same quantity with these names for the ends of its ranges."""
        return self._replace(pieces=[(alphas.with_names(names), value) for alphas, value in self.pieces])

    def for_python(self, digits: int | None) -> "mpq | Expr | Decimal | float | None":
        """Returns the quantity as a field of `LongRun`: a Piecewise if there is a parameter, and otherwise a number."""
        if self.parameter:
            cases = ((value, alphas.condition()) for alphas, value in self.pieces)
            return for_users(sympy.Piecewise(*cases, evaluate=False), {ALPHA: sympy.Symbol(self.parameter)})
        ((_, value),) = self.pieces
        if value in NO_NUMBERS:
            return NO_NUMBERS[value].python
        if digits:
            return Decimal(_rounded(value, digits))
        if isinstance(value, sympy.Rational):
            return _as_mpq(value)
        return for_users(value, {})


def long_run(model: Model, wanted: Sequence[tuple[Target, str]]) -> list[Quantity]:
    """Returns the named quantity of each target, for at most one free parameter."""
    parameter = next(iter(model.parameters), None)

    def shown(alphas: Alphas, value: Expr | None) -> Expr:
        return UNDECIDED if value is None else _with_positive_factors(value, alphas)

    def quantity(pieces: list[AlphaPiece[Limit]]) -> Quantity:
        values = merged(pieces, _expression, _holds_at)
        return Quantity([(alphas, shown(alphas, value)) for alphas, value in values], parameter)

    return [quantity(pieces) for pieces in derived_for(model, "long run", "analysis.tendencies.long_run", wanted)]


def from_root(root: Root) -> Quantity:
    """Returns the quantity of a walk without parameters that is this algebraic number."""
    return Quantity([(Alphas(sympy.S.Zero, None), readable(root, NO_ALPHA))], None)


def names_for_ends(quantities: Iterable[Quantity]) -> dict[Expr, Expr]:
    """Returns a short name, such as alpha_1, for each end of a range that is written with a polynomial's root."""
    names: dict[Expr, Expr] = {}
    for quantity in quantities:
        for alphas, _ in quantity.pieces:
            for end in (alphas.low, *alphas.without):
                if end.has(RealRoot) and end not in names:
                    names[end] = sympy.Symbol(f"{quantity.parameter}_{len(names) + 1}")
    return names


def definitions(names: Mapping[Expr, Expr]) -> list[str]:
    """Returns a line of text for each name, with its exact value and its decimals."""
    return [f"{name} = {Text().show(end)} = {_rounded(end, _SHOWN_DIGITS)}" for end, name in names.items()]


def _expression(limit: Limit, sample: Fraction) -> Expr:
    """Returns a formula for the limit that the analysis found at a sample alpha."""
    if isinstance(limit, NotFinite):
        return _NOT_FINITE[limit]
    if isinstance(limit, Variance):
        total, first, second = (readable(root, sample) for root in (limit.total, limit.first, limit.second))
        return limit.stride**2 * ((second + first) / total - (first / total) ** 2)
    if limit.bottom is None:
        return readable(limit.top, sample)
    return limit.shift + readable(limit.top, sample) / readable(limit.bottom, sample)


def _with_positive_factors(value: Expr, alphas: Alphas) -> Expr:
    """Returns the same product, in which each polynomial factor is positive in the middle of the range.

    So a time reads 1/(2*alpha - 1) beyond 1/2, and not -1/(1 - 2*alpha).
    """
    if not value.is_Mul or not value.has(ALPHA):
        return value
    low = float(alphas.low)
    middle = low + 1 if alphas.high is None else (low + float(alphas.high)) / 2
    number, product = value.as_coeff_Mul()
    sign, factors = 1, []
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if exponent.is_Integer and base.is_Add and base.is_polynomial() and base.subs(ALPHA, middle) < 0:
            factor = (-base) ** exponent
            sign *= (-1) ** abs(int(exponent))
        factors.append(factor)
    return times_number(sign * number, sympy.Mul(*factors))


def _holds_at(general: Expr, alpha: Expr, at_point: Expr) -> bool:
    """Returns whether the formula of a range turns into the value that was found for a single alpha."""
    if general in NO_NUMBERS or at_point in NO_NUMBERS:
        return general is at_point
    return are_shown_equal(at_alpha(general, alpha), at_point)


def _where(alphas: Alphas, printer: Text) -> str:
    """Returns the text of a range, followed by the points that it lacks."""
    exceptions = (f"{printer.show(ALPHA)} {printer.sign('!=')} {printer.show(point)}" for point in alphas.without)
    return ", ".join([printer.alphas(alphas), *exceptions])


def _rounded(value: Expr, digits: int) -> str:
    """Returns the text of a constant, even of a rational one, correctly rounded to so many significant digits."""
    rounded = value if value.is_Rational else decimal(value, digits)
    if isinstance(rounded, sympy.Rational):
        return rounded_text(_as_mpq(rounded), digits)
    return Text().show(rounded)


def _as_mpq(number: sympy.Rational) -> mpq:
    return mpq(int(number.p), int(number.q))
