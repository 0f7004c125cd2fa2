"""The Python interface."""

import os
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple, TypedDict, Unpack

from exactwalk_model.errors import InputError
from exactwalk_model.model import Model
from exactwalk_model.modelfile import parse_model, read_model

from ._counting import decimals, engine
from ._counting.query import Query, make_query
from ._counting.statistics import Statistics, height_law, rounded_statistics, statistics
from ._polynomial import entry_value
from ._writing.results import Entry


class Options(TypedDict, total=False):
    """The keyword arguments that every counting method takes; see Walk."""

    parameters: Mapping[str, object] | None
    max_level: int | None
    basis: str
    engine: str
    threads: int | None
    max_memory: int | str | None


class TableEntry(NamedTuple):
    steps: int
    state: str
    value: Any


class LongRun(NamedTuple):
    limit: Any
    reached: Any
    time: Any


class Walk:
    """A walk, from `exactwalk.load`.

    A state is text ('upper:0', 'P', 'all', '2..6') or a level, which is summed over the layers. `alpha` is text, an
    int, a Fraction, a Decimal, an mpq or a SymPy rational; with it values are gmpy2.mpq, and without it they
    are Polynomials. With `digits` they are Decimals, correctly rounded. The counting methods also take:

    parameters  values by name, such as {"p": "1/3"}; if several stay free, values are SymPy expressions
    max_level   count only the walks that never rise above this level
    basis       'bernstein' for tuples of the coefficients of alpha^i beta^(n-i) in place of Polynomials
    engine      'auto', or 'reference' for plain stepping in Python
    threads     the default is the cores that this process may use
    max_memory  bytes, or text such as '4GB'; the default is what this process may use
    """

    __module__ = "exactwalk"

    def __init__(self, model: str | os.PathLike[str] | Model = "kbh") -> None:
        self._model = model if isinstance(model, Model) else read_model(model)

    @property
    def name(self) -> str:
        return self._model.name

    def __repr__(self) -> str:
        return f"<exactwalk.Walk {self.name!r}>"

    def __getstate__(self) -> dict[str, str]:
        return {"name": self.name, "text": self._model.source}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if released := state.get("_model"):  # see _pickles.py
            state = {"name": released.name, "text": released.source}
        self._model = parse_model(state["text"], state["name"])

    def _query(self, steps: object, options: Options, **given: Any) -> Query:
        if unknown := options.keys() - Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        return make_query(self._model, steps, **given, **options)

    def probability(
        self,
        steps: int,
        state: str | int | None = None,
        alpha: object = None,
        *,
        moment: int | None = None,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """The weight of a state after so many steps, or with `moment` the sum of level^moment * weight."""
        query = _single(_aimed(self._query(steps, options, state=state, moment=moment, alpha=alpha)))
        return next(_values(query, digits))[1]

    def distribution(
        self,
        steps: int,
        alpha: object = None,
        *,
        window: str | None = None,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> dict[str, Any]:
        """The states with a non-zero weight after so many steps, in the table's order."""
        query = _single(self._query(steps, options, alpha=alpha, window=window))
        return {str(entry.place): value for entry, value in _values(query, digits)}

    def table(
        self,
        steps: range | int | str,
        alpha: object = None,
        *,
        state: str | int | None = None,
        window: str | None = None,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[TableEntry]:
        """Lazily, (steps, state, value) for every non-zero entry, or only for those of one state."""
        query = self._query(steps, options, state=state, alpha=alpha, window=window)
        return (TableEntry(e.steps, str(e.place), value) for e, value in _values(query, digits) if e.coefficients)

    def sequence(
        self,
        steps: range | int | str,
        state: str | int | None = None,
        alpha: object = None,
        *,
        moment: int | None = None,
        scale: object = 1,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Any]:
        """Lazily, `probability` at each step count n, times scale^n."""
        query = _aimed(self._query(steps, options, state=state, moment=moment, alpha=alpha, scale=scale))
        return (value for _, value in _values(query, digits))

    def formula(
        self,
        kind: str = "gf",
        state: str | int | None = None,
        alpha: object = None,
        *,
        moment: int | None = None,
        parameters: Mapping[str, object] | None = None,
    ) -> Any:
        """A derived formula, in SymPy's Symbols alpha, z, F, u, v and n. Raises NoFormulaError if there is none.

        'gf'          the generating function, or beyond degree 2 a named tuple (equation, series);
                      without a state, a dict of bivariate ones
        'equation'    the irreducible polynomial in z and F that the generating function F makes zero
        'proof'       the text of a PARI/GP script that checks that equation
        'v'           a named tuple (substitution, function): an equation for z in v, and the same as 'gf' in v
        'sum'         the weight after n steps, as finite sums
        'recurrence'  a list, by residue of n, of named tuples (equation, start, every, initial)
        'asymptotic'  the leading behaviour of the weight after n steps
        """
        from exactwalk_codegen.formulas import find_formula

        query = make_query(self._model, 0, state=state, moment=moment, alpha=alpha, parameters=parameters)
        return find_formula(kind, query.model, query.target, query.alpha).value

    def stats(
        self,
        steps: range | int | str,
        alpha: object = None,
        *,
        height: bool = False,
        state: str | int | None = None,
        digits: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Statistics]:
        """Lazily, (steps, mean, variance, height) of the final level; the expected highest level only if asked.

        With a state, they are conditional on ending there.
        """
        query = self._query(steps, options, alpha=alpha, state=state)
        if not (rounding := query.rounding(digits)):
            return statistics(query, height)
        rows = rounded_statistics(query, height, rounding)
        return (Statistics(count, *(x and Decimal(x) for x in rest)) for count, *rest in rows)

    def longrun(
        self,
        state: str | int,
        alpha: object = None,
        *,
        digits: int | None = None,
        parameters: Mapping[str, object] | None = None,
    ) -> LongRun:
        """A named tuple: the `limit` of the state's average weight; the weight of the walks that have `reached` it, at
        their first step n >= 1 there; and the `time`, which is the mean of that n.

        Each is an mpq, a SymPy expression, or math.inf with a sign; or None if it is undefined.
        """
        from exactwalk_codegen.formulas.longrun import long_run

        query = _aimed(make_query(self._model, 0, state=state, alpha=alpha, parameters=parameters))
        assert query.target
        rounding = query.rounding(digits)
        query.require_at_most(1, "the long run")
        (found,) = long_run(query.model_at_alpha, [query.target])
        return LongRun(*(quantity.for_python(rounding) for quantity in found))

    def height_distribution(
        self, steps: int, alpha: object = None, *, state: str | int | None = None, **options: Unpack[Options]
    ) -> dict[int, Any]:
        """The probability of each highest level; with a state, given that the walk ends there."""
        query = _single(self._query(steps, options, alpha=alpha, state=state))
        return {height: share for _, height, share in height_law(query)}


def load(model: str | os.PathLike[str] = "kbh") -> Walk:
    """The walk with this built-in name, or from this model file."""
    return Walk(read_model(model))


def _aimed(query: Query) -> Query:
    if query.target is None:
        raise InputError("state: give a state such as 0, or a moment")
    return query


def _values(query: Query, digits: object) -> Iterator[tuple[Entry, Any]]:
    if rounding := query.rounding(digits):
        return ((entry, Decimal(*entry.coefficients)) for entry in decimals.entries(query, rounding))
    return ((entry, entry_value(entry, query.schema)) for entry in engine.entries(query))


def _single(query: Query) -> Query:
    if len(query.steps) != 1:
        raise InputError("steps: give one step count; `sequence` and `table` take ranges")
    return query
