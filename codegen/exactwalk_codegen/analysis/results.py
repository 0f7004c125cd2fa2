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
