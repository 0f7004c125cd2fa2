"""Reading a pattern. It is parsed here, and never handed to another matcher."""

import re
from collections.abc import Sequence
from typing import NoReturn

from ..errors import InputError, quoted
from ..walk.patterns import Alternation, AtLevel, Concatenation, Expression, Letter, Look, Repeat

# These limits keep a pattern's automaton quick to make, and the parser within Python's depth of recursion.
MOST_LENGTH = 200  # characters, without spaces
MOST_REPEATS = 100
MOST_SIZE = 1000  # letters and conditions, once the repeats are written out
MOST_NESTING = 20
MOST_CONDITION_LEVEL = 10_000  # each level up to a condition's gets rules of its own
MOST_CONDITION_PERIOD = 100

_LOOKS = {"?=": (True, False), "?!": (True, True), "?<=": (False, False), "?<!": (False, True)}  # (ahead, negated)
_SIGNS_OF_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_GROUP_KIND = re.compile(r"\s*\?\s*(?:<\s*)?[=!:]")
_COUNTS = re.compile(r"\{\s*(?P<least>[0-9]{0,9})\s*(?:(?P<comma>,)\s*(?P<most>[0-9]{0,9})\s*)?\}")
_NUMBER = r"[+-]?\s*[0-9]{1,18}"
_PARITY = re.compile(r"\s*(even|odd)")
_RESIDUE = re.compile(r"\s*(?:([0-9]{1,18})\*?)?k(?:\s*([+-]\s*[0-9]{1,18}))?")
_CLOSED_RANGE = re.compile(rf"\s*(?:({_NUMBER})\s*)?\.\.\s*({_NUMBER})")
_LEVEL_OR_OPEN_RANGE = re.compile(rf"\s*({_NUMBER})(\.\.)?")
_SHOWN_AROUND = 20  # characters of a long pattern, on each side of a fault
_MARKER = "<HERE>"


def parse_pattern(text: str, letters: Sequence[str]) -> Expression:
    """Returns the expression that the text writes over these letters."""
    length = len("".join(text.split()))
    if not length:
        raise InputError(f"a pattern cannot be empty; write letters of the jumps, such as {''.join(letters[:2])}")
    if length > MOST_LENGTH:
        raise InputError(f"{quoted(text)} is longer than the limit of {MOST_LENGTH} characters; split it at a |")
    expression = _PatternParser(text, letters).whole()
    if _size(expression) > MOST_SIZE:
        raise InputError(f"{quoted(text)} written out has more than the limit of {MOST_SIZE} letters; repeat less")
    return expression


def matches_everywhere(expression: Expression) -> bool:
    """Whether it matches without a move and without a condition, and so occurs at every point of every walk."""
    match expression:
        case Concatenation(parts):
            return all(map(matches_everywhere, parts))
        case Alternation(parts):
            return any(map(matches_everywhere, parts))
        case Repeat(body, least, _):
            return least == 0 or matches_everywhere(body)
    return False


def _size(expression: Expression) -> int:
    """Returns the number of letters, conditions and looks, with the repeats written out."""
    match expression:
        case Concatenation(parts) | Alternation(parts):
            return max(sum(map(_size, parts)), 1)
        case Repeat(body, least, most):
            return _size(body) * max(least, most or 1)
        case Look(body):
            return 1 + _size(body)
    return 1


