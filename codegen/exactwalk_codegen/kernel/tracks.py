"""Deciding whether the kernel method covers a walk, and finding its tracks and its boundary.

This needs neither SymPy nor FLINT, so a walk outside the class is turned away at once.
"""

from math import inf, lcm
from typing import NamedTuple

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.states import State
from exactwalk_model.walk.weights import ONE, ZERO, Weight

# A walk beyond these limits is refused because it would take too long. They bear only on speed.
_MOST_UNKNOWNS = 128  # states of the boundary
_MOST_SIZE = 256  # unknowns times the degree in alpha of a stride, which is about the degree of the solution
_MOST_SEARCHED = 20_000  # states whose strides are looked at

# For how many strides beyond the fixed levels a state may be off the tracks. Correctness needs at least 1, since a
# stride from further out meets only the rules in k. More admits walks that take a few strides to settle on a track.
_SETTLING_STRIDES = 3

# The estimate of a derivation's time, fitted to trials. These bear only on speed.
_LEAST_SECONDS = 2.0  # of the smallest derivation, with SymPy's import
_UNKNOWNS_FOR_A_MOMENT = 2  # each order of a moment costs as much as so many more states of the boundary
_DOUBLING_BITS = 200  # coefficients of this length double the size
_FEW_WEIGHTS = 4  # with more distinct weights than these, fewer factors cancel
_DOUBLING_WEIGHTS = 11  # so many more of them double the size
_SIZE_IN_A_SECOND = 40  # the time grows as the cube of the size


class Tracks(NamedTuple):
    """A walk's tracks, and the boundary that holds every state that is off them.

    In a stride, a state on a track moves by -spacing, 0 and +spacing with the weights down, stay and up.
    """

    stride: int
    spacing: int
    down: Weight
    stay: Weight
    up: Weight
    lowest: int
    highest: int
    boundary: dict[State, dict[State, Weight]]  # a stride from each reachable state from lowest to highest


def find_tracks(model: Model) -> Tracks:
    """Returns the tracks of the model's core. Raises NoFormulaError, with the reason, if it has none."""
    core = model.core
    refusal = f"the kernel method does not cover {core.name}"
    if obstacle := _obstacle(core):
        raise NoFormulaError(f"{refusal}: it has {obstacle}")
    reasons = []
    for stride in (1, 2):
        try:
            return _tracks(core, stride)
        except NoFormulaError as error:
            reasons.append(str(error))
    raise NoFormulaError(f"{refusal}: {'; and '.join(dict.fromkeys(reasons))}")


def derivation_seconds(model: Model, moment: int, budget: float) -> float:
    """Returns a rough time for deriving and checking the plan with moments up to this one, SymPy's import included.

    If even the smallest derivation exceeds the budget, the walk is not looked at.
    """
    if budget < _LEAST_SECONDS:
        return _LEAST_SECONDS
    core = model.core
    tracks = find_tracks(core)
    coefficients = (int(c * core.denominator) for weight in core.weights for c in weight.terms.values())
    bits = max((c.bit_length() for c in coefficients), default=0)
    size: float = len(tracks.boundary) + _UNKNOWNS_FOR_A_MOMENT * moment
    size *= 1 + bits / _DOUBLING_BITS
    size *= 1 + max(len(core.weights) - _FEW_WEIGHTS, 0) / _DOUBLING_WEIGHTS
    size *= 1 + tracks.stride * core.degree
    return _LEAST_SECONDS + (size / _SIZE_IN_A_SECOND) ** 3


def stepped(core: Model, row: dict[State, Weight], most: float = inf) -> dict[State, Weight]:
    """Returns the row one step later, without states whose weights cancel. It may reach at most `most` states."""
    following: dict[State, Weight] = {}
    for state, value in row.items():
        for end, weight in core.moves(state):
            following[end] = following.get(end, ZERO) + value * weight
        if len(following) > most:
            raise NoFormulaError(f"its boundary has more than {_MOST_UNKNOWNS} states")
    return {state: value for state, value in following.items() if value}


def _obstacle(core: Model) -> str | None:
    """Returns what the core has that the kernel method cannot take with any stride, if anything."""
    if core.hidden or core.factors:
        return "patterns, a statistic, or moves that take time"
    if core.varies:
        return "weights that depend on the level"
    if len(core.parameters) > 1:
        return "more than one free parameter"
    periodic_moves = (move for source, moves in core.rules.items() if source.period for move in moves)
    if any(move.reach != Reach.BY and not move.layer.named for move in periodic_moves):
        return "resets or open falls"
    return None


