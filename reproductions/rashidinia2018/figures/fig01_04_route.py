"""Figs. 1 and 4: the route to chaos along h, without seasons and with them."""

from typing import Any

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.rashidinia2018.experiments import scans
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.model import INFERRED_ALPHA
from reproductions.rashidinia2018.printed import FORCED_HOMEOCHAOS, HOMEOCHAOS, M_RANGE


def without_seasons(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, diagram, curve = _three_views(data)
    said = labels.homeochaos(data, HOMEOCHAOS, claim="homeochaos")
    style.mark_printed(curve, *HOMEOCHAOS, label=said)
    label = f"the paper's range $M$ of Fig. 2, {M_RANGE[0]:g} to {M_RANGE[1]:g}"
    for ax in (diagram, curve):
        ax.axvspan(*M_RANGE, label=label, **common.PRINTED_BAND)
    common.legend_above(figure, data, common.regime_legend() + common.handles_of(curve), columns=2)
    return figure


def with_seasons(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, _, curve = _three_views(data)
    said = labels.homeochaos(data, FORCED_HOMEOCHAOS, claim="seasonal-homeochaos")
    style.mark_printed(curve, *FORCED_HOMEOCHAOS, label=said)
    common.legend_above(figure, data, common.regime_legend() + common.handles_of(curve), columns=4)
    return figure


def _three_views(data: xr.Dataset) -> tuple[matplotlib.figure.Figure, Any, Any]:
    data = common.without_diverging(data)
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 4.1))
    grid = figure.add_gridspec(2, 2, height_ratios=(1.35, 1), wspace=0.06)
    solid = common.solid_axes(figure, grid[:, 0])
    diagram = figure.add_subplot(grid[0, 1])
    curve = figure.add_subplot(grid[1, 1], sharex=diagram)
    colours = common.regime_colours(data["exponent"])
    for colour in (style.REGULAR, style.CHAOTIC):
        part = data.isel(h=colours == colour)
        points = [array.values.ravel() for array in xr.broadcast(part["h"], part["S"], part["I"])]
        solid.plot(*points, "s", color=colour, markersize=0.35, markeredgewidth=0, rasterized=True)
    solid.set(xlabel=labels.STEP, ylabel="susceptible $S_n$", zlabel="infected $I_n$")
    solid.grid(False)
    common.orbit_image(diagram, data["S"], colours=colours, rows=320, full_at=4, pooled=2)
    common.shade_divergence(diagram, data["exponent"])
    diagram.set_ylabel(labels.SUSCEPTIBLE)
    diagram.tick_params(labelbottom=False)
    common.exponent_curve(curve, data["exponent"])
    curve.locator_params(axis="y", nbins=7, steps=[1, 2, 5, 10])
    style.letter([solid, diagram, curve], "Attractors along $h$", "Orbit diagram", "Exponent")
    labels.note_alpha(figure, data, labels.seasons_text(data))
    return figure, diagram, curve


WITHOUT_SEASONS = Figure(
    name="fig01",
    caption=f"The route to chaos as the step h grows, without seasons and with {INFERRED_ALPHA}. "
    "(a) The states that an orbit keeps visiting, in S and I, (b) their values of S, (c) the "
    "largest Lyapunov exponent λ, which is positive in chaos. A steady state gives way to a "
    "regular oscillation, round a closed curve in S and I, and then to a cycle of period 7 that "
    "doubles into chaos. On the closed curve λ is zero, where the paper reports the weak chaos "
    "that it calls homeochaos.",
    experiment=scans.unforced_diagram,
    draw=without_seasons,
    says="As h grows from 2.92 to 3.4, a steady state gives way to period 7 and to chaos by period "
    "doubling, with an exponent that is negative in periodic windows and zero at bifurcations. "
    "From h = 3.014 to 3.182 there is weak chaos.",
    claims=[
        "chaos",
        "period-1",
        "period-7",
        "doubling-cascade",
        "exponent-in-windows",
        "exponent-at-bifurcations",
        "homeochaos",
        "homeochaos-start",
        "homeochaos-end",
    ],
)

WITH_SEASONS = Figure(
    name="fig04",
    caption=f"The panels of Fig. 1 with weak seasons, ε = 0.002, and {INFERRED_ALPHA}. Seasons "
    "blur the cycles and close most periodic windows in the chaos, which lies where it does in "
    "Fig. 1. Between the dashed lines the paper reports weak chaos without naming an ε. Here the "
    "exponent λ is zero or negative between them, but the stronger seasons of Fig. 5 do give weak "
    "chaos.",
    experiment=scans.forced_diagram,
    draw=with_seasons,
    says="Seasons make the dynamics more complex than in Fig. 1, and the chaos is their result. "
    "There is weak chaos from h = 3.14 to 3.17.",
    claims=["seasons-add-complexity", "seasons-cause-chaos", "seasonal-homeochaos"],
)
