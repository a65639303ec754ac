"""Run a measurement on the reduced form of a system, and give its results in the user's form."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sircore.core.status import Status
from sircore.integrate import Cells, Ensemble
from sircore.integrate.underflow import blocks, underflow_status
from sircore.sweep.backends import Arrays
from sircore.systems import System
from sircore.systems.reduction import Reduced, Reduction, logarithmic, reduced
from sircore.systems.rewriting import lifted

Measure = Callable[[System, Cells], Arrays]

# Whether a logarithm is falling is judged over this share of the run, in so many samples.
_PROBE_SHARE, _PROBE_SAMPLES = 8, 32


def measure_reduced(measure: Measure, system: System, cells: Cells, wanted: Reduction) -> Arrays:
    """Measure each group of cells that share a structure.

    Outputs that are named for the variables, and "_state", are lifted. "_eliminated" marks the
    user's variables (cell, variable) that the measurement did not see.
    """
    found: Arrays = {}
    logged = system.log if wanted.logarithms else ()
    for part in reduced(system, cells.starts, cells.parameters, wanted):
        for rows, arrays in _in_logarithms(measure, part, cells, logged, wanted):
            if not found and len(rows) == len(cells.starts):
                found = dict(arrays)
                continue
            for name, array in arrays.items():
                whole = np.zeros((len(cells.starts), *array.shape[1:]), array.dtype)
                found[name] = np.array(found.get(name, whole))
                found[name][rows] = array
    return found


def _in_logarithms(
    measure: Measure, part: Reduced, tile: Cells, names: tuple[str, ...], wanted: Reduction
) -> Iterator[tuple[np.ndarray, Arrays]]:
    """The rows and their results, of which later ones replace earlier ones.

    A variable that dies out has no attractor in logarithms, and its exponent would be 0. So it is
    run again as it is, as are all if a cell fails otherwise. That stands unless it underflows.
    """
    for group in logarithmic(part, names, wanted) if names else [part]:
        arrays, end = _measured(measure, group, tile)
        yield group.rows, arrays
        if not (in_logs := group.system.coordinates.logged):
            continue
        failures, logged = _failures(arrays), np.isin(part.system.variables, in_logs)
        again = logged & (failures > 0)[:, None]
        if wanted.limit_set and end is not None:
            falling = logged & _falling(end)
            again = np.where(falling.any(axis=1, keepdims=True), falling, again)
        for cells, positions in blocks(again):
            left = tuple(x for x in in_logs if part.system.variables.index(x) not in positions)
            retried = part.of_cells(np.searchsorted(part.rows, group.rows[cells]))
            for rows, plain in _in_logarithms(measure, retried, tile, left, wanted):
                before, lost = np.searchsorted(group.rows, rows), _failures(plain, Status.UNDERFLOW)
                broke = ~np.isin(arrays["status"][before], (Status.OK, Status.NOT_CONVERGED))
                stands = (lost == 0) | (lost < failures[before]) | broke
                yield rows[stands], {x: y[stands] for x, y in plain.items()}


def run_statuses(arrays: Arrays) -> np.ndarray:
    """The statuses (cell, run) of a measurement, since in `hysteresis` a cell has many runs."""
    return arrays.get("_status", arrays["status"][:, None])


def _failures(arrays: Arrays, only: Status | None = None) -> np.ndarray:
    """How many runs of each cell have failed."""
    status = run_statuses(arrays)
    return np.asarray((status != Status.OK if only is None else status == only).sum(axis=1))


def _falling(end: Ensemble) -> np.ndarray:
    """Which variables (cell, variable) fall at a rate that adds up to 1 or more over the run."""
    period = end.clock.stroboscopic_steps
    every = (end.step // (_PROBE_SHARE * _PROBE_SAMPLES * period) + 1) * period
    samples, _ = end.sample(wait=0, every=every, samples=_PROBE_SAMPLES)
    # The peaks of chaos or of a long cycle can fall too, but seldom in each quarter.
    falls = -np.diff(samples.reshape(*samples.shape[:2], 4, -1).max(axis=-1))
    quarters = np.reshape(4 * end.step / (every * _PROBE_SAMPLES), (-1, 1))
    return np.asarray((falls > 0).all(axis=-1) & (falls.mean(axis=-1) * quarters > 1))


def _measured(measure: Measure, part: Reduced, tile: Cells) -> tuple[Arrays, Ensemble | None]:
    """The checked and lifted results of one group, and its orbits at their end if it ran any."""
    system, lots = part.system, np.broadcast_to(tile.lots, len(tile.starts))[part.rows]
    cells = Cells(part.starts, part.parameters, tile.halt, lots)
    arrays, end = dict(measure(system, cells)), None
    if "_state" in arrays:
        start = Ensemble.of(system, cells)
        end = replace(start, states=arrays["_state"], step=arrays["_step"], status=arrays["status"])
        arrays["status"] = underflow_status(start, end)
        arrays["_state"] = lifted(system, end.states, part.parameters)
    names = system.coordinates.user.variables
    if system.origin and all(name in arrays for name in system.variables):
        states = np.stack([arrays[name] for name in system.variables], axis=-1)
        columns = np.moveaxis(lifted(system, states, part.parameters), -1, 0)
        arrays |= dict(zip(names, columns, strict=True))
    eliminated = np.tile(~np.isin(names, system.variables), (len(part.rows), 1))
    return {"_eliminated": eliminated} | arrays, end
