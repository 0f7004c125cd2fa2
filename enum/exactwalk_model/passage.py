"""The walk that stops where it first meets a target."""

from dataclasses import replace

from .errors import NoFormulaError
from .model import Model
from .moves import Move, Reach
from .states import Layer, Pattern, State
from .target import Target

_MOST_LEVELS = 1000
_OUTSET = Layer("at the outset", named=True)  # stands in for the start, which is no meeting


def stopped_at(model: Model, target: Target) -> Model:
    """A core in which the target's weight after n steps is that of the walks that first meet it at n >= 1."""
    core, (low, high) = model.core, target.ends
    # Of a range, a walk can come first only to the levels near its ends, or near those that the rules name.
    near = [*core.fixed_levels, *(end for end in (low, high) if end is not None)]
    levels = range(
        min(near) - core.longest_jump if low is None else low,
        (max(near) + core.longest_jump if high is None else high) + 1,
    )
    if len(levels) > _MOST_LEVELS:
        raise NoFormulaError(f"its first passage involves more than {_MOST_LEVELS} levels")
    rules = dict(core.rules)
    for layer in core.layers:
        for level in [0] if layer.named else levels:
            if (level >= 0 or core.integers) and (shown := core.shown(State(layer, level))) and target.factor(shown):
                rules[Pattern(layer, 0, level)] = ()
    rules[Pattern(_OUTSET, 0, 0)] = tuple(
        Move(end.layer, end.level, weight, Reach.TO) for end, weight in core.moves(core.start)
    )
    return replace(
        core, start=State(_OUTSET), layers=(_OUTSET, *core.layers), rules=rules, hidden={_OUTSET: None, **core.hidden}
    )
