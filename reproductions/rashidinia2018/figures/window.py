"""The stable and unstable cycles of the window of period 7, over the orbit diagram of Fig. 1(b)."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.rashidinia2018.figures.common import STEP, SUSCEPTIBLE, note_alpha, seasons_text
from reproductions.rashidinia2018.printed import HOMEOCHAOS, M_RANGE

_PRINTED = {HOMEOCHAOS[1]: "“homeochaos” ends", M_RANGE[0]: "$M$ begins", M_RANGE[1]: "$M$ ends"}


def window_branches(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, height=6.2, sharex=True)
    whole, top = axes
    for ax in axes:
        style.orbit_diagram(ax, data["S"], "h", color=style.BACKDROP, markersize=0.8)
        style.mark_printed(ax, *_PRINTED, label="the paper's values")
        ax.set_ylabel(SUSCEPTIBLE)
    if "branch_h" in data:
        _branches(whole, data.isel(branch=[0]))
        _branches(top, data)
        _enlarge(top, data)
    else:
        top.text(0.5, 0.5, "no cycle of period 7 was found", transform=top.transAxes, ha="center")
    named = whole.secondary_xaxis("top")
    named.set_xticks(list(_PRINTED), [f"paper: {text}\n{h:g}" for h, text in _PRINTED.items()])
    top.set_xlabel(STEP)
    handles = [*style.branch_legend(), *whole.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside upper right", ncols=5)
    style.letter(axes, "The cycles of period 7", "The highest band, with the doubled cycles")
    note_alpha(figure, data, f"{seasons_text(data)} Grey: orbits from the paper's start.")
    return figure


def _branches(ax: Axes, data: xr.Dataset) -> None:
    for k in range(data.sizes["branch"]):
        branch = data.isel(branch=k)
        style.branch(ax, branch["branch_h"], branch["branch_S"], branch["branch_stable"])
    drawn = data["critical_period"].isin(data["branch_period"])
    for kind, marker in style.MARKERS.items():
        these = data.isel(bifurcation=drawn & (data["critical_kind"] == kind))
        ax.plot(these["critical_h"], these["critical_S"], marker, color=style.INK)


def _enlarge(ax: Axes, data: xr.Dataset) -> None:
    """Frame the bifurcations, and write their values beside them."""
    columns = (data[f"critical_{name}"].values for name in ("h", "S", "kind", "period"))
    for k, (h, S, kind, period) in enumerate(sorted(zip(*columns, strict=True))):
        # The first label stands to the right of its point, and the others to the left.
        offset, align, corner = ((-14, 4 + 6 * k), "right", 1) if k else ((0, 44), "left", 0)
        line = {"arrowstyle": "-", "linewidth": 0.5, "color": style.GREY, "relpos": (corner, 0)}
        ax.annotate(
            f"{kind} of period {period}: {h:.6f}", (h, S), xytext=offset, ha=align,
            textcoords="offset points", fontsize=7, arrowprops=line,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        )  # fmt: skip
    heights = data["critical_S"].values
    if len(heights) > 1:
        ax.set_ylim(heights.min() - np.ptp(heights) / 4, heights.max() + np.ptp(heights) / 2)
