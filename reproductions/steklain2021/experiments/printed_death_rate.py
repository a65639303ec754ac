"""The alternative to our inference: mu = 0.01 put into the equations as it is printed."""

import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.grids import CAREFUL, OPENING, Plane
from reproductions.steklain2021.experiments.inferred_setting import LENGTH
from reproductions.steklain2021.experiments.transients import exponents_after
from reproductions.steklain2021.experiments.waves import contour_shift, heights, peaks
from reproductions.steklain2021.model import SI
from reproductions.steklain2021.printed import DELTA_RANGE, R0_RANGE, RATES
from sircore import axis, portable


@experiment(
    draft=Plane(columns=53, rows=11),
    standard=Plane(columns=201, rows=41),
    paper=Plane(columns=801, rows=161, steps=CAREFUL),
    steps=lambda plane: 6 * plane.cost(LENGTH),
)
def printed_rate(run: Run, plane: Plane) -> xr.Dataset:
    # Even in ln R0, since the chaos is then narrow and near R0 = 1.
    R0 = axis("R0", portable.geomspace(*R0_RANGE, plane.columns))
    axes = plane.axes() | {"R0": R0}
    params = run.params(SI, p=axis("p", [RATES[0], RATES[-1]]), **axes)
    found = exponents_after(params, plane.steps, [LENGTH]).isel(transient=0, drop=True)
    for name, ends in {"delta": DELTA_RANGE, "p": (0.0, 1.0)}.items():
        params = run.params(SI, R0=R0, **{name: axis(name, ends)})
        first = heights(peaks(params, plane.steps, length=OPENING)["first"])
        found[f"shift_with_{name}"] = contour_shift(first, across=name)
    return found
