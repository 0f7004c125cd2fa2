"""Against H. Prodinger, "Knödel walks in a Böhm-Hornik environment"."""

import pytest
import sympy
from sympy import Rational, cancel, sqrt

import exactwalk

KBH = exactwalk.load("kbh")
a, z, u, v, n = sympy.symbols("alpha z u v n")
b = 1 - a
CUBE = (1 - v) * (v**2 + v + 1)
F = (u * v**3 * b + a + v * b) * (v * a + b) / (a * b * (1 - u * v) * CUBE)
G = v * (a + a * v**2 + v * b) * (v * a + b) / (a * b * (1 - u * v) * CUBE)

SERIES = {  # the end of section 2
    "upper:0": {0: 1, 2: 2 * a**2 + 1 - 2 * a, 4: 5 * a**4 - 10 * a**3 + 9 * a**2 - 4 * a + 1},
    "upper:1": {1: a, 3: (3 * a**2 - 4 * a + 2) * a, 5: (8 * a**4 - 19 * a**3 + 20 * a**2 - 11 * a + 3) * a},
    "upper:2": {2: a * b, 4: 2 * b * (2 * a**2 + 1 - 2 * a) * a},
    "upper:3": {3: b * a**2, 5: b * (5 * a**2 - 6 * a + 3) * a**2},
    "lower:0": {3: a * b**2, 5: (5 * a**2 - 4 * a + 2) * b**2 * a},
    "lower:1": {2: a * b, 4: 2 * b * (2 * a**2 + 1 - 2 * a) * a},
    "lower:2": {3: b * a**2, 5: b * (5 * a**2 - 6 * a + 3) * a**2},
    "lower:3": {4: a**2 * b**2, 6: 3 * a**2 * (2 * a**2 + 1 - 2 * a) * b**2},
}


@pytest.mark.parametrize("engine", ["auto", "reference"])
@pytest.mark.parametrize("state", SERIES)
def test_the_printed_series(state, engine):
    steps = range(max(SERIES[state]) + 1)
    found = [p.to_sympy() for p in KBH.sequence(steps, state, engine=engine)]
    assert found == [sympy.expand(SERIES[state].get(i, 0)) for i in steps]


def test_twelve_steps():
    upper = "1 -12 87 -410 1365 -3348 6182 -8652 9120 -7080 3858 -1332 222"
    assert " ".join(map(str, KBH.probability(12, "upper:0").coefficients)) == upper
    assert (
        " ".join(map(str, KBH.probability(12, "Q").coefficients))
        == "0 0 5 -50 275 -995 2535 -4669 6230 -5905 3785 -1475 264"
    )


def test_the_rational_forms_of_section_3():
    substitution, functions = KBH.formula("v")
    assert substitution.lhs == z**2 and cancel(substitution.rhs - v / ((a + v * b) * (b + v * a))) == 0
    assert cancel(functions["upper_even"] - F.subs(u, u**2)) == 0
    assert cancel(functions["lower_odd"] - u * G.subs(u, u**2)) == 0
    assert cancel(KBH.formula("v", "upper:0").function - (v * a + b) * (a + v * b) / (a * b * CUBE)) == 0
    assert cancel(KBH.formula("v", "lower:1").function - G.subs(u, 0)) == 0


def test_the_four_functions_of_section_2():
    """The paper's f0 and g0, and its four equations, exactly, at one point."""
    point = {a: Rational(1, 3), z: Rational(3, 7)}
    w = sqrt((1 - z) * (1 + z) * (1 - z + 2 * z * a) * (1 + z - 2 * z * a))
    first = (
        -3 * z**4 * a**2
        + a**2 * w * z**2
        + 3 * z**2 * a**2
        + 3 * z**4 * a
        - a * w * z**2
        - 3 * z**2 * a
        - z**4
        + w * z**2
        + 2 * z**2
        - 1
        - w
    )
    second = 2 * z**2 * a**2 - 2 * z**2 * a + z**2 - 1 + w
    third = -(z**4) * a**2 + 2 * z**4 * a**3 + 1 - 3 * z**2 * a**2 - w + a**2 * w * z**2 - z**2 + 2 * z**2 * a
    below = (z**2 - 1) * (-1 + z**2 - 3 * z**2 * a + 3 * z**2 * a**2)
    f0 = first * second / (4 * a**2 * z**4 * b**2 * below)
    g0 = first * third * second / (8 * z**7 * b**4 * below * a**3)
    found = KBH.formula("gf")
    fe, fo, ge, go = (found[name] for name in ("upper_even", "upper_odd", "lower_even", "lower_odd"))
    for difference in (
        KBH.formula("gf", "upper:0") - f0,
        KBH.formula("gf", "lower:0") - g0,
        b * z * u * fo + a * z / u * fo + 1 + b**2 * z**2 * f0 - fe,
        a * z * u * fe + b * z / u * (fe - f0) + u * a * b * z**2 * g0 - fo,
        a * z * u * go + b * z / u * go + a**2 * z**2 * g0 - ge,
        b * z * u * ge + a * z / u * (ge - g0) + u * a * b * z**2 * f0 - go,
    ):
        assert sympy.simplify(difference.subs(point).subs(u, Rational(2, 11))) == 0


def test_the_expected_end():
    even = KBH.formula("v", moment=1).function.subs(z, 0)
    paper = (
        v
        * (v * a + b)
        * (3 * v**2 * b + 3 * a + 3 * v * b + v * a + a * v**2 + a * v**3)
        / (a * b * (1 - v) ** 2 * CUBE)
    )
    assert cancel(even - paper) == 0
    fair = KBH.formula("gf", moment=1, alpha="1/2")
    x = z**2  # the paper's z marks double steps
    difference = (fair + fair.subs(z, -z)) / 2 - (x - 1 + (1 + x) * sqrt(1 - x)) / (2 * (1 - x) ** 2)
    assert (
        sympy.simplify(
            difference.replace(lambda e: e.is_Pow and e.exp == Rational(1, 2), lambda e: sqrt(e.base.expand()))
        )
        == 0
    )


def test_the_asymptotic_mean():
    m = sympy.Symbol("m", positive=True, integer=True)
    even = KBH.formula("asymptotic", moment=1).subs(n, 2 * m)
    assert sympy.simplify(even - (4 * sqrt(a) * sqrt(b) * sqrt(m / sympy.pi) - a)) == 0


def extract(function, count, exponent):
    """[v^count] of alpha beta (1 - v^2) ((alpha + beta v) (beta + alpha v))^exponent function, at alpha = 1/3"""
    integrand = (a * b * (1 - v**2) * ((a + b * v) * (b + a * v)) ** exponent * function).subs(a, Rational(1, 3))
    return sympy.series(cancel(integrand), v, 0, count + 1).coeff(v, count)


def stepped(count, state):
    return sympy.Rational(str(KBH.probability(2 * count, state, alpha="1/3", engine="reference")))


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_misprinted_exponent(count):
    assert extract(F.subs(u, 0), count, count - 1) == stepped(count, "upper:0")
    assert extract(F.subs(u, 0), count, count) != stepped(count, "upper:0")


@pytest.mark.parametrize("j", [0, 1, 2])
def test_the_misprinted_coefficient_of_f(j):
    first = v**j * (a + v * b) * (v * a + b) / (a * b * CUBE)
    printed, corrected = v ** (j + 1) / (a * CUBE), v ** (j + 2) * (a * v + b) / (a * CUBE) if j else 0
    assert extract(first + corrected, 4, 3) == stepped(4, f"upper:{2 * j}")
    assert extract(first + printed, 4, 3) != stepped(4, f"upper:{2 * j}")
