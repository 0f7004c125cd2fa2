"""From a generating function in y to its coefficients, in terms of the trinomial C(m, k)."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from sympy import invert

from ..algebra import (
    FIELD,
    RATIONAL_RING,
    RING,
    Poly,
    Ratio,
    alpha,
    common_factor,
    m,
    powers,
    substitute,
    v,
    valuation,
    y,
    z,
)
from ..recurrence import Recurrence, coefficient_recurrence
from .solution import Solution
from .trinomial import Trinomial, laurent


@dataclass(frozen=True)
class ClosedForm:
    """[z^m] H v^j = CT phi^m v^(shift + j) body(v), where the body is a power series with a constant term."""

    trinomial: Trinomial
    shift: int
    body: Ratio


class Part(NamedTuple):
    """weight * CT phi^(m - m_lag) v^(k + offset) / pole; the pole 1 gives C itself."""

    pole: Poly
    offset: int
    weight: Poly


class Parts(NamedTuple):
    """The coefficient is the sum of the parts over the divisor."""

    m_lag: int
    divisor: Poly
    parts: list[Part]


class PoleRecurrence(NamedTuple):
    """The coefficients B[n] of alpha^n in CT phi^m v^k / pole, from those C0[n], C1[n], ... of C(m - 1, k + offset)."""

    offsets: list[int]
    recurrence: Recurrence


def trinomial_for(solution: Solution, direction: int = 0) -> Trinomial:
    """With the weight that leads outward in this direction as its `up`."""
    outward = solution.outward(direction)
    return Trinomial(outward, solution.stay, (solution.up * solution.down).exquo(outward))


def closed_form(solution: Solution, series: Ratio, direction: int = 0) -> ClosedForm:
    trinomial = trinomial_for(solution, direction)
    integrand = substitute(series * solution.root, y, v, trinomial.up)
    shift = valuation(integrand.numer, v) if integrand else 0
    return ClosedForm(trinomial, shift, integrand / v**shift)


def over_z(trinomial: Trinomial, function: Ratio) -> tuple[Poly, Poly, Poly]:
    """Polynomials in z and alpha with function(v) = (first + second * v) / denominator.

    In x = up / v and w = 1 / z the kernel is monic, x^2 + (stay - w) x + up * down, so remainders need no
    division, and the conjugate root clears x from the denominator. Here y stands for x, and z for w.
    """
    up, product = trinomial.up, trinomial.up * trinomial.down
    gap = z - trinomial.stay
    kernel = y**2 - gap * y + product if product else y - gap
    ratio = substitute(function, v, up, y) * (y if product else 1)
    top, bottom = ratio.numer.rem(kernel), ratio.denom.rem(kernel)
    conjugate = bottom.compose(y, gap - y) if bottom.degree(y) > 0 else RING.one
    numerator, norm = powers((top * conjugate).rem(kernel), y), (bottom * conjugate).rem(kernel)
    constant, linear = numerator.get(0, RING.zero), numerator.get(1, RING.zero)
    found = (linear * up, constant, norm * up) if product else (constant, RING.zero, norm)
    degree = max(poly.degree(z) for poly in found)
    first, second, denominator = (
        sum((c * z ** (degree - i) for i, c in powers(poly, z).items()), RING.zero) for poly in found
    )
    return first, second, denominator


def along_steps(form: ClosedForm) -> Recurrence:
    """The coefficient A[n] from X[n] = C(n, k) and Y[n] = C(n, k + 1), for k = shift + j."""
    first, second, denominator = over_z(form.trinomial, form.body)
    # Common factors in z must go before the coefficients are taken apart.
    whole = Recurrence.reduced({("A", 0): denominator, ("X", 0): -first, ("Y", 0): -second})
    return Recurrence.reduced(
        {(series, lag): c for (series, _), poly in whole.terms.items() for lag, c in powers(poly, z).items()}
    )


def row_pole(form: ClosedForm) -> Poly:
    """The factors of the body's denominator that involve v."""
    return form.body.denom.exquo(common_factor(powers(form.body.denom, v).values()))


