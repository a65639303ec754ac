"""Figs. 3, 5 and 6: the folds, flips and boundary crises that end the periodic windows."""

import contextlib
import itertools
import math
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from reproductions.gabrick2024 import model
from reproductions.gabrick2024.experiments.threshold import RANGES, invasion_rate
from reproductions.gabrick2024.model import SEIRS, START, TRANSIENT, Params
from sircore import AccuracyWarning, bifurcation_curves, continuation, lyapunov, orbit

ASSUMPTIONS = [
    "The text does not place the crises and period doublings that Figs. 3, 5 and 6 mark. We follow "
    "each cycle of up to 8 seasons that fills over a hundredth of one of five upright lines in "
    "a plane, and draw the curves of the folds and flips that end it.",
    "In those planes we call a transition a boundary crisis only if the cycle beside the chaos is "
    "stable on both sides of it, and chaos lasts for 20,000 years beside that cycle on one side "
    "but falls onto it on the other. The mark is where half of the orbits fall within 2,000 years.",
    "In Figs. 3, 5 and 6, a fold or flip curve is drawn bold where the paper's start reaches "
    "its cycle about one cell from it. Elsewhere that cycle coexists with the attractor that the "
    "colours show, or is stable in a strip that is thinner than a cell.",
]

# The highest v0 in each plane.
TOPS = {"alpha": 0.5, "gamma": 1.0, "beta0": 1.0, "delta": 1.0, "omega": 0.5, "beta1": 0.5}
WINDOWS = {name: {name: RANGES[name], "v0": (0, top)} for name, top in TOPS.items()}
# The upright lines, at these values of the parameter, on which cycles are sought.
LINES = {
    "alpha": (30, 65, 110, 140, 170),
    "gamma": (45, 65, 85, 110, 140),
    "beta0": (250, 340, 450, 540, 660),
    "delta": (0.2, 0.33, 0.48, 0.62, 0.8),
    "omega": tuple(turns * math.pi for turns in (0.75, 1.25, 1.6, 2, 2.5)),
    "beta1": (0.08, 0.2, 0.5, 0.7, 0.9),
}
RATES_ON_A_LINE = 320
# The paper's start is tried this share of the plane to either side of a curve.
_BESIDE = 0.003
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


class _StableRange(NamedTuple):
    """A cycle's branch, and the v0 between which it is stable, as far as it was followed."""

    branch: xr.Dataset
    period: int
    lowest: float
    highest: float


class _Line(NamedTuple):
    """What becomes of the paper's start at each of the rates."""

    params: Params
    dt: float
    rates: np.ndarray
    period: np.ndarray  # in seasons, or 0
    chaotic: np.ndarray
    states: np.ndarray  # (rate, probe, variable), a season apart


def _settled(start: Any, params: Params, dt: float, transient: float = TRANSIENT) -> xr.Dataset:
    """Each orbit's largest exponent, and the period of the cycle on which it settles."""
    return lyapunov(
        model.seasonal(dt), start, transient=transient, duration=TRANSIENT, settle=True,
        params=params,
    ).isel(index=0)  # fmt: skip


