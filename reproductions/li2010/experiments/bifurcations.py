"""Locate the flips of a cascade, and a tangent bifurcation, from the windows of the scan."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from reproductions.li2010.experiments.windows import GAP, LONGEST_PERIOD, SPACING, Window, chains_of
from reproductions.li2010.model import CHAOTIC, EPIDEMIC, QUASI_PERIODIC, READING_STEP
from sircore import continuation, largest_exponent

# How far before a fold chaos is looked for: ten values of a within one cell of the scan.
BEFORE_FOLD = np.arange(1, 11) * SPACING / 10
_STEPS = 100_000


class FollowedCycles(NamedTuple):
    """A result of `continuation`, and the bifurcations in it that matter, by their indices.

    `opening` is the one at which a cascade's first cycle becomes stable, if that was reached.
    """

    branches: xr.Dataset
    points: list[int]
    opening: list[int]


def widest_cascade(
    params: dict[str, Any], found: list[Window], direction: int
) -> FollowedCycles | None:
    """The scan's widest chain of windows that proves to have two or more flips in succession."""
    cascades = (_cascade(params, chain, direction) for chain in chains_of(found, direction))
    return next((cascade for cascade in cascades if len(cascade.points) > 2), None)


def _cascade(params: dict[str, Any], chain: list[Window], direction: int) -> FollowedCycles:
    """The bifurcation that ends each period's stability, as a moves in this direction.

    A doubled cycle counts only if its flip is supercritical: it must be stable from its birth,
    and lie on the side where its parent is unstable.
    """
    begin, end = min(x.begin for x in chain), max(x.end for x in chain)
    margin = max(end - begin, READING_STEP) / 2
    doublings = (LONGEST_PERIOD // chain[0].period).bit_length() - 1
    found = _follow(params, chain[0], (begin - margin, end + margin), doublings=doublings)
    points = _edge_of_stability(found, chain[0], direction)
    a, stable = found["a"].values, found["stable"].values
    while points and found["kind"][points[-1]] == "flip":
        flip = found.isel(bifurcation=points[-1])
        born_there = np.isclose(a[:, 0], flip["critical"], rtol=0, atol=1e-12)
        doubled = born_there & (found["cycles"] == 2 * flip["critical_cycles"]).values
        supercritical = doubled & (stable[:, 1] == 1) & (direction * (a[:, 1] - a[:, 0]) > 0)
        on_it = np.flatnonzero(supercritical[found["on_branch"].values])
        if not on_it.size:
            break
        points.append(int(min(on_it, key=lambda k: found["at_point"].values[k])))
    return FollowedCycles(
        branches=found, points=points, opening=_edge_of_stability(found, chain[0], -direction)
    )


def first_tangent(
    params: dict[str, Any], found: list[Window]
) -> tuple[FollowedCycles, float] | None:
    """The first fold in the paper's range at which chaos gives way to a stable cycle and a saddle.

    It comes with the exponent of that chaos. Windows that fill only one cell are passed over.
    """
    low, high = QUASI_PERIODIC
    for window in (x for x in found if low < x.begin < high and x.begin < x.end):
        branches = _follow(params, window, (window.begin - GAP, window.end + GAP), doublings=0)
        for k in _edge_of_stability(branches, window, direction=-1):
            fold = branches.isel(bifurcation=k, branch=0)
            place = int(fold["at_point"])
            if fold["kind"] != "fold" or fold["critical"] < low:
                continue
            pair = fold.isel(point=[place - 1, place + 1])
            if sorted(pair["unstable"].values) == [0, 1] and (pair["a"] > fold["critical"]).all():
                exponent = _exponent_before(params, fold.isel(point=place, phase=0))
                if exponent > CHAOTIC:
                    return FollowedCycles(branches=branches, points=[k], opening=[]), exponent
    return None


def _follow(
    params: dict[str, Any], window: Window, between: tuple[float, float], *, doublings: int
) -> xr.Dataset:
    return continuation(
        EPIDEMIC, window.start, along="a", between=between, cycles=window.period,
        doublings=doublings, transient=_STEPS, params=params | {"a": window.inside},
    )  # fmt: skip


def _edge_of_stability(found: xr.Dataset, window: Window, direction: int) -> list[int]:
    """The bifurcation at which the window's own cycle stops being stable, if one was reached."""
    stable = found["stable"].values[0] == 1
    ahead = direction * (found["critical"].values - window.inside)
    edges = []
    for k, place in enumerate(found["at_point"].values):
        beside_stable = stable[max(place - 1, 0) : place + 2].any()
        if found["on_branch"][k] == 0 and ahead[k] > 0 and beside_stable:
            edges.append(k)
    return sorted(edges, key=lambda k: ahead[k])[:1]


def _exponent_before(params: dict[str, Any], fold: xr.Dataset) -> float:
    """The median exponent of orbits that begin where the cycle is about to appear."""
    start, a = (fold["S"].item(), fold["I"].item()), fold["critical"].item() - BEFORE_FOLD
    exponents = largest_exponent(
        EPIDEMIC, start, transient=_STEPS, duration=_STEPS, params=params | {"a": a}
    )
    return float(np.median(exponents))
