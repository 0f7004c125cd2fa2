"""What the analyses of limit laws share: an outcome for each residue class of the step count that has walks."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Generic, NamedTuple, TypeVar

from exactwalk_model.errors import NoFormulaError

from ..algebraic.rings import Poly, X, univariate
from ..algebraic.solving import ALL_STEPS, Section
from ..analysis import cuts
from ..analysis.balls import with_enough_precision
from ..analysis.dominant import MOST_PERIOD, Periodic
from .moments import Sums

OfClass = TypeVar("OfClass")


class Found(NamedTuple, Generic[OfClass]):
    """A class's outcome, which is None if it has no walks from some point on, and the cuts up to which that holds."""

    outcome: OfClass | None
    cuts: list[Poly]


class ByClasses(ABC, Generic[OfClass]):
    """An analysis, as alpha_ranges.py takes one, of a walk with these weights. `total` makes the sums of its weight."""

    def __init__(self, weights: list[Poly], total: Callable[[], Sums]) -> None:
        self.weights = weights
        self.total = cache(total)
        self._found = cache(self._classes)

    @abstractmethod
    def one_class(self, section: Section, alpha: Fraction) -> Found[OfClass]:
        """Returns what is found for one class. Raises Periodic if it has to be taken apart."""

    def without_walks(self, section: Section, alpha: Fraction) -> Found[OfClass]:
        """Returns what is found for a class whose total weight has no singularity."""
        return Found(None, list(cuts.sample_if_special(self.total().candidates(section), alpha)))

    def answer(self, sample: Fraction) -> list[OfClass]:
        """Returns the outcome of each residue class that has walks. Raises NoFormulaError if none has."""
        outcomes = [found.outcome for found in self._found(sample) if found.outcome]
        if not outcomes:
            raise NoFormulaError("from some step count on, no walk ends there")
        return outcomes

    def cuts(self, sample: Fraction) -> Iterator[Poly]:
        return (cut for found in self._found(sample) for cut in found.cuts)

    def is_harmless(self, cut: Poly, before: Fraction, after: Fraction) -> bool:
        """Returns False, since no cut of a law is shown to be harmless."""
        return False

    def likely_cuts(self) -> Iterator[Poly]:
        if self.total.cache_info().currsize:  # Otherwise a weight was negative, or no alpha has an equation.
            yield from cuts.where_any_two_compete(self.total().candidates(ALL_STEPS))

    def _classes(self, alpha: Fraction) -> list[Found[OfClass]]:
        """Returns what is found for classes that hold each step count once."""
        if any(univariate(weight, X, alpha)[0] < 0 for weight in self.weights):
            raise NoFormulaError("a weight is negative, so the statistic has no distribution")
        period, _ = self.total().function.period()
        return self._split(ALL_STEPS, max(period, 1), alpha)

    def _split(self, section: Section, period: int, alpha: Fraction) -> list[Found[OfClass]]:
        """Returns what is found for the section's parts modulo so many times its modulus."""
        modulus = section.modulus * period
        if modulus > MOST_PERIOD:
            raise NoFormulaError(f"its moments oscillate with a period above {MOST_PERIOD}")
        found = []
        for residue in range(section.residue, modulus, section.modulus):
            part = Section(modulus, residue)
            try:
                found.append(with_enough_precision(partial(self.one_class, part, alpha)))
            except Periodic as several:
                found += self._split(part, several.period, alpha)
        return found
