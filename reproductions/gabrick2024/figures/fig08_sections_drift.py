"""Companions to Fig. 8: the sections that the text describes, along ξ and year by year."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, digits, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_years, bands
from reproductions.gabrick2024.figures import campaign_labels as labels

# In this order, each corrected frequency lies beside its printed one.
_SHOWN = ("I", "IV", "II", "III")
# In its first years the orbit falls through troughs far deeper than any that follow.
_SETTLING_YEARS = 20
_RECORD_LINE: dict[str, Any] = {"color": style.GREY, "linewidth": 0.8, "zorder": 0}
_RECORD_KEY = f"years {bands.RECORD[0]}-{bands.RECORD[1]}, which we infer that the paper records"


def _periods(line: xr.DataArray, band: printed.Band) -> xr.DataArray:
    """In years, at each ξ; 0 if there is none. `bands.cycles` needs more years than are stored."""
    levels = np.log(np.maximum(line.transpose("cell", "time").values, np.finfo(np.float32).tiny))
    found, count = np.zeros(len(levels), int), line.sizes["time"]
    for period in reversed(range(band.years, count // 2, band.years)):
        years = np.arange(period, count - period)
        found[bands.repeats(levels, period=period, years=years)] = period
    return xr.DataArray(found, {"xi": line["xi"].values})


def _periods_around(line: xr.DataArray, band: printed.Band, xi: float) -> tuple[int, int]:
    """The commonest period just below and just above the range that a printed ξ allows."""
    periods, allowed = _periods(line, band), digits(str(xi)).value + bands.RESOLUTION
    sides = slice(xi - 2 * allowed, xi - allowed), slice(xi + allowed, xi + 2 * allowed)
    below, above = (int(np.bincount(periods.sel(xi=side), minlength=1).argmax()) for side in sides)
    return below, above


def _findings(line: xr.DataArray, band: printed.Band) -> dict[str, bool]:
    """Whether the line has the paper's onset, its first change of period and its values of i."""
    below, above = _periods_around(line, band, band.onset)
    found = {"onset": below == 0 and above > 0}
    if band.changes:
        below, above = _periods_around(line, band, min(band.changes.values()))
        found["change"] = below != above and min(below, above) > 0
    record = line.isel(cell=-1).sel(time=slice(*bands.RECORD)).values
    return found | {"values": all(band_years.matches(record, point).any() for point in band.points)}


def _draw_line(ax: Any, line: xr.DataArray) -> str:
    """Returns the panel's title."""
    band = printed.BANDS[line["band"].item()]
    style.orbit_diagram(ax, line, "xi", color=style.BACKDROP, markersize=1.1)
    style.orbit_diagram(ax, line.sel(time=slice(*bands.RECORD)), "xi", markersize=1.7)
    found, is_corrected = _findings(line, band), float(line["omega_v"]) == band.corrected

    def label(statement: str, *, about: str) -> str:
        missed = "not as printed" if band.corrected and not is_corrected else "not so"
        return style.paper_says(
            statement,
            holds=found[about] and not is_corrected,
            otherwise=labels.ONCE_CORRECTED if found[about] else missed,
        )

    style.mark_printed(ax, band.onset, label=label(f"periodic from {band.onset:g}", about="onset"))
    if band.changes:
        xi = min(band.changes.values())
        change = label(f"new period at {xi:g}", about="change")
        ax.axvline(xi, color=style.PRINTED, linestyle=":", linewidth=1.4, label=change)
    if quoted := band.points:
        values = f"$i$ = {quoted[0].i}" + (f" and {len(quoted) - 1} more" if quoted[1:] else "")
        places = np.array([(point.xi, float(point.i)) for point in quoted])
        ax.plot(*places.T, label=label(values, about="values"), **labels.PRINTED_RING)
    low, high = ax.get_xlim()
    ax.set_xlim(low, high + 0.03 * (high - low))
    ax.locator_params(nbins=5, steps=[1, 2, 5, 10])
    title = rf"band {band.name}, $\omega_v$ = {float(line['omega_v']):g}"
    if band.corrected:
        return f"{title}, {'corrected' if is_corrected else 'as printed'}"
    return title


