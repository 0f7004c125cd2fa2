"""A walk's height put into its rules, so that a derivation need not know of it.

The heights are cut into bands, and each band has a copy of the layers for the walks whose height so far is in it.
A move to above a band's ceiling changes to the copy of a higher band, and one to above the last ceiling is dropped.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import lcm
from typing import NamedTuple

from ..walk.moves import Move, Reach, Rules
from ..walk.rules import RuleSet, Walk
from ..walk.states import Layer, Progression, State
from ..walk.weights import ONE, ZERO, Weight


class HeightBand(NamedTuple):
    """The heights above the previous band's ceiling and up to this one, and the factor of the walks that have them."""

    ceiling: int
    factor: Weight = ONE


def in_bands(walk: Walk, bands: Sequence[HeightBand]) -> Walk:
    """Returns the walk in which each weight is multiplied by the factor of its height, which is 0 beyond the bands.

    The walk has no patterns, and the bands' ceilings increase.
    """
    bands = [band for band in bands if band.ceiling >= walk.start.level]
    if not bands:
        only = Progression(walk.start.layer, 0, walk.start.level)
        return replace(walk, rules={only: ()}, factors={only: ZERO})

    def copy(layer: Layer, band: HeightBand) -> Layer:
        return layer if band == bands[-1] else Layer(f"{layer.name} up to {band.ceiling}".strip(), layer.named)

    def rerouted(move: Move, level: int, band: HeightBand) -> Iterator[Move]:
        """Yields the move from this level in the band's copy, split up by the bands that it leads to."""
        end = move.end(level)
        if move.reach == Reach.BELOW and end > band.ceiling:
            yield from rerouted(move._replace(jump=band.ceiling - level), level, band)
            for above in range(band.ceiling + 1, end + 1):
                yield from rerouted(move._replace(jump=above, reach=Reach.TO), level, band)
        elif end <= bands[-1].ceiling:
            new_band = next(other for other in bands if other.ceiling >= max(end, band.ceiling))
            yield move._replace(layer=copy(move.layer, new_band))

    rules: Rules = {}
    factors: dict[Progression, Weight] = {}
    hidden = dict(walk.hidden)
    for band in bands:
        for layer in walk.layers:
            if band != bands[-1]:
                hidden[copy(layer, band)] = walk.hidden.get(layer, layer) if band.factor else None
        needs_factors = band.factor != ONE and (bool(band.factor) or band == bands[-1])
        for source, level, moves, factor in _rules_up_to(walk, band.ceiling, with_dead_ends=needs_factors):
            copied = source._replace(layer=copy(source.layer, band))
            rules[copied] = tuple(new for move in moves for new in rerouted(move, level, band))
            if needs_factors:
                factor *= band.factor
            if factor != ONE:
                factors[copied] = factor
    layers = sorted(dict.fromkeys((*walk.layers, *hidden)), key=lambda layer: not layer.named)
    start = State(copy(walk.start.layer, bands[0]), walk.start.level)
    return replace(walk, start=start, layers=tuple(layers), rules=rules, hidden=hidden, factors=factors)


class _RuleAtLevel(NamedTuple):
    """A rule with its factor, and a level whose moves pass the ceiling just where those of all its states do."""

    source: Progression
    level: int
    moves: tuple[Move, ...]
    factor: Weight


def _rules_up_to(walk: RuleSet, ceiling: int, with_dead_ends: bool) -> Iterator[_RuleAtLevel]:
    """Yields the rules for the states up to the ceiling. Each state from which a jump could pass it gets its own."""
    far_level = ceiling - max({0, *walk.jumps})  # from here down, no jump passes the ceiling
    near_levels = range(far_level + 1 if walk.integers else max(far_level + 1, 0), ceiling + 1)
    for source, moves in walk.rules.items():
        if source.period or source.offset <= ceiling:
            yield _RuleAtLevel(
                source, far_level if source.period else source.offset, moves, walk.factors.get(source, ONE)
            )
    for state in (State(layer, level) for layer in walk.layers if not layer.named for level in near_levels):
        source, moves = walk.rule(state)
        if source.period:
            constant = (move._replace(weight=move.weight_at(state.level, source.period), origin=0) for move in moves)
            own = Progression(state.layer, 0, state.level)
            yield _RuleAtLevel(own, state.level, tuple(move for move in constant if move.weight), walk.factor(state))
    if with_dead_ends:
        yield from (_RuleAtLevel(source, far_level, (), ONE) for source in _without_rules(walk))


def _without_rules(walk: RuleSet) -> Iterator[Progression]:
    """Yields sources for all the states that no rule is for, since a factor belongs to a rule."""
    longest = lcm(*walk.periods)
    for layer in walk.layers:
        if layer.named:
            if Progression(layer, 0, 0) not in walk.rules:
                yield Progression(layer, 0, 0)
            continue
        for residue in range(longest):
            if not any(Progression(layer, period, residue % period) in walk.rules for period in walk.periods):
                yield Progression(layer, longest, residue)
