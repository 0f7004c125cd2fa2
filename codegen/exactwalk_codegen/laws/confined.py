"""Walks that stay near the boundary: those that keep coming back to it, and those whose height has a bound."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from flint import acb

from exactwalk_model.walk.states import State

from ..algebraic.rings import X, from_weight
from ..analysis.balls import Number, value
from .elements import CommonField
from .far_moves import FarClass, is_contracting, side_of_one
from .moments import Sums
from .outline import Outline, Side
from .path_answers import Bounded
from .path_class import PathClass

_MOST_HEIGHTS = 64  # each takes a generating function, so this bears only on time
_ZERO, _ONE = Number(X, acb(0)), Number(X - 1, acb(1))


class ExcursionDecay(NamedTuple):
    """An excursion goes h levels out with a probability of about (low / high)^h."""

    low: Number
    high: Number


def recurrent(outline: Outline, at: PathClass) -> dict[int, list[ExcursionDecay]] | None:
    """Returns how far each class's excursions go, by direction, if the walk is one positive recurrent chain.

    That is so if the total weight has a simple pole, which just one strongly connected part can have caused, and if
    that pole lies before the singularities of the excursions, so that their lengths have exponential tails.
    """
    if at.exponent != -1:
        return None
    parts = list(outline.cycles())
    if len(parts) > 1:
        parts = [part for part in parts if not _is_soon_left(outline, part, at)]
    if len(parts) != 1:
        return None
    found = {}
    for side in outline.sides:
        reaches = [_reach(outline, side, one, set(parts[0]), at) for one in side.moves.classes]
        if not all(reaches):
            return None
        found[side.tail.direction] = [reach for reach in reaches if reach]
    return found


def _is_soon_left(outline: Outline, part: list[State], at: PathClass) -> bool:
    """Returns whether a strongly connected part is finite, and its walks are shown to grow more slowly than all."""
    if any(outline.is_far(state, side.tail) for side in outline.sides for state in part):
        return False
    members, matrix = set(part), {}
    for state in part:
        for end, weight in outline.graph[state]:
            if end in members:
                poly = from_weight(weight, outline.core.parameters)
                matrix[state, end] = (at.rho.ball * value(poly, at.alpha, acb(0))).real
    return is_contracting(matrix)


def _reach(outline: Outline, side: Side, far: FarClass, part: set[State], at: PathClass) -> ExcursionDecay | None:
    """Returns how far the part's excursions go in one class, if it has some of any length, with exponential tails.

    Let the far moves be below at the tilts from low to high. The ways up to the level h then weigh about high^-h, and
    those down from there low^h; or 1, if they can end anywhere.
    """
    moves = side.moves
    if any(side.has_exits or other.kernel != far.kernel for other in moves.linked(far)):
        return None
    if not any(outline.is_far(state, side.tail) and moves.phase(state) in far.phases for state in part):
        return None
    resets = {end for phase in moves.after(far) for end in moves.resets[phase] if outline.is_useful(end)}
    if not resets <= part or moves.has_falls != far.has_falls:
        return None
    if (ends := far.tilts_below(at.rho, at.alpha)) is None:
        return None
    low, high = ends
    if side.is_open or side.has_exits:
        at.add_not_one(high)
        if side_of_one(high) <= 0:
            return None
    if resets and low:
        at.add_not_one(low)
    if resets and (low is None or side_of_one(low) < 0):
        low = _ONE
    return ExcursionDecay(low, high) if low else None


def bounded(top: int, bottom: int, at: PathClass, under: Callable[[int], Sums]) -> Bounded | None:
    """Returns the limit law of a height from bottom to top. `under` sums the weight of the walks under a ceiling."""
    shares = [_ONE]  # the limits of the probability that the height is at most top, top - 1, ...
    for ceiling in range(top - 1, bottom - 1, -1):
        if len(shares) > _MOST_HEIGHTS:
            return None
        moments = at.moments(under(ceiling), None, 0)
        if moments.mean.leading != 0:
            break
        shares.append(moments.numbers.number(moments.mean.term(0)))
    at.add_nonzero(*shares)
    field = CommonField([*shares, _ZERO], at.alpha)
    return Bounded(top, [at.shown(field.number(upper - lower)) for upper, lower in pairwise(field.elements)])
