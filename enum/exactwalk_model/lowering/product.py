"""From a walk with patterns to one without: the product of the walk and the patterns' automaton.

A layer of the product is a layer of the walk with a state of the automaton. It counts as that layer of the walk, with
a factor for the marks that occur if the walk ends there, which is zero if it may not end there.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..errors import InputError
from ..walk.moves import Move, Reach, Rules, merged
from ..walk.rules import RuleSet, Walk
from ..walk.states import Layer, Progression, State
from ..walk.weights import ONE, ZERO, K, Weight
from .automaton import Arrival, Entrance, Marks, minimal_automaton
from .levels import Levels

MOST_PRODUCT = 300_000  # the automaton's states times the moves of all levels that need rules; a few seconds' work
_MOST_TERMS = 200  # in the product of the weights of patterns that occur together


class _Node(NamedTuple):
    """What a layer of the product stands for."""

    layer: Layer
    state: int
    above: bool  # which side of the boundary it is on
    # Where a move has many targets, or there is no move as at the start, what happens on arrival is still to be paid.
    owed: tuple[Arrival | None, ...] | None = None


class _ProductRule(NamedTuple):
    factor: Weight
    moves: tuple[Move, ...]


def without_patterns(walk: Walk) -> Walk:
    """Returns a walk with the same weights and no patterns. Its moves keep their times, and all have letters."""
    product = _Product(walk)
    start = product.start()
    rules: Rules = {}
    factors = {}
    for node in product.nodes:  # the list grows meanwhile
        for source, rule in product.rules_of(node).items():
            rules[source] = rule.moves
            if rule.factor != ONE:
                factors[source] = rule.factor
    layers = sorted((*walk.layers, *product.hidden), key=lambda layer: not layer.named)
    return replace(
        walk, start=start, layers=tuple(layers), rules=rules, patterns=(), hidden=product.hidden, factors=factors
    )


class _Product:
    """The layers that have been met so far, and the rules of each."""

    def __init__(self, walk: RuleSet) -> None:
        self._walk, self._levels = walk, Levels(walk)
        unweighted = tuple(replace(pattern, weight=ONE) for pattern in walk.patterns)
        self._automaton = minimal_automaton(unweighted, _letters(walk), tuple(self._levels.examples))
        levels = len(self._levels.special) + self._levels.period
        moves = 0
        for source, listed in walk.rules.items():
            moves += len(listed) * (levels // source.period if source.period else 1)
        if len(self._automaton.states) * max(moves, levels) > MOST_PRODUCT:
            raise InputError(
                f"the patterns need more than the limit of {MOST_PRODUCT} moves; use fewer patterns, or lower levels"
            )
        self.nodes: list[_Node] = []
        self.hidden: dict[Layer, Layer | None] = {}
        self._layers: dict[_Node, Layer] = {}
        self._used: set[Layer] = set()
        self._words: dict[_Node, str] = {}  # for each node, the letters of a short way to it
        self._word = ""  # that of the node whose rules are being made
        self._stopped_start: Weight | None = None
        self._weight_of = cache(self._product_of)

    def start(self) -> State:
        (layer, level), entrance = self._walk.start, self._automaton.start
        arrival = entrance.arrivals[self._levels.kind(level)]
        if arrival and arrival.stop is not None:
            self._stopped_start = self._weight_of(arrival.marks)
            return State(self._layer(_Node(self._stop(arrival.stop), -1, True), ""))
        owed = None if arrival and not arrival.marks else entrance.arrivals
        return State(self._layer(_Node(layer, entrance.state, self._levels.is_above(level), owed), ""), level)

    def rules_of(self, node: _Node) -> dict[Progression, _ProductRule]:
        """Returns a rule for each residue, and one for each level that differs from its residue's."""
        layer, period, self._word = self._layers[node], self._levels.period, self._words[node]
        if self._stopped_start is not None:
            return {Progression(layer, 0, 0): _ProductRule(self._stopped_start, ())}
        if layer.named:
            return {Progression(layer, 0, 0): self._rule(node, 0, periodic=False)}
        usual = [self._rule(node, self._levels.far(residue, node.above), periodic=True) for residue in range(period)]
        if len(set(usual)) == 1 and not any(move.weight.varies for move in usual[0].moves):
            period = 1
        rules = {
            Progression(layer, period, residue): rule
            for residue, rule in enumerate(usual[:period])
            if rule != _ProductRule(ONE, ())
        }
        own = {source.offset for source in self._walk.rules if source.layer == node.layer and not source.period}
        for level in sorted({*own, *self._levels.special}):
            if self._levels.is_above(level) == node.above:
                rule = self._rule(node, level, periodic=False)
                if level in own or rule != self._at_level(usual[level % period], level):
                    rules[Progression(layer, 0, level)] = rule
        return rules

    def _rule(self, node: _Node, level: int, periodic: bool) -> _ProductRule:
        """Returns the node's rule at this level; if it is `periodic`, at all far levels of the same residue."""
        kind, owed = self._levels.kind(level), ONE
        if node.owed:
            arrival = node.owed[kind]
            if not arrival or arrival.stop is not None:  # no walk that goes on has come here
                return _ProductRule(ZERO, ())
            owed = self._weight_of(arrival.marks)
        ending, departures = self._automaton.states[node.state][kind]
        moves: list[Move] = []
        for move in self._own_moves(State(node.layer, level), periodic):
            for marks, entrance in departures.get(move.letter, ()):
                weighted = move._replace(weight=_times(_times(move.weight, owed), self._weight_of(marks)))
                if move.reach == Reach.BELOW:
                    moves += self._falls(weighted, entrance, level, periodic)
                else:
                    moves += self._arriving(weighted, entrance, move.end(level))
        return _ProductRule(ZERO if ending is None else _times(owed, self._weight_of(ending)), merged(moves))

    def _own_moves(self, state: State, periodic: bool) -> Iterator[Move]:
        """Yields the walk's moves from the state, each with its letter, and with a weight for the product's rule."""
        source, moves = self._walk.rule(state)
        for move in _by_letter(moves):
            if move.end(state.level) < 0 and not self._walk.integers:
                continue
            move = move._replace(letter=move.letter_between(state.level, move.end(state.level)))
            if periodic and move.weight.varies:
                yield move.for_period(source.period, self._levels.period, state.level)
            else:
                yield move._replace(weight=move.weight_at(state.level, source.period), origin=0)

    def _arriving(self, move: Move, entrance: Entrance, end: int) -> Iterator[Move]:
        """Yields the product's move for one of the walk's that has a single target, unless that drops the walk."""
        if not (arrival := entrance.arrivals[self._levels.kind(end)]):
            return
        if not (weight := _times(move.weight, self._weight_of(arrival.marks))):
            return
        if arrival.stop is None:
            above = move.layer.named or self._levels.is_above(end)
            yield move._replace(layer=self._layer(_Node(move.layer, entrance.state, above), move.letter), weight=weight)
        else:
            yield move._replace(layer=self._stop(arrival.stop), jump=0, reach=Reach.TO, weight=weight)

    def _falls(self, move: Move, entrance: Entrance, level: int, periodic: bool) -> Iterator[Move]:
        """Yields the product's moves for an open fall, whose targets can be of different kinds."""
        arrivals = set(entrance.arrivals)
        stops = {arrival for arrival in arrivals if arrival and arrival.stop is not None}
        if len(arrivals) == 1 and not stops:
            yield from self._arriving(move, entrance, 0)
        elif arrivals - stops - {None}:
            owing = _Node(move.layer, entrance.state, above=True, owed=entrance.arrivals)
            yield move._replace(layer=self._layer(owing, move.letter))
        for arrival in sorted(stops, key=entrance.arrivals.index):
            # All targets at which the walk stops are one state. Each further period of levels adds as many of them.
            period, end = self._levels.period, move.end(level)
            is_stopped = [entrance.arrivals[self._levels.kind(lower)] == arrival for lower in range(end + 1)]
            count = Weight.of(sum(is_stopped))
            if periodic:
                each_period, k = sum(is_stopped[-period:]), level // period - move.origin
                count += Weight.of(each_period, K) + Weight.of(-each_period * k)
            assert arrival.stop is not None
            weight = move.weight * count * self._weight_of(arrival.marks)
            yield move._replace(layer=self._stop(arrival.stop), jump=0, reach=Reach.TO, weight=weight)

    def _at_level(self, rule: _ProductRule, level: int) -> _ProductRule:
        """Returns what a rule for a residue amounts to at one of its levels."""
        possible = (move for move in rule.moves if move.end(level) >= 0 or self._walk.integers)
        moves = [move._replace(weight=move.weight_at(level, self._levels.period), origin=0) for move in possible]
        return _ProductRule(rule.factor, merged(moves))

    def _layer(self, node: _Node, letter: str) -> Layer:
        """Returns the layer of a node that this letter leads to. The first of each of the walk's layers is that one."""
        if node not in self._layers:
            layer, self._words[node] = node.layer, self._word + letter
            if layer in self._used:
                layer = Layer(f"{node.layer.name} after {self._words[node]}".strip(), node.layer.named)
                if layer in self._used:
                    layer = layer._replace(name=f"{layer.name} ({len(self.hidden) + 1})")
                self.hidden[layer] = node.layer
            self._used.add(layer)
            self._layers[node] = layer
            self.nodes.append(node)
        return self._layers[node]

    def _stop(self, number: int) -> Layer:
        layer = self._walk.patterns[number].stop
        assert layer
        return layer

    def _product_of(self, marks: Marks) -> Weight:
        product = ONE
        for number in marks:
            weight = self._walk.patterns[number].weight
            if len(product.terms) > 1 and len(product.terms) * len(weight.terms) > _MOST_TERMS:
                raise InputError("the weights of patterns that occur together have too many terms; use simpler ones")
            product = _times(product, weight)
        return product


def _times(first: Weight, second: Weight) -> Weight:
    """Returns the product, at no cost where the second is the usual 1."""
    return first if second is ONE else first * second


def _by_letter(moves: tuple[Move, ...]) -> Iterator[Move]:
    """Yields the moves in parts that have one letter each. An open fall without a letter can also stay or rise."""
    for move in moves:
        if move.reach == Reach.BELOW and not move.letter and move.jump >= 0:
            yield move._replace(jump=-1)
            yield from (move._replace(jump=jump, reach=Reach.BY) for jump in range(move.jump + 1))
        else:
            yield move


def _letters(walk: RuleSet) -> tuple[str, ...]:
    """Returns the letters that the walk's moves can have."""
    letters: set[str] = set()
    for source, moves in walk.rules.items():
        for move in _by_letter(moves):
            levels = [source.offset]
            if source.period and move.reach == Reach.TO:
                levels = [move.jump - 1, move.jump, move.jump + 1]
            letters.update(move.letter_between(level, move.end(level)) for level in levels)
    return tuple(sorted(letters))
