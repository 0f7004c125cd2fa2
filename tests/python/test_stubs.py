"""The overloads in `.pyi` files describe the methods beside them."""

import ast
import inspect
import pydoc
from pathlib import Path

import pytest

import exactwalk

STUBS = sorted(Path(exactwalk.__file__).parent.rglob("*.pyi"))


def overloads(stub):
    classes = [node for node in ast.parse(stub.read_text()).body if isinstance(node, ast.ClassDef)]
    found = {}
    shared = {f"Unpack[{owner.name}]": owner.body for owner in classes}
    for method in (node for owner in classes for node in owner.body if isinstance(node, ast.FunctionDef)):
        if method.args.kwarg and (fields := shared.get(ast.unparse(method.args.kwarg.annotation))):
            # The stub's own TypedDict stands for keywords that the method lists one by one.
            method.args.kwonlyargs += [ast.arg(field.target.id) for field in fields]
            method.args.kw_defaults += [ast.Constant(None)] * len(fields)
            method.args.kwarg = None
        found.setdefault(method.name, []).append(method.args)
    return found


@pytest.mark.parametrize("name", ["counting.pyi", "deriving.pyi"])
def test_overloads_have_the_parameters_and_defaults_of_their_method(name):
    (stub,) = (stub for stub in STUBS if stub.name == name)
    owner = next(base for base in exactwalk.Walk.__mro__ if base.__module__.endswith(f".{stub.stem}"))
    assert overloads(stub).keys() == {name for name in vars(owner) if not name.startswith("_")}
    for method, variants in overloads(stub).items():
        real = inspect.signature(getattr(owner, method)).parameters
        positional = [p.name for p in real.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
        declared = set()
        for variant in variants:
            names = [argument.arg for argument in variant.args]
            assert names == positional[: len(names)]
            declared |= {a.arg for a in (*variant.args, *variant.kwonlyargs, variant.kwarg) if a}
            defaults = [*zip(reversed(variant.args), reversed(variant.defaults), strict=False)]
            defaults += zip(variant.kwonlyargs, variant.kw_defaults, strict=True)
            assert all(ast.literal_eval(value) == real[a.arg].default for a, value in defaults if value)
        assert declared == real.keys()


def test_help_shows_the_docstrings_of_overloaded_methods():
    page = pydoc.render_doc(exactwalk.Walk)
    for method in (method for stub in STUBS for method in overloads(stub)):
        assert getattr(exactwalk.Walk, method).__doc__.splitlines()[0] in page
