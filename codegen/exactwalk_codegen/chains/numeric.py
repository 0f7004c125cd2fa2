"""The long run of a chain whose weights are rational numbers.

Where a sum with negative weights does not converge absolutely, nothing is claimed here.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactwalk_model.waiting import announce, progress_listener
from exactwalk_model.walk.weights import Weight

from . import dense_blocks
from .chain import Chain
from .network import Network
from .ordering import cheapest_first

Outcome: TypeAlias = "mpq | float | None"  # a number, math.inf, or None for undefined

_ONE = mpq(1)
_STATES_PER_REPORT = 64  # eliminated between two reports of progress


class _Plan(NamedTuple):
    """Some blocks of states that are each eliminated at once, and then an order for the others."""

    blocks: list[list[int]]
    order: list[int]


def averages(given: Chain[Weight]) -> dict[int, Outcome]:
    """Returns the limit of the average of each sum's terms, by the sum's index, where that is proved."""
    chain = given.converted(_number)
    if _drains(chain):
        return dict.fromkeys(range(len(chain.exits)), mpq(0))
    bounds, network = _eliminated(chain, terms=2, outer_terms=1)
    found: dict[int, Outcome] = {}
    for index, exits in enumerate(chain.exits):
        if bounds.is_bounded(index):
            found[index] = network.average(index)
        elif bounds is network and min(exits.values()) > 0:
            found[index] = math.inf
        elif bounds is network and max(exits.values()) < 0:
            found[index] = -math.inf
    return found


def moments(given: Chain[Weight], count: int) -> list[Outcome] | None:
    """Returns so many of the one sum's total, its mean step count and the variance; or None if they are not proved."""
    chain = given.converted(_number)
    bounds, network = _eliminated(chain, count, count)
    (exits,) = chain.exits
    found: list[Outcome]
    if bounds.converges(0):
        found = list(network.moments(0))
    elif bounds is network and min(exits.values()) > 0:
        found = [math.inf]
    else:
        return None
    return found + [None] * (count - len(found))


def _drains(chain: Chain[mpq]) -> bool:
    """Returns whether no state gains weight and each leads to one that loses some, so that all weights die away."""
    useful = chain.useful_states()
    kept = {state: sum(abs(w) for end, w in chain.arrows[state].items() if end in useful) for state in useful}
    if any(share > 1 for share in kept.values()):
        return False
    losses = {state: 1 - share for state, share in kept.items() if share < 1}
    return useful <= Chain(chain.arrows, [losses]).useful_states()


def _number(weight: Weight) -> mpq:
    number = weight.number
    assert number is not None
    return mpq(number.numerator, number.denominator)


def _eliminated(chain: Chain[mpq], terms: int, outer_terms: int) -> tuple[Network[mpq], Network[mpq]]:
    """Returns what is left of the network with absolute weights, and of the true one; without signs they are one."""
    network = Network(chain, _ONE, terms, outer_terms)
    is_signed = any(
        series[0] < 0 for state in network.states for end, series in network.arrows[state].items() if end >= 0
    )
    bounds = Network(chain.converted(abs), _ONE, 1, 1) if is_signed else network
    plan = _plan(network, terms)
    converging = [block for block in plan.blocks if dense_blocks.eliminate(bounds, block, is_checked=True)]
    bounds.eliminate(_with_progress(plan.order), lambda pivot: bool(pivot > 0))
    if is_signed:  # The same states converge, so that no pivot is zero.
        for block in converging:
            dense_blocks.eliminate(network, block, is_checked=False)
        network.eliminate(_with_progress([state for state in plan.order if state not in bounds.states]), lambda _: True)
    return bounds, network


def _plan(network: Network[mpq], terms: int) -> _Plan:
    """Returns the quicker of two plans: every state on its own, or each large strong component as a dense block."""
    bits = {state: _bits(network, state) for state in sorted(network.states)}
    large = dense_blocks.large_blocks(network)
    dense_seconds = sum(dense_blocks.seconds(network, block, bits, terms) for block in large)
    advice = "use a smaller chain, or weights with fewer digits"
    if order := cheapest_first(network.arrows, bits, dense_seconds if large else math.inf):
        announce(order.seconds, advice)
        return _Plan([], order.states)
    announce(dense_seconds, advice)
    in_blocks = {state for block in large for state in block}
    order = cheapest_first(network.arrows, {state: bits[state] for state in bits if state not in in_blocks})
    assert order
    return _Plan(large, order.states)


def _bits(network: Network[mpq], state: int) -> int:
    """Returns about how many bits the state adds to the numbers of the walks through it."""
    weights = (series[0] for series in network.arrows[state].values())
    return int(max(max(weight.numerator.bit_length(), weight.denominator.bit_length()) for weight in weights))


def _with_progress(order: list[int]) -> Iterator[int]:
    """Yields the states, and tells a listener what share of them is done."""
    listener = progress_listener()
    for done, state in enumerate(order):
        if listener and done % _STATES_PER_REPORT == 0:
            listener(done / len(order))
        yield state
