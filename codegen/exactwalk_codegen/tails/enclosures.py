"""A tail's first passages G in balls.

With U, S and D for the moves outward, across and inward, G is the least nonnegative solution of X = Phi(X), where
Phi(X) = D + S X + U X X. Logarithmic reduction (Latouche and Ramaswami) finds it in floating point. It is run for
weights that are a little larger, which gives X, and a little smaller, which gives L; and then balls check that

    Phi(X) < X wherever G is not 0, so that G <= X, since Phi is increasing;
    L <= Phi(L) and L <= X, so that L <= G, since Phi is convex between G and X and so has no second solution there.

A critical class has no such X. But its G has rows that sum to 1, and is the only solution whose rows sum to at most 1.
So an L with such rows is below G, and what they lack of 1 bounds the error.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import arb, arb_mat, ctx, fmpq

from ..analysis.balls import Imprecise
from .chain import Site
from .numbers import Diverges, solved
from .series import Matrix
from .shape import Phases, TailMoves


class _Moves(NamedTuple):
    """A tail's matrices, with the phases in the order of its steps."""

    inward: arb_mat
    across: arb_mat
    outward: arb_mat

    def applied(self, matrix: arb_mat) -> arb_mat:
        """Returns Phi(matrix)."""
        return self.inward + (self.across + self.outward * matrix) * matrix


def first_passages(
    tail: TailMoves[fmpq], z: fmpq, timed: Collection[Site], critical: Sequence[Phases], bits: int
) -> Matrix[arb]:
    """Returns G at z, to about so many bits; or raises Imprecise, as it does if G is infinite.

    The working precision must be well above the bits. There may be critical classes only if z is 1.
    """
    phases = list(tail.steps)
    places = _places(tail)
    known: Matrix[arb] = {}
    for members in critical:
        known |= _critical_passages(tail.within(members), bits)
    if len(known) == len(phases):
        return known
    trapped = [phase for phase, ends in tail.passages.items() if not ends]  # no first passage goes through these
    # A critical class goes inward at once, by its first passages. Their balls' ends give the two bounds.
    bounds = []
    for end, nudge in ((arb.lower, 1 - arb(2) ** -bits), (arb.upper, 1 + arb(2) ** -bits)):
        moves = _moves(tail, z, timed, left_out={*known, *trapped})
        for phase, row in known.items():
            for landing, ball in row.items():
                moves.inward[phases.index(phase), phases.index(landing)] = end(ball).max(arb(0))
        bounds.append((moves, _approximation(_Moves(*(matrix * nudge for matrix in moves)), places)))
    (least, lower), (most, upper) = bounds
    _require_below(least.applied(lower) - lower, upper - lower, lower, places=places)
    _require_below(upper - most.applied(upper), places=places)
    found: Matrix[arb] = {phase: {} for phase in phases}
    for i, j in places:
        found[phases[i]][phases[j]] = lower[i, j].union(upper[i, j])
    return found


def require_no_growth(tail: TailMoves[fmpq], z: fmpq, timed: Collection[Site], counts_far_out: bool) -> None:
    """Raises Diverges if it can prove that a class's walks which come back to their block, within some strip, diverge.

    If a walk counts however far out it is, then the same is tried for those that cross a strip outward.
    This is logarithmic reduction in balls, in which each round doubles the strip.
    """
    inward, across, outward = _moves(tail, z, timed, ())
    size = len(tail.steps)
    for _ in range(ctx.prec):
        _require_convergence(across)
        try:
            stays = (_identity(size) - across).inv()
        except ZeroDivisionError:
            raise Imprecise from None
        inward, outward = stays * inward, stays * outward
        if counts_far_out:
            with suppress(Imprecise):  # as for a closed class that drifts outward
                _require_convergence(outward)
        inward, across, outward = inward * inward, inward * outward + outward * inward, outward * outward
        if all(entry < arb(2) ** -ctx.prec for entry in across.entries()):
            return


def require_positive(pivot: arb) -> None:
    """Raises Diverges if a pivot of 1 - M is negative, for M >= 0, since then M has an eigenvalue above 1."""
    if pivot < 0:
        raise Diverges
    if not pivot > 0:
        raise Imprecise


