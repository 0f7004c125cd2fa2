"""The state diagram: layers as rows, levels as columns, and one colour for each weight."""

import math
from textwrap import wrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from exactwalk_model.errors import InputError
from exactwalk_model.model import Model
from exactwalk_model.moves import Move
from exactwalk_model.states import State
from exactwalk_model.weights import ALPHA, ONE, Weight

from . import COLOURS

_LEVELS = 8
_MOST_LEVELS = 40
_MOST_STATES = 400
_ROW = 1.5  # the distance between layers; that between levels is 1
_RADIUS = 0.17
_GREEK = {ALPHA: "α"}

Point = tuple[float, float]


def diagram(axes: Axes, model: Model, max_level: int | None) -> None:
    """Moves that leave the picture end in faint states."""
    levels = _window(model, max_level)
    moves = _reachable(model, levels)
    places = _places(model, levels, {*moves, *(target for arrows in moves.values() for target, _ in arrows)})
    labels = list(dict.fromkeys(label for arrows in moves.values() for _, label in arrows))
    labels.sort(key=lambda label: {"α": 0, "β": 1}.get(label, 2))  # red and blue, as in the paper
    colours = {label: COLOURS[i % len(COLOURS)] for i, label in enumerate(labels)}
    labelled = len(labels) > len(COLOURS)
    for source, arrows in moves.items():
        for i, (target, label) in enumerate(arrows):
            earlier = sum(other == target for other, _ in arrows[:i])
            middle = _arrow(axes, places[source], places[target], colours[label], target in moves, earlier)
            if labelled:
                axes.text(*middle, label, fontsize=6, ha="center", va="center", backgroundcolor="white")
    for state, place in places.items():
        shade = "black" if state in moves else "#b0b0b0"
        fill = "#ffe9a8" if state == model.start else "white"
        axes.add_patch(Circle(place, _RADIUS, facecolor=fill, edgecolor=shade, zorder=3))
        label = state.layer.name if state.layer.named else str(state.level)
        below = len(label) > 2 + (not state.layer.named)
        axes.text(
            place[0],
            place[1] - 0.33 * below,
            label,
            ha="center",
            va="center_baseline",
            fontsize=9,
            color=shade,
            zorder=4,
        )
    xs, ys = zip(*places.values(), strict=True)
    rows = {state.layer.name: y for state, (_, y) in places.items() if not state.layer.named}
    for name, y in rows.items():
        axes.text(max(xs) + 0.35, y, name, va="center", fontsize=9, style="italic")
    width, height = max(xs) - min(xs) + 1.9, max(ys) - min(ys) + 1.5
    axes.set(
        xlim=(min(xs) - 0.7, max(xs) + 1.2), ylim=(min(ys) - 0.75, max(ys) + 0.75), aspect="equal", title=_title(model)
    )
    axes.set_axis_off()
    handles = [] if labelled else [Line2D([], [], color=colour, label=label) for label, colour in colours.items()]
    handles.append(
        Line2D([], [], marker="o", color="black", markerfacecolor="#ffe9a8", linewidth=0, markersize=9, label="start")
    )
    figure = axes.figure
    assert isinstance(figure, Figure)
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 5))
    figure.set_size_inches(max(0.85 * width, 4), 0.85 * height + 0.9)


def _window(model: Model, max_level: int | None) -> range:
    """The boundary and a few levels more; if that is too wide, the levels around the start."""
    low, high = model.fixed_levels
    if high - low > _MOST_LEVELS - _LEVELS:
        low, high = max(low, model.start.level - _LEVELS), min(high, model.start.level + _LEVELS)
    if model.integers:
        low, high = low - _LEVELS // 2, high + _LEVELS // 2
    high = max(high, low + _LEVELS - 1) if max_level is None else max_level
    if not model.start.level <= high < low + _MOST_LEVELS:
        raise InputError(
            f"max_level: a diagram can end at a level from {model.start.level} to {low + _MOST_LEVELS - 1}"
        )
    return range(low, high + 1)


