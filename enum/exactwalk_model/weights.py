"""Weights: polynomials in alpha with rational coefficients, parsed and never evaluated as code."""

import re
from fractions import Fraction
from itertools import zip_longest

from .errors import InputError, quoted, suggestion
from .numbers import parse_decimal

Weight = tuple[Fraction, ...]  # from alpha^0 up, with no trailing zero

MOST_DEGREE = 64
MOST_NESTING = 32
MOST_LENGTH = 2000
MOST_BITS = 4096

ONE: Weight = (Fraction(1),)
_ALPHA: Weight = (Fraction(0), Fraction(1))
_BETA: Weight = (Fraction(1), Fraction(-1))
_NAMES = {"alpha": _ALPHA, "α": _ALPHA, "beta": _BETA, "β": _BETA}
_SPELLINGS = {"**": "^", "·": "*", "×": "*", "²": "^2", "³": "^3"}
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|[a-z_]+|\S")


def add(left: Weight, right: Weight) -> Weight:
    total = [a + b for a, b in zip_longest(left, right, fillvalue=Fraction(0))]
    while total and not total[-1]:
        total.pop()
    return tuple(total)


def multiply(left: Weight, right: Weight) -> Weight:
    product = [Fraction(0)] * (len(left) + len(right) - 1 if left and right else 0)
    for i, a in enumerate(left):
        if a:
            for j, b in enumerate(right):
                product[i + j] += a * b
    return tuple(product)


def evaluate(weight: Weight, alpha: Fraction) -> Fraction:
    return sum((c * alpha**i for i, c in enumerate(weight)), Fraction(0))


def parse_weight(text: str) -> Weight:
    if len(text) > MOST_LENGTH:
        raise InputError(f"the weight is longer than the limit of {MOST_LENGTH} characters")
    for spelling, meaning in _SPELLINGS.items():
        text = text.replace(spelling, meaning)
    parser = _Parser(_TOKEN.findall(text.lower()))
    weight = parser.sum(0)
    if parser.next:
        raise InputError(f"unexpected {quoted(parser.next)} in the weight")
    return weight


def _limited(weight: Weight) -> Weight:
    if len(weight) > MOST_DEGREE + 1:
        raise InputError(f"the weight's degree is beyond the limit of {MOST_DEGREE}")
    if any(max(abs(c.numerator), c.denominator).bit_length() > MOST_BITS for c in weight):
        raise InputError(f"a number in the weight is beyond the limit of {MOST_BITS} bits")
    return weight


def _negated(weight: Weight) -> Weight:
    return tuple(-c for c in weight)


def _reciprocal(weight: Weight) -> Weight:
    if len(weight) != 1:
        raise InputError("a weight is a polynomial in alpha: divide only by a non-zero number")
    return (1 / weight[0],)


def _power(base: Weight, exponent: Weight) -> Weight:
    count = exponent[0] if exponent else Fraction(0)
    if len(exponent) > 1 or count.denominator != 1:
        raise InputError("an exponent must be a whole number")
    if abs(count) > MOST_BITS:
        raise InputError(f"an exponent is beyond the limit: {MOST_DEGREE} for alpha, {MOST_BITS} for a number")
    if count < 0:
        base = _reciprocal(base)
    result = ONE
    for bit in f"{abs(count.numerator):b}":
        result = _limited(multiply(result, result))
        if bit == "1":
            result = _limited(multiply(result, base))
    return result


class _Parser:
    """Recursive descent. Each method returns the value of what it has read."""

    def __init__(self, tokens: list[str]) -> None:
        self._tokens = iter(tokens)
        self.next = next(self._tokens, "")

    def take(self) -> str:
        token, self.next = self.next, next(self._tokens, "")
        return token

    def sum(self, depth: int) -> Weight:
        total = self.product(depth)
        while self.next in ("+", "-"):
            total = _limited(add(total, self.product(depth)))  # the sign belongs to the first factor
        return total

    def product(self, depth: int) -> Weight:
        product = self.factor(depth)
        while self.next in ("*", "/", "(") or self.next.isalpha():
            operator = self.take() if self.next in ("*", "/") else "*"
            factor = self.factor(depth)
            product = _limited(multiply(product, factor if operator == "*" else _reciprocal(factor)))
        return product

    def factor(self, depth: int) -> Weight:
        if depth > MOST_NESTING:
            raise InputError(f"the weight is nested beyond the limit of {MOST_NESTING} levels")
        if self.next in ("+", "-"):
            return self.factor(depth + 1) if self.take() == "+" else _negated(self.factor(depth + 1))
        base = self.atom(depth)
        if self.next != "^":
            return base
        self.take()
        return _power(base, self.factor(depth + 1))

    def atom(self, depth: int) -> Weight:
        token = self.take()
        if token == "(":
            inner = self.sum(depth + 1)
            if self.take() != ")":
                raise InputError("a ')' is missing in the weight")
            return inner
        if token in _NAMES:
            return _NAMES[token]
        if (number := parse_decimal(token)) is not None:
            return _limited((number,) if number else ())
        if token.isidentifier():
            hint = suggestion(token, ("alpha", "beta")) or "; a weight may use alpha and beta"
            raise InputError(f"unknown name {quoted(token)}{hint}")
        found = f"unexpected {quoted(token)}" if token else "the weight ends early"
        raise InputError(f"{found}; a weight looks like 1/2, beta or 2*alpha^2")
