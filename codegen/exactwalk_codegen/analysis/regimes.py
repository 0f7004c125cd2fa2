"""The asymptotics for all alpha: cut into intervals on each of which one formula holds.

If no weight is negative, the nearest singularity is on the positive axis (Pringsheim), and another takes over only by
meeting it. Otherwise one can also do so by reaching its modulus. Resultants give the alphas at which that can happen.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx, fmpq

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.target import Target

from ..algebraic.rings import (
    ALPHA,
    Poly,
    X,
    coefficients,
    degree,
    discriminant,
    factors,
    leading,
    lowest,
    replaced,
    resultant,
)
from .balls import Ball, Number, roots, with_enough_precision
from .dominant import modulus_polynomial, power_polynomial
from .residues import Analysed, Residues
from .results import Behaviour, Regime

_MOST_TRIALS = 40
_MOST_CUT_DEGREE = 150
_MOST_SIGNED_DEGREE = 8
_NO_ALPHA = Fraction(0)
_SAMPLE_DENOMINATORS = (101, 10007, 1000003, 2**31 - 1, 2**61 - 1, 2**127 - 1)


class _Cut(NamedTuple):
    """An alpha at which the answer may change."""

    number: Number
    rank: int

    def same(self, other: "_Cut") -> bool:
        return self.number.polynomial == other.number.polynomial and self.rank == other.rank

    @property
    def rational(self) -> Fraction | None:
        if degree(self.number.polynomial, X) > 1:
            return None
        constant, slope = (int(c.leading_coefficient()) if c else 0 for c in coefficients(self.number.polynomial, X))
        return Fraction(-constant, slope)


def regimes(model: Model, target: Target, modulus: int) -> list[Regime]:
    return regimes_of(model, lambda walk: Residues(walk, target, modulus))


def regimes_of(model: Model, analyse: Callable[[Model], Residues]) -> list[Regime]:
    """For alpha above 0, and below 1 if a weight changes its sign. Alphas without an answer are left out."""
    residues = analyse(model)
    with ctx.workprec(512):
        (low,) = _cuts([ALPHA])
        if not model.degree:
            return [_regime(low, low, _NO_ALPHA, residues.at(_NO_ALPHA))]
        weights = residues.weights
        fixed = [ALPHA, *weights]
        fixed += [ALPHA - 1] * (bounded := len(_cuts(fixed)) > 1)
        known, found, reason = list(fixed), [], NoFormulaError("it changes too often with alpha; give a value of alpha")
        for _ in range(_MOST_TRIALS):
            high = _after(low, known)
            sample = _between(low, high)
            signed = residues.signed(sample)
            try:
                analysed = residues.at(sample)
                own = [*fixed, *(poly for one in analysed for poly in _changes(one, signed))]
            except NoFormulaError as error:
                reason = error
            else:
                known += own
                high = _after(low, own)
                if high and not high.number.ball.real > _ball(sample):
                    continue  # the sample lies beyond the next cut
                found.append(_regime(low, high, sample, analysed))
            if high is None or (bounded and high.rational == 1):
                break
            low = high
            if (alpha := low.rational) is not None:
                with suppress(NoFormulaError):
                    found.append(_regime(low, low, alpha, analyse(model.at(alpha)).at(alpha)))
    if not any(regime.low != regime.high for regime in found):
        raise reason
    return found


def _regime(low: _Cut, high: _Cut | None, sample: Fraction, analysed: list[Analysed]) -> Regime:
    def behaviour(one: Analysed) -> Behaviour:
        if not one.singularity:
            return Behaviour(one.part.stride, one.part.phase)
        terms = tuple((exponent, number.root(sample)) for exponent, number in one.singularity.terms)
        return Behaviour(one.part.stride, one.part.phase, one.singularity.growth.root(sample), terms)

    ends = low.number.root(_NO_ALPHA), high and high.number.root(_NO_ALPHA)
    return Regime(*ends, sample, with_enough_precision(lambda: list(map(behaviour, analysed))))


def _changes(analysed: Analysed, signed: bool) -> Iterator[Poly]:
    """Polynomials in alpha, away from whose roots the singularity stays the ruling one, and each constant one root."""
    if not analysed.singularity:
        return
    place, terms = analysed.singularity
    for poly in (place.polynomial, *(number.polynomial for _, number in terms)):
        yield from (leading(poly, X), lowest(poly, X), discriminant(poly, X))
    own, rivals = place.polynomial, analysed.rivals
    if signed:
        if max(degree(rival, X) for rival in rivals) > _MOST_SIGNED_DEGREE:
            raise NoFormulaError("terms of both signs can cancel; give a value of alpha")
        (own,), rivals = factors([power_polynomial(own, 2)], X), factors(map(modulus_polynomial, rivals), X)
    yield from (discriminant(own, X) if rival == own else resultant(own, rival, X) for rival in rivals)


def _cuts(polys: list[Poly]) -> list[_Cut]:
    """Their roots from 0 up."""
    found = []
    for factor in (replaced(factor, (ALPHA, X)) for factor in factors(polys, ALPHA)):
        if degree(factor, X) > _MOST_CUT_DEGREE:
            raise NoFormulaError(f"it may change at alphas of degree {degree(factor, X)}; give a value of alpha")
        real = (root for root in roots(factor, X, _NO_ALPHA) if root.imag.is_zero())
        found += [_Cut(Number(factor, root), rank) for rank, root in enumerate(real) if factor == X or root.real > 0]
    return sorted(found, key=lambda cut: cut.number.ball.real.mid())


def _after(low: _Cut, polys: list[Poly]) -> _Cut | None:
    for cut in _cuts(polys):
        if cut.number.ball.real > low.number.ball.real:
            return cut
        if not cut.same(low) and not cut.number.ball.real < low.number.ball.real:
            raise NoFormulaError("it changes at alphas that are too close together; give a value of alpha")
    return None


def _between(low: _Cut, high: _Cut | None) -> Fraction:
    """A fraction in the middle, with a denominator that no special alpha is likely to have."""
    left = low.number.ball.real
    right = high.number.ball.real if high else left + 1
    for denominator in _SAMPLE_DENOMINATORS:
        if (right - left) * denominator > 20:
            return Fraction(int(((4 * left + 3 * right) / 7 * denominator).mid().floor().unique_fmpz()), denominator)
    raise NoFormulaError("it changes at alphas that are too close together; give a value of alpha")


def _ball(number: Fraction) -> Ball:
    return arb(fmpq(number.numerator, number.denominator))
