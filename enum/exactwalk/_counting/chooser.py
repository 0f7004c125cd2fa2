"""The chooser: which method answers a query, and when a plan is derived for it.

Exact values come from the compiled engine, with the best plan that is built in or in the cache. Nothing tells how long
a derivation will take, so one is never waited for longer than the count would take without it:

- A job starts at once, by stepping. After each slice, its pace tells how much time is left.
- If that is well over what a derivation is expected to take, that starts. With a second core it runs beside the
  stepping, which leaves it that core, for as long as the stepping would have taken alone. So the job takes at most
  about 1.5 times as long as the better of the two ways. With one core, the stepping pauses, in all for no longer than
  it still needs, and the factor is 2.
- When plans arrive, the quickest takes over if it needs less time than is left.
- A job that would be announced as long, or refused, derives before it starts, since a plan may make that needless.

Decimals come from ball arithmetic, and heights from closed forms, where their costs are lower than the exact values'.
Nothing here bears on correctness: all methods give the same results.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from time import monotonic
from typing import TYPE_CHECKING, TypeVar

from .._native import lib
from .._writing.layouts import Layout, table_layout
from .job import STEPPING
from .methods.compiled import NO_PLAN, Compiled, NamedPlan, plan_at_hand
from .methods.exact import ExactMethod
from .methods.method import Method
from .query import Query

if TYPE_CHECKING:  # A small job loads none of these.
    from .beside import SearchBeside
    from .methods.balls import Balls, ExactEntries
    from .methods.ceilings import CeilingMethod
    from .methods.derivation import Derivation
    from .methods.stepped_ceilings import SteppedCeilings

Chosen = TypeVar("Chosen", bound=Method[object])

_CACHE_SECONDS = 0.02  # a quicker job is not worth a look in the cache
_WATCHED_SECONDS = 0.1  # a quicker job will not turn out to be worth a derivation, even if its formula is far too low
_LONG_SECONDS = 60  # a longer job is announced
_SURELY_SHORT_SECONDS = 5  # a job that the formula calls quicker than this is not timed just to be announced
_FIRST_TURN = 1 / 4  # the share of a long job's time for which a plan is awaited, if the search can go on beside it
_WORTH_A_CORE = 1.5  # a search that fails slows a job by this factor, so it must promise to gain as much
_BALLS_SECONDS = 0.2  # no kind of ball arithmetic is quicker than this
_DIVIDING_SECONDS = 2e-8  # at least, for each bit of a value, in the fractions of a mean and a variance
_EXPANSION_STEPS = 300_000  # for each value; from here any balls are quicker than a recurrence
_FEW_CEILINGS = 2  # so many are counted one by one; they need not start at the lowest height
_STEPPED_CEILINGS_SECONDS = 0.1  # if stepping under each ceiling is quicker than this, nothing else is looked at
_DIVISIONS_IN_A_PRODUCT = 10  # at most so many divisions, on all threads, take as long as one product of series
_FAR_AHEAD = 10  # the formula for stepping is seldom too high by more than this factor


class Choice:
    """The best compiled method that is known for a query, and the derivations that may still give a better one."""

    def __init__(self, query: Query, layout: Layout | None = None, repeats: int = 1) -> None:
        """Starts with the best plan at hand. With `repeats`, it serves so many jobs at different values of alpha."""
        self._query, self._layout, self._repeats = query, layout, repeats
        self._derivations: list[Derivation] = []
        self._search: SearchBeside | None = None
        self._seconds_alone = 0.0  # that the job had left when that search started
        self._waited = 0.0  # the seconds for which the count has paused for derivations
        forced = query.forced.method
        self.method = Compiled(query, NO_PLAN if forced == NO_PLAN.name else plan_at_hand(query), layout)
        if forced == self.method.name or not _plans_could_help(self.method):
            return
        if forced and self._force(forced):
            return
        if self.method.cost.fits and repeats * self.method.cost.seconds < _CACHE_SECONDS:
            return
        for derivation in _derivations(query, repeats):
            self._derivations.append(derivation)
            self._look_in_cache(derivation)
        if query.alpha is not None and query.model.degree and repeats == 1:
            # Plans for all alpha are slower to derive than those for one, but an earlier job may have left them.
            self._derivations = [each for each in self._derivations if each.query.alpha is None]

    @property
    def may_change(self) -> bool:
        """Whether a derivation may yet give a better method, so that the job has to be watched."""
        if self.method.cost.seconds < _WATCHED_SECONDS:
            return False
        return any(derivation.could_beat(self.method) for derivation in self._derivations)

    @property
    def is_searching(self) -> bool:
        """Whether a derivation runs beside the job."""
        return self._search is not None

    def prepare(self) -> None:
        """Derives before the start, for a job that would otherwise be refused or announced."""
        if not self.method.cost.fits or (self.may_change and not self._has_room_for_a_worker):
            self.derive()
        elif self.may_change and announced_seconds(self.method) > _LONG_SECONDS:
            self.derive(share=_FIRST_TURN if self._has_spare_core else 1)

    def derive(self, most: float = inf, share: float = 1) -> None:
        """Seeks plans now, for at most so many seconds, and for at most this share of the best method's time."""
        while any(derivation.could_beat(self.method) for derivation in self._derivations):
            seconds_left = self._repeats * self.method.seconds()
            if not self._take_turn(min(most, share * seconds_left), seconds_left):
                return

    def reconsider(self, seconds_left: float) -> None:
        """Starts or ends a derivation, or takes its plan, between two slices of a job that has so much time left."""
        before = self.method
        if search := self._search:
            if search.outcome is not None:
                self._search = None
                self._offer(search.derivation, search.derivation.conclude(search.outcome), seconds_left)
            elif self._has_had_its_share(search, seconds_left):
                self.close()
        elif not (self._has_spare_core and self._start_beside(seconds_left)):
            self._take_turn(seconds_left, seconds_left)
        if self.method is not before:
            witnessed(self.method)

    def close(self) -> None:
        """Ends the derivation that runs beside the job, if there is one."""
        if self._search:
            search, self._search = self._search, None
            search.derivation.conclude(search.cancel())

    def _start_beside(self, seconds_left: float) -> bool:
        """Starts the next derivation beside the job if one is worth it. Returns False if no thread can be had."""
        if turn := self._next_turn(seconds_left / _WORTH_A_CORE, seconds_left):
            from .beside import SearchBeside

            derivation, seconds = turn
            try:
                self._search = SearchBeside(derivation, seconds, self._spare_memory)
            except RuntimeError:
                return False
            self._seconds_alone = seconds_left
        return True

    def _has_had_its_share(self, search: "SearchBeside", seconds_left: float) -> bool:
        """Returns whether the job would be over by now, had it not left a core to this search.

        Two signs must agree, since the first estimate may be too low, and not every job can use that core. The time
        that the job had left is over, and in that time the search's core could have done what the others still have to.
        """
        threads = self._query.resources.threads or lib.ew_cores()
        return search.seconds > max(self._seconds_alone, (threads - 1) * seconds_left)

    def _take_turn(self, allowed: float, seconds_left: float) -> bool:
        """Waits for a derivation, until all waits have taken the seconds allowed. Returns whether there was one."""
        allowed -= self._waited
        before, turn = self.method, self._next_turn(allowed, seconds_left)
        if turn is None:
            return self.method is not before
        derivation, seconds = turn
        start = monotonic()
        outcome = derivation.search(min(seconds, allowed), self._spare_memory)
        self._waited += monotonic() - start
        self._offer(derivation, derivation.conclude(outcome), seconds_left)
        return True

    def _next_turn(self, allowed: float, seconds_left: float) -> "tuple[Derivation, float] | None":
        """Returns the derivation that is expected to end first, if within the seconds allowed, and its longest turn.

        That is twice what the next one is expected to take. A derivation that runs out of time is then expected to
        take twice its turn, so the two alternate, and the time that is lost stays in proportion to the quicker one's.
        """
        hopeful = [
            (seconds, derivation)
            for derivation in self._derivations
            if derivation.could_beat(self.method) and (seconds := derivation.expected_seconds(allowed)) < allowed
        ]
        if not hopeful:
            return None
        (_, first), *others = sorted(hopeful, key=lambda pair: pair[0])
        if self._look_in_cache(first, seconds_left):  # Another job has found it meanwhile.
            return None
        return first, 2 * others[0][0] if others else inf

    def _look_in_cache(self, derivation: "Derivation", seconds_left: float | None = None) -> bool:
        """Returns whether the cache has the plan, which is taken if it is better."""
        plans = derivation.kept_plans() if derivation.could_beat(self.method) else []
        self._offer(derivation, plans, seconds_left)
        return bool(plans)

    def _offer(self, derivation: "Derivation", plans: list[NamedPlan], seconds_left: float | None) -> None:
        """Takes the derivation's best plan if it needs less than the time that is left, or than the present method."""
        if not plans:
            return
        self._derivations.remove(derivation)
        rival, present = self._quickest(derivation, plans), self.method
        if not present.cost.fits:
            is_better = rival.cost.memory < present.cost.memory
        elif not rival.cost.fits or rival.cost.seconds >= present.cost.seconds:
            is_better = False
        else:
            is_better = seconds_left is None or self._repeats * rival.seconds() < seconds_left
        if is_better:
            self.method = rival

    def _quickest(self, derivation: "Derivation", plans: list[NamedPlan]) -> Compiled:
        """Returns the method for the quickest of the plans, or if none fits, for that which needs the least memory."""
        methods = [Compiled(derivation.query, plan, self._layout) for plan in plans]
        if len(methods) == 1:  # It is not timed for nothing.
            return methods[0]
        return min(methods, key=lambda method: (method.seconds(), method.cost.memory))

    def _force(self, name: str) -> bool:
        """Takes the plan of the method with this name, however long deriving takes. Returns whether there is one."""
        for derivation in reversed(list(_derivations(self._query, self._repeats))):
            if derivation.name == name and derivation.guess(inf) < inf:
                plans = derivation.kept_plans() or derivation.conclude(derivation.search(inf, None))
                if plans:
                    self.method = self._quickest(derivation, plans)
                    return True
        return False

    @property
    def _has_spare_core(self) -> bool:
        return self._query.resources.threads != 1 and lib.ew_cores() > 1

    @property
    def _has_room_for_a_worker(self) -> bool:
        """Whether the job leaves at least half of the memory to a derivation that runs while the job holds its own."""
        return 2 * self.method.cost.memory <= self.method.cost.limit

    @property
    def _spare_memory(self) -> int | None:
        """The bytes that a derivation may take. A job that leaves it too few has derived before it started."""
        limit = self._query.resources.max_memory
        if limit and self._has_room_for_a_worker:
            return int(limit - self.method.cost.memory)
        return limit


