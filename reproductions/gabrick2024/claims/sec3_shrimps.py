"""The abstract and Sec. III on the shrimps of Figs. 3(a) and 4."""

import math

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import Claim, Measured, Run, exact, reproduced, shared, undetermined
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import planes, shrimp


def _commonest(values: np.ndarray) -> int | None:
    return int(np.bincount(values).argmax()) if values.size else None


@shared
def magnified(run: Run) -> xr.Dataset:
    """Fig. 4's data, with "body" for the largest patch of the commonest period."""
    cells = shrimp.shrimp(run)
    period = cells["period"]
    commonest = period.isin([_commonest(period.values[period.values > 0])])
    patches, _ = scipy.ndimage.label(commonest.values, shrimp.NEIGHBOURS)
    return cells.assign(body=commonest & (patches == _commonest(patches[patches > 0])))


def _in_body(cells: xr.Dataset, name: str) -> float | None:
    """A variable's commonest value in the shrimp's body; None without one, NaN if a run failed."""
    if cells["exponent"].isnull().any():
        return math.nan
    return _commonest(cells[name].values[cells["body"].values])


def shrimps_exist(run: Run) -> Measured:
    """Whether a stable body borders on its own doubling and on chaos, and on no other cycle."""
    cells = magnified(run)
    period = _in_body(cells, "period")
    if period is None or math.isnan(period):
        return Measured(period)
    body, exponent = cells["body"].values, cells["exponent"].values
    shore = scipy.ndimage.binary_dilation(body, shrimp.NEIGHBOURS) & ~body
    beside = cells["period"].values[shore]
    doubled, chaotic = beside == 2 * period, exponent[shore] > planes.CHAOTIC
    stable, alone = np.median(exponent[body]) < 0, not (beside % period).any()
    return Measured(
        bool(stable and alone and doubled.any() and chaotic.any()),
        detail=f"Ours has period {period}. Of the {beside.size} cells around it, {doubled.sum()} "
        f"have twice that and {chaotic.sum()} are chaotic.",
    )


def shrimp_period(run: Run) -> Measured:
    cells = magnified(run)
    counts = {"all yearly points": "period", "those above 1e-6": "above_floor"}
    of_five = (cells["islands"] == printed.SHRIMP_PERIOD).sum("island")
    return Measured(
        readings={reading: _in_body(cells, name) for reading, name in counts.items()},
        detail=f"We find {cells.sizes['island']} islands in Fig. 3(a): "
        f"{of_five.sel(fact='period'):d} of period 5, and {of_five.sel(fact='above_floor'):d} with "
        "five points above 1e-6. We chose ours for that count; the paper's may be another.",
    )


CLAIMS = [
    Claim(
        name="shrimps-exist", where="Abstract; Secs. III and VI, Figs. 3(a) and 4",
        statement="The plane of v0 and α holds shrimps: islands of one period in chaos, which they "
        "enter by period doubling.",
        printed=True, tolerance=exact(), measure=shrimps_exist, expected=reproduced(),
        under=shrimp.WINDOW,
    ),
    Claim(
        name="shrimp-period", where="Sec. III, Fig. 4",
        statement="The period in years of the magnified shrimp's main body.",
        printed=printed.SHRIMP_PERIOD, tolerance=exact(),
        measure=shrimp_period, expected=undetermined(11, 5),
        under=shrimp.WINDOW, served_to_infer=True,
    ),
]  # fmt: skip
