"""Stands in for the private modules that pickles of release 0.1.0 name.

A pickled Walk or Table held its model's inner objects. Those are read into inert holders, from which
`__setstate__` takes the text of the model file.
"""

import sys
from importlib import import_module
from typing import Any, Self

_MODULES = ("_model", "_states", "_query", "_statistics")


class _Attributes:
    pass


class _Fields(tuple[Any, ...]):
    def __new__(cls, *fields: Any) -> Self:
        return super().__new__(cls, fields)


Model = Query = _Attributes
Layer = Move = Pattern = State = Target = _Fields


def __getattr__(name: str) -> Any:
    if name != "Statistics":
        raise AttributeError(name)
    return import_module("exactwalk._counting.statistics").Statistics


def register() -> None:
    sys.modules.update({f"exactwalk.{name}": sys.modules[__name__] for name in _MODULES})
