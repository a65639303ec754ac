"""Pieces that several of this paper's figures draw."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.lib.stride_tricks import sliding_window_view

from reproductions.audit import overrides_of, style
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.experiments.threshold import EPSILONS
from reproductions.rashidinia2018.figures.labels import DIVERGES, EXPONENT_ON_TWO_LINES, STEP

COLOUR_LIMIT = 0.2  # of the exponent, in planes
# Darker for stronger seasons, which gives Fig. 6 the green and the blue of the paper's caption.
SEASON_COLOURS = dict(zip(EPSILONS, style.shades(len(EPSILONS))[::-1], strict=True))
PRINTED_BAND: dict[str, Any] = {"facecolor": style.PRINTED, "alpha": 0.2, "lw": 0, "zorder": 0}


def orbit_image(
    ax: Axes, values: xr.DataArray, *, colours: Any, rows: int, full_at: int, pooled: int = 1
) -> None:
    """An orbit diagram whose columns fill their cells of h, where dots would leave stripes.

    `colours` is one colour, or one for each h. A spot with `full_at` values has the full colour.
    A column holds `pooled` neighbouring values of h, so that a narrow panel drops none of them.
    Limits that the y-axis has been given are kept.
    """
    h, samples = values["h"].values, values.transpose("h", ...).values
    ax.set_xlim(h[0], h[-1])
    if not np.isfinite(samples).any():
        return
    low, high = padded_range(samples) if ax.get_autoscaley_on() else ax.get_ylim()
    counts = np.array([np.histogram(column, rows, (low, high))[0] for column in samples])
    ink = counts[..., None] * to_rgba_array(colours)[:, None]
    # A value covers two rows, so that a branch is as thick as a line.
    ink = sliding_window_view(ink, (pooled, 2), axis=(0, 1)).sum(axis=(-2, -1))
    hits = ink[..., 3:]
    image = np.concatenate([ink[..., :3] / hits.clip(1), np.sqrt(hits / full_at)], axis=-1)
    left, bottom = (h[1] - h[0]) * (pooled / 2 - 1), (high - low) / rows / 2
    ax.imshow(
        image.clip(0, 1).swapaxes(0, 1),
        extent=(h[0] + left, h[-1] - left, low + bottom, high - bottom),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        zorder=1,
    )
    ax.set_ylim(low, high)


def padded_range(values: Any) -> tuple[float, float]:
    """Limits for an axis, which stay apart when the values are all the same or all missing."""
    finite = np.asarray(values)[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    margin = 0.04 * max(high - low, abs(high) / 4) or 1
    return low - margin, high + margin


def without_diverging(data: xr.Dataset) -> xr.Dataset:
    """Blank the states of orbits that go on to diverge, since they would stretch the axes."""
    states = [name for name in ("S", "I") if name in data]
    return data.assign(data[states].where(data["exponent"].notnull()))


def regime_colours(exponent: xr.DataArray) -> np.ndarray:
    return np.where(exponent > CHAOTIC_ABOVE, style.CHAOTIC, style.REGULAR)


def regime_legend() -> list[Patch]:
    return [
        Patch(color=style.REGULAR, label="regular"),
        Patch(color=style.CHAOTIC, label=rf"chaotic: $\lambda$ > {CHAOTIC_ABOVE:g}"),
    ]


def exponent_curve(ax: Axes, exponent: xr.DataArray) -> None:
    """The area between the curve and 0 has the colour of the regime."""
    h = exponent["h"].values
    ax.axhline(0, color=style.GREY, linewidth=0.5)
    for side, colour in ((exponent.clip(max=0), style.REGULAR), (exponent.clip(0), style.CHAOTIC)):
        ax.fill_between(h, side, color=colour, alpha=0.55, linewidth=0, rasterized=True)
    ax.plot(h, exponent, color=style.INK, linewidth=0.6, rasterized=True)
    shade_divergence(ax, exponent)
    ax.set(xlim=(h[0], h[-1]), xlabel=STEP, ylabel=EXPONENT_ON_TWO_LINES)


def shade_divergence(ax: Axes, exponent: xr.DataArray) -> None:
    style.shade(ax, exponent["h"], exponent.isnull(), DIVERGES)


def divergence_legend(plane: xr.DataArray) -> list[Patch]:
    return [Patch(color=style.NO_VALUE, label=DIVERGES)] if plane.isnull().any() else []


def handles_of(ax: Axes) -> list[Any]:
    return ax.get_legend_handles_labels()[0]


def outline_lines(ax: Axes) -> None:
    """Keep the lines drawn so far legible over any colour."""
    for line in ax.lines:
        line.set(path_effects=style.HALO)


def legend_above(figure: Figure, data: xr.Dataset, handles: list[Any], *, columns: int) -> None:
    # Changed parameters are announced in the same place, so an empty title leaves them a line.
    room = " " if overrides_of(data) else None
    figure.legend(
        handles=handles, loc="outside upper center", ncols=columns, frameon=False, title=room
    )


def solid_axes(figure: Figure, place: Any) -> Any:
    ax: Any = figure.add_subplot(place, projection="3d")
    ax.view_init(elev=20, azim=-68)
    # The layout does not see the labels of 3-D axes, so the box leaves room for them.
    ax.set_box_aspect((4, 2.6, 4.2), zoom=1.0)
    ax.set_anchor("N")
    ax.tick_params(pad=0)
    ax.locator_params(nbins=4)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.labelpad = 0
    return ax
