"""A model's core as PARI/GP functions, in which a state is [layer, level]."""

from collections.abc import Mapping

from exactwalk_model.model import Model
from exactwalk_model.moves import Move, Reach
from exactwalk_model.states import Layer, Pattern
from exactwalk_model.target import Target
from exactwalk_model.weights import K


def layer_numbers(core: Model) -> dict[Layer, int]:
    return {layer: i for i, layer in enumerate(core.layers, 1)}


def moves_function(core: Model, words: Mapping[str, str]) -> str:
    """moves(l,h) lists [layer, level, weight], and still holds the moves to below level 0."""
    number = layer_numbers(core)

    def test(source: Pattern) -> str:
        level = f"h%{source.period}=={source.offset}" if source.period else f"h=={source.offset}"
        tests = [f"l=={number[source.layer]}"] * (len(number) > 1)
        return " && ".join(tests + [level] * (source.period != 1 and not source.layer.named)) or "1"

    def written(move: Move, period: int) -> str:
        k = f"(h\\{period})" if period > 1 else "h"
        k = f"max({k}{-move.origin:+},0)" if move.origin > 0 else f"({k}{-move.origin:+})" if move.origin else k
        weight = move.weight.text({**words, K: k})
        level = {Reach.BY: f"h{move.jump:+}" if move.jump else "h", Reach.TO: str(move.jump), Reach.BELOW: "j"}
        entry = f"[{number[move.layer]},{level[move.reach]},{weight.replace(' ', '')}]"
        return f"[{entry} | j <- [0..h{move.jump:+}]]" if move.reach == Reach.BELOW else entry

    cases = []
    for source, moves in sorted(core.rules.items(), key=lambda rule: bool(rule[0].period)):
        listed = f"[{', '.join(written(move, source.period) for move in moves if move.reach != Reach.BELOW)}]"
        falls = [written(move, source.period) for move in moves if move.reach == Reach.BELOW]
        cases.append(f"{test(source)}, {f'concat([{listed}, ' + ', '.join(falls) + '])' if falls else listed}")
    return f"moves(l,h) = if({', '.join(cases)}, []);"


def share(core: Model, target: Target, level: str | None = None) -> str:
    """In l and h: what the state's weight is multiplied by in the sum. `level` takes the place of the target's own."""
    shown = ((i, core.hidden.get(layer, layer)) for layer, i in layer_numbers(core).items())
    taken = [i for i, layer in shown if layer is not None and target.takes(layer)]
    low, high = target.ends
    tests = [f"setsearch({taken},l)>0" if len(taken) != 1 else f"l=={taken[0]}"] * (len(taken) < len(core.layers))
    if level or (low is not None and low == high):
        tests.append(f"h=={level or low}")
    else:
        tests += [f"h>={low}"] * (low is not None) + [f"h<={high}"] * (high is not None)
    return "*".join([f"({' && '.join(tests)})"] * bool(tests) + [f"h^{target.moment}"] * bool(target.moment)) or "1"
