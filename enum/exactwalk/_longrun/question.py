"""What is asked of a walk's long run."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from exactwalk_codegen.chains.chain import Explorer
from exactwalk_model.errors import LimitError
from exactwalk_model.lowering.ceilings import HeightBand, in_bands
from exactwalk_model.lowering.passage import require_passages
from exactwalk_model.model import Model
from exactwalk_model.reading.targets import usual_targets
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target

from .._counting.query import Query
from .losses import warn_of_lost_walks

Column = Literal["limit", "reached", "time", "variance"]

# A chain with up to so many states is small enough to list them all.
_MOST_LISTED = 50
_MOST_LISTED_WITH_PARAMETERS = 12
_FAR_START = 600  # from beyond this level, the lowest levels that a short search finds would mean nothing
_MOST_SEARCHED = 2000  # states of the core, of which many may count as one


class Cell(NamedTuple):
    """One value that is wanted.

    The limit is that of the target's average, with its moment. The other columns are about the first step n >= 1 at
    which a walk is in one of the target's states, so their target has no moment above 0.
    """

    target: Target
    column: Column


@dataclass(frozen=True)
class LongRunQuestion:
    """A walk, and the table that is wanted of its long run."""

    model: Model  # with the values that were set, and with a `max_level` in its rules; any parameters may be free
    targets: tuple[Target, ...]  # one for each row
    columns: tuple[Column, ...] = ("limit", "reached", "time")
    digits: int | None = None  # if given, a route may answer with decimals that are correctly rounded to so many
    max_memory: int | None = None

    def row(self, target: Target) -> list[Cell]:
        """Returns the cells of a target's row."""
        states = without_moment(target)
        return [Cell(target if column == "limit" else states, column) for column in self.columns]


def long_run_question(query: Query, variance: bool = False, digits: object = None) -> LongRunQuestion:
    """Returns the checked question about the query's target, or else about the usual states."""
    query.require_defined()
    walk = query.settled_model
    model = under_ceiling(walk, query.max_level)
    targets = [query.target] if query.target else _listed_targets(model)
    for target in targets:
        require_passages(walk, walk.core, target)
    warn_of_lost_walks(walk, query.target)
    question = LongRunQuestion(
        model, tuple(targets), digits=query.rounding(digits), max_memory=query.resources.max_memory
    )
    return replace(question, columns=(*question.columns, "variance")) if variance else question


def shown_states(core: Model, states: list[State]) -> list[State]:
    """Returns the states that these states of a core count as, in the order of a table's rows."""
    return sorted({shown for state in states if (shown := core.shown(state))}, key=core.order)


def _listed_targets(model: Model) -> list[Target]:
    """Returns the named states and the lowest levels, and with them all the other states of a small chain."""
    usual, reached = usual_targets(model), None
    if abs(model.start.level) > _FAR_START:
        usual = [target for target in usual if target.layer] or [Target(level=model.start.level)]
    with suppress(LimitError):
        reached = Explorer(model.core, _MOST_SEARCHED).reached()
    states = shown_states(model.core, reached.states) if reached else []
    if len(states) > (_MOST_LISTED_WITH_PARAMETERS if model.parameters else _MOST_LISTED):
        return usual
    named = [target for target in usual if target.layer]
    levels = {target.level for target in usual if not target.layer}
    levels |= {level for layer, level in states if not layer.name}
    in_layers = [Target(layer, level) for layer, level in states if layer.name and not layer.named]
    return [*named, *(Target(level=level) for level in sorted(levels)), *in_layers]


def under_ceiling(walk: Model, max_level: int | None) -> Model:
    """Returns the walk without its moves to above that level, if there is one."""
    if max_level is None:
        return walk
    return replace(in_bands(walk.unfolded, [HeightBand(max_level)]), name=f"{walk.name} up to level {max_level}")


def without_moment(target: Target) -> Target:
    """Returns the plain weight of the states that the target sums over."""
    if not target.moment:
        return target
    return Target(moment=0) if target.whole else target._replace(moment=None)
