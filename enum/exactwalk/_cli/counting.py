"""The subcommands `prob` and `table`."""

from dataclasses import replace
from typing import Any

import click

from .._layouts import sequence_layout, table_layout, value_layout
from . import options
from .output import write_query


@click.command(short_help="The exact weight of one state.")
@options.together(options.model, options.steps(), options.state, options.moment, options.alpha, options.digits)
@options.together(options.max_level, options.basis, options.output("text", "csv", "jsonl", "latex"), options.resources)
def prob(form: str | None, output: str | None, digits: str | None, **given: Any) -> None:
    """Print the weight of one state: a polynomial in alpha, or a number with --alpha.

    \b
    Examples:
      exactwalk prob --steps 4 --state upper:0
      exactwalk prob --steps 1000000 --state 0 --alpha 1/3 --digits 20
      exactwalk prob --steps 10 --moment 1 --format latex
    """
    query = options.query_from(given, aimed=True)
    layout = value_layout(query, options.output_format(form, output))
    write_query(output, query, replace(layout, digits=options.rounding(query, digits)))


@click.command(short_help="Every non-zero weight, for a range of steps.")
@options.together(options.model, options.steps(), options.state, options.alpha, options.digits)
@options.together(options.max_level, options.basis, options.output("text", "csv", "jsonl", "latex"), options.resources)
def table(form: str | None, output: str | None, digits: str | None, **given: Any) -> None:
    """Print every non-zero weight, by steps, then named states, then level, then layer.

    \b
    Examples:
      exactwalk table --steps 0..4
      exactwalk table --steps 0..300 -o table.csv
      exactwalk table --steps 1000 --alpha 1/3 --digits 10
    """
    query = options.query_from(given)
    layout = table_layout(query, options.output_format(form, output))
    write_query(output, query, replace(layout, skip_zero=True, digits=options.rounding(query, digits)))


@click.command()
@options.together(options.model, options.steps(), options.state, options.moment, options.alpha, options.scale)
@options.together(options.max_level, options.basis, options.output("text", "bfile", "csv", "jsonl", "latex"), options.resources)
def sequence(form: str | None, output: str | None, **given: Any) -> None:
    """Print one state's weights as a sequence."""
    query = options.query_from(given, aimed=True)
    write_query(output, query, sequence_layout(query, options.output_format(form, output)))
