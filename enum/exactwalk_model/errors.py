"""The exceptions that the package raises on purpose."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_LONGEST_QUOTE = 60  # characters; of a longer text only the two ends are shown
_QUOTED_START, _QUOTED_END = 40, 12  # characters in those
_NOT_THE_USERS = ("exactwalk", "exactwalk_model", "exactwalk_codegen", "contextlib")


class ExactwalkError(Exception):
    """Base class. The message is one line, fit to show to a user."""


class InputError(ExactwalkError, ValueError):
    """An argument or a file that cannot be used."""


class LimitError(ExactwalkError):
    """A job that would not fit in memory or on the disk."""


class NoFormulaError(ExactwalkError):
    """The method does not apply to this walk; the message says why."""


class ExactwalkWarning(UserWarning):
    """The result is right for the input, which may not be what was meant; or it will take long."""


def warn(message: str) -> None:
    """Gives a warning, at the line of the user's program that led here."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ExactwalkWarning, stacklevel=level)


for _error in (ExactwalkError, InputError, LimitError, NoFormulaError):
    _error.__module__ = "exactwalk"


def missing_extra(purpose: str, package: str, extra: str) -> InputError:
    """Returns the error for an optional package that is not installed."""
    return InputError(
        f"{purpose} needs {package}, from the extra exactwalk[{extra}]; in a checkout: pip install '.[{extra}]'"
    )


def quoted(value: object) -> str:
    """Returns user input as it appears in a message: on one line, and short."""
    try:
        text = repr(value)
    except ValueError:  # an int of more than 4300 digits
        return "a number of thousands of digits"
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_QUOTED_START]}...{text[-_QUOTED_END:]}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Returns '; did you mean ...?' if one of the choices is close to the word, else ''."""
    import difflib

    folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold(), folded, n=1)
    return f"; did you mean {folded[close[0]]!r}?" if close else ""


def choice(value: object, name: str, choices: tuple[str, ...]) -> str:
    """Returns the argument called `name`, which must be one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name}: {quoted(value)} is not one of {', '.join(choices)}")
    return value


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts the place in front of the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def forbid(reason: str, **given: object) -> None:
    """Refuses each of these options that was given, since with `reason` it would be ignored."""
    for name, value in given.items():
        if value not in (None, False):
            raise InputError(f"{name}: it does not go with {reason}")
