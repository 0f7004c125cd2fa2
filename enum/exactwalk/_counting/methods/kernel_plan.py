"""The kernel method's plan: recurrences and closed forms for every state, row and low moment of a walk on tracks."""

from math import inf

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.lowering.blueprint import STANDARD_MOMENTS

from ..job import STEPPING
from ..query import Query
from .compiled import Compiled
from .derivation import Derivation
from .target_plan import TargetPlan

_LEAST_SECONDS = 1.0  # to load SymPy; a job that is quicker need not even look for tracks


class KernelPlan(Derivation):
    """The search for the kernel method's plan of the query's walk."""

    name = "kernel plan"

    def __init__(self, query: Query) -> None:
        moment = query.target.moment if query.target else None
        self._moments = STANDARD_MOMENTS if moment is None or moment in STANDARD_MOMENTS else (moment,)
        self._guess: float | None = None
        super().__init__(query, self._moments, "plan.derive.whole_plans", query.counted_model, self._moments)

    def guess(self, most: float) -> float:
        if most < _LEAST_SECONDS:
            return _LEAST_SECONDS
        if self._guess is None:
            from exactwalk_codegen.kernel.tracks import derivation_seconds

            try:
                self._guess = derivation_seconds(self.query.counted_model, max(self._moments), inf)
            except NoFormulaError:
                self._guess = inf
        return self._guess

    def could_beat(self, method: Compiled) -> bool:
        """Whether the method steps, or unrolls whole polynomials where this plan has a recurrence for their terms."""
        return method.routine in STEPPING or (method.name == TargetPlan.name and not self.query.scalar)
