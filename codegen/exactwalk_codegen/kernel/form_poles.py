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

# Everything here but a factor in m and k is in this field, where arithmetic is far quicker than with all the variables.
SMALL_FIELD = field("v,alpha", ZZ)[0]
V, ALPHA = SMALL_FIELD.gens
_DOMAIN = SMALL_FIELD.to_domain()

PolynomialInX = tuple[int, ...]  # its coefficients, from x^0 up


class PoleFactor(NamedTuple):
    """An irreducible factor of a denominator, as a polynomial in x = v / alpha^slope.

    At alpha = 0 it keeps its degree and begins with 1.
    """

    polynomial: Ratio
    slope: int
    top: PolynomialInX  # of the numerators over it, the one of the highest degree; the others are powers of x

    def in_v(self, coefficients: PolynomialInX) -> Ratio:
        """Returns a polynomial in x as a function of v and alpha."""
        x = V / ALPHA**self.slope
        return sum((c * x**i for i, c in enumerate(coefficients)), SMALL_FIELD.zero)

    def lowest(self, function: Ratio) -> tuple[int, PolynomialInX]:
        """Returns the lowest power of alpha in a polynomial in x and alpha and 1 / alpha, and its coefficient."""
        shift = function.denom.degree(ALPHA.numer)
        by_alpha: dict[int, dict[int, int]] = {}
        for (v_power, alpha_power), c in function.numer.items():
            by_alpha.setdefault(alpha_power + self.slope * v_power - shift, {})[v_power] = int(c)
        low = min(by_alpha)
        return low, tuple(by_alpha[low].get(i, 0) for i in range(max(by_alpha[low]) + 1))


class PartialFraction(NamedTuple):
    """The function numerator / pole^order; or with order 0, v^offset."""

    order: int
    offset: int = 0
    pole: PoleFactor | None = None
    numerator: PolynomialInX = ()


class WeightedFraction(NamedTuple):
    """The term factor * weight * T(fraction), with m - lag for m inside T."""

    fraction: PartialFraction
    lag: int
    weight: Ratio  # in alpha
    factor: Poly  # 1, m or k


def in_small_field(ratio: Ratio) -> Ratio:
    """Returns a function of v and alpha as an element of SMALL_FIELD."""
    return SMALL_FIELD.new(ratio.numer.set_ring(SMALL_FIELD.ring), ratio.denom.set_ring(SMALL_FIELD.ring))


def pole_at(factor: Poly, function: Ratio) -> PoleFactor | None:
    """Returns an irreducible factor of the function's denominator as a PoleFactor.

    Returns None if its roots differ in their order at alpha = 0, or its series does not have integer coefficients.
    """
    # The roots all have the order `slope` if Newton's polygon, below the points (i, lows[i]), is a single edge.
    lows = {i: valuation(c, ALPHA.numer) for i, c in powers(factor, V.numer).items()}
    degree = max(lows)
    slope, rest = divmod(lows[0] - lows[degree], degree)
    is_one_edge = all(low + slope * i >= lows[0] for i, low in lows.items())
    first = factor[0, lows[0]]  # of v^0 and the lowest power of alpha
    if rest or slope < 0 or not is_one_edge or abs(first) != 1:
        return None
    pole = PoleFactor(SMALL_FIELD(factor) / ALPHA ** lows[0] * first, slope, _power_of_x(degree - 1))
    if _order(function, pole) == 1 and (numerator := _own_numerator(function, pole)):
        return pole._replace(top=numerator)  # then one series does the work of several
    return pole


