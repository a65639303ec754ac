"""Labelled values to sweep."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sircore.errors import InputError


def axis(name: str, values: ArrayLike) -> xr.DataArray:
    """Values along a dimension of that name, which they also label."""
    values = np.asarray(values)
    if values.ndim != 1:
        raise InputError(
            f"the axis {name!r} needs a 1-D sequence of values, not one of shape {values.shape}"
        )
    return xr.DataArray(values, coords={name: values}, dims=name)
