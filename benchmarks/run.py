"""Each job beside its peer. `python benchmarks/run.py [JOB ...]` runs some or all of them."""

import hashlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bfiles import bfiles
from chains import chains
from families import patterns, totals
from laws import laws
from measure import PEERS, PUBLISHED, TABLE, digest, empty_cache, exactwalk, median_times, race, report, run, within
from release import release
from survey import survey

GP = ["gp", "-q", "-f", "-s", "256M"]
EXAMPLES = PEERS.parent.parent / "examples"


def table(scratch):
    peer = scratch / "table"
    subprocess.run(["cc", "-O2", PEERS / "table.c", "-o", peer, "-lflint", "-lgmp"], check=True)
    memory = f"({run(exactwalk(TABLE)) / 1e6:.0f} MB, goal < 300)"
    race("table 0..400 | FLINT in C", exactwalk(TABLE), [peer, "400"], 14, remark=memory)


def file(scratch):
    source, target = scratch / "source.csv", scratch / "target.csv"
    run(exactwalk(TABLE, "-o", source))
    jobs = exactwalk(TABLE, "-o", target), ["cp", "--reflink=never", source, target]
    report(
        "table 0..400 to a file | copying that file",
        *median_times(*jobs, before=lambda: target.unlink(missing_ok=True)),
        at_most=1.4,
    )


def polynomial(_):
    from peers.polynomial import by_composition, by_recurrence

    from exactwalk import load

    def ours(steps, state="upper:0"):
        return lambda: load("kbh").probability(steps, state).coefficients

    assert list(ours(10_000)()) == list(map(int, by_composition(10_000))) == by_recurrence(10_000)
    jobs = ours(10_000), lambda: by_composition(10_000), lambda: by_recurrence(10_000)
    seconds, composed, unrolled = median_times(*jobs, rounds=5)
    report("polynomial, 10,000 steps | python-flint, composing", seconds, composed, at_least=60)
    report("the same | gmpy2, a recurrence derived by hand", seconds, unrolled, at_most=1.2)
    others = [(10_000, state) for state in ("Q", "lower:1", "upper:2", "lower:51", "upper:1000", "upper:9000")]
    others += [(10_001, state) for state in ("P", "lower:0", "upper:1", "lower:2", "upper:3", "lower:1000")]
    base, *times = median_times(ours(10_000), *(ours(*other) for other in others), rounds=5)
    slowest, (steps, state) = max(zip(times, others, strict=True))
    report(f"slowest other ({state} at {steps:,}) | upper:0", slowest, base, at_most=3)
    report("polynomial, 20,000 steps | 2,000 steps", *median_times(ours(20_000), ours(2000), rounds=5), at_most=120)


def sequence(_):
    ours = exactwalk("sequence --steps 0..40000:2 --state 0 --alpha 1/3 --scale 3 --format bfile")
    race("b-file 0..40000:2 | PARI/GP", ours, [*GP, PEERS / "sequence.gp"], 12)


def printed(_):
    options = ["--state 0", "--state 0 --model knodel", "--moment 1"]
    jobs = [exactwalk(f"prob --steps 10000 {option}") for option in options]
    start, *times = median_times(exactwalk("prob --steps 10 --state 0"), *jobs, rounds=7)
    report("printed polynomial, 10,000 steps | 10 steps", times[0], start, at_most=3)
    for option, seconds in zip(options[1:], times[1:], strict=True):
        report(f"the same with {option} | kbh, level 0", seconds, times[0], at_most=5)


def fractions(_):
    exact = exactwalk("table --steps 0..1000 --alpha 1/3 --format csv")
    race("table 0..1000 at 1/3 | PARI/GP", exact, [*GP, PEERS / "fractions.gp"], 8)
    jobs = [*exact, "--digits", "15"], exactwalk("stats --steps 1000 --alpha 1/3 --height")
    base, rounded, height = median_times(exact, *jobs, rounds=7)
    report("that table to 15 digits | exact", rounded, base, at_most=1)
    report("expected height after 1,000 steps | that table", height, base, at_most=3)


def ceiling(_):
    ours = exactwalk("prob --steps 1000000 --state 0 --alpha 1/3 --max-level 10")
    race("10^6 steps under a ceiling | PARI/GP", ours, [*GP, PEERS / "ceiling.gp"], 1.5, rounds=5)


def height(_):
    def totals(jumps, steps, *more):
        return exactwalk(f"sequence --jumps {jumps} --steps {steps} --state 0 --total height --format bfile", *more)

    dyck, peer = totals("1,-1", "0..3000:2"), [*GP, PEERS / "height.gp"]
    assert digest(dyck) == digest(peer)
    base, peers, motzkin = median_times(dyck, peer, totals("1,0,-1", "0..1000"), rounds=7, before=empty_cache)
    report("total height, 1,500 Dyck terms | PARI/GP", base, peers, at_least=1)
    report("total height, 1,000 Motzkin terms | those", motzkin, base, at_most=3)
    (peakless,) = median_times(totals("U=1,H=0,D=-1", "0..1000", "--forbid", "UD"), before=empty_cache)
    report("the same without peaks, and so without tracks | those", peakless, base, at_most=15)


