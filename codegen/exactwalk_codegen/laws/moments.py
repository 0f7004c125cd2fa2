"""The leading terms of a statistic's mean and variance, on one residue class of the step count.

By the transfer theorem, c (1 - z / rho)^a in a generating function gives its coefficients the term

    c rho^-m m^(-a - 1) / Gamma(-a) * (1 + a (a + 1) / (2 m) + a (a + 1) (a + 2) (3 a + 1) / (24 m^2) + ...).

The exponents a are halves of integers. So the mean and the variance are series in 1 / sqrt(m), whose coefficients are
polynomials in sqrt(pi) or in its reciprocal. In those, T stands for it. As pi is transcendental, tests for 0 are exact.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from ..algebraic.branch import Branch
from ..algebraic.indexing import Indexing
from ..algebraic.parts import indexed
from ..algebraic.rings import Poly, T, X, Z, factors, replaced
from ..algebraic.solving import Section, solve
from ..algebraic.tail_kernel import branch_points
from ..analysis.balls import Number, identified, roots
from ..analysis.dominant import Periodic, Singularity, candidates, dominant, in_powers, period_between
from .elements import CommonField, Element

MOST_REACH = 2  # powers of m below the first; the second moment is O(m^2), so that comes down to the constant term


class Sums:
    """The generating function of one moment, in residue classes of the step count."""

    def __init__(self, model: Model, target: Target) -> None:
        system, solution = solve(model, target)
        self.function = solution.function
        points = factors(branch_points(system.blocks), Z)
        self._points = cache(lambda stride: [in_powers(point, stride) for point in points])
        self._branch = cache(lambda first, every: indexed(model, target, self.function, Indexing(first, every)))

    def _in_class(self, section: Section) -> tuple[Branch, list[Poly]]:
        """Returns the function of the class, in which z marks a whole stride, and where it may branch."""
        branch = self._branch(section.residue, section.modulus)
        return branch, self._points(section.modulus) if branch.degree > 1 else []

    def ruling(self, section: Section, alpha: Fraction, reach: int, rho: Number | None = None) -> Singularity | None:
        """Returns the class's ruling singularity, or None if it has finitely many values. May raise Periodic.

        A moment converges as far as the plain function. Given that one's rho, None also says that it does so further.
        """
        if rho is not None:
            places = (root for poly in self.candidates(section) for root in roots(poly, X, alpha))
            if not any(abs(place).overlaps(abs(rho.ball)) for place in places):
                return None
        return dominant(*self._in_class(section), alpha, Fraction(reach))

    def candidates(self, section: Section) -> list[Poly]:
        """Returns the candidates for the class's singularities, in X and alpha."""
        return [replaced(poly, (Z, X)) for poly in candidates(*self._in_class(section))]


class AsymptoticSeries(NamedTuple):
    """The sum of terms[i] m^((order - i) / 2), and a rest that is smaller than the last of those powers."""

    order: int
    terms: list[Element]

    def times(self, other: "AsymptoticSeries") -> "AsymptoticSeries":
        """Returns the product of two series with equally many terms."""
        terms = [_convolution(self.terms, other.terms, i) for i in range(len(self.terms))]
        return AsymptoticSeries(self.order + other.order, terms)

    def over(self, other: "AsymptoticSeries") -> "AsymptoticSeries":
        """Returns the quotient by a series with equally many terms, whose first is a number other than 0."""
        terms: list[Element] = []
        for i, term in enumerate(self.terms):
            terms.append((term - _convolution(other.terms, terms, i)) / other.terms[0])
        return AsymptoticSeries(self.order - other.order, terms)

    def minus(self, other: "AsymptoticSeries") -> "AsymptoticSeries":
        """Returns the difference from a series with equally many terms."""
        order = max(self.order, other.order)
        return AsymptoticSeries(order, [self.term(order - i) - other.term(order - i) for i in range(len(self.terms))])

    def term(self, order: int) -> Element:
        """Returns the coefficient of m^(order / 2), which must not belong to the rest."""
        return self.terms[self.order - order] if order <= self.order else self.terms[0].of(0)

    @property
    def leading(self) -> int | None:
        """The order of the first term that is not zero, or None if all are."""
        return next((self.order - i for i, term in enumerate(self.terms) if term), None)

    def is_within(self, order: int) -> bool:
        """Returns whether it is shown to be O(m^(order / 2))."""
        first = self.leading
        return (self.order - len(self.terms) if first is None else first) <= order


