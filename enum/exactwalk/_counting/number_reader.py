"""The engine's numbers as gmpy2's."""

from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz, xmpz

from .._native import ffi, lib
from .._types import Exact

# These bear only on speed.
_BATCH_LIMBS, _MOST_IN_BATCH = 1 << 14, 64  # one call hands over coefficients of so many limbs, and at most so many
_SPARE_DIVISOR, _SPARE_LIMBS = 4, 8  # a space is a quarter longer than it need be, and so many limbs more
_BIG_FRACTION = 4000  # bits; from here a gcd costs more than avoiding it


class NumberReader:
    """Copies a job's limbs into space that gmpy2 owns, since its GMP and the engine's may be different copies."""

    def __init__(self, handle: object) -> None:
        self._handle = handle
        self._limbs = 0  # that each space has room for

    def coefficients(self, index: int, length: int, limbs: int, integral: bool) -> tuple[Exact, ...]:
        """Returns the `length` coefficients of the entry with this index, each of at most so many limbs."""
        if limbs > self._limbs:
            self._make_spaces(limbs)
        if length > 1 and integral:
            return self._integers(index, length)
        numbers = []
        sizes, top, bottom = self._sizes, self._spaces[0], self._spaces[1]
        for power in range(length):
            lib.ew_job_numbers(sizes, self._addresses, self._handle, index, power, 1)
            top.limbs_finish(sizes[0])
            if not integral:
                bottom.limbs_finish(sizes[1])
            if integral or bottom == 1:
                numbers.append(mpz(top))
            else:
                numbers.append(_coprime_ratio(mpz(top), mpz(bottom)))
        return tuple(numbers)

    def _integers(self, index: int, length: int) -> tuple[Exact, ...]:
        """Returns the coefficients of an entry without denominators, which are copied in batches."""
        numbers: list[Exact] = []
        for first in range(0, length, len(self._spaces)):
            spaces = self._spaces[: length - first]
            lib.ew_job_numbers(self._sizes, self._addresses, self._handle, index, first, len(spaces))
            list(map(xmpz.limbs_finish, spaces, self._sizes))  # A loop in Python would take a good share of the time.
            numbers += map(mpz, spaces)
        return tuple(numbers)

    def _make_spaces(self, limbs: int) -> None:
        """Makes two or more spaces, with some room to spare for the longer numbers that usually follow."""
        self._limbs = limbs + min(limbs // _SPARE_DIVISOR, _BATCH_LIMBS) + _SPARE_LIMBS
        self._spaces = [xmpz() for _ in range(min(_BATCH_LIMBS // self._limbs + 2, _MOST_IN_BATCH))]
        self._addresses = ffi.new("uintptr_t[]", [space.limbs_write(self._limbs) for space in self._spaces])
        self._sizes = ffi.new("long[]", len(self._spaces))


@Rational.register
class _LowestTerms(NamedTuple):
    """A Rational promises to be in lowest terms, so Fraction and then mpq have no need of a gcd."""

    numerator: int
    denominator: int


def _coprime_ratio(numerator: mpz, denominator: mpz) -> Exact:
    """Returns the quotient of two integers that have no common factor."""
    if denominator.bit_length() < _BIG_FRACTION:
        quotient: Exact = mpq(numerator, denominator)
    else:
        terms: Any = _LowestTerms(int(numerator), int(denominator))  # mypy does not see that this is a Rational
        quotient = mpq(Fraction(terms))
    return quotient
