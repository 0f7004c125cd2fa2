"""The long run as formulas in the parameters, each with the conditions under which it holds. The worker runs this.

The parameters and the weights are taken to be positive. A derivation goes on until it needs a sign that does not
follow, such as a drift's, and is then begun again for each of the three signs. So no sample is ever taken.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mpoly

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.lowering.passage import stopped_at
from exactwalk_model.model import Model
from exactwalk_model.waiting import report
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.rules import Walk
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import Weight

from ..algebraic import rings
from ..algebraic.findings import Plain
from ..algebraic.rings import ALPHA, Poly, plain
from ..analysis.answers import NO_ALPHA
from ..analysis.balls import roots
from ..chains.functions import Factored, Function, from_weight, powers_of, simplest_first
from ..chains.positivity import Condition, PositiveRegion
from .cases import Impossible, OpenSign, Sign, SignCase
from .chain import BlockLayout
from .least_roots import LeastRoot
from .long_run import TargetLongRun, column_groups
from .numbers import NotCovered
from .radicals import RadicalSums, ring

UNDECIDED = "undecided"  # the value in a case that has no formula
_MOST_CASES = 150  # for one target; it bears only on how long a refusal takes
_NOT_POSITIVE = "its weights cannot all be positive"


class PlainKernel(NamedTuple):
    """A polynomial in x, whose least positive root is meant."""

    coefficients: list[Factored]  # from x^0 up
    is_least_real: bool  # whether it is shown to have no negative root


class FormulaPiece(NamedTuple):
    """A value, and conditions that must all hold besides that the parameters are positive.

    The polynomials' variables are the parameters, and then MOST_ROOTS each for the square roots of the radicands and
    for the least positive roots of the kernels.
    """

    conditions: list[tuple[Plain, frozenset[int]]]  # each a polynomial, and the signs that it may have
    value: Factored | float | str | None  # a formula, math.inf with a sign, None for undefined, or UNDECIDED
    radicands: list[Plain]
    kernels: list[PlainKernel]


class _Leaf(NamedTuple):
    """A value in a case that is not cut any further."""

    signs: list[Sign]
    value: Function | float | str | None
    radicands: list[fmpq_mpoly]
    least_roots: list[LeastRoot]
    case: SignCase

    def also_gives(self, other: "_Leaf") -> bool:
        """Returns whether this formula is the other's in the other's case."""
        if self.signs != other.signs:
            return False
        if not isinstance(self.value, Function) or not isinstance(other.value, Function):
            return self.value == other.value
        radicands = [other.case.restricted(Function(radicand)).top for radicand in self.radicands]
        same_roots = radicands == other.radicands[: len(radicands)] and self.least_roots == other.least_roots
        if not same_roots and not self.value.has_only(len(self.case.names)):
            return False
        bottom = other.case.restricted(Function(self.value.bottom))
        if not bottom or not all(
            other.case.is_never_zero(factor, other.radicands) for factor, _ in bottom.top.factor()[1]
        ):
            return bool(bottom) and self.value == other.value
        return other.case.restricted(self.value) == other.value


class _Search:
    """The cases of some columns of one target."""

    def __init__(
        self, walk: Model, names: Sequence[str], target: Target, columns: Sequence[str], converges: bool = False
    ) -> None:
        self._converges = converges
        self._walk, self._names, self._target, self._columns = walk, names, target, columns
        self._one = ring(len(names)).constant(1)
        self._cases = 0
        self.reasons: list[str] = []  # for the cases that have no formulas
        self.domain = self._domain()

    def _domain(self) -> list[Condition]:
        """Returns the conditions that make the weights positive. A loop may be 0 unless it leads to the target."""
        walk = self._walk
        may_return = "limit" not in self._columns and BlockLayout(walk, self._target).takes(walk.start)
        strict: list[Weight] = list(walk.factors.values())
        loops: list[Weight] = []
        for source, moves in walk.rules.items():
            for move in moves:
                keeps_level = move.reach == Reach.BY and move.jump == 0
                if move.reach == Reach.TO and not source.period:
                    keeps_level = move.jump == source.offset
                is_loop = keeps_level and move.layer == source.layer
                is_needed = may_return and source == walk.rule(walk.start)[0]
                (loops if is_loop and not is_needed else strict).append(move.weight)
        region = PositiveRegion([])
        for weights, is_strict in ((strict, True), (loops, False)):
            polynomials = [from_weight(weight, self._names, self._one.context()) for weight in weights]
            if not all(region.require(polynomial, is_strict) for polynomial in simplest_first(polynomials)):
                raise NotCovered(_NOT_POSITIVE)
        return region.conditions

    def leaves(self, signs: Sequence[tuple[fmpq_mpoly, int]] = ()) -> list[list[_Leaf]]:
        """Returns each column's leaves under these signs, with the further signs that lead to them."""
        self._cases += 1
        report(f"finding closed forms, case {self._cases}")
        if self._cases > _MOST_CASES:
            raise NotCovered(f"its parameters would have to be cut into more than {_MOST_CASES} cases")
        try:
            case = SignCase(self._one, self._names, self.domain, signs)
        except Impossible:
            return [[] for _ in self._columns]
        radicals = RadicalSums(case, self._converges)
        try:
            found = TargetLongRun(self._walk, self._target, radicals).quantities(self._columns)
            values = [radicals.simplified(value) if isinstance(value, Function) else value for value in found]
            return [[_Leaf([], value, radicals.radicands, radicals.least_roots, case)] for value in values]
        except OpenSign as cut:
            polynomial = cut.polynomial
        except (NotCovered, NoFormulaError) as error:
            return self._undecided(case, str(error))
        except ZeroDivisionError:  # in the first passages from a block that no walk comes to
            return self._undecided(case, "its walks can be caught for ever among a few states at any level")
        below, at, above = (self.leaves([*signs, (polynomial, sign)]) for sign in (-1, 0, 1))
        return [
            list(_joined(polynomial, {-1: negative, 1: positive, 0: zero}))
            for negative, zero, positive in zip(below, at, above, strict=True)
        ]

    def _undecided(self, case: SignCase, reason: str) -> list[list[_Leaf]]:
        self.reasons.append(reason)
        return [[_Leaf([], UNDECIDED, [], [], case)] for _ in self._columns]


