"""The results of a scan over parameters: planes and orbit diagrams, without labels."""

from typing import Any

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh

from sircore.plot.palette import INK, NO_VALUE


def plane(ax: Axes, values: xr.DataArray, x: str, y: str, **options: Any) -> QuadMesh:
    """A coloured plane over two coordinates. Cells without a finite value are grey.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    values : xarray.DataArray
        With the two dimensions `x` and `y`, in either order.
    x : str
        The dimension that runs across. Each cell is centred on its coordinates.
    y : str
        The dimension that runs up.
    **options : Any
        For `Axes.pcolormesh`, such as `cmap`, `vmin` and `vmax`.

    Returns
    -------
    matplotlib.collections.QuadMesh
        For a colour bar. It is rasterised in a PDF or SVG.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import style
    >>> periods = xr.DataArray([[1, 1, 2], [1, 2, 4]], coords={"a": [0, 1], "b": [0, 1, 2]})
    >>> figure, [ax] = style.panels(height=3)
    >>> mesh = style.plane(ax, values=periods, x="a", y="b", cmap="cividis")
    >>> mesh.get_array().tolist()
    [[1, 1], [1, 2], [2, 4]]
    """
    colours = matplotlib.colormaps.get_cmap(options.pop("cmap", None)).with_extremes(bad=NO_VALUE)
    cells = values.transpose(y, x)
    edges = cell_edges(ax.xaxis, cells[x].values), cell_edges(ax.yaxis, cells[y].values)
    return ax.pcolormesh(*edges, cells, cmap=colours, shading="flat", rasterized=True, **options)


def cell_edges(axis: Axis, centres: np.ndarray) -> np.ndarray:
    """The bounds of the cells round these centres: halfway between them, on the axis's scale."""
    axis.update_units(centres)  # for names and dates
    scale = axis.get_transform()
    places = scale.transform(np.asarray(axis.convert_units(centres)))
    halves = np.diff(places) / 2 if len(places) > 1 else np.array([0.5])
    edges = [places[:1] - halves[0], places[:-1] + halves, places[-1:] + halves[-1]]
    return scale.inverted().transform(np.concatenate(edges))


def exponent_plane(ax: Axes, values: xr.DataArray, x: str, y: str, limit: float) -> QuadMesh:
    """A `plane` of Lyapunov exponents: red is chaotic, white is 0 and blue is stable.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    values : xarray.DataArray
        With the two dimensions `x` and `y`. An exponent of -inf is the darkest blue; NaN is grey.
    x : str
        The dimension that runs across.
    y : str
        The dimension that runs up.
    limit : float
        The colours run from `-limit` to `limit`.

    Returns
    -------
    matplotlib.collections.QuadMesh
        For a colour bar.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import style
    >>> exponents = xr.DataArray([[-0.4, 0.0], [0.1, 0.7]], coords={"a": [0, 1], "b": [0, 1]})
    >>> figure, [ax] = style.panels(height=3)
    >>> mesh = style.exponent_plane(ax, values=exponents, x="a", y="b", limit=0.5)
    >>> [float(end) for end in mesh.get_clim()]
    [-0.5, 0.5]
    """
    return plane(ax, values.clip(-2 * limit), x, y, cmap="RdBu_r", vmin=-limit, vmax=limit)


def orbit_dots(ax: Axes, values: xr.DataArray, x: str, **options: Any) -> None:
    """Every value as a dot above its coordinate `x`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel. Its horizontal limits become the coordinate's range.
    values : xarray.DataArray
        Samples of orbits, with any number of other dimensions.
    x : str
        The coordinate that runs across.
    **options : Any
        For `Axes.plot`, such as `color` and `markersize`.

    Returns
    -------
    None
        The dots are drawn on the axes, and are rasterised in a PDF or SVG.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import style
    >>> orbits = xr.DataArray([[0.6, 0.6], [0.5, 0.8]], coords={"r": [2.5, 3.2], "time": [0, 1]})
    >>> figure, [ax] = style.panels(height=3)
    >>> style.orbit_diagram(ax, values=orbits, x="r", color=style.REGULAR)
    >>> ax.lines[0].get_xydata().tolist()
    [[2.5, 0.6], [2.5, 0.6], [3.2, 0.5], [3.2, 0.8]]
    """
    across = values[x].broadcast_like(values).transpose(*values.dims)
    dots: dict[str, Any] = {"color": INK, "markersize": 0.5, "markeredgewidth": 0} | options
    ax.plot(across.values.ravel(), values.values.ravel(), "o", rasterized=True, **dots)
    if (low := float(across.min())) < (high := float(across.max())):
        ax.set_xlim(low, high)


def dots(ax: Axes, values: xr.DataArray, x: str, *, colour: str) -> None:
    """An orbit diagram in squares of two pixels, which are sharper than discs and compress well.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel. Its horizontal limits become the coordinate's range.
    values : xarray.DataArray
        Samples of orbits, with any number of other dimensions.
    x : str
        The coordinate that runs across.
    colour : str
        Of the squares.

    Returns
    -------
    None
        The squares are drawn on the axes. They are two pixels wide at the style's 200 dpi.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import style
    >>> orbits = xr.DataArray([[0.6, 0.6], [0.5, 0.8]], coords={"r": [2.5, 3.2], "time": [0, 1]})
    >>> figure, [ax] = style.panels(height=3)
    >>> style.dots(ax, values=orbits, x="r", colour=style.BACKDROP)
    >>> ax.lines[0].get_marker()
    's'
    """
    orbit_dots(ax, values, x, color=colour, markersize=0.73)
    ax.lines[-1].set_marker("s")
