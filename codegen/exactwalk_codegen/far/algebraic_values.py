"""Far values of any walk that has an equation, from the expansions of analysis/bounded_expansions.py.

An `Expansion` writes the generating function as a sum of terms c (1 - z / rho)^e, plus a rest. The rest is analytic in
|z| <= outer, but for a cut from each branch point rho outward. Its coefficient of z^m is Cauchy's integral along that
circle and both sides of each cut. So the coefficient of z^m in the whole has three parts:

1. Each term adds exactly c rho^-m Gamma(m - e) / (Gamma(-e) m!), by the binomial series.
2. The circle adds at most `most` outer^-m.
3. At z = rho (1 + u), only the function less its terms at this rho differs between the two sides of the cut, and that
   is at most `remainder` u^E, where E is the first exponent left out. So the cut adds at most `remainder` |rho|^-m
   times the integral of u^E (1 + u)^(-m - 1) over u > 0, which is Gamma(E + 1) Gamma(m - E) / m! for -1 < E < m.
"""

from fractions import Fraction

from flint import acb, arb, ctx, fmpq, fmpq_poly

from exactwalk_model.errors import InputError, NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from .. import worker
from ..analysis.answers import Expansion, PlainBall, RationalPart
from .near import Near, Undecided, power
from .rational_series import RationalSeries

# The least ratio of m to E. Correctness needs at least 1; below 4 the terms fall too slowly to be of use.
_LEAST_INDEX_RATIO = 4

# These bear only on speed.
_SPARE_BITS = 64  # of the working precision, which only the powers rho^-m need
_BITS_STEP = 128  # an expansion's precision is a multiple of this, so that nearby precisions share one
_LEAST_BITS = 256


class AlgebraicValues:
    """The values of a walk with numbers for weights, times scale^steps."""

    def __init__(self, model: Model, scale: Fraction) -> None:
        self._model, self._scale = model, fmpq(*scale.as_integer_ratio())
        self._finest: dict[Target, tuple[int, list[Expansion | RationalSeries]]] = {}  # the bits, and the parts

    def at(self, steps: int, target: Target) -> Near:
        """Returns the target's value. Raises Undecided if there is no equation, or if the steps are too few."""
        bits = _expansion_bits()
        if target not in self._finest or self._finest[target][0] < bits:
            self._finest[target] = bits, self._parts_of(target, bits)
        _, parts = self._finest[target]
        if not parts:
            raise Undecided
        index, phase = divmod(steps, len(parts))
        part = parts[phase]
        value = part.at(index) if isinstance(part, RationalSeries) else _coefficient(part, index)
        return power(self._scale, steps) * value

    def _parts_of(self, target: Target, bits: int) -> list[Expansion | RationalSeries]:
        """Returns a series for each residue of the step count modulo the period, or none without an equation."""
        try:
            found = worker.call("analysis.bounded_expansions.expansions", self._model, target, bits)
        except (NoFormulaError, InputError):
            return []
        return [_series(part) if isinstance(part, RationalPart) else part for part in found]


def _expansion_bits() -> int:
    """Returns the precision to ask of an expansion, whose coefficients have about half of their bits right."""
    bits = 2 * (ctx.prec - _SPARE_BITS)
    return max(bits + -bits % _BITS_STEP, _LEAST_BITS)


def _coefficient(expansion: Expansion, index: int) -> Near:
    """Returns the coefficient of z^index, as the sum of the three parts above."""
    total = acb()
    error = on_circle = _ball(expansion.most).real / _ball(expansion.outer).real ** index
    log_factorial = arb(index + 1).lgamma()
    for rho, cycle, order, terms, remainder in expansion.singular:
        left_out = fmpq(len(terms), cycle) - order  # E, which is never negative
        decay = _ball(rho) ** -index
        circle_is_negligible = on_circle < abs(decay) * arb(2) ** (-ctx.prec // 2)
        if index <= _LEAST_INDEX_RATIO * left_out or not circle_is_negligible:
            raise Undecided  # more precision would not help
        for j, term in enumerate(terms):
            exponent = fmpq(j, cycle) - order
            binomial = (arb(index - exponent).lgamma() - log_factorial).exp() * arb(-exponent).rgamma()
            total += _ball(term) * decay * binomial
        integral = (arb(left_out + 1).lgamma() + arb(index - left_out).lgamma() - log_factorial).exp()
        error += abs(_ball(remainder) * decay) * integral
    return Near(rest=total.real + error * arb(0, 1))


def _series(part: RationalPart) -> RationalSeries:
    """Returns the series of a rational function that came as plain data."""
    top, bottom = (fmpq_poly([fmpq(*c.as_integer_ratio()) for c in poly]) for poly in (part.top, part.bottom))
    return RationalSeries(top, bottom)


def _ball(plain: PlainBall) -> acb:
    """Returns the ball that came as plain data."""
    return acb(arb(plain.real_middle, plain.real_radius), arb(plain.imag_middle, plain.imag_radius))
