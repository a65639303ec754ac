"""Figs. 3, 5 and 6: the planes of v0, and the table that checks our settings for them."""

import functools
from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import scipy
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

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
_FREE_LABEL_AT = {"gamma": (0.68, 0.7), "beta0": (0.17, 0.655), "delta": (0.19, 0.72)}
# The paper's marks.
_MARKS: dict[str, dict[str, Any]] = {
    "doubling": {"label": "period doubling", "marker": "s", "color": "silver", "markersize": 3.4},
    "crisis": {"label": "crisis", "marker": "o", "color": "limegreen", "markersize": 4.2},
}
_EDGED: dict[str, Any] = {"linestyle": "", "markeredgecolor": style.INK, "markeredgewidth": 0.5}
_CURVES = {"flip": "flip curve", "fold": "fold curve"}
# Where basins interleave, single points are reached or missed by chance.
_SMOOTHED_OVER = 7


def _draw_curves(ax: Any, plane: xr.Dataset) -> None:
    for number, kind in enumerate(plane["curve_kind"].values):
        own = plane["curve_number"].values == number
        x, y, reached = (plane[f"curve_{x}"].values[own] for x in ("parameter", "v0", "reached"))
        if kind in _CURVES:
            shown = scipy.ndimage.median_filter(reached, size=_SMOOTHED_OVER, mode="nearest")
            colour = style.BIFURCATIONS[kind][0]
            ax.plot(np.where(shown, x, np.nan), y, color=colour, linewidth=0.3, rasterized=True)


def _panel(ax: Any, data: xr.Dataset, name: str) -> Any:
    plane = planes.panel(data, name)
    mesh = plane_axes.draw_exponents(ax, plane["exponent"], name, "v0")
    lowest = plane_axes.fill_disease_free(ax, data, name, plane[name], plane["threshold"])
    ax.plot(plane[name], plane["threshold"], **plane_axes.BOUNDARY)
    x, y = _FREE_LABEL_AT.get(name, (0.5, 0.94))
    if plane["v0"].max() * y > lowest[round(x * lowest.size)]:
        ax.text(x, y, "disease-free", size=9, ha="center", va="center", transform=ax.transAxes)
    if "curve_kind" in plane:
        _draw_curves(ax, plane)
    for kind, look in _MARKS.items():
        if kind in plane:  # a file of an earlier release may have none
            ax.plot(*plane[kind].values.T[:2], zorder=4, **look | _EDGED)
    key = printed_limits.mark_limits(ax, data, name)
    if name == "alpha":
        key.append(plane_axes.outline_shrimp(ax, label="magnified in our Fig. 4"))
    if name == "beta0":
        key += printed_limits.magnify_high_rates(ax, data, plane["exponent"])
    if key:
        ax.legend(
            handles=key, loc="upper left", bbox_to_anchor=(0, -0.13), borderaxespad=0,
            borderpad=0, handletextpad=0.5, frameon=False, fontsize=8,
        )  # fmt: skip
    plane_axes.label_parameter(ax, name)
    return mesh


def draw_planes(data: xr.Dataset, names: tuple[str, str]) -> matplotlib.figure.Figure:
    same_rates = np.array_equal(data[f"v0_{names[0]}"], data[f"v0_{names[1]}"])
    figure, axes = style.panels(rows=1, columns=2, height=5.0, sharey=same_rates)
    for ax, name in zip(axes, names, strict=True):
        mesh = _panel(ax, data, name)
    key: list[Any] = [Line2D([], [], **look | _EDGED) for look in _MARKS.values()]
    key += [
        Line2D([], [], color=style.BIFURCATIONS[kind][0], linewidth=0.8, label=label)
        for kind, label in _CURVES.items()
    ]
    key.append(Line2D([], [], label="disease-free boundary", **plane_axes.BOUNDARY))
    if lost := any(data[f"exponent_{name}"].isnull().any() for name in names):
        key.append(Patch(color=style.NO_VALUE, label="no value"))
    axes[0].set_ylabel(plane_axes.RATE_LABEL)
    style.letter(axes, *(_TITLES[name] for name in names))
    plane_axes.exponent_bar(figure, mesh, axes)
    figure.legend(
        handles=key,
        loc="outside upper center",
        ncols=len(key),
        fontsize=8,
        columnspacing=1,
        handletextpad=0.4,
    )
    unfinished = sum(int(np.sum(data.get(f"curve_lost_{name}", 0))) for name in names)
    style.note(
        figure,
        "The ranges are our assumption. Crises and doublings are sought on a few upright lines, "
        "and the thin curves are our addition."
        + bool(unfinished) * f" Curves that could not be followed to their ends: {unfinished}."
        + lost * " A cell has no value if the step is too large for it.",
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


FIGURES = [
    Figure(
        name="fig03",
        caption="Chaos against vaccination and the course of infection. The largest Lyapunov "
        "exponent λ over the vaccination rate v₀ and (a) the onset rate α, (b) the recovery rate "
        "γ. Red is chaotic, blue periodic and cream disease-free. Squares mark period doublings "
        "towards chaos, and circles the boundary crises that end it. Thin curves are the folds and "
        "flips that end the wider periodic windows, found by continuation. Of coexisting "
        "attractors, the colours show the one that the paper's start reaches, so a crisis can lie "
        "in blue, and a band can break into dots.",
        experiment=planes.latency_and_recovery,
        draw=functools.partial(draw_planes, names=("alpha", "gamma")),
        says="Changing v₀ leads into and out of chaos by period doublings and crises. The "
        "disease-free boundary varies with α only at small α, and inversely with γ.",
        claims=[
            "routes-to-chaos-alpha",
            "routes-to-chaos-gamma",
            "threshold-alpha-influence",
            "threshold-gamma-form",
        ],
    ),
    Figure(
        name="fig05",
        caption="Chaos against vaccination, contact and loss of immunity. As Fig. 3, for (a) the "
        "mean contact rate β₀, (b) the rate δ of losing immunity. Pink marks the paper's "
        "statements; the inset magnifies the highest v₀.",
        experiment=planes.contact_and_waning,
        draw=functools.partial(draw_planes, names=("beta0", "delta")),
        says="Chaos survives v₀ above 0.95, and stays within the marked limits. Both planes have "
        "doublings, crises and a straight disease-free boundary.",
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
        caption="Chaos against vaccination and the seasons. As Figs. 3 and 5, for (a) the seasonal "
        "frequency ω, (b) the seasonality β₁. In (a), chaos beyond the limits is pale "
        "(left) or in thin bands (right).",
        experiment=planes.seasonality,
        draw=functools.partial(draw_planes, names=("omega", "beta1")),
        says="Chaos stays within the marked limits. Raising v₀ brings doublings and crises, and "
        "can end it. The disease-free boundary is 0.44 at every ω, and bends down for strong "
        "seasons.",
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
        "plane are classed with the paper's step, transient and disease-free rule. Disagreements "
        "are with our standard settings; “rounding alone” moves v₀ by 10⁻¹³ at the paper's.",
        experiment=planes.step_check,
        tabulate=tabulate_step_check,
        says="With a step of 0.001 years and a 500-year transient, each plane holds chaos and "
        "cycles.",
        claims=["planes-hold-chaos-and-cycles"],
    )
]
