"""The three kinds of arrow in a diagram. Each returns its point that is furthest from its row."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

# Lengths are in levels, which are 1 apart, unless they say otherwise. All of them bear only on the look.
RADIUS = 0.17  # of a state
_CLEARANCE_POINTS = 11  # between an arrow's end and its state's centre
_OUTSIDE_OPACITY = 0.35  # of an arrow to a state beyond the picture

# A bend is Matplotlib's "rad": twice the height of an arc over its length.
_NEIGHBOUR_BEND = 0.42  # to the next level in a row
_DISTANT_BEND = 0.52  # to a further one
_CROSSING_BEND = 0.08  # to another row
_UPRIGHT_BEND = 0.35  # to the same level in another row, so that it passes the states between them
_BEND_GROWTH = 0.7  # the share by which each earlier arc between the same ends adds to that
_TALLEST_SPAN = 5  # A longer arc gets no higher than one of this length.

_LOOP_FOOT = (0.09, 0.14)  # the right end of a loop, from its state's centre
_LOOP_BEND, _LOOP_BEND_GROWTH = 3.6, 1.6  # of a state's first loop, and what each further one adds
_LOOP_HEIGHT, _LOOP_HEIGHT_GROWTH = 0.5, 0.15  # which those bends give

_RAIL_OFFSET = 0.06  # A rail leaves and meets its states so far from their centres,
_RAIL_CURVE = 0.4  # and runs straight from so far on.

# A stub is a short arrow toward a state far outside the picture.
_STUB_WIDTH, _STUB_HEIGHT, _STUB_HEIGHT_GROWTH = 0.45, 0.6, 0.22
_STUB_BEND = 0.3
_NAME_GAP = 0.03  # between a stub's tip and its text

Point = tuple[float, float]


def arc(axes: Axes, start: Point, end: Point, colour: str, inside: bool, earlier: int) -> Point:
    """Draws an arc that bends to its left, so that opposite moves do not overlap.

    A longer one is higher, and so is one that has `earlier` ones between the same ends.
    """
    if start == end:
        return _loop(axes, start, colour, inside, earlier)
    x, y = start
    dx, dy = end[0] - x, end[1] - y
    if dx == 0:
        bend = _UPRIGHT_BEND
    elif dy != 0:
        bend = _CROSSING_BEND
    elif round(abs(dx)) > 1:
        bend = _DISTANT_BEND
    else:
        bend = _NEIGHBOUR_BEND
    bend *= 1 + _BEND_GROWTH * earlier
    if abs(dx) > _TALLEST_SPAN:
        bend *= _TALLEST_SPAN / abs(dx)
    _draw_bent(axes, start, end, bend, (_CLEARANCE_POINTS, _CLEARANCE_POINTS), _style(colour, inside))
    return x + dx / 2 - bend * dy / 2, y + dy / 2 + bend * dx / 2


def _loop(axes: Axes, centre: Point, colour: str, inside: bool, earlier: int) -> Point:
    """Draws an arc from a state to itself."""
    (x, y), (aside, above) = centre, _LOOP_FOOT
    bend = _LOOP_BEND + _LOOP_BEND_GROWTH * earlier
    _draw_bent(axes, (x - aside, y + above), (x + aside, y + above), bend, (0, 0), _style(colour, inside))
    return x, y + _LOOP_HEIGHT + _LOOP_HEIGHT_GROWTH * earlier


def rail(axes: Axes, start: Point, end: Point, colour: str, depth: float) -> Point:
    """Draws an arrow down to a line below the row, along that, and up to the end. Several of these merge into one."""
    (start_x, start_y), (end_x, end_y) = start, end
    side = 1 if end_x > start_x else -1
    line_y = start_y - depth
    tip_y = end_y + RADIUS if line_y > end_y else end_y - RADIUS
    on_the_line = (start_x + _RAIL_CURVE * side, line_y)
    corners = [
        (start_x + _RAIL_OFFSET * side, start_y - RADIUS),
        (start_x + _RAIL_OFFSET * side, line_y),
        on_the_line,
        (end_x - _RAIL_CURVE * side, line_y),
        (end_x - _RAIL_OFFSET * side, line_y),
        (end_x - _RAIL_OFFSET * side, tip_y),
    ]
    codes = [Path.MOVETO, Path.CURVE3, Path.CURVE3, Path.LINETO, Path.CURVE3, Path.CURVE3]
    axes.add_patch(FancyArrowPatch(path=Path(corners, codes), **_style(colour, True)))
    return on_the_line


def stub(axes: Axes, start: Point, jump: int, name: str, colour: str, earlier: int) -> Point:
    """Draws a short arrow toward a state far outside the picture, whose name stands at its tip."""
    side = 1 if jump > 0 else -1
    x = start[0] + side * _STUB_WIDTH
    y = start[1] + side * (_STUB_HEIGHT + _STUB_HEIGHT_GROWTH * earlier)
    _draw_bent(axes, start, (x, y), _STUB_BEND, (_CLEARANCE_POINTS, 0), _style(colour, True))
    alignment = "left" if side > 0 else "right"
    axes.text(x + side * _NAME_GAP, y, name, fontsize=7, color=colour, ha=alignment, va="center")
    return x, y


def _draw_bent(
    axes: Axes, start: Point, end: Point, bend: float, clearances: tuple[float, float], style: dict[str, Any]
) -> None:
    """Draws an arrow that bends to its left, and stops short of its two ends by so many points."""
    at_start, at_end = clearances
    shape = f"arc3,rad={-bend}"
    axes.add_patch(FancyArrowPatch(start, end, connectionstyle=shape, shrinkA=at_start, shrinkB=at_end, **style))


def _style(colour: str, inside: bool) -> dict[str, Any]:
    """Returns Matplotlib's keywords for an arrow, which is faint unless it ends `inside` the picture."""
    return {
        "arrowstyle": "-|>",
        "mutation_scale": 11,
        "color": colour,
        "linewidth": 1.3,
        "alpha": 1 if inside else _OUTSIDE_OPACITY,
    }
