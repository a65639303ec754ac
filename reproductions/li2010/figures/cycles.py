"""Stable and unstable cycles over the orbit diagram of Fig. 1(b)."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reproductions.audit import style
from reproductions.li2010.experiments.branches import CLOSE_UPS, case_of
from reproductions.li2010.experiments.windows import CARRIED, FRESH
from reproductions.li2010.figures.diagrams import held, mark_quoted
from reproductions.li2010.model import READING_STEP, START

_DOTS = "#C4C4C4"
_MARKERS = {"fold": "o", "flip": "s"}
_STABLE = Line2D([], [], color=style.BLUE, linewidth=1.2, label="stable cycle")
_UNSTABLE = Line2D([], [], color=style.VERMILION, linewidth=0.7, ls="--", label="unstable cycle")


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
        place = data[f"{name}_a"].mean(), data[f"{name}_S"].median()
        overview.annotate(
            f"({panel})", place, xytext=(0, 26), textcoords="offset points", ha="center",
            arrowprops={"arrowstyle": "->", "linewidth": 0.6},
        )  # fmt: skip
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
    style.orbit_diagram(ax, data["S"], "a", color=_DOTS, markersize=0.7)
    for method in (FRESH, CARRIED):
        points = _draw_case(ax, data, case_of("doubling", method))
        lines = [_label(points.isel(bifurcation=k), 5) for k in range(points.sizes["bifurcation"])]
        if lines:
            first = points.isel(bifurcation=0)
            _annotate(ax, "\n".join(lines), first, offset=(-12, 34), align="right")
    mark_quoted(ax)
    ax.set(xlabel="$a$", ylabel="$S_n$", ylim=(0.5, 1.5))
    marks = [
        Line2D([], [], color=style.INK, marker=marker, ls="", label=kind)
        for kind, marker in _MARKERS.items()
    ]
    handles = [_STABLE, _UNSTABLE, *marks, *ax.get_legend_handles_labels()[0]]
    ax.legend(handles=handles, loc="lower center", ncols=4)


def _close_up(ax: Axes, under: Axes, data: xr.Dataset, name: str, case: str) -> None:
    S, exponent = data[f"{name}_S"], data[f"{name}_exponent"]
    style.orbit_diagram(ax, S, f"{name}_a", color=_DOTS, markersize=1.0)
    points = _draw_case(ax, data, case)
    for k in range(points.sizes["bifurcation"]):
        point = points.isel(bifurcation=k)
        _annotate(ax, _label(point, 7), point, offset=(0, 30), align="center")
        under.axvline(point["critical_a"].item(), color=style.GREY, linewidth=0.5)
    ax.set(ylabel="$S_n$", ylim=(float(S.min()), float(S.max())))
    ax.tick_params(labelbottom=False)
    under.axhline(0, color=style.GREY, linewidth=0.5)
    under.plot(data[f"{name}_a"], exponent, color=style.BLUE, linewidth=0.7)
    under.set(xlabel="$a$", ylabel="largest exponent\n(per step)")
    under.locator_params(axis="x", nbins=4)


def _draw_case(ax: Axes, data: xr.Dataset, case: str) -> xr.Dataset:
    """Draw its branches and its bifurcations, and return the latter."""
    curves = data.isel(row=data["curve_case"] == case)
    a, S, stable = (curves[f"curve_{x}"].values for x in ("a", "S", "stable"))
    # A stable stretch runs up to the bifurcation at each of its ends.
    solid = (stable == 1) | (np.roll(stable, 1) == 1) | (np.roll(stable, -1) == 1)
    for shown, look in ((stable == 0, _UNSTABLE), (solid, _STABLE)):
        ax.plot(a, np.where(shown, S, np.nan), c=look.get_c(), ls=look.get_ls(), lw=look.get_lw())
    points = data.isel(bifurcation=data["critical_case"] == case)
    for kind, marker in _MARKERS.items():
        these = points.isel(bifurcation=points["critical_kind"] == kind)
        ax.plot(these["critical_a"], these["critical_S"], marker, color=style.INK, markersize=3.5)
    return points


def _label(point: xr.Dataset, decimals: int) -> str:
    kind, period, a = (point[f"critical_{x}"].item() for x in ("kind", "period", "a"))
    return f"{kind} of period {period}: {a:.{decimals}f}"


def _annotate(
    ax: Axes, text: str, point: xr.Dataset, *, offset: tuple[float, float], align: str
) -> None:
    ax.annotate(
        text, (point["critical_a"].item(), point["critical_S"].item()), xytext=offset,
        textcoords="offset points", ha=align, fontsize=7,
        arrowprops={"arrowstyle": "-", "linewidth": 0.5, "color": style.GREY},
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1},
    )  # fmt: skip
