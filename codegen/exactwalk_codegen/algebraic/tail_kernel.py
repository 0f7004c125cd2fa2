"""A tail's kernel, det(w - z (U + S w + D w^2 + W w^3 / (1 - w))), with the matrices of system.py.

The entries of R are rational in z and in the kernel's *small* roots w, which are those that vanish with z. So the
kernel bounds the degree of every generating function, and its discriminant holds their branch points.

Those facts do not depend on how long a block is. So the kernel is taken for the slices of folding.py, which keeps the
determinant small. A move that rises by r slices is weighted by w^-r in both tails, so the two of one rule have one
kernel.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb, gcd, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from .blocks import Blocks, Matrix, Tail
from .folding import fold
from .rings import (
    ONE,
    PARAMETERS,
    RING,
    ZERO,
    Poly,
    Y,
    Z,
    coefficients,
    combined,
    degree,
    discriminant,
    factors,
    leading,
    lowest,
    valuation,
)

# Values for the parameters at which a kernel is unlikely to have more factors than it has in general.
_SOME_VALUES = (1009, 2003, 3511, 5009)


class _SliceMoves(NamedTuple):
    """The moves of one class of phases, between slices."""

    size: int  # of the matrices
    by_rise: dict[int, Matrix]  # by the number of slices that a move leads upward; 0 is among them
    falls: Matrix


def degree_bound(blocks: Blocks) -> int:
    """Returns a bound on the degree of the field that the walk's generating functions lie in.

    A conjugate of R takes some roots of each irreducible factor of the kernel in place of its small ones, so the number
    of such choices bounds the degree. The bound only ends a search. If special values of the parameters made it too
    low, an equation would be refused, but no wrong one could result.
    """
    return prod(map(_choices, _parts(blocks)))


def is_one_root(blocks: Blocks) -> bool:
    """Whether one root of the kernel generates the field: its only small one, or its only other one.

    That is so if no jump in one of the two directions is longer than 1, however long the others are.
    """
    choices = [(_choices(part), degree(part, Y)) for part in _parts(blocks) if _choices(part) > 1]
    return len(choices) == 1 and all(count == roots for count, roots in choices)


def _parts(blocks: Blocks) -> list[Poly]:
    """Returns the irreducible factors of the kernel that hold z, at some values of the parameters."""
    values = dict(zip(blocks.parameters, map(Fraction, _SOME_VALUES), strict=False))
    parts = factors((_kernel(_determinant(rule, values)) for rule in _classes(blocks)), Y)
    return [part for part in parts if degree(part, Z)]


def branch_points(blocks: Blocks) -> list[Poly]:
    """Returns polynomials in z and the parameters, away from whose roots no generating function branches.

    That holds for the conjugates too. The roots are the z at which two roots of a factor of the kernel meet, or one
    is infinite or zero.
    """
    kernels = (_kernel(_in_parameters(rule, blocks.parameters, {})) for rule in _classes(blocks))
    parts = [part for part in factors(kernels, Y) if degree(part, Y) > 1]
    return [poly for part in parts for poly in (discriminant(part, Y), leading(part, Y), lowest(part, Y))]


def _classes(blocks: Blocks) -> list[_SliceMoves]:
    """Returns the rules of the classes of phases. Their kernels multiply to the whole, whose matrix is triangular."""
    return [_rule(blocks, part) for tail in blocks.tails for _, part in tail.classes]


def _choices(part: Poly) -> int:
    """Returns in how many ways a conjugate of R can choose among the roots of an irreducible factor of the kernel."""
    total, small = degree(part, Y), valuation(part % Z, Y)
    if small and total == 2 * small and _has_paired_roots(part):
        return 1 << small  # one root of each pair
    return comb(total, small)


def _has_paired_roots(part: Poly) -> bool:
    """Whether the roots of a polynomial of even degree in Y come in pairs w and k / w, as with symmetric jumps.

    Then the coefficients that are i places below and above the middle one have the ratio k^i.
    """
    terms = coefficients(part, Y)
    middle = len(terms) // 2
    return all(
        terms[middle - i] ** middle * terms[-1] ** i == terms[middle + i] ** middle * terms[0] ** i
        for i in range(1, middle + 1)
    )


def _rule(blocks: Blocks, tail: Tail) -> _SliceMoves:
    """Returns the tail's moves between slices."""
    folded = fold(blocks, tail)
    by_rise = {outward * tail.direction: moves for outward, moves in folded.moves.items()}
    return _SliceMoves(folded.kinds, {0: {}} | by_rise, tail.falls)


