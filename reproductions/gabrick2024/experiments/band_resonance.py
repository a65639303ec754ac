"""Sec. IV: a band's resonant system, the xi at which its chaos ends, and the cycle beyond.

Just off resonance, cos(omega_v t) is the resonant campaign with a phase that drifts slowly. Holding
that phase at its value in one year gives a forcing that repeats, whose cycles can be followed.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from sympy import cos

from reproductions.audit import Run
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import bands
from reproductions.gabrick2024.model import LOGGED, PAPER_STEP, START, TRANSIENT, seirs
from sircore import Flow, continuation, lyapunov, orbit, portable

# The coarse scan, as distances from the printed onset, and the fine one, from the coarse result.
_COARSE = np.arange(-49, 47) * 0.0005 + 0.00025
_FINE = np.arange(-19, 13) * 0.00005
# Fewer coarse runs than this make only a window in the chaos.
_RUNS_IN_A_BAND = 12
_SAMPLES = 48
_YEARS_FOR_EXPONENT = 1500

# A fold and the end of chaos count as one event within this, a few steps of the fine scan.
SAME_PLACE = 0.0002
# How far below the end of chaos a cycle is followed, and how far its doubled branches are.
_DEPTH, _CASCADE_DEPTH = 0.04, 0.0005
FLIPS_IN_A_CASCADE = 3
_LONGEST_SEED = 8


def seirs_resonant(
    t: Any, s: Any, e: Any, i: Any, *,
    b: float = 0.02, p: float = 0.25, kappa: float = 1.0, v0: float = 0.1,
    alpha: float = 100.0, gamma: float = 100.0, delta: float = 0.25,
    beta0: float = 270.0, beta1: float = 0.28,
    xi: float = 0.0, resonance: float = 0.0, shift: float = 0.0,
) -> tuple[Any, ...]:  # fmt: skip
    """Eq. 5 with yearly seasons, at a resonant frequency and with its phase shifted."""
    return seirs(
        t, s, e, i, b=b, p=p, kappa=kappa, v0=v0 + xi * cos(resonance * t + shift),
        alpha=alpha, gamma=gamma, delta=delta, beta0=beta0, beta1=beta1,
    )  # fmt: skip


RESONANT = Flow(seirs_resonant, dt=PAPER_STEP, period=1)


@dataclass(frozen=True, kw_only=True)
class Resonance:
    """A band's resonant system, with the phase that the campaign on its line has in `year`."""

    band: printed.Band
    year: int
    dt: float

    @property
    def shift(self) -> float:
        return (self.band.described.omega_v - self.band.resonance) * self.year % math.tau

    @property
    def flow(self) -> Flow:
        return RESONANT.with_step(self.dt)

    def params(self, run: Run, xi: Any) -> dict[str, Any]:
        given = run.params(RESONANT, beta1=self.band.plane.beta1, xi=xi)
        return given | {"resonance": self.band.resonance, "shift": self.shift}


