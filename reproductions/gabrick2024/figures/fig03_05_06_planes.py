"""Figs. 3, 5 and 6: the planes of v0, and the table that checks our settings for them."""

import functools
from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy import ndimage

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024.experiments import planes
from reproductions.gabrick2024.figures import plane_axes, printed_limits

_TITLES = {
    "alpha": "onset of infectiousness",
    "gamma": "recovery",
    "beta0": "contact rate",
    "delta": "loss of immunity",
    "omega": "frequency of the seasons",
    "beta1": "strength of the seasons",
}
# As shares of the panel.
_FREE_LABEL_AT = {"gamma": (0.68, 0.7), "beta0": (0.17, 0.72), "delta": (0.19, 0.72)}
_CURVES = {"flip": "flip (period doubling)", "fold": "fold"}
_BOLD, _THIN = 0.7, 0.3
# A flip's own exponent is zero, which is white; without this it is lost on another's dark blue.
_UNDERLAY = {"color": "white", "alpha": 0.55, "linewidth": 1.0, "zorder": 1.5, "rasterized": True}
# Where basins interleave, single points are reached or missed by chance.
_SMOOTHED_OVER = 7


def _draw_curves(ax: Any, data: xr.Dataset, name: str) -> None:
    for number, kind in enumerate(data[f"curve_kind_{name}"].values):
        if kind not in _CURVES:
            continue
        own = data[f"curve_number_{name}"].values == number
        x, y, reached = (
            data[f"curve_{part}_{name}"].values[own] for part in ("parameter", "v0", "reached")
        )
        bold = ndimage.median_filter(reached, size=_SMOOTHED_OVER, mode="nearest")
        look = {"color": style.BIFURCATIONS[kind][0], "rasterized": True}
        if kind == "flip":
            ax.plot(x, y, **_UNDERLAY)
        ax.plot(x, y, linewidth=_THIN, **look)
        ax.plot(np.where(bold, x, np.nan), y, linewidth=_BOLD, **look)
    places = data[f"crisis_{name}"].sel(place=["parameter", "v0"]).values.T
    ax.plot(*places, zorder=4, **style.bifurcation_mark("crisis") | {"markersize": 6.5})


def _curve_key(data: xr.Dataset, names: tuple[str, str]) -> tuple[list[Any], str]:
    """The legend's entries for the curves, and a note on them."""
    key = [
        Line2D([], [], color=style.BIFURCATIONS[kind][0], label=label)
        for kind, label in _CURVES.items()
    ]
    key.append(Line2D([], [], label="boundary crisis", **style.bifurcation_mark("crisis")))
    lost = sum(int(data[f"curve_lost_{name}"].sum()) for name in names)
    return key, (
        "Curves are found by continuation, for the wider windows of up to 8 seasons. A fold "
        "between two equally stable cycles leaves no trace in the colours. Crises are sought on "
        "a few upright lines."
    ) + bool(lost) * f" Curves that could not be followed to their ends: {lost}."


def _panel(ax: Any, data: xr.Dataset, name: str, exponent: xr.DataArray, *, curves: bool) -> Any:
    mesh = plane_axes.draw_exponents(ax, exponent, name, "v0")
    lowest = plane_axes.fill_disease_free(ax, data, name, data[name], data[f"threshold_{name}"])
    x, y = _FREE_LABEL_AT.get(name, (0.5, 0.94))
    if exponent["v0"].max() * y > lowest[round(x * lowest.size)]:
        ax.text(x, y, "disease-free", size=9, ha="center", va="center", transform=ax.transAxes)
    if curves:
        _draw_curves(ax, data, name)
    if name == "alpha":
        plane_axes.outline_shrimp(ax, label="our Fig. 4")
    if name == "beta0":
        printed_limits.mark_chaos_at_high_rates(ax, exponent)
    if limits := printed_limits.mark_limits(ax, exponent, name):
        ax.legend(
            handles=limits, loc="upper left", bbox_to_anchor=(0, -0.14), borderaxespad=0,
            borderpad=0, handletextpad=0.5, frameon=False, fontsize=8,
        )  # fmt: skip
    plane_axes.label_parameter(ax, name)
    return mesh


def draw_planes(data: xr.Dataset, names: tuple[str, str]) -> matplotlib.figure.Figure:
    exponents = [data[f"exponent_{name}"].rename({f"v0_{name}": "v0"}) for name in names]
    same_rates = np.array_equal(exponents[0]["v0"], exponents[1]["v0"])
    figure, axes = style.panels(rows=1, columns=2, height=4.9, sharey=same_rates)
    curves = f"curve_kind_{names[0]}" in data  # data from an earlier version have none
    key, note = (
        _curve_key(data, names) if curves else ([], "These data hold no bifurcation curves.")
    )
    for ax, name, exponent in zip(axes, names, exponents, strict=True):
        mesh = _panel(ax, data, name, exponent, curves=curves)
    if names[0] == "omega" and printed_limits.mark_breaches(axes[0], exponents[0], "omega"):
        label = rf"$\lambda > {planes.CHAOTIC}$ beyond a limit"
        key.append(Line2D([], [], color=style.CHAOTIC, marker=".", linestyle="", label=label))
    if lost := any(exponent.isnull().any() for exponent in exponents):
        key.append(Patch(color=style.NO_VALUE, label="no value"))
    axes[0].set_ylabel(plane_axes.RATE_LABEL)
    style.letter(axes, *(_TITLES[name] for name in names))
    plane_axes.exponent_bar(figure, mesh, axes)
    if key:
        figure.legend(handles=key, loc="outside upper center", ncols=len(key), fontsize=8)
    style.note(
        figure,
        f"The ranges are our assumption. {note}"
        + lost * " A cell has no value if prevalence underflows, or the step is too large.",
    )
    return figure


