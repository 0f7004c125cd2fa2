"""A target's values at all step counts under each ceiling, by one long division for each ceiling.

Let M be the matrix of the states under a ceiling, f their final weights, and F(z) = ((I - zM)^-1 f)[start] the
generating function. For any number T, give I - zM one more column f and one more row, which has 1 at the start and T in
the new column. The determinant of that matrix is

    R = Q (T - F),    where Q = det(I - zM).

With the states in the order of their levels, the Q and R of all ceilings are the leading minors of two matrices. They
are taken at z = 2^-bits, so that the digits of R / Q are the coefficients of T - F (Kronecker's substitution). T is the
series under the highest ceiling. Then T - F starts with the first walk that passes the ceiling, and the higher that
is, the shorter is the quotient.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import inf

from gmpy2 import mpq, mpz

from ..._writing.results import Progress
from ..minors import Row, Scaled, leading_minors, term_count
from ..packed_series import SeriesPacking, period_of
from ..state_graph import StateGraph, Vertex, state_graph
from ..threads import mapped
from ..values import RingValue
from .ceilings import CeilingMethod, Multiplier
from .compiled import NO_PLAN, Compiled
from .method import Cost
from .stepped_ceilings import SteppedCeilings

_SPARE_STEPS = 24  # so many further terms are bounded by counting, and only the rest by the largest row sum
_WORKING_COPIES = 30  # a bound on the copies of the series that one thread's division, or the unpacking, holds

# By measurement. These bear only on speed.
_NODE_SECONDS = 1e-4  # to put one state into the graph and the matrices
_TERM_SECONDS, _TERM_BIT_SECONDS = 8e-6, 3e-11  # for one term of a minor, and for each bit of the series there
_DIVISION_SECONDS, _MEASURED_BITS = 4e-3, 1e6  # for one division, and the length of the series at which it takes that
_DIVISION_GROWTH = 1.2  # its time grows like this power of the length
_VALUE_SECONDS = 3e-6  # to hand one value over
_PROBED_STEPS = 60  # from so many the period is estimated
_USEFUL_THREADS = 4  # more would wait for the minors
_THREADED_BITS = 1e5  # a shorter series is not worth threads


class DividedCeilings(CeilingMethod):
    """Gives the same lists as the stepped ceilings that it is made from, for a query whose values are numbers."""

    name = "divided ceilings"

    def __init__(self, stepped: SteppedCeilings, sums: int, rival_seconds: float) -> None:
        """Prepares for so many sums over the ceilings, or if there are none, for the values under each ceiling.

        Finding the cost takes time, so one that is seen to exceed the rival's seconds is given as infinite.
        """
        self.query, self.levels, self._stepped = stepped.query, stepped.levels, stepped
        self._unpacks_each, self._rival_seconds = not sums, rival_seconds
        self._last = self.query.steps[-1]

    @cached_property
    def cost(self) -> Cost:
        limit, core = self._stepped.cost.limit, self.query.model_at_alpha.core
        # The engine's bound on a value's length stands for the true one, and a short count tells the period.
        length = (self._last + 1) * (self._stepped.largest.estimate.bits + 1)
        if _WORKING_COPIES * length / 8 > limit:
            return Cost(inf, inf, limit)
        period = period_of([steps for steps, total in enumerate(self._under_the_highest(_PROBED_STEPS)) if total])
        states = len(core.layers) * (len(self.levels) + self._last * core.longest_jump * core.integers)
        division = _DIVISION_SECONDS * (length / period / _MEASURED_BITS) ** _DIVISION_GROWTH
        division /= min(self.threads, _USEFUL_THREADS)
        if self._unpacks_each:
            division += _VALUE_SECONDS * (self._last + len(self.query.steps))
        seconds = states * _NODE_SECONDS + len(self.levels) * division
        if seconds > self._rival_seconds:
            return Cost(inf, inf, limit)
        rows = self._rows(corner=Scaled(mpz(1), 0))
        term_seconds = _TERM_SECONDS + _TERM_BIT_SECONDS * length / period
        terms = term_count(rows, (self._rival_seconds - seconds) / term_seconds)
        if terms is None:
            return Cost(inf, inf, limit)
        # A row has at most as many minors as terms, and their degree is at most the steps plus the number of rows.
        copies = _WORKING_COPIES * min(self.threads, _USEFUL_THREADS) + 8 * terms / len(rows) * (
            1 + len(rows) / (self._last + 1)
        )
        return Cost(seconds + terms * term_seconds, self._stepped.cost.memory + copies * length / 8, limit)

    def run(self, progress: Progress | None = None) -> Iterator[list[RingValue]]:
        series = self._packing(spare_bits=1)
        for missing in self._missing(series, progress):
            yield self._values(series, series.total - missing)

    def sums(self, multipliers: Sequence[Multiplier], progress: Progress | None = None) -> list[list[RingValue]]:
        factors = [list(map(multiplier, self.levels)) for multiplier in multipliers]
        series = self._packing(spare_bits=max(sum(map(abs, row)) for row in factors).bit_length())
        sums = [sum(row) * series.total for row in factors]
        for i, missing in enumerate(self._missing(series, progress)):
            sums = [total - row[i] * missing for total, row in zip(sums, factors, strict=True)]
        return [self._values(series, total) for total in sums]

    def _missing(self, series: SeriesPacking, progress: Progress | None) -> Iterator[mpz]:
        """Yields for each ceiling the packed series of the walks that pass it."""
        plain, bordered = self._rows(corner=None), self._rows(corner=Scaled(series.total, series.last))
        row_levels = [node.state.level for node in self._graph.arrows]
        minors = zip(
            self._at_ceilings(leading_minors(bordered, series.bits), sorted([self.levels.start, *row_levels])),
            self._at_ceilings(leading_minors(plain, series.bits), row_levels),
            strict=True,
        )
        threads = min(self.threads, _USEFUL_THREADS) if series.total.bit_length() > _THREADED_BITS else 1
        for done, missing in enumerate(mapped(lambda pair: series.quotient(*pair), minors, threads), 1):
            yield missing
            if progress:
                progress(done / len(self.levels))

    def _at_ceilings(self, minors: Iterator[Scaled], row_levels: list[int]) -> Iterator[Scaled]:
        """Yields for each ceiling the minor of all the rows whose levels are not above it."""
        taken, minor = 0, Scaled(mpz(1), 0)
        for level in self.levels:
            while taken < bisect_right(row_levels, level):
                taken, minor = taken + 1, next(minors)
            yield minor

    def _rows(self, corner: Scaled | None) -> list[Row]:
        """Returns I - zM. With a corner T it has the further row and column, after the states under all ceilings."""
        graph = self._graph
        order: list[Vertex | None] = list(graph.arrows)
        if corner:
            order.insert(sum(node.state.level <= self.levels.start for node in graph.arrows), None)
        columns = {node: column for column, node in enumerate(order)}
        one, rows = Scaled(mpz(1), 0), list[Row]()
        for column, node in enumerate(order):
            if node is None:
                assert corner
                row = [(column, corner)]
                if graph.start in columns:
                    row.append((columns[graph.start], one))
            else:
                degree = 0 if node.falling else 1
                row = [(column, one)]
                row += [(columns[end], Scaled(mpz(-weight), degree)) for end, weight in graph.arrows[node].items()]
                if corner and node in graph.finals:
                    row.append((columns[None], Scaled(mpz(graph.finals[node]), 0)))
            rows.append(row)
        return rows

    def _values(self, series: SeriesPacking, packed: mpz) -> list[RingValue]:
        """Returns the values at the query's step counts that a packed series holds."""
        coefficients = series.unpacked(packed)
        return [coefficients.get(steps, 0) * unit for steps, unit in zip(self.query.steps, self._units, strict=True)]

    @cached_property
    def _units(self) -> list[mpq]:
        """For each of the query's step counts, the value that a weight of 1 in the graph stands for."""
        return [mpq(self.query.scale) ** steps / self._graph.denominator(steps) for steps in self.query.steps]

    @cached_property
    def _graph(self) -> StateGraph:
        assert self.query.target
        core = self.query.model_at_alpha.core
        return state_graph(core, self.query.target, self._last + _SPARE_STEPS, self.levels[-1])

    def _packing(self, spare_bits: int) -> SeriesPacking:
        totals = self._under_the_highest(self._last + _SPARE_STEPS)
        whole = [mpz(total * self._graph.denominator(steps)) for steps, total in enumerate(totals)]
        return SeriesPacking(self._graph, whole, self._last, spare_bits)

    def _under_the_highest(self, last: int) -> list[mpq]:
        """Returns the values under the highest ceiling up to this step count, without the query's scale."""
        query = replace(self.query, steps=range(last + 1), scale=Fraction(1), max_level=self.levels[-1])
        return [mpq(sum(entry.coefficients)) for entry in Compiled(query.using(held=0), NO_PLAN).run()]