def partial_fractions(function: Ratio, poles: list[PoleFactor]) -> dict[PartialFraction, Ratio]:
    """Returns the weight, rational in alpha, of each partial fraction of a function with no other poles but v = 0."""
    found: dict[PartialFraction, Ratio] = {}
    for pole in poles:
        while order := _order(function, pole):
            *lower, top = _remainder_in_x(function * pole.polynomial**order, pole)
            weights = {_power_of_x(i): c - top * pole.top[i] for i, c in enumerate(lower)}
            weights[pole.top] = top
            found |= {PartialFraction(order, 0, pole, numerator): c for numerator, c in weights.items() if c}
            taken = sum((c * pole.in_v(numerator) for numerator, c in weights.items()), SMALL_FIELD.zero)
            function -= taken / pole.polynomial**order
    ((shift, divisor),) = powers(function.denom, V.numer).items()  # what is left is a polynomial in v and 1 / v
    for power, c in powers(function.numer, V.numer).items():
        found[PartialFraction(0, power - shift)] = SMALL_FIELD.new(c, divisor)
    return found


@cache
def derivative(fraction: PartialFraction, phi: Ratio) -> list[WeightedFraction]:
    """Returns terms whose sum is T(fraction)', by the formula at the head of this file. The pole is coprime to phi."""
    pole = fraction.pole
    assert pole
    f = pole.in_v(fraction.numerator) / pole.polynomial**fraction.order
    h = _residue(-ALPHA * pole.polynomial.diff(ALPHA) / (V * pole.polynomial.diff(V)), pole)

    def moved(function: Ratio) -> Ratio:
        """Returns D function."""
        return ALPHA * function.diff(ALPHA) + h * V * function.diff(V)

    mu = _residue(moved(phi) / phi, pole)
    pieces = [
        (0, RING.one, moved(f) + V * h.diff(V) * f),
        (0, k, h * f),
        (0, m, mu * f),
        (1, m, f * (moved(phi) - mu * phi)),
    ]
    return [
        WeightedFraction(part, lag, weight, factor)
        for lag, factor, function in pieces
        for part, weight in partial_fractions(function, [pole]).items()
    ]


def _power_of_x(exponent: int) -> PolynomialInX:
    """Returns x^exponent."""
    return (0,) * exponent + (1,)


def _own_numerator(function: Ratio, pole: PoleFactor) -> PolynomialInX | None:
    """Returns the numerator over a simple pole, made monic, if it has full degree and integer coefficients."""
    coefficients = _remainder_in_x(function * pole.polynomial, pole)
    if not coefficients[-1]:
        return None
    monic = [c / coefficients[-1] for c in coefficients]
    if not all(c.numer.is_ground and c.denom == c.field.ring.one for c in monic):
        return None
    return tuple(int(c.numer.LC) for c in monic)


def _order(function: Ratio, pole: PoleFactor) -> int:
    """Returns how often the pole divides the function's denominator."""
    order, rest = 0, function.denom
    while True:
        rest, remainder = divmod(rest, pole.polynomial.numer)
        if remainder:
            return order
        order += 1


def _remainder(function: Ratio, pole: PoleFactor) -> list[Ratio]:
    """Returns the coefficients of v^0, v^1, ... in the function modulo the pole, as many as the pole's degree."""

    def dense(poly: Poly) -> list[Ratio]:
        """Returns the coefficients in v from the highest down, as SymPy's dense polynomials have them."""
        found = powers(poly, V.numer)
        return [SMALL_FIELD(found.get(i, 0)) for i in range(max(found, default=-1), -1, -1)]

    modulus = dense(pole.polynomial.numer)
    inverse = dup_invert(dup_rem(dense(function.denom), modulus, _DOMAIN), modulus, _DOMAIN)
    rest = dup_rem(dup_mul(dense(function.numer), inverse, _DOMAIN), modulus, _DOMAIN)
    missing = len(modulus) - 1 - len(rest)
    return rest[::-1] + [SMALL_FIELD.zero] * missing


def _residue(function: Ratio, pole: PoleFactor) -> Ratio:
    """Returns the function modulo the pole, as a polynomial in v of lower degree."""
    return sum((c * V**i for i, c in enumerate(_remainder(function, pole))), SMALL_FIELD.zero)


def _remainder_in_x(function: Ratio, pole: PoleFactor) -> list[Ratio]:
    """Returns the coefficients of x^0, x^1, ... in the function modulo the pole."""
    return [c * ALPHA ** (pole.slope * i) for i, c in enumerate(_remainder(function, pole))]
