"""Exponents, attractors and fixed points along a or c (Figs. 1 and 3)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Experiment, Run, experiment
from reproductions.li2010.experiments import equilibria
from reproductions.li2010.model import EPIDEMIC, START
from sircore import axis, lyapunov, orbit, periods

_PORTRAIT_POINTS = 4_000


@dataclass(frozen=True, kw_only=True)
class ParameterScan:
    values: int  # of the swept parameter
    transient: int
    duration: int  # of the average that gives the exponents
    kept: int  # states in the orbit diagram, for each value


def _scan_experiment(*, values: int) -> Callable[..., Experiment[ParameterScan]]:
    return experiment(
        draft=ParameterScan(values=150, transient=2_000, duration=2_000, kept=60),
        standard=ParameterScan(values=values, transient=20_000, duration=20_000, kept=100),
        paper=ParameterScan(values=4_000, transient=100_000, duration=200_000, kept=400),
        steps=lambda s: s.values * (3 * s.transient + 2 * s.duration),
    )


def _along(run: Run, scan: ParameterScan, name: str, *, low: float, high: float) -> xr.Dataset:
    values = axis(name, np.linspace(low, high, scan.values + 1)[1:])
    params = run.params(EPIDEMIC, **{name: values})
    common: dict[str, Any] = {"transient": scan.transient, "params": params}
    spectrum = lyapunov(EPIDEMIC, START, duration=scan.duration, count=2, **common)
    points = equilibria.both_points(params)
    onset = equilibria.neimark_sacker(run.params(EPIDEMIC), along=name)
    return xr.Dataset(
        {
            "exponents": spectrum["exponents"],
            "status": spectrum["status"],
            "S": orbit(EPIDEMIC, START, duration=scan.kept - 1, **common)["S"],
            "fixed_S": points["S"].where(points["I"] >= -1e-12),
            "fixed_stable": points["stable"],
            # Its last digits come from LAPACK, and differ between processors.
            "neimark_sacker": onset["critical"].round(9),
        }
    )


def _portraits(run: Run, scan: ParameterScan, name: str, *, values: list[float]) -> xr.Dataset:
    params = run.params(EPIDEMIC, **{name: xr.DataArray(values, dims="portrait")})
    common: dict[str, Any] = {"transient": scan.transient, "params": params}
    states = orbit(EPIDEMIC, START, duration=_PORTRAIT_POINTS - 1, **common).rename(time="step")
    spectrum = lyapunov(EPIDEMIC, START, duration=scan.duration, count=2, **common)
    portraits = {
        "portrait_S": states["S"],
        "portrait_I": states["I"],
        "portrait_exponent": spectrum["exponents"].sel(index=0, drop=True),
        "portrait_period": periods(EPIDEMIC, START, duration=200, **common)["period"],
    }
    return xr.Dataset(portraits).drop_vars(name).assign_coords(portrait=values)


@_scan_experiment(values=800)
def growth_scan(run: Run, scan: ParameterScan) -> xr.Dataset:
    return _along(run, scan, "a", low=0, high=1)


# The oscillations fill a twentieth of the range of c.
@_scan_experiment(values=2_000)
def crowding_scan(run: Run, scan: ParameterScan) -> xr.Dataset:
    return _along(run, scan, "c", low=0, high=1)


@_scan_experiment(values=800)
def growth_route(run: Run, scan: ParameterScan) -> xr.Dataset:
    portraits = _portraits(run, scan, "a", values=[0.455, 0.475, 0.49, 0.52])
    return _along(run, scan, "a", low=0.43, high=0.56).assign(portraits)


@_scan_experiment(values=800)
def crowding_route(run: Run, scan: ParameterScan) -> xr.Dataset:
    portraits = _portraits(run, scan, "c", values=[0.292, 0.307, 0.322, 0.332])
    return _along(run, scan, "c", low=0.275, high=0.345).assign(portraits)
