"""The two fixed points with susceptibles, and where the endemic one loses its stability."""

from typing import Any

import numpy as np
import xarray as xr

from reproductions.li2010.model import EPIDEMIC
from sircore import fixed_points, normal_form


def both_points(params: dict[str, Any]) -> xr.Dataset:
    """E1 and E2 along "point". The printed formulas serve only as Newton's guesses."""
    a, b, c = (xr.DataArray(params[name]) for name in "abc")
    is_e1 = xr.DataArray([True, False], {"point": ["E1", "E2"]})
    guess = xr.where(is_e1, a / c, 1 / np.sqrt(b)), xr.where(is_e1, 0, (a * np.sqrt(b) - c) / b)
    return fixed_points(EPIDEMIC, guess, params=params)


def neimark_sacker(params: dict[str, Any], along: str) -> xr.Dataset:
    """Where E2 loses its stability to an invariant circle."""
    a, b, c = (params[name] for name in "abc")
    guess = params | {along: {"a": 1.9 * c / np.sqrt(b), "c": 0.55 * a * np.sqrt(b)}[along]}
    point = both_points(guess).sel(point="E2", drop=True)
    return normal_form(EPIDEMIC, (point["S"], point["I"]), along=along, params=guess)
