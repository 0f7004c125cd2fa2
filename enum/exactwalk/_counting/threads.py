"""Calls into C on another thread, which leaves this one free to write, and to notice Ctrl-C."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from .._native import lib

Item = TypeVar("Item")


def aside(call: Callable[[], Item]) -> Item:
    return next(ahead((call() for _ in range(1)), 0))


def ahead(items: Iterator[Item], count: int) -> Iterator[Item]:
    """The items, of which up to `count` are made beyond the one that is in use."""
    made: SimpleQueue[Any] = SimpleQueue()  # an item in a tuple, an exception, or None at the end
    permits, stopped = threading.Semaphore(count), threading.Event()

    def make(caller: int) -> None:
        _leave(caller)
        try:
            for item in items:
                made.put((item,))
                if permits.acquire() and stopped.is_set():
                    break
            made.put(None)
        except Exception as error:
            made.put(error)

    try:
        threading.Thread(target=make, args=[lib.ew_processor()], daemon=True).start()
    except RuntimeError:  # no more threads are allowed
        yield from items
        return
    try:
        while found := _next(made):
            if isinstance(found, Exception):
                raise found
            yield found[0]
            permits.release()
    finally:
        stopped.set()
        permits.release()


def _next(made: "SimpleQueue[Any]") -> Any:
    while True:
        with suppress(Empty):
            return made.get(timeout=0.05)  # the signal may have gone to another thread


def _leave(processor: int) -> None:
    """Linux often leaves a thread waiting behind the one that it has started, while another processor is idle."""
    if processor >= 0:
        with suppress(OSError):
            allowed = os.sched_getaffinity(0)
            os.sched_setaffinity(0, allowed - {processor})
            os.sched_setaffinity(0, allowed)