def parameters(_):
    ours = exactwalk("table --jumps 1:p,-1:q,0:r --steps 0..150 --format csv")
    plain = [*GP[:-1], "1G", PEERS / "parameters_plain.gp"]
    race("table in p, q, r, 0..150 | PARI/GP stepping", ours, plain, 5, rounds=5)
    race("the same | PARI/GP stepping in q alone", ours, [*GP, PEERS / "parameters.gp"], 5, rounds=7)
    eight = "--jumps=-3:a,-2:b,-1:c,0:d,1:e,2:f,3:g,4:h --steps 12"
    jobs = {
        "level 0 in p, q, r, 2,000 steps": "prob --jumps 1:p,-1:q,0:r --steps 2000 --state 0",
        "level 0 in eight parameters, 12 steps": f"prob {eight} --state 0",
        "a row in eight parameters, 12 steps": f"table {eight}",
    }
    commands = map(exactwalk, ("formula --state 0", *jobs.values()))
    formula, *times = median_times(*commands, rounds=5, before=empty_cache)
    for name, seconds in zip(jobs, times, strict=True):
        report(f"{name} | formula --state 0", seconds, formula, at_most=2)
    one_term = exactwalk("prob --jumps 1:p,-1:q --state 0 --steps 500"), exactwalk("prob --steps 10 --state 0")
    report("one monomial in p, q, 500 steps | 10 steps", *median_times(*one_term, rounds=7), at_most=1.5)


def value(_):
    from exactwalk import load

    ours = exactwalk("prob --steps 1000000 --state 0 --alpha 1/3")
    peer = [sys.executable, PEERS / "splitting.py", "1000000"]
    race("value, 10^6 steps | binary splitting on gmpy2", ours, peer, 1.5)
    jobs = (lambda steps=steps: load("kbh").probability(steps, 0, alpha="1/3") for steps in (10**6, 10**5))
    report("value, 10^6 steps | 10^5 steps, in process", *median_times(*jobs, rounds=5), at_most=20)


def unlucky(_):
    """Far values of other walks than kbh, at an alpha that simplifies nothing."""
    options = ["--state 0", "--state 0 --model knodel", "--state 7 --model knodel", "--state 0 --model bohm-hornik"]
    base, *times = median_times(*(exactwalk(f"prob --steps 10^6 --alpha 37/100 {option}") for option in options))
    for option, seconds in zip(options[1:], times, strict=True):
        report(f"10^6 steps at 37/100, {option} | kbh", seconds, base, at_most=2)


def far(_):
    jobs = [exactwalk(f"prob --steps {10**power} --state 0 --alpha 1/3 --digits 30") for power in (12, 6)]
    seconds, nearer, formula = median_times(*jobs, exactwalk("formula --state 0"), rounds=5)
    report("30 digits at 10^12 steps | formula --state 0", seconds, formula, at_most=3)
    report("30 digits at 10^12 steps | at 10^6 steps", seconds, nearer, at_most=2)


def infinite(_):
    """Ruin from 100 coins against an infinitely rich bank, where the equation's degree is beyond any limit."""
    ruin = "longrun --levels integers --start 100 --stop @..0=ruin --state ruin --digits 10 --jumps"
    games = {
        "ruin with +41 and -43, 10 digits": "41:1/2,-43:1/2",
        "the same at odds in the gambler's favour": "41:11/21,-43:10/21",
        "the same without drift": "41:43/84,-43:41/84",
    }
    commands = exactwalk("formula --state 0"), *(exactwalk(ruin, jumps) for jumps in games.values())
    formula, *times = median_times(*commands, before=empty_cache)
    for name, seconds in zip(games, times, strict=True):
        report(f"{name} | formula --state 0", seconds, formula, at_most=10)


def row(_):
    ours = exactwalk("table --steps 1000 --format csv")
    race("row 1000 | python-flint, closed forms", ours, [sys.executable, PEERS / "row.py", "1000"], 2.5)


def startup(_):
    jobs = exactwalk("prob --steps 10 --state 0"), [sys.executable, "-c", "import gmpy2"]
    report("prob, 10 steps | import gmpy2", *median_times(*jobs, rounds=20), at_most=1.6)


def motzkin(_):
    ours = exactwalk("table --steps 0..300 --format csv --model", EXAMPLES / "motzkin.toml")
    race("Motzkin table 0..300 | python-flint", ours, [sys.executable, PEERS / "motzkin.py", "300"], 5)


def stepping(scratch):
    peer = scratch / "stepping"
    subprocess.run(["cc", "-O2", PEERS / "stepping.c", "-o", peer, "-lgmp"], check=True)
    for steps in (4000, 8000):
        ours = exactwalk(f"prob --jumps U=1,F=0,D=-1:k --forbid UD --state 0 --steps {steps}")
        race(f"weights in k, {steps:,} steps | GMP in C", ours, [peer, str(steps)], 2, rounds=5)