def row_series(pole: Poly) -> Recurrence:
    """B[n] = B(m, m - n) from C[n] = C(m, m - n), where B(m, k) = CT phi^m v^k pole(0) / pole.

    That normalisation makes B a polynomial in alpha, by Fatou's lemma.
    """
    coefficients = powers(pole, v)
    return Recurrence.reduced({("B", lag): c for lag, c in coefficients.items()} | {("C", 0): -coefficients[0]})


def along_row(form: ClosedForm, pole: Poly) -> Recurrence:
    """The coefficient A[n] at n = m - k from B[n]. The pole is a multiple of the form's own."""
    numerator = form.body * pole / powers(pole, v)[0]
    return Recurrence.reduced(
        {("A", 0): numerator.denom, **{("B", i): -c for i, c in powers(numerator.numer, v).items()}}
    )


@cache
def along_powers(trinomial: Trinomial, pole: Poly) -> PoleRecurrence | None:
    """Needs a pole free of alpha, on whose roots phi takes one value, lambda.

    Then lambda phi' - lambda' phi vanishes on them, with ' for d/dalpha, and B = CT phi^m v^k / pole has
    lambda B' - m lambda' B = m CT phi^(m-1) v^k (lambda phi' - lambda' phi) / pole.
    """
    phi, variable = trinomial.phi, FIELD(alpha)
    value = _remainder(phi, pole)
    if value.degree(RING.index(v)) > 0 or not value.coeff(1) or not valuation(trinomial.up, alpha):
        return None
    value = value.clear_denoms()[1].set_ring(RING)
    drive = laurent((phi.diff(variable) * value - phi * value.diff(alpha)) / pole)
    equation = {("B", 1): value, ("B", 0): -m * value.diff(alpha)}
    equation |= {(f"C{i}", 0): -m * c for i, c in enumerate(drive.values())}
    return PoleRecurrence(list(drive), coefficient_recurrence(Recurrence.reduced(equation).terms, alpha))


def partial_fractions(form: ClosedForm) -> Parts | None:
    """The form as a sum of parts whose coefficients in alpha have recurrences, if it has such a sum."""
    for m_lag in range(3):  # factors of phi in the denominator cost a stride each
        rest = form.body * form.trinomial.phi**m_lag
        factors = [(f, count) for f, count in rest.denom.factor_list()[1] if f.degree(v) > 0 and f != v]
        if all(count == 1 and f.degree(alpha) == 0 and abs(f.coeff(1)) == 1 for f, count in factors):
            break
    else:
        return None
    fractions = {}
    for factor, _ in factors:
        pole = factor * factor.coeff(1)
        if along_powers(form.trinomial, pole) is None:
            return None
        fractions[pole] = pole
    divisor = FIELD(powers(rest.denom, v)[rest.denom.degree(v)])
    rest *= divisor
    for pole in fractions:
        scale, top = _remainder(rest * pole, pole).clear_denoms()
        fractions[pole] = FIELD(top.set_ring(RING)) / int(scale)
    fractions[RING.one] = rest - sum((top / pole for pole, top in fractions.items()), FIELD.zero)
    scale = 1
    for top in fractions.values():
        scale *= (top * scale).denom.LC
    parts = [Part(pole, i, c) for pole, top in fractions.items() for i, c in laurent(top * scale).items()]
    return Parts(m_lag, divisor.numer * scale, parts)


def _remainder(ratio: Ratio, pole: Poly) -> Poly:
    """The ratio modulo the pole, over the rationals. Only its numerator may involve alpha."""
    inverse = RATIONAL_RING(invert(ratio.denom.as_expr(), pole.as_expr(), v.as_expr(), domain="QQ"))
    return (ratio.numer.set_ring(RATIONAL_RING) * inverse).rem(pole.set_ring(RATIONAL_RING))
