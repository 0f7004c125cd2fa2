"""The long run of a walk with numbers for weights, as exact algebraic numbers. The worker runs this.

All sums are taken in one number field. It begins as the rationals, and where a kernel has to be split over a larger
one, the work begins again there. A first passage's derivatives in z are linear in what is known at z = 1.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from flint import acb, ctx, fmpq, fmpz_poly

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.waiting import report
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import Weight

from ..algebraic.rings import ONE, X, combined, primitive
from ..analysis.answers import NO_ALPHA, Root
from ..analysis.balls import Imprecise, Number, with_enough_precision
from .ball_sums import BallSums
from .chain import Site
from .exact_sums import ExactSums, OneRoot, combination
from .fields import TOO_LONG, FieldNumber, NewSplit, Split, SplittingField
from .jets import Jet
from .long_run import TargetLongRun, column_groups
from .numbers import NotCovered, add_to, solved
from .series import ChainSeries, Matrix
from .shape import TailMoves
from .solvents import ClassKernel

# These bear only on speed, and on how soon a question is given up.
_TRIED_BITS = (128, 512)
_MOST_BITS = 20_000  # in a coefficient of a value's polynomial

Exact = Fraction | Root | float | None  # the Root is irrational, the float math.inf with a sign, and None undefined
_Place = tuple[Site, Site]


class _FieldSums(ExactSums[fmpq, FieldNumber]):
    """Sums series in a number field, or raises NewSplit if that is too small."""

    def __init__(self, field: SplittingField, balls: BallSums) -> None:
        self.field, self._balls, self._one = field, balls, field.one
        self._solvents: dict[object, Matrix[FieldNumber]] = {}  # most series of a walk have the same tail

    def exact(self, weight: Weight) -> fmpq:
        return self._balls.exact(weight)

    def sign(self, number: fmpq) -> int:
        return self._balls.sign(number)

    def value(self, number: fmpq) -> FieldNumber:
        return self._one * number

    def square_root(self, number: fmpq) -> FieldNumber:
        square = number.p * number.q
        if square.is_square():
            return self.value(fmpq(square.isqrt(), number.q))
        return self.field.factor(fmpz_poly([-square, 0, 1]), [acb(square).sqrt()])[0] / fmpq(-number.q)

    def derivatives(self, series: ChainSeries[fmpq], order: int) -> list[FieldNumber]:
        """Returns the derivatives at z = 1 up to this order. If weights sum to more than 1, balls show them finite."""
        if not series.graph.chain.is_substochastic:
            self._balls.derivatives(series, order)
        return [term * math.factorial(n) for n, term in enumerate(self._terms(series, order))]

    def _least_root(self, system: OneRoot[FieldNumber], is_closed: bool) -> FieldNumber:
        return ClassKernel(_at_one(system.tail), self.field).least_root(of_reciprocals=system.change == -1)

    def _with_several_roots(
        self, tail: TailMoves[Jet[FieldNumber]], drift: int | None, one: Jet[FieldNumber]
    ) -> Matrix[Jet[FieldNumber]]:
        """Returns G term by term. With L for the derivative of Phi at G, the next term t solves t = L t + the rest."""
        numbers = _at_one(tail)
        key = frozenset((phase, frozenset(steps.items())) for phase, steps in numbers.steps.items())
        if key not in self._solvents:
            self._solvents[key] = ClassKernel(numbers, self.field).passages(is_critical=drift == 0)
        at_one = self._solvents[key]
        found = {i: {j: Jet.constant(entry, len(one.terms)) for j, entry in row.items()} for i, row in at_one.items()}
        for n in range(1, len(one.terms)):
            rest = {place: entry.terms[n] for place, entry in _applied(tail, found, one).items()}
            for (i, j), term in solved(_linearized(numbers, at_one, self._one), rest, self._one).items():
                terms = found[i][j].terms
                found[i][j] = Jet((*terms[:n], term, *terms[n + 1 :]))
        return found


def _at_one(tail: TailMoves[Jet[FieldNumber]]) -> TailMoves[fmpq]:
    """Returns a tail whose weights are series in z - 1 as it is at z = 1."""
    return TailMoves(
        {i: {step: w.terms[0].polynomial[0] for step, w in steps.items()} for i, steps in tail.steps.items()}
    )


def _applied(
    tail: TailMoves[Jet[FieldNumber]], passages: Matrix[Jet[FieldNumber]], one: Jet[FieldNumber]
) -> dict[_Place, Jet[FieldNumber]]:
    """Returns Phi(G), which is D + (S + U G) G."""
    found = {(i, j): weight for i, row in combination(tail, {-1: one}).items() for j, weight in row.items()}
    across = combination(tail, {0: one})
    for i, row in combination(tail, {1: one}).items():
        for k, weight in row.items():
            for j, entry in passages[k].items():
                add_to(across[i], j, weight * entry)
        for k, weight in across[i].items():
            for j, entry in passages[k].items():
                add_to(found, (i, j), weight * entry)
    return found


def _linearized(
    tail: TailMoves[fmpq], passages: Matrix[FieldNumber], one: FieldNumber
) -> dict[_Place, dict[_Place, FieldNumber]]:
    """Returns the matrix of X -> S X + U G X + U X G, on the entries in which G is not 0."""
    rows: dict[_Place, dict[_Place, FieldNumber]] = {(i, j): {} for i in sorted(passages) for j in passages[i]}
    for (i, j), row in rows.items():
        for (change, k), weight in tail.steps[i].items():
            if change == 0:
                add_to(row, (k, j), one * weight)
            elif change == 1:
                for via in passages[k]:
                    if j in passages[via]:
                        add_to(row, (via, j), passages[k][via] * weight)
                        add_to(row, (k, via), passages[via][j] * weight)
    return rows


def exact_values(model: Model, cells: Sequence[tuple[Target, str]]) -> dict[tuple[Target, str], Exact | str]:
    """Returns the value of each target's column, or else why it has not been found. No weight may be negative."""
    search = _GrowingField(model.core)
    found: dict[tuple[Target, str], Exact | str] = {}
    for target, columns in column_groups(cells):
        report("finding first passages in a number field")
        values: Sequence[Exact | str]
        try:
            values = search.values(target, columns)
        except (NotCovered, NoFormulaError) as reason:
            values = [str(reason)] * len(columns)
        found.update(zip(product([target], columns), values, strict=True))
    return found


