"""SALI, under each reading of what the paper leaves unsaid about its tangent vectors."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.steklain2021.experiments.cells import (
    OPENING,
    Columns,
    Params,
    Steps,
    cell_by_cell,
    seasonal,
)
from reproductions.steklain2021.model import SI, SI_IN_LOGS, SIR, SIRV, STARTS
from reproductions.steklain2021.printed import CHAOTIC_SALI_BELOW
from sircore import Flow, portable, sali_at

# Below this, SALI is rounding error.
FLOOR = 1e-16
# At a stable focus SALI swings twice in each turn of the damped oscillation, which lasts from 10
# time units at the largest R0 to about 100 near R0 = 1. The mean reaches this far to either side
# of the end of a run, or a tenth of a short run.
REACH, _REACH_SHARE = 125, 0.1
_SPACING = 2.5


@dataclass(frozen=True)
class Tangents:
    """The flow whose variables carry the two vectors, which start along its first axes or none."""

    flow: Flow
    oblique: bool = False


# From the first two axes no vector gains a part in v, so that reading would repeat (s, i, r).
TANGENTS = {
    "(s, i)": Tangents(SI),
    "(s, i) oblique": Tangents(SI, oblique=True),
    "(s, ln i)": Tangents(SI_IN_LOGS),
    "(s, i, r)": Tangents(SIR),
    "(s, i, r, v) oblique": Tangents(SIRV, oblique=True),
}
# The reading of the numbered figures: the best that the search finds with mu as printed.
CHOSEN_TANGENTS, CHOSEN_LENGTH = "(s, i)", 10_000
# With mu per year, these alone give a main region of the described shape.
WEDGE_TANGENTS = "(s, i, r)"


def sali_along(
    params: Params, steps: Steps, *, tangents: str, lengths: Sequence[int]
) -> xr.Dataset:
    """log10 of SALI in a run from the paper's start, along "length".

    "log_sali" is its value at that time, which the claims measure. It swings with the phase of the
    damped oscillation, in fringes finer than any of our grids. "mean_log_sali", which the figures
    draw, is its mean over the swings around that time.
    """
    measure = functools.partial(
        _listed_sali, steps=steps, reading=TANGENTS[tangents], lengths=lengths
    )
    return cell_by_cell(measure, params, "length").assign_coords(length=list(lengths))


def sali_after(params: Params, steps: Steps, *, tangents: str, length: int) -> xr.Dataset:
    """The same for one length."""
    return sali_along(params, steps, tangents=tangents, lengths=[length]).isel(length=0, drop=True)


def called_chaotic(log_index: xr.DataArray) -> xr.DataArray:
    return log_index < round(math.log10(CHAOTIC_SALI_BELOW))


def _listed_sali(
    params: Params, steps: Steps, reading: Tangents, lengths: Sequence[int]
) -> Columns:
    windows = [_window(length) for length in lengths]
    index = sali_at(
        seasonal(reading.flow, steps.coarse, params),
        STARTS[reading.flow],
        times=np.concatenate([times for times, _ in windows]).tolist(),
        vectors=None if reading.oblique else np.eye(2, len(reading.flow.variables)),
        opening=(OPENING, steps.fine),
        params=params,
    )["sali"]
    ends, means = [], []
    for length, (times, weights) in zip(lengths, windows, strict=True):
        logs = portable.log10(index.sel(time=times).values.clip(FLOOR))
        ends.append(logs[:, times == length])
        means.append(portable.matmul(logs, weights[:, None]))
    return {"log_sali": np.hstack(ends), "mean_log_sali": np.hstack(means)}


def _window(length: int) -> tuple[np.ndarray, np.ndarray]:
    """Times and weights: centred, so that a steady fall keeps its value, and tapered, so that the
    part of a swing left over at each end leaves no ripple."""
    count = int(min(REACH, _REACH_SHARE * length) / _SPACING)
    offsets = np.arange(-count, count + 1)
    weights = np.square(1 - np.square(offsets / (count + 1)))
    return length + _SPACING * offsets, weights / math.fsum(weights)
