"""The resonant system behind a band's line, and the xi at which its chaos ends.

Just off resonance, cos(omega_v t) is the resonant campaign with a phase that drifts slowly. Holding
that phase at its value in one year gives a forcing that repeats, whose cycles can be followed.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from sympy import cos

from reproductions.audit import Run
from reproductions.gabrick2024.experiments.band_lines import (
    FLOW,
    RESOLUTION,
    periods_along,
    stretch,
)
from reproductions.gabrick2024.experiments.band_sections import REACH, campaign, cycles
from reproductions.gabrick2024.experiments.bands import PLANE_OF, RECORD, XI_MAX, Band
from reproductions.gabrick2024.model import PAPER_STEP, START, seirs
from sircore import Flow, lyapunov, orbit, portable

# The coarse scan, as distances from the printed onset, and the fine one, from the coarse result.
_COARSE = np.arange(-49, 47) * 0.0005 + 0.00025
_FINE = np.arange(-19, 13) * 0.00005
# Fewer coarse runs than this make only a window in the chaos.
_RUNS_IN_A_BAND = 12
_SAMPLES = 48
_YEARS_FOR_EXPONENT = 1500


def seirs_resonant(
    t: Any, s: Any, e: Any, i: Any, *,
    b: float = 0.02, p: float = 0.25, kappa: float = 1.0, v0: float = 0.1,
    alpha: float = 100.0, gamma: float = 100.0, delta: float = 0.25,
    beta0: float = 270.0, beta1: float = 0.28,
    xi: float = 0.0, resonance: float = 0.0, shift: float = 0.0,
) -> tuple[Any, ...]:  # fmt: skip
    """Eq. 5 with yearly seasons, at a resonant frequency and with its phase shifted."""
    return seirs(
        t, s, e, i, b=b, p=p, kappa=kappa, v0=v0 + xi * cos(resonance * t + shift),
        alpha=alpha, gamma=gamma, delta=delta, beta0=beta0, beta1=beta1,
    )  # fmt: skip


RESONANT = Flow(seirs_resonant, dt=PAPER_STEP, period=1)


@dataclass(frozen=True)
class Resonance:
    """A band's resonant system, with the phase that the campaign on its line has in `year`."""

    band: Band
    year: int
    dt: float

    @property
    def shift(self) -> float:
        return (self.band.described_at - self.band.resonance) * self.year % math.tau

    @property
    def flow(self) -> Flow:
        return RESONANT.with_step(self.dt)

    def params(self, run: Run, xi: Any) -> dict[str, Any]:
        given = run.params(RESONANT, beta1=PLANE_OF[self.band.name].beta1, xi=xi)
        return given | {"resonance": self.band.resonance, "shift": self.shift}


