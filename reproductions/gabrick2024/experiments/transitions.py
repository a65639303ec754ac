"""How each periodic stretch of a line of v0 ends: at a fold, at a flip or in a boundary crisis."""

import contextlib
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from reproductions.gabrick2024.experiments.threshold import SEASON, TRANSIENT, Params, invasion_rate
from reproductions.gabrick2024.model import SEIRS, START, season
from sircore import AccuracyWarning, Flow, continuation, lyapunov, orbit

ASSUMPTIONS = [
    "The text does not place the crises and period doublings that Figs. 3, 5 and 6 mark. We follow "
    "each cycle of up to 8 seasons that fills over a hundredth of one of five upright lines in "
    "a plane, and draw the curves of the folds and flips that end it.",
    "In those planes we call a transition a boundary crisis only if the cycle beside the chaos is "
    "stable on both sides of it, and chaos lasts for 20,000 years beside that cycle on one side "
    "but falls onto it on the other. The mark is where half of the orbits fall within 2,000 years.",
]

LOGGED = ("e", "i")
_LONGEST_PERIOD = 8
# As shares of the line: the narrowest stretch that counts, and how far beyond it its cycle is
# followed. Thinner windows come and go with rounding.
_NARROWEST, _MARGIN = 0.01, 0.1
_CLEARLY_CHAOTIC, _NEARLY_ALL = 0.05, 0.85
_PROBES, _RATES_ACROSS_AN_EDGE, _LIFETIME = 16, 16, 2000
# A crisis is sought this many rows to either side of the edge of a stretch.
_REACH = 3


class Crisis(NamedTuple):
    v0: float
    period: int  # in seasons, of the cycle that outlives the chaos
    coexisting_from: float  # that cycle is stable from here, on the chaotic side, to the crisis


class Transitions(NamedTuple):
    branches: list[xr.Dataset]  # each with only the bifurcations that end its stable stretch
    crises: list[Crisis]

    def places(self, kind: str) -> list[float]:
        found = (branch["critical"].values[branch["kind"] == kind] for branch in self.branches)
        return sorted({round(float(v0), 6) for v0 in itertools.chain(*found)})


class _Stretch(NamedTuple):
    """A cycle's branch, and the v0 between which it is stable, as far as it was followed."""

    branch: xr.Dataset
    period: int
    lowest: float
    highest: float


@dataclass(frozen=True)
class _Line:
    """What becomes of the paper's start at each of the rates."""

    flow: Flow
    params: Params
    rates: np.ndarray
    period: np.ndarray  # in seasons, or 0
    chaotic: np.ndarray
    states: np.ndarray  # (rate, probe, variable), a season apart


def seasonal(dt: float) -> Flow:
    return SEIRS.with_step(dt).with_period(SEASON)


