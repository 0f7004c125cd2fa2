"""The singularity that rules a series' terms: the nearest to 0, and among several nearest the strongest.

A series can be singular only at its candidates: the roots of its equation's leading coefficient, and the kernel's
branch points. They are tried from 0 outward. If none so far is singular, the series converges up to the next, and so
can be followed there. Balls show that two moduli differ. That they are equal is shown exactly, by `period_between`.
"""

from cmath import phase
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm, pi
from typing import NamedTuple

from flint import acb

from exactwalk_model import waiting
from exactwalk_model.errors import NoFormulaError

from ..algebraic.branch import Branch
from ..algebraic.rings import ZERO, Poly, X, Z, coefficients, combined, factors, replaced, resultant
from .balls import Imprecise, Number, are_equal, roots, with_enough_precision
from .continuation import Follower, Neighbourhood
from .puiseux import is_singular, singular_terms

MOST_PERIOD = 120  # of oscillating terms that are taken apart; a longer period is refused, so this bears only on time
_REPORTED_DIGITS = 6  # of a modulus, in a report of progress


class Singularity(NamedTuple):
    """A place rho, and the (exponent, constant) of the first singular terms constant * (1 - z / rho)^exponent there."""

    place: Number
    terms: list[tuple[Fraction, Number]]

    @property
    def exponent(self) -> Fraction:
        """The exponent of the first term. The lower it is, the stronger is the singularity."""
        return self.terms[0][0]

    @property
    def constant(self) -> Number:
        """The constant of the first term."""
        return self.terms[0][1]

    @property
    def growth(self) -> Number:
        """The number 1 / rho."""
        return Number(reciprocal_polynomial(self.place.polynomial), 1 / self.place.ball)


class NearestCircle(NamedTuple):
    """The singularities whose moduli the balls do not tell from the least."""

    singular: list[tuple[Singularity, Neighbourhood]]
    candidates: list[acb]  # all of them
    beyond: list[acb]  # those further out


class Periodic(Exception):
    """Several singularities rule together, and the residues modulo the period must be taken apart."""

    def __init__(self, period: int) -> None:
        self.period = period


def candidates(branch: Branch, branch_points: Sequence[Poly]) -> list[Poly]:
    """Returns the irreducible polynomials in z and alpha whose roots are the candidates."""
    return [factor for factor in factors([branch.parts[-1], *branch_points], Z) if factor != Z]


def dominant(branch: Branch, branch_points: Sequence[Poly], alpha: Fraction, reach: Fraction) -> Singularity | None:
    """Returns the ruling singularity, or None if the series is a polynomial. Raises Periodic if several rule together.

    Its terms, and the other nearest singularities, count if their exponent is within `reach` of the least.
    """

    def work() -> Singularity | None:
        circle = first_circle(branch, branch_points, alpha, reach, may_split=True)
        nearest = [singularity for singularity, _ in circle.singular]
        return strongest(nearest, alpha, reach) if nearest else None

    return with_enough_precision(work)


def first_circle(
    branch: Branch, branch_points: Sequence[Poly], alpha: Fraction, reach: Fraction, may_split: bool = False
) -> NearestCircle:
    """Returns the nearest singularities, each with its terms up to `reach` beyond its first. A polynomial has none.

    If it may split, it raises Periodic as soon as the balls show that several branch points rule together.
    """
    circles = list(circles_outward(branch, branch_points, alpha))
    for done, circle in enumerate(circles, 1):
        some_place, _ = circle[0]
        waiting.report(f"following the series out to |z| = {abs(some_place.ball).str(_REPORTED_DIGITS, radius=False)}")
        if may_split and (period := _apparent_period(circle, alpha, reach)) > 1:
            raise Periodic(period)
        singular = []
        for place, near in circle:
            if terms := singular_terms(branch, place, near, alpha, reach):
                singular.append((Singularity(place, terms), near))
        if singular:
            everywhere = [place.ball for each in circles for place, _ in each]
            beyond = [place.ball for each in circles[done:] for place, _ in each]
            return NearestCircle(singular, everywhere, beyond)
    return NearestCircle([], [], [])


def circles_outward(
    branch: Branch, branch_points: Sequence[Poly], alpha: Fraction, only_positive: bool = False
) -> Iterator[list[tuple[Number, Neighbourhood]]]:
    """Yields the candidates by their modulus, each with the series near it, which holds if no earlier one is singular.

    For a series without negative terms the positive candidates are enough, since by Pringsheim's theorem its radius of
    convergence is itself a singularity.
    """
    found = [(factor, root) for factor in candidates(branch, branch_points) for root in roots(factor, Z, alpha)]
    branching = factors(branch_points, Z)
    follower = Follower(branch, alpha, [root for factor, root in found if factor in branching])
    if only_positive:
        found = [(factor, root) for factor, root in found if root.imag.is_zero() and root.real > 0]
    for circle in _by_modulus(found):
        analytic = min(abs(root).lower() for _, root in circle)
        places = []
        for factor, root in circle:
            near = Neighbourhood(follower, root, multiplicity(factor, branch.parts[-1]), analytic)
            places.append((Number(replaced(factor, (Z, X)), root), near))
        yield places


