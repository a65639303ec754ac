"""Sec. IV: yearly sections and exponents in the bands of Figs. 8-10, along xi and along time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment, shared, unflagged
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.model import CAMPAIGN, PAPER_STEP, START, TRANSIENT, log_prevalence
from sircore import lyapunov, orbit

ASSUMPTIONS = [
    "Figs. 8-10 give no duration, so we average the exponent over 1000 years, after the paper's "
    "transient of 500. Fig. 8's range of ω_v, the windows of Figs. 8(b), 8(c) and 9(b), and all "
    "grids, finer near the bands, are ours.",
    "Sec. IV's frequencies are slightly off resonance, so the campaign drifts against the seasons "
    "and no orbit repeats exactly. We call a section periodic if it repeats apart from that "
    "drift; a band is the longest such stretch of ξ.",
    "We take Sec. IV's values to be read off diagrams that it does not show. The recorded years "
    "are also found without the 3% allowed for i.",
]

FLOW = CAMPAIGN.with_step(0.005)
XI = np.linspace(0, printed.BAND_XI_MAX, 501).round(4)
# How far an onset moves between nearby runs.
RESOLUTION = 0.002
# The first and last year of the paper's sections, as `sampling_years.best_record` infers them.
RECORD = (1497, 1500)
# Other years in which a record could have ended: each century after the paper's transient.
YEARS = np.arange(TRANSIENT, 2 * RECORD[1] - TRANSIENT + 1, 100)
# `cycles` looks this many years to either side, for periods of up to _LONGEST_PERIOD years.
REACH, _LONGEST_PERIOD = 140, 93
_MOST_CYCLES = 8
# In ln i. It is several units for chaotic sections, and hundredths for drifting ones.
_MAX_SECOND_DIFFERENCE = 0.15
# The range of xi under one dot of a diagram: a five-hundredth of its axis.
_DOT_WIDTH = 0.0002
# Years drawn to either side of the record: enough for any cycle of Fig. 8.
_MARGIN = 14

# Times for `orbit`: the recorded years, and enough years around them to tell a period.
IN_RECORD: dict[str, Any] = {"transient": RECORD[0], "duration": RECORD[1] - RECORD[0], "every": 1}
AROUND_RECORD: dict[str, Any] = {"transient": RECORD[1] - REACH, "duration": 2 * REACH, "every": 1}

Interval = tuple[float, float] | tuple[None, None]


def campaign(run: Run, plane: printed.BandPlane, **swept: Any) -> dict[str, Any]:
    return run.params(CAMPAIGN, beta1=plane.beta1, **swept)


def frequencies_of(bands: Sequence[printed.Band]) -> xr.DataArray:
    return xr.DataArray([band.omega_v for band in bands], {"band": [band.name for band in bands]})


def exponents(
    run: Run, plane: printed.BandPlane, omega_v: Any, xi: Any, **times: Any
) -> xr.DataArray:
    found = lyapunov(FLOW, START, params=campaign(run, plane, omega_v=omega_v, xi=xi), **times)
    return unflagged(found)["exponents"].isel(index=0, drop=True)


def nearby_runs(
    run: Run,
    band: printed.Band,
    xi: Any,
    *,
    runs: int,
    dt: float,
    period: float | None = None,
    spread: float = _DOT_WIDTH,
    **times: Any,
) -> np.ndarray:
    """i as (xi, run, time), from the paper's start, with the runs spread just below each xi.

    A transient can end on any of several attractors, and a diagram along xi shows them all.
    """
    nearby = np.subtract.outer(np.ravel(xi), np.linspace(0, spread, runs))
    cells = xr.DataArray(nearby, dims=("cell", "run"))
    params = campaign(run, band.plane, omega_v=band.omega_v, xi=cells)
    section = orbit(CAMPAIGN.with_step(dt).with_period(period), START, params=params, **times)
    return unflagged(section)["i"].transpose("cell", "run", "time").values


def cycles(yearly: np.ndarray, band: printed.Band) -> np.ndarray:
    """The period of i (..., year) at its middle, in common cycles of season and campaign; or 0.

    Off resonance the points drift, so successive periods are compared by their second difference,
    which a steady drift leaves at 0.
    """
    levels = log_prevalence(yearly)
    found = np.zeros(levels.shape[:-1], int)
    for count in range(min(_MOST_CYCLES, _LONGEST_PERIOD // band.years), 0, -1):
        period = count * band.years
        half = max(period, 12) // 2
        years = levels.shape[-1] // 2 + np.arange(-half, half + 1)
        second = levels[..., years + period] - 2 * levels[..., years] + levels[..., years - period]
        found[np.abs(second).max(axis=-1) < _MAX_SECOND_DIFFERENCE] = count
    return found


@shared
def _line(run: Run, band: printed.Band, dt: float) -> xr.Dataset:
    params = campaign(run, band.plane, omega_v=band.omega_v, xi=XI)
    first, last = int(YEARS[0]) - REACH, int(YEARS[-1]) + REACH
    section = orbit(
        FLOW.with_step(dt), START, transient=first, duration=last - first, every=1, params=params
    ).transpose("xi", "time")

    def around(year: int) -> xr.Dataset:
        return section.isel(time=slice(year - REACH - first, year + REACH - first + 1))

    periods = [cycles(around(year)["i"].values, band) for year in YEARS.tolist()]
    kept = around(RECORD[1]).copy(deep=True)
    return kept.assign(period=xr.DataArray(periods, {"year": YEARS, "xi": XI}))


def line(run: Run, band: printed.Band, *, dt: float = FLOW.dt) -> xr.Dataset:
    """A band along XI: the yearly states around the record, and the `cycles` in each of YEARS."""
    return unflagged(_line(run, band, dt))


def periods_along(run: Run, band: printed.Band) -> np.ndarray:
    """The period in the record at each of XI, in common cycles; 0 where there is none."""
    return line(run, band)["period"].sel(year=RECORD[1]).values


@shared
def exponents_along(run: Run, band: printed.Band) -> np.ndarray:
    """The exponent at each of XI, over the same years as in Figs. 8-10."""
    return exponents(run, band.plane, band.omega_v, XI, transient=TRANSIENT, duration=1000).values


def longest_interval(holds: np.ndarray, *, share: float = 0.6) -> Interval:
    """The ends of the longest range of XI in which a condition holds, if five cells or more do.

    A gap, left by a long transient or by another attractor, is bridged if the condition holds in
    more than `share` of the cells that this adds.
    """
    # Whole numbers, so that no rounding decides a tie.
    gain, cost = round(100 * (1 - share)), round(100 * share)
    total = np.concatenate([[0], np.cumsum(np.where(holds, gain, -cost))])
    excess = total - np.minimum.accumulate(total)
    end = int(excess.argmax())
    if excess[end] < 5 * gain:
        return None, None
    begin = np.flatnonzero(excess[:end] == 0)[-1]
    return float(XI[begin]), float(XI[end - 1])


def onset(periods: np.ndarray, *, share: float = 0.8) -> float | None:
    """The xi from which this share of the runs is periodic: by default, nearly all."""
    return longest_interval(periods > 0, share=share)[0]


@dataclass(frozen=True, kw_only=True)
class SectionLines:
    dt: float


@experiment(
    draft=SectionLines(dt=0.008),
    standard=SectionLines(dt=FLOW.dt),
    paper=SectionLines(dt=PAPER_STEP),
    steps=lambda lines: 15 * len(XI) * (int(YEARS[-1]) + REACH) / lines.dt,
)
def sections(run: Run, lines: SectionLines) -> xr.Dataset:
    """Each band's onset in each of YEARS, and the lines of the bands that have a correction."""
    onsets, parts = [], []
    for band in printed.BANDS.values():
        periods = line(run, band.described, dt=lines.dt)["period"].values
        onsets.append([onset(each) for each in periods])
        for each in (band, band.described) if band.corrected else ():
            i = line(run, each, dt=lines.dt)["i"]
            drawn = i.sel(time=slice(RECORD[0] - _MARGIN, RECORD[1] + _MARGIN))
            parts.append(drawn.assign_coords(line_band=band.name, omega_v=each.omega_v))
    by_year = xr.DataArray(np.array(onsets, float), {"band": list(printed.BANDS), "year": YEARS})
    i = xr.concat(parts, "line", coords=["line_band", "omega_v"])
    return xr.Dataset({"i": i, "line_onset": by_year})
