"""A walk as a finite core and up to two tails, in which a move changes the block by at most one.

A block is as many levels as the longest jump, rounded up to the period of the rules. The core has every level at which
something is special, but not the start: a move from the core may lead into any block.

Three things would not fit into a tail: an open fall, a reset, and a reward for being there. Each becomes an errand,
which goes inward by moves of weight 1 that take no time. So only first passages inward are ever needed of a tail.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import pairwise
from math import lcm
from typing import Generic, NamedTuple

from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.states import Layer, State
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ONE, ZERO, Weight

from .numbers import Exact, NotCovered, Weights

# These only keep an answer from taking very long.
MOST_CORE = 5000
MOST_PHASES = 260
MOST_BLOCKS = 100_000  # between the core and a state that it leads to


class Errand(IntEnum):
    """What a walk is doing at a site."""

    WALKING = 0  # it is in a state of the model
    SETTING_OUT = 1  # it moves as in that state, but has not come there by a step
    FALLING = 2  # it lands on this level of its layer, or falls on
    RESETTING = 3  # it is on its way to the level `goal` of its layer
    COLLECTING = 4  # from the block b, it brings binomial(b, goal) to the core as a reward


class Site(NamedTuple):
    """A state of the model, or a place on an errand."""

    layer: Layer
    level: int
    errand: Errand = Errand.WALKING
    goal: int = 0

    @property
    def state(self) -> State:
        return State(self.layer, self.level)

    def moved(self, levels: int) -> "Site":
        """Returns the site that is so many levels higher."""
        return Site(self.layer, self.level + levels, self.errand, self.goal)


class TailEntry(NamedTuple):
    """A site of a tail: the tail's direction, the block from 1 on, and the phase, which is its like in block 1."""

    direction: int
    block: int
    phase: Site


Steps = dict[tuple[int, Site], Exact]  # a phase's weights, by the change of block (1 is outward) and the next phase


@dataclass
class SiteChain(Generic[Exact]):
    """The sites that a walk may reach, with their moves. All weights are positive."""

    width: int  # of a block, in levels
    source: Site
    moves: dict[Site, dict[Site, Exact]] = field(default_factory=dict)  # within the core
    entries: dict[Site, dict[TailEntry, Exact]] = field(default_factory=dict)  # from the core into the tails
    tails: dict[int, dict[Site, Steps[Exact]]] = field(default_factory=dict)  # by direction, 1 or -1
    rewards: dict[Site, Exact] = field(default_factory=dict)  # for each visit to a site of the core
    timed: set[Site] = field(default_factory=set)  # the sites and phases whose moves take a step
    excess: dict[Site, int] = field(default_factory=dict)  # the sign of a site's total weight minus 1

    def landing(self, direction: int, phase: Site) -> Site:
        """Returns the site of the core at which a move from block 1 inward to this phase arrives."""
        return phase.moved(-direction * self.width)

    @property
    def is_substochastic(self) -> bool:
        """Whether no site's weights sum to more than 1."""
        return all(sign <= 0 for sign in self.excess.values())


