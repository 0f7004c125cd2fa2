"""What is asked of a statistic: the options `of`, `total`, `moment` and `equal`, read and put into the walk."""

from fractions import Fraction
from itertools import chain, count
from typing import TYPE_CHECKING, NamedTuple

from exactwalk_model.arguments import argument
from exactwalk_model.errors import InputError
from exactwalk_model.model import Model
from exactwalk_model.numbers import rational, whole_number
from exactwalk_model.walk.target import MOST_LEVEL, MOST_MOMENT, Target

if TYPE_CHECKING:  # Most questions have no statistic, and start sooner without this.
    from exactwalk_model.reading.statistics import Statistic

MARK = "t"  # the parameter that marks a statistic, unless the walk has one of that name
_SPARE_MARKS = ("s", "r")
# A column takes a copy of the layers for each value up to its own. Beyond this value that is slower than a method
# outside the model. It bears on speed, and on what has formulas.
_MOST_COPIED_COUNT = 200


class Asked(NamedTuple):
    """A statistic X, and the f for which the sum of f(X) * weight is asked. One of power, value and mark is given."""

    statistic: "Statistic"
    walk: Model  # as it was given: without the statistic, and with no value put in
    power: int | None = None  # f(X) = X^power
    value: Fraction | None = None  # f(X) = 1 if X = value, and otherwise 0
    mark: str | None = None  # f(X) = mark^X, for the new parameter of this name
    # Whether the question's model has f(X) in its weights, so that counting and deriving need not know of X.
    # If not, that model is the plain walk, and the answer takes a method of its own.
    in_model: bool = False

    def plain_walk(self) -> Model:
        """Returns the walk without f(X). A parameter that is the statistic is 1 in it."""
        if self.statistic.kind == "parameter":
            return self.walk.at({self.statistic.text: Fraction(1)})
        return self.walk

    def counting_walk(self) -> Model:
        """Returns the walk in which each weight is multiplied by f(X), which is the area, a parameter or a pattern."""
        from exactwalk_model.reading.statistics import with_mark, with_moment, with_value

        if self.power is not None:
            return with_moment(self.walk, self.statistic, self.power)
        if self.value is not None:
            return with_value(self.walk, self.statistic, self.value)
        assert self.mark is not None
        return with_mark(self.walk, self.statistic, self.mark)


def read_asked(walk: Model, of: object, total: object, moment: object, equal: object) -> Asked | None:
    """Returns what these arguments ask, or None if they name no statistic."""
    if total is not None:
        for name, given in (("of", of), ("moment", moment), ("equal", equal)):
            if given is not None:
                raise InputError(f"total: it is short for `of` with {argument('moment', 1)}, so leave out `{name}`")
        of, moment = total, 1
    if of is None:
        if equal is not None:
            raise InputError(f"equal: give `of` too, as in {argument('of', 'height')}, to say what has this value")
        return None
    if moment is not None and equal is not None:
        raise InputError("equal: it takes the place of `moment`; give only one of them")
    from exactwalk_model.reading.statistics import parse_statistic

    asked = Asked(parse_statistic(walk, of, "of" if total is None else "total"), walk)
    if moment is not None:
        asked = asked._replace(power=whole_number(moment, "moment", 0, MOST_MOMENT))
    elif equal is not None:
        asked = asked._replace(value=rational(equal, "equal"))
    else:
        asked = asked._replace(mark=_new_name(walk, asked.statistic))
    return asked._replace(in_model=_fits_in_model(asked))


def level_target(asked: Asked, states: Target) -> Target | None:
    """Returns the sum over a row that is what is asked of these states' last level, or None if there is no such sum."""
    if asked.power is not None:
        return states.with_moment(asked.power)
    if asked.value is None or asked.value.denominator != 1:
        return None
    level, (low, high) = int(asked.value), states.ends
    lowest = -MOST_LEVEL if asked.walk.integers else 0
    if not (lowest if low is None else low) <= level <= (MOST_LEVEL if high is None else high):
        return None
    if level == 0 and states.whole and any(layer.named for layer in asked.walk.shown_layers):
        return None  # Named states count as level 0, and the sum over a level leaves them out.
    return Target(states.layer, level)


def _new_name(walk: Model, statistic: "Statistic") -> str:
    """Returns a name for the mark that none of the walk's other parameters has."""
    taken = set(walk.declared)
    if statistic.kind == "parameter":
        taken.discard(statistic.text)
    names = chain([MARK], _SPARE_MARKS, (f"{MARK}{number}" for number in count(1)))
    return next(name for name in names if name not in taken)


def _fits_in_model(asked: Asked) -> bool:
    if asked.statistic.kind in ("level", "height"):
        return False
    from exactwalk_model.lowering.tallies import MOST_LAYERS, NEAR_AREA, can_be_lowered

    counting = asked.counting_walk()
    if counting.tally and not can_be_lowered(counting, counting.tally):
        return False
    if asked.value is None:
        return True
    if asked.statistic.kind == "area":
        most, copies = NEAR_AREA, 2 * (asked.value + 1)  # It also counts the halves.
    else:
        most, copies = _MOST_COPIED_COUNT, asked.value + 1
    return asked.value <= most and copies * len(counting.unfolded.layers) <= MOST_LAYERS
