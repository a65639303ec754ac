"""Fig. 7: the yearly section, followed up and down in beta1."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.model import PAPER_STEP, SEIRS, START
from sircore import hysteresis, least_period, portable

ASSUMPTIONS = [
    "Fig. 7's section is taken at whole years, the peak of transmission. A range of β1 counts as "
    "bistable if the two passes stay on different attractors over at least 0.005.",
]

_NARROWEST = 0.005
# In ln i: well above the drift of a settling orbit, and below the gaps between attractors.
_REPEATS, _APART = 1e-2, 0.5


@dataclass(frozen=True)
class Passes:
    values: int
    transient: int
    duration: int
    dt: float
    low: float = 0.0
    high: float = 1.0


def follow(run: Run, passes: Passes) -> xr.Dataset:
    """Each variable's section, each pass's "period" (0 for none), and where they are "bistable"."""
    beta1 = np.linspace(passes.low, passes.high, passes.values)
    section = hysteresis(
        SEIRS.with_step(passes.dt), START, along="beta1", transient=passes.transient,
        duration=passes.duration, every=1, params=run.params(SEIRS, beta1=beta1),
    )  # fmt: skip
    i = section["i"].transpose("direction", "beta1", "time").values
    period = least_period(i.reshape(-1, i.shape[-1], 1), _REPEATS, log=[0]).reshape(2, -1)
    differ = (period > 0).any(axis=0) & different(*i)
    # A chaotic transient that outlasts the wait makes the passes differ at a few single values.
    stretch = np.ones(max(2, round(_NARROWEST / (beta1[1] - beta1[0]))), bool)
    return section.assign(
        period=(("direction", "beta1"), period),
        bistable=("beta1", ndimage.binary_opening(differ, stretch)),
    )


def different(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """For two sets of prevalences in each row, whether one has a point far from all the other's."""
    logs = [portable.log(np.maximum(values, np.finfo(float).tiny)) for values in (first, second)]
    apart = []
    for one, other in zip(*logs, strict=True):
        gaps = np.abs(one[:, None] - other)
        apart.append(max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) > _APART)
    return np.array(apart)


@experiment(
    draft=Passes(251, 150, 50, 0.005),
    standard=Passes(1001, 500, 100, 0.005),
    paper=Passes(2001, 500, 200, PAPER_STEP),
    steps=lambda passes: 16 * passes.values * (passes.transient + passes.duration) / passes.dt,
)
def continuation(run: Run, passes: Passes) -> xr.Dataset:
    section = follow(run, passes)
    ends = section[list(SEIRS.variables)].isel(time=-1, drop=True).to_dataarray()
    return section[["i", "period", "bistable", "status"]].assign(last_state=ends)