class BlockLayout:
    """Where a walk's core ends and its blocks lie, such that each tail is wholly inside the target or outside it."""

    def __init__(self, walk: Model, target: Target) -> None:
        if walk.varies:
            raise NotCovered("its weights depend on the level")
        self.walk, self.target = walk, target
        self.width = max(walk.longest_jump, 1)
        self.width += -self.width % lcm(*walk.periods)
        special = [end for end in target.ends if end is not None]
        for source, moves in walk.rules.items():
            if source.period:
                special += [move.jump for move in moves if move.reach == Reach.TO]
            else:
                special.append(source.offset)
        # No move from a tail crosses level 0, where the levels may end or a fall does.
        self.edges = {1: max([self.width - 1, *special]), -1: min([-self.width, *special])}

    def entry(self, site: Site) -> TailEntry | None:
        """Returns the site's place in a tail, or None if it is in the core."""
        if site.layer.named and site.errand != Errand.RESETTING:
            return None
        for direction, edge in self.edges.items():
            block = -((edge - site.level) * direction // self.width)
            if block > 0:
                return TailEntry(direction, block, site.moved((1 - block) * direction * self.width))
        return None

    def takes(self, state: State) -> int:
        """Returns the state's power of the level if it counts as one of the target's, and otherwise 0."""
        layer = self.walk.hidden.get(state.layer, state.layer)
        return 0 if layer is None else self.target.factor(State(layer, state.level))

    def chain(
        self,
        weights: Weights[Exact],
        start: State,
        stops: Callable[[State], bool] = lambda _: False,
        reward: Callable[[State], Weight] = lambda _: ZERO,
    ) -> SiteChain[Exact]:
        """Returns the chain of the walks from the start, which end where they come to a stop by a step.

        In a tail, the stops must be alike in all blocks. The reward must be a polynomial in the block of at most the
        degree of the target's moment, without a negative difference.
        """
        chain: SiteChain[Exact] = SiteChain(self.width, Site(*start, Errand.SETTING_OUT))
        pending, seen = [chain.source], {chain.source}
        while pending:
            site = pending.pop()
            place = None if site == chain.source else self.entry(site)
            is_stopped = site.errand == Errand.WALKING and stops(site.state)
            arrows = [] if is_stopped else list(self._arrows(site, place))
            if site.errand in (Errand.WALKING, Errand.SETTING_OUT) and not is_stopped:
                chain.timed.add(site)
            if site.errand != Errand.COLLECTING:
                chain.excess[site] = weights.sign(weights.exact(sum((weight for _, weight in arrows), ONE * -1)))
            if site.errand == Errand.WALKING and place:
                arrows += self._collections(place, reward)
            elif site.errand == Errand.WALKING and (amount := reward(site.state)):
                chain.rewards[site] = weights.exact(amount)
            elif site.errand == Errand.COLLECTING and not place and site.goal == 0:
                chain.rewards[site] = weights.exact(ONE)
            totals: dict[Site, Weight] = {}
            for end, weight in arrows:
                totals[end] = totals[end] + weight if end in totals else weight
            row = {end: weights.exact(weight) for end, weight in totals.items()}
            for end in self._add_row(chain, site, place, row):
                if end not in seen:
                    seen.add(end)
                    pending.append(end)
            _require_small(chain)
        return chain

    def _add_row(
        self, chain: SiteChain[Exact], site: Site, place: TailEntry | None, row: dict[Site, Exact]
    ) -> Iterator[Site]:
        """Enters the moves of a phase or of a site of the core, and yields those that need rows because of them."""
        if place is None:
            chain.moves[site], chain.entries[site] = {}, {}
            for end, weight in row.items():
                if entry := self.entry(end):
                    if entry.block > MOST_BLOCKS:
                        raise NotCovered(f"it starts or jumps more than {MOST_BLOCKS * self.width} levels out")
                    chain.entries[site][entry] = weight
                else:
                    chain.moves[site][end] = weight
                yield entry.phase if entry else end
            return
        steps = chain.tails.setdefault(place.direction, {}).setdefault(site, {})
        for end, weight in row.items():
            if entry := self.entry(end):
                steps[entry.block - 1, entry.phase] = weight
                yield entry.phase
            else:
                phase = end.moved(place.direction * self.width)
                steps[-1, phase] = weight
                yield from (end, phase)

    def _arrows(self, site: Site, place: TailEntry | None) -> Iterator[tuple[Site, Weight]]:
        """Yields the moves of a site of the core or of block 1."""
        if site.errand == Errand.FALLING:
            yield Site(site.layer, site.level), ONE
            if site.level > 0:
                yield site.moved(-1), ONE
        elif site.errand == Errand.RESETTING:
            yield (site.moved(-place.direction * self.width) if place else Site(site.layer, site.goal)), ONE
        elif site.errand == Errand.COLLECTING:
            if place:  # by Pascal's rule
                inward = site.moved(-place.direction * self.width)
                yield from ((inward._replace(goal=k), ONE) for k in (site.goal, site.goal - 1) if k >= 0)
        else:
            source, moves = self.walk.rule(site.state)
            for move in moves:
                end = move.end(site.level)
                if move.reach == Reach.BELOW and source.period:
                    if end >= 0:
                        yield Site(move.layer, end, Errand.FALLING), move.weight
                elif move.reach == Reach.TO and place:
                    yield Site(move.layer, self._foot(place), Errand.RESETTING, end), move.weight
                elif move.reach == Reach.BELOW and end > MOST_CORE:
                    raise NotCovered(f"a state has more than {MOST_CORE} moves")
                else:
                    yield from ((Site(*state), move.weight) for state in move.targets(site.level, self.walk.integers))

    def _collections(self, place: TailEntry, reward: Callable[[State], Weight]) -> Iterator[tuple[Site, Weight]]:
        """Yields the moves of a phase by which its reward is collected, by Newton's forward differences."""
        shift = place.direction * self.width
        amounts = [reward(place.phase.moved(blocks * shift).state) for blocks in range((self.target.moment or 0) + 1)]
        for order in range(len(amounts)):
            if amounts[0]:
                yield Site(Layer(""), self._foot(place) - shift, Errand.COLLECTING, order), amounts[0]
            amounts = [later + earlier * -1 for earlier, later in pairwise(amounts)]

    def _foot(self, place: TailEntry) -> int:
        """Returns the level of block 1 that is next to the core. Errands that go by whole blocks keep to it."""
        return self.edges[place.direction] + place.direction


def _require_small(chain: SiteChain[Exact]) -> None:
    """Raises NotCovered if the core or a tail has grown beyond its limit."""
    if len(chain.moves) > MOST_CORE:
        raise NotCovered(
            f"it has more than {MOST_CORE} states up to the last level that is special or is asked for, which is the "
            "limit; ask for a nearer `state`, or cut the walk off with `max_level`"
        )
    if any(len(tail) > MOST_PHASES for tail in chain.tails.values()):
        where = "on each level" if chain.width == 1 else f"in each {chain.width} levels"
        raise NotCovered(f"it has more than {MOST_PHASES} states {where}, which is the limit")
