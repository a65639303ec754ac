"""Which reading of the omitted settings gives the pictures that the text describes?"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.alignment import TANGENTS, called_chaotic, sali_along
from reproductions.steklain2021.experiments.cells import CAREFUL, QUICK, Steps, plane_axes, rounded
from reproductions.steklain2021.experiments.death_rate import yearly_death_rate
from reproductions.steklain2021.printed import MEASLES_R0, VACCINATION_RATES
from sircore import axis

LENGTHS = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
# With the death rate read per year, SALI has collapsed over most of the plane by the last of these.
_SHORTER_LENGTHS = LENGTHS[:-2]
# An island reaches a SALI this small; the ragged edge of the main region does not.
_VERY_SMALL = -12
# What an eye would notice: an area that loses a tenth.
VISIBLE_RATIO = 0.9
# A region lies at low delta if it is at most half as wide at high delta.
TAPERED = 0.5
_SEVERAL = 3
_NEIGHBOURS = np.ones((3, 3))


@dataclass(frozen=True, kw_only=True)
class ReadingSearch:
    columns: int
    rows: int
    steps: Steps
    lengths: tuple[int, ...] = LENGTHS


def shapes(log_index: xr.DataArray) -> xr.Dataset:
    """Measure each (R0, delta) plane of log10 SALI.

    "share", "main" and "island_area" are shares of the plane. "edge" is the R0 at which the main
    region begins where it is widest, and "taper" is its area in the upper half of the range of
    delta over that in the lower half. "island_place" puts the centre of the islands' area between
    their least R0 (0) and their greatest (1).
    """
    names = ("share", "main", "edge", "taper", "islands", "island_area", "island_place")
    chaotic, plane = called_chaotic(log_index), ["R0", "delta"]
    # Decided without vaccination, so that the same region is followed as p grows.
    without = chaotic.isel(p=0, drop=True, missing_dims="ignore")
    wedge = xr.apply_ufunc(_has_wedge, without, input_core_dims=[plane], vectorize=True)
    values = xr.apply_ufunc(
        _shape,
        chaotic,
        log_index < _VERY_SMALL,
        wedge,
        kwargs={"R0": log_index["R0"].values},
        input_core_dims=[plane, plane, []],
        output_core_dims=[[]] * len(names),
        vectorize=True,
    )
    return xr.Dataset(dict(zip(names, values, strict=True)))


def _shape(chaotic: np.ndarray, deep: np.ndarray, wedge: bool, R0: np.ndarray) -> tuple[float, ...]:
    """The main region is the wedge that the text describes or, failing that, the one at high R0."""
    if wedge:
        main = _foot(chaotic)
    else:
        labels, _ = ndimage.label(chaotic, _NEIGHBOURS)
        main = chaotic & np.isin(labels, labels[-1])
    edge = R0[-1] - np.ptp(R0) * main.mean(axis=0).max()
    labels, _ = ndimage.label(chaotic & ~main, _NEIGHBOURS)
    found = np.unique(labels[deep & ~main])
    islands = np.isin(labels, found)
    island_r0 = R0[np.nonzero(islands)[0]]
    place = np.nan
    if len(np.unique(island_r0)) > 1:
        place = (island_r0.mean() - island_r0.min()) / np.ptp(island_r0)
    return chaotic.mean(), main.mean(), edge, _taper(main), len(found), islands.mean(), place


def _foot(chaotic: np.ndarray) -> np.ndarray:
    """The cells that rise without a gap from delta = 0, in one piece with the largest R0."""
    labels, _ = ndimage.label(np.logical_and.accumulate(chaotic, axis=1))
    return (labels > 0) & (labels == labels[-1, 0])


def _has_wedge(chaotic: np.ndarray) -> bool:
    return _taper(_foot(chaotic)) < TAPERED


def _taper(region: np.ndarray) -> float:
    half = region.shape[1] // 2
    lower, upper = region[:, :half].sum(), region[:, -half:].sum()
    return upper / lower if lower else np.nan


def has_islands(shape: xr.Dataset) -> xr.DataArray:
    """Several, and small as the text says: together they cover less than the main region."""
    return (shape["islands"] >= _SEVERAL) & (shape["island_area"] < shape["main"])


def described(shape: xr.Dataset) -> xr.DataArray:
    """Whether each thing that the text says of Figs. 1 and 2 is seen, along "feature"."""
    without, vaccinated = shape.isel(p=0, drop=True), shape.isel(p=-1, drop=True)
    several = has_islands(without)
    shrinks = vaccinated < VISIBLE_RATIO * without
    features = {
        "main region at high R₀": (without["main"] > 0) & (without["edge"] >= MEASLES_R0[0]),
        "widest at low δ": without["taper"] < TAPERED,
        "several small islands": several,
        "islands grow with R₀": several & (without["island_place"] > 0.5),
        "p shrinks main region": shrinks["main"],
        "p shrinks islands": several & shrinks["island_area"],
    }
    return xr.concat(list(features.values()), "feature").assign_coords(feature=list(features))


def _search_readings(run: Run, search: ReadingSearch, **given: float) -> xr.Dataset:
    """SALI along (tangents, length, p, R0, delta), without vaccination and with the most."""
    axes = plane_axes(columns=search.columns, rows=search.rows)
    axes["p"] = axis("p", [0.0, VACCINATION_RATES[-1]])
    each = []
    for name, tangents in TANGENTS.items():
        params = run.params(tangents.flow, **axes, **given)
        each.append(sali_along(params, search.steps, tangents=name, lengths=search.lengths))
    planes = xr.concat(each, "tangents").assign_coords(tangents=list(TANGENTS))
    planes = planes.transpose("tangents", "length", "p", "R0", "delta").map(rounded, bits=6)
    shape = shapes(planes["log_sali"])
    return shape.assign(planes.data_vars).assign(seen=described(shape).astype(np.int8))


def _cost(search: ReadingSearch) -> float:
    cells = 2 * len(TANGENTS) * search.columns * search.rows
    return cells * search.steps.count(max(search.lengths))


@experiment(
    draft=ReadingSearch(columns=40, rows=5, steps=QUICK, lengths=LENGTHS[:-1]),
    standard=ReadingSearch(columns=196, rows=21, steps=QUICK),
    paper=ReadingSearch(columns=391, rows=41, steps=CAREFUL),
    steps=_cost,
)
def readings(run: Run, search: ReadingSearch) -> xr.Dataset:
    return _search_readings(run, search)


@experiment(
    draft=ReadingSearch(columns=40, rows=5, steps=QUICK, lengths=_SHORTER_LENGTHS),
    standard=ReadingSearch(columns=118, rows=21, steps=QUICK, lengths=_SHORTER_LENGTHS),
    paper=ReadingSearch(columns=391, rows=81, steps=CAREFUL, lengths=_SHORTER_LENGTHS),
    steps=_cost,
)
def yearly_readings(run: Run, search: ReadingSearch) -> xr.Dataset:
    """The same search with the death rate read per year."""
    return _search_readings(run, search, mu=yearly_death_rate(run))
