"""Figs. 8-10, and the table that checks their step."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit import Figure, Table, fixed_parameter, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_planes
from reproductions.gabrick2024.figures.campaign_labels import AMPLITUDE, FREQUENCY, PRINTED_RING

# Nearer to 0 than this, the sign of an exponent over 1000 years is within its noise.
_CLEAR = 0.02
# The colours stop changing here. That keeps the noise of the chaotic exponents out of the picture.
_SATURATED = 0.1
# The magnified bands of each figure, row by row: how many, and their range of ω_v to either side.
_BANDS_IN_ROW = {8: [4], 9: [3, 4], 10: [2]}
_HALF_WIDTHS = {8: [0.05], 9: [0.035, 0.014], 10: [0.045]}
_XI_MARGIN = 0.02


def _colour(ax: Any, exponents: xr.DataArray, *, omega_v: np.ndarray, xi: np.ndarray) -> Any:
    """The columns crowd towards the bands, so the cells are interpolated to this even grid."""
    even = exponents.clip(-_SATURATED, _SATURATED).interp(omega_v=omega_v).interp(xi=xi)
    ax.set(xlim=omega_v[[0, -1]], ylim=xi[[0, -1]])
    # A wider limit leaves out the darkest tones, in which red and blue look alike.
    return style.exponent_plane(ax, even, "omega_v", "xi", limit=1.5 * _SATURATED)


def _is_there(exponents: xr.DataArray, band: printed.Band) -> bool:
    line = exponents.sel(omega_v=band.omega_v, method="nearest")
    return bool(line.sel(xi=slice(band.onset, band.end)).min() < -_CLEAR)


def _draw_whole(ax: Any, exponents: xr.DataArray, plane: printed.BandPlane) -> Any:
    mesh = _colour(ax, exponents, omega_v=np.linspace(*plane.span, 1200), xi=exponents["xi"].values)
    missing = ", ".join(band.name for band in plane.bands if not _is_there(exponents, band))
    label = style.paper_says(
        "chaos is suppressed in a band above each ring",
        holds=not missing,
        otherwise=f"not so for {missing}",
    )
    onsets = np.array([(band.omega_v, band.onset) for band in plane.bands])
    ax.plot(*onsets.T, label=label, path_effects=style.HALO, **PRINTED_RING)
    ax.set(xlabel=FREQUENCY, ylabel=AMPLITUDE)
    top = ax.secondary_xaxis("top")
    names = [f"{band.name}\n{band.months:.0f}" for band in plane.bands]
    top.set_ticks(onsets[:, 0], names)
    top.set_xlabel("band, and its campaign period $T_v$ (months)")
    return mesh


def _draw_band(ax: Any, exponents: xr.DataArray, band: printed.Band, *, half_width: float) -> None:
    omega_v = band.omega_v + np.linspace(-half_width, half_width, 300)
    xi = np.linspace(max(0, band.onset - _XI_MARGIN), printed.BAND_XI_MAX, 300)
    _colour(ax, exponents, omega_v=omega_v, xi=xi)
    ax.plot(band.omega_v, band.onset, path_effects=style.HALO, **PRINTED_RING)
    ax.annotate(
        f"{band.onset:g}", (band.omega_v, band.onset), xytext=(9, 0), textcoords="offset points",
        va="center", fontsize=7, bbox={"facecolor": "white", "linewidth": 0, "pad": 1},
    )  # fmt: skip
    ax.locator_params(axis="x", nbins=3, steps=[1, 2, 4, 5, 10])
    ax.locator_params(axis="y", nbins=5, steps=[1, 2, 10])
    ax.set_xlabel(r"$\omega_v$ (rad per year)")


def _draw_plane(data: xr.Dataset, plane: printed.BandPlane) -> matplotlib.figure.Figure:
    rows, half_widths = _BANDS_IN_ROW[plane.number], _HALF_WIDTHS[plane.number]
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 4.2 + 2 * len(rows)))
    grid = figure.add_gridspec(nrows=1 + len(rows), height_ratios=[1.1] + [1] * len(rows))
    whole = figure.add_subplot(grid[0])
    mesh = _draw_whole(whole, data["exponents"], plane)
    axes, bands = [whole], iter(plane.bands)
    for k, count in enumerate(rows):
        row = list(grid[k + 1].subgridspec(nrows=1, ncols=count).subplots(squeeze=False).flat)
        for ax in row:
            _draw_band(ax, data["exponents"], next(bands), half_width=half_widths[k])
        row[0].set_ylabel(r"$\xi$ (per year)")
        axes += row
    beta1 = fixed_parameter(data, "beta1")
    style.letter(axes, rf"$\beta_1$ = {beta1:g}", *[f"band {band.name}" for band in plane.bands])
    figure.legend(loc="outside upper center", frameon=False)

    bar = figure.colorbar(
        mesh, ax=whole, boundaries=np.linspace(-_SATURATED, _SATURATED, 101),
        label="largest Lyapunov exponent\n" r"$\lambda$ (per year)", aspect=18, pad=0.02,
    )  # fmt: skip
    ends = f"≤ \N{MINUS SIGN}{_SATURATED:g}", f"≥ {_SATURATED:g}"
    bar.set_ticks([-_SATURATED, 0, _SATURATED], labels=[ends[0], "0", ends[1]])
    bar.ax.yaxis.labelpad = -8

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
            clear = differs & ~(np.minimum(np.abs(other), np.abs(paper)) < _CLEAR)
            row[f"{name}: cells that differ"] = differs.sum()
            row[f"{name}: rate (%)"] = round(100 * differs.mean(), 1)
            row[f"{name}: of those, both beyond ±{_CLEAR}"] = clear.sum()
        rows.append(row)
    return pd.DataFrame(rows)


def _plane_figure(
    name: str, *, plane: printed.BandPlane, seasonality: str, remark: str = "", **fields: Any
) -> Figure:
    return Figure(
        name=name,
        caption=f"A periodic campaign at {seasonality} seasonality. Colour is the largest Lyapunov "
        "exponent λ over the campaign's frequency and amplitude ξ. Red is chaos. Blue means that "
        "chaos is suppressed, though the orbit need not repeat exactly. The scale stops at "
        f"±{_SATURATED:g} per year, and is interpolated between the cells. The lower panels "
        "magnify each band, and rings mark the ξ from which the paper finds the yearly values "
        f"periodic. {remark}".strip(),
        experiment=band_planes.plane_experiment(plane),
        draw=lambda data: _draw_plane(data, plane),
        **fields,
    )


FIGURES = [
    _plane_figure(
        "fig08", plane=printed.FIG8, seasonality="low",
        says="At β₁ = 0.15 a periodic campaign suppresses chaos in four bands, at campaign periods "
        "near 36, 30, 24 and 20 months.",
        claims=["band-8-*-exists", "band-8-count", "band-8-months", "bands-chaos-without-campaign"],
    ),
    _plane_figure(
        "fig09", plane=printed.FIG9, seasonality="medium",
        remark="There are also narrow bands that the paper does not name, such as that at 84 "
        "months, or 0.9 rad per year.",
        says="At β₁ = 0.5 a periodic campaign suppresses chaos in seven bands, of which the last "
        "four are narrower than the first three. Each begins at a quoted amplitude.",
        claims=["band-9-*-exists", "band-9-count", "band-9-widths", "band-9-*months",
                "band-9-*-onset"],
    ),
    _plane_figure(
        "fig10", plane=printed.FIG10, seasonality="high",
        says="At β₁ = 0.95 a periodic campaign suppresses chaos in two bands, of which the first "
        "is the wider and the longer. They begin near ξ = 0.02 and 0.07.",
        claims=["band-10-*-exists", "band-10-count", "band-10-extents", "band-10-*months",
                "band-10-*-onset"],
    ),
]  # fmt: skip

TABLES = [
    Table(
        name="table_band_settings",
        caption="How often the longer step of our Figs. 8-10 changes a cell's class. Random cells "
        "are classed as regular or chaotic by the sign of the exponent, over the same years, and "
        "compared with the paper's step. Half the paper's step is compared too: it shows how many "
        "cells change under any change of step.",
        experiment=band_planes.settings_check,
        tabulate=_settings_table,
        says="A periodic campaign suppresses chaos in the thirteen bands of Figs. 8-10.",
        claims=["band-*-exists"],
    ),
]
