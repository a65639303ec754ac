"""Sec. IV: yearly sections and exponents in the bands of Figs. 8-10, along xi and along time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment, shared
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.model import CAMPAIGN, PAPER_STEP, START, TRANSIENT, log_prevalence
from sircore import largest_exponent, orbit

ASSUMPTIONS = [
    "Figs. 8-10: the exponent is averaged over the 1000 years after the paper's transient of 500; "
    "the paper gives no duration. The range of ω_v in Fig. 8, the window of Fig. 9(b) and all "
    "grids are ours. The grids are finer near the bands.",
    "Sec. IV: the quoted ω_v are slightly off resonance with the seasons, so no orbit repeats "
    "exactly. A section counts as periodic where it repeats apart from a steady drift, and a band "
    "is the longest stretch of ξ in which it does.",
    "Sec. IV: values are taken to be read off diagrams that the paper does not show. An onset is "
    "allowed 0.002 in ξ beyond its printed digits. A value of i is allowed 3%, about what it "
    "changes in one step of the paper's integrator.",
]

FLOW = CAMPAIGN.with_step(0.005)
XI = np.linspace(0, printed.BAND_XI_MAX, 501).round(4)
# How far an onset moves between nearby runs.
RESOLUTION = 0.002
# The first and last year of the paper's sections, as `band_years.best_record` infers them.
RECORD = (1497, 1500)
# `cycles` looks this many years to either side, for periods of up to _LONGEST_PERIOD years.
REACH, _LONGEST_PERIOD = 140, 93
_MOST_CYCLES = 8
# In ln i. Chaotic sections bend by several units, and drifting ones by hundredths.
_BEND = 0.15
# The range of xi under one dot of a diagram: a five-hundredth of its axis.
_DOT = 0.0002
# Years drawn to either side of the record, which together span the longest common cycle.
_MARGIN = 14

# Times for `orbit`: the recorded years, and enough years around them to tell a period.
IN_RECORD: dict[str, Any] = {"transient": RECORD[0], "duration": RECORD[1] - RECORD[0], "every": 1}
AROUND_RECORD: dict[str, Any] = {"transient": RECORD[1] - REACH, "duration": 2 * REACH, "every": 1}


def campaign(run: Run, plane: printed.BandPlane, **swept: Any) -> dict[str, Any]:
    return run.params(CAMPAIGN, beta1=plane.beta1, **swept)


def frequencies_of(bands: Sequence[printed.Band]) -> xr.DataArray:
    return xr.DataArray([band.omega_v for band in bands], {"band": [band.name for band in bands]})


def exponents(
    run: Run, plane: printed.BandPlane, omega_v: Any, xi: Any, *, dt: float = FLOW.dt, **times: Any
) -> xr.DataArray:
    params = campaign(run, plane, omega_v=omega_v, xi=xi)
    return largest_exponent(CAMPAIGN.with_step(dt), START, params=params, **times)


def nearby_runs(
    run: Run,
    band: printed.Band,
    xi: Any,
    *,
    runs: int,
    dt: float,
    period: float | None = None,
    spread: float = _DOT,
    **times: Any,
) -> np.ndarray:
    """i as (xi, run, time), from the paper's start, with the runs spread just below each xi.

    A transient can end on any of several attractors, and a diagram along xi shows them all.
    """
    nearby = np.subtract.outer(np.ravel(xi), np.linspace(0, spread, runs))
    cells = xr.DataArray(nearby, dims=("cell", "run"))
    params = campaign(run, band.plane, omega_v=band.omega_v, xi=cells)
    section = orbit(CAMPAIGN.with_step(dt).with_period(period), START, params=params, **times)
    return section["i"].transpose("cell", "run", "time").values


def repeats(levels: np.ndarray, *, period: int, years: np.ndarray) -> np.ndarray:
    """Whether ln i, as (..., year), has this period around each of these years.

    Off resonance the points drift, so successive periods are compared by their second difference,
    which a steady drift leaves at 0.
    """
    bend = levels[..., years + period] - 2 * levels[..., years] + levels[..., years - period]
    return np.abs(bend).max(axis=-1) < _BEND


def cycles(yearly: np.ndarray, band: printed.Band) -> np.ndarray:
    """The period of i (..., year) at its middle, in common cycles of season and campaign; or 0."""
    levels = log_prevalence(yearly)
    found = np.zeros(levels.shape[:-1], int)
    for count in range(min(_MOST_CYCLES, _LONGEST_PERIOD // band.years), 0, -1):
        period = count * band.years
        half = max(period, 12) // 2
        years = levels.shape[-1] // 2 + np.arange(-half, half + 1)
        found[repeats(levels, period=period, years=years)] = count
    return found


@shared
def line(run: Run, band: printed.Band) -> xr.DataArray:
    """i as (xi, time), once a year, in and around the record."""
    params = campaign(run, band.plane, omega_v=band.omega_v, xi=XI)
    return orbit(FLOW, START, params=params, **AROUND_RECORD)["i"].transpose("xi", "time")


@shared
def periods_along(run: Run, band: printed.Band) -> np.ndarray:
    """The period at each of XI, in common cycles of season and campaign; 0 where there is none."""
    return cycles(line(run, band).values, band)


@shared
def exponents_along(run: Run, band: printed.Band) -> np.ndarray:
    """The exponent at each of XI, over the same years as in Figs. 8-10."""
    return exponents(run, band.plane, band.omega_v, XI, transient=TRANSIENT, duration=1000).values


def stretch(holds: np.ndarray, *, share: float = 0.6) -> tuple[float, float]:
    """The ends of the longest range of XI in which a condition holds; NaN if under five cells do.

    A gap, left by a long transient or by another attractor, is bridged if the condition holds in
    more than `share` of the cells that this adds.
    """
    # Whole numbers, so that no rounding decides a tie.
    gain, cost = round(100 * (1 - share)), round(100 * share)
    total = np.concatenate([[0], np.cumsum(np.where(holds, gain, -cost))])
    excess = total - np.minimum.accumulate(total)
    end = int(excess.argmax())
    if excess[end] < 5 * gain:
        return np.nan, np.nan
    begin = np.flatnonzero(excess[:end] == 0)[-1]
    return float(XI[begin]), float(XI[end - 1])


def regular_range(run: Run, band: printed.Band, *, share: float = 0.6) -> tuple[float, float]:
    """Where a band begins and ends along xi.

    Band II′ drifts too fast for its section to repeat, so there the sign of the exponent decides.
    """
    if band.name == "II′":
        return stretch(exponents_along(run, band) < 0)
    return stretch(periods_along(run, band) > 0, share=share)


def onset(run: Run, band: printed.Band) -> float:
    """Chaos has ended where nearly all the runs are periodic."""
    return regular_range(run, band, share=0.8)[0]


@dataclass(frozen=True, kw_only=True)
class SectionLines:
    values: int  # of xi
    dt: float


@experiment(
    draft=SectionLines(values=64, dt=0.008),
    standard=SectionLines(values=256, dt=0.002),
    paper=SectionLines(values=1001, dt=PAPER_STEP),
    steps=lambda lines: 15 * lines.values * 1520 / lines.dt,
)
def sections(run: Run, lines: SectionLines) -> xr.Dataset:
    """Each band at its printed frequency, and at its corrected one, in and around the record."""
    flow, parts = CAMPAIGN.with_step(lines.dt), []
    first, last = RECORD[0] - _MARGIN, RECORD[1] + _MARGIN
    times: dict[str, Any] = {"transient": first, "duration": last - first, "every": 1}
    for band in printed.BANDS.values():
        ends = max(0, band.onset - 0.02), min(printed.BAND_XI_MAX, band.end + 0.01)
        xi = xr.DataArray(np.linspace(*ends, lines.values), dims="cell")
        for omega_v in filter(None, (band.omega_v, band.corrected)):
            params = campaign(run, band.plane, omega_v=[omega_v], xi=xi)
            part = orbit(flow, START, params=params, **times)
            parts.append(part[["i", "status"]].squeeze("omega_v").assign_coords(band=band.name))
    return xr.concat(parts, "line", coords=["band", "omega_v", "xi"]).drop_attrs(deep=False)


@dataclass(frozen=True, kw_only=True)
class DriftRun:
    years: int
    dt: float


@experiment(
    draft=DriftRun(years=4000, dt=0.008),
    standard=DriftRun(years=4000, dt=PAPER_STEP),
    paper=DriftRun(years=4000, dt=PAPER_STEP),
    steps=lambda drift: 3 * drift.years / drift.dt,
)
def drift(run: Run, settings: DriftRun) -> xr.Dataset:
    """The three bands of Fig. 8 whose amplitudes the paper quotes, year by year at xi = 0.1."""
    omega_v = frequencies_of([printed.BANDS[name].described for name in ("I", "III", "IV")])
    params = campaign(run, printed.FIG8, omega_v=omega_v, xi=printed.BAND_XI_MAX)
    flow = CAMPAIGN.with_step(settings.dt)
    return orbit(flow, START, duration=settings.years, every=1, params=params)[["i", "status"]]
