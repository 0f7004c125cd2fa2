"""Patterns: regular expressions over the letters of a walk's moves, with conditions on the level.

A walk of n moves has the points 0, ..., n. An occurrence of a pattern is a point at which a match of it ends.
Conditions and looks take no move, and see the whole walk, but nothing beyond its two ends.

Expressions are compared by identity, which keeps them quick as the keys of dictionaries. None is ever changed, but
their classes are not frozen: each generated method adds to the start of every job with a pattern.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

from .states import Layer
from .weights import ONE, Weight


@dataclass(eq=False, repr=False)
class Letter:
    """One move, which has any of these letters."""

    letters: frozenset[str]


@dataclass(eq=False, repr=False)
class AtLevel:
    """The condition that the level is from `low` to `high`, where None is no end, and is `residue` modulo `period`."""

    low: int | None = None
    high: int | None = None
    period: int = 1
    residue: int = 0

    def holds(self, level: int) -> bool:
        """Returns whether the level meets the condition."""
        if self.low is not None and level < self.low:
            return False
        if self.high is not None and level > self.high:
            return False
        return level % self.period == self.residue


@dataclass(eq=False, repr=False)
class Concatenation:
    """An expression that matches its parts, one after another."""

    parts: tuple["Expression", ...]


@dataclass(eq=False, repr=False)
class Alternation:
    """An expression that matches any one of its parts."""

    parts: tuple["Expression", ...]


@dataclass(eq=False, repr=False)
class Repeat:
    """An expression that matches its body from `least` to `most` times, where None is no limit."""

    body: "Expression"
    least: int
    most: int | None


@dataclass(eq=False, repr=False)
class Look:
    """The condition that a match of the body begins here (ahead) or ends here (behind); or that none does.

    The anchors are looks too: the walk starts where no move comes before, and ends where none follows.
    """

    body: "Expression"
    ahead: bool
    negated: bool


Expression: TypeAlias = Letter | AtLevel | Concatenation | Alternation | Repeat | Look
Role: TypeAlias = Literal["forbid", "mark", "require", "stop"]


@dataclass(frozen=True)
class Pattern:
    """A pattern of a model, and what its occurrences do.

    forbid, mark  each multiplies the walk's weight by `weight`, which is zero for a forbidden pattern
    require       a walk without one counts for nothing
    stop          at the first, the walk ends in the named state `stop`
    """

    role: Role
    text: str
    expression: Expression = field(compare=False, repr=False)
    weight: Weight = ONE
    stop: Layer | None = None

    @property
    def looks_ahead(self) -> bool:
        """Whether an occurrence can depend on what the walk does later, or on where it ends."""
        return any(isinstance(part, Look) and part.ahead for part in all_parts(self.expression))

    @cached_property
    def looks_behind(self) -> list[Expression]:
        """The bodies of its looks behind."""
        return [part.body for part in all_parts(self.expression) if isinstance(part, Look) and not part.ahead]

    @property
    def conditions(self) -> list[AtLevel]:
        """The pattern's conditions on the level."""
        return [part for part in all_parts(self.expression) if isinstance(part, AtLevel)]


def all_parts(expression: Expression) -> Iterator[Expression]:
    """Yields the expression and all that are inside it."""
    yield expression
    if isinstance(expression, Concatenation | Alternation):
        for part in expression.parts:
            yield from all_parts(part)
    elif isinstance(expression, Repeat | Look):
        yield from all_parts(expression.body)
