"""The poles of a walk: the states with a move whose weight has the denominator zero.

A walk is undefined from the first step that leaves one. Everything else in the package treats a term over zero as
absent, which is right for as long as no walk has left a pole. This file finds out how long that is.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError, LimitError
from .moves import Move, Reach
from .rules import RuleSet
from .states import Progression, State
from .weights import K, Weight

# A search gives up after so many arrows, which take a few seconds. One for all time gives up sooner once it has passed
# every pole and every rule for a single level, since the walk is then seldom finite.
_MOST_ARROWS, _MOST_FAR_ARROWS = 150_000, 10_000


class Pole(NamedTuple):
    """A move of the written walk, from one state or from all those of a rule, and its divisor that is zero there."""

    source: Progression
    move: Move
    divisor: Weight


class Horizon(NamedTuple):
    """The most steps for which a walk is known to be defined."""

    steps: int
    state: State | Progression  # the pole that it reaches after so many, or else one that it might reach later
    divisor: Weight  # the one that is zero there
    is_reached: bool  # False if the search gave up

    @property
    def reason(self) -> str:
        """Why further steps are refused."""
        counted = "1 step" if self.steps == 1 else f"{self.steps} steps"
        where = f"which the walk reaches after {counted}" if self.steps else "where the walk starts"
        if not self.is_reached:
            where = f"which the walk does not reach in {counted} but might later"
        return f"the denominator {self.divisor.text()} is zero at state {self.state}, {where}"


class Poles:
    """The poles of a walk that has some, and the search for the first that it reaches."""

    def __init__(self, written: RuleSet, poles: Iterable[Pole], unfolded: RuleSet, ceiling: float) -> None:
        """Sorts the poles by their rules.

        `unfolded` is the written walk with its values put in and without patterns. It stays under the ceiling.
        """
        self._written, self._unfolded, self._ceiling = written, unfolded, ceiling
        self._by_source: dict[Progression, list[Pole]] = {}
        for pole in poles:
            self._by_source.setdefault(pole.source, []).append(pole)

    def horizon(self, steps: float = math.inf) -> Horizon | None:
        """Returns None if no walk of so many steps leaves a pole. It visits the states in the order of their times."""
        lowest, highest = self._levels_within(max(steps - 1, 0))
        sources = [source for source in self._by_source if source.period or lowest <= source.offset <= highest]
        if not sources:
            return None
        walk, arrows, far_arrows = self._unfolded, 0, 0
        marked = [*walk.fixed_levels, *(source.offset for source in sources)]
        near = range(min(marked), max(marked) + 1)
        pending, seen = [(0, walk.start)], set[State]()
        while pending:
            time, state = heappop(pending)
            if time >= steps:
                break
            if state in seen or state.level > self._ceiling:
                continue
            seen.add(state)
            written = State(walk.hidden.get(state.layer) or state.layer, state.level)
            if pole := self._pole_at(written):
                return Horizon(time, written, pole.divisor, is_reached=True)
            if arrows > _MOST_ARROWS or (far_arrows > _MOST_FAR_ARROWS and steps == math.inf):
                pole = self._by_source[sources[0]][0]
                return Horizon(time, pole.source, pole.divisor, is_reached=False)
            later = [(time + move.time, end) for end, _, move in walk.arrows(state)]
            arrows += len(later)
            if state.level not in near:
                far_arrows += len(later)
            for arrival, end in later:
                if end not in seen:
                    heappush(pending, (arrival, end))
        return None

    def require_none(self, steps: float = math.inf) -> None:
        """Refuses so many steps if a walk leaves a pole within them."""
        if not (horizon := self.horizon(steps)):
            return
        advice = "give that state a rule of its own"
        if names := horizon.divisor.names:
            advice = f"give {' or '.join(sorted(names))} another value, or that state a rule of its own"
        if not horizon.is_reached and steps < math.inf:
            advice = f"ask for fewer steps, or {advice}"
        raise (InputError if horizon.is_reached else LimitError)(f"{horizon.reason}; {advice}")

    def _levels_within(self, steps: float) -> tuple[float, float]:
        """Returns bounds on the levels of a walk of at most so many steps. They follow it from its last reset."""
        walk = self._unfolded
        origins, jumps = {walk.start.level}, {0}
        for source, moves in walk.rules.items():
            for move in moves:
                if move.reach == Reach.TO and source.period:
                    origins.add(move.jump)
                else:
                    jumps.add(move.end(source.offset) - source.offset)
                if move.reach == Reach.BELOW:
                    origins.add(0)
        fall, rise = (steps * jump if jump else 0 for jump in (min(jumps), max(jumps)))
        return min(origins) + fall, min(max(origins) + rise, self._ceiling)

    def _pole_at(self, state: State) -> Pole | None:
        """Returns a pole at the state whose move is not dropped. A move above the ceiling may still end in a stop."""
        walk = self._written
        for source in (Progression(state.layer, 0, state.level), walk.rule(state)[0]):
            for pole in self._by_source.get(source, ()):
                ends = pole.move.targets(state.level, walk.integers)
                may_stop = any(pattern.stop for pattern in walk.patterns)
                if any(may_stop or end.level <= self._ceiling for end in ends):
                    return pole
        return None


def all_poles(walk: RuleSet, values: Mapping[str, Fraction]) -> Iterator[Pole]:
    """Yields the poles of a walk as it was written, be they reached or not. Its divisors' parameters have values."""
    roots = cache(integer_roots)
    for source, moves in walk.rules.items():
        for move in moves:
            for divisor in move.weight.divisors:
                as_written = move._replace(weight=divisor).written_weight
                if not (in_k := divisor.at(values)):
                    yield Pole(source, move, as_written)
                    continue
                for k in roots(in_k):
                    level = (k + move.origin) * source.period + source.offset
                    is_possible = walk.integers or min(level, move.end(level)) >= 0
                    if is_possible and walk.rule(State(source.layer, level))[0] == source:
                        yield Pole(Progression(source.layer, 0, level), move, as_written)


