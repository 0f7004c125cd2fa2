"""What is summed over a row: a state, a level, a range of levels, or a moment."""

from typing import NamedTuple

from .states import Layer, State

MOST_MOMENT = 100  # the highest power of the level; it bears only on time and memory
MOST_LEVEL = 10**18  # so that sums of levels fit the engine's 64 bits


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
        """The target's lowest and highest level, each None where it has no end."""
        if self.span:
            return self.span
        return (None, None) if self.whole else (self.level, self.level)

    def takes(self, layer: Layer) -> bool:
        """Whether states of this layer are in the sum."""
        if self.whole:
            return True
        return not layer.named if self.layer is None else layer == self.layer

    def factor(self, state: State) -> int:
        """Returns what the state's weight is multiplied by in the sum."""
        low, high = self.ends
        inside = (low is None or low <= state.level) and (high is None or state.level <= high)
        return int(state.level ** (self.moment or 0)) if inside and self.takes(state.layer) else 0

    def with_moment(self, moment: int) -> "Target":
        """Returns the sum of level^moment * weight over the same states."""
        if self.whole:
            return Target(moment=moment)
        return Target(self.layer, moment=moment, span=self.ends) if moment else self

    def __str__(self) -> str:
        layer = self.layer or Layer("")
        if self.span:
            levels = "..".join("" if end is None else str(end) for end in self.span)
            states = layer.prefix if layer.named else layer.prefix + levels
            return f"moment:{self.moment} of {states}" if self.moment else states
        if self.moment is not None:
            return f"moment:{self.moment}" if self.moment else "all"
        return str(State(layer, self.level))
