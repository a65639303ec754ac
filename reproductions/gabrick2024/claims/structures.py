"""The abstract and Secs. III and VI on the structures in the planes, shrimps among them."""

import math

import numpy as np
import xarray as xr
from scipy import ndimage

from reproductions.audit import (
    Between,
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024.claims.planes import DT, SCREEN
from reproductions.gabrick2024.experiments import shrimp
from reproductions.gabrick2024.experiments.planes import (
    CHAOTIC,
    TOPS,
    Plane,
    axis,
    largest_exponent,
)
from reproductions.gabrick2024.experiments.threshold import RANGES
from reproductions.gabrick2024.model import SEIRS

# The first is that of our Fig. 4. The second holds a larger shrimp, as Fig. 3(a) shows.
_WINDOWS = {
    "the shrimp of our Fig. 4": shrimp.WINDOW,
    "the shrimp near α = 120, v0 = 0.085": {"alpha": (70.0, 170.0), "v0": (0.08, 0.105)},
}
_WINDOW_PLANE = Plane(columns=48, rows=48, dt=DT, duration=200)
_NEIGHBOURS = np.ones((3, 3))


def chaotic_shares(run: Run) -> Measured:
    shares = []
    for name, ends in RANGES.items():
        across, rates = np.linspace(*ends, 24), np.linspace(0, TOPS[name], 24)
        params = run.params(SEIRS, **{name: axis(name, across), "v0": axis("v0", rates)})
        cells = largest_exponent(params, SCREEN)
        shares.append((cells["exponent"] > CHAOTIC).where(cells["invasion"] > 0).mean())
    return Measured(shares, detail="In the planes of α, γ, β0, δ, ω and β1, over our ranges.")


@shared
def magnified(run: Run, window: str) -> xr.Dataset:
    """The window's cells, with "body" for the largest patch of the commonest period."""
    params = shrimp.grid(run, _WINDOWS[window], _WINDOW_PLANE)
    cells = shrimp.yearly_periods(params, _WINDOW_PLANE)
    period = cells["period"].values
    commonest = np.bincount(period[period > 0], minlength=1).argmax()
    patches, _ = ndimage.label((period == commonest) & (period > 0), _NEIGHBOURS)
    largest = np.bincount(patches[patches > 0], minlength=1).argmax()
    return cells.assign(
        body=cells["period"].copy(data=(patches == largest) & (patches > 0)),
        exponent=largest_exponent(params, _WINDOW_PLANE)["exponent"],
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
    shore = ndimage.binary_dilation(body, _NEIGHBOURS) & ~body
    beside = cells["period"].values[shore]
    return bool(
        np.median(exponent[body]) < 0
        and (beside == 2 * period).any()
        and (beside % period == 0).all()
        and np.median(exponent[shore][beside == 0]) > CHAOTIC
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
        name="planes-hold-chaos-and-cycles", where="Sec. VI, Figs. 3, 5 and 6",
        statement="Each plane of v0 against another parameter holds both chaotic and periodic "
        "regions. Compared: in each, the chaotic share of the area in which infection persists.",
        printed=InWords("both chaos and cycles", test=Between(0, 1, strict=True)),
        tolerance=Tolerance(0.03, "the share of cells that rounding can move to another class"),
        measure=chaotic_shares,
        expected=reproduced([0.30, 0.218, 0.15, 0.135, 0.232, 0.347], within=0.03),
    ),
    Claim(
        name="shrimps-exist", where="Abstract; Secs. III and VI, Figs. 3(a) and 4",
        statement="The plane of v0 and α holds shrimps: islands of one period that lie in chaos "
        "and pass into it by period doubling.",
        printed=True, tolerance=exact(), measure=shrimps_exist, expected=reproduced(),
    ),
    Claim(
        name="shrimp-period", where="Sec. III, Fig. 4",
        statement="The period, in the yearly section, of the main body of the magnified shrimp.",
        printed=5, tolerance=exact(), measure=shrimp_period, expected=undetermined(11, 5, 8, 4),
    ),
]  # fmt: skip
