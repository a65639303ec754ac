"""The axes, labels and keys that the figures of Secs. IV and V share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap

from reproductions.audit import style
from reproductions.gabrick2024.experiments.control import TOP_FREQUENCY, TOP_XI

AMPLITUDE = r"campaign amplitude $\xi$ (per year)"
FREQUENCY = r"campaign frequency $\omega_v$ (rad per year)"
INFECTED_SHARE = "infectious share $i$"
ONCE_CORRECTED = "holds once corrected"

# As options of `plot`: a value that the paper quotes.
PRINTED_RING: dict[str, Any] = {
    "marker": "o",
    "linestyle": "",
    "markersize": 7,
    "markerfacecolor": "none",
    "markeredgecolor": style.PRINTED,
    "markeredgewidth": 1.4,
}
_POINTS_A_KEY = 10.5
# Blue where the cycle draws most starts. The rest can reach chaos or another cycle, so the other
# end is a brown that stands for neither.
_SIGMA_COLOURS = LinearSegmentedColormap.from_list(
    "sigma",
    [(0, "#3D2608"), (0.25, "#C9A465"), (0.5, "white"), (0.7, style.SKY), (1, style.REGULAR)],
)


def seasonalities(data: xr.Dataset) -> list[str]:
    return [rf"$\beta_1$ = {beta1:g}" for beta1 in data["beta1"].values]


def keys_under_titles(axes: Sequence[Any]) -> None:
    """Put each panel's legend between its title and its frame, where it hides nothing."""
    rows = max((len(ax.get_legend_handles_labels()[0]) for ax in axes), default=0)
    for ax in axes:
        ax.set_title(ax.get_title(loc="left"), pad=6 + _POINTS_A_KEY * rows)
        if ax.get_legend_handles_labels()[0]:
            ax.legend(
                loc="lower left", bbox_to_anchor=(0, 1), frameon=False, borderaxespad=0.2,
                borderpad=0.2, labelspacing=0.3,
            )  # fmt: skip


def sigma_panel(ax: Any, sigma: xr.DataArray) -> QuadMesh:
    # A column's ω_v can lie off its centre, to avoid a resonance.
    centres = (np.arange(sigma.sizes["omega_v"]) + 0.5) * TOP_FREQUENCY / sigma.sizes["omega_v"]
    sigma = sigma.assign_coords(omega_v=centres)
    mesh = style.plane(ax, sigma, x="omega_v", y="xi", cmap=_SIGMA_COLOURS, vmin=0, vmax=1)
    ax.set(ylabel=AMPLITUDE, xlim=(0, TOP_FREQUENCY), ylim=(0, TOP_XI))
    return mesh
