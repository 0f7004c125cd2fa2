"""A sequence's terms as text, in any of its formats."""

import os
import re
from collections.abc import Iterable, Iterator

from exactwalk_model.arguments import argument
from exactwalk_model.errors import InputError, forbid, quoted, warn

from .._counting.printout import Printout
from .._writing.layouts import Layout, sequence_layout
from .._writing.printer import Piece, print_entries
from .._writing.results import Progress
from .term_rows import TermRows, first_index

_MOST_DIGITS = 1000  # in a term of a b-file, by the rules of the OEIS


class TermsPrintout(Printout):
    """The text of a sequence's terms. A draft takes its A-number from the path, if that has one."""

    def __init__(
        self,
        terms: TermRows,
        form: str,
        offset: object = None,
        digits: object = None,
        author: str | None = None,
        path: str | None = None,
        rows: bool = False,
    ) -> None:
        with_format = argument("format", form)
        if form in ("bfile", "oeis"):
            forbid(with_format, digits=digits)
        else:
            forbid(with_format, offset=offset)
        if form != "oeis":
            forbid(with_format, author=author)
        if form != "text":
            forbid(with_format, rows=rows)
        if form in ("csv", "jsonl", "latex"):
            forbid(with_format, part=terms.part, by_level=terms.by_level)
        if author is not None and not (isinstance(author, str) and author.strip("_ ") and author.isprintable()):
            raise InputError(f"author: {quoted(author)} is not a name on one line")
        self._terms, self._form, self._author, self._path = terms, form, author, path
        self._first = first_index(0 if offset is None else offset)
        layout = Layout() if form == "oeis" else sequence_layout(terms.query.schema, form, self._first, rows)
        super().__init__(terms.query, layout._replace(digits=terms.query.rounding(digits)))

    def require_space(self, path: str | None) -> None:
        super().require_space(None if self._form == "oeis" else path)

    def pieces(self, progress: Progress | None = None) -> Iterable[Piece]:
        if self._form == "oeis":
            return iter([Piece(self._draft().encode())])
        if self._form == "bfile":
            self._terms.require_integers()
        pieces: Iterable[Piece]
        if self._terms.part or self._terms.by_level:  # Those terms are made in Python, from the engine's values.
            pieces = print_entries(self._terms.rows(progress), self.layout)
        else:
            pieces = super().pieces(progress)
        return self._watched(pieces) if self._form == "bfile" else pieces

    def _draft(self) -> str:
        """Returns the text of a draft entry."""
        from .draft import draft

        number = re.match(r"[Aa]([0-9]{6})(?![0-9])", os.path.basename(self._path or ""))
        signature = (self._author or "Your Name").strip("_ ")
        text = draft(self._terms, self._first, signature, f"A{number[1] if number else '000000'}")
        if self._author is None:
            warn("the draft is unsigned; give `author`")
        return text

    def _watched(self, pieces: Iterable[Piece]) -> Iterator[Piece]:
        """Yields a b-file's pieces, and then warns of its first overlong term. No piece ends inside a line's text."""
        pattern = re.compile(rb" -?[0-9]{%d}" % (_MOST_DIGITS + 1))  # A search for the space is quick.
        too_long = None
        for piece in pieces:
            if too_long is None and (match := pattern.search(piece.text)):
                too_long = int(bytes(piece.text[: match.start()]).rpartition(b"\n")[2])
            yield piece
        if too_long is not None:
            if too_long > self._first:
                within = f"the last index within that limit is {too_long - 1}"
            else:
                within = "even the first is longer"
            warn(f"the OEIS asks for terms of at most {_MOST_DIGITS} digits; {within}")
