"""SymPy takes about a second to import, so only the derivations that need it may wait for it."""

import subprocess
import sys

from support import EXAMPLES

PROGRAM = """
import sys
from exactwalk_model.reading.modelfile import read_model
from exactwalk_model.walk.target import Target

walk = read_model(sys.argv[1])
{}
print(*sys.modules)
"""


def modules_after(statements, example):
    command = [sys.executable, "-c", PROGRAM.format(statements), EXAMPLES / example]
    return set(subprocess.check_output(command, text=True, timeout=60).split())


def test_a_plan_from_an_equation_needs_no_sympy():
    statements = (
        "from exactwalk_codegen.plan.derive import target_plans; assert target_plans(walk, Target())[0]['sequences']"
    )
    modules = modules_after(statements, "ternary.toml")
    assert "exactwalk_codegen.plan.verify" in modules
    assert not modules & {"sympy", "jinja2"}


def test_finding_the_tracks_needs_no_algebra():
    statements = "from exactwalk_codegen.kernel.tracks import find_tracks; assert find_tracks(walk).stride == 1"
    assert not modules_after(statements, "motzkin.toml") & {"sympy", "jinja2", "flint"}
