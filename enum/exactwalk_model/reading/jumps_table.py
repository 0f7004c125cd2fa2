"""Reading the [jumps] table of a model file: a walk that has the same moves at every level."""

import re
from collections.abc import Mapping

from ..errors import InputError, located, quoted
from ..text import plain
from ..walk.moves import Move, Reach, Rules
from ..walk.states import Layer, Progression, without_spaces
from ..walk.weights import Weight
from .moves_table import MOST_LEVEL, TOP_KEYS, Setting, placed, read_letter, read_move, read_string, relative_moves

MOST_LETTERS = 52  # A to Z and a to z

LEVELS = Layer("")  # the only layer of such a walk
_EVERY_LEVEL = Progression(LEVELS, 1, 0)
_JUMP = re.compile(r"([+-]?[0-9]{1,18})?(?:(\.\.)([+-]?[0-9]{1,18})?)?")
_RESET = re.compile(r"@([+-]?[0-9]{1,18})")


def read_jumps(table: Mapping[str, object], setting: Setting) -> Rules:
    """Returns the walk's one rule, whose moves carry the table's letters."""
    if len(table) > MOST_LETTERS:
        raise InputError(f"jumps: more than the limit of {MOST_LETTERS}; a range such as 1..9 is one jump")
    moves: list[Move] = []
    for letter, value in table.items():
        with located(f"jumps.{quoted(letter)}"):
            if letter in TOP_KEYS:
                raise InputError("this line belongs above [jumps]")
            read_letter(letter)
            given = value if isinstance(value, dict) else {"jump": value}
            weight, time = read_move(given, setting, "jump")
            if "jump" not in given:
                raise InputError('the jump is missing, as in { jump = 1, weight = "alpha" }')
            shapes = _shapes(read_string(given["jump"]), setting.integers)
            if weight:
                lettered = [shape._replace(time=time, letter=letter) for shape in shapes]
                moves += placed(lettered, weight, _EVERY_LEVEL, setting, set())
    return {_EVERY_LEVEL: tuple(moves)}


def jump_ends(text: str) -> tuple[int | None, int | None] | None:
    """Returns the ends of a jump or a range of jumps, of which an open one is None; or None for other text."""
    match = _JUMP.fullmatch(without_spaces(plain(text)))
    if not match or not text:
        return None
    first, dots, last = match.groups()
    low, high = (None if end is None else int(end) for end in (first, last if dots else first))
    return low, high


def reset_level(text: str) -> int | None:
    """Returns the level of a reset such as @0, or None for other text."""
    match = _RESET.fullmatch(without_spaces(plain(text)))
    return int(match[1]) if match else None


def _shapes(text: str, integers: bool) -> list[Move]:
    """Returns the moves of one jump, with their weights still to be put in."""
    if (level := reset_level(text)) is not None:
        if level < 0 and not integers:
            raise InputError('a level below 0 needs levels = "integers"')
        if abs(level) > MOST_LEVEL:
            raise InputError(f"the level {level} is beyond the limit of {MOST_LEVEL}")
        return [Move(LEVELS, level, Weight(), Reach.TO)]
    if not (ends := jump_ends(text)):
        hint = 'with a weight, write { jump = 1, weight = "alpha" }'
        raise InputError(f'{quoted(text)} is not a jump such as -1, "1..3", "..-1" or "@0"; {hint}')
    return relative_moves(LEVELS, *ends, integers)
