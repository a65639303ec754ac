"""Figs. 8-10: detect the periodic bands in a plane of exponents, and measure their sizes."""

from typing import NamedTuple

import numpy as np
import scipy
import xarray as xr

from reproductions.gabrick2024 import printed

# The columns crowd towards the bands that the text names, so sizes are taken on this even step.
STEP = 0.001
# In steps: a band's size is summed over this width, and two bands lie at least this far apart.
_WIDTH, _APART = 17, 30
# How far in omega_v a band's middle may lie from the frequency that the text quotes for it.
_NEAR = 0.02


class FoundBand(NamedTuple):
    """A detected band. `size` is its prominence over its surroundings, in regular cells."""

    omega_v: float
    size: float
    name: str  # in the text, if it has one


def regular_cells(exponents: xr.DataArray) -> xr.DataArray:
    """Whether the exponent is negative, on an even grid of omega_v."""
    low, high = exponents["omega_v"].values[[0, -1]]
    even = np.arange(low, high + STEP / 2, STEP)
    return (exponents.sel(omega_v=even, method="nearest") < 0).assign_coords(omega_v=even)


def found_bands(exponents: xr.DataArray, plane: printed.BandPlane) -> list[FoundBand]:
    """The plane's bands, largest first. Only the largest near a quoted frequency gets its name."""
    regular = regular_cells(exponents).sum("xi")
    summed = np.convolve(regular.values, np.ones(_WIDTH, int), "same")
    peaks, found = scipy.signal.find_peaks(summed, distance=_APART, prominence=1)
    unmet, result = list(plane.bands), []
    for k in np.argsort(-found["prominences"], kind="stable"):
        omega_v = float(regular["omega_v"][peaks[k]])
        near = [band for band in unmet if abs(band.omega_v - omega_v) <= _NEAR][:1]
        unmet = [band for band in unmet if band not in near]
        result.append(FoundBand(omega_v, found["prominences"][k], near[0].name if near else ""))
    return result
