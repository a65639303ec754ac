"""Beside Fig. 1: stable and unstable cycles over its orbit diagram."""

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reproductions.audit import Figure, style
from reproductions.li2010.experiments.branches import (
    CLOSE_UPS,
    TANGENT,
    branches,
    case_of,
    opening_of,
)
from reproductions.li2010.experiments.windows import CARRIED, FRESH
from reproductions.li2010.figures import common
from reproductions.li2010.model import QUASI_PERIODIC, READING_STEP, START

DOUBLINGS = [case_of("doubling", method) for method in (FRESH, CARRIED)]
HALVING = CLOSE_UPS["halving"]


def draw_branches(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 8.4))
    grid = figure.add_gridspec(nrows=4, ncols=2, height_ratios=(1.9, 2.2, 2.2, 1))
    overview = figure.add_subplot(grid[0, :])
    close = [figure.add_subplot(grid[row, column]) for row in (1, 2) for column in (0, 1)]
    below = [figure.add_subplot(grid[3, k], sharex=close[2 + k]) for k in (0, 1)]
    _overview(overview, data)
    for ax, case in zip(close[:2], DOUBLINGS, strict=True):
        _doubling(ax, data, case)
    for ax, under, (name, case) in zip(close[2:], below, CLOSE_UPS.items(), strict=True):
        _close_up(ax, under, data, name, case)
    below[0].set_ylabel("largest Lyapunov\nexponent $\\lambda$\n(per step)")
    orbits = Line2D([], [], color=style.BACKDROP, marker="o", linestyle="", label="orbits")
    handles = [*style.branch_legend(), orbits]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    style.letter(
        [overview, *close, *below],
        "Orbit diagram, with the places of the close-ups",
        *_titles(data),
    )
    style.note(
        figure,
        f"Eq. 1.3 with {common.fixed_values(data, 'bc')}. Grey in (a): orbits from {START}, "
        "and with the state carried along a. Grey in (d) and (e): orbits that begin on the cycle. "
        "The paper gives no a for these bifurcations.",
    )
    return figure


def _titles(data: xr.Dataset) -> list[str]:
    def width(case: str) -> float:
        a = _points(data, case)["critical_a"].values
        return float(np.ptp(a)) if a.size else 0.0

    def cascade(change: str, method: str, title: str) -> str:
        seen = [width(case_of(change, x)) >= READING_STEP for x in (FRESH, CARRIED)]
        otherwise = "depends on the start" if any(seen) else "not so"
        says = style.paper_says("can be seen", holds=all(seen), otherwise=otherwise)
        size = np.format_float_positional(
            width(case_of(change, method)), precision=2, fractional=False
        )
        return f"{title}: {size.rstrip('.')} wide\n{says}"

    low, high = QUASI_PERIODIC
    fold = _points(data, TANGENT)["critical_a"]
    in_range = bool(((low < fold) & (fold < high)).any())
    tangent = style.paper_says(f"between {low:.3f} and {high:.3f}", holds=in_range)
    return [
        cascade("doubling", FRESH, "Doubling, fresh starts"),
        cascade("doubling", CARRIED, "Doubling, state carried"),
        f"Tangent bifurcation\n{tangent}",
        cascade("halving", FRESH, "Halving"),
    ]


def _overview(ax: Axes, data: xr.Dataset) -> None:
    style.dots(ax, data["S"], "a", colour=style.BACKDROP)
    for case in DOUBLINGS:
        _draw_curves(ax, data, case)
        _mark_points(ax, _points(data, opening_of(case), case))
    for panel, case in zip("bcde", [*DOUBLINGS, TANGENT, HALVING], strict=True):
        points = _points(data, case)
        if points.sizes["bifurcation"]:
            ax.annotate(
                f"({panel})", (float(points["critical_a"].mean()), 1.06), xytext=(0, 13),
                textcoords="offset points", ha="center",
                arrowprops={"arrowstyle": "->", "linewidth": 0.6, "shrinkA": 0},
            )  # fmt: skip
    ax.set(xlabel="$a$", ylabel=common.SUSCEPTIBLES, ylim=(0.66, 1.2))


