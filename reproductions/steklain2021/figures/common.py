"""Labels, axes and marks that several figures share."""

from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from reproductions.audit import fixed_parameter, ranges, style
from reproductions.steklain2021.experiments.waves import containment_threshold
from reproductions.steklain2021.printed import MEASLES_R0, R0_RANGE

R0_LABEL = "basic reproduction number $R_0$"
DELTA_LABEL = r"seasonality $\delta$"
RATE_LABEL = "share of newborns vaccinated, $p$"
AREA_LABEL = "chaotic share of Fig. 1 (%)"


def parameter(data: xr.Dataset, name: str) -> float:
    """Its value in one plane, whether the experiment swept it or held it fixed."""
    return data[name].item() if name in data else fixed_parameter(data, name)


def rate_title(data: xr.Dataset) -> str:
    return f"$p$ = {parameter(data, 'p'):g}"


def panels(*, rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Any]]:
    """As `style.panels`, but in a subfigure, so that a `key_above` clears the figure's title."""
    figure = Figure(figsize=(style.PAGE_WIDTH, height))
    body = figure.add_subfigure(figure.add_gridspec()[0])
    return figure, list(body.subplots(rows, columns, squeeze=False, **options).flat)


def key_above(ax: Any, handles: list[Any], **options: Any) -> None:
    """A legend over all the panels that share a subfigure with this one."""
    look = {"loc": "outside upper center", "ncols": len(handles), "frameon": False} | options
    ax.get_figure(root=False).legend(handles=handles, **look)


def two_tiers(*, height: float, ratios: tuple[int, int]) -> tuple[Figure, Any, Any]:
    """A figure, and its upper and lower parts, each with margins of its own."""
    figure = Figure(figsize=(style.PAGE_WIDTH, height))
    above, below = figure.subfigures(2, 1, height_ratios=ratios, squeeze=False).flat
    return figure, above, below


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
    for _, end in ranges(data["R0"], dies):
        ax.axvspan(limits[0], end, zorder=2, **look)
    ax.set_xlim(limits)
    if hatched:
        look["facecolor"] = style.FALSE_CHAOS  # what lies under the hatching
    return Patch(label="the infection dies out", **look)


def measles_is_chaotic(data: xr.Dataset) -> bool:
    return bool(data["chaotic"].sel(R0=MEASLES_R0[1], method="nearest").any())


def mark_measles(ax: Axes, *, holds: bool, otherwise: str) -> Line2D:
    statement = f"measles, $R_0$ = {MEASLES_R0[1]:g}, can be chaotic"
    label = style.paper_says(statement, holds=holds, otherwise=otherwise)
    style.mark_printed(ax, MEASLES_R0[1], label=label)
    line = ax.lines[-1]
    line.set(path_effects=style.HALO)
    return line


def plot_area(ax: Axes, rates: xr.DataArray, data: xr.Dataset) -> None:
    """The chaotic share of the plane at each rate of vaccination."""
    percent, error = 100 * data["area"], 100 * data["area_error"]
    label = "measured, ± standard error"
    ax.errorbar(rates, percent, error, fmt="o", color=style.CHAOTIC, label=label, clip_on=False)
    ax.set(xlabel=RATE_LABEL, ylabel=AREA_LABEL, xticks=rates.values, ylim=(0, None))
