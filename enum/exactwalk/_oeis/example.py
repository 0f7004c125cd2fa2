"""The example of a draft entry: one term, with the few paths that make it up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from exactwalk_model.errors import ExactwalkError
from exactwalk_model.numbers import rational_text
from exactwalk_model.reading.statistics import with_mark
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.states import parse_state
from exactwalk_model.walk.weights import Weight

from .._counting.query import Query
from .._paths.path import Paths
from .._results import LatticePath
from .._types import Exact
from .describing.description import Description
from .describing.english import listed
from .describing.topic import Topic

_MOST_LISTED = 6  # paths in the example
_MOST_STEPS = 30  # of those paths; longer ones are not read
_MOST_SEARCHED = 2000  # paths of one length, among which those are looked for; it only limits the time
_MARKED_KINDS = ("pattern", "parameter")  # These statistics are read off a path's weight, as the exponent of _MARK.
_MARK = "the mark"  # No parameter has a space in its name.

Share = tuple[LatticePath[Weight], Fraction]  # a path, and what it adds to a term


def example_of_paths(topic: Topic, description: Description, rows: Sequence[Sequence[Exact]]) -> str | None:
    """Returns the sentence for the term with the most paths that can still be listed, or None if there is no such."""
    query = topic.terms.query
    if topic.terms.part or topic.terms.every_level or query.bernstein is not None:
        return None
    best: tuple[str, list[Share]] | None = None
    for index, (steps, row) in enumerate(zip(query.steps, rows, strict=False), topic.offset):
        shares = _shares_by_column(topic, steps) if steps <= _MOST_STEPS else None
        if shares is None:
            break
        for column, term in enumerate(row):
            own = shares.get(column, [])
            # A stopped walk is listed with the level that it has reached, but counts as at level 0.
            adds_up = sum(share for _, share in own) == Fraction(int(term))
            if steps and adds_up and (len(best[1]) if best else 0) < len(own) <= _MOST_LISTED:
                best = (f"T({index},{column})" if topic.terms.triangle else f"a({index})"), own
    return _sentence(topic, description, *best) if best else None


def _sentence(topic: Topic, description: Description, name: str, shares: list[Share]) -> str:
    total = rational_text(sum(share for _, share in shares))
    words, manner = _spelled([path for path, _ in shares], description)
    members = description.member if len(shares) == 1 else f"{description.member}s"
    if topic.power is None and all(share == 1 for _, share in shares):
        return f"{name} = {total}: the {members}{manner} {'is' if len(shares) == 1 else 'are'} {listed(words)}."
    if len(shares) == 1:
        return f"{name} = {total}, from the {members}{manner} {words[0]}."
    addends = " + ".join(rational_text(share) for _, share in shares).replace("+ -", "- ")
    return f"{name} = {total} = {addends}, from the {members}{manner} {listed(words)} in this order."


def _spelled(paths: list[LatticePath[Weight]], description: Description) -> tuple[list[str], str]:
    """Returns the text of each path, and the words that say how they are written unless that is by their letters."""
    steps = description.steps
    if steps is None:
        return [f"({', '.join(path.states)})" for path in paths], " (by the states passed)"
    if len(steps.letters) < len(steps.moves) or any(move.reach == Reach.BELOW for move in steps.moves):
        heights = [f"{path.word} ({','.join(map(str, path.levels))})" for path in paths]
        return heights, " (with the heights passed)"
    by_shape = {(move.time, move.jump): move.letter for move in steps.moves if move.reach == Reach.BY}
    if len(by_shape) < len(steps.moves):
        return [path.word for path in paths], ""
    # The walk itself may have no letters for these steps.
    return ["".join(by_shape[time, end - start] for time, start, end in _moves(path)) for path in paths], ""


def _shares_by_column(topic: Topic, steps: int) -> dict[int, list[Share]] | None:
    """Returns the paths of so many steps that add something to each term of their row, or None if they are too many."""
    asked, walk = topic.terms.query, topic.walk.scaled(topic.terms.query.scale)
    if topic.statistic and topic.kind in _MARKED_KINDS:
        walk = with_mark(walk, topic.statistic, _MARK)
    query = Query(walk, range(steps, steps + 1), topic.states, max_level=asked.max_level)
    try:
        paths = Paths(query, None, None, None)
        if paths.count(_MOST_SEARCHED).number > _MOST_SEARCHED:
            return None
        found = list(paths.with_weights(lambda weight: weight))
    except ExactwalkError:  # They are beyond the limits of a listing, and the entry can do without.
        return None
    shares = defaultdict(list)
    for path in found:
        for column, share in _shares(topic, path).items():
            if share:
                shares[column].append((path, share))
    return shares


def _shares(topic: Topic, path: LatticePath[Weight]) -> dict[int, Fraction]:
    """Returns what the path adds to each column of its row."""
    shares: dict[int, Fraction] = defaultdict(Fraction)
    for monomial, share in path.weight.terms.items():
        column = monomial.power(topic.free) if topic.free else 0
        if topic.states is None:
            if path.stop or parse_state(path.states[-1]).layer.named:  # Those are in no level's column.
                continue
            column = path.levels[-1]
        if topic.statistic:
            if topic.kind in _MARKED_KINDS:
                value = Fraction(monomial.power(_MARK))
            else:
                value = _measured(path, topic.statistic.kind)
            if topic.power is not None:
                share *= value**topic.power
            elif topic.value is not None:
                share *= 1 if value == topic.value else 0
            elif topic.base is not None:
                share *= topic.base ** int(value)
            else:
                column = int(value)
        shares[column] += share
    return shares


def _measured(path: LatticePath[Weight], kind: str) -> Fraction:
    """Returns the path's area, height or last level."""
    if kind == "area":
        return Fraction(sum(time * (start + end) for time, start, end in _moves(path)), 2)
    return Fraction(max(path.levels) if kind == "height" else path.levels[-1])


def _moves(path: LatticePath[Weight]) -> Iterator[tuple[int, int, int]]:
    """Yields the time that each move takes, and the levels before and after it."""
    for (before, after), (start, end) in zip(pairwise(path.times), pairwise(path.levels), strict=True):
        yield after - before, start, end
