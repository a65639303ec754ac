"""SALI of a forced flow at chosen times, without integrating what has begun to repeat."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sircore import portable
from sircore.analysis.chaos.sali import checked_pair
from sircore.codegen.block_layout import Tangents
from sircore.core.checks import positive_number
from sircore.core.errors import InputError, ignoring_float_errors
from sircore.integrate.clock import Clock, rounded_up
from sircore.integrate.stepper import Cells, Recording, stepper
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import checked_time, forcing_periods
from sircore.systems import Flow

# In forcing periods, so that cycles of 1, 2, 3, 4, 6 and 12 of them repeat after a round.
_ROUND = 12
# How near its cycle an orbit must be, as a share of each variable.
_ON_CYCLE = 1e-8
# With fewer cells in a tile, the last to settle would leave most lanes empty.
_LEAST_TILE = 1024


@ignoring_float_errors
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
    start : float, array_like or tuple of DataArray
        The state at time 0, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    times : sequence of float
        One or more positive times, in the model's unit and in any order.
    vectors : array_like, shape (2, variables), optional
        The two vectors at launch, with entries in the model's order. By default they are orthogonal
        and along no axis.
    opening : (float, float), optional
        A pair (time, dt) that takes the flow through a fast beginning with steps of at most that
        dt; by default there is none. It must end by the earliest of `times`, but need not last
        whole periods.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A number holds throughout, a 1-D
        sequence adds a dimension of that name, and DataArrays bring their own dimensions. Each
        combination of parameters and start is one cell of the result; see `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        sali : (..., time)
            The index at each of `times`, from 0 for parallel vectors to sqrt(2) for orthogonal
            ones.
        skipped : (...)
            The time that was not integrated.
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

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
    size, stretches = len(flow.variables), _even_stretches(samples, _round_steps(clock))
    steps = 2 * int(samples[-1] + opened * split)
    scratch = len(samples) + 8 * size * max(count for *_, count in stretches)
    analysis = Analysis(
        "sali_at", _measure, settings, outputs, steps, scratch, least_tile=_LEAST_TILE
    )
    result = sweep(flow, grid, analysis)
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


def _round_steps(clock: Clock) -> int:
    return _ROUND * int(clock.period_steps)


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
    run = _Run(flow, cells, vectors)
    if opened:
        run.open(opened, split)
    index = [run.sample(*each) for each in _even_stretches(samples, _round_steps(run.clock))]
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
    """A tile's states and pairs of vectors, all at one step."""

    def __init__(self, flow: Flow, cells: Cells, vectors: np.ndarray) -> None:
        count, size = cells.starts.shape
        self._with_pair = stepper(flow, Tangents(2, flow.positions(None)))
        self._with_basis = stepper(flow, Tangents(size, flow.positions(None)))
        self._cells = replace(cells, starts=cells.starts.copy())
        self._pairs, self._step = np.tile(vectors, (count, 1, 1)), 0
        self.clock = _clock(flow, cells)
        self.status, self.notes = np.zeros((2, count), np.int8)
        self.skipped = np.zeros(count)

    def open(self, steps: int, split: int) -> None:
        dt, period, period_steps = self.clock
        self._carry(Clock(dt / split, period, period_steps * split), wait=steps * split)
        self._step = steps

    def sample(self, first: int, every: int, count: int) -> np.ndarray:
        """SALI at the steps first + k * every, as (cell, sample)."""
        self._whole_rounds((first - self._step) // _round_steps(self.clock))
        pairs = self._carry(self.clock, first - self._step, every or 1, count)
        self._step = first + every * (count - 1)
        one, other = (x / _lengths(x)[..., None] for x in (pairs[:, :, 0], pairs[:, :, 1]))
        return np.minimum(_lengths(one + other), _lengths(one - other))

    def _carry(self, clock: Clock, wait: int, every: int = 1, count: int = 1) -> np.ndarray:
        run = self._with_pair.record(
            self._cells, clock, wait, every, count, self._step, vectors=self._pairs
        )
        self._arrive(np.arange(len(self._pairs)), run)
        self._pairs = run.vectors[:, -1].copy()
        return run.vectors

    def _whole_rounds(self, rounds: int) -> None:
        """Each carries a basis, whose images are the round's matrix."""
        length, cells = _round_steps(self.clock), self._cells
        going, axes = np.arange(len(self._pairs)), np.eye(cells.starts.shape[1])
        for done in range(rounds):
            now = Cells(cells.starts[going], cells.parameters[going], cells.halt)
            first = self._step + done * length
            run = self._with_basis.record(now, self.clock, length, 1, 1, first, seeds=axes)
            self._arrive(going, run)
            matrix = _Scaled(run.vectors[:, 0], run.scales[:, 0])
            self._pairs[going] = matrix.images(self._pairs[going]).rows
            settled = _on_stable_cycle(now.starts, run)
            if settled.any():
                ended, left = going[settled], rounds - 1 - done
                matrix = _Scaled(matrix.rows[settled], matrix.powers[settled])
                self._pairs[ended] = matrix.repeated(self._pairs[ended], times=left)
                self.skipped[ended] += left * length
            going = going[~settled & (run.status == 0)]
            if len(going) == 0 or cells.halt[0]:
                break
        self._step += rounds * length

    def _arrive(self, chosen: np.ndarray, run: Recording) -> None:
        self._cells.starts[chosen] = run.states[:, -1]
        self.status[chosen] = np.where(self.status[chosen], self.status[chosen], run.status)
        self.notes[chosen] |= run.notes()


class _Scaled(NamedTuple):
    """Vectors (cell, vector, entry), each times a power of two. A matrix is the images of axes."""

    rows: np.ndarray
    powers: np.ndarray

    def images(self, vectors: np.ndarray) -> "_Scaled":
        # Scaled by the largest term that each vector has, so that a fast-shrinking one is not lost.
        powers = np.where(vectors == 0, -np.inf, self.powers[:, None])
        top = powers.max(axis=-1, keepdims=True)
        rows = portable.matmul(portable.times_power_of_two(vectors, powers - top), self.rows)
        sizes = np.frexp(_lengths(rows))[1][..., None]
        return _Scaled(np.ldexp(rows, -sizes), (top + sizes)[..., 0])

    def repeated(self, vectors: np.ndarray, times: int) -> np.ndarray:
        """Their directions after the matrix has acted so many times."""
        if times % 2:
            vectors = self.images(vectors).rows
        if times < 2:
            return vectors
        twice = self.images(self.rows)
        return _Scaled(twice.rows, twice.powers + self.powers).repeated(vectors, times // 2)


def _lengths(vectors: np.ndarray) -> np.ndarray:
    # NumPy's own sum is slow along so short an axis.
    return np.sqrt(sum(entry * entry for entry in np.moveaxis(vectors, -1, 0)))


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
