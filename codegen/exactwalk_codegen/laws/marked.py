"""The equation of F(z, t), the generating function in which t marks the statistic. T stands for t.

It is for one residue class of the step count, and z marks a whole stride.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from exactwalk_model.model import Model
from exactwalk_model.walk.tally import COUNTER
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import Weight

from ..algebraic.blocks import Blocks, Node, Tail
from ..algebraic.field import Field
from ..algebraic.findings import Unknown
from ..algebraic.guessing import Certificate
from ..algebraic.indexing import Indexing
from ..algebraic.parts import indexed
from ..algebraic.rings import (
    ALPHA,
    PARAMETERS,
    ZERO,
    Poly,
    PolyFraction,
    T,
    X,
    Y,
    Z,
    coefficients,
    combined,
    content,
    derivative,
    factors,
    from_weight,
    leading,
    replaced,
    resultant,
    valuation,
)
from ..algebraic.solving import Section, solve
from ..algebraic.system import System
from ..algebraic.tail_kernel import branch_points
from ..analysis.dominant import in_powers
from .elements import Element

MARK = "the statistic"  # No parameter has a space in its name.


class Marked(NamedTuple):
    """An irreducible equation of F, and the curves in z and t outside which F is analytic where it can be continued."""

    equation: Poly  # in Y, z, T and alpha
    branching: list[Poly]  # irreducible, and each holds z

    @property
    def candidates(self) -> list[Poly]:
        """The curves on which F may branch or have a pole."""
        return factors([leading(self.equation, Y), *self.branching], Z)

    def of_derivative(self) -> Poly:
        """Returns an equation of the derivative of F in z."""
        equation = self.equation
        return _equation_of(PolyFraction(-derivative(equation, Z), derivative(equation, Y)), equation)


def with_mark(counting: Model) -> Model:
    """Returns the walk without its tally, in which the parameter MARK marks the count."""
    walk = replace(counting, tally=None, declared=(*counting.declared, MARK))
    return walk.reweighted(lambda weight: weight.replaced(COUNTER, Weight.of(1, MARK)))


def renamed(poly: Poly, walk: Model) -> Poly:
    """Returns a polynomial in a marked walk's parameters with T for the mark, and alpha for the other one."""
    slots = zip(PARAMETERS, walk.parameters, strict=False)
    return replaced(poly, *((slot, T if name == MARK else ALPHA) for slot, name in slots))


def by_count(walk: Model, target: Target) -> Callable[[Section], Marked]:
    """Returns what gives each class's equation, for a walk that has the parameter MARK."""
    solved = cache(lambda: solve(walk, target))

    def marked(section: Section) -> Marked:
        system, solution = solved()
        branch = indexed(walk, target, solution.function, Indexing(section.residue, section.modulus))
        return Marked(renamed(branch.equation, walk), _branching(system.blocks, walk, section.modulus))

    return marked


def by_level(walk: Model, target: Target, section: Section) -> Marked:
    """Returns a class's equation with t for the last level, which is put together from the proved solution."""
    system, solution = solve(walk, target, section, for_script=True)  # so that every tail has the matrix R
    certificate = solution.certificate()
    equation = _equation_of(_LevelSum(system, certificate).function(), certificate.generator.equation)
    equation = replaced(equation, (Y, Y * Z**section.residue))
    in_strides = combined(coefficients(equation / Z ** valuation(equation, Z), Z)[:: section.modulus], Z)
    return Marked(in_strides, _branching(system.blocks, walk, section.modulus))


def _branching(blocks: Blocks, walk: Model, stride: int) -> list[Poly]:
    """Returns the curves on which a class's function may branch."""
    return factors((renamed(in_powers(point, stride), walk) for point in factors(branch_points(blocks), Z)), Z)


def _equation_of(function: PolyFraction, modulus: Poly) -> Poly:
    """Returns the irreducible equation in Y of a rational function of a root Y of an irreducible polynomial."""
    power = resultant(modulus, function.bottom * X - function.top, Y)  # a power of it, and a factor that is free of X
    power = replaced(power / content(power, X), (X, Y))
    return power / power.gcd(derivative(power, Y))


