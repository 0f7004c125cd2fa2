"""The worker's side of balls.py: rounded values from balls, whose precision is a setting of a whole process.

The call that solves a walk is sent as its pickle, by which the worker knows it again and goes on with that solution.
"""

import pickle
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple, Protocol

from exactwalk_codegen import worker
from exactwalk_model.errors import NoFormulaError
from exactwalk_model.lowering.core import unrolled
from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

if TYPE_CHECKING:
    from flint import fmpq

    from exactwalk_codegen.far.near import Near
    from exactwalk_codegen.far.rational_series import RationalSeries

# These bear only on speed.
_SLICE_SECONDS = 0.1  # after which the values so far are handed over
_KEPT_SOLUTIONS = 8  # so many lazy results can be read side by side without deriving anything twice
_LEAST_QUOTIENT_STEPS = 1000  # up to here, the exact values settle a tie sooner than two recurrences are found
_MOST_UNROLLED = 500  # states under a ceiling, of a walk whose recurrences are sought


class FarValues(Protocol):
    """A solved walk."""

    def at(self, steps: int, target: Target) -> "Near":
        """Returns the target's value after so many steps, to the present precision."""


class Summed(NamedTuple):
    """A target of a walk with numbers for weights, under a ceiling if it has one."""

    solver: bytes
    target: Target
    walk: Model
    ceiling: int | None

    def walk_without_ceiling(self) -> Model | None:
        """Returns a walk that has the same values by its rules alone, or None if that has too many states."""
        return self.walk if self.ceiling is None else unrolled(self.walk.core, _MOST_UNROLLED, self.ceiling)


@worker.apart
def decimals(solver: bytes, digits: int, places: Sequence[tuple[int, Target]]) -> list[str | None]:
    """Returns the values of one or more of the first places, each a step count and a target; None if left open."""
    from exactwalk_codegen.far.near import Undecided, rounded

    values, end = _solved(solver), time.monotonic() + _SLICE_SECONDS

    def decimal(steps: int, target: Target) -> str | None:
        try:
            return rounded(lambda: values.at(steps, target), digits, _spare_bits(steps))
        except Undecided:
            return None

    found = []
    for place in places:
        found.append(decimal(*place))
        if time.monotonic() > end:
            break
    return found


@worker.apart
def mean_and_variance(sums: Sequence[Summed], digits: int, steps: int) -> tuple[str | None, str | None] | None:
    """Returns X's mean and variance, from the sums of weight, X * weight and X^2 * weight; or None if one is left open.

    Both are None if the weight is zero.
    """
    from flint import ctx, fmpq

    from exactwalk_codegen.far.near import Near, Undecided, rounded

    known: dict[int, Near] = {}  # the averages that are known exactly, by the power of X

    @cache
    def summed(power: int, _precision: int) -> Near:
        return _solved(sums[power].solver).at(steps, sums[power].target)

    def average(power: int) -> Near | None:
        total = summed(0, ctx.prec)
        if not total:
            return None
        return known[power] if power in known else summed(power, ctx.prec) / total

    def variance() -> Near | None:
        centre, square = average(1), average(2)
        return None if centre is None or square is None else square - centre * centre

    def centred_variance() -> Near | None:
        """Returns that of X - c, for the multiple c of 1/2 that is nearest to the mean. Any c gives the same value.

        If nearly all the weight has X = c, then nothing large cancels here, however small the variance is.
        """
        mean = average(1)
        if mean is None or (doubled := (2 * mean.ball.mid() + 0.5).floor().unique_fmpz()) is None:
            raise Undecided
        first, second = (series.at(steps) / summed(0, ctx.prec) for series in _centred(sums, fmpq(doubled, 2)))
        return second - first * first

    def decimal(ways: Sequence[Callable[[], Near | None]], powers: Sequence[int]) -> str | None:
        """Rounds a value of these averages. If each way's first balls leave it open, they are sought as fractions."""
        for way in ways:
            with suppress(Undecided):
                return rounded(way, digits, _spare_bits(steps), rounds=1)
        rounded(lambda: summed(0, ctx.prec), 1, _spare_bits(steps))  # This shows that the weight is not zero.
        with suppress(Undecided):  # Without the fractions, more precision may still decide.
            for power in powers:
                if power not in known:
                    known[power] = _exact_average(sums[power], sums[0], steps)
        return rounded(ways[0], digits, _spare_bits(steps))

    try:
        return decimal([lambda: average(1)], [1]), decimal([variance, centred_variance], [1, 2])
    except Undecided:
        return None


def _centred(sums: Sequence[Summed], centre: "fmpq") -> "tuple[RationalSeries, RationalSeries]":
    """Returns the series of (X - centre) * weight and (X - centre)^2 * weight, or raises Undecided unless finite."""
    from exactwalk_codegen.far.finite_values import FiniteValues
    from exactwalk_codegen.far.near import Undecided

    series = []
    for summed in sums:
        if not isinstance(values := _solved(summed.solver), FiniteValues):
            raise Undecided
        series.append(values.series(summed.target))
    total, first, second = series
    return first.plus(-centre, total), second.plus(-2 * centre, first).plus(centre**2, total)


def _exact_average(part: Summed, total: Summed, steps: int) -> "Near":
    """Returns the quotient of two sums if it is a rational function of the steps, and otherwise raises Undecided."""
    from exactwalk_codegen.far.near import Near, Undecided
    from exactwalk_codegen.far.quotients import exact_quotient

    above, below = part.walk_without_ceiling(), total.walk_without_ceiling()
    if above and below and steps > _LEAST_QUOTIENT_STEPS:
        with suppress(NoFormulaError):
            if (quotient := exact_quotient((above, part.target), (below, total.target), steps)) is not None:
                return Near(quotient)
    raise Undecided


def _spare_bits(steps: int) -> int:
    """Returns the bits that are lost in a power with this exponent and in a variance. Too few cost a second try."""
    return 2 * steps.bit_length()


@lru_cache(maxsize=_KEPT_SOLUTIONS)
def _solved(pickled_solver: bytes) -> FarValues:
    values: FarValues = pickle.loads(pickled_solver)()
    return values
