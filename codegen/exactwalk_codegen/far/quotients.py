"""Quotients of two walks' values that are rational functions of the step count, as many means are.

Balls cannot show that a variance is zero, or that a mean such as (m + 1) / 2 is a tie. Here a(m) = r(m) b(m) is guessed
from some terms of the two sequences, with r = P / Q, and then proved from their recurrences:

1. Put r b into the recurrence of a, and remove one term of b after another by the recurrence of b. If nothing is left,
   r b obeys the recurrence of a, wherever both recurrences hold and Q has no root.
2. So r b = a from the point on at which they agree in as many consecutive terms as that recurrence has lags.
"""

from math import lcm, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from ..algebraic.findings import TargetRecurrence
from ..algebraic.rings import T, from_plain, univariate
from ..algebraic.tasks import recurrences

# These bear only on speed, and on which quotients are found.
_MOST_DEGREE = 12  # of P and of Q
_SPARE_TERMS = 6  # that a guess must fit beyond those that determine it
_MOST_TERMS = 5000

Sum = tuple[Model, Target]  # a walk with numbers for weights, and what is summed over its rows


class _Sequence(NamedTuple):
    """From m = start on, the sum of multipliers[lag](m) a(m - lag) is zero, and the first multiplier is not."""

    multipliers: list[fmpq_poly]
    start: int
    known: list[fmpq]  # the first terms; the list grows

    @staticmethod
    def of(recurrence: TargetRecurrence) -> "_Sequence":
        """Returns the sequence of a recurrence whose coefficients are numbers."""
        multipliers = [univariate(from_plain(multiplier), T) for multiplier in recurrence.multipliers]
        initial = [univariate(from_plain(term), T)[0] for term in recurrence.initial]
        return _Sequence(multipliers, len(initial), initial)

    def term(self, index: int) -> fmpq:
        """Returns a(index), and unrolls the recurrence up to there if need be."""
        lead, *others = self.multipliers
        for m in range(len(self.known), index + 1):
            earlier = (c(m) * self.known[m - lag] for lag, c in enumerate(others, 1) if lag <= m)
            self.known.append(-sum(earlier, fmpq(0)) / lead(m))
        return self.known[index]


def exact_quotient(above: Sum, below: Sum, steps: int) -> fmpq | None:
    """Returns the quotient of the two values after so many steps, or None unless it is proved to be such a function.

    The value below must not be zero. Raises NoFormulaError if a recurrence is out of reach.
    """
    first, second = _on_one_class(above, below, steps)
    a, b, index = _Sequence.of(first), _Sequence.of(second), steps // first.stride
    order = len(a.multipliers) - 1
    guess = _guessed(a, b, max(a.start, b.start))
    if guess is None or not _obeys(a.multipliers, *guess, b.multipliers):
        return None
    top, bottom = guess
    roots = [int(root.ceil()) for root, _ in bottom.roots()]
    begin = max(a.start, b.start, *(root + 1 for root in roots))  # Step 1 holds for every m >= begin + order.
    if begin > min(index, _MOST_TERMS):
        return None
    if any(a.term(m) * bottom(m) != b.term(m) * top(m) for m in range(begin, begin + order)):
        return None
    return top(index) / bottom(index)


def _on_one_class(above: Sum, below: Sum, steps: int) -> tuple[TargetRecurrence, TargetRecurrence]:
    """Returns the two recurrences for one residue class of step counts, which holds these steps."""
    modulus = 1
    while True:
        first, second = (
            next(found for found in recurrences(model, target, modulus) if steps % found.stride == found.phase)
            for model, target in (above, below)
        )
        if first.stride == second.stride:
            return first, second
        modulus = lcm(first.stride, second.stride)


def _guessed(a: _Sequence, b: _Sequence, begin: int) -> tuple[fmpq_poly, fmpq_poly] | None:
    """Returns P and Q of the least degree for which Q a = P b at some indices from `begin` on, if there are such."""
    for degree in range(_MOST_DEGREE + 1):
        size = degree + 1
        indices = range(begin, begin + 2 * size + _SPARE_TERMS)
        rows = [[value * m**i for value in (-b.term(m), a.term(m)) for i in range(size)] for m in indices]
        integral, _ = fmpq_mat(rows).numer_denom()
        solutions, count = integral.nullspace()
        if count:
            found = [solutions[i, 0] for i in range(2 * size)]
            top, bottom = fmpq_poly(found[:size]), fmpq_poly(found[size:])
            return (top, bottom) if bottom else None
    return None


def _obeys(of_a: list[fmpq_poly], top: fmpq_poly, bottom: fmpq_poly, of_b: list[fmpq_poly]) -> bool:
    """Whether step 1 leaves nothing. The lists are the multipliers of the two recurrences."""
    common = prod((_lagged(bottom, lag) for lag in range(len(of_a))), start=fmpq_poly([1]))
    rest = [c * _lagged(top, lag) * (common // _lagged(bottom, lag)) for lag, c in enumerate(of_a)]  # by the lag of b
    for lag in range(len(of_a) - len(of_b) + 1):
        removed, lead = rest[lag], _lagged(of_b[0], lag)
        rest = [c * lead for c in rest]
        for further, multiplier in enumerate(of_b):
            rest[lag + further] -= removed * _lagged(multiplier, lag)
    return not any(rest)


def _lagged(poly: fmpq_poly, lag: int) -> fmpq_poly:
    """Returns poly(m - lag)."""
    return poly(fmpq_poly([-lag, 1]))
