"""Makes SymPy take gmpy2's numbers as exact ones. Where python-flint is installed, it would turn them into floats."""

import sys
import threading
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from gmpy2 import mpq, mpz


def install() -> None:
    """Registers the numbers now, or else when SymPy is imported, which takes too long to do for every user."""
    if "sympy" not in sys.modules:
        sys.meta_path.insert(0, _Finder())
    if sys.modules.get("sympy"):
        _register(import_module("sympy"))  # which waits, if another thread is still importing it


def _register(sympy: ModuleType) -> None:
    """Tells `sympify` how to convert an mpz and an mpq."""
    converters = sys.modules["sympy.core.sympify"].converter
    for kind in (mpz, mpq):
        converters.setdefault(kind, lambda number: sympy.Rational(int(number.numerator), int(number.denominator)))


class _Finder(threading.local):
    """An import hook that finds SymPy as the other finders do, and registers the numbers once it has run."""

    _searching = False

    def find_spec(self, name: str, *_: object) -> Any:
        """Returns SymPy's own spec, with a loader that also runs the hook; or None for any other module."""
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
