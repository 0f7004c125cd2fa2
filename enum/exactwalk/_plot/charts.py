"""The distribution after n steps, weights as functions of alpha, and the mean against its asymptotic."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import count
from math import gcd, lcm
from typing import Any

from gmpy2 import mpq
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from exactwalk_model.errors import InputError, NoFormulaError, warn
from exactwalk_model.numbers import rational_text, rounded_text
from exactwalk_model.target import Target
from exactwalk_model.waiting import announce

from .._counting import engine
from .._counting.caveats import warn_if_misplaced
from .._counting.decimals import Balls
from .._counting.query import Query
from .._writing.results import Entry, Progress
from .picture import COLOURS, raised

_ALPHA_POINTS = 200
_MOST_POINTS = 400
_DEFAULT_CURVES = 6
_VISIBLE = 1e-4  # of the largest weight
_MOST_TICKS = 16
_AXIS_CHARACTERS = 75
_MOST_BARS = 300
_MOST_LEVELS = 1000
_DEVIATIONS = 8
_DIGITS = 17


def distribution(axes: Axes, query: Query, progress: Progress | None) -> None:
    """Bars by level, stacked by layer, and to their left one for each named state."""
    entries, gap = _visible(query, progress)
    if not entries:
        raise InputError(f"steps: no walk of {query.model.name} is left after {query.steps[0]} steps")
    (heights,), unit = _rounded([[entry.coefficients[0] for entry in entries]])
    least = _VISIBLE * max(map(abs, heights))
    shown = {entry.state: height for entry, height in zip(entries, heights, strict=True) if abs(height) >= least}
    levels = sorted({state.level for state in shown if not state.layer.named})
    spacing = gcd(*(level - levels[0] for level in levels)) or gap
    width = spacing * (0.85 if len(levels) < _MOST_BARS else 1)
    stacked: dict[tuple[int, bool], float] = {}
    for layer in (layer for layer in query.model.layers if not layer.named):
        bars = {state.level: height for state, height in shown.items() if state.layer == layer}
        bottoms = [stacked.get((level, height > 0), 0.0) for level, height in bars.items()]
        if bars:
            axes.bar(list(bars), list(bars.values()), width, bottom=bottoms, label=layer.name or None, linewidth=0)
        stacked |= {(level, h > 0): bottom + h for (level, h), bottom in zip(bars.items(), bottoms, strict=True)}
    ticks = {float(level): f"{level:,}".replace("-", "−") for level in _ticks(levels, spacing)}
    named = {state.layer.name: height for state, height in shown.items() if state.layer.named}
    apart = max(spacing, (levels[-1] - levels[0]) / 11) if levels else 1
    for i, (name, height) in enumerate(named.items(), -len(named)):
        place = min(levels, default=0) + (i - 0.3) * apart
        axes.bar(place, height, min(width * 2, 0.85 * apart), color=COLOURS[-1], linewidth=0)
        ticks[place] = name
    if named and levels:
        axes.axvline(levels[0] - 0.65 * apart, color="#b0b0b0", linewidth=0.8, linestyle=":")
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set(title=_after(query), xlabel="level" if levels else "state", ylabel=f"weight{unit}")
    if axes.get_legend_handles_labels()[1]:
        axes.legend()


def _ticks(levels: list[int], spacing: int) -> list[int]:
    """Some of the levels that have bars, at even gaps, and round ones if there are such."""
    if not levels:
        return []
    most = min(_AXIS_CHARACTERS // (max(len(f"{level:,}") for level in levels) + 2), _MOST_TICKS)
    factors = (digit * 10**power for power in count() for digit in (1, 2, 5))
    every = next(factor for factor in factors if levels[-1] - levels[0] < most * factor * spacing)
    first = min(levels[:every], key=lambda level: level % (every * spacing))
    return [level for level in levels if (level - first) % (every * spacing) == 0]


def _visible(query: Query, progress: Progress | None) -> tuple[list[Entry], int]:
    """A row; or of a far one the levels around the mean, of which only one in so many if they are too many to see."""
    (steps,) = query.steps
    balls = Balls.chosen(query, _DIGITS, count=2 * _MOST_LEVELS)
    if not balls:
        return list(engine.entries(query, progress)), 1
    levels = balls.levels(steps)
    mean, variance = balls.statistics(steps, Target(span=(None, None))) or (None, None)
    if mean and variance and all((weight.number or 0) >= 0 for weight in query.model_at_alpha.weights):
        reach = _DEVIATIONS * float(variance) ** 0.5 + 20
        levels = range(max(levels.start, int(float(mean) - reach)), min(levels.stop, int(float(mean) + reach)))
    cycle = 2 * lcm(*query.model.periods, *filter(None, query.model.jumps))
    gap = next(gap for gap in count(len(levels) // _MOST_LEVELS + 1) if gcd(gap, cycle) == 1)  # to meet every residue
    return list(balls.row(steps, levels[::gap])), gap


def over_alpha(axes: Axes, query: Query, targets: Sequence[Target], progress: Progress | None) -> None:
    targets = targets or _first_states(query)
    alphas = [Fraction(i, _ALPHA_POINTS) for i in range(_ALPHA_POINTS + 1)]
    curves: list[list[Any]] = [[] for _ in targets]
    typical = (replace(query, target=target, alpha=alphas[67]) for target in targets)
    announce(
        len(alphas) * sum(engine.seconds_of(engine.prepare(one, printed=False), one) for one in typical),
        "ask for fewer steps",
    )
    for alpha in alphas:
        for target, curve in zip(targets, curves, strict=True):
            (entry,) = engine.entries(replace(query, target=target, alpha=alpha))
            curve.append(rounded_text(sum(entry.coefficients), _DIGITS))
        if progress:
            progress(float(alpha))
    values, unit = _rounded(curves)
    for target, curve in zip(targets, values, strict=True):
        axes.plot([float(alpha) for alpha in alphas], curve, label=str(target))
    axes.set(
        title=_after(query),
        xlabel=_greek(query.schema.parameters[0]),
        ylabel=f"weight{unit}",
        xlim=(0, 1),
    )
    axes.legend(title="state", loc="upper left", bbox_to_anchor=(1, 1))


def mean(axes: Axes, query: Query, progress: Progress | None) -> None:
    steps = query.steps[:: len(query.steps) // _MOST_POINTS | 1]  # odd, to keep both parities
    totals, sums = (
        engine.entries(replace(query, steps=steps, target=Target(moment=moment), jobs=2, held=4), progress)
        for moment in (0, 1)
    )
    warn_if_misplaced(query.model, steps[-1])
    points = {
        total.steps: float(mpq(sum(first.coefficients)) / total.coefficients[0])
        for total, first in zip(totals, sums, strict=True)
        if total.coefficients
    }
    axes.plot(list(points), list(points.values()), "o", markersize=3.5 if len(points) < 150 else 1.5, label="exact")
    axes.set(title=f"{_title(query)}: the mean final level", xlabel="steps", ylabel="mean level")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.ticklabel_format(style="plain", useOffset=False)
    try:
        curve = _asymptotic_mean(query, [n for n in points if n >= 4])
    except NoFormulaError as error:
        warn(f"no asymptotic is drawn: {error}")
        return
    for parity in (0, 1):  # each has its own formula
        some = [n for n in curve if n % 2 == parity]
        axes.plot(some, [curve[n] for n in some], "C1", linewidth=1, label=None if parity else "asymptotic")
    axes.legend()


def _asymptotic_mean(query: Query, steps: list[int]) -> dict[int, float]:
    import sympy

    from exactwalk_codegen.formulas import find_formula

    if query.max_level is not None:
        raise NoFormulaError("formulas know no --max-level")
    total, first = (find_formula("asymptotic", query.model, Target(moment=k), query.alpha).value for k in (0, 1))
    values = {n: [f.subs(sympy.Symbol("n"), sympy.Integer(n)).evalf() for f in (first, total)] for n in steps}
    return {n: float(top / bottom) for n, (top, bottom) in values.items() if bottom}


def _first_states(query: Query) -> list[Target]:
    """The occupied states that are nearest to the start."""
    occupied = (entry.state for entry in engine.entries(replace(query, alpha=Fraction(3, 7))))
    states = sorted(occupied, key=lambda s: abs(s.level - query.model.start.level))
    if not states:
        raise InputError(f"steps: no walk of {query.model.name} is left after {query.steps[0]} steps")
    return [Target(*state) for state in sorted(states[:_DEFAULT_CURVES], key=query.model.order)]


def _rounded(curves: list[list[Any]]) -> tuple[list[list[float]], str]:
    """Floats, over a power of ten unless they are near 1; and that power, for an axis's label."""
    texts = [[x if isinstance(x, str) else rounded_text(x, _DIGITS) for x in curve] for curve in curves]
    parts = [[(text.partition("e")[0], int(text.partition("e")[2] or 0)) for text in curve] for curve in texts]
    largest = max(
        (Decimal(digits).adjusted() + power for curve in parts for digits, power in curve if digits != "0"), default=0
    )
    exponent = 0 if -3 <= largest < 4 else largest
    floats = [[float(f"{digits}e{power - exponent}") for digits, power in curve] for curve in parts]
    return floats, raised(f" (× 10^{exponent})") * bool(exponent)


def _greek(name: str) -> str:
    return "α" if name == "alpha" else name


def _after(query: Query) -> str:
    power = len(str(query.steps[0])) - 1
    steps = raised(f"10^{power}") if power > 4 and query.steps[0] == 10**power else f"{query.steps[0]:,}"
    return f"{_title(query)} after {steps} step{'s' * (steps != '1')}"


def _title(query: Query) -> str:
    texts = {
        name: (value, rational_text(value)) for name, value in query.settings if query.model.degree or name != "alpha"
    }
    at = ", ".join(
        f"{_greek(name)} = {text if len(text) < 20 else rounded_text(value, 8)}"
        for name, (value, text) in texts.items()
    )
    return query.model.name + (at and f" at {at}") + f", up to level {query.max_level}," * (query.max_level is not None)
