"""Companions to Figs. 8-10: how chaos gives way to each band, at its resonance."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024.experiments.band_branches import CRISIS, FOLD_THEN_CRISIS
from reproductions.gabrick2024.experiments.band_routes import (
    ALLOWANCE,
    PAPER_WORDS,
    Transition,
    best_of,
    routes,
    transitions,
)
from reproductions.gabrick2024.experiments.bands import BANDS

_MARK: dict[str, Any] = {"linestyle": "", "markeredgecolor": "white", "markeredgewidth": 0.4}
_LOOKS: dict[str, dict[str, Any]] = {
    "runs from chaos": {"color": "#A8A8A8", "marker": ".", "linestyle": ""},
    "stable cycle": {"color": style.BLUE, "linewidth": 1.2},
    "unstable cycle": {"color": style.BLUE, "linewidth": 0.7, "linestyle": "--"},
    "fold": _MARK | {"marker": "o", "color": style.INK, "markersize": 5},
    "flip": _MARK | {"marker": "s", "color": style.INK, "markersize": 4},
    "crisis": _MARK | {"marker": "X", "color": style.VERMILION, "markersize": 8},
    "onset at the quoted $\\omega_v$": {"color": style.GREEN, "linewidth": 0.9, "linestyle": ":"},
    "printed onset": {"color": style.PINK, "linewidth": 0.9, "linestyle": "--"},
}


def _draw_branches(ax: Any, data: xr.Dataset, found: Transition, *, system: int) -> None:
    runs = data.isel(run=data["run_system"].values == system)
    i = runs["run_i"].assign_coords(xi=runs["run_xi"])
    style.orbit_diagram(ax, i, "xi", color=_LOOKS["runs from chaos"]["color"], markersize=1.1)

    curve = data.isel(vertex=data["vertex_system"].values == system)
    stable = curve["vertex_stable"].values == 1
    # A bifurcation belongs to the curves on both sides of it.
    solid = stable | np.roll(stable, 1) | np.roll(stable, -1)
    for name, part in (("stable cycle", solid), ("unstable cycle", ~stable)):
        ax.plot(curve["vertex_xi"], np.where(part, curve["vertex_i"], np.nan), **_LOOKS[name])
    for event in found.events:
        ax.plot(event.xi, event.i, zorder=4, **_LOOKS.get(event.kind, _LOOKS["fold"]))
    crisis = found.end if found.route in (CRISIS, FOLD_THEN_CRISIS) else found.narrowing
    ax.plot(crisis, 0.55, transform=ax.get_xaxis_transform(), zorder=5, **_LOOKS["crisis"])
    ax.axvline(found.onset, **_LOOKS["onset at the quoted $\\omega_v$"])
    style.mark_printed(ax, found.band.onset)
    ax.set_yscale("log")
    ax.locator_params(axis="x", nbins=4)
    ax.locator_params(axis="y", numticks=5)


def _draw(data: xr.Dataset) -> matplotlib.figure.Figure:
    found = transitions(data)
    best = [best_of(found, band) for band in BANDS.values()]
    drawn = set(data["run_system"].values) if "run_system" in data else set()
    shown = [each for each in best if found.index(each) in drawn]
    figure, axes = style.panels(4, 3, height=8.6)
    for ax, each in zip(axes, shown, strict=False):
        _draw_branches(ax, data, each, system=found.index(each))
    titles = [
        f"{each.band.name}, year {each.year}{'' if each.fits else ', no fit'}\n{each.route}"
        for each in shown
    ]
    style.letter(axes, *titles)
    for ax in axes[::3]:
        ax.set_ylabel("infected fraction $i$")
    for ax in axes[-3:]:
        ax.set_xlabel(r"campaign amplitude $\xi$ (1/year)")
    handles = [Line2D([], [], **look) for look in _LOOKS.values()]
    figure.legend(handles, _LOOKS, loc="outside upper center", ncols=4)
    left_out = ", ".join(each.band.name for each in best if each not in shown)
    style.note(
        figure,
        "One point in each common cycle of season and campaign, with the campaign's phase held at "
        "its value in the year named. Grey runs can still be in a long transient just "
        "above the end of chaos. A cross marks only the ξ of a crisis. 'No fit': the "
        f"transition is over {ALLOWANCE:g} from the onset at the quoted frequency, so it does not "
        f"settle the band's route. Left out, with no resonant system to follow: {left_out}.",
    )
    return figure


def _places(found: Transition, kind: str) -> str:
    return " ".join(f"{event.xi:.5f}" for event in found.events if event.kind == kind)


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
            "folds": _places(found, "fold"),
            "flips": _places(found, "flip"),
            "chaos narrows": round(found.narrowing, 5),
            "route": found.route,
            "the paper's word": PAPER_WORDS.get(found.band.name, ""),
        }
        for found in transitions(data)
    )


FIGURES = [
    Figure(
        "fig08_branches",
        "How chaos gives way to the bands of Figs. 8-10, at their exact resonances. Grey runs "
        "start in the chaos, and the cycle that they reach is followed down in ξ. Chaos ends at "
        "the cycle's fold, where its flips accumulate, or, if the cycle is already stable beside "
        "it, in a boundary crisis. An interior crisis only narrows the chaos.",
        routes,
        _draw,
    )
]
TABLES = [
    Table(
        "table_band_routes",
        "The route to each band of Figs. 8-10 at its exact resonance; all places are values of ξ. "
        "The campaign's phase is held at that of the recorded years, and then at that of the year "
        "in which the runs at the band's foot leave chaos. The second is followed only if its "
        "chaos ends near the onset at the quoted frequency. Only a row that fits that onset says "
        "how the paper's band begins. Band II′ drifts too fast for any phase to be held. In the "
        "deep troughs of Fig. 10's bands, the step of the integrator affects the fourth decimal.",
        routes,
        _tabulate,
    )
]
