"""The field's words for a pattern, such as "peak at odd height".

Each phrase comes with the pattern that says what it means. A phrase is used only if that pattern is proved to agree
with the user's, however the latter is written. A pattern that has no phrase is quoted.
"""

from collections.abc import Iterator
from typing import NamedTuple

from exactwalk_model.errors import InputError
from exactwalk_model.reading.pattern_parser import parse_pattern
from exactwalk_model.walk.patterns import Alternation, AtLevel, Concatenation, Expression, Letter, Pattern, Repeat

from .english import level_words, listed
from .equivalence import Prover
from .step_set import StepSet, condition_text

_SHIFTS = (0, 1, -1, 2, -2)  # between the height that a pattern names, and that in the phrases which are tried for it
_WORDS_ARE_FACTORS = "A word stands for consecutive steps, and its occurrences may overlap."


class Feature(NamedTuple):
    """Something that a path can have several of."""

    one: str
    many: str
    pattern: str  # its occurrences are those things
    definition: str = ""  # a sentence for the comments, where the words need one
    quoted: Pattern | None = None  # the pattern, if the words only quote it

    def where(self, words: str, pattern: str) -> "Feature":
        """Returns those of these things that the further words and the new pattern pick."""
        return Feature(f"{self.one} {words}", f"{self.many} {words}", pattern, self.definition)


class Vocabulary(NamedTuple):
    """The phrases for the paths of a step set that end at a height within `ends`. Without steps there are none."""

    steps: StepSet | None = None
    ends: tuple[int | None, int | None] = (None, None)
    geometric: bool = False  # whether the paths are drawn from left to right, and so have peaks, ascents and the like

    def counted(self, pattern: Pattern) -> Feature:
        """Returns a feature of which each path has as many as it has occurrences of the pattern."""
        return self._recognized(pattern, only_presence=False) or _as_written(pattern)

    def present(self, pattern: Pattern) -> list[Feature]:
        """Returns features of which a path has at least one exactly if the pattern occurs in it."""
        parts = _alternatives(pattern)
        return [self._recognized(part, only_presence=True) or _as_written(part) for part in parts]

    def of_letters(self, letters: str) -> Feature:
        """Returns the feature that is a step with one of these letters."""
        if self.steps and self.geometric:
            for direction, name in _DIRECTIONS.items():
                if set(letters) == set(self.steps.going(direction)):
                    return _noun(f"{name} step", _any_of(letters))
        return Feature(f"step {listed(letters, 'or')}", f"steps {listed(letters, 'or')}", _any_of(letters))

    def _recognized(self, pattern: Pattern, only_presence: bool) -> Feature | None:
        if self.steps is None:
            return None
        prover = Prover(pattern, self.steps, self.ends)
        features = list(self._candidates(self.steps, pattern))
        # A word such as UUU is clearer than a phrase that agrees with it only in presence.
        for in_number in (True, False) if only_presence and not pattern.text.isalpha() else (True,):
            for feature in features:
                try:
                    meaning = Pattern("mark", feature.pattern, parse_pattern(feature.pattern, self.steps.letters))
                except InputError:  # It is beyond the limits of patterns.
                    continue
                if pattern.stop and meaning.looks_ahead:
                    continue
                if prover.agrees(meaning, in_number):
                    return feature
                if prover.exhausted:
                    return None
        return None

    def _candidates(self, steps: StepSet, pattern: Pattern) -> Iterator[Feature]:
        """Yields the features that the pattern could mean, with the plainest first."""
        word = _shortest_match(pattern.expression)
        heights = list(dict.fromkeys(_heights_near(pattern)))
        if self.geometric:
            yield from _shapes(steps, heights)
        if word and (pattern.stop or len(set(word)) > 1 or len(word) <= _LONGEST_SPELLED_RUN):
            yield from _words(word, heights)
        if not pattern.text.isalpha():
            for run in _kinds_of_runs(steps, self.geometric):
                yield from _runs(run, len(word), heights)


