"""What is summed over a row: a state, a level, or a moment."""

from typing import NamedTuple

from .errors import InputError, quoted, suggestion
from .model import Model
from .numbers import whole_number
from .states import Layer, State, parse_pattern

MOST_MOMENT = 100
MOST_LEVEL = 10**18


class Target(NamedTuple):
    """A sum of weights: over the layers of a level (or one of them), or of level^moment * weight."""

    layer: Layer | None = None
    level: int = 0
    moment: int | None = None

    def factor(self, state: State) -> int:
        """What the state's weight is multiplied by in the sum."""
        if self.moment is not None:
            return int(state.level**self.moment)
        in_layer = not state.layer.named if self.layer is None else state.layer == self.layer
        return int(in_layer and state.level == self.level)

    def __str__(self) -> str:
        if self.moment is not None:
            return f"moment:{self.moment}" if self.moment else "all"
        return str(State(self.layer or Layer(""), self.level))


def parse_target(model: Model, state: object, moment: object) -> Target | None:
    if moment is not None:
        if state is not None:
            raise InputError("moment: it takes the place of a state; give only one of them")
        return Target(moment=whole_number(moment, "moment", 0, MOST_MOMENT))
    if state is None:
        return None
    text = state if isinstance(state, str) else str(whole_number(state, "state", -MOST_LEVEL, MOST_LEVEL))
    if text.strip().lower() == "all":
        return Target(moment=0)
    examples = ", ".join(str(State(layer)) for layer in model.layers[:8])
    hint = f"; give a level, all, or a state such as {examples}"
    try:
        layer, period, level = parse_pattern(text)
    except InputError:
        raise InputError(f"state: {quoted(state)} is not a state{hint}") from None
    if period or (layer.name and layer not in model.layers):
        names = (str(State(other, level)) for other in model.layers)
        raise InputError(f"state: {model.name} has no state {quoted(state)}{suggestion(text, names) or hint}")
    if level < 0 and not model.integers:
        raise InputError(f"state: {model.name} has no level below 0")
    return Target(layer if layer.name else None, level)
