"""The name of a draft entry, and the comments that it needs.

The name's heart is a set of paths with conditions: "Motzkin paths of length n with no peak and k flat steps". Where the
weights are whole numbers they are colors, and where a parameter marks some features its exponent is their number.
Any other weights are stated, and the name is about the paths' total weight.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from exactwalk_model.model import Model
from exactwalk_model.numbers import rational_text
from exactwalk_model.walk.moves import Reach
from exactwalk_model.walk.patterns import Pattern
from exactwalk_model.walk.weights import ONE, K, Weight

from .english import bracketed, linear, listed
from .families import Ends, PathFamily, lattice_paths, skew_paths, tosses
from .features import Feature, Vocabulary
from .rules import UNNAMED, all_moves, is_stochastic, walks_by_rules
from .step_set import StepSet, step_set_of
from .topic import FREE, Topic


class Description(NamedTuple):
    """What an entry says in words."""

    name: str
    comments: list[str]
    member: str  # the word for one of the things that are counted, such as "path"
    steps: StepSet | None  # the steps with the letters that the text gives them, if it has such a list


def describe(topic: Topic, regular: bool) -> Description:
    """Returns the entry's name and comments. A triangle is `regular` if its rows have 1, 2, 3, ... terms."""
    writer = _Writer(topic)
    value = writer.value()
    if topic.terms.triangle:
        name = f"{'Triangle' if regular else 'Irregular triangle'} read by rows: T(n,k) is {value}."
    elif value.startswith("the "):
        name = f"{value.removeprefix('the ')[0].upper()}{value.removeprefix('the ')[1:]}."
    else:
        name = f"a(n) is {value}."
    return Description(name, list(dict.fromkeys(writer.comments())), writer.family.member, writer.steps)


