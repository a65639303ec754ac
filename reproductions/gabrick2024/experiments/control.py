"""Fig. 12: how a periodic campaign changes the share of the starts that reach the regular cycle."""

import functools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments import basins
from reproductions.gabrick2024.experiments.basins import BISTABLE, SEASONALITIES, STARTS, Times
from reproductions.gabrick2024.model import (
    CAMPAIGN,
    FLOOR,
    LOGGED,
    PAPER_STEP,
    STEP,
    TRANSIENT,
    season,
    seirs_campaign,
    state_of,
)
from sircore import Flow, Status, axis, orbit, torus_periods

# sigma_statistics.py gives the grounds for the ranges and the tolerance.
TOP_XI, TOP_FREQUENCY = 0.1, 19.0
CELLS = ["omega_v", "xi"]
# In i. How far apart the yearly values of an orbit of period 1 may be, and the values tried.
TOLERANCE = 0.005
TOLERANCES = np.arange(1, 101) / 10_000
# The cycles have up to four points, and the campaign turns each into a curve.
MAX_CURVES = 4
# In ln i. Orbits on curves mostly miss them by under 0.1, and the others by over 1.
ROUGHNESS = 0.3
# Forty points on each curve.
CURVE_YEARS = 160
# What `curves` gives for smooth curves that a near resonance does not let it count.
UNCOUNTED = -1
# On average over the starts, most of which merge or are found irregular early.
_CURVE_YEARS_RUN = 60
# These hold about 100 MB of samples.
_ORBITS_A_SWEEP = 50_000


@dataclass(frozen=True, kw_only=True)
class CampaignGrid:
    """A grid of campaigns, and the runs in each of its cells.

    Attributes:
        leaders: the greatest of many small samples is too great. So in panels (b) and (c), this
            many cells with the greatest σ are run again from all the starts.
    """

    columns: int
    rows: int
    starts: int
    leaders: int
    times: Times

    @property
    def frequencies(self) -> np.ndarray:
        return np.arange(1, self.columns + 1) * TOP_FREQUENCY / self.columns

    @property
    def amplitudes(self) -> np.ndarray:
        return np.linspace(0, TOP_XI, self.rows)

    @property
    def start_states(self) -> np.ndarray:
        return STARTS[basins.spread_starts(self.starts)]

    @property
    def orbits(self) -> int:
        return self.columns * self.rows * self.starts

    @property
    def steps(self) -> float:
        """The cost in steps, of which one without a tangent vector counts half."""
        bistable = len(BISTABLE) * (self.orbits + self.leaders * len(STARTS))
        longer = self.times.steps + _CURVE_YEARS_RUN / self.times.step
        return (self.orbits * self.times.steps + bistable * longer) / 2


def section(
    run: Run, beta1: float, starts: np.ndarray, times: Times, **campaign: Any
) -> xr.Dataset:
    """The yearly section after the transient. `campaign` gives omega_v and xi."""
    flow, arguments = times.setup(run, CAMPAIGN, beta1, **campaign)
    return orbit(flow, starts, **arguments)


def spread(i: xr.DataArray) -> xr.DataArray:
    """The range of the yearly values of i above the floor; NaN if there are none."""
    visible = i.where(i > FLOOR)
    return visible.reduce(np.fmax.reduce, "time") - visible.reduce(np.fmin.reduce, "time")


def curves(run: Run, beta1: float, yearly: xr.Dataset, times: Times) -> xr.DataArray:
    """The number of smooth curves on which each section goes on: 0 for chaos, NaN if it failed."""
    flow, arguments = times.setup(run, CAMPAIGN, beta1)
    fixed = {name: value for name, value in arguments["params"].items() if name not in CELLS}
    year, elapsed = season(fixed), arguments["transient"] + arguments["duration"]

    def continued(t: Any, s: Any, e: Any, i: Any, *, xi: Any, omega_v: Any) -> Any:
        return seirs_campaign(t + elapsed, s, e, i, **fixed, xi=xi, omega_v=omega_v)

    found = torus_periods(
        Flow(continued, dt=flow.dt, period=year),
        state_of(yearly.isel(time=-1, drop=True).fillna(0)),
        transient=0, duration=CURVE_YEARS * year,
        frequency="omega_v", most=MAX_CURVES, tolerance=ROUGHNESS, log=LOGGED, merge=True,
        params={name: yearly[name] for name in CELLS},
    )  # fmt: skip
    counted = found["period"].where(found["status"] != Status.NOT_CONVERGED, UNCOUNTED)
    return counted.where(yearly["status"] == Status.OK)


