"""Figs. 1-3: Examples 1-3, step by step."""

import functools

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.text import Annotation

from reproductions.audit import Figure, fixed_parameter, style
from reproductions.selvam_praveen.experiments import examples
from reproductions.selvam_praveen.figures import common
from reproductions.selvam_praveen.model import EXAMPLES, START


def draw_example(data: xr.Dataset, *, number: int) -> matplotlib.figure.Figure:
    """Draw one example, with a row for each reading."""
    cases = [data.isel(case=k) for k in range(data.sizes["case"])]
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 0.3 + 2.25 * len(cases)))
    rows = figure.subfigures(len(cases), squeeze=False).flat
    axes = []
    for row, one in zip(rows, cases, strict=True):
        series, recovered, portrait = row.subplots(ncols=3, width_ratios=[1.5, 1, 1.15])
        _series(series, one.sel(time=common.EARLY))
        recovered.plot(one["time"], one["R"], color=style.INK)
        recovered.set(xlabel=common.STEP, ylabel="recovered $R(n)$")
        _portrait(portrait, one)
        axes += [series, recovered, portrait]

        beta = float(one["beta"]) if "beta" in one else fixed_parameter(data, "beta")
        found = (
            rf"With $\alpha$ = {one['alpha']:g} and $\beta$ = {beta:g}: $R_0$ = {one['R0']:.2f}, "
            f"and {_fate(one)}"
        )
        heading = row.suptitle(found, x=0.01, ha="left", fontsize=9.5)
        row.add_artist(
            Annotation(
                common.stated(data, number),
                (0.985, 0.5), xycoords=(row.transSubfigure, heading), ha="right", va="center",
                bbox=style.PAPER_BOX, annotation_clip=False, in_layout=False,
            )
        )  # fmt: skip
    style.letter(axes)
    style.note(
        figure,
        f"Given: β = {EXAMPLES[number]['beta']:g}, "
        f"{common.fixed_values(data, 'r', 'gamma', 'mu')}. "
        f"Assumed: α, {common.fixed_values(data, 'lambda_')} and the start {START}.",
    )
    return figure


def _fate(one: xr.Dataset) -> str:
    if one["status"]:
        return "the orbit diverges"
    before, last = (part.max() for part in np.array_split(one["I"].values, 2))
    return "the infection dies out" if one["R0"] < 1 and last < before else "the infection persists"


def _series(ax: Axes, one: xr.Dataset) -> None:
    ax.plot(one["time"], one["S"], color=style.GREY, linewidth=0.7, label="susceptibles")
    ax.plot(one["time"], one["I"], color=style.INK, linewidth=1.2, label="infectives")
    ax.set(
        xlabel=common.STEP, ylabel="$S(n)$, $I(n)$", xlim=(common.EARLY.start, common.EARLY.stop)
    )
    ax.set_ylim(0, 1.2 * ax.get_ylim()[1])
    ax.legend(loc="upper center", ncols=2, frameon=False, handlelength=1.3, columnspacing=1)


def _portrait(ax: Axes, one: xr.Dataset) -> None:
    ax.plot(one["S"], one["I"], "o", color=style.GREY, markersize=1.6, markeredgewidth=0)
    late = one.isel(time=slice(one.sizes["time"] // 2, None))
    if np.ptp(late["S"].values) > 1e-3:
        ax.plot(late["S"], late["I"], "o", color=style.INK, markersize=1.8, markeredgewidth=0)
    ax.plot(one["S"][0], one["I"][0], "o", color=style.INK, mfc="white", label="start")
    ax.plot(one["S"][-1], one["I"][-1], "*", color=style.INK, markersize=7, label="end")
    ax.set(xlabel=common.SUSCEPTIBLES, ylabel=common.INFECTIVES)
    ax.margins(x=0.08)
    ax.set_ylim(top=1.2 * ax.get_ylim()[1])
    ax.legend(loc="upper center", ncols=2, frameon=False, handletextpad=0, columnspacing=0.6)


FIGURES = [
    Figure(
        name="fig01",
        caption="Example 1, which gives no α. Time plots and the orbit as I against S, under two "
        "readings that give the stated R₀ below 1: (a-c) a large α, and (d-f) Example 4's α with a "
        "zero restored to β. With Example 4's α and β as printed, R₀ is above 1; see the companion "
        "on α.",
        experiment=examples.example_1,
        draw=functools.partial(draw_example, number=1),
        says="In Example 1, R₀ is below 1 and the disease-free equilibrium is globally stable.",
        claims=["example-1-*"],
    ),
    Figure(
        name="fig02",
        caption="Example 2, with the α of Example 4. (a, b) Time plots and (c) the orbit as I "
        "against S, which settles on the endemic equilibrium.",
        experiment=examples.example_2,
        draw=functools.partial(draw_example, number=2),
        says="In Example 2, R₀ is above 1 and the endemic equilibrium is globally stable.",
        claims=["example-2-*"],
    ),
    Figure(
        name="fig03",
        caption="Example 3, with the α of Example 4. (a, b) The populations oscillate. (c) The "
        "orbit, as I against S, settles on a closed curve; its later half is black.",
        experiment=examples.example_3,
        draw=functools.partial(draw_example, number=3),
        says="Example 3 oscillates, and its orbit settles on a limit cycle.",
        claims=["example-3-limit-cycle"],
    ),
]
