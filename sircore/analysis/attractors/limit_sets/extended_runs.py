"""Sample orbits, and follow the doubtful ones further until it is clear where they end."""

from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.binary_collapse import collapse_notes
from sircore.analysis.attractors.limit_sets.classifier import Judge, Look, Verdicts
from sircore.analysis.attractors.limit_sets.convergence import repeats_after
from sircore.analysis.attractors.limit_sets.samples import (
    ROUNDING,
    Scales,
    block_maxima,
    has_faint_variable,
)
from sircore.analysis.attractors.limit_sets.transients import sampled
from sircore.core.status import Status
from sircore.integrate.clock import Count, of_cells
from sircore.integrate.ensemble import Orbits

# A period that a later look confirms is given if the user's samples show it this closely.
_VISIBLE = 1e-3
_RECENT = 8
_MOST_HELD = 2**18


class _Round(NamedTuple):
    look: Look
    wait: int  # in runs as long as the user's
    windows: int  # it takes so many times the user's samples,
    samples: int  # and at least these
    stretches: tuple[float, ...]  # an unforced flow is also sampled at these multiples of `every`


_ROUNDS = (
    _Round(Look.LATER, wait=0, windows=3, samples=256, stretches=(1.618,)),
    _Round(Look.LATER, wait=1, windows=4, samples=1024, stretches=(2.414,)),
    _Round(Look.LAST, wait=2, windows=5, samples=4096, stretches=(3.303, 1.303)),
)


def follow(start: Orbits, judge: Judge) -> Verdicts:
    window, end = sampled(start, judge.samples, judge.tolerance)
    verdicts = judge.undecided(len(window))
    verdicts.status[:] = end.status
    if (sound := end.status == Status.OK).any() and not start.cells.halt[0]:
        with np.errstate(over="ignore", invalid="ignore"):  # an orbit may be about to overflow
            verdicts[sound] = _decide(start[sound], window[sound], end[sound], judge)
    return verdicts


def _decide(start: Orbits, window: np.ndarray, end: Orbits, judge: Judge) -> Verdicts:
    last, before = window[..., -1:], window[..., -1 - _RECENT : -1]
    returned = (np.abs(before - last) <= ROUNDING * np.abs(last)).all(axis=1).any(axis=-1)
    faint = judge.locating & has_faint_variable(start, end, judge.logged)
    scales = Scales.of(start, end, judge.logged, with_terms=faint | ~returned)
    verdicts = judge.verdicts(window, scales, end, Look.FIRST)
    if (left := np.flatnonzero(verdicts.open)).size:
        # A variable may rise from 0 before it dies out, which is mostly early in the run.
        scales = scales[left].having_seen(window[left]).retraced_opening(start[left], end[left])
        verdicts[left] = judge.verdicts(window[left], scales, end[left], Look.FIRST)
        left, scales = left[verdicts.open[left]], scales[verdicts.open[left]]
    if left.size:
        run_steps = of_cells(end.step, left)
        if (fading := _fades(window[left])).any():
            known = scales[fading].retraced(start[left[fading]], of_cells(run_steps, fading))
            scales.lowest[fading], scales.highest[fading] = known.lowest, known.highest
        later = _look_further(end[left], scales, judge, run_steps, _ROUNDS)
        if not judge.locating:
            later.status[not_yet_shown(later, window[left], scales, judge)] = Status.NOT_CONVERGED
        verdicts[left] = later
    verdicts.notes = end.notes | collapse_notes(start, end)
    return verdicts


def _fades(window: np.ndarray) -> np.ndarray:
    """Whether some variable gets smaller throughout, so that its peak may come to matter."""
    count = min(4, window.shape[-1])
    sizes = block_maxima(np.abs(window), count, window.shape[-1] // count)
    return np.asarray((np.diff(sizes) < 0).all(axis=-1).any(axis=-1))


def not_yet_shown(later: Verdicts, window: np.ndarray, scales: Scales, judge: Judge) -> np.ndarray:
    """Which orbits settled on a period that the user's own samples are still far from."""
    view = scales.view(window, judge.tolerance)
    unit = np.where(judge.logged | (view.turns > 0), view.unit, scales.peak)
    allowed = view._replace(unit=unit).allowed(max(2 * judge.tolerance, _VISIBLE))
    # What was rounding later on was no more than that before.
    allowed = np.maximum(allowed, later.allowed)
    early = np.zeros(len(window), bool)
    for period in np.unique(later.period[later.period > 0]):
        cells = later.period == period
        early[cells] = ~repeats_after(view.of(cells), allowed[cells], period)
    return early


def _look_further(
    orbits: Orbits, scales: Scales, judge: Judge, run_steps: Count, rounds: tuple[_Round, ...]
) -> Verdicts:
    """A few cells at a time, since each round holds more samples than a tile has room for."""
    total, count = len(orbits.states), max(rounds[0].samples, rounds[0].windows * judge.samples)
    batch = max(1, _MOST_HELD // (count * len(judge.logged)))
    verdicts = judge.undecided(total)
    for begin in range(0, total, batch):
        if orbits.cells.halt[0]:
            break
        cells = np.arange(begin, min(begin + batch, total))
        wait = rounds[0].wait * of_cells(run_steps, cells)
        samples, end = orbits[cells].run(wait=wait, every=orbits[cells].every, samples=count)
        # An orbit that escapes after the user's run had not settled during it.
        sound = end.status == Status.OK
        cells, samples, end = cells[sound], samples[sound], end[sound]
        known = scales[cells].at(end)
        found = judge.verdicts(samples, known, end, rounds[0].look)
        for stretch in rounds[0].stretches if end.unforced_flow else ():
            if (asked := np.flatnonzero(found.open)).size:
                every = end[asked].unrelated_interval(stretch)
                samples, after = end[asked].run(wait=0, every=every, samples=count)
                sound = after.status == Status.OK
                view = known[asked[sound]].view(samples[sound], judge.tolerance)
                judge.revise(found, asked[sound], samples[sound], view, after, rounds[0].look)
        if rounds[1:] and (left := found.open).any():
            steps = of_cells(run_steps, cells[left])
            found[left] = _look_further(end[left], known[left], judge, steps, rounds[1:])
        verdicts[cells] = found
    return verdicts
