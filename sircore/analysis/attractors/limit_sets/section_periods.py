"""The limit sets of a flow, judged by its crossings of a surface."""

from dataclasses import replace

import numpy as np

from sircore.analysis.attractors.limit_sets.classifier import Classifier, LimitSets
from sircore.analysis.attractors.limit_sets.criteria import EXTENSIONS, Crossing, Stage
from sircore.analysis.attractors.limit_sets.extended_runs import limit_sets_of
from sircore.analysis.attractors.limit_sets.return_maps import (
    EXTRA_COLUMNS,
    ReturnMap,
    with_extra_columns,
)
from sircore.analysis.attractors.limit_sets.samples import OPENING, Scales
from sircore.analysis.attractors.limit_sets.stationarity import scattered
from sircore.core.status import Note, Status, first_failure
from sircore.integrate import Ensemble, batches
from sircore.solvers.scaling import Extent
from sircore.solvers.sections import MAX_CROSSINGS, Section, Surface

# The values of further runs' crossings that are held at once: 8 MB.
_MAX_VALUES = 2**20


def limit_sets_on_surface(start: Ensemble, surface: Surface, in_time: Classifier) -> LimitSets:
    """Classify the crossings of one interval after the transient, with the settings of `in_time`.

    If that is `locating`, it also classifies the orbits that end away from the surface.
    """
    section = surface.crossings(
        start, wait=start.transient, steps=start.interval, count=MAX_CROSSINGS, stop_early=True
    )
    classifier = replace(in_time, logged=with_extra_columns(in_time.logged, True), surface=surface)
    found = _undecided(classifier, section)
    # An unforced flow slips against a surface that keeps time, so its cycles would seem to be tori.
    slips = start.autonomous & in_time.locating & surface.height.has(start.system.time)
    enough = np.flatnonzero((section.status == 0) & (section.found >= Crossing.least) & ~slips)
    leaves = found.in_doubt
    if enough.size and not start.halted:
        crossing = _SectionPeriods(classifier, start[enough], section.of_cells(enough))
        crossing.classify()
        found[enough], leaves[enough] = crossing.found, crossing.leaves
    # Under a forcing of unknown period, no interval would show a cycle.
    left = np.flatnonzero(leaves & (start.autonomous | (start.system.period is not None)))
    if in_time.locating and left.size and not start.halted:
        away = _off_surface(start[left], found[left], surface, in_time)
        left, away = left[away.status == Status.OK], away[away.status == Status.OK]
        found[left] = _undecided(classifier, section.of_cells(left))  # clears the further columns
        found[left] = away
    return found


def sampled_in_time(orbits: Ensemble) -> Ensemble:
    """Orbits whose interval is the whole duration, with one that shows where they end instead."""
    unforced = orbits.interval // Crossing.located + 1
    every = np.where(orbits.autonomous, unforced, orbits.clock.stroboscopic_steps)
    return replace(orbits, interval=every)


def _undecided(classifier: Classifier, section: Section) -> LimitSets:
    found = classifier.undecided(len(section.found))
    found.status = first_failure(section.status, found.status)
    found.state, found.notes = section.last_state.copy(), section.notes.copy()
    found.step[:], found.allowed[:] = section.last_step, classifier.tolerance
    return found


