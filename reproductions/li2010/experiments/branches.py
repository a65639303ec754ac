"""The cycles behind the cascades and the tangent bifurcation, with orbit diagrams around them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.li2010.experiments.bifurcations import (
    FollowedCycles,
    first_tangent,
    widest_cascade,
)
from reproductions.li2010.experiments.windows import (
    CARRIED,
    DIRECTIONS,
    FRESH,
    SCANNED,
    periodic_windows,
)
from reproductions.li2010.model import EPIDEMIC, START
from sircore import axis, hysteresis, largest_exponent, orbit

TANGENT = "tangent bifurcation"
OVERVIEW = (0.47, 0.56)

_CURVES = {"case": str, "a": float, "S": float, "stable": float, "period": int}
_POINTS = {"case": str, "a": float, "S": float, "kind": str, "period": int}


@dataclass(frozen=True, kw_only=True)
class BranchSearch:
    """`starts` and `transient` are the scan's. A diagram has `values` of a, and `kept` of S."""

    starts: int
    transient: int
    values: int
    kept: int


def case_of(change: str, method: str) -> str:
    return f"{change}, with {method}"


def opening_of(case: str) -> str:
    return f"the opening of {case}"


CLOSE_UPS = {"tangent": TANGENT, "halving": case_of("halving", FRESH)}


# Fewer starts miss the narrow windows, so every quality has the same scan.
@experiment(
    draft=BranchSearch(starts=32, transient=10_000, values=100, kept=40),
    standard=BranchSearch(starts=32, transient=10_000, values=400, kept=100),
    paper=BranchSearch(starts=32, transient=10_000, values=1_600, kept=300),
    steps=lambda s: s.transient * (2 * len(SCANNED) * (s.starts + 1) + 8 * s.values),
)
def branches(run: Run, search: BranchSearch) -> xr.Dataset:
    """Curves along "row" and bifurcations along "bifurcation", each with the case it belongs to."""
    params = run.params(EPIDEMIC, a=OVERVIEW)
    cases, exponent = _locate(params, search)
    curves = [row for case, found in cases.items() for row in _curves(case, found)]
    points = [row for case, found in cases.items() for row in _points(case, found)]
    data = _table(curves, _CURVES, prefix="curve", dim="row")
    data |= _table(points, _POINTS, prefix="critical", dim="bifurcation")
    data |= {"exponent_before_fold": exponent, "S": _overview(params, search)}
    for name, case in CLOSE_UPS.items():
        if case in cases:
            data |= _close_up(name, params, cases[case], search)
    return xr.Dataset(data)


def _locate(
    params: dict[str, Any], search: BranchSearch
) -> tuple[dict[str, FollowedCycles], float]:
    cases, exponent = {}, np.nan
    for method in (FRESH, CARRIED):
        found = periodic_windows(params, method, starts=search.starts, transient=search.transient)
        for change, direction in DIRECTIONS.items():
            if cascade := widest_cascade(params, found, direction):
                cases[case_of(change, method)] = cascade
        if method == FRESH and (fold := first_tangent(params, found)):
            cases[TANGENT], exponent = fold
    return cases, exponent


def _table(rows: list[Any], columns: dict[str, type], *, prefix: str, dim: str) -> dict[str, Any]:
    table = pd.DataFrame(rows, columns=list(columns))
    return {f"{prefix}_{x}": (dim, table[x].to_numpy().astype(kind)) for x, kind in columns.items()}


def _critical_cycle(found: FollowedCycles, k: int) -> xr.Dataset:
    """The cycle at the bifurcation with this index."""
    point = found.branches.isel(bifurcation=k)
    return point.isel(branch=int(point["on_branch"]), point=int(point["at_point"]))


