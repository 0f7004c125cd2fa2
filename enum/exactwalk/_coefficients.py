"""Arithmetic on a polynomial's rational coefficients, which run from the power 0 up and do not end in a zero."""

from collections.abc import Sequence
from fractions import Fraction

from gmpy2 import lcm, mpq, mpz, pack, unpack

from exactwalk_model.numbers import rational

from ._writing.room import require_memory

# GMP aborts if memory runs out, so a result's size is bounded first. These two bear on that, and on nothing else.
_PRODUCT_COPIES = 8  # A product takes at most so many times its size to make: operands, GMP's scratch and unpacking.
_NUMBER_BYTES = 20  # what a coefficient takes beside its digits


def exact(number: object) -> mpq:
    """Returns a rational, or its text, as an mpz if it is whole and otherwise as an mpq."""
    ratio = mpq(number) if type(number) in (mpz, mpq) else mpq(rational(number, "coefficient"))
    return ratio.numerator if ratio.denominator == 1 else ratio


def value_at(coefficients: Sequence[mpq], point: Fraction) -> tuple[mpz, mpz]:
    """Returns the value at the point, as a numerator and a positive denominator that may have common factors."""
    if not coefficients:
        return mpz(0), mpz(1)
    p, q, degree = mpz(point.numerator), mpz(point.denominator), len(coefficients) - 1
    # Beyond the coefficients' own size, the numerator and the denominator each have at most so many bits.
    bits = degree * max(p.bit_length(), q.bit_length())
    require_memory(_PRODUCT_COPIES * 2 * bits / 8, "the value")
    integers, common = _cleared(coefficients)
    return _homogeneous(integers, p, q), common * q**degree


def require_room_for_power(coefficients: Sequence[mpq], count: int) -> None:
    """Refuses a power of the polynomial that would not fit the memory."""
    integers, common = _cleared(coefficients)
    # No coefficient of p^count exceeds (the sum of |p's coefficients|)^count, so each factor adds at most so many
    # bits to a numerator and its denominator together.
    bits = (sum(map(abs, integers), mpz(0)) * common - 1).bit_length()
    length = count * (len(coefficients) - 1) + 1
    require_memory(_PRODUCT_COPIES * length * (count * bits / 8 + _NUMBER_BYTES), "the power")


def _cleared(coefficients: Sequence[mpq]) -> tuple[Sequence[mpz], mpz]:
    """Returns the coefficients times their least common denominator, and that denominator."""
    common = lcm(*{c.denominator for c in coefficients})
    if common == 1:
        return coefficients, common
    return [mpz(c * common) for c in coefficients], common


def product(left: Sequence[mpq], right: Sequence[mpq]) -> list[mpq]:
    """Returns the coefficients of the product of two polynomials that are not zero.

    It takes one multiplication of two integers that hold the coefficients side by side (Kronecker's substitution).
    """
    a, below_a = _cleared(left)
    b, below_b = _cleared(right)
    # A coefficient of a * b is a sum of at most len(a) products. A field holds that, and one more bit for its sign.
    width = (max(map(abs, a)) * max(map(abs, b)) * len(a)).bit_length() + 1
    require_memory(_PRODUCT_COPIES * (width / 8 + _NUMBER_BYTES) * (len(a) + len(b)), "the product")
    if len(right) == 1:  # A number is quicker without the packing.
        return [c * right[0] for c in left]
    half = mpz(1) << (width - 1)  # added to each field, to keep it positive
    fields = unpack(_packed(a, width) * _packed(b, width) + pack([half] * (len(a) + len(b) - 1), width), width)
    return [mpq(field - half, below_a * below_b) for field in fields]


def _packed(integers: Sequence[mpz], width: int) -> mpz:
    """Returns the polynomial's value at 2^width. gmpy2's `pack` takes no negative numbers."""
    positive = pack([max(c, 0) for c in integers], width)
    negative = pack([max(-c, 0) for c in integers], width)
    return positive - negative


def _homogeneous(coefficients: Sequence[mpz], p: mpz, q: mpz) -> mpz:
    """Returns the sum of c[i] p^i q^(degree - i). It goes by halves, so that the large products are balanced."""
    if len(coefficients) == 1:
        return coefficients[0]
    half = len(coefficients) // 2
    low, high = _homogeneous(coefficients[:half], p, q), _homogeneous(coefficients[half:], p, q)
    return low * q ** (len(coefficients) - half) + high * p**half
