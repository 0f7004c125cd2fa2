"""The long run by eliminating states: textbook chains, and random ones against the oracle and the other route."""

import json
import random
import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import comb, inf

import pytest
import sympy
from gmpy2 import mpq

import exactwalk
from exactwalk._counting.query import make_query
from exactwalk._longrun.finite import by_elimination
from exactwalk._longrun.generating import by_generating_function
from exactwalk._longrun.question import long_run_question
from exactwalk_codegen.chains import dense_blocks
from longrun_oracle import exact_terms, finite_long_run, reachable

COIN = "H=0:1/2,T=0:1/2"
LAMBDA, MU, P, Q = sympy.symbols("λ μ p q")
QUEUE = """parameters = ["λ", "μ"]
[moves]
k = { "k+1" = "λ", "k-1" = "μ", k = "1 - λ - μ" }
0 = { 1 = "λ", 0 = "1 - λ" }
4 = { 3 = "μ", 4 = "1 - μ" }
"""


def between_stops(jumps, start, goal):
    return exactwalk.load(jumps=jumps, levels="integers", start=start, stop={"@..0": "ruin", f"@{goal}..": "rich"})


def chain_of(rows, parameters=()):
    moves = {str(state): {str(end): str(weight) for end, weight in row.items()} for state, row in enumerate(rows)}
    return exactwalk.load({"parameters": list(parameters), "moves": moves})


def by_route(route, walk, state, moment=None, **given):
    """The values that this route alone gives, by column."""
    question = long_run_question(make_query(walk._model, 0, state=state, moment=moment, **given), variance=True)
    found = route(question, question.row(*question.targets))
    return {cell.column: value.for_python(None) for cell, value in found.items()}


@pytest.mark.parametrize(("start", "goal"), [(1000, 2000), pytest.param(4000, 10_000, marks=pytest.mark.slow)])
def test_roulette(start, goal):
    """Feller, volume 1, XIV (2.4) and (3.4)."""
    p, q = mpq(9, 19), mpq(10, 19)
    win = ((q / p) ** start - 1) / ((q / p) ** goal - 1)
    walk = between_stops("1:9/19,-1:10/19", start, goal)
    rich, ruin = walk.longrun("rich"), walk.longrun("ruin")
    assert (rich.reached, ruin.reached) == (win, 1 - win)
    assert win * rich.time + (1 - win) * ruin.time == (start - goal * win) / (q - p)


def test_the_variance_of_a_fair_game(cli):
    options = "--jumps 1:1/2,-1:1/2 --levels integers --stop @-3=end --stop @7=end --state end --format jsonl"
    plain = {"state": "end", "limit": "0", "reached": "1", "time": "21"}
    assert json.loads(cli(f"longrun {options}")) == plain
    assert json.loads(cli(f"longrun {options} --variance")) == plain | {"variance": "392"}


def test_penneys_game():
    game = exactwalk.load(jumps=COIN, stop={"HHT": "first", "HTH": "second"})
    assert [game.longrun(state).reached for state in ("first", "second")] == [Fraction(2, 3), Fraction(1, 3)]
    wait = exactwalk.load(jumps=COIN, stop={"HH": "seen"}).longrun("seen", variance=True)
    assert wait._asdict() == {"limit": 0, "reached": 1, "time": 6, "variance": 22}


def test_ehrenfests_urn():
    """Its law is binomial, though its period is 2; and the time of a return is 1 over the limit (Kac)."""
    urn = exactwalk.load("ehrenfest")
    assert [row.limit for row in urn.longrun().values()] == [mpq(comb(10, k), 1024) for k in range(11)]
    large = exactwalk.load(jumps="1:1-k/600,-1:k/600", start=300)
    assert large.longrun(300) == (mpq(comb(600, 300), 2**600), 1, mpq(2**600, comb(600, 300)))
    assert [large.longrun(moment=power).limit for power in (1, 2)] == [300, 300**2 + 150]


