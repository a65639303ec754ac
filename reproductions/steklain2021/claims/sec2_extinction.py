"""Sec. II: an infection with R0 up to 1 dies out."""

import numpy as np

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    below,
    reproduced,
    unflagged,
)
from reproductions.steklain2021.experiments.grids import CAREFUL, seasonal
from reproductions.steklain2021.experiments.inferred_setting import SETTING, inferred_params
from reproductions.steklain2021.model import SI
from sircore import floquet


def dies_out(run: Run) -> Measured:
    params = inferred_params(run, SI, R0=np.linspace(0, 1, 5), delta=np.linspace(0, 1, 5))
    flow = seasonal(SI, CAREFUL.coarse, params)
    free = unflagged(floquet(flow, start=(1.0, 0.0), variables=["i"], params=params))
    growth = free["exponents"].isel(index=0, drop=True)
    gap = abs(growth - (growth["R0"] - 1 - params["mu"])).max().item()
    return Measured(
        growth.max(), detail=f"This rate equals R₀ − 1 − μ to within {gap:.0e}, whatever δ is."
    )


CLAIMS = [
    Claim(
        name="dies-out-below-one",
        where="Sec. II",
        statement="An infection with R₀ ≤ 1 disappears. Compared: its greatest growth rate at the "
        "disease-free state, for any δ from 0 to 1.",
        printed=InWords("it disappears", test=below(0, strict=True)),
        tolerance=Tolerance(5e-5, "the integration's error, measured against the exact rate"),
        measure=dies_out,
        expected=reproduced(-0.0002, relative=0.03),
        unit="per infectious period",
        under=SETTING,
    ),
]
