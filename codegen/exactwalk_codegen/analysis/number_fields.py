"""Number fields over Q(alpha). Their elements are fractions in X, which stands for a generator."""

from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from itertools import count
from math import gcd
from typing import TypeVar

from flint import acb, fmpq_mat

from exactwalk_model.errors import NoFormulaError

from ..algebraic.field import Field
from ..algebraic.rings import (
    ALPHA,
    ONE,
    ZERO,
    Poly,
    PolyFraction,
    T,
    X,
    Y,
    coefficients,
    combined,
    content,
    degree,
    leading,
    replaced,
    resultant,
    univariate,
)
from .balls import Number, identified

# These bear only on time: what lies beyond them is refused.
_MOST_FREE_DEGREE = 6  # of a field over the rational functions of alpha
_MOST_NORM_DEGREE = 600  # in alpha, of a norm, by the usual bound for a resultant

_MOST_REMEMBERED = 64  # results of one function; it bears only on time and memory

Result = TypeVar("Result")


def remembered(function: Callable[..., Result]) -> Callable[..., Result]:
    """Returns a function of polynomials that keeps its results: conjugate places, and all samples, ask for the same."""
    results: dict[tuple[str, ...], Result] = {}

    @wraps(function)
    def remembering(*polys: Poly) -> Result:
        key = tuple(map(str, polys))  # FLINT's polynomials have no hash
        if key not in results:
            if len(results) == _MOST_REMEMBERED:
                results.clear()
            results[key] = function(*polys)
        return results[key]

    return remembering


def norm(poly: Poly, generator: Number) -> Poly:
    """Returns a polynomial in X and alpha, whose roots include those in Y of this one over the generator's field."""
    if degree(poly, X) == 0:
        return replaced(poly, (Y, X))
    if degree(poly * generator.polynomial, ALPHA) > 0:
        return _norm_by_resultant(poly, generator.polynomial)
    return _norm_by_matrix(poly, generator)


@remembered
def _norm_by_resultant(poly: Poly, modulus: Poly) -> Poly:
    """Returns the norm of a polynomial over the field of the modulus, unless that would take minutes."""
    if degree(poly, ALPHA) * degree(modulus, X) + degree(modulus, ALPHA) * degree(poly, X) > _MOST_NORM_DEGREE:
        raise NoFormulaError("its constant has too long a formula; give a value of alpha")
    return replaced(resultant(modulus, poly, X), (Y, X))


def _norm_by_matrix(poly: Poly, generator: Number) -> Poly:
    """Returns the norm of a polynomial without alpha, which FLINT finds far sooner so than as a resultant.

    The polynomial is one in Y^gap. In its companion matrix, each element of the field is replaced by the rational
    matrix that multiplies by it. The characteristic polynomial of the result is the norm.
    """
    modulus, *parts = (univariate(c, X) for c in (generator.polynomial, *coefficients(poly, Y)))
    gap = gcd(*(i for i, part in enumerate(parts) if part))
    *parts, lead = parts[::gap]
    size, inverse = modulus.degree(), lead.xgcd(modulus)[1]
    companion = fmpq_mat(size * len(parts), size * len(parts))
    for i in range(size * (len(parts) - 1)):
        companion[i, i + size] = 1
    for block, part in enumerate(parts):
        entry = -part * inverse % modulus
        for i in range(size):
            for j in range(size):
                companion[size * (len(parts) - 1) + i, size * block + j] = entry[j]
            entry = entry.left_shift(1) % modulus
    norm = combined((ONE * c for c in companion.charpoly().coeffs()), X)
    return replaced(norm, (X, X**gap))


