"""A Polynomial as text: whole for `str`, and abbreviated for `repr` and notebooks."""

import re
from collections.abc import Sequence

from gmpy2 import mpq

from ._writing.layouts import Layout
from ._writing.printer import value_text

# These bear only on how much an abbreviated text shows.
_SHOWN_CHARACTERS = 2000
_SHOWN_END_DIGITS = 20  # at each end of a number that is longer than that
_TERM_CHARACTERS = 12  # of a term beside its digits, as in " + *alpha^12"
_BITS_PER_DIGIT = 3  # rounded down


def whole_text(coefficients: Sequence[mpq], variable: str, layout: Layout) -> str:
    """Returns the text of all terms."""
    return value_text(coefficients, layout._replace(parameters=(variable,)))


def abbreviated_text(coefficients: Sequence[mpq], variable: str, layout: Layout, omission: str) -> str:
    """Returns the text of the lowest terms, and then the `omission` if those are not all."""
    head = _head(coefficients)
    text = _shortened(whole_text(head, variable, layout))
    return text if len(head) == len(coefficients) else text + omission


def _head(coefficients: Sequence[mpq]) -> Sequence[mpq]:
    """Returns the coefficients of the lowest terms: as many as are comfortable to read, but at least one."""
    characters = 0
    for power, c in enumerate(coefficients):
        if not c:
            continue
        is_first = characters == 0
        characters += (c.numerator.bit_length() + c.denominator.bit_length()) // _BITS_PER_DIGIT + _TERM_CHARACTERS
        if characters > _SHOWN_CHARACTERS:
            return coefficients[: power + 1] if is_first else coefficients[:power]
    return coefficients


def _shortened(text: str) -> str:
    """Returns the text without the middle of any number that is too long to show."""

    def ends(number: re.Match[str]) -> str:
        return f"{number[0][:_SHOWN_END_DIGITS]}...{number[0][-_SHOWN_END_DIGITS:]}"

    return re.sub(rf"[0-9]{{{_SHOWN_CHARACTERS},}}", ends, text)
