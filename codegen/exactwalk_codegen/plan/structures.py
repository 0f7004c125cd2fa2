"""The plan: everything that the compiled routines know of a walk's mathematics.

Its types mirror those of walk.h field by field, and the header says what each field means.
"""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from exactwalk_model.model import Model
from exactwalk_model.target import Target

from ..algebra import RING, Poly, alpha, common_multiple, k, m, n, powers
from ..kernel import extraction
from ..kernel.extraction import ClosedForm
from ..kernel.solution import Family, Solution
from ..kernel.trinomial import Trinomial
from ..recurrence import Recurrence

ANY_LAYER = -1
_MOST_POWER_DEGREE = 4  # of a stride's weights; the differential equation is slow to find beyond it


@dataclass(frozen=True)
class Series:
    recurrence: Recurrence
    pole: bool = False
    lost: int = 0
    offset: int = 0


@dataclass(frozen=True)
class Basis:
    pole: Poly
    series: list[Series]


@dataclass(frozen=True)
class Side:
    up: Poly
    stay: Poly
    down: Poly
    steps: list[Recurrence]
    row: list[Recurrence]
    bases: list[Basis]


@dataclass(frozen=True)
class Part:
    basis: int
    offset: int
    weight: Poly


@dataclass(frozen=True)
class Form:
    phase: int
    layer: int
    level: int
    spacing: int
    pace: int
    moment: int
    side: int
    shift: int
    steps: Recurrence
    row: Recurrence
    lost: int
    divisor: Poly
    parts: list[Part]

    def target(self, model: Model, j: int = 0) -> Target:
        """What the form's member number j gives."""
        layer = None if self.layer == ANY_LAYER else model.layers[self.layer]
        return Target(layer, self.level + j * self.spacing, None if self.moment < 0 else self.moment)


@dataclass(frozen=True)
class Plan:
    stride: int
    sides: list[Side]
    forms: list[Form]


def make_plan(solution: Solution, moments: tuple[int, ...]) -> Plan:
    """A form for every state and level, and for each of the moments."""
    layers = solution.model.layers
    sums = [*enumerate(layers)] + [(ANY_LAYER, None)] * (sum(not layer.named for layer in layers) != 1)
    wanted: list[tuple[int, int, int, Family]] = []
    for phase in range(solution.tracks.stride):
        for index, layer in sums:
            wanted += [(phase, index, -1, family) for family in solution.families(phase, layer)]
        for moment in moments:
            wanted.append((phase, ANY_LAYER, moment, Family(0, solution.series(phase, Target(moment=moment)))))
    closed = [extraction.closed_form(solution, family.first, family.spacing) for *_, family in wanted]

    trinomials = list(dict.fromkeys(form.trinomial for form in closed))
    in_rows = [form for form, (_, layer, _, _) in zip(closed, wanted, strict=True) if layer != ANY_LAYER]
    poles = [common_multiple(extraction.row_pole(f) for f in in_rows if f.trinomial == t) for t in trinomials]
    sides = [_side(trinomial, pole) for trinomial, pole in zip(trinomials, poles, strict=True)]
    forms = []
    for form, (phase, index, moment, family) in zip(closed, wanted, strict=True):
        side = trinomials.index(form.trinomial)
        row = Recurrence({}) if index == ANY_LAYER else extraction.along_row(form, poles[side])
        place = phase, index, family.level, family.spacing, family.pace, moment
        forms.append(Form(*place, side, form.shift, extraction.along_steps(form), row, *_parts(form, sides[side])))
    return Plan(solution.tracks.stride, sides, forms)


def _side(trinomial: Trinomial, pole: Poly) -> Side:
    weights = trinomial.up, trinomial.stay, trinomial.down
    small = max(weight.degree(alpha) for weight in weights) <= _MOST_POWER_DEGREE
    recurrence = trinomial.along_powers() if small else None
    bases = [Basis(RING.one, [Series(recurrence)])] if recurrence else []
    return Side(*weights, trinomial.along_steps(), [trinomial.along_row(), extraction.row_series(pole)], bases)


def _parts(form: ClosedForm, side: Side) -> tuple[int, Poly, list[Part]]:
    """Adds the bases that the form needs to its side."""
    found = extraction.partial_fractions(form) if side.bases else None
    if found is None:
        return 0, RING.zero, []
    parts = []
    for pole, offset, weight in found.parts:
        known = [basis.pole for basis in side.bases]
        if pole not in known:
            driven = extraction.along_powers(form.trinomial, pole)
            assert driven
            series = [Series(side.bases[0].series[0].recurrence, lost=1, offset=i) for i in driven.offsets]
            side.bases.append(Basis(pole, [*series, Series(driven.recurrence, pole=True)]))
        parts.append(Part([*known, pole].index(pole), offset, weight))
    return found.lost, found.divisor, parts


def plain_data(value: Any) -> Any:
    """A plan, or a part of it, as the dicts, lists, ints and strings that fill walk.h's structures."""
    if isinstance(value, Recurrence):
        terms = value.terms.items()
        return {"terms": [{"series": s, "lag": lag, "monomials": _monomials(c)} for (s, lag), c in terms]}
    if isinstance(value, Basis):
        return {"series": plain_data(value.series)}
    if is_dataclass(value):
        return {field.name: plain_data(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, list):
        return [plain_data(item) for item in value]
    if isinstance(value, int):
        return int(value)
    coefficients = powers(value, alpha)
    return " ".join(
        str(coefficients[i].LC) if i in coefficients else "0" for i in range(max(coefficients, default=0) + 1)
    )


def _monomials(poly: Poly) -> list[dict[str, Any]]:
    return [
        {"coefficient": plain_data(c), "n": i, "m": j, "k": power}
        for i, first in powers(poly, n).items()
        for j, second in powers(first, m).items()
        for power, c in powers(second, k).items()
    ]
