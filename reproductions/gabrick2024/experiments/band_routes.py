"""Sec. IV: the route by which chaos gives way to each band of Figs. 8-10, at its resonance."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_resonance, bands
from reproductions.gabrick2024.experiments.band_resonance import SAME_PLACE, Event, Resonance
from reproductions.gabrick2024.model import PAPER_STEP

ASSUMPTIONS = [
    "Sec. IV: a band's route is found at its exact resonance, with the campaign's drifting phase "
    "held fixed. Two phases are tried: that of the recorded years, and that of the year in which "
    "the runs at the band's foot leave chaos. One fits if its transition is within 0.002 in ξ of "
    "the onset at the quoted frequency. We call a transition a boundary crisis only if the cycle "
    "is already stable on the chaotic side, which rules out a fold and a doubling. An interior "
    "crisis is a sudden narrowing of chaos, before the doublings that end it.",
]

FOLD, DOUBLING, CRISIS = "fold", "doubling", "boundary crisis"
FOLD_THEN_CRISIS = "fold, then boundary crisis"
SHORT_CASCADE = "interior crisis, then doubling"
UNCLEAR, NOT_FOLLOWED = "not identified", "not followed"
# The routes that each of the paper's words names in its strict sense.
MEANINGS = {"crisis": {CRISIS, FOLD_THEN_CRISIS}, "period doubling": {DOUBLING}}

_PICTURE_MARGIN, _PICTURE_SAMPLES = 0.003, 32
# The stored variable for each plain field of a Transition.
_STORED = {
    "year": "phase_year",
    "onset": "line_onset",
    "end": "chaos_ends",
    "narrowing": "chaos_narrows",
    "route": "route",
}


@dataclass(frozen=True, kw_only=True)
class RouteScans:
    """Chaos counts as lasting if it outlives `long_years`; `years` serve the rougher scans."""

    dt: float
    years: int
    long_years: int
    columns: int  # values of xi in a diagram


@dataclass(frozen=True, kw_only=True)
class Transition:
    """What one resonant system does near a band's onset. `end` is where its chaos ends."""

    band: printed.Band
    year: int
    onset: float
    end: float = np.nan
    narrowing: float = np.nan
    route: str = NOT_FOLLOWED
    events: tuple[Event, ...] = ()

    @property
    def miss(self) -> float:
        """How far the transition is from where the band begins at the quoted frequency."""
        if self.route in (NOT_FOLLOWED, UNCLEAR):
            return np.inf
        begins = self.events[0].xi if self.route == FOLD_THEN_CRISIS else self.end
        return max(begins - self.onset, self.onset - self.end, 0)

    @property
    def fits(self) -> bool:
        return self.miss <= bands.RESOLUTION

    def places(self, kind: str) -> list[str]:
        """The xi of each event of one kind, as text."""
        return [f"{event.xi:.5f}" for event in self.events if event.kind == kind]


def route(events: list[Event], *, end: float, narrowing: float) -> str:
    """How chaos gives way to the cycle as xi grows.

    It is a crisis only if the cycle is stable on the chaotic side, which rules out that its fold
    or its doublings end the chaos.
    """
    if not events or events[0].xi < end - SAME_PLACE:
        close = events and events[0].kind == "fold" and events[0].xi > end - bands.RESOLUTION
        return FOLD_THEN_CRISIS if close else CRISIS
    last = events[-1]
    if last.kind == "fold" and abs(last.xi - end) <= SAME_PLACE:
        return FOLD
    flips = [event.xi for event in events if event.kind == "flip"]
    descending = len(flips) >= band_resonance.FLIPS_IN_A_CASCADE and flips == sorted(flips)[::-1]
    if descending and -SAME_PLACE <= last.xi - end <= bands.RESOLUTION:
        return DOUBLING if np.isnan(narrowing) else SHORT_CASCADE
    return UNCLEAR


def best_of(found: list[Transition], band: printed.Band) -> Transition:
    """The band's first phase that fits, or else the one that comes nearest."""
    tried = (each for each in found if each.band == band)
    return min(tried, key=lambda each: 0 if each.fits else each.miss)


def _picture(
    run: Run, system: Resonance, found: Transition, coarse: xr.Dataset, settings: RouteScans
) -> dict[str, Any]:
    places = [found.end, found.onset, found.band.onset, *(event.xi for event in found.events)]
    low, high = min(places) - _PICTURE_MARGIN, max(places) + _PICTURE_MARGIN
    xi = np.linspace(max(0, low), min(printed.BAND_XI_MAX, high), settings.columns)
    starts = band_resonance.chaotic_starts(coarse)
    runs = band_resonance.fates(run, system, starts, xi, years=settings.years)
    return {
        "run_xi": ("run", xi),
        "run_i": (("run", "sample"), runs["i"].values[:, -_PICTURE_SAMPLES:]),
    }


