"""Orbits that can be taken up again where they stopped."""

from dataclasses import dataclass, replace

import numpy as np
import sympy

from sircore.core.status import Status
from sircore.integrate.clock import Clock, Count, of_cells
from sircore.integrate.stepper import Cells, stepper
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System


@dataclass(frozen=True)
class Orbits:
    """Cells of one system, each at its present step. All times are counted in steps."""

    system: System
    cells: Cells
    clock: Clock
    transient: Count
    every: Count
    step: Count
    turns: np.ndarray  # (cell, variable): each angle's full turn, and 0 for other variables
    status: np.ndarray  # of the run that led here
    notes: np.ndarray  # of its samples

    @classmethod
    def at_start(cls, system: System, cells: Cells, schedule: Schedule) -> "Orbits":
        clock, transient, _, every = schedule.counts(system, cells.parameters)
        turns = system.circumferences(cells.parameters)
        status = np.full(len(turns), Status.OK, np.int8)
        return cls(
            system, cells, clock, transient, every, 0, turns, status, notes=np.zeros_like(status)
        )

    @property
    def states(self) -> np.ndarray:
        return self.cells.starts

    @property
    def unforced_flow(self) -> bool:
        """Such a flow has no clock of its own, so it may be sampled at any interval."""
        return isinstance(self.system, Flow) and not (self.forced or self.system.pulse)

    @property
    def may_be_chaotic(self) -> bool:
        return not self.unforced_flow or len(self.system.variables) > 2

    @property
    def forced(self) -> bool:
        return any(equation.has(self.system.time) for equation in self.system.equations)

    def __getitem__(self, chosen: np.ndarray) -> "Orbits":
        return Orbits(
            self.system,
            Cells(self.states[chosen], self.cells.parameters[chosen], self.cells.halt),
            self.clock.of_cells(chosen),
            of_cells(self.transient, chosen),
            of_cells(self.every, chosen),
            of_cells(self.step, chosen),
            self.turns[chosen],
            self.status[chosen],
            self.notes[chosen],
        )

    def unrelated_interval(self, stretch: float) -> Count:
        """A prime number of steps near `stretch` times `every`, which fits no period that does."""
        primes = [int(sympy.nextprime(int(stretch * steps))) for steps in np.ravel(self.every)]
        return np.array(primes) if np.ndim(self.every) else primes[0]

    def moved_to(self, states: np.ndarray) -> "Orbits":
        return replace(self, cells=replace(self.cells, starts=states))

    def run(self, *, wait: Count, every: Count, samples: int) -> tuple[np.ndarray, "Orbits"]:
        """Samples (cell, variable, sample), and the orbits at the last of them."""
        run = stepper(self.system).record(self.cells, self.clock, wait, every, samples, self.step)
        step = self.step + wait + every * (samples - 1)
        moved = self.moved_to(run.states[:, -1].copy())
        after = replace(moved, step=step, status=run.status, notes=run.notes(from_sample=1))
        return np.ascontiguousarray(run.states.swapaxes(1, 2)), after

    def after(self, steps: Count) -> np.ndarray:
        """The states (cell, variable) so much later."""
        return self.run(wait=steps, every=1, samples=1)[0][..., 0]