def coefficients_in_k(polynomial: Weight) -> list[int]:
    """Returns the coefficients of a polynomial in k alone, from k^0 up and times their common denominator."""
    common = math.lcm(*(c.denominator for c in polynomial.terms.values()))
    by_power = {term.power(K): int(c * common) for term, c in polynomial.terms.items()}
    return [by_power.get(power, 0) for power in range(max(by_power) + 1)]


def integer_roots(polynomial: Weight) -> list[int]:
    """Returns the whole numbers at which a polynomial in k is zero, of those that could be levels."""
    coefficients = coefficients_in_k(polynomial)
    bound = min(2 + max(map(abs, coefficients)) // abs(coefficients[-1]), 2**63)  # Cauchy's
    return [k for k in _breaks(coefficients, bound) if not value_at(coefficients, k)]


def _breaks(coefficients: Sequence[int], bound: int) -> list[int]:
    """Returns whole numbers from -bound to bound, among them the floor and the ceiling of each real root there.

    Between two neighbouring breaks of its derivative, a polynomial is monotonic unless they are 1 apart.
    """
    if len(coefficients) < 2:
        return [-bound, bound]
    breaks = _breaks([power * c for power, c in enumerate(coefficients)][1:], bound)
    found = set(breaks)
    for low, high in pairwise(breaks):
        at_low = value_at(coefficients, low)
        if at_low * value_at(coefficients, high) >= 0:
            continue
        while high - low > 1:
            middle = (low + high) // 2
            if at_low * value_at(coefficients, middle) > 0:
                low = middle
            else:
                high = middle
        found |= {low, high}
    return sorted(found)


def value_at(coefficients: Sequence[int], k: int) -> int:
    """Returns the value at k of the polynomial with these coefficients."""
    total = 0
    for c in reversed(coefficients):
        total = total * k + c
    return total
