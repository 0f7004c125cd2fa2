"""What is asked of a walk. The answer depends on this alone."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from exactwalk_model.errors import InputError
from exactwalk_model.model import Model, too_many
from exactwalk_model.numbers import whole_number
from exactwalk_model.walk.poles import Horizon, Poles
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ALPHA

from .._writing.results import Schema
from .asked import Asked

if TYPE_CHECKING:  # A walk with one parameter does not load it.
    from .packing import Packing

MOST_DIGITS = 10_000_000  # of a decimal; a limit on time and memory, on which no result depends


@dataclass(frozen=True, eq=False, repr=False)
class Question:
    """A walk, its step counts, what is summed after each, and the values of its parameters."""

    model: Model
    steps: range
    target: Target | None = None  # None: every state with a non-zero weight
    alpha: Fraction | None = None  # the value of the model's only parameter, whatever its name
    settings: tuple[tuple[str, Fraction], ...] = ()  # all the values that were given; the others are in the model
    scale: Fraction = Fraction(1)  # each step's weight is multiplied by this
    max_level: int | None = None
    window: tuple[int | None, int | None] = (None, None)  # a row shows only these levels
    bernstein: int | None = None  # the degree per step, if the model is a homogeneous one
    listed: tuple[int, ...] = ()  # if not empty, only these of the steps are wanted; runs.py answers that
    asked: Asked | None = None  # None: there is no statistic, or it is the last level and the target says it all
    poles: Poles | None = None  # None: no denominator is ever zero

    @property
    def outside(self) -> Asked | None:
        """What is asked of a statistic, if the model and the target alone do not say it."""
        return self.asked if self.asked and not self.asked.in_model else None

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The parameters of the values, if alpha has no value: the model's, and last a free mark that is outside it."""
        mark = self.outside.mark if self.outside else None
        if mark is None or mark in dict(self.settings):
            return self.model.parameters
        return (*self.model.parameters, mark)

    @cached_property
    def schema(self) -> Schema:
        """What a writer needs to know of the results before the first is made."""
        model = self.model
        level_width = len(str(model.farthest(self._last)))
        if model.integers:
            level_width += len("-")
        return Schema(
            self.steps,
            model.shown_layers,
            self.target,
            level_width,
            self.alpha is not None,
            self.bernstein,
            self.parameters or (ALPHA,),
        )

    @cached_property
    def packing(self) -> "Packing | None":
        """How the engine counts with the model's parameters, if it has several."""
        if len(self.model.parameters) < 2:
            return None
        from .packing import Packing

        return Packing(self.model, self.target, self._last, self.max_level)

    @property
    def counted_model(self) -> Model:
        """The walk with one parameter at most. That of a packing serves only this question's target."""
        return self.packing.model if self.packing else self.model

    @cached_property
    def model_at_alpha(self) -> Model:
        """The counted model, with alpha put in if that has a value."""
        return self.counted_model if self.alpha is None else self.model.at(self.alpha)

    @property
    def settled_model(self) -> Model:
        """The walk with every given value put in, and with its own names for the parameters that are free."""
        return self.model if self.alpha is None else self.model_at_alpha

    @property
    def scalar(self) -> bool:
        """Whether each value is a single number."""
        return self.alpha is not None or not (self.model.degree or self.parameters or self.bernstein)

    def shows(self, level: int) -> bool:
        """Whether this level is in the window."""
        low, high = self.window
        return (low is None or low <= level) and (high is None or level <= high)

    def rounding(self, digits: object) -> int | None:
        """Returns the digits that the user asked for, if any, once it is checked that the values can be rounded."""
        if digits is None:
            return None
        self.require_at_most(0, "digits: rounding")
        return whole_number(digits, "digits", 1, MOST_DIGITS)

    def horizon(self, steps: float = math.inf) -> Horizon | None:
        """Returns where the walk meets a denominator of zero, if it may within so many steps, or by default ever."""
        return self.poles.horizon(steps) if self.poles else None

    def require_defined(self, steps: float = math.inf) -> None:
        """Refuses a walk that meets a denominator of zero within so many steps, or by default ever."""
        if self.poles:
            self.poles.require_none(steps)

    def require_at_most(self, count: int, what: str) -> None:
        """Refuses a walk with more than so many free parameters, for the sake of `what`, which the message names."""
        if self.alpha is None and (message := too_many(self.parameters, count, what)):
            raise InputError(message)

    @property
    def _last(self) -> int:
        return self.steps[-1] if self.steps else 0
