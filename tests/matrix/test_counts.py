"""Each counting command x kind of walk x option: every pair of values meets in a run of the command and one of Python.

A new option becomes a factor of the commands that take it, with its meaning in the expected values below.
"""

from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from kinds import PARAMETERS, POINT, STATES, TARGETS, WALKS, columns, free, row, total
from pairs import all_pairs, covering, pairs_of
from reading import cells, from_cell, from_coefficients, from_expression, from_python, rounded
from runs import arguments, case_name, loaded, options, printed, refused

import exactwalk
from support import forced

pytestmark = pytest.mark.filterwarnings("ignore::exactwalk_model.errors.ExactwalkWarning")

STEPS = {"4": [4], "0..3": [0, 1, 2, 3], "1..7:3": [1, 4, 7], "1,2,6": [1, 2, 6]}
ON_INTEGERS = ("integers", "stops")
HIGHEST = 9  # no walk gets further in so many steps

COMMON = {
    "walk": list(WALKS),
    "parameters": list(PARAMETERS),
    "steps": list(STEPS),
    "max_level": [None, 2],
    "engine": [None, "reference"],
    "threads": [None, 1],
    "method": [None, "stepping", "finite balls"],  # A forced method is used wherever it applies.
}
HEIGHT_METHODS = {
    "method": [
        None,
        "stepping",
        "finite balls",
        "closed ceilings",
        "stepped ceilings",
        "ceiling series",
        "divided ceilings",
    ]
}
DERIVED_METHODS = ["target plan", "kernel plan", "track balls"]  # These take too long to meet every other value.
PRINTED = {"digits": [None, 5], "format": ["text", "csv", "jsonl", "latex"]}
BASIS = {"basis": [None, "bernstein"]}
EVEN_STEPS = {"steps": ["0..3", "1..7:3"]}
STATISTIC = {
    "of": ["level", "height", "area", "UD", "p"],
    "asked": ["total", ("moment", 2), ("equal", 2), "mark free", "mark set"],
    "parameters": ["alpha-free", "alpha-set", "one-free", "two-free", "one-of-two-set"],
    "target": [None, *STATES],
    "steps": ["4", "0..3", "1,2,6"],
    "method": [None, "finite balls"],
}
FACTORS = {
    "statistic": COMMON | PRINTED | BASIS | STATISTIC | {"scale": [None, "-3/2"]},
    "prob": COMMON | PRINTED | BASIS | {"target": list(TARGETS)},
    "table": COMMON | PRINTED | BASIS | {"target": [None, *STATES], "window": [None, "1..2"]},
    "sequence": COMMON | PRINTED | BASIS | {"target": list(TARGETS), "scale": [None, "-3/2"], "rows": [None, "--rows"]},
    "stats": COMMON | PRINTED | HEIGHT_METHODS | {"target": [None, *STATES], "height": [None, "--height", "--height-distribution"]},
    "stats of": COMMON | PRINTED | {"of": ["level", "height", "area", "UD", "p"], "target": [None, *STATES], "method": [None, "finite balls"], "steps": STATISTIC["steps"], "parameters": STATISTIC["parameters"]},
    "check": COMMON | EVEN_STEPS | {"target": list(TARGETS), "scale": [None, "-3/2"], "part": ["numerator", "denominator"], "parameters": ["none", "alpha-set", "two-set", "two-free"]},
    "dataset": COMMON | EVEN_STEPS | BASIS | {"target": [None, *STATES], "format": ["csv", "parquet"]},
}  # fmt: skip


def is_answered(command, case):
    """Whether the manual promises an answer."""
    if command == "statistic":
        return is_statistic_answered(case)
    if command == "stats of":
        return is_statistic_answered(case | {"asked": "total", "basis": None})
    if case.get("digits") and free(case):
        return False
    if case.get("window") and case["target"]:
        return False
    if command in ("check", "dataset") and len(free(case)) > 1:
        return False
    if case.get("basis"):
        all_set = case["parameters"] in ("alpha-set", "two-set")
        growing_degree = case["walk"] == "k-exponent" and free(case)
        return not (all_set or growing_degree or len(free(case)) > 1)
    return True


