"""The area's moments for walks with open falls, whose copies have falls of higher orders: numbers, formulas and proofs."""

import os
import random
from fractions import Fraction
from itertools import pairwise

import pytest

import exactwalk
from enumeration import all_paths
from formula_programs import check_in_gp
from support import forced, gp

pytestmark = pytest.mark.filterwarnings("ignore::exactwalk_model.errors.ExactwalkWarning")

slow = pytest.mark.slow
STEPS = 6
EFFORT = int(os.environ.get("EXACTWALK_EFFORT", 1))
SEEDS = [3, *(pytest.param(seed, marks=slow) for seed in (0, 2, *range(4, 5 * EFFORT)))]
DEUTSCH = exactwalk.load(jumps="U=1,D=..-1")
# Each jump as the option writes it, and as a function from a level to a list of (next level, time, weight).
UPS = {"1": lambda k: [(k + 1, 1, 1)], "(2,1):1/2": lambda k: [(k + 1, 2, Fraction(1, 2))]}
FALLS = {
    "..-1": lambda k: [(j, 1, 1) for j in range(k)],
    "..-2:3": lambda k: [(j, 1, 3) for j in range(k - 1)],
    "..1": lambda k: [(j, 1, 1) for j in range(k + 2)],
    "(2,..0):-1": lambda k: [(j, 2, -1) for j in range(k + 1)],
}
OTHERS = {"0": lambda k: [(k, 1, 1)], "@1": lambda k: [(1, 1, 1)], "-1": lambda k: [(k - 1, 1, 1)][:k]}
STATES = {"0": lambda k: k == 0, "3": lambda k: k == 3, "1..": lambda k: k >= 1, "all": lambda k: True}
# Two residues, a fall from a single level and one from a named state.
BY_MOVES = {
    "start": 1,
    "moves": {"2k": {"2k+1": 2, "P": 1}, "2k+1": {"2k+2": 1, "..2k": 1}, "1": {"..3": 1}, "P": {"..1": 1}},
}


@pytest.mark.parametrize("seed", SEEDS)
def test_random_formulas(seed):
    chance = random.Random(seed)
    kinds = {"U": UPS, "D": FALLS, "H": OTHERS}
    jumps = {name: chance.choice(list(kinds[name].items())) for name in chance.choice(["UD", "UDH"])}
    start, state, power = chance.choice([0, 0, 2]), chance.choice(list(STATES)), 1 + seed % 3
    forbidden, ceiling = ["DD"] if power < 3 and chance.random() < 0.4 else [], chance.choice([None, None, None, 3])

    def moves(level):
        return [(name, end, end, *rest) for name, (_, steps) in jumps.items() for end, *rest in steps(level)]

    terms = [Fraction(0)] * (STEPS + 1)
    for path in all_paths(moves, start, start, STEPS):
        is_allowed = max(path.levels) <= (ceiling or 99) and not any(word in path.word for word in forbidden)
        if is_allowed and STATES[state](path.levels[-1]):
            doubled = sum(time * (a + b) for time, (a, b) in zip(path.times, pairwise(path.levels), strict=True))
            terms[path.time] += Fraction(doubled, 2) ** power * path.weight
    walk = exactwalk.load(jumps={name: text for name, (text, _) in jumps.items()}, start=start, forbid=forbidden)
    question = {"state": state, "of": "area", "moment": power, "max_level": ceiling}
    assert list(walk.sequence(range(STEPS + 1), **question)) == terms
    check_in_gp(walk, ["proof", "recurrence"], 0, 1, **question)


@pytest.mark.parametrize(
    ("walk", "question"),
    [
        (DEUTSCH, {"state": 1, "equal": 7 + Fraction(1, 2)}),
        pytest.param(exactwalk.load(BY_MOVES), {"state": "P", "moment": 1}, marks=slow),
        pytest.param(exactwalk.load(jumps="U=1:alpha,D=..-1"), {"state": "all", "moment": 2}, marks=slow),
    ],
)
def test_further_formulas(walk, question):
    check_in_gp(walk, ["proof", "recurrence"], 0, 1, of="area", **question)


@pytest.mark.parametrize(
    ("routine", "jumps", "question"),
    [
        ("sweep", "U=1:alpha,D=..1:k+1", {"state": 1}),
        ("sweep", "U=1,D=(3,..2),H=@2", {"state": "1..3", "max_level": 4}),
        ("sweep", "U=1:alpha,D=..-1:beta", {"state": "all", "alpha": "2/7"}),
        ("powering", "U=1,D=..1:1/2", {"state": 2, "max_level": 3}),
        ("modular powering", "U=1:alpha,D=..0", {"state": "all", "max_level": 2}),
        ("sparse sweep", "U=1:p,D=..1:q,H=0:r,R=@0:s^50", {"state": 1}),
        ("sparse sweep", "U=1:p,D=..1:q,H=0:r,R=@0:s^50", {"state": "all", "max_level": 2}),
    ],
)
def test_each_routine(routine, jumps, question):
    walk, question = exactwalk.load(jumps=jumps), question | {"of": "area", "moment": 3}
    with forced(routine=routine):
        found = walk.probability(7, **question)
    assert found == walk.probability(7, **question, engine="reference") != 0


@pytest.mark.parametrize(("jumps", "areas", "power"), [("U=1,D=..-1", [2, 4, 6], 9), ("U=1,D=-1", [2, 4], 31)])
def test_a_moment_beyond_the_copies_is_stepped(jumps, areas, power):
    assert exactwalk.load(jumps=jumps).probability(4, 0, of="area", moment=power) == sum(a**power for a in areas)


def test_the_proof_depends_on_each_order():
    script = DEUTSCH.formula("proof", 1, of="area", moment=2)
    program = script + (
        "kept = moves;\n"
        'for(i = 1, #kept, for(j = 1, #kept[i][4], m = kept[i][4][j]; if(m[1] == "below", '
        "moves = kept; moves[i][4][j] = concat(m[1..4], order_of(m) + 1); print(proof()))))"
    )
    first, *changed = gp(program).split()
    assert (first, set(changed), len(changed)) == ("1", {"0"}, script.count('["below"'))


@slow
def test_a_long_list_and_a_far_decimal():
    """The area of Deutsch paths grows like n^(3/2) times their number, which grows like 3^n / n^(3/2)."""
    with forced(method="target plan"):
        by_recurrence = list(DEUTSCH.sequence(range(200), 0, of="area", moment=3))
    with forced(method="stepping"):
        assert by_recurrence == list(DEUTSCH.sequence(range(200), 0, of="area", moment=3))
    leading = DEUTSCH.formula("asymptotic", 0, total="area").subs("n", 3000) / 3**3000
    assert abs(leading / Fraction(int(DEUTSCH.probability(3000, 0, total="area")), 3**3000) - 1) < 0.1
    third = exactwalk.load(jumps="U=1:1/3,D=..-1:1/3")
    assert abs(float(third.probability(10**12, 0, total="area", digits=8)) / leading - 1) < 1e-5
