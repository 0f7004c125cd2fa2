"""Weights as functions of alpha, and the mean against its asymptotic."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from exactwalk_model.errors import InputError, NoFormulaError, warn
from exactwalk_model.numbers import rounded_text
from exactwalk_model.waiting import announce
from exactwalk_model.walk.target import Target

from .._counting import answers
from .._counting.caveats import warn_if_misplaced
from .._counting.query import Query
from .._counting.statistics import for_moment, means, plain_query
from .._writing.results import Progress
from .labels import Unit, ending_text, greek, statistic_name, title_after_steps, walk_title
from .picture import COLOURS, legend_beside, set_title
from .row import DIGITS, even_gap

_ALPHA_POINTS = 200  # a curve is drawn through alpha = i / 200, and through more points beside its sharp peaks
_TYPICAL_ALPHA = Fraction(67, _ALPHA_POINTS)  # its denominator is as long as any of theirs
_MOST_HALVINGS = 16  # of the gap between points, beside a peak
_SHARP = 0.02  # a peak is sharp if a point beside it is lower by this share of the curve's height
_MOST_POINTS = 400  # of a mean; a longer range of step counts is sampled
_CROWDED_POINTS = 150  # from so many on, the points are drawn small
_ASYMPTOTIC_FROM = 4  # steps; before that, an asymptotic can be so far off that it would set the scale
_DEFAULT_CURVES = 6  # states that are drawn if none is named
_PROBE_ALPHA = Fraction(3, 7)  # at which the default states are those with weight; it bears only on their choice


def over_alpha(axes: Axes, query: Query, targets: Sequence[Target], progress: Progress | None) -> None:
    """Draws each target's weight for alpha from 0 to 1."""
    if not targets:
        targets = _first_states(query)
    alphas = [Fraction(i, _ALPHA_POINTS) for i in range(_ALPHA_POINTS + 1)]
    counts = [answers.OverAlpha(replace(query, target=target, alpha=_TYPICAL_ALPHA), len(alphas)) for target in targets]
    announce(sum(count.seconds for count in counts), "ask for fewer steps")
    curves: list[dict[Fraction, Decimal]] = [{} for _ in targets]
    for alpha in alphas:
        for count, curve in zip(counts, curves, strict=True):
            curve[alpha] = _weight(count, alpha)
        if progress:
            progress(float(alpha))
    for count, curve in zip(counts, curves, strict=True):
        for _ in range(_MOST_HALVINGS):
            curve |= {alpha: _weight(count, alpha) for alpha in set(_beside_sharp_peaks(curve))}
    unit = Unit.of(weight for curve in curves for weight in curve.values())
    for target, curve in zip(targets, curves, strict=True):
        places = sorted(curve)
        axes.plot([float(alpha) for alpha in places], [unit.measure(curve[a]) for a in places], label=str(target))
    axes.set(xlabel=greek(query.schema.parameters[0]), ylabel=unit.label, xlim=(0, 1))
    set_title(axes, title_after_steps(query))
    legend_beside(axes, "state")


def _weight(count: answers.OverAlpha, alpha: Fraction) -> Decimal:
    """Returns the weight that is counted, at this alpha, computed exactly and then rounded."""
    (entry,) = count.entries(alpha)
    return Decimal(rounded_text(sum(entry.coefficients), DIGITS))


def _beside_sharp_peaks(curve: dict[Fraction, Decimal]) -> Iterator[Fraction]:
    """Yields the midpoints on both sides of each sharp peak or dip, whose tip may lie between the curve's points."""
    alphas, unit = sorted(curve), Unit.of(curve.values())
    heights = [unit.measure(curve[alpha]) for alpha in alphas]
    least = _SHARP * max(map(abs, heights))
    for i in range(1, len(alphas) - 1):
        rise, fall = heights[i] - heights[i - 1], heights[i] - heights[i + 1]
        turns = min(rise, fall) >= 0 or max(rise, fall) <= 0
        if turns and max(abs(rise), abs(fall)) > least:
            yield from ((alphas[i - 1] + alphas[i]) / 2, (alphas[i] + alphas[i + 1]) / 2)


def mean(axes: Axes, query: Query, progress: Progress | None) -> None:
    """Draws the exact mean at some of the step counts, and its asymptotic if there is one."""
    plain = plain_query(query)
    steps = query.steps[:: even_gap(len(query.steps) // _MOST_POINTS, plain.model)]
    if not query.asked or query.asked.statistic.kind == "area":
        warn_if_misplaced(plain.model, steps[-1])
    points = {n: float(mean) for n, mean in means(replace(query, steps=steps), progress) if mean is not None}
    name = statistic_name(query.asked.statistic) if query.asked else "level"
    size = 3.5 if len(points) < _CROWDED_POINTS else 1.5
    axes.plot(list(points), list(points.values()), "o", markersize=size, label="exact")
    axes.set_xlabel("steps")
    axes.set_ylabel(f"mean {name}", parse_math=False)
    subject = f"{name} of the walks{ending_text(query)}" if query.asked else "final level"
    set_title(axes, f"{walk_title(plain).removesuffix(',')}: the mean {subject}")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.ticklabel_format(style="plain", useOffset=False)
    try:
        curve = _asymptotic_mean(query, [n for n in points if n >= _ASYMPTOTIC_FROM])
    except NoFormulaError as error:
        warn(f"no asymptotic is drawn: {error}")
        return
    for parity in (0, 1):  # each has its own formula
        some = [n for n in curve if n % 2 == parity]
        axes.plot(some, [curve[n] for n in some], color=COLOURS[1], linewidth=1, label=None if parity else "asymptotic")
    axes.legend(frameon=False)


def _asymptotic_mean(query: Query, steps: list[int]) -> dict[int, float]:
    """Returns the asymptotic of the first moment over that of the total weight, wherever that is defined."""
    import sympy

    from exactwalk_codegen.formulas import find_formula

    if query.max_level is not None:
        raise NoFormulaError("formulas know no `max_level`")
    if horizon := query.horizon():
        raise NoFormulaError(horizon.reason)
    if query.outside:
        raise NoFormulaError(f"there is no formula for this walk's {query.outside.statistic.text}")
    sums = (for_moment(query, power) for power in (0, 1))
    total, first = (
        find_formula("asymptotic", each.model, each.target or Target(moment=0), each.alpha).value for each in sums
    )
    curve = {}
    for n in steps:
        top, bottom = (formula.subs(sympy.Symbol("n"), sympy.Integer(n)).evalf() for formula in (first, total))
        if bottom:
            curve[n] = float(top / bottom)
    return curve


def _first_states(query: Query) -> list[Target]:
    """Returns the occupied states that are nearest to the start."""
    occupied = (entry.state for entry in answers.entries(replace(query, alpha=_PROBE_ALPHA)))
    states = sorted(occupied, key=lambda s: abs(s.level - query.model.core.start.level))
    if not states:
        raise InputError(f"steps: no walk of {query.model.name} is left after {query.steps[0]} steps")
    return [Target(*state) for state in sorted(states[:_DEFAULT_CURVES], key=query.model.core.order)]
