"""Examples 1-4, step by step."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from reproductions.audit import style
from reproductions.selvam_praveen.figures import marks
from reproductions.selvam_praveen.model import EXAMPLE_4_BETAS, START

STATED = {1: "$R_0 < 1$", 2: "$R_0 > 1$", 3: "oscillation"}
EARLY = slice(0, 200)


def example(number: int, data: xr.Dataset) -> Figure:
    """A row for each alpha, the smallest first."""
    cases = [data.isel(case=k) for k in np.argsort(data["alpha"].values)]
    figure = Figure(figsize=(style.PAGE_WIDTH, 0.3 + 2.4 * len(cases)))
    rows = figure.subfigures(len(cases), squeeze=False).flat
    axes = []
    for row, one in zip(rows, cases, strict=True):
        series, recovered, portrait = row.subplots(1, 3, width_ratios=[1.5, 1, 1.15])
        _series(series, one.sel(time=EARLY))
        recovered.plot(one["time"], one["R"], color=style.INK)
        recovered.set(xlabel=marks.STEP, ylabel="recovered $R(n)$")
        _portrait(portrait, one)
        axes += [series, recovered, portrait]

        found = rf"With $\alpha$ = {one['alpha']:g}: $R_0$ = {one['R0']:.2f}, and {_fate(one)}"
        says = style.paper_says(STATED[number], holds=_holds(number, one))
        heading = row.suptitle(found, x=0.01, ha="left", fontsize=9.5)
        row.add_artist(
            Annotation(
                rf"{says} with this $\alpha$",
                (0.985, 0.5), xycoords=(row.transSubfigure, heading), ha="right", va="center",
                bbox=marks.PAPER_BOX, annotation_clip=False, in_layout=False,
            )
        )  # fmt: skip
    style.letter(axes)
    style.note(
        figure,
        f"Given: {marks.held(data, 'r', 'beta', 'gamma', 'mu')}. "
        f"Assumed: α, {marks.held(data, 'lambda_')} and the start {START}.",
    )
    return figure


def _holds(number: int, one: xr.Dataset) -> bool:
    if number == 3:
        before, last = (np.ptp(part) for part in np.array_split(one["S"].values, 4)[2:])
        return bool(last > max(0.9 * before, 1e-3))
    return bool(one["R0"] < 1 if number == 1 else one["R0"] > 1)


def _fate(one: xr.Dataset) -> str:
    if one["status"]:
        return "the orbit diverges"
    before, last = (part.max() for part in np.array_split(one["I"].values, 2))
    return "the infection dies out" if one["R0"] < 1 and last < before else "the infection persists"


def _series(ax: Axes, one: xr.Dataset) -> None:
    ax.plot(one["time"], one["S"], color=style.GREY, linewidth=0.7, label="susceptibles")
    ax.plot(one["time"], one["I"], color=style.INK, linewidth=1.2, label="infectives")
    ax.set(xlabel=marks.STEP, ylabel="$S(n)$, $I(n)$", xlim=(EARLY.start, EARLY.stop))
    ax.set_ylim(0, 1.2 * ax.get_ylim()[1])
    ax.legend(loc="upper center", ncols=2, frameon=False, handlelength=1.3, columnspacing=1)


def _portrait(ax: Axes, one: xr.Dataset) -> None:
    ax.plot(one["S"], one["I"], "o", color=style.GREY, markersize=1.6, markeredgewidth=0)
    late = one.isel(time=slice(one.sizes["time"] // 2, None))
    if np.ptp(late["S"].values) > 1e-3:
        ax.plot(late["S"], late["I"], "o", color=style.INK, markersize=1.8, markeredgewidth=0)
    ax.plot(one["S"][0], one["I"][0], "o", color=style.INK, mfc="white", label="start")
    ax.plot(one["S"][-1], one["I"][-1], "*", color=style.INK, markersize=7, label="end")
    ax.set(xlabel=marks.SUSCEPTIBLES, ylabel=marks.INFECTIVES)
    ax.margins(x=0.08)
    ax.set_ylim(top=1.2 * ax.get_ylim()[1])
    ax.legend(loc="upper center", ncols=2, frameon=False, handletextpad=0, columnspacing=0.6)


def varied_beta(data: xr.Dataset) -> Figure:
    figure, [linear, logarithmic] = style.panels(1, 2, height=3.4)
    betas = np.sort(data["beta"].values)[::-1]
    for beta, colour in zip(betas, style.shades(len(betas)), strict=True):
        one, printed = data.sel(beta=beta), beta in EXAMPLE_4_BETAS
        below_one = bool(one["R0"] < 1)
        missed = "not so as printed" if printed else "not so"
        says = style.paper_says(
            "$R_0 < 1$",
            holds=printed and below_one,
            otherwise="holds once corrected" if below_one else missed,
        )
        look = {"color": colour, "linestyle": "-" if printed else "--", "linewidth": 1.4}
        label = rf"$\beta$ = {beta:g}, $R_0$ = {one['R0']:.2f}; {says}"
        linear.plot(one["time"].sel(time=EARLY), one["I"].sel(time=EARLY), label=label, **look)
        logarithmic.plot(one["time"], one["I"], **look)
    for ax in (linear, logarithmic):
        ax.set(xlabel=marks.STEP, ylabel=marks.INFECTIVES, xmargin=0)
    linear.set_ylim(0, 2.5 * START[1])
    logarithmic.set_yscale("log")
    figure.legend(ncols=2, columnspacing=1, **marks.LEGEND_ABOVE | {"fontsize": 7})
    style.letter([linear, logarithmic], "The first steps", "On a logarithmic scale")
    given = marks.held(data, "alpha", "r", "mu", "gamma", "lambda_")
    style.note(figure, f"Given: {given}. Assumed: the start {START}.")
    return figure