def year_of_capture(run: Run, band: Band, onset: float) -> int | None:
    """When the line's runs at the foot of the band leave chaos for good: the median, to 50 years.

    A run keeps its cycle for as long as that is stable, even if chaos comes back beside it. So the
    onset in the record can be one that the phase of this year decided. None if the line has no
    periodic stretch.
    """
    if np.isnan(stretch(periods_along(run, band, band.described_at) > 0)[0]):
        return None
    xi = np.linspace(onset, onset + RESOLUTION, 128)
    params = campaign(run, PLANE_OF[band.name], omega_v=band.described_at, xi=xi)
    section = orbit(FLOW, START, duration=RECORD[1] + REACH, every=1, params=params)
    padded = np.pad(section["i"].transpose("xi", "time").values, [(0, 0), (REACH, 0)])
    years = np.arange(RECORD[1], 0, -50)
    periodic = [cycles(padded[:, year : year + 2 * REACH + 1], band) > 0 for year in years]
    ever_since = np.logical_and.accumulate(periodic).sum(axis=0)
    counts = np.sort(ever_since[ever_since > 0])
    return int(years[counts[len(counts) // 2] - 1]) if len(counts) else RECORD[1]


def fates(run: Run, system: Resonance, starts: np.ndarray, xi: Any, *, years: int) -> xr.Dataset:
    """Where one run at each xi is after so many years. The runs take the starts in turn.

    Returns, along xi: the states at whole common cycles, the exponent, and the period in common
    cycles (0 without one).
    """
    flow, params = system.flow.with_period(system.band.years), system.params(run, xi)
    start = tuple(xr.DataArray(np.resize(x, len(xi)), {"xi": xi}) for x in starts.T)
    duration = (_SAMPLES - 1) * system.band.years
    section = orbit(flow, start, transient=years, duration=duration, params=params)
    last = tuple(section[name].isel(time=-1, drop=True) for name in flow.variables)
    scan = lyapunov(flow, last, duration=_YEARS_FOR_EXPONENT, params=params, settle=True)
    found = section[list(flow.variables)].drop_vars("time").transpose("xi", "time")
    # A run that settles only after its last sample is not yet on that cycle.
    period, i = scan["period"].fillna(0).values.astype(int), found["i"].values
    before = i[np.arange(len(xi)), -1 - period.clip(max=_SAMPLES - 1)]
    period[~np.isclose(before, i[:, -1], rtol=1e-3, atol=0)] = 0
    return found.assign(exponent=scan["exponents"].isel(index=0, drop=True), period=("xi", period))


def last_states(scan: xr.Dataset) -> np.ndarray:
    return np.stack([scan[name].values[..., -1] for name in RESONANT.variables], axis=-1)


def coarse_scan(run: Run, system: Resonance, *, years: int) -> xr.Dataset:
    """Runs that start in the chaos of constant vaccination, on both sides of the printed onset."""
    xi = system.band.onset + _COARSE
    constant = orbit(
        system.flow, START, transient=500, duration=len(xi), params=system.params(run, 0.0)
    )
    starts = np.stack([constant[name].values for name in RESONANT.variables], axis=-1)
    return fates(run, system, starts, xi[(xi >= 0) & (xi <= XI_MAX)], years=years)


def rough_end(coarse: xr.Dataset) -> float:
    """The last place where three chaotic runs are followed by a band; NaN if there is none."""
    xi, chaotic = coarse["xi"].values, coarse["exponent"].values > 0
    # Three of four, since one run may have met a periodic window.
    lasts = 3 + np.flatnonzero((chaotic[:-3] | chaotic[1:-2]) & chaotic[2:-1] & chaotic[3:])
    ends = lasts[np.diff(lasts, append=len(xi)) > _RUNS_IN_A_BAND]
    return float(xi[ends[-1] : ends[-1] + 2].mean()) if len(ends) else np.nan


def chaotic_starts(coarse: xr.Dataset) -> np.ndarray:
    """States in the chaos just below its end."""
    return last_states(coarse)[(coarse["xi"] < rough_end(coarse)).values][-3:]


def fine_scan(run: Run, system: Resonance, coarse: xr.Dataset, *, years: int) -> xr.Dataset:
    return fates(run, system, chaotic_starts(coarse), rough_end(coarse) + _FINE, years=years)


def _parting(holds: np.ndarray) -> int:
    """The index that best parts the runs for which something holds, before it, from the rest."""
    return int(np.cumsum([0, *np.where(holds, 1, -1)]).argmax())


def end_of_chaos(fine: xr.Dataset) -> float:
    """NaN if the scan does not enclose it."""
    xi, k = fine["xi"].values, _parting(fine["exponent"].values > 0)
    return float(xi[k - 1 : k + 1].mean()) if 0 < k < len(xi) else np.nan


def sudden_narrowing(scan: xr.Dataset, end: float) -> float:
    """Where chaos, shortly before its end, loses over half its range in ln i at once; or NaN."""
    near = scan.sel(xi=slice(end - RESOLUTION, end))
    near = near.isel(xi=near["exponent"].values > 0)
    spread = np.ptp(portable.log(near["i"].values), axis=-1)
    k = _parting(spread > spread.max(initial=0) / 2)
    if 0 < k < len(spread) and spread[k - 1] > 2 * spread[k]:
        return float(near["xi"][k - 1 : k + 1].mean())
    return np.nan
