"""Telling the user that a job will take long, and what a derivation is doing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import LimitError, warn

Listener = Callable[[str | None], None]  # None: the derivation has ended

_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)
_PROGRESS: ContextVar[Callable[[float], None] | None] = ContextVar("progress", default=None)
_UNITS = {"years": 365.25 * 86400, "days": 86400, "hours": 3600, "minutes": 60}
_LEAST_UNITS = 1.5  # A time is given in the longest unit of which it has more than this, which rounds to 2.


def announce(seconds: float, advice: str = "ask for fewer steps, or for decimals with `digits`") -> None:
    """Warns of a job of over a minute, and refuses one of over a year."""
    if seconds > _UNITS["minutes"]:
        unit = next((name for name, length in _UNITS.items() if seconds > _LEAST_UNITS * length), "minutes")
        message = f"the job would take roughly {max(seconds / _UNITS[unit], 2):,.0f} {unit}"
        if seconds > _UNITS["years"]:
            raise LimitError(f"{message}; {advice}")
        warn(message)


@contextmanager
def listening(listener: Listener, progress: Callable[[float], None] | None = None) -> Iterator[None]:
    """Sends the stages of derivations to the listener, and the share of a job that is done to `progress`."""
    tokens = _LISTENER.set(listener), _PROGRESS.set(progress)
    try:
        yield
    finally:
        _LISTENER.reset(tokens[0])
        _PROGRESS.reset(tokens[1])


def progress_listener() -> Callable[[float], None] | None:
    """Returns the function that is told the share of a job that is done, if anyone listens."""
    return _PROGRESS.get()


def report(stage: str | None) -> None:
    """Tells the listener what a derivation is doing now, or with None that it has ended."""
    if listener := _LISTENER.get():
        listener(stage)


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Reports this stage for as long as the block runs."""
    report(name)
    try:
        yield
    finally:
        report(None)
