"""Draft entries: each kind of walk, parameters, target and statistic occurs, in the command and in Python.

A draft's terms are compared with the reference's, and its program and formulas with those terms.
"""

import re
from fractions import Fraction
from itertools import cycle

import pytest
from kinds import POINT, STATES, TARGETS, WALKS, columns, free, total
from runs import arguments, case_name, loaded, options

from draft_checks import checked_entry, exact_formulas

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::exactwalk_model.errors.ExactwalkWarning")]

LAST = 6
FACTORS = {
    "parameters": ["none", "alpha-set", "one-free", "two-set", "none"],
    "target": STATES,
    "statistic": [None, ("area", ("moment", 2)), None, ("UD", "total"), ("height", ("equal", 2)), ("level", "total")],
    "max_level": [None, None, 3],
}
# This clears every step's denominators, those at POINT too. Half of an area needs the further 2.
SCALE = 2 * 6 * 7 * 5 * 11
NOT_WHOLE = ("quotients", "k-exponent")  # at some levels, whatever the scale


def cases():
    """Two for each kind of walk, in which the other factors go round at different speeds."""
    values = {name: cycle(choices) for name, choices in FACTORS.items()}
    for walk in [*WALKS, *reversed(WALKS)]:
        case = {"walk": walk, **{name: next(choices) for name, choices in values.items()}}
        case["of"], case["asked"] = case.pop("statistic") or (None, None)
        if walk in NOT_WHOLE:
            case |= {"parameters": "alpha-set", "part": "numerator"}
        elif free(case) and case["of"]:  # Those formulas take long.
            case["parameters"] = "none"
        if walk == "layers" and case["of"]:  # And so do these.
            case["max_level"] = 3
        yield case | {"scale": SCALE}


def expected(case, steps):
    if not case["of"]:
        return total(case, steps, TARGETS[case["target"]], case["max_level"])
    by_value = columns(case, steps, LAST)
    kind, number = ("moment", 1) if case["asked"] == "total" else case["asked"]
    return by_value[number] if kind == "equal" else sum(x**number * weight for x, weight in by_value.items())


@pytest.mark.parametrize("case", list(cases()), ids=case_name)
def test_draft(cli, case):
    terms = loaded(case).terms(range(LAST + 1), **arguments(case))
    status, text, warnings = cli.run(
        f"sequence --steps 0..{LAST} --format oeis --author Anonymous --offset 2", options(case)
    )
    assert status == 0 and text == terms.draft("Anonymous", offset=2)
    entry = checked_entry(text)
    values = [Fraction(expected(case, n)) * SCALE**n for n in range(LAST + 1)]
    if free(case):  # The example has a triangle's rows.
        rows = [line.strip(" ;").split(", ") for line in entry.fields["e"] if line.endswith(";")]
        assert [term for row in rows for term in row] == entry.sequence_terms
        found = [sum(int(c) * POINT["p"] ** i for i, c in enumerate(row)) for row in rows]
    else:
        found = list(map(int, entry.sequence_terms))
    assert found == [value.numerator if case.get("part") else value for value in values[: len(found)]]
    is_bounded = case["max_level"] or case["of"] == "height"
    has_formulas = not case.get("part") and (case["walk"] != "k" or is_bounded)
    left_out = len(re.findall(r"the (generating function|recurrence) has \d+ characters", warnings))
    assert len(exact_formulas(entry)) + left_out == (2 if has_formulas else 0)
