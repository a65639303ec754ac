"""Sec. IV: a band's resonant system, the cycle that its orbit follows, and the chaos beside it.

Just off resonance, cos(omega_v t) is the resonant campaign with a phase that drifts slowly. Holding
that phase at its value in one year gives a forcing that repeats, whose cycles can be continued.
Several coexist, shifted by whole years, so the drifting orbit's own state picks the one to follow.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from sympy import cos

from reproductions.audit import Run, unflagged
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import bands
from reproductions.gabrick2024.model import LOGGED, PAPER_STEP, log_prevalence, seirs, state_of
from sircore import Flow, continuation, lyapunov, orbit

_SAMPLES = 32
_YEARS_FOR_EXPONENT = 1500
# A carried run has this long to settle, and the runs come from this much of the band's foot.
_SETTLING_YEARS, _CARRIED_RANGE = 500, 0.025
# In ln i. Holding the phase moves a cycle by tenths, and the cycles beside it are several away.
_SAME_CYCLE = 1.0
# As many runs as make the shortest of `bands.longest_interval`.
_RUNS_AT_FOOT = 5
_LONGEST_SEED = 8
FLIPS_IN_A_CASCADE = 3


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
class ResonantSystem:
    """A band's resonant system, with the phase that the campaign on its line has in `year`.

    Its time 0, and so its section, comes `delay` years after that.
    """

    band: printed.Band
    year: int
    dt: float
    delay: int = 0

    @property
    def shift(self) -> float:
        band = self.band.described
        return (band.omega_v * self.year + band.resonance * self.delay) % math.tau

    @property
    def flow(self) -> Flow:
        return RESONANT.with_step(self.dt)

    def params(self, run: Run, xi: Any) -> dict[str, Any]:
        given = run.params(RESONANT, beta1=self.band.plane.beta1, xi=xi)
        return given | {"resonance": self.band.resonance, "shift": self.shift}


def fates(
    run: Run, system: ResonantSystem, starts: np.ndarray, xi: Any, *, years: int
) -> xr.Dataset:
    """Where one run at each xi is after so many years. The runs take the starts in turn.

    Returns, along xi: the states at whole common cycles, the exponent, and the period in common
    cycles (0 without one).
    """
    flow, params = system.flow.with_period(system.band.years), system.params(run, xi)
    start = tuple(xr.DataArray(np.resize(x, len(xi)), {"xi": xi}) for x in starts.T)
    duration = (_SAMPLES - 1) * system.band.years
    section = unflagged(orbit(flow, start, transient=years, duration=duration, params=params))
    last = tuple(section[name].isel(time=-1, drop=True) for name in flow.variables)
    scan = unflagged(lyapunov(flow, last, duration=_YEARS_FOR_EXPONENT, params=params, settle=True))
    found = section[list(flow.variables)].drop_vars("time").transpose("xi", "time")
    # A run that settles only after its last sample is not yet on that cycle.
    period, i = scan["period"].fillna(0).values.astype(int), found["i"].values
    before = i[np.arange(len(xi)), -1 - period.clip(max=_SAMPLES - 1)]
    period[~np.isclose(before, i[:, -1], rtol=1e-3, atol=0)] = 0
    return found.assign(exponent=scan["exponents"].isel(index=0, drop=True), period=("xi", period))


def states(data: xr.Dataset) -> np.ndarray:
    """The states of a result as one array (..., variable)."""
    return np.stack([data[name].values for name in RESONANT.variables], axis=-1)


class Seed(NamedTuple):
    """A state on a stable cycle, whose `period` is in common cycles."""

    system: ResonantSystem
    xi: float
    period: int
    state: np.ndarray


def _is_near(i: Any, cycle: xr.DataArray) -> np.ndarray:
    """Whether i is near one of the points (..., time) of a cycle."""
    gaps = log_prevalence(cycle.values) - log_prevalence(np.asarray(i))[..., None]
    return np.asarray(np.abs(gaps).min(axis=-1) < _SAME_CYCLE)


def find_seed(run: Run, system: ResonantSystem, periodic: xr.Dataset) -> Seed | None:
    """Find the first xi at which the line's cycle survives holding the phase, before it doubles.

    `periodic` holds the periodic runs of the line, from the band's foot on. Their cycles are told
    apart by the year of the deepest trough, and the line's is the commonest at the foot. The
    section moves to the year of its highest point, which a linear axis can show.
    """
    years = system.band.years
    periodic = periodic.sel(
        xi=slice(float(periodic["xi"][0]) + _CARRIED_RANGE),
        time=slice(system.year, system.year + years - 1),
    )
    xi, drifting = periodic["xi"].values, periodic["i"].values
    scan = fates(run, system, states(periodic)[:, 0], xi, years=_SETTLING_YEARS)
    last = state_of(scan.isel(time=-1))
    held = orbit(system.flow, last, duration=years - 1, params=system.params(run, xi))
    held = held.transpose("xi", "time")

    trough = np.bincount(drifting[:_RUNS_AT_FOOT].argmin(axis=-1)).argmax()
    stays = (held["i"].values.argmin(axis=-1) == trough) & _is_near(drifting[:, 0], scan["i"])
    period = scan["period"].values
    usable = np.flatnonzero(stays & (period > 0) & (period <= _LONGEST_SEED))
    if not len(usable):
        return None
    seed = usable[0]
    for k in usable:
        if 2 * period[k] == period[seed] and _is_near(scan["i"][k, -1], scan["i"][seed]):
            seed = k
    delay = int(held["i"].values[seed].argmax())
    delayed = replace(system, delay=delay)
    return Seed(delayed, float(xi[seed]), int(period[seed]), states(held)[seed, delay])


def _change_point(holds: np.ndarray) -> int:
    """The index that best splits a sequence into mostly true before it and mostly false after."""
    return int(np.cumsum([0, *np.where(holds, 1, -1)]).argmax())


def end_of_chaos(scan: xr.Dataset) -> float:
    """The xi at which the exponent stops being positive; infinite if that is outside the scan."""
    xi = np.concatenate([[-np.inf], scan["xi"].values, [np.inf]])
    k = _change_point(scan["exponent"].values > 0)
    return float(xi[k : k + 2].mean())


def sudden_narrowing(scan: xr.Dataset, end: float) -> float:
    """Where chaos, shortly before its end, loses over half its range in ln i at once; or NaN."""
    near = scan.sel(xi=slice(end - bands.RESOLUTION, end))
    near = near.isel(xi=near["exponent"].values > 0)
    spread = np.ptp(log_prevalence(near["i"].values), axis=-1)
    k = _change_point(spread > spread.max(initial=0) / 2)
    if 0 < k < len(spread) and spread[k - 1] > 2 * spread[k]:
        return float(near["xi"][k - 1 : k + 1].mean())
    return np.nan


class CycleBifurcation(NamedTuple):
    """A bifurcation of the cycle whose period is `years`, and one state on that cycle."""

    kind: str
    xi: float
    years: int
    s: float
    e: float
    i: float


# The bifurcations in the order met on the way down, and the branches that were followed.
FollowedBranches = tuple[list[CycleBifurcation], xr.Dataset]


def _events_on(found: xr.Dataset, branch: int, *, from_point: int) -> list[CycleBifurcation]:
    """A branch's own bifurcations, the nearest first."""
    years = int(found["cycles"][branch])
    is_own = (found["on_branch"] == branch) & (found["critical_cycles"] == years)
    events = []
    for k in sorted(np.flatnonzero(is_own), key=lambda k: abs(found["at_point"][k] - from_point)):
        point = found.isel(branch=branch, phase=0, point=int(found["at_point"][k]))
        place = {name: float(point[name]) for name in ("xi", "s", "e", "i")}
        events.append(CycleBifurcation(kind=str(found["kind"].values[k]), years=years, **place))
    return events


