"""One short run, made again and again from other starts, as Newton's method needs it."""

import numpy as np

from sircore.integrate.clock import Clock
from sircore.integrate.drivers import record
from sircore.integrate.ensemble import Ensemble
from sircore.integrate.stepper import Recording, statuses, stepper


class Rerun:
    """An ensemble's run over one interval. Its job is set up once, which costs more than the steps.

    The ensemble has fresh tangent vectors that are not kept orthogonal, so no start is too faint.
    """

    def __init__(self, orbits: Ensemble) -> None:
        self._stepper = stepper(orbits.system, orbits.tangents)
        self._job, self._rows = self._stepper.job(
            orbits.cells, orbits.clock, orbits.step, orbits.interval, 0, 1, orbits.seeds,
            orbits.vectors,
        )  # fmt: skip
        self._states, self._tangents = self._stepper.sample_arrays(len(orbits), samples=1)

    def __call__(
        self, states: np.ndarray, parameters: np.ndarray, clock: Clock | None = None
    ) -> Recording:
        """The one sample, valid until the next call. A `clock` must keep the counts of steps."""
        job, rows, layout = self._job, self._rows, self._stepper.layout
        job.inputs[rows, : layout.parameters] = states
        job.inputs[rows, layout.parameters : layout.step] = parameters
        if clock is not None:
            job.inputs[rows, layout.step], job.periods[rows] = clock.dt, clock.period
        job.status.fill(0)
        record(job=job, states=self._states, tangents=self._tangents)
        status = statuses(job)[rows]
        return self._stepper.recording(self._states[rows], self._tangents[rows], status)
