"""The subcommand `models`."""

from typing import Any

import click

from exactwalk_model.modelfile import builtin_names, example_names, listed_source, parse_document

from . import options
from .output import write


@click.command(short_help="List the built-in walks, or print one's model file.")
@click.argument("name", required=False)
@options.model
def models(name: str | None, **given: Any) -> None:
    """List the built-in walks, or print the model file of NAME, or of the options, to start your own from.

    \b
    Examples:
      exactwalk models
      exactwalk models knodel > mine.toml
      exactwalk models --jumps U=1:p,D=-1:q --forbid UUDD > mine.toml
    """
    if name is not None:
        options.forbid("a NAME", model=given["model"])
        given["model"] = name
    if any(value not in (None, ()) for value in given.values()):
        write(None, [options.model_from(given).source.encode()])
        return
    names = builtin_names() + example_names()
    width = max(map(len, names))
    write(None, (f"{name:<{width}}  {_summary(listed_source(name))}\n".encode() for name in names))


def _summary(source: str) -> str:
    return str(parse_document(source).get("description") or source.splitlines()[0].lstrip("# "))
