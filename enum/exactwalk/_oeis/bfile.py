"""Reading b-files as people keep them, and comparing one with a walk."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from gmpy2 import mpz

from exactwalk_model.errors import InputError, located, quoted
from exactwalk_model.numbers import rational_text
from exactwalk_model.text import read_text

from .._counting.steps import MOST_STEPS
from .._types import Exact
from .._writing.results import Progress
from .._writing.room import require_memory
from .term_rows import TermRows, first_index

MOST_BYTES = 1 << 30  # of a b-file, so that a wrong file is refused before it is parsed
# While a file's terms are read and compared, memory holds so many copies of its text, and so many bytes for each line.
_COPIES = 5
_LINE_BYTES = 500
# Terms that differ are also tried with shifts up to this, and a shift is reported if at least so many terms then agree.
_MOST_SHIFT = 20
_LEAST_OVERLAP = 4
_FIRST_STRETCH = 16  # rows of a triangle that are computed at first; it bears only on speed
_LONGEST_SHOWN = 60  # A message shows a longer number by its ends,
_SHOWN_AT_AN_END = 24  # with so many characters of each.
_LINE = re.compile(r"(?P<index>[+-]?[0-9]{1,18})\s+\+?(?P<term>(?<!\+)-[0-9]+|[0-9]+)")


class BFile(NamedTuple):
    """The terms in a b-file, and the index of the first."""

    first: int
    terms: list[Exact]


class _Pair(NamedTuple):
    """A term of the file, beside the walk's term that it is compared with."""

    number: int  # the index in the file
    in_file: Exact
    of_walk: Exact


def check_bfile(
    path: str, terms: TermRows, extend: bool, offset: object, progress: Progress | None
) -> tuple[bool, str]:
    """Returns whether the b-file at this path agrees with the terms, and a message; see `compare`."""
    file = read_bfile(path, terms.query.resources.max_memory)
    return compare(file, terms, extend, None if offset is None else first_index(offset), progress)


def read_bfile(path: str, max_memory: int | None = None) -> BFile:
    """Returns the contents of the b-file at this path, if there is memory for checking them."""
    with suppress(OSError):  # which reading reports
        require_memory(_COPIES * min(os.path.getsize(path), MOST_BYTES), f"{path}: reading it", max_memory)
    text = read_text(path, MOST_BYTES)
    require_memory(_COPIES * len(text) + _LINE_BYTES * text.count("\n"), f"{path}: checking it", max_memory)
    with located(path):
        return parse_bfile(text)


def parse_bfile(text: str) -> BFile:
    """Returns the contents of a b-file's text, whose indices must be consecutive. A # starts a comment."""
    first = 0
    terms: list[Exact] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not (content := line.partition("#")[0].strip()):
            continue
        if not (match := _LINE.fullmatch(content)):
            raise InputError(f"line {number}: {quoted(content)} is not an index and an integer")
        index = int(match["index"])
        if terms and index != first + len(terms):
            raise InputError(f"line {number}: the index is {index}, but {first + len(terms)} is next")
        first = index - len(terms)
        terms.append(mpz(match["term"]))
    if not terms:
        raise InputError("it holds no terms; a b-file has lines such as '0 1'")
    return BFile(first, terms)


def compare(
    file: BFile, terms: TermRows, extend: bool, offset: int | None, progress: Progress | None
) -> tuple[bool, str]:
    """Returns whether the file agrees with the terms, the first of which has the index `offset`, and a message.

    With `extend`, the steps go on as far as the file does.
    """
    offset = file.first if offset is None else offset
    skipped = file.first - offset  # terms of the walk before the file's first
    start = max(skipped - _MOST_SHIFT, 0)
    stop = max(skipped + len(file.terms) + _MOST_SHIFT, 0)
    numbers = _extended(terms, stop, progress) if extend else terms.flat(progress)
    ours = list(islice(numbers, start, stop))

    def pairs(shift: int) -> list[_Pair]:
        """Returns the terms that meet if the walk's are taken so many places later."""
        found = []
        for i, term in enumerate(file.terms):
            place = skipped + shift + i - start
            if 0 <= place < len(ours):
                found.append(_Pair(file.first + i, term, ours[place]))
        return found

    compared = pairs(0)
    if extend and start + len(ours) < skipped + len(file.terms):
        terms.query.require_defined()
    if not compared:
        raise InputError(f"offset: the file's indices, from {file.first}, meet none of the terms asked for")
    wrong = next((pair for pair in compared if pair.in_file != pair.of_walk), None)
    if wrong is None:
        agree = "terms agree" if len(compared) > 1 else "term agrees"
        message = f"{len(compared)} {agree} (indices {compared[0].number}..{compared[-1].number})"
        if rest := len(file.terms) - len(compared):
            message += f"; {rest} more in the file lie outside --steps"
        return True, message
    message = (
        f"index {wrong.number} differs: the file has {_short(wrong.in_file)}, the walk gives {_short(wrong.of_walk)}"
    )
    for shift in sorted(range(-_MOST_SHIFT, _MOST_SHIFT + 1), key=abs):
        shifted = pairs(shift)
        telling = len(shifted) >= max(_LEAST_OVERLAP, len(compared) // 2) and any(pair.in_file for pair in shifted)
        if telling and all(pair.in_file == pair.of_walk for pair in shifted):
            message += f"\nthe terms are only shifted, by {abs(shift)}: they agree with --offset {offset - shift}"
            break
    return False, message


def _extended(terms: TermRows, wanted: int, progress: Progress | None) -> Iterator[Exact]:
    """Yields the terms with the step counts going on by their gap, until there are at least `wanted`.

    How many rows a triangle needs for that is not known beforehand, so it goes on in stretches that double.
    It ends sooner if the walk meets a denominator of zero.
    """
    later = range(terms.query.steps.start, MOST_STEPS + 1, terms.query.steps.step)
    length = _FIRST_STRETCH if terms.triangle else max(wanted, 1)
    while later:
        steps = later[:length]
        if horizon := terms.query.horizon(steps[-1]):
            steps = range(steps.start, horizon.steps + 1, steps.step)
        if steps:
            yield from replace(terms, query=replace(terms.query, steps=steps)).flat(progress)
        if horizon or not terms.triangle:
            return
        later, length = later[length:], 2 * length


def _short(number: Exact) -> str:
    """Returns the number's text for a message, without its middle if it is long."""
    text = rational_text(number)
    if len(text) <= _LONGEST_SHOWN:
        return text
    return f"{text[:_SHOWN_AT_AN_END]}...{text[-_SHOWN_AT_AN_END:]} ({len(text)} characters)"
