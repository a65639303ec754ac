"""How equations depend on time: the amplitudes and the frequencies of their forcing."""

import functools

import numpy as np
import sympy

from sircore.core.precision import FEW_ROUNDINGS
from sircore.symbolic.terms import Symbols, collected


class _NotPeriodicError(Exception):
    pass


def amplitudes(expression: sympy.Basic, time: sympy.Symbol, moving: Symbols) -> set[sympy.Expr]:
    """Expressions without the moving symbols. Where all of them vanish, time drops out.

    Each is the weight of a term that holds time, times an amplitude within that term.
    """
    if not expression.has(time):
        return set()
    terms = collected(expression, moving) if isinstance(expression, sympy.Expr) else {expression: 1}
    found = set()
    for term, weight in terms.items():
        if term == time:
            found.add(weight)
        found |= {weight * inner for part in term.args for inner in amplitudes(part, time, moving)}
    return found


def repeats_after(frequencies: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Whether all parts of each cell's forcing have made whole turns after times (..., cell)."""
    repeats = np.ones(times.shape, bool)
    for frequency in frequencies.T:
        turns = np.abs(frequency * times)
        repeats &= np.abs(turns - turns.round()) <= FEW_ROUNDINGS * turns
    return repeats


def frequencies(
    time: sympy.Symbol, state: Symbols, equations: tuple[sympy.Expr, ...], *, t0: float
) -> tuple[sympy.Expr, ...] | None:
    """The turns per unit time of each part of the forcing, or None unless all are periodic.

    A declared period would not do. A campaign that begins in year 600 ends a cycle that has been
    stable until then, and no sample of the first century can tell.
    """
    found: list[sympy.Expr] = []

    def is_constant(term: sympy.Basic) -> bool:
        return not term.has(time, *state)

    def keeps_its_sign(gap: sympy.Expr) -> bool:
        """Whether this is a multiple of the time since some moment that is no later than t0."""
        constant, varying = sympy.expand_mul(gap).as_independent(time, as_Add=True)
        if not is_constant(slope := varying / time):
            return False
        root = -constant / slope
        return bool(root.is_number and float(root) <= t0 + FEW_ROUNDINGS * abs(t0))

    @functools.cache
    def rate(term: sympy.Basic) -> sympy.Expr:
        """What the term gains per unit time, whenever all `found` have made whole turns."""
        if term == time:
            return sympy.S.One
        if not term.has(time):
            return sympy.S.Zero
        # `int(12 * t)` is traced as a choice by the sign of 12 * t.
        if isinstance(term, sympy.Rel) and keeps_its_sign(term.lhs - term.rhs):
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
