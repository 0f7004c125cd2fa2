"""A walk as a finite core and up to two tails of identical blocks.

A block is as many levels as the longest jump, rounded up to the period of the rules. So in a tail a step stays in its
block, or goes one block outward or inward, or leaves for a state of the core. An open fall also reaches all lower
blocks. The states of a block are its phases.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.lowering.core import unrolled
from exactwalk_model.model import Model
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.states import State
from exactwalk_model.walk.weights import ZERO, Weight

from .components import components

# The limits on the nodes of the core and of a block. They only keep a derivation from taking very long.
MOST_CORE = 600
MOST_PHASES = 128

Matrix = dict[tuple[int, int], Weight]  # the entries that are not zero, by row and column


class Node(NamedTuple):
    """A state, and the step count modulo some number, for a formula that is about one residue of it."""

    state: State
    clock: int = 0

    def moved(self, levels: int) -> "Node":
        """Returns the node that is so many levels higher."""
        return Node(State(self.state.layer, self.state.level + levels), self.clock)


@dataclass
class Tail:
    """The blocks 0, 1, 2, ... in one direction, and the moves that all of them from 1 on have.

    Block 0 belongs to the core, and `phases` are its nodes' numbers there. The matrices' rows are phases, and so are
    their columns, except those of `exits`.
    """

    direction: int  # 1 for upward, -1 for downward
    edge: int  # the level of block 0 that is nearest to the rest of the core
    phases: list[int] = field(default_factory=list)
    outward: Matrix = field(default_factory=dict)
    across: Matrix = field(default_factory=dict)
    inward: Matrix = field(default_factory=dict)
    falls: Matrix = field(default_factory=dict)  # to each block that is two or more inward
    exits: Matrix = field(default_factory=dict)  # to nodes of the core that are not in block 0
    # An open fall of a higher order has weights that are polynomials in its length. Then `falls` is for two blocks
    # inward and `exits` for block 1, and these are their first, second, ... differences from one block to the next.
    # Such falls lead only from one copy of a statistic to a later one, and so never within one of the `classes`.
    fall_differences: list[Matrix] = field(default_factory=list)
    exit_differences: list[Matrix] = field(default_factory=list)

    @property
    def rising_phases(self) -> list[int]:
        """The phases that have a move outward. The other rows of R are zero."""
        return sorted({i for i, _ in self.outward})

    @cached_property
    def reversed(self) -> "Tail":
        """The tail in which each move between phases leads the other way. Falls and exits are left out."""
        matrices = self.inward, self.across, self.outward
        outward, across, inward = ({(j, i): weight for (i, j), weight in matrix.items()} for matrix in matrices)
        return Tail(self.direction, self.edge, self.phases, outward, across, inward)

    @cached_property
    def classes(self) -> "list[tuple[list[int], Tail]]":
        """The greatest sets of phases that all lead to one another, each with the tail that has only those phases."""
        matrices = self.outward, self.across, self.inward, self.falls
        successors: dict[int, list[int]] = {i: [] for i in range(len(self.phases))}
        for matrix in matrices:
            for i, j in matrix:
                successors[i].append(j)
        found = []
        for members in map(sorted, components(successors, successors.__getitem__)):
            places = {phase: i for i, phase in enumerate(members)}
            outward, across, inward, falls = (
                {(places[i], places[j]): weight for (i, j), weight in matrix.items() if i in places and j in places}
                for matrix in matrices
            )
            phases = [self.phases[i] for i in members]
            found.append((members, Tail(self.direction, self.edge, phases, outward, across, inward, falls)))
        return found

    def block(self, state: State, width: int) -> int:
        """Returns the number of the state's block, which is negative for a state that is not in this tail."""
        if state.layer.named:
            return -1
        return (state.level - self.edge) * self.direction // width


@dataclass
class Blocks:
    """A walk's core and tails, with the moves within each and between them."""

    model: Model  # with constant weights, and without words and times
    parameters: tuple[str, ...]  # the walk's, of which a finite one may not meet all
    width: int  # of a block, in levels
    core: list[Node]  # the start comes first
    moves: Matrix  # within the core
    tails: list[Tail]


