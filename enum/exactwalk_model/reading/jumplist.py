"""Reading the list of jumps that the command takes in place of a model file, such as U=1:p,D=-1."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..arguments import argument
from ..errors import InputError, quoted, warn
from ..text import plain
from .jumps_table import jump_ends, reset_level

_USUAL_LETTERS = {"+": "U", "-": "D", "0": "F", "@": "R"}
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_WHOLE = re.compile(r"[+-]?[0-9]{1,18}")
_ENDS_IN_WHOLE_NUMBER = re.compile(r":(?:.*[^\w./^])?([0-9]+)$")
_STEP = re.compile(r"\(\s*([+-]?[0-9]{1,18})\s*,([^(),]*)\)")  # (time, jump), as papers draw a step
_BOTH_SIGNS = re.compile(r"(?:±|\+/?-)\s*([0-9]{1,18})")
_DECIMAL_POINT = "a decimal takes a point"


class Jump(NamedTuple):
    """One item of the list, [NAME=]JUMP[:WEIGHT], and its parts."""

    item: str
    name: str
    jump: int | str  # text for a range or a reset
    weight: str | None
    time: int = 1

    @property
    def direction(self) -> str:
        """The jump's direction, as one of the keys of _USUAL_LETTERS."""
        if str(self.jump).startswith("@"):
            return "@"
        if self.jump == 0:
            return "0"
        return "-" if str(self.jump)[0] in "-." else "+"

    @property
    def in_file(self) -> object:
        """The jump's value in the [jumps] table of a model file."""
        table: dict[str, object] = {"jump": self.jump}
        if self.weight is not None:
            table["weight"] = self.weight
        if self.time != 1:
            table["time"] = self.time
        return table if len(table) > 1 else self.jump


def split_at_commas(text: str) -> list[str]:
    """Returns the items of a list. A comma inside brackets, as in (2,0) or U{2,5}, belongs to its item."""
    items, depth = [""], 0
    for character in text:
        if character == "," and not depth:
            items.append("")
            continue
        items[-1] += character
        if character in "([{":
            depth += 1
        elif character in ")]}":
            depth = max(depth - 1, 0)
    return items


def read_jump_list(options: Sequence[str]) -> dict[str, Jump]:
    """Returns the jumps by their letters. One without a name gets U, D, F or R if it is alone of its kind."""
    jumps = [jump for option in options for jump in _read_option(plain(option))]
    taken = [jump.name for jump in jumps if jump.name]
    if twice := [name for name in taken if taken.count(name) > 1]:
        raise InputError(f"jumps: the name {quoted(twice[0])} is given twice")
    directions = [jump.direction for jump in jumps]
    reserved = {*taken, *"UDF", *(_USUAL_LETTERS[direction] for direction in directions)}
    spare = [letter for letter in _LETTERS if letter not in reserved]
    lettered = {}
    for jump in jumps:
        usual = _USUAL_LETTERS[jump.direction]
        if jump.name:
            lettered[jump.name] = jump
        elif directions.count(jump.direction) == 1 and usual not in taken:
            lettered[usual] = jump
        elif spare:
            lettered[spare.pop(0)] = jump
        else:
            raise InputError("jumps: there are too many; a range such as 1..9 is one jump")
    return lettered


def _read_option(text: str) -> list[Jump]:
    """Returns the jumps in the text of one option."""
    listed = text.strip()
    if listed[:1] + listed[-1:] in ("{}", "[]"):  # a set or a list, as papers and programs write it
        listed = listed[1:-1]
    items = split_at_commas(listed.rstrip().removesuffix(","))
    jumps = []
    for earlier, item in pairwise(["", *items]):
        if not (found := _read_item(item.strip())):
            advice = _advice(text, earlier, item)
            raise InputError(f"jumps: {quoted(item.strip())} is not [NAME=]JUMP[:WEIGHT]{advice}")
        jumps += found
    if _has_decimal_commas(items, jumps):
        warn(f"jumps: {quoted(text)} is read as {_described(jumps)}; {_DECIMAL_POINT}")
    elif len(jumps) == 1 and re.search(r"\S\s+[+-][0-9]+$", jumps[0].weight or "") and (mended := _with_commas(text)):
        warn(f"jumps: {quoted(text)} is read as {_described(jumps)}; for several jumps write {mended}")
    return jumps


def _read_item(item: str) -> list[Jump]:
    """Returns the item's jump, or two for ±1, or none if it has the wrong form. Its weight is read with the model."""
    head, colon, weight = item.partition(":")
    name, _, jump = (part.strip() for part in head.rpartition("="))
    time = 1
    if step := _STEP.fullmatch(jump):
        time, jump = int(step[1]), step[2].strip()
    both = _BOTH_SIGNS.fullmatch(jump)
    if not (both or jump_ends(jump) or reset_level(jump) is not None) or ":" in weight or "=" in weight + name:
        return []
    if name and not (len(name) == 1 and name.isalpha()):
        raise InputError(f"jumps: {quoted(item)}: a jump's name is one letter, such as U")
    sizes: list[int | str] = [int(jump) if _WHOLE.fullmatch(jump) else jump]
    if both:
        if name:
            raise InputError(f"jumps: {quoted(item)} is two jumps; name each, as in U={both[1]},D=-{both[1]}")
        sizes = list(dict.fromkeys([int(both[1]), -int(both[1])]))
    return [Jump(item, name, size, weight.strip() if colon else None, time) for size in sizes]


def _advice(text: str, earlier: str, item: str) -> str:
    """Returns the end of the message about an item of the wrong form, which follows the earlier one in the text."""
    if listed := _with_commas(text):
        return f"; commas go between jumps: {argument('jumps', listed)}"
    if _ENDS_IN_WHOLE_NUMBER.search(earlier) and item[:1].isdigit():
        return f"; {_DECIMAL_POINT}"
    return f", where JUMP is such as -1, 1..3, (2,0) or @0, as in {argument('jumps', 'U=1:p,D=-1')}"


def _with_commas(text: str) -> str | None:
    """Returns the list with commas for its spaces and semicolons and without brackets around it, if that mends it."""
    items = re.findall(r"[^\s;,]+", text.strip().strip("[]{}"))
    return ",".join(items) if items and all(map(_read_item, items)) else None


def _has_decimal_commas(items: Sequence[str], jumps: Sequence[Jump]) -> bool:
    """Whether some commas look like decimal points.

    A weight 2 and then a jump 1 are written 2,1 as well. So it takes a further sign: a weight that would be 0, a jump
    with a leading zero, or two such places in a list whose jumps are out of order.
    """
    places = 0
    for earlier, item in pairwise(items):
        whole = _ENDS_IN_WHOLE_NUMBER.search(earlier)
        if whole and re.fullmatch("[0-9]+", item.rstrip()) and item.strip("0 "):
            if whole[1] == "0" or item[0] == "0":
                return True
            places += 1
    sizes = [jump.jump for jump in jumps if isinstance(jump.jump, int)]
    return places > 1 and sizes not in (sorted(sizes), sorted(sizes, reverse=True))


def _described(jumps: Sequence[Jump]) -> str:
    """Returns the jumps and their weights in words."""
    parts = []
    for jump in jumps:
        size = f"{jump.jump:+}" if isinstance(jump.jump, int) else jump.jump
        parts.append(size if jump.weight is None else f"{size} of weight {jump.weight}")
    return f"the {'jump' if len(jumps) == 1 else 'jumps'} {', '.join(parts)}"
