"""A plan for one target of any walk: the recurrence that comes from the algebraic equation of its values."""

from math import inf, prod

from exactwalk_model.lowering.blueprint import UNBOUNDED

from .. import cache
from ..job import STEPPING
from ..query import Query
from .compiled import Compiled, NamedPlan
from .derivation import Derivation

_LEAST_SECONDS = 0.3  # to start a worker and to derive a small recurrence; nothing tells beforehand how large one is
_LEAST_PACKED_SECONDS = 0.5  # the same with several parameters
_MOST_PLACE = 10_000  # a plan lists all powers of alpha up to a multiple of this; it bears only on speed and memory
_MOST_GAP = 100  # numbers that lie more steps apart may be reached by binary splitting


def _is_unrolled(query: Query) -> bool:
    """Returns whether a recurrence would give the query's values term by term."""
    return not query.scalar or _MOST_GAP * len(query.steps) > query.steps[-1]


class TargetPlan(Derivation):
    """The search for the recurrence of the query's target."""

    name = "target plan"

    def __init__(self, query: Query) -> None:
        target = query.target
        assert target is not None
        layer = target.layer and query.model.shown_layers.index(target.layer)
        self._far_scope = ("target", layer, *target[1:])
        scope = (*self._far_scope, "unrolled") if _is_unrolled(query) else self._far_scope
        super().__init__(query, scope, *self._task_for(query))

    def kept_plans(self) -> list[NamedPlan]:
        """Returns the plans if the cache has them, or else those for far numbers, which can be unrolled too."""
        if found := super().kept_plans():
            return found
        far = cache.read(cache.key_of(self.query.counted_model, self._far_scope))
        return self._plans_of(far) if far.plans else []

    def _task_for(self, query: Query) -> tuple[str, *tuple[object, ...]]:
        """Returns the worker's task and its arguments."""
        return "plan.derive.target_plans", query.counted_model, query.target, _is_unrolled(query)

    def guess(self, most: float) -> float:
        model = self.query.counted_model
        if not model.has_common_denominator:
            return inf
        if model.core.varies and model.blueprint.data["highest"] == UNBOUNDED:
            return inf  # With weights in k, only a finite walk has an equation.
        return _LEAST_SECONDS

    def could_beat(self, method: Compiled) -> bool:
        """Whether the method steps, or sums level by level over a range that has a recurrence of its own here."""
        return method.routine in (*STEPPING, "level sum") and method.name != self.name


class PackedPlan(TargetPlan):
    """The search for a target's recurrence in several free exponents. Its plan serves only the query's packing."""

    def _task_for(self, query: Query) -> tuple[str, *tuple[object, ...]]:
        assert query.packing
        return "plan.derive.packed_plans", query.model, query.target, query.packing.places

    def guess(self, most: float) -> float:
        assert self.query.packing
        if prod(self.query.packing.radices) > _MOST_PLACE:
            return inf
        return max(super().guess(most), _LEAST_PACKED_SECONDS)