def find_blocks(model: Model, modulus: int = 1) -> Blocks:
    """Returns the walk's core and tails, with clocks that count the steps modulo the modulus.

    They have the nodes that the start can reach, if every phase of a tail is taken to occur in each of its blocks.
    """
    core = _with_constant_weights(model)
    period = lcm(*core.periods)
    width = max(core.longest_jump, 1)
    width += -width % period
    order = max((move.order for source, moves in core.rules.items() if source.period for move in moves), default=0)
    blocks = Blocks(core, model.parameters, width, [], {}, _empty_tails(core, width))
    for tail in blocks.tails:
        tail.fall_differences += ({} for _ in range(order))
        tail.exit_differences += ({} for _ in range(order))
    numbers: dict[Node, int] = {}

    def number(node: Node) -> int:
        """Returns the node's place in the core, to which a new one is added."""
        if node not in numbers:
            numbers[node] = len(blocks.core)
            blocks.core.append(node)
            for tail in blocks.tails:
                if tail.block(node.state, width) == 0:
                    tail.phases.append(numbers[node])
            _require_small(blocks, model)
        return numbers[node]

    def arrows(node: Node) -> Iterator[tuple[Node, Weight]]:
        """Yields where one step leads from the node, and with what weight."""
        _, moves = core.rule(node.state)
        if node.state.level > MOST_CORE and any(move.reach == Reach.BELOW for move in moves):
            raise _large_core(model)  # before the fall's targets are listed, which may be any number
        for state, weight in core.moves(node.state):
            yield Node(state, (node.clock + 1) % modulus), weight

    def add_row(tail: Tail, row: int, node: Node) -> None:
        """Enters the moves of a phase. They are read in block 2, from which each kind leads to a block of its own.

        Those that lead to the core are also read in as many other blocks as their polynomials take.
        """
        shift = tail.direction * width
        from_block = [dict(arrows(node.moved(b * shift))) for b in range(1, order + 3)]
        by_block = {1: tail.inward, 2: tail.across, 3: tail.outward}
        for target in dict.fromkeys(target for found in from_block[1:] for target in found):
            block, weights = tail.block(target.state, width), [found.get(target, ZERO) for found in from_block]
            if block < 0:
                _enter_differences([tail.exits, *tail.exit_differences], (row, number(target)), weights)
            elif block == 0:
                column = tail.phases.index(number(target))
                _enter_differences([tail.falls, *tail.fall_differences], (row, column), weights[1:])
            elif weights[1]:
                column = tail.phases.index(number(target.moved(-block * shift)))
                by_block[block][row, column] = weights[1]

    number(Node(core.start))
    for source, node in enumerate(blocks.core):  # the list grows meanwhile
        for target, weight in arrows(node):
            if all(tail.block(target.state, width) <= 0 for tail in blocks.tails):
                blocks.moves[source, number(target)] = weight
        for tail in blocks.tails:
            if source in tail.phases:
                add_row(tail, tail.phases.index(source), node)
    blocks.tails = [tail for tail in blocks.tails if tail.outward]  # no walk enters the others
    return blocks


def _enter_differences(matrices: list[Matrix], place: tuple[int, int], weights: list[Weight]) -> None:
    """Enters the first weight into the first matrix, and its forward differences into the others."""
    for matrix in matrices:
        if weights[0]:
            matrix[place] = weights[0]
        weights = [later + earlier * -1 for earlier, later in pairwise(weights)]


def _with_constant_weights(model: Model) -> Model:
    """Returns the core with weights that are free of the level, which takes a rule for each state if they vary."""
    core = model.core
    if not core.varies:
        return core
    if finite := unrolled(core, MOST_CORE):
        return finite
    if model.tally and model.tally.mark is not None:
        raise NoFormulaError(
            "the area's triangle is not algebraic in general; `sequence` counts it, and its moments and columns "
            "have formulas"
        )
    copies = " with the copies that count the statistic" if model.tally else ""
    raise NoFormulaError(
        f"its weights depend on the level, so that in general it has an algebraic equation only if it is finite, "
        f"and it has more than {MOST_CORE} states{copies}"
    )


def _empty_tails(model: Model, width: int) -> list[Tail]:
    """Returns the tails without their phases and moves, with edges as near to the start as they can be.

    Block 0 has no rule of its own and no reset leads into it, and no rule of a single state leads beyond it.
    """
    special = []  # the levels that must lie before block 0
    for source, moves in model.rules.items():
        if source.period:
            special += [move.jump for move in moves if move.reach == Reach.TO and not move.layer.named]
        elif not source.layer.named:
            special.append(source.offset)
    low, high = model.fixed_levels
    top = max([high - width + 1, *(level + 1 for level in special)])
    if not model.integers:
        return [Tail(1, max(top, 0))]
    bottom = min(low + width - 1, top - 1, *(level - 1 for level in special))
    return [Tail(1, top), Tail(-1, bottom)]


def _require_small(blocks: Blocks, model: Model) -> None:
    """Raises NoFormulaError if a block or the core of the model has too many nodes."""
    if any(len(tail.phases) > MOST_PHASES for tail in blocks.tails):
        where = "on each level" if blocks.width == 1 else f"in each {blocks.width} levels"
        raise _beyond_the_limit(model, f"it has more than {MOST_PHASES} states {where}")
    if len(blocks.core) > MOST_CORE:
        raise _large_core(model)


def _large_core(model: Model) -> NoFormulaError:
    return _beyond_the_limit(model, f"its boundary has more than {MOST_CORE} states")


def _beyond_the_limit(model: Model, excess: str) -> NoFormulaError:
    if model.tally:
        return NoFormulaError(
            f"with the copies that count the statistic, {excess}, which is the limit; "
            "a lower moment or column takes fewer, and `sequence` gives the numbers"
        )
    return NoFormulaError(f"{excess}, which is the limit")
