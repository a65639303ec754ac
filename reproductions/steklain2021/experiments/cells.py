"""What all the measurements share: grids, lists of cells, the season and the first wave."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.steklain2021.model import STARTS
from reproductions.steklain2021.printed import DELTA_RANGE, R0_RANGE
from sircore import Flow, InputError, axis, orbit

Params = Mapping[str, Any]
Columns = dict[str, np.ndarray]

# By this time every first wave fast enough to need the fine step is over.
OPENING = 50.0
_LEAST_STEPS_A_SEASON = 64
_CHUNK = 2**15


@dataclass(frozen=True, kw_only=True)
class Steps:
    """The RK4 step during the opening, and the one after it."""

    fine: float
    coarse: float

    def count(self, duration: float) -> float:
        return OPENING / self.fine + duration / self.coarse


QUICK = Steps(fine=0.02, coarse=0.5)
CAREFUL = Steps(fine=0.005, coarse=0.1)


def season(params: Params) -> float:
    if not params["omega"] > 0:
        raise InputError(f"omega must be positive, not {params['omega']:g}")
    return 1 / params["omega"]


def seasonal(flow: Flow, dt: float, params: Params) -> Flow:
    """A flow whose runs last whole seasons, so that the next can go on from t = 0."""
    period = season(params)
    return flow.with_step(min(dt, period / _LEAST_STEPS_A_SEASON)).with_period(period)


def plane_axes(*, columns: int, rows: int, span: tuple[float, float] = R0_RANGE) -> dict[str, Any]:
    return {
        "R0": axis("R0", np.linspace(*span, columns)),
        "delta": axis("delta", np.linspace(*DELTA_RANGE, rows)),
    }


def crowded_axes(*, columns: int, rows: int) -> dict[str, Any]:
    """Even in the root of R0, since the islands and the chaos at low R0 are narrow."""
    lowest, highest = np.sqrt(R0_RANGE)
    R0 = np.square(np.linspace(lowest, highest, columns)).round(6)
    return plane_axes(columns=columns, rows=rows) | {"R0": axis("R0", R0)}


def plane_share(holds: xr.DataArray) -> xr.DataArray:
    """The share of the area of an (R0, delta) plane, however its cells are spaced."""
    area = _widths(holds["R0"]) * _widths(holds["delta"])
    return (area * holds).sum(["R0", "delta"]) / area.sum()


def _widths(along: xr.DataArray) -> xr.DataArray:
    """Each cell reaches halfway to its neighbours, and not beyond the ends."""
    padded = np.pad(along.values, 1, mode="edge")
    return along.copy(data=(padded[2:] - padded[:-2]) / 2)


def listed(values: Any) -> xr.DataArray:
    return xr.DataArray(np.asarray(values), dims="cell")


def subset(params: Params, chosen: Any) -> dict[str, Any]:
    return {name: value[chosen] if np.ndim(value) else value for name, value in params.items()}


def cell_by_cell(measure: Callable[[Params], Columns], params: Params, *extra: str) -> xr.Dataset:
    """Hand `measure` the grid as lists along "cell", in chunks that bound its memory.

    `extra` names any further dimensions that its results have.
    """
    names = [name for name, value in params.items() if np.ndim(value)]
    swept = xr.broadcast(*(params[name] for name in names))
    flat = {**params, **{n: listed(v.values.ravel()) for n, v in zip(names, swept, strict=True)}}
    like = swept[0]
    chunks = [measure(subset(flat, slice(k, k + _CHUNK))) for k in range(0, like.size, _CHUNK)]
    columns = {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    shaped = {name: x.reshape(like.shape + x.shape[1:]) for name, x in columns.items()}
    return xr.Dataset({name: ((*like.dims, *extra), x) for name, x in shaped.items()}, like.coords)


def after_first_wave(system: Flow, params: Params, steps: Steps) -> np.ndarray:
    """Each listed cell's state after the first wave."""
    flow = seasonal(system, steps.fine, params)
    run = orbit(flow, STARTS[system], transient=OPENING, duration=0, params=params)
    return np.stack([run[name].values[:, -1] for name in system.variables], axis=-1)


def states(
    system: Flow,
    dt: float,
    start: np.ndarray,
    params: Params,
    *,
    transient: float = 0,
    duration: float = 0,
) -> np.ndarray:
    """Once a season, as (cell, time, variable). NaN for a cell that fails, or had failed."""
    flow = seasonal(system, dt, params)
    run = orbit(flow, as_start(start), transient=transient, duration=duration, params=params)
    found = np.stack([run[name].values for name in system.variables], axis=-1)
    found[np.isnan(start).any(axis=1)] = np.nan
    return found


def as_start(state: np.ndarray) -> list[xr.DataArray]:
    """A failed cell goes on from 0, and the caller drops its result."""
    return [listed(column) for column in np.nan_to_num(state).T]


def rounded(values: xr.DataArray, *, bits: int) -> xr.DataArray:
    """To multiples of 2^-bits: digits beyond the accuracy would treble the size of the files."""
    return (values * 2.0**bits).round() / 2.0**bits
