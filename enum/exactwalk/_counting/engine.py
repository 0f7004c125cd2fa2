"""Answering a query: with which engine, which plan, and whether it fits."""

from collections.abc import Iterator
from dataclasses import replace

from exactwalk_model.blueprint import STANDARD_MOMENTS
from exactwalk_model.errors import LimitError, warn
from exactwalk_model.numbers import size_text

from .._writing.layouts import Layout
from .._writing.printer import Piece, print_entries
from .._writing.results import Entry, Progress
from . import reference
from .job import Job, builtin_plan
from .query import Query

_CACHE_SECONDS = 0.02  # a quicker job is not worth a look in the cache
_UNITS = {"years": 365.25 * 86400, "days": 86400, "hours": 3600, "minutes": 60}
_REFERENCE_OVERHEAD = 4  # Python's numbers and lists against the compiled sweep's


def entries(query: Query, progress: Progress | None = None) -> Iterator[Entry]:
    """Lazy, but a job over the limits is refused at once."""
    if not query.steps:
        return iter(())
    job = _announced(prepare(query, printed=False))
    found = reference.entries(query, progress) if query.engine == "reference" else job.entries(progress)
    return found if query.window == (None, None) or query.target else (e for e in found if query.shows(e.state.level))


def pieces(query: Query, layout: Layout, progress: Progress | None = None) -> Iterator[Piece]:
    """The results as text, without header and footer."""
    if query.engine == "reference" or not query.steps or query.window != (None, None):
        return print_entries(entries(query, progress), layout)
    return _announced(prepare(replace(query, digits=layout.digits or 0), printed=True)).pieces(layout, progress)


def prepare(query: Query, printed: bool) -> Job:
    """The job, if it fits in memory."""
    if query.engine == "reference":
        job = Job(replace(query, routine="sweep"), None, printed)
        needed, limit = _REFERENCE_OVERHEAD * job.estimate.memory, job.estimate.limit
    else:
        job = planned(query, printed)
        needed, limit = job.estimate.memory, job.estimate.limit
    if needed > limit:
        advice = "ask for fewer steps" + (
            "" if query.scalar else " or one alpha" if query.model.parameters == ("alpha",) else " or set parameters"
        )
        raise LimitError(
            f"the job needs up to {size_text(needed)} of memory, and the limit is {size_text(limit)}; "
            f"{advice}, or set the limit with --max-memory"
        )
    return job


def _announced(job: Job) -> Job:
    announce(job.estimate.seconds)
    return job


def announce(seconds: float) -> None:
    """A job of over a minute says so, and one of over a year is refused."""
    if seconds > _UNITS["minutes"]:
        unit = next((name for name, length in _UNITS.items() if seconds > 1.5 * length), "minutes")
        message = f"the job would take roughly {max(seconds / _UNITS[unit], 2):,.0f} {unit}"
        if seconds > _UNITS["years"]:
            raise LimitError(f"{message}; ask for fewer steps, or for decimals with --digits")
        warn(message)


def planned(query: Query, printed: bool) -> Job:
    """The quickest job, with a plan derived for it if that pays."""
    moment = query.target.moment if query.target else None
    plan = builtin_plan(query.counted_model.blueprint.fingerprint) if moment in (None, *STANDARD_MOMENTS) else None
    job = Job(query, plan, printed)
    if not _formulas_could_help(query):
        return job
    for candidate, whole in _variants(query, general=plan is None):
        seconds = job.seconds
        if job.estimate.result > job.estimate.limit or seconds < _CACHE_SECONDS:
            break
        if job.routine != "sweep" and (whole or job.routine != "level sum"):  # a wide range may do better by itself
            continue
        from . import plans

        target = candidate.target
        if whole or target is None:
            found = plans.whole_plan(candidate.model, target, seconds)
        else:
            found = plans.target_plan(candidate.model, target, seconds)
        if found and (other := Job(candidate, found, printed)).estimate.seconds < seconds:
            job = other
    return job


def _variants(query: Query, general: bool) -> Iterator[tuple[Query, bool]]:
    """The forms of the query worth a plan, and whether that is the kernel method's for the whole walk.

    The plan for all alpha may be singular at this one, or too large.
    """
    if general:
        yield query, True
    if query.alpha is not None and query.model.degree:
        query = replace(query, model=query.model_at_alpha, alpha=None)
        yield query, True
    if query.target is not None and query.model.ratio_denominator == 1:
        yield query, False


def _formulas_could_help(query: Query) -> bool:
    """Plans know no ceiling and one parameter, and do not beat stepping through a table that leaves out few rows."""
    last = query.steps[-1]
    if query.radices or (query.max_level is not None and query.max_level < query.model.farthest(last)):
        return False
    return query.target is not None or 4 * len(query.steps) < last
