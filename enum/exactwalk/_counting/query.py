"""What is asked of a walk, checked once for the command and the Python interface alike."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exactwalk_model.errors import InputError, choice, quoted
from exactwalk_model.model import Model
from exactwalk_model.numbers import byte_count, rational, whole_number
from exactwalk_model.target import MOST_LEVEL, Target, parse_target
from exactwalk_model.text import plain

from .._writing.results import Schema

MOST_STEPS = 10**12
MOST_THREADS = 256


@dataclass(frozen=True)
class Query:
    model: Model
    steps: range
    target: Target | None = None  # None: every state with a non-zero weight
    alpha: Fraction | None = None
    scale: Fraction = Fraction(1)
    max_level: int | None = None
    bernstein: int | None = None  # the degree per step, if the model is a homogeneous one
    engine: str = "auto"
    threads: int = 0  # 0: the cores that this process may use
    max_memory: int | None = None
    routine: str | None = None  # one compiled routine in place of the cheapest, to test it
    vector: bool = True

    @cached_property
    def schema(self) -> Schema:
        model, last = self.model, self.steps[-1] if self.steps else 0
        farthest = max(map(abs, model.fixed_levels)) + last * model.longest_jump
        width = len(str(farthest)) + model.integers
        return Schema(self.steps, model.layers, self.target, width, self.alpha is not None, self.bernstein)

    @cached_property
    def model_at_alpha(self) -> Model:
        """The model with alpha put in, if there is one."""
        return self.model if self.alpha is None else self.model.at(self.alpha)

    @property
    def scalar(self) -> bool:
        """Whether each value is a single number."""
        return self.alpha is not None or not (self.model.degree or self.bernstein)


def make_query(
    model: Model,
    steps: object,
    *,
    state: object = None,
    moment: object = None,
    alpha: object = None,
    scale: object = 1,
    max_level: object = None,
    basis: object = "power",
    engine: object = "auto",
    threads: object = None,
    max_memory: object = None,
) -> Query:
    bernstein = choice(basis, "basis", ("power", "bernstein")) == "bernstein"
    if bernstein and alpha is not None:
        raise InputError("basis: bernstein is a way to write polynomials; leave out alpha")
    return Query(
        model=model.homogeneous() if bernstein else model,
        steps=parse_steps(steps),
        target=parse_target(model, state, moment),
        alpha=None if alpha is None else rational(alpha, "alpha"),
        scale=rational(scale, "scale"),
        max_level=None if max_level is None else _max_level(model, max_level),
        bernstein=model.degree if bernstein else None,
        engine=choice(engine, "engine", ("auto", "reference")),
        threads=0 if threads is None else whole_number(threads, "threads", 1, MOST_THREADS),
        max_memory=None if max_memory is None else byte_count(max_memory, "max_memory"),
    )


def parse_steps(steps: object) -> range:
    """A range, a number, or text: 'N', 'A..B' or 'A..B:EVERY', both ends included."""
    if isinstance(steps, range):
        if steps.step < 0:
            raise InputError(f"steps: {quoted(steps)} counts down; use an increasing range")
        if not steps:
            return range(0)
        ends: tuple[object, object, object] = steps[0], steps[-1], steps.step
    elif isinstance(steps, str):
        match = re.fullmatch(r"([0-9]+)(?: *\.\. *([0-9]+)(?: *: *([0-9]+))?)?", plain(steps).strip())
        if not match:
            raise InputError(f"steps: {quoted(steps)} is not N, A..B or A..B:EVERY, with whole numbers from 0")
        ends = match[1], match[2] or match[1], match[3] or 1
    else:
        ends = steps, steps, 1
    first, last = (whole_number(end, "steps", 0, MOST_STEPS) for end in ends[:2])
    if last < first:
        raise InputError(f"steps: {quoted(steps)} ends before it starts; write {last}..{first}")
    return range(first, last + 1, whole_number(ends[2], "steps", 1, MOST_STEPS))


def _max_level(model: Model, value: object) -> int:
    return whole_number(value, "max_level", -MOST_LEVEL if model.integers else 0, MOST_LEVEL)
