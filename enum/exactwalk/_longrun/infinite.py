"""The long run of an infinite chain from the first passages of its tails: as decimals, or exactly."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from gmpy2 import mpq

from exactwalk_codegen.chains.chain import Explorer
from exactwalk_model.arguments import argument, setting
from exactwalk_model.errors import InputError, NoFormulaError, warn
from exactwalk_model.model import Model
from exactwalk_model.waiting import announce

from .._derivations import deriving
from .generating import by_generating_function
from .question import Cell, LongRunQuestion
from .values import Constant, Value

# These bear only on speed. Short jumps have simple exact values, which give very many digits sooner than balls do.
_SHORT_JUMP = 2
_MANY_DIGITS = 500
# The greatest degree of an equation whose singularities are found within a minute. Beyond it closed forms come first.
_QUICK_DEGREE = 6


def by_tails(question: LongRunQuestion, cells: Sequence[Cell]) -> Mapping[Cell, Value]:
    """Returns the values of all the cells, from the tails or a generating function; or says what would work."""
    model = question.model
    found: dict[Cell, Value] = {}
    if model.core.varies and not Explorer(model.core).reached():
        return _with_weights_in_k(question, cells)
    if len(model.parameters) > 1:
        try:
            return _closed_forms(question, cells)
        except NoFormulaError as error:
            raise NoFormulaError(
                f"{model.name} gets no long run with {', '.join(model.parameters)} free: {error}{_advice(question)}"
            ) from None
    doubt = None
    digits = question.digits
    if digits and _has_decimals(model) and (digits <= _MANY_DIGITS or model.core.longest_jump > _SHORT_JUMP):
        found, doubt = _decimals(question, cells, digits)
    if _has_decimals(model):
        found |= _algebraic_numbers(question, [cell for cell in cells if cell not in found])
    if not (cells := [cell for cell in cells if cell not in found]):
        return found
    try:
        return found | dict(_exact_values(question, cells))
    except (InputError, NoFormulaError) as error:  # the first is for a state that is too far out
        message = f"{model.name} gets no long run: {doubt}" if doubt else f"{error}{_advice(question)}"
        raise type(error)(message) from None


def _with_weights_in_k(question: LongRunQuestion, cells: Sequence[Cell]) -> Mapping[Cell, Value]:
    """Returns the cells of a walk that seems to have no last level, if it has one after all; or says how to cut it."""
    model = question.model
    if len(model.parameters) <= 1:
        with suppress(NoFormulaError):
            return by_generating_function(question, cells)
    cut = argument("max_level", 100)
    if model.core.integers:
        cut += " above and a `stop` at '@..-100' below"
    raise NoFormulaError(
        f"{model.name} gets no long run: its weights depend on the level, and its levels have no end; "
        f"cut it off, as with {cut}"
    )


def _exact_values(question: LongRunQuestion, cells: Sequence[Cell]) -> Mapping[Cell, Value]:
    """Returns the cells from the walk's equation or from closed forms, or raises the refusal of the equation.

    The equation settles more cases, so it comes first if it is small. A large one may have simple values at z = 1,
    so it is sought only for what closed forms leave open.
    """
    degree, limit = _degree(question)
    if degree <= _QUICK_DEGREE:
        try:
            return by_generating_function(question, cells)
        except (InputError, NoFormulaError):  # as for a state or a start that is far out
            with suppress(NoFormulaError):
                return _closed_forms(question, cells)
            raise
    found: dict[Cell, Value] = {}
    with suppress(NoFormulaError):
        found.update(_closed_forms(question, cells))
    if not (still_open := [cell for cell in cells if cell not in found or _has_gaps(question, cell, found[cell])]):
        return found
    if degree <= limit:
        warn(f"the exact long run needs an equation of degree up to {degree}, and may take minutes{_advice(question)}")
    try:
        return found | dict(by_generating_function(question, still_open))
    except (InputError, NoFormulaError):
        if not found:
            raise
        return found


def _has_gaps(question: LongRunQuestion, cell: Cell, closed_form: Value) -> bool:
    """Returns whether a closed form says nothing for some values of the parameter that the equation would cover."""
    with deriving(question.max_memory):
        from exactwalk_codegen import worker
        from exactwalk_codegen.formulas.conditions import Conditional

        if not isinstance(closed_form, Conditional):  # there is no parameter
            return False
        return closed_form.has_undecided or not worker.call(
            "tails.closed_forms.covers_usual_range", question.model, *cell
        )


def _degree(question: LongRunQuestion) -> tuple[int, int]:
    """Returns a bound on the degree of the walk's equation, and the limit for it; or zeros if it has none."""
    with deriving(question.max_memory), suppress(NoFormulaError):
        from exactwalk_codegen import worker

        degrees: tuple[int, int] = worker.call("algebraic.tasks.degree_and_limit", question.model)
        return degrees
    return 0, 0


