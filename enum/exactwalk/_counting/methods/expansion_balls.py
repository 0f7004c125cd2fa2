"""Decimals for any walk with an algebraic equation, from expansions at its singularities with bounds on the rest."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING

from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from .balls import Balls, GivenUp
from .method import Cost

if TYPE_CHECKING:
    from .ball_values import FarValues

# These bear only on speed.
_EQUATION_SECONDS = 2.5  # to derive the equation of one target; a small one takes less, but nothing tells its size
_EXPANSION_SECONDS = 0.025  # to expand it, at few digits
_SMALL_SECONDS = 0.4  # in place of the first, for an equation that is known to be small
_SMALL_LEVEL, _SMALL_MOMENT, _SMALL_RULES, _SMALL_DIGITS = 8, 2, 12, 50  # up to which that holds on tracks
_MOST_LEVEL = 100  # a row that goes further from 0 would need too many equations


class ExpansionBalls(Balls):
    """Ball arithmetic with one equation for each target. Only a try tells whether a walk has those."""

    name = "expansion balls"
    is_on_tracks = False  # The chooser sets it for a walk whose equations are therefore at most quadratic.

    def applies(self) -> bool:
        return self.has_no_ceiling

    def is_small(self) -> bool:
        """Whether one value is wanted, whose equation is found and expanded sooner than SymPy is loaded."""
        target, core = self.query.target, self.model.core
        if not (self.is_on_tracks and target) or self.relative or self._count or len(self.query.steps) > 1:
            return False
        farthest = max(abs(level) for level in (*core.fixed_levels, *target.ends) if level is not None)
        has_small_walk = farthest <= _SMALL_LEVEL and len(core.rules) <= _SMALL_RULES
        return has_small_walk and (target.moment or 0) <= _SMALL_MOMENT and self.digits <= _SMALL_DIGITS

    @cached_property
    def cost(self) -> Cost:
        deriving = _SMALL_SECONDS if self.is_small() else _EQUATION_SECONDS
        return self.cost_with(self.targets * (deriving + _EXPANSION_SECONDS * self.precision_factor))

    def has_successor(self) -> bool:
        return self.is_small()

    def is_promising(self) -> bool:
        """Whether the expansions decide the last value. The worker keeps what it derives for that."""
        steps = self.query.steps[-1]
        levels = self.levels(steps)
        if not self.query.target and max(-levels.start, levels.stop) > _MOST_LEVEL:
            return False
        with suppress(GivenUp):
            return self.texts([(steps, self.query.target or Target(level=levels.start))]) != [None]
        return False

    def solver(self) -> "Callable[[], FarValues]":
        return partial(_solved, self.model, self.query.scale)


def _solved(model: Model, scale: Fraction) -> "FarValues":
    from exactwalk_codegen.far.algebraic_values import AlgebraicValues

    return AlgebraicValues(model, scale)
