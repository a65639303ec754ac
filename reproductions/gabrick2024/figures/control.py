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
    TOP_XI,
    sigma_planes,
)
from reproductions.gabrick2024.figures.campaign_labels import AMPLITUDE, FREQUENCY, seasonalities
from reproductions.gabrick2024.figures.control_account import accounts, small_structures
from reproductions.gabrick2024.printed_planes import BLUE, FAST, QUOTED_MONTHS, SLOW

# Blue where the cycle draws most starts. The rest can reach chaos or another cycle, so the other
# end is a brown that stands for neither.
_SIGMA_COLOURS = LinearSegmentedColormap.from_list(
    "sigma",
    [(0, "#3D2608"), (0.25, "#C9A465"), (0.5, "white"), (0.7, style.SKY), (1, style.REGULAR)],
)
SIGMA = r"share $\sigma$ of the starts that reach the cycle"


def sigma_panel(ax: Any, sigma: xr.DataArray) -> QuadMesh:
    # A column's ω_v can lie off its centre, to avoid a resonance.
    centres = (np.arange(sigma.sizes["omega_v"]) + 0.5) * TOP_FREQUENCY / sigma.sizes["omega_v"]
    sigma = sigma.assign_coords(omega_v=centres)
    mesh = style.plane(ax, sigma, "omega_v", "xi", cmap=_SIGMA_COLOURS, vmin=0, vmax=1)
    ax.set(ylabel=AMPLITUDE, xlim=(0, TOP_FREQUENCY), ylim=(0, TOP_XI))
    return mesh


def _years_discarded(data: xr.Dataset) -> str:
    settings = json.loads(data.attrs["settings"])
    if "transients" in settings:  # stored by release c38bbbd, with one for each panel
        return f"{', '.join(map(str, settings['transients']))} years discarded"
    return f"{settings['transient']} years discarded, as inferred from the paper's account of (c)"


def _mark_slow_and_fast(axes: list[Any]) -> None:
    for ax in axes:
        for omega_v in (SLOW, FAST):
            ax.axvline(omega_v, color=style.INK, linestyle=":", linewidth=0.9, gapcolor="white")
    for name, omega_v, side in (("← slow ", SLOW, "right"), (" fast →", FAST, "left")):
        axes[0].text(omega_v, 0.003, name, ha=side, fontsize=7.5, path_effects=style.HALO)
    periods = np.array([120, 36, 24, QUOTED_MONTHS[0], 12, QUOTED_MONTHS[1], 6])
    top = axes[0].secondary_xaxis("top")
    top.set_xticks(12 * math.tau / periods, [f"{months:g}" for months in periods])
    top.set_xlabel("campaign period $T_v$ (months)")


