"""Count curves with less work: starts merge, and an orbit stops once it is plainly irregular."""

from dataclasses import replace

import numpy as np

from sircore.analysis.attractors.invariant_curves.counting import CurveCounter
from sircore.analysis.attractors.invariant_curves.merging import MergingEnsemble
from sircore.analysis.attractors.invariant_curves.roughness import roughness_of
from sircore.analysis.attractors.limit_sets.binary_collapse import collapse_notes
from sircore.analysis.attractors.limit_sets.samples import ScaledSamples, Scales, has_faint_variable
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.integrate import Ensemble
from sircore.solvers.scaling import in_logs, orbit_units
from sircore.sweep import Arrays
from sircore.sweep.step_check import stretches

# Starts merge within this share of the tolerance on a curve, so that the jump adds no roughness.
_MERGE_WITHIN = 0.003
# Orbits are checked after each quarter of the transient, and after these shares of the samples:
# often at first, where stopping saves most.
_CHECKS = (0.1, 0.125, 0.16, 0.22, 0.35, 0.6, 1)
_LEAST_ON_A_CURVE = 4  # samples at the first check, so that each has two distinct neighbours
# Twice the samples miss a smooth curve by less in all, and chaos by about twice as much.
_GROWTH = 1.25


def count_with_merging(start: Ensemble, counter: CurveCounter, starts: int) -> Arrays:
    """Count the curves of cells in groups of `starts`, each with one set of parameters."""
    merging = MergingEnsemble(
        start, size=starts, near=_MERGE_WITHIN * counter.tolerance, logged=counter.logged
    )
    midway = np.zeros_like(start.states)
    for quarters in (1, 2, 3, 4):
        merging.run_towards(merging.orbits.transient * quarters // 4)
        merging.merge()
        if quarters == 2:
            midway[merging.running] = merging.orbits.states
    # A start that merges from here on keeps the samples that it has had, and is counted by itself.
    counted_by = merging.leader
    settled = replace(start, step=np.zeros(len(start), np.int64))
    settled = settled.updated(merging.running, merging.orbits)
    cells, samples = _sample(merging, start, counter, midway)
    period, status, notes = np.zeros(len(counted_by), int), merging.status, merging.notes
    # An orbit that was stopped as irregular keeps its start, in which there is nothing to check.
    states, steps = start.states.copy(), np.zeros(len(start), np.int64)
    if cells.size:
        begun, places = start[cells], merging.places[cells]
        ended = merging.orbits[places]
        counted = counter.count(begun, ended, samples)
        # Orbits with one leader and one count need only one further run.
        alike = places * (counter.max_curves + 1) + counted
        _, first, back = np.unique(alike, return_index=True, return_inverse=True)
        confirmed, failures = counter.confirm(begun[first], ended[first], counted[first])
        period[cells], status[cells] = confirmed[back], failures[back]
        notes[cells] |= collapse_notes(begun, ended)
        states[cells], steps[cells] = ended.states, ended.step
    found = {"period": period, "status": status, "_notes": notes, "_state": states, "_step": steps}
    found |= stretches((settled, start.interval * (counter.samples - 1)))
    work = np.maximum(steps, settled.step) * (counted_by == np.arange(len(start)))
    return {name: column[counted_by] for name, column in found.items()} | {"_work": work}


def _sample(
    merging: MergingEnsemble, start: Ensemble, counter: CurveCounter, midway: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The cells that last to the end of the duration, and their samples."""
    least = _LEAST_ON_A_CURVE * counter.max_curves
    checks = sorted({max(least, round(share * counter.samples)) for share in _CHECKS})
    orbits = merging.orbits
    samples = merging.run(wait=orbits.transient - orbits.step, samples=checks[0])
    cells, begun = merging.running, start[merging.running]
    faint = has_faint_variable(begun, merging.orbits, counter.logged)
    scales = Scales.at_start(begun, counter.logged).at(merging.orbits, with_terms=faint)
    advances = counter.advances(begun)
    for check in checks[1:]:
        merging.merge()
        # An orbit that draws others is not chaotic, however it looks so far.
        alone = np.flatnonzero(merging.alone[merging.places[cells]])
        irregular = _irregular(
            samples[alone], scales[alone], advances[alone], midway[cells[alone]], counter
        )
        merging.stop(np.isin(merging.running, cells[alone[irregular]]))
        more = merging.run(wait=0, samples=check - samples.shape[-1] + 1)
        places = merging.places[cells]
        kept = np.flatnonzero(places >= 0)
        cells, scales, advances = cells[kept], scales[kept], advances[kept]
        samples = np.concatenate([samples[kept], more[places[kept], :, 1:]], axis=-1)
    return cells, samples


def _irregular(
    samples: np.ndarray,
    scales: Scales,
    advances: np.ndarray,
    midway: np.ndarray,
    counter: CurveCounter,
) -> np.ndarray:
    """Whether the first samples already miss any curves by more than all the samples may.

    A variable that has stayed below its value `midway` through the transient may be dying out,
    which is smooth, and so is not counted.
    """
    size, logged, length = np.abs(samples).max(axis=-1), counter.logged, samples.shape[-1]
    samples, turns = in_logs(samples, logged), np.where(logged, 0, scales.turns)
    # The largest unit that the whole run could give a variable of this size.
    unit = np.where(logged, 1, orbit_units(size, covered=np.inf, turns=turns, least=scales.swing))
    noise = ACCUMULATED_ROUNDING * np.where(logged, 1, np.maximum(size, scales.terms))
    may_be_dying = (size < np.abs(midway)) & (turns == 0)
    allowed = ScaledSamples(samples, turns, unit, noise, may_be_dying).allowed(counter.tolerance)
    budget = np.where(may_be_dying, np.inf, counter.samples * allowed)
    whole, half = (
        roughness_of(samples, turns, advances, count, counter.max_curves)
        for count in (length, length // 2)
    )
    return np.asarray((whole > np.maximum(budget, _GROWTH * half)).any(axis=-1).all(axis=0))
