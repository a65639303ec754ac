"""SALI of a forced flow at chosen times, without integrating what has begun to repeat."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore import portable
from sircore.compiler import vector_pairs
from sircore.analysis.sali import checked_pair
from sircore.checks import positive_number
from sircore.compiler.clock import Clock, rounded_up
from sircore.compiler.layout import Tangents
from sircore.compiler.stepper import Cells, Recording, stepper
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import checked_time, forcing_periods
from sircore.systems import Flow

# In forcing periods, so that cycles of 1, 2, 3, 4, 6 and 12 of them repeat after a round.
_ROUND = 12
# How near its cycle an orbit must be, as a share of each variable.
_ON_CYCLE = 1e-8


def sali_at(
    flow: Flow,
    start: Any,
    *,
    times: Sequence[float],
    vectors: Any = None,
    opening: tuple[float, float] | None = None,
    params: Params | None = None,
) -> xr.Dataset:
    """What `sali` gives at the step nearest to each of `times`, for vectors launched at t = 0.

    The flow declares a period, which all cells share, and all its variables carry the vectors.
    On a stable cycle every round of the orbit moves them by the same matrix, so that matrix is
    applied in place of the steps. `vectors` and `opening` are those of `sali`, but the opening
    need not last whole periods.

    Returns "sali" along "time", and "skipped", the time that was not integrated.
    """
    grid = Grid(flow, start, params)
    clock = _shared_clock(flow, grid)
    if len(flow.variables) < 2:
        raise InputError("SALI needs at least two variables to carry its tangent vectors")
    if np.ndim(times) != 1 or len(times) == 0:
        raise InputError("times must be a list of one or more times, as in times=[100, 1000]")
    exact = np.array([checked_time(flow, "each time", t, positive=True) for t in times]) / clock.dt
    samples, back = np.unique(exact.round().astype(np.int64), return_inverse=True)
    opened, split = _opening(opening, clock, latest=samples[0])
    settings = {
        "samples": samples,
        "vectors": checked_pair(vectors, len(flow.variables)),
        "opened": opened,
        "split": split,
    }
    outputs: dict[str, dict[str, int]] = {"sali": {"time": len(samples)}, "skipped": {}}
    size = len(flow.variables)
    steps, held = size * int(samples[-1] + opened * split), 4 * len(samples) * size**2
    result = sweep(flow, grid, Analysis("sali_at", _measure, settings, outputs, steps, held))
    return result.isel(time=back).assign_coords(time=list(times))


def _shared_clock(flow: Flow, grid: Grid) -> Clock:
    if not isinstance(flow, Flow) or flow.period is None:
        raise InputError("sali_at needs a Flow with a period; use sali for other systems")
    periods = np.unique(forcing_periods(flow, grid).values)
    if len(periods) > 1:
        raise InputError("sali_at needs one forcing period for all cells; use sali to sweep it")
    return _clock(flow, grid.cells(0, 1))


def _clock(flow: Flow, cells: Cells) -> Clock:
    return Clock(*(np.ravel(part)[0].item() for part in Clock.of(flow, cells.parameters[:1])))


def _opening(opening: Any, clock: Clock, latest: int) -> tuple[int, int]:
    """The steps that the opening lasts, and into how many each of them is split."""
    if opening is None:
        return 0, 1
    if not (isinstance(opening, tuple | list) and len(opening) == 2):
        raise InputError(f"opening must be a pair (time, dt), not {opening!r}")
    time, dt = (positive_number("opening", value) for value in opening)
    steps, split = rounded_up(np.array([time / clock.dt, clock.dt / dt])).tolist()
    if steps > latest:
        raise InputError("an opening must end by the first of the times")
    return steps, split


def _measure(
    flow: Flow, cells: Cells, samples: np.ndarray, vectors: np.ndarray, opened: int, split: int
) -> Arrays:
    run, index = _Run(flow, cells, vectors), []
    if opened:
        run.open(opened, split)
    for first, every, count in _even_stretches(samples, widest=run.round_steps):
        run.go_to(first)
        index.append(run.sample(every, count))
    found = {"sali": np.hstack(index), "skipped": run.skipped * run.clock.dt}
    return found | {"status": run.status, "_notes": run.notes}


def _even_stretches(samples: np.ndarray, widest: int) -> list[tuple[int, int, int]]:
    """Samples that one run can take, as (first, spacing, count). Wider gaps may be skipped."""
    stretches = [(int(samples[0]), 0, 1)]
    for sample, gap in zip(samples[1:].tolist(), np.diff(samples).tolist(), strict=True):
        first, spacing, count = stretches[-1]
        if gap <= widest and spacing in (0, gap):
            stretches[-1] = (first, gap, count + 1)
        else:
            stretches.append((sample, 0, 1))
    return stretches


class _Run:
    """A tile's states and pairs of vectors, all at one step.

    A kernel seeds all cells alike, so it carries a basis, whose images move each cell's own pair.
    """

    def __init__(self, flow: Flow, cells: Cells, vectors: np.ndarray) -> None:
        count, self._size = cells.starts.shape
        self._stepper = stepper(flow, Tangents(self._size, flow.positions(None)))
        self._cells = replace(cells, starts=cells.starts.copy())
        self._pairs = np.tile(vectors, (count, 1, 1))
        self._all, self._step = np.arange(count), 0
        self.clock = _clock(flow, cells)
        self.round_steps = _ROUND * int(self.clock.period_steps)
        self.status, self.notes = np.zeros((2, count), np.int8)
        self.skipped = np.zeros(count)

    def open(self, steps: int, split: int) -> None:
        dt, period, period_steps = self.clock
        fine = Clock(dt / split, period, period_steps * split)
        self._move(self._all, self._record(self._all, fine, wait=steps * split))
        self._step = steps

    def go_to(self, step: int) -> None:
        length = self.round_steps
        rounds, rest = divmod(step - self._step, length)
        going, end = self._all, step - rest
        for left in reversed(range(rounds)):
            before = self._cells.starts[going]
            run = self._record(going, self.clock, wait=length)
            settled = _on_stable_cycle(before, run)
            self._move(going, run, repeats=1 + left * settled)
            self.skipped[going[settled]] += left * length
            going, self._step = going[~settled & (run.status == 0)], self._step + length
            if len(going) == 0 or self._cells.halt[0]:
                break
        self._step = end
        if rest:
            self._move(self._all, self._record(self._all, self.clock, wait=rest))
        self._step = step

    def sample(self, every: int, count: int) -> np.ndarray:
        """SALI now and after each of `count - 1` further intervals, as (cell, sample)."""
        run = self._record(self._all, self.clock, wait=0, every=every, count=count)
        index = vector_pairs.alignment(self._pairs, run.vectors, run.scales)
        self._move(self._all, run)
        self._step += every * (count - 1)
        return index

    def _record(
        self, chosen: np.ndarray, clock: Clock, wait: int, every: int = 1, count: int = 1
    ) -> Recording:
        cells = Cells(self._cells.starts[chosen], self._cells.parameters[chosen], self._cells.halt)
        run = self._stepper.record(
            cells, clock, wait, every, count, first=self._step, seeds=np.eye(self._size)
        )
        self.status[chosen] = np.where(self.status[chosen], self.status[chosen], run.status)
        self.notes[chosen] |= run.notes()
        return run

    def _move(self, chosen: np.ndarray, run: Recording, repeats: np.ndarray | int = 1) -> None:
        self._cells.starts[chosen] = run.states[:, -1]
        pairs = self._pairs[chosen]
        self._pairs[chosen] = vector_pairs.moved(pairs, run.vectors, run.scales, repeats)


def _on_stable_cycle(before: np.ndarray, run: Recording) -> np.ndarray:
    """A slowly approached cycle lies further off than one round's move, by 1 / (1 - multiplier)."""
    moved, allowed = np.abs(run.states[:, 0] - before), _ON_CYCLE * np.abs(before)
    settled = (moved <= allowed).all(axis=1)
    if not settled.any():
        return settled
    with np.errstate(over="ignore"):
        matrices = portable.times_power_of_two(
            run.vectors[settled, 0], run.scales[settled, 0, :, None]
        )
    multipliers = portable.eigenvalues(matrices)
    margin = 1 - portable.hypot(multipliers.real, multipliers.imag).max(axis=1, keepdims=True)
    near = moved[settled] <= margin.clip(0) * allowed[settled]
    settled[settled] = (near & (margin > 0)).all(axis=1)
    return settled
