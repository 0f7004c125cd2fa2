"""From a walk without patterns to its core, which has only layers and moves of one step.

A move that takes time waits in layers at its target. Those are hidden, and count as nothing.
"""

import math
from dataclasses import replace

from ..errors import InputError
from ..walk.moves import Move, Reach, Rules, merged
from ..walk.rules import Walk
from ..walk.states import Layer, Progression
from ..walk.weights import ONE

MOST_HIDDEN = 2000  # layers, each of which takes a rule and a column of every row; it bears only on time


def core_of(walk: Walk) -> Walk:
    """Returns the walk without letters and times; a core is returned as it is."""
    if all(move.time == 1 and not move.letter for moves in walk.rules.values() for move in moves):
        return walk
    hidden = dict(walk.hidden)
    waiting: Rules = {}

    def waiting_layer(layer: Layer, steps: int) -> Layer:
        """Returns the layer from which a walk comes to this one in so many steps, and makes those in between."""
        after = layer
        for left in range(1, steps + 1):
            before = Layer(f"{left} before {layer.name}", layer.named)
            if before not in hidden:
                hidden[before] = None
                if layer.named:
                    waiting[Progression(before, 0, 0)] = (Move(after, 0, ONE, Reach.TO),)
                else:
                    waiting[Progression(before, 1, 0)] = (Move(after, 0, ONE, Reach.BY),)
            after = before
        if len(hidden) > MOST_HIDDEN:
            raise InputError(f"time: the moves' times need more than {MOST_HIDDEN} hidden layers; use shorter ones")
        return after

    rules = {
        source: merged([m._replace(layer=waiting_layer(m.layer, m.time - 1), time=1, letter="") for m in moves])
        for source, moves in walk.rules.items()
    }
    layers = sorted(dict.fromkeys((*walk.layers, *hidden)), key=lambda layer: not layer.named)
    return replace(walk, layers=tuple(layers), rules=rules | waiting, hidden=hidden)


def unrolled(core: Walk, most: int, ceiling: float = math.inf) -> Walk | None:
    """Returns the core with a rule for each state that it reaches, and so with constant weights.

    Returns None if it reaches more than `most` states.
    """
    rules: Rules = {}
    factors = {}
    pending = [core.start]
    while pending and len(rules) <= most:
        state = pending.pop()
        if (source := Progression(state.layer, 0, state.level)) not in rules:
            moves = [(target, weight) for target, weight in core.moves(state) if target.level <= ceiling]
            rules[source] = tuple(Move(target.layer, target.level, weight, Reach.TO) for target, weight in moves)
            if core.factor(state) != ONE:
                factors[source] = core.factor(state)
            pending += (target for target, _ in moves)
    return replace(core, rules=rules, factors=factors) if len(rules) <= most else None
