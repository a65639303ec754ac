"""Figs. 3, 5 and 6: where chaos begins or ends, by period doubling or in a boundary crisis."""

import contextlib
import itertools
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from reproductions.gabrick2024 import model
from reproductions.gabrick2024.experiments.boundary_crises import (
    PROBES,
    RATES_ACROSS_AN_EDGE,
    AbruptEdge,
    Crisis,
    crises_at,
)
from reproductions.gabrick2024.experiments.settling import CLEARLY_CHAOTIC, settled, with_cells
from reproductions.gabrick2024.experiments.threshold import RANGES, invasion_rate
from reproductions.gabrick2024.model import SEIRS, START, TRANSIENT, Params
from sircore import AccuracyWarning, continuation, orbit

ASSUMPTIONS = [
    "The text does not place the crises and doublings of Figs. 3, 5 and 6. We search five upright "
    "lines in each plane, at the ends of every cycle of up to 8 seasons that fills over 1% of a "
    "line. In each cascade into chaos, we mark the last doubling whose doubled cycle shows there.",
    "A boundary crisis there needs a cycle that is stable on both sides, with chaos lasting 20,000 "
    "years on one side and falling onto the cycle on the other. We mark where half of the orbits "
    "fall within 2,000 years.",
]

# The highest v0 in each plane.
MAX_V0 = {"alpha": 0.5, "gamma": 1.0, "beta0": 1.0, "delta": 1.0, "omega": 0.5, "beta1": 0.5}
WINDOWS = {name: {name: RANGES[name], "v0": (0, top)} for name, top in MAX_V0.items()}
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
_LONGEST_PERIOD = 8
# As shares of the line: the narrowest stretch that counts, and how far beyond it its cycle is
# followed. Thinner windows come and go with rounding.
_NARROWEST, _MARGIN = 0.01, 0.1
# A crisis is sought this many rows to either side of the edge of a stretch.
_REACH = 3


class Doubling(NamedTuple):
    v0: float
    period: int  # in seasons, of the cycle that doubles


class Transitions(NamedTuple):
    doublings: list[Doubling]
    crises: list[Crisis]
    lost: int  # cycles that could not be followed
    branches: list[xr.Dataset]  # each with only the bifurcations that end its stable stretch


class _StabilityLimit(NamedTuple):
    """Where a cycle stops being stable, or is followed no further."""

    v0: float
    flip: bool


class _StableInterval(NamedTuple):
    """A branch, and its stable ends below (-1) and above (1), unless continuation failed."""

    branch: xr.Dataset
    period: int
    ends: dict[int, _StabilityLimit]

    def covers(self, period: int, v0: float) -> bool:
        return bool(self.ends) and period == self.period and self.ends[-1].v0 < v0 < self.ends[1].v0


class _LineScan(NamedTuple):
    """What becomes of the paper's start at each of the rates."""

    params: Params
    dt: float
    rates: np.ndarray
    period: np.ndarray  # in seasons, or 0
    chaotic: np.ndarray


