"""The named tuples of the Python interface."""

from typing import TYPE_CHECKING, Generic, NamedTuple, TypeAlias, TypeVar

from ._polynomial import Polynomial
from ._types import Exact

if TYPE_CHECKING:
    from decimal import Decimal

    import sympy

Value: TypeAlias = "Exact | Polynomial | sympy.Expr | tuple[Exact, ...]"
_Limit: TypeAlias = "Exact | sympy.Expr | Decimal | float | None"
_Kind_co = TypeVar("_Kind_co", covariant=True)


class TableEntry(NamedTuple, Generic[_Kind_co]):
    """The weight of one state after so many steps."""

    steps: int
    state: str
    value: _Kind_co


class LatticePath(NamedTuple, Generic[_Kind_co]):
    """One walk. The word has a letter for each move; levels, states and times have one more item, for the start."""

    word: str
    levels: tuple[int, ...]
    weight: _Kind_co
    states: tuple[str, ...]
    times: tuple[int, ...]
    stop: str | None  # the named state of the stop that ended it
    statistic: int | Exact | None = None  # its value of the one that was asked for; a fraction only if it is not whole


class LongRun(NamedTuple):
    """What becomes of one state in the end; see `Walk.longrun`."""

    limit: _Limit
    reached: _Limit
    time: _Limit

    def _repr_latex_(self) -> str:
        return _long_run_latex(self._asdict())


class LongRunWithVariance(NamedTuple):
    """The fields of a `LongRun`, and the variance of the time."""

    limit: _Limit
    reached: _Limit
    time: _Limit
    variance: _Limit

    def _repr_latex_(self) -> str:
        return _long_run_latex(self._asdict())


def _long_run_latex(fields: dict[str, _Limit]) -> str:
    """Returns a long run's fields as LaTeX, for a notebook."""
    from sympy import Symbol

    from exactwalk_codegen.formulas.display import maths, named

    undefined = Symbol(r"\text{undefined}")
    return maths((named(name), undefined if value is None else value) for name, value in fields.items())


class Verdict(NamedTuple):
    """The outcome of a check. It is true if all agrees."""

    agrees: bool
    message: str

    def __bool__(self) -> bool:
        return self.agrees


class Estimate(NamedTuple):
    """Roughly the size of a table's text, and a bound on the memory for writing it, both in bytes."""

    size: int
    memory: int


for _result in (TableEntry, LatticePath, LongRun, LongRunWithVariance, Verdict, Estimate):
    _result.__module__ = "exactwalk._walk"  # where pickles look for them
