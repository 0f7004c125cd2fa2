"""Stops that leave a walk where it is.

For counting, a stopped walk goes to a named state, and its last level is forgotten. To keep that level, the stop at a
pattern P is said in another way: no move may follow an occurrence of P, and an occurrence multiplies the weight by a
*flag*, which is a parameter that stands for this stop alone.
"""

from dataclasses import replace
from fractions import Fraction

from exactwalk_model.model import Model
from exactwalk_model.walk.patterns import Concatenation, Letter, Pattern
from exactwalk_model.walk.states import Layer
from exactwalk_model.walk.weights import Weight


class Stops:
    """A model's stops. `model` is the same walk with flags in their place."""

    def __init__(self, written: Model) -> None:
        named_letters = {move.letter for moves in written.rules.values() for move in moves if move.letter}
        any_move = Letter(frozenset(named_letters | {"U", "D", "F"}))
        self._states: dict[str, Layer] = {}  # by flag, in the order in which the stops were given
        patterns = []
        for pattern in written.patterns:
            if pattern.stop is None:
                patterns.append(pattern)
                continue
            flag = f"stop {len(self._states)}"  # No parameter has a space in its name.
            self._states[flag] = pattern.stop
            patterns.append(Pattern("mark", pattern.text, pattern.expression, Weight.of(1, flag)))
            patterns.append(
                Pattern("forbid", f"({pattern.text}).", Concatenation((pattern.expression, any_move)), Weight())
            )
        self.model = replace(written, patterns=tuple(patterns)) if self._states else written

    def split(self, weight: Weight) -> tuple[Weight, Layer | None]:
        """Returns the weight without its flags, and the named state of the first stop among them."""
        flags = [flag for flag in self._states if flag in weight.names]
        if not flags:
            return weight, None
        return weight.at(dict.fromkeys(flags, Fraction(1))), self._states[flags[0]]
