"""Answering a query by the chooser's method. A job over the limits is refused at once, and a long one is announced.

The results are made only as they are read.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING

from exactwalk_model.errors import LimitError, NoFormulaError
from exactwalk_model.waiting import announce

from .._writing.layouts import Layout
from .._writing.printer import Piece, print_entries
from .._writing.results import Entry, Progress
from . import chooser
from .chooser import Choice, witnessed
from .methods.compiled import Compiled
from .methods.exact import ExactMethod, rounded_entry
from .query import Query

if TYPE_CHECKING:  # A small job loads neither.
    from .methods.balls import Balls
    from .values import RingValue

_QUIET_LANDINGS = 200_000  # The search for a triangle's faults looks at so many in under a second.
_QUICK_SECONDS = 1  # Exact heights that take less are not worth a look at ball arithmetic.


class ExactAnswer:
    """The exact results of a query that has steps, as entries or in a layout. Making one checks the memory."""

    def __init__(self, query: Query, layout: Layout | None = None) -> None:
        self._choice = _exact_choice(query, layout)
        if isinstance(self._choice, Choice):
            self._choice.prepare()
        self.method.require_fit()

    @property
    def method(self) -> ExactMethod:
        """The method with which the job starts."""
        return self._choice.method if isinstance(self._choice, Choice) else self._choice

    def entries(self, progress: Progress | None = None) -> Iterator[Entry]:
        """Returns the entries."""
        self._announce()
        if isinstance(self._choice, Choice) and self._choice.may_change:
            from . import relay

            return relay.entries(self._choice, progress)
        return self.method.run(progress)

    def pieces(self, progress: Progress | None = None) -> Iterable[Piece]:
        """Returns the text in the layout, without header and footer."""
        assert self.method.layout
        if not self.method.prints_itself:
            return print_entries(self.entries(progress), self.method.layout)
        self._announce()
        if isinstance(self._choice, Choice) and self._choice.may_change:
            from . import relay

            return relay.pieces(self._choice, progress)
        return self.method.pieces(progress)

    def _announce(self) -> None:
        """Refuses the job if it is out of reach, and warns if it is long."""
        seconds = chooser.announced_seconds(witnessed(self.method))
        if self.method.query.outside:  # Its decimals are no quicker.
            _check_and_announce(self.method.query, seconds, "ask for fewer steps")
        else:
            _check_and_announce(self.method.query, seconds)


class OverAlpha:
    """The answers to a query at many values of alpha, which share one plan if deriving that pays for all of them."""

    def __init__(self, typical: Query, count: int) -> None:
        """Chooses the method. `typical` is the query at one such value, and `count` is how many there will be."""
        self._query, self._method = typical, settled_method(typical, repeats=count)
        self._method.require_fit()
        self.seconds = count * self._method.cost.seconds  # that all of them take
        if self.seconds > 1:
            self.seconds *= self._method.timed_correction

    def entries(self, alpha: Fraction) -> Iterator[Entry]:
        """Returns the entries at this value."""
        query = replace(self._query, alpha=alpha)
        if isinstance(self._method, Compiled):
            shared = Compiled(query, self._method.plan)
            if shared.cost.fits and shared.routine == self._method.routine:
                return shared.run()
        return entries(query)  # The plan may be singular at this alpha.


def entries(query: Query, progress: Progress | None = None) -> Iterator[Entry]:
    """Returns the query's exact entries."""
    return ExactAnswer(query).entries(progress) if query.steps else iter(())


def pieces(query: Query, layout: Layout, progress: Progress | None = None) -> Iterable[Piece]:
    """Returns the query's exact results as text, without header and footer."""
    return ExactAnswer(query, layout).pieces(progress) if query.steps else iter(())


def settled_method(query: Query, layout: Layout | None = None, repeats: int = 1) -> ExactMethod:
    """Returns the exact method after every derivation that pays, for a caller that must know its cost beforehand."""
    choice = _exact_choice(query, layout, repeats)
    if not isinstance(choice, Choice):
        return choice
    choice.derive()
    return choice.method


def _exact_choice(query: Query, layout: Layout | None, repeats: int = 1) -> Choice | ExactMethod:
    """Returns the chooser's choice, or the method of a statistic that is outside the model."""
    if query.outside is None:
        return chooser.exact_choice(query, layout, repeats)
    if query.outside.statistic.kind != "height":
        from .methods.outside import outside_method

        return outside_method(query, layout, settled_method)
    from .height_entries import HeightEntries

    return HeightEntries(query, layout)


def values(query: Query, progress: Progress | None = None) -> "Iterator[RingValue]":
    """Returns the weight of the query's target at each step count, as a value that adds and multiplies."""
    from .values import unpacked

    return unpacked(entries(query, progress), query)


def decimals(query: Query, digits: int, progress: Progress | None = None) -> Iterator[Entry]:
    """Returns the query's entries with the text of a decimal for each coefficient."""
    if balls := chosen_balls(query, digits):
        return ball_entries(balls, progress)
    return (rounded_entry(entry, digits) for entry in entries(query, progress))


def chosen_balls(
    query: Query, digits: int, relative: bool = False, count: int | None = None, divided: bool = False
) -> "Balls | None":
    """Returns the ball arithmetic that is quicker than the exact values, if there is one; see `Balls` for the rest."""
    if query.outside is None:
        return chooser.balls(query, digits, entries, relative, count, divided)
    if query.outside.statistic.kind != "height" or query.outside.mark or not query.steps:
        return None
    exact_seconds = _exact_seconds(query)
    if exact_seconds < _QUICK_SECONDS:
        return None
    try:
        inside = with_height_inside(query)
    except NoFormulaError:
        return None
    found = chooser.balls(inside, digits, entries, relative, count, divided)
    return found if found and found.cost.seconds < exact_seconds else None


def _exact_seconds(query: Query) -> float:
    """Returns the time of the exact values by formula, which is endless if they do not fit in memory."""
    try:
        cost = settled_method(query).cost
    except LimitError:
        return inf
    return cost.seconds if cost.fits else inf


def with_height_inside(query: Query) -> Query:
    """Returns the same question, about a walk that has in its rules whatever is asked of the height.

    Raises NoFormulaError if the heights are too many for that.
    """
    if query.outside is None:
        return query
    from .formula_walk import formula_walk

    return replace(query, model=formula_walk(query), asked=None, max_level=None)


def any_balls(query: Query, digits: int, relative: bool = False) -> "Balls":
    """Returns the best ball arithmetic, whatever the exact values would cost, for a query to which one applies."""
    return next(chooser.ball_methods(query, digits, entries, relative))


def ball_entries(balls: "Balls", progress: Progress | None = None) -> Iterator[Entry]:
    """Returns all the decimals of the balls' query."""
    _check_and_announce(balls.query, witnessed(balls).seconds())
    return balls.run(progress)


def _check_and_announce(query: Query, seconds: float, *advice: str) -> None:
    """Refuses a triangle that would leave out some walks, and announces a long job.

    The refusal takes a search. If that is long too, the rest of it comes after the announcement.
    """
    if not (query.asked and query.asked.mark):
        announce(seconds, *advice)
        return
    from .exponents import search_for_faults

    search = accumulate(search_for_faults(query))
    for landings in search:
        if landings > _QUIET_LANDINGS:
            break
    announce(seconds, *advice)
    for _ in search:
        pass
