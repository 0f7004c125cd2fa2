"""The polynomial system x = Phi(z, x), whose only solution in power series is the walk's generating functions.

With U, S, D and W for a tail's moves outward, across, inward and falling further, and the tail's number in each
name, the unknowns are

    ("f", 0, 0, i)     the node i of the core
    ("R", tail, i, j)  the walks from the phase i to the phase j one block out that never return to the first block:
                       R = z (U + R S + R^2 D + R V W)
    ("V", tail, i, j)  R^2 + R^3 + ..., where there are falls: V = (R + V) R
    ("g", tail, b, i)  the phase i of the block b: g(b) = g(b - 1) R, where g(0) is a part of f
    ("B", tail, k, i)  the sum over b >= 1 of binomial(b - 1, k) g(b): B(k) = (B(k - 1) + B(k)) R, where B(-1) = g(0)
    FUNCTION           the target, a linear combination of those

For the area's moments, a fall by d blocks has the matrix W + binomial(d - 2, 1) W1 + binomial(d - 2, 2) W2 + ... Then
R V W stands for R (V W + V1 W1 + V2 W2 + ...), with the further unknowns

    ("Vk", tail, i, j) the sum over d >= 2 of binomial(d - 2, k) R^d: V1 = (V + V1) R, V2 = (V1 + V2) R, ...

R has a row for each phase with a move outward, so long jumps outward make it large. If fewer phases are entered by a
move inward, and there are no falls, another matrix may take its place. It has a column for each of those:

    ("G", tail, i, j)  the walks from the phase i that first leave their block inward at the phase j:
                       G = z (D + S G + U G^2)

Before a walk's last step into a block from within, it may have been further out. So R = z (U + R (S + U G)), and the
equations y = x R above become y = z (x U + y S + y U G).

The first terms of every unknown follow from fewer terms of the others, because R and G have the factor z.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from exactwalk_model.errors import InputError
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ONE, ZERO, Weight

from .blocks import Blocks, Node, Tail
from .findings import Unknown

Vector = list[Unknown]  # one unknown for each phase

FUNCTION: Unknown = ("F", 0, 0, 0)
MOST_BLOCKS = 110  # that may have unknowns g; the limit only keeps a derivation from taking very long


class Summand(NamedTuple):
    """The product of the weight, of z^steps, and of at most two unknowns."""

    weight: Weight
    steps: int
    unknowns: tuple[Unknown, ...]


@dataclass(frozen=True)
class System:
    """The equations for a walk's generating functions, and for one target's."""

    blocks: Blocks
    target: Target
    residue: int = 0  # only the nodes whose clock shows this count towards the target
    allows_returns: bool = False  # whether G may take the place of R

    def __post_init__(self) -> None:
        if any(self.last_block(tail) > MOST_BLOCKS for tail in self.blocks.tails):
            raise InputError(f"state: formulas reach {MOST_BLOCKS * self.blocks.width} levels beyond the boundary")

    def last_block(self, tail: Tail) -> int:
        """Returns the last block that has unknowns g. Beyond it, the target takes all of a layer or none."""
        if self.target.layer and self.target.layer.named:
            return 1
        ends = (end for end in self.target.ends if end is not None)
        return max([1, *((end - tail.edge) * tail.direction // self.blocks.width for end in ends)])

    def is_open(self, tail: Tail) -> bool:
        """Whether the target goes on for ever along the tail."""
        low, high = self.target.ends
        return (high if tail.direction > 0 else low) is None

    def has_returns(self, tail: Tail) -> bool:
        """Whether the tail has the unknowns G, and not R."""
        return self.allows_returns and not tail.falls and len(tail.reversed.rising_phases) < len(tail.rising_phases)

    def sums(self, tail: Tail) -> int:
        """Returns how many of the sums B(k) are needed."""
        needed = 0
        if tail.exits or tail.falls:  # every block passes something to the core
            needed = 1 + len(tail.fall_differences)
        if self.is_open(tail):  # the shares are polynomials in b, of the moment's degree
            needed = max(needed, (self.target.moment or 0) + 1)
        return needed

    @cached_property
    def equations(self) -> dict[Unknown, list[Summand]]:
        """For each unknown, the summands that it is the sum of."""
        found = self._core_equations()
        for t, tail in enumerate(self.blocks.tails):
            found |= _return_equations(t, tail) if self.has_returns(tail) else _matrix_equations(t, tail)
            found |= self._block_equations(t, tail)
        found[FUNCTION] = [Summand(share, 0, (unknown,)) for unknown, share in self._combination() if share]
        return found

    def _core_equations(self) -> dict[Unknown, list[Summand]]:
        """Returns the equations for f: a walk in the core is empty, or has come by a step from the core or a tail."""
        found: dict[Unknown, list[Summand]] = {("f", 0, 0, i): [] for i in range(len(self.blocks.core))}
        found["f", 0, 0, 0].append(Summand(ONE, 0, ()))

        def add_step(source: Unknown, node: int, weight: Weight) -> None:
            found["f", 0, 0, node].append(Summand(weight, 1, (source,)))

        for (i, j), weight in self.blocks.moves.items():
            add_step(("f", 0, 0, i), j, weight)
        for t, tail in enumerate(self.blocks.tails):
            for (i, j), weight in tail.inward.items():
                add_step(("g", t, 1, i), tail.phases[j], weight)
            for k, exits in enumerate([tail.exits, *tail.exit_differences]):
                for (i, node), weight in exits.items():
                    add_step(("B", t, k, i), node, weight)
            # The sum over b >= 2 of binomial(b - 2, k) g(b) is B(k) - B(k - 1) + ..., which ends with B(0) and g(1).
            for k, falls in enumerate([tail.falls, *tail.fall_differences]):
                for (i, j), weight in falls.items():
                    sums: list[Unknown] = [*(("B", t, lower, i) for lower in range(k, -1, -1)), ("g", t, 1, i)]
                    for place, unknown in enumerate(sums):
                        add_step(unknown, tail.phases[j], weight * -1 if place % 2 else weight)
        return found

    def _block_equations(self, t: int, tail: Tail) -> dict[Unknown, list[Summand]]:
        """Returns the equations for g and B in the tail with the number t."""
        phases = range(len(tail.phases))
        times_r = _product_by_returns if self.has_returns(tail) else _product_by_matrix

        def vector(letter: str, index: int) -> list[Unknown]:
            """Returns the entries of g(index) or B(index)."""
            if (letter, index) in (("g", 0), ("B", -1)):
                return [("f", 0, 0, node) for node in tail.phases]
            return [(letter, t, index, i) for i in phases]

        found: dict[Unknown, list[Summand]] = {}
        for b in range(1, self.last_block(tail) + 1):
            found |= times_r(t, tail, vector("g", b), [vector("g", b - 1)])
        for k in range(self.sums(tail)):
            found |= times_r(t, tail, vector("B", k), [vector("B", k - 1), vector("B", k)])
        return found

    def _combination(self) -> Iterator[tuple[Unknown, Weight]]:
        """Yields the unknowns that the target is made of, each with its multiplier.

        The sums B take an open tail as if the target had no ends, and the first blocks make up for that. All blocks of
        a tail follow the same rules, so a phase has the same factor in each, and without ends its share is a polynomial
        in the block's number. Newton's forward differences write that in the binomials of the sums B.
        """
        core = self.blocks.core
        endless = self.target._replace(span=(None, None)) if self.target.span else self.target
        for i, node in enumerate(core):
            yield ("f", 0, 0, i), self.share(node, self.target)
        for t, tail in enumerate(self.blocks.tails):
            shift = tail.direction * self.blocks.width
            for i, node in enumerate(core[number] for number in tail.phases):
                for b in range(1, self.last_block(tail) + 1):
                    there = node.moved(b * shift)
                    share = self.share(there, self.target)
                    if self.is_open(tail):
                        share += self.share(there, endless) * -1
                    yield ("g", t, b, i), share
                if self.is_open(tail):
                    shares = [self.share(node.moved((b + 1) * shift), endless) for b in range(self.sums(tail))]
                    for k in range(self.sums(tail)):
                        yield ("B", t, k, i), shares[0]
                        shares = [later + earlier * -1 for earlier, later in pairwise(shares)]

    def share(self, node: Node, target: Target) -> Weight:
        """Returns what the weight of the walks that end in the node is multiplied by in the target's sum."""
        model = self.blocks.model
        shown = model.shown(node.state)
        if shown is None or node.clock != self.residue:
            return ZERO
        return model.factor(node.state) * target.factor(shown)


