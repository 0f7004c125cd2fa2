"""An entry's value as a Python object."""

from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from ._coefficients import exact
from ._polynomial import Polynomial
from ._writing.results import Entry, Schema

if TYPE_CHECKING:
    from sympy.polys.rings import PolyElement


def entry_value(entry: Entry, schema: Schema) -> Any:
    """Returns the entry's value as the Python interface gives it.

    That is an mpq, a Polynomial, a tuple in the Bernstein basis, or for several parameters a SymPy expression.
    """
    if schema.at_alpha:
        return mpq(entry.coefficients[0] if entry.coefficients else 0)
    if schema.bernstein is not None:
        return tuple(map(exact, schema.padded(entry)))
    if schema.several:
        from ._expressions import expression

        return expression(entry.terms(len(schema.parameters)), schema.parameters)
    return Polynomial(entry.coefficients, *schema.parameters)


def several_variables(entry: Entry, schema: Schema) -> "PolyElement":
    """Returns the entry's value as an element of SymPy's ring in the parameters."""
    import sympy

    ring = sympy.ring(list(map(sympy.Symbol, schema.parameters)), sympy.QQ)[0]
    terms = entry.terms(len(schema.parameters)).items()
    return ring.from_dict({exponents: sympy.QQ(int(c.numerator), int(c.denominator)) for exponents, c in terms})
