"""From which places, at each time, a walk can still come to the target at the last step.

A set of places is one integer for each sheet, whose bit i stands for the i-th of the graph's levels.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from exactwalk_model.waiting import announce
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.weights import Weight

from .._writing.room import require_memory
from .graph import LAST_PLACE_BYTES, LAST_PLACE_SECONDS, Graph, Place

# These serve only the estimates of memory and time.
_SET_BYTES, _BYTES_PER_LEVEL = 40, 4 / 30  # Python holds 30 bits in 4 bytes.
_STEP_BYTES = 1000  # for each step of the walk that is being made
_SHIFT_SECONDS, _SECONDS_PER_LEVEL = 1e-6, 2e-10

Places: TypeAlias = list[int]
WeightTest: TypeAlias = Callable[[Weight], bool]


class _Shift(NamedTuple):
    """What the bands have in common that can be followed together."""

    source: int
    target: int
    reach: Reach
    jump: int
    time: int


class Prospects:
    """The places from which the target can be reached in the time that is left."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._low = graph, graph.bounds.all_levels.start
        self._require_room()
        self._moves = self._moves_with(bool)
        self._hopeful = [self._last_with(bool)]  # by the time that is left
        for _ in range(graph.steps):
            self._hopeful.append(self._before(self._hopeful, len(self._hopeful), self._moves))

    def can_finish(self, place: Place, left: int) -> bool:
        """Whether a walk from this place can end in the target after exactly so many more steps."""
        return left >= 0 and self._holds(self._hopeful[left], place)

    def some_walk_has(self, test: WeightTest) -> bool:
        """Whether the test holds for the weight of a move, or for the last weight, of any of the walks."""
        tested = self._moves_with(test)
        found = [self._last_with(test)]  # by the time that is left: the places from which such a walk can finish
        for left in range(1, self._graph.steps + 1):
            at_once, later = self._before(self._hopeful, left, tested), self._before(found, left, self._moves)
            found.append([first | second for first, second in zip(at_once, later, strict=True)])
        return self._holds(found[-1], self._graph.start)

    def _holds(self, places: Places, place: Place) -> bool:
        return place.level >= self._low and bool(places[place.sheet] >> (place.level - self._low) & 1)

    def _last_with(self, test: WeightTest) -> Places:
        """Returns the places at which a walk may end with a last weight that passes the test."""
        bitmaps = [bytearray(len(self._graph.bounds.all_levels) // 8 + 1) for _ in self._graph.sheets]
        for place, weight in self._graph.last_weights.items():
            if test(weight):
                byte, bit = divmod(place.level - self._low, 8)
                bitmaps[place.sheet][byte] |= 1 << bit
        return [int.from_bytes(bitmap, "little") for bitmap in bitmaps]

    def _moves_with(self, test: WeightTest) -> dict[_Shift, int]:
        """Returns for each shift the levels from which it has a weight that passes the test."""
        moves: dict[_Shift, int] = defaultdict(int)
        for band in self._graph.bands:
            move, levels = band.move, band.levels
            if move.weight.varies:
                passed = [test(band.weight_at(level)) for level in levels]
            else:
                passed = [test(move.weight)] * len(levels)
            gap = "0" * (levels.step - 1)
            bits = int(gap.join("1" if passes else "0" for passes in reversed(passed)), 2)
            shift = _Shift(band.source, band.target, move.reach, move.jump, move.time)
            moves[shift] |= bits << (levels.start - self._low)
        return moves

    def _before(self, sets: Sequence[Places], left: int, moves: dict[_Shift, int]) -> Places:
        """Returns the places from which, with this time left, one of the moves leads into the set for the time then."""
        places = [0] * len(self._graph.sheets)
        for (source, target, reach, jump, time), levels in moves.items():
            if time > left or not (ends := sets[left - time][target]):
                continue
            if reach == Reach.TO:
                if self._holds(sets[left - time], Place(target, jump)):
                    places[source] |= levels
                continue
            if reach == Reach.BELOW:
                ends |= -ends  # all levels from the lowest of them upwards
            places[source] |= levels & (ends >> jump if jump >= 0 else ends << -jump)
        return places

    def _require_room(self) -> None:
        """Refuses the search for the prospects if it would not fit the memory, and warns if it is long."""
        graph = self._graph
        sheets, width = len(graph.sheets), len(graph.bounds.all_levels)
        last_places = sheets * len(graph.bounds.at(graph.steps))
        each_step = _STEP_BYTES + sheets * (_SET_BYTES + width * _BYTES_PER_LEVEL)
        size = graph.steps * each_step + last_places * LAST_PLACE_BYTES
        require_memory(size, "finding the walks", graph.max_memory, "; ask for fewer steps")
        shifts = len({(band.source, band.target, band.move.jump) for band in graph.bands})
        seconds = (
            graph.steps * shifts * (_SHIFT_SECONDS + width * _SECONDS_PER_LEVEL) + last_places * LAST_PLACE_SECONDS
        )
        announce(seconds, "ask for fewer steps")
