"""SALI, under each reading of what the paper leaves unsaid about its tangent vectors."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.steklain2021.experiments.cells import OPENING, Params, Steps
from reproductions.steklain2021.model import SI, SI_IN_LOGS, SIRV, STARTS
from sircore import Flow, portable, sali
from sircore.analysis.sali import CHAOTIC_BELOW

# Below this, SALI is rounding error.
FLOOR = 1e-16


@dataclass(frozen=True)
class Tangents:
    """The variables that carry the two vectors, which start along the first two axes or none."""

    flow: Flow
    variables: tuple[str, ...]
    oblique: bool = False


# From the first two axes no vector gains a part in v, so that reading would repeat (s, i, r).
TANGENTS = {
    "(s, i)": Tangents(SI, ("s", "i")),
    "(s, i) oblique": Tangents(SI, ("s", "i"), oblique=True),
    "(s, ln i)": Tangents(SI_IN_LOGS, ("s", "ln_i")),
    "(s, i, r)": Tangents(SIRV, ("s", "i", "r")),
    "(s, i, r, v) oblique": Tangents(SIRV, ("s", "i", "r", "v"), oblique=True),
}
# The reading of the numbered figures: the best that the search finds with mu as printed.
CHOSEN_TANGENTS, CHOSEN_LENGTH = "(s, i)", 10_000
# With mu per year, these alone give a main region of the described shape.
WEDGE_TANGENTS = "(s, i, r)"


def log_sali(
    params: Params, steps: Steps, tangents: str, length: float, every: float | None = None
) -> xr.DataArray:
    """log10 of SALI at the end of a run from the paper's start or, with `every`, along it."""
    reading = TANGENTS[tangents]
    index = sali(
        reading.flow.with_step(steps.coarse),
        STARTS[reading.flow],
        duration=length,
        every=every,
        variables=reading.variables,
        vectors=None if reading.oblique else np.eye(2, len(reading.variables)),
        opening=(OPENING, steps.fine),
        params=params,
    )["sali"]
    return index.copy(data=portable.log10(index.clip(FLOOR).values)).drop_attrs()


def called_chaotic(log_index: xr.DataArray) -> xr.DataArray:
    return log_index < round(math.log10(CHAOTIC_BELOW))
