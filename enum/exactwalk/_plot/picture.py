"""The figure, its style, and how labels are written."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

COLOURS = ["#c0392b", "#1f5fa8", "#2e8b57", "#d98c00", "#7d4ba0", "#17a2b8", "#8c564b", "#d6549a", "#555555"]
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "legend.frameon": False,
    "text.parse_math": False,  # names come from model files
    "svg.hashsalt": "exactwalk",
}
_RAISED = str.maketrans("0123456789+-k", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵏ", "·*")


class Picture(Figure):
    """It shows itself in a notebook, where pyplot need not be in use."""

    def save(self, file: BinaryIO, form: str) -> None:
        """The same bytes on every run."""
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
        with matplotlib.rc_context(_STYLE):
            self.savefig(file, format=form, metadata=undated)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        self.save(data := io.BytesIO(), "png")
        return data.getvalue(), {"width": round(85 * self.get_figwidth())}


@contextmanager
def new() -> Iterator[tuple[Picture, Axes]]:
    with matplotlib.rc_context(_STYLE):
        picture = Picture(figsize=(8, 4.5), dpi=130, layout="constrained")
        yield picture, picture.add_subplot()


def raised(text: str) -> str:
    """With superscripts for its exponents."""
    return re.sub(
        r"\^(?:\(([0-9k·*+-]+)\)|(-?[0-9]+|k))", lambda power: (power[1] or power[2]).translate(_RAISED), text
    )
