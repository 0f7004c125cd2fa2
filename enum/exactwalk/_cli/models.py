"""The subcommand `models`."""

import click

from exactwalk_model.modelfile import builtin_names, read_model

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
        write(None, [read_model(name).source.encode()])
        return
    width = max(map(len, builtin_names()))
    write(
        None,
        (
            f"{name:<{width}}  {read_model(name).source.splitlines()[0].lstrip('# ')}\n".encode()
            for name in builtin_names()
        ),
    )
