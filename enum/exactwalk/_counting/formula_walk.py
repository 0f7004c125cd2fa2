"""The walk that a formula is derived from, which has all that a question says of the height in its rules."""

from dataclasses import replace
from fractions import Fraction

from exactwalk_codegen.algebraic.blocks import MOST_CORE
from exactwalk_model.errors import InputError, NoFormulaError
from exactwalk_model.lowering.ceilings import HeightBand, in_bands
from exactwalk_model.lowering.core import unrolled
from exactwalk_model.model import Model
from exactwalk_model.reading.statistics import LEVEL, Statistic
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.weights import ONE, ZERO, Weight

from .asked import Asked
from .exponents import areas_are_whole
from .query import Query

# Each height takes a copy of the levels up to it, so that more of them have more than MOST_CORE states.
_MOST_HEIGHTS = 34
_NUMBERS = "`sequence` gives the numbers"


def formula_walk(query: Query) -> Model:
    """Returns the walk whose plain values are the query's. Raises NoFormulaError if no walk has them.

    The query's steps only show which parities the formula's step counts have.
    """
    model, asked, ceiling = query.model, query.outside, query.max_level
    if query.asked and query.asked.mark and query.asked.statistic.kind == "area" and not areas_are_whole(query):
        raise InputError("of: the area may not be whole here, so it has no triangle; give `moment` or `equal`")
    if asked and asked.statistic.kind == "level" and asked.value is not None:
        raise NoFormulaError("equal: for a formula about one last level, give that level as the `state`")
    if asked and asked.statistic.kind == "level":
        raise NoFormulaError("of: the generating function without a `state` has the last level as the power of u")
    if asked and asked.statistic.kind != "height":
        raise NoFormulaError(f"{_why_no_formula(asked)}; {_NUMBERS}")
    name = model.name if ceiling is None else f"{model.name} up to level {ceiling}"
    if asked is None or asked.power == 0:
        if ceiling is None:
            return model
        bands = [HeightBand(ceiling)]
    elif asked.value is not None:
        name = f"{name} with the height {asked.value}"
        is_possible = asked.value.denominator == 1 and (ceiling is None or asked.value <= ceiling)
        bands = [HeightBand(int(asked.value) - 1, ZERO), HeightBand(int(asked.value))] if is_possible else []
    else:
        name = f"{name}, weighted by its height"
        bands = [HeightBand(height, _factor(query, asked, height)) for height in _heights(model, ceiling)]
        if asked.mark:
            model = replace(model, declared=(*model.declared, asked.mark))
    has_falls = any(move.reach == Reach.BELOW for moves in model.rules.values() for move in moves)
    if has_falls and bands and bands[-1].ceiling > MOST_CORE:  # before the targets of a fall from there are listed
        raise NoFormulaError(f"{name} gets no formula: it has more than {MOST_CORE} levels; {_NUMBERS}")
    return replace(in_bands(model.unfolded, bands), name=name)


def law_walk(query: Query) -> tuple[Model, Statistic]:
    """Returns the walk for a limit law, with all given values put in, and the statistic whose moment 0 is asked."""
    statistic = query.asked.statistic if query.asked else LEVEL
    query = query.with_power(2) if statistic.kind in ("pattern", "parameter") else query.without_statistic()
    return formula_walk(replace(query, model=query.settled_model, alpha=None)), statistic


def _why_no_formula(asked: Asked) -> str:
    """Returns the reason for the area, a pattern or a parameter that is not in the model."""
    from exactwalk_model.lowering.tallies import NEAR_AREA, most_area_moment

    if asked.power is not None:
        return f"moment: formulas reach the moment {most_area_moment(asked.walk)} of this walk's area"
    if asked.mark:
        return "of: the area's triangle is not algebraic in general, though its moments are"
    if asked.statistic.kind == "area" and asked.walk.integers:
        return "equal: on all integers a column of the area is not algebraic in general, though its moments are"
    if asked.statistic.kind == "area" and asked.value is not None and asked.value > NEAR_AREA:
        return f"equal: formulas reach the area {NEAR_AREA}"
    return "equal: this column would take too many copies of the walk for a formula"


def _heights(model: Model, ceiling: int | None) -> range:
    """Returns the heights that a walk can have, if they are few."""
    if finite := unrolled(model.core, MOST_CORE):
        highest = max(source.offset for source in finite.rules)
        ceiling = highest if ceiling is None else min(ceiling, highest)
    if ceiling is None:
        raise NoFormulaError(
            f"the height's moments and its triangle are in general not algebraic; {_NUMBERS}, "
            "and there are formulas with `equal` or a `max_level`"
        )
    if ceiling - model.start.level >= _MOST_HEIGHTS:
        raise NoFormulaError(f"formulas for the height's moments take up to {_MOST_HEIGHTS} heights; {_NUMBERS}")
    return range(model.start.level, ceiling + 1)


def _factor(query: Query, asked: Asked, height: int) -> Weight:
    """Returns what the weight of a walk of this height is multiplied by in a moment or in the triangle."""
    if asked.power is not None:
        return ONE * Fraction(height**asked.power)
    assert asked.mark
    if height < 0:
        raise InputError("of: the height can be negative here, so it has no triangle; give `moment` or `equal`")
    return Weight.of(1, asked.mark).at(dict(query.settings)) ** height
