"""Linear algebra modulo a prime: relations between power series, with polynomial multipliers."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from flint import fmpz_mat, nmod_mat, nmod_poly

_GROWTH = 1.5


def sizes(most: int, least: int = 0) -> Iterator[int]:
    """To try one after another, when searching for a relation of about `least` coefficients or more."""
    size = 12.0
    while size < most:
        if size >= least / _GROWTH:
            yield int(size)
        size *= _GROWTH
    yield most


def first_dependency(columns: Sequence[Sequence[int]], prime: int) -> list[int] | None:
    """The multipliers, ending in -1, of the shortest run of columns from the first that is dependent.

    So the order of the columns says which of several relations is the simplest.
    """
    echelon, rank = _matrix(columns, prime).rref()
    last = next((j for j in range(rank) if not echelon[j, j]), rank)
    return None if last == len(columns) else [int(echelon[i, last]) for i in range(last)] + [prime - 1]


def relation(series: Sequence[Any], size: int, rows: int) -> list[int] | None:
    """Multipliers for the first `size` of s[0], s[1], ..., z s[0], z s[1], ... whose sum is O(z^rows)."""
    return first_dependency(_shifts(series, size, rows), series[0].modulus())


def expressed(basis: Sequence[Any], size: int, rows: int, wanted: Sequence[Any]) -> list[list[int]] | None:
    """For each wanted series the multipliers, as in `relation`, that give it up to z^rows."""
    columns = _shifts(basis, size, rows) + [_terms(series, rows) for series in wanted]
    echelon, rank = _matrix(columns, basis[0].modulus()).rref()
    if rank != size or not echelon[size - 1, size - 1]:
        return None
    return [[int(echelon[i, j]) for i in range(size)] for j in range(size, len(columns))]


def multipliers(found: Sequence[int], count: int, prime: int) -> list[Any]:
    """A relation between `count` series as one polynomial for each."""
    return [nmod_poly(list(found[i::count]), prime) for i in range(count)]


def holds(found: Sequence[int], series: Sequence[Any], rows: int) -> bool:
    parts = zip(multipliers(found, len(series), series[0].modulus()), series, strict=True)
    return not sum(factor.mul_low(term, rows) for factor, term in parts)


def powers(series: Any, last: int, rows: int) -> list[Any]:
    found = [nmod_poly([1], series.modulus())]
    for _ in range(last):
        found.append(found[-1].mul_low(series, rows))
    return found


def _terms(series: Any, rows: int) -> list[int]:
    known = list(map(int, series.truncate(rows).coeffs()))
    return known + [0] * (rows - len(known))


def _shifts(series: Sequence[Any], size: int, rows: int) -> list[list[int]]:
    terms = [_terms(one, rows) for one in series]
    places = (divmod(column, len(terms)) for column in range(size))
    return [[0] * shift + terms[i][: rows - shift] for shift, i in places]


def _matrix(columns: Sequence[Sequence[int]], prime: int) -> Any:
    return nmod_mat(fmpz_mat(len(columns), len(columns[0]), list(chain.from_iterable(columns))).transpose(), prime)
