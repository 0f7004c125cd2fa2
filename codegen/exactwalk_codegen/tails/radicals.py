"""Series in closed form in the parameters, where each class of a tail depends on one root x (exact_sums.py).

The kernel x - psi(x) rises through 0 there, which picks the root of a quadratic for all values of the parameters at
once. Such an x is a variable until a sum is complete. With one parameter, an x of higher degree stays a variable, which
stands for the kernel's least positive root.
"""

from math import factorial, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from exactwalk_model.walk.weights import Weight

from ..chains.functions import ROOT, Function, powers_of
from .cases import SignCase
from .exact_sums import ExactSums, OneRoot
from .jets import Jet
from .least_roots import LeastRoot
from .numbers import NotCovered, solved
from .series import ChainSeries, Matrix
from .shape import TailMoves

MOST_ROOTS = 4  # the variables that there are for square roots, for least roots, and for the classes' x
_MOST_DEGREE = 18  # of a kernel; it bears only on how long a refusal takes
_NO_THEOREM = "its long run is not rational or quadratic by any theorem here"
_TRIED_PRIME_BITS = 20  # in the search for a number's square factors; it bears only on how a root reads


def ring(parameters: int) -> fmpq_mpoly_ctx:
    """Returns the ring of so many parameters, then the square roots, the least roots, and the classes' x."""
    counts = {"parameter": parameters, "radical": MOST_ROOTS, ROOT: MOST_ROOTS, "x": MOST_ROOTS}
    return fmpq_mpoly_ctx.get([f"{kind}{i}" for kind, count in counts.items() for i in range(count)], "degrevlex")


