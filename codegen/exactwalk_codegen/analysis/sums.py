"""The growth of a target's partial sums, from which its long run is read.

The average of the values tends to c if F / (1 - z) begins with c / (1 - z)^2. For the walk that stops where it first
meets the target, F / (1 - z)^2 begins with F(1) / (1 - z)^2 - F'(1) / (1 - z).
"""

from collections.abc import Sequence
from fractions import Fraction

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.passage import stopped_at
from exactwalk_model.target import Target

from ..algebraic.parts import Part
from ..algebraic.rings import X, Z, replaced
from .balls import Imprecise, with_enough_precision
from .dominant import Singularity, candidates, nearest, period_between
from .regimes import regimes_of
from .residues import Analysed, Residues
from .results import Regime


class _Oscillating(NoFormulaError):
    pass


class _Sums(Residues):
    def __init__(self, model: Model, target: Target, twice: bool) -> None:
        super().__init__(model, target, 1)
        self._twice = twice
        self._sums = self._function.summed().summed() if twice else self._function.summed()

    def at(self, alpha: Fraction) -> list[Analysed]:
        points = self._points(1) if self._sums.degree > 1 else []
        ruling = with_enough_precision(
            lambda: self._ruling(nearest(self._sums, points, alpha, Fraction(self._twice)), alpha)
        )
        return [Analysed(Part(1, 0, self._sums), ruling, [replaced(c, (Z, X)) for c in candidates(self._sums, points)])]

    def _ruling(self, singular: list[Singularity], alpha: Fraction) -> Singularity | None:
        positive = [one for one in singular if one.place.ball.imag.is_zero() and one.place.ball.real > 0]
        if positive[1:]:
            raise Imprecise
        if positive and not self.signed(alpha):  # by Pringsheim's theorem no other is nearer or stronger
            return positive[0]
        if all(abs(one.place.ball) > 1 for one in singular):
            return None
        first, *others = sorted(singular, key=lambda one: one not in positive)
        # The others must not be felt: at radius 1 in what is read, and within it in the sign.
        felt = -2 * (not self._twice) if first.place.polynomial == X - 1 else first.terms[0][0]
        for other in others:
            period_between(first.place, other.place, alpha)  # which shows that their moduli are equal
        if not positive or any(other.terms[0][0] <= felt for other in others):
            raise _Oscillating("its sums oscillate; give a value of alpha")
        return first


def long_run(model: Model, targets: Sequence[Target]) -> list[tuple[list[Regime], list[Regime]]]:
    """For each, the regimes of its sums and of its first passages' double sums; none where a number oscillates."""

    def analysed(walk: Model, target: Target, twice: bool) -> list[Regime]:
        try:
            return regimes_of(walk, lambda at: _Sums(at, target, twice))
        except _Oscillating:
            if walk.degree:
                raise
            return []

    return [(analysed(model, target, False), analysed(stopped_at(model, target), target, True)) for target in targets]
