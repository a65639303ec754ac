"""The companion of Fig. 6: what the vaccination threshold depends on."""

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC
from reproductions.rashidinia2018.figures.common import EXPONENT, STEP, legend, note_alpha
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON, H_RANGE, THRESHOLD

# Green and blue are those of Fig. 6.
_COLOURS = (style.GREEN, style.INK, style.BLUE, style.ORANGE)
_COLOUR_LIMIT = 0.2
_FIRST_STEP_SHOWN = 3.15
_HALF_A_DIGIT = 0.005


def threshold_sensitivity(data: xr.Dataset) -> Figure:
    figure = Figure(figsize=(style.PAGE_WIDTH, 5.6))
    plane, tops, levels = axes = list(figure.subplot_mosaic("aa;bc").values())
    exponent = data["exponent"].sel(h=slice(_FIRST_STEP_SHOWN, None))
    mesh = style.exponent_plane(plane, exponent, "h", "v0", _COLOUR_LIMIT)
    figure.colorbar(mesh, ax=plane, label=EXPONENT, extend="both", pad=0.02)
    plane.set(xlabel=STEP, ylabel="vaccinated share $v_0$")
    style.mark_printed(plane, THRESHOLD, across=True, label="the paper's threshold and top of $h$")
    style.mark_printed(plane, H_RANGE[1], label="")
    legend(plane, "upper left")

    tops.plot(data["top"], data["threshold_by_top"], "o-", color=style.INK, markersize=2.5)
    style.mark_printed(tops, H_RANGE[1], label="")
    tops.set_xlabel("top of the range of $h$ (years)")
    _mark_threshold(tops, label="the paper's")
    legend(tops, "lower right")

    for curve, colour in zip(data["threshold_by_level"], _COLOURS, strict=True):
        label = rf"$\varepsilon$ = {float(curve['epsilon']):g}"
        levels.plot(data["level"], curve, "o-", color=colour, markersize=2.5, label=label)
    levels.set_xlabel("level that counts as no chaos (per step)")
    _mark_threshold(levels, label="")
    legend(levels, "upper right")

    style.letter(axes, "Largest Lyapunov exponent", "By the range of $h$", "By the level")
    settings = f"In (a, b) ε = {EXAMPLE_EPSILON:g}; in (b) the level is {CHAOTIC:g}."
    diverged = " Grey: the orbit diverges." if exponent.isnull().any() else ""
    note_alpha(figure, data, settings + diverged)
    return figure


def _mark_threshold(ax: Axes, *, label: str) -> None:
    ends = THRESHOLD - _HALF_A_DIGIT, THRESHOLD + _HALF_A_DIGIT
    ax.axhspan(*ends, facecolor=style.PINK, alpha=0.15, linewidth=0, zorder=0)
    style.mark_printed(ax, THRESHOLD, label=label, across=True)
    ax.set(ylabel="threshold of $v_0$", ylim=(0, 0.045))
