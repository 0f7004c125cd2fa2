"""A closed form's coefficients in alpha, as series that advance together.

There is one for each partial fraction that the form or another fraction's equation needs; kernel/form_poles.py has the
equations, and defines T and the derivative '. An equation may read ahead in a series of lower order, so the series of
each order are delayed against those below.
"""

from typing import NamedTuple

from ..algebra import RING, Poly, Ratio, alpha, common_multiple, k, m, n, powers, valuation
from ..kernel.extraction import ConstantTerm
from ..kernel.form_poles import (
    ALPHA,
    SMALL_FIELD,
    PartialFraction,
    PoleFactor,
    V,
    WeightedFraction,
    derivative,
    in_small_field,
    partial_fractions,
    pole_at,
)
from ..kernel.identities import Identity, as_recurrence
from ..multipliers import in_alpha
from .structures import PowerSeries, SeriesKind

# Beyond these, deriving takes longer than it saves. They bear only on speed.
_MOST_WEIGHT_DEGREE = 4
_MOST_POLE_DEGREE = 8
_MOST_SERIES = 60


class _Part(NamedTuple):
    """The polynomial T(fraction) with m - lag for m. Its coefficients in alpha are one of the series."""

    fraction: PartialFraction
    lag: int

    @property
    def order(self) -> int:
        """The order of the fraction's pole."""
        return self.fraction.order


# The sum of multiplier * [alpha^(n - power)] part is zero. The keys are (part, power).
_Equation = dict[tuple[_Part, int], Poly]
_VALUE = _Part(PartialFraction(_MOST_POLE_DEGREE + 1), 0)  # stands for the whole form; its order puts it last


def power_series(form: ConstantTerm) -> list[PowerSeries]:
    """Returns the series, of which the last is the form's value.

    There are none if the form is too large, or if an equation is singular at alpha = 0.
    """
    trinomial = form.trinomial
    degree = max(weight.degree(alpha) for weight in (trinomial.up, trinomial.stay, trinomial.down))
    body, phi = in_small_field(form.body), in_small_field(trinomial.phi)
    if degree > _MOST_WEIGHT_DEGREE or max(body.denom.degrees()) > _MOST_POLE_DEGREE or not trinomial.along_powers:
        return []
    lag = 0
    while body.denom.gcd(phi.numer).degree(V.numer) > 0 and lag < _MOST_POLE_DEGREE:  # each phi costs a stride
        body, lag = body * phi, lag + 1
    poles = _poles(body, phi)
    if poles is None:
        return []
    terms = [
        WeightedFraction(fraction, lag, weight, RING.one) for fraction, weight in partial_fractions(body, poles).items()
    ]
    equations = _all_equations(terms, phi)
    # Each series comes after those that it reads. Within an order, those with the form's own lag come last.
    parts = sorted(
        equations, key=lambda part: (part.order, part.lag == lag, len(equations[part]), part.fraction.offset)
    )
    if len(terms) == 1 and terms[0].weight == SMALL_FIELD.one and parts[-2] == _Part(terms[0].fraction, lag):
        parts.remove(_VALUE)  # the value is the series before it
    if len(parts) > _MOST_SERIES:
        return []
    names = {part: _name(part, number) for number, part in enumerate(parts)}
    delays = _delays(parts, equations)
    found = []
    for part in parts:
        series = _series(part, equations[part], form, names, delays)
        if series is None:
            return []
        found.append(series)
    return found


def _poles(body: Ratio, phi: Ratio) -> list[PoleFactor] | None:
    """Returns the body's poles other than v = 0, or None if one divides phi or is unfit for a series in alpha."""
    _content, factors = body.denom.factor_list()
    poles = []
    for factor, _multiplicity in factors:
        if factor.degree(V.numer) == 0 or factor == V.numer:
            continue
        pole = pole_at(factor, body)
        if pole is None or not phi.numer % factor:
            return None
        poles.append(pole)
    return poles


def _all_equations(terms: list[WeightedFraction], phi: Ratio) -> dict[_Part, _Equation]:
    """Returns the equation of the value, which is the sum of the terms, and of every part that an equation reads.

    That of a part without a pole is empty, since the trinomial has its own recurrence.
    """
    equations = {_VALUE: _equation(_VALUE, terms)}
    pending = [part for part, _ in equations[_VALUE]]
    for part in pending:  # the list grows meanwhile
        if part not in equations:
            equations[part] = _equation(part, derivative(part.fraction, phi)) if part.order else {}
            pending += [other for other, _ in equations[part]]
    return equations


