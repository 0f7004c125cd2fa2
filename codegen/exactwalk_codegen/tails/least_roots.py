"""The least positive root of a kernel of degree 3 or more, and short forms for the functions of it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from flint import fmpq_mpoly

from exactwalk_model.errors import NoFormulaError

from ..algebraic.rings import primitive
from ..chains.functions import Function, powers_of

_ABOVE, _BELOW = 0, 1  # the sides of a fraction's bar
# These bear only on time, and on how a value reads.
_MOST_SHORT_DEGREE = 5  # in the root, of the tops and bottoms that are tried
_SHORT_ENOUGH = 12  # terms


class LeastRoot(NamedTuple):
    """A variable that stands for the least positive root of a polynomial in it."""

    kernel: fmpq_mpoly
    modulus: fmpq_mpoly  # a factor of the kernel that has this root
    place: int  # of the variable in its ring

    @staticmethod
    def of(kernel: fmpq_mpoly, modulus: fmpq_mpoly, place: int) -> "LeastRoot":
        """Returns the root, without the factors of these polynomials that are powers of it or free of it."""

        def bare(polynomial: fmpq_mpoly) -> fmpq_mpoly:
            common = reduce(fmpq_mpoly.gcd, powers_of(polynomial, place).values())
            polynomial /= common
            return primitive(polynomial / polynomial.term_content())

        return LeastRoot(bare(kernel), bare(modulus), place)

    def shortened(self, function: Function, is_never_zero: Callable[[fmpq_mpoly], bool]) -> Function:
        """Returns the shortest that it finds of the quotients a / b that have the function's value at the root.

        The modulus divides a * bottom - b * top, and the function's bottom is not 0 at the root. So where b is 0 there,
        a is too. That is ruled out by showing that no factor of their resultant is ever zero.
        """
        degree = self._degree(self.modulus)
        balanced = [(power, side) for power in range(_MOST_SHORT_DEGREE + 1) for side in (_ABOVE, _BELOW)]
        polynomial = [*((power, _ABOVE) for power in range(degree)), (0, _BELOW)]
        for terms in (balanced, polynomial) if degree <= _MOST_SHORT_DEGREE else (balanced,):
            if _size(function) <= _SHORT_ENOUGH or max(self._degree(function.top), self._degree(function.bottom)) < 1:
                break
            with suppress(NoFormulaError):  # for too many terms
                short = self._in_terms(function, terms)
                if short is None or _size(short) >= _size(function):
                    continue
                doubted = short.bottom.resultant(short.top, self.place) if self._degree(short.bottom) else short.bottom
                if doubted and all(is_never_zero(factor) for factor, _ in doubted.factor()[1]):
                    function = short
        return function

    def _in_terms(self, function: Function, terms: list[tuple[int, int]]) -> Function | None:
        """Returns an a / b for which the modulus divides a * bottom - b * top, in as few of the first terms as suffice.

        A term is a power of x, above or below the bar. The result is the first linear relation among the remainders
        that they give. Each row of the elimination has a remainder's coefficients, and then the a and the b for it.
        """
        x = Function(self.modulus.context().gen(self.place))
        remainders = {_ABOVE: self._remainders(function.bottom), _BELOW: self._remainders(-function.top)}
        rows: dict[int, list[Function]] = {}  # by the place of the first coefficient that is not 0, which is 1
        for power, side in terms:
            row = next(remainders[side]) + ([x**power, x * 0] if side == _ABOVE else [x * 0, x**power])
            for first, earlier in rows.items():
                row = [entry - other * row[first] for entry, other in zip(row, earlier, strict=True)]
            *remainder, a, b = row
            if not any(remainder):
                return a / b if b else None
            first = next(i for i, entry in enumerate(remainder) if entry)
            rows[first] = [entry / row[first] for entry in row]
        return None

    def _degree(self, polynomial: fmpq_mpoly) -> int:
        return int(polynomial.degrees()[self.place])

    def _remainders(self, polynomial: fmpq_mpoly) -> Iterator[list[Function]]:
        """Yields the coefficients of the remainders of a polynomial times 1, x, x^2, and so on."""
        *lower, lead = self._coefficients(self.modulus)
        monic = [c / lead for c in lower]
        rest = self._coefficients(polynomial)
        rest += [lead * 0] * (len(monic) - len(rest))
        while True:
            while len(rest) > len(monic):
                highest = rest.pop()
                rest[-len(monic) :] = [c - m * highest for c, m in zip(rest[-len(monic) :], monic, strict=True)]
            yield rest
            rest = [lead * 0, *rest]

    def _coefficients(self, polynomial: fmpq_mpoly) -> list[Function]:
        parts = powers_of(polynomial, self.place)
        return [Function(parts.get(power, polynomial * 0)) for power in range(max(parts, default=0) + 1)]


def _size(function: Function) -> int:
    """Returns the number of terms in the factors of a function."""
    return sum(len(factor) for factor, _ in function.factored().powers)
