"""Sec. IV: the search for the years in which its sections were recorded, which it omits.

The quoted frequencies are slightly off resonance, so each branch of a section drifts at its own
pace. The values of i that the text quotes therefore work like the hands of several clocks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from reproductions.audit import Run, Tolerance, digits, experiment, shared
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.bands import RECORD, nearby_runs
from reproductions.gabrick2024.model import PAPER_STEP

RECORDED_YEARS = f"sections of years {RECORD[0]}-{RECORD[1]}"
INFERRED = {
    RECORDED_YEARS: (
        "Sec. IV quotes values of prevalence, but not when or how often it sampled them. We "
        "searched 5000 years (fig08_years). Sampled yearly, with the paper's start at every "
        "amplitude ξ, these four years show nearly all of the values; other years and other "
        "readings of the frequencies do not. Random trials, equally free to choose the years and "
        "one band's last digit, hardly ever do as well. The same years win, by less, with the "
        "printed frequencies. We also fitted, and mark so, the frequencies of bands II and III, "
        "which curve each value lies on, and the low branch that three bands count in their "
        "periods. The other bands' onsets were not used, and test the result. We cannot tell "
        "whether further years were drawn."
    )
}

# About the share by which the quoted points move in one step of the paper's integrator. The paper
# does not say on which step of the year its section lies.
ONE_STEP = 0.03
# A year shows a quoted value if at least this share of the runs have it.
SHARE_OF_RUNS = 0.25
LONGEST_RECORD = 8
# One unit in the last printed digit of a frequency.
_DIGIT = 0.001
_TRIALS_AT_ONCE = 16  # their histories fit the processor's cache

CORRECTED, AS_PRINTED = "band III corrected", "printed frequencies"
NO_ALLOWANCE = f"band III corrected, without the {ONE_STEP:.0%}"


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """A way to take the sections. With `fitted`, chance may change one band's last digit."""

    omega_v: Callable[[printed.Band], float]
    yearly: bool = True  # or else one point a campaign
    allowance: float = ONE_STEP
    fitted: bool = False


# Band II has no quoted point, so its correction plays no part.
PROTOCOLS = {
    CORRECTED: Protocol(omega_v=lambda band: band.described.omega_v, fitted=True),
    NO_ALLOWANCE: Protocol(omega_v=lambda band: band.described.omega_v, fitted=True, allowance=0),
    AS_PRINTED: Protocol(omega_v=lambda band: band.omega_v),
    "printed periods": Protocol(omega_v=lambda band: 24 * np.pi / band.months),
    "exact resonance": Protocol(omega_v=lambda band: band.resonance),
    "one point a campaign": Protocol(omega_v=lambda band: band.omega_v, yearly=False),
}


@dataclass(frozen=True, kw_only=True)
class YearSearch:
    years: int
    runs: int
    dt: float
    trials: int


def i_tolerance(*texts: str, allowance: float = ONE_STEP) -> Tolerance:
    """The tolerance for printed values of i. Of several, the one that allows most decides."""
    units = [(digits(text, truncated=True).value, allowance * float(text)) for text in texts]
    return Tolerance(
        max(unit + moves for unit, moves in units),
        f"{digits(texts[0], truncated=True).reason}, plus the {allowance:.0%} by which i moves in "
        "one step of the paper's integrator",
        inward=max(unit / 2 + moves for unit, moves in units),
    )


def _matches(i: np.ndarray, point: printed.BandPoint, *, allowance: float) -> np.ndarray:
    gap, allowed = i - float(point.i), i_tolerance(point.i, allowance=allowance)
    return np.asarray((-gap <= allowed.inward) & (gap <= allowed.value))


@shared
def _years_showing_at(
    run: Run, search: YearSearch, band: printed.Band, *, xi: float, period: float
) -> dict[tuple[printed.BandPoint, float], np.ndarray]:
    """Which years show each point quoted at one xi, by allowance. Protocols share these runs."""
    times = {"period": period, "duration": search.years}
    [section] = nearby_runs(run, band, xi, runs=search.runs, dt=search.dt, **times)
    # The latest point of the section in each year from 0 on, as (run, year).
    latest = section[:, (np.arange(search.years + 1) / period).astype(int)]
    return {
        (point, share): _matches(latest, point, allowance=share).mean(axis=0) >= SHARE_OF_RUNS
        for point in band.points
        if point.xi == xi
        for share in (ONE_STEP, 0)
    }


