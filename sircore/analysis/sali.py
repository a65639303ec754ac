"""The smaller alignment index of Skokos (J. Phys. A 34, 10029, 2001)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sircore import portable
from sircore.checks import require_unused
from sircore.compiler.clock import Clock
from sircore.compiler.layout import Tangents
from sircore.compiler.stepper import Cells, generic_vectors, stepper
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Counts, Schedule, checked_time
from sircore.systems import Flow, System

CHAOTIC_BELOW, REGULAR_ABOVE = 1e-8, 1e-4
CLASSES = ("regular", "inconclusive", "chaotic")


def sali(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    every: float | None = None,
    variables: Sequence[str] | None = None,
    vectors: Any = None,
    opening: tuple[float, float] | None = None,
    params: Params | None = None,
) -> xr.Dataset:
    """How nearly two tangent vectors, launched at the end of the transient, have aligned.

    SALI is valid for conservative systems: there it falls exponentially on chaotic orbits alone
    (on the regular orbits of a two-dimensional map it falls as a power law). It misleads in
    dissipative systems, such as epidemic models: it falls as exp(-(l1 - l2) t), so it also
    collapses on a stable orbit whose two leading exponents differ, and during a large transient.
    Its value depends on the coordinates too, which no exponent does. Use `lyapunov` for those.

    `variables` names those that carry the tangent vectors; by default all. `vectors` gives the two
    at launch, with entries in the model's order; by default they are orthogonal and along no axis.
    `opening = (time, dt)` takes a flow through a fast beginning, such as a first epidemic wave,
    with that smaller step. It needs a run with no transient, and ends by the first sample after 0.

    Returns "sali", at the end or, with `every`, along "time"; rounding stops its fall near 1e-16.
    "kind" is the customary class of each value: 0 regular (above 1e-4), 1 inconclusive, 2 chaotic
    (below 1e-8).
    """
    grid = Grid(system, start, params)
    if every is None:
        schedule = Schedule.single(system, grid, transient, duration)
    else:
        schedule = Schedule.of(system, grid, transient, duration, every)
    names = system.names(variables)
    if len(names) < 2:
        raise InputError("SALI needs at least two variables to carry its tangent vectors")
    require_unused("sali", ["kind"], [*grid.sizes, *grid.coords])
    settings = {
        "schedule": schedule,
        "variables": names,
        "vectors": checked_pair(vectors, len(names)),
    }
    steps = 2 * schedule.steps
    if opening is not None:
        steps += 2 * _opening_steps(system, grid, opening, schedule)
        settings["opening"] = [float(value) for value in opening]
    outputs = {"sali": {"time": schedule.samples}}
    held = 4 * schedule.samples * len(names) ** 2
    analysis = Analysis("sali", _alignment, settings, outputs, steps, held)
    result = sweep(system, grid, analysis).assign_coords(schedule.times(system, grid))
    result["kind"] = classify(result["sali"])
    return result.isel(time=-1, drop=True) if every is None else result


def classify(index: xr.DataArray) -> xr.DataArray:
    """The position in CLASSES of each SALI value; NaN stays NaN."""
    kind = (1.0 * (index <= REGULAR_ABOVE) + (index < CHAOTIC_BELOW)).where(index.notnull())
    return kind.assign_attrs(flag_values=[0, 1, 2], flag_meanings=" ".join(CLASSES))


def checked_pair(vectors: Any, size: int) -> np.ndarray:
    if vectors is None:
        return generic_vectors(2, size)
    try:
        pair = np.array(vectors, float)
    except (TypeError, ValueError):
        pair = np.empty(0)
    if pair.shape != (2, size) or not np.isfinite(pair).all():
        raise InputError(f"vectors must be two rows of {size} finite numbers")
    if np.linalg.matrix_rank(pair) < 2:
        raise InputError("vectors must point in two different directions")
    return pair


def _opening_steps(system: System, grid: Grid, opening: Any, schedule: Schedule) -> int:
    if not isinstance(system, Flow):
        raise InputError("a map has no step to refine, so it takes no opening")
    if not (isinstance(opening, tuple | list) and len(opening) == 2):
        raise InputError(f"opening must be a pair (time, dt), not {opening!r}")
    time, dt = opening
    for flow in (system, fine := system.with_step(dt)):
        checked_time(flow, "opening", time, positive=True)
    counts = schedule.counts_over(system, grid)
    if np.any(counts.transient) or np.any(counts.clock.covering(time) > counts.every):
        raise InputError("an opening needs transient = 0, and must end by the first sample after 0")
    return Schedule.single(fine, grid, transient=0, duration=time).steps


def _alignment(
    system: System,
    cells: Cells,
    schedule: Schedule,
    variables: Sequence[str],
    vectors: np.ndarray,
    opening: Sequence[float] | None = None,
) -> Arrays:
    launch = _Launch(
        system, schedule.counts(system, cells.parameters), system.positions(variables), vectors
    )
    if opening:
        pairs, status, notes = launch.through_opening(cells, schedule.samples, *opening)
    else:
        pairs, status, notes = launch.after_transient(cells, schedule.samples)
    units = pairs / np.linalg.norm(pairs, axis=-1, keepdims=True)
    first, second = units[:, :, 0], units[:, :, 1]
    index = np.minimum(*(np.linalg.norm(first + sign * second, axis=-1) for sign in (1, -1)))
    return {"sali": index, "status": status, "_notes": notes}


class _Launch(NamedTuple):
    """Both methods give the vectors as (cell, sample, vector, entry), the status and the notes."""

    system: System
    counts: Counts
    positions: tuple[int, ...]
    seeds: np.ndarray

    def after_transient(self, cells: Cells, samples: int) -> tuple[np.ndarray, ...]:
        system, counts, status = self.system, self.counts, np.zeros(len(cells.starts), np.int8)
        if np.any(counts.transient):
            settled = stepper(system).record(cells, counts.clock, counts.transient, 1, samples=1)
            cells, status = replace(cells, starts=settled.states[:, 0]), settled.status
        run = stepper(system, Tangents(2, self.positions)).record(
            cells, counts.clock, 0, counts.every, samples, first=counts.transient, seeds=self.seeds
        )
        return run.vectors, np.where(status == 0, run.status, status), run.notes()

    def through_opening(
        self, cells: Cells, samples: int, time: float, dt: float
    ) -> tuple[np.ndarray, ...]:
        """A kernel seeds all cells alike, so after the opening it carries a basis instead."""
        assert isinstance(self.system, Flow)
        size, clock, every = len(self.positions), self.counts.clock, self.counts.every
        basis, identity = stepper(self.system, Tangents(size, self.positions)), np.eye(size)
        fine, first = Clock.of(self.system.with_step(dt), cells.parameters), clock.covering(time)
        early = basis.record(cells, fine, 0, fine.covering(time), samples=2, seeds=identity)
        cells = replace(cells, starts=early.states[:, 1])
        late = basis.record(
            cells, clock, every - first, every, samples - 1, first=first, seeds=identity
        )
        opened = _images(self.seeds, early.vectors, early.scales)
        later = _images(opened[:, 1:], late.vectors, late.scales)
        status = np.where(early.status == 0, late.status, early.status)
        return np.concatenate([opened[:, :1], later], axis=1), status, early.notes() | late.notes()


def _images(pairs: np.ndarray, basis: np.ndarray, scales: np.ndarray) -> np.ndarray:
    """Where vectors go, each up to a factor, given where the basis vectors go."""
    powers = np.cumsum(scales, axis=1)[:, :, None, :]
    # Scaled by the largest term that each vector has, so that a fast-shrinking one is not lost.
    powers = np.where(pairs == 0, -np.inf, powers)
    weights = portable.times_power_of_two(pairs, powers - powers.max(axis=-1, keepdims=True))
    return portable.matmul(weights, basis)
