"""The period of an orbit, or of its stroboscopic section."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore import portable
from sircore.checks import positive_number
from sircore.compiler.stepper import Cells
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System


def periods(
    system: System,
    start: Any,
    *,
    transient: float,
    duration: float,
    every: float | None = None,
    tolerance: float = 1e-6,
    log: Sequence[str] = (),
    params: Params | None = None,
) -> xr.Dataset:
    """The least number of samples after which the orbit repeats, all through the duration.

    A flow needs `every`, its forcing period. Periods up to half the samples can be found.
    Variables repeat when they differ by at most `tolerance` (times their largest size, if that is
    above 1). Those named in `log` are compared by their logarithms, as a prevalence must be: 1e-30
    and 1e-12 are different points of an attractor.

    Returns "period", which is 0 where the orbit does not repeat.
    """
    grid = Grid(system, start, params)
    if every is None and isinstance(system, Flow) and system.period is None:
        raise InputError("the periods of a flow need `every`, the period of its forcing")
    tolerance = positive_number("tolerance", tolerance)
    schedule = Schedule.of(system, grid, transient, duration, every)
    logged = system.names(log)
    settings = {"schedule": schedule, "tolerance": tolerance, "log": logged}
    held = 4 * schedule.samples * len(system.variables)
    analysis = Analysis("periods", _measure, settings, {"period": {}}, schedule.steps, held)
    return sweep(system, grid, analysis)


def comparable(states: np.ndarray, log: Sequence[int]) -> np.ndarray:
    """States (..., variable) with the variables at the positions `log` as logarithms."""
    states = states.copy()
    for k in log:
        states[..., k] = portable.log(np.maximum(np.abs(states[..., k]), np.finfo(float).tiny))
    return states


def least_period(states: np.ndarray, tolerance: float, log: Sequence[int] = ()) -> np.ndarray:
    """For states (cell, sample, variable), each cell's period in samples, or 0."""
    allowed = tolerance * np.maximum(1, np.abs(states).max(axis=1, keepdims=True))
    allowed[..., list(log)] = tolerance
    states = comparable(states, log)
    returns = (np.abs(states - states[:, :1]) <= allowed).all(axis=-1)
    period = np.zeros(len(states), int)
    for shift in range(1, states.shape[1] // 2 + 1):
        cells = np.flatnonzero(returns[:, shift] & (period == 0))
        gaps = np.abs(states[cells, shift:] - states[cells, :-shift])
        period[cells[(gaps <= allowed[cells]).all(axis=(1, 2))]] = shift
    return period


def _measure(
    system: System, cells: Cells, schedule: Schedule, tolerance: float, log: Sequence[str]
) -> Arrays:
    run = schedule.sample(system, cells)
    period = least_period(run.states, tolerance, system.positions(log))
    return {"period": period, "status": run.status}
