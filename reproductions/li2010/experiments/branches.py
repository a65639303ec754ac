"""The cycles behind the cascades and the tangent bifurcation, and the orbit diagram around them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.li2010.experiments.bifurcations import (
    FollowedCycles,
    widest_cascade,
    widest_tangent,
)
from reproductions.li2010.experiments.windows import (
    CARRIED,
    DIRECTIONS,
    FRESH,
    SCANNED,
    periodic_windows,
)
from reproductions.li2010.model import EPIDEMIC, START
from sircore import axis, hysteresis, orbit

TANGENT = "tangent"
OVERVIEW = (0.47, 0.56)

_CURVES = {"case": str, "a": float, "S": float, "stable": float, "period": int}
_POINTS = {"case": str, "a": float, "S": float, "kind": str, "period": int}


@dataclass(frozen=True, kw_only=True)
class BranchSearch:
    """The scan's `starts` and `transient`, and the diagram's `values` of a and `kept` of S."""

    starts: int
    transient: int
    values: int
    kept: int


def case_of(change: str, method: str) -> str:
    return f"{change}, with {method}"


def points_of(data: xr.Dataset, case: str) -> xr.Dataset:
    """The bifurcations of one case, as a grows."""
    return data.isel(bifurcation=data["critical_case"] == case).sortby("critical_a")


def width_of(data: xr.Dataset, case: str) -> float:
    """The stretch of a between its first and last bifurcation, or 0 if none was found."""
    a = points_of(data, case)["critical_a"].values
    return float(np.ptp(a)) if a.size else 0.0


# Fewer starts miss the narrow windows, so every quality has the same scan.
@experiment(
    draft=BranchSearch(starts=32, transient=10_000, values=200, kept=40),
    standard=BranchSearch(starts=32, transient=10_000, values=800, kept=100),
    paper=BranchSearch(starts=32, transient=10_000, values=3_200, kept=300),
    steps=lambda s: s.transient * (2 * len(SCANNED) * (s.starts + 1) + 3 * s.values),
)
def branches(run: Run, search: BranchSearch) -> xr.Dataset:
    """Curves along "row" and bifurcations along "bifurcation", each with the case it belongs to."""
    params = run.params(EPIDEMIC, a=OVERVIEW)
    cases = _locate(params, search)
    curves = [row for case, found in cases.items() for row in _curves(case, found)]
    points = [row for case, found in cases.items() for row in _points(case, found)]
    data = _table(curves, _CURVES, prefix="curve", dim="row")
    data |= _table(points, _POINTS, prefix="critical", dim="bifurcation")
    return xr.Dataset(data | {"S": _overview(params, search)})


def _locate(params: dict[str, Any], search: BranchSearch) -> dict[str, FollowedCycles]:
    cases = {}
    for method in (FRESH, CARRIED):
        found = periodic_windows(params, method, starts=search.starts, transient=search.transient)
        for change, direction in DIRECTIONS.items():
            if cascade := widest_cascade(params, found, direction):
                cases[case_of(change, method)] = cascade
        if tangent := widest_tangent(params, found):
            cases[case_of(TANGENT, method)] = tangent
    return cases


def _table(rows: list[Any], columns: dict[str, type], *, prefix: str, dim: str) -> dict[str, Any]:
    table = pd.DataFrame(rows, columns=list(columns))
    return {f"{prefix}_{x}": (dim, table[x].to_numpy().astype(kind)) for x, kind in columns.items()}


def _critical_cycle(found: FollowedCycles, k: int) -> xr.Dataset:
    """The cycle at the bifurcation with this index."""
    point = found.branches.isel(bifurcation=k)
    return point.isel(branch=int(point["on_branch"]), point=int(point["at_point"]))


def _shown_phases(found: FollowedCycles, period: int) -> range:
    """The point of the shortest cycle that moves or splits most, and its descendants."""
    first, last = (_critical_cycle(found, k) for k in (found.points[0], found.points[-1]))
    shortest = int(first["cycles"])
    S = np.concatenate([x["S"].values[: int(x["cycles"])] for x in (first, last)])
    return range(int(np.ptp(S.reshape(-1, shortest), axis=0).argmax()), period, shortest)


def _curves(case: str, found: FollowedCycles) -> list[tuple[Any, ...]]:
    """The branches as rows of one table, in which a row without values ends each curve."""
    rows: list[tuple[Any, ...]] = []
    for index in np.unique(found.branches["on_branch"].values[found.points]):
        branch = found.branches.isel(branch=int(index))
        branch, period = branch.dropna("point", subset=["a"]), int(branch["cycles"])
        for phase in _shown_phases(found, period):
            columns = branch["a"].values, branch["S"].values[:, phase], branch["stable"].values
            rows += [(case, *values, period) for values in zip(*columns, strict=True)]
            rows.append((case, np.nan, np.nan, np.nan, period))
    return rows


def _points(case: str, found: FollowedCycles) -> list[tuple[Any, ...]]:
    rows = []
    for k in found.points:
        point = _critical_cycle(found, k)
        period = int(point["cycles"])
        S = point["S"].values[_shown_phases(found, period)].max()
        rows.append((case, point["critical"].item(), S, point["kind"].item(), period))
    return rows


def _overview(params: dict[str, Any], search: BranchSearch) -> xr.DataArray:
    swept = params | {"a": axis("a", np.linspace(*OVERVIEW, search.values))}
    common: dict[str, Any] = {"transient": search.transient, "duration": search.kept - 1}
    fresh = orbit(EPIDEMIC, START, params=swept, **common)["S"]
    carried = hysteresis(EPIDEMIC, START, along="a", nudge=0, params=swept, **common)["S"]
    both = [fresh.values, carried.sel(direction="forward").transpose(*fresh.dims).values]
    return xr.DataArray(
        both, {"method": [FRESH, CARRIED], "a": swept["a"]}, ("method", *fresh.dims)
    )
