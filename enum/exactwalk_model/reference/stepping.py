"""Stepping a model forward, one move at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count
from math import comb
from operator import add
from typing import NamedTuple, TypeVar

from ..walk.rules import RuleSet
from ..walk.states import State
from ..walk.tally import COUNTER
from ..walk.target import Target
from ..walk.weights import ONE, ZERO, Weight
from .matching import Past, arrive, at_the_end

Coefficients = list[Fraction | int]  # of a polynomial, from alpha^0 up and without trailing zeros
Row = dict[State, Coefficients]  # only the states whose weight is not zero
Monomials = list[tuple[Fraction | int, int]]  # coefficients and powers of alpha
Terms = dict[tuple[int, ...], Fraction | int]  # in several parameters: each coefficient but zeros, by its exponents
SparseRow = dict[State, Terms]
Value = TypeVar("Value", Coefficients, Terms)
Multiplier = TypeVar("Multiplier")  # a weight, in the form by which a value is multiplied

_KEPT_WEIGHTS = 1024  # most levels repeat the weights of others; this bears only on speed and memory


class _Situation(NamedTuple):
    """All that the rest of a walk depends on."""

    state: State
    past: int | None  # the number of its past, or None once a pattern has stopped it
    tally: Fraction | int  # the tally so far; for a moment, the power of it by which the weights here are multiplied


def rows(model: RuleSet, max_level: int | None = None) -> Iterator[Row]:
    """Yields the weight of each state after 0, 1, 2, ... steps, for a model with at most one parameter."""
    one: Coefficients = [1]
    return _rows(model, max_level, one, _monomials, _add)


def sparse_rows(model: RuleSet, names: Sequence[str], max_level: int | None = None) -> Iterator[SparseRow]:
    """Yields the rows of a model with these parameters. Any other is 1; it may cancel in all results."""

    def terms(weight: Weight) -> Terms:
        found: Terms = {}
        for term, c in weight.terms.items():
            _add_term(found, tuple(map(term.power, names)), _plain(c))
        return found

    return _rows(model, max_level, terms(ONE), terms, _add_terms)


def _rows(
    model: RuleSet,
    max_level: int | None,
    one: Value,
    multiplier: Callable[[Weight], Multiplier],
    add_product: Callable[[Value, Value, Multiplier], None],
) -> Iterator[dict[State, Value]]:
    """Yields the rows, with values of the type of `one`. `add_product` adds a value times a weight to a total.

    It takes the model as it was written: a walk carries its past, and a move lands as late as its time says.
    """
    watcher, zero = _Watcher(model), type(one)
    ending = cache(watcher.ending)
    tallies_area = model.tally is not None and model.tally.of == "area"

    @lru_cache(_KEPT_WEIGHTS)
    def gains(
        tally: Fraction | int, weight: Weight, factor: Weight, doubled_area: int
    ) -> list[tuple[Fraction | int, Multiplier]]:
        return [(after, multiplier(part)) for after, part in _tallied(model, tally, weight * factor, doubled_area)]

    @lru_cache(_KEPT_WEIGHTS)
    def last_factor(tally: Fraction | int, factor: Weight, past: int | None) -> Multiplier:
        parts = _tallied(model, tally, factor * ending(past), 0)
        return multiplier(sum((_wanted(model, *part) for part in parts), ZERO))

    @cache
    def moves(place: _Situation) -> list[tuple[int, _Situation, Multiplier]]:
        found: list[tuple[int, _Situation, Multiplier]] = []
        if place.past is None:
            return found
        for end, weight, move in model.arrows(place.state):
            state, past, factor = watcher.after(place.past, move.letter_between(place.state.level, end.level), end)
            doubled_area = move.time * (place.state.level + state.level) if tallies_area else 0
            for tally, part in gains(place.tally, weight, factor, doubled_area):
                found.append((move.time, _Situation(state, past, tally), part))
        return found

    @cache
    def shown(place: _Situation) -> tuple[State | None, Multiplier]:
        return model.shown(place.state), last_factor(place.tally, model.factor(place.state), place.past)

    start, past, weight = watcher.after(0, "", model.start)
    landing: dict[int, dict[_Situation, Value]] = {0: {}}
    for tally, part in gains(0, ONE, weight, 0):
        add_product(landing[0].setdefault(_Situation(start, past, tally), zero()), one, part)
    for steps in count():
        arrived = landing.pop(steps, {}).items()
        alive = {p: value for p, value in arrived if value and (max_level is None or p.state.level <= max_level)}
        row: dict[State, Value] = {}
        for place, value in alive.items():
            state, factor = shown(place)
            if state:
                add_product(row.setdefault(state, zero()), value, factor)
        yield {state: value for state, value in row.items() if value}
        for place, value in alive.items():
            for time, target, factor in moves(place):
                add_product(landing.setdefault(steps + time, {}).setdefault(target, zero()), value, factor)


def _tallied(
    model: RuleSet, before: Fraction | int, weight: Weight, doubled_area: int
) -> Iterator[tuple[Fraction | int, Weight]]:
    """Yields what a place's tally becomes by a move with this weight and area, and the weight of getting there."""
    tally = model.tally
    if tally is None:
        yield before, weight
        return
    gains: dict[Fraction | int, Weight] = {_plain(Fraction(doubled_area, 2)): weight}
    if tally.of == "count":
        gains = {exponent: part for (exponent, _), part in weight.by_exponent(COUNTER).items()}
    for gain, part in gains.items():
        if tally.power is not None:  # (X + gain)^j by the binomial theorem
            i = int(before)
            yield from ((j, part * (comb(j, i) * gain ** (j - i))) for j in range(i, tally.power + 1))
        elif tally.value is None or before + gain <= tally.value or (model.integers and tally.of == "area"):
            yield before + gain, part


