"""Single orbits (Figs. 2 and 4), followed until they settle or overflow."""

import bisect
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.li2010.model import EPIDEMIC, FIG4_C, START
from sircore import orbit

# With c = 28, S stays positive only from below (1 + a) / c.
SMALL_START = (0.04, 0.05)


@dataclass(frozen=True, kw_only=True)
class SeriesLength:
    steps: int


_orbit_experiment = experiment(
    draft=SeriesLength(steps=400),
    standard=SeriesLength(steps=400),
    paper=SeriesLength(steps=2_000),
    steps=lambda s: 40 * s.steps,
)


def until_escape(start: tuple[float, float], params: dict[str, Any], *, steps: int) -> xr.Dataset:
    """The orbit for as long as it is finite, and NaN from there on."""

    def first(duration: int) -> xr.Dataset:
        return orbit(EPIDEMIC, start, duration=duration, params=params)

    finite = bisect.bisect(range(steps + 1), False, key=lambda n: bool(first(n)["status"]))
    return first(finite - 1)[["S", "I"]].reindex(time=np.arange(steps + 1)).drop_attrs()


@_orbit_experiment
def base_series(run: Run, length: SeriesLength) -> xr.Dataset:
    return until_escape(START, run.params(EPIDEMIC), steps=length.steps)


@_orbit_experiment
def crowded_series(run: Run, length: SeriesLength) -> xr.Dataset:
    cases = [(START, FIG4_C[0]), (SMALL_START, FIG4_C[0]), *((START, c) for c in FIG4_C[1:])]
    orbits = []
    for start, c in cases:
        params = run.params(EPIDEMIC, c=c)
        orbits.append(until_escape(start, params, steps=length.steps).assign(c=params["c"]))
    return xr.concat(orbits, "case")
