"""The orbits of Examples 1-4 (Figs. 1-4)."""

from dataclasses import dataclass
from typing import Any

import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.selvam_praveen.experiments import measures
from reproductions.selvam_praveen.model import (
    EXAMPLE_4_BETAS,
    EXAMPLES,
    LARGE_ALPHA,
    RESTORED_BETA,
    SIR,
    START,
)
from sircore import axis, orbit

EXAMPLE_4_ALPHA: Any = SIR.defaults["alpha"]


@dataclass(frozen=True, kw_only=True)
class OrbitLength:
    steps: int


_orbit_experiment = experiment(
    draft=OrbitLength(steps=600),
    standard=OrbitLength(steps=600),
    paper=OrbitLength(steps=5_000),
    steps=lambda s: 3 * s.steps,
)


def _example(run: Run, length: OrbitLength, *, number: int, alphas: list[float]) -> xr.Dataset:
    cases = []
    for alpha in alphas:
        params = run.params(SIR, **EXAMPLES[number], alpha=alpha)
        states = orbit(SIR, START, duration=length.steps, params=params).drop_attrs()
        cases.append(states.assign(alpha=params["alpha"], R0=measures.r0(params)))
    return xr.concat(cases, "case")


@_orbit_experiment
def example_1(run: Run, length: OrbitLength) -> xr.Dataset:
    return _example(run, length, number=1, alphas=[LARGE_ALPHA, EXAMPLE_4_ALPHA])


@_orbit_experiment
def example_2(run: Run, length: OrbitLength) -> xr.Dataset:
    return _example(run, length, number=2, alphas=[EXAMPLE_4_ALPHA, LARGE_ALPHA])


@_orbit_experiment
def example_3(run: Run, length: OrbitLength) -> xr.Dataset:
    return _example(run, length, number=3, alphas=[EXAMPLE_4_ALPHA])


@_orbit_experiment
def example_4(run: Run, length: OrbitLength) -> xr.Dataset:
    params = run.params(SIR, **EXAMPLES[4], beta=axis("beta", [*EXAMPLE_4_BETAS, RESTORED_BETA]))
    return orbit(SIR, START, duration=length.steps, params=params).assign(R0=measures.r0(params))
