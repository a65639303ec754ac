"""Fig. 5: the largest exponent over the step and the strength of the seasons."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr

from reproductions.audit import Figure, fixed_parameter, style
from reproductions.rashidinia2018.experiments import scans
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.printed import FORCED_HOMEOCHAOS

SEASONALITY = r"seasonality $\varepsilon$"


def seasonality_plane(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 3.9))
    grid = figure.add_gridspec(1, 2, width_ratios=(1.2, 1), wspace=0.08)
    solid, flat = common.solid_axes(figure, grid[0]), figure.add_subplot(grid[1])
    exponent = data["exponent"].transpose("epsilon", "h")
    _surface(solid, exponent)
    mesh = style.exponent_plane(flat, exponent, x="h", y="epsilon", limit=common.COLOUR_LIMIT)
    flat.set(xlabel=labels.STEP, ylabel=SEASONALITY)
    style.mark_printed(flat, *FORCED_HOMEOCHAOS, label=_homeochaos_label(data))
    common.outline_lines(flat)
    figure.colorbar(mesh, ax=flat, label=labels.EXPONENT, extend="both", aspect=30)
    handles = common.handles_of(flat) + common.divergence_legend(exponent)
    common.legend_above(figure, data, handles, columns=2)
    style.letter([solid, flat], "The exponent as a surface", "The same, from above")
    labels.note_alpha(figure, data, labels.period_text(data))
    return figure


def _surface(ax: Any, exponent: xr.DataArray) -> None:
    ax.plot_surface(
        *np.meshgrid(exponent["h"], exponent["epsilon"]),
        exponent.values,
        rcount=80,
        ccount=241,
        cmap="RdBu_r",
        vmin=-common.COLOUR_LIMIT,
        vmax=common.COLOUR_LIMIT,
        linewidth=0,
        antialiased=False,
        rasterized=True,
    )
    low, high = common.padded_range(exponent.values)
    ax.set(
        xlabel=labels.STEP,
        zlabel=r"$\lambda$ (per step)",
        zlim=(low, max(high, common.COLOUR_LIMIT)),
    )
    ax.set_yticks([0, 0.003, 0.006], ["0", "0.003", "0.006"])
    ax.set_ylabel(SEASONALITY, labelpad=4)
    ax.locator_params(axis="z", nbins=7)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_pane_color(style.PALE)  # the surface is white where the exponent is 0


def _homeochaos_label(data: xr.Dataset) -> str:
    found = labels.has_weak_chaos(data, FORCED_HOMEOCHAOS)
    least = float(data["epsilon"].where(found).min())
    return labels.paper_says(
        labels.homeochaos_statement(FORCED_HOMEOCHAOS),
        alpha=fixed_parameter(data, "alpha"),
        holds=bool(found.all()),
        otherwise=rf"depends on $\varepsilon$: seen from {least:.2g}" if found.any() else "not so",
    )


FIGURE = Figure(
    name="fig05",
    caption="Chaos, in red, lies at long steps h for every strength ε of the seasons, with the "
    "corrected birth rate α = 1.2. The largest Lyapunov exponent λ (a) as a surface and (b) from "
    "above. Narrow stripes are resonances between the step and the period of the seasons. The "
    "weak chaos that stronger seasons bring between the dashed lines is too faint for these "
    "colours.",
    experiment=scans.seasonality_plane,
    draw=seasonality_plane,
    says="With seasons of strength up to ε = 0.0075 there is a region of chaos, and a window of "
    "weak chaos from h = 3.14 to 3.17.",
    claims=["seasonal-chaos", "seasonal-homeochaos"],
)
