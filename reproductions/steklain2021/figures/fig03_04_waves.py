"""Figs. 3 and 4: the peaks of the first wave and of the later ones."""

from typing import Any

import matplotlib
import matplotlib.figure
import xarray as xr
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Patch

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.inferred_setting import LENGTH
from reproductions.steklain2021.experiments.waves import heights, seasonal_waves, vaccinated_waves
from reproductions.steklain2021.figures.common import (
    DELTA_LABEL,
    RATE_LABEL,
    key_above,
    label_plane,
    panels,
    parameter,
    rate_note,
)

_FIRST_LEVELS = [k / 20 for k in range(19)]


def _draw_seasonal(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, later = _draw_peaks(data, "delta", DELTA_LABEL)
    key_above(later, [_no_wave_key()], loc="outside upper right")
    style.note(figure, _note(data))
    return figure


def _draw_vaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, later = _draw_peaks(data, "p", RATE_LABEL)
    law = r"threshold $p = 1 - (1 + \mu)/R_0$"
    [line] = later.plot(data["R0"], data["threshold"], "--", color=style.INK, label=law)
    later.set_ylim(0, 1)
    key_above(later, [line, _no_wave_key()], loc="outside upper right")
    style.note(figure, f"δ = {parameter(data, 'delta'):g}. {_note(data)}")
    return figure


def _draw_peaks(data: xr.Dataset, y: str, label: str) -> tuple[matplotlib.figure.Figure, Any]:
    """Draw both planes of peaks, and return the axes of the later waves."""
    figure, axes = panels(rows=1, columns=2, height=3.8, sharey=True)
    first, later = (heights(data[name]).transpose(y, "R0") for name in ("first", "later"))
    colours = matplotlib.colormaps["viridis"]
    # In bands, since the text reads this panel by its lines of equal colour.
    norm = BoundaryNorm(_FIRST_LEVELS, colours.N)
    bands = axes[0].contourf(data["R0"], data[y], first, _FIRST_LEVELS, cmap=colours, norm=norm)
    bands.set_rasterized(True)
    mesh = style.plane(axes[1], later.where(later > 0), "R0", y, cmap=colours, vmin=0)
    mesh.set_cmap(colours.with_extremes(bad=style.DISEASE_FREE))
    for ax, scale, ticks in zip(axes, (bands, mesh), (_FIRST_LEVELS[::2], None), strict=True):
        bar = figure.colorbar(scale, ax=ax, ticks=ticks, format="%g", pad=0.02)
        bar.ax.set_title(r"$i_\mathrm{max}$", pad=8)
        label_plane(ax, label)
        ax.label_outer()
    style.letter(axes, "Peak of the first wave", "Peak of the highest later wave")
    return figure, axes[1]


def _no_wave_key() -> Patch:
    return Patch(color=style.DISEASE_FREE, label="no later wave within the run")


def _note(data: xr.Dataset) -> str:
    return f"Our inference: {rate_note(data)}; a run of {LENGTH:,} infectious periods."


FIG03 = Figure(
    name="fig03",
    caption="The peak share infected over R₀ and δ without vaccination, in (a) the first wave and "
    "(b) the highest later wave. The lines of equal height in (a) lean to the left, as stronger "
    "seasons raise the peak. They lean only slightly, because the paper's seasons follow a sine, "
    "which starts the first wave between their extremes; a cosine would tilt the line of i = 0.8 "
    "over ten times as much. The stripes in (b), which the text does not mention, follow the "
    "season in which the second wave comes.",
    experiment=seasonal_waves,
    draw=_draw_seasonal,
    says="The first wave is the highest, and its peak rises with R₀ and with δ. Later waves are "
    "higher at smaller R₀, and also rise with δ.",
    claims=[
        "first-wave-highest",
        "first-wave-r0",
        "first-wave-seasonality",
        "later-waves-r0",
        "later-waves-seasonality",
    ],
)
FIG04 = Figure(
    name="fig04",
    caption="The peak share infected over R₀ and the share p of newborns vaccinated, in (a) the "
    "first wave and (b) the highest later wave. The lines of equal height in (a) are upright, so p "
    "hardly matters there. Above the dashed threshold, which follows from the equations, the "
    "infection dies out. Just below it, the next wave comes after the run has ended. The fine "
    "ripples follow the season in which the second wave comes. Before that wave, i falls far below "
    "one person in any real population.",
    experiment=vaccinated_waves,
    draw=_draw_vaccinated,
    says="Vaccination has little effect on the first wave, whose peak does not visibly depend on "
    "p. Beyond a threshold, which rises with R₀, it stops all later waves.",
    claims=[
        "first-wave-little-changed",
        "first-wave-independent",
        "later-waves-contained",
        "threshold-rises",
    ],
)
