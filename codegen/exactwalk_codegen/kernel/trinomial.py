"""Recurrences for C(m, k) = CT phi^m v^k, where phi = up / v + stay + down * v.

CT is the constant term in v. By Cauchy's formula, with z = 1 / phi, a generating function H has

    [z^m] H = CT phi^m H sqrt(Delta),    sqrt(Delta) = (up - down v^2) / (v phi),

so C(m, k) = [z^m] v^k / sqrt(Delta) for k >= 0, and all closed forms are built on it. Every identity here
comes from one fact: a derivative v d/dv has no constant term.
"""

from dataclasses import dataclass
from functools import cached_property

from sympy.polys.matrices import DomainMatrix

from ..algebra import FIELD, RING, Poly, Ratio, alpha, common_multiple, k, m, n, powers, v, valuation
from ..recurrence import Recurrence, coefficient_recurrence


@dataclass(frozen=True)
class Trinomial:
    up: Poly
    stay: Poly
    down: Poly

    @cached_property
    def phi(self) -> Ratio:
        return FIELD.new(self.up + self.stay * v + self.down * v**2, v)

    def along_steps(self) -> list[Recurrence]:
        """The series C(n, k) and C(n, k + 1), each from the last terms of both."""
        recurrences = []
        for series in (0, 1):
            own, first, second = _GENERIC.dependency([_GENERIC.phi * v**series, FIELD.one, FIELD(v)], n - 1)
            recurrences.append(self._from_generic({(series, 0): own, (0, 1): first, (1, 1): second}))
        return recurrences

    def along_row(self) -> Recurrence:
        """The series C(m, m - n)."""
        found = _GENERIC.dependency([FIELD(v**lag) for lag in range(3)], m)
        return self._from_generic({(0, lag): c.compose(k, m - n) for lag, c in enumerate(found)})

    def along_powers(self) -> Recurrence | None:
        """The coefficients of alpha^n in C(m, k), if they follow from the lowest one."""
        product = self.up * self.down
        if not product or not self.stay or valuation(self.stay, alpha) or not valuation(product, alpha):
            return None
        phi, variable = self.phi, FIELD(alpha)
        slope = phi.diff(variable)
        derivatives = [phi**2, m * phi * slope, m * (m - 1) * slope**2 + m * phi * slope.diff(variable)]
        equation = Recurrence.reduced({(0, j): c for j, c in enumerate(self.dependency(derivatives, m - 2))})
        recurrence = coefficient_recurrence(equation.terms, alpha)
        indicial = (n - valuation(self.up, alpha) * k) * (n + valuation(self.down, alpha) * k)
        lead = FIELD.new(recurrence.lead, indicial)  # the larger root is the lowest power, and no later lead is 0
        return recurrence if lead.numer.is_ground and lead.denom.is_ground else None

    def dependency(self, factors: list[Ratio], exponent: Poly) -> list[Poly]:
        """Polynomials c with sum of c[i] * CT phi^exponent v^k factors[i] = 0, for Laurent polynomials in v."""
        columns = [laurent(factor) for factor in factors]
        low, high = min(min(c, default=0) for c in columns), max(max(c, default=0) for c in columns)
        slope = self.phi.diff(FIELD(v)) * v
        for i in range(low + 1, high):  # v d/dv (phi^(exponent + 1) v^(k + i)), over phi^exponent v^k
            columns.append(laurent(((exponent + 1) * slope + (k + i) * self.phi) * FIELD(v) ** i))
        rows = [[FIELD(column.get(power, 0)) for column in columns] for power in range(low, high + 1)]
        kernel = DomainMatrix(rows, (len(rows), len(columns)), FIELD.to_domain()).nullspace().to_list()
        found = kernel[0][: len(factors)]
        denominator = common_multiple(c.denom for c in found)
        return [c.numer * denominator.exquo(c.denom) for c in found]

    def _from_generic(self, terms: dict[tuple[int, int], Poly]) -> Recurrence:
        weights = [(_GENERIC.up, self.up), (_GENERIC.stay, self.stay), (_GENERIC.down, self.down)]
        return Recurrence.reduced({place: c.compose(weights) for place, c in Recurrence.reduced(terms).terms.items()})


# Spare variables stand for the three weights, so that an identity found once survives a weight of zero.
_GENERIC = Trinomial(RING.gens[0], RING.gens[2], alpha)


def laurent(ratio: Ratio) -> dict[int, Poly]:
    """The coefficients of a polynomial in v and 1 / v."""
    shift = ratio.denom.degree(v)
    assert ratio.denom == v**shift
    return {i - shift: c for i, c in powers(ratio.numer, v).items()}
