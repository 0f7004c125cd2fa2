"""A walk's methods that derive rather than count. Their overloads are in deriving.pyi."""

from dataclasses import replace
from typing import Any, SupportsIndex

from exactwalk_model.errors import InputError
from exactwalk_model.model import Model

from .._counting.query import make_query
from .._counting.steps import Steps, endless_steps
from .._derivations import deriving
from .._results import LongRun, LongRunWithVariance
from .._types import Number
from .._writing.formats import LANGUAGES, chosen_format
from .keywords import Parameters, Size, StateName


class Deriving:
    """The base class of Walk that has the methods that derive."""

    _model: Model

    def formula(
        self,
        kind: str = "gf",
        state: StateName | None = None,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex | None = None,
        of: str | None = None,
        total: str | None = None,
        equal: Number | None = None,
        steps: Steps | None = None,
        max_level: SupportsIndex | None = None,
        digits: SupportsIndex | None = None,
        terms: SupportsIndex | None = None,
        parameters: Parameters = None,
        max_memory: Size = None,
        format: str | None = None,
    ) -> Any:
        """Returns a formula in SymPy's Symbols alpha, z, F, u, v and n. Raises NoFormulaError if there is none.

        'gf'          the generating function, or beyond degree 2 a named tuple (equation, series);
                      without a state, a dict of bivariate ones
        'equation'    the irreducible polynomial in z and F that the generating function F makes zero
        'proof'       the text of a PARI/GP script that checks that equation
        'v'           a named tuple (substitution, function): an equation for z in v, and the same as 'gf' in v
        'sum'         the weight after n steps, as finite sums
        'recurrence'  a list, by residue of n, of named tuples (equation, start, every, initial)
        'asymptotic'  the leading behaviour of the weight after n steps
        'law'         for the statistic `of`, by default the last level: a named tuple with the leading terms of its
                      `mean` and `variance`, the `name` of its limit law or None, and that law's `pgf` or `density`

        With steps="0..:2", or any other "A..:EVERY", z and n count the terms of that sequence from 0.
        With a `max_level`, only the walks that never rise above it count.
        With `digits`, an asymptotic or a law has decimals for its constants.
        With `terms`, an asymptotic has so many terms of its expansion; each `format` also gives the order of the rest.
        With a `format`, the result is the command's text.
        """
        if kind == "law":
            for name, given in (("moment", moment), ("total", total), ("equal", equal)):
                if given is not None:
                    raise InputError(f"{name}: a limit law is about the statistic itself; name that with `of` alone")
            of, moment = "level" if of is None else of, 0
        query = make_query(
            self._model,
            0,
            state=state,
            moment=moment,
            of=of,
            total=total,
            equal=equal,
            max_level=max_level,
            alpha=alpha,
            parameters=parameters,
            max_memory=max_memory,
        )
        query.require_defined()
        counts = range(2) if steps is None else endless_steps(steps)
        first_two = range(counts.start, counts.start + 2 * counts.step, counts.step)
        language = chosen_format(LANGUAGES, format, None) if format else None
        # The worker needs SymPy only to write constants in radicals.
        worker_module = "formulas.radicals" if kind in ("asymptotic", "law") else "algebraic.tasks"
        with deriving(query.resources.max_memory, worker_module):
            from exactwalk_codegen.formulas import find_formula, printing

            from .._counting.formula_walk import formula_walk, law_walk

            query = replace(query, steps=first_two)
            if kind == "law":
                walk, statistic = law_walk(query)
                found = find_formula(kind, walk, query.target, None, digits, counts, statistic, terms)
            else:
                found = find_formula(kind, formula_walk(query), query.target, query.alpha, digits, counts, terms=terms)
        return printing.write(found, language) if language else found.value

    def longrun(
        self,
        state: StateName | None = None,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex | None = None,
        variance: bool = False,
        max_level: SupportsIndex | None = None,
        digits: SupportsIndex | None = None,
        parameters: Parameters = None,
        max_memory: Size = None,
    ) -> Any:
        """Returns a named tuple: the `limit` of the state's average weight; the weight of the walks that have `reached`
        it, at their first step n >= 1 there; and the `time`, which is the mean of that n.

        Each is an mpq, a SymPy expression, or math.inf with a sign; or None if it is undefined.
        With a `moment`, the limit is that of the sum of level^moment * weight, over the state or else over all.
        With `variance`, the tuple has a fourth field: the variance of that n.
        With a `max_level`, only the walks that never rise above it count.
        Without a state and a moment, a dict of tuples: for all states of a small chain, and otherwise for the named
        states and the lowest levels.
        """
        from .._longrun.question import long_run_question
        from .._longrun.routes import long_runs

        query = make_query(
            self._model,
            0,
            state=state,
            moment=moment,
            max_level=max_level,
            alpha=alpha,
            parameters=parameters,
            max_memory=max_memory,
        )
        question = long_run_question(query, variance, digits)
        result = LongRunWithVariance if variance else LongRun
        found = {
            name: result(*(value.for_python(question.digits) for value in values))
            for name, values in long_runs(question).items()
        }
        return found[str(query.target)] if query.target else found