def _off_surface(
    start: Ensemble, seen: LimitSets, surface: Surface, classifier: Classifier
) -> LimitSets:
    """Sample orbits in time from where they were last `seen`, in case they cross no more.

    One that does cross stays in doubt, or its attractor would be listed twice.
    """
    start, since = sampled_in_time(start), seen.step
    period = start.clock.stroboscopic_steps
    away = limit_sets_of(replace(start, transient=-(-since // period) * period), classifier)
    rests = start.autonomous & (away.period > 0) & np.isnan(away.return_time)
    if (moving := np.flatnonzero((away.status == Status.OK) & ~rests)).size:
        orbits = replace(start, states=seen.state, step=since)[moving]
        steps = (away.step - since + EXTENSIONS[-1].samples * start.interval)[moving]
        section = surface.crossings(orbits, steps=steps, count=1, stop_early=True)
        away.status[moving[(section.found > 0) | (section.status != 0)]] = Status.NOT_CONVERGED
    return away


class _SectionPeriods:
    """What is `found` of cells that have enough crossings. Those with equally many go together."""

    def __init__(self, classifier: Classifier, start: Ensemble, section: Section) -> None:
        assert classifier.surface is not None
        self._classifier, self._surface, self._start = classifier, classifier.surface, start
        self._section, self._counts = section, np.minimum(section.found, MAX_CROSSINGS)
        known = Scales.at_start(start, classifier.logged[:-EXTRA_COLUMNS])
        self._known = known.retraced(start, section.ends(start), OPENING)
        self.found = _undecided(classifier, section)
        self.leaves = np.zeros(len(start), bool)  # whether it stops crossing, or spirals in

    def classify(self) -> None:
        section, counts, start, found = self._section, self._counts, self._start, self.found
        blurred = np.zeros(len(start), bool)
        for count in np.unique(counts):
            cells = np.flatnonzero(counts == count)
            returns = self._return_map(cells, section.of_cells(cells), count)
            self._record(cells, returns, Stage.FIRST)
            found.notes[cells] |= returns.coarse * np.int8(Note.COARSE_SECTION)
            blurred[cells] = returns.may_hide_a_cycle()

        longest = np.nanmax(np.diff(section.steps[:, : counts.max()]), axis=1)
        silence = section.last_step - section.steps[np.arange(len(counts)), counts - 1]
        overdue = (silence > Crossing.overdue * longest) & (section.found < MAX_CROSSINGS)
        found.status[overdue] = Status.NOT_CONVERGED
        size = _MAX_VALUES // (EXTENSIONS[-1].samples * len(self._known.logged))
        for cells in batches(np.flatnonzero(found.status), size):
            self._extend(cells, np.maximum(longest, silence)[cells])
        found.notes[blurred & (found.period == 0)] |= Note.COARSE_SECTION.value
        # Nothing but a cycle lasts in the plane or on a cylinder (Poincaré-Bendixson).
        if len(start.system.variables) <= 2 and np.count_nonzero(start.turns[0]) < 2:
            found.status[start.autonomous & (found.period == 0)] = Status.NOT_CONVERGED

    def _extend(self, cells: np.ndarray, longest: np.ndarray) -> None:
        """Run doubtful cells further. `longest` is the most steps that each took to cross."""
        section = self._section.of_cells(cells)
        for stage, least in ((extension.stage, extension.samples) for extension in EXTENSIONS):
            if not cells.size or self._start.halted:
                return
            # Three times the user's crossings, in whole multiples so that many cells go together.
            wanted = least * -(-3 * self._counts[cells] // least) + 1
            orbits, parts = section.ends(self._start[cells]), []
            for count in np.unique(wanted):
                group = np.flatnonzero(wanted == count)
                steps = (Crossing.overdue * count * longest[group]).astype(np.int64) + 1
                later = self._surface.crossings(
                    orbits[group], steps=steps, count=count, stop_early=True
                )
                section.last_state[group] = later.last_state
                section.last_step[group] = later.last_step
                if self._classifier.locating:
                    ran = later.status == 0
                    self.found.state[cells[group[ran]]] = later.last_state[ran]
                    self.found.step[cells[group[ran]]] = later.last_step[ran]
                self.leaves[cells[group]] = later.status == 0
                # An orbit that fails or stops crossing after the user's run had not settled in it.
                if (sound := (later.status == 0) & (later.found >= count)).any():
                    chosen = cells[group[sound]]
                    returns = self._return_map(chosen, later.of_cells(sound), count, finer=2)
                    settled = self._record(chosen, returns, stage)
                    self.leaves[chosen] = ~settled & returns.spirals_in
                    parts.append(group[sound][~settled & ~returns.spirals_in])
            left = np.concatenate([cells[:0], *parts])
            cells, longest, section = cells[left], longest[left], section.of_cells(left)

    def _return_map(
        self, cells: np.ndarray, section: Section, count: int, finer: int = 1
    ) -> ReturnMap:
        start, known = self._start[cells], self._known[cells]
        return ReturnMap.of(self._surface, start, known, section, count, finer)

    def _record(self, cells: np.ndarray, returns: ReturnMap, stage: Stage) -> np.ndarray:
        """Classify the cells and keep the results; returns which of them need no further run."""
        settled, kept = np.zeros(len(cells), bool), self.found
        counts, autonomous = self._counts[cells], self._start.autonomous[cells]
        if self._classifier.locating:  # then any cycle counts that these crossings show
            counts = np.full(len(cells), returns.samples.shape[-1] + 1)
        for count, unforced in np.unique([counts, autonomous], axis=1).T:
            group = np.flatnonzero((counts == count) & (autonomous == unforced))
            chosen, samples, scales = cells[group], returns.samples[group], returns.scales[group]
            classifier = replace(self._classifier, samples=int(count))
            found = classifier.classify(samples, scales, returns.end[group], stage)
            settled[group] = ~found.in_doubt
            if classifier.locating:
                settled[group] &= self._locate(chosen, found, samples, scales)
            elif stage is not Stage.FIRST and found.period.any():
                found.status[self._came_late(chosen, found, classifier)] = Status.NOT_CONVERGED
            kept.period[chosen], kept.status[chosen] = found.period, found.status
            kept.return_time[chosen] = np.nan
            for period in np.unique(found.period[found.period > 0]):
                same = found.period == period
                kept.return_time[chosen[same]] = samples[same, -1, -period:].sum(axis=-1)
        return settled

    def _locate(
        self, cells: np.ndarray, found: LimitSets, samples: np.ndarray, scales: Scales
    ) -> np.ndarray:
        """Keep what orbits are grouped by; returns which of them have shown enough for that."""
        kept, tolerance, count = self.found, self._classifier.tolerance, samples.shape[-1]
        loose, size = found.period == 0, kept.tail.shape[-1]
        kept.tail[cells] = samples[..., np.arange(-size, 0) % count]
        if count >= size:
            kept.tail[cells[loose]] = samples[loose][..., scattered(size, count)]
        # The step's error differs from orbit to orbit, and would distort the units of a cloud.
        plain = replace(scales, error=None).applied_to(samples, tolerance).allowed(tolerance)
        kept.allowed[cells] = np.where(loose[:, None], plain, found.allowed)
        kept.remaining[cells], kept.dying[cells] = found.remaining, found.dying
        kept.on_curve[cells] = found.on_curve
        shown = ~loose | (count >= Crossing.located)
        found.status[~shown | (found.period >= size)] = Status.NOT_CONVERGED
        return np.asarray(shown)

    def _came_late(self, cells: np.ndarray, later: LimitSets, classifier: Classifier) -> np.ndarray:
        """Which cells settled on a period that the user's own crossings do not yet show."""
        section = self._section.of_cells(cells)
        samples, scales, *_ = self._return_map(cells, section, classifier.samples)
        lowest, highest = scales.extent
        seen = np.where(scales.logged, highest, np.maximum(highest, np.abs(samples).max(axis=-1)))
        scales = replace(scales, extent=Extent(lowest, seen))
        return classifier.not_yet_shown(later, samples, scales)
