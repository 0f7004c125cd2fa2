"""Running FLINT's part of a derivation in a process of its own.

FLINT cannot be interrupted, and it aborts when memory runs out. A separate process can be stopped at any moment,
by Ctrl-C or by a deadline, and takes nothing with it when it dies.
"""

import os
import pickle
import resource
import select
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from typing import Any

from exactwalk_model import waiting
from exactwalk_model.errors import ExactwalkError, LimitError

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import exactwalk_codegen.worker as w; w.serve()"
)
_TICK_SECONDS = 0.25
_MEMORY: ContextVar[int | None] = ContextVar("memory", default=None)


@contextmanager
def within(memory: int | None) -> Iterator[None]:
    """Calls may take so many bytes, besides their libraries."""
    token = _MEMORY.set(memory)
    try:
        yield
    finally:
        _MEMORY.reset(token)


def call(task: str, *arguments: Any, seconds: float = float("inf")) -> Any:
    """The result of a function such as 'algebraic.tasks.equation'. Raises TimeoutError after so many seconds."""
    deadline, stage = time.monotonic() + seconds, "starting"
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-P", "-c", _START], bufsize=0, start_new_session=True, **pipes) as process:
        assert process.stdin and process.stdout
        try:
            _send(process.stdin.fileno(), pickle.dumps(sys.path) + pickle.dumps((task, arguments, _MEMORY.get())))
            while time.monotonic() < deadline:
                waiting.report(stage)
                pending = select.poll()
                pending.register(process.stdout, select.POLLIN)
                if pending.poll(1000 * _TICK_SECONDS):
                    kind, content = pickle.loads(_receive(process.stdout, int.from_bytes(_receive(process.stdout, 8))))
                    if kind == "result":
                        return content
                    if kind == "error":
                        raise content
                    stage = content
            raise TimeoutError
        except (EOFError, BrokenPipeError):
            raise LimitError(f"the derivation died while {stage}, most likely for lack of memory") from None
        finally:
            process.kill()
            waiting.report(None)


def serve() -> None:
    """The other end of `call`. Once the caller is gone, the next report fails and ends this process."""
    channel = os.dup(1)
    os.dup2(2, 1)  # FLINT prints there before it aborts

    def send(kind: str, content: object) -> None:
        data = pickle.dumps((kind, content))
        _send(channel, len(data).to_bytes(8) + data)

    task, arguments, memory = pickle.load(sys.stdin.buffer)
    module, _, name = task.rpartition(".")
    with suppress(BrokenPipeError, MemoryError), waiting.listening(lambda stage: send("stage", stage)):
        try:
            function = getattr(import_module(f"{__package__}.{module}"), name)
            _limit(memory)
            send("result", function(*arguments))
        except (ExactwalkError, ImportError) as error:
            send("error", error)
        except (ArithmeticError, AssertionError, LookupError, TypeError, ValueError) as error:
            send("error", ExactwalkError(f"the derivation failed ({error!r}); please report this"))


def _limit(memory: int | None) -> None:
    with suppress(OSError, ValueError), open("/proc/self/statm") as sizes:  # or else a lower limit holds already
        if memory:
            most = int(sizes.read().split()[5]) * resource.getpagesize() + memory
            resource.setrlimit(resource.RLIMIT_DATA, (most, most))


def _send(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def _receive(pipe: Any, size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        if not (more := pipe.read(size - len(data))):
            raise EOFError
        data += more
    return data
