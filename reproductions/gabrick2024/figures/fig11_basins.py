"""Fig. 11, and the check on the settings of Figs. 11 and 12."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.basin_convergence import NUDGE, classified_again
from reproductions.gabrick2024.experiments.basins import FATE_OF_SYMBOL, SIDE, Fate, basin_maps
from reproductions.gabrick2024.figures.campaign_labels import seasonalities

# By `Fate`. Both cycles are regular, so both are blue.
_COLOURS = (style.REGULAR, style.SKY, style.CHAOTIC, style.DISEASE_FREE, style.NO_VALUE)
_SYMBOLS = {kind: rf"$\{symbol}$" for symbol, kind in FATE_OF_SYMBOL.items()}


def _key(panel: xr.Dataset, kind: Fate) -> Patch:
    found, count = panel.isel(kind=kind), int((panel["fate"] == kind).sum())
    if kind >= Fate.DISEASE_FREE:
        label = f"{'disease-free' if kind == Fate.DISEASE_FREE else 'not classified'} ({count})"
    else:
        name = "chaos" if kind == Fate.CHAOS else f"period {found['period']:.0f}"
        label = f"{name}: {_SYMBOLS[kind]} = {found['share']:.3f} ({count})"
    return Patch(color=_COLOURS[kind], label=label)


def _shares(panel: xr.Dataset) -> str:
    beta1 = float(panel["beta1"])
    shares = ", ".join(rf"$\{symbol}$ = {x}" for symbol, x in printed.BASIN_SHARES[beta1].items())
    return style.paper_says(shares, data=panel, claims=[f"*-fraction-{beta1}"])


def _periods(data: xr.Dataset) -> str:
    def found(periods: Any) -> str:
        return "they have periods {:g}, {:g} and {:g}".format(*periods) if periods else "not so"

    statement = "these three attractors have period 1"
    return style.paper_says(statement, data=data, claims=["basin-periods"], otherwise=found)


def _draw_basin(ax: Any, panel: xr.Dataset) -> None:
    places = tuple((panel[name].values * SIDE).round().astype(int) for name in ("i0", "e0"))
    ticks, image = np.arange(SIDE) / SIDE, np.full((SIDE, SIDE), np.nan)
    image[places] = panel["fate"].values
    colours = ListedColormap(_COLOURS)
    ax.pcolormesh(
        ticks, ticks, image, cmap=colours, vmin=-0.5, vmax=len(Fate) - 0.5, rasterized=True
    )
    ax.set(xlabel="exposed share at the start, $e_0$")
    ax.legend(
        handles=[_key(panel, kind) for kind in Fate if panel["share"][kind] > 0],
        loc="upper right", frameon=False, fontsize=6.5, markerfirst=False, handlelength=0.8,
        handletextpad=0.4, borderaxespad=0.1, labelspacing=0.3,
    )  # fmt: skip
    ax.text(0, 1.02, _shares(panel), transform=ax.transAxes, fontsize=7, va="bottom")


def draw_basins(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=3, height=3.05, sharey=True)
    style.letter(axes, *seasonalities(data))
    for k, ax in enumerate(axes):
        _draw_basin(ax, data.isel(beta1=k))
        ax.set_title(ax.get_title(loc="left"), pad=16)
    said = Patch(color=style.REGULAR, label=_periods(data))
    figure.legend(handles=[said], loc="outside upper left", frameon=False, fontsize=7)
    axes[0].set_ylabel("infectious share at the start, $i_0$")
    return figure


def tabulate_settings(data: xr.Dataset) -> pd.DataFrame:
    standard, paper, moved = data["classes"].transpose("settings", ...).drop_vars("settings")
    columns = {
        "starts": paper.count("start"),
        "classified otherwise": (standard != paper).sum("start"),
        "rate": (standard != paper).mean("start"),
        f"rate from moving the starts by {NUDGE:g}": (moved != paper).mean("start"),
        "sigma at standard": (standard == data["sigma_class"]).mean("start"),
        "sigma at paper settings": (paper == data["sigma_class"]).mean("start"),
    }
    return xr.Dataset(columns).to_dataframe(["figure", "beta1"]).round(4).reset_index()


FIGURES = [
    Figure(
        name="fig11",
        caption="The attractor that each start reaches under constant vaccination, at three "
        "seasonalities β₁. The keys give its period in years, and its share and number of the "
        "starts. The paper calls every dark blue one period 1.",
        experiment=basin_maps,
        draw=draw_basins,
        says="About a quarter of the starts reach period 1, and the rest period 2 or chaos.",
        claims=["basin-*", "period-2-fraction-*", "chaotic-fraction-*", "chaotic-starts-*"],
    ),
]

TABLES = [
    Table(
        name="table_basin_settings",
        caption="How often our step and run lengths classify a start otherwise than the paper's. "
        "For Fig. 12, cells are random and only the step differs. Rounding decides how long "
        "chaotic transients last, so we also move the starts slightly, at the paper's settings.",
        experiment=classified_again,
        tabulate=tabulate_settings,
        says="In Fig. 11, 23%, 25% and 26% of the starts reach period 1.",
        claims=["basin-fraction-*"],
    )
]
