"""A target's values under all high ceilings at once, from the closed forms of a walk on tracks.

The forms take one step count at a time. Low ceilings would need many of their terms, so those are stepped. A sum over
the ceilings can also be taken for all step counts at once.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import isqrt, log2, sqrt
from typing import TYPE_CHECKING

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.numbers import Ratio

from ..._writing.results import Progress
from ..values import RingValue
from .ceilings import CeilingMethod, Multiplier
from .compiled import Compiled, plan_at_hand
from .method import Cost
from .stepped_ceilings import SteppedCeilings

if TYPE_CHECKING:
    from exactwalk_codegen.kernel.ceilings import Ceilings

_WORKING_ROWS = 30  # a bound, by measurement, on the rows of numbers that the closed forms hold while they work
_SERIES_COPIES = 40  # and on the copies of a series that a product or a division of two holds

# These bear only on speed.
_START_SECONDS = 0.04  # to load FLINT and to solve for the forms
_RUN_SECONDS = 1e-8  # for each byte of a value and each run along the row; n steps take about √n runs of length n
_STEPPED_SHARE = 1 / 3  # the ceilings up to this share of √n are stepped
_TYPICAL_SHARE = 0.6  # a row costs the step count to the power 2.5, so the mean cost is that so far along the counts
_PRODUCT_SECONDS, _MEASURED_BITS = 4e-3, 1e6  # for one product, and the length of the series at which it takes that
_PRODUCT_GROWTH = 1.1  # its time grows like this power of the length
_HALVING_PRODUCTS = 1 / 8  # reading off takes one product, and so many more for each halving of the step counts
_ROOT_PRODUCTS = 1 / 3  # the sum takes so many times √n products, but next to nothing where the weights are all 1


class ClosedCeilings(CeilingMethod):
    """Gives the same lists as the stepped ceilings that it is made from, for a query whose values are integers."""

    name = "closed ceilings"

    def __init__(self, stepped: SteppedCeilings) -> None:
        assert stepped.query.scale == stepped.query.model_at_alpha.denominator  # That is the scale of the forms.
        self.query, self.levels, self._stepped = stepped.query, stepped.levels, stepped
        self._shortest = max(int(_STEPPED_SHARE * isqrt(self.query.steps[-1])), 1)  # of the stretches of plain states
        self._forms: Ceilings | None = None

    @cached_property
    def cost(self) -> Cost:
        steps, sizes = self.query.steps, self._sizing
        typical = steps[0] + _TYPICAL_SHARE * (steps[-1] - steps[0])
        value_bytes = sizes.estimate.result * typical / max(steps[-1], 1)
        closed = len(steps) * sqrt(typical) * typical * value_bytes * _RUN_SECONDS
        low = self._stepped.below(self._stepped.levels.start + 2 * self._shortest)
        return sizes.cost._replace(seconds=_START_SECONDS + closed + low.cost.seconds)

    @cached_property
    def applies(self) -> bool:
        """Whether the walk has closed forms."""
        from exactwalk_codegen.kernel.tracks import find_tracks

        try:
            find_tracks(self.query.model_at_alpha)  # This turns most walks away before FLINT is loaded.
            self._solved()
        except NoFormulaError:
            return False
        return True

    def _solved(self) -> "Ceilings":
        """Returns the closed forms. Raises NoFormulaError if the walk has none."""
        if self._forms is None:
            from exactwalk_codegen.kernel.ceilings import Ceilings

            assert self.query.target is not None
            parities = {steps % 2 for steps in self.query.steps[:2]}
            self._forms = Ceilings(self.query.model_at_alpha, self.query.target, parities)
        return self._forms

    def run(self, progress: Progress | None = None) -> Iterator[list[RingValue]]:
        self._sizing.require_fit()
        forms, levels = self._solved(), self._stepped.levels
        yield from self._stepped.below(forms.lowest(self._shortest)).run()
        by_steps = []
        for steps in self.query.steps:
            by_steps.append([int(value) for value in forms.values(steps, self._shortest, levels.stop - 1)])
            if progress:
                progress((len(by_steps) / len(self.query.steps)) ** 2)
        yield from map(list, zip(*by_steps, strict=True))

    @cached_property
    def _sizing(self) -> Compiled:
        """A count that is never run, whose memory allows for all the values that are held here."""
        held = (len(self.query.steps) + _WORKING_ROWS) * len(self._stepped.levels)
        return Compiled(self.query.using(held=held), plan_at_hand(self.query))


class CeilingSeries(ClosedCeilings):
    """Takes sums over the ceilings as series, from which all step counts are read off together."""

    name = "ceiling series"

    def __init__(self, stepped: SteppedCeilings, sums: int) -> None:
        super().__init__(stepped)
        self._sums = sums

    @cached_property
    def products(self) -> float:
        """The rough number of products of two whole series that all the sums take."""
        products = 1 + _HALVING_PRODUCTS * log2(len(self.query.steps))
        if any(weight.number != 1 for weight in self.query.model_at_alpha.weights):
            products += _ROOT_PRODUCTS * isqrt(self.query.steps[-1])
        return self._sums * products

    @cached_property
    def cost(self) -> Cost:
        sizes = self._stepped.largest
        length = (self.query.steps[-1] + 1) * (sizes.estimate.bits + 1)
        seconds = self.products * _PRODUCT_SECONDS * (length / _MEASURED_BITS) ** _PRODUCT_GROWTH
        return Cost(_START_SECONDS + seconds, sizes.cost.memory + _SERIES_COPIES * length / 8, sizes.cost.limit)

    def sums(self, multipliers: Sequence[Multiplier], progress: Progress | None = None) -> list[list[RingValue]]:
        forms, found = self._solved(), list[list[RingValue]]()
        for i, multiplier in enumerate(multipliers):

            def report(share: float, done: int = i) -> None:
                if progress:
                    progress((done + share) / len(multipliers))

            found.append([int(value) for value in forms.sums(self.query.steps, multiplier, self.levels, report)])
        return found

    def scaled_sum(self, multiplier: Multiplier, scale: Fraction, progress: Progress | None) -> Sequence[Ratio]:
        """Returns one of the `sums` in FLINT's numbers, with the value after n steps multiplied by scale^n."""
        from flint import fmpq

        sums = self._solved().sums(self.query.steps, multiplier, self.levels, progress or (lambda _share: None))
        if scale == 1:
            return sums
        factor = fmpq(scale.numerator, scale.denominator)
        return [value * factor**steps for steps, value in zip(self.query.steps, sums, strict=True)]
