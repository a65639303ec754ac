"""Fig. 7, and the same data on a log scale."""

from typing import Any

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments.continuation import continuation
from reproductions.gabrick2024.model import FLOOR
from reproductions.gabrick2024.printed_ranges import PRINTED_ENDS

_PASSES = {"forward": (style.VERMILION, 1.1), "backward": (style.BLUE, 0.8)}
_MAGNIFIED = 0.4


def _diagram(data: xr.Dataset, scale: str) -> tuple[matplotlib.figure.Figure, list[Any]]:
    figure, axes = style.panels(2, height=6.0)
    parts = data, data.sel(beta1=slice(0, _MAGNIFIED))
    for ax, part in zip(axes, parts, strict=True):
        for direction, (colour, size) in _PASSES.items():
            section = part["i"].sel(direction=direction)
            style.orbit_diagram(ax, section, "beta1", color=colour, markersize=size)
            ax.plot([], [], "o", color=colour, markersize=3, label=direction)
        style.shade(ax, part["beta1"], part["bistable"], "bistable, as detected")
        ax.set(xlabel=r"seasonality $\beta_1$", ylabel="infectious share $i$ at whole years")
        ax.set_yscale(scale)
    style.mark_printed(axes[1], *PRINTED_ENDS, label="the paper's ends of these ranges")
    style.letter(axes, "the whole range", "the bistable ranges, magnified")
    return figure, axes


def _legend(figure: matplotlib.figure.Figure, ax: Any) -> None:
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=5)


def draw_linear(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = _diagram(data, "linear")
    _legend(figure, axes[1])
    style.note(
        figure,
        "The paper's ends hold to their digits, but for the last, which is slightly too high. "
        "Points between outbreaks merge with zero here; the companion shows them.",
    )
    return figure


def draw_logarithmic(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = _diagram(data, "log")
    for ax in axes:
        ax.axhline(FLOOR, color=style.INK, linewidth=0.7, linestyle=":", label="$i = 10^{-6}$")
    _legend(figure, axes[1])
    style.note(
        figure,
        "An orbit's period is its number of branches. Those that the paper calls period 1 at "
        "β1 = 0.18 and 0.36 have one branch above the dotted line and others below it.",
    )
    return figure


FIGURES = [
    Figure(
        "fig07",
        "Hysteresis in seasonality. The yearly section of i at v0 = 0.1, with the state carried "
        "forward and backward through β1. Grey marks where the two passes stay on different "
        "attractors. Panel (b) is our addition.",
        continuation,
        draw_linear,
    ),
    Figure(
        "fig07_log",
        "Fig. 7 on a log scale. It shows the branches that a linear axis hides, and with them the "
        "true periods.",
        continuation,
        draw_logarithmic,
    ),
]
