"""Fig. 7: the hysteresis sweeps in beta1, and their bistable ranges on a log scale."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.hysteresis_sweeps import yearly_sweeps
from reproductions.gabrick2024.model import FLOOR

# The paper's colours. The forward pass is wider and beneath, so that both show where they agree.
_PASSES = {"forward": ("tab:red", 1.45), "backward": ("tab:blue", 0.9)}
_MAGNIFIED = 0.425
_RANGE_CLAIMS = ("bistable-range-1", "bistable-range-2", "bistable-range-3-*")
_RING: dict[str, Any] = {"color": style.INK, "marker": "o", "ls": "", "mfc": "white", "ms": 4.5}


def _passes(ax: Any, data: xr.Dataset) -> None:
    for direction, (colour, size) in _PASSES.items():
        one_pass = data["i"].sel(direction=direction)
        style.orbit_diagram(ax, one_pass, "beta1", color=colour, markersize=size)
    style.shade(ax, data["beta1"], data["bistable"], "bistable")
    ax.set(xlabel=r"seasonality $\beta_1$", ylabel="infectious share $i$ at whole years")


def _ring_cycle(ax: Any, data: xr.Dataset, beta1: float) -> str:
    """Ring the points of the backward sweep's cycle, and return the label of its period."""
    column = data.sel(direction="backward").sel(beta1=beta1, method="nearest")
    cycle = column["i"].values[column.sizes["time"] - int(column["period"]) :]
    ax.plot(np.full(cycle.size, column["beta1"]), cycle, **_RING)
    return style.paper_says(
        "period 1", data=data, claims=[f"true-period-{beta1}"],
        otherwise=lambda period: f"it is {period}" if period else "no cycle",
    )  # fmt: skip


def _head_ranges(ax: Any, data: xr.Dataset) -> None:
    each = zip(printed.FIG7_RANGES, printed.FIG7_SAMPLES, _RANGE_CLAIMS, strict=True)
    for ends, beta1, claims in each:
        lines = [style.paper_says(" to ".join(ends), data=data, claims=[claims])]
        if beta1 in printed.FIG7_SAMPLES[1:]:
            lines.insert(0, _ring_cycle(ax, data, beta1))
        span, top = [float(end) for end in ends], ax.get_xaxis_transform()
        ax.plot(span, [1.02] * 2, "|-", color=style.PRINTED, lw=1.4, transform=top, clip_on=False)
        ax.annotate(
            "\n".join(lines), (sum(span) / 2, 1.02), (0, 5), xycoords=top,
            textcoords="offset points", size=7.5, ha="center", va="bottom", annotation_clip=False,
        )  # fmt: skip


def draw_passes(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=2, height=6.6)
    whole, magnified = axes
    _passes(whole, data)
    magnified.set_yscale("log")
    _passes(magnified, data.sel(beta1=slice(0, _MAGNIFIED)))
    magnified.axhline(FLOOR, color=style.INK, linewidth=0.8, linestyle=":", label="$i = 10^{-6}$")
    _head_ranges(magnified, data)
    style.letter(axes, "the whole range", "the bistable ranges, on a log scale")
    # With room for the headings.
    magnified.set_title(magnified.get_title("left"), pad=36)
    key = [
        Line2D([], [], color=colour, marker=".", ls="", label=f"{direction} pass")
        for direction, (colour, _) in _PASSES.items()
    ]
    key += [
        *magnified.get_legend_handles_labels()[0],
        Line2D([], [], label="a cycle's points", **_RING),
    ]
    figure.legend(handles=key, loc="outside upper center", ncols=len(key), columnspacing=1.2)
    figure.align_ylabels()
    return figure


FIGURES = [
    Figure(
        name="fig07",
        caption="Hysteresis in seasonality. (a) The infectious share i once a year, at v₀ = 0.1, "
        "with the state carried forward (red) and backward (blue) through β₁. In grey ranges these "
        "passes stay on different attractors. We add (b), which shows the points that merge with "
        "zero. A cycle's period in years is its number of points, ringed at β₁ = 0.18 and 0.36.",
        experiment=yearly_sweeps,
        draw=draw_passes,
        says="Two cycles coexist in the first marked range. In the other two, chaos coexists with "
        "a cycle of period 1, and can reach higher. A cycle appears at high β₁.",
        claims=[
            "bistable-range-count",
            *_RANGE_CLAIMS,
            "bistable-attractors",
            "true-period-*",
            "bistable-chaos-can-be-higher",
            "strong-seasons-periodic",
        ],
    ),
]
