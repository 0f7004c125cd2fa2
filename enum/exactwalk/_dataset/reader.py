"""Reading single entries of a dataset."""

import os
from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from exactwalk_model.errors import ExactwalkError, InputError
from exactwalk_model.reading.targets import parse_target
from exactwalk_model.walk.states import parse_state
from exactwalk_model.walk.target import Target

from .._counting.steps import parse_steps
from .._entry_values import entry_value
from .._notebook import progress_bar
from .._polynomial import Polynomial
from .._results import TableEntry, Value, Verdict
from .._writing.results import Entry
from .audit import audit
from .lines import parse_value, read_lines
from .manifest import Shard, fault, read_manifest


class Table:
    """A dataset, from `exactwalk.open_table`. A shard's checksum is verified when it is first used."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = os.path.abspath(folder)
        self._manifest = read_manifest(os.fspath(folder))
        self._query = self._manifest.to_query()
        self._verified: set[str] = set()

    @property
    def steps(self) -> range:
        """The step counts that the table holds."""
        return self._query.steps

    def __repr__(self) -> str:
        return f"<exactwalk table of {self._query.model.name!r}, steps {self.steps[0]}..{self.steps[-1]}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"_folder": self._folder, "_manifest": self._manifest}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._folder, self._manifest = state["_folder"], state["_manifest"]
        self._query, self._verified = self._manifest.to_query(), set()

    def probability(self, steps: int, state: str | int) -> Value:
        """Returns what Walk.probability gives, with the dataset's alpha and options."""
        asked, target = parse_steps(steps), parse_target(self._query.model, state, None)
        if len(asked) != 1 or asked[0] not in self.steps:
            raise InputError(
                f"steps: give one of the table's step counts, {self.steps[0]}..{self.steps[-1]}:{self.steps.step}"
            )
        if target is None or self._query.target not in (None, target):
            raise InputError(f"state: give {self._query.target or 'a state'}, which this table holds")
        total = Polynomial()
        for _, name, text in read_lines(self._folder, self._shard(asked[0]), asked[0]):
            if self._query.target or target.factor(parse_state(name)):
                total += Polynomial(parse_value(text))
        value: Value = entry_value(Entry(asked[0], target, total.coefficients), self._query.schema)
        return value

    def __iter__(self) -> Iterator[TableEntry[Value]]:
        """Yields every entry, as Walk.table gives them."""
        for shard in self._manifest.shards:
            for steps, state, text in read_lines(self._folder, self._shard(shard.first)):
                entry = Entry(steps, Target(), Polynomial(parse_value(text)).coefficients)
                yield TableEntry(steps, state, entry_value(entry, self._query.schema))

    def check(self) -> Verdict:
        """Verifies every checksum, and the rows against stepping modulo a prime."""
        with progress_bar() as progress:
            return Verdict(*audit(self._folder, progress))

    def __getitem__(self, key: tuple[int, str | int]) -> Value:
        """Returns table[steps, state], which is `probability(steps, state)`."""
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError("an entry is table[steps, state]")
        return self.probability(*key)

    def _shard(self, steps: int) -> Shard:
        """Returns the shard that holds this step count, once its checksum is verified."""
        shard = self._manifest.shards[bisect_left(self._manifest.shards, steps, key=lambda shard: shard.last)]
        if shard.file not in self._verified and (problem := fault(self._folder, shard)):
            raise ExactwalkError(
                f"{os.path.join(self._folder, shard.file)}: {problem}; run the command that made it again"
            )
        self._verified.add(shard.file)
        return shard


def open_table(folder: str | os.PathLike[str]) -> Table:
    """Returns the dataset that `exactwalk table --dataset` wrote to this folder."""
    return Table(folder)
