"""A model as the plain data of walk.h's ew_model, for the extension and for exported libraries alike."""

from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from .numbers import integer_text

if TYPE_CHECKING:
    from .model import Model

STANDARD_MOMENTS = (0, 1, 2)  # every plan has these: the total, the mean and the variance
UNBOUNDED = 2**63 - 1
_MOST_SEARCHED = 20_000


@dataclass(frozen=True)
class Blueprint:
    data: dict[str, Any]

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two models that differ only in names and spelling, and so share a plan."""
        return sha256(repr(self.data).encode()).hexdigest()


def lower(model: "Model") -> Blueprint:
    index = {layer: i for i, layer in enumerate(model.layers)}
    rules = [
        {
            "layer": index[source.layer],
            "period": source.period,
            "level": source.offset,
            "moves": [
                {
                    "layer": index[move.layer],
                    "jump": move.jump,
                    "weight": " ".join(integer_text(int(c * model.denominator)) for c in move.weight),
                }
                for move in sorted(moves, key=lambda move: (index[move.layer], move.jump))
            ],
        }
        for source, moves in sorted(model.rules.items(), key=lambda rule: (index[rule[0].layer], *rule[0][1:]))
    ]
    lowest, highest = _reachable_levels(model)
    data = {
        "layers": len(model.layers),
        "named": sum(layer.named for layer in model.layers),
        "rules": rules,
        "start_layer": index[model.start.layer],
        "start_level": model.start.level,
        "integers": int(model.integers),
        "lowest": lowest,
        "highest": highest,
        "denominator": integer_text(model.denominator),
    }
    return Blueprint(data)


def _reachable_levels(model: "Model") -> tuple[int, int]:
    """Bounds for a walk that is confined, so that a long run is not refused for states it never visits."""
    low, high = model.fixed_levels
    confines = range(low - model.longest_jump, high + model.longest_jump + 1)
    seen, pending = {model.start}, [model.start]
    while pending:
        state = pending.pop()
        if state.level not in confines or len(seen) > _MOST_SEARCHED:
            return -UNBOUNDED if model.integers else 0, UNBOUNDED
        targets = {target for target, _ in model.moves(state)} - seen
        seen |= targets
        pending += targets
    return min(state.level for state in seen), max(state.level for state in seen)
