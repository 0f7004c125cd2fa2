"""Decimals for a walk on tracks, from the kernel method's closed forms."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model

from .balls import Balls
from .method import Cost

if TYPE_CHECKING:
    from .ball_values import FarValues

_START_SECONDS = 1.0  # to load SymPy and to solve the walk


class TrackBalls(Balls):
    """Ball arithmetic for any target of a walk that the kernel method covers."""

    name = "track balls"

    def applies(self) -> bool:
        if not self.has_no_ceiling:
            return False
        from exactwalk_codegen.kernel.tracks import find_tracks

        try:
            find_tracks(self.model)
        except NoFormulaError:
            return False
        return True

    @cached_property
    def cost(self) -> Cost:
        return self.cost_with(_START_SECONDS)

    def solver(self) -> "Callable[[], FarValues]":
        return partial(_solved, self.model, None if self.relative else self.query.scale)


def _solved(model: Model, scale: Fraction | None) -> "FarValues":
    """Returns the walk's values. Without a scale, those after one step count are right up to a common factor."""
    from exactwalk_codegen.worker_loop import importing

    with importing():  # SymPy, which takes most of the job's time
        from exactwalk_codegen.far.track_values import TrackValues

    return TrackValues(model, scale)
