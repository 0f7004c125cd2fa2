"""A chain's series: the sum over its walks of weight * z^steps * the reward where the walk ends.

With G for the matrix of a tail's first passages, a walk that enters the block b comes back to the core as G^b says.
That leaves a linear system on the core.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Protocol

from ..algebraic.components import components
from .chain import Errand, Site, SiteChain, TailEntry
from .numbers import Exact, Value, Weights, add_to, solved
from .shape import ClosedClass, Phases, Potential, TailMoves, Visited

Matrix = dict[Site, dict[Site, Value]]  # by row and column, without its zeros


class SiteGraph(Generic[Exact]):
    """Where a chain's walks can go, with each excursion into a tail as one arrow of the core."""

    def __init__(self, chain: SiteChain[Exact], weights: Weights[Exact]) -> None:
        self.chain, self.weights = chain, weights
        self.tails = {direction: TailMoves(steps) for direction, steps in chain.tails.items()}
        self.arrows = {site: set(row) for site, row in chain.moves.items()}
        for site, entries in chain.entries.items():
            for direction, block, phase in entries:
                ends = self.tails[direction].inward(frozenset([phase]), block)
                self.arrows[site].update(chain.landing(direction, end) for end in ends)
        # The classes of the core that the source leads to, each after those that it leads to.
        self.classes = list(components([chain.source], self.arrows.__getitem__))

    def leading_to(self, sites: Iterable[Site]) -> set[Site]:
        """Returns the sites of the core that are on the way from the source to one of these."""
        goals = set(sites)
        found: set[Site] = set()
        for members in self.classes:
            if any(site in goals or not found.isdisjoint(self.arrows[site]) for site in members):
                found.update(members)
        return found

    def visited(self, sites: Iterable[Site], direction: int, landings: Phases | None = None) -> Visited:
        """Returns where the excursions from these sites of the core go in a tail."""
        entries = [entry for site in sites for entry in self.chain.entries[site] if entry.direction == direction]
        return self.tails[direction].visited(entries, landings)

    @cached_property
    def closed_classes(self) -> list[ClosedClass[Exact]]:
        """The closed classes of both tails, without those of errands."""
        return [
            ClosedClass(self.weights, tail, direction, phases)
            for direction, tail in self.tails.items()
            for phases in tail.classes
            if self._is_closed(tail, phases, but_for=())
        ]

    def drift(self, direction: int, phases: Phases) -> int | None:
        """Returns the drift of some phases if they are a closed class, apart from the moves that collect rewards."""
        tail = self.tails[direction]
        if not self._is_closed(tail, phases, but_for=[Errand.COLLECTING]):
            return None
        return ClosedClass(self.weights, tail.within(phases), direction, phases).drift

    def _is_closed(self, tail: TailMoves[Exact], phases: Phases, but_for: Collection[Errand]) -> bool:
        is_stochastic = all(i.errand == Errand.WALKING and self.chain.excess[i] == 0 for i in phases)
        return is_stochastic and all(j in phases or j.errand in but_for for i in phases for _, j in tail.steps[i])


@dataclass
class ChainSeries(Generic[Exact]):
    """The part of a chain that adds to its series. The series is 0 if and only if it has no sites."""

    graph: SiteGraph[Exact]
    sites: list[Site]  # of the core, in an order that keeps the elimination sparse
    tails: dict[int, TailMoves[Exact]]  # a class that such walks go far out in is there whole
    far: Phases  # the phases that such walks pass in infinitely many blocks
    # If there is one, an excursion's reward is the potential at its entry, less that where it comes back if it does.
    potential: Potential[Exact] | None

    @property
    def closed_classes(self) -> list[ClosedClass[Exact]]:
        """The closed classes in its tails."""
        kept = {phase for tail in self.tails.values() for phase, steps in tail.steps.items() if steps}
        return [closed for closed in self.graph.closed_classes if closed.phases <= kept]

    def total(
        self,
        z: Value,
        passages: Mapping[int, Matrix[Value]],
        value: Callable[[Exact], Value],
        see_pivot: Callable[[Value], object] = lambda _: None,
    ) -> Value:
        """Returns the sum at z, given each tail's first passages there."""
        chain, one = self.graph.chain, z * 0 + 1
        squares = {direction: [matrix] for direction, matrix in passages.items()}
        rewards = {site: value(amount) for site, amount in chain.rewards.items()}
        rows: Matrix[Value] = {}
        for site in self.sites:
            unit = z if site in chain.timed else one
            row = rows[site] = {end: value(weight) * unit for end, weight in chain.moves[site].items()}
            for entry, exact in chain.entries[site].items():
                if entry.phase not in passages[entry.direction]:
                    continue
                weight = value(exact) * unit
                returns = _times_power({entry.phase: weight}, squares[entry.direction], entry.block)
                for phase, amount in returns.items():
                    add_to(row, chain.landing(entry.direction, phase), amount)
                if (potential := self.potential) and entry.phase in potential.offsets:
                    height = potential.slopes[entry.phase] * entry.block + potential.offsets[entry.phase]
                    add_to(rewards, site, weight * value(height))
                    for phase in returns.keys() & potential.offsets.keys():
                        add_to(rewards, site, returns[phase] * value(potential.offsets[phase]) * -1)
        return solved(rows, rewards, one, see_pivot)[chain.source]


