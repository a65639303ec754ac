"""Figs. 8-10, and the table that checks their step."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from reproductions.audit import Figure, Table, fixed_parameter, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_planes
from reproductions.gabrick2024.experiments.band_planes import NOISE
from reproductions.gabrick2024.figures.campaign_labels import AMPLITUDE, FREQUENCY, PRINTED_RING

# The paper's colours stop changing here.
_LIMIT = 0.4
# The paper's marks, left open or thin so that a narrow band shows through them.
_RING = PRINTED_RING | {"path_effects": style.HALO}
_WHITE: dict[str, Any] = {"linestyle": "", "color": "white"}
_OUTLINE = [withStroke(linewidth=2.4, foreground=style.INK)]
_LOOKS: dict[str, dict[str, Any]] = {
    "crisis": _RING | {"markeredgecolor": "#009E73"},  # green, as in the paper
    "onset": _RING,
    "bifurcations": _WHITE | {"marker": "_", "markersize": 9, "path_effects": _OUTLINE},
    "more doublings": _WHITE | {"marker": "o", "markersize": 3, "markeredgecolor": style.INK},
}
# The text marks the rest of band II's cascade by three dots.
_CASCADE = "third doubling"
# The claims on each band's later bifurcations, by the ends of their names.
_CHANGES = {
    "II": ["first-doubling", "second-doubling"],
    "III": ["halving"],
    "III′": ["bubble-*"],
    "IV′": ["jump"],
    "VI′": ["doubling"],
    "VII′": ["*-halving"],
}


def _mark(ax: Any, data: xr.Dataset, plane: printed.BandPlane) -> None:
    """Mark the crises, the other onsets and the later bifurcations where the text puts them."""
    entries: dict[tuple[str, str], list[tuple[printed.Band, list[float]]]] = {}
    for band in plane.bands:
        onset = ("crisis", ["onset", "route"]) if band.route == "crisis" else ("onset", ["onset"])
        marks = [(*onset, [band.onset])]
        if lines := [xi for name, xi in band.changes.items() if name != _CASCADE]:
            marks.append(("bifurcations", _CHANGES[band.name], lines))
        if first := band.changes.get(_CASCADE):
            dots = np.linspace(first, band.end, 3).tolist()
            marks.append(("more doublings", ["third-doubling"], dots))
        for kind, topics, places in marks:
            claims = [f"{claim_stem(band)}-{topic}" for topic in topics]
            said = style.paper_says(f"{kind} in {{}}", data=data, claims=claims)
            entries.setdefault((kind, said), []).append((band, places))
    for kind, said in sorted(entries, key=lambda entry: list(_LOOKS).index(entry[0])):
        found = entries[kind, said]
        points = [(band.omega_v, xi) for band, places in found for xi in places]
        label = said.format(", ".join(band.name for band, _ in found))
        ax.plot(*np.transpose(points), label=label, **_LOOKS[kind])


def claim_stem(band: printed.Band) -> str:
    """How the names of a band's claims begin."""
    return f"band-{band.plane.number}-{band.name.rstrip('′″').lower()}"


def _name_bands(ax: Any, plane: printed.BandPlane) -> None:
    """Name the bands along the top, each with its campaign period in months."""
    names = {band.omega_v: f"{band.name}\n{band.months:.0f}" for band in plane.bands}
    names |= {
        2 * np.pi / years: f"unnamed\n{12 * years}" for years in band_planes.UNNAMED.get(plane, ())
    }
    low, high = ax.get_xlim()
    shown = {omega_v: name for omega_v, name in names.items() if low <= omega_v <= high}
    ax.secondary_xaxis("top").set_ticks(list(shown), list(shown.values()))


