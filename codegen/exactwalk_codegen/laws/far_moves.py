"""The moves far from the boundary, as a walk on finitely many phases whose level is carried along.

A phase is a layer and a residue of the level. Let A(u) hold weight * u^jump for the moves within a class of phases
that all lead to one another. Its greatest eigenvalue L(u) is simple, and log L is convex in log u (Perron, Frobenius
and Kingman). *Tilting by u* multiplies each weight by u^jump / L(u), which makes the moves a Markov chain whose drift
and variance for each step are the first two derivatives of log L in log u.

At a number rho, a class is *below* at u if rho L(u) < 1. It is *critical* if rho L has the least value 1.
In polynomials, Z stands for rho and Y for u.
"""

from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from itertools import pairwise
from math import lcm
from typing import NamedTuple, TypeAlias, TypeVar

from flint import acb, arb

from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Move, Reach
from exactwalk_model.walk.states import Layer, State

from ..algebraic.components import components
from ..algebraic.rings import ONE, ZERO, Poly, X, Y, Z, degree, derivative, factors, from_weight, replaced, resultant
from ..analysis.balls import Imprecise, Number, roots, value
from .elements import CommonField

Phase: TypeAlias = tuple[Layer, int]
Index = TypeVar("Index")


class Critical(NamedTuple):
    """The tilt at which a critical class has no drift, and its variance for each step there."""

    tilt: Number
    variance: Number


class FarClass:
    """A class of phases, with the matrix A(u) as `entries` over a common `unit`."""

    def __init__(self, phases: list[Phase], entries: Mapping[tuple[Phase, Phase], Poly], unit: Poly) -> None:
        own = {(i, j): entry for (i, j), entry in entries.items() if i in phases and j in phases}
        common = reduce(Poly.gcd, own.values(), unit)
        self.phases, self._unit = phases, unit / common
        self._entries = {at: entry / common for at, entry in own.items()}
        self.has_falls = len(self._unit) > 1  # Otherwise it is a power of u.

    @cached_property
    def kernel(self) -> list[Poly]:
        """The irreducible factors of det(1 - rho A(u)) that hold rho, by Bareiss's elimination."""
        rows = [[-Z * self._entries.get((i, j), ZERO) for j in self.phases] for i in self.phases]
        for i, row in enumerate(rows):
            row[i] += self._unit
        previous = ONE
        while len(rows) > 1:  # No pivot is zero, since at rho = 0 it is a power of the unit.
            (pivot, *top), *others = rows
            rows = [
                [(pivot * c - lead * t) / previous for c, t in zip(rest, top, strict=True)] for lead, *rest in others
            ]
            previous = pivot
        return sorted(factors(rows[0], Z), key=str)

    def is_below(self, rho: arb, tilt: arb, alpha: Fraction, without: Phase | None = None) -> bool:
        """Returns whether the class, or what is left without one of its phases, is shown to be below at the tilt."""
        if self.has_falls and not tilt > 1:  # then their sum diverges
            return False
        scale = rho / value(self._unit, alpha, acb(0), acb(tilt)).real
        entries = {at: entry for at, entry in self._entries.items() if without not in at}
        return is_contracting({at: scale * value(c, alpha, acb(0), acb(tilt)).real for at, c in entries.items()})

    def critical(self, rho: Number, alpha: Fraction) -> Critical | None:
        """Returns the tilt and the variance if the class is critical, and that variance is not zero.

        The eigenvalue 1 / rho is the greatest just if the class is below without one of its phases.
        """
        for poly in self.kernel:
            slope = derivative(poly, Y)
            for tilt in _positive_roots([resultant(poly, slope, Z)] if slope else [], alpha):
                if not all(_ball(one, rho, tilt, alpha).contains(0) for one in (poly, slope)):
                    continue
                if not self.is_below(rho.ball.real, tilt.ball.real, alpha, without=self.phases[0]):
                    continue
                field = CommonField([rho, tilt], alpha)
                z, u = field.elements
                at_point, by_u, by_uu, by_z = (
                    z.of(one).at(Z, z).at(Y, u) for one in (poly, slope, derivative(slope, Y), derivative(poly, Z))
                )
                if not at_point and not by_u and by_uu:
                    return Critical(tilt, field.number(u * u * by_uu / (z * by_z)))
        return None

    def tilts_below(self, rho: Number, alpha: Fraction) -> tuple[Number | None, Number] | None:
        """Returns the ends of the interval of tilts at which it is below, with None for 0; or None if it has no ends.

        Each end is a root of the kernel, so one tilt between each two roots speaks for all that lie there.
        """
        place = replaced(rho.polynomial, (X, Z))
        found = _positive_roots([resultant(place, poly, Z) for poly in self.kernel if degree(poly, Y) > 0], alpha)
        ends = [None, *(root for root in found if any(_ball(p, rho, root, alpha).contains(0) for p in self.kernel))]
        lows = [arb(0), *(end.ball.real for end in ends if end)]
        # The last interval has no end, and any tilt above its start speaks for it.
        inside = [
            self.is_below(rho.ball.real, (low + high) / 2, alpha) for low, high in pairwise([*lows, 2 * lows[-1] + 2])
        ]
        if True not in inside or inside[-1]:
            return None
        high = ends[len(inside) - inside[::-1].index(True)]
        assert high
        return ends[inside.index(True)], high

    def kernel_at(self, rho: Number, tilt: Number, alpha: Fraction) -> list[Number]:
        """Returns the values of the kernel's factors. A class that is below stays so until one of them vanishes."""
        field = CommonField([rho, tilt], alpha)
        z, u = field.elements
        return [field.number(z.of(poly).at(Z, z).at(Y, u)) for poly in self.kernel]


