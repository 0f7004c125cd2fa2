"""Eliminating the states of a chain, and reading its long run from what is left.

An arrow holds the generating function in z of the walks that it stands for, as the first terms of its series in z - 1.
A state whose loop L has L(1) < 1 is eliminated by adding in * out / (1 - L) to the arrow from each of its sources to
each of its ends. If no weight is negative then all these sums converge at z = 1, and a state that has to be kept has
L(1) >= 1. So just one state is kept of each strong component of spectral radius 1, and none of one with less.

    No kept state leads to an exit:     its sum converges, and the arrow from the start has its derivatives at 1.
    Each that does has L(1) = 1, and    its terms are bounded. Their average tends to the residue at 1, which is the
    no other kept state leads to it:    sum of in * out / L'(1) over those states, whatever their periods.
    Otherwise:                          its terms grow, and their average too.

The first two also hold for weights of any sign, where they hold for the absolute values.
"""

from collections.abc import Callable, Collection, Iterable
from typing import Generic, Protocol, Self, TypeAlias, TypeVar

from .chain import Chain


class FieldElement(Protocol):
    """An element of the field that the weights lie in."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...


Element = TypeVar("Element", bound=FieldElement)
Series: TypeAlias = tuple[Element, ...]  # one, two or three terms

START = -1  # the node from which an arrow leads to state 0


def exit_node(index: int) -> int:
    """Returns the node to which the exits of one of the chain's sums lead."""
    return START - 1 - index


def product(a: Series[Element], b: Series[Element]) -> Series[Element]:
    """Returns the product of two series, to as many terms as both have."""
    if len(a) == 1 or len(b) == 1:
        return (a[0] * b[0],)
    if len(a) == 2 or len(b) == 2:
        return a[0] * b[0], a[0] * b[1] + a[1] * b[0]
    return a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[0] * b[2] + a[1] * b[1] + a[2] * b[0]


class Network(Generic[Element]):
    """The useful states of a chain, with a node for its start and one for each of its sums."""

    def __init__(self, chain: Chain[Element], one: Element, terms: int, outer_terms: int) -> None:
        """Makes the network of a chain.

        An arrow between states gets so many terms, and one from the start or to a sum gets `outer_terms`.
        """
        self.one, self.zero = one, one - one
        self.states = chain.useful_states()
        nodes = [START, *map(exit_node, range(len(chain.exits))), *sorted(self.states)]
        self.arrows: dict[int, dict[int, Series[Element]]] = {node: {} for node in nodes}
        self.sources: dict[int, set[int]] = {node: set() for node in nodes}
        for state in self.states:
            for end, weight in chain.arrows[state].items():
                if end in self.states:
                    self.add(state, end, (weight, weight, self.zero)[:terms])  # weight * z
        if self.states:
            self.add(START, 0, (one, self.zero, self.zero)[:outer_terms])
        for index, exits in enumerate(chain.exits):
            for state, weight in exits.items():
                self.add(state, exit_node(index), (weight, self.zero, self.zero)[:outer_terms])

    def add(self, source: int, end: int, series: Series[Element]) -> None:
        """Adds to the arrow between two nodes. An arrow stays even where its terms cancel."""
        row = self.arrows[source]
        if end in row:
            row[end] = tuple([a + b for a, b in zip(row[end], series, strict=False)])
        else:
            row[end] = series
            self.sources[end].add(source)

    def remove(self, states: Collection[int]) -> None:
        """Takes out these states, with all their arrows."""
        for state in states:
            for end in self.arrows[state]:
                self.sources[end].discard(state)
            for source in self.sources.pop(state):
                del self.arrows[source][state]
            del self.arrows[state]
            self.states.remove(state)

    def eliminate(self, order: Iterable[int], converges: Callable[[Element], bool]) -> None:
        """Eliminates the states in turn, except those with a loop for which 1 - L(1) is not accepted."""
        for state in order:
            leaving = {end: series for end, series in self.arrows[state].items() if end != state}
            entering = {source: self.arrows[source][state] for source in self.sources[state] if source != state}
            if loop := self.arrows[state].get(state):
                if not converges(self.one - loop[0]):
                    continue
                repeated = self._repeated(loop)
                entering = {source: product(series, repeated) for source, series in entering.items()}
            self.remove([state])
            for source, first in entering.items():
                for end, second in leaving.items():
                    self.add(source, end, product(first, second))

    def _repeated(self, loop: Series[Element]) -> Series[Element]:
        """Returns the series of 1 / (1 - loop)."""
        terms = [self.one / (self.one - loop[0])]
        if len(loop) > 1:
            terms.append(terms[0] * terms[0] * loop[1])
        if len(loop) > 2:
            terms.append(terms[0] * (terms[1] * loop[1] + terms[0] * loop[2]))
        return tuple(terms)

    def converges(self, index: int) -> bool:
        """Returns whether a sum converges. Elimination must be over, and no weight negative."""
        return self.sources[exit_node(index)] <= {START}

    def is_bounded(self, index: int) -> bool:
        """Returns whether the terms of a sum are bounded. Elimination must be over, and no weight negative."""
        kept = self.sources[exit_node(index)] - {START}
        return all(self.sources[state] == {START, state} and self._is_critical(state) for state in kept)

    def average(self, index: int) -> Element:
        """Returns the limit of the average of a sum's terms, which must be bounded. Loops need two terms for it."""
        total, node = self.zero, exit_node(index)
        for state in self.sources[node] - {START}:
            if self._is_critical(state):
                total += self.arrows[START][state][0] * self.arrows[state][node][0] / self.arrows[state][state][1]
        return total

    def moments(self, index: int) -> list[Element]:
        """Returns the total of a sum that converges, and then the mean and the variance of its step count.

        They are as many as the outer terms. If the total is zero, it stands alone.
        """
        total, *derivatives = self.arrows[START].get(exit_node(index), (self.zero,))
        if total == self.zero or not derivatives:
            return [total]
        mean = derivatives[0] / total
        if len(derivatives) == 1:
            return [total, mean]
        pairs = derivatives[1] / total  # the mean of n (n - 1) / 2
        return [total, mean, pairs + pairs + mean - mean * mean]

    def _is_critical(self, state: int) -> bool:
        loop = self.arrows[state].get(state)
        return loop is not None and loop[0] == self.one
