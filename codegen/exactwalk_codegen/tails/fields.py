"""A number field over which some rational polynomials split into two given factors, and arithmetic in it.

A split is an irreducible polynomial with some of its roots chosen. Times its leading coefficient, those are algebraic
integers. A symmetric function theta of the chosen ones has a value for every other choice S of as many roots, and

    R(X) = the product of X - theta(S)        N(X) = the sum of c(S) R(X) / (X - theta(S))

have integer coefficients, which balls pin down. Here c(S) is any coefficient of the factor that has the roots S. If
theta is a simple root of R, then c = N(theta) / R'(theta). So theta generates the field, and a factor of R defines it.
"""

from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import combinations, count, product
from math import comb, prod
from typing import NamedTuple, TypeAlias

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from ..analysis.balls import Imprecise, complex_roots, with_enough_precision
from .numbers import NotCovered

# These only keep an answer from taking very long, and from filling pages.
MOST_DEGREE = 50
_MOST_CHOICES = 260  # of roots, among which symmetries may leave few that are conjugate
_MOST_BITS = 2_000_000  # in the coefficients of one number, if it is irrational

TOO_LONG = "its exact values would fill pages"

Operand: TypeAlias = "FieldNumber | fmpq | int"
_X = fmpq_poly([0, 1])


class Split(NamedTuple):
    """An irreducible integer polynomial, and balls that isolate some of its roots."""

    polynomial: fmpz_poly
    chosen: list[acb]

    def ranks(self, roots: Sequence[acb]) -> tuple[int, ...]:
        """Returns the places of the chosen roots among balls for all."""
        found = tuple(i for i, root in enumerate(roots) if any(root.overlaps(ball) for ball in self.chosen))
        if len(found) != len(self.chosen):
            raise Imprecise
        return found


class NewSplit(Exception):
    """A factor is needed that the field was not made for. The work has to begin again in a larger one."""

    def __init__(self, split: Split) -> None:
        self.split = split


class FieldNumber:
    """A polynomial in the generator of a field, of lower degree than the generator's own."""

    def __init__(self, polynomial: fmpq_poly, modulus: fmpq_poly) -> None:
        self.polynomial, self.modulus = polynomial % modulus, modulus
        if self.polynomial.degree() > 0 and self.bits * modulus.degree() > _MOST_BITS:
            raise NotCovered(TOO_LONG)

    @property
    def bits(self) -> int:
        """The length of the longest numerator among the coefficients."""
        return int(self.polynomial.numer().height_bits())

    def _operand(self, other: Operand) -> "FieldNumber":
        return other if isinstance(other, FieldNumber) else FieldNumber(fmpq_poly([other]), self.modulus)

    def __add__(self, other: Operand) -> "FieldNumber":
        return FieldNumber(self.polynomial + self._operand(other).polynomial, self.modulus)

    def __sub__(self, other: Operand) -> "FieldNumber":
        return FieldNumber(self.polynomial - self._operand(other).polynomial, self.modulus)

    def __mul__(self, other: Operand) -> "FieldNumber":
        return FieldNumber(self.polynomial * self._operand(other).polynomial, self.modulus)

    def __truediv__(self, other: Operand) -> "FieldNumber":
        return self * self._operand(other).reciprocal

    def __bool__(self) -> bool:
        return bool(self.polynomial)

    @cached_property
    def reciprocal(self) -> "FieldNumber":
        """1 over the number, from linear equations. Euclid's algorithm would pass through far longer integers."""
        if self.polynomial.degree() <= 0:
            return self._operand(1 / self.polynomial[0])
        size = self.modulus.degree()
        one = fmpq_mat(size, 1, [1] + [0] * (size - 1))
        return FieldNumber(fmpq_poly(self._multiplication.solve(one).entries()), self.modulus)

    @property
    def minimal_polynomial(self) -> fmpq_poly:
        """The irreducible polynomial of which the number is a root. The characteristic one is a power of it."""
        characteristic = self._multiplication.charpoly()
        return characteristic // characteristic.gcd(characteristic.derivative())

    @property
    def _multiplication(self) -> fmpq_mat:
        """The matrix that multiplies a column of coefficients by the number."""
        size, column, columns = self.modulus.degree(), self.polynomial, []
        for _ in range(size):
            columns.append([column[i] for i in range(size)])
            column = column.left_shift(1) % self.modulus
        return fmpq_mat(columns).transpose()


