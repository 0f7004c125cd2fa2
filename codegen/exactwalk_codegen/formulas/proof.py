"""A PARI/GP script that proves a target's equation from the model's rules."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactwalk_model.model import Model
from exactwalk_model.numbers import rational_text
from exactwalk_model.target import Target

from ..algebraic.results import Plain, Proof
from ..algebraic.system import System
from ..names import ascii_text
from ..pari import layer_numbers, moves_function
from ..templating import render
from .statements import Formula, Script
from .subject import Subject


def proof(subject: Subject) -> Formula:
    assert subject.target
    found: Proof = subject.derived("proof", "algebraic.tasks.proof")
    model, number = subject.model, layer_numbers(subject.model)
    script = render(
        "proof.gp.j2",
        title=ascii_text(model.name),
        target=subject.target,
        moves=moves_function(
            model, lambda weight: _polynomial({(0, 0, 0, 0, i): c for i, c in enumerate(weight) if c})
        ),
        layers=", ".join(f"{i} for {ascii_text(layer.name) or 'levels'}" for layer, i in number.items()),
        factor=_factor(model, subject.target),
        integers=model.integers,
        named=sum(layer.named for layer in model.layers),
        start=[number[model.start.layer], model.start.level],
        core=[[number[node.state.layer], node.state.level] for node in found.blocks.core],
        width=found.blocks.width,
        tails=list(_tails(found, subject.target)),
        f=_vector(found.numerators["f", 0, 0, i] for i in range(len(found.blocks.core))),
        proof=found,
        polynomial=_polynomial,
    )
    return Formula(script, [Script(script.splitlines())])


def _tails(found: Proof, target: Target) -> Iterable[dict[str, Any]]:
    system = System(found.blocks, target)
    for t, tail in enumerate(found.blocks.tails):

        def rows(name: str, indices: range, t: int = t, size: int = len(tail.phases)) -> list[str]:
            return [_vector(found.numerators.get((name, t, i, j), {}) for j in range(size)) for i in indices]

        yield {
            "direction": tail.direction,
            "phases": [i + 1 for i in tail.phases],
            "R": rows("R", range(len(tail.phases))),
            "g": rows("g", range(1, system.last_block(tail) + 1)),
            "B": rows("B", range(system.sums(tail))),
        }


def _factor(model: Model, target: Target) -> str:
    """Of the weight at the state s in the target's sum."""
    if target.moment is not None:
        return f"s[2]^{target.moment}"
    layer = f"s[1] == {layer_numbers(model)[target.layer]}" if target.layer else "s[1] > named"
    return f"{layer} && s[2] == {target.level}"


def _vector(polys: Iterable[Plain]) -> str:
    return f"[{', '.join(map(_polynomial, polys))}]"


def _polynomial(terms: Plain, main: str = "t") -> str:
    """Nested, as gp's parser cannot take a sum of many thousand terms."""

    def nested(part: dict[tuple[int, ...], Fraction], names: list[str]) -> str:
        if not names:
            return rational_text(part[()])
        groups: dict[int, dict[tuple[int, ...], Fraction]] = {}
        for exponents, c in sorted(part.items()):
            groups.setdefault(exponents[0], {})[exponents[1:]] = c
        pieces = []
        for power, group in groups.items():
            inner, variable = nested(group, names[1:]), f"{names[0]}^{power}" if power > 1 else names[0]
            inner = f"({inner})" if power and len(group) > 1 else inner
            pieces.append({"1": variable, "-1": f"-{variable}"}.get(inner, f"{inner}*{variable}") if power else inner)
        return pieces[0] + "".join(f" - {piece[1:]}" if piece[0] == "-" else f" + {piece}" for piece in pieces[1:])

    return nested({(e[0], e[3], e[4]): c for e, c in terms.items()}, [main, "z", "alpha"]) if terms else "0"
