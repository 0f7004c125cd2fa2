"""Timing whole processes and calls, side by side."""

import hashlib
import os
import shutil
import statistics
import subprocess
import sys
import time
import tomllib
from pathlib import Path

EXACTWALK = Path(sys.executable).with_name("exactwalk")
PEERS = Path(__file__).with_name("peers")
PUBLISHED = tomllib.loads((Path(__file__).parents[1] / "tests" / "data" / "published.toml").read_text())
TABLE = "table --steps 0..400 --format csv"


def exactwalk(arguments, *more):
    return [EXACTWALK, *arguments.split(), *more]


def run(command):
    """Runs with the output discarded. Returns the peak memory in bytes."""
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, command
    return usage.ru_maxrss * 1024


def empty_cache():
    shutil.rmtree(os.environ["XDG_CACHE_HOME"], ignore_errors=True)


def digest(command):
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        found = hashlib.file_digest(process.stdout, "sha256").hexdigest()
    assert process.returncode == 0, command
    return found


def median_times(*jobs, rounds=3, before=lambda: None):
    """The median seconds of each job, a command or a function. They take turns, to meet the same noise."""
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for job, found in zip(jobs, times, strict=True):
            before()
            start = time.perf_counter()
            result = job() if callable(job) else run(job)
            found.append(time.perf_counter() - start)
            del result
    return [statistics.median(found) for found in times]


def report(name, seconds, peer_seconds, at_least=None, at_most=None, remark=""):
    """One line: how many times faster than the peer, or with `at_most`, how many times its time."""
    if at_least:
        ratio = peer_seconds / seconds
        verdict = f"{ratio:7.2f}x faster    goal >= {at_least:<4} {'met' if ratio >= at_least else 'MISSED'}"
    else:
        ratio = seconds / peer_seconds
        goal = f"goal <= {at_most:<4} {'met' if ratio <= at_most else 'MISSED'}" if at_most else ""
        verdict = f"{ratio:7.2f}x the time  {goal}"
    print(f"{name:<58}{seconds:8.3f} s {peer_seconds:8.3f} s {verdict} {remark}".rstrip(), flush=True)


def within(name, seconds, most):
    """For a job that has no peer."""
    print(f"{name:<58}{seconds:8.3f} s {'':29} goal <= {most} s {'met' if seconds <= most else 'MISSED'}", flush=True)


def race(name, command, peer, at_least, rounds=3, remark=""):
    """A peer that needs minutes is timed only once, in the run whose output is compared."""
    start = time.perf_counter()
    expected = digest(peer)
    once = time.perf_counter() - start
    assert digest(command) == expected, f"{name}: the peer's result differs"
    times = [*median_times(command, rounds=rounds), once] if once > 60 else median_times(command, peer, rounds=rounds)
    report(name, *times, at_least=at_least, remark=remark)
