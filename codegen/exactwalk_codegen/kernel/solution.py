"""The kernel method: every state's generating function as a rational function of y.

With z = y / (1 + stay y + up down y^2), the only power series solution of

    f(j) = z (up f(j-1) + stay f(j) + down f(j+1))

beyond the boundary has f(j+1) = up y f(j), and toward minus infinity f(j-1) = down y f(j). That closes the
boundary's equations to a finite linear system over Q(alpha, y).
"""

from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import NamedTuple

from exactwalk_model.model import Model
from exactwalk_model.walk.states import Layer, State
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import Weight

from ..algebra import FIELD, RING, Poly, Ratio, from_coefficients, v, y
from .tracks import Tracks, find_tracks

_UPWARD, _DOWNWARD = 1, -1  # the directions of a tail


class LevelFamily(NamedTuple):
    """The levels level + j * spacing, j >= 0, whose generating functions are first * (weight * y)^(j * y_step).

    The weight is the one that leads outward. With spacing 0 the family is one level, and otherwise it is a tail.
    """

    level: int
    first: Ratio
    spacing: int = 0
    y_step: int = 0


@dataclass(frozen=True)
class Phase:
    """The states' generating functions for the step counts stride * m + phase, with z marking m."""

    values: dict[State, Ratio]  # the non-zero ones from lowest to highest; each tail continues the last `spacing`
    lowest: int
    highest: int
    spacing: int


