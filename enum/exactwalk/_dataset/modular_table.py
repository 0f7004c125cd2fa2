"""A table's rows modulo a random prime, found by stepping the walk's core in Python.

A free parameter gets a random value. A wrong value in a dataset differs from the right one by a polynomial that is not
zero, say of degree d and with coefficients of b bits. That difference vanishes here only if the prime is one of the at
most b / 89 that divide a given coefficient, among some 10^25, or if the parameter is one of d roots, among 2^89 values.
For the same reason a weight that is not zero is all but sure to stay so, and the rows here have the table's states.
"""

import random
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from gmpy2 import next_prime

from exactwalk_model.walk.states import State

from .._counting.query import Query
from .._types import Exact

_PRIME_BITS = 90  # This bears on correctness, as said above.


class ModularTable:
    """The rows that a query asks for, modulo the prime. States are numbered as they are met, which is quicker."""

    def __init__(self, query: Query) -> None:
        self._query, self._core = query, query.model.core
        chance = random.SystemRandom()
        self._prime = int(next_prime(chance.randrange(2 ** (_PRIME_BITS - 1), 2**_PRIME_BITS)))
        self._alpha = chance.randrange(self._prime) if query.alpha is None else self._reduced(query.alpha)
        self._states: list[State] = []
        self._numbers: dict[State, int] = {}
        self._moves = cache(self._find_moves)
        self._shown = cache(self._find_shown)
        self._steps = 0
        self._weights: dict[int, int] = {}  # of the core's states after so many steps, by their numbers
        if self._is_allowed(self._core.start):
            self._weights[self._number(self._core.start)] = 1

    def value(self, coefficients: Sequence[Fraction | Exact]) -> int:
        """Returns the polynomial's value at this table's alpha, modulo the prime."""
        total = 0
        for coefficient in reversed(coefficients):
            total = (total * self._alpha + self._reduced(coefficient)) % self._prime
        return total

    def row(self, steps: int) -> dict[str, int]:
        """Returns the non-zero entries by state, in the table's order. The step counts must be asked for in order."""
        while self._steps < steps:
            self._step()
        sums: dict[State, int] = {}
        for number, weight in self._weights.items():
            state, factor = self._shown(number)
            if state is not None:
                sums[state] = (sums.get(state, 0) + factor * weight) % self._prime
        if target := self._query.target:
            total = sum(target.factor(state) * value for state, value in sums.items()) % self._prime
            return {str(target): total} if total else {}
        return {str(state): sums[state] for state in sorted(sums, key=self._core.order) if sums[state]}

    def _step(self) -> None:
        """Moves the row on by one step, modulo the prime."""
        following: dict[int, int] = {}
        for source, value in self._weights.items():
            for target, weight in self._moves(source):
                following[target] = following.get(target, 0) + value * weight
        self._weights = {state: residue for state, value in following.items() if (residue := value % self._prime)}
        self._steps += 1

    def _reduced(self, number: Fraction | Exact) -> int:
        """Returns a rational number modulo the prime."""
        return int(number.numerator) % self._prime * pow(int(number.denominator), -1, self._prime) % self._prime

    def _is_allowed(self, state: State) -> bool:
        return self._query.max_level is None or state.level <= self._query.max_level

    def _number(self, state: State) -> int:
        """Returns the state's number, which it gets now if it is new."""
        if state not in self._numbers:
            self._numbers[state] = len(self._states)
            self._states.append(state)
        return self._numbers[state]

    def _find_moves(self, source: int) -> list[tuple[int, int]]:
        """Returns the target's number and the weight of each move from the state with this number."""
        return [
            (self._number(target), self.value(weight.coefficients))
            for target, weight in self._core.moves(self._states[source])
            if self._is_allowed(target)
        ]

    def _find_shown(self, number: int) -> tuple[State | None, int]:
        """Returns what the state with this number counts as, if anything, and with what factor."""
        state = self._states[number]
        return self._core.shown(state), self.value(self._core.factor(state).coefficients)
