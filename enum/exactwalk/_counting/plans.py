"""Plans for users' own walks: derived on demand, and kept in the user's cache folder as plain data."""

import json
import math
import os
from contextlib import suppress
from hashlib import sha256
from typing import Any

from exactwalk_model.blueprint import STANDARD_MOMENTS
from exactwalk_model.errors import InputError, LimitError, NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.target import Target

from .._version import VERSION
from .._writing.files import replacing

PlanData = dict[str, Any]

_SCHEMA = 4  # of a plan's data; raise it with any change to the plan's structures in walk.h
_LEAST_SECONDS = 1.5  # that deriving one target's recurrence takes, with the imports
_QUICK_SECONDS = 4  # a slower kernel method is left to jobs that need its closed forms
_WASTED: dict[str, float] = {}  # the seconds for which a plan was sought in vain, for when the cache cannot be written


def whole_plan(model: Model, target: Target | None, seconds: float) -> PlanData | None:
    """The kernel method's plan: from the cache, or else derived, if that should take less than so many seconds."""
    moment = target.moment if target else None
    moments = STANDARD_MOMENTS if moment is None or moment in STANDARD_MOMENTS else (moment,)
    key = _key(model, moments)
    if (plan := _read(key)) is None:
        plan = _derive(model, moments, min(seconds, _QUICK_SECONDS) if target and not model.degree else seconds)
        _write(key, plan)
    return plan


def target_plan(model: Model, target: Target, seconds: float) -> PlanData | None:
    """A plan for one target of any walk. Its derivation is given up after so many seconds, and that is remembered."""
    key = _key(model, ("target", target.layer and model.shown_layers.index(target.layer), *target[1:]))
    plan = _read(key) or {"wasted": _WASTED.get(key, 0)}
    if "wasted" in plan and seconds > max(2 * plan["wasted"], _LEAST_SECONDS):
        plan = _derive_target(model, target, seconds)
        _WASTED[key] = plan.get("wasted", 0)
        _write(key, plan)
    return None if "wasted" in plan else plan


def _derive(model: Model, moments: tuple[int, ...], seconds: float) -> PlanData | None:
    from exactwalk_codegen.kernel.tracks import derivation_seconds

    try:
        if derivation_seconds(model, max(moments), seconds) > seconds:
            return None
        from exactwalk_codegen.plan.derive import derive
        from exactwalk_codegen.plan.structures import plain_data
    except (NoFormulaError, ImportError):  # stepping needs neither a formula nor SymPy
        return None
    return dict(plain_data(derive(model, moments)))


def _derive_target(model: Model, target: Target, seconds: float) -> PlanData:
    from exactwalk_codegen import worker

    try:
        found = worker.call("algebraic.tasks.recurrences", model.scaled(model.denominator), target, seconds=seconds)
        from exactwalk_codegen.plan.derive import plan_from
        from exactwalk_codegen.plan.structures import plain_data
    except (NoFormulaError, InputError):
        return {"wasted": math.inf}
    except TimeoutError:
        return {"wasted": seconds}
    except (LimitError, ImportError, OSError):  # the fault of this machine or installation, which may be mended
        return {"wasted": 0}
    return dict(plain_data(plan_from(model, {target: found})))


def _key(model: Model, scope: object) -> str:
    return sha256(repr((VERSION, _SCHEMA, model.blueprint.fingerprint, scope)).encode()).hexdigest()


def _path(key: str) -> str:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(home, "exactwalk", f"{key}.plan")


def _seal(key: str, body: bytes) -> bytes:
    """Covers the key too, so that a plan under another walk's name is refused."""
    return sha256(key.encode() + body).hexdigest().encode()


def _read(key: str) -> PlanData | None:
    with suppress(OSError), open(_path(key), "rb") as file:
        seal, _, body = file.read().partition(b"\n")
        if seal == _seal(key, body):
            return dict(json.loads(body))
    return None


def _write(key: str, plan: PlanData | None) -> None:
    if plan is not None:
        body = json.dumps(plan, separators=(",", ":")).encode()
        with suppress(OSError):
            os.makedirs(os.path.dirname(_path(key)), exist_ok=True)
            with replacing(_path(key)) as file:
                file.write(_seal(key, body) + b"\n" + body)
