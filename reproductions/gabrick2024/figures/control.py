"""Fig. 12, its resonances and the check on its sampling."""

import json
import math
from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments.control import (
    LONG_TRANSIENT,
    TOP_FREQUENCY,
    sigma_planes,
)
from reproductions.gabrick2024.figures.basins import titles
from reproductions.gabrick2024.printed_planes import (
    BLACK,
    BLUE,
    CYAN,
    FAST,
    QUOTED_MONTHS,
    SLOW,
    WHITE,
    YELLOW,
)

# The paper's classes, each ending in its colour. Red and orange lie between black and yellow.
_CLASS_EDGES = (0, BLACK, YELLOW, WHITE, CYAN, BLUE, 1)
CYAN_TONE, PURPLE_TONE = "#35DDEB", "#7B2FBE"
_CLASSES = (
    ("black", "black"),
    ("#5A0000", "#D7301F", "#F98E09", "#F7BE20", style.YELLOW),
    ("#FBF7C6", "white"),
    ("#C4F6FA", CYAN_TONE),
    ("#35C4EB", "#1437C8"),
    (PURPLE_TONE, PURPLE_TONE),
)
_CAMPAIGN_AMPLITUDE = r"campaign amplitude $\xi$ (1/year)"
CAMPAIGN_FREQUENCY = r"campaign frequency $\omega_v$ (rad/year)"


def _sigma_colours() -> LinearSegmentedColormap:
    stops = [
        stop
        for low, high, colours in zip(_CLASS_EDGES, _CLASS_EDGES[1:], _CLASSES, strict=False)
        for stop in zip(np.linspace(low, high, len(colours)), colours, strict=True)
    ]
    return LinearSegmentedColormap.from_list("sigma", stops, N=2000)


def sigma_panel(ax: Any, sigma: xr.DataArray) -> QuadMesh:
    # Columns are drawn at their centres, and a share on the edge of a class in the class below.
    centres = (np.arange(sigma.sizes["omega_v"]) + 0.5) * TOP_FREQUENCY / sigma.sizes["omega_v"]
    sigma = (sigma - 1e-4).clip(0).assign_coords(omega_v=centres)
    mesh = style.plane(ax, sigma, "omega_v", "xi", cmap=_sigma_colours(), vmin=0, vmax=1)
    ax.set(ylabel=_CAMPAIGN_AMPLITUDE, xlim=(0, TOP_FREQUENCY))
    for omega_v in (SLOW, FAST):
        ax.axvline(omega_v, color=style.GREEN, linestyle="--", linewidth=1.1)
    return mesh


def _years_discarded(data: xr.Dataset) -> str:
    settings = json.loads(data.attrs["settings"])
    if "transients" in settings:  # stored by release c38bbbd, with one for each panel
        return f"{', '.join(map(str, settings['transients']))} years discarded"
    return f"{settings['transient']} years discarded, as inferred from the paper's account of (c)"


def draw_sigma_planes(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(3, 1, height=7.4, width=5.6, sharex=True)
    for ax, sigma in zip(axes, data["sigma"], strict=True):
        mesh = sigma_panel(ax, sigma)
    periods = np.array([120, 36, 24, QUOTED_MONTHS[0], 12, QUOTED_MONTHS[1], 6])
    top = axes[0].secondary_xaxis("top")
    top.set_xticks(12 * math.tau / periods, [f"{months:g}" for months in periods])
    top.set_xlabel("campaign period $T_v$ (months)")
    axes[-1].set_xlabel(CAMPAIGN_FREQUENCY)
    label = r"share of the starts that reach the regular attractor, $\sigma$"
    figure.colorbar(mesh, ax=axes, ticks=_CLASS_EDGES, label=label, aspect=40)
    cycles = ["no cycle" if np.isnan(q) else f"period {q:.0f}" for q in data["period"].values]
    style.letter(axes, *map("{}, {} at ξ = 0".format, titles(data), cycles))
    style.note(
        figure,
        "Assumed: the ranges, and that the regular attractor lives on as one smooth curve over the "
        "campaign's phase for each point of its cycle. Dashed: "
        f"periods quoted in the paper. {data.attrs['starts']} starts a cell, standard error at "
        f"most {data['error'].max():.3f}; {_years_discarded(data)}."
        + (" Grey: not classified." if data["sigma"].isnull().any() else ""),
    )
    return figure


def _draw_checks(ax: Any, data: xr.Dataset) -> None:
    ax.axline((0, 0), slope=1, color=style.GREY, linewidth=0.6)
    for k, title in enumerate(titles(data)):
        panel = data.isel(beta1=k)
        cells = panel.sel(xi=panel["check_xi"], omega_v=panel["check_omega_v"], method="nearest")
        ax.errorbar(
            panel["check_sigma"], cells["sigma"], 2 * cells["error"], fmt="os^"[k], color=f"C{k}",
            markersize=3, linewidth=0.7, label=title,
        )  # fmt: skip
        ax.axvline(panel["constant_sigma"], color=f"C{k}", linestyle=":", linewidth=0.7)
    ax.set(xlabel=r"$\sigma$ from all starts", ylabel=r"$\sigma$ from the sample")
    ax.set(xlim=(-0.04, 1.04), ylim=(-0.04, 1.04))
    ax.legend(loc="lower right")


def draw_resonances(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 3, height=3.3)
    for k, ax in enumerate(axes[:2], start=1):
        ax.axhspan(BLUE, 1, color=PURPLE_TONE, alpha=0.18, linewidth=0)
        lines = data["resonant_sigma"][k].dropna("resonance", how="all")
        for marker, line in zip("os^vD", lines, strict=False):
            ratio = line["resonance"].item()
            ax.plot(line["xi"], line, marker=marker, markersize=2.5, label=ratio)
        if lines.size:
            below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "frameon": False}
            ax.legend(title=r"$\omega_v / \omega$", ncols=3, columnspacing=0.8, **below)
        ax.set(xlabel=_CAMPAIGN_AMPLITUDE, ylabel=r"$\sigma$", ylim=(-0.04, 1.04))
    _draw_checks(axes[2], data)
    style.letter(axes, *titles(data)[1:], "sampling check")
    style.note(
        figure,
        f"In (a, b), {LONG_TRANSIENT} years are discarded, and the paper's purple class is shaded. "
        "In (c), bars are two standard errors and dotted lines "
        "are the shares of Fig. 11, which the cells at ξ = 0 must meet.",
    )
    return figure


FIGURES = [
    Figure(
        "fig12",
        "Control of bistability by a periodic campaign. The colour is the share σ of the starts "
        "that reach the blue attractor of Fig. 11, followed to campaigns of amplitude ξ and "
        "frequency ω_v, in the paper's colour classes. The runs are short, as inferred from the "
        "paper's account; longer ones change panel (c).",
        sigma_planes,
        draw_sigma_planes,
    ),
    Figure(
        "fig12_resonances",
        "Campaigns in exact resonance, and a check on the sampling of Fig. 12. (a, b) σ when the "
        "campaign repeats with the regular cycle, which can then draw nearly every start. (c) "
        "Cells of Fig. 12 against the same cells computed from all 5050 starts.",
        sigma_planes,
        draw_resonances,
    ),
]
