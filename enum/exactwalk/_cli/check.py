"""The subcommand `check`."""

import os
from contextlib import suppress
from typing import Any

import click
from click.core import ParameterSource

from exactwalk_model.numbers import whole_number

from .._oeis.terms import Terms
from . import options
from .output import progress_bar, write
from .sequence import MOST_INDEX


@click.command(short_help="Compare a b-file with a walk, or verify a dataset.")
@click.argument("path", metavar="FILE|DIR")
@options.together(options.model, options.steps(False, "[default: from 0, as far as the file goes]"), options.state)
@options.together(
    options.moment, options.alpha, options.scale, options.terms, options.basis, options.max_level, options.resources
)
@click.pass_context
def check(
    context: click.Context, /, path: str, offset: str | None, part: str | None, by_level: bool, **given: Any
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
            options.forbid(
                "a dataset", **{n: context.get_parameter_source(n) != ParameterSource.DEFAULT for n in sorted(names)}
            )
            good, verdict = audit(path, progress)
        else:
            from .._oeis.bfile import compare, read_bfile

            file = read_bfile(path)
            terms = Terms(options.query_from(given | {"steps": given["steps"] or 0}), part, by_level)
            first = None if offset is None else whole_number(offset, "offset", -MOST_INDEX, MOST_INDEX)
            good, verdict = compare(file, terms, given["steps"] is None, first, progress)
    with suppress(BrokenPipeError):
        write(None, [f"{verdict}\n".encode()])
    context.exit(0 if good else 1)
