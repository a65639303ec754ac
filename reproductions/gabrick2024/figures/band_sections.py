"""Companions to Figs. 8-10: the sections that the text describes but does not show."""

from typing import Any

import matplotlib.figure
import xarray as xr
from matplotlib.lines import Line2D

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments import band_sections
from reproductions.gabrick2024.experiments.bands import (
    BANDS,
    PLANE_OF,
    QUOTED_POINTS,
    RECORD,
    XI_MAX,
    Band,
)

# (band, xi, i) as the text quotes them. The last four are not tied to one xi or to one branch.
_PRINTED = [
    *[(point.band, point.xi, float(point.i)) for point in QUOTED_POINTS],
    ("II′", 0.07, 0.0003),
    ("VII′", 0.1, 0.04),
    ("VII′", 0.091, 0.0004),
    ("I″", 0.01, 0.01),
]
_RING: dict[str, Any] = {
    "marker": "o",
    "linestyle": "",
    "markerfacecolor": "none",
    "color": style.VERMILION,
}
_YEARS = f"years {RECORD[0]}-{RECORD[1]}"


def _title(band: Band, omega_v: float) -> str:
    aside = "" if omega_v == band.omega_v else ", corrected"
    return rf"{band.name}, $\omega_v$ = {omega_v:g}{aside}"


def _draw_sections(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(5, 3, height=9.0)
    titles = []
    for k, ax in enumerate(axes):
        line = data["i"].isel(line=k)
        band, omega_v = BANDS[line["band"].item()], float(line["omega_v"])
        style.orbit_diagram(ax, line, "xi", color="#B5B5B5", markersize=0.9)
        style.orbit_diagram(ax, line.sel(time=slice(*RECORD)), "xi", markersize=1.4)
        style.mark_printed(ax, band.onset)
        for xi in (*band.changes, band.end):
            if xi < XI_MAX:
                ax.axvline(xi, color=style.PINK, linestyle=":", linewidth=0.9)
        for name, xi, i in _PRINTED:
            if name == band.name:
                ax.plot(xi, i, markersize=5.5, **_RING)
        low, high = ax.get_xlim()
        ax.set_xlim(low, high + 0.04 * (high - low))
        ax.locator_params(nbins=5)
        titles.append(_title(band, omega_v))
    style.letter(axes, *titles)
    for ax in axes[::3]:
        ax.set_ylabel("infected fraction $i$")
    for ax in axes[-3:]:
        ax.set_xlabel(r"campaign amplitude $\xi$ (1/year)")

    first, last = data["time"].values[[0, -1]]
    key = {
        _YEARS: Line2D([], [], color=style.INK, marker=".", linestyle=""),
        f"years {first:g}-{last:g}": Line2D([], [], color="#B5B5B5", marker=".", linestyle=""),
        "printed onset": Line2D([], [], color=style.PINK, linestyle="--"),
        "printed bifurcation": Line2D([], [], color=style.PINK, linestyle=":"),
        "printed value": Line2D([], [], **_RING),
    }
    figure.legend(key.values(), key.keys(), loc="outside upper center", ncols=len(key))
    seasonalities = ", ".join(f"{PLANE_OF[name].beta1} for {name}" for name in ("I", "I′", "I″"))
    style.note(
        figure,
        f"β₁ is {seasonalities} and the bands that follow each. One point a year, from the "
        "paper's start at every ξ. The paper does not say which years it records; the black ones "
        "are inferred from its quoted values (fig08_years). Bands II and III do what the text "
        "describes only at the corrected frequency, one digit off the printed one.",
    )
    return figure


def _draw_drift(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(3, 1, height=5.4, sharex=True)
    names = [str(name) for name in data["band"].values]
    for ax, name in zip(axes, names, strict=True):
        style.orbit_diagram(ax, data["i"].sel(band=name), "time", markersize=1.1)
        printed = [i for band, _, i in _PRINTED if band == name]
        style.mark_printed(ax, *printed, label="printed value", across=True)
        ax.axvline(RECORD[1], color=style.BLUE, linewidth=0.8, label=_YEARS)
        ax.set(yscale="log", ylim=(1e-11, 0.1), ylabel="infected fraction $i$")
    style.letter(axes, *[f"band {_title(BANDS[name], BANDS[name].described_at)}" for name in names])
    axes[0].legend(loc="center", bbox_to_anchor=(0.2, 0.55))
    axes[-1].set_xlabel("time (years)")
    style.note(figure, "One point a year at ξ = 0.1, from the paper's start and with its step.")
    return figure


FIGURES = [
    Figure(
        "fig08_sections",
        "Stroboscopic sections along ξ through the thirteen bands of Figs. 8-10. The text "
        "describes these but does not show them. Black points are the inferred record of four "
        "years, which gives the quoted onsets and amplitudes; grey points from the years around it "
        "show the branches that so short a record misses. Lines and rings are the paper's values.",
        band_sections.sections,
        _draw_sections,
    ),
    Figure(
        "fig08_drift",
        "At the quoted frequencies the orbits drift instead of repeating. The campaign is slightly "
        "off resonance with the seasons, so the branches of the yearly section move, and break "
        "into irregular spells. The branches cross the paper's values (dashed) together in the "
        "inferred years (blue).",
        band_sections.drift,
        _draw_drift,
    ),
]
