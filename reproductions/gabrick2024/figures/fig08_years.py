"""Companion to Figs. 8-10: the search for the years in which the sections were recorded."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments import sampling_years

_COLOURS = {sampling_years.CORRECTED: style.INK, sampling_years.AS_PRINTED: style.BACKDROP}
_YEARS_AROUND = 9


def _draw_search(ax: Any, data: xr.Dataset) -> None:
    for protocol, colour in _COLOURS.items():
        shown = data["points_shown"].sel(protocol=protocol)
        ax.vlines(data["year"], 0, shown, color=colour, linewidth=0.5, rasterized=True)
        year, count = int(shown.idxmax()), int(shown.max())
        ax.plot(year, count, "o", color=colour, markeredgecolor=style.INK, label=protocol)
        label = f"{count}, ending in {year}"
        ax.annotate(label, (year, count), xytext=(6, 0), textcoords="offset points", va="center")
    ax.set(
        xlim=(0, int(data["year"][-1])),
        ylim=(0, data.sizes["quoted"] + 0.5),
        xlabel="last year of the record",
        ylabel=f"the paper's values met, of {data.sizes['quoted']}",
    )
    ax.legend(loc="upper left", frameon=False)


def _draw_record(ax: Any, data: xr.Dataset) -> None:
    first, last = data["record"].values
    years = slice(first - _YEARS_AROUND, last + _YEARS_AROUND)
    seen = data["seen"].sel(protocol=sampling_years.CORRECTED, year=years)
    rows = np.arange(data.sizes["quoted"])
    ax.axvspan(first - 0.5, last + 0.5, color=style.PALE, linewidth=0, zorder=0)
    row, column = np.nonzero(seen.transpose("quoted", "year").values)
    ax.plot(seen["year"].values[column], row, "s", color=style.INK)
    ax.grid(axis="y", color=style.PALE, linewidth=0.5)
    ax.set_yticks(rows, data["quoted"].values, fontsize=7)
    ax.locator_params(axis="x", steps=[5, 10], integer=True)
    ax.invert_yaxis()
    ax.set(xlabel="year", ylabel="band, and the paper's value of $i$")


def _draw_chance(ax: Any, data: xr.Dataset) -> None:
    for row, protocol in enumerate(data["protocol"].values):
        trials = data["trials"].sel(protocol=protocol)
        best = int(data["score"].sel(protocol=protocol))
        heights = 0.5 * trials / trials.max()
        ax.bar(data["best"], -heights, bottom=row, color=style.BACKDROP)
        ax.plot(best, row, "o", color=style.INK, markersize=5)
        as_good = int(trials.sel(best=slice(best, None)).sum())
        ax.text(0.5, row - 0.62, protocol, fontsize=7)
        ax.text(15, row - 0.62, f"{as_good:,} of {int(trials.sum()):,}", fontsize=7, ha="right")
        ax.axhline(row, color=style.GREY, linewidth=0.4, zorder=0)
    ax.set(
        xlim=(0.3, 15.2),
        ylim=(data.sizes["protocol"] - 0.8, -0.95),
        xticks=range(2, 15, 2),
        yticks=[],
        xlabel="values met by the best record",
    )


def _draw_years(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 6.4))
    axes = list(figure.subplot_mosaic("aa;bc", height_ratios=[2, 3.4]).values())
    _draw_search(axes[0], data)
    _draw_record(axes[1], data)
    _draw_chance(axes[2], data)
    first, last = data["record"].values
    style.letter(
        axes,
        f"every record of {last - first + 1} years",
        f"the best one, years {first}-{last}",
        "random trials that do as well",
    )
    style.note(
        figure,
        "A year meets a value if a quarter of the runs at nearly the quoted ξ have it, to the "
        f"printed digits and {sampling_years.ONE_STEP:.0%}. In (c) a record may be up to "
        f"{sampling_years.LONGEST_RECORD} years long, and in the first two rows a trial may change "
        "the last digit of any one band's frequency.",
    )
    return figure


FIGURES = [
    Figure(
        name="fig08_years",
        caption="The search for the years of Sec. IV's sections. (a) How many quoted values of i "
        "each record meets. (b) The years that meet each value, with the best record shaded. The "
        "value never met lies on a steep branch, which passes it at a slightly lower ξ. (c) The "
        "best record (dot) under several readings, against trials that shift each band's history "
        "by random years (bars). The last three readings do no better than chance, and without "
        "band III's three values the score alone is no evidence.",
        experiment=sampling_years.year_search,
        draw=_draw_years,
        says="Bands I, III, IV, II′, IV′, I″ and II″ pass through fourteen quoted values of i.",
        claims=[
            "band-8-*-amplitude*",
            "band-8-*-trough",
            "band-9-ii-amplitudes",
            "band-9-iv-amplitudes",
            "band-10-i-peak-amplitude",
            "band-10-i-amplitude",
            "band-10-ii-amplitude",
            "band-10-ii-rise",
        ],
    ),
]
