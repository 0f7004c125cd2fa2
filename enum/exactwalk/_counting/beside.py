"""A derivation that runs beside a count. A thread waits for its worker, while the caller goes on stepping."""

import threading
import time
from contextlib import suppress

from exactwalk_model.waiting import listening

from .cache import Finding
from .methods.derivation import Derivation


class _Cancelled(BaseException):
    """Raised in the waiting thread to end a search. Like any exception there, it stops the worker."""


class SearchBeside:
    """A search that has started. Making one raises RuntimeError where no more threads are allowed."""

    def __init__(self, derivation: Derivation, seconds: float, memory: int | None) -> None:
        self.derivation = derivation
        self.outcome: Finding | Exception | None = None  # None while it runs
        self._start, self._cancelled = time.monotonic(), False
        threading.Thread(target=self._search, args=(seconds, memory), daemon=True).start()

    @property
    def seconds(self) -> float:
        """The time since the search started."""
        return time.monotonic() - self._start

    def cancel(self) -> Finding | Exception:
        """Ends the search, whose worker stops within a fraction of a second. Returns what has come of it."""
        self._cancelled = True
        if self.outcome is None:
            return Finding(wasted=self.seconds)
        return self.outcome

    def _search(self, seconds: float, memory: int | None) -> None:
        try:
            with suppress(_Cancelled), listening(self._check):
                from exactwalk_codegen import worker

                try:
                    outcome = self.derivation.search(seconds, memory)
                finally:
                    worker.dismiss()  # It belongs to this thread, which ends here.
                self.outcome = outcome
        except Exception as error:  # as when the process exits, and closes the worker's socket under this thread
            self.outcome = error

    def _check(self, _stage: str | None) -> None:
        """Listens to the worker, which reports its stage several times a second."""
        if self._cancelled:
            raise _Cancelled
