"""The entropy of the return map of Fig. 2 along the birth rate: evidence for its correction."""

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.rashidinia2018.experiments.return_map import (
    ReturnGrid,
    entropy_of,
    peak_states_along,
    word_of,
)
from reproductions.rashidinia2018.model import SIR

WIDE_ALPHAS = (1.19, 1.205)
CLOSE_ALPHAS = (1.1998, 1.2001)


@experiment(
    draft=ReturnGrid(points=31, returns=1_000),
    standard=ReturnGrid(points=151, returns=4_000),
    paper=ReturnGrid(points=301, returns=20_000),
    steps=ReturnGrid.steps,
)
def entropy_along_alpha(run: Run, size: ReturnGrid) -> xr.Dataset:
    # Rounded, so that a value on both grids is taken once.
    grids = [np.linspace(*ends, size.points).round(9) for ends in (WIDE_ALPHAS, CLOSE_ALPHAS)]
    alpha = np.union1d(*grids)
    each = peak_states_along(run.params(SIR, alpha=alpha), along="alpha", returns=size.returns)
    entropy = [entropy_of(word_of(peaks[:, 0])) for peaks in each]
    return xr.Dataset({"entropy": ("alpha", entropy)}, {"alpha": alpha})