def exact_choice(query: Query, layout: Layout | None = None, repeats: int = 1) -> Choice | ExactMethod:
    """Returns the reference if that is asked for, and otherwise the choice among the compiled methods."""
    if _wants_reference(query):
        return _reference(query, layout)
    return Choice(query, layout, repeats)


def balls(
    query: Query, digits: int, exact: "ExactEntries", relative: bool, count: int | None, divided: bool = False
) -> "Balls | None":
    """Returns the ball arithmetic that gives so many values sooner than the exact ones can be had, if there is one.

    Exact values that are to be `divided` by one another also take the time of that.
    """
    if not (query.steps and query.scalar and query.scale) or _wants_reference(query):
        return None
    forced = query.forced.method
    layout = table_layout(query.schema, "csv")._replace(digits=digits)
    counted = Compiled(query, plan_at_hand(query), layout)
    dividing = _DIVIDING_SECONDS * counted.estimate.bits * len(query.steps) if divided else 0
    if not forced and counted.cost.fits and counted.cost.seconds + dividing < _BALLS_SECONDS:
        return None
    kinds = list(ball_methods(query, digits, exact, relative, count))
    if forced:
        return next((kind for kind in kinds if kind.name == forced), None)
    if not kinds:
        return None
    found = kinds[0]
    seconds = found.seconds() - dividing  # that the exact values would have to beat
    if seconds >= counted.seconds() or found.cost.memory > counted.cost.limit:
        return None
    if seconds > 0 and query.steps[-1] < _EXPANSION_STEPS * len(query.steps):
        choice = Choice(query, layout)
        choice.derive(most=seconds)
        counted = choice.method
    if seconds >= counted.seconds():
        return None
    for kind in kinds:  # Where the first is not promising, the walk has tracks or no other kind.
        kind.allow(counted.seconds() + dividing)
        if kind.is_promising():
            return kind
    return None


