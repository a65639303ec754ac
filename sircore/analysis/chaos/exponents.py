"""Lyapunov exponents of an ensemble: time averages, or a stable cycle's Floquet exponents."""

from dataclasses import replace

import numpy as np

from sircore.analysis.periodic.early_stopping import CycleDetector
from sircore.analysis.periodic.verification import minimal_period
from sircore.core.status import Note, Status, first_failure
from sircore.integrate import Ensemble, Tangents
from sircore.integrate.clock import anchor_after, anchor_before
from sircore.integrate.underflow import blocks, lost_directions, may_outgrow
from sircore.solvers.monodromy import log_multipliers
from sircore.sweep import Arrays
from sircore.systems import Flow

# Shares of the exponents' total size by which their sum may miss the mean divergence. The first
# spoils their second digit, and draws a warning. The second, as damping, can hold an orbit that
# should escape, and fails the cell.
_NOTABLE_MISS, _FALSE_DAMPING = 0.01, 0.05
# Vectors align faster than orbits settle, so with early stopping they run only through the last
# eighth of the transient, and through at least these periods of it.
_ALIGNING_SHARE, _ALIGNING_PERIODS = 8, 32
# Below this logarithm a multiplier may have underflowed in the monodromy matrix, as e^-708 does.
_UNDERFLOWING = -500


def averaged_exponents(start: Ensemble, tangents: Tangents) -> Arrays:
    """The exponents over one interval after the transient."""
    launched = start.with_tangents(tangents)
    _, end = launched.record(wait=start.transient, samples=2, discard_wait=True)
    found = _checked_exponents(end, end.log_growth, time=start.interval_time)
    return _with_lost_directions(start, end, found, averaged=np.ones(len(end), bool))


def exponents_with_early_stopping(start: Ensemble, tangents: Tangents) -> Arrays:
    """The same, but a cell that is shown to reach a stable cycle stops, and gets that cycle's."""
    detector = CycleDetector(replace(start, interval=start.clock.stroboscopic_steps))
    if not detector.can_stop:
        never = {"period": np.zeros(len(start)), "settled_at": np.full(len(start), np.nan)}
        return averaged_exponents(start, tangents) | never
    transient, duration = np.broadcast_arrays(start.transient, start.interval, start.status)[:2]
    aligning = np.maximum(transient // _ALIGNING_SHARE, _ALIGNING_PERIODS * detector.interval)
    detector.run_to(anchor_before(transient - aligning))
    detector.orbits = detector.orbits.with_tangents(tangents)
    if (cells := np.flatnonzero(detector.running)).size and not start.halted:
        # Up to the end of the transient, and on to where a round can end.
        further = (np.minimum(anchor_after(transient), transient + duration) - transient)[cells]
        _, aligned = detector.orbits[cells].record(
            wait=(transient - detector.step)[cells], every=further, samples=2, discard_wait=True
        )
        detector.orbits = detector.orbits.updated(cells, aligned)
    detector.run_to(transient + duration)

    end, logs, periods = detector.orbits, detector.orbits.log_growth, detector.cycles.period
    settled, least = np.flatnonzero(periods), periods.copy()
    # Cycles of like length go together, since the segments of each are taken in step.
    lengths = np.frexp(periods[settled])[1]
    for cells in (settled[lengths == length] for length in np.unique(lengths)):
        turns = duration[cells] / (periods[cells] * detector.interval[cells])
        once, divergence = _over_one_cycle(detector, cells, tangents)
        logs[cells], end.divergence[cells] = once * turns[:, None], divergence * turns
        end.notes[cells] = 0
    for period in np.unique(periods[periods > 1]):
        cells = np.flatnonzero(periods == period)
        least[cells] = minimal_period(
            detector.on_cycles(cells), period, detector.cycles.unit[cells]
        )
    found = _checked_exponents(end, logs, time=start.interval_time)
    found = _with_lost_directions(start, end, found, averaged=periods == 0)
    # The small multipliers of a cycle cannot always be parted from the large ones.
    if (unresolved := (least > 0) & np.isnan(found["exponents"]).any(axis=1)).any():
        for name, column in averaged_exponents(start[unresolved], tangents).items():
            found[name][unresolved] = column
        least[unresolved] = 0
    time = end.system.t0 + end.step * end.clock.dt
    return found | {"period": least, "settled_at": np.where(least, time, np.nan)}


def _with_lost_directions(
    start: Ensemble, end: Ensemble, found: Arrays, *, averaged: np.ndarray
) -> Arrays:
    """Add the exponents of variables in which the vectors have underflowed, where they matter.

    Nothing else feeds the vectors there, so those are the exponents of their own block.
    """
    exponents, count = found["exponents"], end.tangents.count
    for cells, block in blocks(lost_directions(end) & averaged[:, None]):
        if (cells := cells[may_outgrow(end[cells], block, rate=exponents[cells, -1])]).size:
            tangents = Tangents(min(count, len(block)), block, orthogonal=True)
            own = averaged_exponents(start[cells], tangents)
            both = np.hstack([exponents[cells], own["exponents"]])
            exponents[cells] = -np.sort(-both)[:, :count]
            found["status"][cells] = first_failure(found["status"][cells], own["status"])
    return found


def _checked_exponents(end: Ensemble, logs: np.ndarray, *, time: np.ndarray) -> Arrays:
    """The exponents, largest first, checked against the divergence if they must add up to it."""
    status, notes = end.status.copy(), end.notes.copy()
    if isinstance(end.system, Flow) and end.tangents.whole_spectrum and not end.system.pulse:
        miss = logs.sum(axis=1) - end.divergence
        # A miss counts once volumes have gone wrong by a factor of e.
        miss = np.where(np.abs(miss) > 1, miss / np.abs(logs).sum(axis=1), 0)
        status[miss < -_FALSE_DAMPING] = Status.STEP_TOO_LARGE
        notes[np.abs(miss) > _NOTABLE_MISS] |= Note.SPECTRUM_SUM.value
    exponents = -np.sort(-logs / time[:, None])
    return end.outcome | {"exponents": exponents, "status": status, "_notes": notes}


def _over_one_cycle(
    detector: CycleDetector, cells: np.ndarray, tangents: Tangents
) -> tuple[np.ndarray, np.ndarray]:
    """The logarithms of the largest multipliers, and the integral of the divergence if needed."""
    period, system = detector.cycles.period[cells], detector.orbits.system
    cycles = replace(detector.on_cycles(cells), interval=period * detector.interval[cells])
    largest = period * detector.cycles.contraction[cells]
    logs = np.repeat(largest[:, None], tangents.count, axis=1)
    largest_alone = tangents.count == 1 and len(tangents.positions) == len(system.variables)
    if (in_parts := (largest < _UNDERFLOWING) | (not largest_alone)).any():
        found = log_multipliers(cycles[in_parts], positions=tangents.positions)
        logs[in_parts] = found.logs.real[:, : tangents.count]
    if isinstance(system, Flow) and tangents.whole_spectrum:
        _, cycles = cycles.with_tangents(tangents).record(wait=cycles.interval, samples=1)
    return logs, cycles.divergence
