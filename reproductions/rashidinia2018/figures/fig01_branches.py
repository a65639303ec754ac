"""The stable and unstable cycles of the window of period 7, over the orbit diagram of Fig. 1(b)."""

from typing import NamedTuple

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from reproductions.audit import Figure, style
from reproductions.rashidinia2018.experiments import window
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.printed import HOMEOCHAOS, M_RANGE

# The paper's landmarks, each with the kind of bifurcation that lies nearest to it.
_LANDMARKS = {HOMEOCHAOS[1]: ("“homeochaos” ends", "fold"), M_RANGE[0]: ("$M$ begins", "flip")}


def window_branches(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=2, height=6.0, sharex=True)
    whole, top = axes
    if "branch_h" in data:
        _branches(whole, data.isel(branch=[0]))
        _branches(top, data)
        _enlarge(top, data)
    else:
        top.text(0.5, 0.9, "no cycle of period 7 was found", transform=top.transAxes, ha="center")
    for ax in axes:
        common.orbit_image(ax, data["S"], colours=style.BACKDROP, rows=300, full_at=2)
        style.mark_printed(ax, *_LANDMARKS)
        ax.set_ylabel(labels.SUSCEPTIBLE)
    named = whole.secondary_xaxis("top")
    named.set_xticks(list(_LANDMARKS), [_landmark_label(data, h) for h in _LANDMARKS])
    top.set_xlabel(labels.STEP)
    orbits = Patch(color=style.BACKDROP, label="orbits from the paper's start")
    common.legend_above(figure, data, [*style.branch_legend(), orbits], columns=5)
    style.letter(axes, "The cycles of period 7", "The highest band, with the doubled cycles")
    labels.note_alpha(figure, data, labels.seasons_text(data))
    return figure


def _landmark_label(data: xr.Dataset, h: float) -> str:
    statement, kind = _LANDMARKS[h]
    label = f"paper: {statement} at {h:g}"
    if "critical_h" not in data or not (data["critical_kind"] == kind).any():
        return label
    gap = float(data["critical_h"].where(data["critical_kind"] == kind).min()) - h
    return f"{label}\n({abs(gap):.3f} {'before' if gap > 0 else 'after'} the first {kind})"


def _branches(ax: Axes, data: xr.Dataset) -> None:
    for k in range(data.sizes["branch"]):
        branch = data.isel(branch=k)
        style.branch(ax, branch["branch_h"], branch["branch_S"], branch["branch_stable"])
    drawn = data["critical_period"].isin(data["branch_period"])
    for kind in style.MARKERS:
        these = data.isel(bifurcation=drawn & (data["critical_kind"] == kind))
        ax.plot(these["critical_h"], these["critical_S"], zorder=3, **style.bifurcation_mark(kind))


class _LabelPlace(NamedTuple):
    offset: tuple[float, float]
    align: str
    corner: tuple[float, float]  # that the line leaves from


def _label_place(k: int) -> _LabelPlace:
    """For the kth bifurcation along h."""
    if k == 0:
        return _LabelPlace(offset=(0, 30), align="left", corner=(0, 0))
    if k == 1:
        return _LabelPlace(offset=(-20, 14), align="right", corner=(1, 0))
    return _LabelPlace(offset=(-8, 20 * k - 30), align="right", corner=(1, 0))


def _enlarge(ax: Axes, data: xr.Dataset) -> None:
    """Frame the bifurcations, and write their values beside them."""
    columns = (data[f"critical_{name}"].values for name in ("h", "S", "kind", "period"))
    for k, (h, S, kind, period) in enumerate(sorted(zip(*columns, strict=True))):
        offset, align, corner = _label_place(k)
        line = {"arrowstyle": "-", "linewidth": 0.5, "color": style.GREY, "relpos": corner}
        ax.annotate(
            f"{kind} of period {period}\n$h$ = {h:.5f}",
            (h, S),
            xytext=offset,
            ha=align,
            textcoords="offset points",
            fontsize=7,
            arrowprops=line,
        )
    heights = data["critical_S"].values
    if len(heights) > 1:
        ax.set_ylim(heights.min() - np.ptp(heights) / 4, heights.max() + np.ptp(heights) * 0.6)


FIGURE = Figure(
    name="fig01_branches",
    caption="The window of period 7, without seasons and with the corrected birth rate α = 1.2. It "
    "opens in a fold, where a stable and an unstable cycle are born together, and ends in a flip, "
    "where the period doubles. (a) The two cycles, followed along h over the orbit diagram, with "
    "bifurcations marked on a cycle's highest point. (b) The highest band, with the cycles of "
    "periods 14 and 28. The paper gives no h for these bifurcations. The interval that it calls "
    "homeochaos, where Fig. 1 finds regular motion, ends just before the fold, and its range M "
    "begins just before the first flip.",
    experiment=window.window_branches,
    draw=window_branches,
    says="The map has orbits of period 7, a flip bifurcation and a cascade of period doublings.",
    claims=["period-7", "flip-bifurcation", "doubling-cascade"],
)
