"""Run a measurement on every cell of a grid, and label the result."""

import contextlib
import functools
import math
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from sircore.codegen.block_layout import Tangents
from sircore.core.checks import require_unused
from sircore.core.errors import InputError, ignoring_float_errors
from sircore.core.fingerprints import ENGINE, arithmetic, digest, engine_fingerprint
from sircore.core.progress import count_cells
from sircore.core.status import flag_messages
from sircore.integrate import Cells
from sircore.integrate.stepper import WIDEST
from sircore.sweep.assembly import as_json, assemble, set_aside
from sircore.sweep.backends import Arrays, Work, core_count, on_threads
from sircore.sweep.cluster import on_cluster
from sircore.sweep.execution import current
from sircore.sweep.folding import names_in_results
from sircore.sweep.grid import Grid
from sircore.sweep.reduced_runs import measure_reduced
from sircore.sweep.step_advice import coarse_step_messages, sweep_advice
from sircore.sweep.step_check import StepCheck, tile_cells
from sircore.sweep.tile_store import TileStore
from sircore.systems import Flow, System
from sircore.systems.reduction import Reduction

MAX_RESULT_BYTES = 4 * 2**30  # a larger result is more likely a slip than a wish

# Work is counted in steps of one cell, which take a few nanoseconds each.
_NODES_IN_A_STEP = 60  # of the equations of a small model; a larger one's steps count for more
_TILE_STEPS = 1e8  # about half a second, so that progress shows and an interruption loses little
_LONGEST_TILE_STEPS = 2e9  # about ten seconds, for an analysis that asks for large tiles
_TILE_BYTES = 32 * 2**20  # since each thread has two tiles in flight
_CELL_COPIES = 2  # of its start and parameters: in the tile, and in a reduction's part of that
_LEAST_TILES = 16  # so that threads end at about the same time
# A large grid's tiles take up to so many times an analysis's `least_tile`, since the Python in each
# of its rounds costs the same for any number of cells.
_TILE_GROWTH = 4
_BRIEF_TILE_STEPS = 6e6  # with fewer, setting a tile up and checking its step take a tenth of it
_WORTH_A_THREAD = 1e6  # milliseconds, which starting the threads would take too
_WORTH_CACHING = 1e7  # hundredths of a second, which writing the tiles would take too
_WORTH_RESUMING = 1e9  # seconds, which a user would mind losing
# Tiles must also save so many steps for each number that they hold. Kept ones need only be quicker
# to read than to compute. Those for resuming are seldom read, and may take a megabyte a second.
_STEPS_PER_KEPT_NUMBER, _STEPS_PER_RESUMABLE_NUMBER = 20, 2000
_ALWAYS_STORED = 2e10  # about a minute, which outweighs writing even the largest result
_TRIAL_STEPS = 4e6  # under a second; a finer step is tried on only a part of a longer run
# A trial that cannot be cut so short may take a few seconds, or as long as ten of the cell's runs.
_LONGEST_TRIAL_STEPS, _TRIAL_RUNS = 1e8, 10
# A count of steps does not bound the time, since switches can cut each into hundreds of pieces.
_TRIAL_SECONDS = 10.0


