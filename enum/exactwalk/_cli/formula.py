"""The subcommand `formula`."""

from typing import Any

import click

from . import options
from .output import write


@click.command(short_help="Derive a generating function, a sum, a recurrence or an asymptotic.")
@options.together(options.model, options.state, options.moment, options.alpha)
@click.option(
    "--kind", type=click.Choice(["gf", "v", "sum", "recurrence", "asymptotic"]), default="gf", show_default=True
)
@options.output("text", "latex", "pari", "maple", "mathematica")
def formula(kind: str, form: str | None, output: str | None, **given: Any) -> None:
    """Derive a formula from the model by the kernel method.

    \b
    gf          the generating function; z marks single steps, and without --state, u marks the level
    v           the substitution for z, and the generating function as a rational function of v
    sum         the weight after n steps as a finite sum
    recurrence  the recurrence in n, with its initial values
    asymptotic  the leading term as n grows

    \b
    Examples:
      exactwalk formula --state upper:0 --kind gf --format pari
      exactwalk formula --state 0 --alpha 1/2 --kind recurrence
      exactwalk formula --moment 1 --kind asymptotic --format latex
    """
    query, language = options.query_from(given | {"steps": 0}), options.output_format(form, output)
    from exactwalk_codegen.formulas import find_formula, printing

    found = find_formula(kind, query.model, query.target, query.alpha)
    write(output, [printing.write(found.statements, language).encode()])
