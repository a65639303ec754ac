"""Fig. 7's branches of periods 1 to 4, and the table of the bistable ranges that they bound."""

import math
import string
from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogFormatterSciNotation, LogLocator
from scipy import ndimage
from scipy.interpolate import CubicSpline

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.bistability import CRISIS, GREATEST_BETA1, bistability
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.figures import printed_limits

_SHADE: dict[str, Any] = {"facecolor": style.PALE, "alpha": 0.6, "linewidth": 0}
_OTHER_MARK = {"color": style.GREY, "marker": "P", "linestyle": ""}
_COLUMNS = 3
# Pieces drawn between two computed points, so that a magnified fold is round.
_PIECES = 6
# On each side of a magnified range, as a share of its width.
_MARGIN = 0.35
# An axis that spans a lesser ratio needs ticks between the powers of ten.
_FEW_DECADES = 20
# In β1: a narrower stable stretch has no room for a label.
_LABELLED_FROM = 0.01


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


def _mark(ax: Any, kind: str, beta1: float, i: np.ndarray) -> None:
    look = style.bifurcation_mark(kind) if kind in style.BIFURCATIONS else _OTHER_MARK
    size = 6.5 if kind == "crisis" else 4
    ax.plot(np.full(i.size, beta1), i, zorder=4, **look | {"markersize": size})


def _diagram(ax: Any, data: xr.Dataset, *, lowest: bool) -> None:
    if not lowest:
        style.orbit_diagram(ax, data["i"], "beta1", color=style.BACKDROP, markersize=1)
    for branch in range(data.sizes["branch"]):
        x, i, stable = curve = _curve(data, branch, lowest=lowest)
        inside = np.append(stable, True) & np.append(True, stable)
        style.branch(ax, x, i, inside.astype(int))
        own = data.isel(bifurcation=data["on_branch"] == branch)
        for kind, point in zip(own["bifurcation_kind"].values, own["at_point"].values, strict=True):
            _mark(ax, kind, x[point * _PIECES], i[point * _PIECES])
        crises = (data["cause"] == CRISIS) & (data["range_branch"] == branch)
        for beta1 in data["range_beta1"].values[crises.values]:
            _mark(ax, "crisis", beta1, _saddle_at(beta1, *curve))
    for ends in data["range_beta1"].dropna("range").values:
        ax.axvspan(*ends, zorder=0, **_SHADE)
    ax.set(xlabel=r"seasonality $\beta_1$", yscale="log")


def _name_periods(ax: Any, data: xr.Dataset) -> None:
    """Under the lowest point of each stable stretch."""
    for branch, cycles in enumerate(data["cycles"].values):
        x, i, stable = _curve(data, branch, lowest=True)
        for (stretch,) in ndimage.find_objects(ndimage.label(stable)[0]):
            if np.ptp(x[stretch]) > _LABELLED_FROM:
                place = (x[stretch].min() + x[stretch].max()) / 2, i[stretch].min()
                ax.annotate(
                    f"period {cycles}", place, (0, -5), textcoords="offset points", size=7.5,
                    color=style.REGULAR, ha="center", va="top", path_effects=style.HALO,
                )  # fmt: skip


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
    if shown.max() / shown.min() < _FEW_DECADES:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_major_formatter(LogFormatterSciNotation(minor_thresholds=(np.inf, np.inf)))
    ax.tick_params(axis="y", which="minor", labelleft=False)
    printed_limits.mark_range_ends(ax)


def _four_digits(beta1: float) -> str:
    return "?" if math.isnan(beta1) else f"{beta1:#.4g}"


def _printed_ends(found: xr.Dataset) -> tuple[str, str] | None:
    """The paper's range that holds the middle of this one."""
    middle = found["range_beta1"].mean()
    return next((x for x in printed.FIG7_RANGES if float(x[0]) < middle < float(x[1])), None)


def _title(found: xr.Dataset) -> str:
    ends, quoted = found["range_beta1"].values.tolist(), _printed_ends(found)
    verdict = printed_limits.range_label(quoted, ends) if quoted else "not listed in the paper"
    return f"{' to '.join(map(_four_digits, ends))}\n{verdict}"


