"""Sec. IV: which diseases are chaotic, and whether vaccination makes them stable."""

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
from reproductions.steklain2021.claims.measures import (
    MORE_THAN_HALF,
    MOST_CASES,
    TRANSIENTS,
    TRUE_CHAOS,
    after_each_transient,
)
from reproductions.steklain2021.experiments.grids import percent, share
from reproductions.steklain2021.experiments.inferred_setting import SETTING
from reproductions.steklain2021.experiments.transients import CHAOTIC_ABOVE
from reproductions.steklain2021.printed import MEASLES_R0


def measles(run: Run) -> Measured:
    def column(planes: xr.Dataset) -> xr.Dataset:
        return planes.isel(p=0).sel(R0=MEASLES_R0[1])

    def onset(planes: xr.Dataset) -> str:
        deltas = planes["delta"][column(planes)["chaotic"]].values
        return f"the least chaotic δ is {deltas[0]:.2f}" if len(deltas) else "no δ is chaotic"

    return after_each_transient(
        run, value=lambda planes: column(planes)["exponent"].max().item(), remark=onset
    )


def regular_at_low_r0(run: Run) -> Measured:
    def regular(planes: xr.Dataset) -> float | None:
        return share(~planes["chaotic"].isel(p=0), of=planes["R0"] < MEASLES_R0[0])

    def rest(planes: xr.Dataset) -> str:
        return f"{percent(1 - (regular(planes) or 0))} of that part is chaotic"

    return after_each_transient(run, value=regular, remark=rest)


def stabilised(run: Run) -> Measured:
    def calmed(planes: xr.Dataset) -> float | None:
        return share(~planes["chaotic"].isel(p=-1), of=planes["chaotic"].isel(p=0))

    def balance(planes: xr.Dataset) -> str:
        before, after = planes["chaotic"].isel(p=0), planes["chaotic"].isel(p=-1)
        lost, gained = (percent(x.mean().item()) for x in (before & ~after, after & ~before))
        return f"{lost} of the plane stops being chaotic, while {gained} turns chaotic"

    return after_each_transient(run, value=calmed, remark=balance)


CLAIMS = [
    Claim(
        name="measles-chaos",
        where="Sec. IV",
        statement="A disease with R₀ = 18, such as measles, can be chaotic at some degree of "
        "seasonality. Compared: its largest Lyapunov exponent, at the δ of Fig. 1 that makes it "
        "greatest.",
        printed=InWords("measles can be chaotic", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC_ABOVE, "several times the error of an exponent over our runs"),
        measure=measles,
        expected=reproduced(0.0075, 0.0075, within=0.001),
        unit="per infectious period",
        under=SETTING,
        series=TRUE_CHAOS,
        row={"quantity": "the exponent at R₀ = 18, at the δ that makes it greatest"},
    ),
    Claim(
        name="known-diseases-regular",
        where="Sec. IV",
        statement="Most known diseases, whose R₀ is low, are not chaotic in this model. Compared: "
        "the share of Fig. 1 below R₀ = 12 that is not chaotic.",
        printed=InWords("most known diseases are not chaotic", test=MORE_THAN_HALF),
        tolerance=MOST_CASES,
        measure=regular_at_low_r0,
        expected=reproduced(0.53, 1.0, within=0.03),
        under=SETTING,
        series=TRUE_CHAOS,
        row={"quantity": "the share of the area below R₀ = 12 that is not chaotic"},
    ),
    Claim(
        name="chaotic-cases-stabilised",
        where="Secs. III and IV",
        statement="Most epidemics that were chaotic become stable under vaccination. Compared: the "
        "share of the area chaotic at p = 0 that is not chaotic at p = 0.7.",
        printed=InWords("vaccination makes most chaotic epidemics stable", test=MORE_THAN_HALF),
        tolerance=MOST_CASES,
        measure=stabilised,
        expected=undetermined(0.24, 1.0, within=0.04),
        under=SETTING,
        cause=TRANSIENTS,
        series=TRUE_CHAOS,
        row={"quantity": "the share of the chaotic area that is no longer so at p = 0.7"},
    ),
]
