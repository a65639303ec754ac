"""Fig. 12: how a periodic campaign changes the share of the starts that reach the regular cycle."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments import basins
from reproductions.gabrick2024.experiments.basins import SEASONALITIES, STARTS, Times
from reproductions.gabrick2024.model import CAMPAIGN, LOGGED, PAPER_STEP, season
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

# In years. The first is found in run_lengths.py, and the second is that of Sec. III.
INFERRED_TRANSIENT, LONG_TRANSIENT = 40, 500
TOP_XI, TOP_FREQUENCY = 0.1, 2 * math.tau
MAX_CURVES = 4
# In ln i. Orbits on curves mostly miss them by under 0.1, and the others by over 1.
ROUGHNESS = 0.3
# Of ω_v to ω. At these the campaign repeats with a cycle of three or of four years.
RESONANCES = ((1, 4), (1, 3), (1, 2), (2, 3), (3, 4))
_ORBITS_A_SWEEP = 500_000
# On average over the starts, most of which merge or are found irregular early in the window.
_YEARS_SAMPLED = 24


@dataclass(frozen=True, kw_only=True)
class CampaignGrid:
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

    def after(self, transient: int) -> "CampaignGrid":
        return replace(self, transient=transient)

    @property
    def times(self) -> Times:
        return Times(step=self.step, transient=self.transient, window=self.window)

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
    def orbit_steps(self) -> float:
        """A step without a tangent vector counts half."""
        return (self.transient + _YEARS_SAMPLED) / self.step / 2

    @property
    def steps(self) -> float:
        cells = (self.orbits + self.checks * len(STARTS)) * self.orbit_steps
        resonances = 2 * self.rows * self.starts * self.after(LONG_TRANSIENT).orbit_steps
        return len(SEASONALITIES) * (cells + resonances + len(STARTS) * self.constant.steps / 2)

    def frequencies(self, year: float = 1) -> np.ndarray:
        """The ω_v of each column, for a season of length `year`."""
        columns = np.arange(self.columns)
        if self.even:
            return (columns + 0.5) * TOP_FREQUENCY / self.columns
        near = np.add.outer(columns, np.linspace(0.3, 0.7, 81)) * TOP_FREQUENCY / self.columns
        # Rounded, so that rounding errors do not decide between equally good ones.
        gaps = phase_gap(near * year, samples=self.window + 1, most=MAX_CURVES).round(6)
        return near[columns, gaps.argmin(axis=1)]


def season_length(run: Run, beta1: float) -> float:
    return season(basins.panel_params(run, CAMPAIGN, beta1))


def curves(
    run: Run, beta1: float, starts: np.ndarray, times: Times, *, merge: bool = True, **campaign: Any
) -> xr.DataArray:
    """The number of curves on each section: 0 for chaos or no infection, NaN for a failed run.

    `campaign` gives omega_v and xi.
    """
    flow, section = times.setup(run, CAMPAIGN, beta1, **campaign)
    found = torus_periods(
        flow, starts, **section, frequency="omega_v", most=MAX_CURVES, tolerance=ROUGHNESS,
        log=LOGGED, merge=merge,
    )["period"]  # fmt: skip
    return _endemic(found, starts)


def _endemic(found: xr.DataArray, starts: np.ndarray) -> xr.DataArray:
    """The disease-free corner is regular too, but it is not the attractor of σ."""
    return found.where(xr.DataArray(starts[:, 1:].any(axis=1), dims="start"), 0)


def share(found: xr.DataArray, period: float) -> xr.DataArray:
    """Of the starts, those with this period. NaN where no run succeeded."""
    known = found.notnull().any("start") & (not period > MAX_CURVES)
    return (found == period).mean("start").where(known)


def sigma_plane(run: Run, beta1: float, grid: CampaignGrid) -> xr.Dataset:
    """σ, its sampling error, and Δ, the share of the starts that reach two curves."""
    omega_v, starts = grid.frequencies(season_length(run, beta1)), grid.start_states
    period, pieces = basins.regular_period(run, beta1, grid.constant), []
    for piece in np.array_split(omega_v, math.ceil(grid.orbits / _ORBITS_A_SWEEP)):
        found = curves(run, beta1, starts, grid.times, omega_v=piece, xi=grid.amplitudes)
        pieces.append(xr.Dataset({"sigma": share(found, period), "delta": share(found, period=2)}))
    shares = xr.concat(pieces, "omega_v")
    return shares.assign(error=_sampling_error(shares["sigma"], len(starts)), period=period)


def _sampling_error(sigma: xr.DataArray, count: int) -> xr.DataArray:
    """The standard error of a random sample without replacement, kept above 0 at σ = 0 and 1."""
    likely = (sigma * count + 1) / (count + 2)
    return (likely * (1 - likely) / count * (1 - count / len(STARTS))) ** 0.5


def resonant_sigma(run: Run, beta1: float, grid: CampaignGrid) -> xr.DataArray:
    """σ at exact resonances, where the section repeats. NaN where it cannot with that period."""
    period, starts = basins.regular_period(run, beta1, grid.constant), grid.start_states
    names = [f"{top}/{bottom}" for top, bottom in RESONANCES]
    sigma = xr.DataArray(np.nan, {"resonance": names, "xi": grid.amplitudes}, ("resonance", "xi"))
    omega = math.tau / season_length(run, beta1)
    for k, (top, bottom) in enumerate(RESONANCES):
        if period % bottom == 0:
            campaign = {"omega_v": [omega * top / bottom], "xi": grid.amplitudes}
            flow, section = grid.times.setup(run, CAMPAIGN, beta1, **campaign)
            found = periods(flow, starts, **section, tolerance=0.01, log=LOGGED)["period"]
            sigma[k] = share(_endemic(found, starts), period).isel(omega_v=0, drop=True)
    return sigma


def _checked_plane(run: Run, beta1: float, grid: CampaignGrid) -> xr.Dataset:
    shares = sigma_plane(run, beta1, grid)
    # The first check is at ξ = 0; the rest step diagonally through the plane.
    along = np.arange(grid.checks) / grid.checks
    rows, columns = (along * grid.rows).astype(int), (along * grid.columns * 0.6).astype(int)
    xi = xr.DataArray(shares["xi"].values[rows], dims="check")
    omega_v = xr.DataArray(shares["omega_v"].values[columns], dims="check")
    found = curves(run, beta1, STARTS, grid.times, omega_v=omega_v, xi=xi)
    constant = basins.fates(run, beta1, grid.constant)
    return shares.assign(
        check_xi=xi,
        check_omega_v=omega_v,
        check_sigma=share(found, float(shares["period"])).reset_coords(drop=True),
        constant_sigma=float(constant["share"][basins.Fate.SHORTEST_CYCLE]),
        # At a resonance, chaotic transients are long in every panel.
        resonant_sigma=resonant_sigma(run, beta1, grid.after(LONG_TRANSIENT)),
    )


@experiment(
    draft=CampaignGrid(
        columns=23, rows=8, starts=32, checks=1, step=0.005, window=80, constant=basins.DRAFT_TIMES
    ),
    standard=CampaignGrid(
        columns=163, rows=21, starts=128, checks=3, step=0.004, window=160,
        constant=basins.STANDARD_TIMES,
    ),
    paper=CampaignGrid(
        columns=163, rows=51, starts=len(STARTS), checks=3, step=PAPER_STEP, window=160,
        constant=basins.PAPER_TIMES,
    ),
    steps=lambda grid: grid.steps,
)  # fmt: skip
def sigma_planes(run: Run, grid: CampaignGrid) -> xr.Dataset:
    planes = basins.by_seasonality([_checked_plane(run, beta1, grid) for beta1 in SEASONALITIES])
    return planes.assign_attrs(starts=grid.starts)
