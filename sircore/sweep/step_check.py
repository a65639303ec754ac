"""Check a flow's step in a sample of a sweep's cells."""

from dataclasses import dataclass, replace

import numpy as np

from sircore.codegen.block_layout import Tangents
from sircore.core.precision import GOLDEN_SECTION
from sircore.core.status import Status
from sircore.integrate import Cells, Count, Ensemble
from sircore.integrate.narrow_pulses import forcing_of, narrowness
from sircore.integrate.step_doubling import TOLERANCE, doubling_errors
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System

# The steps that are replayed at each end of a run. A few cells leave lanes idle, and get more.
_STRETCH, _LONGEST_STRETCH, _FEW_CELLS_STEPS = 1024, 4096, 16_384
# A replayed step costs about so many of the run's, and a search for narrow pulses so many in all.
_REPLAY_COST, _SEARCH_COST = 40, 100_000
_SHARE_OF_WORK = 0.008  # besides about a millisecond for each tile that has a cell to check
# All cells are checked up to the first number; beyond it, the second and the corners at least.
_ALL_CHECKED, _LEAST_CHECKED = 16, 6
_LARGE_SWEEP = 5e8  # steps; a smaller one has tiles too brief to pay for checking more
# Where no samples are taken, an error that decays within so many steps does not count.
_UNSAMPLED = 64


@dataclass(frozen=True, kw_only=True)
class StepCheck:
    """How the runs of one call are replayed: with which vectors, and for how many steps."""

    tangents: Tangents
    schedule: Schedule | None
    stretch: int

    @classmethod
    def of(cls, cells: int, tangents: Tangents, schedule: Schedule | None = None) -> "StepCheck":
        stretch = min(max(_FEW_CELLS_STEPS // cells, _STRETCH), _LONGEST_STRETCH)
        return cls(tangents=tangents, schedule=schedule, stretch=stretch)

    def of_tile(self, system: System, cells: Cells, arrays: Arrays) -> Arrays:
        """Each cell's "_coarseness", which is above 1 if the step is too long, or NaN if unchecked.

        A cell is checked if its lot is below the share of such cells that their work pays for.
        That is their steps, unless the measure gives their "_work". Its run is taken to begin
        at its start, unless the measure gives `stretches`.
        """
        if not isinstance(system, Flow) or not {"_state", "_stretch_state"} & arrays.keys():
            return {}
        if "_stretch_steps" in arrays:
            steps = arrays["_stretch_steps"].sum(axis=1)
            cost = _REPLAY_COST * np.minimum(arrays["_stretch_steps"], 2 * self.stretch).sum(axis=1)
        else:
            steps = arrays["_step"]
            cost = _REPLAY_COST * np.minimum(steps, 2 * self.stretch)
        cost += _SEARCH_COST * bool(forcing_of(system.structure).sharp_terms)
        paid_for = cells.lots * cost <= _SHARE_OF_WORK * arrays.get("_work", steps)
        # A coarse step may be why an orbit has not settled.
        ran = (arrays["status"] == Status.OK) | (arrays["status"] == Status.NOT_CONVERGED)
        chosen = np.flatnonzero(paid_for & ran & (steps > 0))
        found = np.full(len(steps), np.nan, np.float32)
        if chosen.size and not cells.halt[0]:
            found[chosen] = self._of_cells(system, cells, arrays, chosen)
        return {"_coarseness": found}

    def _of_cells(self, flow: Flow, cells: Cells, arrays: Arrays, chosen: np.ndarray) -> np.ndarray:
        ends = (arrays["_state"][chosen], arrays["_step"][chosen]) if "_state" in arrays else None
        if "_stretch_state" in arrays:
            states, parameters, first, steps = (
                np.concatenate(arrays[f"_stretch_{name}"][chosen])
                for name in ("state", "parameters", "step", "steps")
            )
        else:
            states, parameters = cells.starts[chosen], cells.parameters[chosen]
            first, steps = np.zeros(len(chosen), np.int64), arrays["_step"][chosen]
        orbits = Ensemble.of(flow, Cells(states, parameters, cells.halt), interval=1)
        if self.schedule and not self.schedule.at_the_ends:
            asked = replace(self.schedule, stride=1)
            orbits = replace(orbits, interval=asked.counts(flow, parameters).every)
        if self.schedule and "_stretch_state" not in arrays:
            orbits = replace(orbits, transient=orbits.clock.covering(self.schedule.transient_time))
        found = self.coarseness(replace(orbits, step=first), steps, ends)
        return np.asarray(found.reshape(len(chosen), -1).max(axis=1))

    def coarseness(
        self, orbits: Ensemble, steps: np.ndarray, ends: tuple[np.ndarray, np.ndarray] | None = None
    ) -> np.ndarray:
        """The error of runs of so many steps, over the tolerance.

        A long run is replayed at its beginning, and on from the state and the step where it `ends`.
        """
        rows, sizes, whole = np.arange(len(orbits)), np.abs(orbits.states), 2 * self.stretch
        found = narrowness(orbits, steps=steps)
        if ends and (long := steps > whole).any():
            rows = np.append(rows, rows[long])
            states = np.concatenate([orbits.states, ends[0][long]])
            first = np.append(orbits.step, ends[1][long]).astype(np.int64)
            orbits = replace(orbits[rows], states=states, step=first)
            steps = np.where(long, self.stretch, steps)[rows]
        if self.tangents.count:
            orbits = replace(orbits, interval=_UNSAMPLED).with_tangents(
                reduced_tangents(orbits.system, self.tangents)
            )
        errors = doubling_errors(
            orbits, steps=np.clip(steps, 1, whole), sizes=sizes[rows], longest_wait=self.stretch
        )
        np.fmax.at(found, rows, errors / TOLERANCE)
        return found


def reduced_tangents(reduced: System, tangents: Tangents) -> Tangents:
    """Vectors in the user's variables, as far as a reduced system has those, or else in all."""
    names = np.take(reduced.coordinates.user.variables, tangents.positions)
    positions = reduced.positions([x for x in names if x in reduced.variables] or None)
    return Tangents(min(tangents.count, len(positions)), positions, tangents.orthogonal)


def stretches(*runs: tuple[Ensemble, Count]) -> Arrays:
    """What a measure adds to have these orbits checked for so many steps, and not its starts."""
    columns = {
        "state": [orbits.states for orbits, _ in runs],
        "parameters": [orbits.parameters for orbits, _ in runs],
        "step": [np.full(len(orbits), orbits.step, np.int64) for orbits, _ in runs],
        "steps": [np.full(len(orbits), steps, np.int64) for orbits, steps in runs],
    }
    return {f"_stretch_{name}": np.stack(parts, axis=1) for name, parts in columns.items()}


def tile_cells(system: System, grid: Grid, begin: int, end: int, steps: int) -> Cells:
    """Cells with their lots: spread evenly over 0 to 1 whatever the tiles, and 0 at the corners."""
    cells = grid.cells(begin, end)
    if grid.size <= _ALL_CHECKED or not isinstance(system, Flow):
        return cells
    lots = np.arange(begin, end) * GOLDEN_SECTION
    lots -= np.floor(lots)
    certain = lots < _LEAST_CHECKED / grid.size
    certain[grid.corners[(begin <= grid.corners) & (grid.corners < end)] - begin] = True
    return replace(cells, lots=np.where(certain, 0, lots if steps > _LARGE_SWEEP else np.inf))


def spread(values: np.ndarray, count: int) -> np.ndarray:
    """At most so many of the values, evenly spaced, with the first and the last."""
    return values[np.linspace(0, len(values) - 1, min(count, len(values))).round().astype(int)]
