"""Tables of named columns, whose cells are made in Python: statistics, long runs and the like.

table = ColumnTable("csv", parameters=("alpha",))
rows = ([table.value(n), table.value(mean)] for n, mean in means)
file.writelines(table.lines(["steps", "mean"], rows))
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from math import inf
from typing import TYPE_CHECKING, cast

from exactwalk_model.numbers import Ratio
from exactwalk_model.walk.target import Target

from .layouts import notation
from .printer import value_text
from .results import Entry, Exponents
from .table_formats import TABLE_FORMAT

if TYPE_CHECKING:
    from sympy import Expr

# These bear only on how well the columns of text line up.
_MOST_HELD_BYTES = 8e6  # The first rows are held back to find the columns' widths, until they take this much memory.
_ROW_BYTES = 300  # what a held row takes beside its characters
_WIDEST_PADDING = 100  # A longer cell does not widen its column.

Cells = Sequence[str]


class ColumnTable:
    """The writer of one table. It makes cells in its format, and then lines from rows of those."""

    def __init__(self, form: str, parameters: tuple[str, ...], digits: int | None = None) -> None:
        self.format = TABLE_FORMAT[form]
        self._layout = notation(form, parameters)._replace(digits=digits)

    def value(self, value: object) -> str:
        """Returns the cell for an exact number, a decimal's text, a Polynomial, or a SymPy quotient of polynomials.

        An int is a count, such as of steps, and is never rounded. None is a value that is undefined.
        """
        if value is None:
            return self.format.undefined
        if isinstance(value, int):
            return str(value)
        if (coefficients := getattr(value, "coefficients", None)) is not None:
            return self._polynomial(coefficients)
        if hasattr(value, "free_symbols"):
            return self._rational_function(cast("Expr", value))
        return self._quoted(value_text([cast("Ratio | str", value)], self._layout))

    def lines(
        self, names: Sequence[str], rows: Iterable[Cells], first_width: int = 0, most_held: float = inf
    ) -> Iterator[bytes]:
        """Yields the whole table, as the rows come. In text, the first column is at least `first_width` wide.

        The other widths come from the first rows, of which at most `most_held` are held back for that.
        """
        form = self.format
        if form.aligned:
            rows = _padded(names, rows, first_width, most_held)
            names = next(rows)
        yield form.header(names).encode()
        leads = form.leads(names)
        for row in rows:
            line = "".join(lead + form.cell(cell) for lead, cell in zip(leads, row, strict=True))
            yield (line.rstrip() + form.line_end).encode()
        yield form.footer.encode()

    def _quoted(self, text: str) -> str:
        return self.format.quote + text + self.format.quote

    def _polynomial(self, coefficients: Sequence[Ratio], exponents: Sequence[Exponents] = ()) -> str:
        """Returns the cell for a polynomial. In several parameters it has exponents, as an Entry does."""
        text = self._quoted(value_text(coefficients, self._layout, exponents))
        if self._layout.separator is None:
            return text
        opening, closing = self.format.brackets
        return opening + text + closing

    def _rational_function(self, function: "Expr") -> str:
        """Returns the text of a polynomial, or of a quotient of two."""
        if function.is_polynomial():
            return self._expression(function)
        top, bottom = function.as_numer_denom()
        listed = self._layout.separator is not None
        return self.format.quotient(self._expression(top), self._expression(bottom), listed)

    def _expression(self, polynomial: "Expr") -> str:
        """Returns the cell for a SymPy polynomial."""
        import sympy

        symbols = [sympy.Symbol(name) for name in self._layout.parameters]
        terms = {}
        for exponents, coefficient in sympy.Poly(polynomial, *symbols).terms():
            number = sympy.Rational(coefficient)
            terms[exponents] = Fraction(int(number.p), int(number.q))
        if len(symbols) == 1:
            return self._polynomial([terms.get((power,), 0) for power in range(max(terms)[0] + 1)])
        entry = Entry.of_terms(0, Target(), terms)
        return self._polynomial(entry.coefficients, entry.exponents)


def _padded(names: Cells, rows: Iterable[Cells], first_width: int, most_held: float) -> Iterator[Cells]:
    """Yields the names and then the rows, with the first column flush right and the others flush left."""
    held, held_bytes, later = [names], 0, iter(rows)
    while held_bytes < _MOST_HELD_BYTES and len(held) <= most_held and (row := next(later, None)):
        held.append(row)
        held_bytes += sum(map(len, row)) + _ROW_BYTES
    widths = [min(max(map(len, column)), _WIDEST_PADDING) for column in zip(*held, strict=True)]
    widths[0] = max(widths[0], first_width)
    widths[-1] = 0  # Nothing follows the last column.
    for first, *rest in chain(held, later):
        yield [first.rjust(widths[0]), *map(str.ljust, rest, widths[1:])]
