"""The model: a walk that can be lowered to its core, and can have its weights changed."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from math import comb

from .arguments import argument, setting
from .lowering.blueprint import Blueprint, lower
from .lowering.core import core_of
from .walk.rules import RuleSet
from .walk.weights import ALPHA, Monomial, Weight


class Model(RuleSet):
    """A walk as its file describes it. The engine and the derivations see only its `core`, which is a Model too."""

    @cached_property
    def unfolded(self) -> "Model":
        """The same walk with hidden layers in place of its patterns. Its moves still have their letters and times."""
        if not self.patterns:
            return self
        from .lowering.product import without_patterns  # most walks have none, and start sooner without this

        return without_patterns(self)

    @cached_property
    def core(self) -> "Model":
        """The same walk without patterns, a tally, letters and times."""
        if not self.tally:
            return core_of(self.unfolded)
        from .lowering.tallies import without_tally

        return core_of(without_tally(self.unfolded))

    @cached_property
    def blueprint(self) -> Blueprint:
        """The core as the engine's plain data."""
        return lower(self.core)

    @cached_property
    def weights(self) -> set[Weight]:
        """The weights that one step of the core can have, and its factors."""
        return super().weights if self.core is self else self.core.weights

    @cached_property
    def denominator(self) -> int:
        """The least integer that makes the coefficients of the core's moves integers."""
        return super().denominator if self.core is self else self.core.denominator

    def at(self, values: Fraction | Mapping[str, Fraction]) -> "Model":
        """Returns the walk with numbers in place of parameters; a single number is for its only one."""
        given = values if isinstance(values, Mapping) else dict.fromkeys(self.parameters, values)
        return self.reweighted(lambda weight: weight.at(given))

    def packed(self, places: Mapping[str, Fraction]) -> "Model":
        """Returns the walk with a power of alpha for each parameter."""
        return self.reweighted(lambda weight: weight.packed(places))

    def scaled(self, factor: Fraction | int) -> "Model":
        """Returns the walk whose values after n steps are factor^n times as large."""
        if factor == 1:  # A copy would have to be lowered again.
            return self
        return self.with_move_weights(lambda move: move.weight * factor**move.time)

    def homogeneous(self) -> "Model":
        """Returns the core with the weights w(alpha) / beta^degree, as polynomials in x = alpha / beta.

        After n steps the coefficient of x^i is that of alpha^i beta^(n degree - i). The factors must be numbers.
        """
        (name,) = self.parameters or (ALPHA,)

        def convert(weight: Weight) -> Weight:  # alpha^i = beta^degree x^i (1 + x)^(degree - i)
            return Weight(
                (term.times(Monomial(((name, j),))), c * comb(self.degree - term.degree, j))
                for term, c in weight.terms.items()
                for j in range(self.degree - term.degree + 1)
            )

        return self.core.with_move_weights(lambda move: convert(move.weight))


def too_many(model: Model | tuple[str, ...], most: int, what: str) -> str | None:
    """Returns the message for a model, or a list of names, that has more free parameters than something can take."""
    names = model if isinstance(model, tuple) else model.parameters
    if len(names) <= most:
        return None
    example = setting(names[-1], "1/2")
    if most:
        takes = "1 free parameter" if most == 1 else f"{most} free parameters"
        return f"{what} takes {takes}; set {len(names) - most} of {', '.join(names)}, as with {example}"
    if names == (ALPHA,):
        return f"{what} needs numbers; give `alpha` too"
    example = argument("parameters", dict.fromkeys(names, "1/2"))
    which = names[0] if len(names) == 1 else f"each of {', '.join(names)}"
    return f"{what} needs numbers; set {which}, as with {example}"
