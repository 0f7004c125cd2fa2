import pytest

import exactwalk
from exactwalk_codegen.kernel.solution import solve
from exactwalk_codegen.plan.structures import make_plan
from exactwalk_codegen.plan.verify import verify_plan
from support import model


@pytest.mark.parametrize("field", ["steps", "row", "parts"])
def test_a_wrong_derivation_is_caught(field):
    solution = solve(model("bohm-hornik"))
    found = make_plan(solution, ())
    if field == "parts":
        found.forms[0].parts.pop()
    else:
        getattr(found.forms[0], field).terms.popitem()
    with pytest.raises(exactwalk.ExactwalkError, match="disagrees with stepping"):
        verify_plan(solution, found)
