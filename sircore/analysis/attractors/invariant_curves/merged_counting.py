"""Count curves with less work: starts merge, and an orbit stops once it is plainly irregular."""

import numpy as np

from sircore.analysis.attractors.invariant_curves.counting import Counter
from sircore.analysis.attractors.invariant_curves.merging import Flock
from sircore.analysis.attractors.invariant_curves.roughness import total_misses
from sircore.analysis.attractors.limit_sets.binary_collapse import collapse_notes
from sircore.analysis.attractors.limit_sets.samples import (
    ROUNDING,
    Scales,
    View,
    has_faint_variable,
    logarithm,
)
from sircore.integrate.ensemble import Orbits
from sircore.sweep.backends import Arrays

# Starts merge within this share of the tolerance on a curve.
_NEAR = 0.003
# Orbits are looked at after each quarter of the transient, and these shares of the samples.
_SAMPLE_LOOKS = (0.1, 0.125, 0.16, 0.22, 0.35, 0.6, 1)
_LEAST_ON_A_CURVE = 4
# Twice the samples miss a smooth curve by less in all, and chaos by about twice as much.
_GROWTH = 1.25


def count_with_shortcuts(start: Orbits, counter: Counter, starts: int) -> Arrays:
    """For cells in groups of `starts`, each with one set of parameters."""
    flock = Flock(start, size=starts, near=_NEAR * counter.tolerance, logged=counter.logged)
    midway = np.zeros_like(start.states)
    for quarters in (1, 2, 3, 4):
        flock.run_towards(flock.orbits.transient * quarters // 4)
        flock.merge()
        if quarters == 2:
            midway[flock.running] = flock.orbits.states
    # A start that merges from here on keeps the samples that it has had, and is judged by itself.
    judged_by = flock.leader
    cells, samples = _sample(flock, start, counter, midway)
    period, status, notes = np.zeros(len(judged_by), int), flock.status, flock.notes
    if cells.size:
        begun, places = start[cells], flock.places[cells]
        ended = flock.orbits[places]
        counted = counter.count(begun, ended, samples)
        # Orbits with one leader and one count need only one further run.
        alike = places * (counter.max_curves + 1) + counted
        _, first, back = np.unique(alike, return_index=True, return_inverse=True)
        confirmed, failures = counter.confirm(begun[first], ended[first], counted[first])
        period[cells], status[cells] = confirmed[back], failures[back]
        notes[cells] |= collapse_notes(begun, ended)
    return {"period": period[judged_by], "status": status[judged_by], "_notes": notes[judged_by]}


def _sample(
    flock: Flock, start: Orbits, counter: Counter, midway: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The cells that last to the end of the duration, and their samples."""
    least = _LEAST_ON_A_CURVE * counter.max_curves
    looks = sorted({max(least, round(share * counter.samples)) for share in _SAMPLE_LOOKS})
    orbits = flock.orbits
    samples = flock.run(wait=orbits.transient - orbits.step, every=orbits.every, samples=looks[0])
    cells, begun = flock.running, start[flock.running]
    faint = has_faint_variable(begun, flock.orbits, counter.logged)
    scales = Scales.of(begun, flock.orbits, counter.logged, with_terms=faint)
    advances = counter.advances(begun)
    for look in looks[1:]:
        flock.merge()
        # An orbit that draws others is not chaotic, however it looks so far.
        alone = np.flatnonzero(flock.alone[flock.places[cells]])
        irregular = _irregular(
            samples[alone], scales[alone], advances[alone], midway[cells[alone]], counter
        )
        flock.stop(np.isin(flock.running, cells[alone[irregular]]))
        more = flock.run(wait=0, every=flock.orbits.every, samples=look - samples.shape[-1] + 1)
        places = flock.places[cells]
        kept = np.flatnonzero(places >= 0)
        cells, scales, advances = cells[kept], scales[kept], advances[kept]
        samples = np.concatenate([samples[kept], more[places[kept], :, 1:]], axis=-1)
    return cells, samples


def _irregular(
    samples: np.ndarray, scales: Scales, advances: np.ndarray, midway: np.ndarray, counter: Counter
) -> np.ndarray:
    """Whether the first samples already miss any curves by more than all the samples may.

    They are overwritten. A variable that has stayed below its value `midway` through the transient
    may be dying out, which is smooth, and so is not counted.
    """
    size, logged, length = np.abs(samples).max(axis=-1), counter.logged, samples.shape[-1]
    samples[:, logged] = logarithm(samples[:, logged])
    turns = np.where(logged, 0, scales.turns)
    # The largest unit that the whole run could give a variable of this size.
    unit = np.where(logged, 1, np.where(turns > 0, turns / 2, np.maximum(size, scales.swing)))
    noise = ROUNDING * np.where(logged, 1, np.maximum(size, scales.terms))
    may_be_dying = (size < np.abs(midway)) & (turns == 0)
    allowed = View(samples, turns, unit, noise, may_be_dying).allowed(counter.tolerance)
    budget = np.where(may_be_dying, np.inf, counter.samples * allowed)
    whole, half = (
        total_misses(samples, turns, advances, count, counter.max_curves)
        for count in (length, length // 2)
    )
    return np.asarray((whole > np.maximum(budget, _GROWTH * half)).any(axis=-1).all(axis=0))
