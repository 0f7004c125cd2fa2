"""Published problems: each gets its equation, recurrence and asymptotic, and they are the published ones."""

import json
import tomllib
from pathlib import Path

import pytest
import sympy
from formula_checks import ALPHA, F, N, Z, check_equation, check_proof, check_recurrence, options

import exactwalk
from support import ROOT

PROBLEMS = tomllib.loads((ROOT / "tests" / "data" / "published.toml").read_text())
SHARED = ROOT.parent / "shared" / "walks.json"
A, X = sympy.symbols("A x")
# The least orders, in the entry's own index.
ORDERS = {"A004148": 4, "A036765": 3, "A104184": 5, "A293946": 3, "A090344": 3, "A107841": 2, "A003517": 1}


@pytest.fixture(params=[pytest.param(name, marks=[pytest.mark.slow] * (i % 4 > 0)) for i, name in enumerate(PROBLEMS)])
def problem(request, cli):
    Path("walk.toml").write_text(PROBLEMS[request.param]["model"])
    return {"name": request.param, "walk": exactwalk.load("walk.toml")} | PROBLEMS[request.param]


def values(problem, count):
    steps = range(problem["first"], problem["first"] + count * problem["every"], problem["every"])
    return list(problem["walk"].sequence(steps, engine="reference", **problem["target"]))


def test_the_equation(cli, problem):
    walk, target = problem["walk"], problem["target"]
    terms = [c for value in values(problem, 12) for c in value.coefficients or [0]]
    assert terms[: len(problem.get("terms", []))] == problem.get("terms", [])
    equation = walk.formula("equation", **target)
    check_equation(equation, walk, target)
    check_proof(cli(["formula", "--model", "walk.toml", "--kind", "proof", *options(target)]))
    if "equation" in problem:
        # The entry's A(x) is F with another index, and for one of them another constant term.
        shift = problem["every"] * problem["offset"] - problem["first"]
        theirs = F * Z**shift + int(problem["name"] == "A293946")
        published = sympy.sympify(problem["equation"]).subs({A: theirs, X: Z ** problem["every"]}, simultaneous=True)
        assert vanishes_on(sympy.together(published).as_numer_denom()[0], equation)


def vanishes_on(published, equation):
    """Whether the irreducible equation divides the published one, with its square root cleared."""
    roots = {power.base for power in published.atoms(sympy.Pow) if not power.exp.is_Integer}
    for base in roots:
        s = sympy.Dummy()
        published = sympy.resultant(sympy.expand(published.subs(sympy.sqrt(base), s)), s**2 - base, s)
    return published != 0 and sympy.rem(sympy.expand(published), sympy.expand(equation), F, domain="QQ(z,alpha)") == 0


def test_the_recurrence(problem):
    found = problem["walk"].formula("recurrence", **problem["target"])
    check_recurrence(found, problem["walk"], problem["target"])
    lags = [N - call.args[0] for equation, *_ in found for call in equation.atoms(sympy.Function("a"))]
    if problem["name"] in ORDERS:
        assert max(lags) == problem["every"] * ORDERS[problem["name"]]


def test_the_asymptotic(problem):
    walk, target = problem["walk"], problem["target"]
    formula = walk.formula("asymptotic", **target)
    for alpha in ("1/4", "1/2", "3/4") if formula.has(ALPHA) else ("0",):
        steps = problem["first"] + (6000 if "moment" in target else 600) * problem["every"]
        estimate = formula.subs(ALPHA, sympy.Rational(alpha)).subs(N, steps).evalf(30)
        exact = walk.probability(steps, alpha=alpha, **target)
        assert abs(sympy.Rational(int(exact.numerator), int(exact.denominator)) / estimate - 1) < 0.03
    if "asymptotic" in problem:
        ours = formula.args[problem["first"] % problem["every"]][0] if formula.is_Piecewise else formula
        ours = ours.subs(N, problem["first"] + (N - problem["offset"]) * problem["every"])
        published = sympy.sympify(problem["asymptotic"])
        # Where the entry gives 13 digits of the growth, only a small index can be compared.
        index, tolerance = (1000, 1e-9) if published.has(sympy.Float) else (10**11, 1e-10)
        ratio = (ours / published).evalf(60, subs={N: index})
        if problem["name"] == "A090344":  # the entry's constant is 1.5124, but its own terms tend to 1.50385
            assert abs(extrapolated(problem, ours) - 1) < 1e-5 < abs(extrapolated(problem, published) - 1) / 100
        else:
            assert abs(ratio - 1) < tolerance


def extrapolated(problem, formula):
    """The limit of term / formula, less its part in 1 / n."""
    near, far = (
        sympy.Integer(int(problem["walk"].probability(i, alpha=0, **problem["target"]))) / formula.subs(N, i)
        for i in (2000, 4000)
    )
    return (2 * far - near).evalf(20)


@pytest.mark.skipif(not SHARED.exists(), reason="needs the larger collection of terms")
def test_all_their_terms(cli):
    for entry in json.loads(SHARED.read_text()):
        if entry["id"] in PROBLEMS and "terms" in entry:
            problem = PROBLEMS[entry["id"]]
            Path("walk.toml").write_text(problem["model"])
            found = values(problem | {"walk": exactwalk.load("walk.toml")}, len(entry["terms"]))
            terms = [str(c) for value in found for c in value.coefficients or [0]]
            assert terms[: len(entry["terms"])] == entry["terms"]