class Arithmetic(Weights[Exact], Protocol[Exact, Value]):
    """A way to sum series."""

    def value(self, number: Exact) -> Value:
        """Returns an exact number as one that can be combined with sums."""

    def square_root(self, number: Exact) -> Value:
        """Returns the positive root of a positive number."""

    def derivatives(self, series: ChainSeries[Exact], order: int) -> list[Value]:
        """Returns a series that is not 0, and its derivatives up to this order, at z = 1; or raises Diverges.

        The order is 0 if the series has a critical class.
        """


def reward_series(graph: SiteGraph[Exact]) -> ChainSeries[Exact]:
    """Returns the series of the chain's rewards."""
    return _series(graph, graph.chain.rewards, None)


def potential_series(graph: SiteGraph[Exact], closed: ClosedClass[Exact]) -> ChainSeries[Exact]:
    """Returns the series whose sum is the limit of the mean potential of the walks that are far out in the class."""
    tail = graph.tails[closed.direction]

    def goes_far(entry: TailEntry) -> bool:
        return entry.direction == closed.direction and not closed.phases.isdisjoint(tail.visited([entry]).far)

    goals = [site for site, entries in graph.chain.entries.items() if any(map(goes_far, entries))]
    return _series(graph, goals, closed.potential)


def _series(graph: SiteGraph[Exact], goals: Collection[Site], potential: Potential[Exact] | None) -> ChainSeries[Exact]:
    """Returns the series of the walks that lead to one of the goals."""
    sites = graph.leading_to(goals)
    tails = {}
    far: Phases = frozenset()
    for direction, tail in graph.tails.items():
        landings = frozenset(phase for phase in tail.steps if graph.chain.landing(direction, phase) in sites)
        visited = graph.visited(sites, direction, landings)
        needed = visited.ever.union(potential.offsets) if potential else visited.ever
        tails[direction] = tail.within(needed, dead_ends=landings)
        far |= visited.far
    # By levels the matrix is a band. Named states may be reached from everywhere, so they come last.
    ordered = sorted(sites, key=lambda site: (site.layer.named, -site.level, site))
    return ChainSeries(graph, ordered, tails, far, potential)


def _times(row: Mapping[Site, Value], matrix: Matrix[Value]) -> dict[Site, Value]:
    """Returns a sparse row times a matrix."""
    product: dict[Site, Value] = {}
    for k, factor in row.items():
        for j, entry in matrix[k].items():
            add_to(product, j, factor * entry)
    return product


def _times_power(row: dict[Site, Value], squares: list[Matrix[Value]], exponent: int) -> dict[Site, Value]:
    """Returns the row times a power of squares[0]. The list keeps the repeated squares that have been needed."""
    place = 0
    while exponent > len(squares[0]):  # up to there, one squaring costs more than it saves
        if exponent % 2:
            row = _times(row, squares[place])
        exponent, place = exponent // 2, place + 1
        if place == len(squares):
            squares.append({i: _times(other, squares[-1]) for i, other in squares[-1].items()})
    for _ in range(exponent):
        row = _times(row, squares[place])
    return row
