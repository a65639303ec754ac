"""Periods of a stroboscopic section that a second, incommensurate forcing smears into curves."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.curves.counting import Counter
from sircore.analysis.curves.phases import gaps_between
from sircore.analysis.curves.shortcuts import count_with_shortcuts
from sircore.analysis.settling.collapse import collapse_notes
from sircore.analysis.settling.runs import Orbits
from sircore.checks import positive_number, whole_number
from sircore.compiler.stepper import Cells
from sircore.errors import InputError, unknown_name
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System

_LEAST_ON_A_CURVE = 16
# Enough cells for the few that last to fill their blocks.
_MERGED_TILE = 4096


def torus_periods(
    system: System,
    start: Any,
    *,
    frequency: str,
    most: int,
    transient: float,
    duration: float,
    every: float | None = None,
    tolerance: float = 0.01,
    log: Sequence[str] = (),
    merge: bool = False,
    params: Params | None = None,
) -> xr.Dataset:
    """The number of invariant curves that the section visits in turn, up to `most`.

    `every` is the period of the first forcing: by default a flow's `period`, or one step of a map.
    The parameter named by `frequency` is the angular frequency of the second.

    As the second sets in, a stable cycle of period q becomes q closed curves, on each of which the
    state is a smooth function of the second phase. So every q-th sample is sorted by that phase and
    compared with the line between its two neighbours. The least q for which they differ on average
    by at most `tolerance` is the period; scales, angles and `log` count as in `periods`. Allow for
    the bend of a curve between its samples.

    Returns "period", which is 0 for chaos and for more than `most` curves. Near a resonance the
    phases bunch, and several curves can pass for one. An orbit that looks smooth is then counted
    again in a further run of up to eight durations. If that cannot tell either, the status is
    NOT_CONVERGED: lengthen the run, or at an exact resonance use `periods`.

    `merge=True` saves most of the work when there are many starts. Those that share their
    parameters follow one leader once they have closed in to 0.3% of the tolerance. An orbit
    that draws no other gets period 0 as soon as it has missed the curves by more than the whole
    duration allows, so a later divergence goes unseen. A start's result can then depend on the
    other starts, though on no other set of parameters. Compare a sample with the plain run.
    """
    grid = Grid(system, start, params)
    if frequency not in system.defaults:
        raise unknown_name("parameter", frequency, system.defaults)
    if every is None and isinstance(system, Flow) and system.period is None:
        raise InputError("torus_periods of a flow needs `every`, the period of its first forcing")
    if not isinstance(merge, bool | np.bool_):
        raise InputError(f"merge must be True or False, not {merge!r}")
    tolerance = positive_number("tolerance", tolerance)
    schedule = Schedule.of(system, grid, transient, duration, every)
    most = whole_number("most", most)
    if schedule.samples < _LEAST_ON_A_CURVE * most:
        raise InputError(f"most = {most} needs a duration of {_LEAST_ON_A_CURVE * most} samples")
    logged = system.names(log)
    settings = {"schedule": schedule, "frequency": frequency, "most": most}
    settings |= {"tolerance": tolerance, "log": logged}
    held = 6 * schedule.samples * len(system.variables)
    analysis = Analysis("torus_periods", _measure, settings, {"period": {}}, schedule.steps, held)
    if merge:
        analysis = replace(
            analysis,
            settings=settings | {"merged_starts": grid.starts_together},
            steps=schedule.steps // 3,
            held=held // 3,
            least_tile=_MERGED_TILE,
            together=grid.starts_together,
        )
    return sweep(system, grid, analysis)


def phase_gap(advance: Any, samples: int, most: int) -> np.ndarray:
    """The widest gap between the phases on any of up to `most` curves, over the mean gap.

    `advance` is the second phase's gain in one sample, in radians. An even cover gives 1. Above 4,
    `torus_periods` needs a further run.
    """
    widest = [
        gaps_between(np.multiply.outer(advance, np.arange(0, samples, period)))
        for period in range(1, most + 1)
    ]
    return np.max([gaps.max(axis=-1) / gaps.mean(axis=-1) for gaps in widest], axis=0)


def _measure(
    system: System,
    cells: Cells,
    schedule: Schedule,
    frequency: str,
    most: int,
    tolerance: float,
    log: Sequence[str],
    merged_starts: int = 0,
) -> Arrays:
    start = Orbits.at_start(system, cells, schedule)
    counter = Counter(
        frequency=list(system.defaults).index(frequency),
        most=most,
        samples=schedule.samples,
        tolerance=tolerance,
        logged=np.isin(system.variables, log),
    )
    if merged_starts:
        return count_with_shortcuts(start, counter, merged_starts)
    samples, end = start.run(wait=start.transient, every=start.every, samples=schedule.samples)
    period, status = counter.confirm(start, end, counter.count(start, end, samples))
    return {"period": period, "status": status, "_notes": end.notes | collapse_notes(start, end)}
