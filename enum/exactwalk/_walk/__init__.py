"""The Python interface."""

from .._results import Estimate, LatticePath, LongRun, LongRunWithVariance, TableEntry, Verdict
from .loading import load, loads, models
from .walk import Walk

__all__ = [
    "Estimate",
    "LatticePath",
    "LongRun",
    "LongRunWithVariance",
    "TableEntry",
    "Verdict",
    "Walk",
    "load",
    "loads",
    "models",
]
