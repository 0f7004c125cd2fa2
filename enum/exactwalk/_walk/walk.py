"""The class Walk."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, Unpack

from exactwalk_model.errors import ExactwalkError, InputError
from exactwalk_model.model import Model
from exactwalk_model.reading.from_mapping import document_text
from exactwalk_model.reading.modelfile import MOST_BYTES, parse_model, read_model
from exactwalk_model.text import plain

from .._counting.printout import table_printout
from .._counting.query import make_query
from .._counting.statistics import observing
from .._counting.steps import Steps
from .._derivations import deriving
from .._notebook import progress_bar
from .._oeis.term_rows import TermRows
from .._results import Estimate, LatticePath, Value
from .._types import Number
from .._writing.files import file_name, path_text
from .._writing.formats import TABLE_FORMATS, chosen_format
from .counting import Counting
from .deriving import Deriving
from .keywords import Options, Parameters, Size, StateName, query_with
from .terms import Terms

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._dataset.reader import Table

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, object]


class Walk(Counting, Deriving):
    """A walk, from `exactwalk.load`.

    A state is text ('upper:0', 'P', 'all', '2..6') or a level, which is summed over the layers. `alpha` is text, or a
    rational of Python, gmpy2, SymPy, FLINT or NumPy; with it values are gmpy2.mpq, and without it they are
    Polynomials. With `digits` they are Decimals, correctly rounded. The counting methods also take:

    parameters  values by name, such as {"p": "1/3"}; if several stay free, values are SymPy expressions
    max_level   count only the walks that never rise above this level
    basis       'bernstein' for tuples of the coefficients of alpha^i beta^(n-i) in place of Polynomials
    engine      'auto', or 'reference' for plain stepping in Python
    threads     the default is the cores that this process may use
    max_memory  bytes, or text such as '4GB'; the default is what this process may use

    `of` names a statistic X: 'level' (the default), 'height', 'area', a parameter, or a pattern. With it the value is:

    moment=K    the sum of X^K * weight; `total=X` is short for `of=X, moment=1`
    equal=V     the weight of the walks with X = V
    neither     the polynomial in a new parameter t that marks X
    """

    __module__ = "exactwalk"

    def __init__(self, model: Source | Model = "kbh") -> None:
        if isinstance(model, Mapping):
            model = model_from_text(document_text(model))
        self._model = model if isinstance(model, Model) else read_model(model)

    @property
    def name(self) -> str:
        """The walk's name: that of a built-in, or what its model file calls it."""
        return self._model.name

    @property
    def source(self) -> str:
        """The text of the walk's model file."""
        return self._model.source

    def __repr__(self) -> str:
        return f"<exactwalk.Walk {self.name!r}>"

    def __getstate__(self) -> dict[str, str]:
        return {"name": self.name, "text": self._model.source}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if released := state.get("_model"):  # see _pickles.py
            state = {"name": released.name, "text": released.source}
        self._model = parse_model(state["text"], state["name"])

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        """Returns the walk's diagram for a notebook, if that can be drawn."""
        from .._plot import figure

        with suppress(ExactwalkError):
            return figure("diagram", make_query(self._model, 0, drawn=True), False, (), None)._repr_png_()
        return None

    def plot(
        self,
        kind: str = "distribution",
        steps: Steps | None = None,
        alpha: Number | None = None,
        *,
        state: StateName | Iterable[StateName] | None = None,
        of: str | None = None,
        equal: Number | None = None,
        sample: SupportsIndex | None = None,
        seed: SupportsIndex | None = None,
        **options: Unpack[Options],
    ) -> "Figure":
        """Returns a Matplotlib figure: 'distribution', 'alpha' (for one `state` or several), 'mean' or 'diagram'.

        The kind 'paths' draws what the method `paths` yields, and 'longrun' the limit of each state.
        With `of`, the pictures are about that statistic.
        """
        from .._plot import figure

        states = _listed_states(state)
        counts, drawn = 0 if steps is None else steps, kind == "diagram"
        query = query_with(self._model, counts, options, alpha=alpha, drawn=drawn, **observing(of))
        with progress_bar() as progress:
            return figure(kind, query, steps is not None, states, progress, sample, seed, of is not None, equal)

    def paths(
        self,
        steps: SupportsIndex | str,
        state: StateName | None = None,
        alpha: Number | None = None,
        *,
        of: str | None = None,
        equal: Number | None = None,
        sample: SupportsIndex | None = None,
        seed: SupportsIndex | None = None,
        parameters: Parameters = None,
        max_level: SupportsIndex | None = None,
        max_memory: Size = None,
    ) -> Iterator[LatticePath[Value]]:
        """Yields the walks of so many steps in alphabetical order, each with its `word`, `levels` and `weight`.

        With `sample`, it yields so many at random, in exact proportion to their weights. A `seed` repeats a sample.
        With `of`, each has that `statistic`; with `equal` too, only those come whose statistic has this value.
        """
        from .._paths.path import Paths

        options = Options(parameters=parameters, max_level=max_level, max_memory=max_memory)
        query = query_with(self._model, steps, options, state=state, alpha=alpha, **observing(of))
        with progress_bar() as progress:
            return Paths(query, sample, seed, progress, of is not None, equal).with_values()

    def terms(
        self,
        steps: Steps,
        state: StateName | None = None,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex | None = None,
        of: str | None = None,
        total: str | None = None,
        equal: Number | None = None,
        scale: Number = 1,
        part: str | None = None,
        by_level: bool = False,
        every_level: bool = False,
        **options: Unpack[Options],
    ) -> Terms:
        """Returns the sequence as the OEIS sees it, for b-files, drafts, checks and look-ups. Steps have equal gaps."""
        query = query_with(
            self._model,
            steps,
            options,
            state=state,
            moment=moment,
            of=of,
            total=total,
            equal=equal,
            alpha=alpha,
            scale=scale,
            each_state=by_level or every_level,
        )
        return Terms(TermRows(query, part, by_level, every_level))

    def write_table(
        self,
        path: str | os.PathLike[str],
        steps: Steps,
        alpha: Number | None = None,
        *,
        state: StateName | None = None,
        window: str | None = None,
        digits: SupportsIndex | None = None,
        format: str | None = None,
        standalone: bool = False,
        **options: Unpack[Options],
    ) -> None:
        """Writes a table as `exactwalk table -o` does, which is far quicker than writing out what `table` yields."""
        query = query_with(self._model, steps, options, state=state, alpha=alpha, window=window, any_gaps=True)
        name = file_name(path)
        printout = table_printout(query, chosen_format(TABLE_FORMATS, format, name, standalone), digits)
        with progress_bar() as progress:
            printout.save(name, standalone, progress)

    def estimate(
        self,
        steps: Steps,
        alpha: Number | None = None,
        *,
        state: StateName | None = None,
        digits: SupportsIndex | None = None,
        format: str = "csv",
        **options: Unpack[Options],
    ) -> Estimate:
        """Returns the `size` of a table and the `memory` to write it, in bytes."""
        query = query_with(self._model, steps, options, state=state, alpha=alpha, any_gaps=True)
        printout = table_printout(query, chosen_format(TABLE_FORMATS, format, None), digits)
        if not query.steps:
            return Estimate(size=0, memory=0)
        return Estimate(ceil(printout.size()), ceil(printout.memory()))

    def write_dataset(
        self,
        folder: str | os.PathLike[str],
        steps: Steps,
        alpha: Number | None = None,
        *,
        state: StateName | None = None,
        format: str = "csv",
        shard_size: Size = None,
        scheduler: str | None = None,
        **options: Unpack[Options],
    ) -> "Table":
        """Writes, resumes or extends a table in shards, and opens it."""
        from .._dataset import reader, writer

        query, name = query_with(self._model, steps, options, state=state, alpha=alpha), path_text(folder, "folder")
        with progress_bar() as progress:
            writer.write_dataset(name, query, format, shard_size, scheduler, progress)
        return reader.open_table(name)

    def export(
        self,
        folder: str | os.PathLike[str],
        alpha: Number | None = None,
        *,
        name: str | None = None,
        parameters: Parameters = None,
        max_memory: Size = None,
    ) -> None:
        """Writes the walk's C library to the folder. The library is called `name`, or else after the model."""
        query = make_query(self._model, 0, alpha=alpha, parameters=parameters, max_memory=max_memory)
        query.require_defined(1)
        horizon = query.horizon()
        with deriving(query.resources.max_memory):
            from .._writing.export import export

            export(query.settled_model, query.settings, Path(path_text(folder, "folder")), name, horizon)


def _listed_states(state: StateName | Iterable[StateName] | None) -> list[StateName]:
    """Returns no state, one state or several as a list."""
    if state is None:
        return []
    if isinstance(state, Iterable) and not isinstance(state, str):
        return list(state)
    return [state]


def model_from_text(text: str) -> Model:
    """Returns the model in a model file's text, which is cleaned as that of a file on disk would be."""
    if len(text) > MOST_BYTES:
        raise InputError(f"model: its text is larger than the limit of {MOST_BYTES >> 20} MiB")
    return parse_model(plain(text).replace("\r\n", "\n").encode(errors="replace").decode())