class _GrowingField:
    """The exact values of one core, in a field that grows as they need it."""

    def __init__(self, walk: Model) -> None:
        self._walk = walk
        self._splits: list[Split] = []
        self._field = SplittingField([])

    def values(self, target: Target, columns: Sequence[str]) -> list[Exact]:
        """Returns the values in some columns of a target, or raises NotCovered."""
        for bits in _TRIED_BITS:
            try:
                with ctx.workprec(2 * bits):
                    found = self._quantities(target, columns, BallSums(bits))
            except Imprecise:
                continue
            except ZeroDivisionError:  # in the first passages from a block that no walk comes to
                raise NotCovered("its walks can be caught for ever among a few states at any level") from None
            return [self._as_plain(value) if isinstance(value, FieldNumber) else value for value in found]
        raise NotCovered("its weights are too near to those at which its sums begin to diverge")

    def _quantities(self, target: Target, columns: Sequence[str], balls: BallSums) -> list[FieldNumber | float | None]:
        while True:
            try:
                return TargetLongRun(self._walk, target, _FieldSums(self._field, balls)).quantities(columns)
            except NewSplit as needed:
                self._field = SplittingField([*self._splits, needed.split])
                self._splits.append(needed.split)

    def _as_plain(self, number: FieldNumber) -> Fraction | Root:
        if number.polynomial.degree() <= 0:
            return Fraction(int(number.polynomial[0].p), int(number.polynomial[0].q))
        minimal = number.minimal_polynomial.numer()
        if minimal.height_bits() > _MOST_BITS:
            raise NotCovered(TOO_LONG)
        polynomial = primitive(combined((ONE * c for c in minimal.coeffs()), X))
        return with_enough_precision(lambda: Number(polynomial, acb(self._field.ball(number))).root(NO_ALPHA))
