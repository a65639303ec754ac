"""True chaos with and without vaccination, followed until the transients are over."""

from dataclasses import dataclass

import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.grids import CAREFUL, Plane
from reproductions.steklain2021.experiments.inferred_setting import LENGTH, inferred_params
from reproductions.steklain2021.experiments.transients import WINDOW, exponents_after
from reproductions.steklain2021.model import SI
from reproductions.steklain2021.printed import RATES
from sircore import axis


@dataclass(frozen=True, kw_only=True)
class LongRun:
    plane: Plane
    doublings: int  # of the transient, which is at first the length of SALI's run

    @property
    def transients(self) -> list[int]:
        return [LENGTH * 2**k for k in range(self.doublings + 1)]

    @property
    def cost(self) -> float:
        """The steps: one cell in six or so runs to the end; a step with a tangent costs five."""
        slow = self.transients[-1] + 10 * WINDOW * len(self.transients)
        return len(RATES) * self.plane.cost(slow / 6)


# Each grid has a column at the R0 of measles.
@experiment(
    draft=LongRun(plane=Plane(columns=40, rows=6), doublings=3),
    standard=LongRun(plane=Plane(columns=79, rows=26), doublings=8),
    paper=LongRun(plane=Plane(columns=313, rows=101, steps=CAREFUL), doublings=9),
    steps=lambda settings: settings.cost,
)
def long_run(run: Run, settings: LongRun) -> xr.Dataset:
    params = inferred_params(run, SI, p=axis("p", RATES), **settings.plane.axes())
    return exponents_after(params, settings.plane.steps, settings.transients)
