"""Text files as people save them."""

import codecs
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, count

from .errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)
_KNOWN_TO_LATEX = re.compile("[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]*")
_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\ufeff\u200b\x1a", "")
)


def plain(text: str) -> str:
    """Returns the text with ASCII for the minus signs, spaces and quotes of word processors, and accents composed."""
    return text if text.isascii() and "\x1a" not in text else unicodedata.normalize("NFC", text.translate(_TYPOGRAPHY))


def wide_encoding(head: bytes) -> str | None:
    """Returns UTF-16 or UTF-32, if a file that begins with these four bytes is in one of them."""
    if b"\0" in head[:2] and not head.startswith(codecs.BOM_UTF32_BE):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)


def decode(data: bytes) -> str:
    """Returns the text in UTF-8, -16 or -32, with LF line ends. Bytes that are not UTF-8 are read as Latin-1."""
    if encoding := wide_encoding(data[:4]):
        text = data.decode(encoding, "replace")
    else:
        text = data.decode("utf-8", "surrogateescape").translate(_LATIN_1)
    return plain(text).replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | os.PathLike[str], most: int) -> str:
    """Returns the decoded contents of a file of at most `most` bytes."""
    try:
        with open(path, "rb") as file:
            data = bytearray()
            while len(data) <= most and (block := file.read(1 << 20)):
                data += block
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > most:
        raise InputError(f"{path}: the file is larger than the limit of {most >> 20} MiB")
    return decode(bytes(data))


def ascii_names(names: Iterable[str]) -> dict[str, str]:
    """Returns each name in ASCII letters, with a number after it where it would otherwise be another's."""
    found = {name: name for name in names}
    for name in (name for name in found if not name.isascii()):
        stem = _greek(name) or "".join(map(_in_ascii, name)) or "x"
        found[name] = next(c for c in chain([stem], (f"{stem}{i}" for i in count(2))) if c not in found.values())
    return found


def _in_ascii(character: str) -> str:
    """Returns the nearest ASCII. A letter gives no odd signs, since it may be part of a state's name in a formula."""
    from anyascii import anyascii

    spelled = anyascii(character)
    return re.sub(r"[^\w .:,+'()-]", "", spelled) if character.isalnum() else spelled


def ascii_speller(names: Iterable[str]) -> Callable[[str], str]:
    """Returns a function that spells these names in ASCII wherever a text holds them."""
    changed = {name: spelled for name, spelled in ascii_names(names).items() if name != spelled}
    pattern = re.compile("|".join(map(re.escape, sorted(changed, key=len, reverse=True))) or "(?!)")
    return lambda text: pattern.sub(lambda match: changed[match[0]], text)


def latex_texts(texts: Sequence[str]) -> list[str]:
    """Returns states, or layers with their colons, for text mode. pdfLaTeX knows only the commonest accents."""
    spelled = ascii_names(text.partition(":")[0] for text in texts)
    parts = (text.partition(":") for text in texts)
    return [
        ((name if _KNOWN_TO_LATEX.fullmatch(name) else spelled[name]) + colon + rest).replace("_", r"\_")
        for name, colon, rest in parts
    ]


def _greek(name: str) -> str | None:
    """Returns the name of a small Greek letter, or None for other text."""
    spelled = unicodedata.name(name, "").lower().replace("lamda", "lambda").split() if len(name) == 1 else []
    return spelled[-1] if spelled[:2] == ["greek", "small"] and spelled[-1] in GREEK else None


def latex_names(names: Sequence[str]) -> list[str]:
    """Returns parameters, whose names are letters and digits, for maths mode."""
    return [_latex_name(name) for name in map(ascii_names(names).__getitem__, names)]


def _latex_name(name: str) -> str:
    """Returns a name in LaTeX, with its last digits as a subscript."""
    stem = name.rstrip("0123456789")
    digits = name[len(stem) :]
    if stem in GREEK:
        stem = f"\\{stem}"
    elif len(stem) != 1:
        stem = rf"\mathit{{{stem}}}"
    return f"{stem}_{{{digits}}}" if digits else stem
