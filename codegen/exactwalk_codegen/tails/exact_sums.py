"""A tail's first passages G in exact numbers, as the first terms of their series in z - 1.

With U, S and D for a class's moves outward, across and inward, its first passages are G = D + S G + U G G. If D has one
column, then so has G, and G G = x G for G's entry x on the diagonal. So G is rational in x, and its entry there is a
function psi(x). The transposed holds for R = U + R S + R R D if U has one row, and then G = D + (S + R D) G.

Let the series converge, as it does if no weights sum to more than 1. Then x is the least positive root of x = psi(x),
and psi is convex, so that x - psi(x) rises through 0 there unless the class is critical. In a closed class 1 is a root,
and the drift's sign says whether it is the least. The passages from one class to another are linear in all these.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic

from .chain import Site
from .jets import Jet
from .numbers import Exact, Value, add_to, solved
from .series import ChainSeries, Matrix
from .shape import Phases, TailMoves


@dataclass(frozen=True)
class OneRoot(Generic[Value]):
    """The equations v = matrix(x) v + constants for a class's column of G or row of R, in which psi(x) is v[own]."""

    tail: TailMoves[Jet[Value]]  # which is one class
    change: int  # of the block, by the moves that x multiplies: 1 for a column of G, and -1 for a row of R
    constants: dict[Site, Jet[Value]]
    own: Site
    one: Jet[Value]

    def matrix(self, x: Jet[Value]) -> Matrix[Jet[Value]]:
        """Returns S + x U, or the transposed of S + x D."""
        matrix = combination(self.tail, {0: self.one, self.change: x})
        return matrix if self.change == 1 else _transposed(matrix)

    def solution(self, x: Jet[Value]) -> dict[Site, Jet[Value]]:
        """Returns the column or the row for this x."""
        return solved(self.matrix(x), self.constants, self.one)


class ExactSums(ABC, Generic[Exact, Value]):
    """Sums series exactly. A subclass says how the roots that they depend on are written."""

    _one: Value

    @abstractmethod
    def value(self, number: Exact) -> Value:
        """Returns a weight as a number that can be combined with roots."""

    @abstractmethod
    def _least_root(self, system: OneRoot[Value], is_closed: bool) -> Value:
        """Returns x at z = 1. If the class is closed, that is known to be below 1."""

    @abstractmethod
    def _with_several_roots(
        self, tail: TailMoves[Jet[Value]], drift: int | None, one: Jet[Value]
    ) -> Matrix[Jet[Value]]:
        """Returns G for a class that is passed through several phases in both directions; or raises NotCovered."""

    def _terms(self, series: ChainSeries[Exact], order: int) -> tuple[Value, ...]:
        """Returns the terms of a series in z - 1, up to this order."""
        z = Jet((self._one, self._one, self._one * 0)[: order + 1])
        passages = {direction: self._passages(series, direction, z) for direction in series.tails}
        return series.total(z, passages, lambda weight: Jet.constant(self.value(weight), order + 1)).terms

    def _passages(self, series: ChainSeries[Exact], direction: int, z: Jet[Value]) -> Matrix[Jet[Value]]:
        """Returns a tail's G, class by class."""
        tail, one = series.tails[direction], z * 0 + 1

        def in_z(phase: Site, weight: Exact) -> Jet[Value]:
            return Jet.constant(self.value(weight), len(z.terms)) * (z if phase in series.graph.chain.timed else one)

        jets = TailMoves(
            {i: {step: in_z(i, weight) for step, weight in steps.items()} for i, steps in tail.steps.items()}
        )
        found: Matrix[Jet[Value]] = {}
        for phases in tail.classes:
            found |= self._own_passages(jets.within(phases), series.graph.drift(direction, phases), one)
            _add_passages_beyond(jets, phases, found, one)
        return found

    def _own_passages(self, tail: TailMoves[Jet[Value]], drift: int | None, one: Jet[Value]) -> Matrix[Jet[Value]]:
        """Returns G for a tail that is one class. It has a drift if it is closed."""
        rising = [i for i in tail.steps if tail.ends([i], 1)]
        landings = tail.ends(tail.steps, -1)
        across = combination(tail, {0: one})
        goes_on = rising and any(tail.passages[j] for j in landings)  # or else U G G is 0
        if goes_on and len(landings) == 1:
            (landing,) = landings
            system = OneRoot(tail, 1, _into(tail, landing), landing, one)
            column = self._at_root(system, drift)
            return {i: {landing: entry} if tail.passages[i] else {} for i, entry in column.items()}
        if goes_on and len(rising) == 1:
            (source,) = rising
            outward = {j: weight for (change, j), weight in tail.steps[source].items() if change == 1}
            system = OneRoot(tail, -1, outward, source, one)
            row = self._at_root(system, drift and -drift) if tail.rises_for_ever(rising) else system.solution(one * 0)
            for k, inward in combination(tail, {-1: one}).items():
                for j, weight in inward.items():
                    add_to(across[source], j, row[k] * weight)
        elif goes_on:
            return self._with_several_roots(tail, drift, one)
        across = {i: row for i, row in across.items() if tail.passages[i]}
        found: Matrix[Jet[Value]] = {i: {} for i in tail.steps}
        for j in landings:
            for i, entry in solved(across, _into(tail, j), one).items():
                if j in tail.passages[i]:
                    found[i][j] = entry
        return found

    def _at_root(self, system: OneRoot[Value], drift: int | None) -> dict[Site, Jet[Value]]:
        """Returns the solution in which x is psi(x). The drift is against the moves that x counts, if there is one."""
        terms = [self._one if drift is not None and drift <= 0 else self._least_root(system, drift is not None)]

        def psi_term(last: Value) -> Value:
            """Returns the next term of psi(x) if that of x is this. It is linear in it, with the slope psi'(x)."""
            return system.solution(Jet((*terms, last)))[system.own].terms[len(terms)]

        while len(terms) < len(system.one.terms):
            rest = psi_term(self._one * 0)
            terms.append(rest / (self._one - (psi_term(self._one) - rest)))
        x = Jet(tuple(terms))
        return system.solution(x) | {system.own: x}


