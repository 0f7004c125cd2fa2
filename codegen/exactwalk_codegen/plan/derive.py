"""The driver: model -> generating functions -> recurrences -> a checked plan."""

from exactwalk_model.model import Model

from ..kernel.solution import solve
from .from_kernel import kernel_plan
from .structures import Plan
from .verify import verify_plan


def derive(model: Model, moments: tuple[int, ...]) -> Plan:
    """Raises NoFormulaError, with the reason, for a walk outside the kernel method's class."""
    solution = solve(model)
    plan = kernel_plan(solution, moments)
    verify_plan(model, plan)
    return plan
