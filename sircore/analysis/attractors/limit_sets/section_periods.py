"""The period of a flow, counted in crossings of a surface."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sircore.analysis.attractors.limit_sets.classifier import Classifier, LimitSets
from sircore.analysis.attractors.limit_sets.criteria import EXTENSIONS, Crossing, Stage
from sircore.analysis.attractors.limit_sets.return_maps import ReturnMap
from sircore.analysis.attractors.limit_sets.samples import OPENING, Scales
from sircore.core.status import Note, Status, first_failure
from sircore.integrate import Cells, Ensemble, batches
from sircore.solvers.scaling import Extent
from sircore.solvers.sections import MAX_CROSSINGS, Section, Surface, read_surface
from sircore.sweep import Arrays, Schedule
from sircore.systems import System
from sircore.systems.rewriting import still_plain

# The values of further runs' crossings that are held at once: 8 MB.
_MAX_VALUES = 2**20


def periods_on_surface(
    system: System,
    cells: Cells,
    schedule: Schedule,
    tolerance: float,
    log: Sequence[str],
    surface: str,
    direction: str,
) -> Arrays:
    crossed, start = read_surface(system, surface, direction), schedule.start(system, cells)
    section = crossed.crossings(
        start, wait=start.transient, steps=start.interval, count=MAX_CROSSINGS, stop_early=True
    )
    period, return_time = np.zeros(len(start), int), np.full(len(start), np.nan)
    status = first_failure(section.status, np.full(len(start), Status.NOT_CONVERGED))
    enough = np.flatnonzero((section.status == 0) & (section.found >= Crossing.least))
    if enough.size and not start.halted:
        logged = still_plain(system, log)
        found = _SectionPeriods(crossed, start[enough], section.of_cells(enough), tolerance, logged)
        found.classify()
        period[enough], return_time[enough] = found.period, found.return_time
        status[enough] = found.status
        section.notes[enough] |= found.coarse * np.int8(Note.COARSE_SECTION)
    return section.outcome | {"period": period, "return_time": return_time, "status": status}


class _SectionPeriods:
    """The periods of cells that have enough crossings. Those with equally many go together."""

    def __init__(
        self,
        surface: Surface,
        start: Ensemble,
        section: Section,
        tolerance: float,
        logged: np.ndarray,
    ) -> None:
        self._surface, self._start, self._tolerance = surface, start, tolerance
        self._section, self._counts = section, np.minimum(section.found, MAX_CROSSINGS)
        self._known = Scales.at_start(start, logged).retraced(start, section.ends(start), OPENING)
        self.period, self.return_time = np.zeros(len(start), int), np.full(len(start), np.nan)
        self.status = np.full(len(start), Status.NOT_CONVERGED, np.int8)
        self.coarse = np.zeros(len(start), bool)

    def classify(self) -> None:
        section, counts, start = self._section, self._counts, self._start
        for count in np.unique(counts):
            cells = np.flatnonzero(counts == count)
            returns = self._return_map(cells, section.of_cells(cells), count)
            self._record(cells, returns, Stage.FIRST)
            self.coarse[cells] = returns.coarse

        longest = np.nanmax(np.diff(section.steps[:, : counts.max()]), axis=1)
        silence = section.last_step - section.steps[np.arange(len(counts)), counts - 1]
        overdue = (silence > Crossing.overdue * longest) & (section.found < MAX_CROSSINGS)
        self.status[overdue] = Status.NOT_CONVERGED
        size = _MAX_VALUES // (EXTENSIONS[-1].samples * len(self._known.logged))
        for cells in batches(np.flatnonzero(self.status), size):
            self._extend(cells, np.maximum(longest, silence)[cells])
        # Nothing but a cycle lasts in the plane or on a cylinder (Poincaré-Bendixson).
        if len(start.system.variables) <= 2 and np.count_nonzero(start.turns[0]) < 2:
            self.status[start.autonomous & (self.period == 0)] = Status.NOT_CONVERGED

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
                # An orbit that fails or stops crossing after the user's run had not settled in it.
                if (sound := (later.status == 0) & (later.found >= count)).any():
                    chosen = cells[group[sound]]
                    returns = self._return_map(chosen, later.of_cells(sound), count, finer=2)
                    settled = self._record(chosen, returns, stage)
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
        settled = np.zeros(len(cells), bool)
        counts, autonomous = self._counts[cells], self._start.autonomous[cells]
        for count, unforced in np.unique([counts, autonomous], axis=1).T:
            group = np.flatnonzero((counts == count) & (autonomous == unforced))
            chosen, samples, scales = cells[group], returns.samples[group], returns.scales[group]
            classifier = Classifier(
                samples=int(count),
                tolerance=self._tolerance,
                logged=scales.logged,
                surface=self._surface,
            )
            found = classifier.classify(samples, scales, returns.end[group], stage)
            settled[group] = ~found.in_doubt
            if stage is not Stage.FIRST and found.period.any():
                found.status[self._came_late(chosen, found, classifier)] = Status.NOT_CONVERGED
            self.period[chosen], self.status[chosen] = found.period, found.status
            self.return_time[chosen] = np.nan
            for period in np.unique(found.period[found.period > 0]):
                same = found.period == period
                self.return_time[chosen[same]] = samples[same, -1, -period:].sum(axis=-1)
        return settled

    def _came_late(self, cells: np.ndarray, later: LimitSets, classifier: Classifier) -> np.ndarray:
        """Which cells settled on a period that the user's own crossings do not yet show."""
        section = self._section.of_cells(cells)
        samples, scales, *_ = self._return_map(cells, section, classifier.samples)
        lowest, highest = scales.extent
        seen = np.where(scales.logged, highest, np.maximum(highest, np.abs(samples).max(axis=-1)))
        scales = replace(scales, extent=Extent(lowest, seen))
        return classifier.not_yet_shown(later, samples, scales)