@dataclass(frozen=True)
class Solution:
    """The generating functions of a core whose weights are multiplied by its denominator."""

    model: Model
    tracks: Tracks

    def scaled(self, weight: Weight, steps: int) -> Poly:
        """Returns the weight of so many steps times denominator^steps, which has integer coefficients."""
        return from_coefficients(int(c * self.model.denominator**steps) for c in weight.coefficients)

    @cached_property
    def up(self) -> Poly:
        """The weight of a stride up a track."""
        return self.scaled(self.tracks.up, self.tracks.stride)

    @cached_property
    def stay(self) -> Poly:
        """The weight of a stride that ends where it began, on a track."""
        return self.scaled(self.tracks.stay, self.tracks.stride)

    @cached_property
    def down(self) -> Poly:
        """The weight of a stride down a track."""
        return self.scaled(self.tracks.down, self.tracks.stride)

    @cached_property
    def quadratic(self) -> Poly:
        """The polynomial that equals y / z."""
        return 1 + self.stay * y + self.up * self.down * y**2

    @cached_property
    def root(self) -> Ratio:
        """The square root of the kernel's discriminant, (1 - stay z)^2 - 4 up down z^2."""
        return FIELD.new(1 - self.up * self.down * y**2, self.quadratic)

    def outward(self, direction: int) -> Poly:
        """Returns the weight c in v = c y for a tail in this direction. Where there is no tail, any c but 0 will do."""
        if self.down and (direction < 0 or not self.up):
            return self.down
        return self.up if self.up else RING.one

    @cached_property
    def phases(self) -> list[Phase]:
        """The generating functions for each residue of the step count modulo the stride."""
        tracks = self.tracks
        even = Phase(self._boundary_values(), tracks.lowest, tracks.highest, tracks.spacing)
        if tracks.stride == 1:
            return [even]
        return [even, self._one_step_after(even)]

    def series(self, phase: int, target: Target) -> Ratio:
        """Returns the generating function of a state, a level, a range of levels or a moment."""
        if not target.whole:
            return sum((self._within(family, target) for family in self.families(phase, target.layer)), FIELD.zero)
        total = FIELD.zero
        for family in self.families(phase, None):
            total += family.first * self.power_sum(family, target.moment or 0)
        if target.moment == 0:  # the named states are at level 0, so they count only here
            total += sum((f for state, f in self.phases[phase].values.items() if state.layer.named), FIELD.zero)
        return total

    def families(self, phase: int, layer: Layer | None) -> list[LevelFamily]:
        """Returns all non-zero generating functions of a layer, or of the levels summed over layers, by level."""
        part = self.phases[phase]
        levels: dict[int, Ratio] = {}
        for state, value in part.values.items():
            if Target(layer, state.level).factor(state):
                levels[state.level] = levels.get(state.level, FIELD.zero) + value
        tails = []
        if layer is None or not layer.named:
            tails += self._take_tails(part, levels, _UPWARD)
            tails += self._take_tails(part, levels, _DOWNWARD)
        single = [LevelFamily(level, value) for level, value in levels.items() if value]
        return sorted(single + tails, key=lambda family: family.level)

    def family_ratio(self, family: LevelFamily) -> Poly:
        """Returns the ratio of each of a family's generating functions to the one before."""
        return self._ratio(family.spacing) ** family.y_step

    def power_sum(self, family: LevelFamily, moment: int) -> Ratio:
        """Returns the sum over the family of level^moment * r^j, where r is its ratio.

        That is (level + spacing r d/dr)^moment applied to 1 / (1 - r).
        """
        if not family.spacing:
            return FIELD(family.level**moment)
        r = v  # the ring has no variable of its own for it
        top = RING.one  # over (1 - r)^order
        for order in range(1, moment + 1):
            top = (family.level * top + family.spacing * r * top.diff(r)) * (1 - r) + family.spacing * order * r * top
        ratio = self.family_ratio(family)
        return FIELD.new(top.compose(r, ratio), (1 - ratio) ** (moment + 1))

    def _within(self, family: LevelFamily, target: Target) -> Ratio:
        """Returns the family's part of a target that is a level or a range of levels."""
        if not family.spacing:
            return family.first * target.factor(State(target.layer or Layer(""), family.level))

        def onward(skipped: int) -> Ratio:
            """Returns the sum over the family without its first levels."""
            rest = family._replace(level=family.level + skipped * family.spacing)
            return family.first * self.family_ratio(family) ** skipped * self.power_sum(rest, target.moment or 0)

        low, high = target.ends
        near, far = (low, high) if family.spacing > 0 else (high, low)
        before = 0  # how many members come before the range
        if near is not None:
            before = max(-((family.level - near) // family.spacing), 0)
        if far is None:
            return onward(before)
        up_to_far = (far - family.level) // family.spacing + 1
        return onward(before) - onward(max(up_to_far, before))

    def _take_tails(self, part: Phase, levels: dict[int, Ratio], direction: int) -> list[LevelFamily]:
        """Returns the tails in this direction, each begun as far inward as it holds, and removes their levels."""
        spacing, y_step = direction * part.spacing, part.spacing // self.tracks.spacing
        ratio = self._ratio(direction) ** y_step
        if not ratio:
            return []
        edge = part.highest if direction == _UPWARD else part.lowest
        tails = []
        for outermost in range(edge, edge - spacing, -direction):
            level, first = outermost, levels.pop(outermost, FIELD.zero)
            if not first:
                continue
            while levels.get(level - spacing, FIELD.zero) * ratio == first:
                level -= spacing
                first = levels.pop(level)
            if direction == _UPWARD and level < part.lowest + spacing and self._ratio(_DOWNWARD):
                levels[level] = first  # the lower tail starts from this level too, so it is left to that one
                level, first = level + spacing, first * ratio
            tails.append(LevelFamily(level, first, spacing, y_step))
        return tails

    def _ratio(self, direction: int) -> Poly:
        """Returns the factor that a generating function gains with each place along a tail in this direction."""
        if direction > 0:
            return self.up * y
        return self.down * y if self.model.integers else RING.zero

    def _one_step_after(self, even: Phase) -> Phase:
        """Returns the odd phase.

        One more step keeps the tails geometric, with a common period of the tracks and the rules, wherever it sees
        only tails and rules in k. That is so from one jump beyond both the boundary and the fixed levels.
        """
        model = self.model
        spacing, jump = lcm(self.tracks.spacing, *model.periods), model.longest_jump
        low, high = model.fixed_levels
        highest = max(even.highest, high) + jump + spacing
        lowest = lowest_source = 0
        if model.integers:
            lowest = min(even.lowest, low) - jump - spacing
            lowest_source = lowest - jump
        sources = [State(layer) for layer in model.layers if layer.named]
        for level in range(lowest_source, highest + jump + 1):
            sources += [State(layer, level) for layer in model.layers if not layer.named]
        odd: dict[State, Ratio] = {}
        for source in sources:
            value = self._value(even, source)
            if not value:
                continue
            for end, weight in model.moves(source):
                if lowest <= end.level <= highest:
                    odd[end] = odd.get(end, FIELD.zero) + value * self.scaled(weight, 1)
        return Phase({state: value for state, value in odd.items() if value}, lowest, highest, spacing)

    def _value(self, phase: Phase, state: State) -> Ratio:
        """Returns the generating function of any state, also of one on a tail."""
        if state.layer.named or phase.lowest <= state.level <= phase.highest:
            return phase.values.get(state, FIELD.zero)
        if state.level > phase.highest:
            direction, beyond = _UPWARD, state.level - phase.highest
        else:
            direction, beyond = _DOWNWARD, phase.lowest - state.level
        distance = beyond + -beyond % phase.spacing  # rounded up to a multiple of the spacing
        nearest = phase.values.get(State(state.layer, state.level - direction * distance))
        if nearest is None:
            return FIELD.zero
        return nearest * self._ratio(direction) ** (distance // self.tracks.spacing)

    def _boundary_values(self) -> dict[State, Ratio]:
        """Returns the boundary's generating functions that are not zero.

        The states are eliminated one by one, from the farthest inward, which keeps a banded system banded. Every gain
        from a state vanishes at y = 0, so no pivot 1 - gain is zero.
        """
        gains = self._gains()
        order = sorted(gains, key=lambda state: -abs(state.level - self.model.start.level))
        for done, state in enumerate(order, 1):
            pivot = 1 - gains[state].pop(state, FIELD.zero)
            gains[state] = {source: gain / pivot for source, gain in gains[state].items()}
            for later in order[done:]:
                if through := gains[later].pop(state, None):
                    for origin, gain in gains[state].items():
                        gains[later][origin] = gains[later].get(origin, FIELD.zero) + through * gain
        values: dict[State | None, Ratio] = {None: FIELD.one}
        for state in reversed(order):
            values[state] = sum((gain * values[source] for source, gain in gains[state].items()), FIELD.zero)
        return {state: values[state] for state in gains if values[state]}

    def _gains(self) -> dict[State, dict[State | None, Ratio]]:
        """Returns the boundary's equations, f(state) = the sum of gain * f(source). None is the empty walk, f = 1."""
        z = FIELD.new(y, self.quadratic)
        gains: dict[State, dict[State | None, Ratio]] = {state: {} for state in self.tracks.boundary}
        gains[self.model.start][None] = FIELD.one
        for source, row in self.tracks.boundary.items():
            for end, weight in row.items():
                gain = self.scaled(weight, self.tracks.stride)
                if end not in gains:  # out along the tail, and back with the opposite weight
                    end, gain = source, self.up * self.down * y
                gains[end][source] = gains[end].get(source, FIELD.zero) + z * gain
        return gains


def solve(model: Model) -> Solution:
    """Returns the solution for the model's core. Raises NoFormulaError, with the reason, outside the method's class."""
    return Solution(model.core, find_tracks(model))
