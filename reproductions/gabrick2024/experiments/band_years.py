"""Sec. IV: the search for the years in which its sections were recorded, which it omits.

The quoted frequencies are slightly off resonance, so each branch of a section drifts at its own
pace. The values of i that the text quotes therefore work like the hands of several clocks.
"""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from reproductions.audit import Run, digits, experiment, shared
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.bands import RECORD, nearby_runs
from reproductions.gabrick2024.model import PAPER_STEP

RECORDED_YEARS = f"sections of years {RECORD[0]}-{RECORD[1]}"
INFERRED = {
    RECORDED_YEARS: (
        "Sec. IV does not say when or how often it samples its stroboscopic sections. We searched "
        "5000 years for the values of i that it quotes (fig08_years). With one point a year, and "
        "the paper's start at every ξ, these four years show nearly all of them, which other "
        "years and other readings of the frequencies do not, and random trials hardly ever. They "
        "also win without the fitted correction of band III, though by less. The onsets were not "
        "used, and test the result. Whether further years were drawn is not identified."
    )
}

# About the share by which the quoted points move in one step of the paper's integrator. The paper
# does not say on which step of the year its section lies.
ONE_STEP = 0.03
# A year shows a quoted value if at least this share of the runs have it.
SHARE_OF_RUNS = 0.25
_LONGEST_RECORD = 8

# The ways to take the sections, each with its omega_v for a band. All but the last take one point
# a year. Band II has no quoted point, so its correction plays no part.
CORRECTED, AS_PRINTED = "band III corrected", "printed frequencies"
_BY_CAMPAIGN = "one point a campaign"
PROTOCOLS = {
    CORRECTED: lambda band: band.described.omega_v,
    AS_PRINTED: lambda band: band.omega_v,
    "printed periods": lambda band: 24 * np.pi / band.months,
    "exact resonance": lambda band: band.resonance,
    _BY_CAMPAIGN: lambda band: band.omega_v,
}


@dataclass(frozen=True, kw_only=True)
class YearSearch:
    years: int
    runs: int
    dt: float
    trials: int


def matches(i: np.ndarray, point: printed.BandPoint) -> np.ndarray:
    """Whether i could be printed so, rounded or cut off: the section's text does both."""
    value, unit = float(point.i), digits(point.i, truncated=True).value
    return ((value - unit / 2) * (1 - ONE_STEP) <= i) & (i <= (value + unit) * (1 + ONE_STEP))


@shared
def _years_showing_at(
    run: Run, search: YearSearch, band: printed.Band, *, xi: float, period: float
) -> dict[printed.BandPoint, np.ndarray]:
    """For the points quoted at one xi of a band. Protocols that agree there share the runs."""
    times = {"period": period, "duration": search.years}
    [section] = nearby_runs(run, band, xi, runs=search.runs, dt=search.dt, **times)
    # The latest point of the section in each year from 0 on, as (run, year).
    latest = section[:, (np.arange(search.years + 1) / period).astype(int)]
    quoted = [point for point in band.points if point.xi == xi]
    return {point: matches(latest, point).mean(axis=0) >= SHARE_OF_RUNS for point in quoted}


def years_showing(run: Run, search: YearSearch, protocol: str) -> np.ndarray:
    """Whether each year shows each quoted point, as (point, year)."""
    seen = []
    for point in printed.BAND_POINTS:
        band = printed.BANDS[point.band]
        band = replace(band, omega_v=PROTOCOLS[protocol](band))
        period = 2 * np.pi / band.omega_v if protocol == _BY_CAMPAIGN else 1.0
        seen.append(_years_showing_at(run, search, band, xi=point.xi, period=period)[point])
    return np.array(seen)


def in_record(seen: np.ndarray, length: int) -> np.ndarray:
    """Whether the record of `length` years that ends in each year shows each point."""
    before = np.pad(seen, [(0, 0), (length - 1, 0)])
    return np.lib.stride_tricks.sliding_window_view(before, length, axis=1).max(axis=-1)


def best_record(seen: np.ndarray) -> tuple[int, int]:
    """The first and last year of the shortest record that shows as many points as any does."""
    counts = np.array([in_record(seen, n).sum(axis=0) for n in range(1, _LONGEST_RECORD + 1)])
    extra_years, last = np.unravel_index(counts.argmax(), counts.shape)
    return int(last - extra_years), int(last)


def by_chance(shown: np.ndarray, trials: int) -> np.ndarray:
    """How many trials have their best record show 0, 1, 2, ... of the points.

    A trial moves each band's history by its own random number of years, round a circle. Each
    value stays as common as it is, and values of one band stay together; only the agreement
    between the bands is left to chance.
    """
    names = np.array([point.band for point in printed.BAND_POINTS])
    bands = [shown[names == name].sum(axis=0, dtype=np.int8) for name in dict.fromkeys(names)]
    shifts = np.random.default_rng(0).integers(shown.shape[1], size=(trials, len(bands)))
    best = [np.max(sum(map(np.roll, bands, trial))) for trial in shifts]
    return np.bincount(best, minlength=len(printed.BAND_POINTS) + 1)


# At some longer steps, band I″ ends on another attractor at xi = 0.1, and one point is lost.
@experiment(
    draft=YearSearch(years=2000, runs=16, dt=0.008, trials=200),
    standard=YearSearch(years=5000, runs=32, dt=0.002, trials=10_000),
    paper=YearSearch(years=5000, runs=128, dt=PAPER_STEP, trials=10_000),
    steps=lambda s: len(PROTOCOLS) * len(printed.BAND_POINTS) * s.runs * s.years / s.dt,
)
def year_search(run: Run, search: YearSearch) -> xr.Dataset:
    """Every protocol is scored on records as long as the best one of the first."""
    seen = np.array([years_showing(run, search, protocol) for protocol in PROTOCOLS])
    first, last = best_record(seen[0])
    shown = np.array([in_record(each, last - first + 1) for each in seen])
    return xr.Dataset(
        {
            "seen": (("protocol", "quoted", "year"), seen.astype(np.int8)),
            "points_shown": (("protocol", "year"), shown.sum(axis=1).astype(np.int8)),
            "trials": (("protocol", "best"), [by_chance(each, search.trials) for each in shown]),
            "record": ("end", [first, last]),
        },
        {
            "protocol": list(PROTOCOLS),
            "quoted": [f"{point.band}: {point.i}" for point in printed.BAND_POINTS],
            "year": np.arange(search.years + 1),
            "best": np.arange(len(printed.BAND_POINTS) + 1),
            "end": ["first", "last"],
        },
    )
