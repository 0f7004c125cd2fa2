"""The long run from the tails, on seeded random infinite chains: against generating functions and against stepping."""

import os
import random
from contextlib import suppress
from fractions import Fraction
from math import inf

import pytest
import sympy

import exactwalk
from exactwalk._counting.query import make_query
from exactwalk._longrun import infinite
from exactwalk._longrun.generating import by_generating_function
from exactwalk._longrun.question import long_run_question
from exactwalk_codegen import worker
from exactwalk_codegen.formulas.chain_formulas import from_pieces
from longrun_oracle import tends_to, trends

EFFORT = int(os.environ.get("EXACTWALK_EFFORT", 1))
DIGITS = 12
P, Q = sympy.symbols("p q")

pytestmark = pytest.mark.filterwarnings("ignore:.*the walk never reaches")


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow * EFFORT))]


def random_weights(chance, count, kind):
    if kind == "in p and q":
        choices = [["1"], ["p", "1-p"], ["q", "1-q"], ["p", "q"], ["p", "q", "1-p-q"], ["q", "p", "1-p-q"]]
        return chance.choice([weights for weights in choices if len(weights) == count])
    shares = [Fraction(chance.choice([1, 1, 1, 2, 3])) for _ in range(count)]  # equal ones often leave no drift
    scales = {"stochastic": [1], "leaking": [1, 1, Fraction(3, 4)], "any": [1, Fraction(1, 2), Fraction(4, 3)]}
    scale = chance.choice(scales[kind]) / sum(shares)
    return [str(share * scale) for share in shares]