class _LevelSum:
    """The sum of t^level times the generating function, over the target's states; system.py names the unknowns."""

    def __init__(self, system: System, certificate: Certificate) -> None:
        self._system, self._certificate = system, certificate
        self._zero = Element(Field(certificate.generator.equation, Y), PolyFraction(ZERO))
        self._over_denominator = self._zero.of(1) / certificate.denominator

    def function(self) -> PolyFraction:
        """Returns the sum as a quotient of two polynomials in the generator Y."""
        system, blocks = self._system, self._system.blocks
        top, bottom = self._zero, self._zero.of(1)
        for i, node in enumerate(blocks.core):
            top += self._unknown(("f", 0, 0, i)) * self._share(node)
        for t, tail in enumerate(blocks.tails):
            for b in range(1, system.last_block(tail) + 1):
                for i in range(len(tail.phases)):
                    top += self._unknown(("g", t, b, i)) * self._share(self._phase(tail, b, i)) * bottom
            if system.is_open(tail):
                far_top, far_bottom = self._beyond(t, tail)
                top, bottom = top * far_bottom + far_top * bottom, bottom * far_bottom
        return PolyFraction(top.fraction.top * bottom.fraction.bottom, top.fraction.bottom * bottom.fraction.top)

    def _beyond(self, t: int, tail: Tail) -> tuple[Element, Element]:
        """Returns the top and the bottom of the sum over the blocks beyond the last one, b.

        With u for the power of t from block to block, that is g(b) (1 - u R)^-1 R times the shares in the block b + 1.
        Faddeev and LeVerrier's recurrence gives the adjugate and the determinant of 1 - u R, power by power of u.
        """
        last, rows, zero = self._system.last_block(tail), tail.rising_phases, self._zero
        phases = range(len(tail.phases))
        r = {(i, j): self._unknown(("R", t, i, j)) for i in rows for j in phases}
        ends = {i: sum((r[i, j] * self._share(self._phase(tail, last + 1, j)) for j in phases), zero) for i in rows}
        starts = {i: self._unknown(("g", t, last, i)) for i in rows}
        top, bottom = zero, zero.of(1)
        adjugate = {(i, j): zero.of(1 if i == j else 0) for i in rows for j in rows}
        shift = tail.direction * self._system.blocks.width
        for k in range(1, len(rows) + 1):
            term = sum((starts[i] * entry * ends[j] for (i, j), entry in adjugate.items()), zero)
            top += term * self._mark((k - 1) * shift)
            adjugate = {(i, j): sum((r[i, via] * adjugate[via, j] for via in rows), zero) for i, j in adjugate}
            coefficient = sum((adjugate[i, i] for i in rows), zero) / -k
            bottom += coefficient * self._mark(k * shift)
            adjugate |= {(i, i): adjugate[i, i] + coefficient for i in rows}
        return top, bottom

    def _phase(self, tail: Tail, block: int, phase: int) -> Node:
        """Returns the node of a phase in one of the tail's blocks."""
        blocks = self._system.blocks
        return blocks.core[tail.phases[phase]].moved(block * tail.direction * blocks.width)

    def _unknown(self, unknown: Unknown) -> Element:
        """Returns the proved value of one of the system's unknowns."""
        return self._over_denominator * self._certificate.numerators[unknown]

    def _share(self, node: Node) -> Element:
        """Returns t^level times the node's share in the target."""
        system = self._system
        shown = system.blocks.model.shown(node.state)
        share = from_weight(system.share(node, system.target), system.blocks.parameters)
        return self._mark(shown.level) * share if shown else self._zero

    def _mark(self, level: int) -> Element:
        """Returns t^level."""
        return self._zero.reducing(PolyFraction(T ** max(level, 0), T ** max(-level, 0)))
