"""A statistic's mean, variance and limit law, for each residue class of the step count and for all alpha.

They are found at a sample alpha, exactly over Q(alpha). They hold until the ruling singularity meets another candidate
(analysis/cuts.py), a leading term vanishes, or a constant changes its formula. The tests of local_form.py add no cuts:
what they show are identities between the singular terms of all the moments, which stay true by fact 2 there.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from exactwalk_model import waiting
from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from ..algebraic.blocks import find_blocks
from ..algebraic.rings import Poly, T, X, coefficients, from_weight, replaced
from ..algebraic.solving import Section
from ..analysis import cuts
from ..analysis.alpha_ranges import pieces
from ..analysis.answers import AlphaPiece, Root
from ..analysis.balls import Imprecise, Number, identified
from .answers import LawOutcome, PlainPgf, PowerTerm, Shape, Unnamed
from .classes import ByClasses, Found
from .elements import Element
from .local_form import continuous_law, is_alone, pgf_factors, places_at_one
from .marked import MARK, Marked, by_count, by_level, renamed, with_mark
from .moments import MOST_REACH, AsymptoticSeries, Moments, Sums
from .pgf import pgf


def regimes(model: Model, target: Target) -> list[AlphaPiece[list[LawOutcome]]]:
    """Returns the outcomes on each range of alpha, for the count that the model has a tally of, or else the level."""
    return pieces(model, lambda walk: Laws(walk, target))


class Laws(ByClasses[LawOutcome]):
    """The analysis whose answer is an outcome for each residue class that has walks."""

    def __init__(self, model: Model, target: Target) -> None:
        equation: Callable[[Section], Marked]
        if model.tally:
            walk = with_mark(model)
            higher = [(replace(model, tally=model.tally._replace(power=power)), target) for power in (1, 2)]
            equation = by_count(walk, target)
        else:
            walk = model
            higher = [(model, target.with_moment(power)) for power in (1, 2)]
            equation = partial(by_level, model, target)
        marked_weights = (from_weight(weight, walk.parameters) for weight in find_blocks(walk).model.weights)
        weights = [c for weight in marked_weights for c in coefficients(renamed(weight, walk), T) if c]
        super().__init__(weights, lambda: Sums(walk.at({MARK: Fraction(1)}), target))
        self._has_both_signs = model.integers and not model.tally
        self._higher = cache(lambda: [Sums(*one) for one in higher])
        self._marked = cache(partial(_if_within_reach, equation))

    def one_class(self, section: Section, alpha: Fraction) -> Found[LawOutcome]:
        plain, higher = self.total(), self._higher()
        for reach in range(1, MOST_REACH + 1):
            if (ruling := plain.ruling(section, alpha, reach)) is None:
                return self.without_walks(section, alpha)
            others = [sums.ruling(section, alpha, reach, ruling.place) for sums in higher]
            moments = Moments(ruling, others, alpha, reach)
            if moments.variance.leading is not None or moments.variance.is_within(-1):
                break
        constants = Constants(moments, alpha)
        constants.add_candidates([poly for sums in (plain, *higher) for poly in sums.candidates(section)])
        mean, variance = constants.leading(moments.mean, with_root=True), constants.leading(moments.variance)
        outcome = LawOutcome(*section, mean, variance, Unnamed.NARROW)
        return Found(self._with_law(outcome, moments, constants), constants.cuts)

    def _with_law(self, outcome: LawOutcome, moments: Moments, constants: "Constants") -> LawOutcome:
        """Returns the outcome with the law that is shown, or with the reason why none is."""
        has_variance = moments.second.is_within(0)
        is_tight = has_variance or (moments.mean.is_within(0) and not self._has_both_signs)
        if not is_tight and moments.variance.leading != 2:
            return outcome._replace(law=Unnamed.NARROW if moments.variance.is_within(1) else Unnamed.WIDE)
        marked = self._marked(Section(outcome.stride, outcome.phase))
        if marked is None:
            return outcome._replace(law=Unnamed.NO_EQUATION)
        waiting.report("checking the limit law")
        constants.add_candidates(places_at_one(marked))
        if not is_alone(marked, moments.place, constants.alpha):
            return outcome._replace(law=Unnamed.COMPETING)
        if is_tight:
            outcome = outcome._replace(law=Shape.DISCRETE)
            # Without a bound on the second moment, rare walks may add to the mean what the limit law does not have.
            function = pgf(pgf_factors(marked, moments), moments.mean.term(0) if has_variance else None)
            if function is None:
                return outcome
            parts = ([constants.root(c) for c in part.coefficients(T)] for part in function)
            return outcome._replace(pgf=PlainPgf(*parts))
        law = continuous_law(marked, moments)
        if isinstance(law, Unnamed):
            return outcome._replace(law=law)
        drift, shift, variance = moments.mean.term(2), moments.mean.term(1), moments.variance.term(2)
        # The standard Rayleigh law has the second moment 2, and the other two have 1.
        square = (variance + shift * shift) / (2 if law == Shape.RAYLEIGH else 1)
        spread = constants.square_root(square, sign=shift.stripped(T) if shift else square)
        return outcome._replace(law=law, drift_and_spread=(constants.root(drift), spread))


def _if_within_reach(equation: Callable[[Section], Marked], section: Section) -> Marked | None:
    with suppress(NoFormulaError):
        return equation(section)
    return None


class Constants:
    """Turns the constants of one class into plain data, and gathers the cuts of all that its outcome rests on."""

    def __init__(self, moments: Moments, alpha: Fraction) -> None:
        self._moments, self._numbers, self.alpha = moments, moments.numbers, alpha
        self.cuts: list[Poly] = []
        self._add_nonzero(moments.rho, moments.constant)

    def add_candidates(self, candidates: list[Poly]) -> None:
        """Adds where the ruling singularity meets one of these."""
        distinct = [poly for i, poly in enumerate(candidates) if poly not in candidates[:i]]
        self.cuts += cuts.sample_if_special(distinct, self.alpha)
        self.cuts += cuts.where_met(self._moments.place.polynomial, distinct)

    def _add_nonzero(self, *elements: Element) -> None:
        """Adds where one of these numbers is zero or infinite."""
        for element in elements:
            self.cuts += cuts.where_sign_changes(self._numbers.number(element))

    def root(self, element: Element) -> Root:
        """Returns a number that is shown."""
        return self._shown(self._numbers.number(element))

    def square_root(self, square: Element, sign: Element) -> Root:
        """Returns the square root of a positive number that has the sign of another."""
        side = self._numbers.ball(sign).real
        if side.contains(0):
            raise Imprecise
        poly, ball = self._numbers.number(square)
        root = ball.sqrt() if side > 0 else -ball.sqrt()
        return self._shown(identified(replaced(poly, (X, X**2)), self.alpha, root))

    def leading(self, series: AsymptoticSeries, with_root: bool = False) -> list[PowerTerm]:
        """Returns the leading terms; `with_root`, a term in m comes with that in sqrt(m)."""
        first = series.leading
        if first is None:
            return []
        self._add_nonzero(*(c for c, _ in self._moments.by_pi(series.term(first))))
        return [
            PowerTerm(self.root(c), of_pi, Fraction(order, 2))
            for order in ([2, 1] if with_root and first == 2 else [first])
            for c, of_pi in self._moments.by_pi(series.term(order))
        ]

    def _shown(self, number: Number) -> Root:
        self.cuts += cuts.where_renamed(number)
        return number.root(self.alpha)
