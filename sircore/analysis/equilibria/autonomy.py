"""Tell whether a flow depends on time at the given parameters, and remove time if it does not."""

import functools

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.sweep.grid import Grid
from sircore.systems import System

# Any time would do, but at a round one a vanishing forcing may be 0 / 0.
_SOME_TIME = sympy.Rational(13, 21)
_CELLS_AT_ONCE = 65_536
_ADVICE = "; a forced flow has periodic orbits in place of equilibria, and floquet finds those"


def require_autonomous(analysis: str, system: System, grid: Grid, along: str | None = None) -> None:
    """The forcing must vanish in every cell, whatever the value of the parameter `along`."""
    if system.pulse:
        raise InputError(f"{analysis} needs a flow without a pulse{_ADVICE}")
    rates = sympy.Tuple(*system.equations)
    symbols = dict(zip(system.defaults, system.parameters, strict=True))
    rates = _at(rates, {symbols[name]: x for name, x in grid.fixed.items() if name != along})
    if not rates.has(system.time):
        return
    swept = [k for k, x in enumerate(system.parameters) if x.name != along and rates.has(x)]
    for begin in range(0, grid.size, _CELLS_AT_ONCE):
        table = grid.cells(begin, min(begin + _CELLS_AT_ONCE, grid.size)).parameters
        shared = {system.parameters[k]: table[0, k] for k in swept if np.ptp(table[:, k]) == 0}
        if not _at(rates, shared).has(system.time):
            continue
        for row in np.unique(table[:, swept], axis=0):
            values = {system.parameters[k]: x for k, x in zip(swept, row, strict=True)}
            if _at(rates, values).has(system.time):
                where = [f"{name} = {x:g}" for name, x in values.items()]
                where += [f"{along} varies"] if along else []
                raise InputError(
                    f"{analysis} needs a flow that does not depend on the time {system.time}, but "
                    f"this one does{' where ' if where else ''}{', '.join(where)}. Set the "
                    f"forcing's amplitude to 0 in params{_ADVICE}"
                )


def _at(rates: sympy.Tuple, values: dict[sympy.Symbol, float]) -> sympy.Tuple:
    """With exact numbers, so that equal branches of a switch are seen to be equal."""
    exact = {x: sympy.Rational(x) for x in rates.atoms(sympy.Float)}
    # SymPy would work out every digit of a power, such as 0.3 ** 1e9.
    in_exponents = set().union(*(x.exp.free_symbols for x in rates.atoms(sympy.Pow)))
    numbers = {
        symbol: sympy.Float(x) if x and symbol in in_exponents else sympy.Rational(x)
        for symbol, x in values.items()
    }
    return rates.xreplace(exact | numbers)


@functools.lru_cache(maxsize=64)
def without_time(system: System) -> System:
    """The same flow, once its forcing is known to vanish."""
    if not any(rate.has(system.time) for rate in system.equations):
        return system
    return system._rewritten(lambda rate: rate.xreplace({system.time: _SOME_TIME}), ())
