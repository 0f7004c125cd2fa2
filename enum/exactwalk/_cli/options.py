"""Options that several subcommands share."""

import os
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from exactwalk_model.errors import InputError
from exactwalk_model.modelfile import read_model
from exactwalk_model.numbers import whole_number

from .._counting.query import Query, make_query

Command = TypeVar("Command", bound=Callable[..., Any])

MOST_DIGITS = 10_000_000
_ENDINGS = {
    ".csv": "csv",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".tex": "latex",
    ".parquet": "parquet",
    ".seq": "oeis",
    ".gp": "pari",
    ".mpl": "maple",
    ".wl": "mathematica",
}
_NEVER_TEXT = (".json", ".tsv", ".gz", ".zip", ".xz", ".zst", ".bz2", ".xlsx", ".png", ".svg", ".pdf")


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def steps(required: bool = True, explanation: str = "") -> Callable[[Command], Command]:
    return click.option(
        "--steps",
        metavar="RANGE",
        required=required,
        help=explanation or "N, A..B or A..B:EVERY; both ends are included.",
    )


def output(*formats: str) -> Callable[[Command], Command]:
    return together(
        click.option("--format", "form", type=click.Choice(formats), help=f"[default: {formats[0]}]"),
        click.option("-o", "--output", metavar="FILE", help="Write to this file; its ending picks the format."),
    )


model = click.option(
    "--model", default="kbh", metavar="NAME|FILE", show_default=True, help="A built-in walk or a model file."
)
alpha = click.option(
    "--alpha", metavar="NUMBER", help="Such as 1/3, 0.25 or 1e-3. Left out, results are in terms of alpha."
)
state = click.option("--state", metavar="STATE", help="A state (upper:0, P), a level summed over the layers, or all.")
moment = click.option("--moment", metavar="K", help="In place of --state: the sum of level^K times weight.")
scale = click.option("--scale", default="1", metavar="S", help="Multiply the term at step n by S^n.")
digits = click.option("--digits", metavar="D", help="Print decimals, correctly rounded to D significant digits.")
max_level = click.option("--max-level", metavar="H", help="Count only the walks that never rise above level H.")
basis = click.option(
    "--basis",
    type=click.Choice(["power", "bernstein"]),
    default="power",
    help="bernstein: the coefficients of alpha^i beta^(n-i), which count paths.",
)
terms = together(
    click.option("--offset", metavar="INDEX", help="The index of the first term."),
    click.option("--part", type=click.Choice(["numerator", "denominator"]), help="Only this part of each fraction."),
    click.option("--by-level", is_flag=True, help="In place of --state: a triangle whose row n holds the levels 0..n."),
)
resources = together(
    click.option(
        "--engine",
        type=click.Choice(["auto", "reference"]),
        default="auto",
        help="reference: plain stepping in Python.",
    ),
    click.option("--threads", metavar="N", help="[default: the cores that this process may use]"),
    click.option(
        "--max-memory", metavar="SIZE", help="Refuse a job that needs more, such as 4GB.  [default: what is free]"
    ),
)


def query_from(options: dict[str, Any], aimed: bool = False) -> Query:
    """The query of the options that describe one."""
    options = dict(options)
    query = make_query(read_model(options.pop("model")), options.pop("steps"), **options)
    if aimed and query.target is None:
        raise InputError("state: give a state, as in --state 0, or --moment; `exactwalk table` lists every state")
    return query


def forbid(reason: str, **given: object) -> None:
    """Options that would be ignored are an error."""
    for name, value in given.items():
        if value not in (None, False):
            raise InputError(f"{name}: it does not go with {reason}")


def rounding(query: Query, value: str | None) -> int | None:
    if value is None:
        return None
    if not query.scalar:
        raise InputError("digits: only numbers can be rounded; give --alpha too")
    return whole_number(value, "digits", 1, MOST_DIGITS)


def output_format(form: str | None, path: str | None) -> str:
    """The format that is asked for, or else the one that the file's name implies."""
    (option,) = (p for p in click.get_current_context().command.params if p.name == "form")
    assert isinstance(option.type, click.Choice)
    formats = [str(choice) for choice in option.type.choices]
    name = os.path.basename(path or "").lower()
    if form:
        return form
    if "bfile" in formats and re.fullmatch(r"b[0-9]{6,}\.txt", name):
        return "bfile"
    ending = os.path.splitext(name)[1]
    implied = _ENDINGS.get(ending, formats[0])
    if implied not in formats or ending in _NEVER_TEXT:
        raise InputError(f"output: this command writes no {ending} files; choose a --format from {', '.join(formats)}")
    return implied
