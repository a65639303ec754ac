"""The (R0, delta) planes of Figs. 1 and 2, and the true exponent on the cells of Fig. 1."""

import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.alignment import deviations, sali_of_deviations
from reproductions.steklain2021.experiments.grids import CAREFUL, Params, Plane, Steps
from reproductions.steklain2021.experiments.inferred_setting import LENGTH, OFFSET, inferred_params
from reproductions.steklain2021.experiments.transients import WINDOW, exponents_after
from reproductions.steklain2021.model import SI, SIR
from reproductions.steklain2021.printed import RATES
from sircore import axis

_QUALITIES = {
    "draft": Plane(columns=79, rows=21),
    "standard": Plane(columns=313, rows=121),
    "paper": Plane(columns=1041, rows=401, steps=CAREFUL),
}


def inferred_sali(params: Params, steps: Steps) -> xr.Dataset:
    gaps = deviations(params, steps, offsets=[OFFSET], lengths=[LENGTH])
    gaps = gaps.isel(offset=0, length=0, drop=True)
    underflow = gaps.isnull().any(["vector", "variable"])
    return xr.Dataset({"log_sali": sali_of_deviations(gaps), "underflow": underflow.astype("int8")})


@experiment(**_QUALITIES, steps=lambda plane: 3 * len(RATES) * plane.cost(LENGTH))
def sali_planes(run: Run, plane: Plane) -> xr.Dataset:
    return inferred_sali(inferred_params(run, SIR, p=axis("p", RATES), **plane.axes()), plane.steps)


@experiment(**_QUALITIES, steps=lambda plane: 3 * plane.cost(LENGTH + WINDOW))
def true_exponents(run: Run, plane: Plane) -> xr.Dataset:
    """The largest Lyapunov exponent from the end of SALI's run on, beside SALI."""
    params = inferred_params(run, SI, p=axis("p", RATES[:1]), **plane.axes())
    found = exponents_after(params, plane.steps, [LENGTH]).isel(transient=0, drop=True)
    return xr.merge([found, sali_planes(run)], join="left").isel(p=0)
