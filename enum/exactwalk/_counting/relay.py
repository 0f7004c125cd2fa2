"""Running a job so that a quicker method can take over between two slices of it.

The new method starts from the beginning, as a recurrence must, and what was already handed over is left out of its
results. All methods give the same entries and the same bytes, so the caller cannot tell where one took over.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from .._writing.printer import Piece
from .._writing.results import Entry, Progress
from .chooser import announced_seconds
from .job import Job
from .methods.compiled import Compiled

Item = TypeVar("Item")

_TELLING_SHARE = 0.05  # until so much of a job is done, its start-up makes its pace look slower than it is


class Referee(Protocol):
    """Decides which method runs."""

    method: Compiled

    @property
    def is_searching(self) -> bool:
        """Whether a derivation runs beside the job, and needs a core."""

    def reconsider(self, seconds_left: float) -> None:
        """Replaces the method that runs, if another needs less than the time that is left."""

    def close(self) -> None:
        """Ends whatever was started for the sake of a later change."""


def entries(referee: Referee, progress: Progress | None) -> Iterator[Entry]:
    """Yields the entries of the referee's methods."""
    given = 0
    for slices in _turns(referee, Job.entry_slices, progress):
        for count, entry in enumerate(referee.method.shown(slices), 1):
            if count > given:
                given = count
                yield entry


def pieces(referee: Referee, progress: Progress | None) -> Iterator[Piece]:
    """Yields the text of the referee's methods. One may take over in the middle of an entry."""
    layout = referee.method.layout
    assert layout
    text_given = records_given = 0  # in bytes
    for turn in _turns(referee, lambda job: job.text_slices(layout), progress):
        text_made = records_made = 0
        for piece in turn:
            text = memoryview(piece.text)[text_given - text_made :]
            records = memoryview(piece.records)[records_given - records_made :]
            text_made, records_made = text_made + len(piece.text), records_made + len(piece.records)
            text_given, records_given = text_given + len(text), records_given + len(records)
            if text or records:
                yield Piece(text, records)


def _turns(
    referee: Referee, slices_of: Callable[[Job], Iterator[Iterable[Item]]], progress: Progress | None
) -> Iterator[Iterator[Item]]:
    """Yields the results of one method after another. Each ends when the job is done, or when another takes over."""
    method = None
    try:
        while method is not referee.method:
            method = referee.method
            yield _turn(referee, slices_of, progress)
    finally:
        referee.close()


def _turn(
    referee: Referee, slices_of: Callable[[Job], Iterator[Iterable[Item]]], progress: Progress | None
) -> Iterator[Item]:
    """Yields the results of the referee's present method, for as long as it is the referee's."""
    method = referee.method
    job, estimate = method.job(), announced_seconds(method)
    spent, resumed = 0.0, time.perf_counter()  # The time that the caller takes between slices does not count.
    for results in slices_of(job):
        spent += time.perf_counter() - resumed
        if progress:
            progress(job.done)
        yield from results
        referee.reconsider(_seconds_left(estimate, spent, job.done))
        if referee.method is not method:
            return
        job.leaves_a_core = referee.is_searching
        resumed = time.perf_counter()


def _seconds_left(estimate: float, spent: float, done: float) -> float:
    """Returns the time that a job still needs, of which this share was done in the seconds spent."""
    if done <= 0:
        return estimate - spent if spent < estimate else spent
    by_pace = spent * (1 - done) / done
    if done < _TELLING_SHARE and spent < estimate:
        return min(estimate - spent, by_pace)
    return by_pace
