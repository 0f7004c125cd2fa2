"""The caller's hold on one worker process: starting it, waiting for its answer, and saying what became of it."""

import os
import pickle
import re
import select
import signal
import socket
import subprocess
import sys
import time
import weakref
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from exactwalk_model import waiting
from exactwalk_model.errors import ExactwalkError, LimitError, warn

from .worker_loop import HEADER_BYTES, IDLE_SECONDS, Answer, Request, packed

_START = "import sys; sys.path[:] = sys.argv[3:]; import exactwalk_codegen.worker_loop as w; w.serve(*sys.argv[1:3])"
_TICK_MILLISECONDS = 250  # between two reports of the stage, and two looks at the deadline
_REUSE_SECONDS = IDLE_SECONDS - 5  # so that a worker does not end by itself while a request is on its way
_EXIT_SECONDS = 2  # that a worker may take from closing its socket to having an exit status
_CHUNK_BYTES = 1 << 16  # that are read at a time, and kept of what the worker prints
_LAST_LINES, _LAST_CHARACTERS = 3, 400  # of what a dead worker printed, as they are quoted
_OUT_OF_MEMORY = re.compile(r"(unable to|cannot) (re)?allocate memory|MemoryError|out of memory", re.IGNORECASE)
_NO_SIGPIPE = getattr(socket, "MSG_NOSIGNAL", 0)  # the caller may not be ignoring that signal


class NoWorkerError(LimitError):
    """No worker process can be started here."""


class WorkerProcess:
    """A worker, for the thread that made it. It is stopped at the latest when this object or the process ends."""

    def __init__(self, first_module: str = "") -> None:
        """Starts a worker, which imports this module, if one is named, while it has no request yet."""
        if not sys.executable:
            raise NoWorkerError(
                "a derivation runs in a second Python process, but sys.executable is empty; "
                "set it to the path of a Python interpreter"
            )
        self._owner, self._kills_before = os.getpid(), _kills_for_memory()
        self._channel, self._process = _start(first_module)
        self.stop = weakref.finalize(self, _stop, self._process, self._channel, self._owner)
        self._printed = b""
        self._started = False
        self._last_used = time.monotonic()
        self.peak_bytes = 0

    def is_ready(self) -> bool:
        """Whether it can take another request. After a fork it belongs to the parent alone."""
        is_recent = time.monotonic() - self._last_used < _REUSE_SECONDS
        return self._owner == os.getpid() and is_recent and self._process.poll() is None

    def answer(self, request: Request, seconds: float, stage: str | None) -> Answer:
        """Returns the worker's answer to the request, and passes on its stages and warnings meanwhile.

        After an exception the worker must be stopped.
        """
        deadline, last_stage = time.monotonic() + seconds, stage
        self._printed = b""
        try:
            for kind, content in self._messages(packed(request)):
                if kind == "answer":
                    answer: Answer = content
                    self._last_used, self.peak_bytes = time.monotonic(), answer.peak_bytes
                    return answer
                if kind == "ready":
                    self._started = True
                elif kind == "warning":
                    warn(content)
                elif kind == "stage":
                    stage = content
                    if stage:
                        last_stage = stage
                if last_stage:
                    waiting.report(stage)
                if time.monotonic() > deadline:
                    raise TimeoutError
            raise self._death(last_stage)
        finally:
            if last_stage:
                waiting.report(None)

    def _messages(self, outgoing: bytes) -> Iterator[tuple[str, Any]]:
        """Sends the bytes, and yields the worker's messages until it dies, with a "tick" whenever it has waited."""
        assert self._process.stdout
        output = self._process.stdout.fileno()
        unsent, received = memoryview(outgoing), bytearray()
        events = select.poll()
        events.register(output, select.POLLIN)
        while True:
            events.register(self._channel, select.POLLIN | select.POLLOUT if unsent else select.POLLIN)
            has_ended = self._process.poll() is not None  # a process that it started may keep the socket open
            ready = dict(events.poll(_TICK_MILLISECONDS))
            if output in ready and not self._read_output():
                events.unregister(output)
            if unsent:
                with suppress(BlockingIOError, ConnectionError):
                    unsent = unsent[self._channel.send(unsent, _NO_SIGPIPE) :]
            try:
                if not (more := self._channel.recv(_CHUNK_BYTES)):
                    return
                received += more
            except BlockingIOError:
                if has_ended:
                    return
            except ConnectionError:
                return
            while len(received) >= (end := HEADER_BYTES + int.from_bytes(received[:HEADER_BYTES])):
                message = pickle.loads(received[HEADER_BYTES:end])
                del received[:end]
                yield message
            yield "tick", None

    def _read_output(self) -> bool:
        """Keeps the end of what the worker has printed. Returns whether there was more of it."""
        assert self._process.stdout
        more = self._process.stdout.read(_CHUNK_BYTES) or b""
        self._printed = (self._printed + more)[-_CHUNK_BYTES:]
        return bool(more)

    def _death(self, stage: str | None) -> ExactwalkError:
        """Returns the error that says how the worker ended, and what it printed last."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        self._read_output()
        status = self._process.returncode
        lines = [line.strip() for line in self._printed.decode(errors="replace").splitlines() if line.strip()]
        last_words = " | ".join(lines[-_LAST_LINES:])[-_LAST_CHARACTERS:]
        during = f" while {stage}" if stage else ""
        killed_for_memory = status == -signal.SIGKILL and _kills_for_memory() > self._kills_before
        if killed_for_memory or _OUT_OF_MEMORY.search(last_words):
            return LimitError(f"the derivation ran out of memory{during}")
        ending = _ending(status)
        if last_words:
            last_words = f"; its last output was: {last_words}"
        if not self._started:
            return NoWorkerError(
                f"a derivation runs in a second Python process, but {sys.executable} {ending} at its start{last_words}"
            )
        return ExactwalkError(f"the derivation's process {ending}{during}{last_words}")


def _start(first_module: str) -> tuple[socket.socket, "subprocess.Popen[bytes]"]:
    """Returns a socket and a new worker at its other end. That has its own session, so Ctrl-C does not reach it."""
    paths = [path for path in sys.path if isinstance(path, str)]
    ours, theirs = socket.socketpair()
    try:
        theirs.setblocking(True)  # whatever the default timeout of sockets is here
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(os.getpid()), first_module, *paths],
            bufsize=0,
            stdin=theirs.fileno(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    except OSError as error:
        ours.close()
        raise NoWorkerError(
            f"a derivation runs in a second Python process, but {sys.executable} cannot be started: {error.strerror}"
        ) from None
    finally:
        theirs.close()
    assert process.stdout
    ours.setblocking(False)
    os.set_blocking(process.stdout.fileno(), False)
    return ours, process


def _stop(process: "subprocess.Popen[bytes]", channel: socket.socket, owner: int) -> None:
    """Kills a worker with whatever it has started. A forked copy of its owner only lets go of it."""
    if os.getpid() != owner:
        process.returncode = 0
    elif process.poll() is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    channel.close()
    if process.stdout:
        process.stdout.close()


def _ending(status: int | None) -> str:
    """Returns how a process with this return code ended, as a verb."""
    if status is None:
        return "stopped answering"
    if status >= 0:
        return f"ended with exit status {status}"
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-status).name}"
    return f"was killed by signal {-status}"


def _kills_for_memory() -> int:
    """Returns how many processes Linux has killed for lack of memory so far, or 0 where that is not known."""
    with suppress(OSError), open("/proc/vmstat") as counters:
        for line in counters:
            if line.startswith("oom_kill "):
                return int(line.split()[1])
    return 0
