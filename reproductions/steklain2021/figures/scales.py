"""The colour scales of SALI and of the largest exponent."""

import math
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from matplotlib.patches import Patch

from reproductions.audit import style
from reproductions.steklain2021.experiments.alignment import FLOOR, is_marked
from reproductions.steklain2021.experiments.inferred_setting import LENGTH
from reproductions.steklain2021.figures.common import label_plane, rate_note
from reproductions.steklain2021.printed import CHAOTIC_SALI_BELOW, REGULAR_SALI_ABOVE

# The end of the exponents' scale, per infectious period: just above the strongest chaos.
_STRONGEST = 0.01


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
        colours=("#38244D", style.tint(style.FALSE_CHAOS, strength=0.88)),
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
        # At full strength a colour-blind reader could not tell it from FALSE_CHAOS.
        colours=(style.tint(style.REGULAR, strength=0.28), style.tint(style.REGULAR, strength=0.5)),
        ink=style.INK,
    ),
)
_SHADES_A_DECADE = 16


def sali_plane(ax: Axes, data: xr.Dataset) -> QuadMesh:
    """Draw a plane of SALI, with one hue for each of the paper's classes."""
    colours = []
    for kind in _SALI_CLASSES:
        ramp = LinearSegmentedColormap.from_list("", kind.colours)
        colours.append(ramp(np.linspace(0, 1, _SHADES_A_DECADE * (kind.high - kind.low))))
    scale = ListedColormap(np.concatenate(colours))
    mesh = style.plane(ax, data["log_sali"], "R0", "delta", cmap=scale, vmin=_LOG_FLOOR, vmax=0)
    label_plane(ax)
    return mesh


def sali_bar(figure: Any, mesh: QuadMesh, axes: list[Any], **options: Any) -> None:
    label = r"$\log_{10}$ SALI, and the paper's classes"
    ticks = range(_LOG_FLOOR, 1, 4)
    bar = figure.colorbar(mesh, ax=axes, ticks=ticks, label=label, pad=0.02, **options)
    upright = bar.orientation == "vertical"
    look = {"rotation": 90 * upright, "ha": "center", "va": "center", "size": 7}
    for kind in _SALI_CLASSES:
        middle = (kind.low + kind.high) / 2
        bar.ax.text(*(0.55, middle) if upright else (middle, 0.45), kind.name, c=kind.ink, **look)


def marked_title(data: xr.Dataset) -> str:
    return f"SALI < 10⁻⁸ on {is_marked(data['log_sali']).mean().item():.1%}"


def no_value_key(data: xr.Dataset) -> Patch:
    """The key to cells without SALI: i underflows or, under other settings, two orbits meet."""
    only = "underflow" in data and (data["log_sali"].isnull() == data["underflow"]).all()
    label = "no value: $i$ underflows" + ("" if only else ", or orbits coincide")
    return Patch(color=style.NO_VALUE, label=label)


def sali_note(data: xr.Dataset) -> str:
    """The footnote on our setting. A file without "underflow" has SALI from tangent vectors."""
    method = "the differences of whole orbits" if "underflow" in data else "tangent vectors"
    return f"Our inference: {rate_note(data)}; SALI from {method}, at t = {LENGTH:,}."


def exponent_plane(ax: Axes, data: xr.Dataset) -> QuadMesh:
    mesh = style.exponent_plane(ax, data["exponent"], "R0", "delta", limit=_STRONGEST)
    label_plane(ax)
    return mesh


def exponent_bar(figure: Any, mesh: QuadMesh, axes: list[Any], **options: Any) -> None:
    label = r"largest Lyapunov exponent $\lambda$, per infectious period"
    ticks = np.linspace(-_STRONGEST, _STRONGEST, 5)
    figure.colorbar(mesh, ax=axes, ticks=ticks, label=label, pad=0.02, **options)
