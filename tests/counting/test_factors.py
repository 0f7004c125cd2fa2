"""Cores whose rules have factors, on each routine that steps, against the reference."""

import random
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactwalk import ExactwalkError
from exactwalk._counting.methods import reference
from exactwalk_codegen.plan.derive import target_plans
from exactwalk_model.reading.modelfile import parse_model
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ONE, Monomial, Weight
from support import alphas, check_against, job_for, model, model_texts, printed_csv, query_for, short_texts

TARGETS = [{}, {}, {"state": 0}, {"state": "all"}, {"state": "1..3"}, {"moment": 1}, {"moment": 2}]
# Each factor is its coefficients by the power of the parameter.
NUMBERS = [{}, {}, {0: 1}, {0: 2}, {0: -1}, {0: Fraction(1, 2)}, {0: Fraction(-7, 15)}, {0: 10**7}, {0: 3**90}]
POLYNOMIALS = [{1: 1}, {0: 1, 1: -1}, {0: Fraction(1, 3), 2: Fraction(5, 2)}, {1: -2, 70: 1}]
QUADRATIC = {0: Fraction(1, 5), 2: Fraction(2, 3)}


def weight_of(coefficients, name="alpha"):
    return Weight((Monomial(((name, power),) if power else ()), Fraction(c)) for power, c in coefficients.items())


def with_factors(walk, seed):
    """Returns the walk's core with a random factor for most of its rules."""
    chance, core = random.Random(seed), walk.core
    choices = chance.choice([NUMBERS[:5], NUMBERS, NUMBERS + POLYNOMIALS, POLYNOMIALS])
    name = next(iter(core.parameters), "alpha")
    factors = {source: weight_of(chance.choice(choices), name) for source in core.rules if chance.random() < 0.8}
    return replace(core, factors=factors)


cores = st.builds(with_factors, (model_texts() | short_texts()).map(parse_model), st.integers(0, 2**32))


def settings_for(core, value):
    return None if value is None else {next(iter(core.parameters), "alpha"): value}


@settings(max_examples=settings().max_examples * 2)
@given(cores, st.sampled_from(TARGETS), st.none() | alphas, st.sampled_from([1, 1, 6, "-1/2", 0]))
def test_the_sweep(core, target, value, scale):
    query = query_for(core, range(8), "sweep", parameters=settings_for(core, value), scale=scale, **target)
    check_against(list(reference.entries(query)), query)


@given(cores, st.sampled_from(TARGETS), st.none() | alphas, st.integers(1, 3))
def test_powering_under_a_ceiling(core, target, value, ceiling):
    if core.integers:
        return
    options = {"parameters": settings_for(core, value), "max_level": ceiling}
    query = query_for(core, range(0, 15, 7), "powering", **options, **target)
    expected = list(reference.entries(query))
    check_against(expected, query)
    if value is None and replace(core, factors={}).degree:
        check_against(expected, query.forcing(routine="modular powering"))


@given(cores, st.sampled_from(TARGETS), alphas, st.sampled_from([1, 2, 12, 30]))
def test_rounding(core, target, value, digits):
    query = query_for(core, range(6), parameters=settings_for(core, value), **target)
    lines = printed_csv(query, digits=digits).splitlines()
    exact = [Fraction(str(sum(entry.coefficients))) for entry in reference.entries(query)]
    expected = [Context(prec=digits).divide(x.numerator, x.denominator) for x in exact]
    assert [Decimal(line.rsplit(",", 1)[1]) for line in lines] == expected


@pytest.mark.parametrize(("up", "coefficients"), [("alpha/2", {0: -3}), ("1", QUADRATIC), ("alpha/2", QUADRATIC)])
def test_recurrences(up, coefficients):
    core = parse_model(f'[moves]\n"0" = {{ "1" = 1 }}\nk = {{ "k+1" = "{up}", "k-1" = 1 }}')
    core = replace(core, factors={source: weight_of(coefficients) for source in core.rules if source.period})
    plan = target_plans(core, Target(moment=0))[0]
    for alpha, scale in [(None, 1), (Fraction(2, 7), 1), (Fraction(-3, 5), 10)]:
        query = query_for(core, range(40), "step recurrence", state="all", alpha=alpha, scale=scale)
        expected = list(reference.entries(query))
        check_against(expected, query, plan)
        if query.scalar:
            check_against(expected, query.forcing(routine="binary splitting"), plan)
        else:
            with pytest.raises(ExactwalkError):
                job_for(query.forcing(routine="binary splitting"), plan)


@pytest.mark.parametrize("coefficients", [{0: 9_999_999}, {0: 3**200}, {0: Fraction(1, 3**200)}, {0: 1, 300: 5}])
def test_the_bounds_allow_for_a_factor(coefficients):
    core = model("kbh").core
    core = replace(core, factors=dict.fromkeys(core.rules, weight_of(coefficients)))
    query = query_for(core, range(3))
    estimate, entries = job_for(query, printed=True).estimate, list(reference.entries(query))
    numbers = [Fraction(str(c)) for entry in entries for c in entry.coefficients]
    assert estimate.bits >= max((abs(x.numerator) * x.denominator).bit_length() - 1 for x in numbers)
    assert estimate.longest >= max(len(" ".join(map(str, entry.coefficients))) for entry in entries)
    check_against(entries, query)


def test_factors_of_one_leave_the_fingerprint_alone():
    core = model("kbh").core
    assert replace(core, factors=dict.fromkeys(core.rules, ONE)).blueprint.fingerprint == core.blueprint.fingerprint
    assert (
        replace(core, factors=dict.fromkeys(core.rules, Weight.of(0))).blueprint.fingerprint
        != core.blueprint.fingerprint
    )


@pytest.mark.parametrize("factor", [Fraction(1, 2), Fraction(-5, 12), Fraction(1, 2**31 - 1), Fraction(3, 2**31)])
def test_a_constant_denominator_is_cancelled_in_long_printed_terms(factor):
    core = parse_model('[moves]\nk = { "k+1" = 1, "k" = 3, "k-1" = 1 }')
    core = replace(core, factors={source: Weight.of(factor) for source in core.rules})
    query = query_for(core, range(70), "step recurrence", state="0..1")
    for plan in target_plans(core, query.target):
        check_against(list(reference.entries(query)), query, plan)
