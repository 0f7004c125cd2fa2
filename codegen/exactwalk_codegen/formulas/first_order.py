"""The terms of a recurrence of the first order, as a rational function of m times a power times binomials.

Let a(m) / a(m - 1) be a constant times a product of powers of irreducible polynomials. Two of these that differ by a
whole shift of m telescope to a rational function. What stays are factors m + x, with one x for each rational number
modulo 1, and so a(m) holds powers of (m + x)!. By Gauss's multiplication formula, the x = 1/k, 2/k, ..., 1 together
make (k m)! / k^(k m). The factorials then pair up to binomials, since an algebraic series has as many above as below.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import ceil, floor, gcd, prod
from typing import NamedTuple

import sympy
from sympy import Expr

from ..algebra import FIELD, RING, Poly, Ratio, m, powers
from .sum_checking import binomial
from .symbols import M
from .tidying import tidy

Roots = Counter[Fraction]  # the product of (m + x)^exponent, as the exponent of each x


class ClosedTerm(NamedTuple):
    """An expression in m, which gives a sequence's terms from m = least on."""

    value: Expr
    least: int


class _Binomial(NamedTuple):
    """A power of binomial(p + q, p), where p = slopes[0] m + shifts[0] and q = slopes[1] m + shifts[1]."""

    slopes: tuple[int, int]
    exponent: int
    shifts: tuple[Fraction, Fraction] = (Fraction(0), Fraction(0))

    def parts(self, at: int) -> tuple[Fraction, Fraction]:
        """Returns p and q at this m."""
        return self.slopes[0] * at + self.shifts[0], self.slopes[1] * at + self.shifts[1]

    def value(self, at: int) -> Fraction:
        p, q = self.parts(at)
        return binomial(p + q, int(p)) ** self.exponent

    def is_plain(self, at: int) -> bool:
        """Returns whether all languages agree on its value at this m, and it divides by no zero there."""
        p, q = self.parts(at)
        if q.denominator > 1:
            return p >= 0
        return p + q >= 0 and (self.exponent > 0 or min(p, q) >= 0)

    def moved(self, first: int, second: int) -> tuple["_Binomial", Roots]:
        """Returns the binomial with so much added to p and to q, and up to a constant the old one over the new one."""
        (a, b), (s, t) = self.slopes, self.shifts
        roots: Roots = Counter()
        for slope, old, change, sign in ((a + b, s + t, first + second, -1), (a, s, first, 1), (b, t, second, 1)):
            for i in range(min(change, 0) + 1, max(change, 0) + 1):
                roots[(old + i) / slope] += sign * self.exponent * (1 if change > 0 else -1)
        return self._replace(shifts=(s + first, t + second)), roots

    def expression(self) -> Expr:
        """Returns the power of the binomial in SymPy. If p and q have one slope, the less shifted stands below."""
        p, q = (slope * M + sympy.Rational(shift) for slope, shift in zip(self.slopes, self.shifts, strict=True))
        if self.slopes[0] == self.slopes[1] and abs(self.shifts[1]) < abs(self.shifts[0]):
            p, q = q, p
        return sympy.binomial(p + q, p) ** self.exponent


def closed_term(ratio: Ratio, start: int, term: Callable[[int], Ratio]) -> ClosedTerm | None:
    """Returns the closed form of the sequence that has term(m) = ratio(m) term(m - 1) from m = start on.

    Returns None if the ratio is not of the kind that an algebraic series has.
    """
    growth, roots, others = _factored(ratio)
    polynomials = _telescoped(others)
    if polynomials is None or roots.total():
        return None
    classes, linear = _modulo_one(roots)
    binomials = _paired(_take_factorials(classes))
    for slopes, exponent, _ in binomials:
        growth /= FIELD(sympy.Rational(sum(slopes) ** sum(slopes), prod(k**k for k in slopes)) ** exponent)
    binomials = _best_shifted(binomials, linear)
    # Any class that is left is a rising factorial: binomial(m + x, m) is (x + 1) (x + 2) ... (x + m) / m!.
    binomials += [_Binomial((1, 0), e, (Fraction(0), x)) for x, e in sorted(classes.items()) if e and x]
    rational = polynomials * prod(
        (FIELD(x.denominator * m + x.numerator) ** e for x, e in linear.items() if e), start=1
    )

    def without_constant(at: int) -> Ratio | None:
        below = rational.denom.subs(m, at)
        if not below or not all(one.is_plain(at) for one in binomials):
            return None
        ways = prod((one.value(at) for one in binomials), start=Fraction(1))
        return FIELD.new(rational.numer.subs(m, at) * ways.numerator, below * ways.denominator) * growth**at

    # Beyond all roots, the form has the same ratio as the sequence. So one term proves it there, and it is tried on
    # each earlier term.
    least = max([start, *(ceil(-x) + 1 for x in (*roots, *linear))])
    while not (there := without_constant(least)):
        least += 1
    constant = term(least) / there
    while least > 0 and (there := without_constant(least - 1)) is not None and constant * there == term(least - 1):
        least -= 1
    factors = [*sympy.Mul.make_args(tidy(constant * rational)), *(one.expression() for one in binomials)]
    return ClosedTerm(_with_power(factors, tidy(growth)), least)


