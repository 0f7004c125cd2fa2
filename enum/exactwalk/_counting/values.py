"""A query's results as values that add and multiply quickly.

The functions import gmpy2 themselves: a job that only weighs the methods which call them starts sooner without it.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, Self, cast

from exactwalk_model.walk.target import Target

from .._types import Exact
from .._writing.results import Entry
from .question import Question

if TYPE_CHECKING:
    from sympy.polys.rings import PolyElement


class RingValue(Protocol):
    """A number, a Polynomial, or with several free parameters an element of one of SymPy's polynomial rings.

    All the values of one question are of the same kind.
    """

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...


def unpacked(entries: Iterable[Entry], question: Question) -> Iterator[RingValue]:
    """Returns the values of some of this question's entries."""
    from .._entry_values import entry_value, several_variables

    schema = question.schema
    unpack = several_variables if schema.several else entry_value
    return (cast(RingValue, unpack(entry, schema)) for entry in entries)


def constant(number: Exact | int, question: Question) -> RingValue:
    """Returns the number as a value of the same type as the question's."""
    if question.schema.several:
        entry = Entry.of_terms(0, Target(moment=0), {(0,) * len(question.parameters): number})
    else:
        entry = Entry(0, Target(moment=0), (number,))
    return next(unpacked([entry], question))


def scaled_entries(values: list[RingValue], scale: Fraction, question: Question) -> Iterator[Entry]:
    """Yields the entries of a question about a target, from its value at each step count n. Each is times scale^n."""
    from gmpy2 import mpq

    from .._polynomial import Polynomial

    assert question.target
    target, factor = question.target, mpq(scale)
    for steps, value in zip(question.steps, values, strict=True):
        if value and scale != 1:
            value = value * factor**steps
        if isinstance(value, Polynomial):
            yield Entry(steps, target, value.coefficients)
        elif question.packing:
            terms = cast("PolyElement", value).terms()
            exact = {exponents: _plainest(mpq(int(c.numerator), int(c.denominator))) for exponents, c in terms}
            yield Entry.of_terms(steps, target, exact)
        else:
            yield Entry(steps, target, (_plainest(mpq(value)),) if value else ())


def _plainest(number: Exact) -> Exact:
    """Returns a whole mpq as an mpz, as the engine's entries have it."""
    return number.numerator if number.denominator == 1 else number
