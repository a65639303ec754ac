"""The fold and flip curves and the crises that lie over Figs. 3, 5 and 6."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from scipy import ndimage

from reproductions.audit import style

_CURVES = {"flip": "flip (period doubling)", "fold": "fold"}
_BOLD, _THIN = 0.7, 0.3
# A flip's own exponent is zero, which is white; without this it is lost on another's dark blue.
_UNDERLAY = {"color": "white", "alpha": 0.55, "linewidth": 1.0, "zorder": 1.5, "rasterized": True}
# Where basins interleave, single points are reached or missed by chance.
_SMOOTHED_OVER = 7


def draw_curves(ax: Any, data: xr.Dataset, name: str) -> None:
    if not _has_curves(data, name):
        return
    for number, kind in enumerate(data[f"curve_kind_{name}"].values):
        if kind not in _CURVES:
            continue
        own = data[f"curve_number_{name}"].values == number
        x, y, reached = (
            data[f"curve_{part}_{name}"].values[own] for part in ("parameter", "v0", "reached")
        )
        bold = ndimage.median_filter(reached, size=_SMOOTHED_OVER, mode="nearest")
        look = {"color": style.BIFURCATIONS[kind][0], "rasterized": True}
        if kind == "flip":
            ax.plot(x, y, **_UNDERLAY)
        ax.plot(x, y, linewidth=_THIN, **look)
        ax.plot(np.where(bold, x, np.nan), y, linewidth=_BOLD, **look)
    places = data[f"crisis_{name}"].sel(place=["parameter", "v0"]).values.T
    ax.plot(*places, zorder=4, **style.bifurcation_mark("crisis") | {"markersize": 6.5})


def curve_legend(data: xr.Dataset, names: Sequence[str]) -> list[Line2D]:
    if not _has_curves(data, names[0]):
        return []
    curves = [
        Line2D([], [], color=style.BIFURCATIONS[kind][0], label=label)
        for kind, label in _CURVES.items()
    ]
    return [*curves, Line2D([], [], label="boundary crisis", **style.bifurcation_mark("crisis"))]


def describe_curves(data: xr.Dataset, names: Sequence[str]) -> str:
    if not _has_curves(data, names[0]):
        return "These data hold no bifurcation curves."
    lost = sum(int(data[f"curve_lost_{name}"].sum()) for name in names)
    return (
        "Curves are found by continuation, for the wider windows of up to 8 seasons. A fold "
        "between two equally stable cycles leaves no trace in the colours. Crises are sought on "
        "a few upright lines."
    ) + bool(lost) * f" Curves that could not be followed to their ends: {lost}."


def _has_curves(data: xr.Dataset, name: str) -> bool:
    """Data from an earlier version have none."""
    return f"curve_kind_{name}" in data
