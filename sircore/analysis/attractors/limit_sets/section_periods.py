"""The period of a flow, counted in crossings of a surface."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.classifier import Judge, Look, Verdicts
from sircore.analysis.attractors.limit_sets.extended_runs import not_yet_shown
from sircore.analysis.attractors.limit_sets.return_maps import Returns
from sircore.analysis.attractors.limit_sets.samples import Scales
from sircore.core.status import Note, Status
from sircore.integrate.ensemble import Orbits
from sircore.integrate.stepper import Cells
from sircore.solvers.sections import Section, Surface, read_surface
from sircore.sweep.backends import Arrays
from sircore.sweep.schedule import Schedule
from sircore.systems import System

MOST_CROSSINGS = 1024
_FEWEST_CROSSINGS = 3
# A doubtful orbit is followed for so many more crossings, and for at least three times its own.
_ROUNDS = ((Look.LATER, 256), (Look.LATER, 1024), (Look.LAST, 4096))
# An orbit may have stopped crossing once it has taken this many times as long as it used to.
_OVERDUE = 3
_MOST_HELD = 2**20


class _Found(NamedTuple):
    period: np.ndarray
    return_time: np.ndarray
    status: np.ndarray
    notes: np.ndarray


def periods_on_surface(
    system: System,
    cells: Cells,
    schedule: Schedule,
    tolerance: float,
    log: Sequence[str],
    surface: str,
    direction: str,
) -> Arrays:
    crossed = read_surface(system, surface, direction)
    start = Orbits.at_start(system, cells, schedule)
    section = crossed.crossings(
        cells, start.clock, wait=start.transient, steps=start.every, count=MOST_CROSSINGS,
        stop_early=True,
    )  # fmt: skip
    total, status = len(cells.starts), section.status.copy()
    status[status == 0] = Status.NOT_CONVERGED
    found = _Found(np.zeros(total, int), np.full(total, np.nan), status, section.notes.copy())
    enough = np.flatnonzero((section.status == 0) & (section.found >= _FEWEST_CROSSINGS))
    if enough.size and not cells.halt[0]:
        with np.errstate(all="ignore"):  # an orbit may be about to overflow
            logged = np.isin(system.variables, log)
            judged = _Question(crossed, start[enough], section.of_cells(enough), tolerance, logged)
            found.period[enough], found.return_time[enough], status[enough], notes = judged.answer()
            found.notes[enough] |= notes
    return {
        "period": found.period,
        "return_time": found.return_time,
        "status": status,
        "_notes": found.notes,
    }


class _Question:
    """Cells that have enough crossings. Those with equally many are judged together."""

    def __init__(
        self,
        surface: Surface,
        start: Orbits,
        section: Section,
        tolerance: float,
        logged: np.ndarray,
    ) -> None:
        self._surface, self._start, self._tolerance = surface, start, tolerance
        self._section, self._counts = section, np.minimum(section.found, MOST_CROSSINGS)
        total, last_step = len(self._counts), section.last_step.astype(np.int64)
        end = replace(start.moved_to(section.last_state), step=last_step)
        begun, unknown = start.states, np.zeros_like(start.states)
        # A variable may rise from 0 before it dies out, which is mostly early in the run.
        self._known = Scales(logged, start.turns, begun, begun, unknown, unknown).retraced_opening(
            start, end
        )
        self._found = _Found(
            np.zeros(total, int),
            np.full(total, np.nan),
            np.full(total, Status.NOT_CONVERGED, np.int8),
            np.zeros(total, np.int8),
        )

    def answer(self) -> _Found:
        section, found, counts = self._section, self._found, self._counts
        for count in np.unique(counts):
            cells = np.flatnonzero(counts == count)
            returns = self._returns(cells, section.of_cells(cells), count)
            self._judge(cells, returns, Look.FIRST)
            found.notes[cells] |= returns.coarse * np.int8(Note.COARSE_SECTION)
        longest = np.nanmax(np.diff(section.steps[:, : counts.max()]), axis=1)
        silence = section.last_step - section.steps[np.arange(len(counts)), counts - 1]
        overdue = (silence > _OVERDUE * longest) & (section.found < MOST_CROSSINGS)
        found.status[overdue] = Status.NOT_CONVERGED

        doubtful = np.flatnonzero(found.status)
        batch = max(1, _MOST_HELD // (_ROUNDS[-1][1] * len(self._known.logged)))
        for begin in range(0, len(doubtful), batch):
            cells = doubtful[begin : begin + batch]
            self._look_further(cells, np.maximum(longest, silence)[cells])
        # Nothing but a cycle lasts in the plane.
        if not self._start.may_be_chaotic and np.count_nonzero(self._start.turns[0]) < 2:
            found.status[found.period == 0] = Status.NOT_CONVERGED
        return found

    def _look_further(self, cells: np.ndarray, longest: np.ndarray) -> None:
        """`longest` is the most steps that each has gone without a crossing."""
        section = self._section.of_cells(cells)
        for look, least in _ROUNDS:
            if not cells.size or self._start.cells.halt[0]:
                return
            # In whole multiples of the least, so that many cells are judged together.
            wanted = least * -(-3 * self._counts[cells] // least) + 1
            orbits = self._start[cells].moved_to(section.last_state)
            parts = []
            for count in np.unique(wanted):
                group = np.flatnonzero(wanted == count)
                later = self._surface.crossings(
                    orbits[group].cells,
                    orbits[group].clock,
                    first=section.last_step[group].astype(np.int64),
                    steps=(_OVERDUE * count * longest[group]).astype(np.int64) + 1,
                    count=count,
                    stop_early=True,
                )
                section.last_state[group], section.last_step[group] = (
                    later.last_state,
                    later.last_step,
                )
                # An orbit that fails or stops crossing after the user's run had not settled in it.
                if (sound := (later.status == 0) & (later.found >= count)).any():
                    chosen = cells[group[sound]]
                    returns = self._returns(chosen, later.of_cells(sound), count, finer=2)
                    settled = self._judge(chosen, returns, look)
                    parts.append(group[sound][~settled & ~returns.spirals_in])
            left = np.concatenate([cells[:0], *parts])
            cells, longest, section = cells[left], longest[left], section.of_cells(left)

    def _returns(self, cells: np.ndarray, section: Section, count: int, finer: int = 1) -> Returns:
        start, known = self._start[cells], self._known[cells]
        return Returns.of(self._surface, start, known, section, count, finer)

    def _judge(self, cells: np.ndarray, returns: Returns, look: Look) -> np.ndarray:
        """Note the verdicts, and return which of the cells need no further look."""
        found, settled = self._found, np.zeros(len(cells), bool)
        for count in np.unique(self._counts[cells]):
            group = np.flatnonzero(self._counts[cells] == count)
            chosen, samples = cells[group], returns.samples[group]
            judge = Judge(int(count), self._tolerance, returns.scales.logged)
            end = type(returns.end)(**vars(returns.end[group]))
            verdicts = judge.verdicts(samples, returns.scales[group], end, look)
            settled[group] = ~verdicts.open
            if look is not Look.FIRST and verdicts.period.any():
                verdicts.status[self._came_late(chosen, verdicts, judge)] = Status.NOT_CONVERGED
            found.period[chosen], found.status[chosen] = verdicts.period, verdicts.status
            found.return_time[chosen] = np.nan
            for period in np.unique(verdicts.period[verdicts.period > 0]):
                same = verdicts.period == period
                found.return_time[chosen[same]] = samples[same, -1, -period:].sum(axis=-1)
        return settled

    def _came_late(self, cells: np.ndarray, later: Verdicts, judge: Judge) -> np.ndarray:
        asked = self._returns(cells, self._section.of_cells(cells), judge.samples)
        scales = asked.scales
        seen = np.maximum(scales.highest, np.abs(asked.samples).max(axis=-1))
        scales = replace(scales, highest=np.where(scales.logged, scales.highest, seen))
        return not_yet_shown(later, asked.samples, scales, judge)