def power_sum_letters(tail: Tail) -> list[str]:
    """Returns the letters of those matrices V, V1, V2, ... that the tail has."""
    return ["V", *(f"V{k + 1}" for k in range(len(tail.fall_differences)))] if tail.falls else []


def _matrix_equations(t: int, tail: Tail) -> dict[Unknown, list[Summand]]:
    """Returns the equations for R and V in the tail with the number t."""
    rows, columns = tail.rising_phases, range(len(tail.phases))
    found: dict[Unknown, list[Summand]] = {("R", t, i, j): [] for i in rows for j in columns}
    for (i, j), weight in tail.outward.items():
        found["R", t, i, j].append(Summand(weight, 1, ()))
    for i in rows:
        for (k, j), weight in tail.across.items():
            found["R", t, i, j].append(Summand(weight, 1, (("R", t, i, k),)))
        for (k, j), weight in tail.inward.items():
            found["R", t, i, j] += [Summand(weight, 1, (("R", t, i, via), ("R", t, via, k))) for via in rows]
        letters = pairwise(["R", *power_sum_letters(tail)])
        for (lower, own), falls in zip(letters, [tail.falls, *tail.fall_differences], strict=False):
            for (k, j), weight in falls.items():
                found["R", t, i, j] += [Summand(weight, 1, (("R", t, i, via), (own, t, via, k))) for via in rows]
            for j in columns:
                pairs = (((letter, t, i, via), ("R", t, via, j)) for letter in (lower, own) for via in rows)
                found[own, t, i, j] = [Summand(ONE, 0, pair) for pair in pairs]
    return found


