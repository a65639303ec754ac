"""Fig. 12, in the paper's colours and beside its account of them."""

import math
from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap

from reproductions.audit import Figure, measured_value, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments import sigma_statistics as stats
from reproductions.gabrick2024.figures import campaign_labels as labels

# The paper's six classes, by their greatest σ, with the colours through which each runs.
_CLASSES = {
    printed.SIGMA_BLACK: ["black", "black"],
    printed.SIGMA_YELLOW: ["#A01800", "#F08000", "#FBB800", "#FFF040"],
    printed.SIGMA_WHITE: ["white", "white"],
    printed.SIGMA_CYAN: ["cyan", "cyan"],
    printed.SIGMA_BLUE: ["#7DB8F5", "#1560E0"],
    1: ["#6A1B8A", "#6A1B8A"],
}
_EDGES = [0, *_CLASSES]
# Enough for the shares of 5050 starts on both sides of an edge to differ in class.
_SHADES = 20_000
_COLOURS = LinearSegmentedColormap.from_list(
    "sigma",
    [
        stop
        for low, (high, colours) in zip(_EDGES, _CLASSES.items(), strict=False)
        for stop in zip(np.linspace(low, high, len(colours)), colours, strict=True)
    ],
    N=_SHADES,
)

# For each panel: what the paper says, the claim that tests it, and the wording of its value.
_ACCOUNTS = [
    [
        ("much purple for\nslow campaigns", "period-1-takes-over", "{:.0%} of them"),
        ("fast campaigns mostly\ngive period 2", "period-2-remains", "{:.0%} of the starts"),
        ("most of the plane\nis orange", "typical-share", "{:.0%} red to yellow"),
    ],
    [
        (r"mostly $\sigma$ < 0.5", "chaos-preferred-0.18", "{:.2%} of the cells"),
        ("small purple\nstructures", "greatest-share-0.18", r"$\sigma$ up to {:.2f}"),
        ("the cycle's basin is all\nbut destroyed", "destroys-*", "{0[0]:.0%} black"),
    ],
    [
        (r"mostly $\sigma$ < 0.5", "chaos-preferred-0.36", "{:.2%} of the cells"),
        ("cyan, but\nno purple", "greatest-share-0.36", r"$\sigma$ up to {:.2f}"),
        ("the cycle's basin is all\nbut destroyed", "destroys-*", "{0[1]:.0%} black"),
    ],
]


def _judged(data: xr.Dataset, statement: str, claim: str, wording: str) -> str:
    said = style.paper_says(statement, data=data, claims=[f"control-{claim}"])
    value = measured_value(data, f"control-{claim}")
    return said if value is None else f"{said}\nhere: {wording.format(value)}"


def share_plane(ax: Any, share: xr.DataArray) -> QuadMesh:
    # A class includes its upper edge, which a colour map would give to the next.
    lowered = share - 1 / _SHADES
    mesh = style.plane(ax, lowered, x="omega_v", y="xi", cmap=_COLOURS, vmin=0, vmax=1)
    ax.set(ylabel=labels.AMPLITUDE, ylim=(0, control.TOP_XI))
    ax.locator_params(axis="x", integer=True)
    return mesh


def share_bar(figure: Any, mesh: QuadMesh, axes: list[Any], label: str) -> None:
    bar = figure.colorbar(
        mesh, ax=axes, location="bottom", label=label, aspect=40, pad=0.015,
        ticks=sorted([*_EDGES, 0.2]), format="{x:g}",
    )  # fmt: skip
    bar.ax.tick_params(labelsize=6.5)


def _mark_slow_and_fast(ax: Any) -> None:
    slow, fast = printed.SLOW_CAMPAIGN_MONTHS, printed.FAST_CAMPAIGN_MONTHS
    for omega_v, name, side in (
        (stats.SLOW, "← slow ", "right"),
        (stats.FAST, " fast →", "left"),
    ):
        ax.axvline(omega_v, color=style.INK, linestyle=":", linewidth=0.9, gapcolor="white")
        ax.text(omega_v, 0.003, name, ha=side, fontsize=7.5, path_effects=style.HALO)
    periods = np.array([36, slow, 12, fast, 6, 4])
    top = ax.secondary_xaxis("top")
    top.set_xticks(12 * math.tau / periods, [f"{months:g}" for months in periods])
    top.set_xlabel("campaign period $T_v$ (months)")


def draw_sigma_planes(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=3, columns=1, height=8.3, sharex=True)
    for ax, sigma, statements in zip(axes, data["sigma"], _ACCOUNTS, strict=True):
        mesh = share_plane(ax, sigma)
        text = "\n\n".join(_judged(data, *statement) for statement in statements)
        ax.text(1.025, 1, text, transform=ax.transAxes, fontsize=7, va="top")
    _mark_slow_and_fast(axes[0])
    axes[-1].set_xlabel(labels.FREQUENCY)
    share_bar(figure, mesh, axes, r"share $\sigma$ of the starts that reach period 1")
    style.letter(axes, *labels.seasonalities(data))
    if "spread" in data.dims:  # files of earlier releases have another test of period 1
        style.note(
            figure,
            "Inferred: period 1 means that the yearly values of i above 10⁻⁶ lie within "
            f"{control.TOLERANCE}; the orange of (a), purple of (b) and cyan of (c) served "
            "for this. Assumed: the ranges and the columns. At least "
            f"{data['starts'].min():.0f} starts a cell."
            + (" Grey: a run failed." if data["sigma"].isnull().any() else ""),
        )
    return figure


FIGURES = [
    Figure(
        name="fig12",
        caption="The share σ of the starts that have period 1 after 500 years of a campaign, in "
        "the paper's six colours. Black does not mean chaos: regular outbreaks of varying height "
        "also fail this test. In (b) and (c), the cells of greatest σ use all 5050 starts.",
        experiment=control.sigma_planes,
        draw=draw_sigma_planes,
        says="In (a), many slow campaigns select period 1, and fast ones mostly give period 2. In "
        "(b) and (c), campaigns all but destroy the cycle's basin, though a few favour it.",
        claims=[
            "control-period-*",
            "control-typical-share",
            "control-chaos-preferred-*",
            "control-greatest-share-*",
            "control-destroys-periodic-basins",
        ],
    )
]
