"""Fig. 7's branches of periods 1 to 4, with each bistable range magnified."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy.interpolate import CubicSpline

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments.bistability import GREATEST_BETA1, bistability
from reproductions.gabrick2024.experiments.range_ends import CRISIS
from reproductions.gabrick2024.figures.bistable_ranges import (
    each_range,
    four_digits,
    panel_of,
    printed_ends,
)
from reproductions.gabrick2024.printed_ranges import PRINTED_ENDS

_COLOURS = {1: style.INK, 2: style.BLUE, 3: style.VERMILION, 4: style.GREEN}
_MARKS: dict[str, dict[str, Any]] = {
    "fold": {"marker": "o", "markersize": 4},
    "flip": {"marker": "s", "markersize": 4},
    CRISIS: {"marker": "X", "markersize": 6.5},
}
_OUTLINE: dict[str, Any] = {"linestyle": "", "markeredgecolor": "white", "markeredgewidth": 0.4}
_SHADE: dict[str, Any] = {"facecolor": style.PALE, "alpha": 0.7, "linewidth": 0}
_PASSES = "#AAAAAA"
_COLUMNS = 3
# Pieces drawn between two computed points, so that a magnified fold is round.
_PIECES = 6
# On each side of a magnified range, as a share of its width.
_MARGIN = 0.35


def _curve(data: xr.Dataset, branch: int, *, lowest: bool) -> tuple[np.ndarray, ...]:
    """beta1, i (point, phase) and whether each piece between two points is stable."""
    one = data.isel(branch=branch)
    one = one.isel(point=one["branch_beta1"].notnull(), phase=slice(int(one["cycles"])))
    i, stable = one["branch_state"].sel(variable="i").values, one["branch_stable"].values == 1
    points = np.column_stack([one["branch_beta1"], np.log(i)])
    length = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    places = np.arange((length.size - 1) * _PIECES + 1) / _PIECES
    fine = CubicSpline(length, points)(np.interp(places, np.arange(length.size), length))
    i = np.exp(fine[:, 1:].min(axis=1, keepdims=True) if lowest else fine[:, 1:])
    return fine[:, 0], i, np.repeat(stable[:-1] | stable[1:], _PIECES)


def _saddle_at(beta1: float, x: np.ndarray, i: np.ndarray, stable: np.ndarray) -> np.ndarray:
    """The values of i at which a curve's unstable pieces pass this beta1."""
    k = np.flatnonzero(np.diff(x > beta1) & ~stable)
    share = ((beta1 - x[k]) / (x[k + 1] - x[k]))[:, None]
    return (i[k] ** (1 - share) * i[k + 1] ** share).ravel()


def _mark(ax: Any, kind: str, beta1: float, i: np.ndarray, colour: str) -> None:
    look = _MARKS.get(kind, {"marker": "D"}) | _OUTLINE
    ax.plot(np.full(i.size, beta1), i, color=colour, zorder=4, **look)


def _diagram(ax: Any, data: xr.Dataset, *, lowest: bool) -> None:
    passes, size = (data["i"].min("time"), 2) if lowest else (data["i"], 0.8)
    style.orbit_diagram(ax, passes, "beta1", color=_PASSES, markersize=size)
    for branch, cycles in enumerate(data["cycles"].values):
        x, i, stable = curve = _curve(data, branch, lowest=lowest)
        colour = _COLOURS[cycles]
        for pieces in np.split(np.arange(stable.size), np.flatnonzero(np.diff(stable)) + 1):
            part, solid = slice(pieces[0], pieces[-1] + 2), stable[pieces[0]]
            ax.plot(
                x[part], i[part], "-" if solid else "--", color=colour, lw=1.4 if solid else 0.7
            )
        own = data.isel(bifurcation=data["on_branch"] == branch)
        for kind, point in zip(own["bifurcation_kind"].values, own["at_point"].values, strict=True):
            _mark(ax, kind, x[point * _PIECES], i[point * _PIECES], colour)
        crises = (data["cause"] == CRISIS) & (data["range_branch"] == branch)
        for beta1 in data["range_beta1"].values[crises.values]:
            _mark(ax, CRISIS, beta1, _saddle_at(beta1, *curve), colour)
    for ends in data["range_beta1"].dropna("range").values:
        ax.axvspan(*ends, zorder=0, **_SHADE)
    ax.set(xlabel=r"seasonality $\beta_1$", yscale="log")