@dataclass(frozen=True)
class Analysis:
    """What a sweep computes in each cell.

    Attributes:
        name: of the public function.
        measure: `measure(system, cells, **settings)` gives "status" and each output, with cells
            along the first axis. It is a module-level function, so that Dask can send it, and a
            cell's result must not depend on the other cells. It may add "_notes", the sum of
            each cell's `Note`s, which become warnings. If it runs orbits, it adds the "_state"
            and the "_step" at which each ended, and the sweep checks the run from those.
            See `StepCheck.of_tile` for runs of another shape. An output "_status" has axes of its
            own, and takes the place of "status" in the result.
        settings: numbers, strings, tuples, arrays or a Schedule. They are part of the cache key
            and are recorded in the result.
        outputs: for each output, its axes after the grid's, as {name: length}.
        steps: about how many steps one cell takes.
        scratch: about how many numbers `measure` holds for a cell, if more than it returns.
        least_tile: the fewest cells with which `measure` works well, such as for packing the
            survivors of a round into full blocks.
        together: this many cells in a row always share a tile, and may depend on each other.
        reduction: what is taken out of the system before `measure` sees it.
        tangents: the vectors whose growth is measured, so that the step must suit them too.
        in_steps: the settings that count steps, and so grow when a finer step is tried.
    """

    name: str
    measure: Callable[..., Arrays]
    settings: Mapping[str, Any]
    outputs: Mapping[str, Mapping[str, int]]
    steps: int
    scratch: int = 0
    least_tile: int = 0
    together: int = 1
    reduction: Reduction = field(default_factory=Reduction)
    tangents: Tangents = Tangents()  # noqa: RUF009 (it is frozen)
    in_steps: tuple[str, ...] = ()

    def weighed_by(self, system: System) -> "Analysis":
        """With a large model's steps counted as several, and room for its matrices of totals."""
        weight = max(1, system.structure.node_count // _NODES_IN_A_STEP)
        scratch = max(self.scratch, 4 * len(system.state) ** 2)
        return replace(self, steps=weight * self.steps, scratch=scratch)

    @property
    def returned(self) -> int:
        return sum(math.prod(axes.values()) for axes in self.outputs.values())


def sweep(system: System, grid: Grid, analysis: Analysis) -> xr.Dataset:
    """Run an analysis on every cell. Outputs are floats, and NaN wherever "status" is not 0."""
    _require_distinct_names(system, grid, analysis)
    _require_room(grid, analysis)
    analysis = analysis.weighed_by(system)
    status, notes = np.empty(grid.size, np.int8), np.zeros(grid.size, np.int8)
    values = {
        name: np.empty((grid.size, *axes.values())) for name, axes in analysis.outputs.items()
    }
    eliminated = np.zeros(len(system.variables), bool)
    coarseness = np.full(grid.size, np.nan, np.float32)
    done = 0
    count_cells(analysis.name, done, grid.size)
    with contextlib.closing(_tiles(system, grid, analysis)) as tiles:
        for begin, arrays in tiles:
            span = slice(begin, begin + len(arrays["status"]))
            status[span] = arrays["status"]
            eliminated |= arrays["_eliminated"].any(axis=0)
            coarseness[span] = arrays.get("_coarseness", np.nan)
            if "_notes" in arrays:
                notes[span] = arrays["_notes"] * (arrays["status"] == 0)
            for name, array in values.items():
                array[span] = arrays[name]
                array[span][status[span] != 0] = np.nan
            done += span.stop - begin
            count_cells(analysis.name, done, grid.size)

    variables: dict[str, Any] = {}
    for name, axes in analysis.outputs.items():
        sizes = grid.sizes | dict(axes.items())
        variables[name] = (tuple(sizes), values[name].reshape(tuple(sizes.values())))
    flags = (tuple(grid.sizes), status.reshape(tuple(grid.sizes.values())))
    dims, flags = variables.pop("_status", flags)
    advice, overflows, coarse = "", False, list[str]()
    if isinstance(system, Flow):
        trial = functools.partial(_trial, analysis, system, grid)
        advice, overflows = sweep_advice(system, grid, flags, notes, coarseness, trial)
        coarse = coarse_step_messages(analysis.name, system, coarseness, notes, advice, "cells")
    tables = system.structure.has_table_with_ends
    flagged = flag_messages(analysis.name, flags, advice, step_overflows=overflows, tables=tables)
    return assemble(
        analysis.name,
        system,
        variables,
        coords=grid.coords,
        status=xr.Variable(dims, flags.astype(np.int8)),
        inputs={"parameters": grid.fixed, "start": grid.start},
        settings={**analysis.settings, **set_aside(system, eliminated)},
        notes=notes,
        warnings=[*flagged, *coarse],
    )


@ignoring_float_errors
def _measure_tile(analysis: Analysis, system: System, size: int, cells: Cells) -> Arrays:
    """Run a tile of a grid of that size. Threads do not inherit the caller's `np.errstate`."""
    check = StepCheck.of(size, analysis.tangents, analysis.settings.get("schedule"))
    kept = ("status", "_notes", "_coarseness", "_eliminated", *analysis.outputs)

    def measure(reduced: System, some: Cells) -> Arrays:
        arrays = analysis.measure(reduced, some, **analysis.settings)
        arrays |= check.of_tile(reduced, some, arrays)
        return {x: arrays[x] for x in (*kept, "_state", "_step") if x in arrays}

    arrays = measure_reduced(measure, system, cells, analysis.reduction)
    return {x: arrays[x] for x in kept if x in arrays}


def _trial(
    analysis: Analysis, flow: Flow, grid: Grid, places: np.ndarray, tried: Flow, factor: int
) -> tuple[Arrays, float] | None:
    """Run some cells again, as a `step_advice.Trial`."""
    settings, share, steps = dict(analysis.settings), 1.0, factor * max(1, analysis.steps)
    if (whole := settings.get("schedule")) and whole.whole_time:
        settings["schedule"] = whole.for_trial(flow, tried, min(1, _TRIAL_STEPS / steps))
        share = settings["schedule"].whole_time / whole.whole_time
    if share * steps > max(_LONGEST_TRIAL_STEPS, _TRIAL_RUNS * analysis.steps):
        return None
    settings |= {name: settings[name] * round(flow.dt / tried.dt) for name in analysis.in_steps}
    settings.pop("merged_starts", None)  # these cells are not whole groups
    cells = grid.cells_at(places)
    timer = threading.Timer(_TRIAL_SECONDS, cells.halt.fill, [1])
    timer.start()
    try:
        found = _measure_tile(replace(analysis, settings=settings), tried, grid.size, cells)
    finally:
        timer.cancel()
    return None if cells.halt[0] else (found, share)


def _tiles(system: System, grid: Grid, analysis: Analysis) -> Any:
    """Every tile as (first cell, arrays): the stored ones, then the rest as they finish."""
    how, steps = current(), grid.size * analysis.steps
    size = how.tile or _tile_size(grid, analysis)
    size = math.ceil(size / analysis.together) * analysis.together
    store = None
    in_all = _WORTH_CACHING if how.cache else _WORTH_RESUMING
    is_kept = how.cache and how.pending is None
    for_each = _STEPS_PER_KEPT_NUMBER if is_kept else _STEPS_PER_RESUMABLE_NUMBER
    least = min(max(in_all, for_each * grid.size * analysis.returned), _ALWAYS_STORED)
    if steps >= least and ENGINE.is_current():
        store = TileStore(_key(system, grid, analysis, size))
    missing = []
    for begin in range(0, grid.size, size):
        if store and (arrays := store.load(begin)):
            yield begin, arrays
        else:
            missing.append(begin)

    work: Work = functools.partial(_measure_tile, analysis, system, grid.size)
    cells: Iterator[tuple[int, Cells]] = (
        (begin, tile_cells(system, grid, begin, min(begin + size, grid.size), steps))
        for begin in missing
    )
    if len(missing) <= 1 and steps < _WORTH_A_THREAD:
        finished = ((begin, work(tile)) for begin, tile in cells)
    elif how.client:
        finished = on_cluster(work, cells, how.client)
    else:
        finished = on_threads(work, cells, how.threads or core_count(), sharers=how.sharers)
    with contextlib.closing(finished):
        for begin, arrays in finished:
            if store:
                store.save(begin, arrays)
            yield begin, arrays
    if store and how.pending is not None:
        how.pending.append(store)
    elif store and how.cache:
        store.keep()
    elif store:
        store.clear()


def _tile_size(grid: Grid, analysis: Analysis) -> int:
    """The cells in a tile. Threads and back end play no part, so a sweep resumes under others."""
    steps = max(1, analysis.steps)
    tiles = _LEAST_TILES
    while tiles > 2 and grid.size * steps < tiles * _BRIEF_TILE_STEPS:
        tiles //= 2
    by_work = max(min(_TILE_STEPS / steps, grid.size / tiles), _WORTH_A_THREAD / steps)
    asked = max(analysis.least_tile, min(grid.size / tiles, _TILE_GROWTH * analysis.least_tile))
    by_work = max(by_work, min(asked, _LONGEST_TILE_STEPS / steps, grid.size / 2))
    held = max(analysis.scratch, analysis.returned, _CELL_COPIES * grid.width, 64)
    by_memory = _TILE_BYTES / (8 * held)
    if by_memory < WIDEST:
        return max(1, min(WIDEST, int(8 * by_memory)))
    return math.ceil(min(by_work, by_memory) / WIDEST) * WIDEST


def _key(system: System, grid: Grid, analysis: Analysis, tile: int) -> str:
    measure = f"{analysis.measure.__module__}.{analysis.measure.__qualname__}"
    settings = as_json(dict(analysis.settings))
    return digest(
        *(engine_fingerprint(), arithmetic(), system.identity),
        repr((system.dt, system.declarations)),
        *(measure, settings, repr(analysis.reduction), grid.fingerprint(), str(tile)),
    )


def _require_distinct_names(system: System, grid: Grid, analysis: Analysis) -> None:
    axes = {axis for axes in analysis.outputs.values() for axis in axes}
    own = [*analysis.outputs, "status", *axes]
    require_unused(analysis.name, own, [*grid.sizes, *grid.coords])
    require_unused(analysis.name, ["status", *axes], analysis.outputs)
    if system.variables[0] in analysis.outputs:
        taken = {*own, *grid.sizes, *grid.coords, "sample_time"}.difference(system.variables)
        require_unused(analysis.name, map(str, taken), names_in_results(system))


def _require_room(grid: Grid, analysis: Analysis) -> None:
    needed = 8 * max(grid.size * analysis.returned, analysis.together * analysis.scratch)
    if needed > MAX_RESULT_BYTES:
        raise InputError(
            f"the result for {grid.size:,} cells would take {needed / 2**30:,.1f} GiB; the limit "
            f"is {MAX_RESULT_BYTES // 2**30} GiB. Use fewer cells or samples, or split the grid"
        )