def _draw_plane(data: xr.Dataset, plane: printed.BandPlane) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 7.5 if plane.zooms else 4.4))
    axes = list(figure.subplot_mosaic("aa;bc" if plane.zooms else "a").values())
    for ax, span in zip(axes, (plane.span, *plane.zooms), strict=True):
        mesh = style.exponent_plane(ax, data["exponents"], "omega_v", "xi", limit=_LIMIT)
        _mark(ax, data, plane)
        ax.set(xlim=span, ylim=(0, printed.BAND_XI_MAX), xlabel=FREQUENCY)
        _name_bands(ax, plane)
    for ax in axes[:2]:
        ax.set_ylabel(AMPLITUDE)
    beta1 = fixed_parameter(data, "beta1")
    title = rf"$\beta_1$ = {beta1:g}; along the top, each band and its period $T_v$ in months"
    if plane.zooms:
        style.letter(axes, title, "magnified", "magnified")
    else:
        axes[0].set_title(title)

    handles, labels = axes[0].get_legend_handles_labels()
    found = style.paper_says(
        "chaos is suppressed in each band", data=data, claims=[f"band-{plane.number}-*-exists"]
    )
    keys = [Patch(color=style.REGULAR), *handles]
    figure.legend(keys, [found, *labels], loc="outside upper center", ncols=2, frameon=False)
    bar = figure.colorbar(mesh, ax=axes, extend="both", aspect=40 if plane.zooms else 22, pad=0.02)
    bar.set_label(r"largest Lyapunov exponent $\lambda$ (per year)")

    first = data.attrs["transient"]
    note = (
        f"Assumed: λ is averaged over years {first:g}-{first + data.attrs['duration']:g}. The grid "
        "is finer near the bands."
    )
    if plane is printed.FIG9:
        note += " The range ends at 1.75, which the printed 43.084 months imply, and not at 1.70."
    style.note(figure, note)
    return figure


def _settings_table(data: xr.Dataset) -> pd.DataFrame:
    rows = []
    for figure in [*data["figure"].values, None]:
        found = data["exponents"] if figure is None else data["exponents"].sel(figure=figure)
        paper = found.sel(settings="paper").values
        row = {
            "figure": "all" if figure is None else str(figure),
            "cells": paper.size,
            "regular at the paper's step": (paper < 0).sum(),
        }
        for name in ("standard", "half step"):
            other = found.sel(settings=name).values
            differs = np.sign(other) != np.sign(paper)
            clear = differs & ~(np.minimum(np.abs(other), np.abs(paper)) < NOISE)
            row[f"{name}: cells that differ"] = differs.sum()
            row[f"{name}: rate (%)"] = round(100 * differs.mean(), 1)
            row[f"{name}: of those, both beyond ±{NOISE}"] = clear.sum()
        rows.append(row)
    return pd.DataFrame(rows)


def _plane_figure(name: str, *, plane: printed.BandPlane, **fields: Any) -> Figure:
    return Figure(
        name=name,
        experiment=band_planes.PLANES[plane],
        draw=lambda data: _draw_plane(data, plane),
        **fields,
    )


FIGURES = [
    _plane_figure(
        "fig08", plane=printed.FIG8,
        caption="A periodic campaign at low seasonality. Colour is the largest Lyapunov exponent, "
        f"on the paper's scale of ±{_LIMIT:g} per year. Red is chaos, and blue is regular, though "
        "it need not repeat exactly. The marks are the text's, read from the yearly values of i, "
        "which can turn periodic above the foot of the blue.",
        says="At β₁ = 0.15, campaigns of about 36, 30, 24 and 20 months suppress chaos. Each band "
        "begins in a crisis at a quoted amplitude, and two later change their periods.",
        claims=["band-8-*-exists", "band-8-count", "band-8-months", "band-8-*-onset",
                "band-8-*-route", "band-8-*-doubling", "band-8-*-halving"],
    ),
    _plane_figure(
        "fig09", plane=printed.FIG9,
        caption="As Fig. 8, at medium seasonality. The paper does not name some narrow bands, as "
        "at 84 months.",
        says="At β₁ = 0.5, seven bands begin at quoted amplitudes; the last four are the narrower.",
        claims=["band-9-*-exists", "band-9-count", "band-9-widths", "band-9-*months",
                "band-9-*-onset", "band-9-*-route", "band-9-*-bubble-*", "band-9-iv-jump",
                "band-9-*-doubling", "band-9-*-halving"],
    ),
    _plane_figure(
        "fig10", plane=printed.FIG10,
        caption="As Fig. 8, at high seasonality. The paper does not name a third, smaller band at "
        "72 months, or six years.",
        says="At β₁ = 0.95, two bands begin near ξ = 0.02 and 0.07; the first is wider and longer.",
        claims=["band-10-*-exists", "band-10-count", "band-10-extents", "band-10-*months",
                "band-10-*-onset"],
    ),
]  # fmt: skip

TABLES = [
    Table(
        name="table_band_settings",
        caption="How often our longer step in Figs. 8-10 changes the sign of a random cell's "
        "exponent from that at the paper's step, over the same years. Half the paper's step shows "
        "what any change of step does.",
        experiment=band_planes.settings_check,
        tabulate=_settings_table,
        says="Campaigns suppress chaos in thirteen bands.",
        claims=["band-*-exists"],
    ),
]
