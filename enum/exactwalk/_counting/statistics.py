"""The mean and variance of a statistic X, which by default is the final level, and the law of the highest level.

All are relative to the total weight, so for a walk that can be absorbed they are conditional on survival. For a query
with a target they are relative to its weight, and so conditional on ending there.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeAlias, TypeVar, cast

from exactwalk_model.arguments import setting
from exactwalk_model.errors import InputError, warn
from exactwalk_model.numbers import rounded_text
from exactwalk_model.waiting import announce
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ALPHA

from .._polynomial import Polynomial
from .._types import Exact
from .._writing.results import Progress
from .answers import any_balls, chosen_balls, values, with_height_inside
from .caveats import warn_if_misplaced
from .chooser import witnessed
from .heights import by_height, height_sums
from .query import Query
from .values import RingValue

if TYPE_CHECKING:
    from sympy import Expr
    from sympy.polys.rings import PolyElement

_Kind_co = TypeVar("_Kind_co", covariant=True)
Share: TypeAlias = "Exact | Polynomial | Expr | None"  # a quotient of two values, as Statistics explains

_MOMENTS = 3  # the total, and the sums of X and of its square
# Bounds, by measurement, on the copies of the largest value that are held at once. A product of two polynomials is
# four times their size, and takes several times that to make and to print.
_NUMBER_COPIES, _POLYNOMIAL_COPIES = 20, 70


class Statistics(NamedTuple, Generic[_Kind_co]):
    """The mean and variance of a statistic, and the mean of the highest level, after so many steps.

    Each is an mpq at a given alpha. Otherwise it is a Polynomial, or a SymPy expression if the total weight depends on
    alpha or several parameters are free. It is None where the total weight is zero.
    """

    steps: int
    mean: _Kind_co | None
    variance: _Kind_co | None
    height: _Kind_co | None = None


def observing(of: object) -> dict[str, object]:
    """Returns the arguments of make_query for a question about a statistic itself: its mean, its law or its values."""
    return {} if of is None else {"of": of, "moment": 0}


def plain_query(query: Query) -> Query:
    """Returns the question about the plain weights. It has the same free parameters as all of a statistic's moments."""
    if query.asked is None:
        return query
    plain = query.without_statistic()
    free = [set(each.parameters) - set(dict(query.settings)) for each in (plain, query.with_power(2))]
    if unshared := sorted(free[0] ^ free[1]):
        raise InputError(
            f"of: only one of the total weight and the statistic's moments depends on {unshared[0]}; "
            f"give it a value, as with {setting(unshared[0], '1/2')}"
        )
    return plain


def statistics(query: Query, height: bool, progress: Progress | None = None) -> Iterator[Statistics[Any]]:
    """Returns the exact statistics at each of the query's step counts. Their type depends on the query."""
    _warn_about_levels(query, height)
    return _exact_statistics(query, height, progress)


def rounded_statistics(
    query: Query, height: bool, digits: int, progress: Progress | None = None
) -> Iterator[Statistics[str]]:
    """Returns the statistics with the text of a decimal for each value."""
    _warn_about_levels(query, height)

    def rounded(row: Statistics[Any]) -> Statistics[str]:
        steps, *numbers = row
        return Statistics(steps, *(None if number is None else rounded_text(number, digits) for number in numbers))

    def exactly(part: Query) -> Iterator[Statistics[str]]:
        return map(rounded, _exact_statistics(part, height, progress))

    if height:
        return exactly(query)
    target = _summed(query)
    # Values that are right up to a factor will do for the level, whose three sums are of one walk.
    balls = chosen_balls(for_moment(query, 2), digits, relative=query.asked is None, divided=True)
    if balls is None:
        return exactly(query)
    announce(_MOMENTS * witnessed(balls).seconds())
    by_power = []
    if query.asked:
        lower = (with_height_inside(query.with_power(power)) for power in (0, 1))
        # The same kind of balls is preferred, since another would have to be loaded first.
        by_power = [*(balls.alike(each) or any_balls(each, digits) for each in lower), balls]

    def from_balls(steps: int) -> Statistics[str]:
        if mean_and_variance := balls.statistics(steps, target, by_power):
            return Statistics(steps, *mean_and_variance)
        return next(exactly(replace(query, steps=range(steps, steps + 1))))

    return map(from_balls, query.steps)


def means(query: Query, progress: Progress | None) -> Iterator[tuple[int, Exact | None]]:
    """Returns each step count with the exact mean alone, for a walk with numbers."""
    totals, firsts = _power_sums(_in_numbers(query), 1, progress)
    sums = zip(query.steps, totals, firsts, strict=True)
    return ((steps, cast("Exact | None", _share(first, total))) for steps, total, first in sums)


def height_law(query: Query, progress: Progress | None = None) -> Iterator[tuple[int, int, Any]]:
    """Yields the steps, each highest level and its probability if not zero, whose type depends on the query."""
    totals = _moments(_with_arithmetic(query, jobs=1), 0)
    levels = list(by_height(query, progress, kept=True))
    for i, (steps, total) in enumerate(zip(query.steps, totals, strict=True)):
        yield from ((steps, level, _share(weights[i], total)) for level, weights in levels if weights[i])