def _convolution(first: Sequence[Element], second: Sequence[Element], index: int) -> Element:
    """Returns one coefficient of the product of two polynomials, which are given by their coefficients."""
    return sum((first[index - i] * c for i, c in enumerate(second[: index + 1])), first[0].of(0))


class Moments:
    """The mean and variance on a class whose plain generating function is about constant * (1 - z / rho)^exponent.

    It is made from the ruling singularities of the moments 0, 1 and 2, with their terms up to `reach` beyond the first.
    """

    def __init__(self, plain: Singularity, higher: Sequence[Singularity | None], alpha: Fraction, reach: int) -> None:
        self.place, self.exponent = identified(plain.place.polynomial, alpha, plain.place.ball), plain.exponent
        by_moment = [plain.terms, *(_terms_at(self.place, one, alpha) for one in higher)]
        if self.exponent > 1 or any((2 * a).denominator > 1 for terms in by_moment for a, _ in terms):
            raise NoFormulaError("its singularity is neither a pole nor a square root")
        self.numbers = CommonField([self.place, *(c for terms in by_moment for _, c in terms)], alpha)
        self.rho, self.constant, *_ = self.numbers.elements
        constants = iter(self.numbers.elements[1:])
        total, first, second = (
            self._transferred([(a, next(constants)) for a, _ in terms], reach) for terms in by_moment
        )
        self.mean, self.second = first.over(total), second.over(total)
        self.variance = self.second.minus(self.mean.times(self.mean))

    def by_pi(self, coefficient: Element) -> Iterator[tuple[Element, Fraction]]:
        """Yields the numbers of which a coefficient is the sum, each with the power of pi that multiplies it."""
        of_t = Fraction(-1 if self.exponent.denominator == 1 else 1, 2)
        return ((c, power * of_t) for power, c in enumerate(coefficient.coefficients(T)) if c)

    def _transferred(self, singular: Sequence[tuple[Fraction, Element]], reach: int) -> AsymptoticSeries:
        """Returns the coefficients' series, without rho^-m and the power of pi that the plain one begins with."""
        terms = [self.rho.of(0)] * (2 * reach + 1)
        if not singular:  # exponentially small, so that any order is true; this one is below all that matter
            return AsymptoticSeries(int(-2 * self.exponent) - 2 - len(terms), terms)
        first, _ = singular[0]
        for a, constant in singular:
            term = constant / rational_gamma(-a)
            if a.denominator != self.exponent.denominator:
                term *= T
            # These are the first three terms of the transfer theorem's series above, which is enough for MOST_REACH.
            corrections = (Fraction(1), a * (a + 1) / 2, a * (a + 1) * (a + 2) * (3 * a + 1) / 24)
            for i, correction in zip(range(int(2 * (a - first)), len(terms), 2), corrections, strict=False):
                terms[i] += term * correction
        return AsymptoticSeries(int(-2 * first) - 2, terms)


def _terms_at(place: Number, singularity: Singularity | None, alpha: Fraction) -> list[tuple[Fraction, Number]]:
    """Returns a moment's singular terms if it is ruled by this place, and none if by one further out.

    Raises Periodic if it is ruled by another place on the same circle.
    """
    if singularity is None:
        return []
    other = identified(singularity.place.polynomial, alpha, singularity.place.ball)
    if abs(other.ball) > abs(place.ball):
        return []
    period = period_between(place, other, alpha)
    if period == 0:
        raise NoFormulaError("its moments oscillate with no short period")
    if period > 1:
        raise Periodic(period)
    return singularity.terms


def rational_gamma(x: Fraction) -> Fraction:
    """Returns Gamma(x) for a positive integer, and Gamma(x) / sqrt(pi) for half an odd one."""
    if x > 1:
        return (x - 1) * rational_gamma(x - 1)
    return Fraction(1) if x > 0 else rational_gamma(x + 1) / x
