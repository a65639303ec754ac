"""Period doublings and boundary crises along a line of v0."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from reproductions.gabrick2024.experiments.threshold import TRANSIENT, Params
from reproductions.gabrick2024.model import SEIRS, START, season
from sircore import Flow, floquet, lyapunov, orbit, periods

ASSUMPTIONS = [
    "The text does not place the crises and period doublings that Figs. 3, 5 and 6 mark. We mark "
    "those that we find along two lines in each plane.",
]

LOGGED = ("e", "i")
_LONGEST_PERIOD = 6
_CLEARLY_CHAOTIC = 0.1
_EXTINCT = 1e-12
_PROBES = 8
# Orbits settle slowly near a transition, so a stretch can end this many cells short of it.
_REACH = 4


class Transition(NamedTuple):
    kind: str
    v0: float
    period: int  # in seasons, of the orbit that doubles or that outlives the chaos


@dataclass(frozen=True)
class _Line:
    """The seasonal model, run from states given as arrays."""

    params: Params
    flow: Flow

    def cells(self, states: np.ndarray, v0: np.ndarray) -> dict[str, Any]:
        """Arguments for states (cell[, probe], variable) at the rates (cell[, offset])."""
        columns = np.moveaxis(states, -1, 0)
        return {
            "start": tuple(xr.DataArray(x, dims=("cell", "probe")[: x.ndim]) for x in columns),
            "params": {**self.params, "v0": xr.DataArray(v0, dims=("cell", "offset")[: v0.ndim])},
        }

    def periods(self, states: np.ndarray, v0: np.ndarray, wait: float) -> np.ndarray:
        """In seasons: 0 for none, and NaN for an orbit that is still settling."""
        duration = 2 * _LONGEST_PERIOD * season(self.params)
        return periods(
            self.flow, transient=wait, duration=duration, tolerance=1e-3, log=LOGGED,
            **self.cells(states, v0),
        )["period"].values  # fmt: skip

    def cycles(self, states: np.ndarray, v0: np.ndarray, period: int) -> xr.Dataset:
        return floquet(self.flow, cycles=period, log=LOGGED, **self.cells(states, v0)).isel(index=0)


def transitions(params: Params, rates: np.ndarray, dt: float) -> list[Transition]:
    """What happens at the ends of each periodic stretch of `rates`, evenly spaced values of v0."""
    line = _Line(params, SEIRS.with_step(dt).with_period(season(params)))
    probed = (_PROBES - 1) * season(params)
    section = orbit(
        line.flow, START, transient=TRANSIENT, duration=probed, params={**params, "v0": rates}
    )
    if (section["status"] != 0).any():
        return []
    states = section[list(SEIRS.variables)].to_dataarray().transpose("v0", "time", ...).values
    ends = states[:, -1]
    endemic = states[..., -1].max(axis=1) > _EXTINCT
    period = line.periods(np.tile(START, (len(rates), 1)), rates, TRANSIENT + probed) * endemic
    scan = lyapunov(line.flow, duration=TRANSIENT, **line.cells(ends, rates))
    chaotic = scan["exponents"].values[:, 0] > _CLEARLY_CHAOTIC
    edges = [
        (k, k + side)
        for k in range(_REACH, len(rates) - _REACH)
        for side in (-1, 1)
        if 0 < period[k] != period[k + side]
    ]
    found = []
    for n in {int(period[k]) for k, _ in edges}:
        inner, outer = np.transpose([edge for edge in edges if period[edge[0]] == n])
        origin, step = rates[inner, None], (rates[outer] - rates[inner])[:, None]
        found += _doublings(line, ends[inner], origin + step * np.arange(0, _REACH, 0.25), n)
        if (beside := chaotic[outer]).any():
            across = (origin + step * np.arange(-_REACH, _REACH))[beside]
            found += _crises(line, ends[inner[beside]], states[outer[beside]], across, n)
    return _distinct(found, spacing=_REACH * (rates[1] - rates[0]))


def _doublings(line: _Line, points: np.ndarray, rates: np.ndarray, n: int) -> list[Transition]:
    """Where a Floquet multiplier of each orbit passes -1, along its row of rates."""
    multipliers = line.cycles(points, rates, n)["multipliers_real"].values
    return [
        Transition("doubling", float(np.interp(1, -row[j : j + 2], v0[j : j + 2])), n)
        for v0, row in zip(rates, multipliers, strict=True)
        for j in np.flatnonzero((row[:-1] > -1) & (row[1:] <= -1))[:1]
    ]


def _crises(
    line: _Line, points: np.ndarray, probes: np.ndarray, rates: np.ndarray, n: int
) -> list[Transition]:
    """Where chaos gives way to an orbit that is stable on both sides, so at no saddle-node."""
    stable = line.cycles(points, rates, n)["exponents"].values < 0
    fates = line.periods(probes, rates, 4 * TRANSIENT)
    settled, chaotic = ((fates == fate).mean(axis=-1) >= 0.5 for fate in (n, 0))
    lost = settled[:, :-1] & (chaotic & stable & ~settled)[:, 1:]
    places = (rates[:, :-1] + rates[:, 1:])[lost] / 2
    return [Transition("crisis", float(place), n) for place in places]


def _distinct(found: list[Transition], spacing: float) -> list[Transition]:
    """One transition can be reached from several cells."""
    kept: list[Transition] = []
    for new in sorted(found):
        last = kept[-1] if kept else None
        if not (last and last[::2] == new[::2] and new.v0 - last.v0 < spacing):
            kept.append(new)
    return kept
