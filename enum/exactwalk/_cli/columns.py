"""Small tables of cells that are already text."""

from collections.abc import Iterable, Iterator
from itertools import chain

_MOST_HELD = 8e6  # bytes of the first rows, which set the columns' widths
_ROW_BYTES = 300


def table_lines(columns: list[str], rows: Iterable[list[str]], form: str, first_width: int = 0) -> Iterator[str]:
    if form == "csv":
        yield ",".join(columns)
        yield from map(",".join, rows)
    elif form == "jsonl":
        yield from (
            "{" + ", ".join(f'"{c}": {cell}' for c, cell in zip(columns, row, strict=True)) + "}" for row in rows
        )
    elif form == "latex":
        yield from (rf"\begin{{tabular}}{{r{'l' * (len(columns) - 1)}}}", " & ".join(columns) + r" \\", r"\hline")
        yield from (" & ".join(f"${cell}$" for cell in row) + r" \\" for row in rows)
        yield r"\end{tabular}"
    else:
        table, size, later = [columns], 0, iter(rows)
        while size < _MOST_HELD and (row := next(later, None)):
            table.append(row)
            size += sum(map(len, row)) + _ROW_BYTES
        widths = [min(max(map(len, column)), 100) for column in zip(*table, strict=True)]
        widths[0] = max(widths[0], first_width)
        for steps, *rest in chain(table, later):
            yield "  ".join([steps.rjust(widths[0]), *map(str.ljust, rest, widths[1:])]).rstrip()
