"""The subcommand `check`."""

import os
import re
from contextlib import suppress
from typing import Any

import click
from click.core import ParameterSource

from exactwalk_model.errors import forbid
from exactwalk_model.numbers import whole_number

from .._counting.query import MOST_STEPS
from .._oeis.terms import Terms
from . import options
from .output import progress_bar, write


@click.command(short_help="Compare a b-file with a walk, or verify a dataset.")
@click.argument("path", metavar="FILE|DIR")
@options.together(
    options.model,
    options.steps(False, "As for sequence; or A.. and A..:EVERY, as far as the file goes.  [default: 0..]"),
    options.state,
)
@options.together(
    options.moment, options.alpha, options.scale, options.terms, options.basis, options.max_level, options.resources
)
@click.pass_context
def check(
    context: click.Context,
    /,
    path: str,
    offset: str | None,
    part: str | None,
    by_level: bool,
    every_level: bool,
    **given: Any,
) -> None:
    """Compare the b-file FILE with the terms that `sequence` gives for the same options, or verify the dataset DIR.

    The file's first index stands for the first term of --steps, unless --offset gives that term's index.
    The exit status is 1 if anything differs.

    \b
    Examples:
      exactwalk check b086905.txt --state 0 --alpha 1/2 --scale 2
      exactwalk check kbh-1000
    """
    with progress_bar(os.devnull) as progress:
        if os.path.isdir(path):
            from .._dataset.audit import audit

            names = set(context.params) - {"path"}
            forbid(
                "a dataset", **{n: context.get_parameter_source(n) != ParameterSource.DEFAULT for n in sorted(names)}
            )
            good, verdict = audit(path, progress)
        else:
            from .._oeis.bfile import check_bfile

            steps, every = _endless(given["steps"] or "0..")
            terms = Terms(options.query_from(given | {"steps": steps}), part, by_level or every_level, every_level)
            good, verdict = check_bfile(path, terms, every, offset, progress)
    with suppress(BrokenPipeError):
        write(None, [f"{verdict}\n".encode()])
    context.exit(0 if good else 1)


def _endless(steps: str) -> tuple[str, int | None]:
    """Of an open range, its start and its gap."""
    match = re.fullmatch(r"(.*?)\.\. *(?::(.*))?", steps)
    return (match[1], whole_number(match[2] or 1, "steps", 1, MOST_STEPS)) if match else (steps, None)
