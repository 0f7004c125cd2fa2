"""The state diagram: layers as rows, levels as columns, and one colour for each weight."""

import math
from textwrap import fill
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from exactwalk_model.errors import InputError
from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Move, Reach
from exactwalk_model.walk.states import State
from exactwalk_model.walk.weights import ALPHA, ONE, ZERO, Weight

from .arrows import RADIUS, Point, arc, rail, stub
from .picture import COLOURS, Inches, raised, set_title, wrapped

_LEVELS = 8  # that are drawn by default, enough to show how the rules repeat
_MOST_LEVELS, _MOST_STATES = 40, 400  # More cannot be read in one diagram.
_MOST_ROWS = 6  # of a walk with patterns; with more, it is drawn as it was written
_ROW = 1.5  # the distance between layers; that between levels is 1
_FAINT = 2  # levels beyond the window
_INCHES = 0.85  # between levels
_LEAST_WIDTH = 4  # inches
_MOST_COLUMNS = 5  # of the legend
_NAME_CHARACTERS = 16  # on a line; so many fit between a named state and the rows
_GREEK = {ALPHA: "α"}


class Arrow(NamedTuple):
    target: State
    label: str
    railed: bool  # a reset or an open fall, which many states share


def diagram(axes: Axes, model: Model, max_level: int | None) -> Inches:
    """Draws the walk, and returns the size that the axes need.

    Moves that leave the picture end in faint states, or further out at the number of their level.
    """
    title, model = _title(model), _drawn(model)
    levels = _window(model, max_level)
    moves = _reachable(model, levels)
    targets = {arrow.target for arrows in moves.values() for arrow in arrows}
    near = {
        state for state in targets if levels.start - _FAINT <= state.level < levels.stop + _FAINT or state.layer.named
    }
    places = _places(model, {*moves, *near})
    labels = list(dict.fromkeys(arrow.label for arrows in moves.values() for arrow in arrows))
    labels.sort(key=lambda label: {"α": 0, "β": 1}.get(label, 2))  # red and blue, as in the paper
    colours = {label: COLOURS[i % len(COLOURS)] for i, label in enumerate(labels)}
    labelled = len(labels) > len(COLOURS)
    rails: dict[tuple[float, str], float] = {}  # by row and label, how far below the row
    extent = [(x, y + shift) for x, y in places.values() for shift in (-0.35, 0.35)]
    for source, arrows in moves.items():
        start, stubs = places[source], 0
        for i, (target, label, railed) in enumerate(arrows):
            colour, inside = colours[label], target in moves
            if target not in places:
                middle, stubs = stub(axes, start, target.level - source.level, str(target), colour, stubs), stubs + 1
            elif railed and abs(start[0] - places[target][0]) >= 1:
                depth = rails.setdefault((start[1], label), 0.55 + 0.13 * sum(y == start[1] for y, _ in rails))
                middle = rail(axes, start, places[target], colour, depth)
            else:
                earlier = sum(other.target == target for other in arrows[:i])
                middle = arc(axes, start, places[target], colour, inside, earlier)
            extent.append(middle)
            if labelled:
                axes.text(*middle, wrapped(label), fontsize=6, ha="center", va="center", backgroundcolor="white")
    for state, place in places.items():
        shade = "black" if state in moves else "#b0b0b0"
        inside_colour = "#ffe9a8" if state == model.start else "white"
        border = "solid" if model.factor(state) else "dotted"
        axes.add_patch(Circle(place, RADIUS, facecolor=inside_colour, edgecolor=shade, linestyle=border, zorder=3))
        if model.factor(state) not in (ZERO, ONE):
            axes.text(place[0] + RADIUS, place[1] - RADIUS, f"×{_written(model.factor(state))}", fontsize=6, va="top")
        label = state.layer.name if state.layer.named else str(state.level)
        below = len(label) > (2 if state.layer.named else 3)
        axes.text(
            place[0],
            place[1] - 0.25 if below else place[1],
            fill(label, _NAME_CHARACTERS),
            ha="center",
            va="top" if below else "center_baseline",
            fontsize=9,
            color=shade,
            zorder=4,
        )
    xs, ys = zip(*extent, strict=True)
    rows = {state.layer.name: y for state, (_, y) in places.items() if not state.layer.named}
    for name, y in rows.items():
        axes.text(max(xs) + 0.35, y, fill(name, _NAME_CHARACTERS), va="center", fontsize=9, style="italic")
    width, height = max(xs) - min(xs) + 1.9, max(ys) - min(ys) + 0.5
    axes.set(xlim=(min(xs) - 0.7, max(xs) + 1.2), ylim=(min(ys) - 0.25, max(ys) + 0.25), aspect="equal")
    set_title(axes, title)
    axes.set_axis_off()
    size = max(_INCHES * width, _LEAST_WIDTH), _INCHES * height
    _legend(axes, {} if labelled else colours, size, not all(map(model.factor, places)))
    return _INCHES * width, _INCHES * height


