"""The long run of a chain as formulas, from what chains/symbolic.py or tails/closed_forms.py has found."""

from collections.abc import Collection, Sequence

import sympy
from sympy import Expr

from ..algebraic.findings import Plain
from ..chains.functions import Factored
from ..chains.symbolic import Outcome, Outcomes
from ..tails.closed_forms import FormulaPiece, PlainKernel
from ..tails.radicals import MOST_ROOTS
from .conditions import Conditional, Relation
from .quantities import UNDECIDED, Quantity
from .real_root import RealRoot
from .statements import Alphas
from .symbols import ALPHA
from .tidying import times_number

_BETA = {(0,): 1, (1,): -1}  # the polynomial 1 - alpha
# For each set of a polynomial's signs, how its negative terms compare with its positive ones; and the mirror image.
_RELATIONS = {
    frozenset([1]): ("<", ">"),
    frozenset([0, 1]): ("<=", ">="),
    frozenset([0]): ("=", "="),
    frozenset([-1, 1]): ("!=", "!="),
}


def over_usual_range(solution: Outcomes, name: str) -> dict[int, Quantity] | None:
    """Returns the outcomes for one parameter, if they hold for all alpha > 0, or for all the weights' 0 < alpha < 1."""
    if solution.is_narrowed or any(polynomial != _BETA for polynomial, _ in solution.conditions):
        return None
    alphas = Alphas(sympy.S.Zero, sympy.S.One if solution.conditions else None)
    return {
        index: Quantity([(alphas, _expression(outcome, [ALPHA]))], name) for index, outcome in solution.outcomes.items()
    }


def with_conditions(solution: Outcomes, names: Sequence[str]) -> dict[int, Conditional]:
    """Returns the outcomes, each with the conditions under which it holds."""
    symbols = [sympy.Symbol(name) for name in names]
    relations = [Relation(symbol, ">") for symbol in symbols]
    relations += (
        _relation(polynomial, [1] if strict else [0, 1], symbols) for polynomial, strict in solution.conditions
    )
    return {
        index: Conditional([(relations, _expression(outcome, symbols))], names)
        for index, outcome in solution.outcomes.items()
    }


def from_pieces(pieces: Sequence[FormulaPiece], names: Sequence[str]) -> Conditional | Quantity:
    """Returns a quantity with a case for each piece. Without parameters there is one, which has no conditions."""
    symbols = [sympy.Symbol(name) for name in names]
    cases = []
    for conditions, value, radicands, kernels in pieces:
        relations = [Relation(symbol, ">") for symbol in symbols]
        relations += (_relation(polynomial, signs, symbols) for polynomial, signs in conditions)
        roots = [sympy.sqrt(_polynomial(radicand, symbols)) for radicand in radicands]
        if kernels:
            roots += [sympy.S.Zero] * (MOST_ROOTS - len(roots))
            roots += (_least_positive_root(kernel, symbols) for kernel in kernels)
        cases.append((relations, UNDECIDED if isinstance(value, str) else _expression(value, symbols, roots)))
    return Conditional(cases, names) if names else Quantity([(Alphas(sympy.S.Zero, None), cases[0][1])], None)


def _least_positive_root(kernel: PlainKernel, symbols: Sequence[Expr]) -> Expr:
    """Returns the least positive root x. If there may be negative ones, -1/x is the least of the mirrored roots."""
    coefficients = [_expression(c, symbols) for c in kernel.coefficients]
    if kernel.is_least_real:
        return RealRoot(0, *coefficients, evaluate=False)
    mirrored = (c * (-1) ** power for power, c in enumerate(reversed(coefficients)))
    return -1 / RealRoot(0, *mirrored, evaluate=False)


def _relation(polynomial: Plain, signs: Collection[int], symbols: Sequence[Expr]) -> Relation:
    """Returns the condition that a polynomial has one of these signs, without a minus sign."""
    less = _polynomial({exponents: -c for exponents, c in polynomial.items() if c < 0}, symbols)
    more = _polynomial({exponents: c for exponents, c in polynomial.items() if c > 0}, symbols)
    sign, mirrored = _RELATIONS[frozenset(signs)]
    if less.is_number or (sign == mirrored and not more.is_number):
        less, more, sign = more, less, mirrored
    if more.is_number and less.as_coeff_Mul()[1] in symbols:  # as in p < 1/2
        factor, less = less.as_coeff_Mul()
        more /= factor
    return Relation(less, sign, more)


def _expression(outcome: Outcome, symbols: Sequence[Expr], roots: Sequence[Expr] = ()) -> Expr:
    """Returns an outcome whose variables are the parameters, and then these roots."""
    if outcome is None:
        return sympy.nan
    if not isinstance(outcome, Factored):
        return sympy.oo if outcome > 0 else -sympy.oo
    number = sympy.Rational(outcome.number.numerator, outcome.number.denominator)
    product: Expr = sympy.S.One
    square_roots = [root for root in roots[:MOST_ROOTS] if root != 0]
    for factor, count in outcome.powers:
        base = _polynomial(factor, [*symbols, *roots])
        product *= (sympy.collect(base, square_roots, exact=True) if square_roots else base) ** count
    return times_number(number, product)


def _polynomial(terms: Plain, variables: Sequence[Expr]) -> Expr:
    """Returns a polynomial in which only these first variables of its ring occur."""

    def monomial(exponents: tuple[int, ...]) -> Expr:
        return sympy.Mul(*(variable**exponent for variable, exponent in zip(variables, exponents, strict=False)))

    return sympy.Add(*(sympy.Rational(c.numerator, c.denominator) * monomial(powers) for powers, c in terms.items()))
