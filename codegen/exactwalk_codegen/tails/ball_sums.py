"""A chain's series and their derivatives at z = 1, in balls."""

from collections.abc import Hashable
from contextlib import suppress
from itertools import pairwise

from flint import arb, ctx, fmpq

from exactwalk_model.walk.weights import Weight

from ..analysis.balls import Imprecise
from .chain import Errand, Site
from .enclosures import first_passages, require_no_growth, require_positive
from .numbers import Diverges
from .series import ChainSeries, Matrix
from .shape import Phases, TailMoves


class BallSums:
    """Sums series in balls. They are meant to be right to so many bits, but they hold the sum in any case."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self._passages: dict[Hashable, Matrix[arb]] = {}

    def exact(self, weight: Weight) -> fmpq:
        number = weight.number
        assert number is not None
        return fmpq(number.numerator, number.denominator)

    def sign(self, number: fmpq) -> int:
        if number == 0:
            return 0
        return 1 if number > 0 else -1

    def value(self, number: fmpq) -> arb:
        return arb(number)

    def square_root(self, number: fmpq) -> arb:
        return arb(number).sqrt()

    def derivatives(self, series: ChainSeries[fmpq], order: int) -> list[arb]:
        """Returns the derivatives at 1 up to this order.

        No coefficient of the series is negative, so each derivative increases with z. Hence it lies between the
        divided differences on the left of 1 and those on the right.
        """
        step = fmpq(1, 2**self.bits)
        bits = (order + 1) * self.bits
        with ctx.workprec(bits + self.bits):
            try:
                at_one = self._sum(series, fmpq(1), bits)
            except Imprecise:
                if not series.graph.chain.is_substochastic:
                    self._require_no_growth(series, bits)
                raise
            try:
                values = [self._sum(series, 1 + k * step, bits) if k else at_one for k in range(-order, order + 1)]
            except Diverges:  # beyond 1, which says nothing
                raise Imprecise from None
            found = [at_one]
            for k in range(1, order + 1):
                values = [(later - earlier) / arb(step) for earlier, later in pairwise(values)]
                found.append(values[order - k].union(values[order]))
        return found

    def _require_no_growth(self, series: ChainSeries[fmpq], bits: int) -> None:
        """Raises Diverges if the series is proved to diverge a little before 1.

        At 1 itself, weights that count often give a pivot that is exactly 0, which hides the negative one after it.
        """
        z = 1 - fmpq(1, 2 ** (self.bits // 3))
        returning = {phase for phase in series.far if phase.errand in (Errand.RESETTING, Errand.COLLECTING)}
        for tail in series.tails.values():
            for phases in tail.classes:
                if phases & series.far and not phases & returning:
                    counts_far_out = any(j in returning for i in phases for _, j in tail.steps[i])
                    with suppress(Imprecise):
                        require_no_growth(tail.within(phases), z, series.graph.chain.timed, counts_far_out)
        self._sum(series, z, bits)

    def _sum(self, series: ChainSeries[fmpq], z: fmpq, bits: int) -> arb:
        """Returns the sum of a series at z."""
        timed = series.graph.chain.timed
        passages = {}
        for direction, tail in series.tails.items():
            closed = [one for one in series.closed_classes if one.direction == direction and z == 1]
            passages[direction] = self._first_passages(
                tail, z, timed, [c.phases for c in closed if c.is_critical], bits
            )
        return series.total(arb(z), passages, arb, require_positive)

    def _first_passages(
        self, tail: TailMoves[fmpq], z: fmpq, timed: set[Site], critical: list[Phases], bits: int
    ) -> Matrix[arb]:
        """Returns a tail's first passages. Most series of a walk have the same tail, so they are kept."""
        rows = frozenset((phase, phase in timed, frozenset(steps.items())) for phase, steps in tail.steps.items())
        if (rows, z, bits) not in self._passages:
            self._passages[rows, z, bits] = first_passages(tail, z, timed, critical, bits)
        return self._passages[rows, z, bits]