def left_free(case):
    """The parameters of a statistic's values."""
    names = [name for name in free(case) if name != case["of"]]
    return [*names, "t"] if case["asked"] == "mark free" else names


def is_statistic_answered(case):
    """Whether the options go together. A triangle may still be refused for the values that its statistic takes."""
    if case["of"] == "p" and "p" not in free(case):
        return False
    if case["digits"] and left_free(case):
        return False
    if not case["basis"]:
        return True
    is_stepped = case["of"] == "area" and case["walk"] in ON_INTEGERS and "equal" in case["asked"]
    is_all_set = case["parameters"] in ("alpha-set", "two-set") or (
        case["parameters"] == "one-of-two-set" and not left_free(case)
    )
    has_growing_degree = case["walk"] == "k-exponent" and left_free(case)
    return not (
        "mark" in str(case["asked"]) or is_stepped or is_all_set or has_growing_degree or len(left_free(case)) > 1
    )


CASES = {
    command: covering(factors, lambda case, command=command: is_answered(command, case), seed=command)
    for command, factors in FACTORS.items()
}


@pytest.fixture(autouse=True)
def forced_method(request):
    """Forces the case's method, and gives the names of the methods that have started."""
    case = request.node.callspec.params.get("case", {})
    with forced(method=case.get("method")) as started:
        yield started


def cases(command):
    return pytest.mark.parametrize("case", CASES[command], ids=case_name)


@pytest.mark.parametrize("command", FACTORS)
def test_every_pair_meets(command):
    assert set().union(*map(pairs_of, CASES[command])) == all_pairs(FACTORS[command])


def variable(case):
    return next((name for name in free(case) if name != case.get("of")), "alpha")


def read(cell, case):
    return from_cell(cell, case["format"], variable(case), case.get("basis"))


def expected_values(case):
    scale = Fraction(case.get("scale") or 1)
    exact = (scale**n * total(case, n, TARGETS[case["target"]], case["max_level"]) for n in STEPS[case["steps"]])
    return [rounded(value, case.get("digits")) for value in exact]


def expected_table(case):
    """The values by steps and state."""
    if case["target"]:
        values = zip(STEPS[case["steps"]], expected_values(case), strict=True)
        return {(steps, case["target"][1]): value for steps, value in values if value}
    return {
        (steps, str(state)): rounded(weight, case.get("digits"))
        for steps in STEPS[case["steps"]]
        for state, weight in row(case, steps, case["max_level"]).items()
        if not case.get("window") or TARGETS["state", case["window"]](state)
    }


def table_from_python(entries, case):
    return {(steps, state): from_python(value, variable(case)) for steps, state, value in entries}


@cases("prob")
def test_prob(cli, case):
    walk = loaded(case)

    def from_walk():
        return [walk.probability(steps, **arguments(case)) for steps in STEPS[case["steps"]]]

    if not is_answered("prob", case):
        with refused(cli, "prob", case):
            from_walk()
        return
    out = printed(cli, "prob", case)
    shown = (
        [line[-1] for line in cells(out, case["format"])] if case["format"] in ("csv", "jsonl") else out.splitlines()
    )
    assert [read(cell, case) for cell in shown] == expected_values(case)
    assert [from_python(value, variable(case)) for value in from_walk()] == expected_values(case)


def derived_cases():
    """Each kind of walk meets each derived method. The other factors take turns."""
    for index, (walk, method) in enumerate(product(WALKS, DERIVED_METHODS)):
        case = {"walk": walk, "method": method, "steps": "1..7:3", "max_level": None, "format": "csv"}
        case["target"] = list(TARGETS)[index % 5]
        case["digits"] = 5 if method == "track balls" else None
        settings = ["none", "alpha-set", "two-set"] if case["digits"] else ["none", "alpha-set", "one-free", "two-set"]
        yield case | {"parameters": settings[index % len(settings)]}


