"""Running FLINT's part of the work in a process of its own.

FLINT cannot be interrupted, it aborts when memory runs out, and its precision is one setting for a whole process. A
worker process can be stopped at any moment, takes nothing with it when it dies, and shares no setting with the caller.

Each thread has its own worker, which it starts when it first needs one and keeps from call to call. A task must give
the same result in a new worker, since one is dismissed when it is interrupted, has grown large, or has been idle.
"""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from . import worker_loop
from .worker_loop import Request
from .worker_process import NoWorkerError, WorkerProcess

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_MOST_KEPT_BYTES = 250e6  # a worker that a derivation has made larger gives way to the count that follows
_MEMORY: ContextVar[int | None] = ContextVar("memory", default=None)
_SECONDS: ContextVar[float] = ContextVar("seconds", default=math.inf)
_THREAD = threading.local()  # its `worker` is the thread's idle worker
_WITHOUT_WORKER = threading.RLock()  # held while ball arithmetic has to run in the caller's process


@contextmanager
def within(memory: int | None) -> Iterator[None]:
    """Lets each `call` take so many bytes, besides its libraries."""
    token = _MEMORY.set(memory)
    try:
        yield
    finally:
        _MEMORY.reset(token)


@contextmanager
def timed(seconds: float) -> Iterator[None]:
    """Makes each `call`, and each call of a function that runs `apart`, raise TimeoutError after so many seconds."""
    token = _SECONDS.set(seconds)
    try:
        yield
    finally:
        _SECONDS.reset(token)


def call(task: str, *arguments: object, seconds: float = math.inf) -> Any:
    """Returns the result of a task such as 'algebraic.tasks.function', or raises TimeoutError after the seconds."""
    module, _, name = task.rpartition(".")
    request = Request(f"{__package__}.{module}", name, arguments, {}, _MEMORY.get())
    seconds = min(seconds, _SECONDS.get())
    if worker_loop.is_serving() and seconds == math.inf:
        return request.function()(*arguments)
    try:
        return _ask(request, seconds, stage="starting")
    finally:
        worker = getattr(_THREAD, "worker", None)
        if worker and worker.peak_bytes > _MOST_KEPT_BYTES:
            dismiss()


def apart(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Makes a module's function run in the worker. All that sets or reads FLINT's precision must be below such a one.

    Its arguments and result are pickled, which balls cannot be. Where no worker can be started, as in some programs
    that embed Python, it runs in the caller's process instead, for one thread at a time.
    """

    @wraps(function)
    def in_worker(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        if worker_loop.is_serving():
            return function(*arguments, **options)
        request = Request(function.__module__, function.__name__, arguments, options, memory=None)
        try:
            result: Result = _ask(request, _SECONDS.get(), stage=None)
        except NoWorkerError:
            with _WITHOUT_WORKER:
                result = function(*arguments, **options)
        return result

    return in_worker


def prepare(module: str) -> None:
    """Starts this thread's worker if it has none, so that it imports one of this package's modules meanwhile."""
    if not worker_loop.is_serving() and not hasattr(_THREAD, "worker"):
        with suppress(NoWorkerError):  # The first call will tell.
            _THREAD.worker = WorkerProcess(f"{__package__}.{module}")


def dismiss() -> None:
    """Ends this thread's worker, if it has one."""
    if worker := vars(_THREAD).pop("worker", None):
        worker.stop()


def _ask(request: Request, seconds: float, stage: str | None) -> Any:
    """Returns what the request gives in this thread's worker, or raises what it has raised there."""
    # A busy worker is taken from the thread, so that a listener or a signal handler that calls gets another.
    worker = vars(_THREAD).pop("worker", None)
    if worker and not worker.is_ready():
        worker.stop()
        worker = None
    if worker is None:
        worker = WorkerProcess()
    try:
        answer = worker.answer(request, seconds, stage)
    except BaseException:
        worker.stop()
        raise
    _THREAD.worker = worker
    if answer.error:
        raise answer.error
    return answer.result


def _after_fork() -> None:
    """Gives a forked child a new lock, since a thread that held the old one does not exist there."""
    global _WITHOUT_WORKER
    _WITHOUT_WORKER = threading.RLock()


os.register_at_fork(after_in_child=_after_fork)
