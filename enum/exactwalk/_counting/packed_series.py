"""A power series with whole coefficients as one integer: its value at z = 2^-bits, times z^-last (Kronecker)."""

from collections.abc import Sequence
from math import gcd

import gmpy2
from gmpy2 import mpz

from .minors import Scaled
from .state_graph import StateGraph

_GUARD_BITS = 64  # that a divisor keeps beyond its quotient's length, so that cutting it moves that by under 2^-60


class SeriesPacking:
    """How the series of a graph's walks are packed, under any ceiling and up to the power `last`.

    A series' value also holds its later terms. Those add up to less than 1/4, so rounding removes them.
    """

    def __init__(self, graph: StateGraph, totals: Sequence[mpz], last: int, spare_bits: int) -> None:
        """Chooses the width of a digit from `totals`, which is the series of the whole graph to some way past `last`.

        The digits also hold sums that are 2^spare_bits times larger.
        """
        counted = len(totals) - 1
        self.last, self._period = last, 1
        growth, final = graph.largest_row_sum(), max(map(abs, graph.finals.values()), default=0)
        if graph.has_signs():
            largest = final * growth**counted
        else:  # No ceiling's coefficient exceeds the total's. So zeros are shared, and leave room for their neighbours.
            largest = max(totals)
            occupied = [steps for steps, total in enumerate(totals) if total]
            if occupied and occupied[0] <= last:
                self._period = period_of(occupied)
                self.last -= (last - occupied[0]) % self._period
        # Each of the counted terms is below 1/16 of a digit, so those after the last add up to less than 1/8.
        for_counted = -(-(largest.bit_length() + spare_bits + 4) // self._period)
        # The n-th term is at most final * growth^n. If z * growth <= 1/2, all that were not counted add up to less than
        # twice that bound for the first of them, and this many bits bring that below 1/8.
        for_the_rest = ((final * growth ** (counted + 1)).bit_length() + 4) // (counted + 1 - self.last) + 1
        self.bits = max(for_counted, for_the_rest, growth.bit_length() + 1)
        self._width, self._powers = self.bits * self._period, range(self.last, -1, -self._period)
        digits = [totals[power] for power in self._powers]
        self.total = self._joined([max(c, 0) for c in digits]) - self._joined([max(-c, 0) for c in digits])
        self._half = mpz(1) << (self._width - 1)  # added to each digit, to keep it positive
        self._halves = self._joined([self._half] * len(self._powers))

    def quotient(self, top: Scaled, bottom: Scaled) -> mpz:
        """Returns the packed series of a quotient whose denominator is positive. Other threads may run meanwhile."""
        shift = self.bits * (self.last - top.degree + bottom.degree)
        dividend, divisor = top.integer << max(shift, 0), bottom.integer << max(-shift, 0)
        length = max(dividend.bit_length() - divisor.bit_length(), 0)
        cut = max(divisor.bit_length() - length - _GUARD_BITS, 0)
        dividend, divisor = dividend >> cut, divisor >> cut
        with gmpy2.context(allow_release_gil=True):
            return (dividend + (divisor >> 1)) // divisor

    def unpacked(self, packed: mpz) -> dict[int, mpz]:
        """Returns the coefficients by their powers. Those that are left out are zero."""
        digits = gmpy2.unpack(packed + self._halves, self._width)
        return {power: digit - self._half for power, digit in zip(self._powers, digits, strict=True)}

    def _joined(self, digits: list[mpz]) -> mpz:
        return gmpy2.pack(digits, self._width)


def period_of(counts: Sequence[int]) -> int:
    """Returns the largest number that divides all the differences of these counts, or 1 if there are none."""
    return gcd(*(count - counts[0] for count in counts)) or 1
