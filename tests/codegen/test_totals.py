"""Formulas for the moments and columns of statistics: against enumeration, published equations and real PARI/GP."""

import os
import random
import re
import tomllib
from fractions import Fraction
from itertools import pairwise

import pytest
import sympy
from flint import fmpq

import exactwalk
from enumeration import all_paths, occurrences, random_tree, written
from exactwalk_codegen.algebraic import solving, stagewise
from exactwalk_codegen.algebraic.components import components
from exactwalk_codegen.algebraic.field import Field
from exactwalk_codegen.algebraic.rings import PolyFraction, Y, Z
from exactwalk_model.reading.options import model_with_options
from exactwalk_model.reading.statistics import AREA, parse_statistic, with_moment, with_value
from exactwalk_model.walk.target import Target
from support import ROOT, gp

pytestmark = pytest.mark.filterwarnings("ignore:.*(occurs at every point|is read as the one word)")

STEPS = 7
FAMILIES = tomllib.loads((ROOT / "tests" / "data" / "families.toml").read_text())
STATISTICS = {
    name: named
    for name, family in FAMILIES.items()
    if (named := family["question"].get("of") or family["question"].get("total")) not in (None, "height")
}
FAR_STEPS = 1500  # at which the leading term is within a tenth
EFFORT = int(os.environ.get("EXACTWALK_EFFORT", 1))
SEEDS = [*range(2), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 8 * EFFORT))]
# Each jump as the option writes it, and as a function from a level to a list of (next level, time, weight).
UPS = {
    "1": lambda k: [(k + 1, 1, 1)],
    "1:1/2": lambda k: [(k + 1, 1, Fraction(1, 2))],
    "(2,1)": lambda k: [(k + 1, 2, 1)],
}
DOWNS = {"-1": lambda k: [(k - 1, 1, 1)], "-1:3": lambda k: [(k - 1, 1, 3)], "-2": lambda k: [(k - 2, 1, 1)]}
OTHERS = {"0": lambda k: [(k, 1, 1)], "(2,0):-1": lambda k: [(k, 2, -1)], "@0": lambda k: [(0, 1, 1)]}
STATES = {"0": lambda k: k == 0, "2": lambda k: k == 2, "1..": lambda k: k >= 1, "0..3": lambda k: 0 <= k <= 3}
STATES |= {"all": lambda k: True}


def area(path):
    return Fraction(sum(time * (a + b) for time, (a, b) in zip(path.times, pairwise(path.levels), strict=True)), 2)


def random_question(seed):
    """A walk, a question about a statistic, and the answer's first terms by enumeration."""
    chance = random.Random(seed)
    kinds = {"U": UPS, "D": DOWNS, "H": OTHERS}
    jumps = {name: chance.choice(list(kinds[name].items())) for name in chance.choice(["UD", "UDH"])}
    integers, start, state = chance.random() < 0.4, chance.choice([0, 0, 1]), chance.choice(list(STATES))

    def moves(level):
        steps = ((name, *step) for name, (_, steps) in jumps.items() for step in steps(level))
        return [(name, end, end, time, weight) for name, end, time, weight in steps if integers or end >= 0]

    texts = {name: text for name, (text, _) in jumps.items()}
    walk = exactwalk.load(jumps=texts, start=start, levels="integers" if integers else None)
    tree, power = random_tree(chance, "".join(jumps), 1), chance.randint(1, 2)
    pattern = f"({written(tree, ''.join(jumps))})"
    question, value = [
        ({"of": "area", "moment": power}, lambda path: area(path) ** power),
        ({"of": pattern, "moment": power}, lambda path: len(occurrences(tree, path)) ** power),
        ({"of": pattern, "equal": power}, lambda path: len(occurrences(tree, path)) == power),
        ({"of": "level", "moment": power}, lambda path: path.levels[-1] ** power),
    ][seed % 4]
    terms = [Fraction(0)] * (STEPS + 1)
    for path in all_paths(moves, start, start, STEPS):
        if STATES[state](path.levels[-1]):
            terms[path.time] += value(path) * path.weight
    return walk, question | {"state": state}, terms


