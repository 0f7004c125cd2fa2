"""Reading the state or the moment that is asked for."""

from ..errors import InputError, quoted, suggestion
from ..model import Model
from ..numbers import whole_number
from ..walk.states import State, parse_range
from ..walk.target import MOST_LEVEL, MOST_MOMENT, Target

_USUAL_LEVELS = 3  # that are shown beside the named states, if no state is asked for
_MOST_SEARCHED = 500  # states, among which those levels are looked for
_MOST_EXAMPLES = 8  # layers that a message names


def parse_target(model: Model, state: object, moment: object) -> Target | None:
    """Returns the sum that the arguments ask for, or None if neither is given."""
    if moment is not None:
        states = parse_target(model, state, None) or Target(moment=0)
        return states.with_moment(whole_number(moment, "moment", 0, MOST_MOMENT))
    if state is None:
        return None
    text = state if isinstance(state, str) else str(whole_number(state, "state", -MOST_LEVEL, MOST_LEVEL))
    if text.strip().lower() == "all":
        return Target(moment=0)
    examples = ", ".join(str(State(layer)) for layer in model.shown_layers[:_MOST_EXAMPLES])
    hint = f"; give a level, a range such as 2..6, all, or a state such as {examples}"
    try:
        layer, first, last = parse_range(text)
    except InputError:
        raise InputError(f"state: {quoted(state)} is not a state{hint}") from None
    low, high = (end.offset if end else None for end in (first, last))
    if any(end and end.period for end in (first, last)) or (layer.name and layer not in model.shown_layers):
        names = (str(State(other, low or 0)) for other in model.shown_layers)
        raise InputError(f"state: {model.name} has no state {quoted(state)}{suggestion(text, names) or hint}")
    if min(low or 0, high or 0) < 0 and not model.integers:
        raise InputError(f"state: {model.name} has no level below 0")
    if low is not None and high is not None and low > high:
        raise InputError(f"state: {quoted(state)} ends before it starts; write {layer.prefix}{high}..{low}")
    chosen = layer if layer.name else None
    return Target(chosen, low) if low is not None and low == high else Target(chosen, span=(low, high))


def usual_targets(model: Model) -> list[Target]:
    """Returns the named states, and the levels that can be reached nearest to 0."""
    named = [Target(layer) for layer in model.shown_layers if layer.named]
    seen = [model.core.start]
    for state in seen:  # the list grows meanwhile
        seen += [end for end, _ in model.core.moves(state) if end not in seen and len(seen) < _MOST_SEARCHED]
    levels = sorted({state.level for state in seen if not state.layer.named}, key=lambda level: (abs(level), level))
    return named + [Target(level=level) for level in sorted(levels[:_USUAL_LEVELS])]
