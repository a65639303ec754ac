"""What the planes of Figs. 3 to 6 share: their axes, colours and disease-free region."""

import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MultipleLocator

from reproductions.audit import overrides_of, style
from reproductions.gabrick2024.experiments.planes import SHRIMP_WINDOW
from reproductions.gabrick2024.experiments.threshold import slow_season_rate
from reproductions.gabrick2024.model import SEIRS

# The paper's colour scale ends at this exponent.
_LIMIT = 0.4
# The paper's mark for the edge of the disease-free region.
BOUNDARY: dict[str, Any] = {"color": "magenta", "linestyle": ":", "linewidth": 1.4}
RATE_LABEL = "vaccination rate $v_0$ (per year)"
LABELS = {
    "alpha": r"onset rate $\alpha$ (per year)",
    "gamma": r"recovery rate $\gamma$ (per year)",
    "beta0": r"mean contact rate $\beta_0$ (per year)",
    "delta": r"loss of immunity $\delta$ (per year)",
    "omega": r"seasonal frequency $\omega$ (rad per year)",
    "beta1": r"seasonality $\beta_1$",
}


def label_parameter(ax: Any, name: str) -> None:
    ax.set_xlabel(LABELS[name])
    if name == "omega":
        ax.xaxis.set_major_locator(MultipleLocator(math.pi))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: _in_half_turns(x / math.pi)))


def _in_half_turns(count: float) -> str:
    return {0: "0", 1: "π"}.get(round(count), f"{count:g}π")


def lowest_free_rate(data: xr.Dataset, name: str, x: Any, threshold: Any) -> np.ndarray:
    """The threshold, or the end of [0, 1] that it lies beyond where none was stored."""
    params = SEIRS.defaults | overrides_of(data) | {name: np.asarray(x), "v0": 0.5}
    # Such a threshold is far from v0 = 0.5, so the closed formula tells on which side.
    return np.where(np.isnan(threshold), slow_season_rate(params) > 0, threshold)


def fill_disease_free(ax: Any, data: xr.Dataset, name: str, x: Any, threshold: Any) -> np.ndarray:
    """Fill the region above the threshold, and return its lower edge."""
    lowest = lowest_free_rate(data, name, x, threshold)
    ax.fill_between(x, lowest, 1, facecolor=style.DISEASE_FREE, linewidth=0)
    return lowest


def draw_exponents(ax: Any, exponent: xr.DataArray, x: str, y: str) -> QuadMesh:
    """Draw a plane of exponents so that it fills the frame, whatever is drawn over it."""
    mesh = style.exponent_plane(ax, exponent, x, y, limit=_LIMIT)
    ax.set(xlim=exponent[x].values[[0, -1]], ylim=exponent[y].values[[0, -1]])
    return mesh


def exponent_bar(figure: Figure, mesh: QuadMesh, axes: Any) -> None:
    label = r"largest Lyapunov exponent $\lambda$ (per year)"
    bar = figure.colorbar(mesh, ax=axes, label=label, extend="both", pad=0.015, aspect=24)
    bar.set_ticks(MultipleLocator(_LIMIT / 2))
    for height, word in ((0.13, "periodic"), (0.87, "chaotic")):
        bar.ax.text(
            0.55, height, word, color="white", size=8, rotation=90, ha="center", va="center",
            transform=bar.ax.transAxes,
        )  # fmt: skip


def outline_shrimp(ax: Any, *, label: str) -> Any:
    """Box the window of Fig. 4 in a plane of α and v0, in the paper's cyan."""
    (left, right), (bottom, top) = SHRIMP_WINDOW.values()
    box = Rectangle((left, bottom), right - left, top - bottom, fill=False, label=label)
    box.set(edgecolor="darkturquoise", linewidth=1.2, zorder=4)
    return ax.add_patch(box)
