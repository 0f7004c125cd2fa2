"""A PARI/GP script that proves a target's equation from the model's rules."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from string import ascii_letters
from typing import NamedTuple

from exactwalk_model.numbers import rational_text
from exactwalk_model.walk.target import Target

from ..algebraic.findings import Exponents, Plain, Proof
from ..algebraic.system import System, power_sum_letters
from ..names import ascii_text, distinct
from ..pari import factor_rows, layer_numbers, rule_rows, share_rows
from ..templating import render
from .statements import Formula, Script
from .subject import Subject

# What a parameter may not be called, because the script has a use for it.
_SCRIPT_NAMES = [*(set(ascii_letters) - set("aepqruw")), "g0"]


class _TailData(NamedTuple):
    """A tail as the script lists it, with the numerators of its unknowns row by row."""

    direction: int
    edge: int
    phases: list[int]  # their places in the core, counting from 1
    R: list[list[Plain]]
    V: list[list[Plain]]  # the matrices V(0), V(1), ... one below the other
    g: list[list[Plain]]
    B: list[list[Plain]]


def proof(subject: Subject) -> Formula:
    """Returns the script, which states the walk, the claim and a certificate, and checks them."""
    target = subject.target
    assert target
    found: Proof = subject.derived("proof", "algebraic.tasks.proof", subject.indexing)
    core = subject.model.core
    number, words = layer_numbers(core), distinct(core.parameters, _SCRIPT_NAMES, for_programs=True)
    polynomial = partial(_polynomial, parameters=list(words.values()))
    script = render(
        "proof.gp.j2",
        title=ascii_text(core.name),
        target=target,
        indexing=subject.indexing,
        meaning=subject.meaning,
        words=words,
        rules=rule_rows(core, words),
        layers=", ".join(f"{i} for {ascii_text(layer.name) or 'levels'}" for layer, i in number.items()),
        factors=factor_rows(core, words),
        shares=share_rows(core, target),
        integers=int(core.integers),
        start=[number[core.start.layer], core.start.level],
        core=[[found.clock * number[node.state.layer] + node.clock, node.state.level] for node in found.blocks.core],
        width=found.blocks.width,
        tails=list(_tails(found, target)),
        f=[found.numerators["f", 0, 0, i] for i in range(len(found.blocks.core))],
        proof=found,
        polynomial=polynomial,
        vector=lambda polys: f"[{', '.join(map(polynomial, polys))}]",
    )
    return Formula(script, [Script(script.splitlines())])


def _tails(found: Proof, target: Target) -> Iterator[_TailData]:
    """Yields the certificate's part for each tail."""
    system = System(found.blocks, target)

    def rows(letter: str, t: int, indices: range) -> list[list[Plain]]:
        columns = range(len(found.blocks.tails[t].phases))
        return [[found.numerators.get((letter, t, i, j), {}) for j in columns] for i in indices]

    for t, tail in enumerate(found.blocks.tails):
        phases = range(len(tail.phases))
        yield _TailData(
            tail.direction,
            tail.edge,
            [i + 1 for i in tail.phases],
            R=rows("R", t, phases),
            V=[row for letter in power_sum_letters(tail) for row in rows(letter, t, phases)],
            g=rows("g", t, range(1, system.last_block(tail) + 1)),
            B=rows("B", t, range(system.sums(tail))),
        )


def _polynomial(terms: Plain, main: str = "t", parameters: Sequence[str] = ()) -> str:
    """Returns the text of a polynomial in Y, z and the parameters, with the name `main` for Y."""
    if not terms:
        return "0"
    by_powers = {}
    for flat, c in terms.items():
        exponents = Exponents.of(flat)
        by_powers[exponents.y, exponents.z, *exponents.parameters[: len(parameters)]] = c
    return _nested(by_powers, [main, "z", *parameters])


def _nested(terms: Mapping[tuple[int, ...], Fraction], names: Sequence[str]) -> str:
    """Returns a polynomial in powers of the first name, whose coefficients are nested in turn.

    The parser of gp cannot take a flat sum of many thousand terms.
    """
    if not names:
        return rational_text(terms[()])
    name, *others = names
    groups: dict[int, dict[tuple[int, ...], Fraction]] = {}
    for (power, *rest), c in sorted(terms.items()):
        groups.setdefault(power, {})[tuple(rest)] = c
    summands = []
    for power, group in groups.items():
        coefficient = _nested(group, others)
        variable = name if power == 1 else f"{name}^{power}"
        if power == 0:
            summands.append(coefficient)
        elif coefficient == "1":
            summands.append(variable)
        elif coefficient == "-1":
            summands.append(f"-{variable}")
        elif len(group) > 1:
            summands.append(f"({coefficient})*{variable}")
        else:
            summands.append(f"{coefficient}*{variable}")
    return " + ".join(summands).replace(" + -", " - ")
