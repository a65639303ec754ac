"""The period of an orbit, or of its stroboscopic section."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.ending.watch import in_rounds
from sircore.analysis.sections.repeats import MOST_CROSSINGS, periods_on_surface
from sircore.analysis.sections.surfaces import read_surface, require_no_direction
from sircore.analysis.settling.cycles import shortest_repeat
from sircore.analysis.settling.following import follow
from sircore.analysis.settling.runs import Orbits
from sircore.analysis.settling.scales import logarithm
from sircore.analysis.settling.verdicts import Judge
from sircore.checks import positive_number
from sircore.compiler.stepper import Cells
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System

# Cells with equally many crossings are judged together, which is quicker in a large tile.
_SHARED = 512


def periods(
    system: System,
    start: Any,
    *,
    transient: float,
    duration: float,
    every: float | None = None,
    surface: str | None = None,
    direction: str = "up",
    tolerance: float = 1e-6,
    log: Sequence[str] = (),
    params: Params | None = None,
) -> xr.Dataset:
    """The least number of samples after which the orbit repeats, all through the duration.

    A flow needs `every`, its forcing period, unless it declares a `period`. Or give a `surface` and
    a `direction`, as for `poincare`, which suits a flow that is not forced: the samples are then
    its crossings. Periods up to half the samples can be found.

    A variable repeats when it differs by at most `tolerance` times its own scale, which is its
    size, or the ground that it has covered since the start if that is less. Rounding noise does
    not count, nor does a variable that is dying out and has fallen to `tolerance` times its peak.
    Angles are compared on the circle, relative to half a turn. Variables named in `log` are
    compared by their logarithms, as a prevalence must be: 1e-30 and 1e-12 are different points of
    an attractor, though both are nothing beside an outbreak.

    Returns "period", which is 0 where the orbit does not repeat. An orbit that may still be on its
    way is followed further. If it does not settle then, or settles on a period that the duration
    does not yet show, its status is NOT_CONVERGED: lengthen the transient. Chaos that ends after
    the duration is not foreseen. An orbit that binary rounding puts on an unstable cycle, as in
    the tent map of slope 2, draws a warning.

    A cell that is shown to reach a stable cycle during a long transient is not run to the end.

    With a `surface`, the first 1,024 crossings of the duration are judged, and "return_time" is the
    cycle's length in time, or NaN for period 0. The step's own error, which differs from crossing
    to crossing, is measured and added to the tolerance, up to 0.1% of the scale; beyond that the
    cell is flagged or warned of, and needs a smaller dt. An orbit with under three crossings, or
    one that spirals into an equilibrium, is NOT_CONVERGED.
    """
    grid = Grid(system, start, params)
    tolerance = positive_number("tolerance", tolerance)
    if surface is not None:
        read_surface(system, surface, direction)
        if every is not None:
            raise InputError("give periods either `every` or `surface`, but not both")
        schedule = Schedule.single(system, grid, transient, duration)
        settings = {"schedule": schedule, "tolerance": tolerance, "log": system.names(log)}
        settings |= {"surface": surface, "direction": direction}
        outputs: dict[str, dict[str, int]] = {"period": {}, "return_time": {}}
        held = 3 * MOST_CROSSINGS * (len(system.variables) + 1)
        work = 2 * schedule.steps
        analysis = Analysis("periods", periods_on_surface, settings, outputs, work, held, _SHARED)
        return sweep(system, grid, analysis)
    require_no_direction(direction)
    if every is None and isinstance(system, Flow) and system.period is None:
        raise InputError(
            "the periods of a flow need `every`, the period of its forcing, or a `surface` whose "
            'crossings are counted, such as "x = 1"'
        )
    schedule = Schedule.of(system, grid, transient, duration, every)
    logged = system.names(log)
    settings = {"schedule": schedule, "tolerance": tolerance, "log": logged}
    held = 4 * schedule.samples * len(system.variables)
    analysis = Analysis("periods", _measure, settings, {"period": {}}, schedule.steps, held)
    return sweep(system, grid, in_rounds(analysis, system))


def least_period(states: np.ndarray, tolerance: float, log: Sequence[int] = ()) -> np.ndarray:
    """For states (cell, sample, variable), each cell's period in samples, or 0.

    This is the bare comparison, for states already scaled by the caller: `tolerance` is absolute
    for sizes up to 1, and nothing is asked about settling.
    """
    values = states.swapaxes(1, 2).copy()
    allowed = tolerance * np.maximum(1, np.abs(values).max(axis=-1))
    for k in log:
        values[:, k], allowed[:, k] = logarithm(values[:, k]), tolerance
    return shortest_repeat(values, allowed, np.zeros_like(allowed), states.shape[1] // 2)


def _measure(
    system: System, cells: Cells, schedule: Schedule, tolerance: float, log: Sequence[str]
) -> Arrays:
    judge = Judge(schedule.samples, tolerance, logged=np.isin(system.variables, log))
    found = follow(Orbits.at_start(system, cells, schedule), judge)
    return {"period": found.period, "status": found.status, "_notes": found.notes}
