"""Which route a long run takes, how soon it is refused, and what the user is told."""

import json
import warnings

import pytest
import sympy
from gmpy2 import mpq

import exactwalk
from exactwalk._longrun import finite, infinite
from exactwalk_codegen.chains.chain import Explorer

ALPHA = sympy.Symbol("alpha")


def forbid(monkeypatch, module, name):
    monkeypatch.setattr(module, name, lambda *_: pytest.fail(f"{name} was called"))


@pytest.mark.parametrize("up", [7, pytest.param(9, marks=pytest.mark.slow)])
def test_a_long_jump_with_a_parameter_needs_no_equation(monkeypatch, up):
    """A walk comes one level down with the least chance u = beta + alpha u^(up + 1), and must do so `up` times."""
    forbid(monkeypatch, infinite, "by_generating_function")
    _, reached, time = exactwalk.load(jumps=f"{up}:alpha,-1:beta").longrun(0)
    u = sympy.Symbol("u")
    for alpha in sympy.Rational(1, 20), sympy.Rational(1, 3), sympy.Rational(9, 10):
        down = min(root for root in sympy.real_roots(1 - alpha + alpha * u ** (up + 1) - u) if root > 0).n(30)
        assert float(reached.subs(ALPHA, alpha)) == pytest.approx(float(alpha * down**up), rel=1e-12)
        assert float(time.subs(ALPHA, alpha)) == pytest.approx(float(1 + up / (1 - (up + 1) * alpha * down**up)))
    assert time.subs(ALPHA, sympy.Rational(1, up + 1)) == sympy.oo


def test_a_root_that_formulas_share_is_named_once(cli):
    *table, note = cli("longrun --jumps 7:alpha,-1:beta --state 0").splitlines()
    assert table[-1].endswith("8*(1 - alpha*root_1)/(1 - 8*alpha*root_1)")
    assert note.startswith("root_1 = CRootOf((1 - alpha)^7 - x + ")


@pytest.mark.parametrize("jumps", ["3:alpha/6,2:5*alpha/6,-1:beta", "1:beta,-2:alpha/4,-3:alpha/2"])
def test_a_least_positive_root_is_told_from_negative_ones(monkeypatch, jumps):
    monkeypatch.setattr(infinite, "_QUICK_DEGREE", 0)
    forbid(monkeypatch, infinite, "by_generating_function")
    walk = exactwalk.load(jumps=jumps)
    for formula, decimal in zip(walk.longrun(0), walk.longrun(0, alpha="3/5", digits=15), strict=True):
        assert float(formula.subs(ALPHA, sympy.Rational(3, 5))) == pytest.approx(float(decimal), rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("down", ["1/2", "1-2*alpha"])
def test_what_closed_forms_leave_open_goes_on_to_the_equation(down):
    """Above alpha = 1/2 the weights sum to more than 1, or one is negative. The sum is over Fuss-Catalan numbers."""
    with pytest.warns(match="degree up to 7, and may take minutes"):
        reached = exactwalk.load(jumps=f"6:alpha,-1:{down}").longrun(0).reached
    for alpha in sympy.Rational(1, 4), sympy.Rational(3, 4):
        arch = alpha * sympy.S(down).subs(ALPHA, alpha) ** 6
        expected = sum(sympy.binomial(7 * n - 1, n) / (7 * n - 1) * arch**n for n in range(1, 30))
        assert float(reached.subs(ALPHA, alpha)) == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.slow
def test_closed_forms_stay_where_the_equation_is_out_of_reach(cli):
    command = "longrun --jumps U=40:alpha,D=-1:beta --state 0"
    below, at, above = json.loads(cli(command, "--format jsonl"))["time"]
    assert sympy.cancel(sympy.S(below["value"]) - 1 - 40 / (1 - 41 * ALPHA)) == 0
    assert at == {"where": "alpha = 1/41", "value": "inf"}
    assert above == {"where": "1/41 < alpha < 1", "value": "undecided"}
    assert "--digits" in cli(command).splitlines()[-1]


def test_a_large_equation_is_announced_before_it_is_sought(monkeypatch):
    forbid(monkeypatch, infinite, "by_generating_function")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(Warning, match=r"degree up to 10, and may take minutes.*digits"):
            exactwalk.load(jumps="2:alpha,-3:beta").longrun(0)


@pytest.mark.slow
def test_a_far_state_is_refused_before_its_first_passage_is_solved(cli, monkeypatch):
    forbid(monkeypatch, finite.Explorer, "passage")
    refusal = cli.fails("longrun --jumps 1:1/3,-1:2/3 --state 100000 --digits 5")
    assert "a nearer --state" in refusal and "--max-level" in refusal


def test_a_far_start_is_not_searched_from_down_to_the_stop():
    walk = exactwalk.load(jumps="1:1/3,-1:2/3", start=100_000, stop={"@0": "ruin"})
    assert Explorer(walk._model.core, most_states=10).reached() is None


def test_a_far_start_lists_no_arbitrary_levels():
    rows = exactwalk.load(jumps="1:1/3,-1:2/3", start=10_000, stop={"@0": "ruin"}).longrun(digits=5)
    assert list(rows) == ["ruin"]
    assert rows["ruin"].time == 30_000
    assert list(exactwalk.load(jumps="-1:1", start=1000).longrun()) == ["1000"]


@pytest.mark.parametrize("jumps", ["1:1/(k+2),-1:1/2", "1:p*k+q,-1:q", "1:1/(k^2+2),-1:1/2 --levels integers"])
def test_endless_weights_in_k_are_refused_with_a_cut_that_works(cli, jumps):
    refusal = cli.fails(f"longrun --jumps {jumps} --state 0")
    assert "--max-level 100" in refusal and "600" not in refusal
    assert ("--stop at '@..-100'" in refusal) == ("integers" in jumps)
    assert cli(f"longrun --jumps {jumps} --state 0 --max-level 2 --stop @..-2=low")


def test_a_gambler_who_can_pass_over_ruin_is_warned():
    bets = {"jumps": "1:1/2,-2:1/2", "start": 1}
    with pytest.warns(match="dropped, and not stopped.*integers"):
        assert exactwalk.load(**bets, stop={"@..0": "ruin", "@3": "rich"}).longrun("ruin").reached == mpq(1, 4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        walk = exactwalk.load(**bets, levels="integers", stop={"@..0": "ruin", "@3": "rich"})
        assert walk.longrun("ruin").reached == mpq(3, 4)


def test_a_queue_without_a_rule_for_being_empty_is_warned():
    with pytest.warns(match='a rule for "0"'):
        assert exactwalk.load(jumps="1:1/4,-1:3/4").longrun(moment=1, digits=5).limit == 0
