"""Exponents, attractors and fixed points along a or c (Figs. 1 and 3), and over both."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Experiment, Run, experiment
from reproductions.li2010.model import EPIDEMIC, START
from sircore import fixed_points, lyapunov, normal_form, orbit, periods


@dataclass(frozen=True)
class Scan:
    values: int
    transient: int
    duration: int
    kept: int


@dataclass(frozen=True)
class Plane:
    columns: int
    rows: int
    steps: int


def _scan_of(*, values: int) -> Callable[..., Experiment[Scan]]:
    return experiment(
        draft=Scan(150, 2_000, 2_000, 60),
        standard=Scan(values, 20_000, 20_000, 100),
        paper=Scan(4_000, 100_000, 200_000, 400),
        steps=lambda s: s.values * (3 * s.transient + 2 * s.duration),
    )


_scan = _scan_of(values=800)
_PORTRAIT_POINTS = 4_000


def equilibria(params: dict[str, Any]) -> xr.Dataset:
    """E1 and E2 along "point". The printed formulas serve only as Newton's guesses."""
    a, b, c = (xr.DataArray(params[name]) for name in "abc")
    is_e1 = xr.DataArray([True, False], {"point": ["E1", "E2"]})
    guess = xr.where(is_e1, a / c, 1 / np.sqrt(b)), xr.where(is_e1, 0, (a * np.sqrt(b) - c) / b)
    return fixed_points(EPIDEMIC, guess, params=params)


def neimark_sacker(params: dict[str, Any], along: str) -> xr.Dataset:
    """Where E2 loses its stability to an invariant circle."""
    a, b, c = (params[name] for name in "abc")
    guess = params | {along: {"a": 1.9 * c / np.sqrt(b), "c": 0.55 * a * np.sqrt(b)}[along]}
    point = equilibria(guess).sel(point="E2", drop=True)
    return normal_form(EPIDEMIC, (point["S"], point["I"]), along=along, params=guess)


def axis(name: str, values: Any) -> xr.DataArray:
    return xr.DataArray(values, {name: values})


def _along(run: Run, scan: Scan, name: str, low: float, high: float) -> xr.Dataset:
    values = axis(name, np.linspace(low, high, scan.values + 1)[1:])
    params = run.params(EPIDEMIC, **{name: values})
    common: dict[str, Any] = {"transient": scan.transient, "params": params}
    spectrum = lyapunov(EPIDEMIC, START, duration=scan.duration, count=2, **common)
    points = equilibria(params)
    return xr.Dataset(
        {
            "exponents": spectrum["exponents"],
            "status": spectrum["status"],
            "S": orbit(EPIDEMIC, START, duration=scan.kept - 1, **common)["S"],
            "fixed_S": points["S"].where(points["I"] >= -1e-12),
            "fixed_stable": points["stable"],
            # Its last digits come from LAPACK, and differ between processors.
            "neimark_sacker": neimark_sacker(run.params(EPIDEMIC), name)["critical"].round(9),
        }
    )


def _portraits(run: Run, scan: Scan, name: str, values: list[float]) -> xr.Dataset:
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


@_scan
def growth_scan(run: Run, scan: Scan) -> xr.Dataset:
    return _along(run, scan, "a", 0, 1)


# The oscillations fill a twentieth of the range of c.
@_scan_of(values=2_000)
def crowding_scan(run: Run, scan: Scan) -> xr.Dataset:
    return _along(run, scan, "c", 0, 1)


@_scan
def growth_route(run: Run, scan: Scan) -> xr.Dataset:
    portraits = _portraits(run, scan, "a", [0.455, 0.475, 0.49, 0.52])
    return _along(run, scan, "a", 0.43, 0.56).assign(portraits)


@_scan
def crowding_route(run: Run, scan: Scan) -> xr.Dataset:
    portraits = _portraits(run, scan, "c", [0.292, 0.307, 0.322, 0.332])
    return _along(run, scan, "c", 0.275, 0.345).assign(portraits)


@experiment(
    draft=Plane(75, 50, 1_000),
    standard=Plane(600, 400, 2_000),
    paper=Plane(1_500, 1_000, 20_000),
    steps=lambda s: 4 * s.columns * s.rows * s.steps,
)
def parameter_plane(run: Run, plane: Plane) -> xr.Dataset:
    """Rescaling S and I removes b, so the plane of a and k = c / sqrt(b) holds every case."""
    a = axis("a", (np.arange(plane.columns) + 0.5) * 4.5 / plane.columns)
    k = axis("k", (np.arange(plane.rows) + 0.5) * 3.5 / plane.rows)
    printed = run.params(EPIDEMIC)
    root = np.sqrt(printed["b"])
    params = run.params(EPIDEMIC, a=a, c=k * root)
    # Beside E2 where it is positive, and beside E1 elsewhere.
    start = 1.001 * np.minimum(1, a / k) / root, (np.maximum(0, a - k) + 1e-3) / root
    spectrum = lyapunov(
        EPIDEMIC, start, transient=plane.steps, duration=plane.steps, count=2, params=params
    )
    largest = spectrum["exponents"].sel(index=0, drop=True).drop_vars("c")
    return xr.Dataset(
        {"exponent": largest, "printed_a": printed["a"], "printed_k": printed["c"] / root}
    )
