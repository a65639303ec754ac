"""A companion of Fig. 1: the search that infers the setting, its rivals and its chance level."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.inferred_setting import LENGTH
from reproductions.steklain2021.experiments.setting_search import INFERRED_METHOD, readings
from reproductions.steklain2021.figures.common import tiers
from reproductions.steklain2021.figures.scales import sali_bar, sali_plane

# In the order of "mu".
_RATES = (r"$\mu$ as printed", r"$\mu$ per year")


def _draw_search(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [top, middle, bottom] = tiers(height=8.4, ratios=(7, 8, 3))
    tables, titles = list(top.subplots(1, 2, sharey=True)), list(_RATES)
    for ax, mu in zip(tables, data["mu"], strict=True):
        _scores(ax, data["seen"].sel(mu=mu))
    column = list(data["length"].values).index(LENGTH)
    row = list(data["indicator"].values).index(INFERRED_METHOD)
    frame = Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, color=style.CHAOTIC, linewidth=2)
    tables[-1].add_artist(frame)

    planes = middle.subplots(2, 2, sharex=True, sharey=True)
    for (row, column), ax in np.ndenumerate(planes):
        one = data.isel(shown=row, mu=column)
        mesh = sali_plane(ax, one)
        ax.label_outer()
        titles.append(f"{_RATES[column]}, {one['shown'].item().split()[0]}")
    sali_bar(middle, mesh, list(planes.flat), aspect=22)

    chance = bottom.subplots()
    titles.append(_chance(chance, data["best_fit"].values, features=data.sizes["feature"]))
    style.letter([*tables, *planes.flat, chance], *titles)
    style.note(
        figure,
        f"Each reading is scored on {data.sizes['R0']} × {data.sizes['delta']} cells. Dark grey: i "
        "underflows, or two orbits coincide to the last digit.",
    )
    return figure


def _scores(ax: Any, seen: xr.DataArray) -> None:
    """Draw the scores: a row for each way to form SALI, and a column for each run length."""
    scores, most = seen.sum("feature").transpose("indicator", "length"), seen.sizes["feature"]
    ax.imshow(scores, cmap="Greys", vmin=0, vmax=most + 1, aspect="auto", interpolation="none")
    for (row, column), score in np.ndenumerate(scores.values):
        ink = "white" if score > most / 2 else style.INK
        ax.text(column, row, score, color=ink, size=7, ha="center", va="center")
    lengths = [f"{t:,}" for t in seen["length"].values]
    ax.set_xticks(range(len(lengths)), lengths, rotation=90)
    ax.set_yticks(range(seen.sizes["indicator"]), seen["indicator"].values)
    ax.set_xlabel("run length $t$ (infectious periods)")
    ax.tick_params(length=0)


def _chance(ax: Axes, best_fit: np.ndarray, *, features: int) -> str:
    """Draw how well the decoys are fitted, and return the panel's title."""
    counts = np.bincount(best_fit[1:].astype(int), minlength=features + 1)
    bars = ax.bar(range(len(counts)), counts, color=style.BACKDROP, label="decoys")
    ax.bar_label(bars, path_effects=style.HALO, zorder=5)
    style.mark_printed(ax, best_fit[0], label="the paper's description")
    ax.set(xlabel="most features that any reading shows", ylabel="decoys")
    ax.set_ylim(0, 1.3 * counts.max())
    ax.legend(loc="upper left", frameon=False)
    return f"Chance level: the search fits {counts[-1]} of {counts.sum()} decoys in full"


FIG01_SEARCH = Figure(
    name="fig01_search",
    caption="How we infer the setting of Figs. 1 and 2. The text describes six features: a main "
    "region at high R₀, widest at low δ; several small islands, which grow with R₀; and the "
    "shrinking of each under vaccination. (a, b) How many of them each reading shows, with the "
    "death rate μ as printed and per year. Each column is a length of run, and each row a way to "
    "compute SALI from the variables in brackets. It uses either separate orbits that start a "
    "small offset apart, or tangent vectors. These start along the first two variables, or in "
    "slanting directions (“oblique”). The inferred reading is framed. (c–f) Fig. 1 at the framed "
    "length, from s, i and r: (d) is the inferred reading, and the others change the unit, the "
    "method or both. In (c) the orbits have become identical, and the features counted for it come "
    "from rounding errors along δ = 0. (g) The same search against decoy descriptions, which put "
    "the main region in another corner or reverse some of the trends. The match is evidence of "
    "what the authors ran, but no proof.",
    experiment=readings,
    draw=_draw_search,
    says="SALI is below 10⁻⁸ in a main region at high R₀ and low δ, and in small islands that "
    "become larger with R₀. Vaccinating newborns shrinks both.",
    claims=["sali-main-region*", "sali-islands*"],
)
