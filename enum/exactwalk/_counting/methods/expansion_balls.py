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
_MOST_LEVEL = 100  # a row that goes further from 0 would need too many equations


class ExpansionBalls(Balls):
    """Ball arithmetic with one equation for each target. Only a try tells whether a walk has those."""

    name = "expansion balls"

    def applies(self) -> bool:
        return self.has_no_ceiling

    @cached_property
    def cost(self) -> Cost:
        return self.cost_with(self.targets * (_EQUATION_SECONDS + _EXPANSION_SECONDS * self.precision_factor))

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
