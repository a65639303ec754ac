"""The six features that the text describes in Figs. 1 and 2, measured on planes of SALI."""

import numpy as np
import scipy
import xarray as xr

from reproductions.steklain2021.experiments.alignment import is_marked
from reproductions.steklain2021.printed import MEASLES_R0

# An island reaches a "very small" SALI, which we take to be this.
_VERY_SMALL = -12
# What an eye would notice: an area that loses a tenth.
VISIBLE_RATIO = 0.9
# A region lies at low delta if it is at most half as wide at high delta.
TAPERED = 0.5
_SEVERAL = 3
_NEIGHBOURS = np.ones((3, 3))


def shapes(log_sali: xr.DataArray) -> xr.Dataset:
    """Measure each (R0, delta) plane of log10 SALI. A measure of something absent is NaN.

    "share", "main" and "island_area" are shares of the plane. "edge" is the R0 at which the main
    region begins where it is widest, and "taper" is its area in the upper half of the range of
    delta over that in the lower half. "island_place" puts the centre of the islands' area between
    their least R0 (0) and their greatest (1). "in_island" tells which cells they cover.
    """
    names = ("share", "main", "edge", "taper", "islands", "island_area", "island_place")
    marked, plane = is_marked(log_sali), ["R0", "delta"]
    # Decided without vaccination, so that the same region is followed as p grows.
    without = marked.isel(p=0, drop=True, missing_dims="ignore")
    wedge = xr.apply_ufunc(_has_wedge, without, input_core_dims=[plane], vectorize=True)
    values = xr.apply_ufunc(
        _shape,
        marked,
        log_sali < _VERY_SMALL,
        wedge,
        kwargs={"R0": log_sali["R0"].values},
        input_core_dims=[plane, plane, []],
        output_core_dims=[*[[]] * len(names), plane],
        vectorize=True,
    )
    return xr.Dataset(dict(zip((*names, "in_island"), values, strict=True)))


def _shape(
    marked: np.ndarray, deep: np.ndarray, wedge: bool, R0: np.ndarray
) -> tuple[float | np.ndarray, ...]:
    """Measure one plane. Its main region is the text's wedge or, failing that, that at high R0."""
    if wedge:
        main = _foot(marked)
    else:
        labels, _ = scipy.ndimage.label(marked, _NEIGHBOURS)
        main = marked & np.isin(labels, labels[-1])
    edge = R0[-1] - np.ptp(R0) * main.mean(axis=0).max()
    labels, _ = scipy.ndimage.label(marked & ~main, _NEIGHBOURS)
    found = np.unique(labels[deep & ~main])
    islands = np.isin(labels, found)
    island_r0 = R0[np.nonzero(islands)[0]]
    place = np.nan
    if len(np.unique(island_r0)) > 1:
        place = (island_r0.mean() - island_r0.min()) / np.ptp(island_r0)
    sizes = marked.mean(), main.mean(), edge, _taper(main)
    return *sizes, len(found), islands.mean(), place, islands


def _foot(marked: np.ndarray) -> np.ndarray:
    """The cells that rise without a gap from delta = 0, in one piece with the largest R0."""
    labels, _ = scipy.ndimage.label(np.logical_and.accumulate(marked, axis=1))
    return (labels > 0) & (labels == labels[-1, 0])


def _has_wedge(marked: np.ndarray) -> bool:
    return _taper(_foot(marked)) < TAPERED


def _taper(region: np.ndarray) -> float:
    half = region.shape[1] // 2
    lower, upper = region[:, :half].sum(), region[:, -half:].sum()
    return upper / lower if lower else np.nan


def has_islands(shape: xr.Dataset) -> xr.DataArray:
    """Whether there are several islands, small as the text says: in all, below the main region."""
    return (shape["islands"] >= _SEVERAL) & (shape["island_area"] < shape["main"])


def described(
    shape: xr.Dataset,
    *,
    islands_grow: bool = True,
    main_shrinks: bool = True,
    islands_shrink: bool = True,
) -> xr.DataArray:
    """Whether each feature is seen, along "feature". The options reverse what the text says."""
    without, vaccinated = shape.isel(p=0, drop=True), shape.isel(p=-1, drop=True)
    several, place = has_islands(without), without["island_place"]

    def changes(area: str, shrinks: bool) -> xr.DataArray:
        less, more = (vaccinated, without) if shrinks else (without, vaccinated)
        return less[area] < VISIBLE_RATIO * more[area]

    features = {
        "main region at high R₀": (without["main"] > 0) & (without["edge"] >= MEASLES_R0[0]),
        "widest at low δ": without["taper"] < TAPERED,
        "several small islands": several,
        "islands grow with R₀": several & (place > 0.5 if islands_grow else place < 0.5),
        "p shrinks main region": changes("main", main_shrinks),
        "p shrinks islands": several & changes("island_area", islands_shrink),
    }
    return xr.concat(list(features.values()), "feature").assign_coords(feature=list(features))
