"""Several parameters as powers of one, which is all that the engine knows.

An exponent that follows from the steps, the state and the other exponents (conservation.py) need not be counted, so its
parameter is set to 1. With `1:p,-1:q,0:r` that leaves only r. The free parameters become powers of alpha, whose digits
in some radices are their exponents (Kronecker's substitution). Each term of a result then gets all its exponents back.

Terms are written in the order of the last parameter's exponent, then of the one before it, and so on. An exponent
follows only from later ones, so that is also the order of the powers of alpha.
"""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import comb, gcd, lcm, prod
from operator import mul
from typing import NamedTuple

from exactwalk_model.errors import LimitError
from exactwalk_model.model import Model
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target

from .._writing.results import Entry, Exponents
from . import conservation
from .conservation import FIRST_EXPONENT, LEVEL, STEPS, Vector
from .term_counts import term_counts

_MOST_POWER = 10**17  # of alpha, as in the engine's unit.c; and of any sum that gives an exponent, so it fits a long
_FEW_TERMS = 10**6  # A row of no more is not worth closer bounds.
_MOST_TERMS = 10**30  # a higher bound is no more hopeless, and might not fit a double
_POWER_TRIM = 16  # characters around a name and its exponent's digits, in any format
_SPARSE_SLOWNESS = 16  # a term of the sparse sweep takes as long as so many dense ones; it bears only on speed


class Exponent(NamedTuple):
    """How a parameter's exponent follows from a term of a result, as in walk.h's ew_exponent."""

    by_steps: int
    by_level: int
    by_label: list[int]  # for each shown layer, or one number for a sum
    by_digit: list[int]
    divisor: int


class TermBounds(NamedTuple):
    """Bounds on the terms that are not zero, as in walk.h's ew_term_bounds."""

    row: float
    value: float
    dimension: int
    kept: float


