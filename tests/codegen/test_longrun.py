import json
from fractions import Fraction
from math import inf
from pathlib import Path

import pytest
import sympy
from flint import arb_mat, ctx

import exactwalk

QUEUE = '[moves]\nk = { "k+1" = "alpha", "k-1" = "beta" }\n0 = { 1 = "alpha", 0 = "beta" }'
TWO_PHASES = """start = "slow:0"
[moves]
"slow:k" = { "slow:k+1" = "1/4", "slow:k-1" = "1/4", "fast:k" = "1/2" }
"fast:k" = { "fast:k+1" = "1/8", "fast:k-1" = "5/8", "slow:k" = "1/4" }
"slow:0" = { "slow:1" = "1/4", "slow:0" = "1/4", "fast:0" = "1/2" }
"fast:0" = { "fast:1" = "1/8", "fast:0" = "5/8", "slow:0" = "1/4" }
"""


def load(text):
    Path("walk.toml").write_text(text)
    return exactwalk.load("walk.toml")


def jumps(weights, levels="nonnegative"):
    return f'levels = "{levels}"\n[jumps]\n' + "".join(
        f'{c} = {{ jump = {j}, weight = "{w}" }}\n' for c, (j, w) in zip("ABC", weights.items(), strict=False)
    )


@pytest.mark.parametrize(
    ("text", "state", "alpha", "expected"),
    [
        (QUEUE, 0, "1/3", (Fraction(1, 2), 1, 2)),
        (QUEUE, "1..", "1/3", (Fraction(1, 2), 1, 3)),
        (QUEUE, 0, "1/2", (0, 1, inf)),
        (QUEUE, 0, "2/3", (0, Fraction(2, 3), Fraction(5, 2))),
        (QUEUE, 3, "0", (0, 0, None)),
        (jumps({1: "1/2", -1: "1/2"}, "integers"), "1..", None, (Fraction(1, 2), 1, inf)),
        (jumps({1: 1, -1: 1}), 0, None, (inf, inf, None)),
        (jumps({1: "1/4", -1: "1/4"}), "all", None, (0, Fraction(1, 4), 1)),
        (jumps({0: -1}), 0, None, (0, -1, 1)),
        (jumps({0: -2}), 0, None, (None, -2, 1)),
        ("[moves]\n0 = { 1 = 1 }\n1 = { 2 = 1 }\n2 = { 0 = 1 }", 1, None, (Fraction(1, 3), 1, 1)),
        ("[moves]\n0 = { 0 = -1, 1 = 1 }\n1 = {}", 1, None, (0, None, None)),
        ("[moves]\n0 = { 0 = 2, 1 = -1 }\n1 = {}", 1, None, (-inf, -inf, None)),
        ("[jumps]\nF = { jump = 0, time = 3 }", 0, None, (Fraction(1, 3), 1, 3)),
    ],
)
def test_kinds_of_walk(cli, text, state, alpha, expected):
    assert load(text).longrun(state, alpha) == expected


def test_built_in_walks(cli):
    assert exactwalk.load("kbh").longrun(0, "1/3") == (0, 1, inf)
    assert exactwalk.load("ehrenfest").longrun(0) == (Fraction(1, 1024), 1, 1024)
    rows = [json.loads(line) for line in cli("longrun --model gamblers-ruin --alpha 1/2 --format jsonl").splitlines()]
    assert [row["state"] for row in rows] == ["ruined", "rich", "1", "2", "3"]
    assert rows[1] == {"state": "rich", "limit": "3/10", "reached": "3/10", "time": "91/3"}


@pytest.mark.slow
def test_two_phases_against_a_linear_solve(cli):
    walk = load(TWO_PHASES)
    core, size = walk._model, 240
    states = [core.start._replace(layer=layer, level=level) for level in range(size // 2) for layer in core.layers]
    with ctx.workprec(200):
        balance = arb_mat(size, size)
        for i, state in enumerate(states):
            for end, weight in core.moves(state):
                balance[states.index(end) if end in states else i, i] += float(weight.number)
            balance[i, i] -= 1
        for i in range(size):
            balance[size - 1, i] = 1
        law = balance.solve(arb_mat([[int(i == size - 1)] for i in range(size)]))
    limit, reached, time = walk.longrun("slow:0", digits=15)
    assert reached == 1 and (float(limit), 1 / float(time)) == pytest.approx([float(law[0, 0])] * 2, rel=1e-14)


def test_with_alpha_free(cli):
    limit, reached, time = load(QUEUE).longrun(0)
    alpha = sympy.Symbol("alpha")
    at = [sympy.Rational(1, 3), sympy.Rational(1, 2), sympy.Rational(2, 3)]
    assert [[f.subs(alpha, x) for x in at] for f in (limit, reached, time)] == [
        [sympy.Rational(1, 2), 0, 0],
        [1, 1, sympy.Rational(2, 3)],
        [2, sympy.oo, sympy.Rational(5, 2)],
    ]
    assert "0,time,alpha = 1/2,inf" in cli("longrun --model walk.toml --state 0 --format csv")
    assert "--set" in cli.fails("longrun --jumps 1:p,-1:q") and "depend on the level" in cli.fails(
        "longrun --jumps 1,-1:k"
    )
