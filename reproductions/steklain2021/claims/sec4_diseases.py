"""Sec. IV: which diseases are chaotic, and whether vaccination makes them stable."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    reproduced,
    undetermined,
)
from reproductions.steklain2021.claims.common import MORE_THAN_HALF, MOST_CASES, under_each
from reproductions.steklain2021.claims.surveys import (
    area_share,
    extent_of_chaos,
    percent,
    surveys_by_reading,
    unvaccinated_surveys,
)
from reproductions.steklain2021.experiments.attractors import CHAOTIC_ABOVE, is_chaotic, is_stable
from reproductions.steklain2021.experiments.cells import Steps
from reproductions.steklain2021.experiments.chaos import area
from reproductions.steklain2021.experiments.death_rate import death_rates
from reproductions.steklain2021.experiments.long_run import doubling
from reproductions.steklain2021.experiments.transients import over_time
from reproductions.steklain2021.model import SI_IN_LOGS
from reproductions.steklain2021.printed import DELTA_RANGE, MEASLES_R0
from sircore import axis

# Strong seasons bring sharp waves all through the run.
_SHARP_WAVE_STEPS = Steps(fine=0.01, coarse=0.1)


def measles(run: Run) -> Measured:
    deltas, greatest, remarks = axis("delta", np.linspace(0, 1, 101)), {}, []
    for rate, mu in death_rates(run).items():
        params = run.params(SI_IN_LOGS, R0=MEASLES_R0[1], delta=deltas, mu=mu)
        found = over_time(params, _SHARP_WAVE_STEPS, doubling(times=5)).isel(transient=-1)
        greatest[f"{rate}, δ up to 0.2"] = found["exponent"].sel(delta=slice(*DELTA_RANGE)).max()
        greatest[f"{rate}, δ up to 1"] = found["exponent"].max()
        chaotic = deltas[is_chaotic(found)].values
        remarks.append(
            f"With {rate}, of {len(deltas)} values of δ from 0 to 1, "
            f"{is_stable(found).sum().item()} give a stable periodic orbit and {len(chaotic)} give "
            "chaos" + (f", the first at δ = {chaotic[0]:g}." if len(chaotic) else ".")
        )
    return Measured(readings=greatest, detail=" ".join(remarks))


def regular_at_low_r0(run: Run) -> Measured:
    def share(survey: xr.Dataset) -> float:
        return area_share(survey, part=~survey["chaotic"], whole=survey["R0"] < MEASLES_R0[0])

    return under_each(unvaccinated_surveys(run), value=share, remark=extent_of_chaos)


def stabilised(run: Run) -> Measured:
    def share(survey: xr.Dataset) -> float:
        return area_share(
            survey, part=is_stable(survey.isel(p=-1)), whole=survey["chaotic"].isel(p=0)
        )

    def balance(survey: xr.Dataset) -> str:
        before, after = survey.isel(p=0), survey.isel(p=-1)
        lost = percent(area(survey, before["chaotic"] & is_stable(after)).item())
        gained = percent(area(survey, is_stable(before) & after["chaotic"]).item())
        return f"that is {lost} of the plane, while {gained} turns from stable to chaotic"

    return under_each(surveys_by_reading(run), value=share, remark=balance)


CLAIMS = [
    Claim(
        name="measles-chaos",
        where="Sec. IV",
        statement="A disease with R₀ = 18, such as measles, can be chaotic at some degree of "
        "seasonality. Compared: its largest Lyapunov exponent, at the δ that makes it greatest.",
        printed=InWords("it can be chaotic", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC_ABOVE, "several times the error of an exponent over our runs"),
        measure=measles,
        expected=undetermined(-0.0891, -0.0797, 0.0078, 0.0078, within=0.0007),
        unit="per infectious period",
    ),
    Claim(
        name="known-diseases-regular",
        where="Sec. IV",
        statement="Most known diseases, whose R₀ is low, are not chaotic in this model. Compared: "
        "the share of Fig. 1 below R₀ = 12 that is not chaotic.",
        printed=InWords("most are not chaotic", test=MORE_THAN_HALF),
        tolerance=MOST_CASES,
        measure=regular_at_low_r0,
        expected=reproduced(0.994, 1.0, within=0.003),
    ),
    Claim(
        name="chaotic-cases-stabilised",
        where="Secs. III and IV",
        statement="Epidemics that were chaotic become stable under vaccination. Compared: the "
        "share of the area chaotic at p = 0 that is stable at p = 0.7.",
        printed=InWords("most become stable", test=MORE_THAN_HALF),
        tolerance=MOST_CASES,
        measure=stabilised,
        expected=reproduced(1.0, 1.0, within=0.03),
    ),
]
