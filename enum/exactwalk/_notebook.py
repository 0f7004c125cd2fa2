"""A progress bar for long jobs in a notebook. Elsewhere progress goes to whoever listens, as the command does."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any, TypeVar

from exactwalk_model.waiting import listening, progress_listener

from ._writing.results import Progress

_QUIET_SECONDS = 1.0  # A job that is quicker than this shows no bar.
_REDRAW_SECONDS = 0.25  # the least time between two drawings of it

Item = TypeVar("Item")


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """Yields the function that a job reports its progress to, if anyone is watching."""
    if not _in_notebook():
        yield progress_listener()
        return
    bar = _NotebookBar()
    try:
        with listening(bar.stage):
            yield bar.show
    finally:
        bar.close()


def watched(start: Callable[[Progress | None], Iterator[Item]]) -> Iterator[Item]:
    """Starts a lazy job at once, and returns its items. A notebook's bar stays until the last of them."""
    if not _in_notebook():
        return start(progress_listener())
    bar = _NotebookBar()

    def listened(work: Callable[..., Any], *arguments: object) -> Any:
        """Returns what the work gives. The bar listens only meanwhile, since the user's code runs between items."""
        try:
            with listening(bar.stage):
                return work(*arguments)
        except BaseException:
            bar.close()
            raise

    def rest(items: Iterator[Item]) -> Iterator[Item]:
        try:
            end = object()
            while (item := listened(next, items, end)) is not end:
                yield item
        finally:
            bar.close()

    return rest(listened(start, bar.show))


def _in_notebook() -> bool:
    """Returns whether this process is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _NotebookBar:
    """A progress bar in plain HTML, which needs no widgets."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = self._start + _QUIET_SECONDS
        self._handle: Any = None

    def show(self, done: float) -> None:
        """Shows the share of the job that is done."""
        self._draw(f'<progress value="{done:.3f}"></progress> {done:.0%}')

    def stage(self, stage: str | None) -> None:
        """Shows what a derivation is doing."""
        if stage:
            self._draw(f"<progress></progress> {escape(stage)}")

    def close(self) -> None:
        if self._handle:
            self._handle.update({"text/html": "", "text/plain": ""}, raw=True)
        self._handle = None

    def _draw(self, html: str) -> None:
        """Shows the HTML and the time so far in place of what was shown, unless that was only just drawn."""
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        content = {"text/html": f"{html} ({now - self._start:.0f} s)", "text/plain": "working"}
        if self._handle:
            self._handle.update(content, raw=True)
        else:
            self._handle = sys.modules["IPython"].display.display(content, raw=True, display_id=True)
