"""Sinusoids of time, which Reinsch's recurrence carries from stage to stage without a cosine."""

import functools
from typing import NamedTuple

import sympy

from sircore.codegen.emitter import STEP
from sircore.symbolic.switches import time_modes
from sircore.systems.structure import Equations, Structure


class Sinusoid(NamedTuple):
    """The recurrence over half steps is: rise -= curvature * wave, then wave += rise."""

    symbol: sympy.Symbol  # stands for it in the equations
    wave: sympy.Expr
    rise: sympy.Expr  # since half a step before
    curvature: sympy.Expr


@functools.lru_cache(maxsize=64)
def without_sinusoids(structure: Structure) -> tuple[Equations, tuple[Sinusoid, ...]]:
    """A flow's equations with a symbol for each sinusoid, unless its steps may be split."""
    time, equations, found = structure.time, structure.equations, list[Sinusoid]()
    if not structure.continuous or time_modes(equations, time, structure.state):
        return equations, ()
    for wave in sympy.ordered(sympy.Tuple(*equations).atoms(sympy.sin, sympy.cos)):
        phase = wave.args[0]
        if phase.has(*structure.state) or not phase.has(time):
            continue
        if not phase.is_polynomial(time) or phase.diff(time).has(time):
            continue
        turn = phase.diff(time) * STEP / 4
        chord, earlier = 2 * sympy.sin(turn), phase - turn
        slope = sympy.cos(earlier) if wave.func is sympy.sin else -sympy.sin(earlier)
        # No argument of a Python function can have this name.
        symbol = sympy.Symbol(f"wave {len(found):03}")
        found.append(Sinusoid(symbol, wave, rise=chord * slope, curvature=chord**2))
    symbols = {sinusoid.wave: sinusoid.symbol for sinusoid in found}
    return tuple(equation.xreplace(symbols) for equation in equations), tuple(found)
