"""Fig. 7, and the same data on a log scale."""

import itertools
from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from reproductions.audit import Figure, ranges, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.passes import yearly_passes
from reproductions.gabrick2024.figures import printed_limits
from reproductions.gabrick2024.model import FLOOR

# The forward pass is wider and beneath, so that both show where they agree.
_CYCLES = {"forward": (style.SKY, 1.9), "backward": (style.REGULAR, 0.8)}
_NAMES = {"forward": "forward pass (→)", "backward": "backward pass (←)"}
_MAGNIFIED = 0.425
# In ln i: a cycle that moves further between neighbours has jumped to another attractor.
_JUMP = 2.0


def _cycle_segments(one_pass: xr.Dataset) -> list[Any]:
    """Lines that join each cycle to the same cycle, or its double, at the next β1."""
    beta1, periods = one_pass["beta1"].values, one_pass["period"].values
    i = np.maximum(one_pass["i"].transpose("beta1", "time").values, np.finfo(np.float32).tiny)
    segments = []
    for pair in itertools.pairwise(range(beta1.size)):
        shorter, longer = sorted(periods[list(pair)])
        if shorter > 0 and longer in (shorter, 2 * shorter):
            left, right = (np.sort(i[k, -longer:]) for k in pair)
            if np.abs(np.log(left) - np.log(right)).max() < _JUMP:
                ends = zip(left, right, strict=True)
                segments += [np.column_stack([beta1[list(pair)], both]) for both in ends]
    return segments


def _passes(ax: Any, data: xr.Dataset, *, dot: float) -> None:
    irregular = data["i"].where(data["period"] == 0)
    style.orbit_diagram(ax, irregular, "beta1", color=style.CHAOTIC, markersize=dot)
    for direction, (colour, width) in _CYCLES.items():
        one_pass = data.sel(direction=direction)
        segments = _cycle_segments(one_pass)
        look: dict[str, Any] = {"color": colour, "zorder": 2}
        ax.add_collection(
            LineCollection(segments, linewidth=width, capstyle="round", rasterized=True, **look)
        )
        # A cycle at a single β1 has no line.
        last = one_pass["time"] > one_pass["time"][-1] - one_pass["period"]
        style.orbit_diagram(ax, one_pass["i"].where(last), "beta1", markersize=width, **look)


def _diagram(data: xr.Dataset, scale: str) -> tuple[matplotlib.figure.Figure, list[Any]]:
    figure, axes = style.panels(rows=2, height=6.4)
    parts = data, data.sel(beta1=slice(0, _MAGNIFIED))
    for ax, part, dot in zip(axes, parts, (0.8, 1.1), strict=True):
        ax.set(xlabel=r"seasonality $\beta_1$", ylabel="infectious share $i$ at whole years")
        ax.set_yscale(scale)
        _passes(ax, part, dot=dot)
        style.shade(ax, part["beta1"], part["bistable"], "bistable")
    style.letter(axes, "the whole range", "the bistable ranges, magnified")
    # With room for the headings.
    axes[1].set_title(axes[1].get_title("left"), pad=28)
    figure.align_ylabels()
    return figure, axes


def _heading(ax: Any, beta1: float, text: str) -> None:
    ax.annotate(
        text, (beta1, 1), (0, 3), xycoords=ax.get_xaxis_transform(), textcoords="offset points",
        size=7, ha="center", va="bottom",
    )  # fmt: skip


def _legend(figure: matplotlib.figure.Figure, ax: Any) -> None:
    cycles = [
        Line2D([], [], color=colour, linewidth=width, label=f"cycle, {_NAMES[direction]}")
        for direction, (colour, width) in _CYCLES.items()
    ]
    chaos = Line2D([], [], color=style.CHAOTIC, marker=".", ls="", label="no period, either pass")
    handles = [*cycles, chaos, *ax.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside upper center", ncols=3)


def draw_linear(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, (_, ax) = _diagram(data, "linear")
    printed_limits.mark_range_ends(ax, label="the paper's ends of these ranges")
    detected = ranges(data["beta1"], data["bistable"])
    for ends, beta1 in zip(printed.FIG7_RANGES, printed.FIG7_SAMPLES, strict=True):
        found = next((span for span in detected if span[0] < beta1 < span[1]), None)
        periods = data["period"].sel(beta1=beta1, method="nearest").sel(direction=list(_CYCLES))
        forward, backward = (f"period {n}" if n else "chaos" for n in periods.values)
        text = f"{printed_limits.range_label(ends, found)}\n→ {forward}, ← {backward}"
        _heading(ax, sum(map(float, ends)) / 2, text)
    _legend(figure, ax)
    style.note(figure, "Points between outbreaks merge with zero here; the log scale shows them.")
    return figure


def _count_points(ax: Any, data: xr.Dataset, beta1: float) -> None:
    """Ring the points of the backward pass's cycle, and hold the paper's period against them."""
    column = data.sel(direction="backward").sel(beta1=beta1, method="nearest")
    cycle = column["i"].values[column.sizes["time"] - int(column["period"]) :]
    above = int((cycle > FLOOR).sum())
    otherwise = "holds once corrected" if above == 1 else "not so"
    verdict = style.paper_says("period 1", holds=cycle.size == 1, otherwise=otherwise)
    ours = f"{cycle.size} yearly points, {above} above $10^{{-6}}$" if cycle.size else "no period"
    _heading(ax, beta1, f"{verdict}\n{ours}")
    ax.axvline(beta1, color=style.PRINTED, linestyle="--", linewidth=1.1, path_effects=style.HALO)
    ax.plot(np.full(cycle.size, column["beta1"]), cycle, "o", color=style.INK, mfc="white", ms=4.5)


def draw_logarithmic(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = _diagram(data, "log")
    for ax in axes:
        ax.axhline(FLOOR, color=style.INK, linewidth=0.8, linestyle=":", label="$i = 10^{-6}$")
    for beta1 in printed.FIG7_SAMPLES[1:]:
        _count_points(axes[1], data, beta1)
    axes[1].plot([], [], "o", color=style.INK, mfc="white", label="point of a counted cycle")
    _legend(figure, axes[1])
    return figure


FIGURES = [
    Figure(
        name="fig07",
        caption="Hysteresis in seasonality. The infectious share i once a year, at v₀ = 0.1, with "
        "the state carried forward (→) and backward (←) through β₁. Cycles are lines, and orbits "
        "without a period, nearly all chaotic, are dots. Grey marks where the two passes stay on "
        "different attractors. Panel (b), our addition, names these at β₁ = 0.07, 0.18 and 0.36.",
        experiment=yearly_passes,
        draw=draw_linear,
        says="The two passes differ in three ranges of β₁: two cycles coexist from 0.06 to 0.09, "
        "and a cycle and chaos from 0.17 to 0.20 and from 0.35 to 0.365, where the chaos can reach "
        "higher than the cycle. A periodic solution appears at high β₁.",
        claims=[
            "bistable-range-count",
            "bistable-range-[12]",
            "bistable-range-3-*",
            "bistable-attractors",
            "bistable-chaos-can-be-higher",
            "strong-seasons-periodic",
        ],
    ),
    Figure(
        name="fig07_log",
        caption="Fig. 7 on a log scale, which shows the branches that a linear axis hides. A "
        "cycle's period, in years, is its number of branches. The rings are the points of the "
        "cycles at β₁ = 0.18 and 0.36. The correction counts only those with i above 10⁻⁶.",
        experiment=yearly_passes,
        draw=draw_logarithmic,
        says="The cycles that coexist with chaos at β₁ = 0.18 and 0.36 have period 1.",
        claims=["true-period-*"],
    ),
]