def _magnify(ax: Any, found: xr.Dataset) -> None:
    """Frame the range, and the part of its cycle's branch that passes through it."""
    low, high = found["range_beta1"].fillna(GREATEST_BETA1).values
    left, right = low - _MARGIN * (high - low), high + _MARGIN * (high - low)
    x, i, stable = _curve(found, int(found["range_branch"]), lowest=True)
    # The branch may cross the frame again elsewhere, far above or below.
    at_fold = np.abs(x - low).argmin()
    outside = np.flatnonzero((x < left) | (x > right))
    first = outside[outside < at_fold].max(initial=0)
    last = outside[outside > at_fold].min(initial=stable.size)
    shown = i[first : last + 1]
    room = (shown.max() / shown.min()) ** 0.2
    ax.set(xlim=(left, right), ylim=(shown.min() / room, shown.max() * room))
    ax.locator_params(axis="x", nbins=4)
    ax.tick_params(axis="y", which="minor", labelsize=6)
    style.mark_printed(ax, *PRINTED_ENDS)


def _legend(ax: Any) -> None:
    handles = [
        *(Line2D([], [], color=c, lw=1.4, label=f"period {n}") for n, c in _COLOURS.items()),
        Line2D([], [], color=style.GREY, lw=1.4, label="stable"),
        Line2D([], [], color=style.GREY, lw=0.7, ls="--", label="unstable"),
        *(Line2D([], [], color=style.GREY, label=k, **m, **_OUTLINE) for k, m in _MARKS.items()),
        Patch(label="bistable", **_SHADE),
        Line2D([], [], color=_PASSES, marker=".", ls="", label="the two passes"),
        Line2D([], [], color=style.PINK, lw=0.9, ls="--", label="the paper's ends"),
    ]
    ax.legend(handles=handles, loc="center", frameon=False).set_in_layout(False)


def draw_branches(data: xr.Dataset) -> matplotlib.figure.Figure:
    ranges = each_range(data)
    rows = len(ranges) // _COLUMNS + 1
    heights = [3.2] + [2.0] * rows
    figure, cells = style.panels(
        1 + rows, _COLUMNS, height=sum(heights) + 0.9, height_ratios=heights
    )
    whole = figure.add_subplot(cells[0].get_gridspec()[0, :])
    for ax in cells[:_COLUMNS]:
        ax.remove()
    _diagram(whole, data, lowest=False)
    whole.set_ylabel("infectious share $i$ at whole years")
    below, titles = cells[_COLUMNS:], ["the branches"]
    for ax, found in zip(below, ranges, strict=False):
        _diagram(ax, data, lowest=True)
        _magnify(ax, found)
        titles.append(" to ".join(four_digits(end) for end in found["range_beta1"].values))
    for ax in below[::_COLUMNS]:
        ax.set_ylabel("least $i$ at whole years")
    for ax in below[len(ranges) :]:
        ax.set_axis_off()
    _legend(below[-1])
    style.letter([whole, *below[: len(ranges)]], *titles)
    unlisted = [panel_of(k) for k, found in enumerate(ranges) if not printed_ends(found)]
    style.note(
        figure,
        "A crisis is marked on the unstable cycle that the chaotic attractor meets there. "
        + (f"The paper does not list {' and '.join(unlisted)}. " if unlisted else "")
        + "A stable stretch with a fold at each end can be missed by both passes.",
    )
    return figure


FIGURES = [
    Figure(
        "fig07_branches",
        "The cycles behind Fig. 7. Stable and unstable branches of periods 1 to 4, followed in β1 "
        "by continuation, over the points of a forward and a backward pass. The small panels "
        "magnify each range in which one of these cycles coexists with another attractor, and "
        "show only the lowest point of each orbit.",
        bistability,
        draw_branches,
    )
]
