"""Beside Fig. 1: the role of the alpha that Examples 1-3 omit."""

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.selvam_praveen.experiments import scans
from reproductions.selvam_praveen.figures import common
from reproductions.selvam_praveen.model import SIR, START

ALPHA = r"$\alpha$"
LINES = {
    1: {"color": style.GREY, "alpha": 0.65, "linewidth": 2.6},
    2: {"color": style.INK, "linewidth": 1.0, "linestyle": "--"},
}


def draw_along_alpha(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [overview, close_up, diagram] = style.panels(
        rows=1, columns=3, height=3.3, width_ratios=(1, 0.9, 1.1)
    )
    for number, look in LINES.items():
        one = data.sel(example=number)
        label = f"Example {number}; {common.stated(data, number)}"
        overview.plot(one["alpha"], one["R0"], label=label, **look)
        close_up.plot(one["alpha"], one["R0"], **look)
        close_up.plot(one["threshold"], 1, "o", color=style.INK, markerfacecolor="white", zorder=3)
    for ax in (overview, close_up):
        ax.axhline(1, color=style.GREY, linewidth=0.5)
        ax.set(xlabel=ALPHA, ylabel="$R_0$")
    overview.set(xlim=(0, 10), ylim=(0, None))
    _magnify(close_up, *data["threshold"].sel(example=[1, 2]).values)
    style.dots(diagram, data["S"], "alpha", colour=style.GREY)
    diagram.set(xlabel=ALPHA, ylabel=common.SUSCEPTIBLES, xlim=(0, 10), ymargin=0.06)
    for ax in (overview, diagram):
        ax.axvline(
            SIR.defaults["alpha"], color=style.PRINTED, linewidth=1.1,
            label=f"the {ALPHA} of Example 4" if ax is overview else None,
        )  # fmt: skip
    figure.legend(ncols=3, columnspacing=1, **common.LEGEND_ABOVE | {"fontsize": 7})
    titles = "Examples 1 and 2", "Near $R_0 = 1$", f"Example 3\n{common.stated(data, 3)}"
    style.letter([overview, close_up, diagram], *titles)
    style.note(figure, f"Each example's parameters are as given. Assumed: the start {START}.")
    return figure


def _magnify(ax: Axes, first: float, second: float) -> None:
    """Zoom in on the thresholds: Example 1 holds above `first`, and Example 2 below `second`."""
    gap = abs(first - second) or 0.01
    ax.axvspan(first, second, color=style.PALE, alpha=0.5, linewidth=0, zorder=0)
    text = "gap" if second < first else "overlap"
    ax.text((first + second) / 2, 1 + 0.57 * gap, text, ha="center", va="top", fontsize=7)
    ax.set_xlim(min(first, second) - gap, max(first, second) + gap)
    ax.set_ylim(1 - 0.6 * gap, 1 + 0.6 * gap)
    ax.locator_params(nbins=3)


FIGURES = [
    Figure(
        name="fig01_alpha",
        caption="The role of the α that Examples 1-3 omit. (a) R₀ along α, almost the same in "
        "Examples 1 and 2: the first is as stated for a large α, and the second for a small one. "
        "(b) The two ranges just fail to meet, so no one α serves both with β as printed. (c) The "
        "values that S takes in the long run in Example 3, which oscillates over a wide range "
        "of α.",
        experiment=scans.alpha_scan,
        draw=draw_along_alpha,
        says="R₀ is below 1 in Example 1 and above 1 in Example 2, and Example 3 oscillates on a "
        "limit cycle.",
        claims=["example-[12]-r0", "examples-common-alpha", "example-3-limit-cycle"],
    ),
]
