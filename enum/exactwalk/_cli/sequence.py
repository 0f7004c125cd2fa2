"""The subcommand `sequence`."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any

import click

from exactwalk_model.errors import InputError, quoted
from exactwalk_model.numbers import whole_number

from .._counting.printout import Printout
from .._oeis.terms import Terms
from .._writing.layouts import sequence_layout
from .._writing.printer import Piece, print_entries
from . import options
from .output import check_disk, note, progress_bar, write, write_results

MOST_INDEX = 10**17
_MOST_DIGITS = 1000


@click.command(short_help="One state's weights in order, ready for the OEIS.")
@options.together(options.model, options.steps(), options.state, options.moment, options.alpha, options.scale)
@options.together(options.terms, options.basis, options.max_level, options.digits)
@options.output("text", "bfile", "oeis", "csv", "jsonl", "latex")
@click.option("--author", metavar="NAME", help="Who signs a draft entry (--format oeis).")
@click.option("--lookup", metavar="FILE", help="Find the terms in a copy of the OEIS's stripped dump instead.")
@click.option("--lookup-url", is_flag=True, help="Print the address of an OEIS search for the terms instead.")
@options.resources
def sequence(
    form: str | None,
    output: str | None,
    offset: str | None,
    part: str | None,
    by_level: bool,
    every_level: bool,
    digits: str | None,
    author: str | None,
    lookup: str | None,
    lookup_url: bool,
    **given: Any,
) -> None:
    """Print one state's weights in order. Polynomials give a triangle of coefficients, read by rows.

    \b
    Examples:
      exactwalk sequence --steps 0..30 --state 0 --alpha 1/2 --scale 2
      exactwalk sequence --steps 0..1000 --state 0 --alpha 1/2 --scale 2 -o b086905.txt
      exactwalk sequence --steps 0..10 --by-level --alpha 1/2 --scale 2
      exactwalk sequence --steps 0..40 --state 0 --alpha 1/3 --scale 3 --format oeis --author NAME
    """
    terms = Terms(options.query_from(given), part, by_level or every_level, every_level)
    by_level = terms.by_level
    if lookup is not None or lookup_url:
        options.forbid(
            "a look-up",
            standalone=click.get_current_context().meta[options.STANDALONE],
            format=form,
            offset=offset,
            digits=digits,
            author=author,
        )
        write(output, (f"{line}\n".encode() for line in _looked_up(terms, lookup, lookup_url)))
        return
    form = options.output_format(form, output)
    indexed, placed = form in ("bfile", "oeis"), form in ("csv", "jsonl", "latex")
    options.forbid(
        f"--format {form}", digits=indexed and digits, offset=not indexed and offset, author=form != "oeis" and author
    )
    options.forbid(f"--format {form}", part=placed and part, by_level=placed and by_level)
    first = whole_number(offset or 0, "offset", -MOST_INDEX, MOST_INDEX)
    if form == "oeis":
        with progress_bar(output):
            text = _draft(terms, first, author, output)
        write(output, [text.encode()])
        return
    layout = sequence_layout(terms.query.schema, form, first)._replace(digits=terms.query.rounding(digits))
    with progress_bar(output) as progress:
        printout = Printout(terms.query, layout)
        check_disk(output, printout)
        if form == "bfile":
            terms.require_integers()
        if part or by_level:
            pieces = print_entries(terms.rows(progress), layout)
        else:
            pieces = printout.pieces(progress)
        too_long: list[int] = []
        write_results(output, _watched(pieces, too_long) if form == "bfile" else pieces, layout)
    if too_long:
        within = (
            f"the last index within that limit is {too_long[0] - 1}"
            if too_long[0] > first
            else "even the first is longer"
        )
        note(f"warning: the OEIS asks for terms of at most {_MOST_DIGITS} digits; {within}")


def _watched(pieces: Iterable[Piece], too_long: list[int]) -> Iterator[Piece]:
    """Notes the index of a b-file's first overlong term. No piece ends inside a line's text."""
    pattern = re.compile(rb"(?m)^(-?[0-9]+) -?[0-9]{%d}" % (_MOST_DIGITS + 1))
    for piece in pieces:
        if not too_long and (match := pattern.search(piece.text)):
            too_long.append(int(match[1]))
        yield piece


def _draft(terms: Terms, offset: int, author: str | None, output: str | None) -> str:
    from .._oeis.draft import draft

    if author is not None and not (author.strip("_ ") and author.isprintable()):
        raise InputError(f"author: {quoted(author)} is not a name on one line")
    number = re.match(r"[Aa]([0-9]{6})(?![0-9])", os.path.basename(output or ""))
    text = draft(terms, offset, (author or "Your Name").strip("_ "), f"A{number[1] if number else '000000'}")
    if author is None:
        note("the draft is unsigned; give --author")
    return text


def _looked_up(terms: Terms, path: str | None, url: bool) -> list[str]:
    from .._oeis.lookup import look_up, search_url, without_zeros

    matches = [] if path is None else look_up(terms, path)
    if path is not None and not matches:
        note(f"no entry of {path} has these terms{without_zeros(terms)}")
    return [*map(str, matches), *([search_url(terms)] if url else [])]
