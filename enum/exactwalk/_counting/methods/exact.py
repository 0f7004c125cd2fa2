"""What the methods that give exact entries share: they can be timed on a shorter job of the same shape."""

import time
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Self

from exactwalk_model.errors import ExactwalkError, LimitError
from exactwalk_model.numbers import rounded_text, size_text
from exactwalk_model.walk.weights import ALPHA

from ..._writing.layouts import Layout
from ..._writing.printer import Piece, print_entries
from ..._writing.results import Entry, Progress
from ..._writing.room import require_memory
from ..job import EngineEstimate
from ..query import Query
from .method import Method

TEXT_COPIES = 6  # so many copies of an entry's text are held while Python spells it

# The rest bear only on the estimate of the time.
_UNTIMED_SECONDS = 0.5  # a job that the formula calls quicker than this is not worth a trial
_TRIAL_SHARE = 1 / 40  # a trial should take this share of the job's time,
_SHORTEST_TRIAL, _LONGEST_TRIAL = 0.02, 0.2  # but between these numbers of seconds
_OVERRUN = 3  # a trial is stopped after so many times the seconds that it should take
_MOST_CORRECTION = 50  # a trial that is further from the formula than this factor has met another kind of job
_CYCLE = 6  # a trial keeps the step counts' residues modulo this, since a periodic walk has zeros at some of them


class ExactMethod(Method[Entry]):
    """A method whose results are exact entries. With a layout they will be printed, and its cost allows for that."""

    layout: Layout | None
    estimate: EngineEstimate  # the engine's, for its sizes of the results

    @abstractmethod
    def resized(self, query: Query) -> Self:
        """Returns the same method for the same query at other step counts."""

    @abstractmethod
    def rehearsal(self) -> Iterator[float]:
        """Does the work and keeps no result. After each short slice it yields the share that is done."""

    @property
    def prints_itself(self) -> bool:
        """Whether the text is made without the entries becoming Python's numbers."""
        return False

    def pieces(self, progress: Progress | None = None) -> Iterable[Piece]:
        """Returns the results as text in the layout, without header and footer."""
        assert self.layout
        return print_entries(self.run(progress), self.layout)

    def shown(self, entries: Iterator[Entry]) -> Iterator[Entry]:
        """Returns those of the entries that are in the query's window."""
        if self.query.target or self.query.window == (None, None):
            return entries
        return (entry for entry in entries if self.query.shows(entry.state.level))

    def writing_memory(self) -> float:
        """Returns the bytes that writing the text takes, besides those that the engine has allowed for."""
        if self.layout is None:
            return 0
        size = 0.0
        if not self.prints_itself:
            size += TEXT_COPIES * self.estimate.longest
        if self.layout.recorded:
            from ..._writing.parquet import memory_for

            size += memory_for(self.estimate.longest, self.estimate.text)
        return size

    def require_fit(self) -> None:
        """Refuses a job for which there is not enough memory."""
        if self.cost.fits:
            return
        advice = "; ask for fewer steps"
        if not self.query.scalar:
            advice += " or one alpha" if self.query.model.parameters == (ALPHA,) else " or set parameters"
        limit = self.query.resources.max_memory
        require_memory(self.cost.memory, "the job", limit, f"{advice}, or set the limit with `max_memory`")
        if self.estimate.memory > self.estimate.limit:  # It would fit without its threads.
            raise LimitError(f"the job needs up to {size_text(self.cost.memory)} of memory{advice}")

    def correction(self) -> float:
        if self.cost.seconds < _UNTIMED_SECONDS:
            return 1.0
        return self.timed_correction

    @cached_property
    def timed_correction(self) -> float:
        """The ratio of the true time to the formula's, on a trial: the same job with fewer steps.

        A slice of the job itself would say less, since its first steps have the shortest numbers.
        """
        aim = min(max(_TRIAL_SHARE * self.cost.seconds, _SHORTEST_TRIAL), _LONGEST_TRIAL)
        ratio = self._trial(aim, patience=_OVERRUN * aim)
        if ratio * aim < _SHORTEST_TRIAL / 2:  # It was too short to tell.
            ratio = self._trial(_SHORTEST_TRIAL / ratio, patience=_OVERRUN * aim)
        return ratio

    def _trial(self, seconds: float, patience: float) -> float:
        """Returns the time over the formula's, for a shorter job of at most so many seconds; or 1 if there is none."""
        trial = self._shortened(seconds)
        if trial is None:
            return 1.0
        clock, processor, done = time.perf_counter(), time.process_time(), 1.0
        for share in trial.rehearsal():
            if share > 0 and time.process_time() - processor > patience:
                done = share
                break
        # Threads make the processors' time longer than the clock's, and a busy moment does the reverse.
        spent = min(time.perf_counter() - clock, time.process_time() - processor)
        return min(max(spent / done / trial.cost.seconds, 1 / _MOST_CORRECTION), _MOST_CORRECTION)

    def _shortened(self, seconds: float) -> Self | None:
        """Returns the method for fewer steps, so that its formula gives at most so many seconds; or None."""
        trial = self
        while trial is self or trial.cost.seconds > seconds:
            share = min((seconds / trial.cost.seconds) ** (1 / 3), 0.9)  # Most costs grow like a square or a cube.
            steps = _shrunk(trial.query.steps, share)
            if not steps or steps[-1] < 4 * _distance(self.query):  # The trial would spend its steps getting there.
                return None
            try:
                trial = trial.resized(replace(trial.query, steps=steps))
            except ExactwalkError:  # The routine does not apply to so few steps.
                return None
        return trial if trial.cost.fits and trial.cost.seconds > 0 else None


def rounded_entry(entry: Entry, digits: int) -> Entry:
    """Returns the exact entry with the text of a decimal for each coefficient."""
    return entry._replace(coefficients=tuple(rounded_text(c, digits) for c in entry.coefficients))


def _shrunk(steps: range, share: float) -> range:
    """Returns step counts that are about this share of the given ones, or none if those would be very few steps."""
    last = int(steps[-1] * share)
    last -= (last - steps[-1]) % _CYCLE
    if last < _CYCLE:
        return range(0)
    every = steps.step
    if every > _CYCLE:
        every = max(int(every * share) // _CYCLE, 1) * _CYCLE
    span = min(int((steps[-1] - steps[0]) * share), last)
    gaps = min(len(steps) - 1, span // every)
    return range(last - gaps * every, last + 1, every)


def _distance(query: Query) -> int:
    """Returns the number of levels between the start and the target."""
    if query.target is None or (query.target.layer and query.target.layer.named):
        return 0
    low, high = query.target.ends
    start = query.model.start.level
    if low is not None and start < low:
        return low - start
    if high is not None and start > high:
        return start - high
    return 0