def _tracks(core: Model, stride: int) -> Tracks:
    """Returns the tracks with this stride. Raises NoFormulaError, with the reason, if there are none."""
    rows, jumps = _explored(core, stride)
    spacing = max((abs(jump) for jump in jumps if jump), default=1)
    irregular = {core.start.level}
    for state, row in rows.items():
        on_a_track = {State(state.layer, state.level + jump): weight for jump, weight in jumps.items()}
        if state.layer.named or row != on_a_track:
            irregular.update(other.level for other in (state, *row))
    # One more state of each track belongs to the boundary, so that the boundary is left only along the tracks.
    lowest = min(irregular) - spacing if core.integers else 0
    highest = max(irregular) + spacing
    boundary = {state: rows[state] for state in sorted(rows, key=core.order) if lowest <= state.level <= highest}
    if len(boundary) > _MOST_UNKNOWNS or len(boundary) * stride * core.degree > _MOST_SIZE:
        raise NoFormulaError(
            f"its boundary is too large (limits: {_MOST_UNKNOWNS} states, and {_MOST_SIZE} for states times degree)"
        )
    down, stay, up = (jumps.get(jump, ZERO) for jump in (-spacing, 0, spacing))
    return Tracks(stride, spacing, down, stay, up, lowest, highest, boundary)


def _explored(core: Model, stride: int) -> tuple[dict[State, dict[State, Weight]], dict[int, Weight]]:
    """Returns a stride from each reachable state up to some distance, and the weights of the jumps of all far states.

    Beyond `near` a state's moves depend only on its level modulo the period. A track's spacing is at most `reach`, so
    within `margin` more levels it begins and passes through all its residues: what holds out to there holds for ever.
    """
    reach = stride * max(core.longest_jump, 1)
    low, high = core.fixed_levels
    near = range(low - _SETTLING_STRIDES * reach, high + _SETTLING_STRIDES * reach + 1)
    margin = (lcm(*core.periods) + 1) * reach
    rows: dict[State, dict[State, Weight]] = {}
    first_far: State | None = None
    jumps: dict[int, Weight] = {}
    pending = [core.start]
    while pending:
        state = pending.pop()
        if state in rows or not near.start - margin <= state.level < near.stop + margin:
            continue
        if len(rows) == _MOST_SEARCHED:
            raise NoFormulaError(f"its boundary has more than {_MOST_UNKNOWNS} states")
        row = rows[state] = _one_stride(core, state, stride)
        pending += sorted(row, key=lambda end: abs(end.level - core.start.level))  # the farthest is taken first
        if state.level in near:
            continue
        if first_far is None:
            first_far, jumps = state, _far_jumps(state, row, stride)
        elif _far_jumps(state, row, stride) != jumps:
            raise NoFormulaError(f"in {_steps(stride)} the weights from {first_far} and {state} differ")
    return rows, jumps


def _one_stride(core: Model, state: State, stride: int) -> dict[State, Weight]:
    """Returns where one stride leads from the state, and with what weights."""
    row = {state: ONE}
    for _ in range(stride - 1):
        row = stepped(core, row)
    return stepped(core, row, most=_MOST_UNKNOWNS)  # from a state off the tracks, all these are in the boundary


def _far_jumps(state: State, row: dict[State, Weight], stride: int) -> dict[int, Weight]:
    """Returns the weight of each jump in a stride from the state. Raises NoFormulaError if no track has such jumps."""
    for end in row:
        if end.layer != state.layer:
            raise NoFormulaError(f"in {_steps(stride)} it leaves its layer away from the boundary ({state} to {end})")
    jumps = {end.level - state.level: weight for end, weight in row.items()}
    if len({abs(jump) for jump in jumps} - {0}) > 1:
        listed = ", ".join(f"{jump:+}" for jump in sorted(jumps) if jump)
        raise NoFormulaError(f"in {_steps(stride)} it has jumps of more than one size ({listed})")
    return jumps


def _steps(stride: int) -> str:
    """Returns a stride's length in words."""
    return "one step" if stride == 1 else "two steps"
