"""Periodic orbits, stable or not, by Newton shooting, and their Floquet multipliers."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore import portable
from sircore.checks import positive_number, require_unused
from sircore.compiler.clock import Count
from sircore.compiler.health import Status
from sircore.compiler.layout import Tangents
from sircore.compiler.stepper import Cells, stepper
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Counts, Schedule, checked_time
from sircore.systems import Flow, System

# The minors of an n x n matrix number about 4^n.
MAX_VARIABLES = 8
_ATTEMPTS = 60
# A stable RK4 step parts two directions by a factor of about 4 at most: 16 steps leave 6 digits.
_FLOW_SEGMENT = 16
# Multipliers above this share of the largest are clear of rounding in the monodromy matrix.
_RESOLVED = 1e-6


def floquet(
    system: System,
    start: Any,
    *,
    period: float,
    transient: float = 0,
    variables: Sequence[str] | None = None,
    log: Sequence[str] = (),
    tolerance: float = 1e-10,
    params: Params | None = None,
) -> xr.Dataset:
    """The orbit that repeats after `period`, sought from where the transient ends.

    For a flow, `period` is a multiple of the forcing period; the unknown period of an autonomous
    cycle is not sought. The orbit found may be unstable, and its least period may divide `period`.
    It is accepted when it closes, or Newton's step falls, to within `tolerance` (times a
    variable's size, if that is above 1). Variables named in `log` keep their sign and are solved
    for by their logarithms, as a prevalence that falls to 1e-30 between outbreaks should be.

    `variables` restricts the multipliers to a block of the Jacobian, which gives those across an
    invariant set, such as a disease-free state.

    Returns each variable at the time `transient` and, along "index" with the largest modulus
    first, "multipliers_real", "multipliers_imag" and "exponents" (ln |multiplier| / period). An
    exponent is accurate even where its multiplier underflows. Where the search fails, the status
    is NOT_CONVERGED.
    """
    grid = Grid(system, start, params)
    steps = round(checked_time(system, "period", period, positive=True) / system.dt)
    schedule = Schedule.single(system, grid, transient, period)
    names = system.names(variables)
    if not 1 <= len(names) <= MAX_VARIABLES:
        raise InputError(
            f"floquet gives the multipliers of 1 to {MAX_VARIABLES} variables, not {len(names)}; "
            "name a block in `variables`"
        )
    tolerance = positive_number("tolerance", tolerance)
    spectrum = ("multipliers_real", "multipliers_imag", "exponents")
    require_unused("floquet", [*spectrum, "status"], system.variables)
    logged = system.names(log)
    settings = {
        "schedule": schedule, "variables": names, "log": logged, "tolerance": tolerance,
    }  # fmt: skip
    outputs: dict[str, dict[str, int]] = {name: {} for name in system.variables}
    outputs |= {name: {"index": len(names)} for name in spectrum}
    work = schedule.steps + 8 * steps * len(system.variables)
    held = 4 ** len(names) * len(names) ** 2
    analysis = Analysis("floquet", _measure, settings, outputs, work, held)
    return sweep(system, grid, analysis).assign_coords(index=np.arange(len(names)))


def _measure(
    system: System,
    cells: Cells,
    schedule: Schedule,
    variables: Sequence[str],
    log: Sequence[str],
    tolerance: float,
) -> Arrays:
    points, status = cells.starts, np.zeros(len(cells.starts), np.int8)
    counts = schedule.counts(system, cells.parameters)
    if counts.transient:
        settled = stepper(system).record(cells, system.dt, counts.transient, 1, 1)
        points, status = settled.states[:, 0], settled.status
    with np.errstate(all="ignore"):  # failed cells hold NaN, and a multiplier may be 0
        guesses = Cells(points, cells.parameters, cells.halt)
        points, found = _shoot(system, guesses, counts, np.isin(system.variables, log), tolerance)
        orbits = Cells(points, cells.parameters, cells.halt)
        logs, checked = _log_multipliers(system, orbits, counts, system.positions(variables))
        moduli, sines = portable.exp(logs.real), portable.sin(logs.imag)
        return {name: points[:, k] for k, name in enumerate(system.variables)} | {
            "multipliers_real": moduli * portable.cos(logs.imag),
            "multipliers_imag": np.where(np.abs(sines) < 1e-15, 0, moduli * sines),
            "exponents": logs.real / (counts.duration * system.dt),
            "status": np.where(status != 0, status, np.where(found != 0, found, checked)),
        }


def _transition(
    system: System, cells: Cells, first: Count, steps: Count, positions: tuple[int, ...]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The state after so many steps, its derivative by the start, and the status."""
    size = len(positions)
    run = stepper(system, Tangents(size, positions)).record(
        cells, system.dt, steps, 1, 1, first, seeds=np.eye(size)
    )
    columns = portable.times_power_of_two(run.vectors[:, 0], run.scales[:, 0, :, None])
    return run.states[:, 0], columns.swapaxes(1, 2), run.status


