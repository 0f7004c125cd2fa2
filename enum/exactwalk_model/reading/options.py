"""A walk from options, which the command takes as text and `exactwalk.load` also as lists and mappings.

The options are written into a model file, which is then read like any other. So a walk always has a file's text.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..errors import InputError, quoted, warn
from ..model import Model
from ..numbers import is_float, is_rational, rational, rational_text
from ..text import plain
from .from_mapping import document_text
from .jumplist import read_jump_list, split_at_commas
from .misreadings import doubt_about
from .modelfile import parse_document, parse_model
from .weight_parser import misspelled_name, names_in

_EXAMPLES = {"mark": "its weight, such as UD=alpha", "stop": "a name, such as HTH=seen"}


def model_with_options(
    base: Model | None,
    *,
    jumps: object = None,
    forbid: object = None,
    require: object = None,
    mark: object = None,
    stop: object = None,
    start: object = None,
    levels: object = None,
    valued: Collection[str] = (),
) -> Model:
    """Returns the model whose file is the base's with the options added. A text may list items with commas between.

    The names in the weights become parameters. Those that are `valued` elsewhere are certainly meant so.
    """
    document = parse_document(base.source if base else "")
    places = {}  # for a place in the file, the option's item that it came from
    weights = {}  # by such an item
    if listed := _jump_texts(jumps):
        document["jumps"] = {}
        for letter, jump in read_jump_list(listed).items():
            document["jumps"][letter] = jump.in_file
            item = places[f"jumps.{quoted(letter)}"] = f"jumps: {quoted(jump.item)}"
            weights[item] = jump.weight or ""
    elif not base:
        raise InputError("jumps: the list is empty; give some, such as 1,-1")
    for key, given in (("forbid", forbid), ("require", require)):
        if items := _items(key, given):
            document[key] = [*_as_list(document.get(key, [])), *items]
    for key, given in (("mark", mark), ("stop", stop)):
        for text in _items(key, given):
            pattern, value = _pair(key, text, document.setdefault(key, {}))
            document[key][pattern] = value
            item = places[f"{key}.{quoted(pattern)}"] = f"{key}: {quoted(text)}"
            if key == "mark":
                weights[item] = value
    if start is not None:
        document["start"] = _text("start", start)
    if levels is not None:
        document["levels"] = _text("levels", levels)
    doubts = _declare_names(document, weights)
    if weights:  # What is wrong with all the weights together is the fault of the option that added some.
        places["parameters"] = places["moves"] = "jumps" if listed else "mark"
    try:
        model = parse_model(document_text(document), base.name if base else "walk")
    except InputError as error:
        raise InputError(_relocated(str(error), places)) from None
    for name, doubt in doubts.items():
        if name not in valued:
            warn(doubt)
    return model


def _text(option: str, value: object) -> str:
    """Returns the value as the command would be given it."""
    if is_rational(value) or is_float(value):
        return rational_text(rational(value, option))
    if not isinstance(value, str) and not hasattr(value, "free_symbols"):  # a weight may be a SymPy expression
        raise InputError(f"{option}: expected text or a number, not {quoted(value)}")
    return plain(str(value))


def _each(value: object) -> list[object]:
    """Returns the members of a list, or else the value alone. A set is sorted, so that its order is always the same."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=lambda member: member if isinstance(member, int) else 0)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return list(value)
    return [] if value is None else [value]


def _items(option: str, given: object) -> list[str]:
    """Returns an option's items as text, whether they were given as text, a list or a mapping."""
    if isinstance(given, Mapping):
        if option not in _EXAMPLES:
            raise InputError(f"{option}: expected a pattern or a list of them, not {quoted(given)}")
        return [f"{_text(option, pattern)}={_text(option, value)}" for pattern, value in given.items()]
    return [item.strip() for member in _each(given) for item in split_at_commas(_text(option, member))]


def _pair(option: str, text: str, table: Collection[str]) -> tuple[str, str]:
    """Returns the pattern and what follows the last =, which must not be that of a look."""
    pattern, equals, value = (part.strip() for part in text.rpartition("="))
    is_inside_a_look = pattern.endswith(("?", "?<")) and pattern.count("(") > pattern.count(")")
    if not equals or is_inside_a_look or pattern in table:
        hint = "; a decimal takes a point" if text[:1].isdigit() else ""
        raise InputError(f"{option}: {quoted(text)} must be a new pattern and {_EXAMPLES[option]}{hint}")
    return pattern, value


def _jump_texts(given: object) -> list[str]:
    """Returns the jumps as the command's texts. A mapping goes from names to jumps, or from jumps to weights."""
    if not isinstance(given, Mapping):
        return [_jump_text(member) for member in _each(given)]
    texts = []
    for key, value in given.items():
        if isinstance(key, str) and key.isalpha():
            texts.append(f"{key}={_jump_text(value)}")
        else:
            texts.append(f"{_jump_text(key)}:{_text('jumps', value)}")
    return texts


def _jump_text(jump: object) -> str:
    """Returns the text of a number, a pair (time, jump), or a mapping with the keys of a jump in a model file."""
    if isinstance(jump, Mapping) and "jump" in jump and jump.keys() <= {"jump", "time", "weight"}:
        step = _jump_text((jump["time"], jump["jump"]) if "time" in jump else jump["jump"])
        return f"{step}:{_text('jumps', jump['weight'])}" if "weight" in jump else step
    if isinstance(jump, tuple | list) and len(jump) == 2:
        return f"({_text('jumps', jump[0])},{_text('jumps', jump[1])})"
    return _text("jumps", jump)


def _declare_names(document: dict[str, Any], weights: Mapping[str, str]) -> dict[str, str]:
    """Adds the new names in the weights to the parameters, and returns a warning for each that may be a mistake."""
    declared = _as_list(document.get("parameters", []))
    known = [str(declaration).partition("=")[0].strip() for declaration in declared]
    new: dict[str, str] = {}  # for each name, the first item that has it
    for item, weight in weights.items():
        if complaint := misspelled_name(weight):
            raise InputError(f"{item}: {complaint}")
        for name in names_in(weight):
            if name not in known:
                new.setdefault(name, item)
    if new:
        document["parameters"] = [*declared, *new]
    return {
        name: f"{item}: {name} is read as a parameter of its own; {doubt}"
        for name, item in new.items()
        if (doubt := doubt_about(name, [*known, *new]))
    }


def _relocated(message: str, places: Mapping[str, str]) -> str:
    """Returns a message about the file, which the user has not seen, as one about the option."""
    for place, item in places.items():
        if message.startswith(f"{place}: "):
            return item + message.removeprefix(place)
    return message


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]
