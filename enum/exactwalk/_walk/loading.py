"""The ways to get a Walk."""

from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

from exactwalk_model.errors import InputError, quoted
from exactwalk_model.reading.modelfile import descriptions

from .walk import Source, Walk, model_from_text


def load(
    model: Source | None = None,
    *,
    jumps: str | Iterable[object] | None = None,
    forbid: str | Iterable[str] | None = None,
    require: str | Iterable[str] | None = None,
    mark: str | Iterable[str] | Mapping[str, object] | None = None,
    stop: str | Iterable[str] | Mapping[str, str] | None = None,
    start: str | SupportsIndex | None = None,
    levels: str | None = None,
) -> Walk:
    """Returns the walk with this built-in name, from this model file, or from a mapping shaped like such a file.

    Without a model or jumps it is 'kbh'. The keywords are the command's options. Each takes that text, or:

    jumps            a list such as [1, -1, (2, 0)], or a mapping such as {"U": 1, "H": (2, 0)} or {1: "p", -1: "q"}
    forbid, require  a list of patterns
    mark, stop       a mapping from patterns to weights, or to the names of the states in which the walk stops

    The names in their weights become parameters.
    """
    options: dict[str, Any] = {
        "forbid": forbid,
        "require": require,
        "mark": mark,
        "stop": stop,
        "start": start,
        "levels": levels,
    }
    if jumps is not None and model is not None:
        raise InputError("jumps: it takes the place of `model`; give only one of them")
    base = Walk("kbh" if model is None else model) if jumps is None else None
    if base and all(value is None for value in options.values()):
        return base
    from exactwalk_model.reading.options import model_with_options

    return Walk(model_with_options(base._model if base else None, jumps=jumps, **options))


def loads(text: str) -> Walk:
    """Returns the walk that a model file's text describes."""
    if not isinstance(text, str):
        raise InputError(f"text: {quoted(text)} is not a str")
    return Walk(model_from_text(text))


def models() -> dict[str, str]:
    """Returns the names of the built-in walks, each with a description."""
    return descriptions()
