"""Companions of Figs. 1 and 2: how they depend on the settings that the paper omits."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib.figure
import numpy as np
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.alignment import (
    CHOSEN_LENGTH,
    CHOSEN_TANGENTS,
    WEDGE_TANGENTS,
)
from reproductions.steklain2021.experiments.search import readings, yearly_readings
from reproductions.steklain2021.figures import captions
from reproductions.steklain2021.figures.common import linear_r0, parameter, rate_title, two_tiers
from reproductions.steklain2021.figures.scales import sali_bar, sali_plane, swings_note

_ALL_VARIABLES = "(s, i, r, v) oblique"
_UNDERFLOW = (
    " Except in (s, ln i), i underflows in the first trough at the lowest R₀, as it does whenever "
    "the printed equations are run in double precision."
)


class _Panel(NamedTuple):
    tangents: str
    length: int
    vaccinated: bool = False


def _draw_unvaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    panels = [
        _Panel(tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH),
        _Panel(tangents=_ALL_VARIABLES, length=CHOSEN_LENGTH),
        _Panel(tangents=WEDGE_TANGENTS, length=200),
        _Panel(tangents=WEDGE_TANGENTS, length=CHOSEN_LENGTH),
    ]
    return _draw_readings(data, panels, short_runs=(200, 1000))


def _draw_vaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    panels = [
        _Panel(tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH),
        _Panel(tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH, vaccinated=True),
        _Panel(tangents=WEDGE_TANGENTS, length=1000),
        _Panel(tangents=WEDGE_TANGENTS, length=1000, vaccinated=True),
    ]
    return _draw_readings(data, panels, short_runs=(200, 1000))


def _draw_yearly(data: xr.Dataset) -> matplotlib.figure.Figure:
    panels = [
        _Panel(tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH),
        _Panel(tangents=_ALL_VARIABLES, length=CHOSEN_LENGTH),
        _Panel(tangents=WEDGE_TANGENTS, length=CHOSEN_LENGTH),
        _Panel(tangents=WEDGE_TANGENTS, length=data["length"].max().item()),
    ]
    return _draw_readings(data, panels, short_runs=(1000, 5000), remark=_UNDERFLOW)


def _draw_readings(
    data: xr.Dataset, panels: Sequence[_Panel], *, short_runs: Sequence[int], remark: str = ""
) -> matplotlib.figure.Figure:
    """Four readings as planes, and below them the shares of twenty."""
    figure, above, below = two_tiers(height=6.2, ratios=(2, 1))
    axes, titles = list(above.subplots(2, 2, sharex=True, sharey=True).flat), []
    for ax, panel in zip(axes, panels, strict=True):
        one = data.sel(tangents=panel.tangents, length=panel.length)
        one = one.isel(p=-1 if panel.vaccinated else 0)
        mesh = sali_plane(ax, one)
        linear_r0(ax)
        ax.label_outer()
        titles.append(f"{panel.tangents}, $t$ = {panel.length:,}, {rate_title(one)}")
    sali_bar(above, mesh, axes, aspect=24)

    lengths = [*short_runs, CHOSEN_LENGTH, data["length"].max().item()]
    shares = data["share"].sel(length=lengths)
    title = "Share of the plane with SALI < 10⁻⁸"
    if any(panel.vaccinated for panel in panels):
        title += f", {rate_title(data.isel(p=0))} → {rate_title(data.isel(p=-1))}"
    else:
        shares = shares.isel(p=[0])
    chart = below.subplots()
    _share_chart(chart, shares)
    style.letter([*axes, chart], *titles, title)
    style.note(
        figure,
        f"μ = {parameter(data, 'mu'):g}, on {data.sizes['R0']} × {data.sizes['delta']} cells."
        f"{swings_note(data)}{remark}",
    )
    return figure


def _share_chart(ax: Any, shares: xr.DataArray) -> None:
    """A table of bars, with one bar in each cell for every p."""
    values = shares.transpose("tangents", "length", "p").values
    rows, columns, rates = values.shape
    full, height = 0.55, 0.7 / rates
    for row, column in np.ndindex(rows, columns):
        cell = values[row, column]
        places = row + height * (np.arange(rates) - (rates - 1) / 2)
        bars = {"height": 0.9 * height, "left": column}
        ax.barh(places, full, color="#EEEEEE", **bars)
        ax.barh(places, full * cell, color=style.FALSE_CHAOS, **bars)
        text = " → ".join(f"{100 * share:.0f}" for share in cell)
        ax.text(column + full + 0.02, row, f"{text}%", va="center", size=7)
    ax.set_xticks(np.arange(columns) + full / 2, [f"{t:,}" for t in shares["length"].values])
    ax.set_yticks(range(rows), shares["tangents"].values)
    ax.set(xlim=(0, columns), ylim=(rows - 0.5, -0.5), frame_on=False)
    ax.set(xlabel="run length $t$ (infectious periods)", ylabel="tangent vectors in")
    ax.tick_params(length=0)


FIG01_READINGS = Figure(
    name="fig01_readings",
    caption=f"Fig. 1 under other readings of what the paper omits. {captions.WHAT_A_READING_IS} "
    "(a) The reading of our Fig. 1. (b–d) Three others. The orbits are the same in all four, yet "
    "what SALI calls chaotic (purple) ranges from almost none of the plane to almost all. (e) "
    "That share for twenty readings.",
    experiment=readings,
    draw=_draw_unvaccinated,
    says=captions.FIG01_SAYS,
    claims=captions.FIG01_CLAIMS,
)
FIG02_READINGS = Figure(
    name="fig02_readings",
    caption="Whether vaccination shrinks what SALI calls chaotic (purple) depends on settings "
    f"that the paper omits. {captions.WHAT_A_READING_IS} (a, b) With the reading of our Fig. 2 it "
    "grows. (c, d) With vectors in (s, i, r) it shrinks as the paper reports: vaccination "
    "weakens the damping of the stable orbit, so the vectors line up more slowly. (e) The share "
    "for twenty readings, without vaccination (upper bar) and with it (lower bar).",
    experiment=readings,
    draw=_draw_vaccinated,
    says=captions.FIG02_SAYS,
    claims=captions.FIG02_CLAIMS,
)
FIG01_PER_YEAR = Figure(
    name="fig01_per_year",
    caption="Fig. 1 with the death rate read per year, which is our inference. "
    f"{captions.WHAT_A_READING_IS} (a) With the reading of our Fig. 1, SALI calls nearly "
    "everything chaotic (purple). (b) Here it is the regular area that has the described shape; "
    "without the paper's images we cannot tell if that is chance. (c, d) A wedge appears at high "
    "R₀ and low δ, as the paper describes, and its orbits are almost all stable. But a large "
    "region at high δ is marked too, where the paper reports only small islands, so this is "
    "probably not what the authors ran. (e) The marked share for twenty readings.",
    experiment=yearly_readings,
    draw=_draw_yearly,
    says=captions.FIG01_SAYS,
    claims=captions.FIG01_CLAIMS,
)
