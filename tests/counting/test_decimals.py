"""Decimals from ball arithmetic: the same digits as from the exact values, and far beyond those."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import exactwalk
from exactwalk._counting import answers
from exactwalk._counting.statistics import statistics
from exactwalk_model.numbers import rounded_text
from exactwalk_model.reading.modelfile import parse_model
from exactwalk_model.walk.target import Target
from support import BUILTINS, forced, model, models, query_for

ALPHAS = st.sampled_from(["0", "1/2", "1", "1/3", "9/10", "-2/5", "7"])
TARGETS = [{"state": s} for s in (0, 1, 23, "all", "2..", "1..4", "3..40")] + [{"moment": 1}, {"moment": 2}]
DIGITS = st.sampled_from([1, 2, 6, 25])
FAR = 10**12


def from_balls(query, digits):
    return [(e.steps, e.place, e.coefficients) for e in answers.any_balls(query, digits).run()]


def from_exact(query, digits):
    return [(e.steps, e.place, tuple(rounded_text(c, digits) for c in e.coefficients)) for e in answers.entries(query)]


@settings(max_examples=settings().max_examples * 2)
@given(
    models(on_tracks=True) | st.sampled_from(BUILTINS).map(model),
    st.sampled_from(TARGETS),
    ALPHAS,
    st.integers(0, 400),
    DIGITS,
)
def test_walks_on_tracks(walk, target, alpha, steps, digits):
    query = query_for(walk, range(steps, steps + 2), alpha=alpha, scale=[1, "-2/3"][steps % 3 == 1], **target)
    assert from_balls(query, digits) == from_exact(query, digits)


@pytest.mark.slow
@given(models(on_tracks=True) | st.sampled_from(BUILTINS).map(model), st.sampled_from(TARGETS), ALPHAS, DIGITS)
def test_one_far_value_is_that_of_the_tracks(walk, target, alpha, digits):
    """One value may come from expansions, which share no formula with the tracks."""
    for steps in (FAR - 1, FAR):
        with forced(method="track balls"):
            on_tracks = answers.chosen_balls(query := query_for(walk, steps, alpha=alpha, **target), digits)
        if on_tracks and (expected := on_tracks.texts([(steps, query.target)])) != [None]:
            (entry,) = answers.decimals(query_for(walk, steps, alpha=alpha, **target), digits)
            assert [*entry.coefficients] == [text for text in expected if text != "0"]


@settings(max_examples=settings().max_examples * 2)
@given(
    models().filter(lambda walk: not walk.integers),
    st.sampled_from([{}, *TARGETS]),
    ALPHAS,
    st.integers(0, 400),
    DIGITS,
)
def test_finite_walks(walk, target, alpha, steps, digits):
    query = query_for(walk, range(steps, steps + 2), alpha=alpha, max_level=6, scale="1/2", **target)
    assert from_balls(query, digits) == from_exact(query, digits)


@pytest.mark.parametrize(
    ("name", "alpha"), [("kbh", "1/3"), ("knodel", "1/4"), ("knodel", "3/4"), ("bohm-hornik-integers", "1/2")]
)
def test_a_row_and_its_statistics_without_the_exact_values(monkeypatch, name, alpha):
    query = query_for(model(name), 301, alpha=alpha)
    expected, (_, mean, variance, _) = from_exact(query, 12), next(statistics(query, False))
    monkeypatch.setattr(answers, "entries", None)
    assert from_balls(query, 12) == expected
    assert from_balls(replace(query, window=(5, 9)), 12) == [row for row in expected if 5 <= row[1].level <= 9]
    assert answers.any_balls(query, 12, relative=True).statistics(301, Target(moment=0)) == (
        rounded_text(mean, 12),
        rounded_text(variance, 12),
    )


OUTSIDE = {
    "ternary": '[jumps]\nU = { jump = 2, weight = "1/3" }\nD = { jump = -1, weight = "2/3" }',
    "words": 'forbid = ["UUDD"]\n[jumps]\nU = 1\nD = -1',
    "resets": '[moves]\nk = { "k+1" = "1/2", "k-1" = "1/4", 0 = "1/4" }',
    "signs": '[jumps]\nU = 1\nF = { jump = 0, time = 2 }\nD = { jump = -1, weight = "-3" }',
    "integers": 'levels = "integers"\n[jumps]\nA = 2\nB = 1\nC = -1',
}


@pytest.mark.parametrize(
    ("name", "target"),
    [("ternary", {"state": 1}), ("resets", {"moment": 1})]
    + [pytest.param(name, target, marks=pytest.mark.slow) for name in OUTSIDE for target in (TARGETS[0], TARGETS[3])],
)
def test_walks_outside_the_kernel_class(monkeypatch, name, target):
    query = query_for(parse_model(OUTSIDE[name]), range(30_000, 30_003), scale="-2/3", **target)
    expected = from_exact(query, 25)
    monkeypatch.setattr(answers, "entries", None)
    assert from_balls(query, 25) == expected


def test_ternary_trees_far_out(cli):
    m = FAR // 3
    with ctx.workprec(300):  # A001764
        logarithm = arb(3 * m + 1).lgamma() - arb(m + 1).lgamma() - arb(2 * m + 2).lgamma()
        digits, exponent = logarithm.exp().str(20, radius=False).split("e+")
    printed = cli(f"sequence --model ternary --steps 3..{3 * m}:{3 * m - 3} --state 0 --digits 20")
    assert printed == f"1.0000000000000000000, {digits}e{exponent}\n"


@pytest.mark.parametrize("ceiling", [150, pytest.param(2000, marks=pytest.mark.slow)])
def test_a_tall_finite_walk(cli, ceiling):
    """Of the sum over the eigenvalues 2 cos(j pi / (ceiling + 2)), only the two largest are left."""
    with ctx.workprec(300):
        angle = arb.pi() / (ceiling + 2)
        expected = (4 * angle.sin() ** 2 / (ceiling + 2) * (2 * angle.cos()) ** FAR).str(20, radius=False)
    assert (
        cli(f"prob --model dyck --max-level {ceiling} --steps {FAR} --state 0 --digits 20")
        == expected.replace("+", "") + "\n"
    )


def test_finite_walks_whose_weights_hold_the_level():
    for weight in ("1 - k/10", "(1/2)^k"):
        walk = parse_model(f'[jumps]\nU = {{ jump = 1, weight = "{weight}" }}\nD = {{ jump = -1, weight = "k/10" }}')
        query = query_for(walk, range(90, 92), max_level=12)
        assert from_balls(query, 9) == from_exact(query, 9)


def test_far_out(cli):
    assert cli(f"prob --steps {FAR} --state 0 --alpha 1/3 --digits 30") == "5.64189583547862072494995225564e-7\n"
    kbh = exactwalk.load("kbh")
    assert kbh.probability(FAR, 0, "1/3", digits=5) == Decimal("5.6419e-7")
    assert kbh.probability(FAR, "all", "1/3", digits=3) == 1 and kbh.probability(FAR, "upper:1", "1/3", digits=3) == 0
    assert str(kbh.probability(FAR, FAR, "1/2", digits=4)) == "1.044E-301029995664"  # 2^-n
    near = kbh.distribution(4000, "1/3", window="1..2")  # these fall like 1 / sqrt(n)
    far = cli(f"table --steps {FAR} --alpha 1/3 --digits 3 --window 1..2 --format csv").split()[1:]
    assert {line.split(",")[1]: float(line.split(",")[2]) * (FAR / 4000) ** 0.5 for line in far} == pytest.approx(
        {state: float(x) for state, x in near.items()}, rel=0.005
    )
    assert str(exactwalk.load("gamblers-ruin").probability(FAR, "rich", "1/2", digits=4)) == "0.3000"


@pytest.mark.parametrize(
    ("name", "alpha", "target", "expected"),
    [("kbh", 0, {"state": 0}, 1), ("kbh", 1, {"state": 0}, 1), ("knodel", 1, {"moment": 1}, FAR)],
)
def test_far_out_where_nothing_is_left_to_chance(name, alpha, target, expected):
    """The exact terms stay short, but there are still 10^12 of them."""
    assert answers.chosen_balls(query_for(model(name), FAR, alpha=alpha, **target), 6)
    assert exactwalk.load(name).probability(FAR, alpha=alpha, digits=6, **target) == expected


def test_ties_and_what_is_exponentially_near_them(cli):
    # The weight of `near` tends to 1/4 from below, and that of `far` to 3/4.
    Path("walk.toml").write_text(
        'start = "s"\n[moves]\ns = { s = "1/2", near = "1/8", far = "3/8" }\nnear = { near = 1 }\nfar = { far = 1 }'
    )
    assert [cli(f"prob --model walk.toml --steps {FAR} --digits 1 --state {s}") for s in ("near", "far")] == [
        "0.2\n",
        "0.7\n",
    ]
    # This queue is empty with 1/4 and a little more, since it starts so.
    Path("queue.toml").write_text('[moves]\nk = { "k+1" = "alpha", "k-1" = "beta" }\n0 = { 1 = "alpha", 0 = "beta" }')
    assert cli(f"prob --model queue.toml --steps {FAR} --state 0 --alpha 3/7 --digits 1") == "0.3\n"
    free = exactwalk.load("dyck")
    Path("free.toml").write_text(cli("models dyck --levels integers"))
    for steps, variance in ((25 * 10**10, "2e11"), (35 * 10**10, "4e11")):
        assert next(exactwalk.load("free.toml").stats(steps, digits=1))[1:3] == (0, Decimal(variance))
    assert free.probability(FAR - 1, 0, digits=9) == 0


def test_a_walk_with_a_thousand_jumps_is_soon_seen_to_have_no_tracks(monkeypatch):
    walk = parse_model("[moves]\nk = { " + ", ".join(f'"k{jump:+}" = 1' for jump in (-1, *range(1, 1001))) + " }")
    expanded, moves = [], type(walk).moves
    monkeypatch.setattr(type(walk), "moves", lambda self, state: expanded.append(state) or moves(self, state))
    assert answers.any_balls(query_for(walk, 100, state=0), 5).name == "expansion balls" and len(expanded) < 20


def test_balls_that_outlast_the_exact_values_are_given_up():
    query = query_for(model("kbh"), 40, state=0, alpha="1/3")
    balls = answers.any_balls(query, 5)
    balls._patience = 0
    assert [entry[:3] for entry in balls.run()] == from_exact(query, 5) and balls._given_up


def test_a_far_value_whose_recurrence_is_empty_is_not_taken_for_free():
    """This mean is 0 after every even step count, and binary splitting would still go through all the blocks."""
    query = query_for(model("bohm-hornik-integers"), FAR, alpha="1", moment=1)
    assert answers.chosen_balls(query, 5) and [entry.coefficients for entry in answers.decimals(query, 5)] == [()]


def test_near_values_in_python():
    kbh = exactwalk.load("kbh")
    assert list(kbh.sequence(range(3), 0, "1/3", digits=3)) == [1, 0, Decimal("0.556")]
    assert kbh.distribution(2, "1/3", window="1..", digits=2) == {
        "lower:1": Decimal("0.22"),
        "upper:2": Decimal("0.22"),
    }
    assert kbh.distribution(2, "1/3", window="0") == {"upper:0": Fraction(5, 9)}
    with pytest.raises(exactwalk.InputError, match="needs numbers"):
        kbh.probability(2, 0, digits=3)
