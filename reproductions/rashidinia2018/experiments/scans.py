"""Orbit diagrams and exponents along h, with and without seasons: Figs. 1 and 3-5."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.rashidinia2018.experiments.algebra import contact_rate, neimark_sacker_step
from reproductions.rashidinia2018.experiments.exponents import (
    Params,
    Scan,
    corrected_params,
    largest_exponent,
)
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, SIR, START
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON, GREATEST_EPSILON
from sircore import orbit

WIDE_RANGE = (0.1, 8.5)
YEARS_SHOWN = 4

diagram_experiment = experiment(
    draft=Scan(241, 2_000, 5_000, kept=56),
    standard=Scan(961, 20_000, 100_000, kept=84),
    paper=Scan(4801, 100_000, 1_000_000, kept=280),
    steps=Scan.steps,
)


@dataclass(frozen=True)
class Sampling:
    per_year: int


@diagram_experiment
def unforced_diagram(run: Run, scan: Scan) -> xr.Dataset:
    return _diagram(corrected_params(run, h=scan.grid()), scan)


@diagram_experiment
def forced_diagram(run: Run, scan: Scan) -> xr.Dataset:
    return _diagram(corrected_params(run, h=scan.grid(), epsilon=EXAMPLE_EPSILON), scan)


@experiment(
    draft=Scan(169, 2_000, 2_000, kept=28),
    standard=Scan(841, 20_000, 20_000, kept=84),
    paper=Scan(8401, 100_000, 100_000, kept=140),
    steps=lambda scan: 3 * scan.steps(),
)
def printed_diagram(run: Run, scan: Scan) -> xr.Dataset:
    """A wide range of h as printed, and the paper's range with each of the two birth rates."""
    params = run.params(SIR, h=scan.grid(WIDE_RANGE))
    both = run.params(SIR, alpha=[params["alpha"], CORRECTED_ALPHA], h=scan.grid())
    each = [_diagram(both | {"alpha": alpha}, scan)[["S", "exponent"]] for alpha in both["alpha"]]
    compared = xr.concat(each, "birth_rate").assign(alpha=("birth_rate", both["alpha"]))
    names = {name: f"compared_{name}" for name in ("alpha", "h", "S", "exponent")}
    wide = _diagram(params, scan).assign(neimark_sacker=neimark_sacker_step(params))
    return wide.assign(compared.rename(names))


@experiment(draft=Sampling(100), standard=Sampling(400), paper=Sampling(2000), steps=lambda _: 0)
def seasons(run: Run, sampling: Sampling) -> xr.Dataset:
    params = run.params(SIR, epsilon=EXAMPLE_EPSILON)
    time = np.linspace(0, YEARS_SHOWN, YEARS_SHOWN * sampling.per_year + 1)
    return xr.Dataset({"beta": ("time", contact_rate(params, time))}, {"time": time})


@experiment(
    draft=Scan(121, 2_000, 5_000, across=40),
    standard=Scan(481, 4_000, 20_000, across=160),
    paper=Scan(2401, 20_000, 200_000, across=750),
    steps=Scan.steps,
)
def seasonality_plane(run: Run, scan: Scan) -> xr.Dataset:
    epsilon = np.linspace(0, GREATEST_EPSILON, scan.across + 1)[1:]
    params = corrected_params(run, h=scan.grid(), epsilon=epsilon)
    return xr.Dataset({"exponent": largest_exponent(params, scan.transient, scan.duration)})


def _diagram(params: Params, scan: Scan) -> xr.Dataset:
    states = orbit(SIR, START, transient=scan.transient, duration=scan.kept - 1, params=params)
    exponent = largest_exponent(params, scan.transient, scan.duration)
    return xr.Dataset({"S": states["S"], "I": states["I"], "exponent": exponent})
