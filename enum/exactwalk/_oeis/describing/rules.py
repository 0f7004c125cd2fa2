"""The words for a walk that is not one set of steps. Its name refers to the comments, which give its rules."""

from collections.abc import Iterator

from exactwalk_model.model import Model
from exactwalk_model.numbers import settings_text
from exactwalk_model.walk.moves import Move, Reach
from exactwalk_model.walk.states import Progression
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ONE, ZERO

from .english import bracketed, level_words, linear
from .families import PathFamily
from .topic import Topic

UNNAMED = "walk"  # the name of a model that was given none


def walks_by_rules(topic: Topic) -> PathFamily:
    """Returns the words for the topic's walks, whatever their rules."""
    model = topic.written
    noun = f"{bracketed(linear(*topic.length))}-step walks "
    noun += "with the steps given in the comments" if model.name == UNNAMED else f'of the model "{model.name}"'
    if settings := [(topic.words[name], value) for name, value in topic.settings.items()]:
        noun += f" {'at' if model.name == UNNAMED else 'with'} {settings_text(settings)}"
    clauses = []
    if topic.states is None:
        clauses.append("end at level k")
    elif not topic.states.whole:
        clauses.append(f"end {_place(topic.states)}")
    return PathFamily(noun, tuple(clauses), tuple(_comments(topic)), member="walk")


def is_stochastic(model: Model) -> bool:
    """Returns whether the weight of a walk is the probability that a random one takes its steps."""
    plain = all(
        (move.weight.number or 0) >= 0 and move.time == 1 and move.reach != Reach.BELOW for move in all_moves(model)
    )
    totals = (sum((move.weight for move in moves), ZERO) for moves in model.rules.values() if moves)
    unmarked = all(pattern.role != "mark" for pattern in model.patterns)
    return plain and unmarked and all(total == ONE for total in totals)


def all_moves(model: Model) -> list[Move]:
    """Returns the moves of all the model's rules."""
    return [move for moves in model.rules.values() for move in moves]


def _comments(topic: Topic) -> Iterator[str]:
    """Yields the walk's rules as they were written, with each convention that they need and no other."""
    model, words = topic.written, topic.words
    moves = all_moves(model)
    in_k = [source for source in model.rules if source.period]
    weighted = any(move.weight != ONE for move in moves)

    sentences = [f"A walk starts {_place(Target(model.start.layer, model.start.level))}."]
    if weighted:
        sentences.append("Its weight is the product of the weights of its steps.")
    if in_k:
        sentences.append("The steps below are for all integers k.")
    if model.integers:
        sentences.append("Levels may be negative.")
    elif _can_fall_off(model):
        sentences.append("A step to below level 0 is not allowed.")
    if any(_replaces(source, general) for source in model.rules for general in in_k):
        sentences.append("A rule for a single state replaces the general one there.")
    yield " ".join(sentences)

    def described(move: Move, source: Progression) -> str:
        text = f"{move.letter} to {move.written_target(source)}".lstrip()
        if weighted:
            text += f" with weight {move.written_weight.text(words)}"
        return text if move.time == 1 else f"{text} in {move.time} steps"

    for source, listed in model.rules.items():
        yield f"From {source}: {', '.join(described(move, source) for move in listed) or 'no steps'}."
    if any(move.reach == Reach.BELOW for move in moves):
        yield "A target ..j stands for each of the levels from 0 to j."
    if any(move.time > 1 for move in moves):
        yield "After n steps, only the walks that have just finished a move count."
    if (model.patterns or topic.kind == "pattern") and not all(move.letter for move in moves):
        yield "A step without a letter of its own is U, D or F if it rises, falls or keeps its level."
    if topic.measures_levels and any(layer.named for layer in model.layers):
        yield "A state that has only a name counts as level 0."


def _place(target: Target) -> str:
    if target.layer and target.layer.named:
        return f"in the state {target.layer.name}"
    if target.layer and target.layer.name:
        return f"in {'one of the states' if target.span else 'the state'} {target}"
    return f"at {level_words('level', *target.ends)}"


def _can_fall_off(model: Model) -> bool:
    """Returns whether some rule has a step to below level 0, which is dropped."""
    lowest = (
        source.offset + move.jump for source, moves in model.rules.items() for move in moves if move.reach == Reach.BY
    )
    return not model.integers and any(level < 0 for level in lowest)


def _replaces(source: Progression, general: Progression) -> bool:
    """Returns whether the source is a single state that the general rule covers too."""
    return not source.period and source.layer == general.layer and source.offset % general.period == general.offset
