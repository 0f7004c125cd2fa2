"""The weights that a picture of a row shows, where the whole row would take too long.

If no weight is negative, a sum over a range of levels bounds each weight in it. Such sums tell where the row's weight
lies, and they check a sample of the levels. A row with negative weights has no such bounds, so it is computed in full.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cache
from itertools import count
from math import gcd, inf, lcm
from typing import NamedTuple

from gmpy2 import is_prime

from exactwalk_model.errors import LimitError
from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from .._counting import answers
from .._counting.methods.balls import Balls
from .._counting.query import Query
from .._writing.results import Entry, Progress

DIGITS = 17  # as many as a float holds
_MOST_LEVELS = 1000  # so many that the walk can be at are all taken, since each has a pixel
_SAMPLED_LEVELS = 300  # so many are taken of more
_EDGE = 10  # levels beside the boundary and at a sample's ends that are all taken, since a spike may stand there
_NEGLIGIBLE = 1e-9  # levels with this share of the row's weight may be left out
_TRIM_PRECISION = 1 / 32  # about this share of a range may stay in it though it is negligible; it only saves time
_CEILING_LOSS = 1e-12  # the share of the total that a ceiling may take from the weights
_SAMPLE_ERROR = 0.01  # the share of the row's weight by which a sample may be off
_FIRST_CEILING = 32  # levels above the boundary; it is doubled until little is lost, and bears only on speed
_MOST_STATES = 2000  # under a ceiling; so many take some twenty seconds
_SHORT_SECONDS = 10  # an exact row that takes less is not worth a search for a ceiling
_ALL = Target(moment=0)


class Sample(NamedTuple):
    """The non-zero weights of one level in every `gap` of some range, each as the text of a decimal."""

    entries: list[Entry]
    gap: int = 1


def samples(query: Query, progress: Progress | None) -> list[Sample]:
    """Returns the row after the query's one step count, in ranges that do not overlap."""
    if _never_negative(query.model_at_alpha):
        balls = answers.chosen_balls(query, DIGITS, count=2 * _MOST_LEVELS)
        if balls is None:
            balls = _under_a_ceiling(query)
        if balls:
            return _FarRow(balls, query).samples()
    return [Sample(list(answers.decimals(query, DIGITS, progress)))]


def even_gap(least: int, model: Model) -> int:
    """Returns a gap from `least` up with which a sample of levels or step counts meets every residue of the walk's
    periods.

    It is 1 or an odd prime, so that it also suits most periods that the jumps do not show, as of a cycle of states.
    """
    if least <= 1:
        return 1
    core = model.core
    cycle = lcm(2, _period(core), *core.periods, *(jump for jump in core.jumps if jump != 0))
    return next(gap for gap in count(least) if cycle % gap != 0 and is_prime(gap))


def _period(model: Model) -> int:
    """Returns the distance between the levels that one number of steps leads to, as 2 for jumps of 1 and -1."""
    jumps = model.core.jumps
    return max(gcd(*(jump - min(jumps) for jump in jumps)), 1)


def wide_context() -> Context:
    """Returns decimal arithmetic that takes the exponents of far weights."""
    return Context(prec=DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX)


def value_of(entry: Entry) -> Decimal:
    """Returns the number in a rounded entry."""
    return Decimal(*entry.coefficients)


