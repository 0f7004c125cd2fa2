"""Text files as people save them."""

import codecs
import os
import unicodedata

from .errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)
_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\ufeff\u200b\x1a", "")
)


def plain(text: str) -> str:
    """Replace the minus signs, spaces and quotes of word processors by ASCII, and compose accents."""
    return text if text.isascii() and "\x1a" not in text else unicodedata.normalize("NFC", text.translate(_TYPOGRAPHY))


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file that begins with these four bytes is in one of them."""
    if b"\0" in head[:2] and not head.startswith(codecs.BOM_UTF32_BE):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)


def decode(data: bytes) -> str:
    """UTF-8, -16 or -32, with LF line ends. Bytes that are not UTF-8 are read as Latin-1."""
    if encoding := wide_encoding(data[:4]):
        text = data.decode(encoding, "replace")
    else:
        text = data.decode("utf-8", "surrogateescape").translate(_LATIN_1)
    return plain(text).replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | os.PathLike[str], most: int) -> str:
    """The decoded contents of a file of at most `most` bytes."""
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


def latex_name(name: str) -> str:
    """A parameter's name, which is letters and digits, in maths mode."""
    stem = name.rstrip("0123456789")
    spelled = unicodedata.name(stem, "").lower().replace("lamda", "lambda").split() if len(stem) == 1 else []
    if spelled[:2] == ["greek", "small"] and spelled[-1] in _GREEK:
        stem = spelled[-1]
    shown = f"\\{stem}" if stem in _GREEK else stem if len(stem) == 1 else rf"\mathit{{{stem}}}"
    return f"{shown}_{{{digits}}}" if (digits := name[len(name.rstrip("0123456789")) :]) else shown
