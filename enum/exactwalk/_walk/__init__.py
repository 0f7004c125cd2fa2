"""The Python interface."""

from .._results import Estimate, LongRun, TableEntry, Verdict
from .walk import Walk, load, loads, models

__all__ = ["Estimate", "LongRun", "TableEntry", "Verdict", "Walk", "load", "loads", "models"]
