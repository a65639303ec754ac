"""The cycle to which a resonant system's chaos gives way, followed down in xi."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from reproductions.audit import Run
from reproductions.gabrick2024.experiments.band_lines import RESOLUTION
from reproductions.gabrick2024.experiments.band_resonance import Resonance, last_states
from sircore import continuation

FOLD, DOUBLING, CRISIS = "fold", "doubling", "boundary crisis"
FOLD_THEN_CRISIS = "fold, then boundary crisis"
SHORT_CASCADE = "interior crisis, then doubling"
UNCLEAR = "not identified"

# A fold and the end of chaos count as one event within this, a few steps of the fine scan.
SAME_PLACE = 0.0002
# How far below the end of chaos a cycle is followed, and how far its doubled branches are.
_DEPTH, _CASCADE_DEPTH = 0.04, 0.0005
_FLIPS = 3
_LONGEST_SEED = 8


class Event(NamedTuple):
    """A bifurcation of the cycle whose period is `years`, and one state on that cycle."""

    kind: str
    xi: float
    years: int
    s: float
    e: float
    i: float


class Descent(NamedTuple):
    """The bifurcations in the order met on the way down, and the branches that were followed."""

    events: list[Event]
    branches: xr.Dataset


def _is_half_of(run: xr.Dataset, doubled: xr.Dataset) -> bool:
    """Whether a run has half the period, and is not on another attractor far away in i."""
    near = doubled["i"].min() / 10 < run["i"][-1] < doubled["i"].max() * 10
    return bool(near and 2 * run["period"] == doubled["period"])


def _seed(scan: xr.Dataset, end: float) -> xr.Dataset | None:
    """The first run on a cycle above the chaos, or the first after that cycle's last halving."""
    period = scan["period"]
    usable = (scan["xi"] > end + SAME_PLACE) & (period > 0) & (period <= _LONGEST_SEED)
    seed = None
    for k in np.flatnonzero(usable):
        run = scan.isel(xi=k)
        if seed is None or _is_half_of(run, seed):
            seed = run
    return seed


def _events_on(found: xr.Dataset, branch: int, *, from_point: int) -> list[Event]:
    """A branch's own bifurcations, the nearest first."""
    years = int(found["cycles"][branch])
    is_own = (found["on_branch"] == branch) & (found["critical_cycles"] == years)
    events = []
    for k in sorted(np.flatnonzero(is_own), key=lambda k: abs(found["at_point"][k] - from_point)):
        point = found.isel(branch=branch, phase=0, point=int(found["at_point"][k]))
        state = (float(point[name]) for name in ("s", "e", "i"))
        events.append(Event(str(found["kind"].values[k]), float(point["xi"]), years, *state))
    return events


def _cascade(found: xr.Dataset, flip: Event) -> list[Event]:
    """From a flip, along each doubled branch to the flip that ends its stable part.

    A subcritical flip shows as a fold on the doubled branch, above the flip.
    """
    for branch in np.flatnonzero(found["cycles"].values == 2 * flip.years):
        if abs(found["xi"].values[branch, 0] - flip.xi) > 1e-8:
            continue
        events = _events_on(found, int(branch), from_point=0)
        for k, event in enumerate(events):
            if event.kind == "flip":
                return [flip, *events[:k], *_cascade(found, event)]
    return [flip]


def descend(run: Run, system: Resonance, scan: xr.Dataset, end: float) -> Descent | None:
    """Follow the cycle down to where it is no longer stable; None if no run is on a cycle."""
    seed = _seed(scan, end)
    if seed is None:
        return None
    top = float(seed["xi"])

    def follow(*, depth: float, doublings: int) -> tuple[list[Event], xr.Dataset]:
        found = continuation(
            system.flow,
            last_states(seed),
            along="xi",
            between=(max(0.0, end - depth), top + RESOLUTION),
            cycles=int(seed["period"]) * system.band.years,
            doublings=doublings,
            log=("e", "i"),
            step=0.1,
            params=system.params(run, top),
        )
        first = found.isel(branch=0)
        at_seed = int(abs(first["xi"] - top).where(first["stable"] == 1).argmin("point"))
        return [e for e in _events_on(found, 0, from_point=at_seed) if e.xi < top][:1], found

    events, found = follow(depth=_CASCADE_DEPTH, doublings=_FLIPS - 1)
    if not events:
        events, found = follow(depth=_DEPTH, doublings=0)
    if events and events[0].kind == "flip":
        events = _cascade(found, events[0])
    return Descent(events, found)


def route(events: list[Event], *, end: float, narrowing: float) -> str:
    """How chaos gives way to the cycle as xi grows.

    It is a crisis only if the cycle is stable on the chaotic side, which rules out that its fold
    or its doublings end the chaos.
    """
    if not events or events[0].xi < end - SAME_PLACE:
        close = events and events[0].kind == "fold" and events[0].xi > end - RESOLUTION
        return FOLD_THEN_CRISIS if close else CRISIS
    last = events[-1]
    if last.kind == "fold" and abs(last.xi - end) <= SAME_PLACE:
        return FOLD
    flips = [event.xi for event in events if event.kind == "flip"]
    descending = len(flips) >= _FLIPS and flips == sorted(flips, reverse=True)
    if descending and -SAME_PLACE <= last.xi - end <= RESOLUTION:
        return DOUBLING if np.isnan(narrowing) else SHORT_CASCADE
    return UNCLEAR
