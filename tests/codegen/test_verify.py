import pytest

import exactwalk
from exactwalk_codegen.kernel.solution import solve
from exactwalk_codegen.plan.from_kernel import kernel_plan
from exactwalk_codegen.plan.verify import verify_plan
from support import model


@pytest.mark.parametrize("field", ["steps", "row", "powers"])
def test_a_wrong_derivation_is_caught(field):
    solution = solve(model("bohm-hornik"))
    found = kernel_plan(solution, ())
    if field == "powers":
        found.forms[0].powers[-1].recurrence.terms.popitem()
    elif field == "row":
        found.forms[0].row.terms.popitem()
    else:
        found.sequences[0].series[-1].recurrence.terms.popitem()
    with pytest.raises(exactwalk.ExactwalkError, match="disagrees with stepping"):
        verify_plan(solution.model, found)
