"""A model's rules as a PARI/GP function, in which a state is [layer, level]."""

from collections.abc import Callable

from exactwalk_model.model import Model
from exactwalk_model.states import Layer, Pattern
from exactwalk_model.weights import Weight


def layer_numbers(model: Model) -> dict[Layer, int]:
    return {layer: i for i, layer in enumerate(model.layers, 1)}


def moves_function(model: Model, written: Callable[[Weight], str]) -> str:
    """moves(l,h) lists [layer, level, weight], and still holds the moves to below level 0."""
    number = layer_numbers(model)

    def test(source: Pattern) -> str:
        level = f"h%{source.period}=={source.offset}" if source.period else f"h=={source.offset}"
        tests = [f"l=={number[source.layer]}"] * (len(number) > 1)
        return " && ".join(tests + [level] * (source.period != 1 and not source.layer.named)) or "1"

    cases = []
    for source, moves in sorted(model.rules.items(), key=lambda rule: bool(rule[0].period)):
        levels = ("0" if m.layer.named else f"h{m.jump:+}" if m.jump else "h" for m in moves)
        targets = (f"[{number[m.layer]},{h},{written(m.weight)}]" for m, h in zip(moves, levels, strict=True))
        cases.append(f"{test(source)}, [{', '.join(targets)}]")
    return f"moves(l,h) = if({', '.join(cases)}, []);"
