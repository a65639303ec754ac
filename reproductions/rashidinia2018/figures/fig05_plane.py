"""Fig. 5: the largest exponent over the step and the strength of the seasons."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from reproductions.audit import Figure, style
from reproductions.rashidinia2018.experiments import scans
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.model import INFERRED_ALPHA
from reproductions.rashidinia2018.printed import FORCED_HOMEOCHAOS, GREATEST_EPSILON, H_RANGE

SEASONALITY = r"seasonality $\varepsilon$"
# Narrow windows would cover a surface through every cell with spikes.
_SURFACE_POINTS = {"epsilon": 10, "h": 60}


def seasonality_plane(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 3.9))
    # The first column is room for the surface's labels.
    grid = figure.add_gridspec(1, 3, width_ratios=(0.15, 1.25, 1))
    solid, flat = common.solid_axes(figure, grid[1]), figure.add_subplot(grid[2])
    exponent = data["exponent"].transpose("epsilon", "h")
    _surface(solid, exponent)
    mesh = style.exponent_plane(flat, exponent, x="h", y="epsilon", limit=common.COLOUR_LIMIT)
    flat.set(xlabel=labels.STEP, ylabel=SEASONALITY)
    said = labels.homeochaos(data, FORCED_HOMEOCHAOS, claim="seasonal-homeochaos")
    style.mark_printed(flat, *FORCED_HOMEOCHAOS, label=said)
    common.outline_lines(flat)
    figure.colorbar(mesh, ax=flat, label=labels.EXPONENT, extend="both", aspect=30)
    handles = common.handles_of(flat) + common.divergence_legend(exponent)
    common.legend_above(figure, data, handles, columns=2)
    style.letter([solid, flat], "The exponent as a surface, smoothed", "Every cell, from above")
    labels.note_alpha(figure, data, labels.period_text(data))
    return figure


def _surface(ax: Any, exponent: xr.DataArray) -> None:
    blocks = {dim: max(1, exponent.sizes[dim] // n) for dim, n in _SURFACE_POINTS.items()}
    smooth = exponent.coarsen(blocks, boundary="trim").reduce(np.median)
    points = np.dstack([*np.meshgrid(smooth["h"], smooth["epsilon"]), smooth.values])
    # Whole quadrilaterals only: plot_surface pads others with unset memory, which can overflow.
    corners = points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]
    faces = np.stack(corners, axis=2).reshape(-1, 4, 3)
    faces = faces[np.isfinite(faces).all(axis=(1, 2))]
    surface = Poly3DCollection(faces, cmap="RdBu_r", edgecolor=style.GREY, linewidth=0.15)
    surface.set(array=faces[..., 2].mean(axis=1), clim=(-common.COLOUR_LIMIT, common.COLOUR_LIMIT))
    ax.add_collection3d(surface, autolim=False)
    low, high = common.padded_range(smooth.values)
    ax.view_init(elev=26, azim=-112)
    ax.set_box_aspect((4, 3, 4.2), zoom=1.0)
    ax.set(
        xlabel=labels.STEP,
        xlim=H_RANGE,
        ylim=(0, GREATEST_EPSILON),
        zlabel=r"$\lambda$ (per step)",
        zlim=(low, max(high, common.COLOUR_LIMIT)),
    )
    ax.set_yticks([0, 0.003, 0.006], ["0", "0.003", "0.006"])
    ax.set_ylabel(SEASONALITY, labelpad=4)
    ax.locator_params(axis="z", nbins=7)


FIGURE = Figure(
    name="fig05",
    caption="Chaos, in red, lies at about the same long steps h for every strength ε of the "
    f"seasons, however weak, with {INFERRED_ALPHA}. The largest Lyapunov exponent λ (a) as a "
    "surface through the medians of small blocks of cells, and (b) cell by cell. Narrow stripes "
    "are resonances between the step and the period of the seasons. The paper's weak chaos between "
    "the dashed lines depends on ε: stronger seasons bring some, too faint for these colours.",
    experiment=scans.seasonality_plane,
    draw=seasonality_plane,
    says="With seasons of strength up to ε = 0.0075 there is a region of chaos, and weak chaos "
    "from h = 3.14 to 3.17.",
    claims=["seasonal-chaos", "seasonal-homeochaos"],
)