def _doubling(ax: Axes, data: xr.Dataset, case: str) -> None:
    points = _points(data, case)
    if not points.sizes["bifurcation"]:
        _say_absent(ax)
        return
    a = points["critical_a"].values
    left, right = a[0] - 0.25 * np.ptp(a), a[-1] + 0.1 * np.ptp(a)
    _draw_curves(ax, data, case)
    _mark_points(ax, points)
    _list_points(ax, points, decimals=5, corner="upper left")
    # Other branches of the cycle pass far below, and would flatten the cascade.
    doubled = (data["curve_case"] == case) & (data["curve_period"] > points["critical_period"][0])
    S = data["curve_S"].where(doubled & (data["curve_a"] <= right))
    low, high = float(S.min()), float(S.max())
    ax.set(xlabel="$a$", ylabel="$S_n$", xlim=(left, right))
    ax.set_ylim(low - 0.3 * (high - low), high + 0.15 * (high - low))
    ax.locator_params(nbins=5)


def _close_up(ax: Axes, under: Axes, data: xr.Dataset, name: str, case: str) -> None:
    if f"{name}_S" not in data:
        _say_absent(ax)
        under.set_axis_off()
        return
    S, points = data[f"{name}_S"], _points(data, case)
    style.dots(ax, S, f"{name}_a", colour=style.BACKDROP)
    _draw_curves(ax, data, case)
    _mark_points(ax, points)
    _list_points(ax, points, decimals=6, corner="lower right")
    ax.set(ylabel="$S_n$", ylim=(float(S.min()), float(S.max())))
    ax.locator_params(axis="y", nbins=5)
    ax.tick_params(labelbottom=False)
    under.axhline(0, color=style.GREY, linewidth=0.4)
    under.plot(data[f"{name}_a"], data[f"{name}_exponent"], color=style.INK, linewidth=0.7)
    _mark_points(under, points.assign(critical_S=0 * points["critical_S"]))
    under.set_xlabel("$a$")
    under.locator_params(axis="x", nbins=4)


def _say_absent(ax: Axes) -> None:
    ax.text(0.5, 0.5, "none was found", transform=ax.transAxes, ha="center")
    ax.set(xticks=[], yticks=[])


def _draw_curves(ax: Axes, data: xr.Dataset, case: str) -> None:
    curves = data.isel(row=data["curve_case"] == case)
    if curves.sizes["row"]:
        style.branch(ax, curves["curve_a"], curves["curve_S"], curves["curve_stable"])


def _points(data: xr.Dataset, *cases: str) -> xr.Dataset:
    """The bifurcations of these cases, as a grows."""
    return data.isel(bifurcation=data["critical_case"].isin(cases)).sortby("critical_a")


def _mark_points(ax: Axes, points: xr.Dataset) -> None:
    for kind in style.MARKERS:
        these = points.isel(bifurcation=points["critical_kind"] == kind)
        ax.plot(these["critical_a"], these["critical_S"], **style.bifurcation_mark(kind))


def _list_points(ax: Axes, points: xr.Dataset, *, decimals: int, corner: str) -> None:
    rows = zip(*(points[f"critical_{x}"].values for x in ("kind", "period", "a")), strict=True)
    text = "\n".join(f"{kind} of period {period}: {a:.{decimals}f}" for kind, period, a in rows)
    x, y, ha, va = (
        (0.02, 0.97, "left", "top") if corner == "upper left" else (0.99, 0.02, "right", "bottom")
    )
    ax.text(x, y, text, transform=ax.transAxes, ha=ha, va=va, fontsize=6.5)


FIGURES = [
    Figure(
        name="fig01_branches",
        caption="The bifurcations of cycles that the paper names, located by following one point "
        "of each cycle along a. At a flip the period doubles or halves; at a fold, or tangent "
        "bifurcation, a stable and an unstable cycle are born together. (a) Their places in the "
        "orbit diagram. (b, c) The widest cascade of doubling, when each a has fresh starts and "
        "when the state is carried along a. (d) A fold that ends chaos. (e) The widest cascade of "
        "halving. (f, g) The exponent of the orbits in (d) and (e). We count a cascade as one "
        "that can be seen if it is at least 0.00215 wide, the step to which the paper reads its "
        "diagram.",
        experiment=branches,
        draw=draw_branches,
        says="Cascades of period doubling and of period halving can be seen in the diagram along "
        "a, and a tangent bifurcation occurs between a = 0.503 and 0.557.",
        claims=["period-doubling", "period-halving", "tangent-bifurcation"],
    ),
]