def _cascade(found: xr.Dataset, flip: CycleBifurcation) -> list[CycleBifurcation]:
    """The period-doubling cascade from a flip: along each doubled branch to its own flip.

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


def continue_downwards(run: Run, seed: Seed, *, lowest: float) -> FollowedBranches:
    """Continue the cycle down in xi until it loses stability. Doubled cycles stop at `lowest`."""
    system = seed.system

    def follow(*, low: float, doublings: int) -> FollowedBranches:
        found = continuation(
            system.flow,
            seed.state,
            along="xi",
            between=(low, seed.xi + bands.RESOLUTION),
            cycles=seed.period * system.band.years,
            doublings=doublings,
            log=LOGGED,
            step=0.1,
            params=system.params(run, seed.xi),
        )
        first = unflagged(found).isel(branch=0)
        at_seed = int(abs(first["xi"] - seed.xi).where(first["stable"] == 1).argmin("point"))
        events = _events_on(found, branch=0, from_point=at_seed)
        return [event for event in events if event.xi < seed.xi][:1], found

    events, found = follow(low=lowest, doublings=FLIPS_IN_A_CASCADE - 1)
    if not events:
        events, found = follow(low=0.0, doublings=0)
    if events and events[0].kind == "flip":
        events = _cascade(found, events[0])
    return events, found
