"""Telling whoever listens what a derivation is doing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str | None], None]  # None: the derivation has ended

_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def report(stage: str | None) -> None:
    if listener := _LISTENER.get():
        listener(stage)


@contextmanager
def stage(name: str) -> Iterator[None]:
    report(name)
    try:
        yield
    finally:
        report(None)