class _FarRow:
    """A row without negative weights, of which ball arithmetic gives any level and any sum over a range."""

    def __init__(self, balls: Balls, query: Query) -> None:
        (self._steps,) = query.steps
        self._balls, self._model = balls, query.model_at_alpha
        self._period = _period(self._model)
        self._edge = _EDGE * self._period
        self._levels = balls.levels(self._steps)
        self._weight_from = cache(self._sum_from)
        self._total = self._weight_from(self._levels.start)

    def samples(self) -> list[Sample]:
        """Returns the named states, and samples of the levels that hold all but a negligible share of the weight."""
        named = Sample(list(self._balls.row(self._steps, range(0))))
        if not self._total:
            return [named]
        occupied = self._trimmed(self._levels)
        if len(occupied) <= _MOST_LEVELS * self._period:
            return [named, self._sample(occupied, 1)]
        low, high = self._model.core.fixed_levels
        below, boundary, above = _cut(occupied, low - self._edge, high + self._edge)
        if not self._share(boundary) > _NEGLIGIBLE:
            return [named, *self._checked(occupied)]
        whole = self._sample(boundary, 1)
        return [named, *self._checked(below), whole, *self._checked(above)]

    def _checked(self, levels: range) -> Iterator[Sample]:
        """Yields samples of the levels. One that misses their total weight has missed a hump, so they are halved."""
        if not self._share(levels) > _NEGLIGIBLE:
            return
        levels = self._trimmed(levels)
        if len(levels) <= _MOST_LEVELS * self._period:
            yield self._sample(levels, 1)
            return
        first, inner, last = _cut(levels, levels.start + self._edge, levels.stop - self._edge)
        gap = even_gap(len(levels) // (_SAMPLED_LEVELS * self._period) + 1, self._model)
        sample = self._sample(inner, gap)
        found = gap * sum(self._relative(value_of(entry)) for entry in sample.entries)
        if abs(found - self._share(inner)) <= _SAMPLE_ERROR:
            yield from (self._sample(first, 1), sample, self._sample(last, 1))
        else:
            yield from self._checked(levels[: len(levels) // 2])
            yield from self._checked(levels[len(levels) // 2 :])

    def _sample(self, levels: range, gap: int) -> Sample:
        """Returns the weights of one in every `gap` of these levels."""
        entries = self._balls.row(self._steps, levels[gap // 2 :: gap])
        return Sample([entry for entry in entries if not entry.state.layer.named], gap)

    def _trimmed(self, levels: range) -> range:
        """Returns the levels without those at either end that together have a negligible share of the weight."""
        length = len(levels) // 2
        while length and length >= len(levels) * _TRIM_PRECISION:
            if self._share(levels[:length]) <= _NEGLIGIBLE:
                levels = levels[length:]
            if length < len(levels) and self._share(levels[-length:]) <= _NEGLIGIBLE:
                levels = levels[:-length]
            length = min(length, len(levels)) // 2
        return levels

    def _share(self, levels: range) -> float:
        """Returns the levels' share of the weight of all levels, to within the precision of a float near 1."""
        if not levels:
            return 0.0
        return self._relative(self._weight_from(levels.start)) - self._relative(self._weight_from(levels.stop))

    def _relative(self, weight: Decimal) -> float:
        return float(wide_context().divide(weight, self._total))

    def _sum_from(self, level: int) -> Decimal:
        """Returns the weight of this level and all above it."""
        if level >= self._levels.stop:
            return Decimal(0)
        lowest = level if level > self._levels.start else None
        return value_of(self._balls.entry(self._steps, Target(span=(lowest, None))))


def _cut(levels: range, low: int, high: int) -> tuple[range, range, range]:
    """Returns the levels below `low`, those from there to below `high`, and the rest."""
    first, second = (bisect_left(levels, end) for end in (low, high))
    return levels[:first], levels[first:second], levels[second:]


def _never_negative(model: Model) -> bool:
    """Returns whether the core's weights and factors are plain numbers, and none is negative."""
    return all(weight.number is not None and weight.number >= 0 for weight in model.core.weights)


def _under_a_ceiling(query: Query) -> Balls | None:
    """Returns the values under a ceiling that only a negligible share of the walks pass, as in a stable queue; or None.

    Since no weight is negative, the ceiling lowers each value, and all of them together by what it takes from the
    total. So that loss bounds the error of every bar.
    """
    model = query.model_at_alpha
    if (
        model.core.integers
        or query.max_level is not None
        or query.resources.engine != "auto"
        or _seconds(query) < _SHORT_SECONDS
    ):
        return None
    summed = replace(query, target=_ALL)
    if balls := answers.chosen_balls(summed, DIGITS):
        total = value_of(next(balls.run()))
    elif _seconds(summed) < _SHORT_SECONDS:
        total = value_of(next(answers.decimals(summed, DIGITS)))
    else:
        return None
    ceiling, earlier_loss = model.core.fixed_levels[1] + _FIRST_CEILING, inf
    while total and ceiling * len(model.core.layers) <= _MOST_STATES:
        kept = value_of(next(answers.decimals(replace(summed, max_level=ceiling), DIGITS)))
        loss = -float(wide_context().ln(wide_context().divide(kept, total)))
        if loss <= _CEILING_LOSS:
            return answers.any_balls(replace(query, max_level=ceiling), DIGITS)
        if loss >= earlier_loss / 2:  # the weight drifts upward
            return None
        ceiling, earlier_loss = 2 * ceiling, loss
    return None


def _seconds(query: Query) -> float:
    """Returns the time that the exact values would take, which is infinite if they would not fit in memory."""
    try:
        return answers.ExactAnswer(query).method.seconds()
    except LimitError:
        return inf
