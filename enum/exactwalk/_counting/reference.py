"""A query answered by the reference engine."""

from collections.abc import Iterator

from exactwalk_model.reference import Row, rows, total

from .._writing.results import Entry, Progress
from .query import Query


def entries(query: Query, progress: Progress | None = None) -> Iterator[Entry]:
    if not query.steps:
        return
    for steps, row in zip(range(query.steps[-1] + 1), rows(query.model_at_alpha, query.max_level), strict=False):
        if progress:
            progress((steps / (query.steps[-1] + 1)) ** 3)
        if steps in query.steps:
            yield from row_entries(query, steps, row)


def row_entries(query: Query, steps: int, row: Row) -> Iterator[Entry]:
    scale = query.scale**steps
    if query.target is not None:
        yield Entry(steps, query.target, tuple(total(row, query.target, scale)))
    elif scale:
        for state in sorted(row, key=query.model.order):
            yield Entry(steps, state, tuple(row[state] if scale == 1 else (c * scale for c in row[state])))