def ball_methods(
    query: Query, digits: int, exact: "ExactEntries", relative: bool = False, count: int | None = None
) -> "Iterator[Balls]":
    """Yields the kinds of ball arithmetic that apply to the query, the best first."""
    from .methods.expansion_balls import ExpansionBalls
    from .methods.finite_balls import FiniteBalls
    from .methods.track_balls import TrackBalls

    arguments = query, digits, exact, relative, count
    finite, tracks, expansions = FiniteBalls(*arguments), TrackBalls(*arguments), ExpansionBalls(*arguments)
    order: tuple[Balls, ...] = (finite, tracks, expansions)
    if not finite.is_small():  # A tall finite walk does better on tracks, if its ceiling is out of reach.
        expansions.is_on_tracks = tracks.applies()
        order = (expansions, tracks, finite) if expansions.is_small() else (tracks, finite, expansions)
    return (kind for kind in order if kind.applies())


def ceilings(query: Query, levels: range, sums: int = 0) -> "CeilingMethod":
    """Returns the method for the query's values under each of these ceilings, or for so many sums over them."""
    from .methods.closed_ceilings import CeilingSeries, ClosedCeilings
    from .methods.stepped_ceilings import SteppedCeilings

    forced = query.forced.method
    stepped = SteppedCeilings(query, levels, _reference if _wants_reference(query) else _without_plan)
    if len(levels) <= _FEW_CEILINGS or not query.scalar or _wants_reference(query) or forced == stepped.name:
        return stepped
    if forced == "divided ceilings":
        divided = _divided(stepped, sums, inf)
        return divided if divided.cost.fits else stepped
    series = CeilingSeries(stepped, sums)
    closed = [ClosedCeilings(stepped), series] if sums else [ClosedCeilings(stepped)]
    if wanted := [method for method in closed if method.name == forced]:
        return wanted[0] if wanted[0].applies else stepped
    # The other methods' costs take trial jobs and imports to find, so they are not asked for where the series is sure.
    beats_divisions = sums > 0 and len(levels) > _DIVISIONS_IN_A_PRODUCT * series.products
    if beats_divisions and _FAR_AHEAD * series.seconds() < stepped.handing_seconds and series.applies:
        return series
    if stepped.cost.seconds < _STEPPED_CEILINGS_SECONDS:
        return stepped
    best: CeilingMethod = min(closed, key=Method.seconds)
    # Stepping is not timed where it is far behind, since the trial would take longer than the closed forms.
    is_ahead = _FAR_AHEAD * best.seconds() < stepped.cost.seconds or best.seconds() < stepped.seconds()
    if not (is_ahead and isinstance(best, ClosedCeilings) and best.applies):
        best = stepped
    if best is series and beats_divisions:
        return series
    divided = _divided(stepped, sums, best.seconds())
    return divided if divided.seconds() < best.seconds() else best


