"""Beside Fig. 1: the role of the alpha that Examples 1-3 omit."""

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.selvam_praveen.experiments import scans
from reproductions.selvam_praveen.figures import common
from reproductions.selvam_praveen.model import LARGE_ALPHA, SIR, START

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
        holds, side = (one["R0"] < 1, ">") if number == 1 else (one["R0"] > 1, "<")
        where = f"{ALPHA} {side} {one['threshold']:.4f}"
        overview.plot(
            one["alpha"], one["R0"], label=_label(number=number, holds=holds, where=where), **look
        )
        close_up.plot(one["alpha"], one["R0"], **look)
        close_up.plot(one["threshold"], 1, "o", color=style.INK, markerfacecolor="white", zorder=3)
    for ax in (overview, close_up):
        ax.axhline(1, color=style.GREY, linewidth=0.5)
        ax.set(xlabel=ALPHA, ylabel="$R_0$")
    overview.set(xlim=(0, 10), ylim=(0, None))
    _magnify(close_up, *data["threshold"].sel(example=[1, 2]).values)
    _oscillations(diagram, data["S"])
    overview.plot(
        [SIR.defaults["alpha"], LARGE_ALPHA], [0.025] * 2, "^", color=style.INK,
        transform=overview.get_xaxis_transform(), label=f"the values of {ALPHA} in Figs. 1 and 2",
    )  # fmt: skip
    figure.legend(ncols=2, columnspacing=1, **common.LEGEND_ABOVE | {"fontsize": 7})
    style.letter([overview, close_up, diagram], "Examples 1 and 2", "Near $R_0 = 1$", "Example 3")
    style.note(figure, f"Each example's parameters are as given. Assumed: the start {START}.")
    return figure


def _label(*, number: int, holds: xr.DataArray, where: str) -> str:
    otherwise = f"holds for {where}" if holds.any() else "not so"
    says = style.paper_says(common.STATED[number], holds=bool(holds.all()), otherwise=otherwise)
    return f"Example {number}; {says}"


def _magnify(ax: Axes, first: float, second: float) -> None:
    """Example 1 holds above its threshold `first`, and Example 2 below `second`."""
    gap = abs(first - second) or 0.01
    ax.axvspan(first, second, color=style.PALE, alpha=0.5, linewidth=0, zorder=0)
    text = "neither\nholds" if second < first else "both\nhold"
    ax.text((first + second) / 2, 1 + 0.57 * gap, text, ha="center", va="top", fontsize=7)
    ax.set_xlim(min(first, second) - gap, max(first, second) + gap)
    ax.set_ylim(1 - 0.6 * gap, 1 + 0.6 * gap)
    ax.locator_params(nbins=3)


def _oscillations(ax: Axes, S: xr.DataArray) -> None:
    style.dots(ax, S, "alpha", colour=style.GREY)
    oscillates = S.max("time") - S.min("time") > 1e-3
    alpha = S["alpha"].where(oscillates)
    where = f"{ALPHA} from {alpha.min():.1f} to {alpha.max():.1f}"
    ax.plot(
        S["alpha"], xr.where(oscillates, 0.975, float("nan")), transform=ax.get_xaxis_transform(),
        color=style.PRINTED, linewidth=3, solid_capstyle="butt",
        label=_label(number=3, holds=oscillates, where=where),
    )  # fmt: skip
    ax.set(xlabel=ALPHA, ylabel=common.SUSCEPTIBLES, xlim=(0, 10), ymargin=0.06)


FIGURES = [
    Figure(
        name="fig01_alpha",
        caption="The role of the α that Examples 1-3 omit. (a) R₀ along α, almost the same in "
        "Examples 1 and 2: the first is as stated for a large α, and the second for a small one. "
        "(b) The two ranges just fail to meet, so each example needs its own α, which the paper "
        "allows. (c) The values that S takes in the long run in Example 3, which oscillates over "
        "a wide range of α.",
        experiment=scans.alpha_scan,
        draw=draw_along_alpha,
        says="R₀ is below 1 in Example 1 and above 1 in Example 2, and Example 3 oscillates on a "
        "limit cycle.",
        claims=["example-[12]-r0", "examples-common-alpha", "example-3-limit-cycle"],
    ),
]