def random_chain(chance, kind, longest_jump=2):
    """A model's data, and the function from a state (layer, level) to its moves that the oracle steps."""
    layers = chance.choice([["a"], ["a"], ["a", "b"]])
    integers = chance.random() < 0.35
    reach = longest_jump if len(layers) == 1 else max(longest_jump // 2, 1)
    near = [(layer, level) for layer in layers for level in range(3)]
    rules = {}
    for layer in layers:
        up, down = chance.randint(1, reach), chance.randint(1, reach)
        ends = [(chance.choice(layers), "k", up), (chance.choice(layers), "k", -down)]
        others = [(chance.choice(layers), "k", 0), (layers[0], "", chance.randint(0, 2)), (layers[-1], "k", -1)]
        if kind == "any" and not integers:
            others.append((layer, "..k", -1))
        ends += chance.sample(others, chance.randint(0, 1))
        if layer != layers[0] and chance.random() < 0.4:  # a layer that goes one way, or not at all
            ends = chance.sample([*ends, (layer, "k", 0)], 1)
        rules[layer, None] = list(dict.fromkeys(ends))
    special = chance.sample(near, chance.randint(0, 1))
    if not integers and chance.random() < 0.7:  # a boundary that loses nothing
        special += [(layer, level) for layer in layers for level in range(reach)]
    for state in special:
        rules[state] = [(layer, "", level) for layer, level in chance.sample(near, chance.randint(1, 2))]
    rules = {s: dict(zip(ends, random_weights(chance, len(ends), kind), strict=True)) for s, ends in rules.items()}
    start = ("a", chance.choice([0, 0, 1, 4]))

    def moves(state):
        found = {}
        for (layer, how, number), weight in rules.get(state, rules[state[0], None]).items():
            last = state[1] + number if how else number
            for level in range(last + 1) if how == "..k" else [last]:
                if integers or level >= 0:
                    found[layer, level] = found.get((layer, level), 0) + Fraction(weight)
        return found

    data = {
        "start": f"a:{start[1]}",
        "levels": "integers" if integers else "nonnegative",
        "parameters": ["p", "q"] if kind == "in p and q" else [],
        "moves": {
            f"{source}:{'k' if level is None else level}": {
                f"{layer}:{how}{number:+}" if how else f"{layer}:{number}": weight
                for (layer, how, number), weight in ends.items()
            }
            for (source, level), ends in rules.items()
        },
    }
    return data, start, moves


def random_question(chance, data):
    target = chance.choice(
        [{"state": state} for state in ("0", "0", "a:1", "3", "2..", "a:1..", "..1", "all")]
        + [{"moment": 1}, {"moment": 1}, {"moment": 2}, {"moment": 1, "state": "a:1.."}]
    )
    return long_run_question(make_query(exactwalk.load(data)._model, 0, **target), variance=True)


def in_balls(question, model=None):
    """The values in the question's row. Where balls settle nothing, the reason stands in its place."""
    cells = list(map(tuple, question.row(*question.targets)))
    found = worker.call("tails.decimals.decimals", model or question.model, cells, DIGITS)
    return [float(found[cell]) if isinstance(found[cell], Fraction) else found[cell] for cell in cells]


def as_float(value):
    return None if value is None or value is sympy.nan else float(value)


@pytest.mark.parametrize("seed", seeds(0, 15))
def test_balls_agree_with_generating_functions(seed):
    chance = random.Random(seed)
    kind = ["stochastic", "leaking", "any"][seed % 3]
    data, _, _ = random_chain(chance, kind, longest_jump=1)  # longer ones make the other route slow
    question = random_question(chance, data)
    exact = by_generating_function(question, question.row(*question.targets))
    compared = 0
    for found, value in zip(in_balls(question), exact.values(), strict=True):
        if not isinstance(found, str):
            expected = as_float(value.for_python(DIGITS + 2))
            assert found == (expected and pytest.approx(expected, rel=1e-11)), (data, question.targets)
            compared += 1
    assert compared >= 3 or kind == "any", (data, question.targets)


@pytest.mark.parametrize("seed", seeds(3, 25))
def test_number_fields_agree_with_balls(seed):
    chance = random.Random(seed)
    data, _, _ = random_chain(chance, ["stochastic", "leaking"][seed % 2], longest_jump=3)
    question = random_question(chance, data)
    exact = infinite._algebraic_numbers(question, cells := question.row(*question.targets))
    for cell, expected in zip(cells, in_balls(question), strict=True):
        if not isinstance(expected, str):
            found = as_float(exact[cell].for_python(DIGITS + 2))
            assert found == (expected and pytest.approx(expected, rel=1e-11)), (data, question.targets)


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_long_jumps_agree_with_stepping(seed):
    chance = random.Random(seed)
    data, start, moves = random_chain(chance, ["stochastic", "leaking"][seed % 2], longest_jump=7)
    state, counted = chance.choice([("..1", lambda state: state[1] <= 1), ("2..", lambda state: state[1] >= 2)])
    limit, reached, time = map(as_float, exactwalk.load(data).longrun(state, digits=DIGITS))
    limits, weights, times = trends(start, moves, counted)
    assert tends_to(limits, limit) and tends_to(weights, reached), (data, state)
    assert time is None if reached in (0, inf) else tends_to(times, time), (data, state)


@pytest.mark.parametrize("seed", seeds(0, 3))
def test_pieces_with_least_roots_agree_with_balls(seed):
    chance = random.Random(seed)
    found = {}
    while not any(piece.kernels for pieces in found.values() for piece in pieces):
        data, _, _ = random_chain(chance, "in p and q", longest_jump=4)
        question = random_question(chance, data)
        model, cells = question.model.at({"q": Fraction(1, 3)}), list(map(tuple, question.row(*question.targets)))
        with suppress(exactwalk.NoFormulaError):
            found = worker.call("tails.closed_forms.formulas", model, cells[:3])  # the variance would be slow
    compared = 0
    for p in Fraction(1, 7), Fraction(1, 2), Fraction(3, 5):
        for cell, value in zip(cells[:3], in_balls(question, model.at({"p": p})), strict=False):
            claimed = from_pieces(found[cell], ["p"]).for_python(None).subs(P, p)
            if claimed != sympy.Symbol("undecided") and not isinstance(value, str):
                assert as_float(claimed) == pytest.approx(value), (data, question.targets, p)
                compared += 1
    assert compared, data


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_each_piece_agrees_with_balls(seed):
    chance = random.Random(seed)
    formulas = None
    while formulas is None:
        data, _, _ = random_chain(chance, "in p and q")
        question = random_question(chance, data)
        cells = list(map(tuple, question.row(*question.targets)))
        try:
            found = worker.call("tails.closed_forms.formulas", question.model, cells)
            formulas = [from_pieces(found[cell], question.model.parameters).for_python(None) for cell in cells]
        except exactwalk.NoFormulaError:
            continue
    compared = 0
    for p, q in [(1, 1), (1, 2), (2, 1), (1, 4), (4, 1), (3, 3), (2, 4), (4, 2), (2, 2), (5, 1), (1, 5)]:
        point = {P: sympy.Rational(p, 6), Q: sympy.Rational(q, 6)}
        claims = [[case.expr for case in formula.args[:-1] if case.cond.subs(point)] for formula in formulas]
        if any(claims):
            values = in_balls(question, question.model.at({"p": Fraction(p, 6), "q": Fraction(q, 6)}))
            for claimed, value in zip(claims, values, strict=True):
                assert len(claimed) <= 1, (data, point)
                if claimed not in ([], [sympy.Symbol("undecided")]) and not isinstance(value, str):
                    assert as_float(claimed[0].subs(point)) == pytest.approx(value), (data, question.targets, point)
                    compared += 1
    assert compared, data
