"""A plan from the kernel method's solution: a sequence and a closed form for every state, level and moment."""

from exactwalk_model.blueprint import ALL_LAYERS, ANY_LAYER
from exactwalk_model.target import Target

from ..algebra import RING, Poly, alpha, common_multiple
from ..kernel import extraction, solution, trinomial
from ..recurrence import Recurrence
from .structures import (
    Basis,
    ClosedForm,
    Family,
    Given,
    Part,
    Plan,
    PowerSeries,
    Sequence,
    Series,
    Trinomial,
)

_MOST_POWER_DEGREE = 4  # of a stride's weights; the differential equation is slow to find beyond it


def kernel_plan(solved: solution.Solution, moments: tuple[int, ...]) -> Plan:
    closed = _closed_forms(solved, moments)
    distinct = list(dict.fromkeys(form.trinomial for form in closed.values()))
    in_rows = [form for family, form in closed.items() if family.layer >= 0]
    poles = [common_multiple(extraction.row_pole(f) for f in in_rows if f.trinomial == t) for t in distinct]
    plan = Plan([], [_trinomial(weights, pole) for weights, pole in zip(distinct, poles, strict=True)])
    pairs = [_pair(weights) for weights in distinct]
    for family, form in closed.items():
        i = distinct.index(form.trinomial)
        plan.sequences.append(
            Sequence(family, [*pairs[i], Series(extraction.along_steps(form), [])], form.trinomial.up)
        )
        row = Recurrence({}) if family.layer < 0 else extraction.along_row(form, poles[i])
        plan.forms.append(ClosedForm(family, i, row, *_parts(form, plan.trinomials[i].bases)))
    return plan


def _closed_forms(solved: solution.Solution, moments: tuple[int, ...]) -> dict[Family, extraction.ClosedForm]:
    layers, stride = solved.model.layers, solved.tracks.stride
    sums = [*enumerate(layers)] + [(ANY_LAYER, None)] * (sum(not layer.named for layer in layers) != 1)
    closed = {}
    for phase in range(stride):
        wanted = [(index, 0, levels) for index, layer in sums for levels in solved.families(phase, layer)]
        wanted += [(ALL_LAYERS, i, solution.Family(0, solved.series(phase, Target(moment=i)))) for i in moments]
        for index, moment, levels in wanted:
            form = extraction.closed_form(solved, levels.first, levels.spacing)
            place = index, levels.level, levels.level, levels.spacing, moment
            closed[Family(stride, phase, *place, form.shift, levels.y_step)] = form
    return closed


def _pair(weights: trinomial.Trinomial) -> list[Series]:
    """C(n, k) and C(n, k + 1) begin with up^k and 0."""
    first, second = weights.along_steps()
    return [Series(first, [Given(0, RING.one)]), Series(second, [Given(0, RING.zero)])]


def _trinomial(weights: trinomial.Trinomial, pole: Poly) -> Trinomial:
    three = weights.up, weights.stay, weights.down
    small = max(weight.degree(alpha) for weight in three) <= _MOST_POWER_DEGREE
    recurrence = weights.along_powers() if small else None
    bases = [Basis(RING.one, [PowerSeries(recurrence)])] if recurrence else []
    return Trinomial(*three, weights.along_row(), extraction.row_series(pole), bases)


def _parts(form: extraction.ClosedForm, bases: list[Basis]) -> tuple[int, Poly, list[Part]]:
    """Adds the bases that the form needs."""
    found = extraction.partial_fractions(form) if bases else None
    if found is None:
        return 0, RING.zero, []
    parts = []
    for pole, offset, weight in found.parts:
        known = [basis.pole for basis in bases]
        if pole not in known:
            driven, plain = extraction.along_powers(form.trinomial, pole), bases[0].series[0].recurrence
            assert driven
            series = [PowerSeries(plain.renamed(f"C{i}"), m_lag=1, k_offset=at) for i, at in enumerate(driven.offsets)]
            bases.append(Basis(pole, [*series, PowerSeries(driven.recurrence, over_pole=True)]))
        parts.append(Part([*known, pole].index(pole), offset, weight))
    return found.m_lag, found.divisor, parts