def dataset(scratch):
    single, folder = scratch / "table.csv", scratch / "set"

    def clear():
        shutil.rmtree(folder, ignore_errors=True)

    def write_and_checksum():
        single.unlink(missing_ok=True)
        start = time.perf_counter()
        run(exactwalk(TABLE, "-o", single))
        middle = time.perf_counter()
        with single.open("rb") as stream:
            hashlib.file_digest(stream, "sha256")
        return middle - start, time.perf_counter() - middle

    writing, checksum = map(statistics.median, zip(*(write_and_checksum() for _ in range(3)), strict=True))
    two, one = median_times(*(exactwalk(f"{TABLE} --threads {n} --dataset", folder) for n in (2, 1)), before=clear)
    assert digest(["awk", "FNR > 1 || NR == 1", *sorted(folder.glob("*.csv"))]) == digest(["cat", single])
    report("shards 0..400 | one file and its checksum", two, writing + checksum, at_most=1.5)
    report("shards 0..400, two workers | one worker", two, one, at_least=1.6)


def formulas(scratch):
    kinds, times = ("equation", "recurrence", "asymptotic"), {}
    for name, problem in PUBLISHED.items():
        (scratch / "walk.toml").write_text(problem["model"])
        ((option, target),) = problem["target"].items()
        commands = [
            exactwalk(f"formula --kind {kind} --{option} {target} --model", scratch / "walk.toml") for kind in kinds
        ]
        times[name] = sum(median_times(*commands, before=empty_cache))
    slowest = max(times, key=times.get)
    within(f"three formulas, slowest of {len(times)} ({slowest})", times[slowest], 15)
    moves = ", ".join(f'"k{jump:+}" = {weight}' for jump, weight in enumerate((2, 3, 5, 1, 7, 4, 6), -3))
    (scratch / "walk.toml").write_text(f"start = 0\n[moves]\nk = {{ {moves} }}")
    (seconds,) = median_times(exactwalk("formula --kind equation --state 0 --model", scratch / "walk.toml"))
    within("the equation of degree 20 for jumps -3..3", seconds, 60)


def jumps(_):
    """Derivations for long jumps."""
    options = [f"{walk} --state 0 --kind equation" for walk in ("16,-1", "1,-16", "12,0,-1", "20,-1", "16:p,-1:3")]
    options += [f"16,-1 --state {state} --kind equation" for state in (3, "all")]
    options.append("16,-1 --state 0 --kind recurrence")
    jobs = [exactwalk(f"formula --jumps {option}") for option in options]
    base, *times = median_times(exactwalk("formula --state 0"), *jobs, before=empty_cache)
    for option, seconds in zip(options, times, strict=True):
        report(f"{option} | formula --state 0", seconds, base, at_most=3)


def algebraic(scratch):
    (scratch / "peakless.toml").write_text(PUBLISHED["A004148"]["model"])
    # After 10^6 steps the ternary walk cannot be at level 0.
    walks = {"ternary": (EXAMPLES, 999_999), "skew-dyck": (EXAMPLES, 10**6), "peakless": (scratch, 10**6)}
    jobs = [
        exactwalk(f"prob --steps {n} --state 0 --model", folder / f"{name}.toml") for name, (folder, n) in walks.items()
    ]
    *times, base = median_times(*jobs, exactwalk("prob --steps 1000000 --state 0 --alpha 1/3"), before=empty_cache)
    for name, seconds in zip(walks, times, strict=True):
        report(f"{name}, 10^6 steps, empty cache | kbh at 1/3", seconds, base, at_most=6)
    ours = exactwalk("sequence --steps 0..39998:2 --state 0 --format bfile --model", EXAMPLES / "skew-dyck.toml")
    race("b-file of 20,000 skew Dyck numbers | PARI/GP", ours, [*GP, PEERS / "skew.gp"], 4)


JOBS = {
    job.__name__: job
    for job in (
        table,
        file,
        polynomial,
        sequence,
        printed,
        fractions,
        ceiling,
        height,
        parameters,
        value,
        unlucky,
        far,
        infinite,
        row,
        startup,
        motzkin,
        stepping,
        dataset,
        formulas,
        jumps,
        algebraic,
        chains,
        bfiles,
        patterns,
        totals,
        laws,
        release,
        survey,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(JOBS):
        sys.exit(f"no job {', '.join(unknown)}; the jobs are {', '.join(JOBS)}")
    print(f"{'job | peer':<58}{'job':>10} {'peer':>10}")
    # Always in this order: a child inherits this process's peak of memory, so `table` goes before the jobs in process.
    for name in sorted(sys.argv[1:] or JOBS, key=list(JOBS).index):
        with tempfile.TemporaryDirectory() as folder:
            os.environ["XDG_CACHE_HOME"] = f"{folder}/cache"
            JOBS[name](Path(folder))
