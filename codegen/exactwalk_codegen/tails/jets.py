"""The first terms of a series in z - 1, whose coefficients are exact numbers."""

from dataclasses import dataclass
from typing import Generic

from ..chains.network import product
from .numbers import Value


@dataclass(frozen=True)
class Jet(Generic[Value]):
    """One, two or three terms. The result of an operation has as many as both operands have."""

    terms: tuple[Value, ...]

    @staticmethod
    def constant(value: Value, length: int) -> "Jet[Value]":
        return Jet((value, *[value * 0] * (length - 1)))

    def _operand(self, other: "Jet[Value] | int") -> "Jet[Value]":
        return other if isinstance(other, Jet) else Jet.constant(self.terms[0] * 0 + other, len(self.terms))

    def __add__(self, other: "Jet[Value] | int") -> "Jet[Value]":
        return Jet(tuple(a + b for a, b in zip(self.terms, self._operand(other).terms, strict=False)))

    def __sub__(self, other: "Jet[Value] | int") -> "Jet[Value]":
        return self + other * -1

    def __mul__(self, other: "Jet[Value] | int") -> "Jet[Value]":
        return Jet(product(self.terms, self._operand(other).terms))

    def __truediv__(self, other: "Jet[Value] | int") -> "Jet[Value]":
        divisor = self._operand(other).terms
        quotient: list[Value] = []
        for n, term in enumerate(self.terms[: len(divisor)]):
            known = sum((earlier * divisor[n - i] for i, earlier in enumerate(quotient)), term * 0)
            quotient.append((term - known) / divisor[0])
        return Jet(tuple(quotient))
