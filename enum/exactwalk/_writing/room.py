"""Checks of free memory before steps that would abort the process without it."""

import os
import sys

from exactwalk_model.errors import LimitError
from exactwalk_model.numbers import size_text

from .._native import ffi, lib

TRIFLING_BYTES = 4e6  # not worth asking the system about


def require_memory(size: float, what: str, limit: int | None = None, advice: str = "") -> None:
    """Within the limit, or else within what is free."""
    if (limit or size > TRIFLING_BYTES) and size > (free := lib.ew_allowance(ffi.new("int *", 1), limit or 0)):
        raise LimitError(f"{what} needs up to {size_text(size)} of memory, and the limit is {size_text(free)}{advice}")


def require_address_space(size: float, what: str) -> None:
    """For libraries that take much more address space than memory, and that crash without it."""
    if size > (free := lib.ew_address_space()):
        raise LimitError(f"{what} needs {size_text(size)} of address space, and ulimit leaves {size_text(free)}")


def require_room_with_numpy(size: float, what: str) -> None:
    """For a library that loads NumPy, each of whose threads takes a share."""
    if lib.ew_address_space() < 100 * size:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    require_address_space(size, what)


def require_room_for_algebra() -> None:
    """Before SymPy and FLINT are loaded, which maps about 70 MB."""
    if "sympy" not in sys.modules:
        require_address_space(100e6, "the algebra")
