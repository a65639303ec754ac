"""The samples of a run, without the cycles that could add nothing to them."""

from dataclasses import replace

import numpy as np

from sircore import portable
from sircore.analysis.periodic.early_stopping import Watch, anchor_before, as_dear_as
from sircore.core.errors import InputError
from sircore.integrate.clock import of_cells
from sircore.integrate.ensemble import Orbits

# Shorter transients are over before a watch has paid for itself.
_LEAST_SAMPLES, _LEAST_STEPS = 64, 2**13
# Showing stability takes a tangent vector for each variable.
_MOST_VARIABLES = 8
# With a finer tolerance, the rounding of a long run may be part of the answer.
_FINEST_TOLERANCE = 1e-9
# Of each variable's size: the distance from the cycle that must be left when sampling begins.
_ARRIVED = 1e-14
# A variable further than this from its value on the cycle is dying out, which is judged apart.
_SAME_SIZE = 1e-3


def sampled(start: Orbits, samples: int, tolerance: float) -> tuple[np.ndarray, Orbits]:
    """As `start.run` after the transient gives them, to rounding.

    A cell that is shown to reach a stable cycle within its transient goes round that cycle once.
    Every other cell has the same bits as in one plain run.
    """
    transient = np.broadcast_to(start.transient, len(start.states))
    watch = _watched(start, transient) if tolerance >= _FINEST_TOLERANCE else None
    if watch is None:
        return start.run(wait=start.transient, every=start.every, samples=samples)

    window = np.empty((*start.states.shape, samples))
    status, notes = np.zeros((2, len(window)), np.int8)
    skipped = watch.cycles.period * _will_have_arrived(watch, transient)
    for period in np.unique(skipped):
        cells = np.flatnonzero(skipped == period)
        wait, every = transient[cells] - watch.step[cells], of_cells(start.every, cells)
        if period:
            cycle, end = watch.on_cycles(cells).run(
                wait=wait % (period * every), every=every, samples=period
            )
            window[cells] = cycle[..., np.arange(samples) % period]
        else:
            window[cells], end = watch.orbits(cells).run(wait=wait, every=every, samples=samples)
        status[cells], notes[cells] = end.status, end.notes
    step = start.transient + start.every * (samples - 1)
    end = replace(start.moved_to(window[..., -1].copy()), step=step, status=status, notes=notes)
    return window, end


def _watched(start: Orbits, transient: np.ndarray) -> Watch | None:
    least = np.maximum(as_dear_as(_LEAST_STEPS, start.system), _LEAST_SAMPLES * start.every)
    worth = transient >= least
    if len(start.system.variables) > _MOST_VARIABLES or not worth.any():
        return None
    watch = Watch(start)
    if not watch.can_end:
        return None
    try:
        watch.run_to(anchor_before(worth * transient * 3 // 4))
    except InputError:  # the kernel with all the tangents is too large, and the plain one is not
        return None
    # Rounds check the step at other moments than one run does, so failures are left to that run.
    failed = watch.status != 0
    watch.states[failed], watch.step[failed] = start.states[failed], 0
    return watch


def _will_have_arrived(watch: Watch, transient: np.ndarray) -> np.ndarray:
    cycles, turns = watch.cycles, watch.start.turns
    size = np.where(turns > 0, turns, np.abs(cycles.point))
    gaps, samples_left = (
        np.abs(watch.states - cycles.point),
        (transient - watch.step) // watch.every,
    )
    with np.errstate(all="ignore"):  # cells without a cycle hold NaN
        share = np.where(gaps > 0, gaps / size, 0).max(axis=1)
        left = share * portable.exp(cycles.contraction * samples_left)
        return np.asarray((share <= _SAME_SIZE) & (left <= _ARRIVED))
