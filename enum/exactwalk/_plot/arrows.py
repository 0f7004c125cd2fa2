"""The three kinds of arrow in a diagram. Each returns its point that is furthest from its row."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

RADIUS = 0.17  # of a state; levels are 1 apart

Point = tuple[float, float]


def arc(axes: Axes, start: Point, end: Point, colour: str, inside: bool, earlier: int) -> Point:
    """It bends to its left, so that opposite moves do not overlap. A longer one is higher, and so is one that has
    earlier ones between the same ends."""
    style, (x, y), (dx, dy) = _style(colour, inside), start, (end[0] - start[0], end[1] - start[1])
    if start == end:
        ends = (x - 0.09, y + 0.14), (x + 0.09, y + 0.14)
        axes.add_patch(
            FancyArrowPatch(*ends, connectionstyle=f"arc3,rad={-3.6 - 1.6 * earlier}", shrinkA=0, shrinkB=0, **style)
        )
        return x, y + 0.5 + 0.15 * earlier
    bend = (0.42 + 0.1 * (abs(dx) > 1.5) if dy == 0 else 0.08) * (1 + 0.7 * earlier) * min(1, 5 / (abs(dx) or 1))
    axes.add_patch(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={-bend}", shrinkA=11, shrinkB=11, **style))
    return x + dx / 2 - bend * dy / 2, y + dy / 2 + bend * dx / 2


def rail(axes: Axes, start: Point, end: Point, colour: str, depth: float) -> Point:
    """Down to a line below the row, along that, and up to the end. Several of these merge into one."""
    side, level = 1 if end[0] > start[0] else -1, start[1] - depth
    tip = end[1] + (RADIUS if level > end[1] else -RADIUS)
    corners = [
        (start[0] + 0.06 * side, start[1] - RADIUS),
        (start[0] + 0.06 * side, level),
        (start[0] + 0.4 * side, level),
    ]
    corners += [(end[0] - 0.4 * side, level), (end[0] - 0.06 * side, level), (end[0] - 0.06 * side, tip)]
    codes = [Path.MOVETO, Path.CURVE3, Path.CURVE3, Path.LINETO, Path.CURVE3, Path.CURVE3]
    axes.add_patch(FancyArrowPatch(path=Path(corners, codes), **_style(colour, True)))
    return corners[2]


def stub(axes: Axes, start: Point, jump: int, name: str, colour: str, earlier: int) -> Point:
    """Toward a state far outside the picture, whose name stands at its tip."""
    side = 1 if jump > 0 else -1
    tip = start[0] + side * 0.45, start[1] + side * (0.6 + 0.22 * earlier)
    axes.add_patch(
        FancyArrowPatch(start, tip, connectionstyle="arc3,rad=-0.3", shrinkA=11, shrinkB=0, **_style(colour, True))
    )
    axes.text(
        tip[0] + side * 0.03, tip[1], name, fontsize=7, color=colour, ha="left" if side > 0 else "right", va="center"
    )
    return tip


def _style(colour: str, inside: bool) -> dict[str, Any]:
    return {
        "arrowstyle": "-|>",
        "mutation_scale": 11,
        "color": colour,
        "linewidth": 1.3,
        "alpha": 1 if inside else 0.35,
    }
