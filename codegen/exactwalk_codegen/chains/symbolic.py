"""The long run of a chain with free parameters, and the conditions under which it holds. The worker runs this.

The conditions make every weight positive, so that the chain keeps its shape, and let the same states be eliminated
throughout. For the second it is enough that no state hands on more weight than it has, which is easy to read. Where
that cannot be, as with counting weights, or where it takes only one condition, each pivot is required to be positive.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from exactwalk_model.waiting import report
from exactwalk_model.walk.weights import Weight

from ..algebraic.components import components
from ..algebraic.findings import Plain
from ..algebraic.rings import plain
from .chain import Chain
from .functions import Factored, Function, from_weight, simplest_first
from .network import Network
from .ordering import cheapest_first
from .positivity import Condition, PositiveRegion

_STATE_BITS = 300  # what a state adds to a polynomial, in the measure of ordering.py; it bears only on speed


Outcome: TypeAlias = Factored | float | None  # a formula, math.inf, or None for undefined


class Outcomes(NamedTuple):
    """Some outcomes by their indices. They hold where the parameters are positive and the conditions are met."""

    outcomes: dict[int, Outcome]
    conditions: list[tuple[Plain, bool]]  # a polynomial that is not negative, and whether it must be positive
    is_narrowed: bool  # whether the conditions ask for more than positive weights
    holds_below_one: bool  # whether they are shown to be met wherever the first parameter is below 1


def averages(given: Chain[Weight], names: Sequence[str]) -> Outcomes | None:
    """Returns the limit of the average of each sum's terms where that is proved; or None if a weight is negative."""
    chain, region = _in_polynomials(given, names), PositiveRegion([])
    if not _require_positive_weights(chain, region, []):
        return None
    count = len(region.conditions)
    network = _eliminated(chain, names, region, terms=2, outer_terms=1)
    outcomes: dict[int, Outcome] = {}
    for index, exits in enumerate(chain.exits):
        if network.is_bounded(index):
            outcomes[index] = network.average(index).factored()
        elif all(map(region.implies, exits.values())):
            outcomes[index] = math.inf
    return _solution(outcomes, region, count)


def moments(given: Chain[Weight], names: Sequence[str], terms: int) -> Outcomes | None:
    """Returns so many of the one sum's total, its mean step count and the variance; or None if a weight is negative."""
    chain, region = _in_polynomials(given, names), PositiveRegion([])
    if not _require_positive_weights(chain, region, list(chain.exits[0].values())):
        return None
    count = len(region.conditions)
    network = _eliminated(chain, names, region, terms, terms)
    found: list[Outcome] = [math.inf]
    if network.converges(0):
        found = [function.factored() for function in network.moments(0)]
    return _solution(dict(enumerate(found + [None] * (terms - len(found)))), region, count)


def _solution(outcomes: dict[int, Outcome], region: PositiveRegion, weight_conditions: int) -> Outcomes:
    conditions = [(plain(polynomial), is_strict) for polynomial, is_strict in region.needed()]
    is_narrowed = len(region.conditions) > weight_conditions
    return Outcomes(outcomes, conditions, is_narrowed, all(map(_holds_below_one, region.conditions)))


def _holds_below_one(condition: Condition) -> bool:
    """Returns whether a condition is shown to follow from that the first parameter is below 1."""
    first = condition.polynomial.context().gen(0)
    return PositiveRegion([Condition(1 - first, is_strict=True)]).implies(*condition)


def _ring(names: Sequence[str]) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("p", len(names)), "degrevlex")  # FLINT takes only ASCII names


def _in_polynomials(chain: Chain[Weight], names: Sequence[str]) -> Chain[fmpq_mpoly]:
    return chain.converted(lambda weight: from_weight(weight, names, _ring(names)))


def _require_positive_weights(chain: Chain[fmpq_mpoly], region: PositiveRegion, exits: list[fmpq_mpoly]) -> bool:
    """Narrows the region to positive weights and exits, or returns False. A loop may be zero, to no effect."""
    moves = [weight for state, row in enumerate(chain.arrows) for end, weight in row.items() if end != state]
    loops = [row[state] for state, row in enumerate(chain.arrows) if state in row]
    if not all(map(region.require, simplest_first([*moves, *exits]))):
        return False
    return all(region.require(loop, is_strict=False) for loop in simplest_first(loops))


def _eliminated(
    chain: Chain[fmpq_mpoly], names: Sequence[str], region: PositiveRegion, terms: int, outer_terms: int
) -> Network[Function]:
    """Returns what is left of the chain's network, and narrows the region to where the same is left throughout."""
    report("eliminating states")
    one = _ring(names).constant(1)
    network = Network(chain.converted(Function), Function(one), terms, outer_terms)
    order = cheapest_first(network.arrows, dict.fromkeys(sorted(network.states), _STATE_BITS))
    assert order
    without_gain = PositiveRegion(region.conditions)
    if not _require_no_gain(chain, network.states, without_gain, one):
        network.eliminate(order.states, lambda pivot: _is_made_positive(pivot.top * pivot.bottom, region))
        return network
    pivots: list[Function] = []

    def converges(pivot: Function) -> bool:
        pivots.append(pivot)
        return bool(pivot.top)

    network.eliminate(order.states, converges)
    if len(without_gain.conditions) > len(region.conditions):
        region.conditions = (_with_one_more(region, pivots) or without_gain).conditions
    return network


def _with_one_more(region: PositiveRegion, pivots: list[Function]) -> PositiveRegion | None:
    """Returns the part of the region where the pivots that are not zero are positive, if that takes one condition."""
    part = PositiveRegion(region.conditions)
    for pivot in pivots:
        if pivot.top and not part.require(pivot.top * pivot.bottom):
            return None
        if len(part.conditions) > len(region.conditions) + 1:
            return None
    return part


def _is_made_positive(pivot: fmpq_mpoly, region: PositiveRegion) -> bool:
    """Narrows the region to where the pivot is positive; or else, returning False, to where it is zero or negative."""
    if not pivot:
        return False
    if region.require(pivot):
        return True
    region.require(-pivot)  # A kept state must be critical everywhere or nowhere.
    return False


def _require_no_gain(chain: Chain[fmpq_mpoly], states: set[int], region: PositiveRegion, one: fmpq_mpoly) -> bool:
    """Narrows the region to where no state passes on more than its weight within its strong component, if it can.

    Then a component has the spectral radius 1 if none of its states loses any weight. In each of the others, some state
    is required to lose weight throughout, so that the radius is below 1.
    """
    for component in components(sorted(states), lambda state: chain.arrows[state].keys() & states):
        inside = set(component)
        rows = ([weight for end, weight in chain.arrows[state].items() if end in inside] for state in component)
        losses = simplest_first([loss for row in rows if (loss := one - sum(row, one - one))])
        if not all(region.require(loss, is_strict=False) for loss in losses):
            return False
        if losses and not any(map(region.implies, losses)) and not region.require(losses[-1]):
            return False
    return True
