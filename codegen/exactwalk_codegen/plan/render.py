"""Plans as C, through Jinja2."""

import string

from exactwalk_model.lowering.blueprint import STANDARD_MOMENTS
from exactwalk_model.model import Model

from ..multipliers import written
from ..recurrence import Recurrence
from ..templating import Filters, render
from .c_functions import CFunction, function_of
from .derive import derive
from .structures import Family, plain_data

BUILTIN_DECLARATION = "const ew_plan *ew_builtin_plan(const char *fingerprint)"
_LONGEST_LITERAL = 4000  # ISO C promises only 4095 characters in a string literal
_UNESCAPED = (string.ascii_letters + string.digits + "_ -").encode()


def _c_string(value: str) -> str:
    """Returns the text as a C string literal, or as an array if it is too long for one."""
    data = value.encode()
    if len(data) > _LONGEST_LITERAL:
        return "(const char[]){" + ", ".join(map(str, data)) + ", 0}"
    return '"' + "".join(chr(byte) if byte in _UNESCAPED else f"\\{byte:03o}" for byte in data) + '"'


def _described(family: Family, model: Model) -> str:
    """Returns the words for a comment that say which values the family has."""
    levels, position = str(family.target(model)), str(family.shift)
    if family.spacing:
        sign = "+" if family.spacing > 0 else "-"
        levels += f" {sign} {abs(family.spacing)} j"
    if family.k_step:
        position += f" + {family.k_step} j"
    return f"{levels} after {family.stride} m + {family.phase} steps, with k = {position}"


class _CNames(dict[Recurrence, str]):
    """The C names of the tables and functions of a plan's recurrences, each of which is defined only once."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._functions: dict[CFunction, str] = {}  # recurrences that differ only in their series' names share one
        self.solvers: dict[Recurrence, str] = {}  # the name of the function of each recurrence that has one

    def add(self, recurrence: Recurrence) -> str:
        """Returns the name of the recurrence's table, and notes that it is now defined."""
        return self.setdefault(recurrence, f"{self._prefix}_{recurrence.name}_{len(self)}")

    def new_function(self, recurrence: Recurrence) -> CFunction | None:
        """Returns the recurrence's function, if it has one that is still to be defined."""
        function = function_of(recurrence)
        if function is None:
            return None
        is_new = function not in self._functions
        self.solvers[recurrence] = self._functions.setdefault(function, f"{self[recurrence]}_next")
        return function if is_new else None


def render_c(template: str, **context: object) -> str:
    """Returns a filled template that may use the macros of plan.c.j2."""
    filters: Filters = {"data": plain_data, "text": _c_string, "place": _described, "maths": written}
    return render(template, filters, Names=_CNames, **context)


def render_builtins(models: list[Model]) -> str:
    """Returns the C file with the plans of these walks, which it derives."""
    walks = [
        {"model": model, "plan": derive(model, STANDARD_MOMENTS), "fingerprint": model.blueprint.fingerprint}
        for model in models
    ]
    return render_c("builtins.c.j2", walks=walks, declaration=BUILTIN_DECLARATION)
