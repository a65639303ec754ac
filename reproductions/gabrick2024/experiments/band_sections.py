"""Stroboscopic sections through the bands of Figs. 8-10, along xi and along time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments.bands import (
    BANDS,
    LOW,
    PLANE_OF,
    RECORD,
    XI_MAX,
    Band,
    Plane,
)
from reproductions.gabrick2024.model import CAMPAIGN, PAPER_STEP, START
from sircore import orbit, portable

# `cycles` looks this many years to either side, for periods of up to _LONGEST years.
REACH = 140
_LONGEST = 93
_MOST_CYCLES = 8
# In ln i. Chaotic sections bend by several units, and drifting ones by hundredths.
_BEND = 0.15
# The range of xi under one dot of a diagram: a five-hundredth of its axis.
_DOT = 0.0002
# Years drawn to either side of the record, which together span the longest common cycle.
_MARGIN = 14


def along_bands(bands: Sequence[Band], values: Sequence[Any], *dims: str) -> xr.DataArray:
    return xr.DataArray(list(values), {"band": [band.name for band in bands]}, ("band", *dims))


def inside(bands: Sequence[Band], count: int) -> xr.DataArray:
    """Values of xi spread evenly over the range in which the paper has each band periodic."""
    ranges = [np.linspace(band.onset, band.end, count + 2)[1:-1] for band in bands]
    return along_bands(bands, ranges, "cell")


def campaign(run: Run, plane: Plane, **swept: Any) -> dict[str, Any]:
    return run.params(CAMPAIGN, beta1=plane.beta1, **swept)


def nearby_runs(
    run: Run,
    band: Band,
    omega_v: float,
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
    swept = {"omega_v": omega_v, "xi": xr.DataArray(nearby, dims=("cell", "run"))}
    params = campaign(run, PLANE_OF[band.name], **swept)
    section = orbit(CAMPAIGN.with_step(dt).with_period(period), START, params=params, **times)
    return section["i"].transpose("cell", "run", "time").values


def cycles(yearly: np.ndarray, band: Band) -> np.ndarray:
    """The period of yearly sections (..., year) at their middle year, or 0 if they have none.

    It is counted in common cycles of season and campaign. Off resonance the points drift, so
    successive periods are compared by their second difference, which a steady drift leaves at 0.
    """
    levels = portable.log(np.maximum(yearly, np.finfo(float).tiny))
    found = np.zeros(levels.shape[:-1], int)
    for count in range(min(_MOST_CYCLES, _LONGEST // band.years), 0, -1):
        period = count * band.years
        half = max(period, 12) // 2
        years = levels.shape[-1] // 2 + np.arange(-half, half + 1)
        bend = levels[..., years + period] - 2 * levels[..., years] + levels[..., years - period]
        found[np.abs(bend).max(axis=-1) < _BEND] = count
    return found


@dataclass(frozen=True)
class Lines:
    values: int
    dt: float


@experiment(
    draft=Lines(64, 0.008),
    standard=Lines(256, 0.002),
    paper=Lines(1001, PAPER_STEP),
    steps=lambda lines: 15 * lines.values * 1520 / lines.dt,
)
def sections(run: Run, lines: Lines) -> xr.Dataset:
    """Each band at its printed frequency, and at its corrected one, in and around the record."""
    flow, parts = CAMPAIGN.with_step(lines.dt), []
    first, last = RECORD[0] - _MARGIN, RECORD[1] + _MARGIN
    for band in BANDS.values():
        ends = max(0, band.onset - 0.02), min(XI_MAX, band.end + 0.01)
        xi = xr.DataArray(np.linspace(*ends, lines.values), dims="cell")
        for omega_v in filter(None, (band.omega_v, band.corrected)):
            params = campaign(run, PLANE_OF[band.name], omega_v=[omega_v], xi=xi)
            part = orbit(
                flow, START, transient=first, duration=last - first, every=1, params=params
            )
            parts.append(part[["i", "status"]].squeeze("omega_v").assign_coords(band=band.name))
    return xr.concat(parts, "line", coords=["band", "omega_v", "xi"]).drop_attrs(deep=False)


@dataclass(frozen=True)
class Drift:
    years: int
    dt: float


@experiment(
    draft=Drift(4000, 0.008),
    standard=Drift(4000, PAPER_STEP),
    paper=Drift(4000, PAPER_STEP),
    steps=lambda drift: 3 * drift.years / drift.dt,
)
def drift(run: Run, settings: Drift) -> xr.Dataset:
    """The three bands of Fig. 8 whose amplitudes the paper quotes, year by year at xi = 0.1."""
    bands = [BANDS[name] for name in ("I", "III", "IV")]
    omega_v = along_bands(bands, [band.described_at for band in bands])
    params = campaign(run, LOW, omega_v=omega_v, xi=XI_MAX)
    flow = CAMPAIGN.with_step(settings.dt)
    return orbit(flow, START, duration=settings.years, every=1, params=params)[["i", "status"]]
