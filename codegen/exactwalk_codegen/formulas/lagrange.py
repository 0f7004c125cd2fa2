"""Sums for a walk with the same jumps at every level, by the multinomial theorem and Lagrange's inversion.

Let no jump fall by more than 1, and let phi(u) be the sum of weight * u^(jump + 1). The walks from the level k that
first reach -1 with their last step have the function U^(k + 1), where U = z phi(U). So by Lagrange's inversion

    (k + 1) / (n + 1) [u^(n - k)] phi(u)^(n + 1) / phi(0)

is the weight of those from k to 0 in n steps. That is T(m, k) for n = k + gap m, where phi is a polynomial in u^gap.
With u marking the last level, the walks from k have the function (u^(k + 1) - U^(k + 1)) / (u - z phi(u)). In powers
of u, it gives those that end at the level h as the sum over i <= h of

    phi(0) [u^(h - i)] phi(u)^(-i - 1)    times the weight from k to 0 in n + i steps.

A walk that rises by at most 1 is read backwards. On all integers, n steps are just a power of phi.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from math import comb, gcd, prod
from typing import NamedTuple

import sympy
from sympy import Expr

from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.states import Progression, State
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import Weight

from ..algebra import FIELD, PARAMETERS, Ratio, z
from .statements import Case, Definition
from .sum_forms import HELPER, SumForm, before, floor_of, indices_of_sums, possible_divisors
from .sum_of_parts import from_rational
from .symbols import M
from .tidying import tidy

# These bear only on the time and on the look of a formula.
_MOST_LEVELS = 100  # that take a term each
_MOST_CLASSES = 6  # into which a case is cut, to spare its sum a test for divisibility
_MOST_ZEROS = 3  # that are given as initial values, to spare a formula its proviso

_I, _K = sympy.symbols("i k")

Jumps = dict[int, Ratio]  # the weight of each jump


def constant_jumps(model: Model) -> Jumps | None:
    """Returns the jumps of a walk whose core is one rule for all levels, with jumps up and down; or else None."""
    core = model.core
    source = Progression(core.start.layer, 1, 0)
    if list(core.rules) != [source] or core.factors or core.varies or core.divisors:
        return None
    moves = core.rules[source]
    if any(move.reach != Reach.BY or move.layer != source.layer for move in moves):
        return None
    jumps: Jumps = defaultdict(lambda: FIELD.zero)
    for move in moves:
        jumps[move.jump] += _as_ratio(move.weight, model.parameters)
    jumps = {jump: weight for jump, weight in sorted(jumps.items()) if weight}
    return jumps if jumps and min(jumps) < 0 < max(jumps) else None


def _as_ratio(weight: Weight, names: Sequence[str]) -> Ratio:
    """Returns a weight as a rational function, with the named parameters in the field's slots."""
    total = FIELD.zero
    for monomial, c in weight.terms.items():
        powers = (slot ** monomial.power(name) for slot, name in zip(PARAMETERS, names, strict=False))
        total += prod(powers, start=FIELD(c.numerator)) / c.denominator
    return total