def _shoot(
    system: System, cells: Cells, counts: Counts, logged: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """Newton's method; a step that does not bring the orbit nearer to closing is halved."""
    points, steps = cells.starts.copy(), np.zeros_like(cells.starts)
    units = np.where(logged, 1, np.maximum(1, np.abs(points)))
    misses = np.full(len(points), np.inf)
    status = np.full(len(points), Status.NOT_CONVERGED, np.int8)
    live = np.arange(len(points))
    for attempt in range(_ATTEMPTS):
        if len(live) == 0 or cells.halt[0]:
            break
        trial = np.where(
            logged, points[live] * portable.exp(steps[live]), points[live] + steps[live]
        )
        image, slope, health = _transition(
            system,
            Cells(trial, cells.parameters[live], cells.halt),
            *(counts.transient, counts.duration, system.positions(None)),
        )
        if attempt == 0:
            status[health != 0] = health[health != 0]
        gap = np.where(logged, portable.log(image / trial), image - trial)
        slope *= np.where(logged, trial, 1)[:, None, :] / np.where(logged, image, 1)[:, :, None]
        # Variables that stay at 0 are left there: fast growth across them would swamp the rest.
        absent = (trial == 0) & (image == 0)
        slope[absent[:, :, None] | absent[:, None, :]] = 0
        step = portable.solve(np.eye(len(logged)) - slope, gap)
        miss, reach = (np.abs(x / units[live]).max(axis=1) for x in (gap, step))
        closed = (miss <= tolerance) | (reach <= tolerance)
        better = closed | (miss < misses[live])
        steps[live] /= 2
        moved = live[better]
        points[moved], steps[moved], misses[moved] = trial[better], step[better], miss[better]
        status[live[closed]] = Status.OK
        live = live[~closed & np.isfinite(misses[live] + steps[live].sum(axis=1))]
    points[status != 0] = np.nan
    return points, status


def _log_multipliers(
    system: System, cells: Cells, counts: Counts, positions: tuple[int, ...]
) -> tuple[np.ndarray, np.ndarray]:
    """Complex logarithms of the multipliers, and the status.

    Rounding erases small multipliers from the monodromy matrix. But the product of the k largest
    is the leading eigenvalue of its matrix of k x k minors, and that matrix is the product of
    those of short segments of the orbit, which have lost nothing (Cauchy-Binet).
    """
    count, size = len(cells.starts), len(positions)
    subsets = [np.array(list(itertools.combinations(range(size), k + 1))) for k in range(size)]
    products = [np.tile(np.eye(len(rows)), (count, 1, 1)) for rows in subsets]
    scales, status = np.zeros((count, size)), np.zeros(count, np.int8)
    segment = _FLOW_SEGMENT if isinstance(system, Flow) else 1
    for first in range(counts.transient, counts.steps, segment):
        if cells.halt[0]:
            break
        steps = min(segment, counts.steps - first)
        states, matrix, health = _transition(system, cells, first, steps, positions)
        cells, status = (
            Cells(states, cells.parameters, cells.halt),
            np.where(status, status, health),
        )
        for k, rows in enumerate(subsets):
            minors = portable.determinants(
                matrix[:, rows[:, None, :, None], rows[None, :, None, :]]
            )
            product = portable.matmul(minors, products[k])
            largest = np.abs(product).max(axis=(1, 2))
            products[k] = np.nan_to_num(product / largest[:, None, None])
            scales[:, k] += portable.log(largest)

    spectra = [_descending_logs(portable.eigenvalues(product)) for product in products]
    leading = np.stack([spectrum[:, 0] for spectrum in spectra], axis=1) + scales
    small = np.where(np.isneginf(leading.real), -np.inf, np.diff(leading, axis=1, prepend=0))
    direct = spectra[0] + scales[:, :1]
    resolved = small.real > small.real[:, :1] + portable.log(_RESOLVED)
    return np.where(resolved, direct, small), status


def _descending_logs(values: np.ndarray) -> np.ndarray:
    logs = np.empty_like(values)
    logs.real = portable.log(portable.hypot(values.real, values.imag))
    logs.imag = portable.angle(values)
    return np.sort(logs, axis=1)[:, ::-1]