def _with_power(factors: Sequence[Expr], growth: Expr) -> Expr:
    """Returns the product of the factors and growth^m, with one exponent for each base that holds a parameter."""
    number, others = growth.as_coeff_mul()
    grown = [base ** (exponent * M) for base, exponent in (other.as_base_exp() for other in others)]
    return sympy.powsimp(sympy.Mul(*factors, number**M, *grown), combine="exp")


def _factored(ratio: Ratio) -> tuple[Ratio, Roots, list[tuple[Poly, int]]]:
    """Returns the ratio's limit for large m, its factors m + x with a rational x, and its other factors that hold m."""
    roots: Roots = Counter()
    others = []
    for poly, sign in ((ratio.numer, 1), (ratio.denom, -1)):
        for factor, multiplicity in poly.factor_list()[1]:
            if factor.degree(m) == 1 and sum(factor.degrees()) == 1:
                roots[Fraction(int(factor.subs(m, 0).LC), int(factor.LC))] += sign * multiplicity
            elif factor.degree(m) > 0:
                others.append((factor, sign * multiplicity))
    top, bottom = (powers(poly, m)[poly.degree(m)] for poly in (ratio.numer, ratio.denom))
    return FIELD.new(top, bottom), roots, others


def _telescoped(factors: Sequence[tuple[Poly, int]]) -> Ratio | None:
    """Returns R for which R(m) / R(m - 1) is the product of these powers up to a constant, or None if there is none."""
    found = FIELD.one
    classes: Counter[Poly] = Counter()
    for factor, exponent in factors:
        coefficients, degree = powers(factor, m), factor.degree(m)
        # A shift of m by 1 adds degree * lead to the next coefficient. One monomial of that picks a first in the class.
        lead, following = coefficients[degree], coefficients.get(degree - 1, RING.zero)
        shift = int(following.get(max(lead), 0) // (degree * lead.LC))
        first = factor.compose(m, m - shift)
        classes[first] += exponent
        for i, sign in _between(shift):
            found *= FIELD(first.compose(m, m + i)) ** (sign * exponent)
    return None if any(classes.values()) else found


def _between(shift: int) -> Iterator[tuple[int, int]]:
    """Yields each i and e of R, the product of f(m + i)^e, for which R(m) / R(m - 1) = f(m + shift) / f(m)."""
    for i in range(min(shift, 0) + 1, max(shift, 0) + 1):
        yield i, 1 if shift > 0 else -1


def _modulo_one(roots: Roots) -> tuple[Roots, Roots]:
    """Returns the roots moved into -1 < x <= 0, and the factors of the rational function that makes up for that."""
    classes: Roots = Counter()
    linear: Roots = Counter()
    for x, exponent in roots.items():
        shift = ceil(x)
        classes[x - shift] += exponent
        for i, sign in _between(shift):
            linear[x - shift + i] += sign * exponent
    return classes, linear


def _take_factorials(classes: Roots) -> Counter[int]:
    """Returns the exponent of each (k m)!, and takes their roots, which are 0, -1/k, ..., out of the classes.

    The exponent of m! is that which gives as many factors above as below.
    """
    factorials: Counter[int] = Counter()
    for k in range(max((x.denominator for x in classes), default=1), 1, -1):
        exponents = [classes[Fraction(-i, k)] for i in range(k) if gcd(i, k) == 1]
        if min(exponents) > 0 or max(exponents) < 0:
            factorials[k] = min(exponents, key=abs)
            for i in range(k):
                classes[Fraction(-i, k)] -= factorials[k]
    factorials[1] = -sum(k * exponent for k, exponent in factorials.items())
    return factorials


def _paired(factorials: Counter[int]) -> list[_Binomial]:
    """Returns binomials whose product is that of the factorials. The largest factorial goes first."""
    found: Counter[tuple[int, int]] = Counter()
    for k in range(max(factorials), 1, -1):
        while factorials[k]:
            sign = 1 if factorials[k] > 0 else -1
            opposite = {i for i in range(1, k) if factorials[i] * sign < 0}
            part = max(range(1, k // 2 + 1), key=lambda i: (k - i in opposite, i in opposite, i))
            found[part, k - part] += sign
            factorials[k] -= sign
            factorials[part] += sign
            factorials[k - part] += sign
    return [_Binomial(slopes, exponent) for slopes, exponent in found.items()]


def _best_shifted(binomials: Sequence[_Binomial], linear: Roots) -> list[_Binomial]:
    """Returns the binomials with shifts that leave few linear factors, and changes `linear` to those.

    This descent bears only on the look. A move may go a little further than a shift of m by 1 does.
    """

    def cost(one: _Binomial, change: Roots) -> tuple[int, int, Fraction]:
        """Returns the change in the number of factors, then that in the poles at m >= 0, then the shifts' size."""
        factors = sum(abs(linear[x] + e) - abs(linear[x]) for x, e in change.items())
        at_indices = [x for x in change if x <= 0 and x == floor(x)]
        poles_before = [x for x in at_indices if linear[x] < 0]
        poles_after = [x for x in at_indices if linear[x] + change[x] < 0]
        poles = len(poles_after) - len(poles_before)
        return factors, poles, abs(one.shifts[0]) + abs(one.shifts[1])

    found = []
    for one in binomials:
        while True:
            moves = product(*(range(-slope - 1, slope + 2) for slope in one.slopes))
            better, change = min((one.moved(*move) for move in moves), key=lambda moved: cost(*moved))
            if cost(better, change) >= cost(one, Counter()):
                break
            one = better
            linear.update(change)
        found.append(one)
    return found
