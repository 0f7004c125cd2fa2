"""Leading terms by singularity analysis: c (1 - growth z)^-a contributes c growth^m m^(a - 1) / Gamma(a)."""

from typing import NamedTuple

import sympy

from exactwalk_model.errors import NoFormulaError

from ..algebra import FIELD, RING, Poly, Ratio, alpha, substitute, y
from .singularity import Interval, Singularity, Unsettled, at_sample, dominant, require_dominant, square_root
from .statements import ALPHA, Case, Expr, Formula, M, Remark, Statement, Terms, tidy
from .subject import Subject

_Y = y.as_expr()


class Term(NamedTuple):
    """constant * growth^m * m^power"""

    power: Expr
    constant: Expr
    growth: Expr
    norm: Poly  # in alpha; zero wherever the constant is


def leading_terms(subject: Subject) -> Formula:
    try:
        try:
            return _on(subject, Interval(None))
        except Unsettled:
            return _on(subject, Interval(1))
    except NoFormulaError as error:
        raise NoFormulaError(f"singularity analysis gives no leading term for {subject.model.name}: {error}") from None


def _on(subject: Subject, interval: Interval) -> Formula:
    assert subject.target
    model, stride = subject.model, subject.stride
    weights = {subject.solution.scaled(move.weight, 1) for moves in model.rules.values() for move in moves}
    for weight in weights:
        interval.require_steady(weight)
    odd_moment = model.integers and (subject.target.moment or 0) % 2 == 1
    signed = odd_moment or any(at_sample(weight.as_expr()) < 0 for weight in weights)
    cases, every_term = [], []
    for phase, series in enumerate(subject.phases):
        classes = _classes(subject, series, signed, interval)
        for residue, terms in enumerate(classes):
            # A moment's next term is given too, where it is smaller only by sqrt(m).
            reach = sympy.S.Half if subject.target.moment else 0
            kept = [term for term in terms if term.power >= max(terms).power - reach]
            every_term += kept
            count, scale = len(classes), sympy.Integer(model.denominator)
            value = sympy.Add(*(_shown(term, count, residue, scale**stride) / scale**phase for term in kept))
            cases.append(Case(stride * count, stride * residue + phase, 0, value))
    remarks = ["a(n) is the value after n single steps, as n grows."]
    if model.degree:
        vanishes = any(interval.zeros(term.norm) for term in every_term)
        remarks.append(
            f"For {'0 < alpha < 1' if interval.top else 'alpha > 0'}{', except where a constant here is 0' * vanishes}."
        )
    if any(case.value == 0 for case in cases):
        remarks.append("0 means that those terms are exactly 0 from some point on.")
    result = Terms({}, sorted(cases, key=lambda case: case.residue), "~")
    statements: list[Statement] = [*map(Remark, remarks), result]
    return Formula(result.piecewise(), statements)


def _shown(term: Term, count: int, residue: int, scale: Expr) -> Expr:
    """The term at count * m + residue strides, for the model's own weights."""
    growth = term.growth / scale
    constant = sympy.factor_terms(term.constant * growth**residue * sympy.Integer(count) ** term.power)
    return constant * sympy.Pow(sympy.factor(sympy.expand(growth**count)) if count > 1 else growth, M) * M**term.power


def _classes(subject: Subject, series: Ratio, signed: bool, interval: Interval) -> list[list[Term]]:
    """The terms for all m, or for even and odd m where those differ."""
    stay, product = subject.solution.stay, subject.solution.up * subject.solution.down
    if not product:  # then y = z / (1 - stay z), and z itself can serve as y
        series, stay = substitute(series, y, y, 1 - stay * y), RING.zero
    if stay:
        return [_terms(series, stay, product, signed, interval)]
    # y -> -y is z -> -z, and in an even or odd part the two mirrored singularities contribute equally.
    mirrored = substitute(series, y, -y, RING.one)
    even, odd = (_terms(series + sign * mirrored, stay, product, signed, interval) for sign in (1, -1))
    return [even] if [t[:3] for t in even] == [t[:3] for t in odd] else [even, odd]


def _terms(series: Ratio, stay: Poly, product: Poly, signed: bool, interval: Interval) -> list[Term]:
    conjugate = substitute(series, y, RING.one, product * y) if product else series
    rooted = (series - conjugate) / 2
    found = dominant(series, stay, product, branched=bool(rooted)) if series else None
    if found is None:
        return []
    if max(poly.degree(alpha) for poly in (series.numer, series.denom, stay, product)) > 0:
        require_dominant(found, series, stay, product, signed, interval)
    quadratic = FIELD(1 + stay * y + product * y**2)
    growth = _value(quadratic / y, found)
    terms = []
    if not found.branch:  # y - root is about -(1 - growth z) y quadratic / (1 - product y^2)
        order, leading = _leading(series, found)
        constant = leading * (-y * quadratic / (1 - product * y**2)) ** order
        terms.append(
            Term(
                sympy.Integer(-order - 1), _value(constant, found) / sympy.gamma(-order), growth, _norm(constant, found)
            )
        )
    for part in (
        (rooted, series - rooted) if found.branch else ()
    ):  # y - root is about -y sqrt(quadratic (1 - growth z))
        order, leading = _leading(part, found) if part else (0, FIELD.zero)
        if order % 2 or order < 0:
            constant = leading * FIELD(-y) ** order * quadratic ** (order // 2)
            root = square_root(_value(quadratic, found)) if order % 2 else 1
            half = sympy.Rational(order, 2)
            terms.append(
                Term(-half - 1, _value(constant, found) * root / sympy.gamma(-half), growth, _norm(constant, found))
            )
    return terms


def _leading(function: Ratio, at: Singularity) -> tuple[int, Ratio]:
    """Near the root the function is about leading * (y - root)^order."""
    order, polys = 0, [function.numer, function.denom]
    for side, step in ((0, 1), (1, -1)):
        while not polys[side].rem(at.factor):
            polys[side] = polys[side].exquo(at.factor)
            order += step
    return order, FIELD.new(*polys) * FIELD(at.factor.diff(y)) ** order


def _value(function: Ratio, at: Singularity) -> Expr:
    """At the root, by way of the remainder modulo its minimal polynomial."""
    domain = sympy.QQ.frac_field(ALPHA)
    top, bottom, modulus = (
        sympy.Poly(p.as_expr(), _Y, domain=domain) for p in (function.numer, function.denom, at.factor)
    )
    remainder = (top * bottom.rem(modulus).invert(modulus)).rem(modulus)
    if remainder.degree() < 1:
        return tidy(FIELD(remainder.as_expr()))
    return sympy.factor_terms(sympy.Add(*(tidy(FIELD(c)) * at.root**i for (i,), c in remainder.terms())))


def _norm(function: Ratio, at: Singularity) -> Poly:
    return at.factor.resultant(function.numer).set_ring(RING) if function.numer.degree(y) else function.numer
