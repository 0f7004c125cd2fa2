"""The stationary law: the limit of each state's average weight."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from exactwalk_codegen.chains.chain import Explorer
from exactwalk_model.errors import InputError
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target

from .question import LongRunQuestion, shown_states
from .routes import long_runs

# Each state of an infinite walk is a question of its own, so these bear on the time and on how much is shown.
_LEVELS_AT_ONCE = 8
_MOST_LEVELS = 64
_NEGLIGIBLE = Decimal("0.005")  # the share of the greatest weight below which the search for further levels ends


class StationaryLaw(NamedTuple):
    """The limits that are not zero, and whether levels that may matter were left out."""

    weights: dict[State, Decimal]
    is_cut: bool = False


def stationary_law(question: LongRunQuestion) -> StationaryLaw:
    """Returns the limits of all states of a finite chain, or else of those near level 0, to the question's digits."""
    core = question.model.core
    if reached := Explorer(core).reached():
        return StationaryLaw(_limits(question, shown_states(core, reached.states)))
    weights = _limits(question, [State(layer) for layer in core.shown_layers if layer.named])
    layers = [layer for layer in core.shown_layers if not layer.named]
    for first in range(0, _MOST_LEVELS, _LEVELS_AT_ONCE):
        levels = list(range(first, first + _LEVELS_AT_ONCE))
        if core.integers:
            levels += [-1 - level for level in levels]
        further = _limits(question, [State(layer, level) for level in levels for layer in layers])
        weights |= further
        least = _NEGLIGIBLE * max(map(abs, weights.values()), default=0)
        is_past_boundary = first + _LEVELS_AT_ONCE > max(map(abs, core.fixed_levels)) + core.longest_jump
        if is_past_boundary and all(abs(weight) <= least for weight in further.values()):
            return StationaryLaw(weights)
    return StationaryLaw(weights, is_cut=True)


def _limits(question: LongRunQuestion, states: Sequence[State]) -> dict[State, Decimal]:
    """Returns those of the states' limits that are not zero. Raises InputError if one is not a number."""
    targets = tuple(Target(layer, level) for layer, level in states)
    rows = long_runs(replace(question, targets=targets, columns=("limit",)))
    found = {}
    for state, (value,) in zip(states, rows.values(), strict=True):
        limit = value.for_python(question.digits)
        if not isinstance(limit, Decimal):
            raise InputError(
                f"kind: the weight of state {state} has no finite limit, so there is no law to draw; "
                "use weights that are probabilities"
            )
        if limit:
            found[state] = limit
    return found
