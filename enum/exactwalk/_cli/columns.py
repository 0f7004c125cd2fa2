"""Small tables of cells that are already text."""

from collections.abc import Iterable, Iterator


def table_lines(columns: list[str], rows: Iterable[list[str]], form: str) -> Iterator[str]:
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
        table = [columns, *rows]
        widths = [min(max(map(len, column)), 100) for column in zip(*table, strict=True)]
        for steps, *rest in table:
            yield "  ".join([steps.rjust(widths[0]), *map(str.ljust, rest, widths[1:])]).rstrip()
