"""The formula lines of an OEIS entry: in its own index and scale, with x and y for z and alpha."""

from fractions import Fraction
from typing import ClassVar

from exactwalk_model.errors import InputError, NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.target import Target

from ..algebra import FIELD, Ratio, z
from .printing import Text
from .quadratic import Algebraic
from .statements import TERM, N
from .stepwise import proved_case
from .subject import Subject, as_series

_MOST_FIRST = 100


class _Entry(Text):
    preamble = ""
    words: ClassVar[dict[str, str]] = {"z": "x", "alpha": "y"}


class _Rows(_Entry):
    """A triangle's recurrence is for the polynomials of its rows."""

    preamble = "Let R(n) = Sum_{k>=0} T(n,k)*y^k. Then "
    words: ClassVar[dict[str, str]] = {**_Entry.words, "a": "R"}


def entry_formulas(
    model: Model, target: Target, alpha: Fraction | None, steps: range, scale: Fraction, offset: int
) -> list[str]:
    """Empty where the entry's generating function is not derived."""
    first, every = steps.start, steps.step
    if first > _MOST_FIRST or not scale:
        return []
    try:
        subject = Subject(model, target, alpha)
    except (NoFormulaError, InputError):  # outside the class, or beyond the limits of formulas
        return []

    def values(count: int, first: int = first, every: int = every) -> list[Ratio]:
        found = subject.values(first + every * count)
        return [found[n] * scale.numerator**n / scale.denominator**n for n in range(first, len(found), every)]

    whole = subject.generating_function().at(scale)
    head = Algebraic(-as_series(values(first, 0, 1)), FIELD.zero, whole.radicand)
    series = (whole + head).times(FIELD(z) ** -first)
    for _ in range(every.bit_length() - 1):
        even = series.parity(0) if every.bit_count() == 1 else None
        if even is None:
            return []
        series = even.halved()
    case, initial = proved_case(subject, series, values, offset=offset)
    text = _Rows() if subject.model.degree else _Entry()
    starts = ", ".join(text.equation(TERM(index), value) for index, value in initial.items())
    recurrence = (
        f"{text.equation(case.lead * TERM(N), case.value)} for n >= {case.least}{starts and f', with {starts}'}"
    )
    return [f"G.f.: {text.show(series.times(FIELD(z) ** offset).expression())}.", f"{text.preamble}{recurrence}."]
