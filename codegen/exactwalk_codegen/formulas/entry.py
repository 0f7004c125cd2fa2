"""The formula lines of an OEIS entry: in its own index and scale, with x for z and y for the parameter."""

from contextlib import suppress
from fractions import Fraction
from typing import ClassVar

import sympy

from exactwalk_model.errors import InputError, NoFormulaError, warn
from exactwalk_model.model import Model
from exactwalk_model.walk.target import Target

from ..algebra import FIELD, z
from ..algebraic.findings import PlainBranch, TargetRecurrence
from ..algebraic.indexing import Indexing
from .asymptotic import SHOWN_DIGITS, leading_terms
from .constants import decimal
from .equation import equation_of
from .printing import Text
from .quadratic import Quadratic
from .real_root import RealRoot
from .statements import ByIndex, NamedConstant
from .stepwise import as_case
from .subject import MOST_INDEX_STEPS, Subject
from .symbols import TERM, F, M, N

_MOST_CHARACTERS = 2000  # in one formula; an editor has no use for a longer one


class _SequenceText(Text):
    """The notation of the entry for a sequence."""

    preamble = ""  # what comes before the recurrence
    words: ClassVar[dict[str, str]] = {"z": "x", "alpha": "y", "F": "A(x)", "pi": "Pi", "gamma": "Gamma"}

    def _print_Mul(self, product: sympy.Mul) -> str:
        """Returns the text of a product, in which a power of A(x) comes last."""
        powers = [factor for factor in product.args if factor.as_base_exp()[0] == F]
        rest = sympy.Mul(*(factor for factor in product.args if factor not in powers), evaluate=False)
        if not powers or rest == -1:
            return str(super()._print_Mul(product))  # type: ignore[misc]  # SymPy's stub leaves it out.
        coefficient = f"({self._print(rest)})" if rest.is_Add else self._print(rest)
        return f"{coefficient}*{self._print(powers[0])}"


class _TriangleText(_SequenceText):
    """The notation of the entry for a triangle, whose recurrence is for the polynomials of its rows."""

    preamble = "Let R(n) = Sum_{k>=0} T(n,k)*y^k. Then "
    words: ClassVar[dict[str, str]] = {**_SequenceText.words, "a": "R", "F": "A(x,y)"}


def entry_formulas(
    model: Model, target: Target, alpha: Fraction | None, steps: range, scale: Fraction, offset: int
) -> list[str]:
    """Returns lines for the generating function, the recurrence and the asymptotic, as far as they can be derived."""
    if not scale:
        return []
    try:
        subject = Subject(model.scaled(scale), target, alpha, indexing=Indexing(steps.start, steps.step))
        function, recurrence = subject.derived("formula", "algebraic.tasks.entry", subject.indexing)
    except (NoFormulaError, InputError):  # beyond the limits of formulas
        return []
    text = _TriangleText() if subject.model.degree else _SequenceText()
    lines = _unless_long([_function_line(function, offset, text)], "generating function", "gf")
    if recurrence:
        lines += _unless_long([_recurrence_line(recurrence, offset, text)], "recurrence", "recurrence")
    if not subject.model.degree:
        with suppress(NoFormulaError, InputError):
            lines += _unless_long(_asymptotic_lines(subject, offset, text), "asymptotic", "asymptotic")
    return lines


def _unless_long(lines: list[str], name: str, kind: str) -> list[str]:
    """Returns a formula's lines, or else warns that one is too long and says which `kind` of formula gives them."""
    if (longest := max(map(len, lines), default=0)) <= _MOST_CHARACTERS:
        return lines
    warn(f"the {name} has {longest} characters, so the draft leaves it out; `formula` gives it, as the kind {kind}")
    return []


def _function_line(function: PlainBranch, offset: int, text: _SequenceText) -> str:
    """Returns the entry's line for the generating function: in radicals, or else its equation."""
    if function.radicals:
        shifted = Quadratic.of(function.radicals).times(FIELD(z) ** offset)
        return f"G.f.: {text.show(shifted.expression())}."
    return f"G.f. {text.words['F']} satisfies {text.show(equation_of(function, offset))} = 0."


def _recurrence_line(recurrence: TargetRecurrence, offset: int, text: _SequenceText) -> str:
    """Returns the entry's line for the recurrence, with its initial values."""
    case, initial = as_case(recurrence, offset)
    line = f"{text.preamble}{text.equation(case.lead * TERM(N), case.value)} for n >= {case.least}"
    if initial:
        line += ", with " + ", ".join(text.equation(TERM(index), value) for index, value in initial.items())
    return f"{line}."


def _asymptotic_lines(subject: Subject, offset: int, text: _SequenceText) -> list[str]:
    """Returns a line for each residue class of the entry's index whose terms do not become zero."""
    # The index 0 may stand for a negative number of steps, which is no matter as n grows.
    indexing = subject.indexing._replace(first=subject.indexing.steps(-offset))
    if abs(indexing.first) > MOST_INDEX_STEPS:
        return []
    statements = leading_terms(Subject(subject.model, subject.target, None, indexing=indexing)).statements
    roots = {one.symbol: one.value for one in statements if isinstance(one, NamedConstant)}
    (terms,) = (one for one in statements if isinstance(one, ByIndex))
    lines = []
    for case in terms.cases:
        if case.value != 0:
            line = f"{text.show(TERM(case.modulus * N + case.residue))} ~ {text.show(case.value.xreplace({M: N}))}"
            if named := [_root_words(name, root, text) for name, root in roots.items() if case.value.has(name)]:
                line += f", where {' and '.join(named)}"
            lines.append(f"{line}.")
    return lines


def _root_words(name: sympy.Expr, root: sympy.Expr, text: _SequenceText) -> str:
    assert isinstance(root, RealRoot)
    return f"{name} is the root of {text.show(root.polynomial)} near {text.show(decimal(root, SHOWN_DIGITS))}"