class SplittingField:
    """The real field that the coefficients of some splits' factors generate."""

    def __init__(self, splits: Sequence[Split]) -> None:
        self._splits = splits
        choices = prod(comb(split.polynomial.degree(), len(split.chosen)) for split in splits)
        if choices > _MOST_CHOICES:
            raise NotCovered(f"its exact values would have a degree of up to {choices}")
        self._modulus, self._generator, self._factors = with_enough_precision(self._construct)
        self.one = FieldNumber(fmpq_poly([1]), self._modulus)

    def factor(self, polynomial: fmpz_poly, chosen: list[acb]) -> list[FieldNumber]:
        """Returns the monic factor of an irreducible polynomial that has these roots, from x^0 up; or raises NewSplit.

        The two tails of a walk on the integers have reciprocal roots, and each has those that the other leaves out.
        """
        if len(chosen) in (0, polynomial.degree()):
            whole = polynomial.coeffs() if chosen else [1]
            return [self.one * fmpq(c, whole[-1]) for c in whole]
        reverse = fmpz_poly(polynomial.coeffs()[::-1])
        for split, factors in zip(self._splits, self._factors, strict=True):
            if split.polynomial == polynomial and (found := _matching(split, factors, chosen)):
                return found
            if split.polynomial in (reverse, -reverse) and (
                found := _matching(split, factors, [1 / r for r in chosen])
            ):
                return [c / found[0] for c in reversed(found)]
        raise NewSplit(Split(polynomial, chosen))

    def ball(self, number: FieldNumber) -> arb:
        """Returns a ball around a number, of the working precision unless its terms cancel more than they are long."""
        with ctx.workprec(ctx.prec + number.bits):
            roots = _roots(self._modulus)
            (rank,) = Split(self._modulus.numer(), [self._generator]).ranks(roots)
            return arb_poly(number.polynomial)(roots[rank].real)

    def _construct(self) -> tuple[fmpq_poly, acb, list[tuple[list[FieldNumber], list[FieldNumber]]]]:
        """Returns the generator's polynomial and ball, and for each split its chosen factor and the other one."""
        if not self._splits:
            return _X, acb(0), []
        choices = list(product(*map(_factors_by_choice, self._splits)))  # the first is that of the chosen roots
        coefficients = [[c for factor in choice for c in factor] for choice in choices]
        for base in count():
            thetas = [acb_poly(row)(base) for row in coefficients]
            resolvent = _integer_polynomial(acb_poly.from_roots(thetas))
            if not acb_poly(resolvent.derivative())(thetas[0]).contains(0):
                break
            if resolvent.gcd(resolvent.derivative()).degree() == 0 or base > len(choices):
                raise Imprecise
        possible = [factor for factor, _ in resolvent.factor()[1] if acb_poly(factor)(thetas[0]).contains(0)]
        if len(possible) != 1:
            raise Imprecise
        (modulus,) = possible
        if modulus.degree() > MOST_DEGREE:
            raise NotCovered(f"its exact values would have a degree of up to {modulus.degree()}")
        slope = FieldNumber(resolvent.derivative(), modulus)
        numbers = (
            FieldNumber(_integer_polynomial(_interpolated(column, thetas)), modulus) / slope
            for column in zip(*coefficients, strict=True)
        )
        factors = []
        for polynomial, chosen in self._splits:
            lead, size = polynomial.leading_coefficient(), len(chosen)
            own = [*(next(numbers) / fmpq(lead) for _ in range(size)), slope / slope]
            factors.append((own, _cofactor(polynomial, own)))
        return modulus, thetas[0], factors


def _roots(polynomial: fmpq_poly | fmpz_poly) -> list[acb]:
    return [root for root, _ in complex_roots(fmpq_poly(polynomial))]


def _matching(
    split: Split, factors: tuple[list[FieldNumber], list[FieldNumber]], wanted: list[acb]
) -> list[FieldNumber] | None:
    """Returns the one of a split's two factors that has the wanted roots, if there is one."""
    roots = _roots(split.polynomial)
    own, ranks = split.ranks(roots), Split(split.polynomial, wanted).ranks(roots)
    if ranks == own:
        return factors[0]
    return factors[1] if sorted(ranks + own) == list(range(len(roots))) else None


def _factors_by_choice(split: Split) -> list[list[acb]]:
    """Returns the factor for each choice of as many roots, without its highest term; the split's own first.

    The factors have the polynomial's leading coefficient. Then their other ones are algebraic integers (Kronecker).
    """
    roots, lead = _roots(split.polynomial), split.polynomial.leading_coefficient()
    own = split.ranks(roots)
    choices = [own, *(other for other in combinations(range(len(roots)), len(own)) if other != own)]
    return [(acb_poly.from_roots([roots[i] for i in choice]) * lead).coeffs()[:-1] for choice in choices]


def _interpolated(values: Sequence[acb], points: Sequence[acb]) -> acb_poly:
    """Returns the sum of each value times the product of X - point over the other points."""
    fractions = [(acb_poly([value]), acb_poly([-point, 1])) for value, point in zip(values, points, strict=True)]
    return reduce(lambda a, b: (a[0] * b[1] + b[0] * a[1], a[1] * b[1]), fractions)[0]


def _integer_polynomial(balls: acb_poly) -> fmpq_poly:
    """Returns the only polynomial with integer coefficients that the balls hold."""
    found = balls.unique_fmpz_poly()
    if found is None:
        raise Imprecise
    return fmpq_poly(found)


def _cofactor(polynomial: fmpz_poly, factor: list[FieldNumber]) -> list[FieldNumber]:
    """Returns the monic quotient of a polynomial by a monic factor, by long division."""
    *lower, one = factor
    rest = [one * fmpq(c, polynomial.leading_coefficient()) for c in polynomial.coeffs()]
    quotient: list[FieldNumber] = []
    while len(rest) > len(lower):
        quotient.insert(0, rest.pop())
        rest[-len(lower) :] = [c - f * quotient[0] for c, f in zip(rest[-len(lower) :], lower, strict=True)]
    return quotient
