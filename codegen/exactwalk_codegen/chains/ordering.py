"""The order in which a chain's states are eliminated. It bears only on speed.

An arrow that stands for the walks through m eliminated states has numbers about as long as all their weights together.
Eliminating a line of states from one end would therefore do most of its work on long numbers. Taking the state that is
cheapest at each moment merges stretches of like length instead, as a product tree does, and leaves hubs to the last.
"""

from collections.abc import Iterable, Mapping
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

# The time for a product and a sum of short series: the interpreter's part, and GMP's gcds' over a power of the bits.
_UPDATE_SECONDS = 4e-6
_GCD_SECONDS = 4e-10
_GCD_GROWTH = 1.5


class EliminationOrder(NamedTuple):
    """States in the order of their elimination, and roughly how long that takes."""

    states: list[int]
    seconds: float


def cheapest_first(
    arrows: Mapping[int, Iterable[int]], bits: Mapping[int, int], most: float = inf
) -> EliminationOrder | None:
    """Returns an order for the states whose weights' `bits` are given; or None if it takes over `most` seconds."""
    ends = {node: set(row) - {node} for node, row in arrows.items()}
    sources: dict[int, set[int]] = {node: set() for node in arrows}
    for node, row in ends.items():
        for end in row:
            sources[end].add(node)
    # A stretch is a connected set of eliminated states, named after the last of them.
    stretch_bits: dict[int, int] = {}
    beside: dict[int, set[int]] = {node: set() for node in arrows}

    def merged_bits(state: int) -> int:
        return bits[state] + sum(stretch_bits[stretch] for stretch in beside[state])

    def cost(state: int) -> float:
        updates = (len(sources[state]) + 1) * len(ends[state])
        return float(updates * (_UPDATE_SECONDS + _GCD_SECONDS * merged_bits(state) ** _GCD_GROWTH))

    queue = [(cost(state), state) for state in bits]
    heapify(queue)
    order, seconds = [], 0.0
    while queue:
        listed_cost, state = heappop(queue)
        if (present_cost := cost(state)) > listed_cost:
            heappush(queue, (present_cost, state))
            continue
        order.append(state)
        seconds += present_cost
        if seconds > most:
            return None
        stretch_bits[state] = merged_bits(state)
        before, after, absorbed = sources.pop(state), ends.pop(state), beside.pop(state)
        for neighbours, joined, table in ((before, after, ends), (after, before, sources)):
            for neighbour in neighbours:
                table[neighbour] |= joined
                table[neighbour] -= {state, neighbour}
                beside[neighbour] -= absorbed
                beside[neighbour].add(state)
    return EliminationOrder(order, seconds)
