"""A draft entry in the OEIS's internal format."""

import datetime

from exactwalk_model.errors import InputError, NoFormulaError
from exactwalk_model.numbers import integer_text, rational_text
from exactwalk_model.text import ascii_speller

from .._types import Exact
from .describing.description import describe
from .describing.topic import topic_of
from .example import example_of_paths
from .program import pari_program
from .term_rows import TermRows

_DATA_CHARACTERS = 260  # about as many as the OEIS shows of an entry's terms
_DATA_TAGS = "STU"  # of the lines that hold those
_LINE_CHARACTERS = 70  # in each of those lines but the last
_LEAST_TERMS = 4  # fewer cannot tell one sequence from another
_EXAMPLE_ROWS = 7  # of a triangle, which are enough to show its shape
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def draft(terms: TermRows, offset: int, author: str, number: str) -> str:
    """Returns the entry with this A-number, whose first term has the index `offset`."""
    rows = _data_rows(terms)
    data = [term for row in rows for term in row]
    terms.require_integers(data)
    regular = all(len(row) == length for length, row in enumerate(rows, 1))
    today = datetime.date.today()
    topic = topic_of(terms, offset)
    description = describe(topic, regular)
    example = _first_rows(rows) if terms.triangle else []
    if of_paths := example_of_paths(topic, description, rows):
        example.append(of_paths)
    first_large = next((place for place, term in enumerate(data, 1) if abs(term) > 1), 1)  # The OEIS sorts by it.
    program = pari_program(topic, len(rows))
    lines = [
        ("I", ""),
        *zip(_DATA_TAGS, _data_lines(data), strict=False),
        ("N", description.name),
        *(("C", comment) for comment in description.comments),
        *(("F", formula) for formula in _formulas(terms, offset)),
        *(("e", line) for line in example),
        ("o", "(PARI) " + program[0]),
        *(("o", line) for line in program[1:]),
        ("K", ",".join(_keywords(terms, data, regular))),
        ("O", f"{offset},{first_large}"),
        ("A", f"_{author}_, {_MONTHS[today.month - 1]} {today.day:02} {today.year}"),
    ]
    spell = ascii_speller(topic.written.names)
    return "".join(f"%{tag} {number} {text if tag == 'A' else spell(text)}".rstrip() + "\n" for tag, text in lines)


def _keywords(terms: TermRows, data: list[Exact], regular: bool) -> list[str]:
    """Returns the entry's keywords. A triangle is `regular` if its rows have 1, 2, 3, ... terms."""
    keywords = ["sign" if min(data) < 0 else "nonn"]
    if terms.part:
        keywords.append("frac")
    if terms.triangle:
        keywords.append("tabl" if regular else "tabf")
    return [*keywords, "walk"]


def _data_rows(terms: TermRows) -> list[tuple[Exact, ...]]:
    """Returns as many whole rows of the terms as an entry's data have room for."""
    rows: list[tuple[Exact, ...]] = []
    characters = -1  # The last term has no comma.
    for row in (entry.coefficients for entry in terms.rows()):
        characters += sum(len(rational_text(term)) + 1 for term in row)
        if characters > _DATA_CHARACTERS and sum(map(len, rows)) >= _LEAST_TERMS:
            break
        rows.append(row)
    if sum(map(len, rows)) < _LEAST_TERMS:
        raise InputError(f"steps: an entry needs at least {_LEAST_TERMS} terms, and about 30 fill it")
    return rows


def _data_lines(data: list[Exact]) -> list[str]:
    """Returns the terms with commas between them, on up to three lines."""
    lines = [""]
    for text in map(integer_text, data):
        if len(lines) < len(_DATA_TAGS) and lines[-1] and len(lines[-1]) + len(text) >= _LINE_CHARACTERS:
            lines.append("")
        lines[-1] += text + ","
    return [*lines[:-1], lines[-1][:-1]]


def _formulas(terms: TermRows, offset: int) -> list[str]:
    """Returns the lines of the entry's formula section, if formulas can be derived for such terms."""
    query = terms.query
    if terms.part or query.target is None or query.horizon():
        return []
    from exactwalk_codegen.formulas.entry import entry_formulas

    from .._counting.formula_walk import formula_walk

    try:
        walk = formula_walk(query)
    except (NoFormulaError, InputError):  # such as for the total height
        return []
    return entry_formulas(walk, query.target, query.alpha, query.steps, query.scale, offset)


def _first_rows(rows: list[tuple[Exact, ...]]) -> list[str]:
    """Returns the lines that show how a triangle begins."""
    return [
        "Triangle begins:",
        *("  " + ", ".join(map(integer_text, row)) + ";" for row in rows[:_EXAMPLE_ROWS]),
        "  ...",
    ]
