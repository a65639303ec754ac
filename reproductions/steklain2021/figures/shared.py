"""Labels, axes and marks that several figures share."""

from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from reproductions.audit import datasets, style
from reproductions.steklain2021.experiments.waves import containment_threshold
from reproductions.steklain2021.model import MEASLES_R0, R0_RANGE

R0_LABEL = "basic reproduction number $R_0$"
DELTA_LABEL = r"seasonality $\delta$"
RATE_LABEL = "share of newborns vaccinated, $p$"
AREA_LABEL = "chaotic share of Fig. 1 (%)"
DIES_OUT = "the infection dies out"
# For legends outside the panels.
KEY: dict[str, Any] = {"loc": "outside upper center", "frameon": False}


def parameter(data: xr.Dataset, name: str) -> float:
    """Its value in one plane, whether the experiment swept it or held it fixed."""
    return data[name].item() if name in data else datasets.fixed_parameter(data, name)


def rate_title(data: xr.Dataset) -> str:
    return f"$p$ = {parameter(data, 'p'):g}"


def label_plane(ax: Axes, y: str = DELTA_LABEL) -> None:
    ax.set(xlabel=R0_LABEL, ylabel=y)
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def linear_r0(ax: Axes) -> None:
    ax.set(xticks=[1, 10, 20, 30, 40], xlim=R0_RANGE)


def logarithmic_r0(ax: Axes) -> None:
    """It gives room to the narrow structure at low R0."""
    ticks = [1, 2, 5, 10, 20, 40]
    ax.set(xscale="log", xlim=R0_RANGE, xlabel=f"{R0_LABEL} (log scale)")
    ax.set_xticks(ticks, labels=map(str, ticks))
    ax.minorticks_off()


def mark_extinction(ax: Axes, data: xr.Dataset, *, hatched: bool) -> Patch:
    """Cover the values of R0 at which the infection dies out, and return the key to that."""
    look: dict[str, Any] = {"facecolor": style.DISEASE_FREE, "linewidth": 0}
    if hatched:
        look |= {"facecolor": "none", "edgecolor": style.DISEASE_FREE, "hatch": "////"}
    dies = containment_threshold(data["R0"], parameter(data, "mu")) < parameter(data, "p")
    limits = ax.get_xlim()
    style.shade(ax, data["R0"], dies, DIES_OUT, zorder=2, **look)
    ax.set_xlim(limits)
    return Patch(label=DIES_OUT, **look | ({"facecolor": style.FALSE_CHAOS} if hatched else {}))


def measles_is_chaotic(data: xr.Dataset) -> bool:
    return bool(data["chaotic"].sel(R0=MEASLES_R0[1], method="nearest").any())


def mark_measles(ax: Axes, *, holds: bool, otherwise: str) -> Line2D:
    statement = f"measles, $R_0$ = {MEASLES_R0[1]:g}, can be chaotic"
    label = style.paper_says(statement, holds=holds, otherwise=otherwise)
    style.mark_printed(ax, MEASLES_R0[1], label=label)
    line = ax.lines[-1]
    line.set_path_effects(style.HALO)
    return line
