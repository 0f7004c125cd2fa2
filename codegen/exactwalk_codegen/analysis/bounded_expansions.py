"""Asymptotic expansions with bounds on all that they leave out. far/algebraic_values.py turns them into values.

Take the first terms at each nearest singularity rho away from the series F. Choose a circle |z| = outer beyond those,
and before all further candidates. Inside it the rest is analytic, but for a cut from each branch point rho outward.
Two bounds then control Cauchy's integral for its coefficients, and both come from `root_bound` for L F, where L is the
equation's leading coefficient:

1. On the circle, the rest is at most |L F| / |L| plus the sizes of the terms.
2. Along a cut, F less its terms at rho is the tail of a power series that is bounded on a larger disc about rho.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import acb, acb_poly, arb, fmpq

from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from ..algebraic.branch import Branch
from ..algebraic.parts import split
from ..algebraic.rings import Poly, Z, factors, univariate
from ..algebraic.solving import ALL_STEPS, solve
from ..algebraic.tail_kernel import branch_points
from .answers import NO_ALPHA, Dyadic, Expansion, LocalExpansion, PlainBall, RationalPart
from .balls import Imprecise, complex_roots, with_enough_precision
from .continuation import Neighbourhood, root_bound
from .dominant import first_circle, in_powers

# These shares must be below 1, so that no disc, cut or circle reaches a candidate. Beyond that they bear only on how
# tight the bounds are.
_DISC_SHARE = fmpq(1, 2)  # of the distance from rho to the nearest other candidate, that the disc about rho takes
_CUT_SHARE = fmpq(1, 4)  # of that disc's radius, that the cut takes
_CIRCLE_SHARE = fmpq(1, 2)  # of the way from the singularities to the next candidate, at which the circle lies

_MOST_HALVINGS = 200  # of a disc, before more precision is asked for


class _Disc(NamedTuple):
    """Where |1 - z / rho| <= radius there is no other candidate, and |(1 - z / rho)^order F| <= bound on all sheets."""

    radius: arb
    bound: arb


def expansions(model: Model, target: Target, bits: int) -> list[Expansion | RationalPart]:
    """Returns an expansion for each residue of the step count modulo the period, with about half of the bits right.

    The walk has numbers for weights. A rational function is returned as it is.
    """
    system, solution = solve(model, target)
    points = factors(branch_points(system.blocks), Z)

    def expanded(branch: Branch, stride: int) -> Expansion | RationalPart:
        if branch.degree == 1:
            constant, lead = branch.parts
            return RationalPart(_fractions(-constant), _fractions(lead))
        return with_enough_precision(lambda: _expansion(branch, [in_powers(point, stride) for point in points]), bits)

    return [expanded(part.branch, part.stride) for part in split(model, target, solution.function, ALL_STEPS)]


def _expansion(branch: Branch, points: Sequence[Poly]) -> Expansion:
    """Returns the expansion of a series that is not rational, and that branches only at these polynomials' roots."""
    circle = first_circle(branch, points, NO_ALPHA, Fraction(0))
    parts = [acb_poly(univariate(part, Z)) for part in branch.parts]
    singular = [(singularity.place.ball, near) for singularity, near in circle.singular]
    discs = [_disc(parts, rho, near.order, circle.candidates) for rho, near in singular]
    outer = _outer_radius([rho for rho, _ in singular], discs, circle.beyond)
    most = root_bound([part(acb_poly([0, outer])) for part in parts]) / _least_on_circle(branch.parts[-1], outer)
    found = []
    for (rho, near), disc in zip(singular, discs, strict=True):
        ratio = outer / abs(rho)
        terms, remainder = _terms(near, disc, ratio - 1)
        for j, term in enumerate(terms):  # on the circle, |1 - z / rho| is between ratio - 1 and ratio + 1
            exponent = fmpq(j, near.cycle) - near.order
            most += abs(term) * (ratio - 1 if exponent < 0 else ratio + 1) ** exponent
        plain_terms = [_plain(term) for term in terms]
        found.append(LocalExpansion(_plain(rho), near.cycle, near.order, plain_terms, _plain(remainder)))
    return Expansion(found, _plain(outer), _plain(most))


