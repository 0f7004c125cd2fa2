"""Reading the name of a statistic, which is a number that each walk has, and putting it into the model."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from ..errors import InputError, located, quoted, suggestion, warn
from ..model import Model
from ..text import plain
from ..walk.tally import COUNTER, Tally
from ..walk.weights import ALPHA, Weight
from .modelfile import letters_of

if TYPE_CHECKING:  # The other statistics start sooner without this.
    from ..walk.patterns import Pattern


class Statistic(NamedTuple):
    """The last level, the highest, the area, a parameter's exponent, or the number of a pattern's occurrences."""

    kind: Literal["level", "height", "area", "parameter", "pattern"]
    text: str  # the word, the parameter's name or the pattern
    pattern: "Pattern | None" = None


LEVEL, HEIGHT, AREA = Statistic("level", "level"), Statistic("height", "height"), Statistic("area", "area")
_WORDS = {statistic.text: statistic for statistic in (LEVEL, HEIGHT, AREA)}


def parse_statistic(model: Model, value: object, argument: str = "of") -> Statistic:
    """Returns the statistic that the argument names for a model as it was read.

    The three words come first, then the parameters, and all else is a pattern. Brackets make anything a pattern.
    """
    if not isinstance(value, str):
        raise InputError(f"{argument}: {quoted(value)} is not level, height, area, a parameter's name or a pattern")
    text, letters = plain(value).strip().replace("α", ALPHA), letters_of(model)
    names = dict.fromkeys((*model.declared, *model.parameters))
    spells_jumps = set(text) <= set(letters)
    if text in _WORDS or (text.lower() in _WORDS and not spells_jumps):
        return _WORDS[text.lower()]
    if text in names:
        if spells_jumps:
            warn(f"{argument}: {text} is read as the parameter; for the jumps write ({text})")
        return Statistic("parameter", text)
    if text.isalnum() and not spells_jumps and (hint := suggestion(text, [*_WORDS, *names])):
        raise InputError(f"{argument}: {quoted(text)} is not a statistic of {model.name}{hint}")
    if text.isalpha() and not set(text) & set(letters):
        known = ", ".join([*_WORDS, *names])
        raise InputError(
            f"{argument}: {quoted(text)} is not one of {known}, nor a pattern over the letters {', '.join(letters)}"
        )
    from .patterns_table import read_pattern

    with located(argument):
        pattern = read_pattern("mark", plain(value), letters, Weight.of(1, COUNTER))
    return Statistic("pattern", pattern.text, pattern)


def with_moment(model: Model, statistic: Statistic, power: int) -> Model:
    """Returns the walk in which each weight is multiplied by the statistic to this power.

    This and the next two are for the area, a parameter or a pattern. The level and the height need no tally.
    """
    return replace(_counting(model, statistic), tally=Tally(_tallied(statistic), power=power))


def with_value(model: Model, statistic: Statistic, value: Fraction) -> Model:
    """Returns the walk in which only those count whose statistic has this value."""
    return replace(_counting(model, statistic), tally=Tally(_tallied(statistic), value=value))


def with_mark(model: Model, statistic: Statistic, name: str) -> Model:
    """Returns the walk in which a new parameter marks the statistic. Areas that are not whole are left out."""
    mark = Weight.of(1, name)
    declared = tuple(dict.fromkeys((*model.declared, name)))
    if statistic.kind == "area":
        return replace(model, declared=declared, tally=Tally("area", mark=mark))
    return replace(_counting(model, statistic).reweighted(lambda w: w.replaced(COUNTER, mark)), declared=declared)


def _tallied(statistic: Statistic) -> Literal["count", "area"]:
    return "area" if statistic.kind == "area" else "count"


def _counting(model: Model, statistic: Statistic) -> Model:
    """Returns the walk in whose weights a pattern's or a parameter's statistic is the exponent of COUNTER."""
    if statistic.pattern:
        return replace(model, patterns=(*model.patterns, statistic.pattern))
    if statistic.kind == "parameter":
        counting = model.reweighted(lambda weight: weight.replaced(statistic.text, Weight.of(1, COUNTER)))
        return replace(counting, declared=tuple(name for name in model.declared if name != statistic.text))
    return model