def _joined(polynomial: fmpq_mpoly, by_sign: dict[int, list[_Leaf]]) -> Iterator[_Leaf]:
    """Yields the leaves for all signs of a polynomial. Signs whose formulas do not really differ share theirs."""
    groups: list[tuple[set[int], list[_Leaf]]] = []
    for sign, leaves in by_sign.items():
        for signs, earlier in groups:
            if len(earlier) == len(leaves) and all(map(_Leaf.also_gives, earlier, leaves)):
                signs.add(sign)
                break
        else:
            groups.append(({sign}, leaves))
    for signs, leaves in sorted(groups, key=lambda group: min(group[0])):
        stated = [] if signs == by_sign.keys() else [Sign(polynomial, frozenset(signs))]
        yield from (leaf._replace(signs=[*stated, *leaf.signs]) for leaf in leaves)


def formulas(model: Model, cells: Sequence[tuple[Target, str]]) -> dict[tuple[Target, str], list[FormulaPiece]]:
    """Returns the pieces of each target's column. Raises NoFormulaError if one has no formula at all."""
    found = {}
    try:
        for target, columns in column_groups(cells):
            search = _Search(model.core, model.parameters, target, columns)
            for column, leaves in zip(columns, search.leaves(), strict=True):
                if all(leaf.value == UNDECIDED for leaf in leaves):
                    raise NotCovered(search.reasons[0] if search.reasons else _NOT_POSITIVE)
                found[target, column] = [_piece(leaf, search.domain) for leaf in leaves]
    except NotCovered as reason:
        raise NoFormulaError(str(reason)) from None
    return found


def covers_usual_range(model: Model, target: Target, column: str) -> bool:
    """Returns whether all weights are shown to be positive on the range of one parameter that an equation answers for.

    That range is 0 < alpha < 1 if a weight that the quantity heeds has a positive root, and otherwise alpha > 0.
    """

    def polynomials(walk: Walk) -> list[Poly]:
        return [rings.from_weight(weight, model.parameters) for weight in walk.weights if weight]

    heeded = polynomials(model.core if column == "limit" else stopped_at(model.core, target))
    has_end = any(root.imag.is_zero() and root.real > 0 for poly in heeded for root in roots(poly, ALPHA, NO_ALPHA))
    region = PositiveRegion([Condition(1 - ALPHA, is_strict=True)] if has_end else [])
    return all(map(region.implies, polynomials(model.core)))


def rational_quantity(walk: Model, target: Target, column: str) -> Fraction | None:
    """Returns a quantity of a core without parameters, if a closed form shows it to be rational.

    Balls must have shown that it is finite.
    """
    (leaves,) = _Search(walk, (), target, [column], converges=True).leaves()
    for value in (leaf.value for leaf in leaves):
        if isinstance(value, Function) and value.has_only(0):
            return value.factored().number
    return None


def _factored(value: Function, case: SignCase) -> Factored:
    """Returns a value in factors that are positive where that is known. One with a root takes a minus sign."""
    number, powers = value.factored(case.known_sign)
    for i, (factor, count) in enumerate(powers):
        if number < 0 and count % 2 and any(any(exponents[len(case.names) :]) for exponents in factor):
            number, powers[i] = -number, ({exponents: -c for exponents, c in factor.items()}, count)
    return Factored(number, powers)


def _piece(leaf: _Leaf, domain: list[Condition]) -> FormulaPiece:
    """Returns a leaf as plain data, without the inequalities that follow from others."""
    inequalities, others, equations = list(domain), [], []
    for polynomial, allowed in leaf.signs:
        if len(allowed - {0}) == 1:
            inequalities.append(Condition(polynomial * sum(allowed), 0 not in allowed))
        else:
            others.append((plain(polynomial), allowed))
        if allowed == {0}:
            equations += [Condition(polynomial, False), Condition(-polynomial, False)]
    kept = [condition for condition in PositiveRegion(inequalities + equations).needed() if condition not in equations]
    needed = [(plain(polynomial), frozenset([1] if is_strict else [0, 1])) for polynomial, is_strict in kept]
    value = leaf.value
    formula = _factored(value, leaf.case) if isinstance(value, Function) else value
    kernels = [_kernel(root, leaf.case) for root in leaf.least_roots]
    return FormulaPiece([*others, *needed], formula, [plain(radicand) for radicand in leaf.radicands], kernels)


def _kernel(root: LeastRoot, case: SignCase) -> PlainKernel:
    """Returns a root's polynomial as plain data. By Descartes' rule it has no negative root if its signs alternate."""
    parts = powers_of(root.kernel, root.place)
    signs = {case.known_sign(part * (-1) ** power) for power, part in parts.items()}
    zero = Factored(Fraction(0), [])
    coefficients = [Function(parts[n]).factored(case.known_sign) if n in parts else zero for n in range(max(parts) + 1)]
    return PlainKernel(coefficients, is_least_real=signs in ({1}, {-1}))
