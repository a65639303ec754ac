"""Companions to Figs. 8-10: how chaos gives way to each band, at its resonance."""

import math
from typing import Any

import matplotlib.figure
import pandas as pd
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_routes, bands
from reproductions.gabrick2024.experiments.band_routes import MEANINGS, Transition
from reproductions.gabrick2024.figures import campaign_labels as labels

_CRISIS_MARK: dict[str, Any] = style.bifurcation_mark("crisis") | {"markersize": 8}
_MOST_PANELS = 6


def _statement(found: Transition) -> str:
    word, place = found.band.route, rf"near $\xi$ = {found.band.onset:g}"
    if word not in MEANINGS:
        holds = abs(found.end - found.band.onset) <= bands.RESOLUTION
        return style.paper_says(f"chaos ends {place}", holds=holds, otherwise="not at resonance")
    return style.paper_says(
        f"{word} {place}",
        holds=found.route in MEANINGS[word],
        otherwise="depends on its sense" if word == "crisis" else "not at resonance",
    )


def _draw_branches(ax: Any, data: xr.Dataset, found: Transition, *, system: int) -> None:
    runs = data.isel(run=data["run_system"].values == system)
    i = runs["run_i"].assign_coords(xi=runs["run_xi"])
    style.orbit_diagram(ax, i, "xi", color=style.BACKDROP, markersize=1.6)
    curve = data.isel(vertex=data["vertex_system"].values == system)
    style.branch(ax, curve["vertex_xi"], curve["vertex_i"].values, curve["vertex_stable"])
    for event in found.events:
        kind = event.kind if event.kind in style.BIFURCATIONS else "fold"
        ax.plot(event.xi, event.i, zorder=4, **style.bifurcation_mark(kind))
    crisis = found.end if found.route in MEANINGS["crisis"] else found.narrowing
    ax.plot(crisis, 0.6, transform=ax.get_xaxis_transform(), zorder=5, **_CRISIS_MARK)
    style.mark_printed(ax, found.band.onset, label=_statement(found))
    ax.set_yscale("log")
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
    ax.locator_params(axis="y", numticks=6)


def _draw_routes(data: xr.Dataset) -> matplotlib.figure.Figure:
    found = band_routes.transitions(data)
    best = [band_routes.best_of(found, band) for band in printed.BANDS.values()]
    drawn = set(data["run_system"].values) if "run_system" in data else set()
    shown = [each for each in best if each.fits and found.index(each) in drawn][:_MOST_PANELS]
    rows = max(1, math.ceil(len(shown) / 2))
    figure, axes = style.panels(rows=rows, columns=2, height=1.1 + 2.2 * rows)
    for unused in axes[len(shown) :]:
        unused.set_axis_off()
    axes = axes[: len(shown)]
    for ax, each in zip(axes, shown, strict=True):
        _draw_branches(ax, data, each, system=found.index(each))
    for ax in axes[::2]:
        ax.set_ylabel(labels.INFECTED_SHARE)
    for ax in axes[-2:]:
        ax.set_xlabel(labels.AMPLITUDE)
    style.letter(axes, *[f"band {each.band.name}: {each.route}" for each in shown])
    labels.keys_under_titles(axes)

    keys = [
        Line2D([], [], color=style.BACKDROP, marker=".", linestyle="", label="runs from chaos"),
        *style.branch_legend(),
        Line2D([], [], label=r"$\xi$ of a crisis", **_CRISIS_MARK),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
    left_out = ", ".join(each.band.name for each in best if each not in shown)
    style.note(
        figure,
        "One point in each common cycle of season and campaign, whose phase is held at that of the "
        "year in the table. Just above the end of chaos, grey runs can still be in a long "
        f"transient. Not drawn: {left_out}; see table_band_routes.",
    )
    return figure


def _tabulate(data: xr.Dataset) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "band": found.band.name,
            "resonance (campaigns/years)": f"{found.band.campaigns}/{found.band.years}",
            "phase of year": found.year,
            "printed onset": found.band.onset,
            "onset at the quoted ω_v": found.onset,
            "chaos ends": round(found.end, 5),
            "fits": "yes" if found.fits else "no",
            "folds": " ".join(found.places("fold")),
            "flips": " ".join(found.places("flip")),
            "chaos narrows": round(found.narrowing, 5),
            "route": found.route,
            "the paper's word": found.band.route,
        }
        for found in band_routes.transitions(data)
    )


_SAYS = "Most bands are reached from chaos through a crisis, and some through period doubling."
_CLAIMS = ["bands-set-in-*", "band-*-route"]

FIGURES = [
    Figure(
        name="fig08_branches",
        caption="How chaos gives way to the bands of Figs. 8-10, with the campaign in exact "
        "resonance with the seasons, which moves each onset a little. A band is drawn if its "
        f"resonance leaves chaos within {bands.RESOLUTION:g} of where the band begins. Grey runs "
        "start in the chaos, and the cycle that they reach is followed down in ξ. Chaos ends at a "
        "fold, where the cycle is born; where its flips, or period doublings, accumulate; or in "
        "a boundary crisis, where chaos vanishes beside a cycle that is already stable. An "
        "interior crisis only narrows the chaos. The paper does not define a crisis, and may "
        "mean any sudden end of chaos.",
        experiment=band_routes.routes,
        draw=_draw_routes,
        says=_SAYS,
        claims=_CLAIMS,
    )
]
TABLES = [
    Table(
        name="table_band_routes",
        caption="The route to each band of Figs. 8-10 at its exact resonance; all places are "
        "values of ξ. The campaign's phase is held at that of the recorded years, and then at "
        "that of the year in which the runs at the band's foot leave chaos. The second is "
        "followed only if its chaos ends near the onset at the quoted frequency. Only a row that "
        "fits that onset says how the paper's band begins. Band II′ drifts too fast for any "
        "phase to be held. In the deep troughs of Fig. 10's bands, the step of the integrator "
        "affects the fourth decimal.",
        experiment=band_routes.routes,
        tabulate=_tabulate,
        says=_SAYS,
        claims=_CLAIMS,
    )
]
