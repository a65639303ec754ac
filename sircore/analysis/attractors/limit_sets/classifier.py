"""Classify the limit set of each orbit from one stretch of its samples."""

from dataclasses import dataclass, fields

import numpy as np

from sircore.analysis.attractors.limit_sets import stationarity
from sircore.analysis.attractors.limit_sets.closed_orbits import closed_orbits
from sircore.analysis.attractors.limit_sets.convergence import keeps_period, repeats_at_lag
from sircore.analysis.attractors.limit_sets.criteria import (
    TOLERANCES_TO_LIMIT,
    VISIBLE,
    Stage,
    Stationary,
)
from sircore.analysis.attractors.limit_sets.samples import ScaledSamples, Scales
from sircore.analysis.periodic.verification import shortest_repeat
from sircore.core.status import Note, Status
from sircore.integrate import Ensemble, batches, run_outcome
from sircore.solvers.sections import Surface
from sircore.systems import Flow

# The entries of monodromy matrices that are verified at once. Newton's method holds a dozen copies.
_MAX_ENTRIES = 2**19


@dataclass
class LimitSets:
    """Where each orbit ends. The rest means nothing unless `status` is OK.

    With a surface, all but `state` have a `ReturnMap`'s further columns after the variables.
    """

    status: np.ndarray
    period: np.ndarray  # 0 if none is found
    return_time: np.ndarray  # of a limit cycle that was closed, or of a cycle of crossings; or NaN
    on_surface: np.ndarray  # whether its samples are crossings
    unproved: np.ndarray  # whether it comes back as if to a cycle that it is not shown to reach
    on_curve: np.ndarray
    notes: np.ndarray
    allowed: np.ndarray  # (cell, variable): the tolerance in each variable's own terms
    remaining: np.ndarray  # (cell, variable): how far `tail` may be from its cycle
    dying: np.ndarray  # (cell, variable)
    step: np.ndarray
    state: np.ndarray  # (cell, variable): at that step
    tail: np.ndarray  # (cell, variable, sample): samples that stand for the attractor

    @property
    def in_doubt(self) -> np.ndarray:
        return self.status == Status.NOT_CONVERGED

    @property
    def outcome(self) -> dict[str, np.ndarray]:
        return run_outcome(self.state, self.step, self.status, self.notes)

    def __getitem__(self, chosen: np.ndarray) -> "LimitSets":
        return LimitSets(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __setitem__(self, chosen: np.ndarray, other: "LimitSets") -> None:
        """Take over the other's results, which may have fewer columns."""
        for field in fields(self):
            new = getattr(other, field.name)
            getattr(self, field.name)[(chosen, *map(slice, new.shape[1:]))] = new


@dataclass(frozen=True, kw_only=True)
class Classifier:
    """Tells cycles, stationary motion and transients apart, with the settings of one analysis.

    Attributes:
        samples: how many were asked for. Periods up to half of them are sought.
        logged: for each variable, whether it is compared by its logarithm.
        locating: whether the attractor itself is wanted, and not its period alone.
        surface: what the samples are crossings of, if anything.
    """

    samples: int
    tolerance: float
    logged: np.ndarray
    locating: bool = False
    surface: Surface | None = None

    def undecided(self, cells: int) -> LimitSets:
        each = (cells, len(self.logged))
        return LimitSets(
            status=np.full(cells, Status.NOT_CONVERGED, np.int8),
            period=np.zeros(cells, int),
            return_time=np.full(cells, np.nan),
            on_surface=np.full(cells, self.surface is not None),
            unproved=np.zeros(cells, bool),
            on_curve=np.zeros(cells, bool),
            notes=np.zeros(cells, np.int8),
            allowed=np.zeros(each),
            remaining=np.zeros(each),
            dying=np.zeros(each, bool),
            step=np.zeros(cells, np.int64),
            state=np.zeros(each),
            tail=np.zeros((*each, self._kept)),
        )

    def keeps_time(self, orbits: Ensemble) -> bool:
        """Whether a forcing, a map's step or a section holds the samples in phase."""
        autonomous = isinstance(orbits.system, Flow) and orbits.autonomous.all()
        return self.surface is not None or not autonomous

    def classify(
        self, samples: np.ndarray, scales: Scales, end: Ensemble, stage: Stage
    ) -> LimitSets:
        """Classify samples that are one interval apart and lead to `end`."""
        count, scaled = samples.shape[-1], scales.applied_to(samples, self.tolerance)
        found = self.undecided(len(samples))
        found.allowed, found.dying = scaled.allowed(self.tolerance), scaled.dying
        found.step[:], found.state[:] = end.step, samples[..., -1]
        found.tail[:] = samples[..., count - self._kept :]
        found.period = shortest_repeat(
            scaled.values, found.allowed, scaled.turns, self.samples // 2
        )

        settled, keeps_time = np.zeros(len(samples), bool), self.keeps_time(end)
        extended, size = stage is not Stage.FIRST, len(self.logged)
        # Samples of a limit cycle may repeat, but they do not show where else it passes.
        swing = np.zeros_like(scales.swing)
        if not keeps_time:
            unit = scaled.plain_unit(end.states, logged=self.logged, tolerance=self.tolerance)
            swing = np.where(scaled.dying | (scales.swing == 0), 0, scales.swing / unit)
        moves = swing.max(axis=1) > TOLERANCES_TO_LIMIT * self.tolerance
        moves |= (found.period > 1) & (not keeps_time)

        repeating = np.flatnonzero((found.period > 0) & ~moves)
        for cells in batches(repeating, _MAX_ENTRIES // size**2):
            settled[cells], found.remaining[cells] = keeps_period(
                samples[cells],
                scaled.of_cells(cells),
                scales[cells],
                end[cells],
                periods=found.period[cells],
                tolerance=self.tolerance,
                surface=self.surface,
                stage=stage,
            )
        if self.locating:
            settled &= (found.remaining <= TOLERANCES_TO_LIMIT * found.allowed).all(axis=-1)
        found.unproved[repeating] = ~settled[repeating]

        loose = np.flatnonzero(found.period == 0)
        if not extended and loose.size and self._may_be_chaotic(end):
            points = stationarity.points_of(scaled.of_cells(loose), self.tolerance)
            doubtful = stationarity.may_be_drifting(points, keeps_time=keeps_time)
            settled[loose], loose = ~doubtful, loose[doubtful]
        if count >= Stationary.least_samples and loose.size:
            aperiodic = scaled.of_cells(loose)
            settled[loose], found.on_curve[loose] = self._stationary(aperiodic, end, stage)
            found.tail[loose] = samples[loose][..., stationarity.scattered(self._kept, count)]
        found.status[settled] = Status.OK

        if not self.locating:
            moves &= found.period > 0
        elif moves.any():
            moves &= settled | ~stationarity.dies_down(scaled)
        for cells in batches(np.flatnonzero(moves), _MAX_ENTRIES // size**2):
            self._close(found, cells, scaled.of_cells(cells), swing[cells], end[cells])
        return found

    def revise(
        self,
        found: LimitSets,
        cells: np.ndarray,
        samples: np.ndarray,
        scales: Scales,
        end: Ensemble,
        stage: Stage,
    ) -> None:
        """Settle those of the cells that samples at another interval show to be stationary.

        An orbit with a period that is near a multiple of the interval only seems to drift.
        """
        steady, on_curve = self._stationary(scales.applied_to(samples, self.tolerance), end, stage)
        cells, kept = cells[steady], stationarity.scattered(self._kept, samples.shape[-1])
        found.status[cells], found.tail[cells] = Status.OK, samples[steady][..., kept]
        found.on_curve[cells] = on_curve[steady] | (found.period[cells] > 0)

    def not_yet_shown(self, later: LimitSets, window: np.ndarray, scales: Scales) -> np.ndarray:
        """Which orbits later settled on a period that the user's own samples are still far from."""
        scaled = scales.applied_to(window, self.tolerance)
        absolute = self.logged | scales.is_logarithm | (scaled.turns > 0)
        unit = np.where(absolute, scaled.unit, scales.extent.peak)
        allowed = scaled._replace(unit=unit).allowed(max(2 * self.tolerance, VISIBLE))
        # What was rounding later on was no more than that before.
        allowed = np.maximum(allowed, later.allowed)
        early = np.zeros(len(window), bool)
        for period in np.unique(later.period[later.period > 0]):
            cells = later.period == period
            early[cells] = ~repeats_at_lag(scaled.of_cells(cells), allowed[cells], period)
        return early

    @property
    def _kept(self) -> int:
        return self.samples // 2 + 1 if self.locating else 0

    def _close(
        self,
        found: LimitSets,
        cells: np.ndarray,
        scaled: ScaledSamples,
        swing: np.ndarray,
        end: Ensemble,
    ) -> None:
        """Settle those of the cells that reach a limit cycle, and doubt those that only seem to."""
        steady = (found.period > 0) | (found.on_curve & ~found.in_doubt)
        cycles = closed_orbits(
            end, scaled, swing, logged=self.logged, tolerance=self.tolerance, steady=steady[cells]
        )
        # Period 0 would pass a cycle off as chaos. Where the rates jump, a warning says so already.
        unsaid = (found.period[cells] == 0) & (end.notes & Note.STATE_JUMP.value == 0)
        unproved = cycles.unproved | (cycles.may_be_cycle & unsaid)
        found.return_time[cells], found.unproved[cells] = cycles.return_time, unproved
        found.status[cells[unproved]] = Status.NOT_CONVERGED
        closed = np.isfinite(cycles.return_time)
        cells = cells[closed]
        found.status[cells], found.on_curve[cells] = Status.OK, False
        found.tail[cells] = cycles.point[closed, :, None]
        found.remaining[cells] = cycles.error[closed, None] * found.allowed[cells] / self.tolerance

    def _may_be_chaotic(self, orbits: Ensemble) -> bool:
        """Whether chaos is possible: not in a planar autonomous flow (Poincaré-Bendixson)."""
        return self.keeps_time(orbits) or len(orbits.system.variables) > 2

    def _stationary(
        self, scaled: ScaledSamples, end: Ensemble, stage: Stage
    ) -> tuple[np.ndarray, np.ndarray]:
        """Whether each orbit is stationary without repeating, and whether it lies on a curve."""
        points = stationarity.points_of(scaled, self.tolerance)
        steady, on_curve = stationarity.weighted_birkhoff_test(
            points,
            noise=(scaled.noise / scaled.allowed(self.tolerance)).max(axis=-1) * self.tolerance,
            tolerance=self.tolerance,
            longest=self.samples // 2,
            keeps_time=self.keeps_time(end),
            may_be_chaos=self._may_be_chaotic(end),
            must_cover=self.locating and self.keeps_time(end),
            last_stage=stage is Stage.LAST,
        )
        # An orbit that arrives early, or sinks into rounding, shows no trend.
        repeats = stationarity.ends_repeating(points, self.samples // 2, self.tolerance)
        return steady & ~repeats, on_curve
