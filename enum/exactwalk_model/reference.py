"""The reference engine: it steps the model forward, and uses no formula, so that it can judge the others."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any

from .model import Model
from .states import State
from .target import Target

Row = dict[State, list[Any]]  # non-zero polynomials, from alpha^0 up


def rows(model: Model, max_level: int | None = None) -> Iterator[Row]:
    """The weight of each state after 0, 1, 2, ... steps."""

    @cache
    def monomials(state: State) -> list[tuple[State, Any, int]]:
        moves = model.moves(state)
        return [(target, _plain(c), power) for target, weight in moves for power, c in enumerate(weight) if c]

    row: Row = {model.start: [1]}
    while True:
        row = {
            state: value for state, value in row.items() if value and (max_level is None or state.level <= max_level)
        }
        yield row
        following: Row = {}
        for state, value in row.items():
            for target, factor, power in monomials(state):
                _add(following.setdefault(target, []), value, factor, power)
        row = following


def total(row: Row, target: Target, scale: Fraction = Fraction(1)) -> list[Any]:
    """The target's sum over the row, times the scale."""
    found: list[Any] = []
    for state, value in row.items():
        if factor := target.factor(state):
            _add(found, value, _plain(factor * scale))
    return found


def _plain(number: Fraction) -> Fraction | int:
    """Ints are far quicker."""
    return number.numerator if number.denominator == 1 else number


def _add(total: list[Any], value: list[Any], factor: Fraction | int, power: int = 0) -> None:
    """total += factor * alpha^power * value"""
    total.extend([0] * (power + len(value) - len(total)))
    for i, coefficient in enumerate(value, power):
        total[i] += factor * coefficient
    while total and not total[-1]:
        total.pop()