def _reachable(model: Model, levels: range) -> dict[State, list[tuple[State, str]]]:
    """The moves of the states in the window, including states that are reached from just outside it."""
    reach = min(2 * model.longest_jump, _MOST_LEVELS)
    moves: dict[State, list[tuple[State, str]]] = {}
    pending = [model.start]
    while pending:
        state = pending.pop()
        if state not in moves and (state.layer.named or levels.start - reach <= state.level < levels.stop + reach):
            moves[state] = [(target, _label(move)) for target, _, move in model.arrows(state)]
            pending += (target for target, _ in moves[state])
    shown = {
        state: moves[state] for state in sorted(moves, key=model.order) if state.layer.named or state.level in levels
    }
    if len(shown) > _MOST_STATES:
        raise InputError(f"max_level: more than {_MOST_STATES} states cannot be read in one diagram; give a lower one")
    return shown


def _places(model: Model, levels: range, states: set[State]) -> dict[State, Point]:
    """A named state stands beside the end of the rows that it is joined to."""
    rows = [layer for layer in model.layers if not layer.named]
    ordered = sorted(states, key=model.order)
    places = {
        state: (float(min(max(state.level, levels.start - 3), levels.stop + 2)), -_ROW * rows.index(state.layer))
        for state in ordered
        if not state.layer.named
    }
    left, right = (pick((x for x, _ in places.values()), default=0.0) for pick in (min, max))
    plain = dict(places)
    for state in (state for state in ordered if state.layer.named):
        sources = [place for other, place in plain.items() if any(state == to for to, _, _ in model.arrows(other))]
        x, y = (sum(values) / len(sources) for values in zip(*sources, strict=True)) if sources else (left, 0.0)
        place = (right + 1.3 if x > (left + right) / 2 else left - 1.3, y)
        while any(math.dist(place, other) < 0.9 for other in places.values()):
            place = place[0], place[1] - 1
        places[state] = place
    return places


def _arrow(axes: Axes, start: Point, end: Point, colour: str, inside: bool, earlier: int) -> Point:
    """Bends to its left, so that opposite moves do not overlap, and further for each earlier one between the same ends.

    Returns its middle."""
    style: dict[str, Any] = {
        "arrowstyle": "-|>",
        "mutation_scale": 11,
        "color": colour,
        "linewidth": 1.3,
        "alpha": 1 if inside else 0.35,
    }
    (x, y), (dx, dy) = start, (end[0] - start[0], end[1] - start[1])
    if start == end:
        ends = (x - 0.09, y + 0.14), (x + 0.09, y + 0.14)
        axes.add_patch(
            FancyArrowPatch(*ends, connectionstyle=f"arc3,rad={-3.6 - 1.6 * earlier}", shrinkA=0, shrinkB=0, **style)
        )
        return x, y + 0.5
    bend = (min(0.42, 1.2 / abs(dx)) if dy == 0 else 0.08) * (1 + 0.7 * earlier)
    axes.add_patch(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={-bend}", shrinkA=11, shrinkB=11, **style))
    return x + dx / 2 - bend * dy / 2, y + dy / 2 + bend * dx / 2


def _title(model: Model) -> str:
    forbidden = [word for word, weight in model.words.items() if not weight]
    marks = [f"{word} counts {_written(weight)}" for word, weight in model.words.items() if weight]
    return "\n".join(wrap("; ".join([model.name, *[f"without {', '.join(forbidden)}"] * bool(forbidden), *marks]), 70))


def _label(move: Move) -> str:
    weight = _written(move.written_weight)
    text = weight if not move.letter else move.letter if weight == "1" else f"{move.letter}: {weight}"
    return text + f" ({move.time} steps)" * (move.time > 1)


def _written(weight: Weight) -> str:
    """With β for 1 - α where the weight is one product."""
    if weight.names == {ALPHA} and not weight.varies:
        low = next(i for i, c in enumerate(weight.coefficients) if c)
        product = front = Weight.of(weight.coefficients[low], ALPHA, low)
        for _ in range(count := len(weight.coefficients) - 1 - low):
            product *= ONE + Weight.of(-1, ALPHA)
        if count and product == weight:
            text = front.text(_GREEK, "")
            return {"1": "", "-1": "-"}.get(text, text) + "β" + f"^{count}" * (count > 1)
    return weight.text(_GREEK, "" if weight.names <= {ALPHA} and not weight.varies else "·")
