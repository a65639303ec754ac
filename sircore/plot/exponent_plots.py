"""Exponents along a line of parameter values, or over a plane."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sircore.core.checks import positive_number
from sircore.plot import annotation
from sircore.plot.palette import GREY, INK, NO_VALUE, distinct
from sircore.plot.scans import exponent_plane
from sircore.plot.selection import require_result, swept_axes, wrong_result

_FEW_CELLS = 40  # up to which a line shows where it was computed


def exponents(
    result: xr.Dataset | xr.DataArray,
    ax: Axes | None = None,
    *,
    x: str | None = None,
    limit: float | None = None,
) -> Axes:
    """Draw exponents as curves against one swept dimension, or as colours over two.

    A line shows every exponent. A plane shows the largest, in red where it is positive and in blue
    where it is negative; for another, select it, as in ``result.sel(index=1)``. Flagged cells are
    grey, and the key counts them.

    Parameters
    ----------
    result : xarray.Dataset or xarray.DataArray
        From `lyapunov`, `largest_exponent` or `floquet`, or its "exponents". If it has more than
        two swept dimensions, select along the others first.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    x : str, optional
        The dimension or coordinate that runs across; by default the first.
    limit : float, optional
        The colours, or a line's heights, run from `-limit` to `limit`. By default the colours reach
        the greatest exponent, or the median size of the exponents if that is more.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. They are logarithmic where the values are spaced so.

    Examples
    --------
    >>> from sircore import Map, lyapunov, plot
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> scan = lyapunov(logistic, 0.3, duration=1000, params={"r": [3.2, 3.5, 3.9]})
    >>> ax = plot.exponents(scan)
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('r', 'largest Lyapunov exponent')
    """
    if isinstance(result, xr.DataArray):
        if result.name is not None and "exponent" not in str(result.name):
            raise wrong_result("exponents", result)
        values, status, name = result, None, "Lyapunov exponent"
    else:
        require_result("exponents", result, holding=["exponents"])
        values, status = result["exponents"], result.get("status")
        name = f"{'Floquet' if result.attrs.get('analysis') == 'floquet' else 'Lyapunov'} exponent"
    limit = None if limit is None else positive_number("limit", limit)
    # An array without an index may be any of the exponents.
    ranked = "index" in {*values.dims, *values.coords}
    if "index" not in values.dims:
        values = values.expand_dims("index")
    swept = [dim for dim in values.dims if dim != "index"]
    axes = swept_axes("exponents", values, swept, x=x, most=2)

    ax = annotation.axes_or_new(ax)
    drawn = [coordinate.dims[0] for coordinate in axes]
    values = annotation.lay_out(ax, values.squeeze(set(swept) - set(drawn)), axes)
    first, shown = values.isel(index=0), values["index"].values[: 1 if len(axes) == 2 else None]
    title = _title(name, shown) if ranked else name
    if len(axes) == 2:
        _draw_plane(ax, first, drawn, limit, title=title)
        annotation.key_flagged(ax, first.isnull(), status, NO_VALUE)
    else:
        _draw_lines(ax, values.transpose(*drawn, "index"), joined=annotation.is_numeric(axes[0]))
        ax.set_ylabel(title)
        if limit:
            ax.set_ylim(-limit, limit)
        annotation.along_line(ax, first.isnull(), drawn[0], status)
    return annotation.finished(ax, first)


def _title(name: str, indices: np.ndarray) -> str:
    if len(indices) > 1:
        return f"{name}s"
    return f"{name} λ{indices[0] + 1}" if indices[0] else f"largest {name}"


def _draw_plane(
    ax: Axes, values: xr.DataArray, dims: list, limit: float | None, *, title: str
) -> None:
    finite = values.values[np.isfinite(values.values)]
    # By the greatest alone, the noise about 0 in a plane without chaos would be deep red.
    limit = limit or (max(finite.max(), np.median(np.abs(finite))) if finite.any() else 0) or 1.0
    mesh = exponent_plane(ax, values, x=dims[0], y=dims[1], limit=limit)
    below, above = bool((values < -limit).any()), bool((values > limit).any())
    extend = ("neither", "min", "max", "both")[below + 2 * above]
    ax.figure.colorbar(mesh, ax=ax, label=title, extend=extend)


def _draw_lines(ax: Axes, values: xr.DataArray, *, joined: bool) -> None:
    places, indices = values[values.dims[0]].values, values["index"].values
    colours = distinct(len(indices)) if len(indices) > 1 else [INK]
    for index, heights, colour in zip(indices, values.values.T, colours, strict=True):
        # A cell between two without a finite value is on no line, so it needs a marker.
        finite = np.pad(np.isfinite(heights), 1)
        marked = ~(finite[:-2] | finite[2:]) | (len(places) <= _FEW_CELLS or not joined)
        look: dict[str, Any] = {"color": colour, "linewidth": 1, "linestyle": "-" if joined else ""}
        text = f"λ{index + 1}" if len(indices) > 1 else None
        ax.plot(places, heights, marker=".", markevery=marked.tolist(), label=text, **look)
        if len(superstable := places[np.isneginf(heights)]):
            mark: dict[str, Any] = {"color": colour, "marker": "v", "linestyle": ""}
            floor, share = np.zeros(len(superstable)), ax.get_xaxis_transform()
            ax.plot(superstable, floor, transform=share, clip_on=False, **mark)
            annotation.key_entry(ax, "−∞", **mark)
    ax.axhline(0, color=GREY, linewidth=0.6, zorder=1)
