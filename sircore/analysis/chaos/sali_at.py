"""SALI of a forced flow at chosen times, without integrating what has begun to repeat."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.chaos.alignment import (
    alignment_index,
    checked_opening,
    checked_pair,
    launched,
    reduction_for,
    through_opening,
)
from sircore.analysis.periodic.early_stopping import SURVIVORS_TILE
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.core.status import first_failure
from sircore.integrate import Cells, Clock, Ensemble, Tangents
from sircore.integrate.clock import rounded_up
from sircore.integrate.underflow import tangent_status
from sircore.solvers.monodromy import FlowMap, flow_map, is_stable, spectral_radius
from sircore.sweep import Analysis, Arrays, Grid, Params, step_check, sweep
from sircore.sweep.schedule import forcing_periods, time_since_t0
from sircore.systems import Flow

# In forcing periods, so that cycles of 1, 2, 3, 4, 6 and 12 of them repeat after a round.
_ROUND = 12
# How near its cycle an orbit must be, as a share of each variable. The round's matrix is then right
# to about as many digits, which thousands of rounds do not use up.
_ON_CYCLE = 1e-8


@public_analysis
def sali_at(
    flow: Flow,
    start: Any,
    *,
    times: Sequence[float],
    vectors: Any = None,
    opening: tuple[float, float] | None = None,
    params: Params | None = None,
) -> xr.Dataset:
    """The smaller alignment index (SALI) of a forced flow at chosen times.

    This is what `sali` gives at the step nearest to each time, for vectors launched at t = 0 and
    carried by all the variables. It saves work in long runs: on a stable cycle, every round of the
    orbit moves the vectors by the same matrix, which is applied in place of the steps.

    Parameters
    ----------
    flow : Flow
        The model, with at least two variables. It declares a `period`, which no swept parameter may
        change.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    times : sequence of float
        One or more times after the flow's `t0`, in the model's unit and in any order.
    vectors : array_like of shape (2, variables), or dict of these, optional
        The two vectors at launch, with entries in the model's order. By default they are orthogonal
        and along no axis. A dict adds the dimension "pair", with its keys as labels, for several
        pairs that share one run. In it, None stands for the default pair, in all the variables.
    opening : (float, float), optional
        A pair (time, dt) that takes the flow through a fast beginning with steps of at most that
        dt; by default there is none. It must end by the earliest of `times`, but need not last
        whole periods.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        sali : (..., time), or with a dict of `vectors` (..., time, pair)
            The index at each of `times`, from 0 for parallel vectors to sqrt(2) for orthogonal
            ones.
        skipped : (...)
            The time that was not integrated.
        status : (...)
            A `Status` for each cell, from any of its pairs. Where it is not 0, its values are NaN.

    Notes
    -----
    A round is 12 forcing periods, so cycles of 1, 2, 3, 4, 6 and 12 periods can be skipped, once
    the orbit is within 1e-8 of them as a share of each variable. Only whole rounds between two of
    the times, or before the first, are skipped.

    SALI tells chaos from order in conservative systems only; `sali` says how it misleads in others.

    References
    ----------
    .. [1] Ch. Skokos, "Alignment indices: a new, simple method for determining the ordered or
       chaotic nature of orbits", J. Phys. A 34, 10029 (2001). doi:10.1088/0305-4470/34/47/309

    Examples
    --------
    An undamped spring keeps the vectors orthogonal.

    >>> from sircore import Flow, sali_at
    >>> spring = Flow(lambda t, x, v, *, damping=0.0: (v, -x - damping * v), dt=0.01)
    >>> sali_at(spring.with_period(1), (1, 0), times=[10, 100])["sali"].values.round(4).tolist()
    [1.4142, 1.4142]

    An overdamped one lines them up, without any chaos. It rests at a stable state here, so all but
    the first round of 12 periods is skipped.

    >>> found = sali_at(spring.with_period(1), (0, 0), times=[120], params={"damping": 3})
    >>> round(found["sali"].item(), 4), round(found["skipped"].item(), 4)
    (0.0, 108.0)
    """
    grid = Grid(flow, start, params)
    clock = _shared_clock(flow, grid)
    if np.ndim(times) != 1 or len(times) == 0:
        raise InputError("times must be a list of one or more times, as in times=[100, 1000]")
    exact = np.array([time_since_t0(flow, "each time", t) for t in times]) / clock.dt
    samples, back = np.unique(exact.round().astype(np.int64), return_inverse=True)
    opened, split = _opening(opening, clock, latest=samples[0])
    several = isinstance(vectors, Mapping)
    pairs = vectors if several else {"": vectors}
    if not pairs:
        raise InputError("a dict of vectors must hold one or more pairs")
    stack = np.array([checked_pair(pair, len(flow.variables)) for pair in pairs.values()])
    settings = {
        "samples": samples,
        "vectors": stack if several else stack[0],
        "opened": opened,
        "split": split,
    }
    axes = {"time": len(samples)} | ({"pair": len(pairs)} if several else {})
    size, stretches = len(flow.variables), _even_stretches(samples, _round_steps(clock))
    steps = 2 * int(samples[-1] + opened * split)
    scratch = len(pairs) * (len(samples) + 8 * size * max(count for *_, count in stretches))
    analysis = Analysis(
        "sali_at",
        _measure,
        settings,
        {"sali": axes, "skipped": {}},
        steps,
        scratch,
        least_tile=SURVIVORS_TILE,
        reduction=reduction_for(own_directions=vectors is not None),
        tangents=Tangents(2, flow.positions(None)),
        in_steps=("samples", "opened"),
    )
    result = sweep(flow, grid, analysis).isel(time=back).assign_coords(time=list(times))
    return result.assign_coords(pair=list(pairs)) if several else result


def _shared_clock(flow: Flow, grid: Grid) -> Clock:
    if not isinstance(flow, Flow) or flow.period is None:
        raise InputError("sali_at needs a Flow with a period; use sali for other systems")
    periods = np.unique(forcing_periods(flow, grid).values)
    if len(periods) > 1:
        raise InputError("sali_at needs one forcing period for all cells; use sali to sweep it")
    return _clock(flow, grid.cells(0, 1))


def _clock(flow: Flow, cells: Cells) -> Clock:
    return Clock(*(np.ravel(part)[0].item() for part in Clock.of(flow, cells.parameters[:1])))


def _round_steps(clock: Clock) -> int:
    return _ROUND * int(clock.period_steps)


def _opening(opening: Any, clock: Clock, latest: int) -> tuple[int, int]:
    """The steps that the opening lasts, and into how many each of them is split."""
    if opening is None:
        return 0, 1
    time, dt = checked_opening(opening)
    steps, split = rounded_up(np.array([time / clock.dt, clock.dt / dt])).tolist()
    if steps > latest:
        raise InputError("an opening must end by the first of the times")
    return steps, split


def _measure(
    flow: Flow, cells: Cells, samples: np.ndarray, vectors: np.ndarray, opened: int, split: int
) -> Arrays:
    clock = _clock(flow, cells)
    orbits = Ensemble.of(flow, cells, clock=clock, interval=_round_steps(clock))
    orbits = launched(
        orbits, flow.coordinates.user.variables, vectors.reshape(-1, vectors.shape[-1])
    )
    if opened:
        fine = Clock(clock.dt / split, clock.period, clock.period_steps * split)
        orbits = through_opening(orbits, steps=opened, fine=fine, fine_steps=opened * split)
    index, skipped = [], np.zeros(len(orbits))
    checked = step_check.stretches((orbits, samples[-1] - opened))
    for first, every, count in _even_stretches(samples, _round_steps(clock)):
        orbits = _after_rounds(orbits, int((first - orbits.step) // orbits.interval), skipped)
        run, orbits = orbits.record(wait=first - orbits.step, every=every or 1, samples=count)
        index.append(alignment_index(orbits, run))
    checked["_work"] = orbits.step - skipped
    sali = np.hstack(index).reshape(len(orbits), len(samples), *vectors.shape[:-2])
    found = {"sali": sali, "skipped": skipped * clock.dt}
    return found | orbits.outcome | checked | {"status": _status_of_pairs(orbits)}


def _status_of_pairs(end: Ensemble) -> np.ndarray:
    """Each pair is judged by itself, since one may lose a direction that another keeps."""
    pairs = (np.s_[k : k + 2] for k in range(0, end.tangents.count, 2))
    each = (replace(end, seeds=end.seeds[x], vectors=end.vectors[:, x]) for x in pairs)
    return first_failure(*map(tangent_status, each))


def _even_stretches(samples: np.ndarray, widest: int) -> list[tuple[int, int, int]]:
    """Group the samples into runs (first, spacing, count). Wider gaps may be skipped."""
    stretches = [(int(samples[0]), 0, 1)]
    for sample, gap in zip(samples[1:].tolist(), np.diff(samples).tolist(), strict=True):
        first, spacing, count = stretches[-1]
        if gap <= widest and spacing in (0, gap):
            stretches[-1] = (first, gap, count + 1)
        else:
            stretches.append((sample, 0, 1))
    return stretches


def _after_rounds(orbits: Ensemble, rounds: int, skipped: np.ndarray) -> Ensemble:
    """Carry the vectors through whole rounds by each round's matrix; count the steps `skipped`."""
    going, step = np.arange(len(orbits)), orbits.step
    for done in range(rounds):
        now = replace(orbits[going], step=step + done * orbits.interval)
        run = flow_map(now)
        vectors = run.derivative.images(now.vectors).columns
        if (settled := _on_stable_cycle(now.states, run)).any():
            left = rounds - 1 - done
            vectors[settled] = run.derivative.of_cells(settled).iterated(vectors[settled], left)
            skipped[going[settled]] += left * orbits.interval
        moved = replace(now, states=run.images, vectors=vectors, status=run.status)
        orbits = orbits.updated(going, replace(moved, notes=now.notes | run.notes))
        going = going[~settled & (run.status == 0)]
        if len(going) == 0 or orbits.halted:
            break
    return replace(orbits, step=step + rounds * orbits.interval)


def _on_stable_cycle(before: np.ndarray, run: FlowMap) -> np.ndarray:
    """Whether each orbit is on a stable cycle, whose distance is its move / (1 - multiplier)."""
    moved, allowed = np.abs(run.images - before), _ON_CYCLE * np.abs(before)
    settled = (moved <= allowed).all(axis=1)
    if settled.any():
        radius = spectral_radius(run.derivative.of_cells(settled).multiplied_out())
        near = moved[settled] <= (1 - radius[:, None]) * allowed[settled]
        settled[settled] = is_stable(radius) & near.all(axis=1)
    return settled