class Packing:
    """The packing of a walk's parameters for one target, or for rows, up to some step count and under some ceiling."""

    def __init__(self, model: Model, target: Target | None, last: int, max_level: int | None) -> None:
        self._core, self._target, self._last, self.names = model.core, target, last, model.parameters
        self._highest = model.farthest(last) if max_level is None else min(model.farthest(last), max(max_level, 0))
        self._farthest = model.farthest(last) if model.integers else self._highest
        self._order = self.names[::-1]  # of the exponents in a vector
        self._moves = conservation.move_edges(self._core, self._order)
        self._offsets, self._basis = self._results_space()
        self.free = tuple(name for name in self.names if self._place(name) in self._basis)
        self.radices = tuple(self._radix(name) for name in self.free[:-1])

    @cached_property
    def model(self) -> Model:
        """The core with a power of alpha for each free parameter, and with 1 for the others."""
        if self._length > _MOST_POWER:
            raise LimitError("the polynomials would have too many terms; ask for fewer steps, or set some parameters")
        return self._core.packed(dict.fromkeys(self.names, Fraction(0)) | self.places)

    @cached_property
    def places(self) -> dict[str, Fraction]:
        """The power of alpha that stands for each free parameter."""
        return {name: Fraction(prod(self.radices[:i]), self._unit(name)) for i, name in enumerate(self.free)}

    @cached_property
    def exponents(self) -> list[Exponent]:
        """For each parameter, how its exponent is found again."""
        return [self._exponent(name) for name in self.names]

    @cached_property
    def monomial_width(self) -> int:
        """A bound on the characters that the parameters' powers take in one term."""
        return sum(len(name) + len(str(self._degree(name))) + _POWER_TRIM for name in self.names)

    @cached_property
    def term_bounds(self) -> TermBounds:
        """The bounds for the sparse sweep.

        A layer has at most the terms of one state for each level. Or else count the terms of a whole layer, where the
        level may follow from the exponents. A sweep toward a target keeps only some levels; see term_counts.py.
        """
        core = self._core
        directions = conservation.space_of(core, self._order, self._moves).directions
        in_state = conservation.echelon_basis(directions)
        state_names = [name for name in self.names if self._place(name) in in_state]
        level_last = conservation.echelon_basis((v[STEPS], *v[FIRST_EXPONENT:], v[LEVEL]) for v in directions)
        layer_names = [name for name in self.names if self._place(name) - 1 in level_last]
        in_layer = self._levels * self._monomials(state_names)
        dimension = len(state_names)
        if self._levels > self._last:  # Fewer levels than steps have stopped growing.
            dimension += 1
        if len(self.names) + 1 not in level_last and self._monomials(layer_names) < in_layer:
            in_layer, dimension = self._monomials(layer_names), len(layer_names)
        row = len(core.layers) * in_layer
        factor_terms = max([1, *(len(factor.terms) for factor in core.factors.values())])
        value = min(self._monomials(self.free), row * factor_terms)
        kept = row
        if self._target and row > _FEW_TERMS and (counts := term_counts(self._moves, core.start.level, self._last)):
            floor, ceiling = -self._farthest if core.integers else 0, self._highest
            low, high = self._target.ends
            low, high = floor if low is None else low, ceiling if high is None else high
            kept = min(kept, len(core.layers) * counts.most_on_the_way(low, high, floor, ceiling))
            value = min(value, len(core.layers) * counts.most_between(low, high) * factor_terms)
        row, value, kept = (min(max(bound, 1), _MOST_TERMS) for bound in (row, value, kept))
        return TermBounds(float(row), float(value), dimension, float(kept))

    @cached_property
    def is_sparse(self) -> bool:
        """Whether stepping on the terms alone is quicker than on all the powers of alpha up to the degree."""
        if not self.free:
            return False
        return _SPARSE_SLOWNESS * self.term_bounds.row < len(self._core.layers) * self._levels * self._length

    def unpacked(self, entry: Entry, powers: Iterable[int] | None = None) -> Entry:
        """Returns an entry of the packed model as the terms in the parameters.

        Its coefficients are those of these powers of alpha, or else of all from 0 up.
        """
        label = level = 0
        if isinstance(entry.place, State):
            label, level = self._core.shown_layers.index(entry.place.layer), entry.place.level
        rules = [
            (rule.by_steps * entry.steps + rule.by_level * level + rule.by_label[label], rule.by_digit, rule.divisor)
            for rule in self.exponents
        ]

        def exponents(power: int) -> Exponents:
            digits = []
            for radix in self.radices:
                power, digit = divmod(power, radix)
                digits.append(digit)
            digits.append(power)
            return tuple([(base + sum(map(mul, by_digit, digits))) // divisor for base, by_digit, divisor in rules])

        if powers is None:
            powers = [power for power, c in enumerate(entry.coefficients) if c]
        coefficients = tuple(filter(None, entry.coefficients))
        return Entry(entry.steps, entry.place, coefficients, tuple(map(exponents, powers)))

    def layout_data(self) -> dict[str, object]:
        """Returns the fields of an ew_layout that tell the printer of the packing."""
        return {"radices": list(self.radices), "exponents": [rule._asdict() for rule in self.exponents]}

    def _place(self, name: str) -> int:
        """Returns the place of the name's exponent in a vector."""
        return FIRST_EXPONENT + self._order.index(name)

    def _results_space(self) -> tuple[list[Vector], dict[int, Vector]]:
        """Returns an offset for each label of the results, and the echelon basis of their directions."""
        core, target = self._core, self._target
        nodes: dict[Hashable, Hashable] = {layer: label for label, layer in enumerate(core.shown_layers)}
        if target:
            nodes = {layer: 0 for layer in core.shown_layers if target.takes(layer)}
        edges = self._moves | conservation.showing_edges(core, self._order, nodes)
        offsets, directions = conservation.space_of(core, self._order, conservation.leading_to(edges, nodes.values()))
        if target and self._target_level is None:
            directions.add(conservation.any_level(self._order))
        unreached = offsets[core.start.layer]  # Any vector will do for a label that no term has.
        labels = range(1 if target else len(core.shown_layers))
        return [offsets.get(label, unreached) for label in labels], conservation.echelon_basis(directions)

    @property
    def _target_level(self) -> int | None:
        """The level of all the target's states, if they have only one."""
        low, high = self._target.ends if self._target else (None, None)
        return low if low == high else None

    def _exponent(self, name: str) -> Exponent:
        """Returns the rule by which the name's exponent follows from the coordinates that have a pivot."""
        place = self._place(name)
        slopes = {pivot: Fraction(vector[place], vector[pivot]) for pivot, vector in self._basis.items()}
        divisor = lcm(*(slope.denominator for slope in slopes.values()))
        by = {pivot: int(slope * divisor) for pivot, slope in slopes.items()}
        by_steps, by_level = by.get(STEPS, 0), by.get(LEVEL, 0)
        by_digit = [by[self._place(free)] * self._unit(free) for free in self.free]
        by_label = [divisor * offset[place] - sum(by[i] * offset[i] for i in by) for offset in self._offsets]
        if self._target:  # A level beyond the walk's reach has no terms, so it needs no rule.
            level = self._target_level or 0
            by_label, by_level = [by_label[0] + by_level * (level if abs(level) <= self._farthest else 0)], 0
        sizes = [by_steps * (self._last + 1), by_level * (self._farthest + 1), max(map(abs, by_label)), divisor]
        sizes += [number * self._radix(free) for number, free in zip(by_digit, self.free, strict=True)]
        if sum(map(abs, sizes)) > _MOST_POWER:
            raise LimitError(f"the exponents of {name} would be too large; ask for fewer steps, or give it a value")
        return Exponent(by_steps, by_level, by_label, by_digit, divisor)

    @cached_property
    def _levels(self) -> int:
        """A bound on the number of levels that a walk reaches."""
        return self._highest + 1 + (self._farthest if self._core.integers else 0)

    @cached_property
    def _length(self) -> int:
        """A bound on the coefficients of a dense value, up to its degree in alpha."""
        return prod(map(self._radix, self.free))

    @cached_property
    def _multiplied(self) -> int:
        """The number of weights in a walk's product: one for each step, and its factor if the core has those."""
        return self._last + 1 if self._core.factors else self._last

    @cached_property
    def _terms(self) -> set[tuple[Vector, Vector]]:
        """The exponents of the weights' terms at k = 0, each with their growth in k."""
        return {term for weight in self._core.weights for term in conservation.exponents_of(weight, self.names)}

    def _most_exponents(self, name: str) -> list[int]:
        """Returns the name's highest exponent in each of the weights' terms, at the levels that a walk reaches."""
        i = self.names.index(name)
        return [powers[i] + rates[i] * (self._highest + 1) for powers, rates in self._terms]

    def _degree(self, name: str) -> int:
        """Returns a bound on the name's exponent in any value."""
        return max(self._most_exponents(name)) * self._multiplied

    def _unit(self, name: str) -> int:
        """Returns the greatest common divisor of the name's exponents. Its digit counts multiples of that."""
        i = self.names.index(name)
        return gcd(*(number for powers, rates in self._terms for number in (powers[i], rates[i])))

    def _radix(self, name: str) -> int:
        """Returns a number above the name's digit in any value."""
        return self._degree(name) // self._unit(name) + 1

    def _monomials(self, names: Sequence[str]) -> int:
        """Returns a bound on the number of different exponents that these names have together in any value.

        A name's exponents are counted in their unit. Names are put into a group if that leaves the
        highest total degree of a term in the group as it was. With d that degree, a product of n weights is one of
        C(d n + g, g) monomials in the g names of the group. And if the weights have only m monomials besides 1, and
        none with k in an exponent, there are at most C(n + m, m) products of those.
        """
        groups: list[tuple[int, list[int]]] = []  # each its number of names, and its total degree in each term
        for name in names:
            unit = self._unit(name)
            own = [exponent // unit for exponent in self._most_exponents(name)]
            for place, (count, degrees) in enumerate(groups):
                joint = [a + b for a, b in zip(degrees, own, strict=True)]
                if max(joint) == max(degrees) == max(own):
                    groups[place] = count + 1, joint
                    break
            else:
                groups.append((1, own))
        bound = prod(comb(max(degrees) * self._multiplied + count, count) for count, degrees in groups)
        terms = {term for weight in self._core.weights for term in conservation.exponents_of(weight, names)}
        if any(any(rates) for _, rates in terms):
            return bound
        kinds = sum(any(powers) for powers, _ in terms)
        return min(bound, comb(self._multiplied + kinds, kinds))
