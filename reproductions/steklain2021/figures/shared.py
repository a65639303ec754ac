"""Colour scales and labels that the stability figures share."""

from typing import Any

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap, SymLogNorm
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.steklain2021.experiments.alignment import CHOSEN_LENGTH, CHOSEN_TANGENTS

R0_LABEL = "basic reproduction number $R_0$"
DELTA_LABEL = "seasonality $\\delta$"
RATE_LABEL = "share of newborns vaccinated, $p$"
EXPONENT_LABEL = "largest exponent (per infectious period)"
READING = (
    f"Assumed: tangent vectors launched along the axes of {CHOSEN_TANGENTS}, and SALI read at "
    f"t = {CHOSEN_LENGTH:,}."
)


def drawn_sali(data: xr.Dataset) -> xr.DataArray:
    """The mean over the swings. Files of release c38bbbd have only the value at the end."""
    return data["mean_log_sali" if "mean_log_sali" in data else "log_sali"]


def swings_note(data: xr.Dataset) -> str:
    if "mean_log_sali" not in data:
        return ""
    return " Shares are of that value, and colours of the mean of log SALI over its swings."


def sali_plane(ax: Axes, log_sali: xr.DataArray) -> QuadMesh:
    """One hue for each of the paper's classes, which change at 1e-8 and 1e-4."""
    ramps = (("Oranges", 0.95, 0.4, 128), ("Greys", 0.25, 0.05, 64), ("Blues", 0.35, 0.85, 64))
    colours = [matplotlib.colormaps[name](np.linspace(a, b, n)) for name, a, b, n in ramps]
    scale = ListedColormap(np.concatenate(colours))
    return style.plane(ax, log_sali, "R0", "delta", cmap=scale, vmin=-16, vmax=0)


def sali_bar(figure: Figure, mesh: QuadMesh, axes: list[Any], **options: Any) -> None:
    bar = figure.colorbar(mesh, ax=axes, ticks=range(-16, 1, 4), label="log₁₀ SALI", **options)
    for place, name, colour in (
        (-12, "“chaotic”", "white"),
        (-6, "inconclusive", style.INK),
        (-2, "regular", "white"),
    ):
        bar.ax.text(0.55, place, name, rotation=90, ha="center", va="center", color=colour, size=7)


def exponent_plane(ax: Axes, exponent: xr.DataArray) -> QuadMesh:
    """Logarithmic on both sides of 0, since the chaos is far weaker than the damping."""
    scale = SymLogNorm(1e-3, linscale=0.4, vmin=-0.25, vmax=0.25)
    return style.plane(ax, exponent, "R0", "delta", cmap="RdBu_r", norm=scale)


def exponent_bar(figure: Figure, mesh: QuadMesh, axes: list[Any], **options: Any) -> None:
    ticks = [-0.1, -0.01, 0, 0.01, 0.1]
    bar = figure.colorbar(mesh, ax=axes, label=EXPONENT_LABEL, **options)
    bar.set_ticks(ticks, labels=[f"{tick:g}".replace("-", "−") for tick in ticks])
    bar.minorticks_off()


def label_planes(axes: list[Any], y: str = DELTA_LABEL) -> None:
    for ax in axes:
        ax.set(xlabel=R0_LABEL, ylabel=y)
        ax.label_outer()
