"""Rational functions of the parameters."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.walk.weights import Weight

from ..algebraic.findings import Plain
from ..algebraic.rings import plain

MOST_TERMS = 1000  # in a numerator or a denominator; nobody reads more, and their gcds grow slow
ROOT = "root"  # how the name of a variable begins that stands for a root of degree 3 or more
_MOST_TERMS_WITH_ROOT = 6000  # on the way to a result, in which the root's equation may cancel nearly all of them

Operand: TypeAlias = "Function | fmpq | int"


class Factored(NamedTuple):
    """A number times powers of irreducible polynomials, whose exponents are in the order of the parameters."""

    number: Fraction
    powers: list[tuple[Plain, int]]


class Function:
    """A quotient of two polynomials in lowest terms, whose denominator has the leading coefficient 1."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        if bottom is None:
            self.top, self.bottom = top, top.context().constant(1)
        else:
            common = top.gcd(bottom) * bottom.leading_coefficient()
            self.top, self.bottom = top / common, bottom / common
        if self._terms > MOST_TERMS and (self._terms > _MOST_TERMS_WITH_ROOT or not self._has_root):
            self.require_readable()

    @property
    def _terms(self) -> int:
        return max(len(self.top), len(self.bottom))

    @property
    def _has_root(self) -> bool:
        degrees = zip(self.top.context().names(), self.top.degrees(), self.bottom.degrees(), strict=True)
        return any(name.startswith(ROOT) and max(above, below) > 0 for name, above, below in degrees)

    def require_readable(self) -> None:
        """Raises NoFormulaError if the function has too many terms for a result."""
        if self._terms > MOST_TERMS:
            raise NoFormulaError(f"its formulas would have more than {MOST_TERMS} terms")

    def _operand(self, other: Operand) -> "Function":
        return other if isinstance(other, Function) else Function(self.top.context().constant(other))

    def __add__(self, other: Operand) -> "Function":
        other = self._operand(other)
        common = self.bottom.gcd(other.bottom)
        ours, theirs = self.bottom / common, other.bottom / common
        return Function(self.top * theirs + other.top * ours, self.bottom * theirs)

    def __sub__(self, other: Operand) -> "Function":
        return self + other * -1

    def __mul__(self, other: Operand) -> "Function":
        other = self._operand(other)
        return Function(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Operand) -> "Function":
        other = self._operand(other)
        return Function(self.top * other.bottom, self.bottom * other.top)

    def __pow__(self, exponent: int) -> "Function":
        """Returns a power from 0 on. It goes by squares, so that one with too many terms is soon refused."""
        result = self._operand(1)
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self.top == other.top and self.bottom == other.bottom

    def has_only(self, count: int) -> bool:
        """Returns whether no variable occurs in it but so many first ones."""
        return not any(degree > 0 for part in (self.top, self.bottom) for degree in part.degrees()[count:])

    def replaced(self, index: int, value: "Function") -> "Function":
        """Returns the function with a value in place of the variable with this index."""

        def at_value(polynomial: fmpq_mpoly) -> Function:
            return sum((Function(part) * value**n for n, part in powers_of(polynomial, index).items()), value * 0)

        return at_value(self.top) / at_value(self.bottom)

    def factored(self, known_sign: Callable[[fmpq_mpoly], int | None] = lambda _: None) -> Factored:
        """Returns the function in factors, each of which is known to be positive or has a positive lowest term."""
        number, powers = fmpq(1), []
        for polynomial, sign in ((self.top, 1), (self.bottom, -1)):
            content, factors = polynomial.factor()
            number *= content**sign
            for factor, count in factors:
                _, lowest = min(factor.terms(), key=lambda term: sum(term[0]))
                if (known_sign(factor) or lowest) < 0:
                    factor, number = -factor, number * (-1) ** count
                powers.append((plain(factor), sign * count))
        return Factored(Fraction(int(number.p), int(number.q)), powers)


def from_weight(weight: Weight, names: Sequence[str], ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """Returns a weight as a polynomial in a ring whose first variables are the parameters with these names."""
    others = (0,) * (ring.nvars() - len(names))
    terms = weight.terms.items()
    return ring.from_dict({(*map(term.power, names), *others): fmpq(c.numerator, c.denominator) for term, c in terms})


def powers_of(polynomial: fmpq_mpoly, index: int) -> dict[int, fmpq_mpoly]:
    """Returns the coefficient of each power of the variable with this index that occurs."""
    parts: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for exponents, c in polynomial.terms():
        parts.setdefault(int(exponents[index]), {})[(*exponents[:index], 0, *exponents[index + 1 :])] = c
    return {power: polynomial.context().from_dict(terms) for power, terms in parts.items()}


def simplest_first(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Returns the distinct polynomials in an order in which the earlier conditions tend to imply the later ones."""
    distinct = {str(polynomial): polynomial for polynomial in polynomials}.values()
    return sorted(distinct, key=lambda polynomial: (polynomial.total_degree(), -len(polynomial), polynomial.coeffs()))
