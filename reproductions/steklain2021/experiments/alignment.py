"""SALI by two methods: from the differences between whole orbits, and from tangent vectors."""

import functools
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
    as_start,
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

    @property
    def vectors(self) -> np.ndarray | None:
        return None if self.oblique else np.eye(2, len(self.flow.variables))


# Readings of one flow share its run. From the first two axes no vector gains a part in v.
TANGENTS = {
    "(s, i, r)": VariationalFlow(SIRV),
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
    shifts = np.vstack([offset * np.eye(2, 3) for offset in offsets])
    measure = functools.partial(_gaps, steps=steps, shifts=shifts, lengths=lengths)
    gaps = cell_by_cell(measure, params, "neighbour", "variable", "length")["gaps"]
    pairs = xr.DataArray(np.arange(len(shifts)).reshape(-1, 2), dims=["offset", "vector"])
    return gaps.isel(neighbour=pairs).assign_coords(
        offset=list(offsets), variable=list(SIR.variables), length=list(lengths)
    )


def _gaps(params: Params, *, steps: Steps, shifts: np.ndarray, lengths: Sequence[int]) -> Columns:
    """The gaps (cell, neighbour, variable, length).

    A neighbour is run only while it can tell something: once it has met the orbit to the last bit
    it stays on it, and once either has underflowed there is no gap.
    """
    count = max(map(np.size, params.values()))
    central = np.tile(STARTS[SIR], (count, 1))
    neighbours = central[:, None] + shifts
    gaps = neighbours - central[:, None]
    found = []
    for k, time in enumerate(np.diff([0, OPENING, *lengths])):
        stepped = seasonal(SIR, steps.coarse if k else steps.fine, params)
        apart = np.abs(gaps).max(axis=-1) > 0
        cells = np.flatnonzero(apart.any(axis=1))
        central[cells] = _states_after(stepped, central[cells], subset(params, cells), time)
        cells, which = np.nonzero(apart & np.isfinite(central[:, :1]))
        neighbours[cells, which] = _states_after(
            stepped, neighbours[cells, which], subset(params, cells), time
        )
        gaps = np.where(apart[..., None], neighbours - central[:, None], gaps)
        found.append(gaps)
    return {"gaps": np.stack(found[1:], axis=-1)}


def _states_after(flow: Flow, start: np.ndarray, params: Params, time: float) -> np.ndarray:
    """The states (cell, variable) after a time, or NaN where i has underflowed."""
    if len(start) == 0:
        return start
    run = orbit(flow, as_start(start), transient=time, duration=0, params=params)
    unflagged(run.where(run["status"] != Status.UNDERFLOW, 0))
    return np.column_stack([run[name] for name in flow.variables])


def sali_of_deviations(gaps: xr.DataArray) -> xr.DataArray:
    """log10 of SALI. NaN also where a neighbour has met the orbit to the last bit."""

    def norm(vectors: xr.DataArray) -> xr.DataArray:
        squares = (vectors * vectors).sum("variable", skipna=False)
        return squares.copy(data=np.sqrt(squares.values))

    first, second = (gaps / norm(gaps)).transpose("vector", ...)
    return _logarithm(norm(first - second).clip(max=norm(first + second)))


def sali_of_tangents(
    params: Params, steps: Steps, *, flow: Flow, lengths: Sequence[int]
) -> xr.DataArray:
    """log10 of SALI in those of the TANGENTS that a flow carries, along "length" and "pair".

    Cells in which i underflows are run again in logarithms.
    """
    pairs = {name: reading.vectors for name, reading in TANGENTS.items() if reading.flow is flow}

    def run(integrated: Flow, cells: Params) -> xr.Dataset:
        return sali_at(
            seasonal(integrated, steps.coarse, cells),
            STARTS[flow],
            times=lengths,
            vectors=pairs,
            opening=(OPENING, steps.fine),
            params=cells,
        )

    def measure(cells: Params) -> Columns:
        found = run(flow, cells)
        if (lost := found["status"].values == Status.UNDERFLOW).any():
            again = run(without_underflow(flow), subset(cells, lost))
            for name in ("sali", "status"):
                found[name].values[lost] = again[name].values
        return {"sali": unflagged(found)["sali"].values}

    index = cell_by_cell(measure, params, "length", "pair")["sali"]
    return _logarithm(index.assign_coords(length=list(lengths), pair=list(pairs)))


def is_marked(log_sali: xr.DataArray) -> xr.DataArray:
    """Whether the paper's rule calls a cell chaotic."""
    return log_sali < round(math.log10(CHAOTIC_SALI_BELOW))


def _logarithm(index: xr.DataArray) -> xr.DataArray:
    return rounded(index.copy(data=portable.log10(index.values.clip(FLOOR))), bits=6)
