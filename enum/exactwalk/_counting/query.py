"""A question and the means of answering it, checked once for the command and the Python interface alike."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, Self, TypedDict, Unpack

from exactwalk_model.arguments import setting
from exactwalk_model.errors import InputError, choice, quoted, suggestion, warn
from exactwalk_model.model import Model, too_many
from exactwalk_model.numbers import byte_count, rational, whole_number
from exactwalk_model.reading.targets import parse_target
from exactwalk_model.walk.target import MOST_LEVEL, Target
from exactwalk_model.walk.weights import ALPHA, K

from .asked import MARK, Asked, level_target, read_asked
from .caveats import warn_if_misplaced, warn_if_unreached, warn_of_idle_values
from .denominators import names_below, poles_of, with_denominators_set
from .question import Question
from .steps import MOST_STEPS, enclosing, parse_steps, read_steps

MOST_THREADS = 256  # more are taken for a slip of the pen


class Resources(NamedTuple):
    """What may be used to answer a question."""

    engine: str = "auto"  # or "reference"
    threads: int = 0  # 0: the cores that this process may use
    max_memory: int | None = None  # in bytes; None: what this process may use
    jobs: int = 1  # so many jobs like this one share that memory
    held: float = 0  # so many further copies of the largest result share it too, since the caller makes them


class Forced(NamedTuple):
    """The choices that a test or a benchmark makes in place of the chooser."""

    method: str | None = None  # the name of a method, which is used wherever it applies
    routine: str | None = None  # a compiled routine's name, from ROUTINES in job.py
    vector: int = 2  # the widest vector instructions that may be used, numbered as in walk.h
    witness: Callable[[str, float], None] | None = None  # is told the name and the seconds of each method that starts


FORCED: ContextVar[Forced] = ContextVar("forced")  # a test sets this to force the queries that the command makes


class _ResourceChanges(TypedDict, total=False):
    engine: str
    threads: int
    max_memory: int | None
    jobs: int
    held: float


class _ForcedChanges(TypedDict, total=False):
    method: str | None
    routine: str | None
    vector: int
    witness: Callable[[str, float], None] | None


@dataclass(frozen=True, eq=False, repr=False)
class Query(Question):
    """A question, with the means of answering it. Those change the time and the memory, but never the answer."""

    resources: Resources = field(default_factory=Resources)
    forced: Forced = field(default_factory=lambda: FORCED.get(Forced()))

    def using(self, **changes: Unpack[_ResourceChanges]) -> Self:
        """Returns the same question with some other resources."""
        return replace(self, resources=self.resources._replace(**changes))

    def forcing(self, **changes: Unpack[_ForcedChanges]) -> Self:
        """Returns the same question with some other choices forced."""
        return replace(self, forced=self.forced._replace(**changes))

    def with_power(self, power: int) -> Self:
        """Returns the question about this moment of the statistic, for a query that asks for another moment of it."""
        assert self.asked and self.asked.power is not None
        if power == 0:
            return self.without_statistic()
        asked = self.asked._replace(power=power)
        walk, value = _settled(asked.counting_walk() if asked.in_model else asked.walk, dict(self.settings))
        return replace(self, model=walk, alpha=value, asked=asked)

    def without_statistic(self) -> Self:
        """Returns the question about the plain weight of the same walks. A parameter that was the statistic is 1."""
        if self.asked is None:
            return self
        settings = {name: value for name, value in self.settings if name != self.asked.mark}
        walk, value = _settled(self.asked.plain_walk(), settings)
        model = walk if self.bernstein is None else walk.homogeneous()
        bernstein = None if self.bernstein is None else walk.degree
        return replace(
            self, model=model, alpha=value, settings=tuple(settings.items()), bernstein=bernstein, asked=None
        )


def make_query(
    model: Model,
    steps: object,
    *,
    state: object = None,
    moment: object = None,
    of: object = None,
    total: object = None,
    equal: object = None,
    alpha: object = None,
    parameters: object = None,
    scale: object = 1,
    max_level: object = None,
    window: object = None,
    basis: object = "power",
    engine: object = "auto",
    threads: object = None,
    max_memory: object = None,
    any_gaps: bool = False,
    each_state: bool = False,
    stored: bool = False,
    drawn: bool = False,
) -> Query:
    """Returns the checked query. With `any_gaps` the steps may be any increasing list, which the caller must heed.

    A statistic without a state is about all walks together, or with `each_state` about those of each state apart.
    A query that was `stored` with its results gets no warnings, since it had them when it was first asked.
    A walk that is only `drawn` as a diagram may keep free parameters in its denominators.
    """
    counts = read_steps(steps) if any_gaps else parse_steps(steps)
    bernstein = choice(basis, "basis", ("power", "bernstein")) == "bernstein"
    asked = read_asked(model, of, total, moment, equal)
    if asked:
        asked, target = _with_states(asked, state, each_state)
    else:
        target = parse_target(model, state, moment)
    mark = asked.mark if asked else None
    settings = read_settings(model, alpha, parameters, asked)
    idle = {name: value for name, value in settings.items() if name not in (*model.parameters, mark)}
    ceiling, poles = None if max_level is None else _max_level(model, max_level), None
    if not drawn or names_below(model) <= set(settings):
        written, model = model, with_denominators_set(model, settings, asked)
        asked = asked._replace(walk=model) if asked else None
        poles = poles_of(written, settings, ceiling)
    walk = model
    model, value = _settled_with(asked, settings) if asked else _settled(walk, settings)
    if bernstein and asked:
        _require_bernstein_of(asked)
    if bernstein:
        _require_bernstein(model, value)
    query = Query(
        model=model.homogeneous() if bernstein else model,
        steps=enclosing(counts),
        listed=() if isinstance(counts, range) else counts,
        target=target,
        alpha=value,
        settings=tuple(settings.items()),
        scale=rational(scale, "scale"),
        max_level=ceiling,
        window=(None, None) if window is None else _window(model, window, state),
        bernstein=model.degree if bernstein else None,
        asked=asked,
        poles=poles,
        resources=Resources(
            engine=choice(engine, "engine", ("auto", "reference")),
            threads=0 if threads is None else whole_number(threads, "threads", 1, MOST_THREADS),
            max_memory=None if max_memory is None else byte_count(max_memory, "max_memory"),
        ),
    )
    query.require_defined(query.steps[-1] if query.steps else 0)
    if stored:
        return query
    warn_of_idle_values(model.name, idle)
    if mark not in (None, MARK):
        warn(f"of: {mark} marks the statistic, since the walk has a parameter {MARK} of its own")
    if _counts_named_states_as_level_0(query):
        last = query.steps[-1] if query.steps else 0
        warn_if_misplaced(walk, last or MOST_STEPS)  # A formula, which is about all step counts, comes with 0 steps.
    elif query.target:
        warn_if_unreached(walk, query.target)
    return query


def _counts_named_states_as_level_0(query: Query) -> bool:
    """Returns whether the answer would change if the named states had another level."""
    target = query.target
    if target is None or not (target.whole or (target.layer and target.layer.named)):
        return False
    return query.asked.statistic.kind in ("level", "area") if query.asked else bool(target.moment)


def _with_states(asked: Asked, state: object, each_state: bool) -> tuple[Asked | None, Target | None]:
    """Returns what is asked, and the states that pick its walks. If a target alone can ask it, the first is None."""
    states = parse_target(asked.walk, state, None)
    if states is None and each_state:
        if not asked.in_model:
            raise InputError("by_level: it cannot be combined with this statistic; ask for one `state` at a time")
        return asked, None
    states = states or Target(moment=0)
    if asked.statistic.kind == "level" and (target := level_target(asked, states)):
        return None, target
    return asked, states


def read_settings(model: Model, alpha: object, parameters: object, asked: Asked | None = None) -> dict[str, Fraction]:
    """Returns the values given to parameters. A walk without any takes an alpha too, which makes its values numbers."""
    if not isinstance(parameters, Mapping | None):
        raise InputError(f'parameters: {quoted(parameters)} is not a mapping such as {{"p": "1/3"}}')
    given = {ALPHA if name == "α" else str(name): value for name, value in (parameters or {}).items()}
    if alpha is not None and ALPHA in given:
        raise InputError("alpha: it is also among the parameters that are set; give it once")
    known = dict.fromkeys((*model.declared, *(model.parameters or [ALPHA])))
    if asked and asked.mark:
        known[asked.mark] = None
    settings = {}
    every_given = given if alpha is None else given | {ALPHA: alpha}
    for name, value in every_given.items():
        subject = "parameters" if name in given else ALPHA
        if name not in known:
            raise InputError(f"{subject}: {model.name} has no parameter {quoted(name)}{_advice(model, name)}")
        settings[name] = rational(value, f"parameters: {name}" if name in given else ALPHA)
        is_statistic = asked and asked.statistic.kind == "parameter" and name == asked.statistic.text != asked.mark
        if is_statistic and settings.pop(name) != 1:
            raise InputError(f"{subject}: {name} is 1 where its exponent is the statistic; leave out its value")
    return settings


def _advice(model: Model, unknown: str) -> str:
    """Returns the end of the message about a name that is not one of the walk's parameters."""
    names = model.parameters
    if not names:
        listing = "; its weights have no parameters, so leave this out"
    else:
        listing = f"; it has {', '.join(names)}, as in {setting(names[0], '1/3')}"
    if unknown == K:
        return f", since k stands for the level{listing}"
    if unknown in ("beta", "β") and ALPHA in names:
        return f", since beta stands for 1 - alpha{listing}"
    return suggestion(unknown, names) or listing


