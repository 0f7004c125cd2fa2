"""What the long run needs of its numbers, which are fractions and balls, or else functions of the parameters."""

from collections.abc import Callable, Hashable, Mapping
from typing import Protocol, Self, TypeVar

from exactwalk_model.walk.weights import Weight


class NotCovered(Exception):
    """No theorem here gives the value, or it would take too long. The message says why, of the walk as "it"."""


class Diverges(Exception):
    """A series with nonnegative terms has been proved to diverge at some z < 1."""


class FourOperations(Protocol):
    """Numbers with the four operations, also with an integer on the right."""

    def __add__(self, other: Self | int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __truediv__(self, other: Self | int, /) -> Self: ...


Exact = TypeVar("Exact", bound=FourOperations)  # a weight, which can be compared with 0
Value = TypeVar("Value", bound=FourOperations)  # the sum of a series
Key = TypeVar("Key", bound=Hashable)


class Weights(Protocol[Exact]):
    """Exact numbers for a walk's weights."""

    def exact(self, weight: Weight) -> Exact:
        """Returns the number for a weight that does not depend on the level."""

    def sign(self, number: Exact) -> int:
        """Returns -1, 0 or 1."""


def solved(
    matrix: Mapping[Key, Mapping[Key, Value]],
    constants: Mapping[Key, Value],
    one: Value,
    see_pivot: Callable[[Value], object] = lambda _: None,
) -> dict[Key, Value]:
    """Returns the x with x = matrix x + constants, by eliminating the unknowns in the order of the matrix's rows.

    What is absent is 0: a constant, and an unknown without a row. The pivots' product is the determinant of 1 - matrix.
    For a nonnegative matrix, they are all positive if and only if the sum of its powers converges.
    """
    numbers = {key: i for i, key in enumerate(matrix)}
    rows = [{numbers[key]: entry for key, entry in row.items() if key in numbers} for row in matrix.values()]
    last = len(rows)  # the column of the constants
    for key, i in numbers.items():
        if key in constants:
            rows[i][last] = constants[key]
    for i, row in enumerate(rows):
        while (k := min(row, default=last)) < i:
            factor = row.pop(k)
            for j, entry in rows[k].items():
                row[j] = row[j] + factor * entry if j in row else factor * entry
        if i in row:
            pivot = one - row.pop(i)
            see_pivot(pivot)
            rows[i] = {j: entry / pivot for j, entry in row.items()}
    found = {last: one}
    for i in reversed(range(last)):
        found[i] = sum((entry * found[j] for j, entry in rows[i].items()), one * 0)
    return {key: found[i] for key, i in numbers.items()}


def add_to(row: dict[Key, Value], key: Key, amount: Value) -> None:
    """Adds to an entry of a sparse row."""
    row[key] = row[key] + amount if key in row else amount
