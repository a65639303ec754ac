"""Poincaré sections of a flow, found step by step without storing the orbit."""

from typing import Any

import numpy as np
import xarray as xr

from sircore.core.checks import require_unused, whole_number
from sircore.core.precision import FEW_ROUNDINGS
from sircore.core.progress import public_analysis
from sircore.integrate import Cells
from sircore.solvers.sections import read_surface
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, sweep
from sircore.systems import System
from sircore.systems.angles import AngleRanges


@public_analysis
def poincare(
    system: System,
    start: Any,
    *,
    surface: str,
    direction: str = "up",
    transient: float = 0,
    duration: float,
    count: int = 100,
    params: Params | None = None,
) -> xr.Dataset:
    """A Poincaré section [1]_: the first points at which a flow crosses a surface.

    Parameters
    ----------
    system : Flow
        The model. A map crosses no surface, and is refused.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    surface : str
        An expression in the variables, the parameters and time that is 0 on the surface, such as
        "y", or an equation such as "z = rho - 1". Angles are compared on the circle, so "theta = 1"
        is met once a turn.
    direction : {"up", "down", "both"}, default "up"
        Which crossings count. At "up", the expression (or the left side less the right) rises.
    transient : float, default 0
        The time to run and discard first, in the model's unit. It is a whole number of steps or, if
        the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time in which crossings are sought, counted in the same way.
    count : int, default 100
        The most crossings to keep for each cell.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        <each variable> : (..., crossing)
            Its value at the first `count` crossings, padded with NaN. Angles lie within their turn.
        times : (..., crossing)
            The times of those crossings. A run starts at the flow's `t0`.
        found : (...)
            The number of crossings in the whole duration, which is 0 for an orbit that never
            crosses.
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

    Notes
    -----
    Each crossing is reached by a shortened step, so its state and time are of RK4's fourth order.
    It counts if the orbit comes from one side and goes on to the other, by more than rounding could
    explain: 1e-11 of the terms that make the expression. So these are no crossings:

    - a start or an end on the surface, and rest at an equilibrium that lies on it;
    - a pulse that throws the state across the surface or onto it;
    - a change of sign at a pole or a jump of the expression, which gives an `AccuracyWarning`.

    An orbit that crosses and returns within one step is missed.

    References
    ----------
    .. [1] T. S. Parker and L. O. Chua, Practical Numerical Algorithms for Chaotic Systems, Springer
       (1989).

    Examples
    --------
    This spring follows cos t, which falls through 0 at pi/2 and at 5 pi/2, with the speed -1.

    >>> from sircore import Flow, poincare
    >>> spring = Flow(lambda t, x, v, *, damping=0.0: (v, -x - damping * v), dt=0.01)
    >>> section = poincare(spring, (1, 0), surface="x", direction="down", duration=10, count=2)
    >>> section["times"].values.round(4).tolist(), section["v"].values.round(4).tolist()
    ([1.5708, 7.854], [-1.0, -1.0])
    """
    read_surface(system, surface, direction)
    grid = Grid(system, start, params)
    schedule = Schedule.single(system, grid, transient, duration)
    count = whole_number("count", count)
    require_unused("poincare", ["times", "found"], system.variables)
    settings = {"schedule": schedule, "surface": surface, "direction": direction, "count": count}
    outputs = {name: {"crossing": count} for name in (*system.variables, "times")}
    outputs["found"] = {}
    scratch = 3 * count * (len(system.variables) + 1)
    analysis = Analysis("poincare", _find, settings, outputs, 2 * schedule.steps, scratch)
    return sweep(system, grid, analysis)


def _find(
    system: System, cells: Cells, schedule: Schedule, surface: str, direction: str, count: int
) -> Arrays:
    start = schedule.start(system, cells)
    section = read_surface(system, surface, direction).crossings(
        start, wait=start.transient, steps=start.interval, count=count
    )
    angles, states = AngleRanges(*(part[:, None] for part in start.angle_ranges)), section.states
    if system.angles:
        states = angles.wrapped(states, error=FEW_ROUNDINGS * np.abs(states) / angles.turns)
    points = {name: states[..., k] for k, name in enumerate(system.variables)}
    times = system.t0 + section.steps * np.reshape(start.clock.dt, (-1, 1))
    return points | {"times": times, "found": section.found} | section.outcome
