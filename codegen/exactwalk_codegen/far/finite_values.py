"""Far values of a finite walk, whose generating functions are rational and follow from their first terms.

With at most s states, Cramer's rule gives a target's function as F = N / D, where deg N < s and deg D <= s. Suppose
that deg B <= s, and that the first 2 s terms of B F form a polynomial A with deg A < s. Then A D - B N has a degree
below 2 s and is divisible by z^(2 s), so it is zero and F = A / B. So B may be guessed, and this check proves it.
"""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from fractions import Fraction
from functools import cache

from flint import fmpq, fmpq_poly, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from exactwalk_model import waiting
from exactwalk_model.walk.target import Target

from ..algebraic.lifting import points
from .near import Near
from .rational_series import RationalSeries

_QUIET_STATES = 200  # so many are too quick for a report of progress


class FiniteValues:
    """The values of a walk with at most so many states, hidden ones included, times scale^steps / divisor.

    `early` returns so many of a target's first values. Those and the weights must be integers, so that D has integer
    coefficients.
    """

    def __init__(
        self, states: int, early: Callable[[Target, int], Sequence[int]], scale: Fraction, divisor: int = 1
    ) -> None:
        self._states, self._early, self._divisor = states, early, divisor
        self._scaled_z = fmpq_poly([0, fmpq(*scale.as_integer_ratio())])
        self._bottom = fmpz_poly([1])  # of the last function, which may serve the next
        self.series = cache(self._series_of)

    def at(self, steps: int, target: Target) -> Near:
        """Returns the target's value after so many steps."""
        return self.series(target).at(steps)

    def _series_of(self, target: Target) -> RationalSeries:
        """Returns the target's generating function, with the first guess for B that passes the check."""
        count = 2 * self._states
        series = fmpz_poly(list(self._early(target, count)))
        with closing(_denominators(series, count, self._states > _QUIET_STATES)) as guesses:
            while (top := series.mul_low(self._bottom, count)).degree() >= self._states:
                self._bottom = next(guesses)
        return RationalSeries(fmpq_poly(top)(self._scaled_z) / self._divisor, fmpq_poly(self._bottom)(self._scaled_z))


def _denominators(series: fmpz_poly, count: int, reported: bool) -> Generator[fmpz_poly, None, None]:
    """Yields guesses for B from so many terms of the series. Each has B(0) = 1, and a degree of at most s.

    Berlekamp and Massey's algorithm gives the shortest recurrence modulo one prime after another, which is no longer
    than that of D. These are lifted to the integers, and a lift is a guess when one more prime leaves it unchanged.
    """
    lifted, modulus, longest = fmpz_poly(), 1, -1
    try:
        for done, (prime, _) in enumerate(points(), 1):
            if reported:
                waiting.report(f"finding the recurrence, prime {done}")
            terms = [int(c) for c in nmod_poly(series, prime).coeffs()]
            terms += [0] * (count - len(terms))
            recurrence = [int(c) for c in reversed(fmpz_mod_poly_ctx(prime).minpoly(terms).coeffs())]
            if len(recurrence) < longest:  # this prime is unlucky
                continue
            if len(recurrence) > longest:  # all primes so far were unlucky
                lifted, modulus, longest = fmpz_poly(), 1, len(recurrence)
            missing = nmod_poly(recurrence, prime) - nmod_poly(lifted, prime)
            digits = (missing * pow(modulus, -1, prime)).coeffs()
            lifted += fmpz_poly([_least_in_size(int(digit), prime) for digit in digits]) * modulus
            modulus *= prime
            if not missing:
                yield lifted
    finally:
        if reported:
            waiting.report(None)


def _least_in_size(residue: int, prime: int) -> int:
    """Returns the integer nearest to 0 that leaves this residue."""
    return residue - prime if residue > prime // 2 else residue