@pytest.mark.parametrize("seed", SEEDS)
def test_random_statistics(seed):
    walk, question, terms = random_question(seed)
    proof = walk.formula("proof", **question)
    assert gp(proof) == "1\n"
    assert gp(re.sub(r"(?m)^equation = ", "equation = z^50 + ", proof)) == "0\n"
    listed = f"[{', '.join(map(str, terms))}]"
    # The script's claim, which it has just proved, has a root that begins with the terms.
    root = f"Ser({listed}, z, {STEPS + 1})"
    claim = f"print(subst(equation, F, {root}) + O(z^{STEPS + 1}) == 0 && {root} - head + O(z^known) == 0)"
    assert gp(proof + claim) == "1\n1\n"
    recurrence = walk.formula("recurrence", **question, format="pari")
    assert gp(f"{recurrence}print(vector({STEPS + 1}, n, a(n - 1)))") == listed + "\n"


@pytest.mark.slow
@pytest.mark.parametrize("name", STATISTICS)
def test_published_statistics(name):
    """A triangle has its equation in z and t, and the formulas of its total."""
    walk, line = exactwalk.load(**FAMILIES[name]["walk"]), FAMILIES[name]["question"]
    question = {"state": line["state"], "of": STATISTICS[name]}

    def satisfies_equation(question):
        terms = ", ".join(map(str, walk.sequence(range(30), **question, engine="reference")))
        equation = walk.formula("equation", **question, format="pari").strip()
        return gp(f"z; E = {equation}; print(poldegree(E, F) > 0 && subst(E, F, Ser([{terms}], z)) + O(z^30) == 0)")

    if line.keys().isdisjoint({"total", "equal"}):
        assert satisfies_equation(question) == "1\n"
    question |= {"equal": line["equal"]} if "equal" in line else {"moment": 1}
    assert satisfies_equation(question) == gp(walk.formula("proof", **question)) == "1\n"
    terms = [int(term) for term in walk.sequence(range(90), **question)]
    assert gp(f"{walk.formula('recurrence', **question, format='pari')}print(vector(90, n, a(n - 1)))") == f"{terms}\n"
    leading = walk.formula("asymptotic", **question).subs("n", FAR_STEPS).evalf()
    assert abs(leading / sympy.Integer(int(walk.probability(FAR_STEPS, **question))) - 1) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("jumps", "question"),
    [
        ("U=1:p,H=0,D=-1", {"of": "area", "moment": 3, "state": 1}),
        ("U=1:p,H=0:r,D=-1", {"of": "r", "moment": 2, "state": "all"}),
        ("U=1:p,H=0:r,D=-1", {"of": "r", "equal": 2, "state": "1.."}),
    ],
)
def test_a_free_parameter(jumps, question):
    walk = exactwalk.load(jumps=jumps)
    terms = walk.sequence(range(30), **question, parameters={"p": "1/7"}, engine="reference")
    assert gp(walk.formula("proof", **question)) == "1\n"
    recurrence = walk.formula("recurrence", **question, format="pari")
    assert gp(f"p = 1/7;\n{recurrence}print(vector(30, n, a(n - 1)))") == f"[{', '.join(map(str, terms))}]\n"


@pytest.mark.slow
def test_a_high_degree_in_the_parameter_is_traded_for_order():
    """The least order is 14 here, at the degree 5 in n."""
    walk, question = exactwalk.load("kbh"), {"state": 2, "total": "area"}
    (found,) = walk.formula("recurrence", **question)
    assert sympy.degree(found.equation.lhs.subs(sympy.Function("a")(sympy.Symbol("n")), 1), sympy.Symbol("n")) == 1
    terms = ", ".join(map(str, walk.sequence(range(40), **question, alpha="1/3", engine="reference")))
    recurrence = walk.formula("recurrence", **question, format="pari")
    assert gp(f"alpha = 1/3;\n{recurrence}print(vector(40, n, a(n - 1)))") == f"[{terms}]\n"


