"""Exact numbers to and from text, at any size.

Python's own conversions stop at 4300 digits, so long numbers go through gmpy2. It is imported only
then, because importing it takes longer than a small job does.
"""

import numbers
import operator
import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Protocol, SupportsInt, TypeGuard

from .errors import InputError, quoted
from .text import plain

MOST_EXPONENT = 100_000  # of ten in a decimal, so that a few characters cannot stand for a huge number
_SIMPLE_DENOMINATOR = 10_000  # up to which a fraction is suggested for a float
_MOST_LEADING_ZEROS = 6  # a smaller number gets an exponent; the engine's rounding.c does the same
_SHORT_DIGITS = 600  # below the least limit that Python can be given
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_WHOLE = re.compile(r"([+-]?)([0-9](?:_?[0-9]){0,29})(?:([eE^]|\*\*)([0-9]{1,2}))?")
_UNITS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}


class Ratio(Protocol):
    """A rational number of any library."""

    @property
    def numerator(self) -> SupportsInt: ...
    @property
    def denominator(self) -> SupportsInt: ...


def integer_text(number: object) -> str:
    """Returns the decimal digits of an integer of any library."""
    if isinstance(number, int) and number.bit_length() > 3 * _SHORT_DIGITS:  # a digit is more than 3 bits
        from gmpy2 import mpz

        return str(mpz(number))
    return str(number)


def rational_text(number: Ratio) -> str:
    """Returns the number as p/q, or as p if it is whole."""
    text = integer_text(number.numerator)
    return text if number.denominator == 1 else f"{text}/{integer_text(number.denominator)}"


def settings_text(settings: Iterable[tuple[str, Fraction]]) -> str:
    """Returns the values of parameters as a list such as 'p = 1/3, q = 2'."""
    return ", ".join(f"{name} = {rational_text(value)}" for name, value in settings)


def _integer(digits: str) -> int:
    """Returns the integer with these digits, which may be more than `int` would read."""
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    from gmpy2 import mpz

    return int(mpz(digits))


def parse_decimal(text: str) -> Fraction | None:
    """Returns the exact value of '12', '-0.25' or '1e-3'; None for anything else."""
    match = _DECIMAL.fullmatch(text.strip())
    if not match:
        return None
    sign, whole, decimals, exponent = match.groups("")
    power = _integer(exponent or "0")
    if abs(power) > MOST_EXPONENT:
        raise InputError(f"the exponent of {quoted(text)} is beyond the limit of {MOST_EXPONENT}")
    value = _integer(whole + decimals) * Fraction(10) ** (power - len(decimals))
    return -value if sign == "-" else value


def is_rational(value: object) -> TypeGuard[numbers.Rational]:
    """Whether the value is a rational number of Python, gmpy2, SymPy, NumPy or FLINT."""
    return (isinstance(value, numbers.Rational) and not isinstance(value, bool)) or type(value).__name__ in (
        "fmpz",
        "fmpq",
    )


def is_float(value: object) -> TypeGuard[float]:
    """Whether the value is a float of Python or of NumPy."""
    return isinstance(value, float) or (
        isinstance(value, numbers.Real) and type(value).__name__.startswith(("float", "longdouble"))
    )


def is_own_decimal(number: float) -> bool:
    """Whether the float is exactly its shortest decimal, as 0.25 is."""
    return (decimal := parse_decimal(str(number))) is not None and decimal == Fraction(*number.as_integer_ratio())


def rational(value: object, name: str) -> Fraction:
    """Returns the argument called `name` as an exact number."""
    if is_float(value):
        text = str(value)
        if parse_decimal(text) is not None and not is_own_decimal(value):
            simple = Fraction(text).limit_denominator(_SIMPLE_DENOMINATOR)
            meant = simple if float(simple) == value and len(text) > 10 else text
            raise InputError(f'{name}: a float is binary, and only comes close to {meant}; pass "{meant}", in quotes')
        value = text
    if is_rational(value):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal):
        top, slash, bottom = re.sub(r"^([^/]*)%\s*$", r"\1/100", plain(str(value))).partition("/")
        try:
            numerator, denominator = parse_decimal(top), parse_decimal(bottom if slash else "1")
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if denominator == 0:
            raise InputError(f"{name}: {quoted(value)} divides by zero")
        if numerator is not None and denominator is not None:
            return numerator / denominator
    hint = "; a decimal takes a point" if isinstance(value, str) and "," in value else ""
    raise InputError(f"{name}: {quoted(value)} is not a rational number such as 1/3, 0.25 or 1e-3{hint}")


def whole_number(value: object, name: str, least: int, most: int) -> int:
    """Returns the argument called `name` as an int within the bounds."""
    number = None
    if hasattr(value, "__index__") and not isinstance(value, bool):
        with suppress(TypeError):  # an array has the method too
            number = operator.index(value)
    elif isinstance(value, str) and (match := _WHOLE.fullmatch(plain(value).strip())):
        sign, digits, how, exponent = match.groups("")
        base, power = int(digits), int(exponent or 1)
        number = base * 10**power if how in ("e", "E") else base**power
        if sign == "-":
            number = -number
    if number is None or not least <= number <= most:
        raise InputError(f"{name}: {quoted(value)} is not a whole number from {least} to {most}")
    return number


def byte_count(value: object, name: str) -> int:
    """Returns the bytes of a size such as 4096, '256MB' (powers of 1000) or '2GiB' (powers of 1024)."""
    size: object = value
    if isinstance(value, str):
        match = re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]{1,9})?) *(?:([kmgt])(i?))?b?", value.strip().lower())
        if not match:
            raise InputError(f"{name}: {quoted(value)} is not a size such as 256MB or 2GiB")
        number, unit, binary = match.groups("")
        size = int(Fraction(number) * (1024 if binary else 1000) ** _UNITS[unit])
    return whole_number(size, name, 1, 2**63 - 1)  # the most that the engine's integers hold


def size_text(size: float) -> str:
    """Returns so many bytes to three digits, in the unit that suits them."""
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if size < 999.5:  # so that it does not round to four digits
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} PB"


def rounded_text(number: Ratio, digits: int) -> str:
    """Returns the number to `digits` significant digits, rounded to nearest with ties to even."""
    from gmpy2 import mpz

    top, bottom = abs(mpz(int(number.numerator))), mpz(int(number.denominator))
    if not top:
        return "0"
    ten = mpz(10)
    exponent = top.num_digits(10) - bottom.num_digits(10) + 2  # not below the true one
    while True:
        shift = digits - 1 - exponent
        divisor = bottom * ten ** max(-shift, 0)
        kept, rest = divmod(top * ten ** max(shift, 0), divisor)
        if kept >= ten ** (digits - 1):
            break
        exponent -= 1
    if 2 * rest > divisor or (2 * rest == divisor and kept % 2):
        kept += 1
    text = decimal_text(str(kept), exponent, digits)
    return f"-{text}" if int(number.numerator) < 0 else text


def decimal_text(text: str, exponent: int, digits: int) -> str:
    """Returns a decimal from its rounded digits, and the power of ten that the first stood for before the rounding."""
    if len(text) > digits:  # 9.99... went up to 10
        text, exponent = text[:-1], exponent + 1
    if -_MOST_LEADING_ZEROS <= exponent < 0:
        text = "0." + "0" * (-exponent - 1) + text
    elif 0 <= exponent < digits:
        text = f"{text[: exponent + 1]}.{text[exponent + 1 :]}".rstrip(".")
    else:
        text = f"{text[0]}.{text[1:]}".rstrip(".") + f"e{exponent}"
    return text
