"""Estimate RK4's error by step doubling: replay stretches of orbits, and again with half the step.

A stretch is cut into short segments, and the half steps begin afresh in each, so that chaos has no
time to part the two runs. The segments are independent, and fill the lanes of a kernel.
"""

from dataclasses import replace

import numpy as np

from sircore import portable
from sircore.core.precision import ROUNDING
from sircore.integrate.clock import Clock, Count, of_cells
from sircore.integrate.ensemble import Ensemble
from sircore.integrate.stepper import Recording, stepper

# Of a variable's range in one segment, or of a tangent's rate of growth. At about this error, the
# exponents of the Lorenz and Duffing flows begin to move in their second digit.
TOLERANCE = 0.01
# An orbit that is still moving after an error in its transient is as good as one from a start
# nearby, unless that error is gross.
_TRANSIENT_WEIGHT = 0.25
# In steps: enough for a stiff mode to decay, and for an error in a rate to add up.
SEGMENT = 8
# Motion below this share of a variable's largest size has died down, or is rounding.
_AT_REST = 1e-6
# Growth in a step that counts as none. Near an exponent of 0 no relative error could be small.
_NEUTRAL_GROWTH = 0.01


def doubling_errors(
    orbits: Ensemble, *, steps: np.ndarray, sizes: np.ndarray, longest_wait: int
) -> np.ndarray:
    """The error of each orbit in its next `steps`, and of its tangent vectors if it has any.

    An error in the state does not count if it has decayed by the orbit's next sample, or after
    `longest_wait` steps. `sizes` (cell, variable) are values that the variables have had before.
    """
    counts = -(-steps // SEGMENT)
    length = -(-steps // counts)
    if orbits.system.structure.has_table_with_ends:
        counts = steps // length  # the run may end with its table, so no replay can be longer
    most = int(counts.max())
    coarse = _record(orbits, wait=0, every=length, samples=most + 1)
    within = np.arange(most + 1) <= counts[:, None]
    rows, places = np.nonzero(within[:, 1:] & (coarse.status == 0)[:, None])
    if not rows.size:
        return np.zeros(len(orbits))
    segments = replace(
        orbits[rows],
        states=coarse.states[rows, places],
        vectors=coarse.vectors[rows, places],
        step=of_cells(orbits.step, rows) + places * length[rows],
    )
    fine = _record(_halved(segments), wait=2 * length[rows])
    # A jump with the state is of first order at any step, and has a warning of its own.
    smooth = ~(coarse.jumped[rows, places + 1] | fine.jumped[:, 0])

    seen = np.where(within[..., None], coarse.states, coarse.states[:, :1]).swapaxes(1, 2).copy()
    lowest, highest = seen.min(axis=-1), seen.max(axis=-1)
    ranges = highest - lowest + _AT_REST * np.maximum(np.maximum(highest, -lowest), sizes)
    if orbits.system.angles:
        ranges = np.where(orbits.turns > 0, np.minimum(ranges, orbits.turns), ranges)
    gaps, errors = coarse.states[rows, places + 1] - fine.states[:, 0], np.zeros(within.shape)
    errors[rows, places] = smooth * _relative(gaps, ranges[rows])

    if (suspect := errors > TOLERANCE).any():
        # The worst may be a stiff mode's first decay, and the last has had least time to decay.
        last = most - suspect[:, ::-1].argmax(axis=1)
        tried = (places == errors.argmax(axis=1)[rows]) | (places == last[rows])
        tried = np.flatnonzero(tried & suspect[rows, places])
        own = rows[tried]
        errors[suspect] = 0
        errors[own, places[tried]] = _lasting_errors(
            segments[tried], length[own], gaps[tried], ranges[own], longest_wait
        )
    if not orbits.tangents.count:
        return errors.max(axis=1)

    # The vectors take the first quarter to align. Unless kept apart, all follow the first.
    used = slice(None if orbits.tangents.orthogonal else 1)
    kept = smooth & (places >= counts[rows] // 4) & (fine.status == 0)
    before = _log_lengths(segments.vectors[:, used])
    growth = portable.LN2 * fine.scales[:, 0, used] + _log_lengths(fine.vectors[:, 0, used])
    other = portable.LN2 * coarse.scales[rows, places + 1, used]
    other += _log_lengths(coarse.vectors[rows, places + 1, used])
    worst, floor = errors.max(axis=1), _NEUTRAL_GROWTH * length[rows]
    for miss, size in zip((other - growth).T, np.abs(growth - before).T + floor, strict=True):
        missed, total = (np.bincount(rows[kept], x[kept], len(orbits)) for x in (miss, size))
        worst = np.fmax(worst, np.abs(missed) / total)
    return worst


def _lasting_errors(
    segments: Ensemble, length: np.ndarray, gaps: np.ndarray, ranges: np.ndarray, longest_wait: int
) -> np.ndarray:
    """The errors of segments, or what is left of them at the next sample if that is less."""
    # The ends of segments can miss a swing between them, and a sum that cancels is only rounding.
    dense = _record(segments, wait=0, every=1, samples=SEGMENT + 1).states
    structure, dt = segments.system.structure, np.reshape(segments.clock.dt, (-1, 1))
    times = np.reshape(segments.step, (-1, 1)) * dt
    states = dense[:, :1]
    for _ in structure.state:  # a variable that is all rounding hands it on to those that it feeds
        terms = structure.values(structure.term_sizes, states, segments.parameters, times)[:, 0]
        if not (hollow := np.abs(states[:, 0]) < ROUNDING * terms).any():
            break
        states = np.where(hollow, dt * terms, states[:, 0])[:, None]
    ranges = np.fmax(ranges, np.fmax(np.ptp(dense, axis=1), _AT_REST * dt * terms))

    early = segments.transient - (segments.step + length)
    wait = length + np.minimum(np.where(early > 0, early, early % segments.interval), longest_wait)
    later, onward = _record(segments, wait=wait, every=SEGMENT, samples=2).states.swapaxes(0, 1)
    left = _relative(later - _record(_halved(segments), wait=2 * wait).states[:, 0], ranges)
    moves_on = (early > 0) & (_relative(onward - later, ranges) > _AT_REST)
    return np.where(moves_on, _TRANSIENT_WEIGHT, 1) * np.minimum(_relative(gaps, ranges), left)


def _record(orbits: Ensemble, *, wait: Count, every: Count = 1, samples: int = 1) -> Recording:
    return stepper(orbits.system, orbits.tangents).record(
        *(orbits.cells, orbits.clock, wait, every, samples, orbits.step),
        *(orbits.seeds, orbits.vectors),
        check_stability=False,  # it would take longer than a segment's steps
    )


def _halved(orbits: Ensemble) -> Ensemble:
    dt, period, period_steps = orbits.clock
    return replace(orbits, clock=Clock(dt / 2, period, 2 * period_steps), step=2 * orbits.step)


def _relative(gaps: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    """The largest gap as a share of its range: at most 1, as where one of the runs has failed."""
    shares = np.where(gaps == 0, 0, np.fmin(np.abs(gaps) / ranges, 1))
    return np.asarray(shares.T.copy().max(axis=0))


def _log_lengths(vectors: np.ndarray) -> np.ndarray:
    return 0.5 * portable.log(sum(entry * entry for entry in np.moveaxis(vectors, -1, 0)))
