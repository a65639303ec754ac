"""Periods of a stroboscopic section that a second, incommensurate forcing smears into curves."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.settling.collapse import collapse_notes
from sircore.analysis.settling.runs import Orbits
from sircore.analysis.settling.scales import Scales, View, falls_steadily, has_faint_variable
from sircore.angles import on_circle
from sircore.checks import positive_number, whole_number
from sircore.compiler.health import Status
from sircore.compiler.stepper import Cells
from sircore.errors import InputError, unknown_name
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System

_WIDEST_GAP = 4
_LEAST_ON_A_CURVE = 16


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
    phases bunch (see `phase_gap`) and cannot tell one curve from several: the status is then
    NOT_CONVERGED. Lengthen the run, or at an exact resonance use `periods`.
    """
    grid = Grid(system, start, params)
    if frequency not in system.defaults:
        raise unknown_name("parameter", frequency, system.defaults)
    if every is None and isinstance(system, Flow) and system.period is None:
        raise InputError("torus_periods of a flow needs `every`, the period of its first forcing")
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
    return sweep(system, grid, analysis)


def phase_gap(advance: Any, samples: int, most: int) -> np.ndarray:
    """The widest gap between the phases on any of up to `most` curves, over the mean gap.

    `advance` is the second phase's gain in one sample, in radians. An even cover gives 1, and
    `torus_periods` needs at most 4.
    """
    widest = [
        _by_phase(np.multiply.outer(advance, np.arange(0, samples, period)))[1]
        for period in range(1, most + 1)
    ]
    return np.max([gaps.max(axis=-1) / gaps.mean(axis=-1) for gaps in widest], axis=0)


def _by_phase(phases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The order of phases round the circle, and the gap before each."""
    phases = phases % math.tau
    ordered = np.sort(phases, axis=-1)
    gaps = np.diff(ordered, axis=-1, prepend=ordered[..., -1:] - math.tau)
    return np.argsort(phases, axis=-1, kind="stable"), np.maximum(gaps, np.finfo(float).eps)


def _roughness(states: np.ndarray, turns: np.ndarray, advance: float, period: int) -> np.ndarray:
    """For states (cell, variable, sample), each variable's mean miss of interpolation."""
    misses = np.zeros(states.shape[:2])
    for first in range(period):
        samples = np.arange(first, states.shape[-1], period)
        order, before = _by_phase(advance * samples)
        weight = before / (before + np.roll(before, -1))
        curve = states[..., samples[order]]
        previous, following = np.roll(curve, 1, axis=-1), np.roll(curve, -1, axis=-1)
        if turns.any():
            previous = curve + on_circle(previous - curve, turns[..., None])
            following = curve + on_circle(following - curve, turns[..., None])
        line = (1 - weight) * previous + weight * following
        misses += np.abs(curve - line).sum(axis=-1)
    return misses / states.shape[-1]


def _view(
    start: Orbits, end: Orbits, samples: np.ndarray, logged: np.ndarray, tolerance: float
) -> View:
    scales = Scales.of(start, end, logged, with_terms=has_faint_variable(start, end, logged))
    plain = samples[:, ~logged]
    # A variable that may be dying out needs its peak. A glance rules out most logarithms.
    asked = ~logged | (np.diff(np.abs(samples[..., :: samples.shape[-1] // 8])) <= 0).all(axis=-1)
    asked[asked] = falls_steadily(samples[asked])
    falling = (asked & samples[..., 0].astype(bool)).any(axis=1)
    if falling.any():
        begun, ended = start[falling], end[falling]
        known = scales[falling].retraced_opening(begun, ended).retraced(begun, ended.step)
        scales.lowest[falling], scales.highest[falling] = known.lowest, known.highest
    view = scales.view(samples, tolerance)
    # An orbit that starts next to its limit covers no ground: hold what fades against its size.
    quarter = samples.shape[-1] // 4
    fades = np.ptp(plain[..., -quarter:], axis=-1) < np.ptp(plain[..., :quarter], axis=-1) / 2
    fades &= view.turns[:, ~logged] == 0
    view.unit[:, ~logged] = np.maximum(view.unit[:, ~logged], fades * np.abs(plain[..., -1]))
    return view


def _measure(
    system: System,
    cells: Cells,
    schedule: Schedule,
    frequency: str,
    most: int,
    tolerance: float,
    log: Sequence[str],
) -> Arrays:
    start = Orbits.at_start(system, cells, schedule)
    samples, end = start.run(wait=start.transient, every=start.every, samples=schedule.samples)
    view = _view(start, end, samples, np.isin(system.variables, log), tolerance)
    allowed = view.allowed(tolerance)
    column = list(system.defaults).index(frequency)
    advances = cells.parameters[:, column] * start.every * start.clock.dt
    period, status = np.zeros(len(samples), int), end.status.copy()
    for advance in np.unique(advances):
        left = np.flatnonzero((advances == advance) & (status == Status.OK))
        for curves in range(1, most + 1):
            if phase_gap(advance, schedule.samples, curves) > _WIDEST_GAP:
                status[left] = Status.NOT_CONVERGED
                break
            misses = _roughness(view.values[left], view.turns[left], advance, curves)
            smooth = (misses <= allowed[left]).all(axis=1)
            period[left[smooth]], left = curves, left[~smooth]
    return {"period": period, "status": status, "_notes": end.notes | collapse_notes(start, end)}
