"""Many kinds of job: is the estimate true, is the method well chosen, and what does each byte of the result cost?

docs/speed.md states the method. `python benchmarks/survey.py WORD` runs only the jobs whose line has that word.
"""

import hashlib
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from measure import EXACTWALK
from watched import MARK, SKIPPED

WALKS = [
    "--model kbh",
    "--model knodel",
    "--model motzkin",
    "--model gamblers-ruin",
    "--jumps 2:alpha,-1:beta",
    "--jumps 1,-1 --mark UUU=alpha",
]
# Each walk meets each of these at one of two step counts, by turns. Those give results of about 1 MB and 10 MB.
GRID = {
    "prob --state 1": (1501, 4501),
    "prob --moment 1": (1501, 3001),
    "prob --state 1..4": (1501, 3001),
    "prob --state 1 --max-level 10": (1501, 4501),
    "prob --state 1 --alpha 37/100": (100_000, 500_000),
    "sequence --state 1 --alpha 1/3": ("0..1500", "0..4500"),
    "table --format csv": (200, 400),
    "table --format csv --alpha 37/100": ("0..100", "0..250"),
}
# From b-files that are stepped sooner than a recurrence is derived to those that are not.
BREAK_EVEN = [
    f"sequence --state 0 --format bfile --steps 0..{last} {walk}"
    for walk in ("--jumps U=1,F=0,D=-1 --forbid UD", "--jumps 2,1,-1,-2", "--jumps 3,2,1,-1,-2,-3")
    for last in (1500, 3000, 6000)
]
PATTERN_WALKS = [
    "--jumps U=1,H=0,D=-1 --forbid 'UH+D'",
    "--jumps U=1,D=-1 --forbid 'U @odd D' --require UUDD",
    "--jumps U=2,H=0,D=-1 --forbid 'DD(?=U)'",
    "--jumps 'U=1,H=(2,0),D=-1' --forbid '@0 UD'",
]
PATTERN_GRID = {
    "sequence --state 0": ("0..3000", "0..8000"),
    "sequence --state all --total UD": ("0..2000", "0..5000"),
    "sequence --state 0 --of DU --moment 3": ("0..1000", "0..3000"),
    "sequence --state 0 --of UU --equal 4": ("0..1000", "0..3000"),
    "sequence --state 0 --of UU": ("0..150", "0..400"),
    "sequence --state 0 --total area": ("0..1500", "0..4000"),
    "sequence --state 0 --of area": ("0..60", "0..120"),
    "sequence --state 0 --total height": ("0..200", "0..500"),
    "prob --state 0 --of DU": (1000, 3000),
    "prob --state 0 --total DU": (30_000, 200_000),
    "prob --state all --of level": (2000, 6000),
    "stats --of UD": (2000, 20_000),
}
PARAMETER_WALKS = [
    "--jumps 1:p,-1:q",
    "--jumps 1:p,0:r,-1:q",
    "--jumps 2:a,1:b,-1:c,-2:d",
    "--jumps U=1,D=-1 --mark UD=p --mark UUU=q",
]
PARAMETER_GRID = {
    "prob --state 1": (101, 301),
    "prob --moment 1": (60, 150),
    "prob --state 1 --max-level 5": (101, 301),
    "sequence --state 0 --format csv": ("0..60", "0..150"),
    "table --format csv": (50, 100),
}
OTHERS = [
    "prob --jumps 'U=1,D=-1,F=(100,0)' --state 0 --steps 1000",
    "sequence --jumps U=1,D=-1 --levels integers --forbid '@0.. UUU' --state all --total UD --steps 0..5000",
    "prob --jumps U=1,F=0,D=-1:k --state 0 --steps 4000",
    "sequence --jumps 2,1,-1,-2 --state 0 --format bfile --steps 0..4000 --threads 1",
    "sequence --jumps 5,-4,1,-2 --state 0 --format bfile --steps 0..4000 --threads 1",
    "prob --state 0 --alpha 1/3 --digits 30 --steps 10^5",
    "prob --state 0 --alpha 1/3 --digits 30 --steps 10^6",
    "prob --state 0 --alpha 1/3 --digits 1000 --steps 10^12",
    "prob --state 0 --alpha 1/3 --max-level 200 --digits 30 --steps 10^9",
    "prob --state 0 --alpha 1/3 --max-level 200 --digits 5000 --steps 10^9",
    "prob --model ternary --state 0 --digits 30 --steps 300000",
    "prob --model ternary --state 0 --digits 400 --steps 3000000000",
    "prob --model ternary --state 0 --digits 30 --steps 3000000000",
    "sequence --jumps 1:1/4,0:1/4,-1:1/2 --state 0 --digits 10 --steps 0..20000",
    "stats --alpha 1/3 --height --steps 300",
    "stats --alpha 1/3 --height --steps 2000",
    "stats --alpha 1/3 --height --steps 0..250",
    "stats --jumps 2,-1 --height --steps 400",
]

EXACT_METHODS = ["built-in plan", "target plan", "kernel plan", "stepping", "reference"]
BALL_METHODS = ["finite balls", "track balls", "expansion balls"]
HEIGHT_METHODS = ["closed ceilings", "ceiling series", "divided ceilings", "stepped ceilings"]

MOST_SECONDS = 60  # after which a job is stopped, and has missed both goals
HOPELESS = 10  # a forced method whose estimate is so many times its time limit is not run
JUDGED_SECONDS = 1  # the estimates of quicker jobs are not judged
# One run can be off by half. So a job that seems to take this many times its best method is timed again in turns
# with that method, and judged by the medians.
DOUBTFUL, ROUNDS = 1.5, 3
ESTIMATE_GOAL, SHARE_GOAL, CHOICE_GOAL = 3, 0.9, 2


