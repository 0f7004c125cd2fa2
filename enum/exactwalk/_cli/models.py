"""The subcommand `models`."""

import click

from .._modelfile import MOST_BYTES, builtin_names, model_path, read_model
from .._text import read_text
from .output import write


@click.command(short_help="List the built-in walks, or print one's model file.")
@click.argument("name", required=False)
def models(name: str | None) -> None:
    """List the built-in walks, or print the model file of NAME to start your own from.

    \b
    Examples:
      exactwalk models
      exactwalk models knodel > mine.toml
    """
    if name is not None:
        read_model(name)
        write(None, [_source(name).encode()])
        return
    width = max(map(len, builtin_names()))
    write(None, (f"{name:<{width}}  {_source(name).splitlines()[0].lstrip('# ')}\n".encode() for name in builtin_names()))


def _source(name: str) -> str:
    return read_text(model_path(name), MOST_BYTES)