def _settled(model: Model, settings: dict[str, Fraction]) -> tuple[Model, Fraction | None]:
    """Returns the walk with the given values put in, and the value of its last parameter if that is left out of it.

    It is left out where all parameters have values, so that a plan for all its values can serve.
    """
    if not settings:
        return model, None
    if any(name not in settings for name in model.parameters):
        return model.at(settings), None
    *others, last = model.parameters or list(settings)[-1:]
    if others:
        model = model.at({name: settings[name] for name in others})
    return model, settings[last]


def _settled_with(asked: Asked, settings: dict[str, Fraction]) -> tuple[Model, Fraction | None]:
    """Returns the same as `_settled` for the model of a question about a statistic."""
    if asked.in_model:
        return _settled(asked.counting_walk(), settings)
    if asked.mark and asked.mark not in settings:  # The values are polynomials in the mark, so none is left out.
        return asked.plain_walk().at(settings), None
    return _settled(asked.plain_walk(), settings)


def _require_bernstein(model: Model, value: Fraction | None) -> None:
    """Refuses a walk whose values are not polynomials in one parameter with one degree for each step."""
    if value is not None:
        raise InputError(
            f"basis: bernstein is a way to write polynomials; leave out {next(iter(model.parameters), ALPHA)}"
        )
    if message := too_many(model, 1, "basis: bernstein"):
        raise InputError(message)
    if any(term.rates for weight in model.weights for term in weight.terms):
        raise InputError("basis: bernstein needs one degree for each step, so k cannot be a parameter's exponent")
    if any(factor.names for factor in model.core.factors.values()):
        raise InputError(
            "basis: bernstein needs one degree for each step, so a pattern that looks at the walk's end or ahead "
            "cannot have a parameter in its weight; leave out `basis`"
        )


def _require_bernstein_of(asked: Asked) -> None:
    """Refuses a statistic that cannot be counted on a homogeneous model."""
    if asked.mark:
        raise InputError(
            "basis: bernstein is not for a statistic's triangle; give `moment` or `equal`, or leave it out"
        )
    if not asked.in_model and asked.statistic.kind not in ("level", "height"):
        raise InputError(
            "basis: bernstein is not for a high moment, a far column, or the area's on all integers; leave it out"
        )


def _window(model: Model, value: object, state: object) -> tuple[int | None, int | None]:
    """Returns the lowest and highest level of the window that the user gave; None is an open end."""
    if state is not None:
        raise InputError("window: it picks levels of a row, so leave out the state")
    with suppress(InputError):
        if (target := parse_target(model, value, None)) and not target.layer:
            return target.ends
    raise InputError(f"window: {quoted(value)} is not a range of this walk's levels, such as 0..20")


def _max_level(model: Model, value: object) -> int:
    return whole_number(value, "max_level", -MOST_LEVEL if model.integers else 0, MOST_LEVEL)
