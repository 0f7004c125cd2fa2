"""Weights that can be read, but probably not as their writer meant them.

What they are read as is fixed by earlier releases, so each gets a warning that shows it. A weight that is refused
gets the same explanations as its advice.
"""

import re
from collections.abc import Collection, Sequence

from ..text import GREEK
from ..walk.weights import ALPHA, K

_FUNCTIONS = (
    "sqrt", "cbrt", "root", "exp", "log", "ln", "pow", "abs", "sign", "sgn", "min", "max", "mod", "floor", "ceil",
    "ceiling", "factorial", "binom", "binomial", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan",
    "asinh", "acosh", "atanh", "arcsin", "arccos", "arctan",
)  # fmt: skip
_ALWAYS_KNOWN = (ALPHA, "beta", K)
_STEP_COUNT = "n"
_LEAST_LIKENESS = 0.8  # by difflib's measure: one letter more, less or other in a word of five
_LONGEST_NAME = 32  # characters of an unknown name that are tried as a product of known ones

NO_FUNCTIONS = "a weight is a quotient of polynomials, and has no functions"


def is_function(name: str) -> bool:
    """Returns whether this is the usual name of a function."""
    return name.lower() in _FUNCTIONS


def applied_function(tokens: Sequence[str]) -> str | None:
    """Returns the first name in a weight's tokens that is used as a function would be.

    That is a function's usual name before its argument, or any name before brackets around a single thing, as in
    mu(k). A product such as p(1 - p) is not.
    """
    for i, token in enumerate(tokens):
        if not token.isidentifier():
            continue
        following = tokens[i + 1 : i + 4]
        if following and is_function(token) and (following[0] == "(" or following[0][0].isalnum()):
            return token
        if len(following) == 3 and following[0] == "(" and following[2] == ")":
            return token
    return None


def doubt_about(name: str, others: Collection[str]) -> str | None:
    """Returns what may have been meant by a name that was never declared, beside the walk's other names."""
    if name.lower() in GREEK:
        return None
    if name == _STEP_COUNT:
        return "a weight cannot depend on the number of steps, and the level is k"
    if re.fullmatch(r"sqrt[0-9]+", name):
        return NO_FUNCTIONS
    if factors := _factors(name[:_LONGEST_NAME], {*others, *_ALWAYS_KNOWN} - {name}):
        return f"for a product write {'*'.join(factors)}"
    if meant := _misspelled(name, [ALPHA, "beta", *(other for other in others if other in GREEK)]):
        return f"did you mean {meant!r}?"
    return None


def _factors(name: str, known: set[str]) -> list[str] | None:
    """Returns known names that spell this one when they are written side by side, if there are such."""
    spelled: dict[int, list[str]] = {0: []}  # by its length, each beginning of the name that can be spelled
    for end in range(1, len(name) + 1):
        for start in list(spelled):
            if name[start:end] in known:
                spelled[end] = [*spelled[start], name[start:end]]
                break
    return spelled.get(len(name))


def _misspelled(name: str, words: Sequence[str]) -> str | None:
    """Returns the word of which the name looks like a slip of the pen. Names such as alpha2, betaU and bet do not."""
    from difflib import SequenceMatcher

    typed = name.lower()
    for word in words:
        ending = name[len(word) :]
        if name == "bet" or (typed.startswith(word) and not ending.islower()) or len(ending) > 1:
            continue
        alike = SequenceMatcher(None, typed.replace("f", "ph"), word).ratio() >= _LEAST_LIKENESS
        if alike or sorted(typed) == sorted(word):
            return word
    return None
