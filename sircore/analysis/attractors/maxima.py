"""Local maxima of a variable or an expression, found step by step without storing the orbit."""

from typing import Any

import numpy as np
import sympy
import xarray as xr

from sircore import portable
from sircore.core.checks import whole_number
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.integrate import Cells
from sircore.integrate.stepper import stepper
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, sweep
from sircore.symbolic.expressions import parse
from sircore.systems import Flow, System
from sircore.systems.rewriting import rewritten


@public_analysis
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
    """The first local maxima of a variable or an expression, after the transient.

    They are found step by step, without storing the orbit. Against a swept parameter they make an
    orbit diagram, and each against the one before makes a return map [1]_.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    variable : str
        A variable's name, or an expression in the model's arguments such as "I1 + I2". Of an
        array, take "I[3]" or "sum(I)".
    transient : float, default 0
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time in which maxima are sought, counted in the same way.
    count : int, default 100
        The most maxima to keep for each cell.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        maxima : (..., peak)
            The heights of the first `count` maxima, padded with NaN.
        times : (..., peak)
            Their times. A run starts at 0, or at a flow's `t0`.
        found : (...)
            The number of maxima in the whole duration, which may exceed `count`.
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

    Notes
    -----
    A maximum counts once the curve has risen to it and fallen from it by more than rounding could
    explain: 1e-11 of the terms that make the quantity. A flow's maxima are refined by the parabola
    through the three steps around each, except beside a switch in time or a pulse, which makes a
    corner.

    References
    ----------
    .. [1] E. N. Lorenz, "Deterministic nonperiodic flow", J. Atmos. Sci. 20, 130-141 (1963).

    Examples
    --------
    This spring follows sin t, which reaches 1 at pi/2 and at 5 pi/2.

    >>> from sircore import Flow, maxima
    >>> spring = Flow(lambda t, x, v, *, damping=0.0: (v, -x - damping * v), dt=0.01)
    >>> peaks = maxima(spring, (0, 1), variable="x", duration=10, count=3)
    >>> peaks["maxima"].values.round(3).tolist(), peaks["times"].values.round(3).tolist()
    ([1.0, 1.0, nan], [1.571, 7.854, nan])
    """
    grid = Grid(system, start, params)
    schedule = Schedule.single(system, grid, transient, duration)
    _quantity(system, variable)
    peaks = {"peak": whole_number("count", count)}
    settings = {"schedule": schedule, "variable": variable, "count": peaks["peak"]}
    outputs = {"maxima": peaks, "times": peaks, "found": {}}
    analysis = Analysis("maxima", _find, settings, outputs, 2 * schedule.steps, scratch=8 * count)
    return sweep(system, grid, analysis)


def _quantity(system: System, text: str) -> sympy.Expr:
    if not isinstance(text, str):
        raise InputError(
            f'variable must be a name, or an expression such as "I1 + I2", not {text!r}'
        )
    if text.isidentifier():
        system.positions(text)
    symbols = (*system.state, *system.parameters, system.time)
    quantity = parse("the variable", text, symbols, "variable", system.layout)
    if not quantity.has(*system.state):
        raise InputError(f"{text!r} holds none of the variables ({', '.join(system.variables)})")
    return quantity


def _find(system: System, cells: Cells, schedule: Schedule, variable: str, count: int) -> Arrays:
    counts = schedule.counts(system, cells.parameters)
    quantity = rewritten(system, _quantity(system.coordinates.user, variable))
    # A logarithm has the same maxima, and is smoother about them.
    in_logs = isinstance(quantity, sympy.exp) and bool(system.coordinates.logged)
    watched = quantity.args[0] if in_logs else quantity
    peaks, found, ends, status = stepper(system, watch=watched).maxima(
        cells, counts.clock, counts.transient, counts.duration, count,
        turn=system.angles.get(variable.strip(), 0.0),
    )  # fmt: skip
    step, height, rise, fall = np.moveaxis(peaks, -1, 0)
    if isinstance(system, Flow):
        offset = np.nan_to_num((rise - fall) / (2 * (rise + fall)))
        step, height = step + offset, height + np.nan_to_num(offset * (rise - fall) / 4)
    height = portable.exp(height) if in_logs else height
    times = system.t0 + step * np.reshape(counts.clock.dt, (-1, 1))
    outcome = {"_state": ends, "_step": np.full(len(ends), counts.steps), "status": status}
    return {"maxima": height, "times": times, "found": found} | outcome
