"""A query's results as text, by the quickest way."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from .._writing.files import free_space, is_stream, replacing, require_space
from .._writing.layouts import Layout, table_layout
from .._writing.printer import Piece, framed, print_entries, write_pieces
from .._writing.results import Entry, Progress
from . import answers
from .answers import ExactAnswer
from .methods.exact import TEXT_COPIES
from .query import Query
from .runs import over_listed, runs

if TYPE_CHECKING:  # A small job does not load it.
    from .methods.balls import Balls

_ENTRY_BYTES = 40  # that a line takes besides its digits, roughly
_OCCUPIED_SHARE = 0.5  # of a row's states, about so many have a weight


class Printout:
    """A query's results in a layout: their text, and what that will take."""

    def __init__(self, query: Query, layout: Layout) -> None:
        self.query, self.layout = query, layout

    def pieces(self, progress: Progress | None = None) -> Iterable[Piece]:
        """Returns the text, without header and footer."""
        if self.query.listed:
            return print_entries(over_listed(self.query, self._entries_of_run, progress), self.layout)
        if not self.query.steps:
            return ()
        if self._balls:
            return print_entries(answers.ball_entries(self._balls, progress), self.layout)
        return self._exact.pieces(progress)

    def size(self) -> float:
        """Returns the rough number of bytes in the text."""
        if self.query.listed:
            return sum(share * printout.size() for printout, share in self._runs)
        if self._balls:
            lines = self._balls.count if self.query.target else self._balls.count * _OCCUPIED_SHARE
            return lines * (self._balls.digits + _ENTRY_BYTES)
        from .sizes import size_law, total_size

        return total_size(size_law(self.query, self.layout), self.query.steps)

    def memory(self) -> float:
        """Returns a bound on the bytes of memory that making the text takes."""
        if self.query.listed:
            return max(printout.memory() for printout, _ in self._runs)
        return (self._balls or answers.settled_method(self.query, self.layout)).cost.memory

    def save(self, path: str, standalone: bool, progress: Progress | None) -> None:
        """Writes the file, which appears only when it is whole."""
        self.require_space(path)
        pieces = self.pieces(progress)
        with replacing(path) as file, framed(file, standalone) as body:
            write_pieces(body, pieces, self.layout)

    def require_space(self, path: str | None) -> None:
        """Refuses a text for which the disk of this path has no room."""
        if not path or is_stream(path) or not self.query.steps:
            return
        bound = self._size_bound()
        if bound > free_space(path):
            require_space(path, min(bound, self.size()))

    def _size_bound(self) -> float:
        """Returns a bound on the text's bytes that takes no counting, or infinity if there is none."""
        if self.query.listed:
            return sum(printout._size_bound() for printout, _ in self._runs)
        if self._balls:
            return float("inf")
        return self._exact.method.estimate.text

    @cached_property
    def _runs(self) -> list[tuple["Printout", float]]:
        """For a list of steps: the printout of each run, and the share of its step counts that is wanted."""
        found = []
        for run in runs(self.query.listed):
            part = run.of(self.query)
            layout = self.layout._replace(schema=part.schema)
            found.append((Printout(part, layout), len(run.wanted) / len(run.steps)))
        return found

    def _entries_of_run(self, part: Query, progress: Progress | None) -> Iterator[Entry]:
        """Returns the entries of one run of a list, in the form that the layout of the whole list reads."""
        if self.layout.digits:
            return answers.decimals(part, self.layout.digits, progress)
        return answers.entries(part.using(held=TEXT_COPIES), progress)

    @cached_property
    def _balls(self) -> "Balls | None":
        return answers.chosen_balls(self.query, self.layout.digits) if self.layout.digits else None

    @cached_property
    def _exact(self) -> ExactAnswer:
        return ExactAnswer(self.query, self.layout)


def table_printout(query: Query, form: str, digits: object) -> Printout:
    """Returns the printout with a line for each entry that is not zero."""
    return Printout(query, table_layout(query.schema, form)._replace(skip_zero=True, digits=query.rounding(digits)))
