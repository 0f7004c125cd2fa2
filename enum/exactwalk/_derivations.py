"""The setting in which a derivation runs."""

from collections.abc import Iterator
from contextlib import contextmanager

from ._native import lib
from ._notebook import progress_bar
from ._writing.room import require_room_for_algebra


@contextmanager
def deriving(max_memory: int | None, worker_module: str = "") -> Iterator[None]:
    """Shows the progress of a derivation, and keeps it within so many bytes.

    Where there is a core for it, the worker imports the module that is named, while the caller imports SymPy.
    """
    require_room_for_algebra()
    from exactwalk_codegen import worker

    if worker_module and lib.ew_cores() > 1:
        worker.prepare(worker_module)
    with progress_bar(), worker.within(max_memory):
        yield
