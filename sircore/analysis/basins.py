"""Coexisting attractors, and the share of the starts that each one draws."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from sircore.analysis.periods import comparable, least_period
from sircore.checks import positive_number, require_unused
from sircore.compiler.health import Status
from sircore.compiler.stepper import Cells
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System

# An orbit that just repeats within the tolerance can still be several tolerances from its limit.
_SAME_POINT = 10
_SAME_CLOUD = 3
_SETTLING = 10
_PROBES = 16
_LEAST_SAMPLES = 5


class _Attractor(NamedTuple):
    period: int
    members: np.ndarray
    point: np.ndarray
    place: np.ndarray  # orders the attractors of one period
    slack: np.ndarray  # how well `place` is known


def basins(
    system: System,
    start: Any,
    *,
    transient: float,
    duration: float,
    every: float | None = None,
    tolerance: float = 1e-6,
    log: Sequence[str] = (),
    params: Params | None = None,
) -> xr.Dataset:
    """Find the attractors that many starts reach, separately for each set of parameters.

    `start` is a table with a state in each row, or holds DataArrays. Orbits are sampled and
    compared as in `periods`. Two of them share an attractor if

    - one repeats and the other ends within ten tolerances of one of its points, in any phase; or
    - neither repeats and their later halves mingle: the median distance from the samples of one to
      the nearest of the other's is at most three times that within either. Groups grow by this
      rule until no orbit joins, so chaotic attractors are told apart if the gap between them is
      wider than the gaps between samples. Give them a hundred samples or more.

    An orbit that is still closing in on a cycle, and has reached no attractor of another start,
    has the status NOT_CONVERGED. A start on an invariant set reports that set, stable or not.

    Returns "label" and "status" for each start, and along "attractor" its "period" (0 if it does
    not repeat), "fraction" of all the starts and one "point", padded with NaN. Labels count from 0
    by period, the non-repeating last, and then by position, whatever the order of the starts.
    """
    grid = Grid(system, start, params)
    if every is None and isinstance(system, Flow) and system.period is None:
        raise InputError("the basins of a flow need `every`, such as the period of its forcing")
    tolerance = positive_number("tolerance", tolerance)
    schedule = Schedule.of(system, grid, transient, duration, every)
    if schedule.samples < _LEAST_SAMPLES:
        raise InputError(f"duration must be at least {_LEAST_SAMPLES - 1} times `every`")
    swept = {
        dim for name in system.defaults if name in grid.coords for dim in grid.coords[name].dims
    }
    outer = {dim: size for dim, size in grid.sizes.items() if dim in swept}
    if len(outer) == len(grid.sizes):
        raise InputError("basins needs many starts: a table with one state in each row")
    require_unused(
        "basins", ("label", "fraction", "point", "attractor"), [*grid.sizes, *grid.coords]
    )

    logged = system.positions(log)
    names = system.names(log)
    settings = {"schedule": schedule, "tolerance": tolerance, "log": names}
    tail = {"_sample": schedule.samples // 2 + 1, "variable": len(system.variables)}
    outputs = {"_tail": tail, "period": {}, "_settling": {}, "_spacing": {}}
    held = 6 * schedule.samples * len(system.variables)
    orbits = sweep(
        system, grid, Analysis("basins", _follow, settings, outputs, schedule.steps, held)
    )
    orbits = orbits.transpose(*outer, ...)

    cells = math.prod(outer.values())
    tails = orbits["_tail"].values.reshape(cells, -1, *tail.values())
    period, settling, spacing, status = (
        orbits[name].values.reshape(cells, -1).copy()
        for name in ("period", "_settling", "_spacing", "status")
    )
    found = [
        _attractors(*cell, tolerance, logged)
        for cell in zip(tails, period, settling, spacing, strict=True)
    ]
    most = max(1, *map(len, found))
    label = np.full(status.shape, np.nan)
    table = np.full((cells, most, 2 + len(system.variables)), np.nan)
    for cell, attractors in enumerate(found):
        for k, attractor in enumerate(attractors):
            label[cell, attractor.members] = k
            share = len(attractor.members) / label.shape[1]
            table[cell, k] = attractor.period, share, *attractor.point
    status[np.isnan(label) & (status == Status.OK)] = Status.NOT_CONVERGED

    each, listed = orbits["status"], (*outer, "attractor")
    table = table.reshape(*outer.values(), most, -1)
    variables = {
        "label": (each.dims, label.reshape(each.shape)),
        "period": (listed, table[..., 0]),
        "fraction": (listed, table[..., 1]),
        "point": ((*listed, "variable"), table[..., 2:]),
        "status": (each.dims, status.reshape(each.shape), each.attrs),
    }
    axes = {"attractor": np.arange(most), "variable": list(system.variables)}
    return xr.Dataset(variables, grid.coords | axes, orbits.attrs)


def _follow(
    system: System, cells: Cells, schedule: Schedule, tolerance: float, log: Sequence[str]
) -> Arrays:
    run = schedule.sample(system, cells)
    logged, half = system.positions(log), schedule.samples // 2 + 1
    period = least_period(run.states, tolerance, logged)
    settling, spacing = np.zeros((2, len(period)))
    loose = (period == 0) & (run.status == Status.OK)
    states = run.states[loose]
    scaled = comparable(states, logged) / _units(states[:, -half:], logged)
    settling[loose], spacing[loose] = _is_settling(scaled), _spacing(scaled[:, -half:])
    summary = {"_tail": run.states[:, -half:], "_settling": settling, "_spacing": spacing}
    return summary | {"period": period, "status": run.status}


def _units(states: np.ndarray, log: Sequence[int]) -> np.ndarray:
    """What a tolerance is relative to, for states (..., sample, variable)."""
    units = np.maximum(1, np.abs(states).max(axis=-2, keepdims=True))
    units[..., list(log)] = 1
    return units


def _is_settling(states: np.ndarray) -> np.ndarray:
    """Whether the orbit repeats far better late than early, at the lag that suits its end best."""
    count = states.shape[1]
    returns = np.abs(states[:, -2 : -2 - count // 4 : -1] - states[:, -1:]).max(axis=-1)
    lags = 1 + returns.argmin(axis=1)
    settling = np.zeros(len(states), bool)
    for lag in np.unique(lags):
        chosen = states[lags == lag]
        gaps = np.abs(chosen[:, lag:] - chosen[:, :-lag]).max(axis=-1)
        early, late = np.array_split(gaps, 2, axis=1)
        settling[lags == lag] = early.max(axis=1) > _SETTLING * late.max(axis=1)
    return settling


def _probes(count: int) -> np.ndarray:
    return np.unique(np.linspace(0, count - 1, _PROBES).round().astype(int))


def _spacing(states: np.ndarray) -> np.ndarray:
    """The median distance from a sample to the nearest other one of the same orbit."""
    nearest = []
    for probe in _probes(states.shape[1]):
        squares = sum(np.square(x - x[:, [probe]]) for x in np.moveaxis(states, -1, 0))
        nearest.append(np.delete(squares, probe, axis=1).min(axis=1))
    return np.median(np.sqrt(nearest), axis=0)


def _attractors(
    tails: np.ndarray,
    period: np.ndarray,
    settling: np.ndarray,
    spacing: np.ndarray,
    tolerance: float,
    log: Sequence[int],
) -> list[_Attractor]:
    """Of one set of parameters, in the order of their labels."""
    # Orbits are taken in an order of their own, so that the order of the starts cannot matter.
    order = np.lexsort((*tails[:, 0].T, *tails[:, -1].T, period))
    free = order[np.isfinite(period[order])]
    found = list(_cycles(tails, period, free, _SAME_POINT * tolerance, log))
    taken = np.concatenate([free[:0], *(cycle.members for cycle in found)])
    free = free[~np.isin(free, taken)]
    found += _clouds(tails, spacing, settling == 0, free, _SAME_POINT * tolerance, log)

    def compare(a: _Attractor, b: _Attractor) -> int:
        if a.period != b.period:
            return -1 if (a.period or math.inf) < (b.period or math.inf) else 1
        return _compare(a.place, b.place, np.maximum(a.slack, b.slack))

    return sorted(found, key=functools.cmp_to_key(compare))


def _compare(a: np.ndarray, b: np.ndarray, slack: np.ndarray) -> int:
    """By the first variable in which two points differ by more than noise."""
    return int(np.sign(a - b)[np.argmax(np.abs(a - b) > slack)])


def _cycles(
    tails: np.ndarray, period: np.ndarray, free: np.ndarray, radius: float, log: Sequence[int]
) -> Iterator[_Attractor]:
    ends = comparable(tails[:, -1], log)
    while (repeating := free[period[free] > 0]).size:
        shortest = repeating[period[repeating] == period[repeating[0]]]
        length = int(period[shortest[0]])
        # The orbit that repeats best is the nearest to the cycle.
        drift = np.abs(comparable(tails[shortest, -1 - length], log) - ends[shortest]).max(axis=1)
        cycle = tails[shortest[drift.argmin()], -length:]
        points, slack = comparable(cycle, log), radius * _units(cycle, log)[0]
        joins = np.zeros(len(free), bool)
        for point in points:
            joins |= (np.abs(ends[free] - point) <= slack).all(axis=1)
        first = 0
        for k, point in enumerate(points):
            first = k if _compare(point, points[first], slack) < 0 else first
        yield _Attractor(length, free[joins], cycle[first], points[first], slack)
        free = free[~joins]


def _clouds(
    tails: np.ndarray,
    spacing: np.ndarray,
    steady: np.ndarray,
    free: np.ndarray,
    radius: float,
    log: Sequence[int],
) -> Iterator[_Attractor]:
    """Chaos that lingers by an unstable cycle seems to settle: it joins groups but starts none."""
    probes = comparable(tails[:, _probes(tails.shape[1])], log)
    spacing = np.where(steady, spacing, 0)
    while (seeds := free[steady[free]]).size:
        seed, members, free = seeds[0], seeds[:1], free[free != seeds[0]]
        units = _units(tails[seed], log)[0]
        reach = np.maximum(_SAME_CLOUD * np.maximum(spacing, spacing[seed]), radius)
        nearest, joined = np.full(probes.shape[:2], np.inf), members
        while joined.size and free.size:
            tree = KDTree(comparable(tails[joined], log).reshape(-1, len(units)) / units)
            gaps = tree.query(probes[free] / units, distance_upper_bound=2 * reach[free].max())[0]
            nearest[free] = np.minimum(nearest[free], gaps)
            joins = np.median(nearest[free], axis=1) <= reach[free]
            joined, free = free[joins], free[~joins]
            members = np.concatenate([members, joined])
        samples = comparable(tails[members], log).reshape(-1, len(units))
        slack = samples.std(axis=0) / 2 + radius * units
        yield _Attractor(0, members, tails[seed, -1], samples.mean(axis=0), slack)
