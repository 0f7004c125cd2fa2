"""Names from a model file, made safe for other languages."""

import re
import unicodedata
from collections.abc import Iterable


def ascii_text(text: str) -> str:
    """Without accents, and with other letters dropped."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def identifiers(names: Iterable[str], reserved: Iterable[str] = ()) -> list[str]:
    """Letters, digits and underscores, all different from each other and from the reserved ones."""
    taken, found = set(reserved), []
    for name in names:
        stem = candidate = re.sub(r"[^A-Za-z0-9]+", "_", ascii_text(name)).strip("_") or "X"
        count = 1
        while candidate in taken:
            count += 1
            candidate = f"{stem}_{count}"
        taken.add(candidate)
        found.append(candidate)
    return found
