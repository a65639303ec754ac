"""Which reading of the omitted settings gives the pictures that the text describes?"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.alignment import TANGENTS, called_chaotic, log_sali
from reproductions.steklain2021.experiments.cells import (
    CAREFUL,
    QUICK,
    Steps,
    axis,
    plane_axes,
    rounded,
)
from reproductions.steklain2021.model import MEASLES_R0, VACCINATION_RATES

LENGTHS = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
# An island reaches a SALI this small; the ragged edge of the main region does not.
_VERY_SMALL = -12
# What an eye would notice: an edge that moves by 1 in R0, an area that loses a tenth.
VISIBLE_LEAN, VISIBLE_RATIO = 1.0, 0.9
SEVERAL = 3


@dataclass(frozen=True)
class Search:
    columns: int
    rows: int
    steps: Steps
    lengths: tuple[int, ...] = LENGTHS


def shapes(log_index: xr.DataArray) -> xr.Dataset:
    """Measure each (R0, delta) plane of log10 SALI.

    "share", "main" and "island_area" are shares of the plane. "edge" is the R0 at which the main
    region begins, and "lean" is how far that rises over the range of delta. "island_place" puts
    the centre of the islands' area between their least R0 (0) and their greatest (1).
    """
    names = ("share", "main", "edge", "lean", "islands", "island_area", "island_place")
    values = xr.apply_ufunc(
        _shape,
        called_chaotic(log_index),
        log_index < _VERY_SMALL,
        kwargs={"R0": log_index["R0"].values},
        input_core_dims=[["R0", "delta"]] * 2,
        output_core_dims=[[]] * len(names),
        vectorize=True,
    )
    return xr.Dataset(dict(zip(names, values, strict=True)))


def _shape(chaotic: np.ndarray, deep: np.ndarray, R0: np.ndarray) -> tuple[float, ...]:
    """The main region is the one at the largest R0; its edge is where its width would put it."""
    labels, _ = ndimage.label(chaotic, np.ones((3, 3)))
    main = chaotic & np.isin(labels, labels[-1])
    edges = R0[-1] - (R0[-1] - R0[0]) * main.mean(axis=0)
    # The least-squares slope of the edge, in whole numbers so that an upright one gives just 0.
    height = np.arange(1 - len(edges), len(edges), 2)
    narrowing = -(height * main.sum(axis=0)).sum() / (height * height).sum()
    lean = narrowing * np.ptp(height) * np.ptp(R0) / len(R0)
    found = np.unique(labels[deep & ~main])
    islands = np.isin(labels, found)
    at = R0[np.nonzero(islands)[0]]
    place = (at.mean() - at.min()) / np.ptp(at) if len(np.unique(at)) > 1 else np.nan
    return chaotic.mean(), main.mean(), edges.mean(), lean, len(found), islands.mean(), place


def described(shape: xr.Dataset) -> xr.DataArray:
    """Whether each thing that the text says of Figs. 1 and 2 is seen, along "feature"."""
    without, most = shape.isel(p=0, drop=True), shape.isel(p=-1, drop=True)
    several = without["islands"] >= SEVERAL
    shrinks = most < VISIBLE_RATIO * without
    features = {
        "main region at high R₀": (without["main"] > 0) & (without["edge"] >= MEASLES_R0[0]),
        "widest at low δ": without["lean"] > VISIBLE_LEAN,
        "several islands": several,
        "islands grow with R₀": several & (without["island_place"] > 0.5),
        "p shrinks main region": shrinks["main"],
        "p shrinks islands": several & shrinks["island_area"],
    }
    return xr.concat(list(features.values()), "feature").assign_coords(feature=list(features))


def searched_planes(run: Run, search: Search) -> xr.DataArray:
    """log10 SALI along (tangents, length, p, R0, delta), without vaccination and with the most."""
    axes = plane_axes(search.columns, search.rows) | {"p": axis("p", [0, VACCINATION_RATES[-1]])}
    every, planes = int(np.gcd.reduce(search.lengths)), []
    for name, tangents in TANGENTS.items():
        params = run.params(tangents.flow, **axes)
        along = log_sali(params, search.steps, name, max(search.lengths), every)
        planes.append(along.sel(time=list(search.lengths)).rename(time="length"))
    stacked = xr.concat(planes, "tangents").assign_coords(tangents=list(TANGENTS))
    return stacked.transpose("tangents", "length", "p", "R0", "delta")


@experiment(
    draft=Search(40, 5, QUICK, LENGTHS[:-1]),
    standard=Search(196, 11, QUICK),
    paper=Search(391, 41, CAREFUL),
    steps=lambda s: 2 * len(TANGENTS) * s.columns * s.rows * s.steps.count(max(s.lengths)),
)
def readings(run: Run, search: Search) -> xr.Dataset:
    planes = rounded(searched_planes(run, search), 6)
    shape = shapes(planes)
    return shape.assign(log_sali=planes, seen=described(shape).astype(np.int8))