def test_morans_model():
    """A neutral allele is fixed with the chance of its share. From one copy that takes N (N - 1) steps on average."""
    change = "k*(100-k)/10000"
    walk = exactwalk.load(jumps=f"1:{change},-1:{change},0:1-2*{change}", start=1)
    assert walk.longrun(100) == (Fraction(1, 100), Fraction(1, 100), 100 * 99)
    assert walk.longrun(moment=1).limit == 1


def test_a_fitter_allele_is_covered_beyond_1():
    """With the fitness r, one copy among four is fixed with the chance (1 - 1/r)/(1 - 1/r^4)."""
    change = "k*(4-k)/16"
    walk = exactwalk.load(jumps=f"1:r*{change},-1:{change},0:1-(1+r)*{change}", start=1)
    reached = walk.longrun(4).reached
    for r in sympy.Rational(1, 2), sympy.Integer(2):
        assert reached.subs("r", r) == (1 - 1 / r) / (1 - 1 / r**4)


def test_a_finite_queue_in_two_parameters(cli):
    queue, load = exactwalk.loads(QUEUE), LAMBDA / MU
    total = sum(load**k for k in range(5))
    for k, row in enumerate(queue.longrun().values()):
        (limit, where), otherwise = row.limit.args
        assert sympy.cancel(limit - load**k / total) == 0 and otherwise.expr == sympy.Symbol("undecided")
        assert where == (LAMBDA > 0) & (MU > 0) & (LAMBDA + MU <= 1)
    length = queue.longrun(moment=1).limit.args[0].expr
    assert sympy.cancel(length - sum(k * load**k for k in range(5)) / total) == 0
    with open("queue.toml", "w", encoding="utf-8") as file:
        file.write(QUEUE)
    line = cli("longrun --model queue.toml --state 4 --format csv").splitlines()[1]
    assert line == '4,limit,"λ > 0, μ > 0, λ + μ <= 1",λ^4/(λ^4 + λ^3*μ + λ^2*μ^2 + λ*μ^3 + μ^4)'
    assert r"\lambda + \mu \le 1" in cli("longrun --model queue.toml --state 4 --format latex")


def test_counting_weights_get_the_condition_under_which_they_converge(cli):
    printed = cli("longrun --jumps 1:2*p,-1:q,0:0 --max-level 2 --state 2 --format csv")
    assert '2,reached,"p > 0, q > 0, 2*p*q < 1",4*p^2/(1 - 2*p*q)\n' in printed


def test_a_small_chain_shows_all_its_states():
    assert list(exactwalk.load(jumps="1:1/2,-1:1/2").longrun(max_level=5)) == list("012345")
    assert list(exactwalk.load(jumps="1:1/2,-1:1/2").longrun(max_level=50)) == list("012")
    layers = exactwalk.loads(
        'start = "a:0"\n[moves]\n"a:0" = { "b:0" = 1 }\n"b:0" = { "a:7" = 1 }\n"a:7" = { "a:0" = 1 }'
    )
    third = Fraction(1, 3)
    assert {name: row.limit for name, row in layers.longrun().items()} == {
        "0": 2 * third,
        "7": third,
        "a:0": third,
        "b:0": third,
        "a:7": third,
    }


def test_a_first_passage_of_an_infinite_walk_may_be_finite():
    queue = exactwalk.loads('[moves]\nk = { "k+1" = "1/2", "k-1" = "1/2" }\n0 = { 1 = 1 }')
    assert by_route(by_elimination, queue, 900) == {
        "reached": 1,
        "time": 900**2,
        "variance": Fraction(2, 3) * 900**2 * (900**2 - 1),
    }
    assert by_route(by_elimination, queue, 0) == {}


