"""Options that several subcommands share."""

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any, TypeVar

import click

from exactwalk_model.errors import InputError, quoted
from exactwalk_model.model import Model
from exactwalk_model.reading.modelfile import read_model

from .._counting.query import Query, make_query
from .._writing.formats import chosen_format, spelled_format

if TYPE_CHECKING:
    from .._walk import Walk

Command = TypeVar("Command", bound=Callable[..., Any])

_STANDALONE = "exactwalk.standalone"
_WALK_OPTIONS = ("jumps", "forbid", "require", "mark", "stop", "start", "levels")


class _Format(click.Choice):  # type: ignore[type-arg,unused-ignore]
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(spelled_format(value), param, ctx)


def _remember(context: click.Context, _: click.Parameter, value: bool) -> None:
    context.meta[_STANDALONE] = value


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def steps(required: bool = True, explanation: str = "") -> Callable[[Command], Command]:
    return click.option(
        "--steps",
        "-n",
        metavar="RANGE",
        required=required,
        help=explanation or "N, A..B or A..B:EVERY, with both ends; or a list such as 10,100,1000.",
    )


def output(*formats: str) -> Callable[[Command], Command]:
    return together(
        click.option("--format", "form", type=_Format(formats), help=f"[default: {formats[0]}]"),
        click.option("-o", "--output", metavar="FILE", help="Write to this file; its ending picks the format."),
        click.option(
            "--standalone",
            is_flag=True,
            expose_value=False,
            callback=_remember,
            help="LaTeX as a whole document, with long lines broken.",
        ),
    )


model = together(
    click.option("--model", metavar="NAME|FILE", help="Or a built-in walk or model file.  [default: kbh]"),
    click.option(
        "--jumps",
        multiple=True,
        metavar="LIST",
        help="The walk by its jumps, each [NAME=]JUMP[:WEIGHT]: 2,-3 or U=1:p,H=(2,0),R=@0.",
    ),
    click.option(
        "--forbid",
        multiple=True,
        metavar="PATTERN",
        help="Drop the walks in which it occurs: UUDD, 'U @odd D', 'U(DD)+(?!D)'.",
    ),
    click.option("--require", multiple=True, metavar="PATTERN", help="Keep only the walks in which it occurs."),
    click.option("--mark", multiple=True, metavar="PATTERN=WEIGHT", help="Multiply by the weight at each occurrence."),
    click.option(
        "--stop", multiple=True, metavar="PATTERN=NAME", help="At its first occurrence, end in that named state."
    ),
    click.option("--start", metavar="STATE", help="The first state.  [default: the model's, or level 0]"),
    click.option(
        "--levels",
        type=click.Choice(["nonnegative", "integers"]),
        help="integers: the walk may go below 0.  [default: the model's, or nonnegative]",
    ),
)
alpha = together(
    click.option(
        "--alpha",
        metavar="NUMBER",
        help="Such as 1/3, 0.25 or 1e-3. Left out, results are in terms of alpha.",
    ),
    click.option(
        "--set", "parameters", multiple=True, metavar="NAME=NUMBER", help="Give a parameter a value; may be repeated."
    ),
)
state = click.option(
    "--state",
    metavar="STATE",
    help="A state (upper:0, P), a level or a range (2..6, 1..) over all layers, or all.",
)
of = click.option(
    "--of", metavar="X", help="A number that each walk has: level, height, area, a parameter's name, or a pattern."
)
moment = click.option("--moment", metavar="K", help="The sum of X^K times weight; without --of, X is the last level.")
statistic = together(
    of,
    moment,
    click.option("--total", metavar="X", help="Short for --of X --moment 1."),
    click.option("--equal", metavar="V", help="Only the walks with X = V. With --of alone, the parameter t marks X."),
)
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
    click.option(
        "--every-level", is_flag=True, help="The same with rows from the lowest level that has weight to the highest."
    ),
)
max_memory = click.option(
    "--max-memory", metavar="SIZE", help="Refuse a job that needs more, such as 4GB.  [default: what is free]"
)
resources = together(
    click.option(
        "--engine",
        type=click.Choice(["auto", "reference"]),
        default="auto",
        help="reference: plain stepping in Python.",
    ),
    click.option("--threads", metavar="N", help="[default: the cores that this process may use]"),
    max_memory,
)


def model_from(options: dict[str, Any], valued: Collection[str] = ()) -> Model:
    """Takes out the options that describe a walk, and returns it. The `valued` names are those that --set has."""
    name = options.pop("model")
    given = {key: value for key in _WALK_OPTIONS if (value := options.pop(key)) not in (None, ())}
    if "jumps" in given and name is not None:
        raise InputError("jumps: it takes the place of --model; give only one of them")
    base = None if "jumps" in given else read_model("kbh" if name is None else name)
    if base and not given:
        return base
    from exactwalk_model.reading.options import model_with_options

    return model_with_options(base, **given, valued=valued)


def _settings(options: tuple[str, ...]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for item in (item for option in options for item in option.split(",")):
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or name in settings:
            hint = "; a decimal takes a point" if settings and item.isdigit() else ""
            raise InputError(f"parameters: {quoted(item)} must be a new name and its value, such as p=1/3{hint}")
        settings[name] = value
    return settings


def _split(options: dict[str, Any]) -> tuple[Model, dict[str, Any]]:
    rest = dict(options)
    rest["parameters"] = _settings(rest["parameters"])
    return model_from(rest, rest["parameters"]), rest


def walk_from(options: dict[str, Any]) -> tuple["Walk", dict[str, Any]]:
    """Returns the walk, and the other options as the keyword arguments of its methods."""
    from .._walk import Walk

    found, arguments = _split(options)
    return Walk(found), arguments


def query_from(options: dict[str, Any], aimed: bool = False, any_gaps: bool = False) -> Query:
    """Returns the query of a subcommand that prints numbers. It goes past Walk, which would load gmpy2."""
    found, arguments = _split(options)
    query = make_query(found, any_gaps=any_gaps, **arguments)
    if aimed and query.target is None:
        raise InputError("state: give a state, as in --state 0, or --moment; `exactwalk table` lists every state")
    return query


def output_format(form: str | None, path: str | None) -> str:
    """Returns the format that is asked for, or else the one that the file's name implies."""
    (option,) = (p for p in click.get_current_context().command.params if p.name == "form")
    assert isinstance(option.type, click.Choice)
    return chosen_format(list(map(str, option.type.choices)), form, path, standalone())


def standalone() -> bool:
    return bool(click.get_current_context().meta.get(_STANDALONE))
