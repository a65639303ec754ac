"""Lyapunov exponents by repeated QR factorisation of tangent vectors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore import portable
from sircore.checks import whole_number
from sircore.compiler.layout import Tangents
from sircore.compiler.stepper import Cells, Recording, stepper
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import System


def lyapunov(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    count: int = 1,
    variables: Sequence[str] | None = None,
    params: Params | None = None,
) -> xr.Dataset:
    """The `count` largest Lyapunov exponents, in natural log per unit time (a map's: per step).

    The method is that of Benettin, Galgani, Giorgilli and Strelcyn (Meccanica 15, 1980). Tangent
    vectors run through the transient too, so they are aligned when measuring starts. Time is not
    a variable: a forced flow has no zero exponent for it. A superstable orbit gives -inf.

    `variables` restricts the Jacobian to a block, which gives the exponents across an invariant
    set, such as the growth rate of an infection at a disease-free state.

    Returns "exponents" along "index", largest first.
    """
    grid = Grid(system, start, params)
    schedule = Schedule.of(system, transient, duration, every=duration)
    names = system.names(variables)
    count = whole_number("count", count, most=len(names))
    settings = {"schedule": schedule, "count": count, "variables": names}
    outputs = {"exponents": {"index": count}}
    analysis = Analysis("lyapunov", _spectrum, settings, outputs, schedule.steps * count)
    return sweep(system, grid, analysis).assign_coords(index=np.arange(count))


def _log_growth(run: Recording) -> np.ndarray:
    """ln of each tangent vector's growth between samples: (cell, interval, vector)."""
    lengths = 0.5 * portable.log(np.square(run.vectors).sum(axis=-1))
    return portable.LN2 * run.scales[:, 1:] + np.diff(lengths, axis=1)


def _spectrum(
    system: System, cells: Cells, schedule: Schedule, count: int, variables: Sequence[str]
) -> Arrays:
    tangents = Tangents(count, system.positions(variables), orthogonal=True)
    run = stepper(system, tangents).record(
        cells, system.dt, schedule.transient, schedule.duration, samples=2
    )
    exponents = _log_growth(run)[:, 0] / (schedule.duration * system.dt)
    return {"exponents": -np.sort(-exponents), "status": run.status}
