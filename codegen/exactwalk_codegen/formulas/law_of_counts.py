"""The limit law of the last level, a pattern or a parameter, from the outcomes that laws/ has found."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr

from ..algebra import FIELD
from ..algebraic.indexing import Indexing
from ..analysis.answers import Root
from ..laws.answers import LawOutcome, PlainPgf, PowerTerm, Shape, Unnamed
from .brownian import HALF_NORMAL, NORMAL, RAYLEIGH
from .constants import are_shown_equal, at_alpha
from .law import ClassLaw, Law, law_formula
from .radicals import readable
from .ranges import merged
from .real_root import RealRoot
from .statements import Formula
from .subject import Subject
from .symbols import N, T, U
from .tidying import tidy

_BY_MOMENTS = "By the transfer theorem and the method of moments: the generating function has the local form of {}."
_THEOREMS = {
    Shape.NORMAL: _BY_MOMENTS.format("a quasi-power"),
    Shape.RAYLEIGH: _BY_MOMENTS.format("Drmota and Soria's Rayleigh scheme"),
    Shape.HALF_NORMAL: _BY_MOMENTS.format("Wallner's half-normal scheme"),
    Shape.DISCRETE: "By the transfer theorem and the continuity theorem for probability generating functions.",
}
_STANDARD = {Shape.NORMAL: NORMAL, Shape.RAYLEIGH: RAYLEIGH, Shape.HALF_NORMAL: HALF_NORMAL}


class ShownClass(NamedTuple):
    """A class's law; and for comparisons, its algebraic constants apart from all else."""

    law: ClassLaw
    shape: object
    constants: list[Expr]


def law_of_count(subject: Subject) -> Formula:
    """Returns the mean, the variance and the law, for each residue class of n and each range of the parameter."""
    pieces = subject.derived("limit law", "laws.regimes.regimes")
    ranges = merged(pieces, partial(_classes, indexing=subject.indexing), holds_at)
    laws = [(alphas, None if classes is None else [one.law for one in classes]) for alphas, classes in ranges]
    return law_formula(subject, laws)


def _classes(outcomes: list[LawOutcome], sample: Fraction, indexing: Indexing) -> list[ShownClass]:
    """Returns the outcomes that the analysis found at a sample alpha, in the index and with formulas."""
    found = []
    formulas: dict[object, Expr] = {}  # by the root, since classes and lines repeat their constants
    for outcome in outcomes:
        if (meeting := indexing.meeting(outcome.stride, outcome.phase)) is None:
            continue
        constants: list[Expr] = []

        def shown(root: Root, constants: list[Expr] = constants) -> Expr:
            key = frozenset(root.polynomial.items()), root.rank
            if key not in formulas:
                formulas[key] = readable(root, sample)
            constants.append(formulas[key])
            return constants[-1]

        law = _law(outcome, shown, N * indexing.every / outcome.stride)
        powers = [[(term.of_pi, term.of_index) for term in terms] for terms in (outcome.mean, outcome.variance)]
        shape = outcome.stride, outcome.phase, outcome.law, powers, [len(part) for part in outcome.pgf or ()]
        found.append(ShownClass(ClassLaw(meeting.stride, meeting.phase, law), shape, constants))
    return sorted(found, key=lambda one: one.law.residue)


def _law(outcome: LawOutcome, shown: Callable[[Root], Expr], m: Expr) -> Law:
    """Returns an outcome's formulas, with this expression for m; it need be right only up to a bounded difference."""
    law = Law(sum_of_terms(outcome.mean, shown, m), sum_of_terms(outcome.variance, shown, m))
    if isinstance(outcome.law, Unnamed):
        return law._replace(theorem=f"No law is named, since {outcome.law.value}.")
    theorem = _THEOREMS[outcome.law]
    law = law._replace(name=outcome.law.value, theorem=theorem)
    if outcome.pgf:
        return law._replace(pgf=_pgf(outcome.pgf, shown))
    if outcome.law == Shape.DISCRETE:
        return law._replace(theorem=f"{theorem} No formula was found for this one.")
    drift, spread = map(shown, outcome.drift_and_spread)
    *_, density, support = _STANDARD[outcome.law]
    return law._replace(centre=drift * m, scale=spread * sympy.sqrt(m), density=density, support=support)


def sum_of_terms(terms: Sequence[PowerTerm], shown: Callable[[Root], Expr], m: Expr) -> Expr:
    """Returns the sum of the terms, with each power of n once."""

    def powers() -> Iterator[Expr]:
        for exponent in dict.fromkeys(term.of_index for term in terms):
            parts = [shown(c) * sympy.pi ** _number(of_pi) for c, of_pi, of_index in terms if of_index == exponent]
            total = sympy.factor_terms(sympy.Add(*parts)) if len(parts) > 1 else parts[0]
            yield sympy.Mul(total, m ** _number(exponent))

    return sympy.Add(*powers())


def _number(fraction: Fraction) -> Expr:
    return sympy.Rational(fraction.numerator, fraction.denominator)


def _pgf(pgf: PlainPgf, shown: Callable[[Root], Expr]) -> Expr:
    """Returns the function of t, in factors if its coefficients are rational in alpha."""
    top, bottom, multiplier, radicand = (sympy.Add(*(shown(c) * T**i for i, c in enumerate(part))) for part in pgf)
    parts = top, bottom, multiplier, radicand
    if any(part.has(RealRoot) or any(not p.exp.is_Integer for p in part.atoms(sympy.Pow)) for part in parts):
        return top / (bottom + multiplier * sympy.sqrt(radicand))
    if not multiplier:
        return _tidied(top / bottom)
    _, common = sympy.together(bottom + multiplier * U).as_numer_denom()
    root = sympy.sqrt(_tidied(radicand))
    return _tidied(top * common) / (_tidied(bottom * common) + _tidied(multiplier * common) * root)


def _tidied(quotient: Expr) -> Expr:
    """Returns a rational function of t and alpha in factors."""
    return tidy(FIELD.from_expr(quotient.xreplace({T: U}))).xreplace({U: T})


def holds_at(general: list[ShownClass], alpha: Expr, at_point: list[ShownClass]) -> bool:
    """Returns whether the formulas of a range turn into those that were found for a single alpha."""
    if [one.shape for one in general] != [one.shape for one in at_point]:
        return False
    return all(
        are_shown_equal(at_alpha(constant, alpha), expected)
        for one, other in zip(general, at_point, strict=True)
        for constant, expected in zip(one.constants, other.constants, strict=True)
    )