def _divided(stepped: "SteppedCeilings", sums: int, rival_seconds: float) -> "CeilingMethod":
    from .methods.divided_ceilings import DividedCeilings

    return DividedCeilings(stepped, sums, rival_seconds)


def announced_seconds(method: Method[object]) -> float:
    """Returns the method's time as far as an announcement needs it: a job that is surely short is not timed."""
    if method.cost.seconds < _SURELY_SHORT_SECONDS or not method.cost.fits:
        return method.cost.seconds
    return method.seconds()


def witnessed(method: Chosen) -> Chosen:
    """Tells a test or a benchmark, if one is watching, that this method is about to run. Returns the method."""
    if witness := method.query.forced.witness:
        witness(method.name, method.seconds())
    return method


def _wants_reference(query: Query) -> bool:
    return "reference" in (query.resources.engine, query.forced.method)


def _reference(query: Query, layout: Layout | None = None) -> ExactMethod:
    from .methods.reference import Reference

    return Reference(query, layout)


def _without_plan(query: Query) -> Compiled:
    return Compiled(query, NO_PLAN)


def _plans_could_help(method: Compiled) -> bool:
    """Whether a plan may apply and pay. Plans know no ceiling, and shorten no result."""
    query, last = method.query, method.query.steps[-1]
    if method.estimate.result > method.estimate.limit:
        return False
    if query.max_level is not None and query.max_level < query.model.farthest(last):
        return False
    if query.forced.method:
        return True
    if method.routine not in (*STEPPING, "level sum"):
        return False
    is_sparse_table = 4 * len(query.steps) < last  # Stepping is the best way through a table that leaves out few rows.
    return query.target is not None or is_sparse_table


def _derivations(query: Query, repeats: int) -> "Iterator[Derivation]":
    """Yields the plans that could serve: those for all alpha, and then those for the query's own.

    A plan for all alpha may be singular at this one, and only then does a built-in walk need the kernel method again.
    """
    from .methods.kernel_plan import KernelPlan
    from .methods.target_plan import PackedPlan, TargetPlan

    if query.packing and query.packing.radices:  # The kernel method knows only one parameter.
        if query.target is not None:
            yield PackedPlan(query)
        return
    forms = [query]
    if query.alpha is not None and query.model.degree and repeats == 1:
        forms.append(replace(query, model=query.model_at_alpha, alpha=None))
    for form in forms:
        if form is not query or plan_at_hand(query) is NO_PLAN or query.forced.method:
            yield KernelPlan(form)
        if form.target is not None:
            yield TargetPlan(form)
