"""A companion of Fig. 1: the search for a reading that shows what the text describes."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.alignment import CHOSEN_LENGTH, CHOSEN_TANGENTS
from reproductions.steklain2021.experiments.search import readings
from reproductions.steklain2021.figures import captions
from reproductions.steklain2021.figures.common import key_above, rate_title, two_tiers

_SEEN, _NOT_SEEN = "#555555", "#EEEEEE"
_LABELLED_LENGTHS = {100: "10²", 1000: "10³", 10_000: "10⁴"}


def _draw_search(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, above, below = two_tiers(height=5.2, ratios=(5, 4))
    curves, features = list(above.subplots(1, 2, sharey=True)), below.subplots()
    planes = [data.sel(p=p) for p in data["p"]]
    for ax, one in zip(curves, planes, strict=True):
        _shares(ax, one)
    key_above(curves[0], list(curves[0].lines), title="tangent vectors in", title_fontsize=7)
    _features(features, data)
    style.letter([*curves, features], *map(rate_title, planes), "What the text describes")
    return figure


def _shares(ax: Axes, data: xr.Dataset) -> None:
    names = data["tangents"].values
    for name, colour, marker in zip(names, style.shades(len(names)), "osD^v", strict=True):
        share = 100 * data["share"].sel(tangents=name)
        ax.semilogx(data["length"], share, color=colour, marker=marker, markersize=3.5, label=name)
    ax.set(xlabel="run length $t$ (infectious periods)", ylim=(-3, 103))
    ax.set_ylabel("share with SALI < 10⁻⁸ (%)")
    ax.label_outer()


def _features(ax: Any, data: xr.Dataset) -> None:
    """A row for each feature, and a block of run lengths for each choice of vectors."""
    names, lengths = list(data["tangents"].values), list(data["length"].values)
    seen = data["seen"].transpose("feature", "tangents", "length").values
    cells = {"vmin": 0, "vmax": 1, "edgecolors": "white", "linewidth": 0.4}
    ax.pcolormesh(seen.reshape(len(seen), -1), cmap=ListedColormap([_NOT_SEEN, _SEEN]), **cells)
    borders = len(lengths) * np.arange(len(names))
    ax.vlines(borders[1:], 0, len(seen), color=style.INK, linewidth=0.8)
    chosen = borders[names.index(CHOSEN_TANGENTS)] + lengths.index(CHOSEN_LENGTH)
    frame = ax.axvspan(chosen, chosen + 1, fill=False, color=style.INK, linewidth=1.2, zorder=3)
    frame.set(path_effects=style.HALO, clip_on=False)

    places = [border + lengths.index(t) + 0.5 for border in borders for t in _LABELLED_LENGTHS]
    ax.set_xticks(places, list(_LABELLED_LENGTHS.values()) * len(names), minor=True, size=6.5)
    ax.set_xticks(borders + len(lengths) / 2, names)
    ax.xaxis.remove_overlapping_locs = False
    ax.tick_params(axis="x", which="major", length=0, pad=15)
    ax.set_yticks(np.arange(len(seen)) + 0.5, data["feature"].values)
    ax.tick_params(axis="y", length=0)
    ax.set(ylim=(len(seen), 0), xlabel="run length $t$ (infectious periods), and tangent vectors")
    ax.legend(
        [Patch(color=_SEEN), Patch(color=_NOT_SEEN), frame],
        ["seen", "not seen", "our Figs. 1 and 2"],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        frameon=False,
        borderaxespad=0,
    )


FIG01_SEARCH = Figure(
    name="fig01_search",
    caption="With μ as printed, no reading that we searched shows all that the text describes. "
    f"{captions.WHAT_A_READING_IS} (a, b) The share of the plane that SALI calls chaotic, without "
    "and with vaccination. (c) The described features that each reading shows: four of Fig. 1, "
    "then two of Fig. 2. Of the readings that show most of Fig. 1 we take the plainest, at a "
    "length beyond which it hardly changes.",
    experiment=readings,
    draw=_draw_search,
    says="SALI is below 10⁻⁸ in a main region at high R₀ and low δ, and in small islands that "
    "become larger with R₀. Vaccinating newborns shrinks both.",
    claims=[*captions.FIG01_CLAIMS, *captions.FIG02_CLAIMS],
)
