"""Lyapunov exponents by repeated QR factorisation of tangent vectors."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.ending.spectrum import ended_early
from sircore.analysis.ending.watch import in_rounds
from sircore.analysis.growth import Growth
from sircore.analysis.settling.runs import Orbits
from sircore.checks import require_unused, whole_number
from sircore.compiler.layout import Tangents
from sircore.compiler.stepper import Cells
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System


def lyapunov(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    count: int = 1,
    variables: Sequence[str] | None = None,
    params: Params | None = None,
    settle: bool = False,
) -> xr.Dataset:
    """The `count` largest Lyapunov exponents, in natural log per unit time (a map's: per step).

    The method is that of Benettin, Galgani, Giorgilli and Strelcyn (Meccanica 15, 1980). Tangent
    vectors run through the transient too, so they are aligned when measuring starts. Time is not
    a variable: a forced flow has no zero exponent for it. A superstable orbit gives -inf.

    `variables` restricts the Jacobian to a block, which gives the exponents across an invariant
    set, such as the growth rate of an infection at a disease-free state.

    A flow's whole spectrum must add up to its mean divergence. Where RK4 adds damping of its own,
    which can hold an orbit that should escape, the status is STEP_TOO_LARGE; any other miss gives
    an AccuracyWarning. So does an orbit on which a flow's rates jump with its state.

    With `settle`, a cell of a map, or of a flow with a `period`, ends once it is shown to be on a
    stable cycle of up to 64 periods, and gets that cycle's exact exponents. Any other cell gets the
    average over the duration, with tangents through the last part of the transient only.

    Returns "exponents" along "index", largest first. `settle` adds "settled", the time
    "settled_at" when that was shown (else NaN), and the cycle's "period" in forcing periods or
    steps of a map (else 0).
    """
    grid = Grid(system, start, params)
    schedule = Schedule.single(system, grid, transient, duration)
    names = system.names(variables)
    count = whole_number("count", count, most=len(names))
    settings = {"schedule": schedule, "count": count, "variables": names}
    outputs: dict[str, dict[str, int]] = {"exponents": {"index": count}}
    analysis = Analysis("lyapunov", _averaged, settings, outputs, schedule.steps * count)
    if not isinstance(settle, bool | np.bool_):
        raise InputError(f"settle must be True or False, not {settle!r}")
    if not settle:
        return sweep(system, grid, analysis).assign_coords(index=np.arange(count))

    if isinstance(system, Flow) and system.period is None:
        raise InputError(
            "settle=True needs the period of the forcing, as in Flow(..., period=1); for a flow "
            "without forcing, any time will do"
        )
    require_unused("lyapunov", ["settled"], [*grid.sizes, *grid.coords])
    outputs = outputs | {"settled_at": {}, "period": {}}
    analysis = in_rounds(replace(analysis, measure=_ending_early, outputs=outputs), system, count)
    scan = sweep(system, grid, analysis).assign_coords(index=np.arange(count))
    return scan.assign(settled=scan["period"] > 0).assign_attrs(settle="true")


def largest_exponent(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    variables: Sequence[str] | None = None,
    params: Params | None = None,
    settle: bool = False,
) -> xr.DataArray:
    """The largest Lyapunov exponent alone, as one array. It is NaN where a run fails."""
    scan = lyapunov(
        system,
        start,
        transient=transient,
        duration=duration,
        variables=variables,
        params=params,
        settle=settle,
    )
    return scan["exponents"].isel(index=0, drop=True)


def _tangents(system: System, count: int, variables: Sequence[str]) -> Tangents:
    return Tangents(count, system.positions(variables), orthogonal=True)


def _averaged(
    system: System, cells: Cells, schedule: Schedule, count: int, variables: Sequence[str]
) -> Arrays:
    tangents, counts = (
        _tangents(system, count, variables),
        schedule.counts(system, cells.parameters),
    )
    growth = Growth.between_samples(schedule.sample(system, cells, tangents))
    return growth.exponents(system, tangents, time=counts.duration * counts.clock.dt)


def _ending_early(
    system: System, cells: Cells, schedule: Schedule, count: int, variables: Sequence[str]
) -> Arrays:
    tangents, total = _tangents(system, count, variables), len(cells.starts)
    start = Orbits.at_start(system, cells, schedule)
    clock, duration = start.clock, np.broadcast_to(start.every, total)
    one_period = clock.period_steps if isinstance(system, Flow) else 1
    ended = ended_early(replace(start, every=one_period), tangents, duration)
    if ended is None:
        found = _averaged(system, cells, schedule, count, variables)
        return found | {"period": np.zeros(total), "settled_at": np.full(total, np.nan)}

    found, period = ended.growth.exponents(system, tangents, duration * clock.dt), ended.period
    # The small multipliers of a cycle cannot always be parted from the large ones.
    if (unresolved := (period > 0) & np.isnan(found["exponents"]).any(axis=1)).any():
        again = _averaged(system, start[unresolved].cells, schedule, count, variables)
        for name, column in again.items():
            found[name][unresolved] = column
        period[unresolved] = 0
    return found | {"period": period, "settled_at": np.where(period, ended.step * clock.dt, np.nan)}