def _into(tail: TailMoves[Jet[Value]], landing: Site) -> dict[Site, Jet[Value]]:
    """Returns a column of D."""
    return {i: steps[-1, landing] for i, steps in tail.steps.items() if (-1, landing) in steps}


def combination(tail: TailMoves[Jet[Value]], factors: dict[int, Jet[Value]]) -> Matrix[Jet[Value]]:
    """Returns a combination of D, S and U, with a factor for each change of block that occurs in it."""
    rows: Matrix[Jet[Value]] = {i: {} for i in sorted(tail.steps)}
    for i, steps in tail.steps.items():
        for (change, j), weight in steps.items():
            if change in factors:
                add_to(rows[i], j, weight * factors[change])
    return rows


def _transposed(matrix: Matrix[Jet[Value]]) -> Matrix[Jet[Value]]:
    return {j: {i: row[j] for i, row in matrix.items() if j in row} for j in matrix}


def _add_passages_beyond(
    tail: TailMoves[Jet[Value]], phases: Phases, found: Matrix[Jet[Value]], one: Jet[Value]
) -> None:
    """Adds the entries of G from a class to later ones. They are linear, given its own and the later classes' rows."""
    unknowns = [(i, j) for i in sorted(phases) for j in sorted(tail.passages[i] - phases)]
    matrix: dict[tuple[Site, Site], dict[tuple[Site, Site], Jet[Value]]] = {unknown: {} for unknown in unknowns}
    constants: dict[tuple[Site, Site], Jet[Value]] = {}

    def add_term(unknown: tuple[Site, Site], factor: Jet[Value], i: Site, j: Site) -> None:
        """Adds factor * G[i][j] to an unknown's equation."""
        if (i, j) in matrix:
            add_to(matrix[unknown], (i, j), factor)
        elif j in found[i]:
            add_to(constants, unknown, factor * found[i][j])

    for i, j in unknowns:
        for (change, k), weight in tail.steps[i].items():
            if change == 0:
                add_term((i, j), weight, k, j)
            elif change == -1 and k == j:
                add_to(constants, (i, j), weight)
            elif change == 1:
                for via in tail.passages[k]:
                    if via in phases:
                        add_term((i, j), weight * found[k][via], via, j)
                    elif j in found[via]:
                        add_term((i, j), weight * found[via][j], k, via)
    for (i, j), entry in solved(matrix, constants, one).items():
        found[i][j] = entry
