"""The linear systems of dense_blocks.py, which the worker solves."""

from flint import fmpq, fmpq_mat
from gmpy2 import mpq

from .dense_blocks import Side
from .network import Series


def passing_walks(
    size: int, own: dict[tuple[int, int], mpq], entering: Side, leaving: Side, is_checked: bool
) -> dict[tuple[int, int], Series[mpq]] | None:
    """Returns the series of B (I - z Q)^-1 C for each source and end; or None if the check fails.

    A matrix Q without negative entries has a spectral radius below 1 just if (I - Q) u = 1 has a positive solution.
    """
    matrix = fmpq_mat(size, size)
    for i in range(size):
        matrix[i, i] = 1
    for place, weight in own.items():
        matrix[place] -= _for_flint(weight)
    try:
        if is_checked and not all(u > 0 for u in _solved(matrix, fmpq_mat(size, 1, [1] * size)).entries()):
            return None
    except ZeroDivisionError:
        return None

    # With Y = (I - z Q)^-1 C, the terms in z - 1 obey (I - Q) Y[k] = C[k] + Q Y[k - 1].
    solutions: list[fmpq_mat] = []
    right = fmpq_mat(size, len(leaving))
    for term in range(min(_most_terms(entering), _most_terms(leaving))):
        carried = solutions[-1] - right if solutions else right  # Q Y = Y - (I - Q) Y
        right = carried + _columns(size, leaving, term)
        solutions.append(_solved(matrix, right))

    found = {}
    for source, arrows in entering.items():
        for column, end in enumerate(leaving):
            series = [fmpq(0)] * min(_most_terms({source: arrows}), _most_terms({end: leaving[end]}))
            for row, first in arrows.items():
                for term in range(len(series)):
                    for i in range(term + 1):
                        series[term] += _for_flint(first[i]) * solutions[term - i][row, column]
            found[source, end] = tuple(mpq(int(number.p), int(number.q)) for number in series)
    return found


def _solved(matrix: fmpq_mat, right: fmpq_mat) -> fmpq_mat:
    return matrix.solve(right, algorithm="dixon")  # type: ignore[call-arg]  # python-flint's stub lacks it


def _most_terms(side: Side) -> int:
    """Returns the length of the longest series. All those of one node are equally long."""
    return max(len(next(iter(arrows.values()))) for arrows in side.values())


def _columns(size: int, side: Side, term: int) -> fmpq_mat:
    """Returns one term of the side's series, with a column for each node."""
    matrix = fmpq_mat(size, len(side))
    for column, arrows in enumerate(side.values()):
        for row, series in arrows.items():
            if term < len(series):
                matrix[row, column] = _for_flint(series[term])
    return matrix


def _for_flint(number: mpq) -> fmpq:
    return fmpq(int(number.numerator), int(number.denominator))
