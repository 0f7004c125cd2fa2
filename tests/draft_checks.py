"""A draft entry's program and formulas, run in gp and compared with its own terms."""

import re

from oeis_validator.parser import parse_entry
from oeis_validator.rules import validate

from support import gp


def checked_entry(text, full_rows=False):
    """The parsed entry, once its style, its program, its function and its recurrence have been found right.

    With `full_rows`, row n of a triangle has n + 1 terms, even if the last are zero.
    """
    entry = parse_entry(text)
    assert [issue for issue in validate(entry) if issue.level != "INFO" and issue.code != "W011"] == []
    data, offset = entry.sequence_terms, entry.offset_a
    assert gp("\n".join(entry.fields["o"]).removeprefix("(PARI)")).replace(",", " ").split() == data
    count = int(re.search(r"lista\((\d+)\)$", entry.fields["o"][-1])[1])
    length = "n" if full_rows else "max(poldegree(A[n]), 0) + 1"
    show = f'for(n = 1, {count}, foreach(Vecrev(A[n], {length}), t, print1(t, " ")))'
    for line in exact_formulas(entry):
        if equation := re.fullmatch(r"G\.f\. (A\(x(?:,y)?\)) satisfies (.*) = 0", line):
            known = f"x^({offset}) * Ser([{', '.join(data)}], x)"
            if equation[1] == "A(x)":  # The data do not show where a triangle's rows end.
                assert gp(f"print(({equation[2].replace('A(x)', f'({known})')}) == 0)") == "1\n"
        elif line.startswith("G.f.:"):
            series = f"default(seriesprecision, {count + 30});\nf = {line.removeprefix('G.f.:')} + O(x^{count + 20});"
            assert gp(f"{series} A = vector({count}, n, polcoef(f, n + {offset - 1}, x)); {show}").split() == data
        else:
            assert gp(f"A = vector({count + 99}); {_unrolled(line, offset, count)}; {show}").split() == data
    return entry


def exact_formulas(entry):
    """The lines for the generating function and the recurrence."""
    return [line.rstrip(".") for line in entry.fields.get("F", []) if " ~ " not in line]


def _unrolled(recurrence, offset, count):
    """A program that puts the terms into the vector A."""
    lead, right, start, initial = re.fullmatch(
        r"(?:.*Then )?(.*?)\*?[aR]\(n\) = (.*) for n >= (-?\d+)(?:, with (.*))?", recurrence
    ).groups()
    program = (
        f"{(initial or '').replace(', ', '; ')}; for(n = {start}, {offset + count}, a(n) = ({right}) / ({lead or 1}))"
    )
    return re.sub(r"[aR]\(([^()]*)\)", rf"A[\1 + {1 - offset}]", program)
