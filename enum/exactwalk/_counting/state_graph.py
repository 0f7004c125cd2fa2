"""The states that a query's walks can visit, as a finite graph with whole weights, in the order of their levels."""

from collections import deque
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import Weight


class Vertex(NamedTuple):
    """A state, or an open fall as it passes that state. There it may land or go on down, and neither takes a step."""

    state: State
    falling: bool = False


class StateGraph(NamedTuple):
    """A walk of n steps has the product of its arrows' weights and its last node's final weight, over `denominator(n)`.

    The start is a node if any walk counts.
    """

    start: Vertex
    arrows: dict[Vertex, dict[Vertex, int]]  # from each node, the lowest first
    finals: dict[Vertex, int]  # only those that are not zero
    step_denominator: int
    final_denominator: int

    def denominator(self, steps: int) -> int:
        """Returns what the weights after so many steps were multiplied by."""
        return int(self.final_denominator * self.step_denominator**steps)

    def has_signs(self) -> bool:
        """Whether a weight is negative."""
        return any(weight < 0 for weights in (self.finals, *self.arrows.values()) for weight in weights.values())

    def largest_row_sum(self) -> int:
        """Returns a positive bound on the sum of the absolute weights of all that one step from a state can do."""
        sums = (
            sum(abs(weight) * (end.state.level + 1 if end.falling else 1) for end, weight in arrows.items())
            for node, arrows in self.arrows.items()
            if not node.falling
        )
        return max([1, *sums])


def state_graph(core: Model, target: Target, steps: int, ceiling: int) -> StateGraph:
    """Returns the graph of the walks of up to so many steps to the target, for a core whose weights are numbers."""
    start = Vertex(core.start)
    arrows: dict[Vertex, dict[Vertex, Fraction]] = {}
    since_start = {start: 0}
    pending = deque([start] if core.start.level <= ceiling else [])
    while pending:
        node = pending.popleft()
        if node in arrows:
            continue
        arrows[node] = {}
        arrival = since_start[node] + _duration(node)
        for end, weight in _arrows(core, node) if arrival <= steps else ():
            if end.state.level <= ceiling:
                arrows[node][end] = arrows[node][end] + weight if end in arrows[node] else weight
                _reach(end, arrival, since_start, pending, is_next=node.falling)

    finals = {node: weight for node in arrows if (weight := _final(core, target, node))}
    until_end = _steps_to(finals, arrows)
    visited = {node for node, left in until_end.items() if since_start[node] + left <= steps}
    step_denominator = lcm(*{weight.denominator for node in visited for weight in arrows[node].values()})
    final_denominator = lcm(*{weight.denominator for weight in finals.values()})
    whole = {}
    for node in sorted(visited, key=lambda node: (node.state.level, node)):
        unit = 1 if node.falling else step_denominator
        whole[node] = {end: int(weight * unit) for end, weight in arrows[node].items() if end in visited and weight}
    whole_finals = {node: int(weight * final_denominator) for node, weight in finals.items()}
    return StateGraph(start, whole, whole_finals, step_denominator, final_denominator)


def _arrows(core: Model, node: Vertex) -> Iterator[tuple[Vertex, Fraction]]:
    """Yields where the node leads. An open fall's node is never above its source, so a ceiling cuts it rightly."""
    layer, level = node.state
    if node.falling:
        yield Vertex(node.state), Fraction(1)
        if level > 0:
            yield Vertex(State(layer, level - 1), falling=True), Fraction(1)
        return
    source, moves = core.rule(node.state)
    for move in moves:
        end = move.end(level)
        if (end < 0 and not core.integers) or not (weight := _number(move.weight_at(level, source.period))):
            continue
        if move.reach == Reach.BELOW:
            yield from ((Vertex(State(move.layer, higher)), weight) for higher in range(level + 1, end + 1))
            yield Vertex(State(move.layer, min(end, level)), falling=True), weight
        else:
            yield Vertex(State(move.layer, end)), weight


def _final(core: Model, target: Target, node: Vertex) -> Fraction:
    """Returns what the weight of the walks that stop at the node is multiplied by in the target."""
    shown = None if node.falling else core.shown(node.state)
    if shown is None or not (factor := target.factor(shown)):
        return Fraction(0)
    return factor * _number(core.factor(node.state))


def _steps_to(ends: Mapping[Vertex, object], arrows: Mapping[Vertex, Mapping[Vertex, object]]) -> dict[Vertex, int]:
    """Returns the fewest steps to one of the ends, for each node that leads to one."""
    sources: dict[Vertex, list[Vertex]] = {node: [] for node in arrows}
    for node, leads in arrows.items():
        for end in leads:
            sources[end].append(node)
    fewest, pending = dict.fromkeys(ends, 0), deque(ends)
    while pending:
        node = pending.popleft()
        for source in sources[node]:
            _reach(source, fewest[node] + _duration(source), fewest, pending, is_next=source.falling)
    return fewest


def _reach(node: Vertex, steps: int, fewest: dict[Vertex, int], pending: deque[Vertex], is_next: bool) -> None:
    """Notes a way of so many steps in a breadth-first search. One whose last arrow took no step `is_next` in line."""
    if node in fewest and fewest[node] <= steps:
        return
    fewest[node] = steps
    if is_next:
        pending.appendleft(node)
    else:
        pending.append(node)


def _duration(node: Vertex) -> int:
    """Returns the steps that an arrow from the node takes."""
    return 0 if node.falling else 1


def _number(weight: Weight) -> Fraction:
    number = weight.number
    assert number is not None
    return number
