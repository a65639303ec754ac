"""The samples of a run, without the part of a transient that only goes round a stable cycle."""

from dataclasses import replace

import numpy as np

from sircore import portable
from sircore.analysis.periodic.early_stopping import CycleDetector, steps_costing
from sircore.core.errors import InputError
from sircore.core.precision import FEW_ROUNDINGS
from sircore.integrate import Ensemble
from sircore.integrate.clock import anchor_before
from sircore.solvers.monodromy import MAX_VECTORS
from sircore.solvers.scaling import relative

# Shorter transients are over before the search for a cycle has paid for itself.
_LEAST_SAMPLES, _LEAST_STEPS = 64, 2**13
# With a finer tolerance, the rounding of a long run may be part of the answer.
_FINEST_TOLERANCE = 1e-9
# Of its size: a variable further than this from its value on the cycle is dying out. The plain run
# is kept for it, since its fall is part of the samples.
_SAME_SIZE = 1e-3


def samples_after_transient(
    start: Ensemble, samples: int, tolerance: float
) -> tuple[np.ndarray, Ensemble]:
    """What `start.sample` gives after the transient, to rounding.

    A cell that is shown to reach a stable cycle within its transient goes round that cycle once.
    Every other cell has the same bits as in one plain run.
    """
    transient = np.broadcast_to(start.transient, len(start))
    detector = _detected_cycles(start, transient) if tolerance >= _FINEST_TOLERANCE else None
    if detector is None:
        return start.sample(wait=start.transient, samples=samples)

    window, ends = np.empty((*start.states.shape, samples)), detector.orbits
    skipped = detector.cycles.period * _will_have_arrived(detector, transient)
    for period in np.unique(skipped):
        cells = np.flatnonzero(skipped == period)
        wait = transient[cells] - detector.step[cells]
        if period:
            orbits = detector.on_cycles(cells)
            cycle, end = orbits.sample(wait=wait % (period * orbits.interval), samples=period)
            window[cells] = cycle[..., np.arange(samples) % period]
        else:
            window[cells], end = detector.orbits[cells].sample(wait=wait, samples=samples)
        ends = ends.updated(cells, end)
    step = start.transient + start.interval * (samples - 1)
    return window, replace(ends, states=window[..., -1].copy(), step=step)


def _detected_cycles(start: Ensemble, transient: np.ndarray) -> CycleDetector | None:
    """Seek cycles in three quarters of each transient, if that is worth the work."""
    least = np.maximum(steps_costing(_LEAST_STEPS, start.system), _LEAST_SAMPLES * start.interval)
    worth = transient >= least
    if len(start.system.variables) > MAX_VECTORS or not worth.any():
        return None
    detector = CycleDetector(start)
    if not detector.can_stop:
        return None
    try:
        detector.run_to(anchor_before(worth * transient * 3 // 4))
    except InputError:  # the kernel with all the tangents is too large, and the plain one is not
        return None
    # Rounds check the step at other moments than one run does, so failures are left to that run.
    failed = detector.orbits.status != 0
    detector.orbits = detector.orbits.updated(failed, start[failed])
    return detector


def _will_have_arrived(detector: CycleDetector, transient: np.ndarray) -> np.ndarray:
    """Whether each orbit will be within rounding of its cycle when its transient ends."""
    cycles, orbits = detector.cycles, detector.orbits
    size = np.where(orbits.turns > 0, orbits.turns, np.abs(cycles.point))
    share = relative(orbits.states - cycles.point, size)
    left = share * portable.exp(cycles.contraction * ((transient - orbits.step) // orbits.interval))
    return np.asarray((share <= _SAME_SIZE) & (left <= FEW_ROUNDINGS))
