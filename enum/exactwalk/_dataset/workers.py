"""Running `make_shard` on local threads or on a Dask cluster. Both yield shards as they are finished."""

import logging
import threading
from collections.abc import Generator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from typing import Any

from exactwalk_model.errors import ExactwalkError, InputError, missing_extra

from .._version import VERSION
from .._writing.results import Progress
from .manifest import Shard
from .shard import Order, make_shard, version

CONNECT_SECONDS = 10
WORKER_SECONDS = 30


def on_threads(
    order: Order, shards: list[Shard], workers: int, progress: Progress | None
) -> Generator[Shard, None, None]:
    """The engine, the checksum and the writing all release the GIL."""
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
            yield from (future.result() for future in as_completed([pool.submit(make, shard) for shard in shards]))
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)


def connect(address: str) -> Any:
    """A client of a cluster that has workers, all with this version."""
    try:
        import distributed
    except ImportError:
        raise missing_extra("--scheduler", "Dask", "cluster") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # failures are reported below, in one line
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"scheduler: no Dask scheduler answers at {address!r} ({error})") from None
    try:
        _require_workers(client, address)
    except BaseException:
        client.close()
        raise
    return client


def _require_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise InputError(f"scheduler: it has no workers; start them with: dask worker {address}") from None
    for worker, found in client.run(version, on_error="return").items():
        if found != VERSION:
            has = f"has exactwalk {found}" if isinstance(found, str) else f"cannot run exactwalk ({found})"
            raise InputError(f"scheduler: the worker {worker} {has}, and this is {VERSION}")


def on_cluster(
    order: Order, shards: list[Shard], client: Any, progress: Progress | None
) -> Generator[Shard, None, None]:
    """Dask gives the shards of a lost worker to the others."""
    import distributed

    futures = [client.submit(make_shard, order, shard, pure=False, priority=-i) for i, shard in enumerate(shards)]
    try:
        for count, future in enumerate(distributed.as_completed(futures, loop=client.loop), 1):
            yield future.result()
            if progress:
                progress(count / len(shards))
    except (ExactwalkError, OSError):
        raise
    except Exception as error:  # whatever Dask raises for a lost scheduler, or for workers that keep dying
        raise ExactwalkError(f"the cluster failed ({error!r}); run the same command again to resume") from None
