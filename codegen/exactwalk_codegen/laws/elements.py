"""Exact arithmetic with algebraic numbers over Q(alpha), and with polynomials whose coefficients they are.

Some numbers are written as polynomials in one generator X. So what is found to be zero is zero for every alpha.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import TypeAlias

from flint import acb, fmpq

from ..algebraic.field import Field
from ..algebraic.rings import (
    ONE,
    ZERO,
    Poly,
    PolyFraction,
    X,
    Y,
    coefficients,
    degree,
    derivative,
    factors,
    replaced,
    resultant,
    valuation,
)
from ..analysis.balls import Number, identified, value
from ..analysis.number_fields import remembered, shared_root

Operand: TypeAlias = "Element | Poly | Fraction | int"


@dataclass(frozen=True)
class Element:
    """An element of a field, or a polynomial over it in variables that the field's modulus does not hold."""

    field: Field
    fraction: PolyFraction  # reduced

    def of(self, other: Operand) -> "Element":
        """Returns a number or a polynomial as an element of the same field."""
        if isinstance(other, Element):
            return other
        poly = ONE * (fmpq(other.numerator, other.denominator) if isinstance(other, Fraction) else other)
        return self.reducing(PolyFraction(poly))

    def reducing(self, fraction: PolyFraction) -> "Element":
        """Returns a fraction as an element of the same field."""
        return Element(self.field, self.field.reduced(fraction))

    def __bool__(self) -> bool:
        return bool(self.fraction.top)

    def __add__(self, other: Operand) -> "Element":
        return self.reducing(self.fraction.plus(self.of(other).fraction))

    def __sub__(self, other: Operand) -> "Element":
        return self + self.of(other) * -1

    def __mul__(self, other: Operand) -> "Element":
        return self.reducing(self.fraction.times(self.of(other).fraction))

    def __truediv__(self, other: Operand) -> "Element":
        return self.reducing(self.fraction.times(self.field.reciprocal(self.of(other).fraction)))

    def coefficients(self, variable: Poly) -> list["Element"]:
        """Returns the coefficient of each power of the variable, from 0 up to the degree."""
        top, bottom = self.fraction
        return [self.reducing(PolyFraction(c, bottom)) for c in coefficients(top, variable)]

    def truncated(self, variable: Poly, power: int) -> "Element":
        """Returns the terms below this power of the variable."""
        top, bottom = self.fraction
        return self.reducing(PolyFraction(top % variable**power, bottom))

    def valuation(self, variable: Poly) -> int:
        """Returns the lowest power of the variable in a polynomial that is not zero."""
        return valuation(self.fraction.top, variable)

    def stripped(self, variable: Poly) -> "Element":
        """Returns the polynomial divided by its lowest power of the variable."""
        top, bottom = self.fraction
        return Element(self.field, PolyFraction(top / variable ** self.valuation(variable), bottom))

    def lowest(self, variable: Poly) -> "Element":
        """Returns the coefficient of the lowest power of the variable that occurs."""
        return self.stripped(variable).truncated(variable, 1)

    def at(self, variable: Poly, top: Operand, bottom: Operand = 1) -> "Element":
        """Returns the polynomial with top / bottom for the variable, times the bottom to its degree."""
        total, power = self.of(0), self.of(1)
        for c in reversed(self.coefficients(variable)):
            total, power = total * top + c * power, power * bottom
        return total

    def derivative(self, variable: Poly) -> "Element":
        """Returns the partial derivative in the variable."""
        top, bottom = self.fraction
        return self.reducing(PolyFraction(derivative(top, variable), bottom))

    def divided(self, divisor: "Element", variable: Poly) -> tuple["Element", "Element"]:
        """Returns the quotient and the remainder, for two polynomials in this variable alone."""
        terms, quotient, rest = divisor.coefficients(variable), self.of(0), self
        inverse = self.of(1) / terms[-1]
        while len(left := rest.coefficients(variable)) >= len(terms):
            term = left[-1] * inverse * variable ** (len(left) - len(terms))
            quotient, rest = quotient + term, rest - divisor * term
        return quotient, rest

    def gcd(self, other: "Element", variable: Poly) -> "Element":
        """Returns a greatest common divisor of two polynomials in this variable alone, by Euclid's algorithm."""
        first, second = self, other
        while second:
            second /= second.coefficients(variable)[-1]
            first, second = second, first.divided(second, variable)[1]
        return first


class CommonField:
    """The least field over Q(alpha) that holds some numbers, which are its `elements`, with balls at a sample alpha."""

    def __init__(self, numbers: Sequence[Number], alpha: Fraction) -> None:
        self._alpha = alpha
        numbers = [identified(number.polynomial, alpha, number.ball) for number in numbers]  # at this precision
        self._generator = max(numbers, key=lambda number: (degree(number.polynomial, X), -len(number.polynomial)))
        self.elements: list[Element] = []
        while len(self.elements) < len(numbers):
            found = self._element_or_generator(numbers[len(self.elements)])
            if isinstance(found, Element):
                self.elements.append(found)
            else:
                self._generator, self.elements = found, []

    def ball(self, element: Element) -> acb:
        """Returns the element's value at the sample."""
        top, bottom = (value(poly, self._alpha, self._generator.ball) for poly in element.fraction)
        return top / bottom

    def number(self, element: Element) -> Number:
        """Returns the element with its own irreducible polynomial."""
        top, bottom = element.fraction
        poly = element.field.minimal_polynomial(element.fraction) if degree(top, X) > 0 else bottom * X - top
        return identified(poly, self._alpha, self.ball(element))

    def _element_or_generator(self, number: Number) -> Element | Number:
        """Returns the number b in terms of the generator g; or if it is outside the field, one of a higher degree.

        For all but a few k, the sum b + k g generates both, and b is the only common root of its own polynomial and of
        that sum's polynomial at Y + k g.
        """
        generator = self._generator
        zero = Element(Field(generator.polynomial, X), PolyFraction(ZERO))
        if number is generator:
            return zero + X
        k, root = 0, None
        while root is None:
            k += 1
            own, ball = number.polynomial, number.ball + k * generator.ball
            sums = _sums(own, generator.polynomial, ONE * k)
            possible = prod((poly for poly in sums if value(poly, self._alpha, ball).contains(0)), start=ONE)
            total = identified(possible, self._alpha, ball)
            if degree(total.polynomial, X) > degree(generator.polynomial, X):
                return total
            root = shared_root(own, replaced(total.polynomial, (X, Y + k * X)), generator.polynomial)
        return zero.reducing(root)


@remembered
def _sums(first: Poly, second: Poly, k: Poly) -> list[Poly]:
    """Returns the irreducible polynomials of all b + k g, for a root b of the first polynomial and g of the second."""
    return factors([resultant(replaced(first, (X, Y)), replaced(second, (X, (X - Y) / k)), Y)], X)
