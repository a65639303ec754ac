"""Figs. 1 and 2: the rates between the compartments, and one time series."""

from dataclasses import dataclass

import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024 import algebra, printed
from reproductions.gabrick2024.model import PAPER_STEP, SEIRS, START
from sircore import orbit

ASSUMPTIONS = ["Fig. 2 gives no start; we use Sec. III's."]


@dataclass(frozen=True, kw_only=True)
class NoSettings:
    """The settings of an experiment that is pure algebra: none."""


@experiment(draft=NoSettings(), standard=NoSettings(), paper=NoSettings(), steps=lambda _: 0)
def flow_rates(run: Run, _: NoSettings) -> xr.Dataset:
    rates = algebra.arrow_rates(run.params(SEIRS))
    return xr.Dataset({name: float(rate) for name, rate in rates.items()})


@dataclass(frozen=True, kw_only=True)
class SolutionSampling:
    every: float  # years


@experiment(
    draft=SolutionSampling(every=0.01),
    standard=SolutionSampling(every=0.005),
    paper=SolutionSampling(every=PAPER_STEP),
    steps=lambda _: 2e4,
)
def solution(run: Run, sampling: SolutionSampling) -> xr.Dataset:
    params = run.params(SEIRS, **printed.FIG2_PARAMETERS)
    series = orbit(SEIRS, START, transient=10, duration=10, every=sampling.every, params=params)
    return series.assign(r=1 - series["s"] - series["e"] - series["i"])
