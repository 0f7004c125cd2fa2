"""A walk's methods that give values. The overloads in counting.pyi tell a type checker the values' kind."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, SupportsIndex, Unpack

from exactwalk_model.errors import InputError
from exactwalk_model.model import Model
from exactwalk_model.numbers import rounded_text

from .._counting import answers
from .._counting.query import Query
from .._counting.runs import Row, Rows, over_steps
from .._counting.statistics import Statistics, height_law, observing, plain_query, rounded_statistics, statistics
from .._counting.steps import Steps
from .._entry_values import entry_value
from .._notebook import progress_bar, watched
from .._results import TableEntry
from .._types import Number
from .._writing.results import Entry, Progress
from .keywords import Options, StateName, query_with


class Counting:
    """The base class of Walk that has the methods that count."""

    _model: Model

    def probability(
        self,
        steps: SupportsIndex,
        state: StateName | None = None,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex | None = None,
        of: str | None = None,
        total: str | None = None,
        equal: Number | None = None,
        digits: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """Returns the weight of a state after so many steps, or a sum over its walks for a statistic; see Walk."""
        query = _single(
            _aimed(
                query_with(
                    self._model,
                    steps,
                    options,
                    state=state,
                    moment=moment,
                    of=of,
                    total=total,
                    equal=equal,
                    alpha=alpha,
                )
            )
        )
        with progress_bar() as progress:
            return _value(next(_entries(query, digits, progress)), query, digits)

    def distribution(
        self,
        steps: SupportsIndex,
        alpha: Number | None = None,
        *,
        window: str | None = None,
        digits: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> dict[str, Any]:
        """Returns the weight of each state after so many steps, where that is not zero, in the table's order."""
        query = _single(query_with(self._model, steps, options, alpha=alpha, window=window))
        with progress_bar() as progress:
            return {str(entry.place): _value(entry, query, digits) for entry in _entries(query, digits, progress)}

    def table(
        self,
        steps: Steps,
        alpha: Number | None = None,
        *,
        state: StateName | None = None,
        window: str | None = None,
        digits: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> Iterator[TableEntry[Any]]:
        """Yields (steps, state, value) for every non-zero entry, or only for those of one state."""
        query = query_with(self._model, 0, options, state=state, alpha=alpha, window=window)
        found = _over(steps, query, lambda part, progress: _entries(part, digits, progress))
        return (TableEntry(e.steps, str(e.place), _value(e, part, digits)) for part, e in found if e.coefficients)

    def sequence(
        self,
        steps: Steps,
        state: StateName | None = None,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex | None = None,
        of: str | None = None,
        total: str | None = None,
        equal: Number | None = None,
        scale: Number = 1,
        digits: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Any]:
        """Yields `probability` at each step count n, times scale^n."""
        query = _aimed(
            query_with(
                self._model,
                0,
                options,
                state=state,
                moment=moment,
                of=of,
                total=total,
                equal=equal,
                alpha=alpha,
                scale=scale,
            )
        )
        found = _over(steps, query, lambda part, progress: _entries(part, digits, progress))
        return (_value(entry, part, digits) for part, entry in found)

    def stats(
        self,
        steps: Steps,
        alpha: Number | None = None,
        *,
        of: str | None = None,
        height: bool = False,
        state: StateName | None = None,
        digits: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Statistics[Any]]:
        """Yields (steps, mean, variance, height) of the final level, or `of` another statistic.

        The expected highest level comes only if asked. With a state, they are conditional on ending there.
        """
        query = query_with(self._model, 0, options, alpha=alpha, state=state, **observing(of))
        if not (rounding := plain_query(query).rounding(digits)):
            return (row for _, row in _over(steps, query, lambda part, progress: statistics(part, height, progress)))
        found = _over(steps, query, lambda part, progress: rounded_statistics(part, height, rounding, progress))
        return (Statistics(count, *map(_decimal, texts)) for _, (count, *texts) in found)

    def height_distribution(
        self,
        steps: SupportsIndex,
        alpha: Number | None = None,
        *,
        state: StateName | None = None,
        digits: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> dict[int, Any]:
        """Returns the probability of each highest level; with a state, given that the walk ends there."""
        query = _single(query_with(self._model, steps, options, alpha=alpha, state=state))
        rounding = query.rounding(digits)
        with progress_bar() as progress:
            law = {height: share for _, height, share in height_law(query, progress)}
        if not rounding:
            return law
        return {height: None if x is None else Decimal(rounded_text(x, rounding)) for height, x in law.items()}


def _aimed(query: Query) -> Query:
    """Returns the query, which must have a target."""
    if query.target is None:
        raise InputError("state: give a state, as in `state=0`, or `moment`")
    return query


def _single(query: Query) -> Query:
    """Returns the query, which must have exactly one step count."""
    if len(query.steps) != 1:
        raise InputError("steps: give one step count; `sequence` and `table` take ranges")
    return query


def _over(steps: Steps, query: Query, rows: Rows[Row]) -> Iterator[tuple[Query, Row]]:
    """Returns the rows at these step counts, each with the query that it came from, under a notebook's progress bar."""
    return (row for row in watched(lambda progress: over_steps(steps, query, rows, progress)))


def _entries(query: Query, digits: object, progress: Progress | None) -> Iterator[Entry]:
    """Returns the query's entries: exact, or rounded if there are `digits`."""
    rounding = query.rounding(digits)
    return answers.decimals(query, rounding, progress) if rounding else answers.entries(query, progress)


def _decimal(text: str | None) -> Decimal | None:
    """Returns a rounded statistic as a Decimal, or None if it is undefined."""
    return None if text is None else Decimal(text)


def _value(entry: Entry, query: Query, digits: object) -> Any:
    """Returns the entry's value as users get it."""
    return entry_value(entry, query.schema) if digits is None else Decimal(*entry.coefficients)
