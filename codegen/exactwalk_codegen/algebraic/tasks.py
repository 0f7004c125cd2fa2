"""What the worker process can be asked for. Arguments and results are plain data."""

from collections.abc import Sequence
from contextlib import suppress

from exactwalk_model.errors import InputError, NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from .blocks import find_blocks
from .branch import Branch
from .findings import Exponents, PlainBranch, Proof, TargetRadicals, TargetRecurrence
from .indexing import BY_STEPS, Indexing
from .limits import FOR_ENTRY, FULL, MODEST, SizeLimits
from .parts import Part, indexed, needed_section, reindexed, split
from .recurrences import Proved, first_use, shortest_recurrence
from .rings import T, Z, coefficients, combined, degree, plain, primitive, replaced
from .solving import ALL_STEPS, Section, solve
from .tail_kernel import degree_bound, is_one_root

_SHOWN_TERMS = 6  # of a series that has no closed form, not counting those that its period makes zero


def function(model: Model, target: Target, indexing: Indexing = BY_STEPS) -> PlainBranch:
    """Returns the target's generating function. One that has no radicals has enough terms to be shown by them."""
    branch = indexed(model, target, solve(model, target).solution.function, indexing)
    if branch.degree > 2:
        period, first = branch.period()
        branch = branch.extended(first + _SHOWN_TERMS * max(period, 1))
    return branch.plain()


def degree_and_limit(model: Model) -> tuple[int, int]:
    """Returns a bound on the degree of the walk's equations, and the degree up to which one is searched for in full."""
    blocks, limits = find_blocks(model), FULL.limits(model)
    return degree_bound(blocks), limits.root_degree if is_one_root(blocks) else limits.degree


def proof(model: Model, target: Target, indexing: Indexing = BY_STEPS) -> Proof:
    """Returns all that a script needs to check the target's equation."""
    system, solved = solve(model, target, for_script=True)
    section = needed_section(solved.function, indexing)
    if section != ALL_STEPS:
        system, solved = solve(model, target, section, for_script=True)
    solution = solved.certificate()
    claimed = reindexed(solution.function, indexing)
    skipped = combined(solution.function.terms(indexing.first), Z)
    generator = solution.generator.extended(solution.pole + indexing.steps(claimed.known))  # as far as it is compared
    numerators = {unknown: plain(top) for unknown, top in solution.numerators.items()}
    divisor = plain(solution.divisor)
    return Proof(
        system.blocks, claimed.plain(), generator.plain(), numerators, divisor, section.modulus, plain(skipped)
    )


def recurrences(
    model: Model, target: Target, modulus: int = 1, indexing: Indexing = BY_STEPS, limits: SizeLimits | None = None
) -> list[TargetRecurrence]:
    """Returns a recurrence for each residue of the index, modulo the values' period and the given modulus."""
    if limits is None:
        limits = FULL.limits(model)
    whole = solve(model, target, limits=limits).solution.function
    found = []
    for residue in range(modulus):
        for stride, phase, branch in split(model, target, whole, Section(modulus, residue), indexing):
            recurrence = shortest_recurrence(branch, limits.recurrence_size)
            found.append(_with_initial_values(recurrence, branch, stride, phase))
    return found


def for_far_numbers(model: Model, target: Target) -> list[list[TargetRecurrence | TargetRadicals]]:
    """Returns one or two ways to a far value, each with an item for each residue of the step count.

    The recurrence has a low order, but its multipliers may have a high degree in n. Those of a square root are linear.
    Either can be several times quicker than the other, and only the engine's costs tell which.
    """
    limits = FULL.limits(model)
    parts = list(split(model, target, solve(model, target, limits=limits).solution.function, ALL_STEPS))
    proved = [shortest_recurrence(part.branch, limits.recurrence_size) for part in parts]
    own: list[TargetRecurrence | TargetRadicals] = [
        _with_initial_values(recurrence, branch, stride, phase)
        for recurrence, (stride, phase, branch) in zip(proved, parts, strict=True)
    ]
    rooted = own.copy()
    for index, (stride, phase, branch) in enumerate(parts):
        is_linear = all(degree(multiplier, T) <= 1 for multiplier in proved[index].multipliers)
        if branch.degree == 2 and not is_linear and (radicals := branch.plain().radicals):
            rooted[index] = TargetRadicals(stride, phase, radicals)
    return [own] if rooted == own else [own, rooted]


