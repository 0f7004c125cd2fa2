"""What the totals of a graph cost, and which of their rows are kept. Nothing here bears on a result."""

from fractions import Fraction
from math import isqrt, lcm, log2, prod
from typing import NamedTuple

from exactwalk_model.errors import LimitError
from exactwalk_model.waiting import announce
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.poles import coefficients_in_k, value_at
from exactwalk_model.walk.weights import ONE, Divisor, K, Weight

from .._writing.room import require_memory
from .bounds import within
from .graph import LAST_PLACE_BYTES, LAST_PLACE_SECONDS, Band, Graph

MOST_MINUTES = 10  # for the totals
_BAND_SECONDS, _TERM_SECONDS, _LIMB_SECONDS = 8e-6, 3e-7, 2e-9  # for a band in a row; for a level; for 64 bits of it
_DAY_MINUTES = 24 * 60  # An estimate of two days or more is given in days.
_NUMBER_BYTES = 80  # beside its digits
_SMALL_BYTES = 5e7  # Rows that take less than this in all are all kept.
_MOST_DIVIDED = 5000  # values of a divisor whose common multiple is computed
_PROBES = 16  # the times at which the size of a row is looked at


class TotalsCost(NamedTuple):
    """An estimate of the time and memory that the totals of all rows take."""

    seconds: float
    size: float  # bytes
    block: int  # Of each block of so many times, only the first rows are kept: as many as the longest move takes.

    def require(self, max_memory: int | None) -> None:
        """Refuses the job if it is out of reach."""
        advice = "ask for fewer steps, or give a `max_level`"
        if self.seconds > 60 * MOST_MINUTES:
            minutes = self.seconds / 60
            estimate = f"{minutes:.0f} minutes" if minutes < 2 * _DAY_MINUTES else f"{minutes / _DAY_MINUTES:,.0f} days"
            raise LimitError(
                f"sampling would take roughly {estimate}, and the limit is {MOST_MINUTES} minutes; {advice}"
            )
        require_memory(self.size, "sampling", max_memory, f"; {advice}")
        announce(self.seconds, advice)


def totals_cost(graph: Graph) -> TotalsCost:
    """Returns the cost of the totals, and of finding the samples in them."""
    weight_bits = _weight_bits(graph)
    # A total is about (the most legs of a place * the largest weight)^(the time that is left).
    step_bits = weight_bits + log2(_most_legs(graph))
    last_places = len(graph.sheets) * len(graph.bounds.at(graph.steps))
    seconds, sizes = last_places * LAST_PLACE_SECONDS, []
    for probe in range(_PROBES):
        time = graph.steps * (2 * probe + 1) // (2 * _PROBES)
        levels, bits = graph.bounds.at(time), (graph.steps - time) * step_bits
        terms = sum(len(within(band.levels, levels.start, levels.stop)) for band in graph.bands)
        term_seconds = _TERM_SECONDS + _LIMB_SECONDS * bits / 64 * (1 + weight_bits / 64)
        seconds += (len(graph.bands) * _BAND_SECONDS + terms * term_seconds) * graph.steps / _PROBES
        places = len(graph.sheets) * len(levels)
        sizes.append(8 * places + min(terms, places) * (_NUMBER_BYTES + bits / 8))
    all_rows = sum(sizes) * (graph.steps + 1) / _PROBES
    block = isqrt(graph.steps * graph.longest_time)
    if all_rows < _SMALL_BYTES or block <= graph.longest_time:
        block, held = 1, all_rows
    else:
        held = all_rows * graph.longest_time / block + block * max(sizes)
    return TotalsCost(seconds, held + last_places * LAST_PLACE_BYTES, block)


def _most_legs(graph: Graph) -> int:
    """Returns about how many legs a place has at most, from one typical level of each sheet."""
    bands_from: dict[int, list[Band]] = {}
    for band in graph.bands:
        bands_from.setdefault(band.source, []).append(band)
    most = 1
    for bands in bands_from.values():
        level = max(bands, key=lambda band: len(band.levels)).levels[-1]
        # Open falls count as two legs: a walk cannot fall by more than it has risen.
        most = max(most, sum(2 if band.move.reach == Reach.BELOW else 1 for band in bands if level in band.levels))
    return most


def _weight_bits(graph: Graph) -> float:
    """Returns about how many bits the largest weight of a step has, once the common denominator is cleared."""
    largest, denominator, ratio_denominator, farthest = 0.0, 1, 1, 0
    for band in graph.bands:
        k = 0
        if band.move.weight.varies:
            k = max(abs(level // band.period - band.move.origin) for level in (band.levels[0], band.levels[-1]))
        for monomial, coefficient in band.move.weight.terms.items():
            growth = max(_bits(monomial.ratio), 0)
            largest = max(largest, _bits(coefficient) + monomial.power(K) * log2(k + 1) + k * growth)
            denominator = lcm(denominator, coefficient.denominator)
            ratio_denominator = lcm(ratio_denominator, monomial.ratio.denominator)
        farthest = max(farthest, k)
    return largest + log2(denominator) + farthest * log2(ratio_denominator) + _divisor_bits(graph)


def _divisor_bits(graph: Graph) -> float:
    """Returns the bits of a common multiple of all that weights are divided by, or a bound if there is very much."""
    ranges: dict[tuple[Divisor, ...], tuple[int, int]] = {}
    for band in graph.bands:
        for divisors in filter(None, band.move.weight.by_divisors()):
            ends = [level // band.period - band.move.origin for level in (band.levels[0], band.levels[-1])]
            ends += ranges.get(divisors, ())
            ranges[divisors] = min(ends), max(ends)
    multiple, bits = 1, 0.0
    for divisors, (low, high) in ranges.items():
        coefficients = coefficients_in_k(prod(map(Weight, divisors), start=ONE))
        if high - low > _MOST_DIVIDED:
            each = log2(sum(map(abs, coefficients))) + (len(coefficients) - 1) * log2(max(-low, high))
            bits += (high - low + 1) * each
        else:
            multiple = lcm(multiple, *(value_at(coefficients, k) or 1 for k in range(low, high + 1)))
    return bits + log2(multiple)


def _bits(number: Fraction) -> float:
    """Returns the binary logarithm of the number's size, or 0 for zero."""
    return log2(abs(number.numerator) or 1) - log2(number.denominator)
