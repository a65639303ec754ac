"""Check a flow's step in a sample of a sweep's cells, and find a step that would do."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sircore.codegen.block_layout import Tangents
from sircore.core.errors import InputError
from sircore.core.precision import GOLDEN_SECTION
from sircore.core.status import STEP_SYMPTOMS, Status, note_messages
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

# A step divided by one of these still divides every time that was given, and stays a round number.
_DIVISORS = [factor * 10**power for power in range(5) for factor in (2, 5, 10)]
# The step that is named leaves this share of the tolerance, since it is tried in a few cells only.
_MARGIN = 0.25
_TRIED = 16  # of the coarsest cells, and of those that failed: about a block
# An orbit that also diverges with a step so many times finer is taken to escape.
_PROBE = 20

# Runs the cells at some places with a flow, and cuts their time as for so many times the steps.
# It gives their results and the share of their time that was run, or None if it would be too slow.
Trial = Callable[[np.ndarray, Flow, int], tuple[Arrays, float] | None]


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
                self._tangents_of(orbits.system)
            )
        errors = doubling_errors(
            orbits, steps=np.clip(steps, 1, whole), sizes=sizes[rows], longest_wait=self.stretch
        )
        np.fmax.at(found, rows, errors / TOLERANCE)
        return found

    def _tangents_of(self, reduced: System) -> Tangents:
        names = np.take(reduced.coordinates.user.variables, self.tangents.positions)
        positions = reduced.positions([x for x in names if x in reduced.variables] or None)
        return Tangents(
            min(self.tangents.count, len(positions)), positions, self.tangents.orthogonal
        )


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


def sweep_advice(
    flow: Flow,
    grid: Grid,
    status: np.ndarray,
    notes: np.ndarray,
    coarseness: np.ndarray,
    trial: Trial,
) -> tuple[str, bool]:
    """Advice on the step if any cell needs it, and whether the step is why some have diverged."""

    def sample(cells: np.ndarray) -> list[int]:
        found = np.flatnonzero(cells)
        return [*spread(found, _TRIED), *spread(np.intersect1d(found, grid.corners), _TRIED)]

    status, coarse = status.reshape(grid.size, -1), np.flatnonzero(coarseness > 1)
    worst = coarse[np.argsort(-coarseness[coarse], kind="stable")[:_TRIED]]
    overflown = _overflown(flow, np.unique(sample((status == Status.DIVERGED).any(axis=1))), trial)
    places = np.unique([*worst, *overflown, *sample(_has_step_fault(status, notes))])
    if not places.size:
        return "", False
    share = 1.0

    def tried(finer: Flow) -> float | None:
        nonlocal share
        try:
            if not (outcome := trial(places, finer, round(flow.dt / finer.dt))):
                return None
        except InputError:  # the steps that fit the period no longer divide `every`
            return math.inf
        found, share = outcome
        faulty = _has_step_fault(_statuses(found), found.get("_notes", 0) * (found["status"] == 0))
        diverged = _diverged(found)
        if faulty.any() or diverged.all() or diverged[np.isin(places, overflown)].any():
            return math.inf
        return float(np.fmax.reduce(found.get("_coarseness", []), initial=0))

    advice = step_advice(flow, np.fmax.reduce(coarseness, initial=0), tried)
    if share < 1 and advice.endswith("would do"):
        advice += f", judging by {100 * share:.2g}% of the run"
    return advice, bool(overflown.size)


def _overflown(flow: Flow, diverged: np.ndarray, trial: Trial) -> np.ndarray:
    """Those of the diverged cells that stay bounded with a finer step."""
    finer = flow.with_step(flow.dt / _PROBE)
    with contextlib.suppress(InputError):
        if diverged.size and (outcome := trial(diverged, finer, _PROBE)):
            bounded = diverged[~_diverged(outcome[0])]
            # A shortened run may only have ended before the orbit escapes.
            if bounded.size and outcome[1] < 1 and (control := trial(bounded, flow, _PROBE)):
                return np.asarray(bounded[_diverged(control[0])])
            return np.asarray(bounded)
    return diverged[:0]


def _statuses(found: Arrays) -> np.ndarray:
    """(cell, run), since in `hysteresis` a cell has many runs."""
    return found.get("_status", found["status"][:, None])


def _diverged(found: Arrays) -> np.ndarray:
    return np.asarray((_statuses(found) == Status.DIVERGED).any(axis=1))


def _has_step_fault(status: np.ndarray, notes: np.ndarray) -> np.ndarray:
    flagged = (status == Status.STEP_TOO_LARGE).any(axis=1)
    return np.asarray(flagged | (notes & sum(STEP_SYMPTOMS) != 0))


def spread(values: np.ndarray, count: int) -> np.ndarray:
    """At most so many of the values, evenly spaced, with the first and the last."""
    return values[np.linspace(0, len(values) - 1, min(count, len(values))).round().astype(int)]


def step_advice(flow: Flow, coarseness: float, trial: Callable[[Flow], float | None]) -> str:
    """Name the first finer step at which `trial` gives a coarseness well below 1."""
    tried = 1
    for divisor in _DIVISORS:
        # No error falls faster than the fifth power of the step, so such a trial would fail.
        if math.isfinite(coarseness) and coarseness * (tried / divisor) ** 5 > 1:
            continue
        finer = flow.with_step(float(f"{flow.dt / divisor:.15g}"))
        if (found := trial(finer)) is None:
            return f"dt must be below {flow.dt / tried:.3g}, but that would take too long to try"
        tried, coarseness = divisor, found
        if coarseness <= _MARGIN:
            return f"dt = {finer.dt!r} would do"
    return (
        f"even dt = {flow.dt / tried:.3g} would not do, so the orbit may escape, or the model may "
        "be too stiff for RK4"
    )


def coarse_step_messages(
    analysis: str, flow: Flow, coarseness: np.ndarray, notes: np.ndarray, advice: str, unit: str
) -> list[str]:
    """The text of the one warning of a step that is stable but too coarse, if it is."""
    signs = note_messages(notes, STEP_SYMPTOMS)
    if count := np.count_nonzero(coarseness > 1):
        checked = np.count_nonzero(~np.isnan(coarseness))
        signs.append(
            f"in {count:,} of {checked:,} {unit} checked, the step errs by over {TOLERANCE:.0%} in "
            "the orbit or a rate of growth, or is longer than a pulse of the forcing"
        )
    heading = f"{analysis}: dt = {flow.dt!r} is too coarse"
    return [f"{heading}: {'; '.join([*signs, advice])}"] if signs else []
