"""Each band's section along xi, in the inferred years."""

from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, shared
from reproductions.gabrick2024.experiments.band_planes import Settings, exponents
from reproductions.gabrick2024.experiments.band_sections import REACH, campaign, cycles
from reproductions.gabrick2024.experiments.bands import PLANE_OF, RECORD, XI_MAX, Band
from reproductions.gabrick2024.model import CAMPAIGN, START
from sircore import orbit

FLOW = CAMPAIGN.with_step(0.005)
XI = np.linspace(0, XI_MAX, 501).round(4)
# How far an onset moves between nearby runs.
RESOLUTION = 0.002
# Chaos has ended where this share of the runs is periodic.
NEARLY_ALL = 0.8

# Times for `orbit`: the recorded years, and enough years around them to tell a period.
IN_RECORD: dict[str, Any] = {"transient": RECORD[0], "duration": RECORD[1] - RECORD[0], "every": 1}
AROUND_RECORD: dict[str, Any] = {"transient": RECORD[1] - REACH, "duration": 2 * REACH, "every": 1}


@shared
def line(run: Run, band: Band, omega_v: float) -> xr.DataArray:
    """i as (xi, time), once a year, in and around the record."""
    params = campaign(run, PLANE_OF[band.name], omega_v=omega_v, xi=XI)
    return orbit(FLOW, START, params=params, **AROUND_RECORD)["i"].transpose("xi", "time")


def recorded(run: Run, band: Band, omega_v: float) -> xr.DataArray:
    return line(run, band, omega_v).sel(time=slice(*RECORD))


@shared
def periods_along(run: Run, band: Band, omega_v: float) -> np.ndarray:
    """The period at each of XI, in common cycles of season and campaign; 0 where there is none."""
    return cycles(line(run, band, omega_v).values, band)


@shared
def exponents_along(run: Run, band: Band, omega_v: float) -> np.ndarray:
    """The exponent at each of XI, over the same years as in Figs. 8-10."""
    settings = Settings(columns=1, rows=len(XI), dt=FLOW.dt)
    return exponents(run, PLANE_OF[band.name], settings, omega_v, XI)["exponents"].values


def stretch(holds: np.ndarray, share: float = 0.6) -> tuple[float, float]:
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


def regular_range(run: Run, band: Band, omega_v: float, share: float = 0.6) -> tuple[float, float]:
    """Where a band begins and ends along xi.

    Band II′ drifts too fast for its section to repeat, so there the sign of the exponent decides.
    """
    if band.name == "II′":
        return stretch(exponents_along(run, band, omega_v) < 0)
    return stretch(periods_along(run, band, omega_v) > 0, share)
