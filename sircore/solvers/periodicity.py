"""Check that the equations themselves repeat after the period of the orbit that is sought."""

from collections.abc import Callable

import numpy as np
import sympy

from sircore.core.errors import InputError, warn
from sircore.integrate.stepper import Cells
from sircore.solvers.newton import ROUNDING
from sircore.solvers.shooting import Stretch
from sircore.sweep.grid import Grid
from sircore.symbolic.expressions import numeric
from sircore.symbolic.term_sizes import term_size
from sircore.systems import Flow, System
from sircore.systems.angles import on_circle

# Multiples of the golden ratio spread evenly over a period, and miss any switch at a round time.
_PHASES = 0.6180339887498949 * np.arange(1, 17)
# An equation may differ by this share of how much it varies with time.
_MISMATCH = 1e-6
_CELLS_AT_ONCE = 4096


def check_repeating(
    system: System, grid: Grid, stretch_of: Callable[[np.ndarray], Stretch]
) -> None:
    """Otherwise an orbit could return once and never again. `stretch_of` takes the parameters."""
    if not sympy.Tuple(*system.equations, *(system.pulse or ())).has(system.time):
        return
    for begin in range(0, grid.size, _CELLS_AT_ONCE):
        cells = grid.cells(begin, min(begin + _CELLS_AT_ONCE, grid.size))
        stretch = stretch_of(cells.parameters)
        span = np.broadcast_to(stretch.steps * stretch.clock.dt, len(cells.starts))
        for cell in np.flatnonzero(forcing_differs(system, cells, stretch))[:1]:
            values = zip(system.defaults, cells.parameters[cell], strict=True)
            swept = ", ".join(f"{name} = {x:g}" for name, x in values if name not in grid.fixed)
            hint = ', or declare that as in Flow(..., period="2*pi/omega")'
            message = (
                f"the model's forcing does not repeat after {span[cell]:.10g}"
                f"{swept and ' at '}{swept}; give a period that is a multiple of the forcing's"
                f"{hint if isinstance(system, Flow) else ''}"
            )
            if system.period is not None:
                raise InputError(message)
            # Without a declared period, the nearest whole number of steps may be what was meant.
            warn(message)
            return


def forcing_differs(system: System, cells: Cells, stretch: Stretch) -> np.ndarray:
    """Whether each cell's equations fail to repeat after its stretch."""
    if not sympy.Tuple(*system.equations, *(system.pulse or ())).has(system.time):
        return np.zeros(len(cells.starts), bool)
    clock, first, steps = stretch
    start, span, period = (
        np.broadcast_to(x, len(cells.starts))[:, None]
        for x in (
            first * clock.dt,
            steps * clock.dt,
            1 if system.period is None else clock.period,
        )
    )
    # A map and a pulse act only at whole periods.
    whole = start + period * (np.round(_PHASES * span / period) + np.arange(len(_PHASES)))
    if isinstance(system, Flow):
        differs = _differs(system, system.equations, cells, start + _PHASES * span, span)
    else:
        differs = _differs(system, system.equations, cells, whole, span)
    if system.pulse:
        differs |= _differs(system, system.pulse, cells, whole, span)
    return differs


def _differs(
    system: System,
    equations: tuple[sympy.Expr, ...],
    cells: Cells,
    times: np.ndarray,
    span: np.ndarray,
) -> np.ndarray:
    """Whether a cell's equations at its times (cell, time) differ from those a span later."""
    symbols = (system.time, *system.state, *system.parameters)
    function, sizes = (
        numeric(symbols, equations),
        numeric(symbols, tuple(map(term_size, equations))),
    )
    is_rate = isinstance(system, Flow) and equations is system.equations
    turns = system.circumferences(cells.parameters)[:, None] * (not is_rate)
    # The forcing may vanish at the start itself, as contacts do where nobody is infected.
    shares = 1 - np.arange(1, len(system.state) + 1) / 101
    differs = np.zeros(len(times), bool)
    for states in (cells.starts, np.where(cells.starts == 0, 0.37, cells.starts) * shares):
        rest = np.repeat(np.column_stack([states, cells.parameters]), times.shape[1], axis=0)
        now, later = (
            function(t.reshape(-1, 1), rest).reshape(*times.shape, -1)
            for t in (times, times + span)
        )
        with np.errstate(invalid="ignore"):  # a state may lie outside the equations' domain
            size = sizes(times[:, -1:] + span, states, cells.parameters)
            allowed = _MISMATCH * np.ptp(now, axis=1) + ROUNDING * size
            differs |= (np.abs(on_circle(later - now, turns)).max(axis=1) > allowed).any(axis=1)
    return differs
