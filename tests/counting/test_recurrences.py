"""Plans made by hand: the routines run any linear recurrence, whoever produced it."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactwalk import ExactwalkError
from exactwalk._counting.methods import reference
from exactwalk_codegen.algebra import RING, alpha, n
from exactwalk_codegen.kernel.identities import as_recurrence, for_plan
from exactwalk_codegen.plan.structures import ALL_LAYERS, Family, Given, Plan, Sequence, Series, plain_data
from exactwalk_codegen.plan.verify import verify_plan
from exactwalk_model.reading.modelfile import parse_model
from support import EXAMPLES, check_against, job_for, model, query_for

ROUTINES = ["step recurrence", "binary splitting"]


def series(name, multipliers, given=(), **inputs):
    terms = {(name, lag): RING(c) for lag, c in enumerate(multipliers) if c}
    terms |= {(other, lag): RING(c) for other, some in inputs.items() for lag, c in enumerate(some) if c}
    return Series(
        as_recurrence(terms), [Given(index, for_plan(RING(value))) for index, value in sorted(dict(given).items())]
    )


def check(walk, plan, steps, routine, **options):
    query = query_for(walk, steps, routine, **options)
    check_against(list(reference.entries(query)), query, plain_data(plan))


@pytest.mark.parametrize("routine", ROUTINES)
def test_a_stride_of_three(routine):
    # A001764
    trees = series("A", [2 * n * (2 * n + 1), -3 * (3 * n - 1) * (3 * n - 2)], {0: 1})
    plan = Plan([Sequence(Family(3, phase, 0), [] if phase else [trees]) for phase in range(3)])
    walk = model(EXAMPLES / "ternary.toml")
    verify_plan(walk, plan)
    check(walk, plan, "0..310:5", routine, state=0, scale="-2/3")
    with pytest.raises(ExactwalkError):  # the plan knows no other state
        job_for(query_for(walk, 9, routine, state=1), plain_data(plan))


def motzkin(factor, given):
    """Its recurrence times a factor, whose roots the engine must not divide by."""
    multipliers = [n + 2, -(2 * n + 1) * alpha, (n - 1) * (alpha**2 - 4)]
    return Plan([Sequence(Family(1, 0, 0), [series("A", [c * factor for c in multipliers], given)])])


@pytest.mark.parametrize("factor", [1, -(alpha**3), 1 + alpha, n**2 + 2**53], ids=str)
@pytest.mark.parametrize("vector", [0, 2])
def test_each_kind_of_lead_for_polynomials(factor, vector):
    """A number, a monomial, a polynomial, and a number whose multipliers outgrow a word on the way."""
    walk = model(EXAMPLES / "motzkin.toml")
    check(walk, motzkin(factor, {0: 1}), "0..60:3", "step recurrence", state=0, vector=vector)


@pytest.mark.parametrize("routine", ROUTINES)
def test_terms_at_which_the_lead_vanishes(routine):
    walk = model(EXAMPLES / "motzkin.toml")
    values = [
        sum(c * alpha**i for i, c in enumerate(e.coefficients))
        for e in reference.entries(query_for(walk, range(41), state=0))
    ]
    plan = motzkin((n - 7) * (n - 40), {i: values[i] for i in (0, 7, 40)})
    verify_plan(walk, plan)
    for at in ["2/7", 2, 0] + [None] * (routine == "step recurrence"):
        check(walk, plan, "0..200:4", routine, state=0, alpha=at)
    with pytest.raises(ExactwalkError, match="disagrees"):
        verify_plan(walk, motzkin((n - 3) * (n - 40), {i: values[i] for i in (0, 40)}))


@given(st.integers(1, 10**7), st.integers(-(10**9), 10**9), st.sampled_from(ROUTINES))
def test_an_alpha_that_makes_the_lead_vanish_is_noticed(root, other, routine):
    walk, plan = (
        model(EXAMPLES / "motzkin.toml"),
        plain_data(motzkin((n - alpha) * (2 * n - 2 * other - 1) ** 3, {0: 1})),
    )
    assert job_for(query_for(walk, root - 1, routine, state=0, alpha=root), plan).routine == routine
    with pytest.raises(ExactwalkError):
        job_for(query_for(walk, root + abs(other) % 3 * 10**6, routine, state=0, alpha=root), plan)


@pytest.mark.parametrize("routine", ROUTINES)
def test_a_chain_of_five_series(routine):
    """Each named state holds the running sum of the one before."""
    names = list("ABCDE")
    rules = [f"{a} = {{ {a} = 1, {b} = 1 }}" for a, b in pairwise(names)]
    walk = parse_model("\n".join(['start = "A"', "[moves]", *rules, "E = { E = 1 }"]))
    chain = [series("A", [1, -1], {0: 1})] + [series(b, [1, -1], **{a: [0, -1]}) for a, b in pairwise(names)]
    plan = Plan([Sequence(Family(1, 0, 4), chain), Sequence(Family(1, 0, ALL_LAYERS, moment=1), [])])
    verify_plan(walk, plan)
    check(walk, plan, "0..300:7", routine, state="E")
    check(walk, plan, "0..9", routine, moment=1)
