"""The places that a question's walks can be at, and the moves between those.

A place is a level on a *sheet*. A sheet is a layer of the walk without patterns, and so knows what the patterns need to
know of the past. Where a pattern looks ahead, it also holds a guess about the future. A walk then has several *runs*
through the places, and exactly one of them can end.

The moves come in two forms: in bands, for work on many levels at once, and as the legs that leave one place.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from exactwalk_model.errors import InputError, LimitError
from exactwalk_model.lowering.tallies import without_tally
from exactwalk_model.walk.moves import Move, Reach
from exactwalk_model.walk.states import Layer, Progression, State
from exactwalk_model.walk.tally import COUNTER
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ZERO, Weight

from .._counting.query import Query
from .bounds import LevelBounds, within
from .stops import Stops

MOST_PATH_STEPS = 1_000_000  # One such walk takes some hundred megabytes while it is made.
LAST_PLACE_BYTES, LAST_PLACE_SECONDS = 200, 1e-5  # for each item of `last_weights`; only for estimates
_REMEMBERED_PLACES = 4096  # This bears only on speed.


class Sheet(NamedTuple):
    layer: Layer
    stop: Layer | None = None  # the stop that the move to this sheet has met


class Place(NamedTuple):
    sheet: int  # its number
    level: int


class Band(NamedTuple):
    """One move from evenly spaced levels of one sheet."""

    source: int
    target: int
    levels: range
    move: Move
    period: int  # of the move's rule, which says what k is
    gains: tuple[int, int] = (0, 0)  # (c, r): the move adds c + r k to a statistic that the model counts

    def gain_at(self, level: int) -> int:
        constant, rate = self.gains
        return constant + rate * (level // self.period - self.move.origin) if rate else constant

    def weight_at(self, level: int) -> Weight:
        return self.move.weight_at(level, self.period)


class Appearance(NamedTuple):
    """What can be seen of a move in a walk. Walks are listed in the order of these."""

    letter: str
    level: int  # the one that it leads to
    state: str
    time: int


class Leg(NamedTuple):
    """One move from one place."""

    appearance: Appearance
    end: Place
    gain: int  # what it adds to a statistic that the model counts
    weight: int  # its number in `Graph.weights`


class Ending(NamedTuple):
    """What comes to a walk by ending at one place."""

    weight: int  # its number in `Graph.weights`
    stop: Layer | None  # the stop that the walk has met
    gain: int  # as a leg's


class Graph:
    """The places and the moves for one question, whose target is all states unless it has another."""

    def __init__(self, query: Query, last_level: Fraction | None = None) -> None:
        """Makes the graph of a query.

        With `last_level`, the walks end only in those of the target's states that count as that level.
        """
        if len(query.steps) != 1:
            raise InputError("steps: the walks are those of one step count")
        (self.steps,) = query.steps
        if self.steps > MOST_PATH_STEPS:
            raise LimitError(f"steps: a walk that is written out has at most {MOST_PATH_STEPS:,} steps")
        self.max_memory = query.resources.max_memory
        self._target, self._ceiling = query.target or Target(moment=0), query.max_level
        self._stops = Stops(query.settled_model)
        self._model = model = without_tally(self._stops.model.unfolded)
        self._last_level = last_level
        may_end_stopped = any(pattern.stop and self._target.takes(pattern.stop) for pattern in query.model.patterns)
        last_levels = (None, None) if may_end_stopped else self._target.ends
        self.bounds = LevelBounds(model, self.steps, last_levels, self._ceiling)

        self.sheets = [Sheet(layer) for layer in model.layers]
        self._sheet_numbers = {sheet: number for number, sheet in enumerate(self.sheets)}
        self.start = Place(self._sheet_numbers[Sheet(model.start.layer)], model.start.level)
        self.bands = list(self._all_bands())
        self._bands_from: dict[int, list[Band]] = defaultdict(list)
        for band in self.bands:
            self._bands_from[band.source].append(band)
        self.longest_time = max((band.move.time for band in self.bands), default=1)

        self.weights: list[Weight] = []  # those met so far; their numbers are far quicker to hash and to count
        self.number_of = cache(self._new_number)
        self.legs = lru_cache(_REMEMBERED_PLACES)(self._legs)
        self.ending = lru_cache(_REMEMBERED_PLACES)(self._ending)

    @cached_property
    def last_weights(self) -> dict[Place, Weight]:
        """For each place at which a walk may end, what its weight is then multiplied by."""
        levels = self.bounds.at(self.steps)
        found = {}
        for number, sheet in enumerate(self.sheets):
            for level in within(levels, 0, 1) if sheet.layer.named else levels:
                place = Place(number, level)
                if weight := self._last_weight(place)[0]:
                    found[place] = weight
        return found

    def state(self, place: Place) -> State:
        """Returns the state of the written model that the place stands for."""
        layer = self.sheets[place.sheet].layer
        return State(self._model.hidden.get(layer) or layer, place.level)

    def _ending(self, place: Place) -> Ending:
        weight, stop, gain = self._last_weight(place)
        return Ending(self.number_of(weight), stop, gain)

    def _last_weight(self, place: Place) -> tuple[Weight, Layer | None, int]:
        """Returns the weight of ending at a place, the walk's stop if it has one, and the statistic's gain."""
        sheet = self.sheets[place.sheet]
        factor, stop = self._stops.split(self._model.factor(State(sheet.layer, place.level)))
        stop = sheet.stop or stop
        counted = State(stop) if stop else self.state(place)
        too_high = self._ceiling is not None and counted.level > self._ceiling
        if too_high or not self._target.factor(counted) or self._last_level not in (None, counted.level):
            return ZERO, stop, 0
        (gain, _), factor = _counted(factor)
        return factor, stop, gain

    def _legs(self, place: Place) -> list[Leg]:
        """Returns the moves from the place, in the order of their appearances. Those that look alike add up."""
        numbers: dict[tuple[Appearance, Place, int], int] = {}
        for band in self._bands_from[place.sheet]:
            if place.level not in band.levels:
                continue
            move, weight = band.move, band.weight_at(place.level)
            number, highest = self.number_of(weight), move.end(place.level)
            for level in range(highest + 1) if move.reach == Reach.BELOW else [highest]:
                end = Place(band.target, level)
                seen = Appearance(move.letter_between(place.level, level), level, str(self.state(end)), move.time)
                key = seen, end, band.gain_at(place.level)
                numbers[key] = self.number_of(self.weights[numbers[key]] + weight) if key in numbers else number
        return sorted(Leg(*key, number) for key, number in numbers.items() if self.weights[number])

    def _new_number(self, weight: Weight) -> int:
        self.weights.append(weight)
        return len(self.weights) - 1

    def _all_bands(self) -> Iterator[Band]:
        """Yields a band for each move of each rule, on each stretch of levels that the rule serves."""
        own_levels = defaultdict(list)
        for source in self._model.rules:
            if not source.period:
                own_levels[source.layer].append(source.offset)
        for source, moves in self._model.rules.items():
            stretches = list(self._stretches(source, sorted(own_levels[source.layer]) if source.period else []))
            for move in moves:
                weight, stop = self._stops.split(move.weight)
                gains, weight = _counted(weight)
                sheets = self._sheet_number(Sheet(source.layer)), self._sheet_number(Sheet(move.layer, stop))
                for levels in stretches:
                    if not self._model.integers and move.reach != Reach.TO:
                        levels = within(levels, -move.jump, levels.stop)
                    if levels:
                        yield Band(*sheets, levels, move._replace(weight=weight), source.period, gains)

    def _stretches(self, source: Progression, exceptions: list[int]) -> Iterator[range]:
        """Yields the levels from which the rule applies, in the stretches between those that have their own rules."""
        low, stop = self.bounds.all_levels.start, self.bounds.all_levels.stop
        if self._ceiling is not None:
            stop = min(stop, self._ceiling + 1)
        if not source.period:
            yield within(range(source.offset, source.offset + 1), low, stop)
            return
        levels = range(low + (source.offset - low) % source.period, stop, source.period)
        for exception in exceptions:
            if exception in levels:
                yield within(levels, low, exception)
                low = exception + 1
        yield within(levels, low, stop)

    def _sheet_number(self, sheet: Sheet) -> int:
        """Returns the sheet's place in `sheets`, to which a new one is added."""
        if sheet not in self._sheet_numbers:
            self._sheet_numbers[sheet] = len(self.sheets)
            self.sheets.append(sheet)
        return self._sheet_numbers[sheet]


def _counted(weight: Weight) -> tuple[tuple[int, int], Weight]:
    """Returns the exponent of COUNTER in the weight, as a constant and a multiple of k, and the weight without it."""
    parts = weight.by_exponent(COUNTER)
    if len(parts) > 1:
        raise InputError(
            "of: a weight holds several powers of that parameter, so a single walk has no one exponent; "
            "leave out `of` to see each walk's polynomial"
        )
    return next(iter(parts.items()), ((0, 0), ZERO))
