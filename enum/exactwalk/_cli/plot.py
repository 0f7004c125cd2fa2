"""The subcommand `plot`."""

import os
from typing import Any

import click

from exactwalk_model.errors import InputError
from exactwalk_model.target import parse_target

from .._counting.query import Query
from . import options
from .output import note, opened, progress_bar

_FORMATS = ("png", "svg", "pdf")


@click.command(short_help="Draw a distribution, weights against alpha, the mean, or the walk.")
@click.option(
    "--kind", type=click.Choice(["distribution", "alpha", "mean", "diagram"]), default="distribution", show_default=True
)
@options.together(options.model, options.steps(False, "N; for the mean, a range."), options.alpha)
@click.option("--state", "states", metavar="STATE", multiple=True, help="For --kind alpha; may be repeated.")
@options.max_level
@click.option("--format", "form", type=click.Choice(_FORMATS), help="[default: the file's ending]")
@click.option("-o", "--output", metavar="FILE", required=True, help="A .png, .svg or .pdf file.")
@options.resources
def plot(kind: str, states: tuple[str, ...], form: str | None, output: str, **given: Any) -> None:
    """Draw a picture.

    \b
    distribution  the weight of each level after N steps
    alpha         weights after N steps as functions of the free parameter
    mean          the mean final level against its asymptotic
    diagram       the states and their moves, up to --max-level

    \b
    Examples:
      exactwalk plot --steps 200 --alpha 1/3 -o distribution.png
      exactwalk plot --kind alpha --steps 40 --state 0 --state Q -o curves.svg
      exactwalk plot --kind mean --steps 0..100 --alpha 1/3 -o mean.pdf
      exactwalk plot --kind diagram --model knodel -o knodel.png
    """
    form = form or os.path.splitext(output)[1][1:].lower()
    if form not in _FORMATS:
        raise InputError("output: the name must end in .png, .svg or .pdf, or give --format")
    query = _checked(kind, states, given)
    from .._plot import charts, diagram, draw

    reason = None

    def paint(axes: Any) -> None:
        nonlocal reason
        if kind == "diagram":
            diagram.diagram(axes, query.model if query.alpha is None else query.model_at_alpha, query.max_level)
        elif kind == "alpha":
            charts.over_alpha(axes, query, [t for s in states if (t := parse_target(query.model, s, None))], progress)
        elif kind == "mean":
            reason = charts.mean(axes, query, progress)
        else:
            charts.distribution(axes, query, progress)

    with progress_bar(output) as progress:
        save = draw(paint)
    with opened(output) as file:
        save(file, form)
    if reason:
        note(f"no asymptotic is drawn: {reason}")


def _checked(kind: str, states: tuple[str, ...], given: dict[str, Any]) -> Query:
    steps = given["steps"]
    options.forbid(
        f"--kind {kind}",
        state=kind != "alpha" and bool(states),
        steps=kind == "diagram" and steps,
    )
    if kind != "diagram" and steps is None:
        raise InputError(f"steps: --kind {kind} needs it")
    query = options.query_from(given | {"steps": f"0..{steps}" if kind == "mean" and steps.isdigit() else steps or 0})
    if kind != "mean" and len(query.steps) > 1:
        raise InputError(f"steps: --kind {kind} shows one step count")
    if kind == "alpha" and query.alpha is not None:
        raise InputError("alpha: --kind alpha draws over one parameter, so leave that free")
    if kind != "diagram":
        query.require_at_most(int(kind == "alpha"), f"--kind {kind}")
    return query
