"""How a message names an argument, so that it reads right both in Python and from the command.

Every message is written for Python. It may begin with the name of the argument that it is about and a colon, and it
puts any other argument between backticks, alone or with a value. The command respells both as its own options:

    max_level: ...               --max-level: ...
    `max_memory`                 --max-memory
    `kind="mean"`                --kind mean
    `by_level=True`              --by-level
    `parameters={"p": "1/2"}`    --set p=1/2

So a message stays a plain string, which can be pickled, or come from another process or thread.
"""

import re
from collections.abc import Container, Mapping, Sequence

from .walk.weights import ALPHA

_OPTIONS_WITH_OTHER_NAMES = {"parameters": "--set", "path": "--output", "folder": "--dataset"}
_MENTION = re.compile(r"`([a-z_]+)(?:=([^`]+))?`")


def argument(name: str, value: str | int | Mapping[str, str]) -> str:
    """Returns the mention of an argument with this value, for a message."""
    if isinstance(value, int):
        return f"`{name}={value}`"
    if isinstance(value, str) and value.isalnum():  # It needs no escapes, and a command starts sooner without json.
        return f'`{name}="{value}"`'
    import json

    return f"`{name}={json.dumps(value, ensure_ascii=False)}`"


def setting(parameter: str, value: str) -> str:
    """Returns the mention of the argument that gives this value to a parameter of the walk."""
    if parameter == ALPHA:
        return argument(ALPHA, value)
    return argument("parameters", {parameter: value})


def in_parameters(text: str, parameters: Sequence[str]) -> str:
    """Returns the text with the walk's own parameters in place of alpha, which is a derivation's word for any."""
    if not parameters or tuple(parameters) == (ALPHA,):
        return text
    names = " or ".join(parameters)
    phrases = {"alpha": names, "an alpha": f"a value of {names}", "that alpha": "that value"}
    phrases["alphas"] = f"values of {names}"
    return re.sub(r"\b(?:an alpha|that alpha|alphas|alpha)\b", lambda match: phrases[match[0]], text)


def for_command(message: str, options: Container[str]) -> str:
    """Returns the message with each argument spelled as its option. What is not one of these options stays."""

    def respelled(mention: re.Match[str]) -> str:
        option = _option(mention[1])
        if option not in options:
            return mention[0]
        if mention[2] in (None, "True"):
            return option
        try:
            return f"{option} {_shell_word(mention[2])}"
        except ValueError:  # The backticks came with the user's own text.
            return mention[0]

    subject, colon, rest = message.partition(": ")
    subjects = [_option(name) for name in subject.split(", ")]
    if colon and all(option in options for option in subjects):
        message = f"{', '.join(subjects)}: {rest}"
    return _MENTION.sub(respelled, message)


def _option(name: str) -> str:
    return _OPTIONS_WITH_OTHER_NAMES.get(name, "--" + name.replace("_", "-"))


def _shell_word(literal: str) -> str:
    """Returns the value that `argument` wrote, as one would type it in a shell."""
    import json
    import shlex

    value = json.loads(literal)
    if isinstance(value, dict):
        value = ",".join(f"{name}={number}" for name, number in value.items())
    return shlex.quote(str(value))
