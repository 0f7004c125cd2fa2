"""Plans for users' own walks: derived on demand, and kept in the user's cache folder as plain data."""

import json
import os
from contextlib import suppress
from hashlib import sha256
from typing import Any

from exactwalk_model.blueprint import STANDARD_MOMENTS
from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model

from .._version import VERSION
from .._writing.files import replacing

_SCHEMA = 2  # of a plan's data; raise it with any change to the plan's structures in walk.h


def find_plan(model: Model, moment: int | None, seconds: float) -> dict[str, Any] | None:
    """The plan from the cache, or else derived, if that should take less than so many seconds."""
    moments = STANDARD_MOMENTS if moment is None or moment in STANDARD_MOMENTS else (moment,)
    key = sha256(repr((VERSION, _SCHEMA, model.blueprint.fingerprint, moments)).encode()).hexdigest()
    path = os.path.join(_folder(), f"{key}.plan")
    plan = _read(path, key)
    if plan is None and (plan := _derive(model, moments, seconds)) is not None:
        body = json.dumps(plan, separators=(",", ":")).encode()
        with suppress(OSError):
            os.makedirs(_folder(), exist_ok=True)
            with replacing(path) as file:
                file.write(_seal(key, body) + b"\n" + body)
    return plan


def _folder() -> str:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(home, "exactwalk")


def _seal(key: str, body: bytes) -> bytes:
    """Covers the key too, so that a plan under another walk's name is refused."""
    return sha256(key.encode() + body).hexdigest().encode()


def _read(path: str, key: str) -> dict[str, Any] | None:
    with suppress(OSError), open(path, "rb") as file:
        seal, _, body = file.read().partition(b"\n")
        if seal == _seal(key, body):
            return dict(json.loads(body))
    return None


def _derive(model: Model, moments: tuple[int, ...], seconds: float) -> dict[str, Any] | None:
    from exactwalk_codegen.kernel.tracks import derivation_seconds

    try:
        if derivation_seconds(model, max(moments), seconds) > seconds:
            return None
        from exactwalk_codegen.plan.derive import derive
        from exactwalk_codegen.plan.structures import plain_data
    except (NoFormulaError, ImportError):  # stepping needs neither a formula nor SymPy
        return None
    return dict(plain_data(derive(model, moments)))
