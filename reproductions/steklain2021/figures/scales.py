"""The colour scales of SALI and of the largest exponent."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import FuncNorm, LinearSegmentedColormap, ListedColormap, to_rgb
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.steklain2021.experiments.alignment import CHOSEN_LENGTH, CHOSEN_TANGENTS
from reproductions.steklain2021.figures.shared import label_plane

READING = (
    f"Assumed: tangent vectors start along the axes of {CHOSEN_TANGENTS}, and SALI is read after "
    f"{CHOSEN_LENGTH:,} infectious periods."
)
# The ends of the exponents' scale, per infectious period. Chaos is far weaker than the damping.
_DAMPING, _CHAOS = 0.25, 0.02


def blend(colour: str, other: str, share: float) -> Any:
    """`colour` with that share of `other` mixed in."""
    return tuple((1 - share) * np.array(to_rgb(colour)) + share * np.array(to_rgb(other)))


# At full strength a colour-blind reader could not tell it from FALSE_CHAOS.
PALE_REGULAR = blend(style.REGULAR, "white", 0.65)


def drawn_sali(data: xr.Dataset) -> xr.DataArray:
    """The mean over the swings. Files of release c38bbbd have only the value at the end."""
    return data["mean_log_sali" if "mean_log_sali" in data else "log_sali"]


def swings_note(data: xr.Dataset) -> str:
    if "mean_log_sali" not in data:
        return ""
    return " Shares count SALI at the run's end; colours average its logarithm over its swings."


def sali_plane(ax: Axes, data: xr.Dataset) -> QuadMesh:
    """One hue for each of the paper's classes, which change at 1e-8 and 1e-4."""
    ramps = (
        (blend(style.FALSE_CHAOS, "black", 0.42), blend(style.FALSE_CHAOS, "white", 0.12), 128),
        ("#E2E2E2", "#F7F7F7", 64),
        (blend(style.REGULAR, "white", 0.72), blend(style.REGULAR, "white", 0.45), 64),
    )
    colours = [
        LinearSegmentedColormap.from_list("", ends)(np.linspace(0, 1, count))
        for *ends, count in ramps
    ]
    scale = ListedColormap(np.concatenate(colours))
    label_plane(ax)
    return style.plane(ax, drawn_sali(data), "R0", "delta", cmap=scale, vmin=-16, vmax=0)


def sali_bar(figure: Any, mesh: QuadMesh, axes: list[Any], **options: Any) -> None:
    label = r"$\log_{10}$ SALI, and the paper's classes"
    bar = figure.colorbar(mesh, ax=axes, ticks=range(-16, 1, 4), label=label, pad=0.02, **options)
    for place, name, colour in (
        (-12, "“chaotic”", "white"),
        (-6, "inconclusive", style.INK),
        (-2, "regular", style.INK),
    ):
        bar.ax.text(0.55, place, name, rotation=90, ha="center", va="center", color=colour, size=7)


def exponent_plane(ax: Axes, data: xr.Dataset) -> QuadMesh:
    """The common colours, stretched near 0 so that the weak chaos shows beside the damping."""
    label_plane(ax)
    mesh = style.exponent_plane(ax, data["exponent"], "R0", "delta", limit=_DAMPING)
    mesh.set_norm(FuncNorm((_stretched, _unstretched), vmin=-_DAMPING, vmax=_CHAOS))
    return mesh


def exponent_bar(figure: Figure, mesh: QuadMesh, axes: list[Any], **options: Any) -> None:
    ticks = [-0.1, -0.01, -0.001, 0, 0.001, 0.01]
    label = "largest Lyapunov exponent $\\lambda$\n(per infectious period)"
    bar = figure.colorbar(mesh, ax=axes, label=label, pad=0.02, **options)
    bar.set_ticks(ticks, labels=[f"{tick:g}".replace("-", "−") for tick in ticks])
    bar.minorticks_off()


def _stretched(exponent: Any) -> Any:
    share = exponent / np.where(exponent > 0, _CHAOS, _DAMPING)
    return np.sign(share) * np.sqrt(np.sqrt(np.abs(share)))


def _unstretched(place: Any) -> Any:
    return np.square(np.square(place)) * np.where(place > 0, _CHAOS, -_DAMPING)
