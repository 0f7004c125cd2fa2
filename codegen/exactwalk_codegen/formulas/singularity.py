"""Finding the singularity of a generating function that is nearest to z = 0, and showing that it stays so.

The disc |y| < 1 / sqrt|product| maps onto the z-plane less its cut, by 1 / z = 1 / y + stay + product y. So the
singularities are the function's poles in that disc, and the branch points, where product y^2 = 1.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import mpmath
import sympy

from exactwalk_model.errors import NoFormulaError

from ..algebra import RING, Poly, Ratio, alpha, powers, written, y
from .statements import ALPHA, Expr

_SAMPLE = sympy.Rational(3, 7)
_Y = y.as_expr()


class Unsettled(NoFormulaError):
    """The leading term may differ from one alpha of the interval to another."""


@dataclass(frozen=True)
class Interval:
    """The alphas above 0 and below `top`, which may be None for no bound."""

    top: int | None

    def zeros(self, poly: Poly) -> Poly | None:
        """A factor of a polynomial in alpha that vanishes somewhere inside."""
        for factor, _ in poly.factor_list()[1]:
            at_end = not factor.subs(alpha, 0) or (self.top and not factor.subs(alpha, self.top))
            if not at_end and sympy.Poly(factor.as_expr(), ALPHA).count_roots(0, self.top):
                return factor
        return None

    def require_steady(self, poly: Poly) -> None:
        if factor := self.zeros(poly):
            raise Unsettled(f"it may change where {written(factor)} = 0; give a value of alpha")


class Singularity(NamedTuple):
    factor: Poly  # irreducible, in y and alpha
    root: Expr
    branch: bool


def at_sample(expression: Expr) -> Expr:
    return expression.subs(ALPHA, _SAMPLE)


def square_root(expression: Expr) -> Expr:
    """Of something whose factors keep their signs on the interval, factor by factor."""
    number, roots = sympy.S.One, []
    for factor in sympy.Mul.make_args(sympy.factor(expression)):
        base, exponent = factor.as_base_exp()
        if base.has(ALPHA):
            sign = 1 if at_sample(base) > 0 else -1
            roots.append((sign * base) ** (exponent / 2))
            number *= sign**exponent
        else:
            number *= factor
    return sympy.Mul(sympy.sqrt(number), *roots)


def dominant(series: Ratio, stay: Poly, product: Poly, branched: bool) -> Singularity | None:
    """At the sample alpha. With stay = 0 the series is even or odd, and of a pair y, -y the positive one is given."""
    branches = [f for f, _ in (1 - product * y**2).factor_list()[1]]
    poles = [f for f, _ in series.denom.factor_list()[1] if f.degree(y) > 0]
    factors = list(dict.fromkeys(poles + (branches if branched else [])))
    size = max(int(abs(c)).bit_length() for poly in (*factors, stay, product, RING.one) for c in poly.values())
    with mpmath.workprec(256 + 8 * size):
        margin = mpmath.ldexp(1, -64 - 2 * size)
        s, e = (_number(poly) for poly in (stay, product))
        found = []
        for factor in factors:
            for root in _roots(factor):
                growth = abs(1 / root + s + e * root)
                inside = factor in branches or abs(e * root**2) < 1 + margin
                if inside and growth > margin and (stay or mpmath.re(root) > -margin * abs(root)):
                    found.append((growth, factor, root))
        found.sort(key=lambda candidate: -candidate[0])
        if not found:
            return None
        (growth, factor, root), *others = found
        if others and others[0][0] > growth * (1 - margin):
            raise NoFormulaError("several singularities are nearest to 0, so the terms oscillate")
        return Singularity(factor, _exact_root(factor, mpmath.re(root)), factor in branches)


def require_dominant(
    found: Singularity, series: Ratio, stay: Poly, product: Poly, signed: bool, interval: Interval
) -> None:
    """That the sample's dominant singularity is the dominant one on the whole interval.

    Where no term is negative, a dominant singularity lies on the positive axis (Pringsheim), so another takes
    over only by meeting this one. Otherwise nothing is claimed unless only branch points are singular.
    """
    branch, quadratic = 1 - product * y**2, 1 + stay * y + product * y**2
    poles = [f for f, _ in series.denom.factor_list()[1] if f.degree(y) > 0 and quadratic.rem(f)]
    if signed and any(branch.rem(pole) for pole in poles):
        raise Unsettled("terms of both signs can cancel; give a value of alpha")
    for poly in (stay, product, powers(found.factor, y)[found.factor.degree(y)]):
        interval.require_steady(poly)
    for other in {*poles, *(f for f, _ in branch.factor_list()[1]), found.factor.diff(y)} - {found.factor}:
        if other.degree(y) > 0:
            interval.require_steady(found.factor.resultant(other).set_ring(RING))


def _number(poly: Poly) -> Any:
    value = at_sample(poly.as_expr())
    return mpmath.mpf(value.p) / value.q


def _roots(factor: Poly) -> list[Any]:
    coefficients = [_number(powers(factor, y).get(i, RING.zero)) for i in range(factor.degree(y), -1, -1)]
    if not coefficients[0]:
        raise Unsettled("a singularity runs off to infinity at alpha = 3/7; give a value of alpha")
    scale = abs(coefficients[-1] / coefficients[0]) ** (mpmath.mpf(1) / factor.degree(y))  # the roots' mean size
    scaled = [c * scale**i for i, c in zip(range(factor.degree(y), -1, -1), coefficients, strict=True)]
    try:
        return [scale * root for root in mpmath.polyroots(scaled, maxsteps=2000, extraprec=mpmath.mp.prec)]
    except mpmath.libmp.NoConvergence:
        raise NoFormulaError("its singularities could not be told apart") from None


def _exact_root(factor: Poly, near: Any) -> Expr:
    c = [powers(factor, y).get(i, RING.zero).as_expr() for i in range(factor.degree(y) + 1)]
    if len(c) == 2:
        return -c[0] / c[1]
    if len(c) == 3:
        roots = [(-c[1] + sign * square_root(c[1] ** 2 - 4 * c[0] * c[2])) / (2 * c[2]) for sign in (1, -1)]
    elif factor.degree(alpha):
        raise Unsettled(f"its growth rate is a root of degree {len(c) - 1}; give a value of alpha")
    else:
        roots = sympy.Poly(factor.as_expr(), _Y).real_roots(radicals=False)
    return min(roots, key=lambda root: abs(mpmath.mpf(at_sample(root).evalf(mpmath.mp.dps // 2)) - near))
