"""Each compiled routine, by name, against the reference."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactwalk import ExactwalkError
from support import ALPHAS, BUILTINS, alphas, check_against, expected_entries, job_for, model, query_for

LAST = 61
FAR = 130
WAYS = [{"threads": 1, "vector": 0}, {"threads": 2, "vector": 1}, {"threads": 3, "vector": 2}]
STATES = ["P", "Q", "all", 0, 1, 2, 3, 30, 61, 62] + [
    f"{layer}:{i}" for layer in ("upper", "lower") for i in range(LAST + 2)
]


def check(name, steps, routine, last=LAST, **options):
    query = query_for(model(name), steps, routine, **options)
    assert job_for(query).routine == routine
    check_against(expected_entries(name, query, last), query)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("alpha", [None, *ALPHAS])
@pytest.mark.parametrize("routine", ["sweep", "closed row"])
def test_every_row(routine, alpha, way):
    if routine == "closed row" and alpha in (0, 1):  # its recurrence divides by alpha * beta
        with pytest.raises(ExactwalkError):
            job_for(query_for(model("kbh"), LAST, routine, alpha=alpha))
        routine = job_for(query_for(model("kbh"), LAST, alpha=alpha)).routine
    check("kbh", range(LAST + 1), routine, alpha=alpha, **way)


@pytest.mark.parametrize("routine", ["sweep", "step recurrence", "power recurrence"])
def test_every_state_as_a_polynomial(routine):
    for i, state in enumerate(STATES):
        check("kbh", range(LAST + 1), routine, state=state, **WAYS[i // 2 % 3])


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("routine", ["sweep", "step recurrence", "binary splitting"])
def test_every_state_at_a_rational(routine, alpha):
    for i, state in enumerate(STATES):
        check("kbh", range(LAST + 1), routine, state=state, alpha=alpha, **WAYS[i // 2 % 3])


@pytest.mark.parametrize("vector", [0, 2])
@pytest.mark.parametrize("alpha", ALPHAS[:-1])
def test_scaled_terms_in_the_decimal_radix(alpha, vector):
    for state in STATES[:20]:
        for scale in (alpha.denominator, -6 * alpha.denominator):
            check("kbh", range(LAST + 1), "step recurrence", state=state, alpha=alpha, scale=scale, vector=vector)


@pytest.mark.parametrize("name", BUILTINS)
@pytest.mark.parametrize("alpha", [None, Fraction(2, 7), Fraction(-3)])
def test_builtin_walks_with_every_routine_that_applies(name, alpha):
    walk = model(name)
    targets = [{}, {"state": "all"}, {"moment": 1}, {"moment": 2}] + [
        {"state": i} for i in range(-3 * walk.integers, 5)
    ]
    for target in targets:
        used = 0
        for routine in ("sweep", "closed row", "step recurrence", "power recurrence", "binary splitting"):
            query = query_for(walk, range(26), routine, alpha=alpha, **target)
            try:
                job_for(query)
            except ExactwalkError:
                continue
            check_against(expected_entries(name, query, 25), query)
            used += 1
        assert used >= 2


ranges = st.builds(
    lambda a, b, every: range(min(a, b), max(a, b) + 1, every),
    st.integers(LAST, FAR),
    st.integers(0, FAR),
    st.integers(1, 40),
)
ways = st.fixed_dictionaries({"threads": st.integers(1, 4), "vector": st.integers(0, 2)})


@given(ranges, st.sampled_from(STATES), st.sampled_from(["step recurrence", "power recurrence", "sweep"]), ways)
def test_polynomials_further_out(steps, state, routine, way):
    check("kbh", steps, routine, FAR, state=state, **way)


@given(ranges, st.sampled_from([None, Fraction(3), Fraction(-2, 5)]), ways)
def test_tables_that_start_late(steps, alpha, way):
    query = query_for(model("kbh"), steps[:4], alpha=alpha, **way)
    check_against(expected_entries("kbh", query, FAR), query)


@pytest.mark.slow
@given(st.data(), ranges, st.sampled_from([0, 1, "P", "Q", "upper:7", "lower:40", "all"]), ways)
def test_rationals_further_out(data, steps, state, way):
    alpha, scale = data.draw(alphas), data.draw(st.sampled_from([1, 1, 3, "-1/2"]))
    for routine in ("step recurrence", "binary splitting"):
        check("kbh", steps, routine, FAR, state=state, alpha=alpha, scale=scale, **way)
