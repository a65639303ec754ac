"""What one stretch of samples says about where each orbit ends."""

import enum
from dataclasses import dataclass, fields

import numpy as np

from sircore.analysis.attractors.limit_sets import stationarity
from sircore.analysis.attractors.limit_sets.convergence import approach, shortest_repeat
from sircore.analysis.attractors.limit_sets.samples import Scales, View
from sircore.core.status import Status
from sircore.integrate.ensemble import Orbits

# An orbit that just repeats within the tolerance can still be several tolerances from its limit.
SAME_POINT = 10
# With fewer samples, weighted averages are too rough to show that an orbit is steady.
_LONG_ENOUGH = 128


class Look(enum.Enum):
    FIRST = enum.auto()  # at the user's own samples
    LATER = enum.auto()
    LAST = enum.auto()


@dataclass
class Verdicts:
    """Where each orbit ends. The rest means nothing unless `status` is OK."""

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

    @property
    def open(self) -> np.ndarray:
        return self.status == Status.NOT_CONVERGED

    def __setitem__(self, chosen: np.ndarray, other: "Verdicts") -> None:
        for field in fields(self):
            getattr(self, field.name)[chosen] = getattr(other, field.name)


@dataclass(frozen=True)
class Judge:
    """The user's question.

    Attributes:
        samples: how many were asked for. Periods up to half of them are sought.
        logged: for each variable, whether it is compared by its logarithm.
        locating: whether the attractor itself is wanted, and not its period alone.
    """

    samples: int
    tolerance: float
    logged: np.ndarray
    locating: bool = False

    def undecided(self, cells: int) -> Verdicts:
        each = (cells, len(self.logged))
        return Verdicts(
            status=np.full(cells, Status.NOT_CONVERGED, np.int8),
            period=np.zeros(cells, int),
            on_curve=np.zeros(cells, bool),
            notes=np.zeros(cells, np.int8),
            allowed=np.zeros(each),
            remaining=np.zeros(each),
            dying=np.zeros(each, bool),
            step=np.zeros(cells, np.int64),
            state=np.zeros(each),
            tail=np.zeros((*each, self._kept)),
        )

    def verdicts(self, samples: np.ndarray, scales: Scales, end: Orbits, look: Look) -> Verdicts:
        """On samples that are one `every` apart and lead to `end`."""
        count, view = samples.shape[-1], scales.view(samples, self.tolerance)
        found = self.undecided(len(samples))
        found.allowed, found.dying = view.allowed(self.tolerance), view.dying
        found.step[:], found.state[:] = end.step, end.states
        found.tail[:] = samples[..., count - self._kept :]
        found.period = shortest_repeat(view.values, found.allowed, view.turns, self.samples // 2)

        settled = np.zeros(len(samples), bool)
        age = end.forced * found.step / end.every
        for period in np.unique(found.period[found.period > 0]):
            cells = found.period == period
            settled[cells], found.remaining[cells] = approach(
                view.of(cells),
                period,
                self.tolerance,
                age[cells],
                second_look=look is not Look.FIRST,
            )
        if self.locating:
            settled &= (found.remaining <= SAME_POINT * found.allowed).all(axis=-1)
        if self.locating and end.unforced_flow:
            # Samples of a limit cycle may repeat, but they do not show where else it passes.
            allowed = found.allowed * np.where(self.logged, np.abs(end.states), 1)
            moves = (scales.swing > SAME_POINT * allowed) & ~view.dying
            settled &= (found.period == 1) & ~moves.any(axis=-1)

        loose = np.flatnonzero(found.period == 0)
        if look is Look.FIRST and loose.size and end.may_be_chaotic:
            points = stationarity.points_of(view.of(loose), self.tolerance)
            doubtful = stationarity.may_be_drifting(points, keeps_time=not end.unforced_flow)
            settled[loose], loose = ~doubtful, loose[doubtful]
        if count >= _LONG_ENOUGH and loose.size:
            settled[loose], found.on_curve[loose] = self._motion(view.of(loose), end, look)
            found.tail[loose] = samples[loose][..., stationarity.scattered(self._kept, count)]
        found.status[settled] = Status.OK
        return found

    def revise(
        self,
        found: Verdicts,
        cells: np.ndarray,
        samples: np.ndarray,
        view: View,
        end: Orbits,
        look: Look,
    ) -> None:
        """Settle those of the cells that samples at another interval show to be steady.

        A limit cycle whose period is near a multiple of `every` only seems to drift.
        """
        steady, on_curve = self._motion(view, end, look)
        cells = cells[steady]
        found.status[cells] = Status.OK
        found.on_curve[cells] = on_curve[steady] | (found.period[cells] > 0)
        found.tail[cells] = samples[steady][
            ..., stationarity.scattered(self._kept, samples.shape[-1])
        ]

    @property
    def _kept(self) -> int:
        return self.samples // 2 + 1 if self.locating else 0

    def _motion(self, view: View, end: Orbits, look: Look) -> stationarity.Motion:
        allowed, points = view.allowed(self.tolerance), stationarity.points_of(view, self.tolerance)
        steady, on_curve = stationarity.motion(
            points,
            noise=(view.noise / allowed).max(axis=-1) * self.tolerance,
            tolerance=self.tolerance,
            longest=self.samples // 2,
            keeps_time=not end.unforced_flow,
            may_be_chaos=end.may_be_chaotic,
            must_cover=self.locating and not end.unforced_flow,
            last_look=look is Look.LAST,
        )
        # An orbit that arrives early, or sinks into rounding, shows no trend.
        repeats = stationarity.ends_repeating(points, self.samples // 2, self.tolerance)
        return stationarity.Motion(steady & ~repeats, on_curve)
