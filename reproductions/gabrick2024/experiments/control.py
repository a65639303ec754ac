"""Fig. 12: how a periodic campaign changes the share of the starts that reach the regular cycle."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments.basins import (
    DRAFT_TIMES,
    INFECTED,
    PAPER_TIMES,
    SEASONALITIES,
    STANDARD_TIMES,
    STARTS,
    Fate,
    Times,
    by_seasonality,
    fates,
    params_at,
    spread_starts,
)
from reproductions.gabrick2024.model import CAMPAIGN, PAPER_STEP, season
from sircore import periods, phase_gap, torus_periods

ASSUMPTIONS = [
    "Fig. 12 covers ξ from 0 to 0.1 and ω_v up to 4π a year, and the T_v quoted for it are months.",
    "Under a campaign nothing repeats exactly, and the paper does not say how it then recognises "
    "period 1. A start counts towards σ if its yearly section lies on as many smooth curves over "
    "the campaign's phase as the cycle of Fig. 11 has points.",
    "The columns of Fig. 12 are evenly spaced. Near a resonance several curves can pass for one, "
    "so a regular orbit is followed further, until the campaign's phases tell them apart. The "
    "claims and the search for the transient use coarser planes, with the least resonant ω_v near "
    "the centre of each column. Exact resonances with the cycles are shown apart.",
    "The transient of Fig. 12 is inferred. The curves are then sought over 160 years, which also "
    "admits an orbit that joins them early in that time.",
]

# In years. The first is found in transients.py, and the second is that of Sec. III.
INFERRED_TRANSIENT, LONG_TRANSIENT = 40, 500
TOP_XI, TOP_FREQUENCY = 0.1, 2 * math.tau
MOST_CURVES = 4
# In ln i. Orbits on curves mostly miss them by under 0.1, and the others by over 1.
ROUGHNESS = 0.3
# Of ω_v to ω. At these the campaign repeats with a cycle of three or of four years.
RESONANCES = ((1, 4), (1, 3), (1, 2), (2, 3), (3, 4))
_PIECE = 500_000  # orbits in one sweep
# On average over the starts, most of which merge or are found irregular early in the window.
_YEARS_SAMPLED = 24


@dataclass(frozen=True, kw_only=True)
class Plane:
    """A grid of campaigns, and the runs in each of its cells.

    Attributes:
        checks: so many cells of each panel are run again from all the starts.
        even: whether ω_v is at the centre of each column, or the least resonant one near it. Even
            columns must be a prime number: none is then in exact resonance with a cycle of two to
            four years, where no run could count the curves.
    """

    columns: int
    rows: int
    starts: int
    checks: int
    step: float
    window: int
    constant: Times  # of Fig. 11
    transient: int = INFERRED_TRANSIENT
    even: bool = True

    def after(self, transient: int) -> "Plane":
        return replace(self, transient=transient)

    @property
    def times(self) -> Times:
        return Times(self.step, self.transient, self.window)

    @property
    def orbits(self) -> int:
        return self.columns * self.rows * self.starts

    @property
    def orbit_steps(self) -> float:
        """A step without a tangent vector counts half."""
        return (self.transient + _YEARS_SAMPLED) / self.step / 2

    @property
    def steps(self) -> float:
        cells = (self.orbits + self.checks * len(STARTS)) * self.orbit_steps
        resonances = 2 * self.rows * self.starts * self.after(LONG_TRANSIENT).orbit_steps
        return len(SEASONALITIES) * (cells + resonances + len(STARTS) * self.constant.steps / 2)

    def frequencies(self, every: float = 1) -> np.ndarray:
        """The ω_v of each column, for a season of `every` years."""
        columns = np.arange(self.columns)
        if self.even:
            return (columns + 0.5) * TOP_FREQUENCY / self.columns
        near = np.add.outer(columns, np.linspace(0.3, 0.7, 81)) * TOP_FREQUENCY / self.columns
        # Rounded, so that rounding errors do not decide between equally good ones.
        gaps = phase_gap(near * every, self.window + 1, MOST_CURVES).round(6)
        return near[columns, gaps.argmin(axis=1)]


def regular_period(run: Run, beta1: float, times: Times) -> float:
    """The true period of the cycle behind σ in Fig. 11; NaN if there is no such cycle."""
    return float(fates(run, beta1, times)["period"][Fate.SHORTEST_CYCLE])


def curves(
    run: Run, beta1: float, starts: np.ndarray, times: Times, *, omega_v: Any, xi: Any,
    merge: bool = True,
) -> xr.DataArray:  # fmt: skip
    """The number of curves on each section: 0 for chaos or no infection, NaN for a failed run."""
    params = params_at(run, CAMPAIGN, beta1, omega_v=omega_v, xi=xi)
    found = torus_periods(
        times.flow(CAMPAIGN, params), starts, **times.section(params), frequency="omega_v",
        most=MOST_CURVES, tolerance=ROUGHNESS, log=INFECTED, merge=merge,
    )["period"]  # fmt: skip
    return _endemic(found, starts)


def _endemic(found: xr.DataArray, starts: np.ndarray) -> xr.DataArray:
    """The disease-free corner is regular too, but it is not the attractor of σ."""
    return found.where(xr.DataArray(starts[:, 1:].any(axis=1), dims="start"), 0)


def share(found: xr.DataArray, period: float) -> xr.DataArray:
    """Of the starts, those with this period. NaN where no run succeeded."""
    known = found.notnull().any("start") & (not period > MOST_CURVES)
    return (found == period).mean("start").where(known)


def sigma_plane(run: Run, beta1: float, plane: Plane) -> xr.Dataset:
    """σ, its sampling error, and Δ, the share of the starts that reach two curves."""
    every = season(params_at(run, CAMPAIGN, beta1))
    omega_v = plane.frequencies(every)
    xi, starts = np.linspace(0, TOP_XI, plane.rows), STARTS[spread_starts(plane.starts)]
    period, pieces = regular_period(run, beta1, plane.constant), []
    for piece in np.array_split(omega_v, math.ceil(omega_v.size * xi.size * len(starts) / _PIECE)):
        found = curves(run, beta1, starts, plane.times, omega_v=piece, xi=xi)
        pieces.append(xr.Dataset({"sigma": share(found, period), "delta": share(found, 2)}))
    shares = xr.concat(pieces, "omega_v")
    return shares.assign(error=sampling_error(shares["sigma"], len(starts)), period=period)


def sampling_error(sigma: xr.DataArray, count: int) -> xr.DataArray:
    """The standard error of a random sample without replacement, kept above 0 at σ = 0 and 1."""
    likely = (sigma * count + 1) / (count + 2)
    return (likely * (1 - likely) / count * (1 - count / len(STARTS))) ** 0.5


def resonant_sigma(run: Run, beta1: float, plane: Plane) -> xr.DataArray:
    """σ at exact resonances, where the section repeats. NaN where it cannot with that period."""
    period = regular_period(run, beta1, plane.constant)
    names = [f"{top}/{bottom}" for top, bottom in RESONANCES]
    xi, starts = np.linspace(0, TOP_XI, plane.rows), STARTS[spread_starts(plane.starts)]
    sigma = xr.DataArray(np.nan, {"resonance": names, "xi": xi}, ("resonance", "xi"))
    every, times = season(params_at(run, CAMPAIGN, beta1)), plane.times
    for k, (top, bottom) in enumerate(RESONANCES):
        if period % bottom == 0:
            omega_v = [math.tau / every * top / bottom]
            params = params_at(run, CAMPAIGN, beta1, omega_v=omega_v, xi=xi)
            flow, section = times.flow(CAMPAIGN, params), times.section(params)
            found = periods(flow, starts, **section, tolerance=0.01, log=INFECTED)["period"]
            sigma[k] = share(_endemic(found, starts), period).isel(omega_v=0, drop=True)
    return sigma


def _checked_plane(run: Run, beta1: float, plane: Plane) -> xr.Dataset:
    shares = sigma_plane(run, beta1, plane)
    # The first check is at ξ = 0; the rest step diagonally through the plane.
    along = xr.DataArray(np.arange(plane.checks) / plane.checks, dims="check")
    cells = shares.isel(
        xi=(along * plane.rows).astype(int), omega_v=(along * plane.columns * 0.6).astype(int)
    )
    campaign = {name: xr.DataArray(cells[name].values, dims="check") for name in ("xi", "omega_v")}
    found = curves(run, beta1, STARTS, plane.times, omega_v=campaign["omega_v"], xi=campaign["xi"])
    return shares.assign(
        check_xi=campaign["xi"],
        check_omega_v=campaign["omega_v"],
        check_sigma=share(found, float(shares["period"])).reset_coords(drop=True),
        constant_sigma=float(fates(run, beta1, plane.constant)["share"][Fate.SHORTEST_CYCLE]),
        # At a resonance, chaotic transients are long in every panel.
        resonant_sigma=resonant_sigma(run, beta1, plane.after(LONG_TRANSIENT)),
    )


@experiment(
    draft=Plane(
        columns=23, rows=8, starts=32, checks=1, step=0.005, window=80, constant=DRAFT_TIMES
    ),
    standard=Plane(
        columns=163, rows=21, starts=128, checks=3, step=0.004, window=160, constant=STANDARD_TIMES
    ),
    paper=Plane(
        columns=163,
        rows=51,
        starts=len(STARTS),
        checks=3,
        step=PAPER_STEP,
        window=160,
        constant=PAPER_TIMES,
    ),
    steps=lambda plane: plane.steps,
)
def sigma_planes(run: Run, plane: Plane) -> xr.Dataset:
    planes = by_seasonality([_checked_plane(run, beta1, plane) for beta1 in SEASONALITIES])
    return planes.assign_attrs(starts=plane.starts)
