"""Labels, axes and marks that several figures share."""

from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from reproductions.audit import fixed_parameter, ranges, style
from reproductions.steklain2021.experiments.waves import containment_threshold
from reproductions.steklain2021.printed import R0_RANGE

R0_LABEL = "basic reproduction number $R_0$"
DELTA_LABEL = r"seasonality $\delta$"
RATE_LABEL = "share of newborns vaccinated, $p$"


def parameter(data: xr.Dataset, name: str) -> float:
    """A parameter's value in one plane, whether the experiment swept it or held it fixed."""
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


def tiers(*, height: float, ratios: tuple[int, ...]) -> tuple[Figure, list[Any]]:
    """A figure, and its parts from the top down, each with margins of its own."""
    figure = Figure(figsize=(style.PAGE_WIDTH, height))
    return figure, list(figure.subfigures(len(ratios), 1, height_ratios=ratios, squeeze=False).flat)


def label_plane(ax: Axes, y: str = DELTA_LABEL) -> None:
    ax.set(xlabel=R0_LABEL, ylabel=y, xticks=[1, 10, 20, 30, 40], xlim=R0_RANGE)
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def mark_extinction(ax: Axes, data: xr.Dataset) -> Patch:
    """Cover the values of R0 at which the infection dies out, and return the key to that."""
    look: dict[str, Any] = {"facecolor": style.DISEASE_FREE, "linewidth": 0}
    dies = containment_threshold(data["R0"], parameter(data, "mu")) < parameter(data, "p")
    limits = ax.get_xlim()
    for _, end in ranges(data["R0"], dies):
        ax.axvspan(limits[0], end, zorder=2, **look)
    ax.set_xlim(limits)
    return Patch(label="the infection dies out", **look)


def rate_note(data: xr.Dataset) -> str:
    """The death rate in words, taken from the data so that it stays true under `--set`."""
    mu, omega = parameter(data, "mu"), parameter(data, "omega")
    return f"μ = {mu:g} per infectious period, or {mu / omega:g} a year"
