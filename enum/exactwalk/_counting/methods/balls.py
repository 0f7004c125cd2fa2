"""What the kinds of ball arithmetic share: decimals that are the same digits as those of the exact values.

The balls are computed in the worker, by ball_values.py. What they leave open is taken from the exact value.
"""

import pickle
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice, tee
from math import inf
from typing import TYPE_CHECKING

from exactwalk_model.errors import ExactwalkError, InputError, NoFormulaError, warn
from exactwalk_model.lowering.blueprint import UNBOUNDED
from exactwalk_model.numbers import rounded_text
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target

from ..._writing.results import Entry, Progress
from ..query import Forced, Query
from .exact import rounded_entry
from .method import Cost, Method

if TYPE_CHECKING:  # These load the worker's modules, which a caller that only wants the cost does not need.
    from .ball_values import FarValues, Summed

ExactEntries = Callable[[Query], Iterator[Entry]]  # counts a query exactly, by whatever method is best for it

# These bear only on speed, and on the estimates of time and memory.
_LEAST_BYTES = 1e7  # that the worker takes for any balls
_STEPS_SECONDS, _VALUE_SECONDS = 0.01, 3e-4  # for each step count, and for each value, at few digits
_FEW_DIGITS = 100  # up to about so many, Python's own work outweighs the arithmetic
_BATCH = 128  # values that the worker is asked for at once
_SPARE_SECONDS = 10  # that one call of the worker may take beyond the time of all exact values, as on a busy machine


class GivenUp(Exception):
    """The balls have failed, and the exact values must serve."""


