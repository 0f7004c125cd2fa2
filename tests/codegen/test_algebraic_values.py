"""Exact long runs of walks with numbers for weights, from a number field and without an equation."""

from decimal import Decimal

import pytest
import sympy

import exactwalk
from exactwalk._counting.query import make_query
from exactwalk._longrun import infinite
from exactwalk._longrun.generating import by_generating_function
from exactwalk._longrun.question import long_run_question
from exactwalk_codegen.analysis import balls, tendencies

DIGITS = 25
RUIN = {"levels": "integers", "stop": {"@..0": "ruin"}}


def exact_row(monkeypatch, walk, **target):
    monkeypatch.setattr(infinite, "_exact_values", lambda *_: pytest.fail("the number field left a value open"))
    question = long_run_question(make_query(walk._model, 0, **target), variance=True)
    return [value.for_python(DIGITS) for value in infinite.by_tails(question, question.row(*question.targets)).values()]


@pytest.mark.parametrize(
    ("options", "target"),
    [
        ({"jumps": "2:1/4,-3:1/2"}, {"state": 0}),
        ({"jumps": "2:3/5,-3:2/5", "start": 4, **RUIN}, {"state": "3"}),  # without drift
        ({"jumps": "3:1/2,-2:1/4,1:1/8", "levels": "integers"}, {"state": 1}),  # one field for both tails
        ({"jumps": "2:3/2,-2:1/20,-1:1/20", "start": 2, **RUIN}, {"state": "ruin"}),  # the weights sum to more than 1
        ({"jumps": "1:1/2,-9:1/4"}, {"state": 0}),
        ({"jumps": "3:2/5,-2:1/5,2:1/5,R=@0:1/5", "levels": "integers"}, {"moment": 2, "state": "1.."}),
        ({"jumps": "U=2:1/2,D=-2:1/4,E=-1:1/4", "forbid": "D D"}, {"state": 0}),
        pytest.param({"jumps": "4:1/4,-3:1/2"}, {"state": 0}, marks=pytest.mark.slow),  # of degree 35
    ],
)
def test_exact_values_round_to_the_decimals(monkeypatch, options, target):
    walk = exactwalk.load(**options)
    expected = walk.longrun(**target, digits=DIGITS, variance=True)
    found = exact_row(monkeypatch, walk, **target)
    assert found == list(expected)
    assert any(isinstance(value, Decimal) and len(str(value).rstrip("0")) > DIGITS - 3 for value in found)


def test_a_value_is_one_root_of_its_least_polynomial():
    """The gambler comes one level down with the chance u = (1 + u^4)/2, so that u^3 + u^2 + u = 1."""
    x = sympy.Symbol("x")
    walk = exactwalk.load(jumps="3:1/2,-1:1/2", start=1, **RUIN)
    assert walk.longrun("ruin").reached == sympy.CRootOf(x**3 + x**2 + x - 1, 0)


def test_two_arms_without_drift_share_the_time_by_their_spreads(monkeypatch):
    """A step's variance is 1 in the one arm and 1/2 in the other, so the shares are as 1 to sqrt(2)."""
    monkeypatch.setattr(infinite, "_exact_values", lambda *_: pytest.fail("the number field left a value open"))
    either = {"a:1": "1/2", "b:1": "1/2"}
    moves = {"a:k": {"a:k+1": "1/2", "a:k-1": "1/2"}, "b:k": {"b:k+1": "1/4", "b:k-1": "1/4", "b:k": "1/2"}}
    walk = exactwalk.load({"start": "a:0", "moves": moves | {"a:0": either, "b:0": either}})
    assert sympy.expand(walk.longrun("a:1..").limit) == sympy.sqrt(2) - 1


def test_the_equation_needs_no_more_bits_for_the_sums_that_a_time_takes(monkeypatch):
    monkeypatch.setattr(balls, "_ROUNDS", 1)
    walk = exactwalk.load(jumps="2:1/4,-3:1/2")
    question = long_run_question(make_query(walk._model, 0, state=0), variance=True)
    cells = question.row(*question.targets)
    assert all(pieces[0].answer for pieces in tendencies.long_run(question.model, cells))
    found = [value.for_python(DIGITS) for value in by_generating_function(question, cells).values()]
    assert found == list(walk.longrun(0, digits=DIGITS, variance=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    ["--jumps 4:1/4,1:1/4,-4:1/4 --state 0", "--jumps 3:1/2,-2:1/2 --levels integers --start 100000 --stop @..0=ruin"],
)
def test_values_that_would_fill_pages_are_refused_for_decimals(cli, options):
    assert "--digits" in cli.fails(f"longrun {options}")
    assert cli(f"longrun {options} --digits 5")
