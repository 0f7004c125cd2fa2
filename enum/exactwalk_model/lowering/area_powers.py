"""How one move changes the products D^a A^b, where A is twice the area and D is the level less that of the start.

A move of time t that leads to the level L + j from L turns D into D + j, and A into A + t (2 D + 2 start + j). Both are
linear, so a product becomes a combination of those whose degree a + b is no higher. The same holds for a reset.

An open fall with the jump J has j = J - d for any d >= 0, so there the combination's coefficients are polynomials in d.
They are written in the binomials binomial(d + r, r), each of which is the weight of an open fall of the order r.
"""

from collections import Counter, defaultdict
from functools import cache
from math import comb
from typing import NamedTuple

from ..walk.moves import Reach

Powers = tuple[int, int]  # (a, b) for D^a A^b
_Polynomial = dict[tuple[int, int], int]  # the coefficient of D^i d^r, at (i, r)


class Change(NamedTuple):
    """A move to the copy for `powers`, of this order if it is an open fall, whose weight is multiplied by a number."""

    powers: Powers
    order: int
    multiplier: int


class _Linear(NamedTuple):
    """The polynomial constant + by_level * D + by_depth * d."""

    constant: int
    by_level: int
    by_depth: int


def area_copies(power: int) -> list[Powers]:
    """Returns the products that this moment of the area takes. The first is 1."""
    return [(a, b) for b in range(power + 1) for a in range(power + 1 - b)]


def area_changes(power: int, start: int, reach: Reach, jump: int, time: int) -> dict[Powers, list[Change]]:
    """Returns, for each product before such a move, its coefficient in each product after it."""
    later = _Linear(jump, 1, -1 if reach == Reach.BELOW else 0)  # D after the move
    if reach == Reach.TO:
        later = _Linear(jump - start, 0, 0)
    gain = _Linear(time * (later.constant + 2 * start), time * (later.by_level + 1), time * later.by_depth)  # of A
    copies = area_copies(power)
    products: dict[Powers, _Polynomial] = {(0, 0): {(0, 0): 1}}  # later^a gain^b
    for a, b in copies[1:]:
        products[a, b] = _times(products[a - 1, b], later) if a else _times(products[a, b - 1], gain)
    by_order = {powers: _in_orders(product) for powers, product in products.items()}
    found: dict[Powers, list[Change]] = {powers: [] for powers in copies}
    for a, b in copies:
        for j in range(b + 1):  # the binomial theorem for (A + gain)^b
            for (i, order), c in by_order[a, b - j].items():
                found[i, j].append(Change((a, b), order, comb(b, j) * c))
    return found


def _times(polynomial: _Polynomial, linear: _Linear) -> _Polynomial:
    product: _Polynomial = defaultdict(int)
    for (i, r), c in polynomial.items():
        for place, multiplier in zip(((i, r), (i + 1, r), (i, r + 1)), linear, strict=True):
            if multiplier:
                product[place] += multiplier * c
    return product


def _in_orders(polynomial: _Polynomial) -> _Polynomial:
    """Returns the coefficients of D^i binomial(d + r, r) that are not zero."""
    found: _Polynomial = defaultdict(int)
    for (i, exponent), c in polynomial.items():
        for order, multiplier in _power_in_orders(exponent).items():
            found[i, order] += multiplier * c
    return {place: c for place, c in sorted(found.items()) if c}


@cache
def _power_in_orders(exponent: int) -> Counter[int]:
    """Returns d^exponent as a combination of b(r) = binomial(d + r, r), by d b(r) = (r + 1) (b(r + 1) - b(r))."""
    if exponent == 0:
        return Counter({0: 1})
    found = Counter[int]()
    for order, c in _power_in_orders(exponent - 1).items():
        found[order + 1] += (order + 1) * c
        found[order] -= (order + 1) * c
    return found