class _Height(NamedTuple):
    """A condition on the height."""

    words: str
    pattern: str


class _Run(NamedTuple):
    """A kind of maximal run of steps."""

    feature: Feature
    step: str  # the pattern of one of its steps


_DIRECTIONS = {1: "up", 0: "flat", -1: "down"}
_LONGEST_SPELLED_RUN = 4  # In a longer word of one letter, a reader would have to count.


def _shapes(steps: StepSet, heights: list[_Height]) -> Iterator[Feature]:
    """Yields the features that are made of a few steps up, flat and down."""
    up, flat, down = (_any_of(steps.going(direction)) for direction in _DIRECTIONS)
    singles = [_noun(f"{name} step", step) for name, step in (("up", up), ("flat", flat), ("down", down)) if step]
    peak = _noun("peak", up + down, "A peak is an up step followed by a down step.")
    valley = _noun("valley", down + up, "A valley is a down step followed by an up step.")
    longer = []
    if up:
        longer.append(_noun("double rise", up + up, "A double rise is an up step followed by an up step."))
    if down:
        longer.append(_noun("double fall", down + down, "A double fall is a down step followed by a down step."))
    if up and flat and down:
        hump = "A hump is an up step, then any number of flat steps (possibly none), then a down step."
        plateau = "A plateau is an up step, then one or more flat steps, then a down step."
        longer.append(_noun("hump", f"{up}{flat}*{down}", hump))
        longer.append(_noun("plateau", f"{up}{flat}+{down}", plateau))

    yield from singles
    if up and down:
        yield from (peak, valley)
    yield from longer
    if up:
        yield _noun("initial up step", f"^{up}+", "The initial up steps are those before any other step.")
    if down:
        yield _noun("final down step", f"{down}(?={down}*$)", "The final down steps are those after all other steps.")
    if up and down and heights:
        hill = "A hill is an up step from the x-axis followed by a down step to the x-axis."
        yield _noun("hill", f"@0 {up}{down}@0", hill)
        sloped = _any_of(steps.going(1) + steps.going(-1))
        back = "A return is a step that ends on the x-axis and does not start on it."
        yield _noun("return", f"{sloped}@0", back).where("to the x-axis", f"{sloped}@0")
    for height in heights:
        if up and down:
            yield peak.where(f"at {height.words}", up + height.pattern + down)
            yield valley.where(f"at {height.words}", down + height.pattern + up)
        if flat:
            yield _noun("flat step", flat).where(f"at {height.words}", height.pattern + flat)
        for feature in (*singles, *longer, _noun("step", ".")):
            yield from _placed(feature, height)
        yield _noun("point", "", "The points of a path are its start and the ends of its steps.").where(
            f"at {height.words}", height.pattern
        )


def _words(word: str, heights: list[_Height]) -> Iterator[Feature]:
    """Yields the features that are one word, anywhere or in some place."""
    feature = _word(word)
    yield feature
    yield feature.where("at the start", f"^{word}")
    yield feature.where("at the end", f"{word}$")
    for height in heights:
        yield from _placed(feature, height)


def _kinds_of_runs(steps: StepSet, geometric: bool) -> Iterator[_Run]:
    if not geometric:
        for letter in steps.letters:
            definition = "A run is a maximal block of equal letters."
            yield _Run(Feature(f"run of {letter}'s", f"runs of {letter}'s", "", definition), letter)
        return
    for direction, name in ((1, "An ascent"), (-1, "A descent"), (0, "A flat run")):
        if step := _any_of(steps.going(direction)):
            definition = f"{name} is a maximal run of {_DIRECTIONS[direction]} steps; its length is their number."
            yield _Run(_noun(name.partition(" ")[2], "", definition), step)


