"""Rounded values from ball arithmetic, where that is quicker than the exact ones. They are the same digits."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from math import inf, log2
from typing import Any

from exactwalk_model.blueprint import UNBOUNDED
from exactwalk_model.errors import NoFormulaError
from exactwalk_model.lowering import unrolled
from exactwalk_model.numbers import rounded_text
from exactwalk_model.states import State
from exactwalk_model.target import Target
from exactwalk_model.waiting import announce

from .._writing.results import Entry, Progress
from . import engine
from .job import Job, builtin_plan
from .query import Query

_FINITE_SECONDS, _TRACKS_SECONDS, _ALGEBRAIC_SECONDS = 0.2, 1.0, 2.5  # to begin, with the imports
_LEAST_BYTES = 1e7
_MANY_STATES = 300
_FAR_STEPS = 300_000  # for each value; from here an expansion is quicker than a recurrence
_MOST_LEVEL = 100  # of a row from expansions


def entries(query: Query, digits: int, progress: Progress | None = None) -> Iterator[Entry]:
    """With the text of each decimal for its coefficient."""
    if balls := Balls.chosen(query, digits):
        return balls.entries(progress)
    return (_rounded(entry, digits) for entry in engine.entries(query, progress))


class Balls:
    """For a query with numbers for weights. What the balls leave open is taken from the exact value."""

    def __init__(self, query: Query, digits: int, relative: bool = False) -> None:
        """With `relative`, only quotients of values after one step count are wanted."""
        self._query, self._digits, self._relative = query, digits, relative
        self._model = query.model_at_alpha
        data = self._model.blueprint.data
        self._ends = data["lowest"], min(data["highest"], UNBOUNDED if query.max_level is None else query.max_level)
        self._finite = self._ends[0] > -UNBOUNDED and self._ends[1] < UNBOUNDED
        self._states = max(self._ends[1] - self._ends[0] + 1, 0) * (data["layers"] - data["named"]) + data["named"]
        self.seconds = self.memory = 0.0
        # A ceiling that is out of reach makes no difference, and a tall finite walk may do better without it.
        self._open = query.max_level is None or query.max_level >= self._model.farthest(query.steps[-1])

    @cached_property
    def _method(self) -> str | None:
        if self._finite and self._states <= _MANY_STATES:
            return "finite"
        if self._open:
            from exactwalk_codegen.kernel.tracks import find_tracks

            with suppress(NoFormulaError):
                find_tracks(self._model)
                return "tracks"
        return "finite" if self._finite else "algebraic" if self._open else None

    @staticmethod
    def chosen(query: Query, digits: int, relative: bool = False, count: int | None = None) -> "Balls | None":
        """If they apply, and the exact values would take longer than so many from balls."""
        if not (query.steps and query.scalar and query.scale and query.engine == "auto"):
            return None
        rounded = replace(query, digits=digits)
        exact = Job(rounded, builtin_plan(query.counted_model.blueprint.fingerprint), printed=True)
        if exact.seconds < _FINITE_SECONDS:
            return None
        balls = Balls(query, digits, relative)
        seconds, memory = balls._cost(count or balls.count)
        if seconds < exact.seconds and balls._method == "algebraic" and query.steps[-1] < _FAR_STEPS * len(query.steps):
            exact = engine.planned(rounded, printed=True)
        if seconds >= exact.seconds or memory > exact.estimate.limit:
            return None
        balls.seconds, balls.memory = seconds, memory + _LEAST_BYTES
        return balls if balls._method != "algebraic" or balls._has_expansions() else None

    def _has_expansions(self) -> bool:
        """Tried on the last value."""
        from exactwalk_codegen.far.near import Undecided

        steps, levels = self._query.steps[-1], self.levels(self._query.steps[-1])
        if not self._query.target and max(-levels.start, levels.stop) > _MOST_LEVEL:
            return False
        with suppress(Undecided):
            target = self._query.target or Target(level=levels.start)
            return bool(self._round(lambda: self._values.at(steps, target), steps))
        return False

    def _cost(self, count: int) -> tuple[float, float]:
        """Rough seconds and bytes for so many values."""
        steps, states = self._query.steps, self._states
        precision, targets = (1 + self._digits / 100) ** 2.3, count / len(steps)
        each = (0.01 * len(steps) + 3e-4 * count) * precision
        if self._method == "finite":
            bits = 1 + log2(self._model.denominator) / 2
            stepping = targets * (states / 1e4 + bits * (states / 4000) ** 3)
            halving = len(steps) * (states / 500) ** 2
            return _FINITE_SECONDS + each * (1 + states / 50) + stepping + halving, 30 * states * (
                bits * states + self._digits
            )
        if self._method == "algebraic":
            return _ALGEBRAIC_SECONDS * targets * precision + each, 0
        return _TRACKS_SECONDS + each if self._method else inf, 0

    @property
    def count(self) -> int:
        """A bound on the entries."""
        row = len(self.levels(self._query.steps[-1])) * len(self._model.shown_layers)
        return len(self._query.steps) * (1 if self._query.target else row)

    def levels(self, steps: int) -> range:
        """Those of a row."""
        farthest, (low, high) = self._model.farthest(steps), self._query.window
        low = max(self._ends[0], -farthest, -farthest if low is None else low)
        return range(low, min(self._ends[1], farthest, farthest if high is None else high) + 1)

    def entries(self, progress: Progress | None = None) -> Iterator[Entry]:
        announce(self.seconds)
        return self._entries(progress)

    def _entries(self, progress: Progress | None) -> Iterator[Entry]:
        for done, steps in enumerate(self._query.steps):
            levels = self.levels(steps)
            for entry in [self._entry(steps, self._query.target)] if self._query.target else self.row(steps, levels):
                if progress:
                    share = 0 if self._query.target else (entry.state.level - levels.start) / max(len(levels), 1)
                    progress((done + max(share, 0)) / len(self._query.steps))
                yield entry

    def row(self, steps: int, levels: Iterable[int]) -> Iterator[Entry]:
        """The non-zero weights of the named states and at these levels."""
        layers = self._model.shown_layers
        named = (State(layer) for layer in layers if layer.named and self._query.shows(0))
        for states in (named, (State(layer, level) for level in levels for layer in layers if not layer.named)):
            found = (self._entry(steps, Target(*state))._replace(place=state) for state in states)
            yield from (entry for entry in found if entry.coefficients)

    def statistics(self, steps: int, target: Target) -> tuple[str | None, str | None] | None:
        """The mean and variance, each None if the total is zero; or None if the balls leave one open."""
        from flint import ctx

        from exactwalk_codegen.far.near import Undecided

        @cache
        def summed(order: int, _precision: int) -> Any:
            return self._values.at(steps, target.with_moment(order))

        def moment(order: int) -> Any:
            return summed(order, ctx.prec) / total if (total := summed(0, ctx.prec)) else None

        def variance() -> Any:
            return None if (mean := moment(1)) is None else moment(2) - mean * mean

        try:
            if (level := target.ends[0]) is not None and level == target.ends[1]:
                some = self._round(lambda: self._values.at(steps, target), steps) != "0"
                return (rounded_text(level, self._digits), "0") if some else (None, None)
            return self._round(lambda: moment(1), steps), self._round(variance, steps)
        except Undecided:
            return None

    @cached_property
    def _values(self) -> Any:
        if self._method == "finite":
            from exactwalk_codegen.far.finite import FiniteValues

            core = self._model.core
            core = unrolled(core, self._states, self._ends[1]) or core if core.ratio_denominator > 1 else core
            integral = replace(self._query, model=core, alpha=None, scale=Fraction(core.denominator))

            def early(target: Target, count: int) -> list[int]:
                found = engine.entries(replace(integral, steps=range(count), target=target))
                return [int(sum(entry.coefficients)) for entry in found]

            return FiniteValues(self._states, early, self._query.scale / integral.scale)
        if self._method == "algebraic":
            from exactwalk_codegen.far.algebraic import AlgebraicValues

            return AlgebraicValues(self._model, self._query.scale)
        from exactwalk_codegen.far.tracks import TrackValues

        return TrackValues(self._model, None if self._relative else self._query.scale)

    def _round(self, value: Callable[[], Any], steps: int) -> str | None:
        from exactwalk_codegen.far.near import rounded

        return rounded(value, self._digits, 2 * steps.bit_length())

    def _entry(self, steps: int, target: Target) -> Entry:
        from exactwalk_codegen.far.near import Undecided

        try:
            text = self._round(lambda: self._values.at(steps, target), steps)
        except Undecided:
            return _rounded(
                next(engine.entries(replace(self._query, steps=range(steps, steps + 1), target=target))), self._digits
            )
        return Entry(steps, target, (text,) * (text != "0"))


def _rounded(entry: Entry, digits: int) -> Entry:
    return entry._replace(coefficients=tuple(rounded_text(c, digits) for c in entry.coefficients))
