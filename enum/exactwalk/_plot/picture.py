"""The figure, its style, and how labels are written.

Matplotlib's rcParams belong to the whole process, so the style is given to each artist and never set there.
"""

import io
import re
from textwrap import fill
from typing import BinaryIO

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

COLOURS = ["#c0392b", "#1f5fa8", "#2e8b57", "#d98c00", "#7d4ba0", "#17a2b8", "#8c564b", "#d6549a", "#555555"]
_RAISED = str.maketrans("0123456789+-k", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵏ", "·*")
_RANDOM_ID = re.compile(rb'(?:(?<=id=")|(?<=href="#)|(?<=url\(#))[a-z][0-9a-f]{10}(?=[")])')
_TITLE_CHARACTERS, _LABEL_CHARACTERS = 80, 50  # in a line, beyond which the text is wrapped
_LEGEND_ROWS = 14  # as many as stand beside a chart
_MARGIN = 0.1  # inches
_MOST_ENLARGEMENTS = 8  # tries at making room; each leaves less cut off
_DOTS_PER_INCH = 130  # of a picture in pixels
_NOTEBOOK_DOTS_PER_INCH = 85  # A notebook shows the picture smaller, so that it is sharp.

Inches = tuple[float, float]  # a width and a height
_CHART: Inches = (8, 4.5)
LEAST_CHART_AXES: Inches = (5.5, 3)


class Picture(Figure):
    """A figure that shows itself in a notebook, where pyplot need not be in use."""

    def save(self, file: BinaryIO, form: str) -> None:
        """Writes the picture as 'png', 'svg' or 'pdf', with the same bytes on every run."""
        if form != "svg":
            self.savefig(file, format=form, metadata={"CreationDate": None} if form == "pdf" else None)
            return
        self.savefig(data := io.BytesIO(), format=form, metadata={"Date": None})
        numbers: dict[bytes, int] = {}  # Matplotlib draws its identifiers at random
        file.write(_RANDOM_ID.sub(lambda found: b"e%d" % numbers.setdefault(found[0], len(numbers)), data.getvalue()))

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        self.save(data := io.BytesIO(), "png")
        return data.getvalue(), {"width": round(_NOTEBOOK_DOTS_PER_INCH * self.get_figwidth())}


def new() -> tuple[Picture, Axes]:
    """Returns an empty picture of a chart's size, and its axes."""
    picture = Picture(figsize=_CHART, dpi=_DOTS_PER_INCH, layout="constrained")
    axes = picture.add_subplot()
    axes.set_prop_cycle(color=COLOURS)
    axes.spines[["top", "right"]].set_visible(False)
    return picture, axes


def set_title(axes: Axes, title: str) -> None:
    """Gives the axes a title, on several lines if it is long."""
    axes.set_title(fill(title, _TITLE_CHARACTERS), fontsize=11, parse_math=False)


def wrapped(label: str) -> str:
    """Returns a legend's label, on several lines if it is long."""
    return fill(label, _LABEL_CHARACTERS)


def legend_beside(axes: Axes, title: str | None = None) -> None:
    """Puts a legend to the right of the axes, where it hides no data."""
    handles, labels = axes.get_legend_handles_labels()
    columns = (len(labels) - 1) // _LEGEND_ROWS + 1
    labels = [wrapped(label) for label in labels]
    axes.legend(handles, labels, title=title, ncols=columns, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def fit(picture: Picture, axes: Axes, least: Inches) -> None:
    """Enlarges the picture until nothing is cut off and the axes have at least this size.

    Constrained layout only shrinks the axes, and does not look at the width of a title or of a legend below them.
    """
    for text in picture.findobj(Text):
        text.set_parse_math(False)  # names come from model files
    for patch in axes.patches:
        patch.set_in_layout(False)  # they lie within the axes, and measuring thousands takes seconds
    to_inches = picture.dpi_scale_trans.inverted()
    decorated = axes.get_tightbbox(for_layout_only=True)
    assert decorated
    outer, inner = decorated.transformed(to_inches), axes.get_window_extent().transformed(to_inches)
    legends = [legend.get_window_extent().transformed(to_inches) for legend in picture.legends]
    least_width, least_height = least
    width = max([least_width + outer.width - inner.width, *(legend.width for legend in legends)]) + 2 * _MARGIN
    legends_height = sum(legend.height + _MARGIN for legend in legends)
    height = least_height + outer.height - inner.height + legends_height + 2 * _MARGIN
    picture.set_size_inches(max(width, picture.get_figwidth()), max(height, picture.get_figheight()))
    layout = picture.get_layout_engine()
    assert layout
    for _ in range(_MOST_ENLARGEMENTS):
        layout.execute(picture)
        drawn, (width, height) = picture.get_tightbbox(), picture.get_size_inches()
        too_wide = max(-drawn.x0, drawn.x1 - width, 0)
        too_high = max(-drawn.y0, drawn.y1 - height, 0)
        if too_wide == too_high == 0:
            return
        # What is centred gains only half of the new room on each side.
        picture.set_size_inches(width + 2 * too_wide + _MARGIN, height + 2 * too_high + _MARGIN)


def raised(text: str) -> str:
    """Returns the text with superscripts for its exponents."""
    return re.sub(
        r"\^(?:\(([0-9k·*+-]+)\)|(-?[0-9]+|k))", lambda power: (power[1] or power[2]).translate(_RAISED), text
    )