def _runs(run: _Run, shortest: int, heights: list[_Height]) -> Iterator[Feature]:
    """Yields the features that are about runs, for a pattern whose shortest match has so many steps."""
    step, name = run.step, run.feature.one
    lengths = {"": f"{step}+", "of even length": f"({step}{step})+", "of odd length": f"{step}({step}{step})*"}
    # The pattern may take in the steps on both sides of the run, or leave a step of it to a look.
    for length in range(max(shortest - 2, 1), shortest + 2):
        lengths[f"of length {length}"] = f"{step}{{{length}}}"
        lengths[f"of length {length} or more"] = f"{step}{{{length},}}"
        lengths[f"of length {length} or less"] = f"{step}{{1,{length}}}"
    features = []
    for words, body in lengths.items():
        pattern = f"(?<!{step}){body}(?!{step})"
        features.append(run.feature.where(words, pattern) if words else run.feature._replace(pattern=pattern))
    yield from features
    other = f"[^{step.strip('[]')}]"
    for place, pattern in (("first", f"^{other}*{step}+"), ("last", f"{step}(?={step}*{other}*$)")):
        yield _noun("step", "", run.feature.definition).where(f"in the {place} {name}", pattern)
    for height in heights:
        for feature in features:
            yield from _placed(feature, height)


def _placed(feature: Feature, height: _Height) -> Iterator[Feature]:
    """Yields those of the things that start at the height, and those that end there."""
    yield feature.where(f"starting at {height.words}", height.pattern + feature.pattern)
    yield feature.where(f"ending at {height.words}", feature.pattern + height.pattern)


def _heights_near(pattern: Pattern) -> Iterator[_Height]:
    """Yields the pattern's conditions on the height, and then those a little higher or lower."""
    for shift in _SHIFTS:
        for condition in pattern.conditions:
            low, high = (None if end is None else end + shift for end in (condition.low, condition.high))
            period, residue = condition.period, (condition.residue + shift) % condition.period
            if period == 2:
                words = "odd height" if residue else "even height"
            elif period > 2:
                words = f"a height congruent to {residue} mod {period}"
            elif low is None and high is None:
                continue
            else:
                words = level_words("height", low, high)
            yield _Height(words, condition_text(AtLevel(low, high, period, residue)))


def _shortest_match(expression: Expression) -> str:
    """Returns a shortest word that the expression matches if its conditions and looks are left out."""
    match expression:
        case Letter(letters):
            return min(letters)
        case Concatenation(parts):
            return "".join(map(_shortest_match, parts))
        case Alternation(parts):
            return min(map(_shortest_match, parts), key=len)
        case Repeat(body, least, _):
            return _shortest_match(body) * least
    return ""


def _alternatives(pattern: Pattern) -> list[Pattern]:
    """Returns the patterns that the outermost | separates, or else the pattern alone."""
    texts, depth = [""], 0
    for sign in pattern.text:
        if sign in "()":
            depth += 1 if sign == "(" else -1
        if sign == "|" and not depth:
            texts.append("")
        else:
            texts[-1] += sign
    if len(texts) == 1 or not isinstance(pattern.expression, Alternation):
        return [pattern]
    parts = zip(texts, pattern.expression.parts, strict=True)
    return [Pattern(pattern.role, text.strip(), part, pattern.weight, pattern.stop) for text, part in parts]


def _as_written(pattern: Pattern) -> Feature:
    """Returns the feature that is an occurrence of the pattern."""
    if pattern.text.isalpha():
        return _word(pattern.text)
    named = f'of the pattern "{pattern.text}"'
    return Feature(f"occurrence {named}", f"occurrences {named}", pattern.text, quoted=pattern)


def _word(word: str) -> Feature:
    if len(word) == 1:
        return Feature(word, f"{word}'s", word)
    return Feature(word, f"occurrences of {word}", word, _WORDS_ARE_FACTORS)


def _noun(name: str, pattern: str, definition: str = "") -> Feature:
    return Feature(name, f"{name}s", pattern, definition)


def _any_of(letters: str) -> str:
    """Returns the pattern of one step with any of these letters; it is empty if there are none."""
    return f"[{letters}]" if len(letters) > 1 else letters
