"""Far decimals of a statistic's mean and variance, against exact values and closed formulas."""

from decimal import Decimal, localcontext
from fractions import Fraction
from math import comb

import pytest
from flint import fmpq, fmpq_poly

import exactwalk
from exactwalk._counting.query import make_query
from exactwalk._counting.statistics import observing, rounded_statistics, statistics
from exactwalk_codegen.far import quotients
from exactwalk_model.numbers import rounded_text
from exactwalk_model.reading.statistics import parse_statistic, with_moment
from exactwalk_model.walk.target import Target
from support import forced

slow = pytest.mark.slow
DYCK = exactwalk.load(jumps="U=1,D=-1")
NEAR, FAR = 3000, 10**9  # With fewer steps than NEAR, an expansion leaves the area's digits open.


def decimals(digits, *numbers):
    return tuple(Decimal(rounded_text(Fraction(number), digits)) for number in numbers)


@pytest.mark.parametrize(
    ("walk", "of", "options", "method"),
    [
        pytest.param(DYCK, "area", {"state": 0}, "expansion balls", marks=slow),
        (exactwalk.load("kbh"), "UD", {"alpha": "1/3", "max_level": 4}, "finite balls"),
        pytest.param(exactwalk.load("kbh"), ". @0", {"alpha": "1/3"}, "expansion balls", marks=slow),
        pytest.param(
            exactwalk.load(jumps="1:p,0,-1:q"), "p", {"state": 0, "parameters": {"q": 4}}, "expansion balls", marks=slow
        ),
        pytest.param(
            exactwalk.load("gamblers-ruin"), "area", {"alpha": "1/3", "state": "rich"}, "finite balls", marks=slow
        ),
    ],
)
def test_balls_give_the_digits_of_the_exact_values(walk, of, options, method):
    query, used = make_query(walk._model, NEAR, **observing(of), **options), []
    (exact,) = statistics(
        query if query.alpha else make_query(walk._model, NEAR, alpha=1, **observing(of), **options), False
    )
    (row,) = rounded_statistics(query.forcing(method=method, witness=lambda name, _: used.append(name)), False, 8)
    assert used == [method]
    assert row[1:3] == (rounded_text(exact.mean, 8), rounded_text(exact.variance, 8))


def test_the_mean_number_of_peaks_is_a_tie():
    half = FAR // 2
    (row,) = DYCK.stats(FAR, of="UD", state=0, digits=9)
    assert row[1:3] == decimals(9, Fraction(half + 1, 2), Fraction(half**2 - 1, 4 * (2 * half - 1)))


@pytest.mark.parametrize("ceiling", [pytest.param(None, marks=slow), 5])
def test_a_variance_of_zero_and_a_weight_of_zero(ceiling):
    rows = DYCK.stats([FAR, FAR + 1], of="U", state=0, digits=12, max_level=ceiling)
    assert [row[1:3] for row in rows] == [(FAR // 2, 0), (None, None)]


def test_a_tiny_variance():
    """Of the 2^(m - 1) Dyck paths of semilength m under the ceiling 2, all but one have the height 2."""
    (row,) = DYCK.stats(FAR, of="height", state=0, max_level=2, digits=9)
    with localcontext(prec=9, Emin=-FAR):
        assert row[1:3] == (2, Decimal(2) ** (1 - FAR // 2))


def test_short_numerators_over_a_long_denominator():
    """The exact sums are quick here, but their quotients are not. Level j has the weight binomial(n, j) 2^(j - n)."""
    weights = [comb(FAR, level) * 2**level for level in range(4)]
    mean, square = (Fraction(sum(w * level**i for level, w in enumerate(weights)), sum(weights)) for i in (1, 2))
    with forced() as started:
        (row,) = exactwalk.load(jumps="1,0:1/2").stats(FAR, max_level=3, digits=15)
    assert (row[1:3], started) == (decimals(15, mean, square - mean**2), ["finite balls"])


def sums(of, power=1):
    model = DYCK._model
    return (with_moment(model, parse_statistic(model, of), power), Target()), (model, Target())


def test_only_rational_functions_are_exact_quotients():
    assert quotients.exact_quotient(*sums(". @0"), 2000) == fmpq(3 * 1000, 1000 + 2)
    assert quotients.exact_quotient(*sums("area"), 2000) is None


@pytest.mark.parametrize("top", [[2, 1], [2, 2]])  # The first fails the recurrence, and the second the initial values.
def test_a_wrong_guess_is_not_proved(monkeypatch, top):
    monkeypatch.setattr(quotients, "_guessed", lambda *_: (fmpq_poly(top), fmpq_poly([2])))
    assert quotients.exact_quotient(*sums("UD"), 2000) is None


def test_a_given_height_has_far_decimals():
    """By reflection, a fair walk has the height 2 as often as it ends at 2 or 3."""
    walk = exactwalk.load(jumps="1:1/2,-1:1/2", levels="integers")
    assert walk.probability(10**12, of="height", equal=2, digits=15) == walk.probability(10**12, 2, digits=15)


def test_a_bounded_height_has_far_decimals():
    """Dyck paths of semilength m > 0 number 1 under the ceiling 1, and 2^(m - 1) under the ceiling 2."""
    walk = exactwalk.load(jumps="1:1/2,-1")
    assert walk.probability(10**12, 0, total="height", max_level=2, digits=9) == 1
    assert walk.probability(10**12, 0, of="height", equal=2, digits=9) == Decimal("0.5")