def _wanted(model: RuleSet, final: Fraction | int, weight: Weight) -> Weight:
    """Returns what is shown of a walk that ends with this tally and this weight."""
    tally = model.tally
    if tally is None:
        return weight
    if tally.mark is not None:
        return weight * tally.mark ** int(final) if final >= 0 and final == int(final) else ZERO
    return weight if final == (tally.value if tally.power is None else tally.power) else ZERO


def total(row: Row, target: Target, scale: Fraction = Fraction(1)) -> Coefficients:
    """Returns the target's sum over the row, times the scale."""
    found: Coefficients = []
    for state, value in row.items():
        if factor := target.factor(state):
            _add(found, value, [(_plain(factor * scale), 0)])
    return found


def sparse_total(row: SparseRow, target: Target, scale: Fraction = Fraction(1)) -> Terms:
    """Returns the target's sum over a row in several parameters, as `total` does in one."""
    found: Terms = {}
    for state, value in row.items():
        if factor := _plain(target.factor(state) * scale):
            for exponents, c in value.items():
                _add_term(found, exponents, factor * c)
    return found


class _Watcher:
    """Applies a model's patterns to its walks. Their pasts are numbered, from the empty one."""

    def __init__(self, model: RuleSet) -> None:
        self._patterns = model.patterns
        self._conditions = [condition for pattern in model.patterns for condition in pattern.conditions]
        self._pasts, self._numbers = [Past()], {Past(): 0}
        self._known: dict[tuple[int, str, tuple[bool, ...]], tuple[int, Weight, State | None]] = {}

    def after(self, past: int, letter: str, end: State) -> tuple[State, int | None, Weight]:
        """Returns the walk's state and past after a move to this state, and the patterns' factor for its weight."""
        if not self._patterns:
            return end, past, ONE
        key = past, letter, tuple(condition.holds(end.level) for condition in self._conditions)
        if key not in self._known:
            later, occurrences = arrive(self._patterns, self._pasts[past], letter, end.level)
            if self._numbers.setdefault(later, len(self._pasts)) == len(self._pasts):
                self._pasts.append(later)
            stops = (State(layer) for i in sorted(occurrences) if (layer := self._patterns[i].stop))
            self._known[key] = self._numbers[later], self._weight(occurrences), next(stops, None)
        number, weight, stop = self._known[key]
        return (stop, None, weight * self.ending(number)) if stop else (end, number, weight)

    def ending(self, past: int | None) -> Weight:
        """Returns what the patterns multiply a walk's weight by if it ends after this past."""
        if past is None:
            return ONE
        occurrences = at_the_end(self._patterns, self._pasts[past])
        return ZERO if occurrences is None else self._weight(occurrences)

    def _weight(self, occurrences: Counter[int]) -> Weight:
        """Returns the product of the weights of the patterns that occur, each as often as it does."""
        product = ONE
        for number in occurrences.elements():
            product = product * self._patterns[number].weight
        return product


def _monomials(weight: Weight) -> Monomials:
    return [(_plain(c), term.degree) for term, c in weight.terms.items()]


def _plain(number: Fraction) -> Fraction | int:
    """Returns a whole number as an int, which is far quicker."""
    return number.numerator if number.denominator == 1 else number


def _add(total: Coefficients, value: Coefficients, weight: Monomials) -> None:
    """Adds weight * value to the total."""
    for factor, power in weight:
        if not total and factor == 1:
            total += [0] * power + value
            continue
        total.extend([0] * (power + len(value) - len(total)))
        for i, coefficient in enumerate(value, power):
            total[i] += factor * coefficient
        while total and not total[-1]:
            total.pop()


def _add_terms(total: Terms, value: Terms, weight: Terms) -> None:
    """Adds weight * value to the total, in several parameters."""
    for shift, factor in weight.items():
        for exponents, coefficient in value.items():
            _add_term(total, tuple(map(add, exponents, shift)), factor * coefficient)


def _add_term(total: Terms, exponents: tuple[int, ...], coefficient: Fraction | int) -> None:
    total[exponents] = total.get(exponents, 0) + coefficient
    if not total[exponents]:
        del total[exponents]
