"""Sec. II: an infection with R0 up to 1 dies out."""

import numpy as np
import xarray as xr

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, below, reproduced
from reproductions.steklain2021.claims.common import under_each
from reproductions.steklain2021.claims.wave_runs import WAVE_STEPS
from reproductions.steklain2021.experiments.attractors import disease_free_exponent
from reproductions.steklain2021.experiments.death_rate import death_rates
from reproductions.steklain2021.model import SI
from sircore import axis


def dies_out(run: Run) -> Measured:
    axes = {"R0": axis("R0", np.linspace(0, 1, 5)), "delta": axis("delta", np.linspace(0, 1, 5))}

    def growth(mu: float) -> xr.DataArray:
        found = disease_free_exponent(run.params(SI, mu=mu, **axes), WAVE_STEPS.coarse)
        return found.assign_coords(formula=found["R0"] - 1 - mu)

    def gap(found: xr.DataArray) -> str:
        widest = abs(found - found["formula"]).max().item()
        return f"this rate equals R₀ − 1 − μ to within {widest:.0e}, whatever δ is"

    rates = {name: growth(mu) for name, mu in death_rates(run).items()}
    return under_each(rates, value=lambda found: found.max(), remark=gap)


CLAIMS = [
    Claim(
        name="dies-out-below-one",
        where="Sec. II",
        statement="An infection with R₀ ≤ 1 disappears. Compared: its greatest growth rate at the "
        "disease-free state, for any δ from 0 to 1.",
        printed=InWords("it disappears", test=below(0, strict=True)),
        tolerance=Tolerance(5e-5, "the step's error, measured against the exact rate"),
        measure=dies_out,
        expected=reproduced(-0.01, -0.0002, relative=0.03),
        unit="per infectious period",
    ),
]