@contextlib.contextmanager
def lost_branches_allowed() -> Iterator[None]:
    """For callers that read each branch's "ending" themselves."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r".* (is lost at|has no first point)", AccuracyWarning)
        yield


def transitions(params: Params, rates: np.ndarray, dt: float) -> Transitions:
    """Along `rates`, evenly spaced values of v0."""
    line, stretches, crises = _scan(params, rates, dt), list[_Stretch](), []
    for period, group in itertools.groupby(range(len(rates)), key=lambda row: line.period[row]):
        rows = list(group)
        if not (0 < period <= _LONGEST_PERIOD and len(rows) > _NARROWEST * len(rates)):
            continue
        # Cells of a coexisting cycle can break one stretch into several.
        middle = rates[rows[len(rows) // 2]]
        known = (x for x in stretches if x.period == period and x.lowest < middle < x.highest)
        if not (stretch := next(known, None)):
            stretches.append(stretch := _stable_stretch(line, rows))
        crises += _crisis(line, edge=rows[0], side=-1, stable_to=stretch.lowest)
        crises += _crisis(line, edge=rows[-1], side=1, stable_to=stretch.highest)
    return Transitions([stretch.branch for stretch in stretches], crises)


def _scan(params: Params, rates: np.ndarray, dt: float) -> _Line:
    flow, swept = seasonal(dt), {**params, "v0": rates}
    endemic = invasion_rate({**params, "v0": xr.DataArray(rates, dims="v0")}, dt).values > 0
    probed = (_PROBES - 1) * season(params)
    run = orbit(flow, START, transient=2 * TRANSIENT, duration=probed, params=swept)
    states = run[list(SEIRS.variables)].to_dataarray().transpose("v0", "time", ...).values
    scan = lyapunov(flow, START, transient=TRANSIENT, duration=TRANSIENT, params=swept, settle=True)
    alive = endemic & (states > 0).all(axis=(1, 2))
    period = np.where(alive, scan["period"].fillna(0), 0).astype(int)
    chaotic = alive & (scan["exponents"].values[:, 0] > _CLEARLY_CHAOTIC)
    return _Line(flow, params, rates, period, chaotic, states)


def _stable_stretch(line: _Line, rows: list[int]) -> _Stretch:
    middle, rates, top = rows[len(rows) // 2], line.rates, line.rates[-1]
    period = int(line.period[middle])
    limits = np.clip(rates[[rows[0], rows[-1]]] + _MARGIN * top * np.array([-1, 1]), 0, top)
    with lost_branches_allowed():
        branch = continuation(
            line.flow, line.states[middle, 0], along="v0", between=limits, cycles=period,
            log=LOGGED, step=0.1, params={**line.params, "v0": rates[middle]},
        )  # fmt: skip
    if branch["status"].item():
        return _Stretch(branch, period, lowest=np.nan, highest=np.nan)
    v0, places = branch["v0"].values[0], branch["at_point"].values
    first = int(np.abs(v0 - rates[middle]).argmin())
    nearest = [np.flatnonzero(places < first)[-1:], np.flatnonzero(places > first)[:1]]
    ends = [v0[places[k[0]] if len(k) else end] for k, end in zip(nearest, (0, -1), strict=True)]
    return _Stretch(branch.isel(bifurcation=np.concatenate(nearest)), period, *sorted(ends))


def _crisis(line: _Line, *, edge: int, side: int, stable_to: float) -> list[Crisis]:
    """Carry the chaos beside an edge across it, through rates at which the cycle is stable."""
    rates, period = line.rates, int(line.period[edge])
    beyond = edge + side * np.arange(1, 2 * _REACH + 1)
    if np.isnan(stable_to) or not 0 <= beyond[-1] < len(rates):
        return []
    if line.chaotic[beyond].mean() <= 0.5:
        return []
    outer = side * min(side * stable_to, side * rates[edge + side * _REACH])
    across = np.linspace(outer, rates[edge - side * _REACH], _RATES_ACROSS_AN_EDGE + 1)[1:]
    probes = line.states[beyond[line.chaotic[beyond]][0]]

    def shares(v0: np.ndarray, years: float) -> tuple[np.ndarray, np.ndarray]:
        """Of the probes that are still chaotic after so long, and of those on the cycle."""
        fates = lyapunov(
            line.flow, probes, transient=years, duration=TRANSIENT, settle=True,
            params={**line.params, "v0": v0},
        )  # fmt: skip
        chaotic = fates["exponents"].isel(index=0) > _CLEARLY_CHAOTIC
        return chaotic.mean("start").values, (fates["period"] == period).mean("start").values

    chaotic, captured = shares(across, _LIFETIME)
    lasting = np.flatnonzero(chaotic >= 0.5)
    if not len(lasting) or captured[-1] < _NEARLY_ALL:
        return []
    # Inside a window that opens at a fold, chaos is a transient, though it may be a long one.
    if shares(across[lasting[:1]], 10 * _LIFETIME)[0] < _NEARLY_ALL:
        return []
    return [Crisis(float(across[lasting[-1] : lasting[-1] + 2].mean()), period, float(stable_to))]
