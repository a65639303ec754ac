"""Find a step that would do, by trials of finer ones, and word the warning of a coarse step."""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from sircore.core.errors import InputError
from sircore.core.status import STEP_SYMPTOMS, Status, note_messages
from sircore.integrate.step_doubling import TOLERANCE
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid
from sircore.sweep.reduced_runs import run_statuses
from sircore.sweep.step_check import spread
from sircore.systems import Flow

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
        doubts = found.get("_notes", 0) * (found["status"] == 0)
        faulty = _has_step_fault(run_statuses(found), doubts)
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


def _diverged(found: Arrays) -> np.ndarray:
    return np.asarray((run_statuses(found) == Status.DIVERGED).any(axis=1))


def _has_step_fault(status: np.ndarray, notes: np.ndarray) -> np.ndarray:
    flagged = (status == Status.STEP_TOO_LARGE).any(axis=1)
    return np.asarray(flagged | (notes & sum(STEP_SYMPTOMS) != 0))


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
