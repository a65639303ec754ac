"""Figs. 3, 5 and 6: what becomes of orbits at single places of the planes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from reproductions.gabrick2024 import model
from reproductions.gabrick2024.model import TRANSIENT, Params
from sircore import lyapunov

CLEARLY_CHAOTIC = 0.05


def settled(start: Any, params: Params, dt: float, transient: float = TRANSIENT) -> xr.Dataset:
    """Each orbit's largest exponent, and the period of the cycle on which it settles."""
    return lyapunov(
        model.seasonal(dt), start, transient=transient, duration=TRANSIENT, settle=True,
        params=params,
    ).isel(index=0)  # fmt: skip


def with_cells(params: Params, cells: Mapping[str, np.ndarray]) -> Params:
    """The parameters, with these values of some for one start each."""
    return {**params, **{key: xr.DataArray(x, dims="start") for key, x in cells.items()}}
