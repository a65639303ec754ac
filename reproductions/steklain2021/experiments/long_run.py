"""True chaos under both readings of the death rate, followed until the transients are over."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.attractors import is_chaotic
from reproductions.steklain2021.experiments.cells import CAREFUL, QUICK, Steps, rounded
from reproductions.steklain2021.experiments.chaos import RATES, area, area_error
from reproductions.steklain2021.experiments.death_rate import death_rates
from reproductions.steklain2021.experiments.transients import over_time
from reproductions.steklain2021.model import SI_IN_LOGS
from reproductions.steklain2021.printed import DELTA_RANGE, R0_RANGE
from sircore import axis, portable

_FIRST_TRANSIENT = 20_000
# The step is checked on every second row and column, without vaccination and with the most.
_CHECKED = {"R0": slice(1, None, 2), "delta": slice(1, None, 2), "p": [0, -1]}


@dataclass(frozen=True, kw_only=True)
class LongRun:
    columns: int
    rows: int
    doublings: int  # of the transient
    steps: Steps = QUICK

    @property
    def cost(self) -> float:
        """Most cells soon settle; about one in twenty-five runs to the end."""
        each = self.steps.count(2 * _FIRST_TRANSIENT + 0.04 * doubling(times=self.doublings)[-1])
        return 2 * len(RATES) * self.columns * self.rows * each


def doubling(*, times: int) -> list[int]:
    """Transients, each twice the one before."""
    return [_FIRST_TRANSIENT * 2**k for k in range(times + 1)]


def cell_centres(*, columns: int, rows: int) -> dict[str, xr.DataArray]:
    """Even in ln R0, so that one grid resolves chaos both near R0 = 1 and at high R0."""
    return {
        "R0": axis("R0", portable.geomspace(*R0_RANGE, 2 * columns + 1)[1::2]),
        "delta": axis("delta", np.linspace(*DELTA_RANGE, 2 * rows + 1)[1::2]),
    }


def as_points(planes: xr.Dataset) -> xr.Dataset:
    """The grid as a list along "cell", each with its share of the area of Fig. 1."""
    points = planes.stack(cell=["R0", "delta"]).reset_index("cell")
    return points.assign(weight=points["R0"] / points["R0"].sum())


def _chaos_over_time(
    run: Run, steps: Steps, transients: list[int], mu: float, **axes: xr.DataArray
) -> xr.Dataset:
    found = over_time(run.params(SI_IN_LOGS, mu=mu, **axes), steps, transients)
    return found.assign(chaotic=is_chaotic(found).astype("int8"))


def _shares(found: xr.Dataset) -> xr.Dataset:
    points = as_points(found)
    chaotic = points["chaotic"]
    return xr.Dataset({"area": area(points, chaotic), "area_error": area_error(points, chaotic)})


@experiment(
    draft=LongRun(columns=32, rows=8, doublings=3),
    standard=LongRun(columns=96, rows=32, doublings=8),
    paper=LongRun(columns=384, rows=96, doublings=9, steps=CAREFUL),
    steps=lambda settings: settings.cost,
)
def long_run(run: Run, settings: LongRun) -> xr.Dataset:
    rates, steps, transients = death_rates(run), settings.steps, doubling(times=settings.doublings)
    axes = {"p": axis("p", RATES), **cell_centres(columns=settings.columns, rows=settings.rows)}
    planes = [_chaos_over_time(run, steps, transients, mu, **axes) for mu in rates.values()]
    found = xr.concat(planes, "reading").assign_coords(reading=list(rates))

    # The last reading has the deepest troughs and the sharpest waves.
    halved, mu = Steps(fine=steps.fine / 2, coarse=steps.coarse / 2), list(rates.values())[-1]
    fewer = {name: values[_CHECKED[name]] for name, values in axes.items()}
    pair = [planes[-1].isel(_CHECKED), _chaos_over_time(run, halved, transients, mu, **fewer)]
    check = _shares(xr.concat(pair, "step")).assign_coords(step=[steps.coarse, halved.coarse])
    check = check.rename(p="rate", area="checked_area", area_error="checked_area_error")

    last = found.isel(transient=-1, drop=True)
    return xr.merge([_shares(found), check], compat="equals", join="exact").assign(
        mu=("reading", list(rates.values())),
        exponent=rounded(last["exponent"], bits=16),
        period=last["period"],
        chaotic=found["chaotic"],
    )
