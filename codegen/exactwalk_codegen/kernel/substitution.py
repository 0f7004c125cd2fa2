"""From a series in y to its coefficients in z = y / Q, where Q = 1 + stay y + product y^2, for many powers at once.

By Lagrange's inversion, [z^m] H is the constant term of W P^m, with P = Q / y and W = H (1 - product y^2) / Q. That
needs only the coefficients of W up to y^m. So the powers are halved again and again: the first half keeps the start of
W, and the second half the start of W times one power of P. This costs a few products for each halving, where a sum for
each m would cost the square of their number. The halving ends at short blocks of powers, which one product of matrices
finishes.

A product with P has negative powers too. But P stays the same when 1 / y is exchanged with product * y, so y^-k adds as
much to any of the constant terms as product^k y^k does. In that way the negative powers are folded onto the others.
"""

from collections.abc import Iterator
from functools import cache
from math import isqrt

from flint import fmpz, fmpz_mat, fmpz_poly

# A shorter window is not halved. If the powers have gaps, this is times the gap's square root. It bears only on speed.
_BLOCK_LENGTH = 80


def coefficients_in_z(series: fmpz_poly, stay: int, product: int, powers: range) -> list[fmpz]:
    """Returns the coefficients of these powers of z. The series is reversed: it starts with y^powers[-1]."""
    backward = (series * fmpz_poly([-product, 0, 1])) // fmpz_poly([product, stay, 1])
    window = fmpz_poly(_padded(backward, powers[-1] + 1)[::-1])
    if stay:
        return _constant_terms(window, stay, product, powers)
    # P^2 = y^-2 + 2 product + product^2 y^2. So the even powers and the odd ones each need every other coefficient.
    found, turns = [fmpz(0)] * len(powers), 1 + powers.step % 2
    for turn in range(min(turns, len(powers))):
        part = powers[turn::turns]
        even = _advanced(window, fmpz_poly([1, 0, product]), 1, product, part[-1]) if part[0] % 2 else window
        halves = range(part[0] // 2, part[-1] // 2 + 1, part.step // 2)
        found[turn::turns] = _constant_terms(fmpz_poly(even.coeffs()[::2]), 2 * product, product**2, halves)
    return found


def _constant_terms(window: fmpz_poly, stay: int, product: int, powers: range) -> list[fmpz]:
    """Returns for each power m the constant term of window * P^m."""
    quadratic, every = fmpz_poly([1, stay, product]), powers.step
    halvings = (len(powers) * every // (_BLOCK_LENGTH * isqrt(every))).bit_length()
    block = -(-len(powers) // 2**halvings)  # so many powers share a window
    power = cache(lambda exponent: quadratic**exponent)

    def advanced(window: fmpz_poly, exponent: int, count: int) -> fmpz_poly:
        """Returns as much of window * P^exponent as the next `count` powers need."""
        return _advanced(window, power(exponent), exponent, product, (count - 1) * every)

    def windows(window: fmpz_poly, count: int) -> Iterator[fmpz_poly]:
        """Yields the window of each block, from that of the first. The count of powers is a multiple of the block."""
        if count == block:
            yield window
            return
        half = count // block // 2 * block
        yield from windows(window.truncate((half - 1) * every + 1), half)
        yield from windows(advanced(window, half * every, count - half), count - half)

    count, length = len(powers) + -len(powers) % block, (block - 1) * every + 1
    rows = [_padded(each, length) for each in windows(advanced(window, powers[0], count), count)]
    # The constant term of y^k P^m is the coefficient of y^(m - k) in Q^m.
    columns = [_padded(power(m), m + 1)[::-1] + [fmpz(0)] * (length - m - 1) for m in range(0, length, every)]
    values: list[fmpz] = (fmpz_mat(rows) * fmpz_mat(columns).transpose()).entries()
    return values[: len(powers)]


def _advanced(window: fmpz_poly, power: fmpz_poly, exponent: int, product: int, last: int) -> fmpz_poly:
    """Returns window * P^exponent up to y^last, with its negative powers folded. The `power` is Q^exponent."""
    shifted = window.mul_low(power, exponent + last + 1)
    folded, factor = [fmpz(0)], fmpz(1)
    for k in range(1, min(exponent, last) + 1):
        factor *= product
        folded.append(factor * shifted[exponent - k])
    return shifted.right_shift(exponent) + fmpz_poly(folded)


def _padded(poly: fmpz_poly, length: int) -> list[fmpz]:
    """Returns the first `length` coefficients, with zeros for those beyond the degree."""
    return poly.truncate(length).coeffs() + [fmpz(0)] * (length - len(poly))
