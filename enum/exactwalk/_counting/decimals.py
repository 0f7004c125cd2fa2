"""Rounded values from ball arithmetic, where that is quicker than the exact ones. They are the same digits."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from exactwalk_model.blueprint import UNBOUNDED
from exactwalk_model.errors import NoFormulaError
from exactwalk_model.numbers import rounded_text
from exactwalk_model.states import State
from exactwalk_model.target import Target

from .._writing.layouts import Layout
from .._writing.printer import Piece, print_entries
from .._writing.results import Entry, Progress
from . import engine
from .job import Job, builtin_plan
from .query import Query

_MOST_STATES = 1200
_FINITE_SECONDS, _TRACKS_SECONDS = 0.2, 1.0  # to begin, with the imports


def entries(query: Query, digits: int, progress: Progress | None = None) -> Iterator[Entry]:
    """With the text of each decimal for its coefficient."""
    if balls := Balls.chosen(query, digits):
        return balls.entries(progress)
    return (_rounded(entry, digits) for entry in engine.entries(query, progress))


def pieces(query: Query, layout: Layout, progress: Progress | None = None) -> Iterator[Piece]:
    """Any query's text, by the quickest way."""
    if layout.digits and (balls := Balls.chosen(query, layout.digits)):
        return print_entries(balls.entries(progress), layout)
    return engine.pieces(query, layout, progress)


class Balls:
    """For a query with numbers for weights. What the balls leave open is taken from the exact value."""

    def __init__(self, query: Query, digits: int, relative: bool = False) -> None:
        """With `relative`, only quotients of values after one step count are wanted."""
        self._query, self._digits, self._relative = query, digits, relative
        self._model = query.model_at_alpha
        data = self._model.blueprint.data
        self._ends = data["lowest"], min(data["highest"], UNBOUNDED if query.max_level is None else query.max_level)
        self._states = max(self._ends[1] - self._ends[0] + 1, 0) * data["layers"]

    @staticmethod
    def chosen(query: Query, digits: int, relative: bool = False, count: int | None = None) -> "Balls | None":
        """If they apply, and the exact values would take longer than so many from balls."""
        if not (query.steps and query.scalar and query.scale and query.engine == "auto"):
            return None
        exact = Job(
            replace(query, digits=digits), builtin_plan(query.counted_model.blueprint.fingerprint), printed=True
        )
        seconds = exact.estimate.seconds if exact.fits else float("inf")
        if seconds < _FINITE_SECONDS:
            return None
        balls = Balls(query, digits, relative)
        each = (0.01 * len(query.steps) + 3e-4 * (count or balls.count)) * (1 + digits / 100) ** 2.3
        if balls._states <= _MOST_STATES:
            return (
                balls
                if _FINITE_SECONDS + (balls._states / 150) ** 3 + each * (1 + balls._states / 50) < seconds
                else None
            )
        if _TRACKS_SECONDS + each > seconds or balls._ends[1] < min(balls._model.farthest(query.steps[-1]), UNBOUNDED):
            return None
        from exactwalk_codegen.kernel.tracks import find_tracks

        try:
            find_tracks(balls._model)
        except NoFormulaError:
            return None
        return balls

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
        from exactwalk_codegen.far.near import Undecided

        def moment(order: int) -> Any:
            total = self._values.at(steps, target.with_moment(0))
            return self._values.at(steps, target.with_moment(order)) / total if total else None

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
        if self._states <= _MOST_STATES:
            from exactwalk_codegen.far.finite import FiniteValues

            return FiniteValues(self._model, self._query.max_level, self._query.scale)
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
