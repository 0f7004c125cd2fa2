"""What the analysis returns: plain data, which needs neither FLINT nor SymPy."""

from fractions import Fraction
from typing import NamedTuple

from ..algebraic.results import Plain


class Root(NamedTuple):
    """A real root of an irreducible polynomial in X and alpha, counted from the least."""

    polynomial: Plain
    rank: int


class Behaviour(NamedTuple):
    """Of the values after stride * m + phase steps. Without a growth they are zero from some point on.

    The generating function in m is the sum of constant * (1 - growth z)^exponent, and what matters less.
    """

    stride: int
    phase: int
    growth: Root | None = None
    terms: tuple[tuple[Fraction, Root], ...] = ()


class Regime(NamedTuple):
    """The behaviours for the alphas between two numbers, or at one. Their roots are ranked at the sample alpha."""

    low: Root
    high: Root | None  # None for no bound
    sample: Fraction
    behaviours: list[Behaviour]


PlainBall = tuple[tuple[int, int], ...]  # the middle and radius of its two parts, each as mantissa and exponent of 2


class RationalPart(NamedTuple):
    """The coefficients' numerators and denominators."""

    top: list[tuple[int, int]]
    bottom: list[tuple[int, int]]


class Local(NamedTuple):
    """Near rho, a series is the sum of terms[j] (1 - z / rho)^(j / cycle - order), and along the cut at most
    `remainder` times the next such power more."""

    rho: PlainBall
    cycle: int
    order: int
    terms: list[PlainBall]
    remainder: PlainBall


class Expansion(NamedTuple):
    """Without all those terms, the series is at most `most` in size where |z| = `outer`."""

    singular: list[Local]
    outer: PlainBall
    most: PlainBall