class FarMoves:
    """The periodic rules among some phases, in which a jump in the direction, 1 or -1, counts as positive."""

    def __init__(self, core: Model, states: Collection[State], direction: int) -> None:
        self._period = period = lcm(*core.periods)
        self.phases = phases = list(dict.fromkeys(map(self.phase, states)))
        self._successors: dict[Phase, set[Phase]] = {phase: set() for phase in phases}
        self.resets: dict[Phase, list[State]] = {phase: [] for phase in phases}
        moves = [(phase, move) for phase in phases for move in _far_rule(core, phase, period)]
        self.has_falls = any(move.reach == Reach.BELOW for _, move in moves)
        falling = Y**period - 1 if self.has_falls else ONE
        entries: dict[tuple[Phase, Phase], Poly] = {}
        for phase, move in moves:
            if move.reach == Reach.TO:
                self.resets[phase].append(State(move.layer, move.jump))
                continue
            is_fall = move.reach == Reach.BELOW
            for jump in range(move.jump, move.jump - (period if is_fall else 1), -1):
                if (end := self.phase(State(move.layer, phase[1] + jump))) in self._successors:
                    exponent = core.longest_jump + direction * jump
                    power = Y ** (exponent + period) if is_fall else Y**exponent * falling
                    term = from_weight(move.weight, core.parameters) * power
                    entries[phase, end] = entries.get((phase, end), ZERO) + term
                    self._successors[phase].add(end)
        self.classes = [
            FarClass(members, entries, Y**core.longest_jump * falling)
            for members in components(phases, self._successors.__getitem__)
            if len(members) > 1 or members[0] in self._successors[members[0]]
        ]

    def phase(self, state: State) -> Phase:
        """Returns the phase of a state."""
        return state.layer, state.level % self._period

    def after(self, first: FarClass) -> set[Phase]:
        """Returns the phases that a class leads to, with its own."""
        return {phase for members in components(first.phases, self._successors.__getitem__) for phase in members}

    def leads(self, first: FarClass, second: FarClass) -> bool:
        """Returns whether one class leads to another."""
        return second.phases[0] in self.after(first)

    def linked(self, first: FarClass) -> list[FarClass]:
        """Returns the other classes that this one leads to, or that lead to it."""
        others = (one for one in self.classes if one is not first)
        return [one for one in others if self.leads(first, one) or self.leads(one, first)]


def is_contracting(matrix: Mapping[tuple[Index, Index], arb]) -> bool:
    """Returns whether a nonnegative matrix is shown to have a spectral radius below 1.

    That is so just if Gauss's elimination of 1 - matrix has only positive pivots.
    """
    rows: dict[Index, dict[Index, arb]] = {}
    for (i, j), entry in matrix.items():
        rows.setdefault(i, {})[j] = entry
    while rows:
        last, row = rows.popitem()
        pivot = 1 - row.pop(last, arb(0))
        if not pivot > 0:
            return False
        for other in rows.values():
            if last in other:
                share = other.pop(last) / pivot
                other.update({j: other.get(j, arb(0)) + share * entry for j, entry in row.items()})
    return True


def side_of_one(number: Number) -> int:
    """Returns the sign of the number less 1."""
    if number.polynomial == X - 1:
        return 0
    if (number.ball.real - 1).contains(0):
        raise Imprecise
    return 1 if number.ball.real > 1 else -1


def are_same(first: Number, second: Number) -> bool:
    """Returns whether two numbers, whose balls isolate them among their polynomials' roots, are equal for all alpha."""
    return first.polynomial == second.polynomial and first.ball.overlaps(second.ball)


def _far_rule(core: Model, phase: Phase, period: int) -> tuple[Move, ...]:
    """Returns the moves of the phase's states above all those that have rules of their own."""
    layer, residue = phase
    _, highest = core.fixed_levels
    _, moves = core.rule(State(layer, residue + (abs(highest) + 1) * period))
    return moves


def _positive_roots(polys: list[Poly], alpha: Fraction) -> list[Number]:
    """Returns the positive roots of some polynomials in Y, in increasing order."""
    own = (replaced(factor, (Y, X)) for factor in factors(polys, Y))
    found = [Number(poly, root) for poly in own for root in roots(poly, X, alpha) if root.imag.is_zero()]
    return sorted((number for number in found if number.ball.real > 0), key=lambda number: number.ball.real.mid())


def _ball(poly: Poly, rho: Number, tilt: Number, alpha: Fraction) -> acb:
    """Returns the value of a polynomial in rho and the tilt."""
    return value(replaced(poly, (Z, X)), alpha, rho.ball, tilt.ball)
