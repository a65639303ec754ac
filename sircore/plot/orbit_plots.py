"""Orbit diagrams of samples, maxima and crossings."""

import json

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sircore.core.errors import InputError
from sircore.plot import annotation, selection
from sircore.plot.palette import BLUE, INK, ORANGE
from sircore.plot.scans import orbit_dots

# {the dimension of an orbit's samples: what they are}
_SAMPLES = {"time": "{}", "peak": "maxima of {}", "crossing": "{} on the section"}
# {a pass of `hysteresis`: its colour and size}. The first shows as a rim where both agree.
_PASSES = {"forward": (ORANGE, 2.2), "backward": (BLUE, 1.0)}
# In points: dots about as wide as a cell of a usual panel, but neither invisible nor blots.
_PANEL_WIDTH, _DOT_SIZES = 250, (0.8, 4.0)


def orbit_diagram(
    result: xr.Dataset | xr.DataArray,
    ax: Axes | None = None,
    *,
    variable: str | None = None,
    x: str | None = None,
) -> Axes:
    """Draw every sample of a variable as a dot above the parameter value that it belongs to.

    The orbits of all starts are drawn together, and the two passes of `hysteresis` in two colours.
    Where a cell is flagged the background is grey, and the key counts such cells.

    Parameters
    ----------
    result : xarray.Dataset or xarray.DataArray
        From `orbit`, `maxima`, `poincare` or `hysteresis`, or an array made from one, such as a sum
        over ages. If more than one parameter is swept, select along the others first.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    variable : str, optional
        A variable's name, or an entry of an array variable such as "S[3]"; by default the first.
    x : str, optional
        The dimension or coordinate that runs across; by default the swept parameter.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. Heights are logarithmic for a variable in the system's `log`.

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import Map, orbit, plot
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> grid = {"r": np.linspace(2.8, 4, 200)}
    >>> ax = plot.orbit_diagram(orbit(logistic, 0.3, transient=500, duration=50, params=grid))
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('r', 'x')
    """
    values, status = _samples(result, variable)
    cells = [dim for dim in values.dims if dim not in _SAMPLES]
    swept = [dim for dim in cells if dim != "direction" or not _has_passes(values)]
    parameters = [dim for dim in swept if dim not in selection.start_dims(result)]
    across = values[x].dims if x in (*values.coords, *values.dims) else ()
    dims = [dim for dim in swept if dim in parameters or dim in across] or swept
    [coordinate] = selection.swept_axes("orbit_diagram", values, dims, x=x, most=1)

    ax, [dim] = annotation.axes_or_new(ax), coordinate.dims
    # A cell without a peak or a crossing is NaN too, but nothing has gone wrong in it.
    flagged = values.isnull().all(set(values.dims) - set(cells)) & ("time" in values.dims)
    flagged = annotation.lay_out(ax, flagged if status is None else status != 0, [coordinate])
    # A sum over ages turns a flagged cell's NaN into 0.
    values = values if status is None else values.where(status.variable == 0)
    values = annotation.lay_out(ax, values, [coordinate])
    if selection.is_logged(result, values):
        ax.set_yscale("log")
    size = float(np.clip(_PANEL_WIDTH / values.sizes[dim], *_DOT_SIZES))
    if _has_passes(values):
        for name in values["direction"].values.tolist():
            (colour, scale), one = _PASSES[name], values.sel(direction=name)
            orbit_dots(ax, one, str(dim), color=colour, markersize=scale * size)
            annotation.key_entry(ax, name, color=colour, marker="o", linestyle="")
    else:
        orbit_dots(ax, values, str(dim), color=INK, markersize=size)
    annotation.along_line(ax, flagged, dim, status)
    wording = next((text for name, text in _SAMPLES.items() if name in values.dims), "{}")
    annotation.label(ax.yaxis, values.rename(wording.format(values.name or "value")))
    return annotation.finished(ax, values.drop_vars([dim, "time"], errors="ignore"))


def _samples(
    result: xr.Dataset | xr.DataArray, variable: str | None
) -> tuple[xr.DataArray, xr.DataArray | None]:
    """The values to draw, named for their variable, and each cell's status if that is known."""
    if isinstance(result, xr.DataArray):
        if not _SAMPLES.keys() & {*result.dims, *result.coords}:
            raise selection.wrong_result("orbit_diagram", result)
        if variable not in (None, result.name):
            raise InputError(f"to choose variable={variable!r}, give the whole result")
        return result, None
    selection.require_result("orbit_diagram", result)
    if "analysis" not in result.attrs and not _SAMPLES.keys() & set(result.dims):
        raise selection.wrong_result("orbit_diagram", result)
    if result.attrs.get("analysis") == "maxima" and "maxima" in result:
        watched = result.attrs["variable"]
        if variable not in (None, "maxima", watched):
            raise InputError(f"this result holds the maxima of {watched}, not of {variable}")
        return result["maxima"].rename(watched), result.get("status")
    own = ("status",) if "time" in {*result.dims, *result.coords} else ("status", "times", "found")
    if not (names := [str(name) for name in result.data_vars if name not in own]):
        raise selection.wrong_result("orbit_diagram", result)
    of_arrays = json.loads(result.attrs.get("system_coords", "{}"))
    cells = result["status"].dims if "status" in result else result.sizes.keys() - of_arrays
    shared = [*cells, *_SAMPLES]
    values = selection.chosen_variable(result, variable, among=names, shared=shared)
    return values, result.get("status")


def _has_passes(values: xr.DataArray) -> bool:
    return "direction" in values.dims and set(values["direction"].values) <= _PASSES.keys()
