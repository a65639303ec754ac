"""Fig. 11, and the check on the settings of Figs. 11 and 12."""

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024.experiments.basin_settings import NUDGE, classified_again
from reproductions.gabrick2024.experiments.basins import SIDE, Fate, basin_maps

_FATE_COLOURS = (style.BLUE, style.ORANGE, style.VERMILION, style.INK, style.GREY)


def titles(data: xr.Dataset) -> list[str]:
    return [rf"$\beta_1$ = {beta1:g}" for beta1 in data["beta1"].values]


def _fate_label(panel: xr.Dataset, kind: Fate) -> str:
    found = panel.isel(kind=kind)
    count = int((panel["fate"] == kind).sum())
    if kind >= Fate.DISEASE_FREE:
        return f"{'disease-free' if kind == Fate.DISEASE_FREE else 'not classified'} ({count})"
    name = "chaos" if kind == Fate.CHAOS else f"period {found['period']:.0f}"
    return f"{name}: {'σΔΓ'[kind]} = {found['share']:.3f} ({count})"


def draw_basins(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 3, height=2.85, sharey=True)
    places = tuple((data[name].values * SIDE).round().astype(int) for name in ("i0", "e0"))
    ticks = np.arange(SIDE) / SIDE
    for k, ax in enumerate(axes):
        panel, image = data.isel(beta1=k), np.full((SIDE, SIDE), np.nan)
        image[places] = panel["fate"].values
        colours = ListedColormap(_FATE_COLOURS)
        ax.pcolormesh(
            ticks, ticks, image, cmap=colours, vmin=-0.5, vmax=len(Fate) - 0.5, rasterized=True
        )
        ax.set(xlabel="exposed at the start, $e_0$")
        keys = [
            Patch(color=_FATE_COLOURS[kind], label=_fate_label(panel, kind))
            for kind in Fate
            if panel["share"][kind] > 0
        ]
        ax.legend(
            handles=keys, loc="upper right", frameon=False, fontsize=6.5, markerfirst=False,
            handlelength=0.8, handletextpad=0.4, borderaxespad=0.2,
        )  # fmt: skip
    axes[0].set_ylabel("infected at the start, $i_0$")
    style.letter(axes, *titles(data))
    style.note(
        figure,
        "Periods are the true ones of the yearly section. The paper calls every blue attractor "
        "period 1, which is its number of points with i above 10⁻⁶. Numbers of starts are in "
        "brackets. White: no start, as e₀ + i₀ ≥ 1.",
    )
    return figure


def tabulate_settings(data: xr.Dataset) -> pd.DataFrame:
    standard, paper, moved = data["classes"].transpose("settings", ...).drop_vars("settings")
    columns = {
        "starts": paper.count("start"),
        "classified otherwise": (standard != paper).sum("start"),
        "rate": (standard != paper).mean("start"),
        f"rate from moving the starts by {NUDGE:g}": (moved != paper).mean("start"),
        "sigma at standard": (standard == data["regular"]).mean("start"),
        "sigma at paper settings": (paper == data["regular"]).mean("start"),
    }
    return xr.Dataset(columns).to_dataframe(["figure", "beta1"]).round(4).reset_index()


FIGURES = [
    Figure(
        "fig11",
        "Basins of attraction under constant vaccination. Each of the 5050 starts is coloured by "
        "the attractor that it reaches, in three bistable ranges of the seasonality β₁: blue for "
        "the shortest cycle, orange for a longer one and red for chaos.",
        basin_maps,
        draw_basins,
    ),
]

TABLES = [
    Table(
        "table_basin_settings",
        "How often the standard step and run lengths of Figs. 11 and 12 classify a start otherwise "
        "than the paper's do. For Fig. 12 each start lies in a random cell, and both runs have the "
        "inferred transient. Rounding decides how long a chaotic transient lasts, so the rate is "
        "also given between two runs at the paper's settings whose starts differ by a rounding "
        "error.",
        classified_again,
        tabulate_settings,
    )
]
