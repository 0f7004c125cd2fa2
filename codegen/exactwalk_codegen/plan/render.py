"""Plans as C, through Jinja2."""

import re
from pathlib import Path
from typing import Any

import jinja2

from exactwalk_model.blueprint import STANDARD_MOMENTS
from exactwalk_model.model import Model

from .derive import derive
from .structures import Form, plain_data

BUILTIN_DECLARATION = "const ew_plan *ew_builtin_plan(const char *fingerprint)"
_LONGEST_LITERAL = 4000


def _text(value: str) -> str:
    """A C string literal. ISO C promises only 4095 characters in one, so a longer one becomes an array."""
    data = value.encode()
    if len(data) > _LONGEST_LITERAL:
        return "(const char[]){" + ", ".join(map(str, data)) + ", 0}"
    return '"' + re.sub(rb"[^\w -]", lambda byte: b"\\%03o" % byte[0][0], data).decode() + '"'


def _place(form: Form, model: Model) -> str:
    target = form.target(model)
    return f"{target} {form.spacing:+} j".replace(" +", " + ").replace(" -", " - ") if form.spacing else str(target)


def render(folder: Path, template: str, **context: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(data=plain_data, text=_text, place=_place, maths=lambda p: str(p).replace("**", "^"))
    return environment.get_template(template).render(context)


def render_builtins(folder: Path, models: list[Model]) -> str:
    walks = [{"model": m, "plan": derive(m, STANDARD_MOMENTS), "fingerprint": m.blueprint.fingerprint} for m in models]
    return render(folder, "builtins.c.j2", walks=walks, declaration=BUILTIN_DECLARATION)
