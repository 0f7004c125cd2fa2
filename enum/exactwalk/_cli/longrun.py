"""The subcommand `longrun`."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import click

from .._writing.formats import VALUE_FORMATS
from .._writing.table_formats import TableFormat
from . import options
from .help_page import Subcommand
from .output import progress_bar, write

if TYPE_CHECKING:
    from .._longrun.values import Value

Pieces = list[tuple[str, str]]  # a quantity as text: each condition on the parameters, with its value there


@click.command(cls=Subcommand, short_help="What happens in the end: limits, ruin and mean times.")
@options.together(options.model, options.state)
@click.option("--moment", metavar="K", help="The limit of the sum of level^K times weight, such as a mean length.")
@click.option("--variance", is_flag=True, help="One more column: the variance of the time.")
@options.together(options.alpha, options.max_level, options.digits, options.output(*VALUE_FORMATS), options.max_memory)
def longrun(form: str | None, output: str | None, variance: bool, digits: str | None, **given: Any) -> None:
    """Print the long run of a state. Without one: of all states of a small chain, or else of the named states and
    the lowest levels.

    \b
    limit    the limit of the state's weight, averaged over the steps
    reached  the total weight of the walks at their first step n >= 1 there
    time     the mean of that n, given that the state is reached

    \b
    Examples:
      exactwalk longrun --model gamblers-ruin --alpha 1/2 --variance
      exactwalk longrun --model ehrenfest --moment 1
      exactwalk longrun --model knodel --state 0
    """
    query, form = options.query_from(given | {"steps": 0}), options.output_format(form, output)
    from .._longrun.question import long_run_question
    from .._longrun.routes import long_runs
    from .._writing.columns import ColumnTable

    question = long_run_question(query, variance, digits)
    with progress_bar(output):
        found = long_runs(question)

    table = ColumnTable(form, query.schema.parameters)
    style = table.format
    notes: list[str] = []
    if style.aligned and question.model.parameters:
        found, notes = _with_named_ends(found)
        found, roots = _with_named_roots(found, question.model.parameters)
        notes += [*roots, *_on_undecided(found)]
    pieces = {
        state: [list(value.texts(question.digits, style.latex)) for value in values]
        for state, values in zip(style.words(list(found)), found.values(), strict=True)
    }
    if question.model.parameters and not style.nested:
        lines = table.lines(["state", "quantity", "where", "value"], _rows_by_piece(pieces, question.columns, style))
    else:
        lines = table.lines(["state", *question.columns], _rows_by_state(pieces, style))
    write(output, chain(lines, (f"{line}\n".encode() for line in notes)))


def _with_named_ends(found: dict[str, list["Value"]]) -> tuple[dict[str, list["Value"]], list[str]]:
    """Returns the values with a name for each long end of a range, which would widen every line; and their meanings."""
    from exactwalk_codegen.formulas.quantities import Quantity, definitions, names_for_ends

    names = names_for_ends(value for values in found.values() for value in values if isinstance(value, Quantity))
    named: dict[str, list[Value]] = {
        state: [value.with_names(names) if isinstance(value, Quantity) else value for value in values]
        for state, values in found.items()
    }
    return named, definitions(names)


def _with_named_roots(
    found: dict[str, list["Value"]], parameters: Sequence[str]
) -> tuple[dict[str, list["Value"]], list[str]]:
    """Returns the values with a name for each root that their closed forms share; and the names' meanings."""
    from exactwalk_codegen.formulas.conditions import Conditional, names_for_roots, root_definitions

    names = names_for_roots(value for values in found.values() for value in values if isinstance(value, Conditional))
    named: dict[str, list[Value]] = {
        state: [value.with_names(names) if isinstance(value, Conditional) else value for value in values]
        for state, values in found.items()
    }
    return named, root_definitions(names, parameters)


def _on_undecided(found: dict[str, list["Value"]]) -> list[str]:
    """Returns a line that says how to settle the cases without a closed form, if there are any."""
    from exactwalk_codegen.formulas.conditions import Conditional

    if any(isinstance(value, Conditional) and value.has_undecided for values in found.values() for value in values):
        return ["undecided: no closed form was found there; for decimals give values with --set, and --digits"]
    return []


def _rows_by_piece(found: dict[str, list[Pieces]], columns: Sequence[str], style: TableFormat) -> Iterator[list[str]]:
    """Yields a row for each condition on the parameters, of each quantity, of each state."""
    for state, quantities in found.items():
        for name, pieces in zip(style.words(columns), quantities, strict=True):
            for where, value in pieces:
                yield [state, name, style.formula(where), style.formula(value)]


def _rows_by_state(found: dict[str, list[Pieces]], style: TableFormat) -> Iterator[list[str]]:
    """Yields a row for each state. A quantity that depends on a parameter is a list of its pieces."""
    for state, quantities in found.items():
        row = [state]
        for pieces in quantities:
            first_range, first_value = pieces[0]
            if first_range:
                row.append(style.records([{"where": where, "value": value} for where, value in pieces]))
            else:
                row.append(style.formula(first_value))
        yield row
