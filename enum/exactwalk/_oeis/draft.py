"""A draft entry in the OEIS's internal format."""

import datetime
from collections.abc import Iterator
from typing import Any

from exactwalk_model.errors import InputError
from exactwalk_model.model import Model
from exactwalk_model.modelfile import parse_model
from exactwalk_model.moves import Reach
from exactwalk_model.numbers import integer_text, rational_text, settings_text
from exactwalk_model.text import ascii_speller
from exactwalk_model.weights import ONE, ZERO

from .program import pari_program
from .terms import Terms

_DATA_CHARACTERS = 260
_LINE_CHARACTERS = 70
_LEAST_TERMS = 4
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def draft(terms: Terms, offset: int, author: str, number: str) -> str:
    rows = _data_rows(terms)
    data = [term for row in rows for term in row]
    terms.require_integers(iter(data))
    regular = all(len(row) == length for length, row in enumerate(rows, 1))
    keywords = ["sign" if min(data) < 0 else "nonn", *["frac"] * bool(terms.part)]
    keywords += ["tabl" if regular else "tabf"] * terms.triangle + ["walk"]
    today = datetime.date.today()
    program = pari_program(terms, len(rows))
    lines = [
        ("I", ""),
        *zip("STU", _data_lines(data), strict=False),
        ("N", _name(terms, offset, regular)),
        *(("C", comment) for comment in _comments(terms)),
        *(("F", formula) for formula in _formulas(terms, offset)),
        *(("e", line) for line in (_example(rows) if terms.triangle else ())),
        ("o", "(PARI) " + program[0]),
        *(("o", line) for line in program[1:]),
        ("K", ",".join(keywords)),
        ("O", f"{offset},{next((i for i, term in enumerate(data, 1) if abs(term) > 1), 1)}"),
        ("A", f"_{author}_, {_MONTHS[today.month - 1]} {today.day:02} {today.year}"),
    ]
    spell = ascii_speller(parse_model(terms.query.model.source, terms.query.model.name).names)
    return "".join(f"%{tag} {number} {text if tag == 'A' else spell(text)}".rstrip() + "\n" for tag, text in lines)


def _data_rows(terms: Terms) -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = []
    characters = -1
    for _, _, row in terms.rows():
        characters += sum(len(rational_text(term)) + 1 for term in row)
        if characters > _DATA_CHARACTERS and sum(map(len, rows)) >= _LEAST_TERMS:
            break
        rows.append(row)
    if sum(map(len, rows)) < _LEAST_TERMS:
        raise InputError(f"steps: an entry needs at least {_LEAST_TERMS} terms, and about 30 fill it")
    return rows


def _data_lines(data: list[Any]) -> list[str]:
    lines = [""]
    for text in map(integer_text, data):
        if len(lines) < 3 and lines[-1] and len(lines[-1]) + len(text) >= _LINE_CHARACTERS:
            lines.append("")
        lines[-1] += text + ","
    return [*lines[:-1], lines[-1][:-1]]


def _name(terms: Terms, offset: int, regular: bool) -> str:
    query, model, target = terms.query, terms.query.model, terms.query.target
    start = query.steps.start - query.steps.step * offset
    steps = f"{query.steps.step}*" * (query.steps.step > 1) + "n" + f"{start:+}" * bool(start)
    count = steps if steps == "n" else f"({steps})"
    walks = f'{count}-step walks of the model "{model.name}"'
    if settings := [(name, value) for name, value in query.settings if model.degree or name != "alpha"]:
        walks += f" with {settings_text(settings)}"
    conditions = [f"never rise above level {query.max_level}"] * (query.max_level is not None)
    if target is None or target.moment is None:
        state = target and target.layer and f"in the state {target}"
        conditions.append(
            "end " + (state or (f"at a level in {target}" if target and target.span else f"at level {target or 'k'}"))
        )
    walks += " that " * bool(conditions) + " and ".join(conditions)

    fixed = query.model_at_alpha
    if target and target.moment:
        what = f"the sum of weight * (final level){f'^{target.moment}' * (target.moment > 1)} over the {walks}"
    elif all(
        weight in (ONE, ZERO)
        for weight in (*fixed.words.values(), *(m.weight for ms in fixed.rules.values() for m in ms))
    ):
        what = f"the number of {walks}"
    else:
        what = f"the total {'probability' if _stochastic(fixed) else 'weight'} of the {walks}"
    if query.scale != 1:
        base = rational_text(query.scale)
        what = f"{base if base.isdigit() else f'({base})'}^{count} times {what}"
    if not query.scalar:
        degree = steps if query.bernstein == 1 else f"{query.bernstein}*{count}"
        (name,) = query.schema.parameters
        what = f"the coefficient of {name}^k{f'*(1-{name})^({degree}-k)' * (query.bernstein is not None)} in {what}"
    if terms.part:
        what = f"the {terms.part} of {what}"
    if terms.every_level:
        what += ", for k from the lowest level with weight, or 0, to the highest, or 0"
    if terms.triangle:
        return f"{'Triangle' if regular else 'Irregular triangle'} read by rows: T(n,k) is {what}."
    return f"a(n) is {what}."


def _stochastic(model: Model) -> bool:
    rules = [moves for moves in model.rules.values() if moves]
    plain = all(
        (m.weight.number or 0) >= 0 and m.time == 1 and m.reach != Reach.BELOW for moves in rules for m in moves
    )
    return plain and not model.words and all(sum((m.weight for m in moves), ZERO) == ONE for moves in rules)


def _comments(terms: Terms) -> Iterator[str]:
    model = parse_model(terms.query.model.source)  # as written, whatever the basis
    floor = "Levels are all the integers" if model.integers else "A walk that goes below level 0 is dropped"
    yield (
        f"A walk starts in the state {model.start}, and its weight is the product of the weights of its steps, listed "
        f"below for all integers k. {floor}. A rule for a single state replaces the general one there."
    )
    for source, moves in model.rules.items():
        steps = ", ".join(
            f"{move.letter} " * bool(move.letter)
            + f"to {move.written_target(source)} with weight {move.written_weight.text()}"
            + f" in {move.time} steps" * (move.time > 1)
            for move in moves
        )
        yield (f"From {source}: {steps or 'no steps'}.")
    if any(move.reach == Reach.BELOW for moves in model.rules.values() for move in moves):
        yield "A target ..j stands for each of the levels from 0 to j."
    if any(move.time > 1 for moves in model.rules.values() for move in moves):
        yield "After n steps, only the walks that have just finished a move count."
    for word, weight in model.words.items():
        factor = f"Each occurrence of {word} multiplies the weight by {weight.text()}."
        yield (factor if weight else f"A walk that holds the word {word} is dropped.")


def _formulas(terms: Terms, offset: int) -> list[str]:
    query = terms.query
    if terms.part or query.target is None or query.max_level is not None:
        return []
    from exactwalk_codegen.formulas.entry import entry_formulas

    return entry_formulas(query.model, query.target, query.alpha, query.steps, query.scale, offset)


def _example(rows: list[tuple[Any, ...]]) -> list[str]:
    return ["Triangle begins:", *("  " + ", ".join(map(integer_text, row)) + ";" for row in rows[:7]), "  ..."]
