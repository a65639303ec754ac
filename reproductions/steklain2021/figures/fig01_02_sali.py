"""Figs. 1 and 2: SALI over R0 and delta."""

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.planes import sali_planes
from reproductions.steklain2021.figures.common import key_above, mark_extinction, panels, rate_title
from reproductions.steklain2021.figures.scales import (
    marked_title,
    no_value_key,
    sali_bar,
    sali_note,
    sali_plane,
)
from reproductions.steklain2021.printed import RATES


def _draw_unvaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    data = data.isel(p=0, missing_dims="ignore")
    figure, [ax] = panels(rows=1, columns=1, height=4.8)
    sali_bar(figure, sali_plane(ax, data), [ax], aspect=24)
    ax.set_title(f"{marked_title(data)} of the plane", loc="left")
    key_above(ax, [no_value_key(data)])
    style.note(figure, sali_note(data))
    return figure


def _draw_vaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = panels(rows=2, columns=2, height=5.6, sharex=True, sharey=True)
    planes = [data.sel(p=p) for p in RATES[1:]]
    for ax, one in zip(axes, planes, strict=True):
        mesh = sali_plane(ax, one)
        extinction = mark_extinction(ax, one)
        ax.label_outer()
    sali_bar(figure, mesh, axes, aspect=30)
    key_above(axes[0], [extinction, no_value_key(data)])
    style.letter(axes, *(f"{rate_title(one)}: {marked_title(one)}" for one in planes))
    style.note(figure, sali_note(data))
    return figure


FIG01 = Figure(
    name="fig01",
    caption="The chaos indicator SALI over R₀ and the seasonality δ, without vaccination, under "
    "the setting that we infer. SALI measures how far two disturbances of an orbit are from lining "
    "up. Purple is what the paper's rule calls chaotic: a wedge at high R₀ and low δ, and islands "
    "above it. Almost all of it is stable (fig01_lyapunov). In the dark grey cells, the infectious "
    "share i falls below the least number that a computer holds, so they are not classified.",
    experiment=sali_planes,
    draw=_draw_unvaccinated,
    says="SALI is below 10⁻⁸ in a main region at high R₀ and low δ, which reaches larger δ as R₀ "
    "grows. Outside it lie several small islands, which become larger with R₀.",
    claims=["sali-main-region", "sali-main-region-shape", "sali-islands", "sali-islands-grow"],
)
FIG02 = Figure(
    name="fig02",
    caption="SALI over R₀ and δ when a share p of newborns is vaccinated, drawn as in Fig. 1. The "
    "purple wedge and the islands shrink and vanish. They are stable epidemics, in which "
    "vaccination makes neighbouring orbits converge more slowly.",
    experiment=sali_planes,
    draw=_draw_vaccinated,
    says="As more newborns are vaccinated, the main region of small SALI and the islands both "
    "shrink.",
    claims=["sali-main-region-shrinks", "sali-islands-shrink"],
)
