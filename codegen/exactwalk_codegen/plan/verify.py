"""Checks of a derivation against stepping, made before anything uses it."""

from collections.abc import Callable
from functools import cache, partial

from exactwalk_model.target import Target

from ..algebra import RING, Poly, alpha, powers, v
from ..kernel.solution import Solution
from ..stepping import Stepping, require
from .structures import ANY_LAYER, Form, Plan, Side

_SPARE = 4  # strides checked beyond those at which a form first has all its terms


def verify_plan(solution: Solution, plan: Plan) -> None:
    model, stepping = solution.model, Stepping(solution.model)
    expansions = [_Expansion(side) for side in plan.sides]
    for expansion in expansions:
        require(expansion.check(), model, "trinomial recurrence")
    for form in plan.forms:
        for j in range(2 if form.spacing else 1):
            target = form.target(model, j)

            @cache
            def value(strides: int, phase: int = form.phase, target: Target = target) -> Poly:
                return stepping.value(plan.stride * strides + phase, target)

            holds = expansions[form.side].check_form(form, form.shift + j * form.pace, value)
            require(holds, model, f"closed form for {target}")
    for steps in range(plan.stride * _SPARE * 2):  # a state with no form must have no weight
        for state in stepping.row(steps):
            forms = (f for f in plan.forms if f.phase == steps % plan.stride and f.layer != ANY_LAYER)
            covered = any(model.layers[f.layer] == state.layer and _covers(f, state.level) for f in forms)
            require(covered, model, f"closed form for {state}")


def _coefficient(coefficients: dict[int, Poly], power: int) -> Poly:
    return coefficients.get(power, RING.zero)


def _covers(form: Form, level: int) -> bool:
    j, rest = divmod(level - form.level, form.spacing) if form.spacing else (0, level - form.level)
    return j >= 0 and not rest


class _Expansion:
    """Constant terms by multiplying out, with no use of the recurrences."""

    def __init__(self, side: Side) -> None:
        self._side = side
        self._powers = [{0: RING.one}]
        self.term = cache(self._term)
        self.row_term = cache(self._row_term)

    def _term(self, strides: int, position: int, pole: Poly = RING.one) -> Poly:
        """CT phi^strides v^position / pole, for a pole with constant term 1"""
        if not 0 <= strides >= position:
            return RING.zero
        while len(self._powers) <= strides:
            last, side = self._powers[-1], self._side
            weights = (side.up, -1), (side.stay, 0), (side.down, 1)
            span = range(-len(self._powers), len(self._powers) + 1)
            self._powers.append({i: sum((w * last.get(i - j, 0) for w, j in weights), RING.zero) for i in span})
        higher = (c * self.term(strides, position + i, pole) for i, c in powers(pole, v).items() if i)
        return self._powers[strides].get(-position, RING.zero) - sum(higher, RING.zero)

    def _row_term(self, strides: int, index: int) -> Poly:
        """B(strides, strides - index), which its recurrence defines; the division must be exact."""
        if index < 0:
            return RING.zero
        (_, lead), *terms = self._side.row[1].terms.items()
        series = (lambda i: self.term(strides, strides - i)), (lambda i: self.row_term(strides, i))
        return -sum((c * series[which](index - lag) for (which, lag), c in terms), RING.zero).exquo(lead)

    def check(self) -> bool:
        side, strides, checks = self._side, _SPARE + 1, []
        for position in range(_SPARE):
            pair = [partial(self.term, position=j) for j in (position, position + 1)]
            checks += [r.holds(pair, i, 0, position) for r in side.steps for i in range(position + 1, strides + 2)]
            checks.append(side.row[0].holds([lambda i: self.term(strides, strides - i)], position + 1, strides, 0))
            for basis in side.bases:
                places = [(strides - series.lost, position + series.offset) for series in basis.series]
                poles = [basis.pole if series.pole else RING.one for series in basis.series]
                values = [powers(self.term(*place, pole), alpha) for place, pole in zip(places, poles, strict=True)]
                coefficients = [partial(_coefficient, value) for value in values]
                for which, (series, place) in enumerate(zip(basis.series, places, strict=True)):
                    own = coefficients if series.pole else coefficients[which:]
                    checks += [series.recurrence.holds(own, i, *place) for i in range(3 * strides)]
        return all(checks)

    def check_form(self, form: Form, position: int, value: Callable[[int], Poly]) -> bool:
        checks = []
        series = [lambda i: self.term(i, position), lambda i: self.term(i, position + 1), value]
        for strides in range(position + min(max(lag for _, lag in form.steps.terms), 2 * _SPARE) + _SPARE):
            checks.append(form.steps.holds(series, strides, 0, position))
            if form.row.terms:
                row: list[Callable[[int], Poly]] = [
                    value,
                    partial(self.row_term, strides),
                    partial(_coefficient, {strides - position: value(strides)}),
                ]
                checks.append(form.row.holds(row, strides - position, strides, 0))
            if form.parts and strides >= form.lost:
                bases = self._side.bases
                parts = (
                    p.weight * self.term(strides - form.lost, position + p.offset, bases[p.basis].pole)
                    for p in form.parts
                )
                checks.append(sum(parts, RING.zero) == form.divisor * value(strides))
        return all(checks)
