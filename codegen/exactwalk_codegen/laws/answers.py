"""What the analysis of a limit law returns: plain data, which needs neither FLINT nor SymPy."""

from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from ..analysis.answers import Root


class Shape(Enum):
    """The limit laws that can be named."""

    NORMAL = "normal"
    RAYLEIGH = "rayleigh"
    HALF_NORMAL = "half-normal"
    DISCRETE = "discrete"


class Unnamed(Enum):
    """The reasons for naming no law, each as the end of a sentence."""

    WIDE = "the variance grows faster than n, as it does for a mixture"
    NARROW = "the variance grows more slowly than n, and the statistic is not shown to stay bounded"
    NO_EQUATION = "the equation in which a variable marks the statistic is out of reach"
    COMPETING = "other singularities may compete with the one that rules"
    OTHER_FORM = "the generating function is not shown to have the form of a normal, Rayleigh or half-normal law"


class PowerTerm(NamedTuple):
    """The term constant * pi^of_pi * m^of_index."""

    constant: Root
    of_pi: Fraction
    of_index: Fraction


class PlainPgf(NamedTuple):
    """The function top / (bottom + multiplier * sqrt(radicand)) of t. Each is its coefficients, from t^0 up."""

    top: list[Root]
    bottom: list[Root]
    multiplier: list[Root]
    radicand: list[Root]


class LawOutcome(NamedTuple):
    """What becomes of the statistic X of the walks of stride * m + phase steps, as m grows."""

    stride: int
    phase: int
    mean: list[PowerTerm]  # the leading terms; none if it tends to 0
    variance: list[PowerTerm]
    law: Shape | Unnamed
    pgf: PlainPgf | None = None  # of a discrete law, if it was found
    # For the other laws, (X - drift * m) / (spread * sqrt(m)) tends to the standard one. The spread can be negative.
    drift_and_spread: tuple[Root, ...] = ()