def _kernel(determinant: Poly) -> Poly:
    """Returns the kernel without a factor w. Y stands for the highest power of w in which it is a polynomial."""
    by_w = coefficients(determinant / Y ** valuation(determinant, Y), Y)
    spacing = gcd(*(power for power, c in enumerate(by_w) if c))
    return combined(by_w[:: max(spacing, 1)], Y)


def _in_parameters(rule: _SliceMoves, names: Sequence[str], values: Mapping[str, Fraction]) -> Poly:
    """Returns the determinant with these values for the first parameters, by Newton's interpolation in the others."""
    if len(values) == len(names):
        return _determinant(rule, values)
    name, variable = names[len(values)], PARAMETERS[len(values)]
    weights = (weight for moves in (*rule.by_rise.values(), rule.falls) for weight in moves.values())
    # Each row gives one weight to a product.
    most_degree = rule.size * max((term.power(name) for weight in weights for term in weight.terms), default=0)
    differences = [_in_parameters(rule, names, {**values, name: Fraction(i)}) for i in range(most_degree + 1)]
    total, binomial = ZERO, ONE
    for i in range(most_degree + 1):
        total += differences[0] * binomial
        differences = [later - earlier for earlier, later in pairwise(differences)]
        binomial *= (variable - i) / (i + 1)
    return total


def _determinant(rule: _SliceMoves, values: Mapping[str, Fraction]) -> Poly:
    """Returns the kernel at these values, with Y for w, times the powers of w and 1 - w that make it a polynomial."""
    # With a matrix M of polynomials the kernel is det(x - z M), which is the sum of c[i] x^i z^(size - i) for the
    # coefficients c of M's characteristic polynomial.
    size = rule.size
    x = Y ** max(rule.by_rise)
    if rule.falls:
        x *= 1 - Y
    numbers = _characteristic(rule, values)
    parts = (combined(map(RING.constant, numbers[i :: size + 1]), Y) for i in range(size + 1))
    return sum((part * x**i * Z ** (size - i) for i, part in enumerate(parts)), ZERO)


def _characteristic(rule: _SliceMoves, values: Mapping[str, Fraction]) -> list[fmpq]:
    """Returns the coefficients of the characteristic polynomial of M at these values: those with w^0, then w^1, ...

    M is the sum of the matrices for each rise r times w^(h - r), where h is the highest rise. With falls it is that
    times 1 - w, plus W w^(h + 2).
    """
    size, highest = rule.size, max(rule.by_rise)

    def numbers(moves: Matrix) -> fmpq_mat:
        matrix = fmpq_mat(size, size)
        for at, weight in moves.items():
            number = weight.at(values).number
            assert number is not None
            matrix[at] = fmpq(number.numerator, number.denominator)
        return matrix

    by_power = {highest - rise: numbers(moves) for rise, moves in rule.by_rise.items()}
    falls = numbers(rule.falls)
    entry_degree = highest + 2 if rule.falls else max(by_power)  # in w, so that a minor has at most `size` times that
    by_w = []
    for w in range(entry_degree * size + 1):
        matrix = sum((moves * w**power for power, moves in by_power.items()), fmpq_mat(size, size))
        if rule.falls:
            matrix = matrix * (1 - w) + falls * w ** (highest + 2)
        by_w.append(matrix.charpoly().coeffs())
    return [c for row in _interpolated(by_w) for c in row]


def _interpolated(rows: list[list[fmpq]]) -> list[list[fmpq]]:
    """Returns the coefficients, power by power, of the polynomials whose values at 0, 1, 2, ... are the columns."""
    vandermonde = fmpq_mat([[point**i for i in range(len(rows))] for point in range(len(rows))])
    return vandermonde.solve(fmpq_mat(rows)).tolist()
