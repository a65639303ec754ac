"""Beside Fig. 1: stable and unstable cycles over its orbit diagram."""

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reproductions.audit import Figure, style
from reproductions.li2010.experiments.branches import (
    TANGENT,
    branches,
    case_of,
    points_of,
    width_of,
)
from reproductions.li2010.experiments.windows import CARRIED, FRESH
from reproductions.li2010.figures import common
from reproductions.li2010.model import READING_STEP, START

# {the case in a close-up: its title, and the claim that tests it}
CLOSE_UPS = {
    case_of("doubling", FRESH): ("Doubling, fresh starts", "period-doubling"),
    case_of("doubling", CARRIED): ("Doubling, state carried", "period-doubling"),
    case_of(TANGENT, FRESH): ("Tangent, fresh starts", "tangent-bifurcation"),
    case_of("halving", FRESH): ("Halving, fresh starts", "period-halving"),
}


def draw_branches(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 7.0))
    grid = figure.add_gridspec(nrows=3, ncols=2)
    overview = figure.add_subplot(grid[0, :])
    close = [figure.add_subplot(grid[row, column]) for row in (1, 2) for column in (0, 1)]
    _overview(overview, data)
    titles = ["Orbit diagram, with the places of the close-ups"]
    for ax, (case, (title, claim)) in zip(close, CLOSE_UPS.items(), strict=True):
        _close_up(ax, data, case)
        width = np.format_float_positional(width_of(data, case), precision=2, fractional=False)
        says = style.paper_says("can be seen", data=data, claims=[claim])
        titles.append(f"{title}: {width.rstrip('.')} wide\n{says}")
    style.letter([overview, *close], *titles)
    orbits = Line2D([], [], color=style.BACKDROP, marker="o", linestyle="", label="orbits")
    handles = [*style.branch_legend(), orbits]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    style.note(
        figure,
        f"Eq. 1.3 with {common.fixed_values(data, 'bc')}. Grey: orbits from {START}, and with the "
        "state carried along a.",
    )
    return figure


def _overview(ax: Axes, data: xr.Dataset) -> None:
    style.dots(ax, data["S"], "a", colour=style.BACKDROP)
    for panel, case in zip("bcde", CLOSE_UPS, strict=True):
        if width_of(data, case):
            ax.annotate(
                f"({panel})", (float(points_of(data, case)["critical_a"].mean()), 1.08),
                xytext=(0, 13), textcoords="offset points", ha="center",
                arrowprops={"arrowstyle": "->", "linewidth": 0.6, "shrinkA": 0},
            )  # fmt: skip
    ax.set(xlabel="$a$", ylabel=common.SUSCEPTIBLES, ylim=(0, 1.38))


def _close_up(ax: Axes, data: xr.Dataset, case: str) -> None:
    points, width = points_of(data, case), width_of(data, case)
    if not width:
        ax.text(0.5, 0.5, "none was found", transform=ax.transAxes, ha="center")
        ax.set(xticks=[], yticks=[])
        return
    curves = data.isel(row=data["curve_case"] == case)
    style.branch(ax, curves["curve_a"], curves["curve_S"], curves["curve_stable"])
    for kind in style.MARKERS:
        these = points.isel(bifurcation=points["critical_kind"] == kind)
        ax.plot(these["critical_a"], these["critical_S"], **style.bifurcation_mark(kind))
    periods = ", ".join(map(str, dict.fromkeys(points["critical_period"].values)))
    ax.text(0.02, 0.96, f"period {periods}", transform=ax.transAxes, va="top")

    # Unstable branches pass far off, and would flatten the stable ones.
    first, last = points["critical_a"].values[[0, -1]]
    between = (curves["curve_a"] >= first) & (curves["curve_a"] <= last)
    S = curves["curve_S"].values[between & (curves["curve_stable"] == 1)]
    margin = 0.45 * np.ptp(S)
    ax.set(xlabel="$a$", ylabel="$S_n$", ylim=(S.min() - margin, S.max() + margin))
    ax.set_xlim(first - 0.2 * width, last + 0.2 * width)
    ax.locator_params(nbins=4)


FIGURES = [
    Figure(
        name="fig01_branches",
        caption="The bifurcations of cycles that the paper names, located by following one point "
        "of each cycle along a. (a) Their places among the long-run values of S. (b, c) The "
        "widest cascade of doublings, when each a starts afresh and when it carries on from the "
        "last. (d) The widest range of a stable cycle born at a fold, within the paper's range; "
        "few starts reach it. (e) The widest cascade of halvings. We count each as visible if it "
        f"is at least {READING_STEP:.5f} wide, the step to which the paper reads its diagram.",
        experiment=branches,
        draw=draw_branches,
        says="Cascades of period doubling and of period halving can be seen in the diagram along "
        "a, and so can a tangent bifurcation between a = 0.503 and 0.557.",
        claims=["period-doubling", "period-halving", "tangent-bifurcation"],
    ),
]