@pytest.mark.slow
def test_far_decimals_of_a_total():
    """Free walks of n = 2 m steps return to 0 on average (n + 1) binomial(n, m) / 2^n - 1 times."""
    n = 10**9
    log_central = sympy.loggamma(sympy.Float(n + 1, 40)) - 2 * sympy.loggamma(sympy.Float(n // 2 + 1, 40))
    expected = (n + 1) * sympy.exp(log_central - n * sympy.log(2).evalf(40)) - 1
    walk = exactwalk.load(jumps="U=1:1/2,D=-1:1/2", levels="integers")
    assert abs(float(walk.probability(n, "all", total=". @0", digits=14)) / expected - 1) < 1e-12


@pytest.mark.parametrize(
    ("jumps", "question", "reason"),
    [
        ("1,-1", {"of": "area"}, "not algebraic.*sequence"),
        ("1,..-1", {"of": "area"}, "not algebraic.*sequence"),
        ("1,-1", {"of": "area", "moment": 15}, "a lower moment"),
        ("1,..-1", {"of": "area", "moment": 9}, "reach the moment 8.*sequence"),
        ("1,-1", {"of": "area", "equal": 31}, "reach the area 30.*sequence"),
        ("1,-1", {"of": "UD", "equal": 201}, "too many copies.*sequence"),
        ("1:100-k,-1:k", {"of": "area", "moment": 3}, "600 states with the copies"),
    ],
)
def test_what_has_no_formula_points_to_the_numbers(jumps, question, reason):
    with pytest.raises(exactwalk.NoFormulaError, match=reason):
        exactwalk.load(jumps=jumps).formula("equation", 0, **question)


def test_the_total_area_has_the_published_equation():
    """Bu and Zeilberger give it, in "Using Symbolic Computation to Explore Generalized Dyck Paths and Their Areas"."""
    z, y = sympy.symbols("z F")
    cube = z**3
    published = 27 * cube + (81 * cube - 9) * y + 9 * cube * (27 * cube - 4) * y**2 + cube * (27 * cube - 4) ** 2 * y**3
    assert sympy.expand(exactwalk.load(jumps="1,-2").formula("equation", 0, total="area") - published) == 0


@pytest.mark.slow
def test_the_moments_of_a_dyck_paths_area_grow_like_those_of_the_brownian_excursion():
    """Its area has the moments sqrt(pi / 8), 5 / 12 and 15 sqrt(2 pi) / 128."""
    dyck, n = exactwalk.load(jumps="1,-1"), 1000
    count = dyck.formula("asymptotic", 0).subs("n", n)
    moments = sympy.sqrt(sympy.pi / 8), sympy.Rational(5, 12), 15 * sympy.sqrt(2 * sympy.pi) / 128
    for power, expected in enumerate(moments, 1):
        leading = dyck.formula("asymptotic", 0, of="area", moment=power).subs("n", n)
        assert sympy.simplify(leading / count / sympy.sqrt(n) ** (3 * power) - expected) == 0


@pytest.mark.parametrize(
    ("jumps", "of", "target"),
    [
        ("U=1:p,H=0,D=-1:q", "area", Target(None, 1)),
        ("U=1:p,H=0:r,D=-1", "p", Target(moment=0)),
        ("U=1,D=..-1", "UD", Target()),
        ("U=1,H=0", "area", Target(moment=0)),
        ("u=(2,1),U=(1,2),d=(1,-1)", "@0 ud", Target()),
    ],
)
def test_the_stages_solve_the_whole_system(jumps, of, target):
    """The check here knows nothing of zeros, repeats or stages."""
    model = model_with_options(None, jumps=jumps)
    system, solution = solving.solve(with_moment(model, parse_statistic(model, of), 2), target)
    assert solving.is_solution(system, solution.certificate())


def test_a_wrong_stage_fails_its_check(monkeypatch):
    right = stagewise.Elimination.solution
    wrong = lambda self, constants: [value.plus(PolyFraction(Z**60)) for value in right(self, constants)]  # noqa: E731
    monkeypatch.setattr(stagewise.Elimination, "solution", wrong)
    with pytest.raises(exactwalk.ExactwalkError, match="exact check"):
        solving.solve(with_moment(model_with_options(None, jumps="1,-1"), AREA, 1), Target())


def test_a_column_of_the_area_is_rational():
    model = with_value(model_with_options(None, jumps="1,0,-1"), AREA, Fraction(2))
    assert solving.solve(model, Target()).solution.function.degree == 1


def test_an_element_of_a_subfield_has_its_own_degree():
    field = Field(Z * Y**4 - 1 - Z, Y)
    assert field.minimal_polynomial(PolyFraction(Y**2, 1 + Z)) == (Z + Z**2) * Y**2 - 1
    assert field.minimal_polynomial(PolyFraction(Z * fmpq(2, 3))) == 3 * Y - 2 * Z


def test_components_against_reachability():
    chance = random.Random(0)
    for _ in range(100):
        graph = {v: chance.sample(range(8), chance.randint(0, 2)) for v in range(8)}
        reached = {v: {v} for v in graph}
        for _ in graph:
            reached = {v: reached[v].union(*(reached[w] for w in graph[v])) for v in graph}
        done = set()
        for component in components(graph, graph.get):
            done.update(component)
            assert all({w for w in reached[v] if v in reached[w]} == set(component) for v in component)
            assert reached[component[0]] <= done
        assert done == set(graph)
