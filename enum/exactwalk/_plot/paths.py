"""Walks as lattice paths: short ones each in a small grid of its own, and long ones over one another."""

from collections.abc import Sequence
from itertools import islice
from math import ceil, sqrt

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from exactwalk_model.arguments import argument
from exactwalk_model.errors import InputError
from exactwalk_model.walk.states import parse_state

from .._counting.query import Query
from .._paths.path import Paths
from .._results import LatticePath
from .labels import ending_text, statistic_name, walk_title
from .picture import COLOURS, LEAST_CHART_AXES, Inches, legend_beside, set_title

MOST_DRAWN = 200  # walks in one picture; more would hide one another
_MOST_PANELS, _MOST_PANEL_STEPS, _MOST_PANEL_LEVELS = 64, 30, 30  # Beyond any of these, the walks share one chart.
_UNIT_INCHES, _LEAST_WIDTH_INCHES, _MOST_WIDTH_INCHES = 0.2, 6.0, 14.0  # of a lattice's square; of all the panels
_GAP, _CAPTION = 1.5, 1.2  # in squares: between panels, and for the word below each
_CAPTION_POINTS = 40  # the size of a caption's letters for each inch of a square
_LEAST_PANEL_WIDTH = 3  # squares, so that a caption has room

Drawn = Sequence[LatticePath[None]]


def lattice_paths(axes: Axes, paths: Paths) -> Inches:
    """Draws the walks, and returns the least size that the axes need."""
    query, (steps,) = paths.query, paths.query.steps
    if (paths.sample or 0) > MOST_DRAWN:
        raise InputError(f"sample: a picture holds up to {MOST_DRAWN} walks")
    walks = list(islice(paths.with_weights(lambda _: None), MOST_DRAWN + 1))
    if len(walks) > MOST_DRAWN:
        raise InputError(f"there are more than {MOST_DRAWN} walks; draw some, as with {argument('sample', 12)}")
    if not walks:
        raise InputError(f"steps: there is no such walk of {steps} steps to draw")
    title = _title(query, len(walks), paths.sample is not None)
    levels = range(min(min(walk.levels) for walk in walks), max(max(walk.levels) for walk in walks) + 1)
    has_panels = len(walks) <= _MOST_PANELS and steps <= _MOST_PANEL_STEPS and len(levels) <= _MOST_PANEL_LEVELS
    if paths.measure and paths.measure.value is not None:
        title += f"; {statistic_name(paths.measure.statistic)}: {paths.measure.value}"
        walks = [walk._replace(statistic=None) for walk in walks]
    elif paths.measure and has_panels:
        title += f", with their {statistic_name(paths.measure.statistic)}"
    set_title(axes, title)
    if has_panels:
        return _side_by_side(axes, walks, steps, levels)
    _overlaid(axes, walks, steps)
    return LEAST_CHART_AXES


def _title(query: Query, count: int, sampled: bool) -> str:
    """Returns the title of a picture of so many walks."""
    (steps,) = query.steps
    walks = "walk" if count == 1 else "walks"
    which = f"{count} random {walks}" if sampled else f"the {count} {walks}"
    ending = ending_text(query)
    return f"{walk_title(query).removesuffix(',')}: {which} of {steps:,} {'step' if steps == 1 else 'steps'}{ending}"


def _side_by_side(axes: Axes, walks: Drawn, steps: int, levels: range) -> Inches:
    """Draws each walk on a lattice of its own, in rows. A point has the colour of its layer."""
    width, height = max(steps, _LEAST_PANEL_WIDTH) + _GAP, len(levels) - 1 + _CAPTION + _GAP
    rows = ceil(len(walks) / ceil(sqrt(1.6 * len(walks) * height / width)))  # for a picture that is wider than high
    columns = ceil(len(walks) / rows)
    unit = min(max(_UNIT_INCHES, _LEAST_WIDTH_INCHES / max(columns * width, 2 * rows * height)), 0.5)
    unit = min(unit, _MOST_WIDTH_INCHES / (columns * width))
    layers = sorted({_layer(state) for walk in walks for state in walk.states})
    colours = {layer: COLOURS[(i + 1) % len(COLOURS)] for i, layer in enumerate(layers)}
    lattice, floors = [], []
    for number, walk in enumerate(walks):
        row, column = divmod(number, columns)
        left, zero = column * width, -row * height - levels[-1]  # where the panel has time 0 and level 0
        lattice += [[(left + time, zero + levels[0]), (left + time, zero + levels[-1])] for time in range(steps + 1)]
        lattice += [[(left, zero + level), (left + steps, zero + level)] for level in levels]
        if 0 in levels:
            floors.append([(left, zero), (left + steps, zero)])
        xs, ys = [left + time for time in walk.times], [zero + level for level in walk.levels]
        axes.plot(xs, ys, color=COLOURS[1] if len(layers) == 1 else "#555555", linewidth=1.6)
        axes.scatter(xs, ys, s=70 * unit, c=[colours[_layer(state)] for state in walk.states], zorder=3)
        caption = f"{walk.word} ({walk.stop})" if walk.stop else walk.word
        if walk.statistic is not None:
            caption += f": {walk.statistic}"
        place = left + steps / 2, zero + levels[0] - _CAPTION / 3
        axes.text(*place, caption, ha="center", va="top", fontsize=min(_CAPTION_POINTS * unit, 10))
    axes.add_collection(LineCollection(lattice, colors="#dddddd", linewidths=0.6, zorder=0))
    axes.add_collection(LineCollection(floors, colors="#888888", linewidths=0.9, zorder=1))
    if len(layers) > 1:
        for layer, colour in colours.items():
            axes.scatter([], [], s=20, color=colour, label=layer or "level")
        legend_beside(axes)
    axes.set(xlim=(-_GAP / 2, columns * width - _GAP / 2), ylim=(_GAP / 2 - rows * height, _GAP / 2), aspect="equal")
    axes.set_axis_off()
    return columns * width * unit, rows * height * unit


def _overlaid(axes: Axes, walks: Drawn, steps: int) -> None:
    """Draws all the walks in one chart; the more there are, the fainter."""
    opacity = 1.0 if len(walks) <= len(COLOURS) else max(len(COLOURS) / len(walks), 0.25)
    for walk in walks:
        axes.plot(walk.times, walk.levels, linewidth=0.9, alpha=opacity)
    axes.set(xlabel="steps", ylabel="level", xlim=(0, max(steps, 1)))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def _layer(state: str) -> str:
    """Returns the name of a state's layer, which for a named state is its own, and for a bare level is empty."""
    layer, _ = parse_state(state)
    return layer.name
