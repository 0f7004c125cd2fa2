"""A model's core as PARI/GP functions and tables.

In them a state is [l, h]: the number of its layer, and its level. Wherever `words` is an argument, it maps each
parameter to its name in the program.
"""

from collections.abc import Mapping

from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Move, Reach
from exactwalk_model.walk.poles import integer_roots
from exactwalk_model.walk.states import Layer, Progression
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ONE, K, Weight


def layer_numbers(core: Model) -> dict[Layer, int]:
    """Returns the number of each layer, counting from 1 as PARI/GP does."""
    return {layer: i for i, layer in enumerate(core.layers, 1)}


def moves_function(core: Model, words: Mapping[str, str]) -> str:
    """Returns the definition of moves(l,h), a list of [layer, level, weight] that includes moves to below level 0."""
    number = layer_numbers(core)

    def written(move: Move, period: int) -> str:
        weight = _weight(move, period, words).replace(" ", "")
        if move.order:
            weight = f"({weight})*binomial(h-j{move.jump + move.order:+},{move.order})"
        if move.reach == Reach.BELOW:
            return f"[[{number[move.layer]},j,{weight}] | j <- [0..h{move.jump:+}]]"
        if move.reach == Reach.TO:
            level = str(move.jump)
        else:
            level = f"h{move.jump:+}" if move.jump else "h"
        return f"[{number[move.layer]},{level},{weight}]"

    cases = []
    for source in _sources(core):
        moves = core.rules[source]
        singles = [written(move, source.period) for move in moves if move.reach != Reach.BELOW]
        falls = [written(move, source.period) for move in moves if move.reach == Reach.BELOW]
        listed = f"[{', '.join(singles)}]"
        if falls:
            listed = f"concat([{', '.join([listed, *falls])}])"
        cases.append(f"{_condition(source, number)}, {listed}")
    return f"moves(l,h) = if({', '.join([*cases, '[]'])});" if cases else "moves(l,h) = [];"


def share(core: Model, target: Target, words: Mapping[str, str], level: str | None = None) -> str:
    """Returns an expression in l and h for what the state's weight is multiplied by in the target's sum.

    If `level` is given, that expression takes the place of the target's own levels.
    """
    taken = _taken_layers(core, target)
    low, high = target.ends
    tests = []
    if len(taken) < len(core.layers):
        tests.append(f"l=={taken[0]}" if len(taken) == 1 else f"setsearch({taken},l)>0")
    if level is not None:
        tests.append(f"h=={level}")
    elif low is not None and low == high:
        tests.append(f"h=={low}")
    else:
        if low is not None:
            tests.append(f"h>={low}")
        if high is not None:
            tests.append(f"h<={high}")

    parts = []
    if tests:
        parts.append(f"({' && '.join(tests)})")
    if target.moment:
        parts.append(f"h^{target.moment}")
    if factors := _factors(core):
        number = layer_numbers(core)
        cases = (f"{_condition(source, number)}, {factor.text(words)}" for source, factor in factors.items())
        parts.append(f"if({', '.join(cases)}, 1)")
    return "*".join(parts) if parts else "1"


def rule_rows(core: Model, words: Mapping[str, str]) -> list[str]:
    """Returns the rules as rows [layer, period, offset, moves]. A state follows the first row that is for it."""
    number = layer_numbers(core)

    def written(move: Move, period: int) -> str:
        weight = _weight(move, period, words)
        if move.weight.varies:
            weight = f"h -> {weight}"
        order = f", {move.order}" if move.order else ""
        return f'["{move.reach.name.lower()}", {number[move.layer]}, {move.jump}, {weight}{order}]'

    rows = []
    for source in _sources(core):
        listed = ", ".join(written(move, source.period) for move in core.rules[source])
        rows.append(f"[{number[source.layer]}, {source.period}, {source.offset}, [{listed}]]")
    return rows


def factor_rows(core: Model, words: Mapping[str, str]) -> list[str]:
    """Returns the factors as rows [layer, period, offset, factor]. A state has that of the first row for it, or 1."""
    number = layer_numbers(core)
    return [
        f"[{number[source.layer]}, {source.period}, {source.offset}, {factor.text(words)}]"
        for source, factor in _factors(core).items()
    ]


def share_rows(core: Model, target: Target) -> list[str]:
    """Returns the target as rows [layer, low, high, 1, power], each of which gives its levels h the share h^power."""
    low, high = target.ends
    levels = f"{'-oo' if low is None else low}, {'oo' if high is None else high}"
    return [f"[{number}, {levels}, 1, {target.moment or 0}]" for number in _taken_layers(core, target)]


def _sources(core: Model) -> list[Progression]:
    """Returns the sources of the rules in the order in which a state tries them: single states, then by period."""
    return sorted(core.rules, key=lambda source: source.period)


def _factors(core: Model) -> dict[Progression, Weight]:
    """Returns the rules' factors in that order. A factor 1 is listed only where it may hide a later one."""
    longest_period: dict[Layer, int] = {}
    for source in core.factors:
        longest_period[source.layer] = max(source.period, longest_period.get(source.layer, 0))
    return {
        source: core.factors.get(source, ONE)
        for source in _sources(core)
        if source in core.factors or source.period < longest_period.get(source.layer, 0)
    }


def _condition(source: Progression, number: Mapping[Layer, int]) -> str:
    """Returns the test in l and h of whether a state belongs to the source."""
    tests = []
    if len(number) > 1:
        tests.append(f"l=={number[source.layer]}")
    if source.period > 1:
        tests.append(f"h%{source.period}=={source.offset}")
    elif source.period == 0 and not source.layer.named:
        tests.append(f"h=={source.offset}")
    return " && ".join(tests) if tests else "1"


def _taken_layers(core: Model, target: Target) -> list[int]:
    """Returns the numbers of the layers that count towards the target, the hidden ones among them."""
    shown = ((number, core.hidden.get(layer, layer)) for layer, number in layer_numbers(core).items())
    return [number for number, layer in shown if layer is not None and target.takes(layer)]


def _weight(move: Move, period: int, words: Mapping[str, str]) -> str:
    """Returns the move's weight as an expression in the level h that it leaves. At a pole it is 0."""
    k = f"(h\\{period})" if period > 1 else "h"
    if move.origin > 0:
        k = f"max({k}{-move.origin:+},0)"
    elif move.origin < 0:
        k = f"({k}{-move.origin:+})"
    weight = move.weight.text({**words, K: k})
    if tests := [divisor.text({K: k}) for divisor in move.weight.divisors if integer_roots(divisor)]:
        return f"if({' && '.join(tests)}, {weight}, 0)"
    return weight
