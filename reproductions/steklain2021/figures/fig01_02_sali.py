"""Figs. 1 and 2: SALI over R0 and delta."""

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.planes import unvaccinated, vaccinated
from reproductions.steklain2021.figures import captions
from reproductions.steklain2021.figures.common import (
    key_above,
    linear_r0,
    mark_extinction,
    mark_measles,
    measles_is_chaotic,
    panels,
    parameter,
    rate_title,
)
from reproductions.steklain2021.figures.scales import (
    ASSUMED_READING,
    sali_bar,
    sali_plane,
    swings_note,
)

_ISLANDS_R0 = (1, 8.5)


def _draw_unvaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = panels(rows=2, columns=1, height=6.0)
    whole, magnified = axes
    meshes = [sali_plane(ax, data) for ax in axes]
    sali_bar(figure, meshes[0], axes, aspect=30)
    linear_r0(whole)
    magnified.set_xlim(_ISLANDS_R0)
    otherwise = rf"not with $\mu$ = {parameter(data, 'mu'):g}"
    measles = mark_measles(whole, holds=measles_is_chaotic(data), otherwise=otherwise)
    key_above(whole, [measles])
    style.letter(axes, _called_share(data), "The islands, magnified")
    style.note(figure, ASSUMED_READING + swings_note(data))
    return figure


def _draw_vaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = panels(rows=data.sizes["p"], columns=1, height=7.4, sharex=True)
    planes = [data.sel(p=p) for p in data["p"]]
    for ax, one in zip(axes, planes, strict=True):
        mesh = sali_plane(ax, one)
        linear_r0(ax)
        extinction = mark_extinction(ax, one, hatched=True)
        ax.label_outer()
    sali_bar(figure, mesh, axes, aspect=38)
    key_above(axes[0], [extinction])
    style.letter(axes, *(f"{rate_title(one)}: {_called_share(one)}" for one in planes))
    style.note(figure, ASSUMED_READING + swings_note(data))
    return figure


def _called_share(data: xr.Dataset) -> str:
    return f"SALI < 10⁻⁸ on {data['called_share'].item():.0%} of the plane"


FIG01 = Figure(
    name="fig01",
    caption="The chaos indicator SALI over R₀ and δ, without vaccination. SALI measures how far "
    "two small perturbations of an orbit, its tangent vectors, are from lining up. Purple is what "
    "the paper's rule calls chaotic; nearly all of it is stable. (a) SALI collapses at high R₀, "
    "where the first wave squeezes the vectors together, and (b) in narrow islands at low R₀. With "
    "our settings the main region does not widen at low δ. Each cell shows the mean of log SALI "
    "over its swings near the end of the run.",
    experiment=unvaccinated,
    draw=_draw_unvaccinated,
    says=captions.FIG01_SAYS,
    claims=captions.FIG01_CLAIMS,
)
FIG02 = Figure(
    name="fig02",
    caption="SALI over R₀ and δ when a share p of newborns is vaccinated, drawn as in Fig. 1. "
    "Purple is what the paper's rule calls chaotic. With our settings the main region stays and "
    "the islands widen. The hatched band, where the infection dies out, is called chaotic too.",
    experiment=vaccinated,
    draw=_draw_vaccinated,
    says=captions.FIG02_SAYS,
    claims=captions.FIG02_CLAIMS,
)
