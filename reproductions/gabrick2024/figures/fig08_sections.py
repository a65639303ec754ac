"""Companion to Figs. 8-10: the sections behind the two corrected digits, and the moving onsets."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import bands
from reproductions.gabrick2024.figures import campaign_labels as labels
from reproductions.gabrick2024.figures.fig08_09_10_bands import claim_stem

_RECORD_KEY = f"years {bands.RECORD[0]}-{bands.RECORD[1]}, which we infer that the paper records"
_FIRST_CHANGE = {"II": "band-8-ii-first-doubling", "III": "band-8-iii-halving"}
_VALUES = ["band-8-iii-amplitudes", "band-8-iii-trough"]
_WAITING = "bands-onsets-survive-longer-runs"
# The bands whose onsets range most widely.
MOVING = ("III", "IV", "I″", "II″")


def _draw_line(ax: Any, data: xr.Dataset, line: xr.DataArray) -> str:
    """Draw a band's orbit diagram and return its title. Only the corrected one labels its marks."""
    band = printed.BANDS[line["line_band"].item()]
    line = line.sel(xi=slice(band.onset - 0.02, band.end + 0.01))
    style.orbit_diagram(ax, line, "xi", color=style.BACKDROP, markersize=1.1)
    style.orbit_diagram(ax, line.sel(time=slice(*bands.RECORD)), "xi", markersize=1.7)
    is_corrected = np.isclose(line["omega_v"], band.described.omega_v)

    def label(statement: str, *claims: str) -> str:
        return style.paper_says(statement, data=data, claims=claims) if is_corrected else ""

    style.mark_printed(ax, band.onset, label=label("onset", f"{claim_stem(band)}-onset"))
    change = label("new period", _FIRST_CHANGE[band.name])
    ax.axvline(min(band.changes.values()), color=style.PRINTED, linestyle=":", label=change)
    if band.points:
        places = np.array([(point.xi, float(point.i)) for point in band.points])
        ax.plot(*places.T, label=label("values of $i$", *_VALUES), **labels.PRINTED_RING)
    low, high = ax.get_xlim()
    ax.set(xlim=(low, high + 0.03 * (high - low)), xlabel=labels.AMPLITUDE)
    ax.locator_params(nbins=5, steps=[1, 2, 5, 10])
    reading = "corrected" if is_corrected else "as printed"
    return rf"band {band.name}, $\omega_v$ = {float(line['omega_v']):g}, {reading}"


def _draw_onsets(ax: Any, onsets: xr.DataArray, band: printed.Band) -> None:
    ax.plot(onsets["year"], onsets, "o-", color=style.BACKDROP, markersize=2.5, linewidth=0.6,
            markerfacecolor=style.GREY, markeredgewidth=0)  # fmt: skip
    ax.plot(bands.RECORD[1], onsets.sel(year=bands.RECORD[1]), "o", color=style.INK, markersize=3)
    style.mark_printed(ax, band.onset, across=True)
    ax.set(ylim=(0, printed.BAND_XI_MAX), xticks=bands.YEARS[::10], xlabel="year of the record")


def _draw_sections(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 8.3))
    grid = figure.add_gridspec(nrows=3, height_ratios=[1, 1, 0.9])
    rows = [
        list(grid[k].subgridspec(nrows=1, ncols=count).subplots(sharey=True, squeeze=False).flat)
        for k, count in enumerate((2, 2, len(MOVING)))
    ]
    lines = zip(rows[0] + rows[1], data["i"], strict=True)
    titles = [_draw_line(ax, data, line) for ax, line in lines]
    for ax, name in zip(rows[2], MOVING, strict=True):
        _draw_onsets(ax, data["line_onset"].sel(band=name), printed.BANDS[name])
    style.letter([ax for row in rows for ax in row], *titles, *[f"band {x}" for x in MOVING])
    for row in rows[:2]:
        row[0].set_ylabel(labels.INFECTED_SHARE)
        labels.keys_under_titles(row)
    rows[2][0].set_ylabel(r"onset in $\xi$ (per year)")

    years = {_RECORD_KEY: style.INK, "other years": style.BACKDROP}
    keys = [Line2D([], [], color=colour, marker=".", linestyle="") for colour in years.values()]
    figure.legend(keys, years, loc="outside upper center", ncols=2, frameon=False)
    style.note(
        figure,
        "Every run has the paper's start. In (e)-(h) an onset is the start of the longest "
        "periodic stretch, and a shorter one can lie below it. The dashed line is the quoted "
        "onset, and a gap a year without such a stretch. Band III has its corrected frequency.",
    )
    return figure


FIGURES = [
    Figure(
        name="fig08_sections",
        caption="The yearly sections, which the text describes but does not show. Black points are "
        "the inferred years, and grey ones those around. (a)-(d) Bands II and III match the text "
        "only at their corrected frequencies. (e)-(h) The four onsets that vary most with the year "
        "of recording. Each is as quoted in the inferred years.",
        experiment=bands.sections,
        draw=_draw_sections,
        says="Band II begins at ξ = 0.027 and doubles its period at 0.042; band III begins at "
        "0.056 and changes period at 0.067. A longer transient changes nothing.",
        claims=[
            *(f"{claim_stem(printed.BANDS[name])}-onset" for name in ("II", *MOVING)),
            *_FIRST_CHANGE.values(),
            *_VALUES,
            _WAITING,
        ],
    ),
]
