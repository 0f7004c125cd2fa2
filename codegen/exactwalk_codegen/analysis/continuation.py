"""Following a series F out of its disc of convergence and around a singularity, in ball arithmetic.

Let a[0] + a[1] F + ... + a[d] F^d = 0 be its equation, with the leading coefficient L = a[d]. Then W = L F is a root of
the monic polynomial in which W^(d - i) has the coefficient a[d - i] L^(i - 1). So W has no poles, and on any disc the
equation alone bounds it, on all its sheets (`root_bound`). With B for that bound, Cauchy's inequality gives:

1. In a disc without branch points, scaled to radius 1, W's Taylor coefficients are at most B. So the terms from the nth
   on add at most B |x|^n / (1 - |x|) at the point x. This carries a value from one point to the next.
2. In a disc whose only branch point is its centre, W is a power series in a root t of the distance from there, whose
   coefficients are bounded likewise. This bounds the error of reading them off values on a loop around the centre.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from ..algebraic.branch import Branch, newton
from ..algebraic.rings import Z, univariate
from .balls import Imprecise

# Correctness needs each of these to be below 1. The first two are no simple fractions, so that a path is unlikely to
# meet a point where two roots of the equation cross, at which no precision would tell them apart.
_STEP = 0.4313  # the length of a step, as a share of its disc's radius
_DISC_SHARE = 0.9317  # a disc's radius, as a share of the distance to the nearest branch point
_LONGEST_STEP = 0.9  # as a share of the radius; a longer one is refused

_LOOP_RATIO = 16  # of the radius of the disc about a singularity to that of the loop; correctness needs more than 1

# These bear only on speed, and on how narrow the balls are.
_BITS_PER_POINT = 8  # of the precision, for each point of a turn; each gains log2(16) bits, so half are right
_FIRST_TERMS = 16  # of a Taylor series
_MOST_STEPS = 3000  # on the way to one point
_MOST_NEWTON_ROUNDS = 64
_LEAST_NEWTON_GAIN = 4  # by which a round must shrink the radius for another to be tried


class PathPoint(NamedTuple):
    """A point z, and the value there of the series as it was continued along a path."""

    z: acb
    value: acb


class Follower:
    """Continues one series at one alpha. The given points must include all those but 0 at which any sheet branches."""

    def __init__(self, branch: Branch, alpha: Fraction, branch_points: Sequence[acb]) -> None:
        self.parts = [acb_poly(univariate(part, Z, alpha)) for part in branch.parts]
        self.degree = branch.degree
        self._branch, self._head = branch, acb_poly(univariate(branch.head, Z, alpha))
        self._alpha, self._branch_points = alpha, [acb(0), *branch_points]
        self._terms = _FIRST_TERMS  # as many as the steps so far have needed

    def of(self, other: Branch) -> "Follower":
        """Returns the follower of another series that has the same branch points."""
        return Follower(other, self._alpha, self._branch_points[1:])

    def clearance(self, z: acb) -> arb:
        """Returns a radius about z within which there is no branch point, except z if it is one of the given balls."""
        distance = min(abs(z - point).lower() for point in self._branch_points if point is not z)
        return (distance * _DISC_SHARE).lower()

    def is_branch_point(self, z: acb) -> bool:
        """Returns whether z is one of the very balls that were given as branch points."""
        return any(z is point for point in self._branch_points)

    def approach(self, goal: acb, analytic: arb) -> PathPoint:
        """Returns the value at the goal, on the straight way from 0. The series must converge for |z| < `analytic`."""
        point, z, radius = None, acb(0), analytic.lower()
        for _ in range(_MOST_STEPS):
            distance = abs(goal - z)
            if distance < radius * _STEP:
                return self.step(point, radius, goal)
            z = (z + (goal - z) / distance * radius * _STEP).mid()
            point = self.step(point, radius, z)
            radius = max((analytic - abs(z)).lower(), self.clearance(z))  # W is analytic within either
        raise Imprecise

    def step(self, point: PathPoint | None, radius: arb, goal: acb) -> PathPoint:
        """Returns the value at the goal, by bound 1. W must be analytic within the radius about the point.

        None stands for the origin, where it takes the series' first terms to say which root is meant.
        """
        if point is None:
            centre, start = acb(0), (self._head(acb_poly([0, radius])), self._branch.known, self._branch.loss)
        else:
            centre, start = point.z, (acb_poly([point.value]), 1, 0)
        parts = [part(acb_poly([centre, radius])) for part in self.parts]  # in x, where z = centre + radius x
        x = (goal - centre) / radius
        if not (radius > 0 and abs(x) < _LONGEST_STEP):
            raise Imprecise
        equation, bound = self._equation_at(goal), root_bound(parts)
        while self._terms <= ctx.prec:
            taylor = _times(newton(parts, *start, self._terms, _times, _inverse), parts[-1], self._terms)
            head, tail = taylor(x), bound * abs(x) ** self._terms / (1 - abs(x))
            rough = _widened(head, tail) / self.parts[-1](goal)
            if (sharp := _sharpened(equation, rough)) is not None:
                return PathPoint(goal, sharp)
            if tail < head.rad() and rough.rel_accuracy_bits() > ctx.prec // 2:  # as narrow as it will get
                return PathPoint(goal, rough)
            self._terms += self._terms // 2
        raise Imprecise

    def same_root(self, first: PathPoint, second: PathPoint) -> bool:
        """Returns whether two values at one z are exactly equal.

        A polynomial's divided difference lies in the convex hull of its derivative's values. So it has at most one root
        in a box on which the derivative's enclosure, a box too, leaves out 0.
        """
        if not first.value.overlaps(second.value):
            return False
        if self._equation_at(first.z).derivative()(first.value.union(second.value)).contains(0):
            raise Imprecise
        return True

    def _equation_at(self, z: acb) -> acb_poly:
        """Returns the polynomial whose roots are the values at z on all sheets."""
        return acb_poly([part(z) for part in self.parts])


class Neighbourhood:
    """The series near rho, as t^(-cycle * order) times a power series in t = (1 - z / rho)^(1 / cycle).

    The root t is positive on the way from 0. The series is the follower's over (1 - z / rho)^`divisions`, and `order`
    adds those to the multiplicity of rho as a root of L. It must converge for |z| < `analytic`, which is about |rho|.
    """

    def __init__(self, follower: Follower, rho: acb, multiplicity: int, analytic: arb, divisions: int = 0) -> None:
        self._follower, self._rho, self._analytic = follower, rho, analytic
        self._multiplicity, self.order = multiplicity, multiplicity + divisions
        self._points_per_turn = ctx.prec // _BITS_PER_POINT + self.order

    def by_numerator(self, numerator: Branch, multiplicity: int, divisions: int) -> "Neighbourhood":
        """Returns the same neighbourhood, given that the series is another over (1 - z / rho)^divisions.

        Each division makes rho a root of L once more for every sheet. Near so high a root, the equation's terms cancel
        and the loop needs thousands of bits; the numerator's equation has no such root.
        """
        return Neighbourhood(self._follower.of(numerator), self._rho, multiplicity, self._analytic, divisions)

    @cached_property
    def cycle(self) -> int:
        """The number of turns around rho after which the series is itself again."""
        if not self._follower.is_branch_point(self._rho):
            return 1
        return len(self._loop) // self._points_per_turn

    def coefficient(self, index: int) -> acb:
        """Returns the coefficient of t^index in the power series."""
        if index >= len(self.coefficients):
            raise Imprecise
        return self.coefficients[index]

    @cached_property
    def coefficients(self) -> list[acb]:
        """The first coefficients of the power series, which is W divided by L without its root rho."""
        of_product = self._coefficients_of_product()
        count, lead = len(of_product), self._follower.parts[-1]
        unit = lead(acb_poly([self._rho, -self._rho])).right_shift(self._multiplicity)  # what is dropped is exactly 0
        unit_in_t = unit(acb_poly([1]).left_shift(self.cycle))
        quotient = _times(acb_poly(of_product), _inverse(unit_in_t, count), count)
        return [quotient[j] for j in range(count)]

    def _coefficients_of_product(self) -> list[acb]:
        """Returns the first coefficients w[j] of W in t, by the discrete Fourier transform of its values on the loop.

        The loop has N points on |t| = inner, and the transform gives the sum of w[j + l N] inner^(l N) over l >= 0. On
        the disc |t| <= outer, |w[j]| <= B / outer^j. So the terms with l > 0 add at most B / outer^j times
        1 / ((outer / inner)^N - 1), and (outer / inner)^N is the ratio of the radii in z to the points of one turn.
        """
        parts, count = self._follower.parts, len(self._loop)
        bound = root_bound([part(acb_poly([self._rho, self._rho * self._radius])) for part in parts])
        aliasing = bound / (arb(_LOOP_RATIO) ** self._points_per_turn - 1)
        sums = acb.dft([parts[-1](z) * value for z, value in self._loop])
        inner, outer = (self._radius / _LOOP_RATIO).root(self.cycle), self._radius.root(self.cycle)
        return [_widened(total / count / inner**j, aliasing / outer**j) for j, total in enumerate(sums)]

    @cached_property
    def _radius(self) -> arb:
        """A radius for 1 - z / rho within which there is no other branch point."""
        return (self._follower.clearance(self._rho) / abs(self._rho)).lower()

    @cached_property
    def _loop(self) -> list[PathPoint]:
        """The values at equally spaced points around rho, for as many turns as it takes to return to the first."""
        follower, count, distance = self._follower, self._points_per_turn, self._radius / _LOOP_RATIO
        places = [self._rho * (1 - acb(fmpq(2 * i, count)).exp_pi_i() * distance) for i in range(count)]
        radius = (abs(self._rho) * distance * _DISC_SHARE).lower()  # rho is the nearest branch point
        loop = [follower.approach(places[0], self._analytic)]
        for _ in range(follower.degree):
            for place in (*places[1:], places[0]):
                loop.append(follower.step(loop[-1], radius, place))
            if follower.same_root(loop[0], loop[-1]):
                return loop[:-1]
        raise Imprecise


def root_bound(parts: Sequence[acb_poly]) -> arb:
    """Returns an upper bound for |L F| on the unit disc, for every root F of the equation with these coefficients.

    There a polynomial is at most the sum of its coefficients' sizes. By Fujiwara's bound, the roots of a monic
    polynomial W^d + c[1] W^(d - 1) + ... + c[d] are at most twice the greatest |c[i]|^(1 / i).
    """
    *sizes, lead = (sum((abs(c) for c in part.coeffs()), arb()).upper() for part in parts)
    if not all(size.is_finite() for size in (*sizes, lead)):
        raise Imprecise
    monic = {i: (size * lead ** (i - 1)).upper() for i, size in enumerate(reversed(sizes), 1)}
    return 2 * max(size.root(i).upper() for i, size in monic.items() if size > 0)


def _widened(ball: acb, error: arb) -> acb:
    """Returns a ball that holds all points within the error of this one."""
    return ball + acb(arb(0, error.upper()), arb(0, error.upper()))


def _sharpened(poly: acb_poly, ball: acb) -> acb | None:
    """Returns a narrow ball for the root that this one is known to hold, or None if Newton's method does not take hold.

    With m for the middle, the root is m - poly(m) / s, where the divided difference s lies in the derivative's
    enclosure on the ball. So each new ball holds the root too.
    """
    slope = poly.derivative()
    for done in range(_MOST_NEWTON_ROUNDS):
        middle = ball.mid()
        narrower = middle - poly(middle) / slope(ball)
        if not narrower.is_finite() or not _LEAST_NEWTON_GAIN * narrower.rad() < ball.rad():
            return ball if done > 1 else None
        ball = narrower
    return ball


def _times(first: acb_poly, second: acb_poly, count: int) -> acb_poly:
    """Returns the first terms of a product of series."""
    return (first.truncate(count) * second.truncate(count)).truncate(count)


def _inverse(series: acb_poly, count: int) -> acb_poly:
    """Returns the first terms of 1 / series."""
    if series[0].contains(0):
        raise Imprecise
    before, ctx.cap = ctx.cap, count  # FLINT cuts every series to this length
    try:
        return acb_poly(acb_series(series.truncate(count).coeffs(), prec=count).inv().coeffs())
    finally:
        ctx.cap = before
