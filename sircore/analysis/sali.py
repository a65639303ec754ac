"""The smaller alignment index of Skokos (J. Phys. A 34, 10029, 2001)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore import portable
from sircore.checks import require_unused
from sircore.compiler.layout import Tangents
from sircore.compiler.stepper import Cells, generic_vectors, stepper
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule, whole_steps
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
    schedule = Schedule.of(system, transient, duration, duration if every is None else every)
    names = system.names(variables)
    if len(names) < 2:
        raise InputError("SALI needs at least two variables to carry its tangent vectors")
    require_unused("sali", ["kind"], [*grid.sizes, *grid.coords])
    settings = {"schedule": schedule, "variables": names, "vectors": _pair(vectors, len(names))}
    steps = 2 * schedule.steps
    if opening is not None:
        steps += 2 * _opening_steps(system, opening, schedule)
        settings["opening"] = [float(value) for value in opening]
    outputs = {"sali": {"time": schedule.samples}}
    held = 4 * schedule.samples * len(names) ** 2
    analysis = Analysis("sali", _alignment, settings, outputs, steps, held)
    result = sweep(system, grid, analysis).assign_coords(time=schedule.times(system))
    result["kind"] = classify(result["sali"])
    return result.isel(time=-1, drop=True) if every is None else result


def classify(index: xr.DataArray) -> xr.DataArray:
    """The position in CLASSES of each SALI value; NaN stays NaN."""
    kind = (1.0 * (index <= REGULAR_ABOVE) + (index < CHAOTIC_BELOW)).where(index.notnull())
    return kind.assign_attrs(flag_values=[0, 1, 2], flag_meanings=" ".join(CLASSES))


def _pair(vectors: Any, size: int) -> np.ndarray:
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


def _opening_steps(system: System, opening: Any, schedule: Schedule) -> int:
    if not isinstance(system, Flow):
        raise InputError("a map has no step to refine, so it takes no opening")
    if not (isinstance(opening, tuple | list) and len(opening) == 2):
        raise InputError(f"opening must be a pair (time, dt), not {opening!r}")
    time, dt = opening
    if schedule.transient or whole_steps(system, "opening", time, least=1) > schedule.every:
        raise InputError("an opening needs transient = 0, and must end by the first sample after 0")
    return whole_steps(system.with_step(dt), "opening", time, least=1)


def _alignment(
    system: System,
    cells: Cells,
    schedule: Schedule,
    variables: Sequence[str],
    vectors: np.ndarray,
    opening: Sequence[float] | None = None,
) -> Arrays:
    positions = system.positions(variables)
    if opening:
        pairs, status = _through_opening(system, cells, schedule, positions, vectors, *opening)
    else:
        pairs, status = _after_transient(system, cells, schedule, positions, vectors)
    units = pairs / np.linalg.norm(pairs, axis=-1, keepdims=True)
    first, second = units[:, :, 0], units[:, :, 1]
    index = np.minimum(*(np.linalg.norm(first + sign * second, axis=-1) for sign in (1, -1)))
    return {"sali": index, "status": status}


def _after_transient(
    system: System, cells: Cells, schedule: Schedule, positions: tuple[int, ...], seeds: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The vectors as (cell, sample, vector, entry), and the status."""
    status = np.zeros(len(cells.starts), np.int8)
    if schedule.transient:
        settled = stepper(system).record(cells, system.dt, schedule.transient, 1, 1)
        cells, status = Cells(settled.states[:, 0], cells.parameters, cells.halt), settled.status
    run = stepper(system, Tangents(2, positions)).record(
        cells, system.dt, 0, schedule.every, schedule.samples, schedule.transient, seeds
    )
    return run.vectors, np.where(status == 0, run.status, status)


def _through_opening(
    system: System,
    cells: Cells,
    schedule: Schedule,
    positions: tuple[int, ...],
    seeds: np.ndarray,
    time: float,
    dt: float,
) -> tuple[np.ndarray, np.ndarray]:
    """A kernel seeds all cells alike, so after the opening it carries a basis for their vectors."""
    size, first = len(positions), round(time / system.dt)
    basis, identity = stepper(system, Tangents(size, positions)), np.eye(size)
    early = basis.record(cells, dt, 0, round(time / dt), 2, seeds=identity)
    cells = Cells(early.states[:, 1], cells.parameters, cells.halt)
    late = basis.record(
        cells, system.dt, schedule.every - first, schedule.every, schedule.samples - 1, first,
        identity,
    )  # fmt: skip
    opened = _images(seeds, early.vectors, early.scales)
    later = _images(opened[:, 1:], late.vectors, late.scales)
    status = np.where(early.status == 0, late.status, early.status)
    return np.concatenate([opened[:, :1], later], axis=1), status


def _images(pairs: np.ndarray, basis: np.ndarray, scales: np.ndarray) -> np.ndarray:
    """Where vectors go, each up to a factor, given where the basis vectors go."""
    powers = np.cumsum(scales, axis=1)[:, :, None, :]
    # Scaled by the largest term that each vector has, so that a fast-shrinking one is not lost.
    powers = np.where(pairs == 0, -np.inf, powers)
    weights = portable.times_power_of_two(pairs, powers - powers.max(axis=-1, keepdims=True))
    return portable.matmul(weights, basis)
