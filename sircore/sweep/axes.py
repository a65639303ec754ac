"""Labelled values to sweep."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sircore.core.errors import InputError


def axis(name: str, values: ArrayLike) -> xr.DataArray:
    """Values to sweep, along a dimension that they also label.

    A plain list in `params` is swept along a dimension named for its parameter. Use `axis` to
    choose the name yourself, to vary several parameters together, or to sweep one variable of a
    start.

    Parameters
    ----------
    name : str
        The name of the dimension and of its coordinate.
    values : array_like, 1-D
        The values, in the unit of whatever they will stand for.

    Returns
    -------
    xarray.DataArray
        The values along `name`. Arithmetic on it keeps the labels. Arrays that share a dimension
        vary together in a sweep, while different dimensions give every combination.

    Raises
    ------
    InputError
        If the name is no string, or the values are not 1-D.

    Examples
    --------
    Two parameters that vary together give three runs, and not nine. From (1, 0), the Henon map goes
    to (1 - a, b).

    >>> from sircore import Map, axis, orbit
    >>> henon = Map(lambda n, x, y, *, a=1.4, b=0.3: (1 - a * x**2 + y, b * x))
    >>> s = axis("s", [0.25, 0.5, 1.0])
    >>> run = orbit(henon, (1, 0), duration=1, params={"a": s, "b": s / 2})
    >>> run["y"].dims, run["y"].sel(time=1).values.tolist()
    (('s', 'time'), [0.125, 0.25, 0.5])
    """
    if not isinstance(name, str):
        raise InputError('an axis takes its name first, as in axis("r", [3.2, 3.5])')
    try:
        values = np.asarray(values)
    except ValueError:
        raise InputError(
            f"the axis {name!r} needs a 1-D sequence of values, not rows of different lengths"
        ) from None
    if values.ndim != 1:
        raise InputError(
            f"the axis {name!r} needs a 1-D sequence of values, not one of shape {values.shape}"
        )
    return xr.DataArray(values, coords={name: values}, dims=name)