def year_of_capture(run: Run, band: printed.Band, onset: float) -> int | None:
    """When the line's runs at the foot of the band leave chaos for good: the median, to 50 years.

    A run keeps its cycle for as long as that is stable, even if chaos comes back beside it. So the
    onset in the record can be one that the phase of this year decided. None if the line has no
    periodic stretch.
    """
    if np.isnan(bands.stretch(bands.periods_along(run, band.described) > 0)[0]):
        return None
    xi = np.linspace(onset, onset + bands.RESOLUTION, 128)
    last, reach = bands.RECORD[1], bands.REACH
    params = bands.campaign(run, band.plane, omega_v=band.described.omega_v, xi=xi)
    section = orbit(bands.FLOW, START, duration=last + reach, every=1, params=params)
    padded = np.pad(section["i"].transpose("xi", "time").values, [(0, 0), (reach, 0)])
    years = np.arange(last, 0, -50)
    periodic = [bands.cycles(padded[:, year : year + 2 * reach + 1], band) > 0 for year in years]
    ever_since = np.logical_and.accumulate(periodic).sum(axis=0)
    counts = np.sort(ever_since[ever_since > 0])
    return int(years[counts[len(counts) // 2] - 1]) if len(counts) else last


def fates(run: Run, system: Resonance, starts: np.ndarray, xi: Any, *, years: int) -> xr.Dataset:
    """Where one run at each xi is after so many years. The runs take the starts in turn.

    Returns, along xi: the states at whole common cycles, the exponent, and the period in common
    cycles (0 without one).
    """
    flow, params = system.flow.with_period(system.band.years), system.params(run, xi)
    start = tuple(xr.DataArray(np.resize(x, len(xi)), {"xi": xi}) for x in starts.T)
    duration = (_SAMPLES - 1) * system.band.years
    section = orbit(flow, start, transient=years, duration=duration, params=params)
    last = tuple(section[name].isel(time=-1, drop=True) for name in flow.variables)
    scan = lyapunov(flow, last, duration=_YEARS_FOR_EXPONENT, params=params, settle=True)
    found = section[list(flow.variables)].drop_vars("time").transpose("xi", "time")
    # A run that settles only after its last sample is not yet on that cycle.
    period, i = scan["period"].fillna(0).values.astype(int), found["i"].values
    before = i[np.arange(len(xi)), -1 - period.clip(max=_SAMPLES - 1)]
    period[~np.isclose(before, i[:, -1], rtol=1e-3, atol=0)] = 0
    return found.assign(exponent=scan["exponents"].isel(index=0, drop=True), period=("xi", period))


def last_states(scan: xr.Dataset) -> np.ndarray:
    return np.stack([scan[name].values[..., -1] for name in RESONANT.variables], axis=-1)


def coarse_scan(run: Run, system: Resonance, *, years: int) -> xr.Dataset:
    """Runs that start in the chaos of constant vaccination, on both sides of the printed onset."""
    xi = system.band.onset + _COARSE
    params = system.params(run, xi=0.0)
    constant = orbit(system.flow, START, transient=TRANSIENT, duration=len(xi), params=params)
    starts = np.stack([constant[name].values for name in RESONANT.variables], axis=-1)
    return fates(run, system, starts, xi[(xi >= 0) & (xi <= printed.BAND_XI_MAX)], years=years)


def rough_end(coarse: xr.Dataset) -> float:
    """The last place where three chaotic runs are followed by a band; NaN if there is none."""
    xi, chaotic = coarse["xi"].values, coarse["exponent"].values > 0
    # Three of four, since one run may have met a periodic window.
    lasts = 3 + np.flatnonzero((chaotic[:-3] | chaotic[1:-2]) & chaotic[2:-1] & chaotic[3:])
    ends = lasts[np.diff(lasts, append=len(xi)) > _RUNS_IN_A_BAND]
    return float(xi[ends[-1] : ends[-1] + 2].mean()) if len(ends) else np.nan


def chaotic_starts(coarse: xr.Dataset) -> np.ndarray:
    """States in the chaos just below its end."""
    return last_states(coarse)[(coarse["xi"] < rough_end(coarse)).values][-3:]


def fine_scan(run: Run, system: Resonance, coarse: xr.Dataset, *, years: int) -> xr.Dataset:
    return fates(run, system, chaotic_starts(coarse), rough_end(coarse) + _FINE, years=years)


def _parting(holds: np.ndarray) -> int:
    """The index that best parts the runs for which something holds, before it, from the rest."""
    return int(np.cumsum([0, *np.where(holds, 1, -1)]).argmax())


def end_of_chaos(fine: xr.Dataset) -> float:
    """NaN if the scan does not enclose it."""
    xi, k = fine["xi"].values, _parting(fine["exponent"].values > 0)
    return float(xi[k - 1 : k + 1].mean()) if 0 < k < len(xi) else np.nan


def sudden_narrowing(scan: xr.Dataset, end: float) -> float:
    """Where chaos, shortly before its end, loses over half its range in ln i at once; or NaN."""
    near = scan.sel(xi=slice(end - bands.RESOLUTION, end))
    near = near.isel(xi=near["exponent"].values > 0)
    spread = np.ptp(portable.log(near["i"].values), axis=-1)
    k = _parting(spread > spread.max(initial=0) / 2)
    if 0 < k < len(spread) and spread[k - 1] > 2 * spread[k]:
        return float(near["xi"][k - 1 : k + 1].mean())
    return np.nan


class Event(NamedTuple):
    """A bifurcation of the cycle whose period is `years`, and one state on that cycle."""

    kind: str
    xi: float
    years: int
    s: float
    e: float
    i: float


# The bifurcations in the order met on the way down, and the branches that were followed.
Descent = tuple[list[Event], xr.Dataset]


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
        place = {name: float(point[name]) for name in ("xi", "s", "e", "i")}
        events.append(Event(kind=str(found["kind"].values[k]), years=years, **place))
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

    def follow(*, depth: float, doublings: int) -> Descent:
        found = continuation(
            system.flow,
            last_states(seed),
            along="xi",
            between=(max(0.0, end - depth), top + bands.RESOLUTION),
            cycles=int(seed["period"]) * system.band.years,
            doublings=doublings,
            log=LOGGED,
            step=0.1,
            params=system.params(run, top),
        )
        first = found.isel(branch=0)
        at_seed = int(abs(first["xi"] - top).where(first["stable"] == 1).argmin("point"))
        events = _events_on(found, branch=0, from_point=at_seed)
        return [event for event in events if event.xi < top][:1], found

    events, found = follow(depth=_CASCADE_DEPTH, doublings=FLIPS_IN_A_CASCADE - 1)
    if not events:
        events, found = follow(depth=_DEPTH, doublings=0)
    if events and events[0].kind == "flip":
        events = _cascade(found, events[0])
    return events, found
