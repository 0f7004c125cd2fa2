"""The subcommand `export`."""

from typing import Any

import click

from . import options
from .output import progress_bar


@click.command(short_help="Write a walk's C library to a folder.")
@options.together(options.model, options.alpha, options.max_memory)
@click.argument("folder", metavar="DIR")
def export(folder: str, **given: Any) -> None:
    """Write a self-contained C11 library for the walk to DIR. It needs only GMP.

    \b
    Example:
      exactwalk export --model kbh libkbh
      make -C libkbh install PREFIX=$HOME/.local
    """
    walk, arguments = options.walk_from(given)
    with progress_bar(folder):
        walk.export(folder, **arguments)
