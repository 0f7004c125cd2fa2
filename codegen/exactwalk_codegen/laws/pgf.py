"""A discrete law's probability generating function, as the root of its equation that begins as the moments say.

The equation is in Y and s = t - 1, for which T stands. A rational root is guessed from its series and then checked.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import prod
from typing import NamedTuple

from ..algebraic.rings import T, Y, degree
from .elements import Element
from .local_form import is_only_root


class Pgf(NamedTuple):
    """The function top / (bottom + multiplier * sqrt(radicand)) of t, for which T stands."""

    top: Element
    bottom: Element
    multiplier: Element
    radicand: Element


def pgf(factors: Sequence[Element], mean: Element | None) -> Pgf | None:
    """Returns the root that is 1 at t = 1 and has this mean, if that is known.

    Returns None if the factors have several such roots, or if it has no formula with at most one square root.
    """
    one = factors[0].of(1)
    head, order = (one, 0) if mean is None else (one + mean * T, 1)
    at_zero = [factor.at(Y, head + T**order * Y).lowest(T) for factor in factors]
    multiplicity = sum(part.valuation(Y) for part in at_zero)  # of the roots that begin with the head
    if multiplicity == 0:
        return None
    equation = prod((factor for factor, part in zip(factors, at_zero, strict=True) if part.valuation(Y)), start=one)
    moved = equation.at(Y, head + T**order * Y).stripped(T)
    for _ in range(multiplicity - 1):  # which makes the root simple, if it is the only one
        moved = moved.derivative(Y)
    # A rational root's top and bottom divide coefficients of the equation, so they have at most this degree d. Then
    # 2 d + 2 terms determine the root, and the later ones let it foretell one.
    most_degree = degree(equation.fraction.top, T)
    for guess in _quotients(islice(_series(head, order, moved), 2 * most_degree + 4)):
        if is_only_root(equation, *guess, order):
            return _in_t(Pgf(*guess, one * 0, one))
    if multiplicity == 1 and degree(equation.fraction.top, Y) == 2 and (found := _quadratic(equation, head, order)):
        return _in_t(found)
    return None


def _series(head: Element, order: int, moved: Element) -> Iterator[Element]:
    """Yields the coefficients of head + s^order Y, where Y is the simple root of `moved` that vanishes with s."""
    yield from (head + T ** (order + 1)).coefficients(T)[:-1]
    while True:
        moved = moved.at(Y, T * Y).stripped(T)
        constant, slope = moved.truncated(T, 1).coefficients(Y)
        term = constant * -1 / slope
        yield term
        moved = moved.at(Y, term + Y)


def _quotients(series: Iterator[Element]) -> Iterator[tuple[Element, Element]]:
    """Yields the top and the bottom of each shortest quotient that has foretold a term, by Berlekamp and Massey."""
    first = next(series)
    terms, length = [first], 1
    bottom, earlier = first.of(1), first.of(T) / first  # the latter makes up for an error of 1 in the next term
    for n, term in enumerate(series, 1):
        terms.append(term)
        error = sum((c * terms[n - i] for i, c in enumerate(bottom.coefficients(T))), first.of(0))
        if error:
            mended = bottom - earlier * error
            if 2 * length <= n:
                length, earlier = n + 1 - length, bottom / error
            bottom = mended
        elif 2 * length <= n:
            yield (_polynomial(terms) * bottom).truncated(T, length), bottom
        earlier *= T


def _polynomial(terms: Sequence[Element]) -> Element:
    """Returns the polynomial in s with these coefficients."""
    return sum((c * T**i for i, c in enumerate(terms)), terms[0].of(0))


def _quadratic(equation: Element, head: Element, order: int) -> Pgf | None:
    """Returns the only root of a quadratic that begins with the head, unless it branches at t = 1."""
    c, b, a = equation.coefficients(Y)
    square, radicand = _square_and_rest(b * b - a * c * 4)
    if radicand.valuation(T) > 0:
        return None
    # 2 a Y + b is a constant times square * sqrt(radicand). As the two roots differ within the head, that shows which.
    multiplier = square * (head * a * 2 + b).lowest(T) / square.lowest(T)
    return Pgf(c * -2, b, multiplier, radicand / radicand.lowest(T))


def _square_and_rest(poly: Element) -> tuple[Element, Element]:
    """Returns b and a squarefree c, for which a polynomial in s is b^2 c times a constant."""
    if degree(poly.fraction.top, T) == 0:
        return poly.of(1), poly.of(1)
    repeated = poly.gcd(poly.derivative(T), T)
    square, rest = _square_and_rest(repeated)
    return square * rest, poly.divided(repeated * rest, T)[0]


def _in_t(in_s: Pgf) -> Pgf:
    """Returns the function in t, with a top that is 1 at t = 1 unless it vanishes there."""
    top, bottom, multiplier, radicand = (part.at(T, T - 1) for part in in_s)
    unit = in_s.top.lowest(T)
    return Pgf(top / unit, bottom / unit, multiplier / unit, radicand)
