"""The first passages G of one class at z = 1, in a number field, from the roots of its kernel.

With A(x) = D + (S - 1) x + U x^2, the equation of G says that A(x) = (U x + U G + S - 1) (x - G). So the characteristic
polynomial f of G divides the kernel, which is the determinant of A. Balls around G show which roots f has. Moreover
(x - G) adj A(x) is a multiple of f, and so G adj A(x) = x adj A(x) modulo f. Those equations are linear in G.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import count, islice

from flint import acb, acb_poly, arb, arb_mat, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from ..analysis.balls import Imprecise, complex_roots
from .enclosures import first_passages
from .fields import MOST_DEGREE, FieldNumber, SplittingField
from .numbers import NotCovered
from .series import Matrix
from .shape import TailMoves


class ClassKernel:
    """The matrix polynomial A of a tail that is one class, and its determinant."""

    def __init__(self, tail: TailMoves[fmpq], field: SplittingField) -> None:
        self._tail, self._field, self._phases = tail, field, list(tail.steps)
        if len(self._phases) > MOST_DEGREE:
            raise NotCovered(f"its exact values would have a degree of {MOST_DEGREE} or more")

    def least_root(self, of_reciprocals: bool) -> FieldNumber:
        """Returns the least positive root of the kernel, or the least positive reciprocal of a root."""
        kernel = fmpq_poly(self._determinant.coeffs()[::-1]) if of_reciprocals else self._determinant
        least = next(root for root, _ in complex_roots(kernel) if root.imag.is_zero() and root.real > 0)
        possible = [factor for factor, _ in _factors(kernel) if acb_poly(factor)(least).contains(0)]
        if len(possible) != 1:
            raise Imprecise
        return self._field.factor(possible[0], [least])[0] * -1

    def passages(self, is_critical: bool) -> Matrix[FieldNumber]:
        """Returns G. Only the columns of the phases that a move inward leads to are unknown.

        Each row of the elimination has a vector v in those phases, and then G v in all.
        """
        tail, phases = self._tail, self._phases
        landings = sorted(tail.ends(phases, -1))
        rows: dict[int, list[FieldNumber]] = {}  # by the place in which it has 1, and all others have 0
        for vector, image in self._equations(self._characteristic(is_critical)):
            row = [*(vector[phases.index(landing)] for landing in landings), *image]
            for place, earlier in rows.items():
                row = _without(row, earlier, place)
            if (first := next((place for place in range(len(landings)) if row[place]), None)) is not None:
                row = [entry / row[first] for entry in row]
                rows = {place: _without(earlier, row, first) for place, earlier in rows.items()} | {first: row}
            if len(rows) == len(landings):
                return {
                    i: {j: rows[landings.index(j)][place] for j in sorted(tail.passages[i])}
                    for place, i in enumerate(phases, len(landings))
                }
        raise NotCovered("the roots of its kernel do not determine its first passages")

    def _characteristic(self, is_critical: bool) -> list[FieldNumber]:
        """Returns the characteristic polynomial of G, from x^0 up.

        A root of the kernel occurs in it at most as often as the balls for its derivatives there hold 0. If these
        bounds add up to its degree, they are all attained.
        """
        phases = self._phases
        factors = _factors(self._determinant)
        balls = first_passages(self._tail, fmpq(1), (), [frozenset(phases)] if is_critical else [], ctx.prec // 2)
        enclosure = acb_poly(arb_mat([[balls[i].get(j, arb(0)) for j in phases] for i in phases]).charpoly())
        parts: list[tuple[fmpz_poly, list[acb]]] = []
        for factor, times in factors:
            chosen, derivative = [root for root, _ in complex_roots(fmpq_poly(factor))], enclosure
            for _ in range(times):
                chosen = [root for root in chosen if derivative(root).contains(0)]
                parts.append((factor, chosen))
                derivative = derivative.derivative()
        if sum(len(chosen) for _, chosen in parts) != len(phases):
            raise Imprecise
        found = [self._field.one]
        for part in parts:
            found = _product(found, self._field.factor(*part))
        return found

    def _equations(self, characteristic: list[FieldNumber]) -> Iterator[tuple[list[FieldNumber], list[FieldNumber]]]:
        """Yields vectors v with G v, which are one coefficient of a column of adj A and of x adj A, modulo f."""
        *lower, one = characteristic
        size, zero, adjugate = len(lower), one * 0, self._adjugate
        for place in reversed(range(size)):
            of_powers = [one if power == place else zero for power in range(size)]  # that coefficient, in x^k modulo f
            while len(of_powers) <= len(adjugate):
                of_powers.append(zero - sum((c * term for c, term in zip(lower, of_powers[-size:], strict=True)), zero))
            for j in range(size):
                vector, image = (
                    [sum((c * part[i, j] for c, part in zip(terms, adjugate, strict=False)), zero) for i in range(size)]
                    for terms in (of_powers, of_powers[1:])
                )
                yield vector, image

    @cached_property
    def _determinant(self) -> fmpq_poly:
        points = range(2 * len(self._phases) + 1)
        kernel = fmpq_poly(_interpolation(list(points), [[self._at(x).det()] for x in points]).entries())
        if not kernel:
            raise NotCovered("its walks can be caught for ever among a few states at any level")
        return kernel

    @property
    def _adjugate(self) -> list[fmpq_mat]:
        """The coefficients of adj A, from x^0 up."""
        size, kernel = len(self._phases), self._determinant
        points = list(islice(filter(kernel, count()), 2 * size - 1))
        values = [(self._at(x).inv() * kernel(x)).entries() for x in points]
        return [fmpq_mat(size, size, row) for row in _interpolation(points, values).tolist()]

    def _at(self, x: int) -> fmpq_mat:
        """Returns A(x)."""
        numbers = {phase: i for i, phase in enumerate(self._phases)}
        matrix = fmpq_mat(len(numbers), len(numbers))
        for phase, i in numbers.items():
            matrix[i, i] = -x
            for (change, end), weight in self._tail.steps[phase].items():
                matrix[i, numbers[end]] += weight * x ** (change + 1)
        return matrix


def _factors(kernel: fmpq_poly) -> list[tuple[fmpz_poly, int]]:
    """Returns the irreducible factors of a kernel, with how often each occurs."""
    factors: list[tuple[fmpz_poly, int]] = kernel.numer().factor()[1]
    if (degree := max(factor.degree() for factor, _ in factors)) > MOST_DEGREE:
        raise NotCovered(f"its exact values would have a degree of {degree} or more")
    return factors


def _interpolation(points: list[int], values: list[list[fmpq]]) -> fmpq_mat:
    """Returns a row of coefficients for each power of x, given a row of the polynomials' values at each point."""
    return fmpq_mat([[x**power for power in range(len(points))] for x in points]).solve(fmpq_mat(values))


def _without(row: list[FieldNumber], other: list[FieldNumber], place: int) -> list[FieldNumber]:
    """Returns the row less a multiple of another, which has 1 in this place, so that it has 0 there."""
    return [entry - term * row[place] for entry, term in zip(row, other, strict=True)]


def _product(first: list[FieldNumber], second: list[FieldNumber]) -> list[FieldNumber]:
    found = [first[0] * 0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            found[i + j] += a * b
    return found
