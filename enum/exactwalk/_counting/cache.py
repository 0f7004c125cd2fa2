"""The cache of plans for users' own walks: files of plain data in the user's cache folder."""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple

from exactwalk_model.model import Model

from .._version import VERSION
from .._writing.files import replacing
from .job import PlanData

_SCHEMA = 5  # of a plan's data; raise it with any change to the plan's structures in walk.h


class Finding(NamedTuple):
    """What has come of seeking a plan: plans to choose from, or else the seconds in which none was found."""

    plans: Sequence[PlanData] = ()
    wasted: float = 0  # infinite if there is no such plan


def key_of(model: Model, scope: object) -> str:
    """Returns the name under which this walk's plan is kept. The scope tells the plans of one walk apart."""
    return sha256(repr((VERSION, _SCHEMA, model.blueprint.fingerprint, scope)).encode()).hexdigest()


def read(key: str) -> Finding:
    """Returns what is kept under the key. A file that is missing or damaged counts as no search at all."""
    with suppress(OSError), open(_path(key), "rb") as file:
        seal, _, body = file.read().partition(b"\n")
        if seal == _seal(key, body):
            return Finding(**json.loads(body))
    return Finding()


def write(key: str, finding: Finding) -> None:
    """Keeps the finding, unless the folder cannot be written to."""
    body = json.dumps(finding._asdict(), separators=(",", ":")).encode()
    with suppress(OSError):
        os.makedirs(os.path.dirname(_path(key)), exist_ok=True)
        with replacing(_path(key)) as file:
            file.write(_seal(key, body) + b"\n" + body)


def _path(key: str) -> str:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(home, "exactwalk", f"{key}.plan")


def _seal(key: str, body: bytes) -> bytes:
    """Returns the checksum of a file. It covers the key too, so that a plan under another walk's name is refused."""
    return sha256(key.encode() + body).hexdigest().encode()
