"""Checks of a derivation against stepping, made before anything uses it."""

from collections.abc import Callable
from functools import cache, partial

from exactwalk_model.model import Model

from ..algebra import RING, Poly, alpha, from_coefficients, k, n, powers
from ..stepping import Stepping, require
from .structures import ClosedForm, Family, Kind, Plan, PowerSeries, Sequence, Trinomial

_SPARE = 4  # strides checked beyond those at which a recurrence first has all its terms


def verify_plan(model: Model, plan: Plan) -> None:
    stepping = Stepping(model)

    def members(family: Family) -> list[tuple[str, int, Callable[[int], Poly]]]:
        """The name, the position and the values by stride of the first two."""

        def value(j: int, strides: int) -> Poly:
            return stepping.value(family.stride * strides + family.phase, family.target(model, j))

        count = 2 if family.spacing else 1
        return [
            (str(family.target(model, j)), family.shift + j * family.k_step, cache(partial(value, j)))
            for j in range(count)
        ]

    for sequence in plan.sequences:
        for name, position, value in members(sequence.family):
            require(_unrolls_to(sequence, position, value), model, f"recurrence for {name}")
    expansions = [_Expansion(trinomial) for trinomial in plan.trinomials]
    for expansion in expansions:
        require(expansion.check(), model, "trinomial recurrence")
    for form in plan.forms:
        for name, position, value in members(form.family):
            require(expansions[form.trinomial].check_form(form, position, value), model, f"closed form for {name}")
    families = [form.family for form in plan.forms if form.family.layer >= 0]
    for steps in range(families[0].stride * _SPARE * 2) if families else ():  # a state with no form has no weight
        for state in stepping.row(steps):
            due = (f for f in families if f.phase == steps % f.stride and model.layers[f.layer] == state.layer)
            require(any(_covers(f, state.level) for f in due), model, f"closed form for {state}")


def _unrolls_to(sequence: Sequence, position: int, value: Callable[[int], Poly]) -> bool:
    """Whether the series, unrolled as walk.h says, end in these values."""
    if not sequence.series:
        return not any(map(value, range(_SPARE)))
    terms: dict[tuple[str, int], Poly] = {}
    answer = sequence.series[-1]
    given = max((term.index for term in answer.given), default=0)
    count = position + max(min(answer.recurrence.order, 2 * _SPARE), given) + _SPARE
    for index in range(position, count):
        for series in sequence.series:
            own, lag = next(iter(series.recurrence.terms))
            known = next((term.value for term in series.given if term.index == index - position), None)
            if known is not None:
                terms[own, index] = known * sequence.ratio**position
                continue
            (_, lead), *rest = ((at, c.subs([(n, index), (k, position)])) for at, c in series.recurrence.terms.items())
            total = sum((c * terms.get((name, index - back), 0) for (name, back), c in rest), RING.zero)
            if not lead:
                return False
            terms[own, index - lag], remainder = divmod(-total, lead)
            if remainder:
                return False
    delay = next(iter(answer.recurrence.terms))[1]
    return all(terms.get((answer.recurrence.name, i), 0) == value(i) for i in range(count - delay))


def _coefficient(coefficients: dict[int, Poly], power: int) -> Poly:
    return coefficients.get(power, RING.zero)


def _covers(family: Family, level: int) -> bool:
    j, rest = divmod(level - family.level, family.spacing) if family.spacing else (0, level - family.level)
    return j >= 0 and not rest


class _Expansion:
    """Constant terms by multiplying out, with no use of the recurrences."""

    def __init__(self, trinomial: Trinomial) -> None:
        self._trinomial = trinomial
        self._powers = [{0: RING.one}]
        self.term = cache(self._term)
        self.row_term = cache(self._row_term)

    def _term(self, strides: int, position: int) -> Poly:
        """CT phi^strides v^position"""
        while len(self._powers) <= strides:
            last, phi = self._powers[-1], self._trinomial
            weights = (phi.up, -1), (phi.stay, 0), (phi.down, 1)
            span = range(-len(self._powers), len(self._powers) + 1)
            self._powers.append({i: sum((w * last.get(i - j, 0) for w, j in weights), RING.zero) for i in span})
        return self._powers[strides].get(-position, RING.zero)

    def _row(self, strides: int) -> dict[str, Callable[[int], Poly]]:
        return {"C": lambda i: self.term(strides, strides - i), "B": partial(self.row_term, strides)}

    def _row_term(self, strides: int, index: int) -> Poly:
        """B(strides, strides - index), which its recurrence defines; the division must be exact."""
        if index < 0:
            return RING.zero
        (_, lead), *terms = self._trinomial.row_over_pole.terms.items()
        series = self._row(strides)
        return -sum((c * series[name](index - lag) for (name, lag), c in terms), RING.zero).exquo(lead)

    def check(self) -> bool:
        return all(self._trinomial.row.holds(self._row(_SPARE + 1), i + 1, _SPARE + 1) for i in range(_SPARE))

    def check_form(self, form: ClosedForm, position: int, value: Callable[[int], Poly]) -> bool:
        checks = []
        for strides in range(position + 3 * _SPARE) if form.row.terms else ():
            row = self._row(strides) | {"A": partial(_coefficient, {strides - position: value(strides)})}
            checks.append(form.row.holds(row, strides - position, strides))
        least = max([position, *(series.m_lag for series in form.powers)])
        for strides in (least, least + 1, least + _SPARE, least + _SPARE + 1) if form.powers else ():
            checks.append(self._by_powers(form.powers, strides, position, value(strides)))
        return all(checks)

    def _by_powers(self, chain: list[PowerSeries], strides: int, position: int, expected: Poly) -> bool:
        """Whether the series in the power of alpha, unrolled as walk.h says, end in this polynomial."""
        count, terms = max(expected.degree(alpha), 0) + _SPARE, {}
        places = [(strides - series.m_lag, position + series.k_offset) for series in chain]
        firsts = [self._first_term(series, *place) for series, place in zip(chain, places, strict=True)]
        for index in range(count + chain[-1].delay):
            for series, place, (start, first) in zip(chain, places, firsts, strict=True):
                if index <= start:
                    terms[series.recurrence.name, index] = first * (index == start)
                    continue
                lead, *rest = series.recurrence.multipliers(index, *place)
                keys = list(series.recurrence.terms)[1:]
                total = sum(c * terms.get((name, index - lag), 0) for c, (name, lag) in zip(rest, keys, strict=True))
                terms[series.recurrence.name, index], remainder = divmod(-total, lead) if lead else (0, total)
                if remainder:
                    return False
        return bool(
            expected == from_coefficients(terms[chain[-1].recurrence.name, i + chain[-1].delay] for i in range(count))
        )

    def _first_term(self, series: PowerSeries, strides: int, position: int) -> tuple[int, int]:
        if series.kind == Kind.VALUE:
            return -1, 0
        if series.kind == Kind.TRINOMIAL:
            lowest = powers(self.term(strides, position), alpha).items()
            return next(((power, int(c.LC)) for power, c in lowest), (0, 0))
        rest, coefficient = series.lowest**strides * series.numerator, 0
        for power in range(strides - position + 1):
            coefficient = int(rest.coeff(alpha**power))
            rest -= coefficient * alpha**power * series.pole
        return series.start_m * strides + series.start_k * position + series.delay, coefficient
