"""Exponents, attractors and fixed points along a or c (Figs. 1 and 3)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.li2010.experiments import equilibria
from reproductions.li2010.model import EPIDEMIC, start_at
from sircore import axis, lyapunov, orbit, periods, portable

# The stretch of c that Fig. 3 magnifies, and the values of a in the phase portraits.
OSCILLATING_C = (0.28, 0.345)
PORTRAITS = [0.455, 0.475, 0.49, 0.52]
_PORTRAIT_POINTS = 4_000


@dataclass(frozen=True, kw_only=True)
class ParameterScan:
    values: int  # of the swept parameter
    transient: int
    duration: int  # of the average that gives the exponents
    kept: int  # states in the orbit diagram, for each value


_scan_experiment = experiment(
    draft=ParameterScan(values=150, transient=2_000, duration=2_000, kept=60),
    standard=ParameterScan(values=800, transient=20_000, duration=20_000, kept=100),
    paper=ParameterScan(values=4_000, transient=100_000, duration=200_000, kept=400),
    steps=lambda s: s.values * (3 * s.transient + 2 * s.duration),
)


def _along(run: Run, scan: ParameterScan, name: str, values: np.ndarray) -> xr.Dataset:
    params = run.params(EPIDEMIC, **{name: axis(name, values)})
    start = start_at(params["c"])
    common: dict[str, Any] = {"transient": scan.transient, "params": params}
    spectrum = lyapunov(EPIDEMIC, start, duration=scan.duration, count=2, **common)
    points = equilibria.both_points(params)
    onset = equilibria.neimark_sacker(run.params(EPIDEMIC), along=name)
    return xr.Dataset(
        {
            "exponents": spectrum["exponents"],
            "status": spectrum["status"],
            "S": orbit(EPIDEMIC, start, duration=scan.kept - 1, **common)["S"],
            "fixed_S": points["S"].where(points["I"] >= -1e-12),
            "fixed_stable": points["stable"],
            # Its last digits come from LAPACK, and differ between processors.
            "neimark_sacker": onset["critical"].round(9),
        }
    )


def _portraits(run: Run, scan: ParameterScan) -> xr.Dataset:
    params = run.params(EPIDEMIC, a=xr.DataArray(PORTRAITS, dims="portrait"))
    start = start_at(params["c"])
    common: dict[str, Any] = {"transient": scan.transient, "params": params}
    states = orbit(EPIDEMIC, start, duration=_PORTRAIT_POINTS - 1, **common).rename(time="step")
    spectrum = lyapunov(EPIDEMIC, start, duration=scan.duration, count=2, **common)
    portraits = {
        "portrait_S": states["S"],
        "portrait_I": states["I"],
        "portrait_exponent": spectrum["exponents"].sel(index=0, drop=True),
        "portrait_period": periods(EPIDEMIC, start, duration=200, **common)["period"],
    }
    return xr.Dataset(portraits).drop_vars("a").assign_coords(portrait=PORTRAITS)


@_scan_experiment
def growth_scan(run: Run, scan: ParameterScan) -> xr.Dataset:
    return _along(run, scan, "a", np.linspace(0, 1, scan.values + 1)[1:])


@_scan_experiment
def crowding_scan(run: Run, scan: ParameterScan) -> xr.Dataset:
    """The scan along c, up to that of Fig. 4, with half the values where the orbit oscillates."""
    half = scan.values // 2
    values = np.union1d(portable.geomspace(0.2, 30, half), np.linspace(*OSCILLATING_C, half))
    return _along(run, scan, "c", values)


@_scan_experiment
def growth_route(run: Run, scan: ParameterScan) -> xr.Dataset:
    values = np.linspace(0.43, 0.56, scan.values + 1)[1:]
    return _along(run, scan, "a", values).assign(_portraits(run, scan))