class Balls(Method[Entry]):
    """Gives entries with the text of a decimal for their coefficient, for a query whose values are numbers."""

    # Beyond a few digits, the time grows about like this power of them. The points of a contour and the terms of
    # an expansion become more as well as longer. It is fitted to measurements, and bears only on the estimate.
    precision_power = 2.8

    def __init__(
        self, query: Query, digits: int, exact: ExactEntries, relative: bool = False, count: int | None = None
    ) -> None:
        """Prepares the balls. With `relative`, only quotients of values after one step count are wanted.

        The cost is that of `count` values, or by default of all the query's.
        """
        self.query, self.digits, self.relative = query, digits, relative
        self.model = query.model_at_alpha
        self._exact, self._count = exact, count
        self._patience, self._given_up = inf, False
        data = self.model.blueprint.data
        self.lowest: int = data["lowest"]  # no walk leaves the levels from this one to `highest`
        self.highest: int = min(data["highest"], UNBOUNDED if query.max_level is None else query.max_level)

    @abstractmethod
    def applies(self) -> bool:
        """Whether this kind of ball arithmetic covers the query."""

    @abstractmethod
    def solver(self) -> "Callable[[], FarValues]":
        """Returns the call with which the worker solves the walk. It is pickled."""

    def is_promising(self) -> bool:
        """Whether the balls are likely to decide the values, for a kind where that takes a try."""
        return True

    def has_successor(self) -> bool:
        """Whether another kind of ball arithmetic takes over if this one is not promising."""
        return False

    def allow(self, seconds: float) -> None:
        """Gives the balls up as soon as one call of the worker outlasts the exact values, which take so long."""
        self._patience = seconds + _SPARE_SECONDS

    def alike(self, query: Query) -> "Balls | None":
        """Returns this kind of ball arithmetic for another query, if it applies to that."""
        other = type(self)(query, self.digits, self._exact)
        return other if other.applies() else None

    def cost_with(self, seconds: float, memory: float = 0, slowness: float = 1) -> Cost:
        """Returns the cost of a kind that takes so much to solve the walk, and so many times longer for a value."""
        each = _STEPS_SECONDS * len(self.query.steps) + _VALUE_SECONDS * (self._count or self.count)
        return Cost(seconds + slowness * each * self.precision_factor, _LEAST_BYTES + memory, inf)

    @property
    def precision_factor(self) -> float:
        """How many times longer the balls take for these digits than for a few."""
        return float((1 + self.digits / _FEW_DIGITS) ** self.precision_power)

    @property
    def targets(self) -> float:
        """The number of values that are wanted after each step count."""
        return (self._count or self.count) / len(self.query.steps)

    @property
    def has_no_ceiling(self) -> bool:
        """Whether the query has no ceiling that a walk can reach."""
        ceiling = self.query.max_level
        return ceiling is None or ceiling >= self.model.farthest(self.query.steps[-1])

    @property
    def count(self) -> int:
        """A bound on the number of the query's entries."""
        if self.query.target:
            return len(self.query.steps)
        return len(self.query.steps) * len(self.levels(self.query.steps[-1])) * len(self.model.shown_layers)

    @property
    def bare_query(self) -> Query:
        """The query's walk, scale, ceiling and resources, and nothing that differs between two uses of one solution."""
        bare = replace(self.query, model=self.model, alpha=None, steps=range(0), target=None, window=(None, None))
        return replace(bare, forced=Forced())

    def levels(self, steps: int) -> range:
        """Returns the levels that the row after so many steps can show."""
        farthest = self.model.farthest(steps)
        low, high = max(self.lowest, -farthest), min(self.highest, farthest)
        window_low, window_high = self.query.window
        if window_low is not None:
            low = max(low, window_low)
        if window_high is not None:
            high = min(high, window_high)
        return range(low, high + 1)

    def run(self, progress: Progress | None = None) -> Iterator[Entry]:
        all_steps = self.query.steps
        if self.query.target:
            for done, entry in enumerate(self._sequence(self.query.target)):
                if progress:
                    progress(done / len(all_steps))
                yield entry
            return
        for done, steps in enumerate(all_steps):
            levels = self.levels(steps)
            for entry in self.row(steps, levels):
                if progress:
                    share = max(entry.state.level - levels.start, 0) / max(len(levels), 1)
                    progress((done + share) / len(all_steps))
                yield entry

    def entry(self, steps: int, target: Target) -> Entry:
        """Returns the value of any target. The walk is solved only once for all of them."""
        try:
            return next(self._at(iter([(steps, target)])))
        except GivenUp:
            return next(self._exactly(range(steps, steps + 1), target))

    def row(self, steps: int, levels: Iterable[int]) -> Iterator[Entry]:
        """Yields the non-zero weights of the named states, and those at these levels."""
        layers = self.model.shown_layers
        named = (State(layer) for layer in layers if layer.named and self.query.shows(0))
        at_levels = (State(layer, level) for level in levels for layer in layers if not layer.named)
        asked, unanswered = tee(chain(named, at_levels))
        try:
            for entry in self._at((steps, Target(*state)) for state in asked):
                state = next(unanswered)
                if entry.coefficients:
                    yield entry._replace(place=state)
        except GivenUp:
            exact = {entry.state: entry for entry in self._exactly(range(steps, steps + 1), None)}
            yield from (exact[state] for state in unanswered if state in exact)

    def statistics(
        self, steps: int, target: Target, by_power: "Sequence[Balls]" = ()
    ) -> tuple[str | None, str | None] | None:
        """Returns the mean and variance, each None if the total is zero; or None if the balls leave one open.

        They are those of the level; or of a number X, if `by_power` has the walks with the factors 1, X and X^2.
        """
        from .ball_values import mean_and_variance

        low, high = target.ends
        with suppress(GivenUp):
            if not by_power and low is not None and low == high:
                (weight,) = self.texts([(steps, target)])
                if weight is None:
                    return None
                return (None, None) if weight == "0" else (rounded_text(low, self.digits), "0")
            if by_power:
                sums = [balls._summed(target) for balls in by_power]
            else:
                sums = [self._summed(target.with_moment(power)) for power in range(3)]
            with self._attempt():
                return mean_and_variance(sums, self.digits, steps)
        return None

    def texts(self, places: list[tuple[int, Target]]) -> list[str | None]:
        """Returns the decimals of one or more of the first places, each a step count and a target; None if open."""
        from .ball_values import decimals

        with self._attempt():
            return decimals(self._pickled_solver, self.digits, places)

    def _summed(self, target: Target) -> "Summed":
        """Returns all that the worker needs to know of the target's values."""
        from .ball_values import Summed

        return Summed(self._pickled_solver, target, self.model, None if self.has_no_ceiling else self.query.max_level)

    def _sequence(self, target: Target) -> Iterator[Entry]:
        """Yields the target's value at each of the query's step counts."""
        done = 0
        try:
            for entry in self._at((steps, target) for steps in self.query.steps):
                done += 1
                yield entry
        except GivenUp:
            yield from self._exactly(self.query.steps[done:], target)

    def _at(self, places: Iterator[tuple[int, Target]]) -> Iterator[Entry]:
        """Yields an entry for each step count and target. Nothing is left running while this is suspended."""
        pending = list(islice(places, _BATCH))
        while pending:
            texts = self.texts(pending)
            for (steps, target), text in zip(pending, texts, strict=False):
                if text is None:
                    yield next(self._exactly(range(steps, steps + 1), target))
                else:
                    yield Entry(steps, target, () if text == "0" else (text,))
            pending = [*pending[len(texts) :], *islice(places, len(texts))]

    @cached_property
    def _pickled_solver(self) -> bytes:
        return pickle.dumps(self.solver())

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        """Surrounds a call of the worker. If that fails or outlasts the exact values, it and all later ones give up."""
        from exactwalk_codegen import worker

        if not self._given_up:
            try:
                with worker.timed(self._patience):
                    yield
                return
            except (NoFormulaError, InputError, TimeoutError):
                self._given_up = True
            except (ExactwalkError, ImportError, OSError) as error:
                self._given_up = True
                if not self.has_successor():
                    warn(f"the decimals are taken from the exact values, which is slower, since {error}")
        raise GivenUp

    def _exactly(self, steps: range, target: Target | None) -> Iterator[Entry]:
        found = self._exact(replace(self.query, steps=steps, target=target))
        return (rounded_entry(entry, self.digits) for entry in found)
