"""A target's values under one ceiling after another, by a count of its own for each."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from ..._writing.results import Progress
from ..query import Query
from ..threads import mapped
from ..values import RingValue, unpacked
from .ceilings import CeilingMethod
from .compiled import Compiled
from .exact import ExactMethod
from .method import Cost

# These bear only on the estimate of the time, and on the progress that is shown.
_SAMPLES = 4  # ceilings whose costs stand for those of all
_START_SECONDS = 5e-4  # to set up one count
_VALUE_SECONDS = 8e-6  # to hand one value over, and for the caller's sums with it
_UNTIMED_SECONDS = 0.5  # quicker counts are not worth a trial
_THREADED_SECONDS = 2e-3  # a quicker count is not worth a thread
_GROWTH = 1.5  # the time up to a ceiling grows about like this power of it


class SteppedCeilings(CeilingMethod):
    """The method that serves every walk."""

    name = "stepped ceilings"

    def __init__(self, query: Query, levels: range, stepping: Callable[[Query], ExactMethod]) -> None:
        """Prepares a count of the query under each of the levels, by the method that `stepping` gives for it."""
        self.query, self.levels, self._stepping = query, levels, stepping
        highest = replace(query, max_level=levels[-1] if levels else query.model.start.level)
        self.largest = stepping(highest)  # a bound on each count's memory
        self.largest.require_fit()

    def below(self, level: int) -> "SteppedCeilings":
        """Returns the same method for only the ceilings below this level."""
        levels = range(self.levels.start, min(level, self.levels.stop))
        return SteppedCeilings(self.query, levels, self._stepping)

    @property
    def handing_seconds(self) -> float:
        """The time to hand over every ceiling's values, which any method takes that finds them all."""
        return len(self.levels) * len(self.query.steps) * _VALUE_SECONDS

    @cached_property
    def cost(self) -> Cost:
        around = len(self.levels) * _START_SECONDS + self.handing_seconds
        return self.largest.cost._replace(seconds=around + self._counting_seconds / self._at_once)

    def correction(self) -> float:
        if self._counting_seconds < _UNTIMED_SECONDS:
            return 1.0
        counting_share = self._counting_seconds / self._at_once / self.cost.seconds
        return 1 - counting_share + counting_share * self._samples[len(self._samples) // 2].timed_correction

    def run(self, progress: Progress | None = None) -> Iterator[list[RingValue]]:
        def report(done: int, share: float = 0) -> None:
            if progress:
                progress(((done + share) / len(self.levels)) ** _GROWTH)

        if self._at_once == 1:
            for done, level in enumerate(self.levels):
                yield self._under(self.query, level, partial(report, done))
            return
        is_abandoned = False

        def stop_if_abandoned(_share: float) -> None:
            if is_abandoned:
                raise InterruptedError  # Nobody waits for this thread any more.

        query = self.query.using(threads=1)
        try:
            counts = mapped(lambda level: self._under(query, level, stop_if_abandoned), self.levels, self._at_once)
            for done, values in enumerate(counts, 1):
                yield values
                report(done)
        finally:
            is_abandoned = True

    def _under(self, query: Query, level: int, progress: Progress) -> list[RingValue]:
        """Returns the values under one ceiling."""
        query = replace(query, max_level=level)
        count = self._stepping(query)
        count.require_fit()
        return list(unpacked(count.run(progress), query))

    @cached_property
    def _at_once(self) -> int:
        """The number of counts that run side by side. A few ceilings take turns, so that each shows its progress."""
        if len(self.levels) <= _SAMPLES or self._counting_seconds < _THREADED_SECONDS * len(self.levels):
            return 1
        if not isinstance(self.largest, Compiled):  # The reference holds the GIL.
            return 1
        return max(min(self.threads, int(self.largest.cost.limit / (self.largest.cost.memory + 1))), 1)

    @cached_property
    def _samples(self) -> list[ExactMethod]:
        """The counts under the middle ceilings of equal parts of the levels."""
        count = min(_SAMPLES, len(self.levels))
        middles = (self.levels[(2 * part + 1) * len(self.levels) // (2 * count)] for part in range(count))
        return [self._stepping(replace(self.query, max_level=level)) for level in middles]

    @property
    def _counting_seconds(self) -> float:
        return sum(sample.cost.seconds / len(self._samples) for sample in self._samples) * len(self.levels)
