"""A tail: where its walks can go, whatever the sizes of its weights; and its classes of phases, with their drifts."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Generic, NamedTuple

from exactwalk_model.walk.weights import ONE

from ..algebraic.components import components
from .chain import Site, Steps, TailEntry
from .numbers import Exact, Weights, add_to, solved

Phases = frozenset[Site]


class Visited(NamedTuple):
    """The phases that walks come to in some block, and those that they come to in infinitely many blocks."""

    ever: Phases
    far: Phases


class TailMoves(Generic[Exact]):
    """The moves that all blocks from 1 on have. A first passage ends when it is one block further in than it began."""

    def __init__(self, steps: Mapping[Site, Steps[Exact]]) -> None:
        self.steps = steps
        self._images: dict[Phases, Phases] = {}

    def within(self, phases: Collection[Site], dead_ends: Collection[Site] = ()) -> "TailMoves[Exact]":
        """Returns the tail that has only these phases, and some others without their moves."""
        kept = {*phases, *dead_ends}
        return TailMoves(
            {
                i: {step: weight for step, weight in steps.items() if i in phases and step[1] in kept}
                for i, steps in self.steps.items()
                if i in kept
            }
        )

    def ends(self, phases: Iterable[Site], change: int) -> Phases:
        """Returns where the moves lead from these phases that change the block by so much."""
        return frozenset(j for i in phases for step, j in self.steps[i] if step == change)

    @cached_property
    def classes(self) -> list[Phases]:
        """The greatest sets of phases that all lead to one another, each after those that it leads to."""
        return [frozenset(members) for members in components(self.steps, lambda i: [j for _, j in self.steps[i]])]

    @cached_property
    def passages(self) -> dict[Site, Phases]:
        """The phases in which a first passage from each phase can end: the least solution of G = D + S G + U G G."""
        found = {i: self.ends([i], -1) for i in self.steps}
        is_growing = True
        while is_growing:
            is_growing = False
            for i in self.steps:
                level = self.ends([i], 0).union(*(found[k] for k in self.ends([i], 1)))
                grown = found[i].union(*(found[k] for k in level))
                is_growing |= grown != found[i]
                found[i] = grown
        return found

    def inward(self, phases: Phases, blocks: int = 1) -> Phases:
        """Returns the phases in which walks from these can first come so many blocks further in."""
        for _ in range(blocks):
            if phases not in self._images:
                self._images[phases] = frozenset().union(*(self.passages[i] for i in phases))
            phases = self._images[phases]
        return phases

    def visited(self, entries: Iterable[TailEntry], landings: Phases | None = None) -> Visited:
        """Returns where the walks from these entries go before they are back in the core.

        If landings are given, only those walks count that do come back, in one of these phases. The sets for a block
        follow from those for the one before, so beyond the last entry they are periodic from their first repetition.
        """
        arrivals: dict[int, Phases] = {}  # in a block, of the walks that have not been further in
        for entry in entries:
            arrivals[entry.block] = arrivals.get(entry.block, frozenset()) | {entry.phase}
        last = max(arrivals, default=0)
        for block in range(last - 1, 0, -1):
            arrivals[block] = arrivals.get(block, frozenset()) | self.inward(arrivals[block + 1])
        here: Phases = frozenset()
        found: list[Phases] = []
        first_seen: dict[tuple[Phases, Phases | None], int] = {}
        for block in count(1):
            here = self._closure(self.ends(here, 1) | arrivals.get(block, frozenset()))
            if landings is not None:
                landings = frozenset(i for i, ends in self.passages.items() if ends & landings)
            if block > last and first_seen.setdefault((here, landings), len(found)) < len(found):
                break
            found.append(here if landings is None else here & landings)
        return Visited(frozenset().union(*found), frozenset().union(*found[first_seen[here, landings] :]))

    def _closure(self, phases: Phases) -> Phases:
        """Returns the phases of the same block that walks from these come to without going further in."""
        new = phases
        while new:
            new = (self.ends(new, 0) | self.inward(self.ends(new, 1))) - phases
            phases |= new
        return phases

    def rises_for_ever(self, phases: Iterable[Site]) -> bool:
        """Returns whether walks from these phases of block 1 can go any distance outward."""
        return bool(self.visited(TailEntry(1, 1, phase) for phase in phases).far)

    def leading_to(self, phases: Phases) -> Phases:
        """Returns the phases that lead to one of these, which must be whole classes."""
        for members in self.classes:
            if any(j in phases for i in members for _, j in self.steps[i]):
                phases |= members
        return phases


class Potential(NamedTuple, Generic[Exact]):
    """A function slope * block + offset on a tail whose mean does not change by a move. It is 0 on absent phases."""

    direction: int
    slopes: dict[Site, Exact]
    offsets: dict[Site, Exact]


@dataclass(frozen=True)
class ClosedClass(Generic[Exact]):
    """A class of phases that no move leaves, and whose weights sum to 1. So the phases alone are a Markov chain."""

    weights: Weights[Exact]
    tail: TailMoves[Exact]
    direction: int
    phases: Phases

    @cached_property
    def drift(self) -> int:
        """The sign of the mean change of block: 1 for outward."""
        pivots: list[Exact] = []
        change = self._per_cycle({i: self._mean_change(i) for i in self.phases}, pivots)
        for pivot in pivots:  # they are positive, and clear the denominator, whose sign may be hard to see
            change *= pivot
        return self.weights.sign(change)

    @cached_property
    def is_critical(self) -> bool:
        """Whether it has no drift and yet spreads. Then first passages are certain, and have no finite mean time."""
        return self.drift == 0 and self.tail.within(self.phases).rises_for_ever(self.phases)

    @property
    def is_absorbing(self) -> bool:
        """Whether it is one phase, in which a walk stays on its level for ever."""
        return list(self.tail.steps[self._anchor]) == [(0, self._anchor)]

    def mean(self, values: Mapping[Site, Exact]) -> Exact:
        """Returns the mean of a function of the phase under the stationary law."""
        return self._per_cycle(values, []) / self._per_cycle(dict.fromkeys(self.phases, self._one), [])

    @cached_property
    def potential(self) -> Potential[Exact]:
        """Without drift, the potential that has the slope 1 here; with drift, the probability of coming here."""
        others = self.tail.leading_to(self.phases) - self.phases
        certain = dict.fromkeys(self.phases, self._one)
        chances = solved(self._matrix(others) | {i: {} for i in self.phases}, certain, self._one)
        if self.drift:
            return Potential(self.direction, dict.fromkeys(chances, self._one * 0), chances)
        gains: dict[Site, Exact] = {}
        for i in chances:
            for (change, j), weight in self.tail.steps[i].items():
                if j in chances:
                    add_to(gains, i, weight * chances[j] * change)
        offsets = solved(self._matrix(chances.keys() - {self._anchor}), gains, self._one)
        return Potential(self.direction, chances, offsets | {self._anchor: self._one * 0})

    @cached_property
    def variance(self) -> Exact:
        """Without drift, the variance that each step adds to the block in the long run."""
        offsets = self.potential.offsets
        squares: dict[Site, Exact] = {}
        for i in self.phases:
            for (change, j), weight in self.tail.steps[i].items():
                gain = offsets[j] - offsets[i] + change
                add_to(squares, i, weight * gain * gain)
        return self.mean(squares)

    @property
    def _one(self) -> Exact:
        return self.weights.exact(ONE)

    @property
    def _anchor(self) -> Site:
        return min(self.phases)

    def _mean_change(self, phase: Site) -> Exact:
        return sum((weight * change for (change, _), weight in self.tail.steps[phase].items()), self._one * 0)

    def _matrix(self, phases: Iterable[Site]) -> dict[Site, dict[Site, Exact]]:
        """Returns the rows of these phases in the chain of the phases alone."""
        rows: dict[Site, dict[Site, Exact]] = {i: {} for i in sorted(phases)}
        for i, row in rows.items():
            for (_, j), weight in self.tail.steps[i].items():
                add_to(row, j, weight)
        return rows

    def _per_cycle(self, values: Mapping[Site, Exact], pivots: list[Exact]) -> Exact:
        """Returns the mean sum of a function of the phase, from the anchor until it comes back. Appends the pivots."""
        rows = self._matrix(self.phases)
        for row in rows.values():
            row.pop(self._anchor, None)
        return solved(rows, values, self._one, pivots.append)[self._anchor]
