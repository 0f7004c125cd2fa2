"""Far values of a finite walk, whose generating functions are rational."""

from fractions import Fraction
from functools import cache

from flint import fmpq, fmpq_mat, fmpq_poly

from exactwalk_model.model import Model
from exactwalk_model.target import Target

from .near import Near
from .rational import Rational


class FiniteValues:
    """Of a walk with numbers for weights, times scale^steps."""

    def __init__(self, model: Model, ceiling: int | None, scale: Fraction) -> None:
        self._core = core = model.core
        self._states = [core.start] * (ceiling is None or core.start.level <= ceiling)
        numbers, links = dict.fromkeys(self._states, 0), []
        for source, state in enumerate(self._states):  # the list grows meanwhile
            for target, weight in core.moves(state):
                if ceiling is None or target.level <= ceiling:
                    self._states += [target] * (target not in numbers)
                    number = fmpq(*(scale * (weight.number or 0)).as_integer_ratio())
                    links.append((source, numbers.setdefault(target, len(numbers)), number))
        matrix = fmpq_mat(size := len(numbers), size)
        for source, end, number in links:
            matrix[source, end] = number
        self._bottom = fmpq_poly(matrix.charpoly().coeffs()[::-1])
        self._rows = [[fmpq(int(not i)) for i in range(size)]]
        while len(self._rows) < size:
            self._rows.append([fmpq()] * size)
            for source, end, number in links:
                self._rows[-1][end] += self._rows[-2][source] * number
        self._function = cache(self._function_of)

    def at(self, steps: int, target: Target) -> Near:
        return self._function(target).at(steps)

    def _function_of(self, target: Target) -> Rational:
        factors = {
            i: factor
            for i, state in enumerate(self._states)
            if (shown := self._core.shown(state)) and (factor := target.factor(shown))
        }
        series = fmpq_poly([sum(row[i] * factor for i, factor in factors.items()) for row in self._rows])
        return Rational(fmpq_poly((series * self._bottom).coeffs()[: len(self._states)]), self._bottom)