class _PatternParser:
    """A parser of one pattern, by recursive descent. Each method returns the expression that it has read."""

    def __init__(self, text: str, letters: Sequence[str]) -> None:
        self._text, self._place, self._letters = text, 0, letters
        self._any_letter = Letter(frozenset(letters))

    def whole(self) -> Expression:
        """Reads the whole pattern."""
        expression = self._choice(0)
        if self._peek():
            self._fail("this ) closes nothing; remove it, or add a ( before it")
        return expression

    def _choice(self, depth: int) -> Expression:
        """Reads alternatives, with a | between each two."""
        if depth > MOST_NESTING:
            self._fail(f"brackets are nested beyond the limit of {MOST_NESTING}")
        parts = [self._chain(depth)]
        while self._take("|"):
            parts.append(self._chain(depth))
        return Alternation(tuple(parts)) if len(parts) > 1 else parts[0]

    def _chain(self, depth: int) -> Expression:
        """Reads one alternative: atoms, each perhaps repeated, one after another."""
        parts = []
        while self._peek() not in ("", "|", ")"):
            parts.append(self._repeated(self._atom(depth)))
        if not parts and not depth:
            self._fail("one side of a | is empty, and would match everywhere; remove the |")
        return parts[0] if len(parts) == 1 else Concatenation(tuple(parts))

    def _repeated(self, body: Expression) -> Expression:
        """Reads the repeat after a body, if one follows."""
        if not (counts := self._counts()):
            return body
        self._take("?")  # a lazy repeat has the same matches
        if self._peek() in (*_SIGNS_OF_REPEATS, "{"):
            self._fail("a repeat of a repeat needs brackets, as in (U{2})+")
        return Repeat(body, *counts)

    def _counts(self) -> tuple[int, int | None] | None:
        """Returns how often the last piece is repeated at least and at most, if a repeat follows."""
        sign = self._peek()
        if sign in _SIGNS_OF_REPEATS:
            self._place += 1
            return _SIGNS_OF_REPEATS[sign]
        if sign != "{":
            return None
        written = _COUNTS.match(self._text, self._place)
        if not written or not (written["least"] or written["most"]):
            self._fail("a repeat is written {3}, {2,5} or {2,}")
        least, most = int(written["least"] or 0), None
        if not written["comma"] or written["most"]:
            most = int(written["most"] or least)
        if max(least, most or 0) > MOST_REPEATS:
            self._fail(f"the repeat is beyond the limit of {MOST_REPEATS}; * and + have no limit")
        if most is not None and most < least:
            self._fail(f"the smaller number comes first; write {{{most},{least}}}")
        self._place = written.end()
        return least, most

    def _atom(self, depth: int) -> Expression:
        """Reads a letter, a group, a class of letters, a condition, or one of the signs . ^ and $."""
        sign, start = self._peek(), self._place
        if self._take("("):
            return self._group(depth, start)
        if self._take("["):
            return self._class(start)
        if self._take("@"):
            return self._condition(start)
        if self._take("."):
            return self._any_letter
        if self._take("^") or self._take("$"):
            return Look(self._any_letter, ahead=sign == "$", negated=True)
        if sign in (*_SIGNS_OF_REPEATS, "{"):
            self._fail(f"this {sign} has nothing to repeat; for any jumps write .*")
        return Letter(frozenset(self._letter()))

    def _group(self, depth: int, start: int) -> Expression:
        """Reads a group or a look, after its opening bracket."""
        kind = ""
        if written := _GROUP_KIND.match(self._text, self._place):
            kind, self._place = "".join(written[0].split()), written.end()
        if self._peek() == "?" or kind == "?<:":
            self._fail("a look is written (?=...), (?!...), (?<=...) or (?<!...)", start)
        body = self._choice(depth + 1)
        if not self._take(")"):
            self._fail("this ( is never closed; add a )", start)
        return Look(body, *_LOOKS[kind]) if kind in _LOOKS else body

    def _class(self, start: int) -> Expression:
        """Reads a class of letters, after its [."""
        negated = self._take("^")
        listed: set[str] = set()
        while not self._take("]"):
            if not self._peek():
                self._fail("this [ is never closed; add a ]", start)
            first = last = self._letter()
            if self._take("-"):
                last = self._letter()
            listed.update(letter for letter in self._letters if first <= letter <= last)
        chosen = set(self._letters) - listed if negated else listed
        if not chosen:
            self._fail(f"these brackets allow no jump; the jumps are {', '.join(self._letters)}", start)
        return Letter(frozenset(chosen))

    def _letter(self) -> str:
        """Reads the letter of one of the jumps."""
        sign = self._peek()
        if sign and sign in self._letters:
            self._place += 1
            return sign
        jumps = ", ".join(self._letters)
        if sign.isalpha():
            hint = f"; did you mean {sign.swapcase()}?" if sign.swapcase() in self._letters else ""
            shown = quoted(self._text) if self._text.isalpha() else self._marked(self._place)
            raise InputError(f"{shown} has the letter {quoted(sign)}, and the jumps are {jumps}{hint}")
        if sign.isdigit():
            self._fail(f"a number is a repeat, as in {self._letters[0]}{{{sign}}}, or a level, as in @{sign}")
        self._fail(f"a letter of a jump is needed, and those are {jumps}")

    def _condition(self, start: int) -> AtLevel:
        """Reads what follows an @. A space before two dots ends it, so that they can be two jumps."""
        if written := _PARITY.match(self._text, self._place):
            condition = AtLevel(period=2, residue=1 if written[1] == "odd" else 0)
        elif written := _RESIDUE.match(self._text, self._place):
            period = int(written[1] or 1)
            if not 0 < period <= MOST_CONDITION_PERIOD:
                self._fail(f"the multiple of k must be from 1 to {MOST_CONDITION_PERIOD}", start)
            condition = AtLevel(period=period, residue=_number(written[2] or "0") % period)
        elif written := _CLOSED_RANGE.match(self._text, self._place):
            condition = AtLevel(_number(written[1]) if written[1] else None, _number(written[2]))
        elif written := _LEVEL_OR_OPEN_RANGE.match(self._text, self._place):
            condition = AtLevel(_number(written[1]), None if written[2] else _number(written[1]))
        else:
            self._fail("a level is written @0, @-1, @2..5, @1.., @..0, @even, @odd or @3k+1", start)
        low, high = condition.low, condition.high
        if max(abs(low or 0), abs(high or 0)) > MOST_CONDITION_LEVEL:
            self._fail(f"the level is beyond the limit of {MOST_CONDITION_LEVEL}", start)
        if low is not None and high is not None and low > high:
            self._fail(f"the range ends before it starts; write @{high}..{low}", start)
        self._place = written.end()
        return condition

    def _peek(self) -> str:
        """Returns the next character after any spaces, or '' at the end."""
        while self._text[self._place : self._place + 1].isspace():
            self._place += 1
        return self._text[self._place : self._place + 1]

    def _take(self, sign: str) -> bool:
        """Reads the sign if it comes next, and returns whether it did."""
        if self._peek() != sign:
            return False
        self._place += 1
        return True

    def _fail(self, complaint: str, place: int | None = None) -> NoReturn:
        raise InputError(f"in {self._marked(self._place if place is None else place)}, {complaint}")

    def _marked(self, place: int) -> str:
        """Returns the text in quotes, with a marker at this place."""
        before, after = self._text[:place], self._text[place:]
        if len(before) > _SHOWN_AROUND:
            before = "..." + before[-_SHOWN_AROUND:]
        if len(after) > _SHOWN_AROUND:
            after = after[:_SHOWN_AROUND] + "..."
        return repr(before + _MARKER + after)


def _number(text: str) -> int:
    return int("".join(text.split()))