def _has_decimals(model: Model) -> bool:
    """Returns whether all weights are numbers that are not negative."""
    return all(weight.number is not None and weight.number >= 0 for weight in model.core.weights)


def _advice(question: LongRunQuestion) -> str:
    """Returns the end of a refusal, which says what would work."""
    model = question.model
    if model.core.varies:
        return f"; cut it off, as with {argument('max_level', 100)}"
    digits = argument("digits", 10)
    if model.parameters:
        values = argument("parameters", dict.fromkeys(model.parameters, "1/3"))
        if len(model.parameters) == 1:
            values = setting(model.parameters[0], "1/3")
        return f"; for decimals give values, as with {values}, and {digits}"
    return f"; for decimals give {digits}" if _has_decimals(model) and not question.digits else ""


def _decimals(question: LongRunQuestion, cells: Sequence[Cell], digits: int) -> tuple[dict[Cell, Value], str | None]:
    """Returns the cells that balls settle, and the reason for the first that they do not."""
    found: dict[Cell, Value] = {}
    doubt = None
    with deriving(question.max_memory):
        from exactwalk_codegen import worker

        arguments = question.model, list(map(tuple, cells)), digits
        announce(worker.call("tails.decimals.seconds", *arguments), "ask for fewer `digits`")
        outcomes = worker.call("tails.decimals.decimals", *arguments)
    for cell, outcome in outcomes.items():
        if isinstance(outcome, str):
            doubt = doubt or outcome
        else:
            found[Cell(*cell)] = Constant(mpq(outcome) if isinstance(outcome, Fraction) else outcome)
    return found, doubt


def _algebraic_numbers(question: LongRunQuestion, cells: Sequence[Cell]) -> dict[Cell, Value]:
    """Returns the cells that a number field of modest degree settles."""
    found: dict[Cell, Value] = {}
    if not cells:
        return found
    with deriving(question.max_memory):
        from exactwalk_codegen import worker
        from exactwalk_codegen.analysis.answers import Root

        outcomes = worker.call("tails.algebraic_values.exact_values", question.model, list(map(tuple, cells)))
        for cell, outcome in outcomes.items():
            if isinstance(outcome, Root):
                from exactwalk_codegen.formulas.quantities import from_root

                found[Cell(*cell)] = from_root(outcome)
            elif not isinstance(outcome, str):
                found[Cell(*cell)] = Constant(mpq(outcome) if isinstance(outcome, Fraction) else outcome)
    return found


def _closed_forms(question: LongRunQuestion, cells: Sequence[Cell]) -> Mapping[Cell, Value]:
    """Returns the cells as formulas, or raises NoFormulaError with the bare reason."""
    with deriving(question.max_memory):
        from exactwalk_codegen import worker
        from exactwalk_codegen.formulas.chain_formulas import from_pieces

        found = worker.call("tails.closed_forms.formulas", question.model, list(map(tuple, cells)))
    return {Cell(*cell): from_pieces(pieces, question.model.parameters) for cell, pieces in found.items()}
