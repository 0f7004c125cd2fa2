"""The subcommand `export`."""

import click

from exactwalk_model.modelfile import read_model

from . import options
from .output import note, progress_bar


@click.command(short_help="Write a walk's C library to a folder.")
@options.model
@click.argument("folder", metavar="DIR")
def export(model: str, folder: str) -> None:
    """Write a self-contained C11 library for the walk to DIR. It needs only GMP.

    \b
    Example:
      exactwalk export --model kbh libkbh
      make -C libkbh install PREFIX=$HOME/.local
    """
    from pathlib import Path

    from .._writing.export import export as write_library

    with progress_bar(folder):
        reason = write_library(read_model(model), Path(folder))
    if reason:
        note(f"the library steps the walk, because {reason}")