def adjoined(
    generator: Number, poly: Poly, ball: acb, alpha: Fraction
) -> tuple[Number, PolyFraction | None, PolyFraction]:
    """Returns a generator for the field with the polynomial's root in it, and the old generator and that root in it.

    The old generator is None if the field stays as it is, since another generator would make every element longer.
    With c for the root and g for the old generator, c + s g will do for all but a few s. Then g is the only common
    root of its own polynomial and of poly(c + s g - s X, X). While alpha is free, a quotient's bottom is not
    inverted, as that would swell it.
    """
    if degree(poly, Y) == 1:
        return generator, None, root_of(poly, Y)
    for s in count():
        new = identified(norm(replaced(poly, (Y, Y - s * X)), generator), alpha, ball + s * generator.ball)
        if s == 0 and (element := shared_root(new.polynomial, poly, generator.polynomial)) is not None:
            return generator, None, element
        if degree(new.polynomial, ALPHA) > 0 and degree(new.polynomial, X) > _MOST_FREE_DEGREE:
            raise NoFormulaError(f"its constant has degree {degree(new.polynomial, X)} or more; give a value of alpha")
        common = _linear_subresultant(replaced(generator.polynomial, (X, Y)), replaced(poly, (Y, X - s * Y), (X, Y)))
        common = Field(new.polynomial, X).reduced(PolyFraction(common)).top
        if degree(common, Y) == 1:
            break
    top, bottom = old = root_of(common / content(common, Y), Y)
    if degree(new.polynomial * common, ALPHA) == 0:
        top, bottom = old = quotient(Field(new.polynomial, X), top, bottom)
    return new, old, PolyFraction(X * bottom - s * top, bottom)


@remembered
def shared_root(own: Poly, poly: Poly, modulus: Poly) -> PolyFraction | None:
    """Returns a root of the polynomial as an element of the modulus's field, or None if it is not found to lie there.

    It does if it is the only root that the polynomial shares with its own, which is in X and irreducible over Q(alpha).
    """
    if degree(own, X) == 1:
        return root_of(own, X)
    if degree(modulus, X) % degree(own, X):
        return None
    field = Field(modulus, X)
    common = field.reduced(PolyFraction(_linear_subresultant(replaced(own, (X, Y)), poly))).top
    return quotient(field, *root_of(common / content(common, Y), Y)) if degree(common, Y) == 1 else None


def quotient(field: Field, top: Poly, bottom: Poly) -> PolyFraction:
    """Returns top / bottom as a reduced element, whose own bottom is free of X.

    With alpha free, Euclid's algorithm swells. So the linear equations for the quotient's coefficients are solved, by
    Bareiss's elimination, after which each row has the determinant on the diagonal.
    """
    if degree(bottom, X) == 0:
        return field.reduced(PolyFraction(top, bottom))
    if degree(field.modulus * bottom, ALPHA) == 0:
        return field.reduced(field.inverse(bottom).times(PolyFraction(top)))
    size = degree(field.modulus, X)
    columns = [field.reduced(PolyFraction(poly)) for poly in (*(bottom * X**i for i in range(size)), top)]
    rows = [[column.top // X**i % X for column in columns] for i in range(size)]
    determinant = ONE
    for i in range(size):
        rows[i:] = sorted(rows[i:], key=lambda row: not row[i])
        pivot = rows[i]
        for row in (*rows[:i], *rows[i + 1 :]):
            row[:] = [
                (entry * pivot[i] - above * row[i]) / determinant for entry, above in zip(row, pivot, strict=True)
            ]
        determinant = pivot[i]
    solved = combined((row[size] * column.bottom for row, column in zip(rows, columns, strict=False)), X)
    return PolyFraction(solved, determinant * columns[size].bottom).cancelled()


def root_of(line: Poly, variable: Poly) -> PolyFraction:
    """Returns the root of a polynomial of degree 1 in the variable."""
    constant, slope = coefficients(line, variable)
    return PolyFraction(-constant, slope)


def _linear_subresultant(first: Poly, second: Poly) -> Poly:
    """Returns a combination of the two whose degree in Y is at most 1, by Collins's remainder sequence."""
    first, second = sorted((first, second), key=lambda poly: -degree(poly, Y))
    lead = scale = ONE
    while degree(second, Y) > 1:
        gap = degree(first, Y) - degree(second, Y)
        remainder = first * leading(second, Y) ** (gap + 1) % second
        first, second = second, remainder / (lead * scale**gap)
        lead = leading(first, Y)
        scale = lead**gap * scale / scale**gap
    return first if degree(first, Y) == 1 else second


def substituted(field: Field, poly: Poly, variable: Poly, element: PolyFraction, kept: int) -> Poly:
    """Returns the polynomial with the element for the variable, modulo t^kept and up to a constant factor."""
    total, power = PolyFraction(ZERO), PolyFraction(ONE)
    for c in reversed(coefficients(poly, variable)):
        top, bottom = total.times(PolyFraction(element.top)).plus(power.times(PolyFraction(c)))
        total, power = (
            field.reduced(PolyFraction(top % T**kept, bottom)),
            field.reduced(power.times(PolyFraction(element.bottom))),
        )
    return total.top
