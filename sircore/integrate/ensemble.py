"""An ensemble of orbits with their tangent vectors, which can be stopped, thinned and resumed."""

import functools
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from sircore import portable
from sircore.codegen.block_layout import Tangents
from sircore.core.status import first_failure
from sircore.integrate.clock import Clock, Count, of_cells
from sircore.integrate.stepper import Cells, Recording, generic_vectors, stepper
from sircore.systems import System
from sircore.systems.angles import AngleRanges

_OF_EACH_CELL = (
    *("states", "parameters", "transient", "interval", "step", "status", "notes"),
    *("vectors", "first_vectors", "powers", "divergence"),
)


@dataclass(frozen=True, kw_only=True)
class Ensemble:
    """Cells of one system, each at its present step. Running them gives a new ensemble.

    Times are counted in steps. `notes`, `powers` and `divergence` are tallies, which begin when
    tangent vectors are launched or a transient ends.
    """

    system: System
    states: np.ndarray  # (cell, variable)
    parameters: np.ndarray  # (cell, parameter)
    halt: np.ndarray  # one flag, which another thread may raise
    clock: Clock
    transient: Count  # from step 0
    interval: Count  # between samples, or once round a periodic orbit
    step: Count
    status: np.ndarray  # the first failure so far
    notes: np.ndarray
    tangents: Tangents
    seeds: np.ndarray  # (vector, entry): as launched, and again if a singular step wipes one out
    vectors: np.ndarray  # (cell, vector, entry), rescaled to about 1
    first_vectors: np.ndarray  # the same when the tallies began
    powers: np.ndarray  # (cell, vector): the powers of two taken out of them
    divergence: np.ndarray  # the integral of the Jacobian's trace, for a flow's whole spectrum

    @classmethod
    def of(
        cls,
        system: System,
        cells: Cells,
        *,
        clock: Clock | None = None,
        transient: Count = 0,
        interval: Count | None = None,
    ) -> Self:
        """The cells at step 0, without tangent vectors. The interval defaults to one period."""
        clock, count = clock or Clock.of(system, cells.parameters), len(cells.starts)
        return cls(
            system=system,
            states=cells.starts,
            parameters=cells.parameters,
            halt=cells.halt,
            clock=clock,
            transient=transient,
            interval=clock.stroboscopic_steps if interval is None else interval,
            step=0,
            status=np.zeros(count, np.int8),
            **_launched(count, Tangents(), np.empty((0, 0))),
        )

    def __len__(self) -> int:
        return len(self.states)

    def __getitem__(self, chosen: np.ndarray) -> Self:
        parts: dict[str, Any] = {x: of_cells(getattr(self, x), chosen) for x in _OF_EACH_CELL}
        return replace(self, clock=self.clock.of_cells(chosen), **parts)

    def updated(self, chosen: np.ndarray, other: "Ensemble") -> Self:
        """A copy with `other` in place of the chosen cells. A count that all cells share stays."""

        def merged(own: Any, new: Any) -> Any:
            if isinstance(own, np.ndarray):
                own = own.copy()
                own[chosen] = new
            return own

        parts = {x: merged(getattr(self, x), getattr(other, x)) for x in _OF_EACH_CELL}
        return replace(self, clock=Clock(*map(merged, self.clock, other.clock)), **parts)

    def moved_to(self, states: np.ndarray) -> Self:
        return replace(self, states=states)

    def with_tangents(self, tangents: Tangents, seeds: np.ndarray | None = None) -> Self:
        """A copy in which these vectors, or generic ones, are launched in every cell."""
        seeds = generic_vectors(tangents.count, len(tangents.positions)) if seeds is None else seeds
        return replace(self, **_launched(len(self), tangents, seeds))

    @property
    def cells(self) -> Cells:
        return Cells(self.states, self.parameters, self.halt)

    @property
    def outcome(self) -> dict[str, np.ndarray]:
        return run_outcome(self.states, self.step, self.status, self.notes)

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def interval_time(self) -> np.ndarray:
        return np.broadcast_to(self.interval * self.clock.dt, len(self))

    @functools.cached_property
    def turns(self) -> np.ndarray:
        """Each angle's full turn (cell, variable), and 0 for other variables."""
        return self.system.structure.turns(self.parameters)

    @property
    def angle_ranges(self) -> AngleRanges:
        return self.system.structure.angle_ranges(self.parameters)

    @functools.cached_property
    def autonomous(self) -> np.ndarray:
        return self.system.structure.is_autonomous(self.parameters)

    @property
    def log_growth(self) -> np.ndarray:
        """The logarithm (cell, vector) of each tangent vector's growth since the tallies began."""
        first, last = (
            0.5 * portable.log(np.square(x).sum(axis=-1))
            for x in (self.first_vectors, self.vectors)
        )
        return portable.LN2 * self.powers + (last - first)

    def record(
        self, *, wait: Count, samples: int, every: Count | None = None, discard_wait: bool = False
    ) -> tuple[Recording, Self]:
        """Take samples, the first after `wait`; also gives the ensemble at the last of them.

        With `discard_wait` that time is a transient, so the tallies begin again at its end.
        """
        every, first = self.interval if every is None else every, int(discard_wait)
        steps = wait + every * (samples - 1)
        kernels = stepper(self.system, self.tangents).suited_to(cells=len(self), steps=steps)
        run = kernels.record(
            self.cells, self.clock, wait, every, samples, self.step, self.seeds, self.vectors
        )
        tallies = self.notes, self.powers, self.divergence
        notes, powers, divergence = map(np.zeros_like, tallies) if discard_wait else tallies
        if self.tangents.whole_spectrum:  # cumsum adds in order, whatever the number of cells
            divergence = divergence + run.divergence[:, first:].cumsum(axis=1)[:, -1:].sum(axis=1)
        return run, replace(
            self,
            states=run.states[:, -1].copy(),
            step=self.step + steps,
            status=first_failure(self.status, run.status),
            notes=notes | run.notes(from_sample=first),
            vectors=run.vectors[:, -1],
            first_vectors=run.vectors[:, 0] if discard_wait else self.first_vectors,
            powers=powers + run.scales[:, first:].sum(axis=1),
            divergence=divergence,
        )

    def sample(
        self, *, wait: Count, samples: int, every: Count | None = None
    ) -> tuple[np.ndarray, Self]:
        """The states (cell, variable, sample) after a transient, and the ensemble at their end."""
        run, end = self.record(wait=wait, samples=samples, every=every, discard_wait=True)
        return np.ascontiguousarray(run.states.swapaxes(1, 2)), end

    def after(self, steps: Count) -> Self:
        """The ensemble after a transient of so many steps."""
        return self.record(wait=steps, samples=1, discard_wait=True)[1] if np.any(steps) else self


def run_outcome(
    states: np.ndarray, step: Count, status: np.ndarray, notes: np.ndarray
) -> dict[str, np.ndarray]:
    """What an analysis tells its sweep of runs that end so; see `Analysis.measure`."""
    steps = np.full(len(states), step, np.int64)
    return {"_state": states, "_step": steps, "status": status, "_notes": notes}


def batches(cells: np.ndarray, size: int) -> list[np.ndarray]:
    """The cells in groups of at most `size`, for work that would not fit in memory at once."""
    size = max(1, size)
    return [cells[begin : begin + size] for begin in range(0, len(cells), size)]


def _launched(count: int, tangents: Tangents, seeds: np.ndarray) -> dict[str, Any]:
    """The fields of an ensemble whose tangent vectors and tallies are fresh."""
    vectors = np.repeat(seeds[None], count, axis=0)
    return {
        "tangents": tangents,
        "seeds": seeds,
        "vectors": vectors,
        "first_vectors": vectors,
        "powers": np.zeros(vectors.shape[:2]),
        "divergence": np.zeros(count),
        "notes": np.zeros(count, np.int8),
    }