class _Phi:
    """The polynomial phi, which is the sum of weight * u^(jump - the lowest jump)."""

    def __init__(self, jumps: Jumps) -> None:
        self.fall = -min(jumps)
        self.gap = gcd(*(jump + self.fall for jump in jumps))
        self.weights = {(jump + self.fall) // self.gap: jumps[jump] for jump in sorted(jumps)}  # by powers of u^gap
        self.low, self.high = min(pairwise(self.weights), key=lambda pair: pair[1] - pair[0])  # the nearest two powers
        # Three jumps take one index. With m in a residue class, it is known which of its values leave nothing over.
        apart = self.high - self.low
        self.classes = apart if len(self.weights) == 3 and apart <= _MOST_CLASSES else 1

    def coefficient(self, steps: Expr, power: Expr, share: Expr | None = None) -> Expr:
        """Returns [u^(gap power)] phi^steps, with each term times share / (1 + its number of lowest jumps) if given.

        The two powers that are nearest to each other, `low` and `high`, fill up what the others leave. Each other but 0
        has an index that counts it, and unless `low` is 0 a last index counts the two together.
        """
        low, high = self.low, self.high
        others = [exponent for exponent in self.weights if exponent not in (0, low, high)]
        indices = indices_of_sums(len(self.weights) - 2)
        stride, rest = self._spacing(power)
        counts: dict[int, Expr] = {}
        limits: list[tuple[sympy.Symbol, Expr, Expr]] = []
        ways: Expr = sympy.S.One
        for index, exponent in zip(indices, others, strict=False):
            limits.insert(0, (index, sympy.S.Zero, floor_of(power - exponent * rest, exponent * stride)))
            count = counts[exponent] = stride * index + rest
            ways *= sympy.binomial(steps, count)
            steps, power = steps - count, power - exponent * count
        both = steps
        if low:
            both = stride * indices[-1] + rest
            first: Expr = sympy.S.Zero
            if self.has_parameters:  # then a weight may be zero, and must not get a negative exponent
                first = floor_of(power + high * (stride - rest) - 1, high * stride)
            limits.insert(0, (indices[-1], first, floor_of(power - low * rest, low * stride)))
            counts[0] = steps - both
            ways *= sympy.binomial(steps, both)
            power -= low * both
        counts[high] = floor_of(power, high - low)
        counts[low] = both - counts[high]
        ways *= sympy.binomial(both, min(counts[high], counts[low], key=sympy.count_ops))
        ways *= counts[high] - floor_of(power - 1, high - low)  # 1 where nothing is left over, and otherwise 0
        if share is not None:
            ways *= share / (counts[0] + 1)
        summand = sympy.Mul(ways, *self._powers(counts))
        return sympy.Sum(summand, *limits) if limits else summand

    def _spacing(self, power: Expr) -> tuple[int, int]:
        """Returns the modulus and the residue of the counts that can make this power; 1 and 0 unless that is known."""
        if self.classes == 1 or power.coeff(M) % self.classes:
            return 1, 0
        counted = self.low or max(self.weights)
        return self.classes, int(power.subs(M, 0)) * pow(counted, -1, self.classes) % self.classes

    def _powers(self, counts: dict[int, Expr]) -> list[Expr]:
        """Returns the weights to the power of their counts, with equal weights joined."""
        joined: dict[Ratio, Expr] = defaultdict(lambda: sympy.S.Zero)
        for exponent, count in counts.items():
            joined[self.weights[exponent]] += count
        return [tidy(weight) ** count for weight, count in joined.items()]

    @cached_property
    def has_parameters(self) -> bool:
        return any(tidy(weight).free_symbols for weight in self.weights.values())

    def multipliers(self, level: int) -> dict[int, Ratio]:
        """Returns phi(0) [u^(level - i)] phi^(-i - 1) for each i at which that is not zero."""
        found = {}
        for i in range(level % self.gap, level + 1, self.gap):
            # The power f = phi^e has phi f' = e phi' f, which gives each coefficient from the earlier ones.
            series = [self.weights[0] ** -i]
            for j in range(1, (level - i) // self.gap + 1):
                addends = (c * (-i * p - j) * series[j - p] for p, c in self.weights.items() if 0 < p <= j)
                series.append(sum(addends, FIELD.zero) / (j * self.weights[0]))
            if series[-1]:
                found[i] = series[-1]
        return found


class _Levels(NamedTuple):
    """The last levels that are summed, each times level^moment. An end may be None."""

    low: int | None
    high: int | None
    moment: int

    def listed(self) -> dict[int, int] | None:
        """Returns the factor of each level, if they are few."""
        if self.low is None or self.high is None or self.high - self.low > _MOST_LEVELS:
            return None
        return {level: level**self.moment for level in range(self.low, self.high + 1)}


def lagrange_sum(model: Model, jumps: Jumps, target: Target) -> SumForm | None:
    """Returns the sum for a walk with these constant jumps, or None if the theorems do not cover it or the target."""
    start: State = model.core.start
    if not target.takes(start.layer):
        return None
    levels = _Levels(*target.ends, target.moment or 0)
    if model.integers and levels.low is None and levels.high is None:
        return from_rational(_free_moment(jumps, start.level, levels.moment), with_helper=False)
    if model.integers:
        return _on_integers(_Phi(jumps), start.level, levels)
    levels = levels._replace(low=max(levels.low or 0, 0))
    forms = []
    if max(jumps) == 1:
        forms.append(_rising(_Phi({-jump: weight for jump, weight in jumps.items()}), start.level, levels))
    if min(jumps) == -1:
        forms.append(_falling(_Phi(jumps), start.level, levels))
    return min((form for form in forms if form), key=lambda form: form.size, default=None)


def _falling(phi: _Phi, start: int, levels: _Levels) -> SumForm | None:
    """Returns the sum for a walk that falls by at most 1. All levels together lack only the walks that have left."""
    factors = levels.listed()
    if levels.high is None and not levels.moment and (levels.low or 0) <= _MOST_LEVELS:
        factors = dict.fromkeys(range(levels.low or 0), -1)
    if factors is None or max(factors, default=0) > _MOST_LEVELS:
        return None
    multipliers: dict[int, Ratio] = defaultdict(lambda: FIELD.zero)
    for level, factor in factors.items():
        for i, c in phi.multipliers(level).items():
            multipliers[i] += factor * c
    values = []
    for residue in range(phi.gap):
        value = _to_zero(phi, multipliers, residue, start)
        if levels.high is None:
            n, step = phi.gap * M + residue, tidy(sum(phi.weights.values(), FIELD.zero))
            leaving = tidy(phi.weights[0]) * HELPER(_I, start) * step ** (n - 1 - start - phi.gap * _I)
            if step == 0 and start:  # SymPy would divide by zero where the limits cross
                return None
            value += step**n - sympy.Sum(leaving, (_I, 0, floor_of(n - 1 - start, phi.gap)))
        values.append(value)
    return _with_helper(phi, values, "from the level k to 0")


def _rising(phi: _Phi, start: int, levels: _Levels) -> SumForm | None:
    """Returns the sum for a walk that rises by at most 1, given the phi of its reverse."""
    factors = levels.listed()
    if start > _MOST_LEVELS or (factors is None and levels.high is not None):
        return None
    multipliers = phi.multipliers(start)
    values = []
    for residue in range(phi.gap):
        if factors is not None:
            terms = [factor * _to_zero(phi, multipliers, residue, level) for level, factor in factors.items()]
        else:
            terms = []
            for i, c in multipliers.items():
                steps = phi.gap * M + residue + i
                level = steps - phi.gap * _I
                limits = (_I, 0, floor_of(steps - (levels.low or 0), phi.gap))
                terms.append(tidy(c) * sympy.Sum(level**levels.moment * HELPER(_I, level), limits))
        values.append(sympy.Add(*terms))
    return _with_helper(phi, values, "from the level 0 to k")


def _to_zero(phi: _Phi, multipliers: dict[int, Ratio], residue: int, level: int) -> Expr:
    """Returns the sum of multipliers[i] times the weight from the level to 0 in gap m + residue + i steps."""
    terms = []
    for i, c in multipliers.items():
        shift, rest = divmod(residue + i - level, phi.gap)
        if c and not rest:
            terms.append(tidy(c) * HELPER(M + shift, level))
    return sympy.Add(*terms)


def _with_helper(phi: _Phi, values: Sequence[Expr], ends: str) -> SumForm:
    """Returns the form with these values for the residues modulo the gap. A lone call of T is written out."""
    cases = [Case(phi.gap, residue, residue, value) for residue, value in enumerate(values)]
    steps = phi.gap * M + _K
    form = SumForm({}, cases, Definition(HELPER(M, _K), phi.coefficient(steps, M, share=_K + 1)))
    calls = [call for value in values for call in value.atoms(HELPER)]
    if len(calls) <= 1 and not any(value.has(_I) for value in values):
        return _written_out(phi, form)
    if len(phi.weights) == 2 and any((call.args[0] - M).is_negative for call in calls):
        # A lone binomial is zero for m < 0, but its weights then have negative exponents.
        form = form._replace(divisors=[tidy(weight) for weight in phi.weights.values()])
    in_words = "m + k" if phi.gap == 1 else f"{phi.gap}*m + k"
    return form._replace(remarks=[f"T(m, k) is the weight of the walks {ends} in {in_words} steps."])


def _written_out(phi: _Phi, form: SumForm) -> SumForm:
    """Returns a form that calls T at most once, without T."""

    def weight(m: Expr, k: Expr) -> Expr:
        return phi.coefficient(phi.gap * m + k, m, share=k + 1)

    cases = []
    modulus = phi.gap * phi.classes
    for residue in range(modulus):
        case = form.case(modulus, residue)
        zeros = max((-call.args[0].subs(M, 0) for call in case.value.atoms(HELPER)), default=0)
        if len(phi.weights) == 2 and phi.has_parameters and 0 < zeros <= _MOST_ZEROS:
            case = case._replace(least=residue + modulus * int(zeros))
        cases.append(case._replace(value=case.value.replace(HELPER, weight)))
    divisors = possible_divisors(cases) if len(phi.weights) == 2 else []  # in a sum, the limits see to the exponents
    return SumForm(dict.fromkeys(before(cases), sympy.S.Zero), cases, divisors=divisors)


def _free_moment(jumps: Jumps, start: int, moment: int) -> Ratio:
    """Returns the generating function of a moment on all integers, from (level + jump)^r by the binomial theorem."""
    of_step = [sum((weight * jump**r for jump, weight in jumps.items()), FIELD.zero) for r in range(moment + 1)]
    functions: list[Ratio] = []
    for r in range(moment + 1):
        lower = sum((of_step[r - i] * comb(r, i) * function for i, function in enumerate(functions)), FIELD.zero)
        functions.append((lower * z + start**r) / (FIELD.one - of_step[0] * z))
    return functions[-1]


def _on_integers(phi: _Phi, start: int, levels: _Levels) -> SumForm | None:
    """Returns the sum for a walk without a boundary, whose jumps may have any length."""
    factors = levels.listed()
    if factors is None:
        return None
    cases = []
    modulus = phi.gap * phi.classes
    for residue in range(modulus):
        terms = []
        for level, factor in factors.items():
            shift, rest = divmod(level - start + phi.fall * residue, phi.gap)
            if not rest:
                terms.append(factor * phi.coefficient(modulus * M + residue, phi.classes * phi.fall * M + shift))
        cases.append(Case(modulus, residue, residue, sympy.Add(*terms)))
    # A binomial is zero where the lowest jump would be taken less than never, but its weight has a negative exponent.
    return SumForm({}, cases, divisors=possible_divisors(cases) if len(phi.weights) == 2 else [tidy(phi.weights[0])])
