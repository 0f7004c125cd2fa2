"""How large a result will be as text: measured on two short runs, and extrapolated."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from .._writing.layouts import Layout
from . import answers
from .methods.compiled import Compiled, plan_at_hand
from .query import Forced, Query, Resources

# These bear only on how good the estimate is, and on how soon it is had.
_PARQUET_SHARE = 0.46  # of the text: a decimal digit holds 3.3 bits
_MOST_STEPS, _LEAST_STEPS = 120, 3  # of the longer sample, whose steps are halved until it is small enough:
_SAMPLE_SECONDS, _SAMPLE_TEXT = 0.01, 2e7  # its time, and its bytes
_SAMPLE_COUNT = 6  # neighbouring step counts, to even out periods of 2 and 3
_SAMPLE_DIGITS = 20  # further digits are counted, not printed
_SUMMED_COUNT = 50  # the sizes at fewer step counts are added up one by one


class _Measure(NamedTuple):
    """The text around some step count. Its size there is the product of the factors."""

    steps: float
    factors: tuple[float, float, float]  # entries for each step count, coefficients for each entry, bytes for each


def size_law(query: Query, layout: Layout) -> Callable[[float], float]:
    """Returns the bytes as a function of the step count. Entries and their coefficients grow linearly."""
    unsampled_digits = 0
    if layout.digits and layout.digits > _SAMPLE_DIGITS:
        unsampled_digits = layout.digits - _SAMPLE_DIGITS
        layout = layout._replace(digits=_SAMPLE_DIGITS)
    longest = _MOST_STEPS
    while longest > _LEAST_STEPS and not _is_small(_sample(query, longest), layout):
        longest //= 2
    near, far = (_measure(_sample(query, steps), layout, unsampled_digits) for steps in (longest // 2, longest))

    scales = (float, float, _scale_of_digits(query))

    def size(steps: float) -> float:
        product = _PARQUET_SHARE if layout.recorded else 1.0
        for near_factor, far_factor, scale in zip(near.factors, far.factors, scales, strict=True):
            slope = max(far_factor - near_factor, 0) / max(scale(far.steps) - scale(near.steps), 1)
            product *= max(far_factor + slope * (scale(steps) - scale(far.steps)), min(far_factor, 1))
        return product

    return size


def _scale_of_digits(query: Query) -> Callable[[float], float]:
    """Returns the function of the step count in which a coefficient's digits grow linearly.

    That is the step count itself, unless each level brings new factors to the denominator that a step multiplies by.
    """
    if query.model_at_alpha.has_common_denominator:
        return float
    data = query.counted_model.blueprint.data
    highest = data["highest"] if query.max_level is None else min(data["highest"], query.max_level)
    levels = max(highest - data["lowest"], 1)
    return lambda steps: steps * min(steps, levels)


def total_size(law: Callable[[float], float], steps: range) -> float:
    """Returns the law's sum over the range, by Simpson's rule, which is exact for a cubic."""
    if len(steps) < _SUMMED_COUNT:
        return sum(map(law, steps))
    low, high = steps[0] - steps.step / 2, steps[-1] + steps.step / 2
    return len(steps) * (law(low) + 4 * law((low + high) / 2) + law(high)) / 6


def _sample(query: Query, steps: int) -> Query:
    """Returns the query at a few step counts from about this one, which have the same residues as its own."""
    every = query.steps.step % _SAMPLE_COUNT or _SAMPLE_COUNT
    first = steps
    if steps >= 2 * _SAMPLE_COUNT:
        first += query.steps[0] % _SAMPLE_COUNT - steps % _SAMPLE_COUNT
    count = min(_SAMPLE_COUNT, len(query.steps), steps)
    sampled = range(first, first + every * count, every)
    return replace(query, steps=sampled, resources=Resources(threads=1), forced=Forced())


def _is_small(sample: Query, layout: Layout) -> bool:
    """Returns whether a sample is quick and short enough to be printed just for measuring it."""
    if sample.outside:
        method = answers.settled_method(sample)
        return method.cost.seconds < _SAMPLE_SECONDS and method.estimate.text < _SAMPLE_TEXT
    estimate = Compiled(sample, plan_at_hand(sample), layout._replace(recorded=False)).estimate
    return estimate.seconds < _SAMPLE_SECONDS and estimate.text < _SAMPLE_TEXT


def _measure(sample: Query, layout: Layout, unsampled_digits: int) -> _Measure:
    """Prints a sample, and returns its entries per step count, numbers per entry, and bytes per number."""
    counts = [len(entry.coefficients) for entry in answers.entries(sample)]
    printed = sum(max(count, 1) for count in counts)  # A zero has no coefficient, but it is printed.
    size = sum(len(piece.text) for piece in answers.pieces(sample, layout)) + unsampled_digits * sum(counts)
    factors = len(counts) / len(sample.steps), printed / max(len(counts), 1), size / max(printed, 1)
    return _Measure(sum(sample.steps) / len(sample.steps), factors)
