"""Sums from what is proved of a generating function: its radicals, or recurrences of the first order."""

from collections.abc import Sequence
from math import gcd, lcm

import sympy
from sympy import Expr

from ..algebra import FIELD, RING, Ratio, from_plain, m, n, powers, valuation, z
from ..algebraic.findings import TargetRadicals, TargetRecurrence
from ..algebraic.indexing import BY_STEPS, Indexing
from .first_order import ClosedTerm, closed_term
from .partial_fractions import rational_cases
from .quadratic import Quadratic
from .sections import rational_section
from .statements import Case
from .sum_forms import SumForm, before, cases_in_index, interleaved, possible_divisors, shortest

# These bear only on the time and on the look.
_MOST_SECTION = 12  # the most steps from term to term, for which the terms' own rational function is tried
_MOST_SECTION_DEGREE = 60  # of its denominator, in all its variables, times those steps


def from_parts(parts: Sequence[TargetRadicals | TargetRecurrence], indexing: Indexing = BY_STEPS) -> SumForm | None:
    """Returns the sum for the indexed terms of a sequence that comes in parts, or None unless each part has one."""
    if len(parts) == 1 and isinstance(parts[0], TargetRadicals):
        return from_radicals(Quadratic.of(parts[0].radicals), indexing)
    forms = {}
    for part in parts:
        if isinstance(part, TargetRadicals):
            form = _by_partial_fractions(Quadratic.of(part.radicals).plain, with_helper=False)
        elif closed := _from_recurrence(part):
            form = closed
        else:
            return None
        forms[Indexing(part.phase, part.stride)] = form
    return interleaved(forms).in_index(indexing) if forms else None


def from_rational(function: Ratio, indexing: Indexing = BY_STEPS, with_helper: bool = True) -> SumForm:
    """Returns the sum for the indexed coefficients of a rational function without a pole at 0.

    Poles that differ by a root of unity become one in the function of a residue class, which may then be plainer.
    """
    gap = gcd(*powers(function.denom, z)) or 1
    classes = gap // gcd(gap, indexing.every)
    forms = []
    stride = classes * indexing.every
    is_quick = stride <= _MOST_SECTION and stride * sum(function.denom.degrees()) <= _MOST_SECTION_DEGREE
    if stride > 1 and (is_quick or (gap == stride and classes <= _MOST_SECTION)):
        sections = [_section(function, indexing.thinned(classes, residue)) for residue in range(classes)]
        parts = [_by_partial_fractions(one, with_helper and sum(map(bool, sections)) == 1) for one in sections]
        form = interleaved({Indexing(residue, classes): part for residue, part in enumerate(parts)})
        forms.append(form._replace(helper=next((part.helper for part in parts if part.helper), None)))
    if not forms or is_quick:
        forms.insert(0, _by_partial_fractions(function, with_helper).in_index(indexing))
    return shortest(forms)


def _section(function: Ratio, indexing: Indexing) -> Ratio:
    """Returns the function of the indexed coefficients."""
    return _without_pole(rational_section(function, z, indexing.every, indexing.first))


def _by_partial_fractions(function: Ratio, with_helper: bool) -> SumForm:
    """Returns the coefficients of a rational function as a form, with the early terms that its cases leave out."""
    cases, helper = rational_cases(function, with_helper)
    early = before(cases)
    series = _series(function, max(early, default=-1) + 1)
    return SumForm({i: series[i].as_expr().expand() for i in early}, cases, helper)


