"""The jobs that the last release could do, beside that release. RELEASE_PYTHON names an interpreter that has it."""

import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from measure import PUBLISHED, TABLE, digest, empty_cache, median_times, report

NOISE = 1.1  # the medians of one program and itself differ by about this factor, so only a greater one is slower
LEAST_ROUNDS, LEAST_SECONDS = 7, 8  # for each job; a short one is noisier, and so gets more rounds

# Both must print the same for these.
NUMBERS = [
    "prob --steps 10 --state 0",
    TABLE,
    "table --steps 1000 --format csv",
    "table --steps 0..300 --format csv --model motzkin",
    "table --steps 0..1000 --alpha 1/3 --format csv",
    "table --steps 0..1000 --alpha 1/3 --format csv --digits 15",
    "stats --steps 1000 --alpha 1/3 --height",
    "sequence --steps 0..40000:2 --state 0 --alpha 1/3 --scale 3 --format bfile",
    "prob --steps 10000 --state 0",
    "prob --steps 10000 --state 0 --model knodel",
    "prob --steps 10000 --moment 1",
    "prob --steps 1000000 --state 0 --alpha 1/3",
    "prob --steps 1000000 --state 0 --alpha 1/3 --max-level 10",
    "prob --steps 1000000 --state 0 --alpha 1/3 --digits 30",
    "prob --steps 1000000000000 --state 0 --alpha 1/3 --digits 30",
    "prob --steps 999999 --state 0 --model ternary",
    "prob --steps 1000000 --state 0 --model skew-dyck",
    "prob --steps 1000000 --state 0 --jumps U=1,F=0,D=-1 --forbid UD",
]
WITH_WARM_CACHE = ["sequence --steps 0..39998:2 --state 0 --format bfile --model skew-dyck"]
FORMULAS = ["formula --state 0", "formula --kind equation --state 0 --jumps=-3:2,-2:3,-1:5,0:1,1:7,2:4,3:6"]
CALLS = [
    "probability(2000, 'upper:0').coefficients",
    "probability(10000, 'upper:0').coefficients",
    "probability(10001, 'lower:1000').coefficients",
    "probability(20000, 'upper:0').coefficients",
    "probability(100000, 0, alpha='1/3')",
]
# Prints the median seconds of a call on kbh, of which the first loads the libraries.
TIMER = (
    "import statistics, sys, timeit; from exactwalk import load; "
    "print(statistics.median(timeit.repeat('load(\"kbh\").' + sys.argv[1], number=1, repeat=5, globals=globals())))"
)


def release(scratch):
    earlier = os.environ.get("RELEASE_PYTHON")
    if not earlier or not Path(earlier).with_name("exactwalk").exists():
        print("The release is left out: set RELEASE_PYTHON to an interpreter that has it")
        return
    pythons = Path(sys.executable), Path(earlier)

    def both(line, *more):
        return [[python.with_name("exactwalk"), *line.split(), *more] for python in pythons]

    def compare(name, times):
        report(f"{name} | the release", *times, at_most=NOISE)

    for line in NUMBERS + WITH_WARM_CACHE:
        ours, theirs = both(line)
        assert digest(ours) == digest(theirs), f"{line}: the release's result differs"
        (once,) = median_times(theirs, rounds=1)
        rounds = max(LEAST_ROUNDS, round(LEAST_SECONDS / once))
        before = empty_cache if line in NUMBERS else lambda: None
        compare(line, median_times(ours, theirs, rounds=rounds, before=before))
    for call in CALLS:
        turns = [[seconds_of(python, call) for python in pythons] for _ in range(LEAST_ROUNDS)]
        compare(call, map(statistics.median, zip(*turns, strict=True)))
    file, folder = scratch / "table.csv", scratch / "set"
    times = median_times(*both(TABLE, "-o", file), rounds=LEAST_ROUNDS, before=lambda: file.unlink(missing_ok=True))
    compare("the table to a file", times)
    times = median_times(*both(TABLE, "--dataset", folder), before=lambda: shutil.rmtree(folder, ignore_errors=True))
    compare("the table in shards", times)
    for line in FORMULAS:
        compare(line, median_times(*both(line), before=empty_cache))
    compare(f"three formulas each for {len(PUBLISHED)} published problems", published_formulas(both, scratch))


def seconds_of(python, call):
    return float(subprocess.run([python, "-P", "-c", TIMER, call], check=True, capture_output=True).stdout)


def published_formulas(both, scratch):
    """The seconds that we and the release take in all. There are so many commands that each runs only once."""
    times = []
    for problem in PUBLISHED.values():
        (scratch / "walk.toml").write_text(problem["model"])
        ((option, target),) = problem["target"].items()
        for kind in ("equation", "recurrence", "asymptotic"):
            commands = both(f"formula --kind {kind} --{option} {target} --model", scratch / "walk.toml")
            times.append(median_times(*commands, rounds=1, before=empty_cache))
    return map(sum, zip(*times, strict=True))
