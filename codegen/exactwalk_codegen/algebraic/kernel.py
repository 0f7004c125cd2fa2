"""A tail's kernel, det(w - z (D + S w + U w^2)). R is rational in z and in its roots w that vanish with z.

So the kernel bounds the degree of every generating function, and its discriminant holds their branch points.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import comb, prod
from typing import Any

from flint import fmpq, fmpq_mat

from exactwalk_model.weights import evaluate

from .blocks import Blocks, Tail
from .rings import RING, Poly, Y, Z, coefficients, degree, discriminant, factors, leading, lowest, valuation

_SOME_ALPHA = Fraction(1009)


def degree_bound(blocks: Blocks) -> int:
    """Of the N roots of a factor of the kernel, c vanish with z, and each conjugate of R takes some c of them."""
    parts = factors((_kernel(tail, [_SOME_ALPHA]) for tail in blocks.tails), Y)
    return prod(_choices(part) for part in parts if degree(part, Z))


def branch_points(blocks: Blocks, alpha_degree: int) -> list[Poly]:
    """Polynomials in z and alpha, away from whose roots no conjugate of a generating function branches."""
    kernels = [_kernel(tail, list(map(Fraction, range(len(tail.phases) * alpha_degree + 1)))) for tail in blocks.tails]
    parts = [part for part in factors(kernels, Y) if degree(part, Y) > 1]
    return [poly for part in parts for poly in (discriminant(part, Y), leading(part, Y), lowest(part, Y))]


def _choices(part: Poly) -> int:
    """If the roots come in pairs w, k / w, as with symmetric jumps, then one is taken from each pair."""
    total, small, terms = degree(part, Y), valuation(part % Z, Y), coefficients(part, Y)
    pairs = [(i, terms[small - i], terms[small + i]) for i in range(1, small + 1)] if total == 2 * small else []
    if pairs and all(low**small * terms[-1] ** i == high**small * terms[0] ** i for i, low, high in pairs):
        return int(2**small)
    return comb(total, small)


def _kernel(tail: Tail, alphas: Sequence[Fraction]) -> Poly:
    """With Y for w, which marks a block up. The alphas are one value, or enough of 0, 1, 2, ... to interpolate."""
    size = len(tail.phases)
    by_alpha = []
    for alpha in alphas:
        matrices = [fmpq_mat(size, size) for _ in range(3)]
        for matrix, moves in zip(matrices, (tail.inward, tail.across, tail.outward)[:: tail.direction], strict=True):
            for at, weight in moves.items():
                matrix[at] = fmpq(*evaluate(weight, alpha).as_integer_ratio())
        down, stay, up = matrices
        by_w = _interpolated([(down + (stay + up * w) * w).charpoly().coeffs() for w in range(2 * size + 1)])
        by_alpha.append([c for row in by_w for c in row])
    terms = {}
    for power, row in enumerate(_interpolated(by_alpha)):
        for index, c in enumerate(row):
            w, free = divmod(index, size + 1)  # the term w^free z^(size - free) of the determinant
            terms[w + free, 0, 0, size - free, power] = c
    return RING.from_dict({exponents: c for exponents, c in terms.items() if c})


def _interpolated(rows: list[list[Any]]) -> list[list[Any]]:
    """From the columns' values at 0, 1, 2, ... to their coefficients."""
    vandermonde = fmpq_mat([[point**i for i in range(len(rows))] for point in range(len(rows))])
    return list(vandermonde.solve(fmpq_mat(rows)).tolist())
