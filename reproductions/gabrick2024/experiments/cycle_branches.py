"""The branches of short cycles along beta1, and the stretches on which they are stable."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.gabrick2024.experiments.threshold import Params
from reproductions.gabrick2024.experiments.transitions import LOGGED
from reproductions.gabrick2024.model import SEIRS
from sircore import Flow, continuation, portable

LONGEST_PERIOD = 4
# In ln i: above the error of interpolating a branch, and far below the gap to its saddle.
_NEAR = 0.1
_FEWEST_VALUES = 3


def _sorted_logs(i: np.ndarray) -> np.ndarray:
    return np.sort(portable.log(np.maximum(i, np.finfo(float).tiny)), axis=-1)


@dataclass(frozen=True)
class Stretch:
    """A stable part of a branch, in order of rising beta1.

    Attributes:
        i: for each beta1, the cycle's values on the section.
        causes: the kind of bifurcation at each end; empty at a limit of beta1.
    """

    branch: int
    beta1: np.ndarray
    i: np.ndarray
    causes: tuple[str, str]

    @property
    def cycles(self) -> int:
        return self.i.shape[1]

    def holds(self, beta1: float, i: np.ndarray) -> np.ndarray:
        """Whether each orbit ends on this cycle. The last axis of `i` is time."""
        cycle = [np.interp(beta1, self.beta1, logs) for logs in _sorted_logs(self.i).T]
        near = np.abs(_sorted_logs(i[..., -self.cycles :]) - cycle).max(axis=-1) < _NEAR
        return near & (self.beta1[0] <= beta1 <= self.beta1[-1])


def stable_stretches(branches: list[xr.Dataset]) -> list[Stretch]:
    """Each includes the bifurcations that bound it."""
    stretches = []
    for number, branch in enumerate(branches):
        kinds = dict(zip(branch["at_point"].values, branch["kind"].values, strict=True))
        for (inner,) in ndimage.find_objects(ndimage.label(branch["stable"] == 1)[0]):
            points = np.arange(max(inner.start - 1, 0), min(inner.stop + 1, branch.sizes["point"]))
            points = points[np.argsort(branch["beta1"].values[points])]
            part = branch.isel(point=points)
            causes = str(kinds.get(points[0], "")), str(kinds.get(points[-1], ""))
            stretches.append(Stretch(number, part["beta1"].values, part["i"].values, causes))
    return stretches


def state_of(section: xr.Dataset) -> tuple[xr.DataArray, ...]:
    """The variables as a start for an analysis."""
    return tuple(section[name] for name in SEIRS.variables)


def _seeds(passes: xr.Dataset, cycles: int) -> Iterator[xr.Dataset]:
    """The orbit in the middle of each run of values at which a pass has this period."""
    for direction in ("backward", "forward"):
        section = passes.sel(direction=direction)
        endemic = (section["i"] > 0).all("time")
        for (run,) in ndimage.find_objects(
            ndimage.label(endemic & (section["period"] == cycles))[0]
        ):
            if run.stop - run.start >= _FEWEST_VALUES:
                yield section.isel(beta1=(run.start + run.stop) // 2, time=slice(-cycles, None))


def follow_cycles(flow: Flow, passes: xr.Dataset, params: Params) -> list[xr.Dataset]:
    """The branch of each short cycle that the passes meet, once, in order of period."""
    limits = passes["beta1"].values[[0, -1]].tolist()
    branches: list[xr.Dataset] = []
    for cycles in range(1, LONGEST_PERIOD + 1):
        for seed in _seeds(passes, cycles):
            beta1, i = float(seed["beta1"]), seed["i"].values
            known = (part for part in stable_stretches(branches) if part.cycles == cycles)
            if any(part.holds(beta1, i) for part in known):
                continue
            # Rounding decides the phase in which a pass meets a cycle, so begin at its highest.
            start = [float(x[i.argmax()]) for x in state_of(seed)]
            found = continuation(
                flow, start, along="beta1", between=limits, cycles=cycles, log=LOGGED,
                params={**params, "beta1": beta1},
            )  # fmt: skip
            branches.append(found.isel(branch=0, drop=True))
    return branches