def _curves(branches: xr.Dataset, band: printed.Band) -> dict[str, Any]:
    """Every branch at each of its whole common cycles, end to end with NaN between."""
    parts = []
    for k, years in enumerate(branches["cycles"].values):
        branch = branches.isel(branch=k).dropna("point", subset=["xi"])
        for phase in range(0, years, band.years):
            columns = branch["xi"], branch["i"].isel(phase=phase), branch["stable"]
            parts += [np.array(columns), np.full((3, 1), np.nan)]
    names = "vertex_xi", "vertex_i", "vertex_stable"
    return {name: ("vertex", row) for name, row in zip(names, np.hstack(parts), strict=True)}


def examine(
    run: Run, system: Resonance, onset: float, settings: RouteScans
) -> tuple[Transition, dict[str, Any]]:
    """The transition, and what a diagram of it needs."""
    band, year = system.band, system.year
    coarse = band_resonance.coarse_scan(run, system, years=settings.years)
    rough = band_resonance.rough_end(coarse)
    found = Transition(band=band, year=year, onset=onset, end=rough)
    if np.isnan(rough) or (year != bands.RECORD[1] and abs(rough - onset) > 2 * bands.RESOLUTION):
        return found, {}
    fine = band_resonance.fine_scan(run, system, coarse, years=settings.long_years)
    end = band_resonance.end_of_chaos(fine)
    beyond = coarse.drop_sel(xi=coarse["xi"].sel(xi=slice(*fine["xi"].values[[0, -1]])))
    scan = xr.concat([beyond, fine], "xi").sortby("xi")
    descent = band_resonance.descend(run, system, scan, end)
    if descent is None:
        return replace(found, route=UNCLEAR), {}
    events, branches = descent
    narrowing = band_resonance.sudden_narrowing(scan, end)
    name = route(events, end=end, narrowing=narrowing)
    found = replace(found, end=end, narrowing=narrowing, route=name, events=tuple(events))
    return found, _picture(run, system, found, coarse, settings) | _curves(branches, band)


def _as_dataset(examined: list[tuple[Transition, dict[str, Any]]]) -> xr.Dataset:
    """Events, runs and vertices are lists, in which each entry names its system."""
    rows = [found for found, _ in examined]
    events = [(k, event) for k, found in enumerate(rows) for event in found.events]
    data = xr.Dataset({"band": ("system", [found.band.name for found in rows])})
    for field, name in _STORED.items():
        data[name] = "system", [getattr(found, field) for found in rows]
    data["event_system"] = "event", np.array([k for k, _ in events], int)
    for name in Event._fields:
        data[f"event_{name}"] = "event", [getattr(event, name) for _, event in events]
    diagrams = {k: xr.Dataset(diagram) for k, (_, diagram) in enumerate(examined) if diagram}
    for dim, other in (("run", "vertex"), ("vertex", "run")) if diagrams else ():
        parts = [
            diagram.drop_dims(other).assign({f"{dim}_system": (dim, [k] * diagram.sizes[dim])})
            for k, diagram in diagrams.items()
        ]
        data = data.merge(xr.concat(parts, dim))
    return data


def transitions(data: xr.Dataset) -> list[Transition]:
    """The stored rows, in order."""
    columns = (data[f"event_{name}"].values.tolist() for name in ("system", *Event._fields))
    events = [(k, Event(*fields)) for k, *fields in zip(*columns, strict=True)]
    return [
        Transition(
            band=printed.BANDS[data["band"][k].item()],
            events=tuple(event for system, event in events if system == k),
            **{field: data[name][k].item() for field, name in _STORED.items()},
        )
        for k in range(data.sizes["system"])
    ]


@experiment(
    draft=RouteScans(dt=0.008, years=2000, long_years=8000, columns=32),
    standard=RouteScans(dt=0.005, years=2500, long_years=12_000, columns=128),
    paper=RouteScans(dt=PAPER_STEP, years=5000, long_years=24_000, columns=256),
    # The lines along xi, and then the scans of about twenty systems. Continuation doubles that.
    steps=lambda s: 2e9 + 40 * ((96 + s.columns) * (s.years + 1500) + 32 * s.long_years) / s.dt,
)
def routes(run: Run, settings: RouteScans) -> xr.Dataset:
    """One row for each band and phase. A band whose line never repeats has no resonance to try."""
    examined: list[tuple[Transition, dict[str, Any]]] = []
    for band in printed.BANDS.values():
        onset = bands.onset(run, band.described)
        captured = band_resonance.year_of_capture(run, band, onset)
        if captured is None:
            examined.append((Transition(band=band, year=bands.RECORD[1], onset=onset), {}))
            continue
        for year in (bands.RECORD[1], captured):
            system = Resonance(band=band, year=year, dt=settings.dt)
            examined.append(examine(run, system, onset, settings))
    return _as_dataset(examined)
