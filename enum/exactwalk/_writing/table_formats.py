"""How a table is written as text, CSV, JSON lines or LaTeX. No other file knows the punctuation of those.

A line is each cell after its lead, and then the line's end. layouts.py hands that to the engine's printer, for tables
of weights, and columns.py uses it for tables with any columns.
"""

from collections.abc import Sequence

from exactwalk_model.text import latex_texts


class TableFormat:
    """The format 'text', for people. The other formats are subclasses, which say where they differ from it."""

    aligned = True  # whether cells are padded to their column's width
    latex = False  # whether formulas are in LaTeX
    nested = False  # whether a cell can hold a list of records
    separator: str | None = None  # between a polynomial's coefficients; None if it is written out as a formula
    quote = ""  # on both sides of a state or a number
    brackets = ("", "")  # around a list of coefficients
    maths = ""  # on both sides of a cell that holds a formula
    undefined = "undefined"
    line_end = "\n"
    footer = ""
    _between_cells = "  "

    def header(self, names: Sequence[str]) -> str:
        """Returns all that comes before the first row."""
        return self._between_cells.join(names) + self.line_end

    def leads(self, names: Sequence[str]) -> list[str]:
        """Returns what comes before the cell of each column."""
        return ["", *(self._between_cells for _ in names[1:])]

    def cell(self, text: str) -> str:
        """Returns the text as it stands in a line."""
        return self.maths + text + self.maths

    def words(self, texts: Sequence[str]) -> list[str]:
        """Returns the cells for names, such as those of states. They come together so that they stay distinct."""
        return list(texts)

    def formula(self, text: str) -> str:
        """Returns the cell for a formula that is already printed."""
        return text

    def quotient(self, top: str, bottom: str, listed: bool) -> str:
        """Returns the cell for a quotient of two polynomials, which are `listed` if they are lists of coefficients."""
        return f"({top})/({bottom})"

    def records(self, records: Sequence[dict[str, str]]) -> str:
        """Returns the cell for a list of records, in a format that is `nested`."""
        raise TypeError("this format has no lists in its cells")


class _Csv(TableFormat):
    """Comma-separated values, with a polynomial's coefficients in one cell."""

    aligned = False
    separator = " "
    undefined = ""
    _between_cells = ","

    def cell(self, text: str) -> str:
        return f'"{text}"' if "," in text else text

    def quotient(self, top: str, bottom: str, listed: bool) -> str:
        return f"{top} / {bottom}" if listed else super().quotient(top, bottom, listed)


class _JsonLines(TableFormat):
    """One JSON object for each row."""

    aligned = False
    nested = True
    separator = '", "'
    quote = '"'  # Numbers are strings, so that no reader rounds them.
    brackets = ("[", "]")
    undefined = "null"
    line_end = "}\n"

    def header(self, names: Sequence[str]) -> str:
        return ""

    def leads(self, names: Sequence[str]) -> list[str]:
        return [f'{{"{names[0]}": ', *(f', "{name}": ' for name in names[1:])]

    def words(self, texts: Sequence[str]) -> list[str]:
        return [_json(text) for text in texts]

    def formula(self, text: str) -> str:
        return _json(text)

    def quotient(self, top: str, bottom: str, listed: bool) -> str:
        return f'{{"numerator": {top}, "denominator": {bottom}}}'

    def records(self, records: Sequence[dict[str, str]]) -> str:
        return _json(records)


class _Latex(TableFormat):
    """A LaTeX tabular."""

    aligned = False
    latex = True
    maths = "$"
    undefined = r"\text{undefined}"
    line_end = " \\\\\n"
    footer = "\\end{tabular}\n"
    _between_cells = " & "

    def header(self, names: Sequence[str]) -> str:
        alignment = "r" + "l" * (len(names) - 1)
        return f"\\begin{{tabular}}{{{alignment}}}\n{super().header(names)}\\hline\n"

    def words(self, texts: Sequence[str]) -> list[str]:
        return [rf"\text{{{text}}}" for text in latex_texts(texts)]

    def quotient(self, top: str, bottom: str, listed: bool) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"


TABLE_FORMAT = {"text": TableFormat(), "csv": _Csv(), "jsonl": _JsonLines(), "latex": _Latex()}


def _json(value: object) -> str:
    import json  # Most commands never need it, and would start more slowly.

    return json.dumps(value)