def shares(run: Run, beta1: float, starts: np.ndarray, times: Times, **campaign: Any) -> xr.Dataset:
    """Shares of the starts under each campaign; NaN where any run failed.

    "sigma" and "delta" have periods 1 and 2 in the yearly section, and "sigma_tried" is σ for each
    of TOLERANCES. Where chaos lies beside the cycle, "regular" have outbreaks on smooth curves and
    "chaotic" on none.
    """
    yearly = section(run, beta1, starts, times, **campaign)
    whole = spread(yearly["i"])
    even, odd = (spread(yearly["i"].isel(time=slice(k, None, 2))) for k in (0, 1))
    count = curves(run, beta1, yearly, times) if beta1 in BISTABLE else whole * np.nan
    endemic, counted = whole.notnull(), count.notnull().all("start")
    members = {
        "sigma": whole < TOLERANCE,
        "delta": (whole >= TOLERANCE) & (even < TOLERANCE) & (odd < TOLERANCE),
        "sigma_tried": whole < axis("spread", TOLERANCES),
        "regular": (endemic & (count != 0)).where(counted),
        "chaotic": (endemic & (count == 0)).where(counted),
    }
    return xr.Dataset(members).mean("start").where((yearly["status"] == Status.OK).all("start"))


def _panel(run: Run, beta1: float, grid: CampaignGrid) -> xr.Dataset:
    sampled = functools.partial(shares, run, beta1, grid.start_states, grid.times)
    pieces = [
        sampled(omega_v=piece, xi=grid.amplitudes[1:])
        for piece in np.array_split(grid.frequencies, math.ceil(grid.orbits / _ORBITS_A_SWEEP))
    ]
    # Without a campaign the frequency plays no part, so one cell stands for the row.
    constant = sampled(omega_v=grid.frequencies[:1], xi=grid.amplitudes[:1])
    row = constant.reindex(omega_v=grid.frequencies, method="pad")
    plane = xr.concat([row, xr.concat(pieces, "omega_v")], "xi")
    plane["starts"] = xr.full_like(plane["sigma"], grid.starts, int)
    if beta1 in BISTABLE:
        cells = plane["sigma"].isel(xi=slice(1, None)).stack(cell=CELLS)
        leaders = np.argsort(-cells.values, kind="stable")[: grid.leaders]
        # The sample's longer step is unstable for the few starts with nearly everyone infectious.
        times = replace(grid.times, step=min(grid.times.step, STEP))
        for omega_v, xi in cells["cell"].values[leaders]:
            cell = {"omega_v": [omega_v], "xi": [xi]}
            found = shares(run, beta1, STARTS, times, **cell)
            plane.loc[cell] = found.assign(starts=xr.full_like(found["sigma"], len(STARTS), int))
    return plane


@experiment(
    draft=CampaignGrid(
        columns=25, rows=6, starts=16, leaders=0, times=Times(step=0.008, transient=200, window=50)
    ),
    # table_basin_settings holds this step against the paper's.
    standard=CampaignGrid(
        columns=100, rows=21, starts=64, leaders=3,
        times=Times(step=0.008, transient=TRANSIENT, window=50),
    ),
    paper=CampaignGrid(
        columns=100, rows=21, starts=len(STARTS), leaders=0,
        times=Times(step=PAPER_STEP, transient=TRANSIENT, window=50),
    ),
    steps=lambda grid: grid.steps,
)  # fmt: skip
def sigma_planes(run: Run, grid: CampaignGrid) -> xr.Dataset:
    return basins.by_seasonality([_panel(run, beta1, grid) for beta1 in SEASONALITIES])