def test_numbers_load_neither_sympy_nor_flint():
    program = (
        "import sys, exactwalk; exactwalk.load('ehrenfest').longrun(3); print({'sympy', 'flint'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "set()\n"


def test_refusals_say_what_would_work(cli):
    assert "--set" in cli.fails("longrun --jumps 1:p,-1:q --max-level 5000 --state 0")
    assert "--set" in cli.fails("longrun --jumps 1:p,-1:-q --max-level 2 --state 0")
    assert "memory" in cli.fails("longrun --jumps 1,-1 --max-level 500 --state 0 --max-memory 10kB")


@pytest.mark.slow
def test_too_much_is_refused(cli):
    assert "terms; give values" in cli.fails("longrun --jumps 1:p,-1:q,2:r,-2:s,0:t --max-level 40 --state 0")
    assert "up to 600 states" in cli.fails("longrun --jumps 1:1/2,-1:-1/2,0:1 --max-level 700 --state 0")
    assert "200,000 states" in cli.fails("longrun --jumps 1,-1 --max-level 10^9 --state 0")


def random_rows(rng, size):
    """Rows that keep, lose or gain weight, with signs in some chains. Few arrows make them reducible and periodic."""
    signs = rng.choice([(1,), (1,), (1, 1, 1, -1)])
    totals = rng.choice([(1,), (1, 1, 1, Fraction(1, 2)), (1, 1, Fraction(2, 3), 2), (Fraction(1, 2), Fraction(3, 2))])
    rows = []
    for _ in range(size):
        shares = {end: rng.randint(1, 3) for end in rng.sample(range(size), rng.randint(1, min(size, 3)))}
        total = Fraction(rng.choice(totals), sum(shares.values()))
        rows.append({end: share * total * rng.choice(signs) for end, share in shares.items()})
    return rows


def random_case(seed):
    rng = random.Random(seed)
    rows = random_rows(rng, rng.randint(1, 7))
    low = rng.choice(reachable(0, rows.__getitem__))
    return rows, low, low + rng.choice([0, 0, 2])


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 300), marks=pytest.mark.slow)])
def test_random_chains_against_the_oracle(seeds):
    kinds = set()
    for seed in seeds:
        rows, low, high = random_case(seed)
        found = by_route(by_elimination, chain_of(rows), f"{low}..{high}")
        assert len(found) == 4 or any(weight < 0 for row in rows for weight in row.values())
        expected = finite_long_run(0, rows.__getitem__, range(low, high + 1).__contains__)
        for column, value in zip(("limit", "reached", "time"), expected, strict=True):
            if column in found:
                assert (value is None and found[column] is None) or float(found[column]) == pytest.approx(value), seed
                kinds.add((column, value if value in (0, inf, None) else "number"))
    assert kinds >= {*product(("limit", "reached"), (inf, "number")), ("limit", 0), ("time", None), ("time", "number")}


@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 50), marks=pytest.mark.slow)])
def test_both_routes_agree(seeds):
    for seed in seeds:
        rows, low, high = random_case(seed)
        asked = chain_of(rows), f"{low}..{high}", seed % 3 or None
        assert by_route(by_elimination, *asked).items() <= by_route(by_generating_function, *asked).items(), seed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "state"),
    [
        ({"jumps": "U=1:1/3,D=-1:1/3,H=(2,0):1/3", "mark": {"UD": "1/2"}}, 1),
        ({"jumps": "U=1:1/2,D=-1:1/2", "forbid": "UUU", "stop": {"DDU": "end"}}, "end"),
        ({"jumps": "U=1:1/2,D=-1:1/2", "mark": {"U$": "-3"}, "stop": {"DD": "end"}}, "end"),
        ({"jumps": "U=1:1/2,R=@0:1/2", "stop": {"@3": "end"}}, "1.."),
    ],
)
def test_both_routes_agree_on_patterns_and_times(options, state):
    routes = by_elimination, by_generating_function
    ours, theirs = (by_route(route, exactwalk.load(**options), state, max_level=4) for route in routes)
    assert ours == theirs


