"""The exponents of many starts along a, which the claims on chaos and quasi-periodicity share."""

import numpy as np
import xarray as xr

from reproductions.audit import Run, shared
from reproductions.li2010.experiments.starts import viable_starts
from reproductions.li2010.model import EPIDEMIC
from sircore import axis, lyapunov

STARTS, STEPS = 32, 20_000


@shared
def along_a(run: Run) -> xr.DataArray:
    """Each start's largest exponent, from before the circle is born to past its quoted end."""
    params = run.params(EPIDEMIC, a=axis("a", np.arange(440, 571) / 1000))
    starts = viable_starts(params, STARTS)
    spectrum = lyapunov(EPIDEMIC, starts, transient=STEPS, duration=STEPS, count=2, params=params)
    return spectrum["exponents"].sel(index=0, drop=True)
