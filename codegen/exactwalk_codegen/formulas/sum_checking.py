"""A sum, as it will be printed, against the first terms by stepping.

Each sum rests on a theorem or on a proved equation, so this only guards against a slip in what is made of those. Free
parameters get values for it.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice
from math import factorial, floor, prod

import sympy
from sympy import Expr

from exactwalk_model import reference

from ..stepping import require
from .subject import Subject
from .sum_forms import HELPER, SumForm
from .symbols import SLOTS, M

# These only limit the time of the check.
_CHECKED_TERMS = 8  # that come from the cases and are not zero
_MOST_STEPS = 120  # beyond the first term's
_MOST_OPERATIONS = 100_000  # in all the terms together

_POINT = (1009, 1201, 1409, 1601)  # the parameters' values, unless the formula divides by zero there
_MOST_POINTS = 3  # that are tried: this one, and its powers


class _EnoughError(Exception):
    """The check has taken as many operations as it may."""


class _Evaluator:
    """Exact values of a form's expressions. A sum whose limits cross is empty."""

    def __init__(self, form: SumForm, parameters: Mapping[Expr, Fraction]) -> None:
        self._form = form
        self._parameters = parameters
        self._operations = 0

    def term(self, n: int) -> Fraction:
        """Returns a(n)."""
        if n in self._form.initial:
            return self._value(self._form.initial[n], self._parameters)
        (case,) = (case for case in self._form.cases if n % case.modulus == case.residue)
        return self._value(case.value, {**self._parameters, M: Fraction(n // case.modulus)})

    def _value(self, expression: Expr, at: Mapping[Expr, Fraction]) -> Fraction:
        """Returns the exact value of an expression. Raises _EnoughError once too many operations have been spent."""
        if isinstance(expression, sympy.Rational):
            return Fraction(int(expression.p), int(expression.q))
        if isinstance(expression, sympy.Symbol):
            return at[expression]
        self._operations += 1
        if self._operations > _MOST_OPERATIONS:
            raise _EnoughError
        if isinstance(expression, sympy.Sum):
            return self._sum(expression.function, expression.limits, at)
        values = [self._value(argument, at) for argument in expression.args]
        match expression, values:
            case sympy.Add(), _:
                return sum(values, Fraction(0))
            case sympy.Mul(), _:
                return prod(values, start=Fraction(1))
            case sympy.Max(), _:
                return max(values)
            case sympy.floor(), [value]:
                return Fraction(floor(value))
            case sympy.Pow(), [base, exponent] if exponent.denominator == 1:
                return base**exponent.numerator
            case sympy.binomial(), [top, bottom] if bottom.denominator == 1:
                return binomial(top, bottom.numerator)
        helper = self._form.helper
        assert helper and expression.func == HELPER, expression
        return self._value(helper.expression, {**self._parameters, **dict(zip(helper.call.args, values, strict=True))})

    def _sum(self, summand: Expr, limits: tuple[sympy.Tuple, ...], at: Mapping[Expr, Fraction]) -> Fraction:
        """Returns nested sums, of which the last limits are the outermost."""
        if not limits:
            return self._value(summand, at)
        index, low, high = limits[-1]
        indices = range(int(self._value(low, at)), int(self._value(high, at)) + 1)
        return sum((self._sum(summand, limits[:-1], {**at, index: Fraction(i)}) for i in indices), Fraction(0))


def binomial(top: Fraction, bottom: int) -> Fraction:
    """Returns the binomial coefficient for any rational top; it is zero for a negative bottom."""
    if bottom < 0:
        return Fraction(0)
    falling = prod(top.numerator - i * top.denominator for i in range(bottom))
    return Fraction(falling, top.denominator**bottom * factorial(bottom))


def check(form: SumForm, subject: Subject) -> None:
    """Raises an error unless the form, which is in the subject's index, begins with the terms that stepping gives."""
    for attempt in range(1, _MOST_POINTS + 1):
        try:
            require(_agrees(form, subject, [Fraction(value**attempt) for value in _POINT]), subject.model, "sum")
            return
        except ZeroDivisionError:
            continue
    require(False, subject.model, "sum")


def _agrees(form: SumForm, subject: Subject, point: list[Fraction]) -> bool:
    """Returns whether the form gives the stepped values at this point, as far as it is quick to evaluate."""
    evaluator = _Evaluator(form, dict(zip(SLOTS, point, strict=True)))
    checked = 0
    for n, expected in enumerate(_stepped(subject, point)):
        try:
            if evaluator.term(n) != expected:
                return False
        except _EnoughError:
            break
        if expected and n not in form.initial:
            checked += 1
        if checked >= max(_CHECKED_TERMS, 2 * len(form.cases)):
            break
    return True


def _stepped(subject: Subject, point: list[Fraction]) -> Iterator[Fraction]:
    """Yields the first terms at these values of the parameters, by the reference engine."""
    assert subject.target
    model = subject.model.at(dict(zip(subject.model.parameters, point, strict=False)))
    first, every = subject.indexing
    rows = enumerate(reference.rows(model.scaled(model.denominator)))  # integers are far quicker than fractions
    for steps, row in islice(rows, first, first + _MOST_STEPS + 1, every):
        yield Fraction(sum(reference.total(row, subject.target)), model.denominator**steps)
