"""The nearest singularities of a target's partial sums, if they lie in |z| <= 1.

Those further out add only terms that fall exponentially, and so leave no trace in a limit.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import ctx

from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from ..algebraic.rings import Poly, X, Z, factors, replaced
from ..algebraic.solving import solve
from ..algebraic.tail_kernel import branch_points
from . import cuts
from .balls import Imprecise, Number, are_equal, with_enough_precision
from .continuation import Neighbourhood
from .dominant import (
    Singularity,
    candidates,
    circles_outward,
    in_powers,
    multiplicity,
    period_between,
    reciprocal_polynomial,
)
from .puiseux import singular_terms
from .signs import Signs


class Nearest(NamedTuple):
    """The singularities of least modulus, if that is at most 1.

    Without negative weights partial sums only grow, so they are ruled by the positive singularity. Then only z = 1 is
    listed, and of one inside the circle it is enough to know that it is there.
    """

    singular: list[Singularity]
    inside: bool  # whether their modulus is less than 1
    signed: bool  # whether a weight or a factor is negative

    @property
    def explodes(self) -> bool:
        """Whether the sums are positive and grow exponentially."""
        return self.inside and not self.signed


class PartialSums:
    """A target's generating function over (1 - z)^times, after the steps at which it is always zero are dropped.

    The term m is for stride * m + phase steps. At z = 1, `times` orders of singular terms are found; elsewhere one.
    """

    def __init__(self, model: Model, target: Target, times: int) -> None:
        system, solution = solve(model, target)
        self.signs = Signs(system.blocks.model, target)
        period, first = solution.function.period()
        self.stride = max(period, 1)  # a monomial has the period 0
        self.phase = first % self.stride
        self._series = self._undivided = solution.function.deflated(self.stride, self.phase)
        for _ in range(times):
            self._series = self._series.summed()
        self.times = times
        self._reach_at_one = Fraction(times - 1)
        points = factors(branch_points(system.blocks), Z) if self._series.degree > 1 else []
        self._branch_points = [in_powers(point, self.stride) for point in points]
        self.candidates = [replaced(poly, (Z, X)) for poly in candidates(self._series, self._branch_points)]
        self._found: dict[tuple[Fraction, int], Nearest] = {}

    def nearest(self, alpha: Fraction) -> Nearest:
        """Returns the nearest singularities at this alpha, in balls of the working precision. May raise Imprecise."""
        if (key := (alpha, ctx.prec)) not in self._found:
            signed = self.signs.are_mixed(alpha)
            self._found[key] = self._nearest_of_any_sign(alpha) if signed else self._nearest_positive(alpha)
        return self._found[key]

    def cuts(self, sample: Fraction) -> Iterator[Poly]:
        """Yields where the nearest singularities may change, or pass the unit circle, by the facts of cuts.py."""
        yield from cuts.sample_if_special(self.candidates, sample)
        singular, inside, signed = with_enough_precision(lambda: self.nearest(sample))
        if not signed:  # the radius is a positive candidate, and continuous (facts 3 and 4)
            yield from cuts.where_one_is_met(self.candidates)
            return
        places = list({str(one.place.polynomial): one.place for one in singular}.values())  # one of each
        for place in places:
            yield from cuts.where_met(place.polynomial, self.candidates)
        if not inside:  # no singularity comes in but through the circle
            yield from cuts.where_unit_circle_is_met(self.candidates)
            return
        yield from cuts.where_unit_circle_is_met([place.polynomial for place in places])
        for place in places:
            yield from cuts.where_modulus_is_reached(place, self.candidates)

    def is_harmless(self, cut: Poly, before: Fraction, after: Fraction) -> bool:
        """Returns whether a cut is only a candidate that passes z = 1, and leaves the terms at 1 analytic in alpha.

        This is shown for positive weights, and a single candidate that crosses 1 at a speed that is finite and not 0.
        If the radius is below 1 on both sides, it cannot tend to 1 from the side where that candidate is above 1; so it
        is below 1 at the cut (fact 4). If it is at least 1 on both sides, the series is regular at the candidate on the
        side where that is below 1. Loops around two curves that cross commute, so it is regular there on every sheet
        about z = 1, and hence on both sides.
        """
        left, right = with_enough_precision(lambda: (self.nearest(before), self.nearest(after)))
        if left.signed or right.signed or left.inside != right.inside:
            return False
        return cuts.is_single_crossing(self.candidates, cut)

    def _circles(self, alpha: Fraction, only_positive: bool = False) -> Iterator[list[tuple[Number, Neighbourhood]]]:
        """Yields the candidates by their modulus. Round z = 1, the series is followed as it was before its sums."""
        at_one = multiplicity(Z - 1, self._undivided.parts[-1])
        for circle in circles_outward(self._series, self._branch_points, alpha, only_positive):
            yield [
                (place, near.by_numerator(self._undivided, at_one, self.times) if place.polynomial == X - 1 else near)
                for place, near in circle
            ]

    def _nearest_positive(self, alpha: Fraction) -> Nearest:
        """Returns the nearest singularity of a series without negative terms, for which only z > 0 is searched."""
        bounded = self.signs.never_gain(alpha)  # then nothing in |z| < 1 is singular
        for circle in self._circles(alpha, only_positive=True):
            if len(circle) > 1:
                raise Imprecise
            ((place, near),) = circle
            if place.polynomial == X - 1:
                terms = singular_terms(self._series, place, near, alpha, self._reach_at_one)
                return Nearest([Singularity(place, terms)] if terms else [], inside=False, signed=False)
            if place.ball.real > 1:
                break
            if not place.ball.real < 1:
                raise Imprecise
            if not bounded and self._is_singular(place, near, alpha):
                return Nearest([], inside=True, signed=False)
        return Nearest([], inside=False, signed=False)

    def _is_singular(self, place: Number, near: Neighbourhood, alpha: Fraction) -> bool:
        """Returns whether the series, which has no negative terms, is singular at its nearest positive candidate.

        Balls can show that it is. That a pole cancels takes exact terms, which are far slower. A rational function is
        in lowest terms over Q(alpha), but for 1 - z; and if its nearest pole cancelled at this alpha alone, then its
        radius would jump there, against fact 4 of cuts.py.
        """
        if self._series.degree == 1 or near.cycle > 1:
            return True
        if any(not near.coefficient(index).contains(0) for index in range(near.order)):
            return True
        return bool(singular_terms(self._series, place, near, alpha, Fraction(0)))

    def _nearest_of_any_sign(self, alpha: Fraction) -> Nearest:
        """Returns all the nearest singularities, which are shown to have exactly one modulus."""
        for circle in self._circles(alpha):
            if all(abs(place.ball) > 1 for place, _ in circle):
                break
            singular = []
            for place, near in circle:
                reach = self._reach_at_one if place.polynomial == X - 1 else Fraction(0)
                if terms := singular_terms(self._series, place, near, alpha, reach):
                    singular.append(Singularity(place, terms))
            if not singular:
                continue
            inside = all(abs(one.place.ball) < 1 for one in singular)
            for one in singular:
                if not inside:
                    _require_on_circle(one.place, alpha)
                elif one is not singular[0]:
                    period_between(singular[0].place, one.place, alpha)  # which shows that their moduli are equal
            return Nearest(singular, inside, signed=True)
        return Nearest([], inside=False, signed=True)


def _require_on_circle(place: Number, alpha: Fraction) -> None:
    """Raises Imprecise unless the modulus is exactly 1, which is when the conjugate is the reciprocal."""
    both = place.polynomial * reciprocal_polynomial(place.polynomial)
    if not are_equal(both, alpha, place.ball.conjugate(), 1 / place.ball):
        raise Imprecise
