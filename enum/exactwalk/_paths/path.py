"""The walks that a query asks for, each with all that is shown of it."""

import secrets
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import TypeVar

from gmpy2 import mpq

from exactwalk_model.arguments import argument
from exactwalk_model.errors import InputError, LimitError
from exactwalk_model.numbers import whole_number
from exactwalk_model.waiting import announce
from exactwalk_model.walk.weights import ALPHA, Weight

from .._counting.query import Query
from .._counting.statistics import plain_query
from .._results import LatticePath, Value
from .._types import Exact
from .._writing.results import Progress
from .graph import Graph, Leg
from .listing import Count, all_walks, count_walks
from .measure import Measure
from .products import as_expression, as_polynomial, product
from .prospects import Prospects
from .sampling import ListSampler, Sampler

MOST_SAMPLES = 10**12  # more than could be drawn in a year
MOST_SEED = 2**64 - 1
WALK_SECONDS, MOVE_SECONDS = 3e-5, 2e-6  # to make and write one walk, and each of its moves; only for estimates
_MOST_SIFTED = 1_000_000  # walks that are looked at one by one for a value of a statistic; about half a minute's work
_REMEMBERED_WEIGHTS = 256  # This bears only on speed.

_Shown = TypeVar("_Shown")


class Paths:
    """The walks of a query: all of them, or so many samples. A job beyond the limits is refused at once."""

    def __init__(
        self,
        query: Query,
        sample: object,
        seed: object,
        progress: Progress | None,
        measured: bool = False,
        equal: object = None,
    ) -> None:
        """Prepares the walks.

        If the walks are `measured`, the query names a statistic, and `equal` may be the value that it must have.
        """
        if equal is not None and not measured:
            raise InputError(f"equal: give `of` too, as in {argument('of', 'height')}, to say what has this value")
        self.measure = Measure(query, equal) if measured else None
        self.query = query = plain_query(query)
        self._progress = progress
        self.parameters = query.model.parameters if query.alpha is None else ()  # the free ones
        self.sample = None if sample is None else whole_number(sample, "sample", 0, MOST_SAMPLES)
        if self.sample is None and seed is not None:
            raise InputError("seed: it is for random walks; say how many with `sample`")
        self._seed = secrets.randbelow(MOST_SEED) if seed is None else whole_number(seed, "seed", 0, MOST_SEED)
        if self.sample is not None:
            query.require_at_most(0, "sample: sampling")
        self._graph = self.measure.graph if self.measure else Graph(query)

    def count(self, enough: int) -> Count:
        """Returns how many there are; if that is more than `enough`, perhaps only a lower bound above it."""
        if self.sample is not None:
            return Count(self.sample, exact=True)
        if self._sifted is not None:
            return Count(len(self._sifted), exact=True)
        return count_walks(self._graph, self._prospects, enough)

    def with_weights(self, shown: Callable[[Weight], _Shown]) -> Iterator[LatticePath[_Shown]]:
        """Returns the walks, lazily, with what `shown` makes of their weights."""
        graph = self._graph
        start = str(graph.state(graph.start))

        @lru_cache(_REMEMBERED_WEIGHTS)
        def weight_of(powers: frozenset[tuple[int, int]]) -> _Shown:
            factors = [(graph.weights[number], power) for number, power in powers]
            return shown(product(factors, self.parameters, graph.max_memory))

        def path(legs: list[Leg]) -> LatticePath[_Shown]:
            last_weight, stop, _ = graph.ending(legs[-1].end if legs else graph.start)
            powers = Counter([last_weight, *(leg.weight for leg in legs)])
            moves = [leg.appearance for leg in legs]
            return LatticePath(
                word="".join([move.letter for move in moves]),
                levels=(graph.start.level, *[move.level for move in moves]),
                weight=weight_of(frozenset(powers.items())),
                states=(start, *[move.state for move in moves]),
                times=(0, *accumulate([move.time for move in moves])),
                stop=stop.name if stop else None,
                statistic=_number(self.measure.of(legs)) if self.measure else None,
            )

        return map(path, self._legs())

    def with_values(self) -> Iterator[LatticePath[Value]]:
        """Returns the walks, lazily, with weights of the type that the counting methods give for the query."""

        def value(weight: Weight) -> Value:
            if self.query.alpha is not None:
                return mpq(weight.number)  # type: ignore[no-any-return]
            if len(self.parameters) > 1:
                return as_expression(weight)
            return as_polynomial(weight, *(self.parameters or [ALPHA]))

        return self.with_weights(value)

    @cached_property
    def _prospects(self) -> Prospects:
        return Prospects(self._graph)

    @cached_property
    def _sifted(self) -> list[list[Leg]] | None:
        """The walks with the statistic's given value, if only a look at each tells which those are; otherwise None."""
        measure = self.measure
        if not measure or measure.value is None or measure.is_pruned:
            return None
        if count_walks(self._graph, self._prospects, _MOST_SIFTED).number > _MOST_SIFTED:
            raise LimitError(
                f"equal: for this walk's {measure.statistic.text} all walks have to be looked at, and there are more "
                f"than {_MOST_SIFTED:,}; ask for fewer steps"
            )
        return [legs for legs in all_walks(self._graph, self._prospects) if measure.of(legs) == measure.value]

    def _legs(self) -> Iterator[list[Leg]]:
        """Returns the legs of each walk that is asked for: of all in their order, or of the samples."""
        graph = self._graph
        if self.sample is None:
            return all_walks(graph, self._prospects) if self._sifted is None else iter(self._sifted)
        announce(self.sample * (WALK_SECONDS + graph.steps * MOVE_SECONDS), "ask for fewer samples")
        sampler = Sampler(graph, self._progress) if self._sifted is None else ListSampler(graph, self._sifted)
        if not sampler.tickets:
            ending = f" that ends in {self.query.target}" if self.query.target and not self.query.target.whole else ""
            if self.measure and self.measure.value is not None:
                ending += " with that value of `equal`"
            raise InputError(f"sample: there is no walk of {graph.steps} steps{ending}; try another number of `steps`")
        return sampler.samples(self.sample, self._seed)


def _number(value: Fraction) -> "int | Exact":
    """Returns a statistic's value as users get it."""
    return value.numerator if value.denominator == 1 else mpq(value)
