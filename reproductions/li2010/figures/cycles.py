"""Stable and unstable cycles over the orbit diagram of Fig. 1(b)."""

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.li2010.experiments.branches import CLOSE_UPS, case_of, opening_of
from reproductions.li2010.experiments.windows import CARRIED, FRESH
from reproductions.li2010.figures.diagrams import held, mark_quoted
from reproductions.li2010.model import READING_STEP, START


def branches(data: xr.Dataset) -> Figure:
    figure = Figure(figsize=(style.PAGE_WIDTH, 7.2))
    grid = figure.add_gridspec(3, 2, height_ratios=(3, 2.6, 1))
    overview = figure.add_subplot(grid[0, :])
    close = [figure.add_subplot(grid[1, k]) for k in range(2)]
    below = [figure.add_subplot(grid[2, k], sharex=close[k]) for k in range(2)]
    _overview(overview, data)
    for ax, under, (name, case), panel in zip(close, below, CLOSE_UPS.items(), "bc", strict=True):
        if f"{name}_S" not in data:
            ax.text(0.5, 0.5, "none was found", transform=ax.transAxes, ha="center")
            continue
        _close_up(ax, under, data, name, case)
        overview.annotate(
            f"({panel})", (data[f"{name}_a"].mean(), 1.06), xytext=(0, 16), ha="center",
            textcoords="offset points", arrowprops={"arrowstyle": "->", "linewidth": 0.6},
        )  # fmt: skip
    handles = [*style.branch_legend(), *overview.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside upper right", ncols=len(handles), columnspacing=1)
    titles = "Period doubling", "Tangent bifurcation", "Period halving"
    style.letter([overview, *close, *below], *titles)
    style.note(
        figure,
        f"Eq. 1.3 with {held(data, 'bc')}. Grey in (a): orbits from {START}, and with the state "
        "carried along a. Grey in (b) and (c): orbits that begin on the cycle. The paper reads "
        f"its diagram in steps of {READING_STEP:.5f}, and gives no a for these bifurcations.",
    )
    return figure


def _overview(ax: Axes, data: xr.Dataset) -> None:
    style.orbit_diagram(ax, data["S"], "a", color=style.BACKDROP, markersize=0.7)
    for method in (FRESH, CARRIED):
        case = case_of("doubling", method)
        _draw_curves(ax, data, case)
        points = _mark_points(ax, data, opening_of(case), case)
        if points:
            text = "\n".join(_label(point, decimals=5) for point in points)
            _annotate(ax, text, points[-1])
    mark_quoted(ax)
    ax.set(xlabel="$a$", ylabel="$S_n$", ylim=(0.66, 1.3))


def _close_up(ax: Axes, under: Axes, data: xr.Dataset, name: str, case: str) -> None:
    S, exponent = data[f"{name}_S"], data[f"{name}_exponent"]
    style.orbit_diagram(ax, S, f"{name}_a", color=style.BACKDROP, markersize=1.0)
    _draw_curves(ax, data, case)
    points = _mark_points(ax, data, case)
    for point in points:
        under.axvline(point["critical_a"].item(), color=style.GREY, linewidth=0.5)
    text = "\n".join(_label(point, decimals=7) for point in points)
    ax.text(0.99, 0.02, text, transform=ax.transAxes, ha="right", va="bottom", fontsize=6.5)
    ax.set(ylabel="$S_n$", ylim=(float(S.min()), float(S.max())))
    ax.tick_params(labelbottom=False)
    under.axhline(0, color=style.GREY, linewidth=0.5)
    under.plot(data[f"{name}_a"], exponent, color=style.BLUE, linewidth=0.7)
    under.set(xlabel="$a$", ylabel="exponent\n(per step)")
    under.locator_params(axis="x", nbins=4)


def _draw_curves(ax: Axes, data: xr.Dataset, case: str) -> None:
    curves = data.isel(row=data["curve_case"] == case)
    if curves.sizes["row"]:
        style.branch(ax, curves["curve_a"], curves["curve_S"], curves["curve_stable"])


def _mark_points(ax: Axes, data: xr.Dataset, *cases: str) -> list[xr.Dataset]:
    """Mark the bifurcations of these cases, and return them as a grows."""
    found = data.isel(bifurcation=data["critical_case"].isin(cases)).sortby("critical_a")
    for kind, marker in style.MARKERS.items():
        these = found.isel(bifurcation=found["critical_kind"] == kind)
        ax.plot(these["critical_a"], these["critical_S"], marker, color=style.INK, markersize=3.5)
    return [found.isel(bifurcation=k) for k in range(found.sizes["bifurcation"])]


def _label(point: xr.Dataset, *, decimals: int) -> str:
    kind, period, a = (point[f"critical_{x}"].item() for x in ("kind", "period", "a"))
    return f"{kind} of period {period}: {a:.{decimals}f}"


def _annotate(ax: Axes, text: str, point: xr.Dataset) -> None:
    ax.annotate(
        text, (point["critical_a"].item(), point["critical_S"].item()), xytext=(8, 34),
        textcoords="offset points", ha="right", fontsize=7,
        arrowprops={"arrowstyle": "-", "linewidth": 0.5, "color": style.GREY, "relpos": (1, 0)},
    )  # fmt: skip