def _return_equations(t: int, tail: Tail) -> dict[Unknown, list[Summand]]:
    """Returns the equations for G in the tail with the number t. Its transpose is R for the reversed tail."""

    def transposed(unknown: Unknown) -> Unknown:
        _, _, i, j = unknown
        return "G", t, j, i

    return {
        transposed(unknown): [summand._replace(unknowns=tuple(map(transposed, summand.unknowns))) for summand in right]
        for unknown, right in _matrix_equations(t, tail.reversed).items()
    }


def _product_by_matrix(t: int, tail: Tail, y: Vector, parts: list[Vector]) -> dict[Unknown, list[Summand]]:
    """Returns the equations y = x R, where x is the sum of the parts."""
    rows = tail.rising_phases
    return {
        unknown: [Summand(ONE, 0, (x[i], ("R", t, i, j))) for x in parts for i in rows] for j, unknown in enumerate(y)
    }


def _product_by_returns(t: int, tail: Tail, y: Vector, parts: list[Vector]) -> dict[Unknown, list[Summand]]:
    """Returns the equations y = z (x U + y S + y U G), where x is the sum of the parts."""
    found: dict[Unknown, list[Summand]] = {unknown: [] for unknown in y}
    columns = tail.reversed.rising_phases
    for (i, j), weight in tail.across.items():
        found[y[j]].append(Summand(weight, 1, (y[i],)))
    for (i, j), weight in tail.outward.items():
        found[y[j]] += [Summand(weight, 1, (x[i],)) for x in parts]
        for back in columns:
            found[y[back]].append(Summand(weight, 1, (y[i], ("G", t, j, back))))
    return found
