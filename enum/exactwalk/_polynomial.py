"""Polynomials in alpha with exact coefficients."""

import math
import numbers
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeGuard, overload

from gmpy2 import mpq, mpz

from exactwalk_model.errors import InputError, quoted
from exactwalk_model.numbers import is_float, is_own_decimal, is_rational, rational, whole_number

from . import _sympy_hook
from ._coefficients import exact, product, require_room_for_power, value_at
from ._constant import ConstantAsNumber
from ._polynomial_text import abbreviated_text, whole_text
from ._types import Exact, Rational, _Ratio
from ._writing.layouts import LATEX, PLAIN

if TYPE_CHECKING:
    import sympy
    from numpy import float64
    from numpy.typing import NDArray

_sympy_hook.install()

_MOST_EXPONENT = 10**12  # as for a step count; no larger power of a polynomial fits any memory


class Polynomial(ConstantAsNumber):
    """An immutable polynomial in one parameter. It does arithmetic with its kind and with rationals.

    A constant one, such as a count, also works as the number that it is.
    """

    __slots__ = ("_coefficients", "_variable")
    __module__ = "exactwalk"

    def __init__(self, coefficients: Iterable[object] | numbers.Rational = (), variable: str = "alpha") -> None:
        """Makes the polynomial with these coefficients, from alpha^0 up. One rational by itself makes a constant."""
        if not isinstance(coefficients, Iterable):
            coefficients = [coefficients]
        kept: list[mpq] = [c if type(c) is mpz else exact(c) for c in coefficients]
        while kept and not kept[-1]:
            kept.pop()
        self._coefficients: tuple[mpq, ...] = tuple(kept)
        if not isinstance(variable, str) or not variable.isalnum():
            raise InputError(f"variable: {quoted(variable)} is not a name of letters and digits")
        self._variable = variable

    @property
    def variable(self) -> str:
        """The parameter's name."""
        return self._variable

    @property
    def coefficients(self) -> tuple[Exact, ...]:
        """The coefficients from alpha^0 up to the degree: gmpy2.mpz, or mpq where one is not whole. Zero has none."""
        return self._coefficients

    @property  # type: ignore[misc]
    def __class__(self) -> "type[Polynomial]":
        """The class that `isinstance` goes by, besides the type. For a constant it is a numbers.Rational.

        This is here so that `Fraction(count)` works: Fraction takes an object only if it is a numbers.Rational, and so
        do Decimal's comparisons. Polynomial as a whole must not claim that, since 1 + alpha is no number. Nor can
        constants be of a real subclass, since programs may rely on `type(count) is Polynomial`. So only this attribute
        differs, and `type`, pickles and copies all give the plain class.
        """
        return _RationalPolynomial if type(self) is Polynomial and self.degree <= 0 else type(self)

    @overload
    def __call__(self, alpha: "Polynomial") -> "Polynomial": ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, alpha: Rational) -> Exact: ...
    @overload
    def __call__(self, alpha: float) -> float | Exact: ...
    @overload
    def __call__(self, alpha: "NDArray[Any]") -> "NDArray[float64]": ...
    def __call__(self, alpha: Any) -> Any:
        """Returns the exact value, a gmpy2.mpq. A float that is not its own decimal, or an array, gets `evalf`.

        A Polynomial or a SymPy expression is put in.
        """
        if isinstance(alpha, Polynomial):
            return reduce(lambda total, c: total * alpha + c, reversed(self._coefficients), alpha * 0)
        if hasattr(alpha, "free_symbols") and not alpha.is_Rational:
            return self.to_sympy().subs(self._variable, alpha)
        if getattr(alpha, "ndim", 0) or (is_float(alpha) and not is_own_decimal(alpha)):
            return self.evalf(alpha)
        return mpq(*value_at(self._coefficients, rational(alpha, self._variable)))

    @overload
    def evalf(self, x: Rational | float) -> float: ...
    @overload
    def evalf(self, x: "NDArray[Any] | list[float]") -> "NDArray[float64]": ...
    def evalf(self, x: Any) -> Any:
        """Returns the float nearest to the exact value, however much cancels; for an array or list, a NumPy array."""
        if isinstance(x, list | tuple | range) or (hasattr(x, "__array__") and not isinstance(x, numbers.Number)):
            import numpy

            return numpy.vectorize(self.evalf, otypes=[float])(numpy.asarray(x, dtype=object))
        if is_float(x) and not math.isfinite(x):
            return math.nan
        point = Fraction(*x.as_integer_ratio()) if is_float(x) else rational(x, self._variable)
        top, bottom = map(int, value_at(self._coefficients, point))
        try:
            return top / bottom
        except OverflowError:
            return math.inf if top > 0 else -math.inf

    def derivative(self, order: int = 1) -> "Polynomial":
        """Returns the derivative of this order."""
        order = whole_number(order, "order", 0, _MOST_EXPONENT)
        terms = enumerate(self._coefficients[order:], order)
        return Polynomial((c * math.perm(i, order) for i, c in terms), self._variable)

    def to_sympy(self) -> "sympy.Expr":
        """Returns the polynomial as an expression in the plain sympy.Symbol of its variable."""
        import sympy

        alpha = sympy.Symbol(self._variable)
        terms = enumerate(self._coefficients)
        return sympy.Add(*(sympy.Rational(int(c.numerator), int(c.denominator)) * alpha**i for i, c in terms))

    _sympy_ = to_sympy  # through which SymPy's functions take it

    def _latex(self, _printer: object) -> str:
        """Returns the LaTeX for SymPy's printer, which looks for this method."""
        return whole_text(self._coefficients, self._variable, LATEX)

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def __eq__(self, other: object) -> bool:
        if is_float(other):
            return self.degree <= 0 and bool(self._number() == float(other))
        operand = self._operand(other)
        return NotImplemented if operand is None else self._coefficients == operand

    def __hash__(self) -> int:
        return hash(self._coefficients) if self.degree > 0 else hash(self._number())

    def __reduce__(self) -> tuple[type, tuple[object, str]]:
        return Polynomial, (self._coefficients, self._variable)

    @overload
    def __add__(self, other: _Ratio) -> "Polynomial": ...
    @overload
    def __add__(self, other: float) -> float: ...
    def __add__(self, other: object) -> "Polynomial | float":
        if self._meets_float(other):
            return float(self) + other
        if (operand := self._operand(other)) is None:
            return NotImplemented
        return self._result((a + b for a, b in zip_longest(self._coefficients, operand, fillvalue=0)), other)

    @overload
    def __mul__(self, other: _Ratio) -> "Polynomial": ...
    @overload
    def __mul__(self, other: float) -> float: ...
    def __mul__(self, other: object) -> "Polynomial | float":
        if self._meets_float(other):
            return float(self) * other
        if (operand := self._operand(other)) is None:
            return NotImplemented
        return self._result(product(self._coefficients, operand) if self and operand else (), other)

    __radd__ = __add__
    __rmul__ = __mul__

    @overload
    def __truediv__(self, other: _Ratio) -> "Polynomial": ...
    @overload
    def __truediv__(self, other: float) -> float: ...
    def __truediv__(self, other: object) -> "Polynomial | float":
        if self._meets_float(other):
            return float(self) / other
        if (operand := self._operand(other)) is None or len(operand) > 1:
            return NotImplemented
        if not operand:
            raise ZeroDivisionError("division of a polynomial by zero")
        return Polynomial((mpq(c) / operand[0] for c in self._coefficients), self._variable)

    @overload
    def __rtruediv__(self, other: _Ratio) -> "Polynomial": ...
    @overload
    def __rtruediv__(self, other: float) -> float: ...
    def __rtruediv__(self, other: object) -> "Polynomial | float":
        if self._meets_float(other):
            return other / float(self)
        if self.degree > 0 or (operand := self._operand(other)) is None:
            return NotImplemented
        return Polynomial(operand, self._variable) / self

    @overload
    def __pow__(self, exponent: SupportsIndex, modulus: SupportsIndex | None = None) -> "Polynomial": ...
    @overload
    def __pow__(self, exponent: float | Fraction) -> float: ...
    def __pow__(self, exponent: Any, modulus: SupportsIndex | None = None) -> "Polynomial | float":
        if modulus is not None:
            return Polynomial([pow(index(self), index(exponent), index(modulus))], self._variable)
        if self.degree <= 0 and is_rational(exponent) and exponent.denominator == 1:
            count = int(exponent.numerator)
            return self._power(count) if count >= 0 else 1 / self._power(-count)
        if self.degree <= 0 and (is_float(exponent) or is_rational(exponent)):
            return math.pow(self, exponent)
        return self._power(exponent)

    def __rpow__(self, base: object) -> "Polynomial | float":
        if self._meets_float(base):
            return math.pow(base, self)
        if self.degree > 0 or (operand := self._operand(base)) is None:
            return NotImplemented
        return Polynomial(operand, self._variable) ** self

    def _power(self, exponent: object) -> "Polynomial":
        """Returns the polynomial to a whole power that is not negative, by repeated squaring."""
        count = whole_number(exponent, "exponent", 0, _MOST_EXPONENT)
        require_room_for_power(self._coefficients, count)
        result = Polynomial([1], self._variable)
        for bit in f"{count:b}":
            result = result * result
            if bit == "1":
                result = result * self
        return result

    def __pos__(self) -> "Polynomial":
        return self

    def __neg__(self) -> "Polynomial":
        return self * -1

    @overload
    def __sub__(self, other: _Ratio) -> "Polynomial": ...
    @overload
    def __sub__(self, other: float) -> float: ...
    def __sub__(self, other: Any) -> "Polynomial | float":
        if self._meets_float(other):
            return float(self) - other
        if (operand := self._operand(other)) is None:
            return NotImplemented
        return self._result((a - b for a, b in zip_longest(self._coefficients, operand, fillvalue=0)), other)

    @overload
    def __rsub__(self, other: _Ratio) -> "Polynomial": ...
    @overload
    def __rsub__(self, other: float) -> float: ...
    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __str__(self) -> str:
        return whole_text(self._coefficients, self._variable, PLAIN)

    def __repr__(self) -> str:
        text = abbreviated_text(self._coefficients, self._variable, PLAIN, f" + ... (degree {self.degree})")
        return f"Polynomial({text})"

    def _repr_latex_(self) -> str:
        text = abbreviated_text(
            self._coefficients, self._variable, LATEX, rf" + \cdots \quad (\text{{degree {self.degree}}})"
        )
        return f"${text}$"

    def _meets_float(self, other: object) -> TypeGuard[float]:
        """Returns whether this is a constant and the other a float, so that the result is a float."""
        return self.degree <= 0 and is_float(other)

    def _operand(self, value: object) -> tuple[mpq, ...] | None:
        """Returns the coefficients of a number, or of a polynomial that goes with this one; or else None.

        Two polynomials go together if they have the same variable, or if one is constant.
        """
        if not isinstance(value, Polynomial) and is_rational(value):
            value = Polynomial([value])
        if not isinstance(value, Polynomial):
            return None
        if value.variable != self._variable and value.degree > 0 and self.degree > 0:
            return None
        return value._coefficients

    def _result(self, coefficients: Iterable[object], other: object) -> "Polynomial":
        """Returns the result of an operation with the other value, in the variable of whichever is not constant."""
        if isinstance(other, Polynomial) and other.degree > 0:
            return Polynomial(coefficients, other.variable)
        return Polynomial(coefficients, self._variable)


@numbers.Rational.register
class _RationalPolynomial(Polynomial):
    """The class that a constant Polynomial shows to `isinstance`. Calling it makes a plain Polynomial."""

    __slots__ = ()

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        return Polynomial(*arguments, **keywords)
