"""Powering, rounding, fractions from a decimal radix, the powers of alpha and ceilings, each against the reference."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactwalk import NoFormulaError
from exactwalk._counting.chooser import ceilings as chosen_ceilings
from exactwalk._counting.methods import reference
from exactwalk._counting.statistics import height_law
from exactwalk_codegen.kernel.ceilings import Ceilings
from exactwalk_codegen.plan.derive import derive
from exactwalk_codegen.plan.structures import plain_data
from exactwalk_model.numbers import rounded_text
from exactwalk_model.reading.modelfile import parse_model
from support import (
    BUILTINS,
    alphas,
    check_against,
    job_for,
    model,
    models,
    plain_csv,
    printed_csv,
    query_for,
    short_texts,
)

MANY = settings(max_examples=settings().max_examples * 3)
TARGETS = [{"state": 0}, {"state": 1}, {"state": "all"}, {"state": "1.."}, {"moment": 2}]
any_walks = models() | short_texts().map(parse_model)


def at(walk, value):
    return {"parameters": dict.fromkeys(walk.parameters, value)}


@MANY
@given(any_walks, st.sampled_from([{}, {}, *TARGETS]), st.none() | alphas, st.integers(0, 5), st.integers(0, 70))
def test_powering(walk, target, alpha, ceiling, steps):
    assume(not walk.integers)
    given = {} if alpha is None else at(walk, alpha)
    steps = steps // 2 if alpha is None else steps
    query = query_for(walk, range(steps, steps + 2), "powering", max_level=ceiling, **given, **target)
    check_against(list(reference.entries(query)), query)


@given(any_walks, st.sampled_from([{}, {}, *TARGETS]), st.integers(0, 5), st.integers(0, 35))
def test_modular_powering(walk, target, ceiling, steps):
    assume(not walk.integers)
    query = query_for(walk, range(steps, steps + 2), "modular powering", max_level=ceiling, **target)
    assume(query.counted_model.degree)
    check_against(list(reference.entries(query)), query)


@pytest.mark.parametrize("name", BUILTINS)
@pytest.mark.parametrize("alpha", [None, "-2/7"])
def test_ranges_from_single_levels(name, alpha):
    walk = model(name)
    spans = ["1..4", "1..", "0..", "3..19", "40..", "..2"] + ["..-1", "-20..20"] * walk.integers
    for span in spans + ["upper:1..", "lower:0..5"] * (name == "kbh"):
        for steps, moment in (range(0, 22, 3), 0), (range(23, 24), 0), (range(20, 22), 2):
            query = query_for(walk, steps, "level sum", state=span, alpha=alpha)
            query = replace(query, target=query.target.with_moment(moment))
            check_against(list(reference.entries(query)), query)
    far = query_for(walk, 301, "level sum", state="2..", alpha=alpha)
    assert list(job_for(far).entries()) == list(job_for(far.forcing(routine="sweep")).entries())


@pytest.mark.parametrize(("routine", "steps", "alpha"), [("powering", 30_000, "1/3"), ("modular powering", 600, None)])
def test_powering_far_out(routine, steps, alpha):
    options = {"state": 0, "alpha": alpha, "max_level": 6}
    assert job_for(query_for(model("kbh"), 10 * steps, **options)).routine == routine
    query = query_for(model("kbh"), steps, routine, **options)
    assert list(job_for(query).entries()) == list(job_for(query.forcing(routine="sweep")).entries())


@pytest.mark.parametrize("steps", [127, 128, 129])
def test_powering_of_a_long_row_of_polynomials(steps):
    query = query_for(model("kbh"), steps, max_level=3)
    expected = list(reference.entries(query))
    for routine in ("powering", "modular powering"):
        assert list(job_for(query.forcing(routine=routine)).entries()) == expected


@MANY
@given(
    st.sampled_from([*BUILTINS, "dyck"]),
    st.sampled_from([{}, {}, *TARGETS]),
    alphas | st.sampled_from(["1/10", "0.999", "1e-9", "-35"]),
    st.sampled_from([1, 2, 3, 15, 16, 17, 19, 40, 400]),
    st.sampled_from([1, "1/10", "1/2", 5]),
)
def test_rounding(name, target, alpha, digits, scale):
    query = query_for(model(name), range(0, 31, 3), alpha=alpha, scale=scale, **target)
    expected = [f"{e.steps},{e.place},{rounded_text(sum(e.coefficients), digits)}" for e in reference.entries(query)]
    assert printed_csv(query, digits=digits).splitlines() == expected


@pytest.mark.parametrize("digits", [1, 16])
def test_rounding_a_whole_table(digits):
    query = query_for(model("kbh"), range(200), alpha="3/10")
    expected = [rounded_text(entry.coefficients[0], digits) for entry in job_for(query).entries()]
    assert [line.split(",")[2] for line in printed_csv(query, digits=digits).split()] == expected


@pytest.mark.parametrize("alpha", ["1/2", "1/3", "-2/5", "5/6", "37/100", "1234567/7654321", "12345"])
@pytest.mark.parametrize("vector", [2, 0])
def test_fractions_print_as_they_do_from_binary(alpha, vector):
    for name, steps, target in [
        ("kbh", range(0, 260, 37), {}),
        ("knodel", range(700), {"state": 1}),
        ("gamblers-ruin", range(90), {}),
        ("bohm-hornik", range(800, 900), {"state": 0}),
    ]:
        query = query_for(model(name), steps, vector=vector, alpha=alpha, **target)
        assert printed_csv(query) == plain_csv(job_for(query).entries())


@pytest.mark.parametrize("name", [*BUILTINS[:4], "motzkin", "narayana"])
def test_powers_of_alpha(name):
    """By the generated functions of a built-in walk, and by the tables of any other."""
    walk = model(name)
    plan = None if name in BUILTINS else plain_data(derive(walk, (0, 1, 2)))
    for target in [{"state": level} for level in (0, 1, 2, 7, 40)] + [{"moment": i} for i in range(3)]:
        query = query_for(walk, range(37, 43), "power recurrence", scale="2/3", **target)
        check_against(list(reference.entries(query)), query, plan)
        far = query_for(walk, range(300, 302), "power recurrence", **target)
        check_against(list(job_for(far.forcing(routine="step recurrence"), plan).entries()), far, plan)


@MANY
@given(
    models(on_tracks=True) | st.sampled_from(BUILTINS).map(model),
    st.sampled_from(TARGETS[:4]),
    st.integers(0, 25),
    st.integers(1, 2),
)
def test_ceilings(walk, target, steps, length):
    query = query_for(walk.at(Fraction(2, 7)), steps, **target)
    try:
        ceilings = Ceilings(query.model, query.target, {steps % 2})
    except NoFormulaError:
        assume(False)
    levels = range(ceilings.lowest(length), ceilings.lowest(length) + 6)
    expected = [sum(next(reference.entries(replace(query, max_level=level))).coefficients) for level in levels]
    assert [
        Fraction(int(x), query.model.denominator**steps) for x in ceilings.values(steps, length, levels[-1])
    ] == expected


@pytest.mark.parametrize(("name", "state"), [("kbh", None), ("knodel", 0), ("bohm-hornik-integers", "1..")])
def test_heights_come_from_closed_forms(monkeypatch, name, state):
    query = query_for(model(name), 221, alpha="1/3", state=state or "all", scale=3)
    expected = [
        [sum(e.coefficients) for e in job_for(replace(query, max_level=level)).entries()] for level in range(222)
    ]
    runs, values = [], Ceilings.values
    monkeypatch.setattr(Ceilings, "values", lambda *arguments: runs.append(1) or values(*arguments))
    assert list(chosen_ceilings(query, range(222)).run()) == expected and runs
    assert sum(share for _, _, share in height_law(query)) == 1
