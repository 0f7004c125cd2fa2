"""Walks x options x sizes: the time for each byte of the exact result, to find where the engine falls off a cliff."""

import subprocess
import time

from measure import exactwalk

WALKS = [
    "--model kbh",
    "--model knodel",
    "--model motzkin",
    "--model gamblers-ruin",
    "--jumps 2:alpha,-1:beta",
    "--jumps 1,-1 --mark UUU=alpha",
]
# Each at these step counts, which give results of about 1 MB and 10 MB.
JOBS = {
    "prob --state 1 --steps": (1501, 4501),
    "prob --moment 1 --steps": (1501, 4501),
    "prob --state 1..4 --steps": (1501, 4501),
    "prob --state 1 --max-level 10 --steps": (1501, 4501),
    "prob --state 1 --alpha 37/100 --steps": (100_000, 1_000_000),
    "sequence --state 1 --alpha 1/3 --steps": ("0..1500", "0..4500"),
    "table --format csv --steps": (200, 400),
    "table --format csv --alpha 37/100 --steps": ("0..100", "0..250"),
}
MOST_SECONDS = 10


def reachable(job, walk, steps):
    """The first step count from this one at which a periodic walk's value is not zero."""
    if not job.startswith("prob"):
        return steps
    for more in range(6):
        early = exactwalk(f"{job} {30 + (steps + more) % 6} {walk}")
        if subprocess.run(early, capture_output=True, check=True).stdout != b"0\n":
            break
    return steps + more


def survey(_):
    """Whole processes, once each. A job is not tried at a larger size after it was stopped."""
    for job, counts in JOBS.items():
        for walk in WALKS:
            for steps in counts:
                steps = reachable(job, walk, steps)
                line, start = f"{job} {steps} {walk}", time.perf_counter()
                try:
                    size = len(
                        subprocess.run(exactwalk(line), capture_output=True, check=True, timeout=MOST_SECONDS).stdout
                    )
                except subprocess.TimeoutExpired:
                    print(f"{line:<90} stopped after {MOST_SECONDS} s", flush=True)
                    break
                seconds = time.perf_counter() - start
                print(f"{line:<90}{seconds:7.2f} s{size / 1e6:8.2f} MB{1e9 * seconds / size:12.0f} ns/byte", flush=True)
