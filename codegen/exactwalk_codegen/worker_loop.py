"""What runs inside a worker process, and the messages that it exchanges with its caller.

They go over a socket that is the worker's standard input, so nothing that it prints can be taken for a message.
"""

import gc
import io
import os
import pickle
import resource
import select
import signal
import socket
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from exactwalk_model import waiting
from exactwalk_model.errors import ExactwalkError, ExactwalkWarning, LimitError

HEADER_BYTES = 8  # before each message, for its length
IDLE_SECONDS = 30  # after which a worker ends by itself, and so gives its memory back
_PR_SET_PDEATHSIG = 1  # from <linux/prctl.h>
_DATA_COLUMN = 5  # of /proc/self/statm: the pages of data and stack
_GUARD_SECONDS = 0.25  # between two looks at the caller, where the system does not watch it

_serving = False


class Request(NamedTuple):
    """A call of a module's function, which may take `memory` bytes besides its libraries."""

    module: str
    name: str
    arguments: tuple[object, ...]
    options: dict[str, object]
    memory: int | None

    def function(self) -> Callable[..., object]:
        """Imports the module, and returns the function."""
        found: Callable[..., object] = getattr(import_module(self.module), self.name)
        return found


class Answer(NamedTuple):
    """The last message about a request: what the function returned or raised, and how large the worker has been."""

    result: object
    error: Exception | None
    peak_bytes: int


def is_serving() -> bool:
    """Whether this process is a worker."""
    return _serving


def packed(message: object) -> bytes:
    """Returns a message as it is sent: its length, and its pickle."""
    data = io.BytesIO()
    _Pickler(data).dump(message)
    return data.tell().to_bytes(HEADER_BYTES) + data.getvalue()


class _Pickler(pickle.Pickler):
    """Keeps SymPy's expressions as they are written. Their own pickles would multiply out 2*(x + 1), for one."""

    def reducer_override(self, value: Any) -> Any:
        kind: Any = type(value)
        if hasattr(kind, "is_Function"):  # as all of SymPy's classes have, so that it is not imported for nothing
            import sympy

            if isinstance(value, (sympy.Add, sympy.Mul, sympy.Pow, sympy.Function)):
                return partial(kind, evaluate=False), value.args
        return NotImplemented


def serve(caller: str, first_module: str) -> None:
    """Answers the requests of the process with this id, until that is gone or has sent none for a while."""
    global _serving
    _serving = True
    _die_with(int(caller))
    channel = socket.socket(fileno=0)
    incoming = channel.makefile("rb")

    def send(kind: str, content: object) -> None:
        channel.sendall(packed((kind, content)))

    def pass_on(message: Warning | str, category: type[Warning], *_: object) -> None:
        if issubclass(category, ExactwalkWarning):
            send("warning", str(message))

    warnings.simplefilter("always", ExactwalkWarning)
    warnings.showwarning = pass_on  # type: ignore[assignment]
    send("ready", None)
    if first_module:
        with importing(), suppress(Exception):  # A request that needs the module will report what is wrong with it.
            import_module(first_module)
    with waiting.listening(partial(send, "stage")):
        while select.select([channel], [], [], IDLE_SECONDS)[0] and (header := incoming.read(HEADER_BYTES)):
            channel.sendall(_answer(incoming.read(int.from_bytes(header))))


def _answer(pickled_request: bytes) -> bytes:
    """Returns the packed answer to a request. No exception gets past this, not even one from packing the result."""
    failure: Exception
    try:
        with importing():
            request = pickle.loads(pickled_request)
            function = request.function()
        with _limited(request.memory):
            result = function(*request.arguments, **request.options)
        return packed(("answer", Answer(result, None, _peak_bytes())))
    except (ExactwalkError, ImportError) as error:
        failure = error.with_traceback(None)
    except MemoryError:
        failure = LimitError("the derivation ran out of memory")
    except Exception as error:
        failure = ExactwalkError(f"the derivation failed ({error!r}); please report this")
    return packed(("answer", Answer(None, failure, _peak_bytes())))


@contextmanager
def importing() -> Iterator[None]:
    """Keeps the collector away from new modules, now and later. They are never garbage, and most of all objects."""
    modules_before = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > modules_before:
            gc.freeze()
        gc.enable()


def _peak_bytes() -> int:
    """Returns the most memory that this process has held. Linux's getrusage would count the caller's too."""
    with suppress(OSError), open("/proc/self/status") as status:
        for line in status:
            if line.startswith("VmHWM:"):
                return 1024 * int(line.split()[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak  # macOS counts bytes, and Linux KiB.


@contextmanager
def _limited(memory: int | None) -> Iterator[None]:
    """Lets the process take only so many more bytes, where the system says how many it has."""
    before = soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if memory:
        with suppress(OSError, ValueError, OverflowError), open("/proc/self/statm") as sizes:
            data_pages = int(sizes.read().split()[_DATA_COLUMN])
            most = data_pages * resource.getpagesize() + memory
            if soft == resource.RLIM_INFINITY or most < soft:
                resource.setrlimit(resource.RLIMIT_DATA, (most, hard))
    try:
        yield
    finally:
        if memory:
            resource.setrlimit(resource.RLIMIT_DATA, before)


def _die_with(caller: int) -> None:
    """Has this process killed when the caller ends. No thread of its own could do it, since FLINT holds the GIL."""
    if os.getppid() != caller or not _ask_linux_to_watch():  # sys.executable may be a script that starts Python
        _fork_guard(caller)
    if not _exists(caller):
        sys.exit()


def _ask_linux_to_watch() -> bool:
    """Asks Linux to kill this process when the thread that started it ends, and returns whether it has agreed.

    No other thread uses this worker.
    """
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        return bool(ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) == 0)
    return False


def _fork_guard(caller: int) -> None:
    """Starts a small process that kills this one when the caller is gone, and ends when this one does."""
    worker = os.getpid()
    if os.fork():
        return
    try:
        os.closerange(0, 3)  # or the caller would not see the worker's end
        while os.getppid() == worker:
            if not _exists(caller):
                os.kill(worker, signal.SIGKILL)
            time.sleep(_GUARD_SECONDS)
    finally:
        os._exit(0)


def _exists(process: int) -> bool:
    """Whether a process of ours has this id. The signal 0 only asks."""
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True