def tabulate_step_check(data: xr.Dataset) -> pd.DataFrame:
    def row(name: str, cells: xr.Dataset) -> dict[str, Any]:
        differ, control = (cells[other] != cells["paper"] for other in ("standard", "control"))
        periodic = (cells["standard"] == planes.CLASSES.index("periodic")) & ~differ
        gaps = abs(cells["standard_exponent"] - cells["paper_exponent"]).where(periodic)
        return {
            "figure": name,
            "cells": differ.size,
            **{kind: int((cells["paper"] == k).sum()) for k, kind in enumerate(planes.CLASSES)},
            "disagreements": int(differ.sum()),
            "disagreement (%)": round(100 * float(differ.mean()), 2),
            "by rounding alone (%)": round(100 * float(control.mean()), 2),
            "median exponent gap of periodic cells": float(f"{float(gaps.median()):.1e}"),
        }

    rows = [row(panel, data.sel(panel=panel)) for panel in data["panel"].values]
    return pd.DataFrame([*rows, row("all", data)])


_HOW_TO_READ = (
    "Red is chaotic and blue periodic; in the cream region infection dies out. Along the curves a "
    "cycle doubles its period (a flip) or is born (a fold), and at a boundary crisis chaos ends."
)

FIGURES = [
    Figure(
        name="fig03",
        caption="Chaos against vaccination and the course of infection. The largest Lyapunov "
        "exponent λ over the vaccination rate v₀ and (a) the onset rate α, (b) the recovery rate "
        f"γ. {_HOW_TO_READ} Attractors coexist, and the colours show the one that the paper's "
        "start reaches. So a crisis can lie in blue, and a band that this start reaches only here "
        "and there shows as dots. Curves are thin where it reaches another attractor.",
        experiment=planes.latency_and_recovery,
        draw=functools.partial(draw_planes, names=("alpha", "gamma")),
        says="At a fixed α or γ, a change of v₀ leads into and out of chaos by period doublings "
        "and crises. The disease-free boundary depends on α only where α is small, and goes as "
        "the inverse of γ.",
        claims=[
            "routes-to-chaos-alpha",
            "routes-to-chaos-gamma",
            "threshold-alpha-influence",
            "threshold-gamma-form",
        ],
    ),
    Figure(
        name="fig05",
        caption="Chaos against vaccination, contact and loss of immunity. The largest Lyapunov "
        "exponent λ over the vaccination rate v₀ and (a) the mean contact rate β₀, (b) the rate δ "
        f"at which immunity is lost. {_HOW_TO_READ} Pink marks what the paper states; the rest "
        "is as in Fig. 3.",
        experiment=planes.contact_and_waning,
        draw=functools.partial(draw_planes, names=("beta0", "delta")),
        says="Chaos survives vaccination rates above 0.95, for β₀ from 560 to 614, and there is "
        "none above β₀ = 604 or δ = 0.624. In both planes the disease-free boundary is straight, "
        "and there are period doublings and crises.",
        claims=[
            "chaos-at-high-vaccination",
            "chaos-beta0-*",
            "chaos-delta-limit",
            "threshold-straight",
            "routes-to-chaos-beta0",
            "routes-to-chaos-delta",
        ],
    ),
    Figure(
        name="fig06",
        caption="Chaos against vaccination and the seasons. The largest Lyapunov exponent λ over "
        "the vaccination rate v₀ and (a) the seasonal frequency ω, (b) the seasonality β₁. "
        f"{_HOW_TO_READ} Pink marks what the paper states. In (a), chaotic cells beyond its "
        "limits are dotted, since most are too pale or too scattered to be seen. The rest is as "
        "in Fig. 3.",
        experiment=planes.seasonality,
        draw=functools.partial(draw_planes, names=("omega", "beta1")),
        says="Chaos, which comes and goes by period doublings and crises and which a higher v₀ can "
        "end, needs ω between 0.48π and 3.26π in (a), and β₁ above 0.12 and v₀ below 0.38 in (b). "
        "The disease-free boundary is at v₀ = 0.44 for every ω, and bends down for strong seasons.",
        claims=[
            "chaos-omega-*",
            "chaos-suppressed-by-vaccination",
            "chaos-beta1-limit",
            "chaos-v0-limit",
            "threshold-omega",
            "threshold-beta1-bend",
            "routes-to-chaos-omega",
            "routes-to-chaos-beta1",
        ],
    ),
]
TABLES = [
    Table(
        name="table_plane_settings",
        caption="Standard quality against the paper's settings in Figs. 3-6. Random cells of each "
        "plane, counted by their class under the paper's step, transient and disease-free rule, "
        "and how many our standard settings class otherwise. For comparison, the share that "
        "changes class at the paper's settings when v₀ moves by 10⁻¹³.",
        experiment=planes.step_check,
        tabulate=tabulate_step_check,
        says="With a step of 0.001 years and a transient of 500 years, each plane holds both "
        "chaotic and periodic regions.",
        claims=["planes-hold-chaos-and-cycles"],
    )
]
