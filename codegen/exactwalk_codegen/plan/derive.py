"""The driver: model -> generating functions -> recurrences -> a checked plan.

Only the kernel method needs SymPy. Its import takes about a second, which a plan from an equation does not wait for.
"""

from fractions import Fraction

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.lowering.blueprint import STANDARD_MOMENTS
from exactwalk_model.model import Model
from exactwalk_model.waiting import stage
from exactwalk_model.walk.target import Target

from ..algebraic import tasks
from ..algebraic.findings import MOST_PARAMETERS
from .from_equation import Found, equation_plan
from .packed import packed
from .structures import PlainData, Plan, plain_data
from .verify import verify_plan

# These limit how long an export takes. A target without a recurrence is stepped, so they bear only on speed.
_MOST_EXPORTED = 16  # targets that get recurrences in a library without closed forms
_EXPORTED_LEVELS = 4  # the levels from 0 up that are among them
_MOST_EXPORTED_BITS = 256  # of a weight's coefficients, all together


def derive(model: Model, moments: tuple[int, ...]) -> Plan:
    """Returns the kernel method's plan for every state and these moments. Raises NoFormulaError outside its class."""
    from ..kernel.solution import solve
    from .from_kernel import kernel_plan

    with stage("solving by the kernel method"):
        plan = kernel_plan(solve(model), moments)
    return _checked(model, plan)


def plan_from(model: Model, recurrences: Found) -> Plan:
    """Returns the plan with these recurrences, which are those of the model with its moves' denominator cleared."""
    return _checked(model, equation_plan(model, recurrences))


def whole_plans(model: Model, moments: tuple[int, ...]) -> list[PlainData]:
    """Lists the kernel method's plan as plain data. This and the next two are tasks for the worker."""
    return [plain_data(derive(model, moments))]


def target_plans(model: Model, target: Target, unrolled: bool = False) -> list[PlainData]:
    """Lists plans for one target of any walk, from its equation.

    A plan that is to be `unrolled` takes few passes for each term. The others are for far numbers.
    """
    cleared = model.scaled(model.denominator)
    ways = [tasks.for_unrolling(cleared, target)] if unrolled else tasks.for_far_numbers(cleared, target)
    return [plain_data(plan_from(model, {target: way})) for way in ways]


def packed_plans(model: Model, target: Target, places: dict[str, Fraction]) -> list[PlainData]:
    """Lists the unrolled plan for the core with alpha^place for each parameter with a place, and 1 for others."""
    if len(places) > MOST_PARAMETERS:
        raise NoFormulaError(f"it has more than {MOST_PARAMETERS} free parameters")
    free = model.core.at({name: Fraction(1) for name in model.parameters if name not in places})
    in_order = [places[name] for name in free.parameters]
    found = [packed(part, in_order) for part in tasks.for_unrolling(free.scaled(free.denominator), target)]
    return [plain_data(plan_from(free.packed(places), {target: found}))]


def library_plan(model: Model) -> Plan:
    """Returns the plan of an exported library: the kernel method's, or else one for the usual targets."""
    from .. import worker

    try:
        return derive(model, STANDARD_MOMENTS)
    except NoFormulaError:
        cleared = model.scaled(model.denominator)
    if not cleared.has_common_denominator:
        raise NoFormulaError(
            "its weights are quotients in k" if cleared.divisors else "its weights are powers of fractions"
        )
    for weight in cleared.weights:
        if sum(int(c).bit_length() for c in weight.terms.values()) > _MOST_EXPORTED_BITS:
            raise NoFormulaError("its weights are too long for recurrences to pay")
    targets = _usual_targets(model.core)[:_MOST_EXPORTED]
    return plan_from(model, worker.call("algebraic.tasks.modest_recurrences", cleared, targets))


def _usual_targets(core: Model) -> list[Target]:
    """Returns the sums that are most often asked for, the most useful first.

    Those are the start's level, the total, the named states, the levels nearest to 0, and the first moment.
    """
    lowest = -1 if core.integers else 0
    levels = dict.fromkeys([core.start.level, 0, *range(lowest, _EXPORTED_LEVELS)])
    at_start, *near_zero = (Target(None, level) for level in levels)
    named = [Target(layer) for layer in core.shown_layers if layer.named]
    targets = [at_start, Target(moment=0), *named, *near_zero, Target(moment=1)]
    layers = [layer for layer in core.shown_layers if not layer.named]
    if len(layers) > 1:
        targets += [Target(layer, level) for level in levels for layer in layers]
    return targets


def _checked(model: Model, plan: Plan) -> Plan:
    """Returns the plan, once it has been checked against stepping."""
    with stage("checking the recurrences against stepping"):
        verify_plan(model, plan)
    return plan