def _draw_sections(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=3, columns=2, height=8.3, sharey="row")
    lines = [line for name in _SHOWN for line in data["i"].isel(line=data["band"].values == name)]
    titles = [_draw_line(ax, line) for ax, line in zip(axes, lines, strict=True)]
    style.letter(axes, *titles)
    for row in (axes[:2], axes[2:4], axes[4:]):
        row[0].set_ylabel(labels.INFECTED_SHARE)
        labels.keys_under_titles(row)
    for ax in axes[-2:]:
        ax.set_xlabel(labels.AMPLITUDE)

    first, last = data["time"].values[[0, -1]]
    years = {_RECORD_KEY: style.INK, f"years {first:g}-{last:g}": style.BACKDROP}
    keys = [Line2D([], [], color=colour, marker=".", linestyle="") for colour in years.values()]
    figure.legend(keys, years, loc="outside upper center", ncols=2, frameon=False)
    style.note(
        figure, "Every run has the paper's start. The data file also holds the bands of Figs. 9-10."
    )
    return figure


def _draw_history(ax: Any, i: xr.DataArray) -> str:
    """Returns the panel's title."""
    style.orbit_diagram(ax, i.sel(time=slice(_SETTLING_YEARS, None)), "time", markersize=1.1)
    ax.set_xlim(left=0)
    ax.axvline(bands.RECORD[1], **_RECORD_LINE)
    record = i.sel(time=slice(*bands.RECORD)).values
    band = printed.BANDS[i["band"].item()]
    for point in band.points:
        nearest = record[np.abs(record - float(point.i)).argmin()]
        # In decimals, like the paper, and short even if the disease has died out.
        ours = np.format_float_positional(
            round(nearest, 9), precision=3, fractional=False, trim="-"
        )
        met = bool(band_years.matches(nearest, point))
        said = style.paper_says(
            f"{point.i}\nhere: {ours}\n",
            holds=met and not band.corrected,
            otherwise=labels.ONCE_CORRECTED if met else "not so",
        )
        label = said.replace("\n ", "\n")
        ax.plot(bands.RECORD[1], float(point.i), label=label, **labels.PRINTED_RING)
    ax.set(yscale="log", ylabel=labels.INFECTED_SHARE)
    ax.locator_params(axis="y", numticks=6)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handletextpad=0.3)
    title = rf"band {band.name}, $\omega_v$ = {band.described.omega_v:g}"
    return f"{title}, corrected from {band.omega_v:g}" if band.corrected else title


def _draw_drift(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=3, height=5.6, sharex=True)
    histories = data["i"].transpose("band", "time")
    titles = [_draw_history(ax, i) for ax, i in zip(axes, histories, strict=True)]
    style.letter(axes, *titles)
    axes[-1].set_xlabel("time (years)")
    key = Line2D([], [], label=_RECORD_KEY, **_RECORD_LINE)
    figure.legend(handles=[key], loc="outside upper center", frameon=False)
    style.note(
        figure, f"The paper's start and step; the first {_SETTLING_YEARS} years are left out."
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
        experiment=bands.sections,
        draw=_draw_sections,
        says="As ξ grows, chaos gives way to a periodic section at 0.076 in band I, 0.027 in II, "
        "0.056 in III and 0.039 in IV. Band II then doubles its period and returns to a chaos "
        "that reaches higher, and band III changes its period at 0.067.",
        claims=["band-8-*-onset", "band-8-*-doubling", "band-8-iii-halving", "band-8-ii-chaos-*"],
    ),
    Figure(
        name="fig08_drift",
        caption="The infectious share once a year in three bands of Fig. 8, at ξ = 0.1. The "
        "campaign is slightly off resonance with the seasons, so the branches drift instead of "
        "repeating, and break into irregular spells. They pass through the paper's values (rings) "
        "together in the inferred years. A value holds if ours, give or take "
        f"{band_years.ONE_STEP:.0%}, could be printed with those digits. The paper quotes only "
        "some of the branches.",
        experiment=bands.drift,
        draw=_draw_drift,
        says="At ξ = 0.1 the infectious share in the section is 0.0056 in band I; 0.006842, 0.0016 "
        "and 0.000009 in band III; and 0.006025 and 0.000002 in band IV.",
        claims=["band-8-*-amplitude*", "band-8-*-trough"],
    ),
]