def _require_convergence(matrix: arb_mat) -> None:
    solved({i: dict(enumerate(row)) for i, row in enumerate(matrix.tolist())}, {}, arb(1), require_positive)


def _critical_passages(tail: TailMoves[fmpq], bits: int) -> Matrix[arb]:
    """Returns G at z = 1 for a tail that is one critical class."""
    phases = list(tail.steps)
    if all(len(ends) == 1 for ends in tail.passages.values()):
        return {phase: dict.fromkeys(ends, arb(1)) for phase, ends in tail.passages.items()}
    places = _places(tail)
    with ctx.workprec(ctx.prec + bits):  # G has a square-root singularity here, which halves the bits
        moves = _moves(tail, fmpq(1), (), ())
        nudge = 1 - arb(4) ** -bits
        lower = _approximation(_Moves(*(matrix * nudge for matrix in moves)), places)
        _require_below(moves.applied(lower) - lower, lower, places=places)
        lacks = [1 - sum(row, arb(0)) for row in lower.tolist()]
    if not all(lack > 0 for lack in lacks):
        raise Imprecise
    found: Matrix[arb] = {phase: {} for phase in phases}
    for i, j in places:
        found[phases[i]][phases[j]] = lower[i, j].union(lower[i, j] + lacks[i])
    return found


def _approximation(moves: _Moves, places: Sequence[tuple[int, int]]) -> arb_mat:
    """Returns exact numbers near G, of which only those in the places are not 0. Nothing about them is proved."""
    size = moves.inward.nrows()
    found, climbed = arb_mat(size, size), _identity(size)
    negligible = arb(2) ** -ctx.prec
    for inward, outward in _reductions(moves):
        gain = (climbed * inward).mid()
        found += gain
        climbed = (climbed * outward).mid()
        if all(found[place] > 0 and gain[place] < found[place] * negligible for place in places):
            exact = arb_mat(size, size)
            for place in places:
                exact[place] = found[place].mid()
            return exact
    raise Imprecise


def _reductions(moves: _Moves) -> Iterator[tuple[arb_mat, arb_mat]]:
    """Yields, in floating point, the walks that first come 1, 2, 4, ... blocks inward, and those that do outward."""
    inward, across, outward = (matrix.mid() for matrix in moves)
    identity = _identity(inward.nrows())
    for _ in range(ctx.prec):  # a round gains a bit at the least, unless the series diverges
        try:
            stays = (identity - across).solve(identity, algorithm="approx").mid()
        except ZeroDivisionError:
            return
        if not all(0 < sum(row, arb(0)) < arb(2) ** ctx.prec for row in stays.tolist()):
            return
        inward, outward = (stays * inward).mid(), (stays * outward).mid()
        yield inward, outward
        across = (inward * outward + outward * inward).mid()
        inward, outward = (inward * inward).mid(), (outward * outward).mid()


def _require_below(*differences: arb_mat, places: Sequence[tuple[int, int]]) -> None:
    """Raises Imprecise unless each difference of two matrices is shown to be positive in all the places."""
    if not all(difference[place] > 0 for difference in differences for place in places):
        raise Imprecise


def _moves(tail: TailMoves[fmpq], z: fmpq, timed: Collection[Site], left_out: Collection[Site]) -> _Moves:
    """Returns a tail's matrices at z, with zeros in the rows that are left out."""
    numbers = {phase: i for i, phase in enumerate(tail.steps)}
    moves = _Moves(*(arb_mat(len(numbers), len(numbers)) for _ in _Moves._fields))
    for phase, steps in tail.steps.items():
        if phase not in left_out:
            for (change, end), weight in steps.items():
                moves[change + 1][numbers[phase], numbers[end]] = arb(weight * z if phase in timed else weight)
    return moves


def _places(tail: TailMoves[fmpq]) -> list[tuple[int, int]]:
    """Returns the rows and columns of the entries of G that are not 0."""
    numbers = {phase: i for i, phase in enumerate(tail.steps)}
    return [(numbers[phase], numbers[end]) for phase, ends in tail.passages.items() for end in ends]


def _identity(size: int) -> arb_mat:
    return arb_mat(size, size, 1)
