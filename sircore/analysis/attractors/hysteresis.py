"""Follow an attractor along a parameter, carrying the state from each value to the next."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore import portable
from sircore.analysis.attractors.forcing_phases import ForcingPhases, warn_of_lost_phases
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.integrate import Cells, Ensemble
from sircore.integrate.underflow import underflow_status
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, sweep
from sircore.sweep.step_check import spread, stretches
from sircore.systems import System
from sircore.systems.base import parameter_position
from sircore.systems.reduction import Reduction
from sircore.systems.rewriting import as_logarithms

DIRECTIONS = ("forward", "backward")
_CHECKED_VALUES = 8  # at which each pass has its step checked, which both its ends are among


@public_analysis
def hysteresis(
    system: System,
    start: Any,
    *,
    along: str,
    transient: float,
    duration: float,
    every: float | None = None,
    nudge: float = 1e-9,
    params: Params,
) -> xr.Dataset:
    """Follow an attractor along a parameter and back, carrying the state from value to value.

    This gives two orbit diagrams [1]_, through the values of ``params[along]`` forward and
    backward. Where they differ, attractors coexist or an orbit has not yet settled.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : float, array_like, tuple of DataArray or dict by name
        The state at which both passes begin, and begin again after a value at which the orbit
        fails. It has one number for each variable. A table with a state in each row adds the
        dimension "start", and DataArrays in a tuple bring their own dimensions.
    along : str
        The parameter to move.
    transient : float
        The time to run and discard at each value, in the model's unit (for a map, steps). It is a
        whole number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time sampled at each value, counted in the same way. It may be 0, for one sample.
    every : float, optional
        The time between samples, a whole number of steps. It defaults to the flow's `period`, or
        else to one step.
    nudge : float, default 1e-9
        The disturbance given before each new value, at least 0 and below 1. A variable whose size
        never reached `nudge` in the last value's samples is set to that size, and the others are
        changed by up to that share. With 0, the state is carried untouched.
    params : dict
        Parameter values by name. It must give `along` as a 1-D sequence, in the order of the
        forward pass. For the others a number replaces the default, a 1-D sequence adds a dimension
        of that name, and DataArrays bring their own dimensions; see `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for "direction", which is "forward" or "backward", and for any dimensions that
        the other parameters and `start` add:

        <each variable> : (..., <along>, time)
            Its samples. Both passes are listed in the order of ``params[along]``, and "time" counts
            from the beginning of each value's run, as if that were 0 or a flow's `t0`.
        status : (..., <along>)
            A `Status` for each value's run. Where it is not 0, that run's samples are NaN.

    Notes
    -----
    Time runs on from value to value, and a forcing whose frequency or period is `along` carries on
    from the phase that it had reached. Each value's run is rounded up to a whole number of `every`,
    or of the flow's `period` if it has one, so that a stroboscopic section keeps its phase.

    Without the nudge, a state that has decayed onto an invariant set, such as no infection, would
    stay there after the set has lost its stability. Deep troughs between outbreaks are left alone.

    References
    ----------
    .. [1] T. S. Parker and L. O. Chua, Practical Numerical Algorithms for Chaotic Systems, Springer
       (1989).

    Examples
    --------
    At h = 0 this flow has the stable states -1 and 1, and stays on the side from which it came.

    >>> from sircore import Flow, hysteresis
    >>> bistable = Flow(lambda t, x, *, h=0.0: h + x - x**3, dt=0.01)
    >>> grid = {"h": [-6, 0, 6]}
    >>> x = hysteresis(bistable, 0, along="h", transient=20, duration=0, params=grid)["x"]
    >>> x.sel(direction="forward", time=20).values.round(6).tolist()
    [-2.0, -1.0, 2.0]
    >>> x.sel(direction="backward", time=20).values.round(6).tolist()
    [-2.0, 1.0, 2.0]
    """
    if along in system.layout.dims:
        parameter_position(system, along)  # says how to name one entry
    if along not in system.defaults or np.ndim((params or {}).get(along, 0)) != 1:
        raise InputError(f"along={along!r} must name a parameter that params gives as a sequence")
    if not 0 <= nudge < 1:
        raise InputError(f"nudge must be at least 0 and below 1, not {nudge!r}")
    whole = Grid(system, start, params)
    values = whole.coords[along].values
    # The two passes are cells like any other, told apart by a mark in the parameter's column.
    marks = xr.DataArray([0, 1], {"direction": list(DIRECTIONS)})
    grid = Grid(system, start, {**params, along: marks})
    del grid.coords[along]
    schedule = Schedule.of(system, whole, transient, duration, every, allow_instant=True)
    warn_of_lost_phases(system, along)
    settings = {"schedule": schedule, "along": along, "values": values, "nudge": float(nudge)}
    legs = {along: len(values)}
    outputs = {name: legs | {"time": schedule.samples} for name in system.variables}
    outputs["_status"] = legs
    analysis = Analysis(
        "hysteresis",
        _sweep_both_ways,
        settings,
        outputs,
        len(values) * schedule.steps,
        reduction=Reduction(
            totals=True, varying={along: (float(values.min()), float(values.max()))}
        ),
    )
    result = sweep(system, grid, analysis)
    del result.attrs["values"]
    times = schedule.times(system, whole, renamed={whole.coords[along].dims[0]: along})
    return result.assign_coords({along: values} | times)


def _sweep_both_ways(
    system: System,
    cells: Cells,
    schedule: Schedule,
    along: str,
    values: Sequence[float],
    nudge: float,
) -> Arrays:
    column = parameter_position(system, along)
    backward, parameters = cells.parameters[:, column] == 1, cells.parameters.copy()
    rows = np.arange(len(backward))
    states = np.empty((len(rows), len(values), schedule.samples, len(system.variables)))
    status = np.zeros((len(rows), len(values)), np.int8)
    phases, state, first = ForcingPhases(system, along, cells=len(rows)), cells.starts, 0
    checked, runs = spread(np.arange(len(values)), _CHECKED_VALUES), []
    for leg in range(len(values)):
        if cells.halt[0]:
            break
        position = np.where(backward, len(values) - 1 - leg, leg)
        parameters[:, column] = np.take(values, position)
        clock, transient, _, every = schedule.counts(system, parameters)
        shifted = Cells(state, phases.begin(parameters, time=first * clock.dt), cells.halt)
        orbits = replace(Ensemble.of(phases.system, shifted, clock=clock), step=first)
        run, end = orbits.record(wait=transient, every=every, samples=schedule.samples)
        end = replace(end, status=underflow_status(orbits, end))
        end = end.moved_to(np.where(end.status[:, None], np.nan, end.states))
        states[rows, position] = np.where(end.status[:, None, None], np.nan, run.states)
        status[rows, position] = end.status
        whole = every if system.period is None else clock.period_steps
        end = end.after((first - end.step) % whole)
        if leg in checked:
            runs.append((replace(end, parameters=parameters.copy()), end.step - first))
        phases.end(time=end.step * clock.dt)
        # With a period the step changes from value to value, so each counts its own from 0.
        state, first = end.states, int(end.step) if system.period is None else 0
        state = _nudged(system, state, run.states, nudge)
        state = np.where(np.isnan(state), cells.starts, state)
    series = {name: states[..., k] for k, name in enumerate(system.variables)}
    outcome = {"_status": status, "status": np.zeros(len(rows), np.int8)}
    return series | outcome | (stretches(*runs) if runs else {})


def _nudged(system: System, state: np.ndarray, samples: np.ndarray, nudge: float) -> np.ndarray:
    """The state a little off any invariant set, given samples (cell, sample, variable)."""
    uneven = 1 + nudge * portable.cos(np.arange(1, len(system.variables) + 1))
    vanished = np.abs(samples).max(axis=1) < nudge
    plain = np.where(vanished, np.where(state < 0, -nudge, nudge), state * uneven)
    least = portable.log(nudge)
    logs = np.where(samples.max(axis=1) < least, least, state + portable.log(uneven))
    return np.where(as_logarithms(system), logs, plain)