@contextlib.contextmanager
def _lost_branches_allowed() -> Iterator[None]:
    """For callers that read each branch's "ending" themselves."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r".* (is lost at|has no first point)", AccuracyWarning)
        yield


def transitions(params: Params, name: str, dt: float) -> Transitions:
    """Along one upright line of the plane of v0 and `name`."""
    rates = np.linspace(0, TOPS[name], RATES_ON_A_LINE)
    line, stretches, crises = _scan(params, rates, dt), list[_StableRange](), []
    for period, group in itertools.groupby(range(len(rates)), key=lambda row: line.period[row]):
        rows = list(group)
        if not (0 < period <= _LONGEST_PERIOD and len(rows) > _NARROWEST * len(rates)):
            continue
        # Cells of a coexisting cycle can break one stretch into several.
        middle = rates[rows[len(rows) // 2]]
        known = (x for x in stretches if x.period == period and x.lowest < middle < x.highest)
        if not (stretch := next(known, None)):
            stretches.append(stretch := _stable_range(line, rows))
        crises += _crisis(line, edge=rows[0], side=-1, stable_to=stretch.lowest)
        crises += _crisis(line, edge=rows[-1], side=1, stable_to=stretch.highest)
    return Transitions([stretch.branch for stretch in stretches], crises)


def _scan(params: Params, rates: np.ndarray, dt: float) -> _Line:
    flow, swept = model.seasonal(dt), {**params, "v0": rates}
    endemic = invasion_rate({**params, "v0": xr.DataArray(rates, dims="v0")}, dt).values > 0
    probed = (_PROBES - 1) * model.season(params)
    run = orbit(flow, START, transient=2 * TRANSIENT, duration=probed, params=swept)
    states = run[list(SEIRS.variables)].to_dataarray().transpose("v0", "time", ...).values
    scan = _settled(START, swept, dt)
    alive = endemic & (states > 0).all(axis=(1, 2))
    period = np.where(alive, scan["period"].fillna(0), 0).astype(int)
    chaotic = alive & (scan["exponents"].values > _CLEARLY_CHAOTIC)
    return _Line(params, dt, rates, period, chaotic, states)


def _stable_range(line: _Line, rows: list[int]) -> _StableRange:
    middle, rates, top = rows[len(rows) // 2], line.rates, line.rates[-1]
    period = int(line.period[middle])
    limits = np.clip(rates[[rows[0], rows[-1]]] + _MARGIN * top * np.array([-1, 1]), 0, top)
    with _lost_branches_allowed():
        branch = continuation(
            model.seasonal(line.dt), line.states[middle, 0], along="v0", between=limits, step=0.1,
            cycles=period, log=model.LOGGED, params={**line.params, "v0": rates[middle]},
        )  # fmt: skip
    if branch["status"].item():
        return _StableRange(branch, period, lowest=np.nan, highest=np.nan)
    v0, places = branch["v0"].values[0], branch["at_point"].values
    first = int(np.abs(v0 - rates[middle]).argmin())
    nearest = [np.flatnonzero(places < first)[-1:], np.flatnonzero(places > first)[:1]]
    ends = [v0[places[k[0]] if len(k) else end] for k, end in zip(nearest, (0, -1), strict=True)]
    return _StableRange(branch.isel(bifurcation=np.concatenate(nearest)), period, *sorted(ends))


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
        fates = _settled(probes, {**line.params, "v0": v0}, line.dt, transient=years)
        chaotic = fates["exponents"] > _CLEARLY_CHAOTIC
        return chaotic.mean("start").values, (fates["period"] == period).mean("start").values

    chaotic, captured = shares(across, _LIFETIME)
    lasting = np.flatnonzero(chaotic >= 0.5)
    if not len(lasting) or captured[-1] < _NEARLY_ALL:
        return []
    # Inside a window that opens at a fold, chaos is a transient, though it may be a long one.
    if shares(across[lasting[:1]], 10 * _LIFETIME)[0] < _NEARLY_ALL:
        return []
    return [Crisis(float(across[lasting[-1] : lasting[-1] + 2].mean()), period, float(stable_to))]


def curves_and_crises(params: Params, name: str, *, lines: int, dt: float) -> xr.Dataset:
    """For the plane of v0 and `name`, from so many of its lines, those in the middle first."""
    chosen = sorted(LINES[name][k] for k in (2, 1, 3, 0, 4)[:lines])
    found = {value: transitions({**params, name: value}, name, dt) for value in chosen}
    branches = [branch for line in found.values() for branch in line.branches]
    with _lost_branches_allowed():
        curves = bifurcation_curves(model.seasonal(dt), branches, between=WINDOWS[name])
    crises = [(value, *crisis) for value, line in found.items() for crisis in line.crises]
    known, bounding = curves["v0"].notnull().values, curves["unstable"] == 0
    of_points = {
        "curve_number": np.nonzero(known)[0],
        "curve_parameter": curves[name].where(bounding).values[known],
        "curve_v0": curves["v0"].where(bounding).values[known],
        "curve_reached": _reached(params, name, curves, dt)[known],
    }
    of_curves = {
        "curve_kind": curves["kind"].values,
        "curve_period": curves["cycles"].values,
        "curve_lost": (curves["ending"] == "lost").any("end").values,
    }
    # Each plane has its own lists, so its name goes on every variable and axis.
    return xr.Dataset(
        {f"{key}_{name}": (f"point_in_{name}", values) for key, values in of_points.items()}
        | {f"{key}_{name}": (f"curve_in_{name}", values) for key, values in of_curves.items()}
        | {f"crisis_{name}": ((f"crisis_in_{name}", "place"), np.reshape(crises, (-1, 4)))},
        coords={"place": ["parameter", "v0", "period", "coexisting_from"]},
    )


def _reached(params: Params, name: str, curves: xr.Dataset, dt: float) -> np.ndarray:
    """Whether the paper's start settles on each curve's own cycle, just beside each point."""
    if curves["v0"].isnull().all():
        return np.zeros(curves["v0"].shape, bool)
    beside = _beside(curves, name)

    def fates(start: Any, chosen: np.ndarray) -> xr.Dataset:
        cells = {key: xr.DataArray(x[chosen], dims="start") for key, x in beside.items()}
        return _settled(start, {**params, **cells}, dt)

    tried = np.isfinite(beside["v0"])
    from_start, same = fates(START, tried), np.zeros_like(tried)
    same[tried] = from_start["period"] == curves["cycles"].values[np.nonzero(tried)[0]]
    if same.any():
        # Two cycles of one period are told apart by their exponents, which are exact.
        states = np.stack([curves[x].isel(phase=0) for x in SEIRS.variables], axis=-1)
        from_cycle = fates(states[np.nonzero(same)[:2]], same)["exponents"].values
        same[same] = np.abs(from_cycle - from_start["exponents"].values[same[tried]]) < 1e-5
    return same.any(axis=-1)


def _beside(curves: xr.Dataset, name: str) -> dict[str, np.ndarray]:
    """Both parameters (curve, point, side), a little way off each curve at right angles."""
    (low, high), top = RANGES[name], TOPS[name]
    x, y = (curves[name].values - low) / (high - low), curves["v0"].values / top
    dx, dy = (np.nan_to_num(np.gradient(z, axis=1), nan=1) for z in (x, y))
    across = np.array([-_BESIDE, _BESIDE]) / np.sqrt(dx * dx + dy * dy + 1e-300)[..., None]
    return {
        name: low + (high - low) * (x[..., None] - across * dy[..., None]).clip(0, 1),
        "v0": top * (y[..., None] + across * dx[..., None]).clip(0, 1),
    }
