"""Exact probabilities and formulas for one-dimensional random walks.

>>> import exactwalk
>>> print(exactwalk.load("kbh").probability(4, "upper:0"))
1 - 4*alpha + 9*alpha^2 - 10*alpha^3 + 5*alpha^4
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from exactwalk_model.errors import ExactwalkError, InputError, LimitError, NoFormulaError

from . import _pickles
from ._version import VERSION as _VERSION

_pickles.register()

__version__ = _VERSION
__all__ = [
    "ExactwalkError",
    "InputError",
    "LimitError",
    "NoFormulaError",
    "Polynomial",
    "Walk",
    "load",
    "loads",
    "models",
    "open_table",
]

# These need gmpy2, whose import would double the command's start-up time.
_LAZY = {
    "Polynomial": "._polynomial",
    "Walk": "._walk",
    "load": "._walk",
    "loads": "._walk",
    "models": "._walk",
    "open_table": "._dataset.reader",
}

if _TYPE_CHECKING:
    from ._dataset.reader import open_table
    from ._polynomial import Polynomial
    from ._walk import Walk, load, loads, models
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'exactwalk' has no attribute {name!r}")
        return getattr(_import_module(_LAZY[name], __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
