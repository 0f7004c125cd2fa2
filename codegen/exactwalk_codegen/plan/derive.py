"""The driver: model -> generating functions -> recurrences -> a checked plan."""

from exactwalk_model.model import Model

from ..kernel.solution import solve
from .structures import Plan, make_plan
from .verify import verify_plan


def derive(model: Model, moments: tuple[int, ...]) -> Plan:
    """Raises NoFormulaError, with the reason, for a walk outside the kernel method's class."""
    solution = solve(model)
    plan = make_plan(solution, moments)
    verify_plan(solution, plan)
    return plan
