"""Makes SymPy take gmpy2's numbers as exact ones. Where python-flint is installed, it would turn them into floats."""

import sys
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from gmpy2 import mpq, mpz


def install() -> None:
    """Now, or when SymPy is imported, which takes too long to do for every user."""
    if "sympy" in sys.modules:
        _register(sys.modules["sympy"])
    else:
        sys.meta_path.insert(0, _Finder())


def _register(sympy: ModuleType) -> None:
    converters = sys.modules["sympy.core.sympify"].converter
    for kind in (mpz, mpq):
        converters.setdefault(kind, lambda number: sympy.Rational(int(number.numerator), int(number.denominator)))


class _Finder:
    _searching = False

    def find_spec(self, name: str, *_: object) -> Any:
        if name != "sympy" or self._searching:
            return None
        self._searching = True
        try:
            spec: Any = find_spec(name)
        finally:
            self._searching = False
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_register(module: ModuleType) -> None:
                execute(module)
                if module.__name__ == name:  # A loader may serve other modules too.
                    _register(module)

            spec.loader.exec_module = execute_and_register
        return spec
