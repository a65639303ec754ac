"""Orbits, stroboscopic sections and orbit diagrams."""

from dataclasses import replace
from typing import Any

import xarray as xr

from sircore.analysis.settling.collapse import collapse_notes
from sircore.analysis.settling.runs import Orbits
from sircore.compiler.stepper import Cells
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Map, System


def orbit(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    every: float | None = None,
    params: Params | None = None,
) -> xr.Dataset:
    """Each variable at the times transient, transient + every, ..., transient + duration.

    `every` defaults to the flow's `period`, or else to one step. With the forcing period it gives
    the stroboscopic section, and with a swept parameter an orbit diagram. Where the cells' periods
    differ, so do their times, which are then in the coordinate "sample_time".
    """
    grid = Grid(system, start, params)
    schedule = Schedule.of(system, grid, transient, duration, every, allow_instant=True)
    outputs = {name: {"time": schedule.samples} for name in system.variables}
    analysis = Analysis("orbit", _sample, {"schedule": schedule}, outputs, schedule.steps)
    return sweep(system, grid, analysis).assign_coords(schedule.times(system, grid))


def _sample(system: System, cells: Cells, schedule: Schedule) -> Arrays:
    run = schedule.sample(system, cells)
    series = {name: run.states[..., k] for k, name in enumerate(system.variables)}
    if isinstance(system, Map):
        start = Orbits.at_start(system, cells, schedule)
        end = replace(start.moved_to(run.states[:, -1]), step=schedule.steps)
        series["_notes"] = collapse_notes(start, end)
    return series | {"status": run.status}
