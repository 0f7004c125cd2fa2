"""Pictures. Values are computed exactly and rounded last: their coefficients cancel catastrophically in floats."""

from collections.abc import Callable
from typing import BinaryIO

from exactwalk_model.errors import missing_extra

from .._writing.room import require_address_space

require_address_space(2.5e8, "Matplotlib")
try:
    import matplotlib
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler
except ModuleNotFoundError:
    raise missing_extra("plot", "Matplotlib", "plot") from None

COLOURS = ["#c0392b", "#1f5fa8", "#2e8b57", "#d98c00", "#7d4ba0", "#17a2b8", "#8c564b", "#d6549a", "#555555"]
_STYLE = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "legend.frameon": False,
    "text.parse_math": False,  # names come from model files
    "svg.hashsalt": "exactwalk",
}


def draw(painter: Callable[[Axes], None]) -> Callable[[BinaryIO, str], None]:
    """Paints a figure, and returns a function that saves it in a format."""
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type,unused-ignore]
        figure = Figure(figsize=(8, 4.5), dpi=130, layout="constrained")
        painter(figure.add_subplot())

    def save(file: BinaryIO, form: str) -> None:
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
        with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type,unused-ignore]
            figure.savefig(file, format=form, metadata=undated)

    return save
