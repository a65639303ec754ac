"""Which reading of the omitted settings gives the pictures that the text describes?"""

import itertools

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.alignment import (
    TANGENTS,
    deviations,
    sali_of_deviations,
    sali_of_tangents,
)
from reproductions.steklain2021.experiments.features import described, shapes
from reproductions.steklain2021.experiments.grids import CAREFUL, Plane
from reproductions.steklain2021.experiments.inferred_setting import (
    LENGTH,
    OFFSET,
    PRINTED_RATE,
    yearly_death_rate,
)
from reproductions.steklain2021.model import SIR
from reproductions.steklain2021.printed import RATES
from sircore import axis

LENGTHS = (100, 200, 500, 1000, 2500, 5000, 7500, LENGTH, 15_000, 20_000)
_OFFSETS = (1e-4, OFFSET, 1e-6, 1e-8)
_TANGENT_FLOWS = tuple(dict.fromkeys(tangents.flow for tangents in TANGENTS.values()))


def _orbit_method(variables: str, offset: float) -> str:
    return f"orbits in ({', '.join(variables)}), offset {offset:.0e}".replace("e-0", "e-")


# The inferred method, and the usual one in the same variables.
INFERRED_METHOD, USUAL_METHOD = _orbit_method("sir", OFFSET), "tangents in (s, i, r)"


def _all_readings(run: Run, plane: Plane) -> xr.DataArray:
    """log10 of SALI along "indicator", "mu" and "length", without vaccination and with the most."""
    axes = {
        "mu": axis("mu", [PRINTED_RATE, yearly_death_rate(run)]),
        "p": axis("p", [RATES[0], RATES[-1]]),
        **plane.axes(),
    }
    gaps = deviations(run.params(SIR, **axes), plane.steps, offsets=_OFFSETS, lengths=LENGTHS)
    found = {
        _orbit_method(variables, offset): sali_of_deviations(
            gaps.sel(variable=list(variables), offset=offset, drop=True)
        )
        for variables, offset in itertools.product(("sir", "si"), _OFFSETS)
    }
    runs = {
        flow: sali_of_tangents(run.params(flow, **axes), plane.steps, flow=flow, lengths=LENGTHS)
        for flow in _TANGENT_FLOWS
    }
    for name, tangents in TANGENTS.items():
        found[f"tangents in {name}"] = runs[tangents.flow].sel(pair=name, drop=True)
    joined = xr.concat(list(found.values()), "indicator").assign_coords(indicator=list(found))
    return joined.transpose("indicator", "length", ...)


def best_fits(log_sali: xr.DataArray) -> xr.DataArray:
    """For each of 32 descriptions, the most features that any of the readings shows.

    The first is the paper's. The others are decoys, which put the main region in another corner or
    reverse some of the three trends. The share of them that the search fits is its chance level.
    """
    best = []
    for along_r0, along_delta in itertools.product((1, -1), repeat=2):
        mirrored = log_sali.isel(R0=np.s_[::along_r0], delta=np.s_[::along_delta])
        shape = shapes(mirrored.assign_coords(R0=log_sali["R0"].values))
        for grow, main, islands in itertools.product((True, False), repeat=3):
            seen = described(shape, islands_grow=grow, main_shrinks=main, islands_shrink=islands)
            best.append(seen.sum("feature").max().item())
    return xr.DataArray(best, dims="description")


def _cost(plane: Plane) -> float:
    """The steps for two death rates and two p. Tangents cost about three more orbits."""
    return 4 * (1 + 2 * len(_OFFSETS) + 4 * len(_TANGENT_FLOWS)) * plane.cost(LENGTHS[-1])


@experiment(
    draft=Plane(columns=27, rows=9),
    standard=Plane(columns=118, rows=41),
    paper=Plane(columns=313, rows=121, steps=CAREFUL),
    steps=_cost,
)
def readings(run: Run, plane: Plane) -> xr.Dataset:
    found = _all_readings(run, plane)
    shown = found.sel(indicator=[INFERRED_METHOD, USUAL_METHOD], length=LENGTH, p=0, drop=True)
    return xr.Dataset(
        {
            "seen": described(shapes(found)).astype(np.int8),
            "best_fit": best_fits(found),
            "log_sali": shown.rename(indicator="shown"),
        }
    )
