"""What all the measurements share: grids, lists of cells, steps and the season.

Every run passes through `unflagged`, so that no share of a plane can hide a cell that failed.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import unflagged
from reproductions.steklain2021.printed import DELTA_RANGE, R0_RANGE
from sircore import Flow, InputError, axis, orbit

Params = Mapping[str, Any]
Columns = dict[str, np.ndarray]

# By this time every first wave fast enough to need the fine step is over.
OPENING = 50.0
_LEAST_STEPS_A_SEASON = 64
_CHUNK = 2**13


@dataclass(frozen=True, kw_only=True)
class Steps:
    """The RK4 step during the opening, and the one after it."""

    fine: float
    coarse: float


QUICK = Steps(fine=0.02, coarse=0.5)
CAREFUL = Steps(fine=0.005, coarse=0.1)


@dataclass(frozen=True, kw_only=True)
class Plane:
    """An even grid over the paper's ranges, and the steps of its runs."""

    columns: int
    rows: int
    steps: Steps = QUICK

    def axes(self) -> dict[str, xr.DataArray]:
        return {
            "R0": axis("R0", np.linspace(*R0_RANGE, self.columns)),
            "delta": axis("delta", np.linspace(*DELTA_RANGE, self.rows)),
        }

    def cost(self, duration: float) -> float:
        """The steps of one such run in every cell."""
        each = OPENING / self.steps.fine + duration / self.steps.coarse
        return self.columns * self.rows * each


def season(params: Params) -> float:
    if not params["omega"] > 0:
        raise InputError(f"omega must be positive, not {params['omega']:g}")
    return 1 / params["omega"]


def seasonal(flow: Flow, dt: float, params: Params) -> Flow:
    """A flow whose runs last whole seasons, so that the next can go on from t = 0."""
    period = season(params)
    return flow.with_step(min(dt, period / _LEAST_STEPS_A_SEASON)).with_period(period)


def share(part: xr.DataArray, *, of: xr.DataArray) -> float | None:
    """The mean of `part` over the cells in which `of` holds, if there are any."""
    part, of = xr.broadcast(part, of)
    return part.values[of.values].mean().item() if of.any() else None


def percent(share: float | None) -> str:
    """Two digits, which is all that a grid resolves."""
    return f"{float(f'{100 * share:.2g}'):g}%" if share else "0%"


def along_cells(values: Any) -> xr.DataArray:
    return xr.DataArray(np.asarray(values), dims="cell")


def subset(params: Params, chosen: Any) -> dict[str, Any]:
    return {name: value[chosen] if np.ndim(value) else value for name, value in params.items()}


def cell_by_cell(measure: Callable[[Params], Columns], params: Params, *extra: str) -> xr.Dataset:
    """Hand `measure` the grid as lists along "cell", in chunks that bound its memory.

    `extra` names any further dimensions that its results have.
    """
    names = [name for name, value in params.items() if np.ndim(value)]
    swept = xr.broadcast(*(params[name] for name in names))
    flat = {
        **params,
        **{n: along_cells(v.values.ravel()) for n, v in zip(names, swept, strict=True)},
    }
    like = swept[0]
    chunks = [measure(subset(flat, slice(k, k + _CHUNK))) for k in range(0, like.size, _CHUNK)]
    columns = {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    shaped = {name: x.reshape(like.shape + x.shape[1:]) for name, x in columns.items()}
    return xr.Dataset({name: ((*like.dims, *extra), x) for name, x in shaped.items()}, like.coords)


def states(
    system: Flow,
    dt: float,
    start: np.ndarray,
    params: Params,
    *,
    transient: float = 0,
    duration: float = 0,
) -> np.ndarray:
    """The states of a run once a season, as (cell, time, variable)."""
    flow = seasonal(system, dt, params)
    run = orbit(flow, as_start(start), transient=transient, duration=duration, params=params)
    return np.stack([unflagged(run)[name].values for name in system.variables], axis=-1)


def as_start(state: np.ndarray) -> list[xr.DataArray]:
    return [along_cells(column) for column in state.T]


def rounded(values: xr.DataArray, *, bits: int) -> xr.DataArray:
    """Round to multiples of 2^-bits: digits beyond the accuracy would treble the files' size."""
    return (values * 2.0**bits).round() / 2.0**bits
