"""A query's results as text, by the quickest way."""

from collections.abc import Iterable
from functools import cached_property

from .._writing.document import framed
from .._writing.files import free_space, is_stream, replacing, require_space
from .._writing.layouts import Layout, table_layout
from .._writing.printer import Piece, print_entries, write_pieces
from .._writing.results import Progress
from . import engine
from .decimals import Balls
from .query import Query
from .sizes import size_law, total_size

_ENTRY_BYTES = 40  # besides its digits


class Printout:
    def __init__(self, query: Query, layout: Layout) -> None:
        self.query, self.layout = query, layout

    def pieces(self, progress: Progress | None = None) -> Iterable[Piece]:
        if self._balls:
            return print_entries(self._balls.entries(progress), self.layout)
        return engine.pieces(self.query, self.layout, progress)

    def size(self) -> float:
        """Rough bytes."""
        if self._balls:  # about half of a row's states have no weight
            return self._balls.count * ((self.layout.digits or 0) + _ENTRY_BYTES) / (1 if self.query.target else 2)
        return total_size(size_law(self.query, self.layout), self.query.steps)

    def memory(self) -> float:
        if self._balls:
            return self._balls.memory
        job = engine.planned(self.query, printed=True)
        return float(job.estimate.memory + engine.writing_memory(job, self.query, self.layout))

    def save(self, path: str, standalone: bool, progress: Progress | None) -> None:
        self.require_space(path)
        pieces = self.pieces(progress)
        with replacing(path) as file, framed(file, standalone) as body:
            write_pieces(body, pieces, self.layout)

    def require_space(self, path: str | None) -> None:
        if not path or is_stream(path) or not self.query.steps:
            return
        bound = float("inf") if self._balls else engine.prepare_text(self.query, self.layout).estimate.text
        if bound > free_space(path):
            require_space(path, min(bound, self.size()))

    @cached_property
    def _balls(self) -> Balls | None:
        return Balls.chosen(self.query, self.layout.digits) if self.layout.digits else None


def table_printout(query: Query, form: str, digits: object) -> Printout:
    return Printout(query, table_layout(query.schema, form)._replace(skip_zero=True, digits=query.rounding(digits)))
