"""Sums over walks by their height, which is the lowest ceiling that a walk stays under.

If F(h) is the weight under the ceiling h, the walks of height h weigh F(h) - F(h - 1). So by Abel's summation

    the sum of f(height) * weight  =  the sum over h of (f(h) - f(h + 1)) F(h),

where f is taken to be 0 above the highest ceiling. Some methods find such a sum without finding each F(h).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from exactwalk_model.waiting import announce
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.target import Target

from .._writing.results import Entry, Progress
from . import chooser
from .methods.ceilings import Multiplier
from .methods.closed_ceilings import CeilingSeries
from .query import Query
from .values import RingValue, constant, scaled_entries, unpacked

_WORKING_COPIES = 3  # for each step count: the weights under two ceilings, and their difference


class Heights:
    """The walks of a query by their height. A statistic in the query is passed over."""

    def __init__(self, query: Query, levels: range, sums: int = 0, kept: bool = False) -> None:
        """Chooses the method for these ceilings, and for so many sums over them.

        Without sums it is for the weight of each height. If those are `kept`, memory must hold them all.
        """
        self._steps, self._levels, self._target = query.steps, levels, query.target or Target(moment=0)
        counted = replace(query, target=self._target, bernstein=None, asked=None)
        self._packing = counted.packing
        if self._packing and self._packing.is_sparse and len(self._packing.free) > 1:
            self._packing, self._scale = None, Fraction(1)  # Such values are added as their terms, not packed.
        else:
            self._scale = query.scale / counted.model_at_alpha.denominator
            counted = _in_whole_numbers(counted)
        copies = _WORKING_COPIES + (len(levels) if kept else sums)
        self._counted = counted.using(held=query.resources.held + len(query.steps) * copies)
        self.method = chooser.ceilings(self._counted, levels, sums)

    def announce(self) -> None:
        """Says so if the job is long, and refuses a hopeless one."""
        announce(chooser.announced_seconds(chooser.witnessed(self.method)), "ask for fewer steps")

    def weights(self, progress: Progress | None = None) -> Iterator[tuple[int, list[Entry]]]:
        """Yields each level with the weight, at each step count, of the walks of that height.

        The first level takes in all lower heights.
        """
        below = [constant(0, self._counted)] * len(self._steps)
        for level, within in zip(self._levels, self.method.run(progress), strict=True):
            yield level, self._scaled([weight - lower for weight, lower in zip(within, below, strict=True)])
            below = within

    def sums(self, functions: Sequence[Callable[[int], int]], progress: Progress | None = None) -> list[list[Entry]]:
        """Returns for each function f, at each step count, the sum of f(height) * weight."""
        multipliers = [self._multiplier(f) for f in functions]
        return [self._scaled(values) for values in self.method.sums(multipliers, progress)]

    def sum_to_print(self, f: Callable[[int], int], progress: Progress | None = None) -> list[Entry]:
        """Returns what `sums` does for one function, but perhaps in FLINT's numbers, which print as they are."""
        if not isinstance(self.method, CeilingSeries):
            return self.sums([f], progress)[0]
        values = self.method.scaled_sum(self._multiplier(f), self._scale, progress)
        return [
            Entry(steps, self._target, (value,) if value else ())
            for steps, value in zip(self._steps, values, strict=True)
        ]

    def _multiplier(self, f: Callable[[int], int]) -> Multiplier:
        """Returns what the weight under each ceiling is multiplied by, in the sum of f(height) * weight."""
        return lambda level: f(level) if level == self._levels[-1] else f(level) - f(level + 1)

    def _scaled(self, values: list[RingValue]) -> list[Entry]:
        """Returns the counted values as entries, at the scale that was asked for."""
        entries = scaled_entries(values, self._scale, self._counted)
        return [self._packing.unpacked(entry) if self._packing else entry for entry in entries]


def by_height(
    query: Query, progress: Progress | None = None, kept: bool = False
) -> Iterator[tuple[int, list[RingValue]]]:
    """Yields each possible height with its walks' weight at each step count. If `kept`, memory must hold them all."""
    if not query.steps:
        return
    heights = Heights(query, possible_heights(query), kept=kept)
    heights.announce()
    for level, weights in heights.weights(progress):
        yield level, list(unpacked(weights, query))


def height_sums(query: Query, powers: Sequence[int], progress: Progress | None = None) -> list[list[RingValue]]:
    """Returns for each power, at each step count, the sum of height^power * weight."""
    if not query.steps:
        return [[] for _ in powers]
    heights = Heights(query, possible_heights(query), sums=len(powers))
    heights.announce()
    by_power = heights.sums([partial(pow, exp=power) for power in powers], progress)
    return [list(unpacked(sums, query)) for sums in by_power]


def possible_heights(query: Query) -> range:
    """Returns a range that holds the height of every walk that the query counts."""
    model, steps = query.model, query.steps[-1]
    core = model.core
    lowest_end, highest_end = query.target.ends if query.target else (None, None)
    bottom = core.start.level if lowest_end is None else max(core.start.level, lowest_end)
    # A move goes to a fixed level or by a jump, so no walk rises above the highest of those by more than its jumps.
    tops = [model.fixed_levels[1] + steps * max([0, *model.jumps]), query.counted_model.blueprint.data["highest"]]
    if query.max_level is not None:
        tops.append(query.max_level)
    periodic_moves = (move for source, moves in core.rules.items() if source.period for move in moves)
    if highest_end is not None and all(move.reach == Reach.BY for move in periodic_moves):
        # A walk takes at least (h - fixed) / rise steps to get up to h, and (h - back) / fall to come back.
        rise, fall = max([1, *core.jumps]), -min([0, *core.jumps])
        fixed = core.fixed_levels[1]
        back = max(fixed, highest_end)
        tops.append(max(back, (steps * rise * fall + fixed * fall + back * rise) // (rise + fall)))
    return range(bottom, min(tops) + 1)


def _in_whole_numbers(query: Query) -> Query:
    """Returns the query whose values add quickest: numbers, or else polynomials in one variable, with few fractions."""
    model = query.counted_model
    alpha = query.alpha
    if alpha is None and not model.parameters:
        alpha = Fraction(1)  # Any value makes numbers of the constant polynomials.
    scale = Fraction(query.model_at_alpha.denominator)
    return replace(query, model=model, alpha=alpha, scale=scale)
