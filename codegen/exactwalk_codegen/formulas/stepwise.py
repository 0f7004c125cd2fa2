"""The recurrence in the step count, for one state alone."""

from collections.abc import Callable
from typing import NamedTuple

import sympy

from ..algebra import FIELD, Ratio, alpha, n
from ..stepping import require
from .quadratic import Algebraic
from .statements import TERM, Case, Expr, Formula, N, Remark, Statement, Terms, tidy
from .subject import SPARE_TERMS, Subject


class StepRecurrence(NamedTuple):
    """The equation holds for n = start, start + every, ...; `initial` gives a(n) for the earlier such n."""

    equation: Expr
    start: int
    every: int
    initial: dict[int, Expr]


def recurrences(subject: Subject) -> Formula:
    whole = subject.generating_function()
    even, odd = whole.parity(0), whole.parity(1)
    # Apart, the two parities have far shorter recurrences.
    apart = even is not None and odd is not None and (subject.stride == 2 or bool(whole.rooted) or not even or not odd)
    parts = [part for part in (even, odd) if part is not None] if apart else [whole]
    found = [proved_case(subject, part, subject.values, len(parts), residue) for residue, part in enumerate(parts)]
    statements: list[Statement] = [Remark("a(n) is the value after n single steps.")]
    if any(case.lead.has(alpha.as_expr()) for case, _ in found):
        statements.append(Remark("At an alpha where the factor of a(n) is zero, ask for the recurrence at that alpha."))
    initial = dict(sorted(item for _, values in found for item in values.items()))
    value = [
        StepRecurrence(sympy.Eq(case.lead * TERM(N), case.value), case.least, case.modulus, values)
        for case, values in found
    ]
    return Formula(value, [*statements, Terms(initial, [case for case, _ in found])])


def proved_case(
    subject: Subject,
    series: Algebraic,
    values_up_to: Callable[[int], list[Ratio]],
    modulus: int = 1,
    residue: int = 0,
    offset: int = 0,
) -> tuple[Case, dict[int, Expr]]:
    """The recurrence from the least index at which it holds, and the values before. a(offset) is the first value."""
    if not series:
        return Case(modulus, residue, offset + residue, sympy.S.Zero), {}
    recurrence, proved = series.recurrence()
    order = recurrence.order
    start = max(proved, order)
    start += (residue - start) % modulus
    values = values_up_to(start + SPARE_TERMS)

    def holds(index: int) -> bool:
        terms = (c.subs(n, index) * values[index - lag] for (_, lag), c in recurrence.terms.items())
        return bool(recurrence.lead.subs(n, index)) and not sum(terms, FIELD.zero)

    require(all(map(holds, range(start, len(values), modulus))), subject.model, "recurrence")
    while start - modulus >= order and holds(start - modulus):
        start -= modulus
    (_, lead), *rest = ((lag, c.compose(n, n - offset)) for (_, lag), c in recurrence.terms.items())
    sign = -1 if tidy(lead).could_extract_minus_sign() else 1
    right = sympy.Add(*(sympy.Mul(tidy(-sign * c), TERM(N - lag)) for lag, c in rest))
    initial = {offset + index: values[index].as_expr().expand() for index in range(residue, start, modulus)}
    return Case(modulus, residue, offset + start, right, tidy(sign * lead)), initial
