"""The coefficient as a finite sum of the trinomials T(m, k) = CT phi^m v^k."""

from math import lcm

import sympy

from ..algebra import FIELD, RING, Poly, Ratio, alpha, powers, v, valuation
from ..stages import stage
from .kernel_forms import KernelForms
from .statements import Case, Definition, Expr, Formula, M, Remark, Terms, tidy
from .subject import Subject

_T = sympy.Function("T")
_I, _K = sympy.symbols("i k")
_MOST_ORDER = 60


@stage("solving by the kernel method")
def finite_sum(subject: Subject) -> Formula:
    forms = KernelForms(subject)
    stride = forms.stride
    cases = [_case(forms, phase, series) for phase, series in enumerate(forms.phases)]
    early = [n for case in cases for n in range(case.residue, case.least, stride)]
    values = forms.values(max(early, default=0) + 1)
    terms = Terms({n: values[n].as_expr().expand() for n in sorted(early)}, cases)
    trinomial = _trinomial(forms)
    inlined = [case._replace(value=case.value.replace(_T, sympy.Lambda((M, _K), trinomial))) for case in cases]
    remark = Remark("a(n) is the value after n single steps.")
    return Formula(Terms(terms.initial, inlined).piecewise(), [remark, Definition(_T(M, _K), trinomial), terms])


def _trinomial(forms: KernelForms) -> Expr:
    """Of m strides, i go down, i + k up, and the rest stay."""
    given = forms.trinomial
    up, stay, down = (tidy(forms.unscaled(w, forms.stride)) for w in (given.up, given.stay, given.down))
    rest = M - 2 * _I - _K
    ways = sympy.binomial(M, _I) * sympy.binomial(M - _I, _I + _K)
    staying = stay**rest if stay else sympy.binomial(0, rest)
    moving = up ** (2 * _I + _K) if up == down else up ** (_I + _K) * (down**_I if down else 1)
    if not down:
        return (ways * staying * moving).subs(_I, 0)
    return sympy.Sum(ways * staying * moving, (_I, 0, M))


def _case(forms: KernelForms, phase: int, series: Ratio) -> Case:
    """[z^m] H = CT phi^(m - m_lag) F, for F = H sqrt(Delta) phi^m_lag: expand F's denominator in powers of v."""
    stride = forms.stride
    if not series:
        return Case(stride, phase, phase, sympy.S.Zero)
    integrand = forms.in_v(series * forms.solution.root)
    options = [(m_lag, *_binomial_poles(integrand * forms.trinomial.phi**m_lag)) for m_lag in range(3)]
    m_lag, rest, poles = min(options, key=lambda option: sum(len(powers(pole, v)) - 1 for pole, _ in option[2]))
    count = sum(len(powers(pole, v)) - 1 for pole, _ in poles)
    indices = iter(sympy.symbols(f"j1:{count + 1}") if count > 1 else [sympy.Symbol("j")])
    factor, position, limits = sympy.S.One, sympy.S.Zero, []
    for pole, multiplicity in poles:  # the multinomial theorem for (1 - the other terms)^-multiplicity
        (_, constant), *others = powers(pole, v).items()
        rest /= constant**multiplicity
        chosen = sympy.Integer(multiplicity - 1)
        for power, c in others:
            index = next(indices)
            factor *= (sympy.binomial(chosen + index, index) if chosen else 1) * tidy(-FIELD(c) / constant) ** index
            chosen += index
            position += power * index
            limits.append((index, 0, sympy.floor(M / power) if power > 1 else M))
    rest = forms.unscaled(rest, stride * m_lag + phase)
    shift, below = next(iter(powers(rest.denom, v).items()))
    terms = (tidy(FIELD.new(c, below)) * _T(M - m_lag, position + i - shift) for i, c in powers(rest.numer, v).items())
    summand = factor * sympy.Add(*terms)
    return Case(stride, phase, stride * m_lag + phase, sympy.Sum(summand, *limits) if limits else summand)


def _binomial_poles(function: Ratio) -> tuple[Ratio, list[tuple[Poly, int]]]:
    """The function as a Laurent polynomial over powers of poles; those at roots of unity join in one 1 - v^order."""
    poles, order, multiplicity = [], 1, 0
    for factor, count in function.denom.factor_list()[1]:
        if factor.degree(v) > 0 and not valuation(factor, v):
            orders = (i for i in range(1, _MOST_ORDER) if not factor.degree(alpha) and not (1 - v**i).rem(factor))
            if found := next(orders, 0):
                order, multiplicity = lcm(order, found), max(multiplicity, count)
            else:
                poles.append((factor, count))
    if multiplicity:
        poles.append((RING.one - v**order, multiplicity))
    for pole, count in poles:
        function *= pole**count
    return function, poles