def for_unrolling(model: Model, target: Target) -> list[TargetRecurrence | TargetRadicals]:
    """Returns for each residue of the step count whichever gives its terms in the fewer passes."""
    limits = FULL.limits(model)
    whole = solve(model, target, limits=limits).solution.function
    return [_with_fewer_passes(part, limits.recurrence_size) for part in split(model, target, whole, ALL_STEPS)]


def _with_fewer_passes(part: Part, most_size: int) -> TargetRecurrence | TargetRadicals:
    """Returns the part's recurrence or its radicals. Unrolling takes a pass for each lag and power of alpha."""
    stride, phase, branch = part
    any_order = not branch.free  # With a parameter, a higher order may bring a far higher degree in it.
    radicals = branch.plain().radicals if branch.degree == 2 else None
    if radicals is None:
        return _with_initial_values(shortest_recurrence(branch, most_size, any_order), branch, stride, phase)
    passes = len(radicals.radicand) + len(radicals.rooted) + len(radicals.below)
    # A recurrence's degree in each parameter is seldom below that in n, so a larger one would take more passes.
    size = round(2 * passes ** (1 / max(branch.free, 1)))
    with suppress(NoFormulaError):
        recurrence = shortest_recurrence(branch, min(size, most_size), any_order)
        powers = [{Exponents.of(flat).parameters for flat in c.monoms()} for c in recurrence.multipliers]
        if sum(map(len, powers)) <= passes:
            return _with_initial_values(recurrence, branch, stride, phase)
    return TargetRadicals(stride, phase, radicals)


def modest_recurrences(model: Model, targets: Sequence[Target]) -> dict[Target, list[TargetRecurrence]]:
    """Returns the recurrences of the first targets, as far as they are quick to find.

    How far that is does not depend on the machine.
    """
    found = {}
    for target in targets:
        try:
            found[target] = recurrences(model, target, limits=MODEST.limits(model))
        except (NoFormulaError, InputError) as error:
            if found:
                break
            raise NoFormulaError(f"its recurrences are not quick to find ({error})") from None
    return found


def entry(model: Model, target: Target, indexing: Indexing) -> tuple[PlainBranch, TargetRecurrence | None]:
    """Returns the generating function of the indexed values, with m counting them from 0.

    With it comes one recurrence for all m, or None if that is out of reach.
    """
    limits = FOR_ENTRY.limits(model)
    whole = solve(model, target, limits=limits).solution.function
    branch = indexed(model, target, whole, indexing, limits)
    period, phase = branch.period()
    if not period:  # at most one term is not zero
        period, phase = 1, 0
    shown = branch.extended(phase + _SHOWN_TERMS * period).plain()
    try:
        recurrence = shortest_recurrence(branch.deflated(period, phase), limits.recurrence_size)
    except NoFormulaError:
        return shown, None
    return shown, _with_initial_values(_spread(recurrence, period, phase), branch, stride=1, phase=0)


def _spread(recurrence: Proved, period: int, phase: int) -> Proved:
    """Returns the recurrence for all a(m), from that for a(period * n + phase). The other terms are zero."""
    operator = replaced(combined(recurrence.multipliers, Z), (T, (T - phase) / period), (Z, Z**period))
    multipliers = coefficients(primitive(operator), Z)
    last_exception = period * (recurrence.start - 1) + phase
    return Proved(multipliers, first_use(multipliers, holds_from=last_exception + 1))


def _with_initial_values(recurrence: Proved, branch: Branch, stride: int, phase: int) -> TargetRecurrence:
    """Returns a recurrence for the branch's terms as plain data, with the terms before it takes over."""
    multipliers = [plain(multiplier) for multiplier in recurrence.multipliers]
    initial = [plain(term) for term in branch.terms(recurrence.start)]
    return TargetRecurrence(stride, phase, multipliers, initial)
