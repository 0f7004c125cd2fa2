"""The reference engine: it steps the model forward, and uses no formula, so that it can judge the others."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from exactwalk._counting.query import Entry, Query

from .model import Model
from .states import State

Row = dict[State, list[Any]]  # non-zero polynomials, from alpha^0 up


def rows(model: Model, max_level: int | None = None) -> Iterator[Row]:
    """The weight of each state after 0, 1, 2, ... steps."""
    row: Row = {model.start: [1]}
    while True:
        row = {
            state: value for state, value in row.items() if value and (max_level is None or state.level <= max_level)
        }
        yield row
        following: Row = {}
        for state, value in row.items():
            for target, weight in model.moves(state):
                for power, factor in enumerate(weight):
                    _add(following.setdefault(target, []), value, factor, power)
        row = following


def entries(query: Query, progress: Callable[[float], None] | None = None) -> Iterator[Entry]:
    if not query.steps:
        return
    model = query.model_at_alpha
    for steps, row in zip(range(query.steps[-1] + 1), rows(model, query.max_level), strict=False):
        if progress:
            progress((steps / (query.steps[-1] + 1)) ** 3)
        if steps in query.steps:
            yield from row_entries(query, steps, row)


def row_entries(query: Query, steps: int, row: Row) -> Iterator[Entry]:
    scale = query.scale**steps
    if query.target is None:
        for state in sorted(row, key=query.model.order) if scale else ():
            yield Entry(steps, str(state), tuple(_add([], row[state], scale)))
    else:
        total: list[Any] = []
        for state, value in row.items():
            if factor := query.target.factor(state):
                _add(total, value, factor * scale)
        yield Entry(steps, str(query.target), tuple(total))


def _add(total: list[Any], value: list[Any], factor: Fraction, power: int = 0) -> list[Any]:
    """total += factor * alpha^power * value"""
    if factor:
        multiplier = factor.numerator if factor.denominator == 1 else factor  # ints are far quicker
        total.extend([0] * (power + len(value) - len(total)))
        for i, coefficient in enumerate(value, power):
            total[i] += multiplier * coefficient
        while total and not total[-1]:
            total.pop()
    return total