def from_radicals(function: Quadratic, indexing: Indexing = BY_STEPS) -> SumForm | None:
    """Returns the sum for a rational function, or for one plus a Laurent polynomial times (1 - c z^gap)^(an odd / 2).

    Returns None for any other function.
    """
    if not function.rooted:
        return from_rational(function.plain, indexing)
    terms = _root_terms(function)
    if terms is None:
        return None
    gap = len(terms)
    root_cases = [Case(gap, r, gap * closed.least + r, closed.value) for r, (closed, _) in enumerate(terms)]
    root = SumForm({}, cases_in_index(root_cases, indexing))
    plain = _without_pole(function.plain)
    classes = len(root.cases)
    rational = interleaved(
        {Indexing(r, classes): from_rational(plain, indexing.thinned(classes, r), False) for r in range(classes)}
    )
    modulus = lcm(*(case.modulus for case in rational.cases))
    cases = []
    for residue in range(modulus):
        first, second = rational.case(modulus, residue), root.case(modulus, residue)
        cases.append(Case(modulus, residue, max(first.least, second.least), first.value + second.value))
    early = {i: indexing.steps(i) for i in before(cases)}
    series = _series(plain, max(early.values(), default=-1) + 1)
    initial = {i: (series[s] + terms[s % gap][1][s // gap]).as_expr().expand() for i, s in early.items()}
    return SumForm(initial, cases, divisors=possible_divisors(root.cases))


class _RootTerms:
    """The coefficients of x^m in the sum of weights[shift] x^-shift (1 - c x)^exponent."""

    def __init__(self, weights: dict[int, Ratio], c: Ratio, exponent: Expr) -> None:
        self._weights, self._c, self._exponent = weights, c, exponent

    def __getitem__(self, at: int) -> Ratio:
        addends = (
            weight * FIELD(sympy.binomial(self._exponent, at + shift)) * (-self._c) ** (at + shift)
            for shift, weight in self._weights.items()
            if at + shift >= 0
        )
        return sum(addends, FIELD.zero)

    def closed(self) -> ClosedTerm | None:
        """Returns their closed form. They are a polynomial in m times a sequence of the first order."""
        if not self._weights:
            return ClosedTerm(sympy.S.Zero, 0)
        low, high = min(self._weights), max(self._weights)
        twice = int(2 * self._exponent)
        # With t(i) for the coefficient of x^i in the power, t(i) / t(i - 1) = c (2 i - 2 - twice) / (2 i).
        polynomial, above = FIELD.zero, FIELD.one
        for shift in range(low, high + 1):
            polynomial = polynomial * 2 * (m + shift) + above * self._weights.get(shift, 0)
            above *= self._c * (2 * (m + shift) - twice)
        top = polynomial.numer
        ratio = FIELD.new(top * (2 * (m + low - 1) - twice), top.compose(m, m - 1) * 2 * (m + high)) * self._c
        return closed_term(ratio, max(1 - low, 1), self.__getitem__)


def _root_terms(function: Quadratic) -> list[tuple[ClosedTerm, _RootTerms]] | None:
    """Returns the terms of rooted * sqrt(radicand) for each residue modulo the gap, if they have closed forms."""
    radicand = powers(function.radicand.numer, z)
    if len(radicand) != 2:
        return None
    gap = max(radicand)
    laurent = function.rooted
    exponent: Expr = sympy.S.Half
    while len(powers(laurent.denom, z)) > 1:
        cancelled = laurent * function.radicand
        if cancelled.denom.degree(z) == laurent.denom.degree(z):
            return None
        laurent, exponent = cancelled, exponent - 1
    ((pole, below),) = powers(laurent.denom, z).items()
    found = []
    for residue in range(gap):
        weights = {
            (residue + pole - i) // gap: FIELD.new(c, below)
            for i, c in powers(laurent.numer, z).items()
            if (residue + pole - i) % gap == 0
        }
        terms = _RootTerms(weights, FIELD.new(-radicand[gap], radicand[0]), exponent)
        closed = terms.closed()
        if closed is None:
            return None
        found.append((closed, terms))
    return found


def _from_recurrence(recurrence: TargetRecurrence) -> SumForm | None:
    """Returns the sum for the terms a(m) of a recurrence of the first order."""
    lead, other = map(from_plain, recurrence.multipliers)
    top, bottom = (poly.compose(n, m) for poly in (-other.numer * lead.denom, lead.numer * other.denom))
    values = [from_plain(value) for value in recurrence.initial]

    def term(at: int) -> Ratio:
        for i in range(len(values), at + 1):
            values.append(values[-1] * FIELD.new(top.subs(m, i), bottom.subs(m, i)))
        return values[at]

    closed = closed_term(FIELD.new(top, bottom), len(values), term)
    if closed is None:
        return None
    cases = [Case(1, 0, closed.least, closed.value)]
    return SumForm({i: term(i).as_expr().expand() for i in before(cases)}, cases, divisors=possible_divisors(cases))


def _series(function: Ratio, count: int) -> list[Ratio]:
    """Returns the first coefficients of a rational function without a pole at 0."""
    top, bottom = powers(function.numer, z), powers(function.denom, z)
    found: list[Ratio] = []
    for i in range(count):
        earlier = sum((found[i - j] * c for j, c in bottom.items() if 0 < j <= i), FIELD.zero)
        found.append((FIELD(top.get(i, RING.zero)) - earlier) / bottom[0])
    return found


def _without_pole(function: Ratio) -> Ratio:
    """Returns a rational function less the terms of its series that have negative powers of z."""
    order = valuation(function.denom, z)
    shifted = function * z**order
    head = sum((c * z**i for i, c in enumerate(_series(shifted, order))), FIELD.zero)
    return (shifted - head) / z**order