def _equation(own: _Part, terms: list[WeightedFraction]) -> _Equation:
    """Returns the equation which says that the value, or a part's derivative, is the sum of the terms."""
    common = common_multiple([SMALL_FIELD.ring.one, *(term.weight.denom for term in terms)])
    shift = valuation(common, ALPHA.numer)  # so that the lowest power with `own` is 0
    found: _Equation = {}
    for (_, alpha_power), c in common.items():
        power = alpha_power - shift
        # The derivative multiplies the coefficient of alpha^i by i.
        found[own, power] = RING(c) if own == _VALUE else c * (n - power)
    for fraction, lag, weight, factor in terms:
        for (_, alpha_power), c in (weight.numer * common.exquo(weight.denom)).items():
            key = _Part(fraction, own.lag + lag), alpha_power - shift
            found[key] = found.get(key, RING.zero) - c * factor
    return {key: c for key, c in found.items() if c}


def _name(part: _Part, number: int) -> str:
    """Returns the name of a part's series: A for the value, B for one over a pole, and C for a trinomial."""
    if part == _VALUE:
        return "A"
    return f"B{number}" if part.order else f"C{number}"


def _delays(parts: list[_Part], equations: dict[_Part, _Equation]) -> dict[int, int]:
    """Returns for each order the least delay with which its equations read only terms that are already known."""
    delays = {0: 0}
    for own in parts:
        needed = [delays[part.order] - power for part, power in equations[own] if part.order < own.order]
        delays[own.order] = max([delays.get(own.order, 0), *needed])
    return delays


def _series(
    own: _Part, equation: _Equation, form: ConstantTerm, names: dict[_Part, str], delays: dict[int, int]
) -> PowerSeries | None:
    """Returns the part's series, or None if its equation does not give every term from the first."""
    if own.order == 0:
        assert form.trinomial.along_powers
        recurrence = form.trinomial.along_powers.renamed(names[own])
        return PowerSeries(recurrence, SeriesKind.TRINOMIAL, m_lag=own.lag, k_offset=own.fraction.offset)
    delay = delays[own.order]
    identity = _delayed(own, equation, names, delays)
    pole = own.fraction.pole
    if pole is None:
        return PowerSeries(as_recurrence(identity), SeriesKind.VALUE, delay=delay)

    # In x, T(f) = alpha^(slope k) CT (x phi)^m x^(k - m) f. So it begins at the power start_m m + slope k of alpha.
    # The lead must vanish there alone, and no other series of this order may be read at the same index or ahead.
    start_m, lowest = pole.lowest(in_small_field(form.trinomial.phi) * V / ALPHA**pole.slope)
    lead = next(iter(identity.values()))
    expected_lead = powers(lead, n).get(1, RING.zero) * (n - delay - start_m * m - pole.slope * k)
    not_earlier = [(part, power) for part, power in equation if part.order == own.order and power <= 0]
    if start_m < 0 or not_earlier != [(own, 0)] or lead != expected_lead:
        return None
    _, lowest_of_pole = pole.lowest(pole.polynomial**own.order)
    return PowerSeries(
        as_recurrence(identity),
        SeriesKind.OVER_POLE,
        m_lag=own.lag,
        delay=delay,
        start_m=start_m,
        start_k=pole.slope,
        lowest=in_alpha(lowest),
        numerator=in_alpha(own.fraction.numerator),
        pole=in_alpha(lowest_of_pole),
    )


def _delayed(own: _Part, equation: _Equation, names: dict[_Part, str], delays: dict[int, int]) -> Identity:
    """Returns the equation in the named series, whose term n is the coefficient of alpha^(n - delay)."""

    def own_first(key: tuple[_Part, int]) -> tuple[bool, str, int]:
        part, power = key
        return part != own, names[part], power

    delay = delays[own.order]
    return {
        (names[part], power + delay - delays[part.order]): equation[part, power].compose(n, n - delay)
        for part, power in sorted(equation, key=own_first)
    }
