"""The height's moments, columns and triangle, by each method, against the reference under each ceiling."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

import exactwalk
from exactwalk._cli import run
from exactwalk._counting import answers
from exactwalk._counting.methods import divided_ceilings, reference, stepped_ceilings
from exactwalk_codegen.kernel.substitution import coefficients_in_z
from exactwalk_model.reading.modelfile import parse_model
from support import BUILTINS, forced, model, models, query_for, short_texts

METHODS = ["stepped ceilings", "closed ceilings", "ceiling series", "divided ceilings"]
STATES = st.sampled_from([0, 0, 1, "all", "1..", "0..2"])
STEPS = st.sampled_from([range(13), range(0, 13, 2), range(3, 12, 2), range(1, 14, 3), range(11, 12)])


def law_by_reference(query):
    """For each step count, the weight of each height. No walk here gets below level -4 at the start or above 45."""
    laws, below = [{} for _ in query.steps], [0] * len(query.steps)
    whole = [sum(entry.coefficients) for entry in reference.entries(query)]
    for level in range(-4 if query.model.integers else 0, 46):
        ceiling = level if query.max_level is None else min(level, query.max_level)
        within = [sum(entry.coefficients) for entry in reference.entries(replace(query, max_level=ceiling))]
        for law, weight, lower in zip(laws, within, below, strict=True):
            if weight != lower:
                law[level] = weight - lower
        below = within
        if level > 2 * query.steps[-1] + 2 and within == whole:
            break
    assert below == whole
    return laws


def check_heights(walk, method, steps, **options):
    """Returns the methods that have started for a moment."""
    laws = law_by_reference(query_for(walk, steps, **options))

    def found(**asked):
        return [
            entry.coefficients for entry in answers.entries(query_for(walk, steps, of="height", **asked, **options))
        ]

    with forced(method=method) as started:
        for power in (1, 2):
            assert list(map(sum, found(moment=power))) == [sum(h**power * w for h, w in law.items()) for law in laws]
        for_moments = set(started)
        assert list(map(sum, found(equal=2))) == [law.get(2, 0) for law in laws]
        if all(height >= 0 for law in laws for height in law):
            assert [{h: weight for h, weight in enumerate(row) if weight} for row in found()] == laws
    return for_moments


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 4)
@given(
    models() | short_texts().map(parse_model),
    st.sampled_from(["stepped ceilings", "divided ceilings", "divided ceilings"]),
    STEPS,
    STATES,
    st.sampled_from([None, None, 3]),
    st.sampled_from([1, "-3/2"]),
)
def test_any_walk(walk, method, steps, state, max_level, scale):
    assert check_heights(walk.at(Fraction(2, 7)), method, steps, state=state, max_level=max_level, scale=scale)


@settings(max_examples=settings().max_examples // 4)
@given(models(on_tracks=True) | st.sampled_from(BUILTINS).map(model), st.sampled_from(METHODS[1:3]), STEPS, STATES)
def test_walks_on_tracks(walk, method, steps, state):
    check_heights(walk.at(Fraction(2, 7)), method, steps, state=state, scale=3)


@pytest.mark.parametrize(
    ("options", "state", "steps"),
    [
        ({"jumps": "U=(1,1),H=(2,0),D=(1,-1)"}, 0, range(0, 21, 2)),
        ({"jumps": "1,-2"}, 1, range(20)),
        ({"jumps": "1:3,..1:-1/2"}, "0..1", range(9)),
        ({"jumps": "1,-1:k,@0:5"}, "all", range(12)),
        ({"jumps": "U=1,H=0,D=-1", "forbid": "UD", "mark": {"H$": "1/3"}}, 0, range(12)),
        ({"jumps": "U=1,D=-1", "levels": "integers", "start": -2, "stop": {"UUU": "run"}}, "run", range(12)),
        ({"jumps": "U=1,D=-1", "start": 3, "stop": {"@6": "high"}}, "all", range(9)),
    ],
)
def test_divisions_for_each_kind_of_move(options, state, steps):
    walk = exactwalk.load(**options)._model
    assert check_heights(walk, "divided ceilings", steps, state=state) == {"divided ceilings"}


@pytest.mark.parametrize(
    ("options", "state", "steps"),
    [
        ({"jumps": "1,-1"}, 0, range(0, 161, 2)),
        ({"jumps": "1:2,-1:-3", "levels": "integers"}, "all", range(5, 100)),
        ({"jumps": "1:2,0:1/3,-1:5", "start": 2}, "1..", range(1, 120, 3)),
        ({"model": "kbh"}, 0, range(100)),
    ],
)
def test_the_methods_agree_on_longer_walks(options, state, steps, monkeypatch):
    """Here the series are halved, long stretches are summed together, and the ceilings go to several threads."""
    monkeypatch.setattr(divided_ceilings, "_THREADED_BITS", 0)
    monkeypatch.setattr(stepped_ceilings, "_THREADED_SECONDS", 0)
    walk, found = exactwalk.load(**options), []
    for method in ("stepped ceilings", "ceiling series", "divided ceilings"):
        with forced(method=method) as started:
            found.append(
                list(
                    walk.sequence(steps, state, "1/3" if "model" in options else None, of="height", moment=2, threads=2)
                )
            )
        assert started == [method]
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize("method", METHODS)
def test_published_totals(method):
    motzkin = exactwalk.load(jumps="1,0,-1")
    with forced(method=method) as started:
        found = list(motzkin.sequence("0..15", 0, total="height"))
    a333498 = [0, 0, 1, 3, 9, 25, 70, 196, 552, 1560, 4423, 12573, 35826, 102310, 292786, 839554]
    assert found == a333498 and started == [method]


@pytest.mark.parametrize("given_values", [{}, {"p": 3}, {"t": "1/2"}, {"p": 3, "q": "1/5"}])
def test_free_parameters_against_every_path(given_values):
    import sympy

    p, q, t = (sympy.Rational(given_values[name]) if name in given_values else sympy.Symbol(name) for name in "pqt")
    weights, law = {2: p, 0: 1, -1: q}, Counter()
    for jumps in product(weights, repeat=5):
        levels = [sum(jumps[:i]) for i in range(6)]
        if min(levels) >= 0 and levels[-1] <= 3:
            law[max(levels)] += sympy.prod(weights[jump] for jump in jumps)

    def found(values=given_values, **asked):
        value = exactwalk.load(jumps="2:p,0,-1:q").probability(5, "0..3", of="height", parameters=values, **asked)
        return value.to_sympy() if isinstance(value, exactwalk.Polynomial) else sympy.sympify(value)

    assert sympy.expand(found() - sum(weight * t**height for height, weight in law.items())) == 0
    values = {name: value for name, value in given_values.items() if name != "t"}
    assert sympy.expand(found(values, moment=2) - sum(weight * height**2 for height, weight in law.items())) == 0
    assert sympy.expand(found(values, equal=4) - law[4]) == 0


@pytest.mark.parametrize("more", ["", "--digits 5", "--scale -3/2", "--scale 0", "--format latex"])
def test_a_printed_series_is_the_same_text(more, capfd):
    arguments = f"sequence --steps 0..12 --state 1 --alpha 1/3 --of height --moment 2 {more}".split()
    texts = []
    for method in ("ceiling series", "stepped ceilings"):
        with forced(method=method) as started:
            assert run(arguments) == 0
        assert started == [method]
        texts.append(capfd.readouterr().out)
    assert texts[0] == texts[1] != ""


def test_heights_below_zero():
    walk = exactwalk.load(jumps="1,-1", levels="integers", start=-2)
    assert list(walk.sequence("0..2", "all", total="height")) == [-2, -3, -5]
    assert walk.probability(2, "all", of="height", equal=-2) == 2
    assert walk.probability(4, 0, of="height").coefficients == (3, 1)
    with pytest.raises(exactwalk.InputError, match="negative"):
        walk.probability(2, "all", of="height")


@pytest.mark.parametrize("value", [-1, "1/2", 4, 10**30])
def test_a_height_that_no_walk_has(value):
    assert exactwalk.load(jumps="1,-1").probability(6, 0, of="height", equal=value) == 0


@pytest.mark.parametrize(("stay", "product"), [(2, 1), (0, 1), (-3, 10), (0, -6), (1, 0)])
@pytest.mark.parametrize(
    "powers", [range(200), range(7, 190, 2), range(3, 200, 3), range(5, 290, 70), range(9, 10, 10**9)]
)
def test_a_series_in_y_is_read_off_in_z(stay, product, powers):
    """The series in y is made from known coefficients in z, by Horner's rule with z = y / quadratic."""
    length = powers[-1] + 1
    wanted = [(-1) ** (m // 3) * (m * m + 1) for m in range(length)]
    inverse = [1, -stay]
    while len(inverse) < length:
        inverse.append(-stay * inverse[-1] - product * inverse[-2])
    z, series = fmpz_poly([0, *inverse]), fmpz_poly()
    for done, c in enumerate(reversed(wanted), 1):
        series = series.mul_low(z, done) + c
    backward = fmpz_poly([series[i] for i in reversed(range(length))])
    assert coefficients_in_z(backward, stay, product, powers) == [wanted[m] for m in powers]
