"""The fold and flip curves and the crises that lie over Figs. 3, 5 and 6."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.audit import style

_CURVES = {
    "flip": {"color": style.INK, "label": "period doubling"},
    "fold": {"color": style.YELLOW, "label": "fold"},
}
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
        ax.plot(x, y, color=_CURVES[kind]["color"], linewidth=0.3, alpha=0.7)
        ax.plot(np.where(bold, x, np.nan), y, color=_CURVES[kind]["color"], linewidth=0.75)
    for look in _CURVES.values():
        ax.plot([], [], linewidth=1.5, **look)
    places = data[f"crisis_{name}"].sel(place=["parameter", "v0"]).values.T
    edge = {"markeredgecolor": style.INK, "markeredgewidth": 0.4}
    ax.plot(*places, "X", color="#2ECC40", markersize=5.5, label="boundary crisis", **edge)


def describe_curves(data: xr.Dataset, names: Sequence[str]) -> str:
    if not _has_curves(data, names[0]):
        return "These data hold no bifurcation curves."
    lost = sum(int(data[f"curve_lost_{name}"].sum()) for name in names)
    return (
        "Curves are found by continuation, for the wider windows of up to 8 seasons. They are "
        "faint where the paper's start reaches another attractor. A fold between two equally "
        "stable cycles leaves no trace in the colours. Crises are sought on a few upright lines, "
        "and marked only where the cycle is stable on both sides."
    ) + bool(lost) * f" Curves that could not be followed to their ends: {lost}."


def _has_curves(data: xr.Dataset, name: str) -> bool:
    """Data from an earlier version have none."""
    return f"curve_kind_{name}" in data