def period_between(first: Number, second: Number, alpha: Fraction) -> int:
    """Returns the order of their quotient as a root of unity, or 0 if it has none up to MOST_PERIOD.

    It also shows that their moduli are exactly equal, or else raises Imprecise. The order is guessed in floats, and
    then shown: the two powers are the same root of one polynomial.
    """
    turns = phase(complex(first.ball / second.ball)) / (2 * pi)
    period = Fraction(turns).limit_denominator(MOST_PERIOD).denominator
    if not (first.ball**period).overlaps(second.ball**period):
        if not _have_one_modulus(first, second, alpha):
            raise Imprecise
        return 0
    poly = power_polynomial(first.polynomial, period) * power_polynomial(second.polynomial, period)
    if not are_equal(poly, alpha, first.ball**period, second.ball**period):
        raise Imprecise
    return period


def modulus_polynomial(poly: Poly) -> Poly:
    """Returns a polynomial in X whose roots are the products of two roots of this one, such as their squared moduli."""
    terms = coefficients(poly, X)
    partner = sum((c * X**i * Z ** (len(terms) - 1 - i) for i, c in enumerate(terms)), ZERO)  # poly(X / Z), cleared
    return resultant(replaced(poly, (X, Z)), partner, Z)


def reciprocal_polynomial(poly: Poly) -> Poly:
    """Returns a polynomial in X whose roots are the reciprocals of those of this one."""
    return combined(reversed(coefficients(poly, X)), X)


def power_polynomial(poly: Poly, exponent: int) -> Poly:
    """Returns a polynomial in X whose roots are a power of those of this one."""
    return resultant(replaced(poly, (X, Z)), Z**exponent - X, Z)


def in_powers(branch_points: Poly, stride: int) -> Poly:
    """Returns the polynomial in z of the branch points for one class of steps, where z marks a whole stride.

    The class's function is a sum over the rotations of z, so it branches only at the powers of these branch points.
    """
    return replaced(power_polynomial(replaced(branch_points, (Z, X)), stride), (X, Z))


def _by_modulus(found: list[tuple[Poly, acb]]) -> Iterator[list[tuple[Poly, acb]]]:
    """Yields the candidates in groups, each of which is shown to lie further out than all the groups before it."""
    circle: list[tuple[Poly, acb]] = []
    for factor, root in sorted(found, key=lambda item: abs(item[1]).lower()):
        if circle and all(abs(other) < abs(root) for _, other in circle):
            yield circle
            circle = []
        circle.append((factor, root))
    if circle:
        yield circle


def _apparent_period(circle: list[tuple[Number, Neighbourhood]], alpha: Fraction, reach: Fraction) -> int:
    """Returns the period of the branch points that the balls show to rule together, or at most 1 if they show none.

    That spares their exact terms, whose fields are far larger than those of the residue classes. It bears only on time,
    since taking residues apart is never wrong.
    """
    if len(circle) < 2 or any(near.cycle == 1 and near.order > 0 for _, near in circle):  # a pole might rule
        return 1
    seen = []
    for place, near in circle:
        if near.cycle > 1:
            exponents = (
                Fraction(i, near.cycle) - near.order for i, c in enumerate(near.coefficients) if not c.contains(0)
            )
            if (exponent := next(filter(is_singular, exponents), None)) is None:
                return 1
            seen.append((exponent, place))
    if not seen:
        return 1
    least, first = min(seen, key=lambda one: one[0])
    rivals = (place for exponent, place in seen if exponent <= least + reach and place is not first)
    return lcm(*(period_between(first, place, alpha) for place in rivals))


def multiplicity(factor: Poly, poly: Poly) -> int:
    """Returns how often the factor divides the polynomial."""
    order = 0
    while not poly % factor:
        poly, order = poly / factor, order + 1
    return order


def strongest(singular: list[Singularity], alpha: Fraction, reach: Fraction) -> Singularity:
    """Returns the one with the least exponent, once all are shown to be equally near and no other is within reach."""
    first = min(singular, key=lambda singularity: singularity.exponent)
    period = 1
    for other in singular:
        if other is first:
            continue
        turn = period_between(first.place, other.place, alpha)
        if other.exponent > first.exponent + reach:
            continue
        if turn == 0:
            raise NoFormulaError("several singularities are nearest to 0, and the terms oscillate with no short period")
        period = lcm(period, turn)
    if period > 1:
        raise Periodic(period)
    return first


def _have_one_modulus(first: Number, second: Number, alpha: Fraction) -> bool:
    """Returns whether the moduli are exactly equal. Conjugates, which are the usual case, are quicker to recognise."""
    if first.polynomial == second.polynomial and are_equal(
        first.polynomial, alpha, first.ball.conjugate(), second.ball
    ):
        return True
    poly = modulus_polynomial(first.polynomial) * modulus_polynomial(second.polynomial)
    return are_equal(poly, alpha, acb(abs(first.ball) ** 2), acb(abs(second.ball) ** 2))
