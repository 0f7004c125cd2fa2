"""The reference's own way to find the occurrences of patterns. It shares nothing with their automaton.

It rewrites expressions letter by letter, as Brzozowski's derivatives do, and never guesses. What depends on the rest of
the walk is carried along as a *claim*: a Boolean formula whose variables say "the rest of the walk begins with a match
of this". Each letter rewrites the claims until they are true or false, and at the walk's end every variable is false.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..walk.patterns import Alternation, AtLevel, Concatenation, Expression, Letter, Look, Pattern, Repeat

Rest = tuple[tuple[Expression, int], ...]  # what is left to match: expressions, and how often a repeat has been done
Claim = frozenset[frozenset[tuple[Rest, bool]]]  # an "or" of "and"s of variables, each of which is true or false

TRUE: Claim = frozenset([frozenset()])
FALSE: Claim = frozenset()


class Past(NamedTuple):
    """What matters of a walk so far."""

    # The matches in progress: of which pattern or look behind, what is left of it, and the claim that it rests on.
    unfinished: frozenset[tuple[Expression, Rest, Claim]] = frozenset()
    # The occurrences that rest on open claims: of which pattern, on which claim, and how many.
    doubtful: frozenset[tuple[int, Claim, int]] = frozenset()
    found: frozenset[int] = frozenset()  # the required patterns that have certainly occurred


def arrive(patterns: Sequence[Pattern], past: Past, letter: str, level: int) -> tuple[Past, Counter[int]]:
    """Returns the past after a move to this level, and how many occurrences of each pattern have become certain.

    The walk's start is reached from an empty past.
    """
    point = _Arrival(past, letter, level)
    claims = Counter[tuple[int, Claim]]()
    for number, claim, count in past.doubtful:
        claims[number, point.rewritten(claim)] += count
    for number, pattern in enumerate(patterns):
        claims[number, point.matches(pattern.expression).get((), FALSE)] += 1
    certain = Counter({number: count for (number, claim), count in claims.items() if claim == TRUE})
    found = past.found | {number for number in certain if patterns[number].role == "require"}
    doubtful = frozenset(
        (number, claim, count if patterns[number].role == "mark" else 1)
        for (number, claim), count in claims.items()
        if claim not in (TRUE, FALSE) and number not in found
    )
    return Past(point.unfinished(patterns), doubtful, found), certain


def at_the_end(patterns: Sequence[Pattern], past: Past) -> Counter[int] | None:
    """Returns the occurrences that become certain if the walk ends now; or None if a required pattern is missing."""
    certain = Counter[int]()
    for number, claim, count in past.doubtful:
        if any(not any(value for _, value in term) for term in claim):
            certain[number] += count
    for number, pattern in enumerate(patterns):
        if pattern.role == "require" and number not in past.found and number not in certain:
            return None
    return certain


class _Arrival:
    """The point that a move with this letter has led to."""

    def __init__(self, past: Past, letter: str, level: int) -> None:
        self._past, self._letter, self._level = past, letter, level
        self._matches: dict[Expression, dict[Rest, Claim]] = {}

    def unfinished(self, patterns: Sequence[Pattern]) -> frozenset[tuple[Expression, Rest, Claim]]:
        watched = [expression for pattern in patterns for expression in (pattern.expression, *pattern.looks_behind)]
        return frozenset((e, rest, claim) for e in watched for rest, claim in self.matches(e).items() if rest)

    def matches(self, expression: Expression) -> dict[Rest, Claim]:
        """Returns the matches that began here or earlier, by what is left of them: nothing, or first a letter."""
        if expression not in self._matches:
            begun: dict[Rest, Claim] = {((expression, 0),): TRUE}
            for owner, rest, claim in self._past.unfinished:
                if owner is expression and self._reads(rest):
                    begun[rest[1:]] = _either(begun.get(rest[1:], FALSE), self.rewritten(claim))
            self._matches[expression] = self._unfolded(begun)
        return self._matches[expression]

    def rewritten(self, claim: Claim) -> Claim:
        """Returns what a claim about the rest of the walk, made one point earlier, says here."""
        result = FALSE
        for term in claim:
            product = TRUE
            for rest, value in term:
                now = self._will_match(rest[1:]) if self._reads(rest) else FALSE
                product = _both(product, now if value else _negation(now))
            result = _either(result, product)
        return result

    def _reads(self, rest: Rest) -> bool:
        """Returns whether what is left of a match begins with the letter of the last move."""
        first = rest[0][0]
        return isinstance(first, Letter) and self._letter in first.letters

    def _will_match(self, rest: Rest) -> Claim:
        """Returns the claim that what is left of a match will be completed from here."""
        result = FALSE
        for left, claim in self._unfolded({rest: TRUE}).items():
            variable = frozenset([frozenset([(left, True)])]) if left else TRUE
            result = _either(result, _both(claim, variable))
        return result

    def _unfolded(self, begun: dict[Rest, Claim]) -> dict[Rest, Claim]:
        """Returns the matches after all that they can do without a move."""
        reached: dict[Rest, Claim] = {}
        pending = list(begun.items())
        while pending:
            rest, claim = pending.pop()
            wider = _either(reached.get(rest, FALSE), claim)
            if wider != reached.get(rest, FALSE):
                reached[rest] = wider
                if rest:
                    pending += ((later, _both(wider, condition)) for later, condition in self._continuations(rest))
        return {rest: claim for rest, claim in reached.items() if not rest or isinstance(rest[0][0], Letter)}

    def _continuations(self, rest: Rest) -> Iterator[tuple[Rest, Claim]]:
        """Yields what can be left of a match after its first part is opened without a move, and on what condition."""
        (first, done), later = rest[0], rest[1:]
        match first:
            case Concatenation(parts):
                yield (*((part, 0) for part in parts), *later), TRUE
            case Alternation(parts):
                yield from ((((part, 0), *later), TRUE) for part in parts)
            case Repeat(body, least, most):
                if done >= least:
                    yield later, TRUE
                if most is None:
                    yield ((body, 0), (first, min(done + 1, least)), *later), TRUE
                elif done < most:
                    yield ((body, 0), (first, done + 1), *later), TRUE
            case AtLevel():
                yield later, TRUE if first.holds(self._level) else FALSE
            case Look(body, ahead, negated):
                claim = self._will_match(((body, 0),)) if ahead else self.matches(body).get((), FALSE)
                yield later, _negation(claim) if negated else claim


def _either(first: Claim, second: Claim) -> Claim:
    """Returns the claim that one of two holds, without the terms that hold only where another does."""
    terms = first | second
    return frozenset(term for term in terms if not any(other < term for other in terms))


def _both(first: Claim, second: Claim) -> Claim:
    """Returns the claim that both hold, without the terms that contradict themselves."""
    terms = (a | b for a in first for b in second)
    return _either(FALSE, frozenset(term for term in terms if len({rest for rest, _ in term}) == len(term)))


def _negation(claim: Claim) -> Claim:
    """Returns the claim that this one fails, by De Morgan's laws."""
    result = TRUE
    for term in claim:
        result = _both(result, frozenset(frozenset([(rest, not value)]) for rest, value in term))
    return result
