"""The quantities of the long run, in terms of series that converge.

A first passage is the series P of the walks that stop at the target: `reached` is P(1), and the time's mean and
variance come from P'(1) and P''(1). They are infinite if the walks can go far out in a critical class.

A limit is the sum of what each fate of a walk adds, where no weights sum to more than 1:

    it keeps coming back, in finite mean time    P(it comes there) * (reward in a cycle) / (steps in a cycle)
    it keeps coming back, from a critical class  P(it comes there) * the mean reward far out
    it drifts away in a closed class             P(it does) * the mean reward far out
    it comes to rest in a tail                   the mean reward there
    it leaves a critical class for good          nothing; but at the step n, about n^(-1/2) of the walks are still
                                                 n^(1/2) out, so a first moment has their mean potential

Where some weights do, the first two still hold for the classes whose own weights sum to 1, if the series of all other
walks converges. If it diverges before z = 1, the limit is infinite.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Generic, NamedTuple

from exactwalk_model.model import Model
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ONE, ZERO, Weight

from .chain import BlockLayout, Errand, Site
from .numbers import Diverges, Exact, NotCovered, Value
from .series import Arithmetic, ChainSeries, SiteGraph, potential_series, reward_series
from .shape import ClosedClass

PASSAGE_COLUMNS = ("reached", "time", "variance")  # by the derivative that each needs


def column_groups(cells: Sequence[tuple[Target, str]]) -> list[tuple[Target, list[str]]]:
    """Returns the targets with columns that are found together: a limit alone, or those of a first passage."""
    groups: dict[tuple[Target, bool], list[str]] = {}
    for target, column in dict.fromkeys(cells):
        groups.setdefault((target, column == "limit"), []).append(column)
    return [(target, columns) for (target, _), columns in groups.items()]


class _Recurrent(NamedTuple, Generic[Exact]):
    """States that all lead to one another, and that a walk never leaves."""

    anchor: State  # one of them
    critical: list[ClosedClass[Exact]]  # in which it goes far out; without any, it comes back in finite mean time


class TargetLongRun(Generic[Exact, Value]):
    """The long run of one target of a core. A quantity is a value, math.inf with a sign, or None for undefined."""

    def __init__(self, walk: Model, target: Target, arithmetic: Arithmetic[Exact, Value]) -> None:
        self._walk, self._moment, self._arithmetic = walk, target.moment or 0, arithmetic
        self._layout = BlockLayout(walk, target)
        self._zero = arithmetic.value(arithmetic.exact(ZERO))

    def quantities(self, columns: Sequence[str]) -> list[Value | float | None]:
        """Returns the quantities of these columns, which are "limit" alone or else some of PASSAGE_COLUMNS."""
        if list(columns) == ["limit"]:
            return [self._limit()]
        orders = [PASSAGE_COLUMNS.index(column) for column in columns]
        found = self._passage(max(orders))
        return [found[order] for order in orders]

    def _passage(self, order: int) -> Sequence[Value | float | None]:
        """Returns the weight that reaches the target, and the time's mean and variance as far as the order asks."""
        series = self._series(self._walk.start, lambda state: bool(self._layout.takes(state)), self._reward(1))
        if not series.sites:
            return self._zero, None, None
        critical = [closed for closed in series.closed_classes if closed.is_critical]
        try:
            reached, *derivatives = self._arithmetic.derivatives(series, 0 if critical else order)
        except Diverges:
            return math.inf, None, None
        if order == 0 or any(closed.phases & series.far for closed in critical):
            return reached, math.inf, math.inf
        if critical:
            raise NotCovered("it has states without drift, in which no walk to the target goes far")
        time = derivatives[0] / reached
        if order == 1:
            return reached, time
        return reached, time, derivatives[1] / reached + time - time * time

    def _limit(self) -> Value | float:
        """Returns the limit of the target's average."""
        if self._keeps_mean_level():
            return self._zero + self._walk.start.level
        parts = [part for recurrent in self._recurrent for part in self._parts_of(recurrent)]
        parts += self._parts_far_out() if self._graph.chain.is_substochastic else self._parts_that_grow()
        infinite = {part for part in parts if isinstance(part, float)}
        if len(infinite) > 1:
            raise NotCovered(
                "its moment grows without bound on both sides of 0; ask for one side, as with the state 0.."
            )
        if infinite:
            return infinite.pop()
        return sum((part for part in parts if not isinstance(part, float)), self._zero)

    def _keeps_mean_level(self) -> bool:
        """Returns whether the target is the mean level, and that is a martingale."""
        chain, walk = self._graph.chain, self._walk
        if self._moment != 1 or not self._layout.target.whole or any(chain.excess.values()):
            return False
        states = [site.state for site in chain.excess if site.errand == Errand.WALKING]
        if any(site.errand == Errand.RESETTING for site in chain.excess):  # its mean jump differs from block to block
            return False
        if any(walk.shown(state) is None or walk.factor(state) != ONE for state in states):
            return False
        jumps = {
            sum((weight * (end.level - state.level) for end, weight in walk.moves(state)), ZERO)
            for state in (walk.start, *states)
        }
        return not any(map(self._arithmetic.exact, jumps))

    @cached_property
    def _graph(self) -> SiteGraph[Exact]:
        """The whole walk, without stops or rewards."""
        return SiteGraph(self._layout.chain(self._arithmetic, self._walk.start), self._arithmetic)

    @cached_property
    def _recurrent(self) -> list[_Recurrent[Exact]]:
        """The recurrent classes that have a state in the core."""
        graph, found = self._graph, []
        for members in graph.classes:
            inside = set(members)
            if any(graph.chain.excess[site] or not graph.arrows[site] <= inside for site in members):
                continue
            visited = {direction: graph.visited(members, direction) for direction in graph.tails}
            if any(
                graph.chain.excess[phase] or not graph.tails[direction].passages[phase]
                for direction in graph.tails
                for phase in visited[direction].ever
            ):
                continue
            far = [closed for closed in graph.closed_classes if closed.phases & visited[closed.direction].far]
            if all(closed.drift <= 0 for closed in far):
                states = (site.state for site in members if site.errand == Errand.WALKING)
                anchor = min(states, key=lambda state: (abs(state.level), state))
                found.append(_Recurrent(anchor, [closed for closed in far if closed.is_critical]))
        return found

    def _parts_of(self, recurrent: _Recurrent[Exact]) -> Iterator[Value | float]:
        """Yields what the walks add that end up in a recurrent class."""
        anchor, critical = recurrent
        is_anchor = anchor.__eq__
        if not critical:
            cycles = {sign: self._series(anchor, is_anchor, self._reward(sign)) for sign in (1, -1)}
            rewards = [(sign, self._sum(series)) for sign, series in cycles.items() if series.sites]
            if not rewards:
                return
            steps = self._sum(self._series(anchor, is_anchor, lambda _: ONE))
            means = [(sign, reward / steps) for sign, reward in rewards]
        elif not any(map(self._far_reward, critical)):
            return
        elif self._moment:
            yield from (self._far_sign(closed) * math.inf for closed in critical if self._far_reward(closed))
            return
        else:
            means = [(1, self._mean_far_reward(recurrent))]
        try:
            arrival = self._sum(
                self._series(self._walk.start, is_anchor, lambda state: ONE if is_anchor(state) else ZERO)
            )
        except Diverges:
            yield from (sign * math.inf for sign, _ in means)
        else:
            yield from (arrival * mean * sign for sign, mean in means)

    def _mean_far_reward(self, recurrent: _Recurrent[Exact]) -> Value:
        """Returns the mean reward in a class whose walks spend nearly all their time far out in critical classes.

        A cycle is still in one of those after n steps with a probability of about (mean potential) / sqrt(variance n)
        times a constant. So the classes share the time in these proportions, as a skew Brownian motion's sides do.
        """
        anchor, critical = recurrent
        arithmetic = self._arithmetic
        rewards = [self._far_reward(closed) for closed in critical]
        if not any(reward - rewards[0] for reward in rewards):
            return arithmetic.value(rewards[0])
        cycle = SiteGraph(self._layout.chain(arithmetic, anchor, anchor.__eq__), arithmetic)
        total = rewarded = self._zero
        for closed, reward in zip(critical, rewards, strict=True):
            (in_cycle,) = (other for other in cycle.closed_classes if other.phases == closed.phases)
            spread = arithmetic.square_root(closed.variance / critical[0].variance)
            share = self._sum(potential_series(cycle, in_cycle)) / spread
            total, rewarded = total + share, rewarded + share * arithmetic.value(reward)
        return rewarded / total

    def _parts_far_out(self) -> Iterator[Value | float]:
        """Yields what the walks add that are far out in a tail, and in no recurrent class of the core."""
        graph = self._graph
        sites = [site for members in graph.classes for site in members]
        recurrent = {closed.phases for one in self._recurrent for closed in one.critical}
        yield from self._parts_absorbed()
        for closed in graph.closed_classes:
            if closed.is_absorbing:
                continue
            visited = graph.visited(sites, closed.direction)
            if closed.phases.isdisjoint(visited.ever) or not self._far_reward(closed) or closed.drift < 0:
                continue
            if closed.drift == 0 and not closed.is_critical:
                raise NotCovered("its walks can be caught for ever among a few states at any level")
            if closed.phases.isdisjoint(visited.far) or closed.phases in recurrent:
                continue
            finite_moment = 1 if closed.is_critical else 0  # the one that has a limit, and not 0
            if self._moment > finite_moment:
                yield self._far_sign(closed) * math.inf
            elif self._moment == finite_moment:
                reward = self._far_reward(closed) * (closed.direction * graph.chain.width) ** self._moment
                yield self._sum(potential_series(graph, closed)) * self._arithmetic.value(reward)

    def _parts_absorbed(self) -> Iterator[Value]:
        """Yields what the walks add that come to rest in a state of a tail."""
        phases = {phase for closed in self._graph.closed_classes if closed.is_absorbing for phase in closed.phases}

        def is_absorbing(state: State) -> bool:
            entry = self._layout.entry(Site(*state))
            return entry is not None and entry.phase in phases

        def part(sign: int) -> Value:
            reward = self._reward(sign)
            series = self._series(
                self._walk.start, is_absorbing, lambda state: reward(state) if is_absorbing(state) else ZERO
            )
            return self._sum(series) * sign

        if phases:
            yield from (part(1), part(-1))

    def _parts_that_grow(self) -> Iterator[float]:
        """Yields an infinity if the weight of the walks before a recurrent class grows exponentially."""
        anchors = {recurrent.anchor for recurrent in self._recurrent}
        for sign in (1, -1):
            series = self._series(self._walk.start, anchors.__contains__, self._reward(sign))
            try:
                self._sum(series)
            except Diverges:
                yield sign * math.inf

    def _far_reward(self, closed: ClosedClass[Exact]) -> Exact:
        """Returns the mean factor of the target's states in the class, without the power of the level."""

        def factor(phase: Site) -> Exact:
            return self._arithmetic.exact(self._walk.factor(phase.state) if self._layout.takes(phase.state) else ZERO)

        factors = {phase: factor(phase) for phase in closed.phases}
        return closed.mean(factors) if any(factors.values()) else self._arithmetic.exact(ZERO)

    def _far_sign(self, closed: ClosedClass[Exact]) -> int:
        return closed.direction if self._moment % 2 else 1

    def _reward(self, sign: int) -> Callable[[State], Weight]:
        """Returns the function that gives the size of what a state adds to the target, if that has this sign."""
        return lambda state: self._walk.factor(state) * max(sign * self._layout.takes(state), 0)

    def _series(
        self, start: State, stops: Callable[[State], bool], reward: Callable[[State], Weight]
    ) -> ChainSeries[Exact]:
        return reward_series(SiteGraph(self._layout.chain(self._arithmetic, start, stops, reward), self._arithmetic))

    def _sum(self, series: ChainSeries[Exact]) -> Value:
        return self._arithmetic.derivatives(series, 0)[0] if series.sites else self._zero