def _legend(ax: Any) -> None:
    handles = [
        *style.branch_legend(),
        Line2D([], [], label=CRISIS, **style.bifurcation_mark("crisis")),
        Patch(label="bistable range", **_SHADE),
        Line2D([], [], color=style.BACKDROP, marker=".", ls="", label="the two passes"),
        Line2D([], [], color=style.PRINTED, ls="--", label="the paper's ends"),
    ]
    ax.legend(handles=handles, loc="center", frameon=False, fontsize=8).set_in_layout(False)


def draw_branches(data: xr.Dataset) -> matplotlib.figure.Figure:
    ranges = [data.isel(range=k) for k in range(data.sizes["range"])]
    rows = len(ranges) // _COLUMNS + 1
    heights = [3.6] + [1.8] * rows
    figure, cells = style.panels(
        rows=1 + rows, columns=_COLUMNS, height=min(sum(heights) + 1, 8.5), height_ratios=heights
    )
    whole = figure.add_subplot(cells[0].get_gridspec()[0, :])
    for ax in cells[:_COLUMNS]:
        ax.remove()
    _diagram(whole, data, lowest=False)
    _name_periods(whole, data)
    whole.set_ylabel("infectious share $i$ at whole years")
    below = cells[_COLUMNS:]
    for ax, found in zip(below, ranges, strict=False):
        _diagram(ax, data, lowest=True)
        _magnify(ax, found)
    for ax in below[::_COLUMNS]:
        ax.set_ylabel("least $i$ at whole years")
    for ax in below[len(ranges) :]:
        ax.set_axis_off()
    _legend(below[-1])
    style.letter([whole, *below[: len(ranges)]], "the branches", *map(_title, ranges))
    for ax in below:
        ax.set_title(ax.get_title("left"), size=7.5)
    style.note(figure, "A stable stretch with a fold at each end can be missed by both passes.")
    return figure


def _other_attractor(end: xr.Dataset) -> str:
    if end["other_period"] > 0:
        return f"a cycle of period {int(end['other_period'])}"
    return "chaos" if end["other_exponent"] > CHAOTIC else "not identified"


def tabulate_ranges(data: xr.Dataset) -> pd.DataFrame:
    columns = ["panel", "end", "beta1", "cause", "cycle", "coexists there with", "printed"]
    rows = []
    for number in range(data.sizes["range"]):
        found, panel = data.isel(range=number), f"({string.ascii_lowercase[1 + number]})"
        cycle = f"period {int(found['cycles'][found['range_branch']])}"
        for k, quoted in enumerate(_printed_ends(found) or ("not listed", "not listed")):
            end = found.isel(end=k)
            side, beta1, cause = (end[name].item() for name in ("end", "range_beta1", "cause"))
            other = _other_attractor(end)
            rows.append((panel, side, _four_digits(beta1), cause, cycle, other, quoted))
    return pd.DataFrame(rows, columns=columns)


FIGURES = [
    Figure(
        name="fig07_branches",
        caption="The cycles behind Fig. 7. (a) Stable and unstable cycles of 1 to 4 years, "
        "followed in β₁ by continuation, over the points of a forward and a backward pass. Cycles "
        "are born in pairs at a fold, and double their period at a flip. At a boundary crisis "
        "chaos ends, on meeting the unstable cycle that bears the mark. The small panels magnify "
        "each range of β₁ in which one of these cycles coexists with another attractor, and show "
        "only the lowest point of each cycle.",
        experiment=bistability,
        draw=draw_branches,
        says="Two attractors coexist for β₁ from 0.06 to 0.09, from 0.17 to 0.20 and from 0.35 to "
        "0.365. In the first range, the yearly cycle doubles its period at 0.083.",
        claims=["bistable-range-[123]*"],
    )
]
TABLES = [
    Table(
        name="table_bistable_ranges",
        caption="The ends of the bistable ranges of Fig. 7, to four digits, and their causes. The "
        "panels are those of fig07_branches. Each range begins where a fold creates the cycle. It "
        "ends where a fold removes one of the two attractors, or a boundary crisis the chaotic "
        "one. Ranges in which neither attractor has a period of 1 to 4 are not sought.",
        experiment=bistability,
        tabulate=tabulate_ranges,
        says="Two attractors coexist for β₁ from 0.06 to 0.09, from 0.17 to 0.20 and from 0.35 to "
        "0.365.",
        claims=["bistable-range-[12]", "bistable-range-3-*"],
    )
]
