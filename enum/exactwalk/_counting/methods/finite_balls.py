"""Decimals for a walk with finitely many states, whose generating functions are rational."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from math import log2
from typing import TYPE_CHECKING

from exactwalk_model.lowering.blueprint import UNBOUNDED, factor_denominator
from exactwalk_model.lowering.core import unrolled
from exactwalk_model.walk.target import Target

from ..query import Query
from .balls import Balls
from .compiled import NO_PLAN, Compiled
from .method import Cost

if TYPE_CHECKING:
    from .ball_values import FarValues

# These are fitted to measurements, and bear only on the choice of method.
_START_SECONDS = 0.2  # to load FLINT
_FEW_STATES = 300  # with no more, this kind is the quickest
_STATES_A_SECOND = 1e4  # of a small walk, for the first terms of one target
_STEPPED_STATES = 4000  # so many take a second to step, for each bit that a step adds; the time grows like their cube
_POWERED_STATES = 500  # so many take a second for one far power; the time grows like their square
_STATES_FOR_DOUBLE = 50  # so many double the time of rounding one value
_BYTES_A_BIT = 30  # for each state, and each bit of its first terms or digit of the result


class FiniteBalls(Balls):
    """Ball arithmetic on the rational function that a target's first exact values determine."""

    name = "finite balls"
    precision_power = 1.0  # More digits take no more operations, only longer ones.

    def applies(self) -> bool:
        return self.lowest > -UNBOUNDED and self.highest < UNBOUNDED

    def is_small(self) -> bool:
        """Whether the walk is finite, and so small that no other kind of ball arithmetic is quicker."""
        return self.applies() and self._states <= _FEW_STATES

    @cached_property
    def cost(self) -> Cost:
        states, bits = self._states, 1 + log2(self.model.denominator) / 2
        stepping = self.targets * (states / _STATES_A_SECOND + bits * (states / _STEPPED_STATES) ** 3)
        powering = len(self.query.steps) * (states / _POWERED_STATES) ** 2
        memory = _BYTES_A_BIT * states * (bits * states + self.digits)
        return self.cost_with(_START_SECONDS + stepping + powering, memory, slowness=1 + states / _STATES_FOR_DOUBLE)

    def solver(self) -> "Callable[[], FarValues]":
        return partial(_solved, self.bare_query, self._states, self.highest)

    @property
    def _states(self) -> int:
        """A bound on the number of the core's states: each named one, and each other layer at every level."""
        data = self.model.blueprint.data
        levels = max(self.highest - self.lowest + 1, 0)
        return int(levels * (data["layers"] - data["named"]) + data["named"])


def _solved(query: Query, states: int, highest: int) -> "FarValues":
    """Returns the values of a walk that has at most so many states, none of them above the highest level."""
    from exactwalk_codegen.far.finite_values import FiniteValues

    core = query.model.core
    if not core.has_common_denominator:
        core = unrolled(core, states, highest) or core
    # The scale makes the weights of all steps integers. The excess does that for the factors.
    integral, excess = replace(query, model=core, scale=Fraction(core.denominator)), factor_denominator(core)

    def first_terms(target: Target, count: int) -> list[int]:
        method = Compiled(replace(integral, steps=range(count), target=target), NO_PLAN)
        method.require_fit()
        return [int(excess * sum(entry.coefficients)) for entry in method.run()]

    return FiniteValues(states, first_terms, query.scale / core.denominator, excess)
