"""The colour scales of SALI and of the largest exponent."""

import math
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import FuncNorm, LinearSegmentedColormap, ListedColormap, to_rgb
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.steklain2021.experiments.alignment import CHOSEN_LENGTH, CHOSEN_TANGENTS, FLOOR
from reproductions.steklain2021.figures.common import label_plane
from reproductions.steklain2021.printed import CHAOTIC_SALI_BELOW, REGULAR_SALI_ABOVE

ASSUMED_READING = (
    f"Assumed: tangent vectors start along the axes of {CHOSEN_TANGENTS}, and SALI is read after "
    f"{CHOSEN_LENGTH:,} infectious periods."
)
# The ends of the exponents' scale, per infectious period. Chaos is far weaker than the damping.
_DAMPING, _CHAOS = 0.25, 0.02


def blend(colour: str, other: str, *, share: float) -> Any:
    """`colour` with that share of `other` mixed in."""
    return tuple((1 - share) * np.array(to_rgb(colour)) + share * np.array(to_rgb(other)))


# At full strength a colour-blind reader could not tell it from FALSE_CHAOS.
PALE_REGULAR = blend(style.REGULAR, "white", share=0.65)


def drawn_sali(data: xr.Dataset) -> xr.DataArray:
    """The mean over the swings. Files of release c38bbbd have only the value at the end."""
    return data["mean_log_sali" if "mean_log_sali" in data else "log_sali"]


def swings_note(data: xr.Dataset) -> str:
    if "mean_log_sali" not in data:
        return ""
    return " Shares count SALI at the run's end; colours average its logarithm over its swings."


class _SaliClass(NamedTuple):
    """One of the paper's classes: its ends in log10 SALI, its colours there, and its label's."""

    name: str
    low: int
    high: int
    colours: tuple[Any, Any]
    ink: str


_LOG_FLOOR, _LOG_CHAOTIC, _LOG_REGULAR = (
    round(math.log10(sali)) for sali in (FLOOR, CHAOTIC_SALI_BELOW, REGULAR_SALI_ABOVE)
)
_SALI_CLASSES = (
    _SaliClass(
        name="“chaotic”",
        low=_LOG_FLOOR,
        high=_LOG_CHAOTIC,
        colours=(
            blend(style.FALSE_CHAOS, "black", share=0.42),
            blend(style.FALSE_CHAOS, "white", share=0.12),
        ),
        ink="white",
    ),
    _SaliClass(
        name="inconclusive",
        low=_LOG_CHAOTIC,
        high=_LOG_REGULAR,
        colours=("#E2E2E2", "#F7F7F7"),
        ink=style.INK,
    ),
    _SaliClass(
        name="regular",
        low=_LOG_REGULAR,
        high=0,
        colours=(
            blend(style.REGULAR, "white", share=0.72),
            blend(style.REGULAR, "white", share=0.45),
        ),
        ink=style.INK,
    ),
)
_SHADES_A_DECADE = 16


def sali_plane(ax: Axes, data: xr.Dataset) -> QuadMesh:
    """One hue for each of the paper's classes."""
    colours = []
    for kind in _SALI_CLASSES:
        ramp = LinearSegmentedColormap.from_list("", kind.colours)
        colours.append(ramp(np.linspace(0, 1, _SHADES_A_DECADE * (kind.high - kind.low))))
    scale = ListedColormap(np.concatenate(colours))
    label_plane(ax)
    return style.plane(ax, drawn_sali(data), "R0", "delta", cmap=scale, vmin=_LOG_FLOOR, vmax=0)


def sali_bar(figure: Any, mesh: QuadMesh, axes: list[Any], **options: Any) -> None:
    label = r"$\log_{10}$ SALI, and the paper's classes"
    ticks = range(_LOG_FLOOR, 1, 4)
    bar = figure.colorbar(mesh, ax=axes, ticks=ticks, label=label, pad=0.02, **options)
    for kind in _SALI_CLASSES:
        middle = (kind.low + kind.high) / 2
        bar.ax.text(
            0.55, middle, kind.name, rotation=90, ha="center", va="center", color=kind.ink, size=7
        )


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
