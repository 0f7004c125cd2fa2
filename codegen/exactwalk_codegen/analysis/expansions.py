"""The first terms of an asymptotic expansion in powers of m, and the order of its rest, at one alpha.

By Flajolet and Odlyzko's transfer theorem, each term c (1 - z / rho)^e at the ruling singularity adds

    c rho^-k Gamma(k - e) / (Gamma(-e) Gamma(k + 1))

to the coefficient of z^k, and the first term that is left out gives the order of the rest. Stirling's series turns that
quotient into powers of m, where k = factor * m + shift. Exponents that differ by integers form a family. A family gives
the term of its first exponent, times a series in 1 / m whose coefficients lie in the number field.

Another singularity on the same circle adds an oscillating term. If that is as large as a wanted term, the residue
classes are taken apart; if it has no period, the expansion ends before it.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ..algebraic.branch import Branch
from ..algebraic.indexing import Meeting
from ..algebraic.rings import ONE, Poly, PolyFraction, X, degree
from .balls import Number, with_enough_precision
from .dominant import Periodic, Singularity, first_circle, period_between, strongest
from .local_series import Coefficient, LocalSeries
from .number_fields import quotient
from .puiseux import is_singular

_MOST_SEARCHED_DEGREE = 4  # of a field whose elements are tried for being quadratic; it bears only on the look


class InField(NamedTuple):
    """An element of a number field, as a polynomial in its generator over a polynomial in alpha."""

    generator: Number
    element: PolyFraction


class Expanded(NamedTuple):
    """An expansion. Its terms fall, and each is a family's first term times multiplier * m^-lag."""

    singularity: Singularity  # with the first term of each family that occurs
    terms: list[tuple[int, int, Number | InField]]  # the family's place in that list, the lag and the multiplier
    rest: Fraction | None  # the power of m in the rest, without rho^-k; None if the rest is exponentially smaller
    rivals: list[Number]  # the other singularities on the circle


class _LaggedTerm(NamedTuple):
    """The term of the first exponent of a family, times multiplier * m^-lag."""

    first: Fraction
    lag: int
    multiplier: PolyFraction

    @property
    def power(self) -> Fraction:
        """The power of m."""
        return -self.first - 1 - self.lag


def expanded(
    branch: Branch, branch_points: Sequence[Poly], alpha: Fraction, count: int, meeting: Meeting
) -> Expanded | None:
    """Returns up to so many terms that are not zero, or None if the series is a polynomial. May raise Periodic."""
    return with_enough_precision(lambda: _expanded(branch, branch_points, alpha, count, meeting))


def _expanded(
    branch: Branch, branch_points: Sequence[Poly], alpha: Fraction, count: int, meeting: Meeting
) -> Expanded | None:
    """Returns the result of `expanded` at the present precision, or raises Imprecise."""
    nearest = first_circle(branch, branch_points, alpha, Fraction(0), may_split=True).singular
    if not nearest:
        return None
    ruling = strongest([singularity for singularity, _ in nearest], alpha, Fraction(0))
    near = next(near for singularity, near in nearest if singularity is ruling)
    rivals = [singularity for singularity, _ in nearest if singularity is not ruling]

    # A pole has finitely many terms. A branch point has infinitely many, as no power of log z is algebraic.
    depth = count + 1
    while True:
        end = min(ruling.exponent + depth, Fraction(0)) if near.cycle == 1 else ruling.exponent + depth
        series = LocalSeries(branch, ruling.place, near, alpha, end)
        terms = sorted(_terms(series, end, meeting), key=lambda term: -term.power)
        if len(terms) > count or (near.cycle == 1 and end == 0):
            break
        depth *= 2

    # Each rival is the power of m in its first term, and its period, which is 0 if it has none.
    waves = [(-rival.exponent - 1, period_between(ruling.place, rival.place, alpha)) for rival in rivals]
    irregular = [power for power, period in waves if period == 0]
    shown = [term for term in terms[:count] if all(term.power > power for power in irregular)]
    period = 1
    for power, own_period in waves:
        is_wanted = power >= shown[-1].power or len(shown) < count
        if is_wanted and all(power > other for other in irregular):
            period = lcm(period, own_period)
    if period > 1:
        raise Periodic(period)
    left_out = [*(term.power for term in terms[len(shown) :]), *(power for power, _ in waves)]

    firsts = sorted({term.first for term in shown})
    constants = [ruling.terms[0], *((first, series.number(series.terms[first])) for first in firsts[1:])]
    return Expanded(
        Singularity(ruling.place, constants),
        [(firsts.index(term.first), term.lag, _simplest(series, term.multiplier)) for term in shown],
        max(left_out, default=None),
        [rival.place for rival in rivals],
    )


def _terms(series: LocalSeries, end: Fraction, meeting: Meeting) -> Iterator[_LaggedTerm]:
    """Yields all the terms above m^(-end - 1) that are not zero."""
    field = series.field
    singular = [exponent for exponent in series.terms if is_singular(exponent)]
    for residue in {exponent % 1 for exponent in singular}:
        family = [exponent for exponent in singular if exponent % 1 == residue]
        first = family[0]
        top, bottom = series.terms[first].element
        inverse = quotient(field, bottom, top)
        length = -int((first - end) // 1)  # the lags whose exponents are below the end
        addends: list[list[PolyFraction]] = [[] for _ in range(length)]
        for exponent in family:
            lag = int(exponent - first)
            ratio = field.reduced(series.terms[exponent].element.times(inverse))
            gammas = fmpq(1)  # Gamma(-first) / Gamma(-exponent)
            for i in range(1, lag + 1):
                gammas *= -_rational(first) - i
            for i, c in enumerate(_stirling(meeting.shift - exponent, meeting.shift + 1, length - lag), lag):
                addends[i].append(ratio.times(PolyFraction(ONE * (gammas * c / meeting.factor**i))))
        for lag, multiplier in enumerate(map(field.total, addends)):
            if multiplier.top:
                yield _LaggedTerm(first, lag, multiplier)


def _stirling(a: Fraction, b: int, count: int) -> list[fmpq]:
    """Returns the first coefficients of the series in 1 / x for Gamma(x + a) / (Gamma(x + b) x^(a - b)).

    By Stirling's series, its logarithm has (-1)^(k + 1) (B(a) - B(b)) / (k (k + 1)) at x^-k, where B is Bernoulli's
    polynomial of degree k + 1. The exponential E of a series L follows from E' = L' E.
    """
    slopes = {}  # k times the logarithm's coefficient
    for k in range(1, count):
        bernoulli = fmpq_poly.bernoulli_poly(k + 1)
        slopes[k] = (-1) ** (k + 1) * (bernoulli(_rational(a)) - bernoulli(fmpq(b))) / (k + 1)
    found = [fmpq(1)]
    for i in range(1, count):
        found.append(sum((slopes[k] * found[i - k] for k in range(1, i + 1)), fmpq(0)) / i)
    return found


def _simplest(series: LocalSeries, element: PolyFraction) -> Number | InField:
    """Returns an element as a number of its own if that is rational or quadratic, and otherwise in the generator."""
    if degree(element.top, X) == 0 or degree(series.generator.polynomial, X) in (2, _MOST_SEARCHED_DEGREE):
        number = series.number(Coefficient(element))
        if degree(number.polynomial, X) <= 2:
            return number
    return InField(series.generator, element)


def _rational(number: Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)
