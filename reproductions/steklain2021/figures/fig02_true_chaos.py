"""A companion of Fig. 2: the chaos at low R0, and how vaccination widens it."""

import matplotlib.figure
import numpy as np
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.chaos import true_chaos
from reproductions.steklain2021.figures.common import (
    key_above,
    mark_extinction,
    plot_area,
    rate_title,
    two_tiers,
)
from reproductions.steklain2021.figures.scales import exponent_bar, exponent_plane


def _draw_true_chaos(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, above, below = two_tiers(height=5.2, ratios=(3, 2))
    axes, areas = list(above.subplots(1, 2, sharey=True)), below.subplots()
    planes = [data.sel(p=p) for p in data["p"]]
    for ax, one in zip(axes, planes, strict=True):
        mesh = exponent_plane(ax, one)
        extinction = mark_extinction(ax, one, hatched=False)
        ax.label_outer()
    exponent_bar(figure, mesh, axes)
    key_above(axes[0], [extinction])

    rates = np.linspace(0, data["rate"].max().item(), 100)
    stretched = 100 * data["area"][0].item() / (1 - rates)
    areas.plot(rates, stretched, color=style.GREY, label="the share at $p = 0$, divided by $1 - p$")
    plot_area(areas, data["rate"], data)
    areas.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    style.letter([*axes, areas], *map(rate_title, planes), "Chaos in the whole plane")
    return figure


FIG02_TRUE_CHAOS = Figure(
    name="fig02_true_chaos",
    caption="With μ as printed, vaccinating a share p of newborns widens the chaotic region and "
    "moves it to higher R₀. (a, b) The largest Lyapunov exponent λ at low R₀, which is positive "
    "(red) for chaos. (c) The chaotic share of the whole plane. In the equations vaccination only "
    "replaces R₀ by R₀ (1 − p), which stretches the plane and gives the grey curve. The shares "
    "come from quasi-random points, so they differ within their errors from those of the claims, "
    "which count a grid.",
    experiment=true_chaos,
    draw=_draw_true_chaos,
    says="Vaccinating newborns makes fewer epidemics chaotic.",
    claims=["vaccination-reduces-chaos"],
)
