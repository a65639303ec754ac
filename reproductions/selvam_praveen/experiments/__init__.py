"""The four examples, and the model along alpha and along r."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.model import (
    EXAMPLE_4_BETAS,
    EXAMPLES,
    LARGE_ALPHA,
    REDUCED,
    RESTORED_BETA,
    SIR,
    START,
)
from sircore import fixed_points, lyapunov, normal_form, orbit, periods

ASSUMPTIONS = [
    f"Examples 1-3 give no α. We use Example 4's {SIR.defaults['alpha']:g}, and also show "
    f"{LARGE_ALPHA:g}, the least whole number that gives Example 1 an R0 below 1.",
    f"Examples 1-3 give no λ. We use Example 4's {SIR.defaults['lambda_']:g}; it affects only R.",
    f"No start is given. The figures begin at (S, I, R) = {START}.",
    "Figs. 5 and 6 come with no parameters. We use Example 3's, with r from 1 to 4, and choose one "
    "r from each regime for Fig. 6.",
    "The a in the paper's formulas is read as the α of Eq. 1.",
]

REGIMES = [1.08, 2.0, 2.4, 3.2, 3.48, 3.98]
# Near r = 4, a chaotic transient can last tens of thousands of steps.
TRANSIENT = 200_000
PORTRAIT_POINTS = 3_000


@dataclass(frozen=True)
class Series:
    steps: int


@dataclass(frozen=True)
class Scan:
    values: int
    transient: int
    duration: int
    kept: int


_series = experiment(
    draft=Series(600), standard=Series(600), paper=Series(5_000), steps=lambda s: 3 * s.steps
)
_scan = experiment(
    draft=Scan(150, 2_000, 2_000, 60),
    standard=Scan(750, TRANSIENT, 20_000, 120),
    paper=Scan(4_000, TRANSIENT, 200_000, 400),
    steps=lambda s: s.values * (2 * s.transient + s.duration),
)


def axis(name: str, values: Any) -> xr.DataArray:
    return xr.DataArray(values, {name: values})


def r0(params: dict[str, Any]) -> Any:
    return algebra.evaluated(algebra.reproduction_number(), params)


def endemic_point(params: dict[str, Any]) -> xr.Dataset:
    guess = tuple(xr.DataArray(algebra.evaluated(x, params)) for x in algebra.equilibria()[1])
    return fixed_points(REDUCED, guess, params=params)


def neimark_sacker(params: dict[str, Any], along: str) -> xr.Dataset:
    """The endemic point's bifurcation that is nearest to the given parameters."""
    point = endemic_point(params).fillna(0)
    return normal_form(REDUCED, (point["S"], point["I"]), along=along, params=params)


def largest_exponent(params: dict[str, Any], transient: int, duration: int) -> xr.DataArray:
    """Of Eq. 2, as R only follows I and would add its own ln(1 - lambda)."""
    spectrum = lyapunov(REDUCED, START[:2], transient=transient, duration=duration, params=params)
    return spectrum["exponents"].sel(index=0, drop=True)


def _example(run: Run, series: Series, number: int, *alphas: float) -> xr.Dataset:
    cases = []
    for alpha in alphas:
        params = run.params(SIR, **EXAMPLES[number], alpha=alpha)
        states = orbit(SIR, START, duration=series.steps, params=params).drop_attrs()
        cases.append(states.assign(alpha=params["alpha"], R0=r0(params)))
    return xr.concat(cases, "case")


_ALPHA: Any = SIR.defaults["alpha"]


@_series
def example_1(run: Run, series: Series) -> xr.Dataset:
    return _example(run, series, 1, LARGE_ALPHA, _ALPHA)


@_series
def example_2(run: Run, series: Series) -> xr.Dataset:
    return _example(run, series, 2, _ALPHA, LARGE_ALPHA)


@_series
def example_3(run: Run, series: Series) -> xr.Dataset:
    return _example(run, series, 3, _ALPHA)


@_series
def example_4(run: Run, series: Series) -> xr.Dataset:
    params = run.params(SIR, **EXAMPLES[4], beta=axis("beta", [*EXAMPLE_4_BETAS, RESTORED_BETA]))
    return orbit(SIR, START, duration=series.steps, params=params).assign(R0=r0(params))


@_scan
def alpha_scan(run: Run, scan: Scan) -> xr.Dataset:
    alpha = axis("alpha", np.linspace(0, 10, scan.values + 1)[1:])
    examples = []
    for number in (1, 2, 3):
        params = run.params(SIR, **EXAMPLES[number], alpha=alpha)
        threshold = algebra.evaluated(algebra.threshold(algebra.alpha), params)
        examples.append(xr.Dataset({"R0": r0(params), "threshold": threshold}))
    states = orbit(SIR, START, transient=scan.transient, duration=scan.kept - 1, params=params)
    return xr.concat(examples, axis("example", [1, 2, 3])).assign(S=states["S"])


@_scan
def growth_scan(run: Run, scan: Scan) -> xr.Dataset:
    r = axis("r", np.linspace(1, 4, scan.values + 1)[1:])
    params = run.params(REDUCED, r=r)
    states = orbit(
        REDUCED, START[:2], transient=scan.transient, duration=scan.kept - 1, params=params
    )
    return states[["S", "status"]].assign(
        exponent=largest_exponent(params, scan.transient, scan.duration),
        invasion=algebra.evaluated(algebra.threshold(algebra.r), params),
        # Its last digits come from LAPACK, and differ between processors.
        neimark_sacker=neimark_sacker(run.params(REDUCED) | {"r": 2.5}, "r")["critical"].round(9),
    )


@_scan
def regimes(run: Run, scan: Scan) -> xr.Dataset:
    params = run.params(REDUCED, r=axis("r", REGIMES))
    cycle = periods(REDUCED, START[:2], transient=scan.transient, duration=200, params=params)
    late = orbit(
        REDUCED, START[:2], transient=scan.transient, duration=PORTRAIT_POINTS - 1, params=params
    ).rename(time="step")
    return orbit(REDUCED, START[:2], duration=200, params=params).assign(
        portrait_S=late["S"],
        portrait_I=late["I"],
        exponent=largest_exponent(params, scan.transient, scan.duration),
        period=cycle["period"],
        R0=r0(params),
    )