def _drawn(model: Model) -> Model:
    """Returns the walk with a row for each state of its patterns' automaton, unless those are too many to read."""
    rows = [layer for layer in model.unfolded.layers if not layer.named]
    return model.unfolded if len(rows) <= _MOST_ROWS else model


def _legend(axes: Axes, colours: dict[str, str], size: Inches, has_dotted: bool) -> None:
    """Gives the figure this size, and a legend below the axes in as many columns as fit."""
    handles = [Line2D([], [], color=colour, label=wrapped(label)) for label, colour in colours.items()]
    handles.append(
        Line2D([], [], marker="o", color="black", markerfacecolor="#ffe9a8", linewidth=0, markersize=9, label="start")
    )
    if has_dotted:
        circle = "$\u25cc$"
        handles.append(Line2D([], [], marker=circle, color="black", linewidth=0, markersize=9, label="cannot end here"))
    figure = axes.figure
    assert isinstance(figure, Figure)
    figure.set_size_inches(size)
    for columns in range(min(len(handles), _MOST_COLUMNS), 0, -1):
        legend = figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def _window(model: Model, max_level: int | None) -> range:
    """Returns the levels to draw: the boundary and a few more, or if that is too wide, those around the start."""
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


def _reachable(model: Model, levels: range) -> dict[State, list[Arrow]]:
    """Returns the moves of the states in the window, including states that are reached from just outside it."""
    reach = min(2 * model.longest_jump, 5 * _MOST_LEVELS)
    moves: dict[State, list[Arrow]] = {}
    pending = [model.start]
    while pending:
        state = pending.pop()
        if state not in moves and (state.layer.named or levels.start - reach <= state.level < levels.stop + reach):
            in_k = bool(model.rule(state)[0].period)
            moves[state] = [
                Arrow(target, _label(move), in_k and move.reach != Reach.BY and model.longest_jump > 0)
                for target, _, move in model.arrows(state)
            ]
            pending += (arrow.target for arrow in moves[state])
    shown = {
        state: moves[state] for state in sorted(moves, key=model.order) if state.layer.named or state.level in levels
    }
    if len(shown) > _MOST_STATES:
        raise InputError(f"max_level: more than {_MOST_STATES} states cannot be read in one diagram; give a lower one")
    return shown


def _places(model: Model, states: set[State]) -> dict[State, Point]:
    """Returns where each state is drawn. A named one stands beside the end of the rows that it is joined to."""
    rows = [layer for layer in model.layers if not layer.named]
    ordered = sorted(states, key=model.order)
    places = {
        state: (float(state.level), -_ROW * rows.index(state.layer)) for state in ordered if not state.layer.named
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


def _title(model: Model) -> str:
    """Returns the walk's name, and what its patterns do."""
    parts = [model.name]
    for role, word in (("forbid", "without"), ("require", "with")):
        if texts := [pattern.text for pattern in model.patterns if pattern.role == role]:
            parts.append(f"{word} {', '.join(texts)}")
    for pattern in model.patterns:
        if pattern.role == "mark":
            parts.append(f"{pattern.text} counts {_written(pattern.weight)}")
        elif pattern.stop:
            parts.append(f"{pattern.text} ends in {pattern.stop.name}")
    return "; ".join(parts)


def _label(move: Move) -> str:
    """Returns the text beside a move's arrow: its letter and weight, and whether it is an open fall or takes longer."""
    weight = _written(move.written_weight)
    text = weight if not move.letter else move.letter if weight == "1" else f"{move.letter}: {weight}"
    if move.reach == Reach.BELOW:
        text += " (to each lower level)"
    if move.time > 1:
        text += f" ({move.time} steps)"
    return text


def _written(weight: Weight) -> str:
    """Returns a weight's text, with β for 1 - α where the weight is one product."""
    is_plain = not (weight.varies or weight.divisors)
    if weight.names == {ALPHA} and is_plain:
        low = next(i for i, c in enumerate(weight.coefficients) if c)
        product = front = Weight.of(weight.coefficients[low], ALPHA, low)
        for _ in range(count := len(weight.coefficients) - 1 - low):
            product *= ONE + Weight.of(-1, ALPHA)
        if count and product == weight:
            text = front.text(_GREEK, "")
            return raised({"1": "", "-1": "-"}.get(text, text) + ("β" if count == 1 else f"β^{count}"))
    return raised(weight.text(_GREEK, "" if weight.names <= {ALPHA} and is_plain else "·"))