class _Writer:
    """The parts of one entry's text. It notes the features that the name uses, for the comments to define."""

    def __init__(self, topic: Topic) -> None:
        self._topic, self._query = topic, topic.terms.query
        self._used: list[Feature] = []
        self._walk, self._scale = topic.walk, self._query.scale
        self.steps = self._step_set()
        if self.steps and self._scale and not _has_colors(self._walk) and _has_colors(self._walk.scaled(self._scale)):
            self._walk, self._scale = self._walk.scaled(self._scale), Fraction(1)
            self.steps = self._step_set()
        self._patterns = (*self._walk.patterns, *(self.steps.deviations if self.steps else ()))
        self.family = self._family()
        stopped = any(pattern.stop for pattern in self._patterns)
        ends = (None, None) if stopped else self._ends or (None, None)
        self._vocabulary = Vocabulary(self.steps, ends, self.family.geometric)

        self._weights = list(self._weighted_features())
        weights = [weight for _, weight in self._weights]
        unlisted = [] if self.steps else [move.weight for move in all_moves(self._walk)]
        # Whether the weights can be told as colors and as numbers of features.
        self._counts = (
            all(map(_is_colors, weights)) and all(w == ONE for w in unlisted) and self._query.bernstein is None
        )

    def value(self) -> str:
        """Returns the words for a term."""
        topic, length = self._topic, bracketed(linear(*self._topic.length))
        value = self._sum()
        if self._scale != 1:
            value = f"{bracketed(rational_text(self._scale))}^{length} times {value}"
        if self._query.bernstein is not None:
            degree = linear(*(self._query.bernstein * number for number in topic.length)) if topic.free else "0"
            value = f"the coefficient of {FREE}^k*(1-{FREE})^({degree}-k) in {value}"
        elif topic.free and not self._counts:
            value = f"the coefficient of {FREE}^k in {value}"
        if topic.terms.part:
            value = f"the {topic.terms.part} of {value}"
        return value

    def comments(self) -> Iterator[str]:
        """Yields the comments that the name needs, once `value` has given it."""
        topic, member = self._topic, self.family.member
        yield from self.family.comments
        if self.steps and self._weights and not self._counts:
            others = ", and all other steps have weight 1" if ONE in self.steps.weights.values() else ""
            yield f"The weight of a {member} is the product of those weights{others}."
        yield from (feature.definition for feature in self._used if feature.definition)
        if quoted := [feature.quoted for feature in self._used if feature.quoted]:
            yield _notation(quoted, "height" if self.steps else "level")
        if not self.steps and sum(pattern.role == "stop" for pattern in self._patterns) > 1:
            yield "Of two patterns that stop a walk at once, the one listed first counts."
        if topic.kind == "height" or self._query.max_level is not None:
            yield f"The height of a {member} is the greatest {'y-coordinate' if self.steps else 'level'} it reaches."
        if topic.kind == "area" and self.steps:
            signed = "; area below the x-axis counts as negative" if self.steps.integers else ""
            yield f"The area is that between the path and the x-axis{signed}."
        elif topic.kind == "area":
            yield "The area is the sum over a walk's moves of (number of steps)*(level before + level after)/2."
        if topic.terms.every_level:
            yield "In each row, k runs from the least to the greatest of 0 and the values with a nonzero term."
        title = topic.written.name
        if self.steps and title != UNNAMED and _plainly(title) not in _plainly(self.family.noun):
            yield f'These are the walks of the model "{title}".'

    # Which paths

    @property
    def _ends(self) -> Ends:
        states = self._topic.states
        if states is None:
            return None
        return (None, None) if states.layer and states.layer.named else states.ends

    def _step_set(self) -> StepSet | None:
        """Returns the walk's steps, if the name can be about paths with those."""
        topic, walk = self._topic, self._walk
        stops = [pattern.stop for pattern in walk.patterns if pattern.stop]
        if stops and topic.measures_levels:  # A stopped walk counts as at level 0, which a path is not.
            return None
        if topic.states and topic.states.layer and topic.states.layer.named:
            places = [place for place, stop in enumerate(stops) if stop == topic.states.layer]
            if not places or places[-1] - places[0] >= len(places):  # Which stop wins a tie has no short words.
                return None
        return step_set_of(walk, keep_letters=bool(walk.patterns) or topic.kind == "pattern")

    def _family(self) -> PathFamily:
        topic, steps, ends = self._topic, self.steps, self._ends
        if steps is None:
            return walks_by_rules(topic)
        counted = [topic.statistic.pattern] if topic.statistic and topic.statistic.pattern else []
        uses_heights = (
            topic.measures_levels
            or self._walk.varies
            or ends not in ((None, None), (steps.start, steps.start))
            or any(pattern.conditions for pattern in (*self._patterns, *counted))
        )
        all_flat = all((move.reach, move.time, move.jump) == (Reach.BY, 1, 0) for move in steps.moves)
        if all_flat and not uses_heights:
            return tosses(steps, topic.length)
        skew = None if topic.kind == "area" else skew_paths(steps, self._patterns, topic.length, ends)
        return skew or lattice_paths(steps, topic.length, ends)

    def _paths(self, *further: str) -> str:
        """Returns the words for the paths, with all their conditions and the further things that they have."""
        clauses, things = list(self.family.clauses), []
        if self._query.max_level is not None:
            things.append(f"height at most {self._query.max_level}")
        excluded = [p for p in self._patterns if not p.weight and p not in self.family.implied]
        things += [f"no {feature.one}" for pattern in excluded for feature in self._present(pattern)]
        for pattern in self._patterns:
            if pattern.role == "require":
                things.append(f"at least one {self._either([pattern])}")
        stop_clauses, stop_things = self._stops()
        clauses += stop_clauses
        things += stop_things
        if self._counts and self._topic.free:
            things.append(f"k {self._marked_by(self._topic.free).many}")
        if self._topic.kind in ("pattern", "parameter"):
            things += further
        else:  # "No peak and height k" could be misread.
            things = [*further, *things]

        noun = self.family.noun
        if things and not clauses and " with " not in noun:
            return f"{noun} with {listed(things)}"
        if things:
            clauses.append(f"have {listed(things)}")
        return f"{noun} that {listed(clauses)}" if clauses else noun

    def _stops(self) -> tuple[list[str], list[str]]:
        """Returns what the stops say that the paths do, and what they say that the paths have."""
        stops, states = [pattern for pattern in self._patterns if pattern.stop], self._topic.states
        if not stops:
            return [], []
        if self.steps is None:
            named = [f"{self._either([stop])} (state {stop.stop.name})" for stop in stops if stop.stop]
            return [f"stop at their first {' or '.join(named)} if there is one"], []
        own = [stop for stop in stops if states and stop.stop == states.layer]
        # A stop that is listed after the state's own ones loses a tie to them, so it may occur at the very end.
        if own:
            never, not_early = stops[: stops.index(own[0])], stops[stops.index(own[-1]) + 1 :]
        elif states and states.whole:
            never, not_early = [], stops
        else:
            never, not_early = stops, []
        things = [f"no {feature.one}" for stop in never for feature in self._present(stop)]
        things += [
            f"no {feature.one} completed before the end" for stop in not_early for feature in self._present(stop)
        ]
        return [f"end with their first {self._either(own)}"] if own else [], things

    # Which sum over them

    def _sum(self) -> str:
        """Returns the words for the sum over the paths, before any scale and any coefficient of the free parameter."""
        topic, where = self._topic, list(self._weight_clauses())
        total = "number of"
        if not self._counts:
            total = f"total {'probability' if is_stochastic(self._walk) else 'weight'} of the"

        if topic.statistic is None:
            text = f"the {total} {self._paths()}"
        elif topic.kind == "parameter" and not (self._counts and self._features_of(topic.statistic.text)):
            text = self._of_exponent(topic.words[topic.statistic.text], f"the {total} {self._paths()}")
        elif topic.power is None and topic.base is None:
            text = f"the {total} {self._paths(self._having(topic.value))}"
        elif topic.power == 1 and self._counts:
            text = f"the {self._total()} all {self._paths()}"
        else:
            term = self._function("m") if self._counts else f"{self._function('m')} * weight"
            text = f"the sum of {term} over all {self._paths()}"
            where.insert(0, f"m is the {self._quantity()}")
        return f"{text}, where {listed(where)}" if where else text

    def _function(self, variable: str) -> str:
        """Returns the power or the exponential of the statistic that is summed."""
        if self._topic.base is not None:
            return f"{bracketed(rational_text(self._topic.base))}^{variable}"
        return variable if self._topic.power == 1 else f"{variable}^{self._topic.power}"

    def _of_exponent(self, parameter: str, polynomial: str) -> str:
        """Returns the words for a statistic that is a parameter's exponent, and not a number of features."""
        topic = self._topic
        if topic.power is not None or topic.base is not None:
            return f"the sum over m of {self._function('m')} times the coefficient of {parameter}^m in {polynomial}"
        exponent = "k" if topic.value is None else bracketed(rational_text(topic.value))
        return f"the coefficient of {parameter}^{exponent} in {polynomial}"

    def _feature(self) -> Feature | None:
        """Returns what the statistic is the number of, unless it is the level, the height or the area."""
        statistic = self._topic.statistic
        if statistic and statistic.pattern:
            return self._noted(self._vocabulary.counted(statistic.pattern))
        return self._marked_by(statistic.text) if statistic and statistic.kind == "parameter" else None

    def _quantity(self) -> str:
        """Returns the words for the statistic."""
        if feature := self._feature():
            return f"number of {feature.many}"
        if self._topic.kind == "level":
            return "final height" if self.steps else "final level"
        return "area" if self._topic.kind == "area" else "height"

    def _total(self) -> str:
        """Returns the words for the statistic's total, up to the paths that it is over."""
        if feature := self._feature():
            return f"total number of {feature.many} in"
        return "total area under" if self._topic.kind == "area" else f"sum of the {self._quantity()}s of"

    def _having(self, value: Fraction | None) -> str:
        """Returns what a path has whose statistic is this value, or k."""
        number = "k" if value is None else rational_text(value)
        feature = self._feature()
        if feature is None:
            return f"{self._quantity()} {number}"
        if value is None:
            return f"k {feature.many}"
        if value in (0, 1):
            return f"{'exactly one' if value else 'no'} {feature.one}"
        return f"exactly {number} {feature.many}"

    # Their weights

    def _weighted_features(self) -> Iterator[tuple[Feature, Weight]]:
        """Yields the steps and the marked patterns whose weight is not 1."""
        if self.steps:
            weights = self.steps.weights
            for weight in dict.fromkeys(weights.values()):
                if weight != ONE:
                    letters = "".join(letter for letter in weights if weights[letter] == weight)
                    feature = self._vocabulary.of_letters(letters)
                    if self.family.member != "path":
                        feature = Feature(listed(letters, "or"), listed([f"{c}'s" for c in letters]), feature.pattern)
                    yield feature, weight
        for pattern in self._patterns:
            if pattern.role == "mark" and pattern.weight and pattern.weight != ONE:
                yield self._noted(self._vocabulary.counted(pattern)), pattern.weight

    def _weight_clauses(self) -> Iterator[str]:
        for feature, weight in self._weights:
            if not self._counts:
                place = " starting at height h" if weight.varies else ""
                verb = "has weight" if self.steps else "multiplies the weight by"
                yield f"each {feature.one}{place} {verb} {weight.text(self._topic.words | {K: 'h'})}"
            elif (colors := sum(weight.terms.values())) > 1:
                yield f"each {feature.one} comes in {rational_text(colors)} colors"

    def _features_of(self, parameter: str) -> list[Feature]:
        return [feature for feature, weight in self._weights if parameter in weight.names]

    def _marked_by(self, parameter: str) -> Feature:
        """Returns the things whose number is the parameter's exponent."""
        features = self._features_of(parameter)
        if len(features) == 1:
            return features[0]
        many = f"{listed([feature.many for feature in features])} together"
        return Feature(listed([feature.one for feature in features], "or"), many, "")

    def _present(self, pattern: Pattern) -> list[Feature]:
        return [self._noted(feature) for feature in self._vocabulary.present(pattern)]

    def _either(self, patterns: list[Pattern]) -> str:
        """Returns the words for an occurrence of any of the patterns."""
        return listed([feature.one for pattern in patterns for feature in self._present(pattern)], "or")

    def _noted(self, feature: Feature) -> Feature:
        self._used.append(feature)
        return feature


