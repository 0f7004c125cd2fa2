"""The part of `table` for bulk results: datasets, Parquet, and estimates."""

from exactwalk_model.errors import InputError, choice
from exactwalk_model.numbers import byte_count, size_text

from .._counting.printout import Printout
from .._counting.query import Query
from .._dataset import writer
from .._dataset.manifest import FORMATS
from .._writing.files import free_space
from .._writing.layouts import Layout
from .output import note, progress_bar, write


def write_dataset(
    folder: str, query: Query, form: str, shard_size: str | None, scheduler: str | None, dry_run: bool
) -> None:
    choice(form, "format", FORMATS)
    query.require_at_most(1, "dataset: its format")
    if not folder:
        raise InputError("dataset: give the name of a folder")
    size = byte_count(shard_size or "256MB", "shard_size")
    if dry_run:
        plan = writer.outlook(folder, query, form, size)
        _print(
            size=f"about {size_text(plan.size)} in {len(plan.manifest.shards)} shards",
            disk=f"about {size_text(plan.missing)} still to write, {size_text(free_space(folder))} free",
            memory=f"up to {size_text(plan.memory)} for each worker",
        )
        return
    with progress_bar(folder) as progress:
        manifest = writer.write_dataset(folder, query, form, size, scheduler, progress)
    if manifest.query["last"] > query.steps[-1]:
        note(f"{folder} goes on to {manifest.query['last']} steps; nothing was removed")


def print_estimate(query: Query, layout: Layout) -> None:
    printout = Printout(query, layout)
    _print(size=f"about {size_text(printout.size())}", memory=f"up to {size_text(printout.memory())}")


def _print(**lines: str) -> None:
    write(None, (f"{name + ':':<8}{text}\n".encode() for name, text in lines.items()))
