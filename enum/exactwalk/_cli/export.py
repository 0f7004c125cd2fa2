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
    from pathlib import Path

    from exactwalk_codegen import worker

    from .._writing.export import export as write_library

    query = options.query_from(given | {"steps": 0})
    with progress_bar(folder), worker.within(query.max_memory):
        write_library(query.settled_model, query.settings, Path(folder))
