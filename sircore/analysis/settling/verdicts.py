"""Sample orbits, and follow the doubtful ones further until it is clear where they end."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.settling import drift
from sircore.analysis.settling.collapse import collapse_notes
from sircore.analysis.settling.cycles import approach, repeats_after, shortest_repeat
from sircore.analysis.settling.runs import Orbits
from sircore.analysis.settling.scales import Scales, View
from sircore.compiler.clock import Count, of_cells
from sircore.compiler.health import Status

# An orbit that just repeats within the tolerance can still be several tolerances from its limit.
SAME_POINT = 10
# A period that a later look confirms is given if the user's samples show it this closely.
_VISIBLE = 1e-3
_LONG_ENOUGH = 128
_MOST_HELD = 2**18


class _Look(NamedTuple):
    wait: int  # in runs as long as the user's
    samples: int
    stretches: tuple[float, ...]  # an unforced flow is also sampled at these multiples of `every`


_LOOKS = (_Look(0, 256, (1.618,)), _Look(1, 1024, (2.414,)), _Look(2, 4096, (3.303, 1.303)))


@dataclass
class Verdicts:
    """Where each orbit ends. All but `status` mean nothing unless that is OK."""

    status: np.ndarray
    period: np.ndarray  # 0 if none is found
    on_curve: np.ndarray
    notes: np.ndarray
    allowed: np.ndarray  # (cell, variable): the tolerance in each variable's own terms
    remaining: np.ndarray  # (cell, variable): the way still to go to a cycle
    dying: np.ndarray  # (cell, variable)
    step: np.ndarray
    state: np.ndarray  # (cell, variable): at that step
    tail: np.ndarray  # (cell, variable, sample): samples that stand for the attractor

    @classmethod
    def unsettled(cls, cells: int, variables: int, kept: int) -> "Verdicts":
        status = np.full(cells, Status.NOT_CONVERGED, np.int8)
        each = (cells, variables)
        return cls(
            status, np.zeros(cells, int), np.zeros(cells, bool), np.zeros(cells, np.int8),
            np.zeros(each), np.zeros(each), np.zeros(each, bool), np.zeros(cells, np.int64), np.zeros(each), np.zeros((*each, kept)),
        )  # fmt: skip

    @property
    def open(self) -> np.ndarray:
        return self.status == Status.NOT_CONVERGED

    def __setitem__(self, chosen: np.ndarray, other: "Verdicts") -> None:
        for field in fields(self):
            getattr(self, field.name)[chosen] = getattr(other, field.name)


@dataclass(frozen=True)
class Judge:
    """Attributes:
    samples: how many the user asked for. Periods up to half of them are sought.
    tolerance, logged: as the user gave them; `logged` has a flag for each variable.
    locating: whether the attractor itself is wanted, and not its period alone.
    """

    samples: int
    tolerance: float
    logged: np.ndarray
    locating: bool = False

    def follow(self, start: Orbits) -> Verdicts:
        window, end = start.run(wait=start.transient, every=start.every, samples=self.samples)
        verdicts = self._unsettled(len(window))
        verdicts.status[:] = end.status
        if (sound := end.status == Status.OK).any():
            verdicts[sound] = self._follow(start[sound], window[sound], end[sound])
        return verdicts

    def _follow(self, start: Orbits, window: np.ndarray, end: Orbits) -> Verdicts:
        scales = Scales.of(start.states, end, self.logged)
        verdicts = self._judge(window, scales, end)
        # A variable may rise from 0 before it dies out, which is mostly early in the run.
        if (left := np.flatnonzero(verdicts.open)).size:
            scales = scales[left].having_seen(window[left])
            for share in (4096, 256, 16):
                scales = scales.retraced(start[left], end[left].step // share)
            verdicts[left] = self._judge(window[left], scales, end[left])
            left, scales = left[verdicts.open[left]], scales[verdicts.open[left]]
        if left.size:
            scales = scales.retraced(start[left], end[left].step)
            verdicts[left] = self._second_opinion(window[left], scales, end[left])
        verdicts.notes = collapse_notes(start, end)
        return verdicts

    def _second_opinion(self, window: np.ndarray, scales: Scales, end: Orbits) -> Verdicts:
        verdicts = self._unsettled(len(window))
        self._look(verdicts, np.arange(len(window)), scales, end, end.step, 0)
        if not self.locating:
            view = scales.view(window, self.tolerance)
            unit = np.where(self.logged | (view.turns > 0), view.unit, scales.peak)
            allowed = view._replace(unit=unit).allowed(max(2 * self.tolerance, _VISIBLE))
            for period in np.unique(verdicts.period[verdicts.period > 0]):
                cells = np.flatnonzero((verdicts.period == period) & (verdicts.status == Status.OK))
                early = ~repeats_after(view.of(cells), allowed[cells], period)
                verdicts.status[cells[early]] = Status.NOT_CONVERGED
        return verdicts

    def _look(
        self, verdicts: Verdicts, cells: np.ndarray, scales: Scales, orbits: Orbits,
        run_steps: Count, number: int,
    ) -> None:  # fmt: skip
        """Update the verdicts of these cells by one longer run, and by the next if need be."""
        look = _LOOKS[number]
        count = max(look.samples, (2 + number) * self.samples + self.samples // 2)
        last_look = look is _LOOKS[-1]
        batch = max(1, _MOST_HELD // (count * len(self.logged)))
        for begin in range(0, len(cells), batch):
            part = np.arange(begin, min(begin + batch, len(cells)))
            known, here = scales[part], orbits[part]
            samples, here = here.run(
                wait=look.wait * of_cells(run_steps, part), every=here.every, samples=count
            )
            known, found = known.at(here), self._unsettled(len(part))
            # An orbit that escapes after the user's run had not settled during it.
            sound = here.status == Status.OK
            found[sound] = self._judge(samples[sound], known[sound], here[sound], last_look)
            for stretch in look.stretches if here.unforced_flow else ():
                asked = np.flatnonzero(found.open & sound)
                self._resample(found, asked, known[asked], here[asked], stretch, count, last_look)
            verdicts[cells[part]] = found
            if (left := found.open & sound).any() and not last_look:
                steps = of_cells(run_steps, part[left])
                self._look(verdicts, cells[part][left], known[left], here[left], steps, number + 1)

    def _resample(
        self, found: Verdicts, asked: np.ndarray, scales: Scales, orbits: Orbits, stretch: float,
        count: int, last_look: bool,
    ) -> None:  # fmt: skip
        """A limit cycle whose period is near a multiple of `every` only seems to drift."""
        if not asked.size:
            return
        every = orbits.unrelated_interval(stretch)
        samples, after = orbits.run(wait=0, every=every, samples=count)
        sound = after.status == Status.OK
        asked, samples = asked[sound], samples[sound]
        view = scales[sound].view(samples, self.tolerance)
        steady, on_curve = self._motion(view, after, last_look)
        steady &= (np.ptp(view.values, axis=-1) > view.allowed(self.tolerance)).any(axis=-1)
        asked = asked[steady]
        found.status[asked], found.on_curve[asked] = Status.OK, on_curve[steady]
        found.tail[asked] = samples[steady][..., drift.scattered(self._kept, count)]

    def _judge(
        self, samples: np.ndarray, scales: Scales, end: Orbits, last_look: bool | None = None
    ) -> Verdicts:
        """`last_look` is None for the user's own samples."""
        count, first_look = samples.shape[-1], last_look is None
        view = scales.view(samples, self.tolerance)
        found = self._unsettled(len(samples))
        found.allowed, found.dying = view.allowed(self.tolerance), view.dying
        found.period = shortest_repeat(view.values, found.allowed, view.turns, self.samples // 2)
        found.step[:], found.state[:] = end.step, end.states
        found.tail[:] = samples[..., count - self._kept :]
        settled = np.zeros(len(samples), bool)
        for period in np.unique(found.period[found.period > 0]):
            cells = found.period == period
            settled[cells], found.remaining[cells] = approach(
                view.of(cells), period, self.tolerance, second_look=not first_look
            )
        if self.locating:
            settled &= (found.remaining <= SAME_POINT * found.allowed).all(axis=-1)
            if end.unforced_flow:
                # Samples of a limit cycle may repeat, but they do not show where else it passes.
                moves = scales.swing > SAME_POINT * self._plain_tolerance(samples, view)
                settled &= (found.period == 1) & ~(moves & ~view.dying).any(axis=-1)

        loose = np.flatnonzero(found.period == 0)
        if first_look and loose.size:
            doubtful = drift.may_be_drifting(drift.points_of(view.of(loose), self.tolerance))
            settled[loose], loose = ~doubtful, loose[doubtful]
        if count >= _LONG_ENOUGH and loose.size:
            settled[loose], found.on_curve[loose] = self._motion(
                view.of(loose), end, bool(last_look)
            )
            found.tail[loose] = samples[loose][..., drift.scattered(self._kept, count)]
        found.status[settled] = Status.OK
        return found

    def _plain_tolerance(self, samples: np.ndarray, view: View) -> np.ndarray:
        """The tolerance of each variable itself, where the view has that of its logarithm."""
        return view.allowed(self.tolerance) * np.where(self.logged, np.abs(samples[..., -1]), 1)

    def _motion(self, view: View, end: Orbits, last_look: bool) -> drift.Motion:
        noise = (view.noise / view.allowed(self.tolerance)).max(axis=-1) * self.tolerance
        points = drift.points_of(view, self.tolerance)
        return drift.motion(
            points,
            noise,
            self.tolerance,
            longest=self.samples // 2,
            must_cover=self.locating and not end.unforced_flow,
            last_look=last_look,
        )

    @property
    def _kept(self) -> int:
        return self.samples // 2 + 1 if self.locating else 0

    def _unsettled(self, cells: int) -> Verdicts:
        return Verdicts.unsettled(cells, len(self.logged), self._kept)
