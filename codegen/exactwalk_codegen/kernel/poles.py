"""A closed form's poles: partial fractions over them, and the differential equation in alpha of each fraction.

Write T(f) = CT phi^m v^k f, and ' for alpha d/dalpha. A derivative v d/dv has no constant term, so for any h(v)

    T(f)' = T(D f + (k h + v dh/dv) f + m f D phi / phi),    where D f = f' + h v df/dv.

With h such that D moves the pole along with its roots, no term has a pole of higher order than f has. And with
mu = D phi / phi modulo the pole, the last term is m mu f, and one of lower order with m - 1 for m.
"""

from functools import cache
from typing import NamedTuple

from sympy import ZZ
from sympy.polys.densearith import dup_mul, dup_rem
from sympy.polys.euclidtools import dup_invert
from sympy.polys.fields import field

from ..algebra import RING, Poly, Ratio, k, m, powers, valuation

SMALL, V, ALPHA = field("v,alpha", ZZ)  # arithmetic is far quicker here than with all the variables
_DOMAIN = SMALL.to_domain()

Numbers = tuple[int, ...]  # a polynomial in x, from x^0 up


class Pole(NamedTuple):
    """An irreducible polynomial in x = v / alpha^slope, which at alpha = 0 keeps its degree and begins with 1."""

    unit: Ratio
    slope: int
    top: Numbers  # the numerator of the highest degree; the others are powers of x

    def at(self, numbers: Numbers) -> Ratio:
        return sum((c * (V / ALPHA**self.slope) ** i for i, c in enumerate(numbers)), SMALL.zero)

    def lowest(self, function: Ratio) -> tuple[int, Numbers]:
        """The lowest power of alpha in a polynomial in x, and what goes with it."""
        shift = function.denom.degree(ALPHA.numer)
        terms = {(i, j + self.slope * i - shift): int(c) for (i, j), c in function.numer.items()}
        low = min(j for _, j in terms)
        return low, tuple(terms.get((i, low), 0) for i in range(max(i for i, j in terms if j == low) + 1))


class Fraction(NamedTuple):
    """numerator / pole^order; or with order 0, v^offset."""

    order: int
    offset: int = 0
    pole: Pole | None = None
    numerator: Numbers = ()


class Term(NamedTuple):
    """factor * weight * T(fraction), with m - lag for m inside T."""

    fraction: Fraction
    lag: int
    weight: Ratio  # in alpha
    factor: Poly


def small(ratio: Ratio) -> Ratio:
    return SMALL.new(ratio.numer.set_ring(SMALL.ring), ratio.denom.set_ring(SMALL.ring))


def pole_at(factor: Poly, function: Ratio) -> Pole | None:
    """None if its roots differ in their order at alpha = 0, or its series does not have integer coefficients."""
    lows = {i: valuation(c, ALPHA.numer) for i, c in powers(factor, V.numer).items()}
    degree = max(lows)
    slope, rest = divmod(lows[0] - lows[degree], degree)
    first = factor.get((0, lows[0]))
    if rest or slope < 0 or abs(first) != 1 or any(low + slope * i < lows[0] for i, low in lows.items()):
        return None
    pole = Pole(SMALL(factor) / ALPHA ** lows[0] * first, slope, (0,) * (degree - 1) + (1,))
    if _order(function, pole) == 1:  # the function's own numerator saves a series, if it is free of alpha
        digits = _digits(function * pole.unit, pole)
        if digits[-1] and all((ratio := c / digits[-1]).numer.is_ground and ratio.denom == 1 for c in digits):
            return pole._replace(top=tuple(int((c / digits[-1]).numer.LC) for c in digits))
    return pole


def partial_fractions(function: Ratio, poles: list[Pole]) -> dict[Fraction, Ratio]:
    """The weights are rational in alpha."""
    found: dict[Fraction, Ratio] = {}
    for pole in poles:
        while order := _order(function, pole):
            *lower, top = _digits(function * pole.unit**order, pole)
            weights = {(0,) * i + (1,): c - top * pole.top[i] for i, c in enumerate(lower)} | {pole.top: top}
            found |= {Fraction(order, 0, pole, numbers): c for numbers, c in weights.items() if c}
            function -= sum((c * pole.at(numbers) for numbers, c in weights.items()), SMALL.zero) / pole.unit**order
    ((shift, divisor),) = powers(function.denom, V.numer).items()
    return found | {Fraction(0, i - shift): SMALL.new(c, divisor) for i, c in powers(function.numer, V.numer).items()}


@cache
def derivative(fraction: Fraction, phi: Ratio) -> list[Term]:
    """Terms whose sum is T(fraction)'. The pole is coprime to phi."""
    pole = fraction.pole
    assert pole
    f = pole.at(fraction.numerator) / pole.unit**fraction.order
    h = _residue(-ALPHA * pole.unit.diff(ALPHA) / (V * pole.unit.diff(V)), pole)

    def moved(function: Ratio) -> Ratio:
        return ALPHA * function.diff(ALPHA) + h * V * function.diff(V)

    mu = _residue(moved(phi) / phi, pole)
    pieces = [
        (0, RING.one, moved(f) + V * h.diff(V) * f),
        (0, k, h * f),
        (0, m, mu * f),
        (1, m, f * (moved(phi) - mu * phi)),
    ]
    return [
        Term(part, lag, weight, factor)
        for lag, factor, function in pieces
        for part, weight in partial_fractions(function, [pole]).items()
    ]


def _order(function: Ratio, pole: Pole) -> int:
    order, rest = 0, function.denom
    while not (division := divmod(rest, pole.unit.numer))[1]:
        order, rest = order + 1, division[0]
    return order


def _remainder(function: Ratio, pole: Pole) -> list[Ratio]:
    """The coefficients of v^0, v^1, ... modulo the pole."""

    def dense(poly: Poly) -> list[Ratio]:
        found = powers(poly, V.numer)
        return [SMALL(found.get(i, 0)) for i in range(max(found, default=-1), -1, -1)]

    modulus = dense(pole.unit.numer)
    inverse = dup_invert(dup_rem(dense(function.denom), modulus, _DOMAIN), modulus, _DOMAIN)
    rest = dup_rem(dup_mul(dense(function.numer), inverse, _DOMAIN), modulus, _DOMAIN)
    return [*reversed(rest), *[SMALL.zero] * (len(modulus) - 1 - len(rest))]


def _residue(function: Ratio, pole: Pole) -> Ratio:
    return sum((c * V**i for i, c in enumerate(_remainder(function, pole))), SMALL.zero)


def _digits(function: Ratio, pole: Pole) -> list[Ratio]:
    """The same in x."""
    return [c * ALPHA ** (pole.slope * i) for i, c in enumerate(_remainder(function, pole))]
