"""An automaton that finds the occurrences of a model's patterns while it reads a walk from its start.

Each letter, condition and look in a pattern is a *position*, and so is the pattern's end. A match in progress stands
at a position, and a set of positions is an int with one bit for each (Glushkov's construction). The patterns, and
the bodies of the looks behind, begin a new match at every point.

Where the next letter does not decide a look ahead, the automaton guesses, and goes on in two ways: one in which the
look's body must still match, and one in which it must never. Later letters or the walk's end refute the wrong guess.
So every walk has exactly one run that is not refuted, and is counted once.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..walk.patterns import Alternation, AtLevel, Concatenation, Expression, Letter, Look, Pattern, Repeat

END = ""  # in place of the next letter, at a walk's last point

# Bounds the time that building an automaton may take to about half a second. A unit is one position that is followed,
# and passing a point costs as much as _WORK_OF_A_POINT of those besides.
_MOST_WORK = 1_000_000
_WORK_OF_A_POINT = 30


class Memory(NamedTuple):
    """What the automaton knows on coming to a point."""

    running: int = 0  # the positions of the matches in progress, of patterns and of looks behind
    promised: frozenset[int] = frozenset()  # for each look ahead that was guessed true, positions that must match
    denied: int = 0  # the positions of the looks ahead that were guessed false, of which none may match
    met: frozenset[int] = frozenset()  # the numbers of the required patterns that have occurred


class Outcome(NamedTuple):
    """One way to pass a point."""

    occurring: frozenset[int]  # the numbers of the patterns that occur there
    memory: Memory  # at the next point


class _Machine(NamedTuple):
    """The positions of one pattern, or of the body of one look."""

    first: int
    positions: int
    end: int


class _Fork(NamedTuple):
    """A place from which a match goes on at any of several others, without reading anything."""

    places: list["_Fork | int"]  # an int is the number of a position


class Matcher:
    """The positions of all the patterns, and what can follow each."""

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        self.work = 0
        self.follow: list[int] = []  # by position
        self.tests: dict[int, AtLevel | Look] = {}  # the positions that take no move
        self.reading: dict[str, int] = {}  # for each letter, the positions that read it
        self.looks: dict[Look, _Machine] = {}
        self.machines = [self._machine(pattern.expression) for pattern in patterns]
        self.required = frozenset(i for i, pattern in enumerate(patterns) if pattern.role == "require")
        self.test_positions = sum(1 << position for position in self.tests)
        self.first_behind = sum(machine.first for look, machine in self.looks.items() if not look.ahead)
        self.ends_ahead = sum(machine.end for look, machine in self.looks.items() if look.ahead)
        self.first_of_patterns = sum(machine.first for machine in self.machines)
        self.ends_of_patterns = sum(machine.end for machine in self.machines)
        self.pattern_ending_at = {machine.end.bit_length() - 1: i for i, machine in enumerate(self.machines)}

    def outcomes(self, memory: Memory, level: int, letter: str) -> Iterator[Outcome]:
        """Yields the ways to pass a point at this level, before a move with this letter or at the END."""
        pending: list[dict[Look, bool]] = [{}]
        while pending:
            guesses = pending.pop()
            self.work += _WORK_OF_A_POINT
            if self.work > _MOST_WORK:
                raise InputError("the patterns' automaton is too large; use fewer patterns, or shorter repeats")
            try:
                outcome = _Point(self, memory, level, letter, guesses).outcome()
            except _Undecided as undecided:
                pending += [guesses | {undecided.look: guess} for guess in (True, False)]
                continue
            if outcome:
                yield outcome

    def _machine(self, expression: Expression) -> _Machine:
        following: dict[int, _Fork | int] = {}
        end = self._new_position()
        first = _positions_at(self._entry(expression, end, following))
        for position, place in following.items():
            self.follow[position] = _positions_at(place)
        return _Machine(first, sum(1 << position for position in (end, *following)), 1 << end)

    def _new_position(self) -> int:
        self.follow.append(0)
        return len(self.follow) - 1

    def _entry(self, expression: Expression, after: _Fork | int, following: dict[int, _Fork | int]) -> _Fork | int:
        """Returns the place where a match of the expression begins, which then goes on at `after`.

        The place that follows each new position is put in `following`.
        """
        match expression:
            case Concatenation(parts):
                for part in reversed(parts):
                    after = self._entry(part, after, following)
                return after
            case Alternation(parts):
                return _Fork([self._entry(part, after, following) for part in parts])
            case Repeat(body, least, None):
                loop = _Fork([after])
                loop.places.append(entry := self._entry(body, loop, following))
                return self._entry(Concatenation((body,) * (least - 1)), entry, following) if least else loop
            case Repeat(body, least, int(most)):
                rest = after
                for _ in range(most - least):
                    rest = _Fork([after, self._entry(body, rest, following)])
                return self._entry(Concatenation((body,) * least), rest, following)
        position = self._new_position()
        following[position] = after
        if isinstance(expression, Letter):
            for letter in expression.letters:
                self.reading[letter] = self.reading.get(letter, 0) | 1 << position
        elif isinstance(expression, AtLevel | Look):
            self.tests[position] = expression
        if isinstance(expression, Look) and expression not in self.looks:
            self.looks[expression] = self._machine(expression.body)
        return position


class _Undecided(Exception):
    """A look ahead needs a guess."""

    def __init__(self, look: Look) -> None:
        self.look = look


class _Point:
    """One point of a walk, of which the level, the next letter and some guesses are known."""

    def __init__(self, matcher: Matcher, memory: Memory, level: int, letter: str, guesses: dict[Look, bool]) -> None:
        self._matcher, self._memory, self._level, self._letter, self._guesses = matcher, memory, level, letter, guesses
        self._seen: dict[Look, bool] = {}
        self._promised: list[int] = []  # these two are for the next point
        self._denied = 0

    def outcome(self) -> Outcome | None:
        """Returns how the point is passed, or None if a guess is refuted here or the walk cannot end here."""
        matcher, memory = self._matcher, self._memory
        running = memory.running | matcher.first_of_patterns | matcher.first_behind
        for number in memory.met:  # further occurrences change nothing
            running &= ~matcher.machines[number].positions
        running = self._past_tests(running)
        occurring = frozenset(matcher.pattern_ending_at[end] for end in _bits(running & matcher.ends_of_patterns))
        met = memory.met | (occurring & matcher.required)
        if self._letter == END and met != matcher.required:
            return None

        denied = self._past_tests(memory.denied)
        self._denied |= self._past_letter(denied)
        for positions in map(self._past_tests, memory.promised):
            if not positions & matcher.ends_ahead:
                self._promised.append(self._past_letter(positions))
        if (denied | self._denied) & matcher.ends_ahead:
            return None
        # A position that must not match cannot keep a promise.
        promised = {positions & ~self._denied for positions in self._promised if not positions & matcher.ends_ahead}
        if 0 in promised:
            return None
        following = Memory(self._past_letter(running), frozenset(promised), self._denied, met)
        return Outcome(occurring - matcher.required, following)

    def _past_letter(self, positions: int) -> int:
        """Returns where these matches stand after the next move."""
        following, reading = 0, positions & self._matcher.reading.get(self._letter, 0)
        self._matcher.work += reading.bit_count()
        for position in _bits(reading):
            following |= self._matcher.follow[position]
        return following

    def _past_tests(self, positions: int) -> int:
        """Returns these positions, and all that they lead to through conditions and looks that hold here."""
        tried = 0
        while untried := positions & self._matcher.test_positions & ~tried:
            tried |= untried
            self._matcher.work += untried.bit_count()
            for position in _bits(untried):
                if self._holds(self._matcher.tests[position]):
                    positions |= self._matcher.follow[position]
        return positions

    def _holds(self, test: AtLevel | Look) -> bool:
        if isinstance(test, AtLevel):
            return test.holds(self._level)
        if test not in self._seen:
            self._seen[test] = self._matches_ahead(test) if test.ahead else self._matches_behind(test)
        return self._seen[test] != test.negated

    def _matches_behind(self, look: Look) -> bool:
        machine = self._matcher.looks[look]
        return bool(self._past_tests((self._memory.running & machine.positions) | machine.first) & machine.end)

    def _matches_ahead(self, look: Look) -> bool:
        machine = self._matcher.looks[look]
        here = self._past_tests(machine.first)
        later = self._past_letter(here)
        if (here | later) & machine.end:
            return True
        if not later:
            return False
        if look not in self._guesses:
            raise _Undecided(look)
        if self._guesses[look]:
            self._promised.append(later)
        else:
            self._denied |= later
        return self._guesses[look]


def _positions_at(place: _Fork | int) -> int:
    """Returns the positions that forks lead to from this place."""
    positions, pending, passed = 0, [place], set()
    while pending:
        place = pending.pop()
        if isinstance(place, int):
            positions |= 1 << place
        elif id(place) not in passed:
            passed.add(id(place))
            pending += place.places
    return positions


def _bits(positions: int) -> Iterator[int]:
    while positions:
        highest = positions.bit_length() - 1
        yield highest
        positions ^= 1 << highest
