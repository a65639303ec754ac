"""The results of a scan over parameters: planes, orbit diagrams and shaded stretches."""

from typing import Any

import matplotlib
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from reproductions.audit.stretches import ranges
from reproductions.audit.style.palette import INK, NO_VALUE, PALE


def plane(ax: Axes, values: xr.DataArray, x: str, y: str, **options: Any) -> QuadMesh:
    """A coloured plane over two coordinates. Cells without a value are grey."""
    colours = matplotlib.colormaps.get_cmap(options.pop("cmap", None)).with_extremes(bad=NO_VALUE)
    cells = values.transpose(y, x)
    return ax.pcolormesh(
        cells[x], cells[y], cells, cmap=colours, shading="nearest", rasterized=True, **options
    )


def exponent_plane(ax: Axes, values: xr.DataArray, x: str, y: str, limit: float) -> QuadMesh:
    """Red is chaotic, white is 0 and blue is stable."""
    return plane(ax, values.clip(-2 * limit), x, y, cmap="RdBu_r", vmin=-limit, vmax=limit)


def orbit_diagram(ax: Axes, values: xr.DataArray, x: str, **options: Any) -> None:
    """Every value as a dot above its coordinate `x`."""
    across = values[x].broadcast_like(values).transpose(*values.dims)
    dots: dict[str, Any] = {"color": INK, "markersize": 0.5, "markeredgewidth": 0} | options
    ax.plot(across.values.ravel(), values.values.ravel(), "o", rasterized=True, **dots)
    ax.set_xlim(float(across.min()), float(across.max()))


def dots(ax: Axes, values: xr.DataArray, x: str, *, colour: str) -> None:
    """An orbit diagram in squares of two pixels, which are sharper than discs and compress well."""
    orbit_diagram(ax, values, x, color=colour, markersize=0.73)
    ax.lines[-1].set_marker("s")


def shade(ax: Axes, x: Any, holds: Any, label: str, **options: Any) -> None:
    """Shade those stretches, with one legend entry for them all."""
    look: dict[str, Any] = {"facecolor": PALE, "linewidth": 0, "zorder": 0} | options
    for k, (low, high) in enumerate(ranges(x, holds)):
        ax.axvspan(low, high, label=None if k else label, **look)
