"""The values of the parameters, cut into cases in which every sign that a derivation asks for is constant."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import arb_poly, fmpq_mpoly, fmpq_poly

from exactwalk_model.walk.weights import Weight

from ..algebraic.rings import primitive
from ..analysis.balls import complex_roots
from ..chains.functions import Function, from_weight, powers_of
from ..chains.positivity import Condition, PositiveRegion
from .numbers import NotCovered


class Sign(NamedTuple):
    """The statement that a polynomial has one of some signs."""

    polynomial: fmpq_mpoly
    allowed: frozenset[int]


class OpenSign(Exception):
    """The sign of an irreducible polynomial is not known in a case, which has to be cut in three."""

    def __init__(self, polynomial: fmpq_mpoly) -> None:
        self.polynomial = polynomial


class Impossible(Exception):
    """No values of the parameters meet a case's conditions."""


class SignCase:
    """The positive values of the parameters at which the conditions hold, and some polynomials have given signs.

    An equation that is linear in a parameter is solved for it, and that parameter then occurs in no number.
    """

    def __init__(
        self,
        one: fmpq_mpoly,
        names: Sequence[str],
        conditions: Iterable[Condition],
        signs: Iterable[tuple[fmpq_mpoly, int]] = (),
    ) -> None:
        self.one, self.names = Function(one), names
        self._region = PositiveRegion(list(conditions))
        self._solved: list[tuple[int, Function]] = []  # each such parameter's index, with its value
        self._zeros: list[fmpq_mpoly] = []  # the other equations
        self._known: dict[str, int | None] = {}
        for polynomial, sign in signs:
            if sign == 0:
                self._equate(polynomial)
            elif not self._region.require(polynomial * sign):
                raise Impossible

    def exact(self, weight: Weight) -> Function:
        """Returns the weight in this case."""
        return self.restricted(Function(from_weight(weight, self.names, self.one.top.context())))

    def restricted(self, function: Function) -> Function:
        """Returns a function without the parameters that have been solved for."""
        for index, value in self._solved:
            function = function.replaced(index, value)
        return function

    def sign(self, number: Function) -> int:
        """Returns the sign that a function of the parameters has throughout, or raises OpenSign."""
        if not number:
            return 0
        sign = 1
        for polynomial in (number.top, number.bottom):
            content, factors = polynomial.factor()
            sign *= 1 if content > 0 else -1
            for factor, count in factors:
                if (known := self.known_sign(factor)) is None:
                    raise OpenSign(factor)
                if known == 0 and polynomial is number.bottom:
                    raise NotCovered("a denominator vanishes")
                sign *= known**count
        return sign

    def known_sign(self, irreducible: fmpq_mpoly) -> int | None:
        """Returns the sign of a polynomial in the parameters if it is shown to be the same throughout."""
        key = str(irreducible)
        if key not in self._known:
            if primitive(irreducible) in self._zeros:
                self._known[key] = 0
            else:
                self._known[key] = next((sign for sign in (1, -1) if self._region.implies(irreducible * sign)), None)
        return self._known[key]

    def is_never_zero(self, irreducible: fmpq_mpoly, radicands: Iterable[fmpq_mpoly]) -> bool:
        """Returns whether a polynomial is shown not to vanish. No radicand does, as the kernels' roots are simple."""
        if self.known_sign(irreducible) or any(not radicand % irreducible for radicand in radicands):
            return True
        return len(self.names) == 1 and Function(irreducible).has_only(1) and self._excludes_roots_of(irreducible)

    def _excludes_roots_of(self, irreducible: fmpq_mpoly) -> bool:
        """Returns whether each positive root of a polynomial in the only parameter is shown to fail a condition."""

        def univariate(polynomial: fmpq_mpoly) -> fmpq_poly:
            coefficients = {int(exponents[0]): c for exponents, c in polynomial.terms()}
            return fmpq_poly([coefficients.get(power, 0) for power in range(max(coefficients) + 1)])

        conditions = [arb_poly(univariate(polynomial)) for polynomial, _ in self._region.conditions]
        real = (root.real for root, _ in complex_roots(univariate(irreducible)) if root.imag.is_zero())
        return all(root < 0 or any(condition(root) < 0 for condition in conditions) for root in real)

    def _equate(self, polynomial: fmpq_mpoly) -> None:
        """Adds the condition that a polynomial is zero. If it is linear in a parameter, it is solved for that."""
        for index in reversed(range(len(self.names))):
            parts = powers_of(polynomial, index)
            if parts.keys() == {0, 1} and parts[1].is_constant():
                value = Function(-parts[0], parts[1])
                conditions = [Condition(value.top, True)]
                for before, is_strict in self._region.conditions:
                    conditions.append(Condition(Function(before).replaced(index, value).top, is_strict))
                self._solved.append((index, value))
                self._zeros = [primitive(Function(zero).replaced(index, value).top) for zero in self._zeros]
                self._region = PositiveRegion([])
                if not all(self._region.require(*condition) for condition in conditions):
                    raise Impossible
                return
        self._zeros.append(primitive(polynomial))