@pytest.mark.slow
@pytest.mark.parametrize("case", list(derived_cases()), ids=case_name)
def test_prob_by_a_derived_method(cli, case, forced_method):
    test_prob(cli, case)
    if case["walk"] in ("plain", "integers", "negative"):  # Every method covers these.
        assert case["method"] in forced_method


@cases("table")
def test_table(cli, case):
    walk = loaded(case)
    if not is_answered("table", case):
        with refused(cli, "table", case):
            list(walk.table(case["steps"], **arguments(case)))
        return
    shown = cells(printed(cli, "table", case), case["format"])
    assert {(int(steps), state): read(cell, case) for steps, state, cell in shown} == expected_table(case)
    assert table_from_python(walk.table(case["steps"], **arguments(case)), case) == expected_table(case)


@cases("sequence")
def test_sequence(cli, case):
    walk = loaded(case)
    if not is_answered("sequence", case):
        with refused(cli, "sequence", case):
            list(walk.sequence(case["steps"], **arguments(case)))
        return
    values = list(walk.sequence(case["steps"], **arguments(case)))
    assert [from_python(value, variable(case)) for value in values] == expected_values(case)
    out = printed(cli, "sequence", case)
    if case["rows"] and case["format"] == "text":
        lines = printed(cli, "sequence --rows", case).splitlines()
        assert len(lines) == len(values) and ", ".join(lines) == out.strip()
    if case["format"] in ("csv", "jsonl"):
        shown = [read(line[-1], case) for line in cells(out, case["format"])]
    elif case["format"] == "text" and len(free(case)) == 1:  # a triangle, run together
        terms = iter(out.strip().split(", "))
        lengths = [len(value) if case["basis"] else max(value.degree, 0) + 1 for value in values]
        rows = [[next(terms) for _ in range(length)] for length in lengths]
        shown = [from_coefficients(row, variable(case), case["basis"]) for row in rows] + list(terms)
    else:
        shown = [from_expression(term) for term in out.strip().split(", ")]
    assert shown == expected_values(case)


@cases("statistic")
def test_a_statistic(cli, case):
    walk, counts, asked = loaded(case), STEPS[case["steps"]], case["asked"]
    rows = [columns(case, steps, last=6) for steps in counts] if is_statistic_answered(case) else None
    if rows is None or ("mark" in str(asked) and any(x < 0 or x != int(x) for row in rows for x in row)):
        with refused(cli, "sequence", case):
            list(walk.sequence(case["steps"], **arguments(case)))
        return
    factors = {"total": lambda x: x, ("moment", 2): lambda x: x * x, ("equal", 2): lambda x: x == 2}
    factor, scale = factors.get(asked, lambda x: POINT["t"] ** int(x)), Fraction(case["scale"] or 1)
    sums = (sum((factor(x) * weight for x, weight in row.items()), Fraction(0)) for row in rows)
    expected = [rounded(scale**steps * value, case["digits"]) for steps, value in zip(counts, sums, strict=True)]
    name = next(iter(left_free(case)), "alpha")
    assert [from_python(value, name) for value in walk.sequence(case["steps"], **arguments(case))] == expected
    out = printed(cli, "sequence" if case["scale"] else "prob", case)
    if case["format"] in ("csv", "jsonl"):
        shown = [from_cell(line[-1], case["format"], name, case["basis"]) for line in cells(out, case["format"])]
    elif not case["scale"]:
        shown = [from_cell(line, case["format"], name, case["basis"]) for line in out.splitlines()]
    elif case["format"] == "text":
        lines = printed(cli, "sequence --rows", case).splitlines()
        shown = [
            from_expression(line)
            if len(left_free(case)) > 1
            else from_coefficients(line.split(", "), name, case["basis"])
            for line in lines
        ]
    else:
        shown = [from_expression(term) for term in out.strip().split(", ")]
    assert shown == expected