class Run(NamedTuple):
    """A process that ran to its end."""

    seconds: float
    estimate: float  # the time from the process's start at which the last method that started was expected to end
    method: str
    size: int
    digest: str


def survey(_=None, word=""):
    """Prints a line for each job, and a last one with the goals."""
    print(f"{'job':<92}{'time':>7}{'estimate':>10}{'best':>8}{'ns/byte':>9}  method; best method")
    judged = close = slow = 0
    for line in jobs(word):
        chosen = run(line, "", MOST_SECONDS)
        if chosen is None:
            print(f"{line:<92} stopped after {MOST_SECONDS} s", flush=True)
            judged, slow = judged + 1, slow + 1
            continue
        best = best_forced(line, chosen)
        if chosen.seconds > DOUBTFUL * best.seconds:
            chosen, best = median_runs(line, "", best.method)
        remarks = []
        if chosen.seconds > JUDGED_SECONDS:
            judged += 1
            if 1 / ESTIMATE_GOAL <= chosen.estimate / chosen.seconds <= ESTIMATE_GOAL:
                close += 1
            else:
                remarks.append("ESTIMATE OFF")
        if chosen.seconds > CHOICE_GOAL * best.seconds:
            slow += 1
            remarks.append("SLOW CHOICE")
        times = f"{chosen.seconds:7.2f}{chosen.estimate:10.2f}{best.seconds:8.2f}"
        each_byte = 1e9 * chosen.seconds / chosen.size
        print(f"{line:<92}{times}{each_byte:9.3g}  {chosen.method}; {best.method}", *remarks, flush=True)
    print(
        f"estimates within {ESTIMATE_GOAL}x: {close} of {judged} jobs over {JUDGED_SECONDS} s, "
        f"goal {SHARE_GOAL:.0%} {verdict(close >= SHARE_GOAL * judged)}; "
        f"jobs over {CHOICE_GOAL}x their best method: {slow}, goal 0 {verdict(slow == 0)}"
    )


def verdict(is_met):
    return "met" if is_met else "MISSED"


def jobs(word):
    """Yields the command lines that have this word."""
    for grid, walks in (GRID, WALKS), (PATTERN_GRID, PATTERN_WALKS), (PARAMETER_GRID, PARAMETER_WALKS):
        for row, (job, counts) in enumerate(grid.items()):
            for column, walk in enumerate(walks):
                steps = counts[(row + column) % 2]
                if word in f"{job} {walk}":
                    yield f"{job} {walk} --steps {reachable(job, walk, steps)}"
    yield from (line for line in BREAK_EVEN + OTHERS if word in line)


def reachable(job, walk, steps):
    """Returns the first step count from this one at which a periodic walk's value is not zero."""
    if not job.startswith("prob"):
        return steps
    for more in range(6):
        early = [EXACTWALK, *shlex.split(f"{job} {walk} --steps {30 + (steps + more) % 6}")]
        if subprocess.run(early, capture_output=True, check=True).stdout != b"0\n":
            break
    return steps + more


def methods_for(line):
    """Returns the names of the methods that compete for the job."""
    if "--height" in line or "--total height" in line:
        return HEIGHT_METHODS
    if "--of level" in line:
        return ["level columns"]
    if "--digits" in line:
        return BALL_METHODS + EXACT_METHODS
    return EXACT_METHODS


def best_forced(line, chosen):
    """Returns the quickest run with a forced method, or the chosen run if none is quicker.

    The method that ended the chosen run goes first, and each is stopped once it is slower than the best so far.
    """
    best = chosen
    for method in sorted(methods_for(line), key=lambda method: method != chosen.method):
        if found := run(line, method, best.seconds):
            assert found.digest == chosen.digest, f"{line}: the result of {method} differs"
            best = min(best, found)
    return best


def median_runs(line, *methods):
    """Returns for each method the run with the median time. They take turns, to meet the same noise."""
    turns = [[run(line, method, 2 * MOST_SECONDS) for method in methods] for _ in range(ROUNDS)]
    return [sorted(runs)[ROUNDS // 2] for runs in zip(*turns, strict=True)]


def run(line, method, most_seconds):
    """Runs the job from an empty cache. Returns None if it was stopped, or if the forced method did not run."""
    watching = [Path(__file__).with_name("watched.py"), method, ",".join(methods_for(line)), HOPELESS * most_seconds]
    command = [sys.executable, *map(str, watching), *shlex.split(line)]
    with tempfile.TemporaryDirectory() as cache:
        start = time.monotonic()
        try:
            done = subprocess.run(
                command, capture_output=True, timeout=most_seconds, env=os.environ | {"XDG_CACHE_HOME": cache}
            )
        except subprocess.TimeoutExpired:
            return None
        seconds = time.monotonic() - start
    said = done.stderr.decode()
    if method and (done.returncode == SKIPPED or "the job needs" in said or "would take roughly" in said):
        return None
    assert done.returncode == 0, f"{line}: {said}"
    _, expected_end, name = [note for note in said.splitlines() if note.startswith(MARK)][-1].split(maxsplit=2)
    return Run(seconds, float(expected_end) - start, name, len(done.stdout), hashlib.sha256(done.stdout).hexdigest())


if __name__ == "__main__":
    survey(word=" ".join(sys.argv[1:]))