def _shown_phases(case: str, found: FollowedCycles, period: int) -> range:
    """One point of the shortest cycle, and the points into which it splits.

    It is the highest, or in a close-up the one that moves most, where branches lie furthest apart.
    """
    first = _critical_cycle(found, found.points[0])
    S = found.branches["S"].isel(branch=0, phase=slice(int(first["cycles"])))
    merit = S.max("point") - S.min("point") if case in CLOSE_UPS.values() else first["S"]
    return range(int(merit.argmax("phase")), period, int(first["cycles"]))


def _curves(case: str, found: FollowedCycles) -> list[tuple[Any, ...]]:
    """A row without values ends each curve."""
    rows: list[tuple[Any, ...]] = []
    for k in found.points:
        branch = found.branches.isel(branch=int(found.branches["on_branch"][k]))
        branch, period = branch.dropna("point", subset=["a"]), int(branch["cycles"])
        for phase in _shown_phases(case, found, period):
            columns = branch["a"].values, branch["S"].values[:, phase], branch["stable"].values
            rows += [(case, *values, period) for values in zip(*columns, strict=True)]
            rows.append((case, np.nan, np.nan, np.nan, period))
    return rows


def _points(case: str, found: FollowedCycles) -> list[tuple[Any, ...]]:
    rows = []
    for k in found.opening + found.points:
        point, name = _critical_cycle(found, k), opening_of(case) if k in found.opening else case
        period = int(point["cycles"])
        S = point["S"].values[_shown_phases(case, found, period)].max()
        rows.append((name, point["critical"].item(), S, point["kind"].item(), period))
    return rows


def _overview(params: dict[str, Any], search: BranchSearch) -> xr.DataArray:
    swept = params | {"a": axis("a", np.linspace(*OVERVIEW, 2 * search.values))}
    common: dict[str, Any] = {"transient": search.transient, "duration": search.kept - 1}
    fresh = orbit(EPIDEMIC, START, params=swept, **common)["S"]
    carried = hysteresis(EPIDEMIC, START, along="a", nudge=0, params=swept, **common)["S"]
    both = [fresh.values, carried.sel(direction="forward").transpose(*fresh.dims).values]
    return xr.DataArray(
        both, {"method": [FRESH, CARRIED], "a": swept["a"]}, ("method", *fresh.dims)
    )


def _close_up(
    name: str, params: dict[str, Any], found: FollowedCycles, search: BranchSearch
) -> dict[str, Any]:
    """The orbits that begin on the cycle, and those of their values that fall near its branches."""
    first, last = (_critical_cycle(found, k) for k in (found.points[0], found.points[-1]))
    # A cascade is framed by its own width, and a lone fold by that of its window.
    stable = found.branches.isel(branch=0).where(lambda branch: branch["stable"] == 1)["a"]
    span = float(abs(last["critical"] - first["critical"]) or stable.max() - stable.min())
    middle = float(first["critical"] + last["critical"]) / 2
    a = axis(f"{name}_a", middle + span * np.linspace(-1, 1, search.values))

    rows = np.array([row[1:3] for row in _curves(CLOSE_UPS[name], found)])
    framed = rows[(rows[:, 0] >= a.values[0]) & (rows[:, 0] <= a.values[-1]), 1]
    low, high = framed.min() - np.ptp(framed) / 4, framed.max() + np.ptp(framed) / 4

    start = first["S"].item(0), first["I"].item(0)
    common: dict[str, Any] = {"transient": search.transient, "params": params | {"a": a}}
    S = orbit(EPIDEMIC, start, duration=search.kept * int(first["cycles"]), **common)["S"].values
    near = (low < S) & (high > S)
    earliest = np.argsort(~near, axis=1, kind="stable")[:, : search.kept]
    kept = np.take_along_axis(np.where(near, S, np.nan), earliest, axis=1)
    exponent = largest_exponent(EPIDEMIC, start, duration=5 * search.transient, **common)
    return {
        f"{name}_S": xr.DataArray(kept, a.coords, (*a.dims, "visit")),
        f"{name}_exponent": xr.DataArray(exponent.values, a.coords),
    }