def expected_statistics(case):
    """The rows that `stats` prints."""
    inside, ceiling = TARGETS[case["target"] or ("state", "all")], case["max_level"]
    rows = []
    for steps in STEPS[case["steps"]]:
        whole, first, second = (total(case, steps, lambda s, k=k: inside(s) * s.level**k, ceiling) for k in range(3))
        below = [total(case, steps, inside, level) for level in range(-1, (ceiling or HIGHEST) + 1)]
        by_height = {level: below[level + 1] - below[level] for level in range(len(below) - 1)}
        if case["height"] == "--height-distribution":
            rows += [[steps, level, share(weight, whole, case)] for level, weight in by_height.items() if weight]
            continue
        rows.append([steps, share(first, whole, case), share(second * whole - first**2, whole**2, case)])
        if case["height"]:
            rows[-1].append(share(sum(level * weight for level, weight in by_height.items()), whole, case))
    return rows


def share(part, whole, case):
    return rounded(part / whole, case["digits"]) if whole else None


@cases("stats")
def test_stats(cli, case):
    walk, command = loaded(case), f"stats {case['height'] or ''}"

    def from_walk():
        if case["height"] == "--height-distribution":
            laws = {steps: walk.height_distribution(steps, **arguments(case)) for steps in STEPS[case["steps"]]}
            return [[steps, level, from_python(x, None)] for steps, law in laws.items() for level, x in law.items()]
        found = walk.stats(case["steps"], height=bool(case["height"]), **arguments(case))
        return [[steps, *(from_python(x, None) for x in rest[: 3 if case["height"] else 2])] for steps, *rest in found]

    if not is_answered("stats", case):
        with refused(cli, command, case):
            from_walk()
        return
    shown = cells(printed(cli, command, case), case["format"])
    assert [[read(cell, case) for cell in line] for line in shown] == expected_statistics(case)
    assert from_walk() == expected_statistics(case)


@cases("stats of")
def test_stats_of(cli, case):
    walk = loaded(case)

    def from_walk():
        return [
            [n, *(from_python(x, None) for x in rest[:2])] for n, *rest in walk.stats(case["steps"], **arguments(case))
        ]

    if not is_answered("stats of", case):
        with refused(cli, "stats", case):
            from_walk()
        return
    expected, counts = [], STEPS[case["steps"]]
    for steps in counts:
        law = columns(case, steps, counts[-1])
        whole, first, second = (sum(x**k * weight for x, weight in law.items()) for k in range(3))
        expected.append([steps, share(first, whole, case), share(second * whole - first**2, whole**2, case)])
    shown = cells(printed(cli, "stats", case), case["format"])
    assert [[read(cell, case) for cell in line] for line in shown] == expected
    assert from_walk() == expected


@cases("check")
def test_check(cli, case):
    walk, terms = loaded(case), [getattr(value, case["part"]) for value in expected_values(case)]
    Path("right.txt").write_text("".join(f"{index} {term}\n" for index, term in enumerate(terms)))
    Path("wrong.txt").write_text("".join(f"{index} {term + index // 2}\n" for index, term in enumerate(terms)))
    if not is_answered("check", case):
        with refused(cli, "check right.txt", case):
            walk.terms(case["steps"], **arguments(case)).check("right.txt")
        return
    assert printed(cli, "check right.txt", case).startswith(f"{len(terms)} terms agree")
    assert cli.run("check wrong.txt", options(case))[0] == 1
    sequence = walk.terms(case["steps"], **arguments(case))
    assert list(sequence) == terms and sequence.check("right.txt") and not sequence.check("wrong.txt")


@cases("dataset")
def test_dataset(cli, case):
    walk = loaded(case)

    def from_walk():
        return walk.write_dataset("second", case["steps"], format=case["format"], **arguments(case))

    if not is_answered("dataset", case):
        with refused(cli, "table --dataset first", case):
            from_walk()
        return
    printed(cli, "table --dataset first", case)
    for table in (exactwalk.open_table("first"), from_walk()):
        assert table_from_python(table, case) == expected_table(case)
    assert table.check()
