"""Companion to Figs. 8-10: the search for the years in which the sections were recorded."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments import band_years
from reproductions.gabrick2024.experiments.band_years import AS_PRINTED, CORRECTED

_COLOURS = {CORRECTED: style.BLUE, AS_PRINTED: style.ORANGE}
_YEARS_AROUND = 9


def _draw_search(ax: Any, data: xr.Dataset) -> None:
    for protocol, colour in _COLOURS.items():
        shown = data["points_shown"].sel(protocol=protocol)
        ax.vlines(data["year"], 0, shown, color=colour, linewidth=0.5, rasterized=True)
        year, count = int(shown.idxmax()), int(shown.max())
        ax.plot(year, count, "o", color=colour, markersize=4, label=protocol)
        ax.annotate(
            f"{count} in {year}", (year, count), (6, 0), textcoords="offset points", va="center"
        )
    ax.set(
        xlim=(0, int(data["year"][-1])),
        ylim=(0, data.sizes["quoted"] + 0.5),
        xlabel="last year of the record",
        ylabel=f"quoted values shown, of {data.sizes['quoted']}",
    )
    ax.legend(loc="upper right")


def _draw_record(ax: Any, data: xr.Dataset) -> None:
    first, last = data["record"].values
    years = slice(first - _YEARS_AROUND, last + _YEARS_AROUND)
    seen = data["seen"].sel(protocol=CORRECTED, year=years)
    rows = np.arange(data.sizes["quoted"])
    ax.axvspan(first - 0.5, last + 0.5, color=style.PALE, linewidth=0, zorder=0)
    marks = ListedColormap([style.BLUE])
    ax.pcolormesh(seen["year"], rows, seen.where(seen > 0), cmap=marks, shading="nearest")
    ax.set_yticks(rows, data["quoted"].values, fontsize=7)
    ax.locator_params(axis="x", steps=[5, 10], integer=True)
    ax.invert_yaxis()
    ax.set(xlabel="year", ylabel="band, and the paper's value of $i$")


def _draw_chance(ax: Any, data: xr.Dataset) -> None:
    for row, protocol in enumerate(data["protocol"].values):
        trials = data["trials"].sel(protocol=protocol)
        best = int(data["points_shown"].sel(protocol=protocol).max())
        heights = 0.55 * trials / trials.max()
        ax.bar(data["best"], -heights, bottom=row, color="#B5B5B5")
        colour = _COLOURS.get(protocol, style.INK)
        ax.plot(best, row, "o", color=colour, markersize=5)
        as_good = int(trials.sel(best=slice(best, None)).sum())
        ax.text(0.5, row - 0.62, protocol, fontsize=7)
        ax.text(15, row - 0.62, f"{as_good:,} of {int(trials.sum()):,}", fontsize=7, ha="right")
        ax.axhline(row, color=style.GREY, linewidth=0.4, zorder=0)
    ax.set(
        xlim=(0.3, 15.2),
        ylim=(data.sizes["protocol"] - 0.8, -0.95),
        xticks=range(2, 15, 2),
        yticks=[],
        xlabel="quoted values shown by the best record",
    )


def _draw(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 6.4))
    axes = list(figure.subplot_mosaic("aa;bc", height_ratios=[2, 3]).values())
    for draw, ax in zip((_draw_search, _draw_record, _draw_chance), axes, strict=True):
        draw(ax, data)
    first, last = data["record"].values
    style.letter(
        axes,
        f"every record of {last - first + 1} years",
        f"the best one, years {first}-{last}",
        "rivals, and trials that do as well",
    )
    style.note(
        figure,
        "A year shows a value if a quarter of the runs at nearly the quoted ξ have it, to the "
        "printed digits and 3%. In (c), a dot is the best record of a protocol, and grey bars are "
        "the best records of trials that move each band's history by a random number of years. "
        "The correction of band III was itself fitted, which the trials do not allow for.",
    )
    return figure


FIGURES = [
    Figure(
        "fig08_years",
        "The values of i that Sec. IV quotes identify the years of its sections, which it does "
        "not state. (a) How many of them each record shows, with one point a year. The same years "
        "win with and without the correction of band III. (b) The years that show each value, "
        "with the shortest best record shaded. (c) Other readings of the frequency and of the "
        "section do no better than chance. Without band III's three values the evidence is weaker, "
        "and the onsets, which the search does not use, are its test.",
        band_years.year_search,
        _draw,
    ),
]
