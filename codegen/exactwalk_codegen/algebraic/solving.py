"""A target's generating function, proved: a guess that satisfies the system exactly is its one solution."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import fmpq

from exactwalk_model import reference, waiting
from exactwalk_model.errors import ExactwalkError, NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.numbers import integer_text
from exactwalk_model.walk.target import Target

from .blocks import find_blocks
from .branch import Branch
from .expansion import expand
from .findings import Unknown
from .guessing import Certificate, Guesser, GuessLimits, TooLarge
from .lifting import BadGuess
from .limits import FULL, SizeLimits, advice
from .rings import ALPHA, ONE, PARAMETERS, RING, ZERO, Y, Z, combined, from_weight, replaced
from .stagewise import StagewiseSolution
from .system import FUNCTION, System
from .tail_kernel import degree_bound, is_one_root

# These four bear only on speed, and on what is refused.
_MARGINS = (12, 60, 300)  # spare terms for the first guess, and for the next if one fails its check
_PROBE_SIZE = 300  # is tried even where the bound on the degree is beyond the limit, since it may be far too high
_PROBE_MOVES = 30_000  # the most that such a size may be, times the moves in a block, each of which a term takes
_LONG_ROOT = 5  # from this degree on, it is quicker to guess only a root of the kernel, and to solve for the rest
# These are for the comparison with the reference engine, which is a safeguard and no part of the proof.
_MOST_HEAD_TERMS = 24  # of the head
_FURTHER_TERMS = 12  # that follow from the equation
_SOME_VALUES = (101, -37, 59)  # for all parameters but the first, since the reference steps polynomials in one


class Section(NamedTuple):
    """The step counts that leave this residue."""

    modulus: int = 1
    residue: int = 0


ALL_STEPS = Section()


class Solved(NamedTuple):
    """A system, and a solution that has passed its exact check."""

    system: System
    solution: Certificate | StagewiseSolution


def solve(
    model: Model,
    target: Target,
    section: Section = ALL_STEPS,
    limits: SizeLimits | None = None,
    for_script: bool = False,
) -> Solved:
    """Returns the solved system for the target's values in the section. Raises NoFormulaError beyond the limits.

    A proof script takes the system with the matrix R in every tail.
    """
    waiting.report("bounding the degree")
    if limits is None:
        limits = FULL.limits(model)
    system = System(find_blocks(model, section.modulus), target, section.residue, not for_script)
    bound = degree_bound(system.blocks)
    bound_without_clock = bound if section.modulus == 1 else degree_bound(find_blocks(model))
    has_long_root = bound >= _LONG_ROOT and is_one_root(system.blocks)
    if has_long_root:
        limits = limits._replace(degree=max(limits.degree, limits.root_degree))
    size = limits.size if bound_without_clock <= limits.degree else min(limits.size, _probe_size(system))
    has_copies = any(model.tally or tail.fall_differences for tail in system.blocks.tails)
    is_staged = has_copies or (has_long_root and bound <= limits.degree)
    attempt = _by_stages if is_staged else _guessed
    for margin in _MARGINS:
        try:
            solution = attempt(system, GuessLimits(len(model.parameters), min(bound, limits.degree), size, margin))
            _require_agreement(solution.function, model, target, section)
            return Solved(system, solution)
        except BadGuess:
            continue
        except TooLarge:
            raise _too_large(model, bound, limits) from None
    raise ExactwalkError(f"no guess for {model.name} passed its exact check; please report this")


def _probe_size(system: System) -> int:
    """Returns the size of equation that is quick to search for, even if there is probably none."""
    moves = sum(len(tail.outward) + len(tail.across) + len(tail.inward) for tail in system.blocks.tails)
    return max(min(_PROBE_SIZE, _PROBE_MOVES // max(moves, 1)), 1)


def _guessed(system: System, limits: GuessLimits) -> Certificate:
    """Returns a guess at all the unknowns, once it has passed its exact check. Raises BadGuess or TooLarge."""
    # The first terms cannot show a rule or a target that takes longer to reach.
    farthest_block = max((system.last_block(tail) for tail in system.blocks.tails), default=0)
    margin = limits.margin + len(system.blocks.core) // 2 + farthest_block
    solution = Guesser(list(system.equations), partial(expand, system), limits._replace(margin=margin)).solution()
    waiting.report("checking the solution exactly")
    if not is_solution(system, solution):
        raise BadGuess
    return solution


def _by_stages(system: System, limits: GuessLimits) -> StagewiseSolution:
    """Returns the checked solution, from a guess at its stages that are not linear. Raises BadGuess or TooLarge."""
    # The first terms cannot show a move that takes longer to reach within its class.
    largest_class = max(len(phases) for tail in system.blocks.tails for phases, _ in tail.classes)
    return StagewiseSolution(system, limits._replace(margin=limits.margin + largest_class))


def _too_large(model: Model, bound: int, limits: SizeLimits) -> NoFormulaError:
    """Returns the refusal of an equation that was not found within the limits."""
    reason = f"more than {limits.size} coefficients" if bound <= limits.degree else f"the limit is {limits.degree}"
    mend = advice(bool(model.parameters))
    return NoFormulaError(f"its equation would have degree up to {integer_text(bound)}, and {reason}{mend}")


def is_solution(system: System, solution: Certificate) -> bool:
    """Whether the unknowns are power series that satisfy the system, and the function is as claimed."""
    return (
        solution.has_only_series()
        and all(_satisfies_equation(system, solution, unknown) for unknown in system.equations)
        and _is_function(solution)
    )


def _satisfies_equation(system: System, solution: Certificate, unknown: Unknown) -> bool:
    """Whether the unknown's equation holds modulo the generator's, once it is multiplied by the denominators."""
    # The numerators of the summands with no unknown, with one and with two; the left side is moved to the right.
    by_count = [ZERO, -solution.numerators[unknown], ZERO]
    for weight, steps, unknowns in system.equations[unknown]:
        product = from_weight(weight, system.blocks.parameters) * Z**steps
        for factor in unknowns:
            product *= solution.numerators[factor]
        by_count[len(unknowns)] += product
    constant, linear, quadratic = by_count
    total = constant * solution.denominator + linear
    if quadratic:
        total = total * solution.denominator + quadratic
    return not total % solution.generator.equation


def _is_function(solution: Certificate) -> bool:
    """Whether the unknown FUNCTION has the function's head and satisfies its equation, which only one series does."""
    function, generator = solution.function, solution.generator
    top, bottom = solution.numerators[FUNCTION], solution.denominator
    compared = solution.pole + function.known
    if not function.is_root() or generator.known < compared or generator.value(top - function.head * bottom, compared):
        return False
    if function.equation == generator.equation and not (top - Y * bottom) % generator.equation:
        return True  # the function is the generator, which saves the powers below
    total, power = ZERO, ONE
    for part in reversed(function.parts):  # Horner's rule for the equation at top / bottom, times bottom^degree
        total, power = total * top + part * power, power * bottom
    return not total % generator.equation


def _require_agreement(function: Branch, model: Model, target: Target, section: Section) -> None:
    """Compares the first terms with those of the reference engine, since the proof takes the system on trust."""
    others = dict(zip(model.parameters[1:], _SOME_VALUES, strict=False))
    values = list(zip(PARAMETERS[1:], others.values(), strict=False))
    special = Branch(replaced(function.equation, *values), replaced(function.head, *values), function.known)
    if special.is_root():  # then it has the same terms at these values, and they are far shorter
        function = special
    terms = function.terms(min(function.known, _MOST_HEAD_TERMS) + _FURTHER_TERMS)
    rows = reference.rows(model.at({name: Fraction(value) for name, value in others.items()}))
    for steps, (term, row) in enumerate(zip(terms, rows, strict=False)):
        numbers = reference.total(row, target) if steps % section.modulus == section.residue else []
        expected = combined((RING.constant(fmpq(*c.as_integer_ratio())) for c in numbers), ALPHA)
        if replaced(term, *values) != expected:
            raise ExactwalkError(f"the derived equation of {model.name} disagrees with stepping; please report this")