def years_showing(run: Run, search: YearSearch, protocol: Protocol) -> np.ndarray:
    """Whether each year shows each quoted point, as (point, year)."""
    seen = []
    for point in printed.BAND_POINTS:
        band = printed.BANDS[point.band]
        band = replace(band, omega_v=protocol.omega_v(band))
        period = 1.0 if protocol.yearly else 2 * np.pi / band.omega_v
        found = _years_showing_at(run, search, band, xi=point.xi, period=period)
        seen.append(found[point, protocol.allowance])
    return np.array(seen)


def _rivals(protocol: Protocol) -> list[Protocol]:
    """The protocols open to a random trial: the printed frequencies, then a digit up or down."""

    def moved(by: float) -> Protocol:
        return replace(protocol, omega_v=lambda band: round(band.omega_v + by, 3))

    return [moved(by) for by in (0, -_DIGIT, _DIGIT)] if protocol.fitted else [protocol]


def in_record(seen: np.ndarray, length: int) -> np.ndarray:
    """Whether the record of `length` years that ends in each year shows each point."""
    before = np.pad(seen, [(0, 0), (length - 1, 0)])
    return sliding_window_view(before, length, axis=1).max(axis=-1)


def best_record(seen: np.ndarray) -> tuple[int, int]:
    """The first and last year of the shortest record that shows as many points as any does."""
    counts = np.array([in_record(seen, n).sum(axis=0) for n in range(1, LONGEST_RECORD + 1)])
    extra_years, last = np.unravel_index(counts.argmax(), counts.shape)
    return int(last - extra_years), int(last)


def null_distribution(seen: np.ndarray, trials: int) -> np.ndarray:
    """How many trials have their best record show 0, 1, 2, ... of the points.

    `seen` is (rival, point, year). A trial moves each band's history by its own random number of
    years, round a circle. Each value stays as common as it is, and values of one band stay
    together; only the agreement between the bands is left to chance. A trial has all the freedom
    of the search: the longest record, and for any one band any rival in place of the first.
    """
    names = np.array([point.band for point in printed.BAND_POINTS])
    shown = np.array([in_record(each, LONGEST_RECORD) for each in seen])
    counts = np.array([shown[:, names == name].sum(axis=1) for name in dict.fromkeys(names)])
    first_and_gain = np.stack([counts[:, 0], counts.max(axis=1) - counts[:, 0]]).astype(np.int8)
    years, best = seen.shape[-1], []
    # Each band's history under every shift, as (band, shift, year).
    first, gain = sliding_window_view(np.tile(first_and_gain, 2), years, axis=-1)
    drawn = np.random.default_rng(0).integers(years, size=(trials, len(counts)))
    for shifts in np.array_split(drawn, math.ceil(trials / _TRIALS_AT_ONCE)):
        moved = np.arange(len(counts))[:, None], shifts.T
        totals = first[moved].sum(axis=0, dtype=np.int8) + gain[moved].max(axis=0)
        best += totals.max(axis=1).tolist()
    return np.bincount(best, minlength=len(printed.BAND_POINTS) + 1)


# At some longer steps, band I″ ends on another attractor at xi = 0.1, and one point is lost.
@experiment(
    draft=YearSearch(years=2000, runs=16, dt=0.008, trials=200),
    standard=YearSearch(years=5000, runs=32, dt=0.002, trials=10_000),
    paper=YearSearch(years=5000, runs=128, dt=PAPER_STEP, trials=10_000),
    steps=lambda s: len(PROTOCOLS) * len(printed.BAND_POINTS) * s.runs * s.years / s.dt,
)
def year_search(run: Run, search: YearSearch) -> xr.Dataset:
    """Score every record of years, under each protocol, by the quoted points that it shows.

    `points_shown` is for records as long as the first protocol's best, and `score` for any.
    """
    seen = np.array([years_showing(run, search, protocol) for protocol in PROTOCOLS.values()])
    first, last = best_record(seen[0])
    shown = np.array([in_record(each, last - first + 1) for each in seen])
    rivals = [[years_showing(run, search, x) for x in _rivals(each)] for each in PROTOCOLS.values()]
    trials = [null_distribution(np.array(each), search.trials) for each in rivals]
    return xr.Dataset(
        {
            "seen": (("protocol", "quoted", "year"), seen.astype(np.int8)),
            "points_shown": (("protocol", "year"), shown.sum(axis=1).astype(np.int8)),
            "score": ("protocol", [in_record(x, LONGEST_RECORD).sum(axis=0).max() for x in seen]),
            "trials": (("protocol", "best"), trials),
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
