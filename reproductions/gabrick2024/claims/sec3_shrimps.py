"""The abstract and Sec. III on the shrimps of Figs. 3(a) and 4."""

import math

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.audit import Claim, Measured, Run, exact, reproduced, shared, undetermined
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import planes, shrimp

# The first is that of our Fig. 4. The second holds a larger shrimp, as Fig. 3(a) shows.
_WINDOWS = {
    "the shrimp of our Fig. 4": planes.SHRIMP_WINDOW,
    "the shrimp near α = 120, v0 = 0.085": {"alpha": (70.0, 170.0), "v0": (0.08, 0.105)},
}
_GRID = planes.ExponentGrid(columns=48, rows=48, duration=200)


@shared
def magnified(run: Run, window: str) -> xr.Dataset:
    """The window's cells, with "body" for the largest patch of the commonest period."""
    params = planes.grid_params(run, _WINDOWS[window], _GRID)
    cells = shrimp.yearly_periods(params, _GRID)
    period = cells["period"]
    commonest = np.bincount(period.values[period.values > 0], minlength=1).argmax()
    return cells.assign(
        body=planes.largest_patch((period == commonest) & (period > 0), shrimp.NEIGHBOURS),
        exponent=planes.exponent_and_invasion(params, _GRID)["exponent"],
    )


def _in_body(cells: xr.Dataset, name: str) -> float:
    """The commonest value there; NaN if the window holds no periodic cell."""
    values = cells[name].values[cells["body"].values]
    return int(np.bincount(values).argmax()) if values.size else math.nan


def _is_shrimp(cells: xr.Dataset) -> bool:
    """A stable body that borders on its own doubling and on chaos, and on no other cycle."""
    body, period = cells["body"].values, _in_body(cells, "period")
    if not body.any():
        return False
    exponent = cells["exponent"].transpose(*cells["body"].dims).values
    shore = ndimage.binary_dilation(body, shrimp.NEIGHBOURS) & ~body
    beside = cells["period"].values[shore]
    return bool(
        np.median(exponent[body]) < 0
        and (beside == 2 * period).any()
        and (beside % period == 0).all()
        and np.median(exponent[shore][beside == 0]) > planes.CHAOTIC
    )


def shrimps_exist(run: Run) -> Measured:
    windows = {window: magnified(run, window) for window in _WINDOWS}
    found = [
        f"{window} has period {_in_body(cells, 'period')}"
        for window, cells in windows.items()
        if _is_shrimp(cells)
    ]
    return Measured(bool(found), detail=f"In years, {' and '.join(found)}." if found else "")


def shrimp_period(run: Run) -> Measured:
    counts = {"all yearly points": "period", "those above 1e-6": "above_floor"}
    return Measured(
        readings={
            f"{window}, {counted}": _in_body(magnified(run, window), variable)
            for window in _WINDOWS
            for counted, variable in counts.items()
        },
        detail="The text does not say where its shrimp lies. We chose that of our Fig. 4 for its "
        "five yearly values of i above 1e-6, so it shows only that the printed count can occur.",
    )


CLAIMS = [
    Claim(
        name="shrimps-exist", where="Abstract; Secs. III and VI, Figs. 3(a) and 4",
        statement="The plane of v0 and α holds shrimps: islands of one period that lie in chaos "
        "and pass into it by period doubling.",
        printed=True, tolerance=exact(), measure=shrimps_exist, expected=reproduced(),
    ),
    Claim(
        name="shrimp-period", where="Sec. III, Fig. 4",
        statement="The period, in the yearly section, of the main body of the magnified shrimp.",
        printed=printed.SHRIMP_PERIOD, tolerance=exact(),
        measure=shrimp_period, expected=undetermined(11, 5, 8, 4),
    ),
]  # fmt: skip
