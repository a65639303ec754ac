"""Sample orbits, and run the doubtful ones further until it is clear where they end."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import sympy

from sircore.analysis.attractors.limit_sets.binary_collapse import collapse_notes
from sircore.analysis.attractors.limit_sets.classifier import Classifier, LimitSets
from sircore.analysis.attractors.limit_sets.criteria import EXTENSIONS, Extension, Stage
from sircore.analysis.attractors.limit_sets.samples import (
    OPENING,
    Scales,
    block_maxima,
    has_faint_variable,
)
from sircore.analysis.attractors.limit_sets.transients import samples_after_transient
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.core.status import Status
from sircore.integrate import Count, Ensemble, batches, of_cells

# An orbit that has come back exactly within so many samples is spared the measuring of its terms.
_RECENT = 8
# The samples of further runs that are held at once. The tests make dozens of arrays of this size.
_MAX_SAMPLES = 2**18


def limit_sets_of(start: Ensemble, classifier: Classifier) -> LimitSets:
    window, end = samples_after_transient(start, classifier.samples, classifier.tolerance)
    found = classifier.undecided(len(window))
    found.status[:] = end.status
    for alike in (start.autonomous, ~start.autonomous):
        if (cells := alike & (end.status == Status.OK)).any() and not start.halted:
            found[cells] = _decide(start[cells], window[cells], end[cells], classifier)
    return found


def unrelated_interval(orbits: Ensemble, stretch: float) -> Count:
    """A prime number of steps near `stretch` times the interval, which fits no period that does."""
    primes = [int(sympy.nextprime(int(stretch * steps))) for steps in np.ravel(orbits.interval)]
    return np.array(primes) if np.ndim(orbits.interval) else primes[0]


def _decide(
    start: Ensemble, window: np.ndarray, end: Ensemble, classifier: Classifier
) -> LimitSets:
    """Classify the user's samples, and then what is in doubt with better scales and longer runs."""
    last, before = window[..., -1:], window[..., -1 - _RECENT : -1]
    same = np.abs(before - last) <= ACCUMULATED_ROUNDING * np.abs(last)
    returned = same.all(axis=1).any(axis=-1)
    faint = classifier.locating & has_faint_variable(start, end, classifier.logged)
    scales = Scales.at_start(start, classifier.logged).at(end, with_terms=faint | ~returned)
    found = classifier.classify(window, scales, end, Stage.FIRST)

    if (left := np.flatnonzero(found.in_doubt)).size:
        scales = replace(scales[left], extent=scales[left].extent.including(window[left]))
        scales = scales.retraced(start[left], end[left], OPENING)
        found[left] = classifier.classify(window[left], scales, end[left], Stage.FIRST)
        left, scales = left[found.in_doubt[left]], scales[found.in_doubt[left]]
    if left.size:
        scales = scales.retraced(start[left], end[left], [1], chosen=_fades(window[left]))
        later = _extended(end[left], scales, classifier, of_cells(end.step, left), EXTENSIONS)
        if not classifier.locating:
            late = classifier.not_yet_shown(later, window[left], scales)
            later.status[late] = Status.NOT_CONVERGED
        found[left] = later
    found.notes = end.notes | collapse_notes(start, end)
    return found


def _fades(window: np.ndarray) -> np.ndarray:
    """Whether some variable gets smaller throughout, so that its peak may come to matter."""
    count = min(4, window.shape[-1])
    sizes = block_maxima(np.abs(window), count, window.shape[-1] // count)
    return np.asarray((np.diff(sizes) < 0).all(axis=-1).any(axis=-1))


def _extended(
    orbits: Ensemble,
    scales: Scales,
    classifier: Classifier,
    run_steps: Count,
    extensions: Sequence[Extension],
) -> LimitSets:
    """Classify further runs, a few cells at a time, as they hold more samples than a tile may."""
    stage, wait, windows, least, stretches = extensions[0]
    count, result = max(least, windows * classifier.samples), classifier.undecided(len(orbits))
    for cells in batches(np.arange(len(orbits)), _MAX_SAMPLES // (count * len(classifier.logged))):
        if orbits.halted:
            break
        samples, end = orbits[cells].sample(wait=wait * of_cells(run_steps, cells), samples=count)
        # An orbit that escapes after the user's run had not settled during it.
        sound = end.status == Status.OK
        cells, samples, end = cells[sound], samples[sound], end[sound]
        known = scales[cells].at(end)
        found = classifier.classify(samples, known, end, stage)
        for stretch in () if classifier.keeps_time(end) else stretches:
            if (asked := np.flatnonzero(found.in_doubt & ~found.unproved)).size:
                every = unrelated_interval(end[asked], stretch)
                samples, after = end[asked].sample(wait=0, every=every, samples=count)
                sound = after.status == Status.OK
                asked = asked[sound]
                classifier.revise(found, asked, samples[sound], known[asked], after, stage)
        if extensions[1:] and (left := found.in_doubt).any():
            steps = of_cells(run_steps, cells[left])
            found[left] = _extended(end[left], known[left], classifier, steps, extensions[1:])
        result[cells] = found
    return result
