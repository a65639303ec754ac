"""The largest exponent over all the parameters that matter (beside Fig. 1)."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.li2010.model import EPIDEMIC
from sircore import axis, lyapunov


@dataclass(frozen=True, kw_only=True)
class TheoremPlane:
    columns: int  # values of a
    rows: int  # values of k
    steps: int  # of the transient, and as many of the average


@experiment(
    draft=TheoremPlane(columns=75, rows=50, steps=1_000),
    standard=TheoremPlane(columns=600, rows=400, steps=2_000),
    paper=TheoremPlane(columns=1_500, rows=1_000, steps=20_000),
    steps=lambda s: 4 * s.columns * s.rows * s.steps,
)
def parameter_plane(run: Run, grid: TheoremPlane) -> xr.Dataset:
    """The plane of a and k = c / sqrt(b), which holds every case: rescaling S and I removes b."""
    a = axis("a", (np.arange(grid.columns) + 0.5) * 4.5 / grid.columns)
    k = axis("k", (np.arange(grid.rows) + 0.5) * 3.5 / grid.rows)
    printed = run.params(EPIDEMIC)
    root = np.sqrt(printed["b"])
    params = run.params(EPIDEMIC, a=a, c=k * root)
    # Beside E2 where it is positive, and beside E1 elsewhere.
    start = 1.001 * np.minimum(1, a / k) / root, (np.maximum(0, a - k) + 1e-3) / root
    spectrum = lyapunov(
        EPIDEMIC, start, transient=grid.steps, duration=grid.steps, count=2, params=params
    )
    largest = spectrum["exponents"].sel(index=0, drop=True).drop_vars("c")
    return xr.Dataset(
        {"exponent": largest, "printed_a": printed["a"], "printed_k": printed["c"] / root}
    )