class RadicalSums(ExactSums[Function, Function]):
    """Sums series as functions of the parameters and of some roots, in one case."""

    def __init__(self, case: SignCase, converges: bool) -> None:
        """`converges` says that the series are known to, also beyond z = 1 unless they have a critical class."""
        self._case, self._one, self._first_radical, self._converges = case, case.one, len(case.names), converges
        self._variables = [Function(variable) for variable in case.one.top.context().gens()]
        self._roots: dict[int, Function] = {}  # the value of each x that the present series is written in, by its index
        self.radicands: list[fmpq_mpoly] = []  # whose positive roots the variables after the parameters stand for
        self.least_roots: list[LeastRoot] = []

    def exact(self, weight: Weight) -> Function:
        return self._case.exact(weight)

    def sign(self, number: Function) -> int:
        return self._case.sign(number)

    def value(self, number: Function) -> Function:
        return number

    def square_root(self, number: Function) -> Function:
        """Returns the positive root, with the square factors taken out of it."""
        content, factors = (number.top * number.bottom).factor()
        whole = abs(content.p * content.q)
        square = prod((base ** (count // 2) for base, count in whole.factor_smooth(_TRIED_PRIME_BITS)), start=1)
        outside = self._one * fmpq(square, content.q) / Function(number.bottom)
        radicand = self._one.top * (content.p * content.q // square**2)
        for factor, count in factors:
            outside *= Function(factor ** (count // 2))
            radicand *= factor ** (count % 2)
        outside *= self.sign(outside)
        if radicand.is_one():
            return outside
        if radicand not in self.radicands:
            if len(self.radicands) == MOST_ROOTS:
                raise NotCovered(f"its formulas would have more than {MOST_ROOTS} square roots")
            self.radicands.append(radicand)
        return outside * self._variables[self._first_radical + self.radicands.index(radicand)]

    def derivatives(self, series: ChainSeries[Function], order: int) -> list[Function]:
        """Returns the derivatives at z = 1 up to this order."""
        if not self._converges and not series.graph.chain.is_substochastic:
            raise NotCovered("the weights of a state sum to more than 1")
        self._roots = {}
        found = self._terms(series, order)
        for index, root in self._roots.items():
            found = tuple(term.replaced(index, root) for term in found)
        return [self._shortened(self._reduced(term)) * factorial(n) for n, term in enumerate(found)]

    def simplified(self, function: Function) -> Function:
        """Returns a value in a short form, with its square roots in the numerator if that is shown to be defined."""
        function = self._shortened(self._reduced(function))
        function.require_readable()
        for index in range(self._first_radical, self._first_radical + len(self.radicands)):
            conjugate = Function(function.bottom).replaced(index, self._variables[index] * -1).top
            if conjugate != function.bottom and (bottom := self._without_squares(function.bottom * conjugate)):
                other = Function(self._without_squares(function.top * conjugate), bottom)
                if all(self._case.is_never_zero(factor, self.radicands) for factor, _ in other.bottom.factor()[1]):
                    function = other
        return function

    def _shortened(self, function: Function) -> Function:
        for root in self.least_roots:
            function = root.shortened(function, lambda factor: self._case.is_never_zero(factor, self.radicands))
        return function

    def _reduced(self, function: Function) -> Function:
        return Function(self._without_squares(function.top), self._without_squares(function.bottom))

    def _without_squares(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Returns the polynomial with each square root to at most the first power."""
        for index, radicand in enumerate(self.radicands, self._first_radical):
            root, parts = self._variables[index].top, powers_of(polynomial, index).items()
            polynomial = sum((part * radicand ** (n // 2) * root ** (n % 2) for n, part in parts), root * 0)
        return polynomial

    def _with_several_roots(
        self, tail: TailMoves[Jet[Function]], drift: int | None, one: Jet[Function]
    ) -> Matrix[Jet[Function]]:
        raise NotCovered(_NO_THEOREM)

    def _least_root(self, system: OneRoot[Function], is_closed: bool) -> Function:
        """Returns x at z = 1 if it is rational, and otherwise a new variable for it. If closed, it must be below 1."""
        if len(self._roots) == MOST_ROOTS:
            raise NotCovered(f"its tails have more than {MOST_ROOTS} classes with irrational roots")
        index = self._first_radical + 2 * MOST_ROOTS + len(self._roots)
        x = self._variables[index]
        pivots: list[Jet[Function]] = []
        psi = solved(system.matrix(Jet((x,))), system.constants, Jet((self._one,)), pivots.append)[system.own]
        # Up to the root the pivots are positive, and so is x, and in a closed class 1 - x.
        kernel = prod((pivot.terms[0] for pivot in pivots), start=x - psi.terms[0])
        modulus = kernel / (self._one - x) if is_closed else kernel
        powers = powers_of(modulus.top, index)
        if not modulus.bottom.is_constant():
            raise NotCovered(_NO_THEOREM)
        if max(powers) - min(powers) > 2:
            return self._named_root(kernel, modulus, index)
        root = self._rising_root(modulus, index)
        if root.has_only(self._first_radical):
            return root
        self._roots[index] = root
        return x

    def _named_root(self, kernel: Function, modulus: Function, index: int) -> Function:
        """Returns the variable for the least positive root of a polynomial in x, which is a root of its factor too."""
        if len(self._case.names) != 1:  # several give formulas that nobody reads
            raise NotCovered(_NO_THEOREM)
        if max(powers_of(kernel.top, index)) > _MOST_DEGREE:
            raise NotCovered(f"its long run depends on a root of degree more than {_MOST_DEGREE}")
        for place in range(MOST_ROOTS):
            own = self._first_radical + MOST_ROOTS + place
            variable = self._variables[own]
            root = LeastRoot.of(kernel.replaced(index, variable).top, modulus.replaced(index, variable).top, own)
            if place == len(self.least_roots):
                self.least_roots.append(root)
            if self.least_roots[place] == root:
                return variable
        raise NotCovered(f"its formulas would have more than {MOST_ROOTS} roots of degree 3 or more")

    def _rising_root(self, kernel: Function, index: int) -> Function:
        """Returns the positive root at which a quadratic in one of the variables rises through 0."""
        parts = powers_of(kernel.top, index)
        c, b, a = (Function(parts.get(min(parts) + power, kernel.top * 0)) for power in range(3))
        if not self.sign(a):
            return c / b * -1
        return (self.square_root(b * b - a * c * 4) - b) / (a * 2)
