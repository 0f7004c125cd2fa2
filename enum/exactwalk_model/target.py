"""What is summed over a row: a state, a level, a range of levels, or a moment."""

from typing import NamedTuple

from .errors import InputError, quoted, suggestion
from .model import Model
from .numbers import whole_number
from .states import Layer, State, parse_range

_USUAL_LEVELS = 3
MOST_MOMENT = 100
MOST_LEVEL = 10**18


class Target(NamedTuple):
    """A sum of weights: over the layers of a level (or one of them), or of level^moment * weight.

    With a span it is over those levels, of which an end may be None, and a moment is taken there alone.
    """

    layer: Layer | None = None
    level: int = 0
    moment: int | None = None
    span: tuple[int | None, int | None] | None = None

    @property
    def whole(self) -> bool:
        """Whether it takes in every state, the named ones too."""
        return self.moment is not None and not self.span

    @property
    def ends(self) -> tuple[int | None, int | None]:
        return self.span or ((None, None) if self.whole else (self.level, self.level))

    def takes(self, layer: Layer) -> bool:
        return self.whole or (not layer.named if self.layer is None else layer == self.layer)

    def factor(self, state: State) -> int:
        """What the state's weight is multiplied by in the sum."""
        low, high = self.ends
        inside = (low is None or low <= state.level) and (high is None or state.level <= high)
        return int(state.level ** (self.moment or 0)) if inside and self.takes(state.layer) else 0

    def with_moment(self, moment: int) -> "Target":
        """The sum of level^moment * weight over the same states."""
        if self.whole:
            return Target(moment=moment)
        return Target(self.layer, moment=moment, span=self.ends) if moment else self

    def __str__(self) -> str:
        layer = self.layer or Layer("")
        if self.span:
            levels = "..".join("" if end is None else str(end) for end in self.span)
            return f"moment:{self.moment} of " * bool(self.moment) + layer.prefix + levels * (not layer.named)
        if self.moment is not None:
            return f"moment:{self.moment}" if self.moment else "all"
        return str(State(layer, self.level))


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
    examples = ", ".join(str(State(layer)) for layer in model.shown_layers[:8])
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
    """The named states, and the levels that can be reached nearest to 0."""
    named = [Target(layer) for layer in model.shown_layers if layer.named]
    seen = [model.core.start]
    for state in seen:  # the list grows meanwhile
        seen += [end for end, _ in model.core.moves(state) if end not in seen and len(seen) < 500]
    levels = sorted({state.level for state in seen if not state.layer.named}, key=lambda level: (abs(level), level))
    return named + [Target(level=level) for level in sorted(levels[:_USUAL_LEVELS])]
