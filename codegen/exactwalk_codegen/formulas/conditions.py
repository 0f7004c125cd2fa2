"""A quantity of the long run in several parameters, with the conditions under which each formula holds."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import sympy
from sympy import Expr
from sympy.logic.boolalg import Boolean

from .for_users import for_users
from .printing import Latex, Text
from .printing.term_order import positive_first
from .quantities import NO_NUMBERS, UNDECIDED
from .real_root import RealRoot
from .symbols import SLOTS


class Relation(NamedTuple):
    """The condition `left sign right`, where the sign is one of <, <=, =, !=, >= and >."""

    left: Expr
    sign: str
    right: Expr = sympy.S.Zero


class Conditional(NamedTuple):
    """Formulas in the parameters' own Symbols, each with relations that must all hold. Elsewhere nothing is claimed.

    A formula may be sympy.oo with a sign, or sympy.nan for undefined.
    """

    cases: Sequence[tuple[Sequence[Relation], Expr]]
    parameters: Sequence[str]

    @property
    def has_undecided(self) -> bool:
        """Whether some case has no formula."""
        return any(value == UNDECIDED for _, value in self.cases)

    def texts(self, digits: int | None, latex: bool) -> Iterator[tuple[str, str]]:
        """Yields each case's condition and formula, as text or LaTeX."""
        # The slots give the terms of a sum the order that they have in other formulas.
        slots = [*SLOTS, *(sympy.Symbol(f"slot{i}") for i in range(len(self.parameters)))]
        in_slots: dict[Expr, Expr] = dict(zip(map(sympy.Symbol, self.parameters), slots, strict=False))
        printer = Latex() if latex else Text()
        printer.term_order = positive_first
        printer.parameters = dict(zip(slots, self.parameters, strict=False))

        def show(expression: Expr) -> str:
            return printer.show(_replaced(expression, in_slots))

        for relations, value in self.cases:
            where = ", ".join(_relation_texts(relations, show, printer.sign)) or (
                r"\text{always}" if latex else "always"
            )
            if words := NO_NUMBERS.get(value):
                yield where, words.latex if latex else words.text
            else:
                yield where, show(value)

    def for_python(self, digits: int | None) -> Expr:
        """Returns a Piecewise, which is the symbol `undecided` where no case applies."""
        cases = [(for_users(value, {}), sympy.And(*map(_for_sympy, relations))) for relations, value in self.cases]
        return sympy.Piecewise(*cases, (UNDECIDED, True), evaluate=False)

    def with_names(self, names: Mapping[Expr, Expr]) -> "Conditional":
        """Returns the same quantity with these names for the roots in its formulas."""
        return self._replace(cases=[(relations, _replaced(value, names)) for relations, value in self.cases])


def names_for_roots(quantities: Iterable[Conditional]) -> dict[Expr, Expr]:
    """Returns a short name, such as root_1, for each polynomial's root in the formulas."""
    names: dict[Expr, Expr] = {}
    for cases, parameters in quantities:
        for root in (root for _, value in cases for root in sorted(value.atoms(RealRoot), key=str)):
            if root not in names:
                unused = (sympy.Symbol(f"root_{n}") for n in count(1) if f"root_{n}" not in parameters)
                names[root] = next(name for name in unused if name not in names.values())
    return names


def root_definitions(names: Mapping[Expr, Expr], parameters: Sequence[str]) -> list[str]:
    """Returns a line of text for each name of a root."""
    texts = Conditional([([], root) for root in names], parameters).texts(None, latex=False)
    return [f"{name} = {text}" for name, (_, text) in zip(names.values(), texts, strict=True)]


def _replaced(expression: Expr, changes: Mapping[Expr, Expr]) -> Expr:
    """Returns the expression with these changes. SymPy's own replacement would multiply a number into a lone sum."""
    number, rest = expression.as_coeff_Mul()
    if rest.is_Add and number != 1:
        return sympy.Mul(number, rest.xreplace(changes), evaluate=False)
    return expression.xreplace(changes)


def _relation_texts(
    relations: Sequence[Relation], show: Callable[[Expr], str], sign: Callable[[str], str]
) -> list[str]:
    """Returns the text of each relation. One such as p > 0 and a later p < 1 are joined into 0 < p < 1."""
    texts: list[str] = []
    floors: dict[Expr, tuple[int, Relation]] = {}  # the relations of the first kind, with their places
    for one in _with_best_floors(relations):
        left, relation, right = one
        text = f"{show(left)} {sign(relation)} {show(right)}"
        if relation in ("<", "<=") and left in floors:
            place, floor = floors.pop(left)
            texts[place] = f"{show(floor.right)} {sign(floor.sign.replace('>', '<'))} {text}"
            if right in floors and floors[right][1].right == 0:  # that follows now
                texts[floors.pop(right)[0]] = ""
            continue
        if relation in (">", ">=") and isinstance(left, sympy.Symbol) and right.is_number:
            floors[left] = len(texts), one
        texts.append(text)
    return [text for text in texts if text]


def _with_best_floors(relations: Sequence[Relation]) -> list[Relation]:
    """Returns the same conditions, in which one such as p > 1/2 or p = 1/2 has taken the place of p > 0."""
    kept: list[Relation] = []
    for one in relations:
        is_floor = one.sign in (">", ">=", "=") and one.right.is_number and one.right > 0
        if is_floor and (positive := Relation(one.left, ">")) in kept:
            kept[kept.index(positive)] = one
        else:
            kept.append(one)
    return kept


def _for_sympy(relation: Relation) -> Boolean:
    return sympy.Rel(relation.left, relation.right, "==" if relation.sign == "=" else relation.sign)
