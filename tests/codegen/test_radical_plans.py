"""Plans for unrolling, which take a square root where that needs fewer passes than the target's recurrence."""

import random
from fractions import Fraction

import pytest

from exactwalk._counting.job import CompiledPlan, Job
from exactwalk._counting.methods import reference
from exactwalk_codegen.plan.derive import packed_plans, target_plans
from exactwalk_model.errors import NoFormulaError
from exactwalk_model.reading.options import model_with_options
from exactwalk_model.walk.target import Target
from support import check_against, job_for, query_for

TRIPLES = {"jumps": "U=1,D=-1", "mark": ["UUU=alpha"]}


def plan_for(query):
    (plan,) = target_plans(query.model, query.target, unrolled=True)
    return plan


def series_counts(plan):
    return {len(sequence["series"]) for sequence in plan["sequences"]} - {0}


@pytest.mark.parametrize(
    ("walk", "target"),
    [
        (TRIPLES, {"moment": 1}),
        (TRIPLES, {"state": 3}),  # which is zero after an even number of steps
        ({"jumps": "U=1:alpha/2,H=0:1/3,D=-1:beta", "forbid": ["UHD"]}, {"state": "0..2"}),
        ({"jumps": "U=1,D=-1", "mark": ["UD=alpha", "U$=1/5-alpha^2"]}, {"state": "all"}),  # with factors
        ({"jumps": "U=1:alpha,D=-1:-2", "levels": "integers", "forbid": ["UDU"]}, {"state": "1.."}),
    ],
)
def test_radicals_give_the_polynomials(walk, target):
    query = query_for(model_with_options(None, **walk), range(32), "step recurrence", **target)
    plan = plan_for(query)
    assert series_counts(plan) == {3}
    check_against(list(reference.entries(query)), query, plan)


@pytest.mark.parametrize("alpha", ["0", "1", "1/2", "-7/3"])
def test_radicals_at_a_given_alpha(alpha):
    """At 0 and at 1 the lowest terms of the divisor vanish."""
    query = query_for(model_with_options(None, **TRIPLES), range(32), "step recurrence", moment=1, alpha=alpha)
    check_against(list(reference.entries(query)), query, plan_for(query))


def test_numbers_with_a_large_recurrence_take_radicals():
    walk = model_with_options(None, jumps="U=1,D=-1")
    query = query_for(walk, range(60), "step recurrence", state=0, of="UDUUUDDDUD", equal=1, scale="3/2")
    plan = plan_for(query)
    assert series_counts(plan) == {3}
    check_against(list(reference.entries(query)), query, plan)
    check_against(list(reference.entries(query)), query.forcing(routine="binary splitting"), plan)


def test_a_short_recurrence_is_kept():
    query = query_for(model_with_options(None, jumps="U=1,D=-1", mark=["UD=alpha"]), 10, state=0)
    assert series_counts(plan_for(query)) == {1}


@pytest.mark.parametrize(
    ("walk", "options", "counts"),
    [
        ({"jumps": "U=1,H=0,D=-1", "forbid": ["UD"]}, {"state": 0}, [{1}]),  # whose multipliers are linear
        ({"jumps": "U=1,H=0,D=-1", "forbid": ["UD"]}, {"state": 3}, [{1}, {3}]),
        ({"jumps": "U=1:2/3,H=(2,0):-1,D=-1", "forbid": ["@0 UD"]}, {"state": 0, "total": "DU"}, [{1}, {3}]),
        (TRIPLES, {"state": 3, "alpha": "37/100"}, [{1}, {3}]),
    ],
)
def test_far_numbers_have_a_choice_of_plans(walk, options, counts):
    query = query_for(model_with_options(None, **walk), range(90, 92), "binary splitting", **options)
    plans, expected = target_plans(query.model, query.target), list(reference.entries(query))
    assert list(map(series_counts, plans)) == counts
    for plan in plans:
        check_against(expected, query, plan)


def test_threads_share_out_the_coefficients():
    walk = model_with_options(None, **TRIPLES)
    query = query_for(walk, range(195, 200), "step recurrence", moment=1, threads=3)
    unrolled = Job(query, CompiledPlan.of(plan_for(query)), printed=False)
    stepped = Job(query.forcing(routine="sweep"), None, printed=False)
    assert list(unrolled.entries()) == list(stepped.entries())


@pytest.mark.parametrize(
    ("walk", "target"),
    [
        ({"jumps": "U=1,D=-1", "mark": ["UD=p", "UUU=q"]}, {"state": 1}),
        ({"jumps": "U=1:a,H=0:p^2/3,D=-1:b", "mark": ["UD=q"]}, {"state": 0}),  # a and b follow from the others
        ({"jumps": "1:p,0:r,-1:q"}, {"state": "0..3"}),
        ({"jumps": "H=0:p,T=0", "mark": ["HTH=q", "TT$=r/2"]}, {"state": "all"}),  # rational, with a factor
    ],
)
def test_several_free_exponents(walk, target):
    query = query_for(model_with_options(None, **walk), range(18), "step recurrence", **target)
    assert query.packing.radices
    (plan,) = packed_plans(query.model, query.target, query.packing.places)
    assert list(job_for(query, plan).entries()) == list(reference.entries(query))


def test_a_packing_that_merges_terms_of_the_divisor_is_refused():
    walk = model_with_options(None, jumps="U=1,D=-1", mark=["UU=p", "DD=q", "UD=p"])
    with pytest.raises(NoFormulaError, match="could divide by zero"):
        packed_plans(walk, Target(moment=1), {"p": Fraction(1), "q": Fraction(1)})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_random_marked_walks(seed):
    """Jumps of one level give equations of degree 2, whose radicals must have integer terms whatever the weights."""
    chance = random.Random(seed)
    up, flat, down = (chance.choice(["1", "2", "4", "-3", "1/2", "2/9"]) for _ in range(3))
    word = "".join(chance.choices("UHD", k=chance.randint(1, 3)))
    weight = chance.choice(["alpha", "2*alpha", "1-alpha", "alpha^2/4", "2+4*alpha"])
    mark = f"{chance.choice(['', '', '@0 ', '^'])}{word}={weight}"
    walk = model_with_options(None, jumps=f"U=1:{up},H=0:{flat},D=-1:{down}", mark=[mark])
    target = chance.choice([{"state": 2}, {"state": "all"}, {"state": "0..2"}, {"moment": 1}])
    query = query_for(walk, range(26), "step recurrence", scale=chance.choice([1, "2/3"]), **target)
    check_against(list(reference.entries(query)), query, plan_for(query))
