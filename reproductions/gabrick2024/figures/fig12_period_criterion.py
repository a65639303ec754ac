"""Companion to Fig. 12: its dependence on the criterion for period 1, and on that tolerance."""

from typing import Any

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments import sigma_statistics as stats
from reproductions.gabrick2024.experiments.basins import BISTABLE
from reproductions.gabrick2024.figures import campaign_labels as labels
from reproductions.gabrick2024.figures.fig12_control import share_bar, share_plane

_LOOKS = {"b": {"color": style.INK}, "c": {"color": style.INK, "linestyle": "--"}}


def _draw_greatest(ax: Any, data: xr.Dataset) -> None:
    for beta1, (panel, look) in zip(BISTABLE, _LOOKS.items(), strict=True):
        greatest = stats.greatest(data["sigma_tried"].sel(beta1=beta1))
        ax.plot(greatest["spread"], greatest, label=f"Fig. 12({panel})", **look)
    for low, high, statement, beta1 in [
        (printed.SIGMA_BLUE, 1, "purple in 12(b)", 0.18),
        (printed.SIGMA_WHITE, printed.SIGMA_CYAN, "cyan in 12(c)", 0.36),
    ]:
        said = style.paper_says(statement, data=data, claims=[f"control-greatest-share-{beta1}"])
        ax.axhspan(low, high, color=style.PRINTED, alpha=0.5, linewidth=0)
        ax.text(0.01, high + 0.01, said, transform=ax.get_yaxis_transform(), fontsize=6.5)
    ax.set(ylabel=r"greatest $\sigma$")


def _draw_shares(ax: Any, data: xr.Dataset) -> None:
    orange = stats.red_or_orange(data["sigma_tried"].isel(beta1=0))
    ax.plot(orange["spread"], orange, color=style.GREY, label="red to yellow in Fig. 12(a)")
    for beta1, (panel, look) in zip(BISTABLE, _LOOKS.items(), strict=True):
        black = stats.black(data["sigma_tried"].sel(beta1=beta1))
        ax.plot(black["spread"], black, label=f"black in Fig. 12({panel})", **look)
    ax.set(ylabel="share of the campaigns")


def _mark_tolerances(ax: Any, fitting: xr.DataArray) -> None:
    if fitting.size:
        ax.axvspan(fitting[0], fitting[-1], color=style.PALE, linewidth=0, zorder=0)
    ax.axvline(control.TOLERANCE, color=style.GREY, linestyle=":", linewidth=0.9)
    ax.set(xlabel="tolerance of period 1, in $i$", xlim=(0, control.TOLERANCES[-1]), ylim=(0, 1.1))


def draw_tests(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 7.6))
    rows = figure.add_gridspec(nrows=2, ncols=1, height_ratios=(1.6, 1))
    upper, lower = (figure.add_subfigure(rows[k]) for k in range(2))
    planes = list(upper.subplots(nrows=2, ncols=1, sharex=True))
    scans = list(lower.subplots(nrows=1, ncols=2))
    titles = []
    for ax, beta1 in zip(planes, BISTABLE, strict=True):
        panel = data.sel(beta1=beta1)
        mesh = share_plane(ax, panel["regular"])
        ax.set_ylabel(r"amplitude $\xi$ (per year)")
        by_curves, by_period = (stats.black(panel["regular"]), stats.black(panel["sigma"]))
        titles.append(
            rf"$\beta_1$ = {beta1}: {by_curves:.0%} black, against {by_period:.0%} in Fig. 12"
        )
    planes[-1].set_xlabel(labels.FREQUENCY)
    share_bar(
        upper, mesh, planes, "share of the starts that reach regular outbreaks, of any heights"
    )
    _draw_greatest(scans[0], data)
    _draw_shares(scans[1], data)
    for ax in scans:
        _mark_tolerances(ax, stats.fitting_tolerances(data))
    style.letter([*planes, *scans], *titles, "the best campaign", "all campaigns")
    labels.keys_under_titles(scans)
    return figure


FIGURES = [
    Figure(
        name="fig12_tests",
        caption="How much of Fig. 12 is due to its test of period 1. (a, b) Its last two panels, "
        "counting regular outbreaks of any height: in black almost no start stays regular, and in "
        "blue or purple most do. (c, d) Other tolerances than ours (dotted). Those in grey give "
        "the paper's orange in Fig. 12(a) and purple in 12(b).",
        experiment=control.sigma_planes,
        draw=draw_tests,
        says="A campaign can select the cycle or chaos. Most campaigns enlarge the chaotic basin "
        "and all but destroy the cycle's.",
        claims=[
            "control-greatest-share-*",
            "control-selects-*",
            "control-chaos-stays-preferred",
            "control-destroys-periodic-basins",
            "control-enlarges-chaotic-basin",
        ],
    )
]
