"""Companions to Figs. 8-10: how chaos gives way to each band, at its resonance."""

import math
from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_routes
from reproductions.gabrick2024.experiments.band_routes import MEANINGS, Transition
from reproductions.gabrick2024.figures import campaign_labels as labels
from reproductions.gabrick2024.figures.fig08_09_10_bands import claim_stem

_CRISIS_LINE: dict[str, Any] = {"color": style.BIFURCATIONS["crisis"][0], "linewidth": 3}
_FOOT_LINE: dict[str, Any] = {"color": style.INK, "linestyle": ":", "linewidth": 1}
_COLUMNS = 3


def _statement(data: xr.Dataset, band: printed.Band) -> str:
    if band.route not in MEANINGS:
        return style.paper_says("onset", data=data, claims=[f"{claim_stem(band)}-onset"])
    return style.paper_says(band.route, data=data, claims=[f"{claim_stem(band)}-route"])


def _draw_branches(ax: Any, data: xr.Dataset, found: Transition, *, system: int) -> None:
    runs = data.isel(run=data["run_system"].values == system)
    i = runs["run_i"].assign_coords(xi=runs["run_xi"])
    style.orbit_diagram(ax, i, "xi", color=style.BACKDROP, markersize=1.4)
    curve = data.isel(vertex=data["vertex_system"].values == system)
    style.branch(ax, curve["vertex_xi"], curve["vertex_i"].values, curve["vertex_stable"])
    for event in found.events:
        kind = event.kind if event.kind in style.BIFURCATIONS else "fold"
        ax.plot(event.xi, event.i, zorder=4, **style.bifurcation_mark(kind) | {"markersize": 4})
    crisis = {band_routes.CRISIS: found.end, band_routes.SHORT_CASCADE: found.narrowing}
    if np.isfinite(place := crisis.get(found.route, np.nan)):
        ax.axvline(place, zorder=0, **_CRISIS_LINE)
    ax.axvline(found.foot, **_FOOT_LINE)
    style.mark_printed(ax, found.band.onset, label=_statement(data, found.band))
    ax.locator_params(nbins=4, steps=[1, 2, 5, 10])


def _draw_routes(data: xr.Dataset) -> matplotlib.figure.Figure:
    found = band_routes.transitions(data)
    drawn = sorted(set(data["run_system"].values)) if "run_system" in data else []
    rows = max(1, math.ceil(len(drawn) / _COLUMNS))
    figure, axes = style.panels(rows=rows, columns=_COLUMNS, height=1 + 1.95 * rows)
    for unused in axes[len(drawn) :]:
        unused.set_axis_off()
    axes = axes[: len(drawn)]
    for ax, k in zip(axes, drawn, strict=True):
        _draw_branches(ax, data, found[k], system=k)
    for ax in axes[::_COLUMNS]:
        ax.set_ylabel(labels.INFECTED_SHARE)
    for ax in axes[-_COLUMNS:]:
        ax.set_xlabel(r"amplitude $\xi$ (per year)")
    style.letter(axes, *[f"{found[k].band.name}: {found[k].route}" for k in drawn])
    labels.keys_under_titles(axes)

    keys = [
        Line2D([], [], color=style.BACKDROP, marker=".", linestyle="", label="runs from chaos"),
        Line2D([], [], label="onset at the quoted frequency", **_FOOT_LINE),
        *style.branch_legend(),
        Line2D([], [], label="crisis", **_CRISIS_LINE),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=4, frameon=False)
    left_out = ", ".join(each.band.name for k, each in enumerate(found) if k not in drawn)
    style.note(
        figure,
        "One point in each common cycle of season and campaign, in the year of the cycle's highest "
        f"point. No cycle to follow: {left_out or 'none'}.",
    )
    return figure


def _tabulate(data: xr.Dataset) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "band": found.band.name,
            "resonance (campaigns/years)": f"{found.band.campaigns}/{found.band.years}",
            "printed onset": found.band.onset,
            "most runs periodic from": found.foot,
            "folds": " ".join(found.places("fold")),
            "flips": " ".join(found.places("flip")),
            "chaos ends": round(found.end, 5) if np.isfinite(found.end) else np.nan,
            "chaos narrows": round(found.narrowing, 5),
            "route": found.route,
            "the paper's word": found.band.route,
        }
        for found in band_routes.transitions(data)
    )


_SAYS = "Most bands begin in a crisis or by period doubling."
_CLAIMS = ["bands-set-in-*", "band-*-route"]
_ONSETS = [f"{claim_stem(x)}-onset" for x in printed.BANDS.values() if x.route not in MEANINGS]

FIGURES = [
    Figure(
        name="fig08_branches",
        caption="How chaos gives way to each band's cycle, at exact resonance with the seasons. "
        "Grey runs start in chaos, and can reach other cycles. A drifting orbit lags, so it can "
        "outlive the cycle, and its onset need not lie at the bifurcation; band I's was set by a "
        "crisis in earlier years. The paper does not define a crisis, and may mean any sudden end "
        "of chaos.",
        experiment=band_routes.routes,
        draw=_draw_routes,
        says=_SAYS,
        claims=[*_CLAIMS, *_ONSETS],
    )
]
TABLES = [
    Table(
        name="table_band_routes",
        caption="The ξ of each event on a band's route, at resonance. The end of chaos is given "
        "if it is near the folds and flips. Bands II and III have their corrected frequencies, "
        "II′ drifts too fast to follow, and the fold of IV′ is on a doubled branch. In Fig. 10's "
        "deep troughs, the integrator's step affects the fourth decimal.",
        experiment=band_routes.routes,
        tabulate=_tabulate,
        says=_SAYS,
        claims=_CLAIMS,
    )
]
