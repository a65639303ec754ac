"""The route by which chaos gives way to each band of Figs. 8-10, at the band's resonance."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments import band_resonance
from reproductions.gabrick2024.experiments.band_branches import (
    FOLD_THEN_CRISIS,
    UNCLEAR,
    Descent,
    Event,
    descend,
    route,
)
from reproductions.gabrick2024.experiments.band_lines import (
    NEARLY_ALL,
    RESOLUTION,
    regular_range,
)
from reproductions.gabrick2024.experiments.band_resonance import Resonance
from reproductions.gabrick2024.experiments.bands import BANDS, RECORD, XI_MAX, Band
from reproductions.gabrick2024.model import PAPER_STEP

ASSUMPTIONS = [
    "Sec. IV: a band's route is found at its exact resonance, with the campaign's drifting phase "
    "held fixed. Two phases are tried: that of the recorded years, and that of the year in which "
    "the runs at the band's foot leave chaos. One fits if its transition is within 0.002 in ξ of "
    "the onset at the quoted frequency. We call a transition a boundary crisis only if the cycle "
    "is already stable on the chaotic side, which rules out a fold and a doubling. An interior "
    "crisis is a sudden narrowing of chaos, before the doublings that end it.",
]

# How far an onset on a line moves between nearby runs.
ALLOWANCE = RESOLUTION
NOT_FOLLOWED = "not followed"
_PICTURE_MARGIN, _PICTURE_SAMPLES = 0.003, 32


# What the text calls each transition. It names no route for the other bands, nor any in Fig. 10.
PAPER_WORDS = dict.fromkeys(["I", "II", "III", "IV", "I′", "III′", "IV′"], "crisis") | {
    "VI′": "bifurcation",
    "VII′": "period doubling",
}


@dataclass(frozen=True)
class Settings:
    """Chaos counts as lasting if it outlives `long_years`; `years` serve the rougher scans."""

    dt: float
    years: int
    long_years: int
    columns: int


@dataclass(frozen=True)
class Transition:
    """What one resonant system does near a band's onset. `end` is where its chaos ends."""

    band: Band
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
        return self.miss <= ALLOWANCE


def best_of(found: list[Transition], band: Band) -> Transition:
    """The band's first phase that fits, or else the one that comes nearest."""
    tried = (each for each in found if each.band == band)
    return min(tried, key=lambda each: 0 if each.fits else each.miss)


def _picture(
    run: Run, system: Resonance, found: Transition, coarse: xr.Dataset, settings: Settings
) -> dict[str, Any]:
    places = [found.end, found.onset, found.band.onset, *(event.xi for event in found.events)]
    ends = max(0, min(places) - _PICTURE_MARGIN), min(XI_MAX, max(places) + _PICTURE_MARGIN)
    xi, starts = np.linspace(*ends, settings.columns), band_resonance.chaotic_starts(coarse)
    runs = band_resonance.fates(run, system, starts, xi, years=settings.years)
    return {
        "run_xi": ("run", xi),
        "run_i": (("run", "sample"), runs["i"].values[:, -_PICTURE_SAMPLES:]),
    }


def _curves(descent: Descent, band: Band) -> dict[str, Any]:
    """Every branch at each of its whole common cycles, end to end with NaN between."""
    found, parts = descent.branches, []
    for k, years in enumerate(found["cycles"].values):
        branch = found.isel(branch=k).dropna("point", subset=["xi"])
        for phase in range(0, years, band.years):
            columns = branch["xi"], branch["i"].isel(phase=phase), branch["stable"]
            parts += [np.array(columns), np.full((3, 1), np.nan)]
    names = "vertex_xi", "vertex_i", "vertex_stable"
    return {name: ("vertex", row) for name, row in zip(names, np.hstack(parts), strict=True)}


def examine(
    run: Run, system: Resonance, onset: float, settings: Settings
) -> tuple[Transition, dict[str, Any]]:
    """The transition, and what a diagram of it needs."""
    band, year = system.band, system.year
    coarse = band_resonance.coarse_scan(run, system, years=settings.years)
    rough = band_resonance.rough_end(coarse)
    if np.isnan(rough) or (year != RECORD[1] and abs(rough - onset) > 2 * ALLOWANCE):
        return Transition(band, year, onset, rough), {}
    fine = band_resonance.fine_scan(run, system, coarse, years=settings.long_years)
    end = band_resonance.end_of_chaos(fine)
    beyond = coarse.drop_sel(xi=coarse["xi"].sel(xi=slice(*fine["xi"].values[[0, -1]])))
    scan = xr.concat([beyond, fine], "xi").sortby("xi")
    descent = descend(run, system, scan, end)
    if descent is None:
        return Transition(band, year, onset, rough, route=UNCLEAR), {}
    narrowing = band_resonance.sudden_narrowing(scan, end)
    name = route(descent.events, end=end, narrowing=narrowing)
    found = Transition(band, year, onset, end, narrowing, name, tuple(descent.events))
    return found, _picture(run, system, found, coarse, settings) | _curves(descent, band)


def _as_dataset(examined: list[tuple[Transition, dict[str, Any]]]) -> xr.Dataset:
    """Events, runs and vertices are lists, in which each entry names its system."""
    rows = [found for found, _ in examined]
    events = [(k, event) for k, found in enumerate(rows) for event in found.events]
    data = xr.Dataset(
        {
            "band": ("system", [found.band.name for found in rows]),
            "phase_year": ("system", [found.year for found in rows]),
            "line_onset": ("system", [found.onset for found in rows]),
            "chaos_ends": ("system", [found.end for found in rows]),
            "chaos_narrows": ("system", [found.narrowing for found in rows]),
            "route": ("system", [found.route for found in rows]),
            "event_system": ("event", np.array([k for k, _ in events], int)),
        }
    )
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
            band=BANDS[str(data["band"].values[k])],
            year=int(data["phase_year"][k]),
            onset=float(data["line_onset"][k]),
            end=float(data["chaos_ends"][k]),
            narrowing=float(data["chaos_narrows"][k]),
            route=str(data["route"].values[k]),
            events=tuple(event for system, event in events if system == k),
        )
        for k in range(data.sizes["system"])
    ]


@experiment(
    draft=Settings(dt=0.008, years=2000, long_years=8000, columns=32),
    standard=Settings(dt=0.005, years=2500, long_years=12_000, columns=128),
    paper=Settings(dt=PAPER_STEP, years=5000, long_years=24_000, columns=256),
    # The lines along xi, and then the scans of about twenty systems. Continuation doubles that.
    steps=lambda s: 2e9 + 40 * ((96 + s.columns) * (s.years + 1500) + 32 * s.long_years) / s.dt,
)
def routes(run: Run, settings: Settings) -> xr.Dataset:
    """One row for each band and phase. A band whose line never repeats has no resonance to try."""
    examined: list[tuple[Transition, dict[str, Any]]] = []
    for band in BANDS.values():
        onset = regular_range(run, band, band.described_at, NEARLY_ALL)[0]
        captured = band_resonance.year_of_capture(run, band, onset)
        if captured is None:
            examined.append((Transition(band, RECORD[1], onset), {}))
            continue
        for year in (RECORD[1], captured):
            examined.append(examine(run, Resonance(band, year, settings.dt), onset, settings))
    return _as_dataset(examined)
