"""Eliminating all but one state of a strong component at once, by FLINT's p-adic lifting.

That is quicker where single eliminations would fill the chain with arrows, as with long jumps. With Q for the block's
own weights, B for the arrows into it and C for those out of it, it adds B (I - z Q)^-1 C to the network.
"""

from collections.abc import Mapping
from typing import TypeAlias

from gmpy2 import mpq

from ..algebraic.components import components
from .network import Network, Series

Side: TypeAlias = dict[int, dict[int, Series[mpq]]]  # for each node outside, its arrows by the block's own numbers

# These bear only on speed.
_LEAST_BLOCK = 30
_START_SECONDS = 0.3  # for starting the worker
_INVERSE_SECONDS = 1e-9  # times size^3, for the inverse modulo a prime
_LIFTING_SECONDS = 3e-10  # times size^2, for each bit of each solution
_FRACTION_SECONDS = 5e-10  # times a power of the bits, for each fraction of a solution
_FRACTION_GROWTH = 1.5  # that power


def large_blocks(network: Network[mpq]) -> list[list[int]]:
    """Returns each large strong component without one of its states, which leaves a lower spectral radius."""
    found = components(sorted(network.states), network.arrows.__getitem__)
    return [component[1:] for component in found if len(component) > _LEAST_BLOCK]


def seconds(network: Network[mpq], block: list[int], bits: Mapping[int, int], terms: int) -> float:
    """Returns roughly the time that `eliminate` takes. The solutions for the i-th term are i times as long."""
    size, length, inside = len(block), sum(bits[state] for state in block), set(block)
    sources = {source for state in block for source in network.sources[state]} - inside
    ends = {end for state in block for end in network.arrows[state]} - inside
    columns = min(len(sources), len(ends)) + 1
    total = _START_SECONDS
    for term in range(1, terms + 1):
        lifting = _LIFTING_SECONDS * size**2 * term * length
        each_column = lifting + _FRACTION_SECONDS * size * (term * length) ** _FRACTION_GROWTH
        total += _INVERSE_SECONDS * size**3 + columns * each_column
    return total


def eliminate(network: Network[mpq], block: list[int], is_checked: bool) -> bool:
    """Eliminates the block, and returns True. If it `is_checked` and its walks do not converge, returns False.

    The check is for weights that are not negative. No state of the block's component may have been eliminated before.
    """
    from .. import worker

    numbers = {state: number for number, state in enumerate(block)}
    own: dict[tuple[int, int], mpq] = {}
    entering: Side = {}
    leaving: Side = {}
    for state, number in numbers.items():
        for end, series in network.arrows[state].items():
            if end in numbers:
                own[number, numbers[end]] = series[0]
            else:
                leaving.setdefault(end, {})[number] = series
        for source in network.sources[state] - numbers.keys():
            entering.setdefault(source, {})[number] = network.arrows[source][state]
    is_transposed = len(entering) < len(leaving)  # Each node of the second side costs a solution.
    if is_transposed:
        own = {(column, row): weight for (row, column), weight in own.items()}
        entering, leaving = leaving, entering
    found = worker.call("chains.dense.passing_walks", len(block), own, entering, leaving, is_checked)
    if found is None:
        return False
    network.remove(block)
    for (first, second), series in found.items():
        network.add(*((second, first) if is_transposed else (first, second)), series)
    return True
