"""The limit laws of the height and the area, for each residue class of the step count and for all alpha.

Both follow from what becomes of the whole path. It may tend to a Brownian process or drift away (scaling.py), or stay
near the boundary (confined.py). Failing those, the area still has its moments.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Literal

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.lowering.ceilings import HeightBand, in_bands
from exactwalk_model.model import Model
from exactwalk_model.walk.tally import Tally
from exactwalk_model.walk.target import Target

from ..algebraic.rings import from_weight
from ..algebraic.solving import Section
from ..analysis.alpha_ranges import pieces
from ..analysis.answers import AlphaPiece, Root
from .answers import PowerTerm
from .classes import ByClasses, Found
from .confined import bounded, recurrent
from .far_moves import are_same
from .moments import MOST_REACH, AsymptoticSeries, Moments, Sums
from .outline import Outline
from .path_answers import AreaMoments, Fate, Held, PathOutcome, Process, Sinking
from .path_class import PathClass
from .regimes import Constants
from .scaling import brownian, drifting


def regimes(model: Model, target: Target, of: Literal["height", "area"]) -> list[AlphaPiece[list[PathOutcome]]]:
    """Returns the outcomes on each range of alpha."""
    return pieces(model, lambda walk: _Paths(walk, target, of))


class _Paths(ByClasses[PathOutcome]):
    """The analysis whose answer is an outcome for each residue class that has walks."""

    def __init__(self, model: Model, target: Target, of: str) -> None:
        self._is_height = of == "height"
        self._outline = Outline(model, target)
        core = self._outline.core
        super().__init__([from_weight(weight, core.parameters) for weight in core.weights], lambda: Sums(model, target))
        self._levels = cache(lambda power: Sums(model, target.with_moment(power)))
        self._areas = cache(lambda power: Sums(replace(model, tally=Tally("area", power)), target))
        self._under = cache(lambda ceiling: Sums(in_bands(model.unfolded, [HeightBand(ceiling)]), target))

    def one_class(self, section: Section, alpha: Fraction) -> Found[PathOutcome]:
        if (ruling := self.total().ruling(section, alpha, 0)) is None:
            return self.without_walks(section, alpha)
        at = PathClass(self.total(), section, ruling, alpha)
        return Found(PathOutcome(*section, self._height(at) if self._is_height else self._area(at)), at.cuts)

    def _height(self, at: PathClass) -> Fate:
        """Returns what decides the height's law."""
        outline = self._outline
        if all(side.tail.direction < 0 for side in outline.sides):
            return bounded(max(state.level for state in outline.graph), outline.core.start.level, at, self._under)
        if limit := brownian(outline, at, self._levels):
            return limit if limit.direction > 0 else None
        if reaches := recurrent(outline, at):
            first, *others = reaches[1]
            if all(are_same(first.low, low) and are_same(first.high, high) for low, high in others):
                return Held(at.shown(first.low), at.shown(first.high))
            return Held()
        if line := drifting(outline, at, self._levels):
            return line if line.direction > 0 else Sinking(self._base_of_rises(at))
        return None

    def _area(self, at: PathClass) -> Fate:
        """Returns what decides the area's law."""
        if limit := brownian(self._outline, at, self._levels):
            if limit.process in (Process.MOTION, Process.BRIDGE):
                return limit._replace(mean=self._mean_area(at))
            return limit
        if recurrent(self._outline, at) is not None:
            return self._area_moments(at, is_recurrent=True)
        return drifting(self._outline, at, self._levels) or self._area_moments(at, is_recurrent=False)

    def _base_of_rises(self, at: PathClass) -> Root | None:
        """Returns the base of the height's geometric law, for a sinking walk with constant jumps of at most 1 upward.

        It passes each level on its way up, and begins afresh there.
        """
        moves, core = self._outline.free_moves, self._outline.core
        if moves is None or core.start.layer.named or len(moves.phases) > 1 or max(core.jumps) > 1:
            return None
        (only,) = moves.classes
        ends = only.tilts_below(at.rho, at.alpha)
        return at.shown(ends[1]) if ends else None

    def _area_moments(self, at: PathClass, is_recurrent: bool) -> AreaMoments:
        """Returns the area's mean and variance. That of a recurrent chain is normal if its variance grows."""
        with suppress(NoFormulaError):
            for reach in range(1, MOST_REACH + 1):
                moments = at.moments(self._areas(1), self._areas(2), reach)
                if moments.variance.leading is not None or moments.variance.is_within(-1):
                    break
            mean, variance = (_leading(series, moments, at) for series in (moments.mean, moments.variance))
            return AreaMoments(mean, variance, is_recurrent and moments.variance.leading == 2)
        return AreaMoments()

    def _mean_area(self, at: PathClass) -> list[PowerTerm] | None:
        """Returns the leading terms of the area's mean, or None if they are out of reach."""
        with suppress(NoFormulaError):
            moments = at.moments(self._areas(1), None, 0)
            return _leading(moments.mean, moments, at)
        return None


def _leading(series: AsymptoticSeries, moments: Moments, at: PathClass) -> list[PowerTerm] | None:
    """Returns a series' leading terms: none if it tends to 0, and None if they are not known."""
    if series.leading is None and not series.is_within(-1):
        return None
    constants = Constants(moments, at.alpha)
    terms = constants.leading(series)
    at.cuts += constants.cuts
    return terms
