"""The search for the years in which Sec. IV recorded its sections, which the paper omits.

The quoted frequencies are slightly off resonance, so each branch of a section drifts at its own
pace. The values of i that the text quotes therefore work like the hands of several clocks.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, digits, experiment, shared
from reproductions.gabrick2024.experiments.band_sections import nearby_runs
from reproductions.gabrick2024.experiments.bands import (
    BANDS,
    ONE_STEP,
    QUOTED_POINTS,
    RECORD,
    Band,
    Point,
    in_months,
)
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

# A year shows a quoted value if at least this share of the runs have it.
SHARE_OF_RUNS = 0.25
LONGEST_RECORD = 8


@dataclass(frozen=True)
class Protocol:
    """A way to take the sections: at which frequency, and whether once a year or a campaign."""

    frequency: Callable[[Band], float]
    yearly: bool = True


# Band II has no quoted point, so its correction plays no part.
CORRECTED, AS_PRINTED = "band III corrected", "printed frequencies"
PROTOCOLS = {
    CORRECTED: Protocol(lambda band: band.described_at),
    AS_PRINTED: Protocol(lambda band: band.omega_v),
    "printed periods": Protocol(lambda band: in_months(band.months)),
    "exact resonance": Protocol(lambda band: band.resonance),
    "one point a campaign": Protocol(lambda band: band.omega_v, yearly=False),
}


@dataclass(frozen=True)
class Search:
    years: int
    runs: int
    dt: float
    trials: int


def matches(i: np.ndarray, point: Point) -> np.ndarray:
    """Whether i could be printed so, rounded or cut off: the section's text does both."""
    value, unit = float(point.i), digits(point.i, truncated=True).value
    return ((value - unit / 2) * (1 - ONE_STEP) <= i) & (i <= (value + unit) * (1 + ONE_STEP))


@shared
def _years_showing_at(
    run: Run, search: Search, name: str, xi: float, *, omega_v: float, yearly: bool
) -> dict[Point, np.ndarray]:
    """For the points quoted at one xi of a band. Protocols that agree there share the runs."""
    period = 1.0 if yearly else 2 * np.pi / omega_v
    [section] = nearby_runs(
        run, BANDS[name], omega_v, xi, runs=search.runs, dt=search.dt, period=period,
        duration=search.years,
    )  # fmt: skip
    # The latest point of the section in each year from 0 on, as (run, year).
    latest = section[:, (np.arange(search.years + 1) / period).astype(int)]
    quoted = [point for point in QUOTED_POINTS if (point.band, point.xi) == (name, xi)]
    return {point: matches(latest, point).mean(axis=0) >= SHARE_OF_RUNS for point in quoted}


def years_showing(run: Run, search: Search, protocol: Protocol) -> np.ndarray:
    """Whether each year shows each quoted point, as (point, year)."""
    seen: dict[Point, np.ndarray] = {}
    for point in QUOTED_POINTS:
        omega_v = protocol.frequency(BANDS[point.band])
        seen |= _years_showing_at(
            run, search, point.band, point.xi, omega_v=omega_v, yearly=protocol.yearly
        )
    return np.array([seen[point] for point in QUOTED_POINTS])


def in_record(seen: np.ndarray, length: int) -> np.ndarray:
    """Whether the record of `length` years that ends in each year shows each point."""
    before = np.pad(seen, [(0, 0), (length - 1, 0)])
    return np.lib.stride_tricks.sliding_window_view(before, length, axis=1).max(axis=-1)


def best_record(seen: np.ndarray) -> tuple[int, int]:
    """The first and last year of the shortest record that shows as many points as any does."""
    counts = np.array([in_record(seen, n).sum(axis=0) for n in range(1, LONGEST_RECORD + 1)])
    extra_years, last = np.unravel_index(counts.argmax(), counts.shape)
    return int(last - extra_years), int(last)


def by_chance(shown: np.ndarray, trials: int) -> np.ndarray:
    """How many trials have their best record show 0, 1, 2, ... of the points.

    A trial moves each band's history by its own random number of years, round a circle. Each
    value stays as common as it is, and values of one band stay together; only the agreement
    between the bands is left to chance.
    """
    names = np.array([point.band for point in QUOTED_POINTS])
    bands = [shown[names == name].sum(axis=0, dtype=np.int8) for name in dict.fromkeys(names)]
    shifts = np.random.default_rng(0).integers(shown.shape[1], size=(trials, len(bands)))
    best = [np.max(sum(map(np.roll, bands, trial))) for trial in shifts]
    return np.bincount(best, minlength=len(QUOTED_POINTS) + 1)


# At some longer steps, band I″ ends on another attractor at xi = 0.1, and one point is lost.
@experiment(
    draft=Search(years=2000, runs=16, dt=0.008, trials=200),
    standard=Search(years=5000, runs=32, dt=0.002, trials=10_000),
    paper=Search(years=5000, runs=128, dt=PAPER_STEP, trials=10_000),
    steps=lambda s: len(PROTOCOLS) * len(QUOTED_POINTS) * s.runs * s.years / s.dt,
)
def year_search(run: Run, search: Search) -> xr.Dataset:
    """Every protocol is scored on records as long as the best one of the first."""
    seen = np.array([years_showing(run, search, protocol) for protocol in PROTOCOLS.values()])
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
            "quoted": [f"{point.band}: {point.i}" for point in QUOTED_POINTS],
            "year": np.arange(search.years + 1),
            "best": np.arange(len(QUOTED_POINTS) + 1),
            "end": ["first", "last"],
        },
    )