def draw_sigma_planes(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(3, 1, height=8.3, sharex=True)
    for ax, sigma, account in zip(axes, data["sigma"], accounts(data), strict=True):
        mesh = sigma_panel(ax, sigma)
        ax.text(1.025, 1, account, transform=ax.transAxes, fontsize=7, va="top")
    _mark_slow_and_fast(axes)
    axes[-1].set_xlabel(FREQUENCY)
    figure.colorbar(mesh, ax=axes, location="bottom", label=SIGMA, aspect=40, pad=0.015)
    cycles = [
        "no cycle" if np.isnan(years) else f"the {years:.0f}-year cycle"
        for years in data["period"].values
    ]
    style.letter(axes, *map("{}, {}".format, seasonalities(data), cycles))
    style.note(
        figure,
        "Assumed: the ranges, and that the cycle lives on as one smooth curve over the campaign's "
        f"phase for each of its points. {data.attrs['starts']} starts a cell, standard error at "
        f"most {data['error'].max():.3f}; {_years_discarded(data)}. The claims are measured on "
        "coarser planes, so their numbers differ a little."
        + (" Grey: not classified." if data["sigma"].isnull().any() else ""),
    )
    return figure


def _draw_resonant(ax: Any, panel: xr.Dataset) -> None:
    lines = panel["resonant_sigma"].dropna("resonance", how="all")
    for marker, colour, line in zip("os^vD", style.shades(len(lines) + 1), lines, strict=False):
        campaigns, years = map(int, line["resonance"].item().split("/"))
        label = f"{12 * years / campaigns:g}"
        ax.plot(line["xi"], line, color=colour, marker=marker, markersize=3, label=label)
    ax.set(xlabel=AMPLITUDE, ylim=(-0.04, 1.04), xticks=np.linspace(0, TOP_XI, 3))


def _draw_checks(ax: Any, data: xr.Dataset) -> None:
    for k, title in enumerate(seasonalities(data)):
        panel = data.isel(beta1=k)
        cells = panel.sel(xi=panel["check_xi"], omega_v=panel["check_omega_v"], method="nearest")
        ax.errorbar(
            panel["check_sigma"], cells["sigma"], 2 * cells["error"], fmt="os^"[k], label=title,
            color=style.INK, markerfacecolor=(style.INK, "white", style.BACKDROP)[k], linewidth=0.6,
        )  # fmt: skip
    span = ax.get_ylim()
    ax.plot(span, span, color=style.GREY, linewidth=0.6, zorder=0)
    ax.set(
        xlim=span, ylim=span, xlabel=r"$\sigma$ from all starts", ylabel=r"$\sigma$ from the sample"
    )
    ax.locator_params(nbins=4, steps=[1, 2, 5, 10])


def draw_resonances(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 3, height=3.3)
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "frameon": False, "ncols": 3}
    below |= {"columnspacing": 0.8, "handletextpad": 0.3}
    for k, ax in enumerate(axes[:2], start=1):
        _draw_resonant(ax, data.isel(beta1=k))
        if ax.lines:
            ax.legend(title="campaign period $T_v$ (months)", title_fontsize=7, **below)
    axes[0].set_ylabel(r"share $\sigma$ that reaches the cycle")
    said = small_structures(data.isel(beta1=1), rf"$\sigma$ > {BLUE} for some slow campaigns")
    band = axes[0].axhspan(BLUE, 1, color=style.PRINTED, alpha=0.35, linewidth=0)
    figure.legend([band], [said], loc="outside upper left", frameon=False)
    _draw_checks(axes[2], data)
    axes[2].legend(**below | {"ncols": 2})
    style.letter(axes, *seasonalities(data)[1:], "sampling check")
    return figure


FIGURES = [
    Figure(
        name="fig12",
        caption="Control of bistability by a periodic campaign. The colour is the share σ of the "
        "starts that reach the dark blue cycle of Fig. 11, under a campaign of the given "
        "amplitude and frequency. Beside each panel is what the paper's text and abstract say of "
        "it, with its colour names put as numbers, and what this plane gives; ± is two standard "
        "errors. Dotted lines bound the slow and the fast campaigns of that account. The runs "
        "are short, as inferred from it. Longer ones raise σ in (c), and at the exact resonances "
        "of (b), which lie between the columns.",
        experiment=sigma_planes,
        draw=draw_sigma_planes,
        says="At β₁ = 0.07, many slow campaigns lead nearly every start to period 1, and fast ones "
        "mostly to period 2. Where chaos and a cycle coexist, campaigns enlarge the chaotic basin "
        "and all but destroy the cycle's, though a few favour the cycle.",
        claims=[
            "control-period-*",
            "control-typical-share",
            "control-chaos-*",
            "control-greatest-share-*",
            "control-selects-chaos",
            "control-destroys-periodic-basins",
            "control-enlarges-chaotic-basin",
        ],
    ),
    Figure(
        name="fig12_resonances",
        caption="Campaigns in exact resonance with the cycle, and a check on the sampling of "
        f"Fig. 12. (a, b) After {LONG_TRANSIENT} years, a campaign that repeats with the cycle "
        "can have led nearly every start to it. (c) Cells of Fig. 12, with two standard errors, "
        "against the same cells computed from all 5050 starts. The line is equality.",
        experiment=sigma_planes,
        draw=draw_resonances,
        says="A campaign can be chosen that selects the cycle. At β₁ = 0.18, more than 95% of the "
        "starts reach it in small patches of slow campaigns.",
        claims=["control-selects-the-cycle", "control-greatest-share-0.18"],
    ),
]