def _plainly(name: str) -> str:
    """Returns a name without the differences in spelling between, say, "Schroeder" and "schroder"."""
    return name.lower().replace("-", " ").replace("oe", "o")


def _is_colors(weight: Weight) -> bool:
    """Returns whether the weight is a positive whole number, times parameters in the first power."""
    if len(weight.terms) != 1 or weight.varies:
        return False
    ((monomial, number),) = weight.terms.items()
    return number > 0 and number.denominator == 1 and all(monomial.power(name) == 1 for name in weight.names)


def _has_colors(walk: Model) -> bool:
    return all(_is_colors(move.weight) for move in all_moves(walk))


def _notation(patterns: list[Pattern], level: str) -> str:
    """Returns the sentences that explain the notation of the quoted patterns, as far as they use it."""
    signs = "".join("".join(pattern.text.split()) for pattern in patterns).replace("[^", "[")
    meanings = {
        "(?=": "(?=P) says that P follows",
        "(?!": "(?!P) says that P does not follow",
        "(?<=": "(?<=P) says that P came just before",
        "(?<!": "(?<!P) says that P did not come just before",
        "^": "^ is the start",
        "$": "$ is the end",
        "@": f"@L takes no step and says that the {level} there is L (a number, a range i..j, even, odd or a residue "
        "class such as 3k+1)",
    }
    text = "A pattern is a regular expression over the steps, and it occurs once at each point where a match ends."
    if used := [meaning for sign, meaning in meanings.items() if sign in signs]:
        text += f" In it, {'; '.join(used)}."
    return text