def _outer_radius(places: Sequence[acb], discs: Sequence[_Disc], beyond: Sequence[acb]) -> arb:
    """Returns an exact radius that is shown to lie between the singularities and the candidates beyond them."""
    modulus = max(abs(rho).upper() for rho in places)
    gaps = [disc.radius * _CUT_SHARE for disc in discs] + [(abs(root) / modulus - 1) * _CIRCLE_SHARE for root in beyond]
    outer = (modulus * (1 + min(gap.lower() for gap in gaps))).mid()
    if not (outer > modulus and all(outer < abs(root) for root in beyond)):
        raise Imprecise
    return outer


def _least_on_circle(poly: Poly, radius: arb) -> arb:
    """Returns a ball that holds a lower bound for |poly| on a circle: each z - root is at least ||root| - radius|."""
    exact = univariate(poly, Z)
    least = abs(arb(exact.leading_coefficient()))
    for root, order in complex_roots(exact):
        least *= abs(abs(root) - radius) ** order
    return least


def _disc(parts: Sequence[acb_poly], rho: acb, order: int, candidates: Sequence[acb]) -> _Disc:
    """Returns a disc about rho with its bound.

    With 1 - z / rho = radius w, L is w^order times a polynomial in w. The radius is halved until that polynomial's
    first coefficient c is more than twice all others together, so that it is at least |c| / 2 for |w| <= 1. There
    (1 - z / rho)^order F = radius^order L F / (L / w^order) is at most radius^order |L F| 2 / |c|.
    """
    others = [acb(0), *(candidate for candidate in candidates if candidate is not rho)]
    radius = min(abs(1 - other / rho).lower() for other in others) * _DISC_SHARE
    if not radius > 0:
        raise Imprecise
    for _ in range(_MOST_HALVINGS):
        first, *later = parts[-1](acb_poly([rho, -rho * radius])).right_shift(order).coeffs()
        if 2 * sum((abs(c) for c in later), arb()) < abs(first):
            product_bound = root_bound([part(acb_poly([rho, rho * radius])) for part in parts])
            return _Disc(radius, radius**order * product_bound * 2 / abs(first))
        radius /= 2
    raise Imprecise


def _terms(near: Neighbourhood, disc: _Disc, cut: arb) -> tuple[list[acb], arb]:
    """Returns the terms to take at rho, and their `remainder` along a cut of this length in 1 - z / rho.

    Without its polar terms a pole is analytic, and needs no cut. At a branch point, Cauchy's inequality bounds the
    coefficient of t^j by bound / s^j, where s is the disc's radius in t. So the terms from the nth on add at most
    |t|^n (bound / s^n) / (1 - |t| / s), and |t| / s is greatest at the end of the cut.
    """
    if near.cycle == 1:
        return near.coefficients[: near.order], arb()
    if not cut < disc.radius:
        raise Imprecise
    terms = near.coefficients
    first_left_out = disc.bound / disc.radius ** fmpq(len(terms), near.cycle)
    return terms, first_left_out / (1 - (cut / disc.radius).root(near.cycle))


def _fractions(poly: Poly) -> list[Fraction]:
    """Returns the coefficients of a polynomial in z."""
    return [Fraction(int(c.p), int(c.q)) for c in univariate(poly, Z).coeffs()]


def _plain(ball: acb | arb) -> PlainBall:
    """Returns the ball as plain data. One that is not finite bounds nothing, and asks for more precision."""
    if not ball.is_finite():
        raise Imprecise
    real, imag = ball.real, ball.imag
    return PlainBall(_dyadic(real.mid()), _dyadic(real.rad()), _dyadic(imag.mid()), _dyadic(imag.rad()))


def _dyadic(exact: arb) -> Dyadic:
    """Returns the mantissa and the binary exponent of a ball whose radius is 0."""
    mantissa, exponent = exact.man_exp()
    return int(mantissa), int(exponent)
