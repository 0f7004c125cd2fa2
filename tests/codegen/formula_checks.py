"""Judging formulas by the reference engine and by real gp."""

import re

import sympy

from support import gp

ALPHA, F, N, Z = sympy.symbols("alpha F n z")
FREE = {"alpha": "3/7", "p": "-2/5", "q": "11/3"}
COUNT = 30


def options(target):
    return [word for name, value in target.items() for word in (f"--{name}", str(value))]


def stepped(walk, count, **target):
    return [
        p.to_sympy() if hasattr(p, "to_sympy") else p if isinstance(p, sympy.Expr) else sympy.Rational(str(p))
        for p in walk.sequence(range(count), engine="reference", **target)
    ]


def as_gp(value):
    return str(value).replace("**", "^")


def check_equation(equation, walk, target):
    series = f"Ser({as_gp(stepped(walk, COUNT, **target))}, z, {COUNT})"
    assert gp(f"z; print(valuation(subst({as_gp(equation)}, F, {series}) + O(z^{COUNT}), z))") == f"{COUNT}\n"
    content, factors = sympy.factor_list(equation)
    assert equation.has(F) and abs(content) == 1 and [count for _, count in factors] == [1]


def check_proof(script):
    """gp accepts it, and rejects it with a coefficient changed in the claim or in the solution."""
    assert gp(script) == "1\n"
    changes = [("equation", "z"), ("equation", "1"), ("head", "1"), ("Q", "z^9")]
    for name, change in changes + [("P", "z")] * bool(re.search(r"(?m)^P = .*t\^", script)):
        assert gp(re.sub(rf"(?m)^{name} = ", f"{name} = {change} + ", script)) == "0\n", name


def check_recurrence(found, walk, target):
    count = max(start for _, start, _, _ in found) + COUNT
    given = {*target, *target.get("parameters", ())}
    free = {name: FREE[name] for name in walk._model.parameters if name not in given}
    at = {sympy.Symbol(name): sympy.Rational(value) for name, value in free.items()}
    expected, covered = stepped(walk, count, **target | {"parameters": target.get("parameters", {}) | free}), []
    for equation, start, every, initial in found:
        difference = (equation.lhs - equation.rhs).subs(at)
        calls = difference.atoms(sympy.Function("a"))
        for i in range(start, count, every):
            assert difference.xreplace({call: expected[call.args[0].subs(N, i)] for call in calls}).subs(N, i) == 0
            assert equation.lhs.subs(N, i) != 0
        assert all(value.subs(at) == expected[i] for i, value in initial.items())
        covered += [*initial, *range(start, count, every)]
    assert sorted(covered) == list(range(count))
