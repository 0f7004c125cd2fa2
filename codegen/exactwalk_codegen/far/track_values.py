"""Far values of a walk on tracks, from the kernel method's generating functions.

Those are rational in y, and along a family of levels each is a power of (outward weight) y times the one before.
So any target is a short sum of terms factor H(y) (ratio y)^k, where only k grows with the level. lagrange.py gives
the coefficients of each term. Terms that cancel exactly are dropped first, since balls could not show that.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from ..algebra import Poly, Ratio, powers, y
from ..kernel.solution import LevelFamily, solve
from .lagrange import SeriesInY
from .near import Near
from .rational_function import RationalFunction, Y

# These bear only on speed, and on which zeros can be decided.
_FEW_LEVELS = 16  # of a family, which are taken one by one and not as the difference of two endless sums
_MOST_GAP = 64  # between the exponents of two terms that are tested together for cancelling


class _Summand(NamedTuple):
    """The term factor * series * (ratio y)^exponent of a generating function."""

    factor: int
    series: SeriesInY
    ratio: fmpq
    exponent: int


class TrackValues:
    """The values of a walk with numbers for weights, times scale^steps.

    Without a scale, all values after one step count are off by one common factor. It is chosen so that the three
    weights of a stride sum to 1, and then the total weight and the moments have exact parts.
    """

    def __init__(self, model: Model, scale: Fraction | None) -> None:
        self._solution = solution = solve(model)
        up, stay, down = (int(weight.coeff(1)) for weight in (solution.up, solution.stay, solution.down))
        # The solution is for the core's weights times its denominator. `_step` and `_unit` rescale a step and a stride.
        self._step = fmpq(1, model.core.denominator)
        if scale is not None:
            self._step *= fmpq(*scale.as_integer_ratio())
            self._unit = self._step**solution.tracks.stride
        elif up + stay + down != 0:
            self._unit = fmpq(1, up + stay + down)
        else:
            self._unit = fmpq(1)
        self._up, self._down = up * self._unit, down * self._unit
        self._quadratic = self._scaled(solution.quadratic)
        self._families, self._whole = cache(solution.families), cache(solution.series)
        self._series = cache(self._series_of)

    def at(self, steps: int, target: Target) -> Near:
        """Returns the target's value after so many steps."""
        strides, phase = divmod(steps, self._solution.tracks.stride)
        total = Near()
        for factor, series, ratio, exponent in _without_cancelling(list(self._summands(phase, target))):
            total += Near(factor * self._step**phase) * series.coefficient(strides, ratio, exponent)
        return total

    def _summands(self, phase: int, target: Target) -> Iterator[_Summand]:
        """Yields terms whose sum is the target's generating function, over the step counts of this phase."""
        if target.whole:
            yield _Summand(1, self._series(self._whole(phase, target)), self._up, 0)
            return
        moment = target.moment or 0
        for family in self._families(phase, target.layer):
            first, stop = _members(family, *target.ends)
            ratio = self._down if family.spacing < 0 else self._up
            if stop is not None and stop - first <= _FEW_LEVELS:
                for j in range(first, stop):
                    level = family.level + j * family.spacing
                    yield _Summand(level**moment, self._series(family.first), ratio, j * family.y_step)
                continue
            yield _Summand(1, self._onward(family, first, moment), ratio, first * family.y_step)
            if stop is not None:
                yield _Summand(-1, self._onward(family, stop, moment), ratio, stop * family.y_step)

    def _onward(self, family: LevelFamily, first: int, moment: int) -> SeriesInY:
        """Returns the moment over the family's members from `first` on, without the power of ratio y that all have."""
        rest = family._replace(level=family.level + first * family.spacing)
        return self._series(family.first * self._solution.power_sum(rest, moment))

    def _series_of(self, function: Ratio) -> SeriesInY:
        """Returns one of the kernel method's functions of y as a series, rescaled."""
        return SeriesInY(self._scaled(function.numer), self._scaled(function.denom), self._quadratic)

    def _scaled(self, poly: Poly) -> fmpq_poly:
        """Returns poly(unit y). Doing so to Q as well turns z into unit z, which rescales each stride."""
        return sum((int(c.LC) * (self._unit * Y) ** i for i, c in powers(poly, y).items()), fmpq_poly())


def _members(family: LevelFamily, low: int | None, high: int | None) -> tuple[int, int | None]:
    """Returns the start and stop of the j for which level + j spacing is between the ends. None is no end."""
    if family.spacing == 0:
        is_inside = (low is None or low <= family.level) and (high is None or family.level <= high)
        return (0, 1) if is_inside else (0, 0)
    near, far = (low, high) if family.spacing > 0 else (high, low)
    first = 0 if near is None else max(-((family.level - near) // family.spacing), 0)
    stop = None if far is None else (far - family.level) // family.spacing + 1
    return first, stop


def _without_cancelling(summands: list[_Summand]) -> list[_Summand]:
    """Returns the terms without those groups that sum to zero, as the two sides of a symmetric walk do in its mean.

    A group has ratios of one size and nearby exponents, so that its sum is short once a common power is taken out.
    """
    groups: list[list[_Summand]] = []
    for summand in sorted(summands, key=lambda one: (abs(one.ratio), one.exponent)):
        last = groups[-1][-1] if groups else None
        if last and abs(last.ratio) == abs(summand.ratio) and summand.exponent - last.exponent <= _MOST_GAP:
            groups[-1].append(summand)
        else:
            groups.append([summand])
    return [summand for group in groups if len(group) == 1 or not _sums_to_zero(group) for summand in group]


def _sums_to_zero(group: list[_Summand]) -> bool:
    """Returns whether the terms of a group, of which the first has the least exponent, sum to exactly zero."""
    top, bottom = fmpq_poly(), fmpq_poly([1])
    for factor, series, ratio, exponent in group:
        sign = -1 if ratio < 0 and exponent % 2 == 1 else 1
        own = sign * factor * series.top * (abs(ratio) * Y) ** (exponent - group[0].exponent)
        total = RationalFunction(top * series.bottom + own * bottom, bottom * series.bottom)
        top, bottom = total.top, total.bottom
    return not top