@pytest.mark.slow
def test_dense_blocks_agree_with_single_states(monkeypatch):
    cases = [(chain_of(random_rows(random.Random(seed), 12)), seed % 4) for seed in range(60)]
    expected = [by_route(by_elimination, walk, state) for walk, state in cases]
    outcomes, eliminate = [], dense_blocks.eliminate
    monkeypatch.setattr(dense_blocks, "_LEAST_BLOCK", 1)
    monkeypatch.setattr(dense_blocks, "seconds", lambda *_: 0)
    monkeypatch.setattr(dense_blocks, "eliminate", lambda *a, **k: outcomes.append(eliminate(*a, **k)) or outcomes[-1])
    assert [by_route(by_elimination, walk, state) for walk, state in cases] == expected
    assert set(outcomes) == {True, False}


@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 25), marks=pytest.mark.slow)])
def test_formulas_hold_wherever_their_conditions_do(seeds):
    kinds = [
        ["p", "1-p"],
        ["q", "1-q"],
        ["p", "q", "1-p-q"],
        ["p", "q"],
        ["1"],
        ["2", "p*q"],
        ["p*(1-q)", "1/2"],
        ["1+q"],
    ]
    values, checked = [Fraction(1, 5), Fraction(1, 2), Fraction(1), Fraction(3, 2)], 0
    for seed in seeds:
        rng = random.Random(seed)
        rows = [
            dict(zip(rng.sample(range(4), 3), weights, strict=False))
            for weights in [kinds[2], *rng.choices(kinds, k=3)]
        ]
        walk, state = chain_of(rows, "pq"), rng.choice(reachable(0, rows.__getitem__))
        formulas = by_route(by_elimination, walk, state)
        for p, q in product(values, repeat=2):
            numbers = by_route(by_elimination, walk, state, parameters={"p": p, "q": q})
            for column, formula in formulas.items():
                if formula.args[0].cond.subs({P: p, Q: q}):
                    expected = sympy.nan if numbers[column] is None else sympy.S(numbers[column])
                    assert formula.args[0].expr.subs({P: p, Q: q}) == expected, (seed, p, q, column)
                    checked += 1
    assert checked > 4 * len(seeds)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("weights", "state", "expected"),
    [
        ({1: "1/3", -1: "2/3"}, 0, None),
        ({3: "1/8", -1: "1/2"}, 0, None),
        ({2: "1/4", -1: "1/2"}, 1, None),
        ({1: "-1/3", 0: "1/5", -1: "1/4"}, 0, None),
        ({1: "1/2", -1: "1/2"}, 0, inf),
    ],
)
def test_the_variance_on_an_infinite_walk(weights, state, expected):
    walk = exactwalk.load(jumps=",".join(f"{jump}:{weight}" for jump, weight in weights.items()))

    def moves(level):
        return {level + jump: weight for jump, weight in weights.items() if level + jump >= 0}

    if expected is None:
        terms = exact_terms(0, moves, state.__eq__, 400, stop=True)
        total, first, second = (sum(n**power * term for n, term in enumerate(terms)) for power in range(3))
        expected = float(second / total - (first / total) ** 2)
    assert float(by_route(by_generating_function, walk, state)["variance"]) == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
def test_the_stationary_law_is_drawn(cli):
    def heights(walk, **given):
        (axes,) = walk.plot("longrun", **given).axes
        return {round(bar.get_center()[0]): bar.get_height() for bar in axes.patches}

    assert heights(exactwalk.load("ehrenfest")) == pytest.approx({k: comb(10, k) / 1024 for k in range(11)})
    queue = exactwalk.loads('[moves]\nk = { "k+1" = "alpha", "k-1" = "beta" }\n0 = { 1 = "alpha", 0 = "beta" }')
    assert heights(queue, alpha="1/5") == pytest.approx({k: 3 / 4 ** (k + 1) for k in range(7)})
    for options, words in {
        "--model ehrenfest --steps 5": "--steps",
        "--model ehrenfest --state 5": "--state",
        "--model gamblers-ruin": "--alpha",
        "--jumps 1,-1 --max-level 3": "no finite limit",
        "--jumps 1:1/2,-1:1/2 --max-level 3": "keeps any weight",
    }.items():
        assert words in cli.fails(f"plot --kind longrun -o law.png {options}")
