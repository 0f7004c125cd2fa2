"""Far coefficients of a rational function: exact for its poles at roots of unity, and residues for the others."""

from functools import cache
from math import gcd
from typing import Any

from flint import acb, arb, fmpq_poly

from .near import Near
from .residues import Quotient, Y, mirrored


class Rational:
    def __init__(self, top: Any, bottom: Any) -> None:
        whole, periodic = Quotient(top, bottom), fmpq_poly([1])
        for factor, order in whole.bottom.factor()[1]:
            periodic *= (
                factor**order
                if (factor / factor.leading_coefficient()).denom() == 1 and factor.numer().is_cyclotomic()
                else 1
            )
        others = whole.bottom // periodic
        share = whole.top * others.xgcd(periodic)[1] % periodic
        self._polynomial, rest = divmod((whole.top - share * others) // periodic, others)
        self._periodic = share, periodic
        # Poles of one modulus can cancel on a residue class, which balls would never show. So the classes go apart.
        self._period = gcd(*(i for i, c in enumerate(others.coeffs()) if c)) or 1
        others = _section(others, self._period, 0)
        self._classes = cache(
            lambda residue: Quotient(
                *_halved(_section(rest, self._period, residue % self._period), others, residue // self._period)
            )
        )

    def at(self, index: int) -> Near:
        half, residue = divmod(index, 2 * self._period)
        function, rest = self._classes(residue), arb()
        for pole in function.poles():
            rest -= (function.residue(pole, [(Y, -half - 1)]) * acb(pole.place) ** (-half - 1)).real
        return Near(self._exact_part(index), rest)

    def _exact_part(self, index: int) -> Any:
        """By Bostan and Mori's halving, under which a product of cyclotomic polynomials stays one."""
        (top, bottom), early = self._periodic, self._polynomial[min(index, len(self._polynomial))]
        while index and top:
            (top, bottom), index = _halved(top, bottom, index % 2), index // 2
        return early + top[0] / bottom[0]


def _section(poly: Any, period: int, residue: int) -> Any:
    return fmpq_poly(poly.coeffs()[residue::period])


def _halved(top: Any, bottom: Any, parity: int) -> tuple[Any, Any]:
    """The series of every second coefficient."""
    return _section(top * mirrored(bottom), 2, parity), _section(bottom * mirrored(bottom), 2, 0)