def height_weights(query: Query, progress: Progress | None) -> Iterator[tuple[int, Exact]]:
    """Yields each highest level with its weight if that is not zero, for one step count of a walk with numbers."""
    return ((level, cast(Exact, weight)) for level, (weight,) in by_height(_in_numbers(query), progress) if weight)


def _in_numbers(query: Query) -> Query:
    """Returns the query with a value for alpha, without which a walk that has no parameter gives Polynomials."""
    if query.alpha is not None:
        return query
    return replace(query, alpha=Fraction(1), settings=(*query.settings, (ALPHA, Fraction(1))))


def _exact_statistics(query: Query, height: bool, progress: Progress | None) -> Iterator[Statistics[Share]]:
    """Returns the exact statistics."""
    totals, firsts, squares = _power_sums(query, 2, None if height else progress)
    (heights,) = height_sums(plain_query(query), [1], progress) if height else [[]]

    def rows() -> Iterator[Statistics[Share]]:
        for i, (steps, total, first, second) in enumerate(zip(query.steps, totals, firsts, squares, strict=True)):
            variance = _share(second * total - first * first, total * total)
            yield Statistics(steps, _share(first, total), variance, _share(heights[i], total) if height else None)

    return rows()


def _power_sums(query: Query, highest: int, progress: Progress | None) -> list[Iterable[RingValue]]:
    """Returns for each power up to the highest the sums of X^power * weight. All their limits are checked at once."""
    together = _with_arithmetic(query, jobs=highest + 1)
    totals, powers = _moments(plain_query(together), 0), range(1, highest + 1)
    if query.asked and query.asked.statistic.kind == "height":  # One pass over the ceilings gives all powers.
        return [totals, *height_sums(plain_query(query), powers, progress)]
    return [totals, *(_moments(together, power, progress if power == highest else None) for power in powers)]


def _warn_about_levels(query: Query, height: bool) -> None:
    """Warns where the mean of the final level is easily taken for something else."""
    if not query.steps:
        return
    if query.asked:
        if query.asked.statistic.kind == "area":
            warn_if_misplaced(query.without_statistic().model, query.steps[-1])
        return
    if not query.target or query.target.whole:
        warn_if_misplaced(query.model, query.steps[-1])
        return
    low, high = query.target.ends
    if low is not None and low == high and not height:
        marks = ", not of the marked words" if any(pattern.role == "mark" for pattern in query.model.patterns) else ""
        warn(
            f"state: the mean and variance are those of the final level{marks}, which is {low} for every walk that "
            "ends there; leave out `state`, or ask for `height=True`, or name another statistic with `of`"
        )


def _summed(query: Query) -> Target:
    """Returns the states over which the statistics are taken: the query's target, or else all."""
    return query.target or Target(moment=0)


def _with_arithmetic(query: Query, jobs: int) -> Query:
    """Returns the query for one of so many jobs that run at once, with memory left for multiplying their values."""
    copies = _NUMBER_COPIES if query.scalar else _POLYNOMIAL_COPIES
    return query.using(jobs=jobs, held=copies / jobs)


def for_moment(query: Query, moment: int) -> Query:
    """Returns the query for the sum of X^moment * weight."""
    if query.asked:
        return query.with_power(moment)
    return replace(query, target=_summed(query).with_moment(moment))


def _moments(query: Query, moment: int, progress: Progress | None = None) -> Iterator[RingValue]:
    """Returns for each step count the sum of X^moment * weight."""
    if query.bernstein is not None:
        raise InputError("basis: statistics are given in powers of alpha")
    low, high = _summed(query).ends
    if not query.asked and low is not None and low == high:  # A single level's moments are multiples of its weight.
        power: int = low**moment
        return (value * power for value in values(query, progress))
    return values(for_moment(query, moment), progress)


def _share(part: RingValue, total: RingValue) -> Share:
    """Returns part / total in lowest terms, or None if the total is zero."""
    if not total:
        return None
    if isinstance(part, Polynomial) and isinstance(total, Polynomial):
        return _polynomial_share(part, total)
    if not hasattr(total, "ring"):
        return cast(Exact, part) / cast(Exact, total)
    top, bottom = cast("PolyElement", part).cancel(cast("PolyElement", total))
    if bottom.is_ground:
        return _as_expression(top / bottom.LC)
    return _as_expression(top) / _as_expression(bottom)


def _as_expression(value: "PolyElement") -> "Expr":
    from .._expressions import expression

    return expression(value, [symbol.name for symbol in value.ring.symbols])


def _polynomial_share(part: Polynomial, total: Polynomial) -> Share:
    """Returns part / total as a Polynomial if it is one, and otherwise as a SymPy expression in lowest terms."""
    if total == 1:
        return part
    if total.degree == 0:
        return part * (1 / total(0))
    import sympy

    symbol = sympy.Symbol(total.variable)
    factor, top, bottom = sympy.Poly(part.to_sympy(), symbol).cancel(sympy.Poly(total.to_sympy(), symbol))
    if bottom.degree() == 0:
        return Polynomial(reversed((top * (factor / bottom.LC())).all_coeffs()), total.variable)
    return (factor * top).as_expr() / bottom.as_expr()
