"""SymPy expressions as NumPy functions, and the size against which their rounding is judged."""

import functools
from collections.abc import Callable

import numpy as np
import sympy

from sircore import portable
from sircore.compiler.derivatives import partial

# Beside a pole, or at a huge angle, rounding would otherwise excuse any value at all.
_MOST_AMPLIFIED = 1e7
# SymPy leaves these alone, where it would spend long on simplifying its own Abs and Min.
_modulus, _scaled, _least = map(sympy.Function, ("_modulus", "_scaled", "_least"))
_FUNCTIONS = {name: getattr(portable, name) for name in ("exp", "log", "sin", "cos", "power")} | {
    "_modulus": np.abs,
    "_scaled": lambda slope, size: np.fmax(np.abs(slope) * size, 0),  # 0 for infinity times 0
    "_least": np.minimum,
}


@functools.lru_cache(maxsize=64)
def numeric(
    symbols: tuple[sympy.Symbol, ...], expressions: tuple[sympy.Expr, ...]
) -> Callable[..., np.ndarray]:
    """A function from tables (cell, symbol), side by side, to a table (cell, expression)."""
    # SymPy would print only 15 digits of each constant.
    exact = [e.xreplace({x: sympy.Float(x, 17) for x in e.atoms(sympy.Float)}) for e in expressions]
    exact = [e.replace(_needs_pow, lambda x: sympy.Function("power")(*x.args)) for e in exact]
    function = sympy.lambdify(
        symbols, exact, [_FUNCTIONS, "numpy"], dummify=True, docstring_limit=0
    )

    def evaluate(*tables: np.ndarray) -> np.ndarray:
        columns = [column for table in tables for column in table.T]
        with np.errstate(all="ignore"):
            return np.stack(np.broadcast_arrays(columns[0], *function(*columns))[1:], axis=-1)

    return evaluate


def _needs_pow(term: sympy.Basic) -> bool:
    """NumPy takes the other powers by a product, a quotient or a square root."""
    return term.is_Pow and term.exp not in (2, -1, sympy.S.Half, -sympy.S.Half)


@functools.lru_cache(maxsize=4096)
def term_size(term: sympy.Expr) -> sympy.Expr:
    """How large the numbers are that make up a value, which is rounded by about 1e-16 of this.

    It has the unit of the value, so their ratio tells in any unit whether the value is zero.
    """
    parts = term.args
    if not term.free_symbols or not parts:
        return _modulus(term) if term != 0 else sympy.S.Zero
    if isinstance(term, sympy.Piecewise):
        return sympy.Piecewise(*((term_size(value), when) for value, when in parts))
    if term.is_Add or isinstance(term, sympy.Mod | sympy.Abs):
        return sympy.Add(*map(term_size, parts))
    if term.is_Mul:
        compound = [k for k, part in enumerate(parts) if part.args and part.free_symbols]
        others = {k: sympy.Mul(*parts[:k], *parts[k + 1 :]) for k in compound}
        return sympy.Add(_modulus(term), *(_scaled(others[k], term_size(parts[k])) for k in others))
    varying = [k for k, part in enumerate(parts) if part.free_symbols]
    inherited = sympy.Add(*(_scaled(partial(term, k), term_size(parts[k])) for k in varying))
    if not term.is_Pow:
        inherited = _least(inherited, _MOST_AMPLIFIED * (1 + _modulus(term)))
    elif not term.exp.is_positive:
        inherited = _least(inherited, _MOST_AMPLIFIED * _modulus(term))
    return _modulus(term) + inherited
