"""The field's words for all the paths of a step set, such as "Motzkin paths of length n"."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from exactwalk_model.walk.moves import Move, Reach
from exactwalk_model.walk.patterns import Pattern

from .english import level_words, linear, listed
from .step_set import StepSet

Ends = tuple[int | None, int | None] | None  # the range of a path's last height, or None if that is the column k

_MOST_LISTED_JUMPS = 3  # of one letter; more are given as a range
_UP, _DOWN = (Reach.BY, 1, 1), (Reach.BY, 1, -1)


class PathFamily(NamedTuple):
    """A set of paths, in words."""

    noun: str  # such as "Dyck paths of semilength n"
    clauses: tuple[str, ...] = ()  # what follows "that", such as "never go below the x-axis"
    comments: tuple[str, ...] = ()
    member: str = "path"
    geometric: bool = False  # whether each step goes to the right, and up, flat or down
    implied: tuple[Pattern, ...] = ()  # the walk's forbidden patterns that the noun already excludes


class _Classic(NamedTuple):
    """A step set that has a name."""

    name: str
    by_semilength: bool = False
    has_relatives: bool = True  # whether its prefixes and its paths on all integers have names too


_CLASSICS = {  # by the reach, the time and the jump of each step
    frozenset([_UP, _DOWN]): _Classic("Dyck", by_semilength=True),
    frozenset([_UP, (Reach.BY, 1, 0), _DOWN]): _Classic("Motzkin"),
    frozenset([_UP, (Reach.BY, 2, 0), _DOWN]): _Classic("Schroeder", by_semilength=True),
    frozenset([_UP, (Reach.BELOW, 1, -1)]): _Classic("Deutsch", has_relatives=False),
}


def tosses(steps: StepSet, length: tuple[int, int]) -> PathFamily:
    """Returns the words for paths whose steps are all (1,0), so that only their letters matter."""
    if len(steps.letters) == 2:
        comment = f"Each toss is {listed(steps.letters, 'or')}."
        return PathFamily(f"sequences of {linear(*length)} coin tosses", comments=(comment,), member="sequence")
    return PathFamily(f"words of length {linear(*length)} over {{{','.join(steps.letters)}}}", member="word")


def skew_paths(steps: StepSet, patterns: Sequence[Pattern], length: tuple[int, int], ends: Ends) -> PathFamily | None:
    """Returns the words for skew Dyck paths: one of two down steps goes to the left, and never meets an up step."""
    if sorted(map(_shape, steps.moves)) != [_DOWN, _DOWN, _UP] or len(steps.letters) != len(steps.moves):
        return None
    if steps.integers or steps.start or ends != (0, 0):
        return None
    up, falls = steps.going(1), list(steps.going(-1))
    forbidden = {pattern.text: pattern for pattern in patterns if pattern.role == "forbid"}
    for down, left in (falls, falls[::-1]):
        if up + left in forbidden and left + up in forbidden:
            comment = (
                f"A skew Dyck path starts at (0,0), ends on the x-axis, never goes below it, and has steps "
                f"{up} = (1,1), {down} = (1,-1) and {left} = (-1,-1), with no {up}{left} and no {left}{up}. "
                "Its length is its number of steps."
            )
            implied = (forbidden[up + left], forbidden[left + up])
            return PathFamily(f"skew Dyck paths of {_size(length, True)}", comments=(comment,), implied=implied)
    return None


def lattice_paths(steps: StepSet, length: tuple[int, int], ends: Ends) -> PathFamily:
    """Returns the words for the paths of any step set: the name that they have, or else their steps."""
    family = _named(steps, length, ends) or _unnamed(steps, length, ends)
    return family._replace(geometric=steps.has_directions)


def _named(steps: StepSet, length: tuple[int, int], ends: Ends) -> PathFamily | None:
    shapes = frozenset(map(_shape, steps.moves))
    if steps.start or len(shapes) < len(steps.moves):
        return None
    closed = ends == (0, 0)
    course = f"from (0,0) to ({linear(*length)},0) with steps {_steps_text(steps)}"
    highest = max(move.jump for move in steps.moves)
    if highest > 1 and len(shapes) == highest + 2 and shapes == {(Reach.BY, 1, j) for j in range(-1, highest + 1)}:
        if not closed or steps.integers:
            return None
        noun = f"Lukasiewicz paths of {_size(length, False)} whose up steps rise by at most {highest}"
        return PathFamily(noun, comments=(f"These are the paths {course} that never go below the x-axis.",))

    classic = _CLASSICS.get(shapes)
    if classic is None:
        return None
    size = _size(length, classic.by_semilength and closed)
    if closed and not steps.integers:
        comment = f"A {classic.name} path of {size} goes {course}, and never goes below the x-axis."
        return PathFamily(f"{classic.name} paths of {size}", comments=(comment,))
    if not classic.has_relatives:
        return None
    if closed:
        comment = f"A grand {classic.name} path of {size} goes {course}, and may go below the x-axis."
        return PathFamily(f"grand {classic.name} paths of {size}", comments=(comment,))
    if steps.integers:
        return None
    comment = (
        f"A {classic.name} prefix (meander) of {size} goes from (0,0) to the line x = {linear(*length)} "
        f"with steps {_steps_text(steps)}, and never goes below the x-axis."
    )
    ending = "" if ends == (None, None) else f" ending at {_last_height(ends)}"
    return PathFamily(f"{classic.name} prefixes of {size}{ending}", comments=(comment,))


def _unnamed(steps: StepSet, length: tuple[int, int], ends: Ends) -> PathFamily:
    width = linear(*length)
    clauses = []
    if not steps.integers and any(move.jump < 0 or move.reach == Reach.BELOW for move in steps.moves):
        clauses.append("never go below the x-axis")
    if ends is None:
        goal = f"({width},k)"
    elif ends[0] is not None and ends[0] == ends[1]:
        goal = f"({width},{ends[0]})"
    else:
        goal = f"the line x = {width}"
        if ends != (None, None):
            clauses.append(f"end at {_last_height(ends)}")
    return PathFamily(f"lattice paths from (0,{steps.start}) to {goal} with steps {_steps_text(steps)}", tuple(clauses))


def _last_height(ends: Ends) -> str:
    return "height k" if ends is None else level_words("height", *ends)


def _size(length: tuple[int, int], by_semilength: bool) -> str:
    """Returns the words for the size of paths whose length is length[0] * n + length[1]."""
    slope, constant = length
    if by_semilength and slope % 2 == constant % 2 == 0:
        return f"semilength {linear(slope // 2, constant // 2)}"
    return f"length {linear(slope, constant)}"


def _steps_text(steps: StepSet) -> str:
    """Returns the list of the steps, each with its letter."""
    texts = []
    for (letter, reach, time), group in groupby(steps.moves, key=lambda move: (move.letter, move.reach, move.time)):
        jumps = sorted(move.jump for move in group)
        if reach == Reach.TO:
            texts += [f"{letter} = ({time},{jump}-h) (from any height h)".replace(",0-h", ",-h") for jump in jumps]
        elif reach == Reach.BELOW:
            texts += [f"{letter} = ({time},j) for any j <= {jump}" for jump in jumps]
        elif len(jumps) > _MOST_LISTED_JUMPS and jumps[-1] - jumps[0] == len(jumps) - 1:
            texts.append(f"{letter} = ({time},j) for {jumps[0]} <= j <= {jumps[-1]}")
        else:
            texts += [f"{letter} = ({time},{jump})" for jump in jumps]
    return listed(texts)


def _shape(move: Move) -> tuple[Reach, int, int]:
    return move.reach, move.time, move.jump
