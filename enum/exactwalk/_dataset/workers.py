"""Running `make_shard` on local threads or on a Dask cluster. Both yield shards as they are finished."""

import asyncio
import logging
import threading
import time
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from types import SimpleNamespace
from typing import TYPE_CHECKING

from exactwalk_model.errors import ExactwalkError, InputError, missing_extra

from .._version import VERSION
from .._writing.results import Progress
from .manifest import Shard
from .shard import Order, make_shard, version

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 10  # how long to wait for an answer from the scheduler
WORKER_SECONDS = 30  # how long to wait while it has no workers
_CLOSE_SECONDS = 2  # how long to wait for the connection to close
_POLL_SECONDS = 0.5  # how often the cluster is asked whether it is still there
_RESUME = "; run the same command again to resume"


def on_threads(
    order: Order, shards: list[Shard], workers: int, progress: Progress | None
) -> Generator[Shard, None, None]:
    """Yields the shards, made on so many threads. The engine, the checksum and the writing all release the GIL."""
    stopped, lock = threading.Event(), threading.Lock()
    done = dict.fromkeys((shard.file for shard in shards), 0.0)

    def make(shard: Shard) -> Shard:
        def report(share: float) -> None:
            if stopped.is_set():
                raise CancelledError
            if progress:
                with lock:
                    done[shard.file] = share
                    progress(sum(done.values()) / len(done))

        made = make_shard(order, shard, report)
        done[shard.file] = 1.0
        return made

    with ThreadPoolExecutor(workers) as pool:
        try:
            futures = [pool.submit(make, shard) for shard in shards]
            for future in as_completed(futures):
                yield future.result()
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)


@contextmanager
def connected(address: str) -> Iterator["Client"]:
    """Yields a client of a cluster that has workers, all with this version."""
    try:
        import distributed
    except ModuleNotFoundError:
        raise missing_extra("`scheduler`", "Dask", "cluster") from None
    with _silenced("distributed", "tornado", "asyncio"):  # failures are reported in one line
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"scheduler: no Dask scheduler answers at {address!r} ({error})") from None
        try:
            _require_workers(client, address)
            yield client
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.close(timeout=_CLOSE_SECONDS)


@contextmanager
def _silenced(*packages: str) -> Iterator[None]:
    """Turns off the logging of these packages for a while."""
    names = [name for name in list(logging.root.manager.loggerDict) if name.partition(".")[0] in packages]
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _require_workers(client: "Client", address: str) -> None:
    """Raises an InputError unless the cluster has workers, and all run this version."""
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise InputError(f"scheduler: it has no workers; start them with: dask worker {address}") from None
    for worker, found in client.run(version, on_error="return").items():
        if found != VERSION:
            has = f"has exactwalk {found}" if isinstance(found, str) else f"cannot run exactwalk ({found})"
            raise InputError(f"scheduler: the worker {worker} {has}, and this is {VERSION}")


def on_cluster(
    order: Order, shards: list[Shard], client: "Client", progress: Progress | None
) -> Generator[Shard, None, None]:
    """Yields the shards, made on a Dask cluster. That gives the shards of a lost worker to the others."""
    # A worker of another release may join at any time. It must be able to read the order, in order to refuse it.
    sent = SimpleNamespace(**order._asdict())
    try:
        futures = [client.submit(make_shard, sent, shard, pure=False, priority=-i) for i, shard in enumerate(shards)]
        finished: SimpleQueue[Future] = SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        for count in range(1, len(futures) + 1):
            yield _next(finished, client).result(timeout=CONNECT_SECONDS)
            if progress:
                progress(count / len(shards))
    except ExactwalkError:
        raise
    except (Exception, asyncio.CancelledError) as error:  # whatever Dask raises for a lost scheduler or dying workers
        if isinstance(error, OSError) and error.filename:
            raise
        raise ExactwalkError(f"the cluster failed ({type(error).__name__}){_RESUME}") from None


def _next(finished: "SimpleQueue[Future]", client: "Client") -> "Future":
    """Returns the next finished future. Raises an ExactwalkError if the scheduler or all workers are gone."""
    seen = time.monotonic()
    while True:
        with suppress(Empty):
            return finished.get(timeout=_POLL_SECONDS)
        if client.status != "running":
            raise ExactwalkError(f"the scheduler is gone{_RESUME}")
        if client.sync(client.scheduler.ncores, callback_timeout=CONNECT_SECONDS):
            seen = time.monotonic()
        elif time.monotonic() > seen + WORKER_SECONDS:
            raise ExactwalkError(f"the cluster has had no workers for {WORKER_SECONDS} s{_RESUME}")
