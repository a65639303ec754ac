"""Lyapunov exponents by repeated QR factorisation of tangent vectors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore import portable
from sircore.checks import whole_number
from sircore.compiler.health import Status
from sircore.compiler.layout import Tangents
from sircore.compiler.notes import Note
from sircore.compiler.stepper import Cells, Recording
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System

# Shares of the exponents' total size, by which their sum may miss the mean divergence.
_NOTABLE_MISS, _FALSE_DAMPING = 0.01, 0.05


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

    A flow's whole spectrum must add up to its mean divergence. Where RK4 adds damping of its own,
    which can hold an orbit that should escape, the status is STEP_TOO_LARGE; any other miss gives
    an AccuracyWarning. So does an orbit on which a flow's rates jump with its state.

    Returns "exponents" along "index", largest first.
    """
    grid = Grid(system, start, params)
    schedule = Schedule.single(system, grid, transient, duration)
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
    run = schedule.sample(system, cells, tangents)
    counts = schedule.counts(system, cells.parameters)
    growth, status, notes = _log_growth(run)[:, 0], run.status, run.notes(from_sample=1)
    if isinstance(system, Flow) and count == len(variables) and not system.pulse:
        miss = _miss_of_the_sum(growth, divergence=run.divergence[:, 1])
        status[miss < -_FALSE_DAMPING] = Status.STEP_TOO_LARGE
        notes[np.abs(miss) > _NOTABLE_MISS] |= Note.SPECTRUM_SUM.value
    exponents = growth / np.reshape(counts.duration * counts.clock.dt, (-1, 1))
    return {"exponents": -np.sort(-exponents), "status": status, "_notes": notes}


def _miss_of_the_sum(growth: np.ndarray, divergence: np.ndarray) -> np.ndarray:
    """As a share of the total size. It is 0 until volumes have gone wrong by a factor of e."""
    with np.errstate(invalid="ignore", divide="ignore"):
        miss = growth.sum(axis=1) - divergence
        return np.where(np.abs(miss) > 1, miss / np.abs(growth).sum(axis=1), 0)
