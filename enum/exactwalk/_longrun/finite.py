"""The long run of a finite chain, and any first passage through finitely many states, by eliminating those."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from exactwalk_codegen.chains import numeric
from exactwalk_codegen.chains.chain import Chain, Explorer
from exactwalk_model.arguments import argument
from exactwalk_model.errors import LimitError, NoFormulaError
from exactwalk_model.walk.weights import Weight

from .._derivations import deriving
from .._writing.room import require_memory
from .question import Cell, LongRunQuestion
from .values import Constant, Value

_PASSAGE_COLUMNS = ("reached", "time", "variance")
_ARROW_BYTES = 1000  # for an arrow in each of its forms, and for those that elimination adds

# These bear only on how long a wait can be.
_MOST_STATES_WITH_PARAMETERS = 1000
_MOST_STATES_FOR_RANGES = 50  # up to which a formula for some values of one parameter gives way to one for all


class _Problem(NamedTuple):
    """A chain, and the cells that it answers: a limit for each of its sums, or the first columns of one passage."""

    chain: Chain[Weight]
    cells: list[Cell]

    @property
    def is_passage(self) -> bool:
        return self.cells[0].column != "limit"


def by_elimination(question: LongRunQuestion, cells: Sequence[Cell]) -> Mapping[Cell, Value]:
    """Returns the cells whose walks stay within finitely many states, unless negative weights leave them in doubt."""
    found: dict[Cell, Value] = {}
    for problem in _problems(question, cells):
        require_memory(_ARROW_BYTES * sum(map(len, problem.chain.arrows)), "the chain", question.max_memory)
        values = _formulas(question, problem) if question.model.parameters else _numbers(question, problem)
        found |= {problem.cells[index]: value for index, value in values.items()}
    return found


def _problems(question: LongRunQuestion, cells: Sequence[Cell]) -> Iterator[_Problem]:
    """Yields the finite chains that bear on the cells."""
    explorer = Explorer(question.model.core)
    limits = [cell for cell in cells if cell.column == "limit"]
    if limits and (chain := explorer.averages([cell.target for cell in limits])):
        yield _Problem(chain, limits)
    columns = [column for column in _PASSAGE_COLUMNS if column in question.columns]
    for target in dict.fromkeys(cell.target for cell in cells if cell.column != "limit"):
        chain = None
        with suppress(LimitError):  # A far state of an infinite walk may still be within another route's reach.
            chain = explorer.passage(target)
        if chain:
            yield _Problem(chain, [Cell(target, column) for column in columns])


def _numbers(question: LongRunQuestion, problem: _Problem) -> Mapping[int, Value]:
    """Returns the values that are proved, by the indices of their cells."""
    from exactwalk_codegen import worker

    with worker.within(question.max_memory):
        if problem.is_passage:
            outcomes = dict(enumerate(numeric.moments(problem.chain, len(problem.cells)) or []))
        else:
            outcomes = numeric.averages(problem.chain)
    if len(outcomes) < len(problem.cells):
        _require_few_states(question, problem)
    return {index: Constant(outcome) for index, outcome in outcomes.items()}


def _require_few_states(question: LongRunQuestion, problem: _Problem) -> None:
    """Refuses a chain that elimination has left in doubt, if it is too large for a generating function as well."""
    from exactwalk_codegen.algebraic.blocks import MOST_CORE

    if len(problem.chain.arrows) > MOST_CORE:
        raise NoFormulaError(
            f"{question.model.name} gets no long run: it has negative terms whose sizes add up without bound, and such "
            f"a chain may have up to {MOST_CORE} states; use fewer, as with `max_level`"
        )


def _formulas(question: LongRunQuestion, problem: _Problem) -> Mapping[int, Value]:
    """Returns the formulas that are proved, by the indices of their cells."""
    names, size = question.model.parameters, len(problem.chain.arrows)
    example = argument("parameters", dict.fromkeys(names, "1/3"))
    refusal = (
        f"{question.model.name} gets no long run with {', '.join(names)} free: {{}}; give values, as with {example}"
    )
    if size > _MOST_STATES_WITH_PARAMETERS:
        raise NoFormulaError(refusal.replace("{}", f"it has more than {_MOST_STATES_WITH_PARAMETERS} states"))
    with deriving(question.max_memory):
        from exactwalk_codegen import worker
        from exactwalk_codegen.formulas.chain_formulas import over_usual_range, with_conditions

        try:
            if problem.is_passage:
                solution = worker.call("chains.symbolic.moments", problem.chain, names, len(problem.cells))
            else:
                solution = worker.call("chains.symbolic.averages", problem.chain, names)
        except NoFormulaError as error:
            raise NoFormulaError(refusal.replace("{}", str(error))) from None
    if solution is None:
        return {}
    if len(names) == 1:
        if (quantities := over_usual_range(solution, *names)) is not None:
            return quantities
        covers_more_than_ranges = solution.holds_below_one and not solution.is_narrowed  # as for a fitness above 1
        if size <= _MOST_STATES_FOR_RANGES and not covers_more_than_ranges:
            return {}
    return with_conditions(solution, names)
