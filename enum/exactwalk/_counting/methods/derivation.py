"""What the plans that must first be derived share: a guess of that time, the call of the worker, and the cache."""

from abc import ABC, abstractmethod
from math import inf

from exactwalk_model.errors import ExactwalkError, InputError, LimitError, NoFormulaError, warn

from .. import cache
from ..cache import Finding
from ..job import CompiledPlan
from ..query import Query
from .compiled import Compiled, NamedPlan

_RETRY_FACTOR = 2  # a search that ran out of time is repeated only with so many times as long, which bounds the waste
_WASTED: dict[str, float] = {}  # by key, the seconds that this process has wasted, in case the cache cannot keep them


class Derivation(ABC):
    """The search for a plan with which `Compiled` then answers `query`. It may find several to choose from."""

    name: str  # of that method
    query: Query

    def __init__(self, query: Query, scope: object, task: str, *arguments: object) -> None:
        """Prepares a search by the worker's `task`. The scope tells the searches for one walk apart in the cache."""
        self.query, self._task, self._arguments = query, task, arguments
        self._key = cache.key_of(query.counted_model, scope)
        self._wasted = 0.0

    @abstractmethod
    def guess(self, most: float) -> float:
        """Returns the rough seconds that deriving takes: infinity if it cannot work, and any figure beyond `most`."""

    @abstractmethod
    def could_beat(self, method: Compiled) -> bool:
        """Whether the plan may allow a quicker routine than the method has."""

    def expected_seconds(self, most: float) -> float:
        """Returns the guess, or more if an earlier search has shown that to be too low."""
        known = _RETRY_FACTOR * max(self._wasted, _WASTED.get(self._key, 0))
        return known if known >= most else max(known, self.guess(most))

    def kept_plans(self) -> list[NamedPlan]:
        """Returns the plans if the cache has them."""
        return self._plans_of(cache.read(self._key))

    def search(self, seconds: float, memory: int | None) -> Finding | Exception:
        """Has the worker seek the plan within these limits. Any thread may call this; `conclude` takes its result."""
        try:
            from exactwalk_codegen import worker

            with worker.within(memory):
                return Finding(worker.call(self._task, *self._arguments, seconds=seconds))
        except (NoFormulaError, InputError):
            return Finding(wasted=inf)
        except TimeoutError:
            return Finding(wasted=seconds)
        except (ExactwalkError, MemoryError, ImportError, OSError) as error:
            return error

    def conclude(self, outcome: Finding | Exception) -> list[NamedPlan]:
        """Keeps what has come of a search, and returns the plans that it found."""
        if isinstance(outcome, Finding):
            if outcome.plans or not cache.read(self._key).plans:  # Another process may have found them.
                cache.write(self._key, outcome)
            _WASTED[self._key] = outcome.wasted
            return self._plans_of(outcome)
        # The cache is not told of a failure, since the next process may have more memory or a mended installation.
        self._wasted = inf
        if isinstance(outcome, ExactwalkError) and not isinstance(outcome, LimitError):
            _WASTED[self._key] = inf
            warn(f"the walk is counted without a recurrence, which may be slower, since {outcome}")
        return []

    def _plans_of(self, finding: Finding) -> list[NamedPlan]:
        self._wasted = max(self._wasted, finding.wasted)
        return [NamedPlan(self.name, CompiledPlan.of(plan)) for plan in finding.plans]
