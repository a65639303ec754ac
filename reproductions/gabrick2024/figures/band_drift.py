"""Companion to Fig. 8: the sections of three bands, year by year."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments import band_sections
from reproductions.gabrick2024.experiments.band_years import matches
from reproductions.gabrick2024.experiments.bands import BANDS, ONE_STEP, QUOTED_POINTS, RECORD
from reproductions.gabrick2024.figures.campaign_labels import (
    INFECTED_SHARE,
    ONCE_CORRECTED,
    PRINTED_RING,
)

# In its first years the orbit falls through troughs far deeper than any that follow.
_SETTLING_YEARS = 20
_RECORD_LINE: dict[str, Any] = {"color": style.GREY, "linewidth": 0.8, "zorder": 0}


def _draw_band(ax: Any, i: xr.DataArray) -> None:
    style.orbit_diagram(ax, i.sel(time=slice(_SETTLING_YEARS, None)), "time", markersize=1.1)
    ax.set_xlim(left=0)
    ax.axvline(RECORD[1], **_RECORD_LINE)
    record = i.sel(time=slice(*RECORD)).values
    band = BANDS[i["band"].item()]
    for point in (point for point in QUOTED_POINTS if point.band == band.name):
        nearest = record[np.abs(record - float(point.i)).argmin()]
        # In decimals, like the paper, and short even if the disease has died out.
        ours = np.format_float_positional(
            round(nearest, 9), precision=3, fractional=False, trim="-"
        )
        met = bool(matches(nearest, point))
        said = style.paper_says(
            f"{point.i}\nhere: {ours}\n",
            holds=met and not band.corrected,
            otherwise=ONCE_CORRECTED if met else "not so",
        )
        ax.plot(RECORD[1], float(point.i), label=said.replace("\n ", "\n"), **PRINTED_RING)
    ax.set(yscale="log", ylabel=INFECTED_SHARE)
    ax.locator_params(axis="y", numticks=6)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handletextpad=0.3)


def _draw(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(3, 1, height=5.6, sharex=True)
    bands = [BANDS[str(name)] for name in data["band"].values]
    for ax, band in zip(axes, bands, strict=True):
        _draw_band(ax, data["i"].sel(band=band.name))
    titles = [
        rf"band {band.name}, $\omega_v$ = {band.described_at:g}"
        + (f", corrected from {band.omega_v:g}" if band.corrected else "")
        for band in bands
    ]
    style.letter(axes, *titles)
    axes[-1].set_xlabel("time (years)")
    years = f"years {RECORD[0]}-{RECORD[1]}, which we infer that the paper records"
    key = Line2D([], [], label=years, **_RECORD_LINE)
    figure.legend(handles=[key], loc="outside upper center", frameon=False)
    style.note(
        figure,
        f"The paper's start and step; the first {_SETTLING_YEARS} years are left out.",
    )
    return figure


FIGURE = Figure(
    name="fig08_drift",
    caption="The infectious share once a year in three bands of Fig. 8, at ξ = 0.1. The campaign is "
    "slightly off resonance with the seasons, so the branches drift instead of repeating, and "
    "break into irregular spells. They pass through the paper's values (rings) together in the "
    f"inferred years. A value holds if ours, give or take {ONE_STEP:.0%}, could be printed with "
    "those digits. The paper quotes only some of the branches.",
    experiment=band_sections.drift,
    draw=_draw,
    says="At ξ = 0.1 the infectious share in the section is 0.0056 in band I; 0.006842, 0.0016 and "
    "0.000009 in band III; and 0.006025 and 0.000002 in band IV.",
    claims=["band-8-*-amplitude*", "band-8-*-trough"],
)
