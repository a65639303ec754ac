"""SALI by two methods: from the differences between whole orbits, and from tangent vectors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import unflagged
from reproductions.steklain2021.experiments.grids import (
    OPENING,
    Columns,
    Params,
    Steps,
    cell_by_cell,
    rounded,
    seasonal,
    subset,
)
from reproductions.steklain2021.model import SI, SI_IN_LOGS, SIR, SIRV, STARTS, without_underflow
from reproductions.steklain2021.printed import CHAOTIC_SALI_BELOW
from sircore import Flow, Status, orbit, portable, sali_at

# Below this, SALI is rounding error.
FLOOR = 1e-16


@dataclass(frozen=True)
class VariationalFlow:
    """The flow whose variables carry the two vectors, which start along its first axes or none."""

    flow: Flow
    oblique: bool = False


# From the first two axes no vector gains a part in v, so that reading would repeat (s, i, r).
TANGENTS = {
    "(s, i, r)": VariationalFlow(SIR),
    "(s, i)": VariationalFlow(SI),
    "(s, ln i)": VariationalFlow(SI_IN_LOGS),
    "(s, i) oblique": VariationalFlow(SI, oblique=True),
    "(s, i, r, v) oblique": VariationalFlow(SIRV, oblique=True),
}


def deviations(
    params: Params, steps: Steps, *, offsets: Sequence[float], lengths: Sequence[int]
) -> xr.DataArray:
    """Two neighbouring orbits less the paper's, along "offset", "vector", "variable" and "length".

    The neighbours start off by an offset in s and in i, and are never drawn back. NaN from where i
    has underflowed and would have returned, since what follows is no solution of the equations.
    """
    shifts = np.vstack([np.zeros(3), *(offset * np.eye(2, 3) for offset in offsets)])
    state = [xr.DataArray(column, dims="orbit") for column in (STARTS[SIR] + shifts).T]
    ends, lost = [], xr.DataArray(False)
    for k, time in enumerate(np.diff([0, OPENING, *lengths])):
        flow = seasonal(SIR, steps.coarse if k else steps.fine, params)
        run = orbit(flow, state, transient=time, duration=0, params=params).isel(time=0, drop=True)
        underflow = run["status"] == Status.UNDERFLOW
        run, lost = unflagged(run.where(~underflow, 0)), lost | underflow
        state = [run[name] for name in SIR.variables]
        ends.append(xr.concat(state, "variable").where(~lost))
    orbits = xr.concat(ends[1:], "length")
    neighbours = xr.DataArray(np.arange(1, len(shifts)).reshape(-1, 2), dims=["offset", "vector"])
    gaps = orbits.isel(orbit=neighbours) - orbits.isel(orbit=0)
    return gaps.assign_coords(
        offset=list(offsets), variable=list(SIR.variables), length=list(lengths)
    )


def sali_of_deviations(gaps: xr.DataArray) -> xr.DataArray:
    """log10 of SALI. NaN also where a neighbour has met the orbit to the last bit."""

    def norm(vectors: xr.DataArray) -> xr.DataArray:
        squares = (vectors * vectors).sum("variable", skipna=False)
        return squares.copy(data=np.sqrt(squares.values))

    first, second = (gaps / norm(gaps)).transpose("vector", ...)
    return _logarithm(norm(first - second).clip(max=norm(first + second)))


def sali_of_tangents(
    params: Params, steps: Steps, *, tangents: VariationalFlow, lengths: Sequence[int]
) -> xr.DataArray:
    """log10 of SALI, along "length". Cells in which i underflows are run again in logarithms."""

    def run(flow: Flow, cells: Params) -> xr.Dataset:
        return sali_at(
            seasonal(flow, steps.coarse, cells),
            STARTS[tangents.flow],
            times=lengths,
            vectors=None if tangents.oblique else np.eye(2, len(flow.variables)),
            opening=(OPENING, steps.fine),
            params=cells,
        )

    def measure(cells: Params) -> Columns:
        found = run(tangents.flow, cells)
        if (lost := found["status"].values == Status.UNDERFLOW).any():
            again = run(without_underflow(tangents.flow), subset(cells, lost))
            for name in ("sali", "status"):
                found[name].values[lost] = again[name].values
        return {"sali": unflagged(found)["sali"].values}

    index = cell_by_cell(measure, params, "length")["sali"]
    return _logarithm(index.assign_coords(length=list(lengths)))


def is_marked(log_sali: xr.DataArray) -> xr.DataArray:
    """Whether the paper's rule calls a cell chaotic."""
    return log_sali < round(math.log10(CHAOTIC_SALI_BELOW))


def _logarithm(index: xr.DataArray) -> xr.DataArray:
    return rounded(index.copy(data=portable.log10(index.values.clip(FLOOR))), bits=6)
