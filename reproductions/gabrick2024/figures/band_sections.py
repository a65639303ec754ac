"""Companion to Fig. 8: the sections that the text describes but does not show."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, digits, style
from reproductions.gabrick2024.experiments import band_sections
from reproductions.gabrick2024.experiments.band_lines import RESOLUTION
from reproductions.gabrick2024.experiments.band_years import matches
from reproductions.gabrick2024.experiments.bands import BANDS, QUOTED_POINTS, RECORD, Band
from reproductions.gabrick2024.figures import band_drift
from reproductions.gabrick2024.figures.campaign_labels import (
    AMPLITUDE,
    INFECTED_SHARE,
    ONCE_CORRECTED,
    PRINTED_RING,
    keys_under_titles,
)

# In this order, each corrected frequency lies beside its printed one.
_SHOWN = ("I", "IV", "II", "III")
# In ln i, as in `band_sections.cycles`, which needs more years than are stored.
_BEND = 0.15


def _periods(line: xr.DataArray, band: Band) -> xr.DataArray:
    """The years after which the section at each ξ repeats, apart from a drift; 0 if it does not."""
    levels = np.log(np.maximum(line.transpose("cell", "time").values, np.finfo(np.float32).tiny))
    found = np.zeros(len(levels), int)
    for years in reversed(range(band.years, levels.shape[1] // 2, band.years)):
        bend = levels[:, 2 * years :] - 2 * levels[:, years:-years] + levels[:, : -2 * years]
        found[np.abs(bend).max(axis=1) < _BEND] = years
    return xr.DataArray(found, {"xi": line["xi"].values})


def _periods_around(line: xr.DataArray, band: Band, xi: float) -> tuple[int, int]:
    """The commonest period just below and just above the range that a printed ξ allows."""
    periods, allowed = _periods(line, band), digits(str(xi)).value + RESOLUTION
    sides = slice(xi - 2 * allowed, xi - allowed), slice(xi + allowed, xi + 2 * allowed)
    below, above = (int(np.bincount(periods.sel(xi=side), minlength=1).argmax()) for side in sides)
    return below, above


def _findings(line: xr.DataArray, band: Band) -> dict[str, bool]:
    """Whether the line has the paper's onset, its first change of period and its values of i."""
    below, above = _periods_around(line, band, band.onset)
    found = {"onset": below == 0 and above > 0}
    if band.changes:
        below, above = _periods_around(line, band, band.changes[0])
        found["change"] = below != above and min(below, above) > 0
    record = line.isel(cell=-1).sel(time=slice(*RECORD)).values
    quoted = [point for point in QUOTED_POINTS if point.band == band.name]
    return found | {"values": all(matches(record, point).any() for point in quoted)}


def _draw_line(ax: Any, line: xr.DataArray) -> None:
    band = BANDS[line["band"].item()]
    style.orbit_diagram(ax, line, "xi", color=style.BACKDROP, markersize=1.1)
    style.orbit_diagram(ax, line.sel(time=slice(*RECORD)), "xi", markersize=1.7)
    found, is_corrected = _findings(line, band), float(line["omega_v"]) == band.corrected

    def said(statement: str, about: str) -> str:
        missed = "not as printed" if band.corrected and not is_corrected else "not so"
        return style.paper_says(
            statement,
            holds=found[about] and not is_corrected,
            otherwise=ONCE_CORRECTED if found[about] else missed,
        )

    style.mark_printed(ax, band.onset, label=said(f"periodic from {band.onset:g}", "onset"))
    for xi in band.changes[:1]:
        label = said(f"new period at {xi:g}", "change")
        ax.axvline(xi, color=style.PRINTED, linestyle=":", linewidth=1.4, label=label)
    if quoted := [point for point in QUOTED_POINTS if point.band == band.name]:
        values = f"$i$ = {quoted[0].i}" + (f" and {len(quoted) - 1} more" if quoted[1:] else "")
        places = np.array([(point.xi, float(point.i)) for point in quoted])
        ax.plot(*places.T, label=said(values, "values"), **PRINTED_RING)
    low, high = ax.get_xlim()
    ax.set_xlim(low, high + 0.03 * (high - low))
    ax.locator_params(nbins=5, steps=[1, 2, 5, 10])


def _title(line: xr.DataArray) -> str:
    band, omega_v = BANDS[line["band"].item()], float(line["omega_v"])
    title = rf"band {band.name}, $\omega_v$ = {omega_v:g}"
    if band.corrected:
        return f"{title}, {'corrected' if omega_v == band.corrected else 'as printed'}"
    return title


def _draw(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(3, 2, height=8.3, sharey="row")
    lines = [line for name in _SHOWN for line in data["i"].isel(line=data["band"].values == name)]
    for ax, line in zip(axes, lines, strict=True):
        _draw_line(ax, line)
    style.letter(axes, *map(_title, lines))
    for row in (axes[:2], axes[2:4], axes[4:]):
        row[0].set_ylabel(INFECTED_SHARE)
        keys_under_titles(row)
    for ax in axes[-2:]:
        ax.set_xlabel(AMPLITUDE)

    first, last = data["time"].values[[0, -1]]
    years = {
        f"years {RECORD[0]}-{RECORD[1]}, which we infer that the paper records": style.INK,
        f"years {first:g}-{last:g}": style.BACKDROP,
    }
    keys = [Line2D([], [], color=colour, marker=".", linestyle="") for colour in years.values()]
    figure.legend(keys, years, loc="outside upper center", ncols=2, frameon=False)
    style.note(
        figure, "Every run has the paper's start. The data file also holds the bands of Figs. 9-10."
    )
    return figure


FIGURES = [
    Figure(
        name="fig08_sections",
        caption="The infectious share once a year, along ξ through the four bands of Fig. 8. The "
        "text describes these sections but does not show them. Black points are the four years "
        "that its values identify; grey ones, from the years around, show branches that so short "
        "a record misses. Bands II and III do what the text describes only at a frequency that "
        "differs from the printed one in its last digit: compare (c) with (d), and (e) with (f).",
        experiment=band_sections.sections,
        draw=_draw,
        says="As ξ grows, chaos gives way to a periodic section at 0.076 in band I, 0.027 in II, "
        "0.056 in III and 0.039 in IV. Band II then doubles its period and returns to a chaos "
        "that reaches higher, and band III changes its period at 0.067.",
        claims=["band-8-*-onset", "band-8-*-doubling", "band-8-iii-halving", "band-8-ii-chaos-*"],
    ),
    band_drift.FIGURE,
]