@contextlib.contextmanager
def lost_branches_allowed() -> Iterator[None]:
    """A branch may be lost far along its unstable part, which is not needed."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r".* (is lost at|has no first point)", AccuracyWarning)
        yield


def transitions(
    params: Params, name: str, values: Sequence[float], dt: float
) -> dict[float, Transitions]:
    """The period doublings and crises along upright lines, at these values of `name`."""
    found, edges = {}, []
    for value, line in zip(values, _scans(params, name, values, dt), strict=True):
        found[value], own = _without_crises(line, value)
        edges += own
    for value, crisis in crises_at(edges, params, name, dt):
        found[value].crises.append(crisis)
    return found


def _without_crises(line: _LineScan, value: float) -> tuple[Transitions, list[AbruptEdge]]:
    """A line's doublings and branches, and the edges at which it may have crises."""
    rates, stretches, lost = line.rates, _stretches(line), 0
    states, abrupt_edges = _late_states(line, stretches), []
    intervals: list[_StableInterval] = []
    doublings: dict[tuple[int, int], Doubling] = {}  # by the edge of chaos that each leads to
    for rows in stretches:
        middle, edges = rows[len(rows) // 2], {-1: rows[0], 1: rows[-1]}
        period = int(line.period[middle])
        cascades = {side: _cascade_end(line, edge, side) for side, edge in edges.items()}
        abrupt = {side: _meets_chaos(line, edge, side) for side, edge in edges.items()}
        meets_chaos = any(abrupt.values()) or set(cascades.values()) != {None}
        # Cells of a coexisting cycle can break one stretch into several.
        known = any(x.covers(period, rates[middle]) for x in intervals)
        if known and not meets_chaos:
            continue
        interval = _stable_interval(line, rows, start=states[middle][0])
        intervals += [] if known else [interval]
        lost += meets_chaos and not interval.ends
        for side, end in interval.ends.items():
            if abrupt[side]:
                across = _across(line, edges[side], side, stable_to=end.v0)
                probes = states[_first_chaotic(line, edges[side], side)]
                abrupt_edges.append(AbruptEdge(value, period, end.v0, across, probes))
            chaos = cascades[side]
            if chaos is not None and end.flip and side * end.v0 < side * rates[chaos]:
                found = Doubling(end.v0, period)
                earlier = doublings.get((chaos, side), found)
                doublings[chaos, side] = max(found, earlier, key=lambda x: x.period)
    branches = [x.branch for x in intervals]
    return Transitions(list(doublings.values()), [], lost, branches), abrupt_edges


def _scans(params: Params, name: str, values: Sequence[float], dt: float) -> list[_LineScan]:
    """All lines in one sweep, but for the cells that infection cannot invade."""
    rates = np.linspace(0, MAX_V0[name], RATES_ON_A_LINE)
    x, v0 = (z.ravel() for z in np.meshgrid(np.array(values, float), rates, indexing="ij"))
    endemic = invasion_rate(with_cells(params, {name: x, "v0": v0}), dt).values > 0
    period, chaotic = np.zeros(len(x), int), np.zeros(len(x), bool)
    if endemic.any():
        scan = settled(START, with_cells(params, {name: x[endemic], "v0": v0[endemic]}), dt)
        period[endemic] = scan["period"].fillna(0)
        chaotic[endemic] = scan["exponents"] > CLEARLY_CHAOTIC
    rows = zip(values, period.reshape(-1, len(rates)), chaotic.reshape(-1, len(rates)), strict=True)
    return [_LineScan({**params, name: value}, dt, rates, *own) for value, *own in rows]


def _stretches(line: _LineScan) -> list[list[int]]:
    """The rows of each run of one short period that is wide enough to count."""
    runs = itertools.groupby(range(len(line.rates)), key=lambda row: line.period[row])
    short = ([*rows] for period, rows in runs if 0 < period <= _LONGEST_PERIOD)
    return [rows for rows in short if len(rows) > _NARROWEST * len(line.rates)]


def _late_states(line: _LineScan, stretches: list[list[int]]) -> dict[int, np.ndarray]:
    """States (probe, variable) a season apart, in each stretch's middle and the chaos beside it."""
    wanted = {rows[len(rows) // 2] for rows in stretches}
    edges = [end for rows in stretches for end in ((rows[0], -1), (rows[-1], 1))]
    wanted |= {_first_chaotic(line, *end) for end in edges if _meets_chaos(line, *end)}
    if not (rows := sorted(wanted)):
        return {}
    run = orbit(
        model.seasonal(line.dt), START, transient=2 * TRANSIENT,
        duration=(PROBES - 1) * model.season(line.params),
        params={**line.params, "v0": line.rates[rows]},
    )  # fmt: skip
    states = run[list(SEIRS.variables)].to_dataarray().transpose("v0", "time", ...).values
    return dict(zip(rows, states, strict=True))


def _cascade_end(line: _LineScan, edge: int, side: int) -> int | None:
    """The row at which chaos begins beyond an edge, if the cycle's doublings alone lead there."""
    beyond = np.arange(len(line.rates))[edge::side][1:]
    # A lone chaotic row may belong to a coexisting attractor.
    chaotic = np.flatnonzero(line.chaotic[beyond[:-1]] & line.chaotic[beyond[1:]])
    if not chaotic.size:
        return None
    between, doubled = line.period[beyond[: chaotic[0]]], 2 * line.period[edge]
    return int(beyond[chaotic[0]]) if doubled in between and not (between % doubled).any() else None


def _beyond(edge: int, side: int) -> np.ndarray:
    return edge + side * np.arange(1, 2 * _REACH + 1)


def _meets_chaos(line: _LineScan, edge: int, side: int) -> bool:
    rows = _beyond(edge, side)
    return bool(0 <= rows[-1] < len(line.rates) and line.chaotic[rows].mean() > 0.5)


def _first_chaotic(line: _LineScan, edge: int, side: int) -> int:
    rows = _beyond(edge, side)
    return int(rows[line.chaotic[rows]][0])


def _stable_interval(line: _LineScan, rows: list[int], *, start: np.ndarray) -> _StableInterval:
    """Continue the cycle of these rows to where it loses stability on either side."""
    middle, rates, top = rows[len(rows) // 2], line.rates, line.rates[-1]
    limits = np.clip(rates[[rows[0], rows[-1]]] + _MARGIN * top * np.array([-1, 1]), 0, top)
    period = int(line.period[middle])
    with lost_branches_allowed():
        branch = continuation(
            model.seasonal(line.dt), start, along="v0", between=limits, step=0.1,
            cycles=period, log=model.LOGGED, params={**line.params, "v0": rates[middle]},
        )  # fmt: skip
    if branch["status"].item():
        return _StableInterval(branch, period, ends={})
    v0, places = branch["v0"].values[0], branch["at_point"].values
    first = int(np.abs(v0 - rates[middle]).argmin())
    nearest = places[places < first].max(initial=0), places[places > first].min(initial=v0.size - 1)
    flips = places[branch["kind"].values == "flip"]
    lower, upper = sorted(_StabilityLimit(float(v0[k]), k in flips) for k in nearest)
    bounding = branch.isel(bifurcation=np.isin(places, nearest))
    return _StableInterval(bounding, period, ends={-1: lower, 1: upper})


def _across(line: _LineScan, edge: int, side: int, *, stable_to: float) -> np.ndarray:
    """The rates that lead from the chaos across an edge, while the cycle stays stable."""
    outer = side * min(side * stable_to, side * line.rates[edge + side * _REACH])
    return np.linspace(outer, line.rates[edge - side * _REACH], RATES_ACROSS_AN_EDGE + 1)[1:]


def on_lines(params: Params, name: str, *, lines: int, dt: float) -> dict[float, Transitions]:
    """The transitions on so many lines of the plane of v0 and `name`, the middle ones first."""
    chosen = sorted(LINES[name][k] for k in (2, 1, 3, 0, 4)[:lines])
    return transitions(params, name, chosen, dt)


def marks(found: dict[float, Transitions], name: str) -> xr.Dataset:
    crises = [(value, *crisis) for value, line in found.items() for crisis in line.crises]
    doublings = [(value, *flip) for value, line in found.items() for flip in line.doublings]
    # Each plane has its own lists, so its name goes on every variable and axis.
    return xr.Dataset(
        {
            f"crisis_{name}": ((f"crisis_in_{name}", "place"), np.reshape(crises, (-1, 4))),
            f"doubling_{name}": ((f"doubling_in_{name}", "flip"), np.reshape(doublings, (-1, 3))),
            f"lost_{name}": sum(line.lost for line in found.values()),
        },
        coords={"place": ["parameter", *Crisis._fields], "flip": ["parameter", *Doubling._fields]},
    )
