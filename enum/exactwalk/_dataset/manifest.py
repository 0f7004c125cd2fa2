"""A dataset's manifest: what the table is, and which shard holds which rows. docs/datasets.md gives the format."""

import json
import os
import re
from dataclasses import asdict, dataclass, field
from hashlib import file_digest
from typing import Any

from exactwalk_model.errors import InputError
from exactwalk_model.numbers import rational_text
from exactwalk_model.reading.modelfile import parse_model

from .._counting.query import Query, make_query
from .._writing.files import replacing
from .._writing.layouts import Layout, table_layout

_PLAIN_VERSION = 1  # of the manifest's format
_VERSION_WITH_PARAMETERS = 2  # It adds "parameters" to the query, and is written only where those are needed.
FORMAT_VERSIONS = (_PLAIN_VERSION, _VERSION_WITH_PARAMETERS)
NAME = "_manifest.json"  # Parquet readers pass over names that begin with _ or .
FORMATS = ("csv", "parquet")


@dataclass
class Shard:
    """One file of a dataset, which holds the rows from the `first` step count to the `last`."""

    file: str
    first: int
    last: int
    sha256: str | None = None  # None until the shard is complete
    bytes: int | None = None


@dataclass
class Manifest:
    """The contents of a manifest file. `model` and `query` are as in its JSON."""

    format: str
    model: dict[str, str]
    query: dict[str, Any]
    shards: list[Shard] = field(default_factory=list)

    @staticmethod
    def describing(query: Query, form: str) -> "Manifest":
        """Returns the manifest of the query's table in this format, as yet without shards."""
        asked: dict[str, Any] = {
            "first": query.steps[0],
            "last": query.steps[-1],
            "every": query.steps.step,
            "alpha": None if query.alpha is None else rational_text(query.alpha),
            "state": None if query.target is None else str(query.target),
            "max_level": query.max_level,
            "basis": "power" if query.bernstein is None else "bernstein",
        }
        alpha_says_all = query.alpha is not None and all(name == "alpha" for name, _ in query.settings)
        if query.settings and not alpha_says_all:
            asked |= {
                "alpha": None,
                "parameters": {name: rational_text(value) for name, value in sorted(query.settings)},
            }
        return Manifest(form, {"name": query.model.name, "source": query.model.source}, asked)

    def to_query(self, shard: Shard | None = None) -> Query:
        """Returns the query for the whole table, or for one shard."""
        given = self.query
        first, last = (shard.first, shard.last) if shard else (given["first"], given["last"])
        options = {name: given[name] for name in ("alpha", "state", "max_level", "basis")}
        options["parameters"] = given.get("parameters")
        model = parse_model(self.model["source"], self.model["name"])
        return make_query(model, range(first, last + 1, given["every"]), stored=True, **options)

    def layout(self) -> Layout:
        """Returns the layout in which the shards are written."""
        return table_layout(self.to_query().schema, self.format)._replace(skip_zero=True)

    def add_shard(self, steps: range) -> None:
        """Appends a shard, not yet written, for these step counts."""
        self.shards.append(Shard(f"steps-{steps[0]:013}-{steps[-1]:013}.{self.format}", steps[0], steps[-1]))
        self.query["last"] = steps[-1]

    def save(self, folder: str) -> None:
        """Writes the manifest into the folder, whole or not at all."""
        with replacing(os.path.join(folder, NAME)) as file:
            version = _VERSION_WITH_PARAMETERS if "parameters" in self.query else _PLAIN_VERSION
            file.write(json.dumps({"format_version": version, **asdict(self)}, indent=1).encode() + b"\n")


def read_manifest(folder: str) -> Manifest:
    """Returns the folder's manifest. Raises an InputError if it is missing, damaged or too new."""
    path = os.path.join(folder, NAME)
    try:
        with open(path, "rb") as file:
            data = json.load(file)
        if data["format_version"] not in FORMAT_VERSIONS:
            raise InputError(
                f"its format version is {data['format_version']}, and this exactwalk reads up to {FORMAT_VERSIONS[-1]}"
            )
        manifest = Manifest(data["format"], data["model"], data["query"], [Shard(**shard) for shard in data["shards"]])
        _validate(manifest)
    except OSError as error:
        raise InputError(f"{folder}: not a dataset ({NAME}: {error.strerror})") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise InputError(f"{path}: the manifest is damaged ({error!r})") from None
    return manifest


def _validate(manifest: Manifest) -> None:
    """Raises a ValueError unless the shards have proper names and cover the step counts exactly once, in order."""
    steps = manifest.to_query().steps
    following = steps[0]
    for shard in manifest.shards:
        if manifest.format not in FORMATS or not re.fullmatch(rf"steps-[0-9]+-[0-9]+\.{manifest.format}", shard.file):
            raise ValueError(f"{shard.file} is not a shard's name")
        if shard.first != following or shard.last < shard.first or shard.last not in steps:
            raise ValueError(f"{shard.file} does not follow on from the shard before")
        following = shard.last + steps.step
    if following != steps[-1] + steps.step:
        raise ValueError("the shards end before the query does")


def fault(folder: str, shard: Shard) -> str | None:
    """Returns what is wrong with the shard's file, or None if its checksum agrees."""
    if shard.sha256 is None:
        return "not yet written"
    try:
        with open(os.path.join(folder, shard.file), "rb") as file:
            return None if file_digest(file, "sha256").hexdigest() == shard.sha256 else "the checksum differs"
    except OSError as error:
        return str(error.strerror).lower()
