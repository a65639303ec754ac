"""Show, from the equations themselves, that a forcing repeats for ever.

A declared period is not enough. A campaign that begins in year 600 would end a cycle that had been
stable until then, and no sample of the first century can tell.
"""

import functools

import numpy as np
import sympy

from sircore.symbolic.expressions import numeric
from sircore.systems import System

# Of a number of turns. A few roundings, such as those of 2 pi / omega times omega.
_ROUNDING = 1e-14


class _NotPeriodicError(Exception):
    pass


def forcing_frequencies(system: System, parameters: np.ndarray) -> np.ndarray | None:
    """In turns per unit time (cell, part), or None if some part is not known to be periodic."""
    parts = _frequencies(system.time, system.state, (*system.equations, *(system.pulse or ())))
    if parts is None:
        return None
    if system.pulse:
        assert system.period is not None
        parts = (*parts, 1 / system.period)
    return numeric(system.parameters, (sympy.S.Zero, *parts))(parameters).astype(float)


def repeats_after(frequencies: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Whether all parts of each cell's forcing have made whole turns after its time."""
    turns = np.abs(frequencies * times[:, None])
    with np.errstate(invalid="ignore"):  # a frequency may be infinite
        return np.asarray((np.abs(turns - turns.round()) <= _ROUNDING * turns).all(axis=1))


@functools.lru_cache(maxsize=64)
def _frequencies(
    time: sympy.Symbol, state: tuple[sympy.Symbol, ...], equations: tuple[sympy.Expr, ...]
) -> tuple[sympy.Expr, ...] | None:
    found: list[sympy.Expr] = []

    def is_constant(term: sympy.Basic) -> bool:
        return not term.has(time, *state)

    @functools.cache
    def rate(term: sympy.Basic) -> sympy.Expr:
        """What the term gains per unit time, whenever all `found` have made whole turns."""
        if term == time:
            return sympy.S.One
        if not term.has(time):
            return sympy.S.Zero
        # `int(12 * t)` is traced as a choice by the sign of time, which never changes.
        if isinstance(term, sympy.Rel) and is_constant((term.lhs - term.rhs) / time):
            return sympy.S.Zero
        if isinstance(term, sympy.Piecewise):
            gains = {rate(branch.expr) for branch in term.args}
            if len(gains) == 1 and all(rate(branch.cond) == 0 for branch in term.args):
                return gains.pop()
            raise _NotPeriodicError
        rates = [rate(part) for part in term.args]
        if isinstance(term, sympy.Add):
            return sympy.expand(sympy.Add(*rates))
        if all(gain == 0 for gain in rates):
            return sympy.S.Zero
        if isinstance(term, sympy.Mul):
            factor, varying = term.as_independent(time, *state, as_Add=False)
            if not isinstance(varying, sympy.Mul):
                return factor * rate(varying)
        if isinstance(term, sympy.floor):
            found.append(rates[0])
            return rates[0]
        if isinstance(term, sympy.Mod) and is_constant(term.args[1]):
            found.append(rates[0] / term.args[1])
            return sympy.S.Zero
        if isinstance(term, sympy.sin | sympy.cos | sympy.tan):
            found.append(rates[0] / (2 * sympy.pi))
            return sympy.S.Zero
        raise _NotPeriodicError

    try:
        periodic = all(rate(equation) == 0 for equation in equations)
    except _NotPeriodicError:
        return None
    return tuple(dict.fromkeys(found)) if periodic else None
