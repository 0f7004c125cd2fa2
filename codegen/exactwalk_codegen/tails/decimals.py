"""The long run as certified decimals."""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import arb, ctx

from exactwalk_model.model import Model
from exactwalk_model.numbers import rounded_text
from exactwalk_model.waiting import report
from exactwalk_model.walk.target import Target

from ..analysis.balls import Imprecise
from .ball_sums import BallSums
from .chain import BlockLayout
from .closed_forms import rational_quantity
from .long_run import PASSAGE_COLUMNS, TargetLongRun, column_groups
from .numbers import NotCovered
from .series import SiteGraph

# These bear only on speed, and on how soon a question is given up.
_BITS_PER_DIGIT = 10 / 3
_SPARE_BITS = 24  # of a first try, for what cancels in a quotient or a variance
_ROUNDS = 3  # of doubling the bits
_REDUCTION_SECONDS = 3e-8  # times phases^3 and a power of the limbs, for one round of logarithmic reduction
_LIMB_POWER = 1.6  # that of Karatsuba's multiplication
_CRITICAL_PRECISION = 3  # times the bits, with which a critical class is reduced
_LIMB_BITS = 64
_SPARE_REDUCTIONS = 6  # besides one for each doubling of the bits

Rounded = Fraction | float | None  # a fraction that rounds as the value does, math.inf with a sign, or undefined


def seconds(model: Model, cells: Sequence[tuple[Target, str]], digits: int) -> float:
    """Returns roughly the time that `decimals` takes for the tails of the first cell's walk."""
    bits = _first_bits(digits)
    order = max((PASSAGE_COLUMNS.index(column) for _, column in cells if column != "limit"), default=0)
    try:
        graph = SiteGraph(BlockLayout(model.core, cells[0][0]).chain(BallSums(bits), model.core.start), BallSums(bits))
    except NotCovered:
        return 0
    if any(closed.is_critical and len(closed.tail.ends(closed.phases, -1)) > 1 for closed in graph.closed_classes):
        reductions, limbs = bits, _CRITICAL_PRECISION * bits / _LIMB_BITS
    else:
        reductions, limbs = (
            2 * (2 * order + 1) * (bits.bit_length() + _SPARE_REDUCTIONS),
            (order + 2) * bits / _LIMB_BITS,
        )
    cubes = sum(len(tail.steps) ** 3 for tail in graph.tails.values())
    return _REDUCTION_SECONDS * reductions * cubes * math.pow(limbs, _LIMB_POWER)


def _first_bits(digits: int) -> int:
    return int(digits * _BITS_PER_DIGIT) + _SPARE_BITS


def decimals(model: Model, cells: Sequence[tuple[Target, str]], digits: int) -> dict[tuple[Target, str], Rounded | str]:
    """Returns the value of each target's column, or else why it has not been found. No weight may be negative."""
    rounds = [BallSums(_first_bits(digits) << doublings) for doublings in range(_ROUNDS)]
    return {
        (target, column): value
        for target, columns in column_groups(cells)
        for column, value in _columns(model.core, target, columns, digits, rounds).items()
    }


def _columns(
    walk: Model, target: Target, columns: list[str], digits: int, rounds: list[BallSums]
) -> dict[str, Rounded | str]:
    """Returns the values in some columns of a target, from the first of the rounds that settles each."""
    found: dict[str, Rounded | str] = {}
    doubts = dict.fromkeys(columns, "its weights are too near to those at which its sums begin to diverge")
    for balls in rounds:
        report(f"finding first passages to {balls.bits} bits")
        try:
            with ctx.workprec(2 * balls.bits):
                values = TargetLongRun(walk, target, balls).quantities(list(doubts))
        except Imprecise:
            continue
        except NotCovered as reason:
            return found | dict.fromkeys(doubts, str(reason))
        for column, value in zip(list(doubts), values, strict=True):
            if not isinstance(value, arb):
                found[column] = value
            elif (number := _settled(value, digits)) is not None:
                found[column] = number
            elif balls is rounds[0] and (number := rational_quantity(walk, target, column)) is not None:
                found[column] = number  # no ball settles a tie, or a zero that comes of cancellation
            else:
                doubts[column] = _doubt(value, column, digits)
                continue
            del doubts[column]
        if not doubts:
            break
    return found | doubts


def _settled(ball: arb, digits: int) -> Fraction | None:
    """Returns a point of the ball if all its points round alike."""
    if not ball.is_finite():
        return None
    middle, radius = _fraction(ball.mid()), _fraction(ball.rad())
    return middle if rounded_text(middle - radius, digits) == rounded_text(middle + radius, digits) else None


def _doubt(ball: arb, column: str, digits: int) -> str:
    """Returns what keeps a ball from being rounded."""
    if not ball.is_finite() or ball.rad() > 1:
        return "its weights are too near to those at which its sums begin to diverge"
    radius = rounded_text(2 * _fraction(ball.rad()), 1)
    if ball.contains(0):
        return f"its '{column}' is within {radius} of 0, and cannot be proved to be 0"
    tie = rounded_text(_fraction(ball.mid()), digits + 1)
    return f"its '{column}' is within {radius} of {tie}, where the rounding changes; ask for one more digit"


def _fraction(exact: arb) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
