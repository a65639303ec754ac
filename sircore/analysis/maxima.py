"""Local maxima of a variable or an expression, found step by step without storing the orbit."""

from typing import Any

import numpy as np
import sympy
import xarray as xr

from sircore.checks import whole_number
from sircore.compiler.stepper import Cells, stepper
from sircore.errors import InputError, unknown_name
from sircore.expressions import parse
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System


def maxima(
    system: System,
    start: Any,
    *,
    variable: str,
    transient: float = 0,
    duration: float,
    count: int = 100,
    params: Params | None = None,
) -> xr.Dataset:
    """The first `count` local maxima of a variable after the transient.

    `variable` may also be an expression in the model's arguments, such as "I1 + I2". A maximum
    counts once the curve has risen to it and fallen from it by more than rounding could explain:
    1e-11 of the terms that make the quantity. A flow's are refined by the parabola through the
    three steps around each, except beside a switch in time or a pulse, which makes a corner.

    Returns "maxima" and "times" along "peak", padded with NaN, and "found", the number in the whole
    duration.
    """
    grid = Grid(system, start, params)
    schedule = Schedule.single(system, grid, transient, duration)
    _quantity(system, variable)
    peaks = {"peak": whole_number("count", count)}
    settings = {"schedule": schedule, "variable": variable, "count": peaks["peak"]}
    outputs = {"maxima": peaks, "times": peaks, "found": {}}
    analysis = Analysis("maxima", _find, settings, outputs, 2 * schedule.steps, held=8 * count)
    return sweep(system, grid, analysis)


def _quantity(system: System, text: str) -> sympy.Expr:
    if not isinstance(text, str):
        raise InputError(
            f'variable must be a name, or an expression such as "I1 + I2", not {text!r}'
        )
    if text.isidentifier() and text not in system.variables:
        raise unknown_name("variable", text, system.variables)
    symbols = (*system.state, *system.parameters, system.time)
    quantity = parse("the variable", text, symbols, kind="variable")
    if not quantity.has(*system.state):
        raise InputError(f"{text!r} holds none of the variables ({', '.join(system.variables)})")
    return quantity


def _find(system: System, cells: Cells, schedule: Schedule, variable: str, count: int) -> Arrays:
    counts = schedule.counts(system, cells.parameters)
    peaks, found, status = stepper(system, watch=_quantity(system, variable)).maxima(
        cells, counts.clock, counts.transient, counts.duration, count,
        turn=system.angles.get(variable.strip(), 0.0),
    )  # fmt: skip
    step, height, rise, fall = np.moveaxis(peaks, -1, 0)
    if isinstance(system, Flow):
        with np.errstate(invalid="ignore", over="ignore"):  # in cells that go on to diverge
            offset = np.nan_to_num((rise - fall) / (2 * (rise + fall)))
            step, height = step + offset, height + np.nan_to_num(offset * (rise - fall) / 4)
    times = step * np.reshape(counts.clock.dt, (-1, 1))
    return {"maxima": height, "times": times, "found": found, "status": status}
