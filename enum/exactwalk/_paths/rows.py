"""Walks as the rows of a table."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from gmpy2 import mpq

from exactwalk_model.errors import LimitError
from exactwalk_model.numbers import integer_text, rounded_text, size_text
from exactwalk_model.text import latex_names
from exactwalk_model.waiting import announce
from exactwalk_model.walk.weights import Weight

from .._results import LatticePath
from .._writing.columns import ColumnTable
from .._writing.files import free_space
from .listing import Count
from .path import MOVE_SECONDS, WALK_SECONDS, Paths
from .products import as_polynomial

_MOST_EXACT_COUNT = 10**18  # A message rounds a larger number of walks.
_HELD_MOVES = 10_000  # Text holds back walks of so many moves in all, to line up its columns.
_LEAST_MOVE_BYTES = 3  # a letter, a level and what stands between levels

Column: TypeAlias = Callable[[LatticePath[str]], str]  # gives a walk's cell


def table_lines(paths: Paths, form: str) -> Iterator[bytes]:
    """Returns the lines of the table, lazily."""
    table = ColumnTable(form, paths.parameters or ("alpha",))
    columns = _columns(paths, table)
    walks = paths.with_weights(lambda weight: _weight_cell(weight, paths.parameters, table))
    rows = ([cell(walk) for cell in columns.values()] for walk in walks)
    return table.lines(list(columns), rows, most_held=1 + _HELD_MOVES / (paths.query.steps[0] + 1))


def require_room_in(file: str, paths: Paths) -> None:
    """Refuses a table that the file's disk cannot hold, with the number of its walks."""
    (steps,), free = paths.query.steps, free_space(file)
    longest = max((move.time for moves in paths.query.model.rules.values() for move in moves), default=1)
    least_moves = steps // longest
    most_walks = free // ((least_moves + 1) * _LEAST_MOVE_BYTES)
    count = paths.count(enough=most_walks)
    if count.number > most_walks:
        advice = "ask for a few with `sample`, or pipe them into head"
        raise LimitError(f"{file}: {_written(count)} walks do not fit in the {size_text(free)} that are free; {advice}")
    if paths.sample is None:
        announce(count.number * (WALK_SECONDS + least_moves * MOVE_SECONDS), "ask for a few with `sample`")


def _written(count: Count) -> str:
    if not count.exact:
        return f"at least 10^{len(integer_text(count.number)) - 1}"
    return f"{count.number:,}" if count.number < _MOST_EXACT_COUNT else f"about {rounded_text(count.number, 3)}"


def _columns(paths: Paths, table: ColumnTable) -> dict[str, Column]:
    """Returns the columns by name. States, times and stops have one only where the model has such things."""
    model, form = paths.query.model, table.format
    stops = {pattern.stop for pattern in model.patterns if pattern.stop}

    def listed(cells: Sequence[object]) -> str:
        if form.nested:
            return f"[{', '.join(map(str, cells))}]"
        return (", " if form.latex else " ").join(map(str, cells))

    def stop_cell(walk: LatticePath[str]) -> str:
        if walk.stop:
            return form.words([walk.stop])[0]
        return "-" if form.aligned or form.latex else form.undefined

    def statistic_cell(walk: LatticePath[str]) -> str:
        """Returns the statistic's cell. An area may be a fraction, so it is written as weights are."""
        assert paths.measure and walk.statistic is not None
        return table.value(mpq(walk.statistic) if paths.measure.statistic.kind == "area" else walk.statistic)

    columns: dict[str, Column] = {
        "word": lambda walk: form.words([walk.word])[0],
        "levels": lambda walk: listed(walk.levels),
    }
    if any(layer.name for layer in model.layers if layer not in stops):
        columns["states"] = lambda walk: listed(form.words(walk.states))
    if any(move.time > 1 for moves in model.rules.values() for move in moves):
        columns["times"] = lambda walk: listed(walk.times)
    if stops:
        columns["stop"] = stop_cell
    if paths.measure:
        columns["statistic"] = statistic_cell
    columns["weight"] = lambda walk: walk.weight
    return columns


def _weight_cell(weight: Weight, parameters: tuple[str, ...], table: ColumnTable) -> str:
    """Returns a walk's weight as the table writes a number, a polynomial, or a formula in several parameters."""
    if not parameters:
        return table.value(weight.number)
    if len(parameters) == 1:
        return table.value(as_polynomial(weight, *parameters))
    if not table.format.latex:
        return table.format.formula(weight.text())
    text = weight.text(dict(zip(parameters, latex_names(parameters), strict=True)), times=" ")
    return re.sub(r"([0-9]+)/([0-9]+)", r"\\frac{\1}{\2}", re.sub(r"\^([0-9]+)", r"^{\1}", text))
