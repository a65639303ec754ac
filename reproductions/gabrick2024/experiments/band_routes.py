"""Sec. IV: the route by which chaos gives way to each band of Figs. 8-10, at its resonance."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_resonance, bands
from reproductions.gabrick2024.experiments.band_resonance import CycleBifurcation, ResonantSystem
from reproductions.gabrick2024.model import PAPER_STEP

ASSUMPTIONS = [
    "For a band's route, the orbit at its foot is carried into exact resonance, at the campaign's "
    "phase in the recorded years. Its cycle is followed down in ξ until it is lost, in flips or "
    "at a fold with no lasting chaos beside it. We call an onset a boundary crisis only if the "
    "cycle is already stable beside the chaos. An interior crisis suddenly narrows the chaos at "
    "the onset, before the doublings that end it.",
]

FOLD, DOUBLING, CRISIS = "fold", "doubling", "boundary crisis"
SHORT_CASCADE = "interior crisis, then doubling"
UNCLEAR, NO_CYCLE = "not identified", "no cycle to follow"
# The routes that each of the paper's words names in its strict sense.
MEANINGS = {"crisis": {CRISIS, SHORT_CASCADE}, "period doubling": {DOUBLING, SHORT_CASCADE}}

# A fold and the end of chaos count as one event within this, a few steps of the scan.
SAME_PLACE = 0.0002
# How far the scan and the doubled cycles reach beyond the onset: more than it is uncertain.
_MARGIN = 1.5 * bands.RESOLUTION
# The stored variable for each plain field of a Transition.
_STORED = {
    "delay": "section_delay",
    "foot": "line_onset",
    "end": "chaos_ends",
    "narrowing": "chaos_narrows",
    "route": "route",
}


@dataclass(frozen=True, kw_only=True)
class RouteScans:
    """Chaos counts as lasting if it outlives `years`."""

    dt: float
    years: int
    columns: int  # values of xi in a scan


@dataclass(frozen=True, kw_only=True)
class Transition:
    """How a band's cycle is lost near its `foot`, from which most runs of its line are periodic.

    With the phase held, chaos lasts up to `end`.
    """

    band: printed.Band
    delay: int = 0
    foot: float = np.nan
    end: float = np.nan
    narrowing: float = np.nan
    route: str = NO_CYCLE
    events: tuple[CycleBifurcation, ...] = ()

    def places(self, kind: str) -> list[str]:
        """The xi of each event of one kind, as text."""
        return [f"{event.xi:.5f}" for event in self.events if event.kind == kind]


def route(found: Transition) -> str:
    """How chaos gives way to the cycle as xi grows."""
    lost = found.events[0].xi if found.events else 0.0
    beside_chaos = found.end > lost + SAME_PLACE
    if lost < found.foot - bands.RESOLUTION:
        return CRISIS if beside_chaos else UNCLEAR
    if [event.kind for event in found.events] == ["fold"]:
        return CRISIS if beside_chaos else FOLD
    flips = [event.xi for event in found.events if event.kind == "flip"]
    if len(flips) < band_resonance.FLIPS_IN_A_CASCADE or flips != sorted(flips)[::-1]:
        return UNCLEAR
    return SHORT_CASCADE if abs(found.narrowing - found.foot) <= bands.RESOLUTION else DOUBLING


def _scanned(found: Transition, columns: int) -> np.ndarray:
    """Values of xi around the events and the onsets. A short cascade gets a narrow margin."""
    places = [found.foot, found.band.onset, *(event.xi for event in found.events)]
    margin = min(_MARGIN, np.ptp(places)) if found.places("flip") else _MARGIN
    low, high = max(0, min(places) - margin), min(printed.BAND_XI_MAX, max(places) + margin)
    return np.linspace(low, high, columns)


def _diagram(scan: xr.Dataset, branches: xr.Dataset, band: printed.Band) -> dict[str, Any]:
    """The runs, and every branch at each of its whole common cycles, with NaN between."""
    parts = []
    for k, years in enumerate(branches["cycles"].values):
        branch = branches.isel(branch=k).dropna("point", subset=["xi"])
        for phase in range(0, years, band.years):
            columns = branch["xi"], branch["i"].isel(phase=phase), branch["stable"]
            parts += [np.array(columns), np.full((3, 1), np.nan)]
    names = "vertex_xi", "vertex_i", "vertex_stable"
    curves = {name: ("vertex", row) for name, row in zip(names, np.hstack(parts), strict=True)}
    runs = {"run_xi": ("run", scan["xi"].values), "run_i": (("run", "sample"), scan["i"].values)}
    return runs | curves


def find_transition(
    run: Run, band: printed.Band, settings: RouteScans, *, year: int = bands.RECORD[1]
) -> tuple[Transition, dict[str, Any]]:
    """Find a band's transition at the campaign's phase in `year`, and the data of its diagram."""
    periods = bands.periods_along(run, band.described)
    line = bands.line(run, band.described)
    if (foot := bands.onset(periods, share=0.5)) is None:
        return Transition(band=band), {}
    periodic = line.isel(xi=(periods > 0) & (foot <= bands.XI))
    seed = band_resonance.find_seed(
        run, ResonantSystem(band=band, year=year, dt=settings.dt), periodic
    )
    if seed is None:
        return Transition(band=band, foot=foot), {}
    lowest = max(0.0, min(foot, band.onset) - _MARGIN)
    events, branches = band_resonance.continue_downwards(run, seed, lowest=lowest)
    found = Transition(band=band, delay=seed.system.delay, foot=foot, events=tuple(events))

    irregular = band_resonance.states(line.sel(time=year))[(periods == 0) & (foot > bands.XI)]
    xi = _scanned(found, settings.columns)
    scan = band_resonance.fates(run, seed.system, irregular[::-1], xi, years=settings.years)
    found = replace(found, end=band_resonance.end_of_chaos(scan))
    if found.places("flip"):
        found = replace(found, narrowing=band_resonance.sudden_narrowing(scan, events[-1].xi))
    return replace(found, route=route(found)), _diagram(scan, branches, band)


def _as_dataset(examined: list[tuple[Transition, dict[str, Any]]]) -> xr.Dataset:
    """Store the transitions. Events, runs and vertices are lists, each entry naming its system."""
    rows = [found for found, _ in examined]
    events = [(k, event) for k, found in enumerate(rows) for event in found.events]
    data = xr.Dataset({"band": ("system", [found.band.name for found in rows])})
    for field, name in _STORED.items():
        data[name] = "system", [getattr(found, field) for found in rows]
    data["event_system"] = "event", np.array([k for k, _ in events], int)
    for name in CycleBifurcation._fields:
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
    """The transitions that `routes` has stored, in order."""
    names = ("system", *CycleBifurcation._fields)
    columns = (data[f"event_{name}"].values.tolist() for name in names)
    events = [(k, CycleBifurcation(*fields)) for k, *fields in zip(*columns, strict=True)]
    return [
        Transition(
            band=printed.BANDS[data["band"][k].item()],
            events=tuple(event for system, event in events if system == k),
            **{field: data[name][k].item() for field, name in _STORED.items()},
        )
        for k in range(data.sizes["system"])
    ]


@experiment(
    draft=RouteScans(dt=0.008, years=4000, columns=64),
    standard=RouteScans(dt=0.005, years=12_000, columns=128),
    paper=RouteScans(dt=PAPER_STEP, years=24_000, columns=256),
    # The lines along xi, and then a scan for each band. Continuation doubles that.
    steps=lambda s: 3.5e9 + 2 * len(printed.BANDS) * s.columns * (s.years + 3000) / s.dt,
)
def routes(run: Run, settings: RouteScans) -> xr.Dataset:
    """The route from chaos into each band, one row for each."""
    return _as_dataset([find_transition(run, band, settings) for band in printed.BANDS.values()])
