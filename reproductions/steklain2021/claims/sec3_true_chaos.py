"""Sec. III: where the chaos lies and what vaccination does to it, judged by exponents."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    below,
    contradicted,
    exact,
    undetermined,
)
from reproductions.steklain2021.claims.common import MORE_THAN_HALF, MOST_CASES, under_each
from reproductions.steklain2021.claims.surveys import (
    MIDDLE_DELTA,
    area_share,
    described_corner,
    extent_of_chaos,
    percent,
    surveys_by_reading,
    unvaccinated_surveys,
)
from reproductions.steklain2021.experiments.attractors import is_stable
from reproductions.steklain2021.experiments.chaos import RATES, area, area_error
from reproductions.steklain2021.experiments.death_rate import PER_YEAR
from reproductions.steklain2021.experiments.long_run import long_run
from reproductions.steklain2021.printed import MEASLES_R0


def chaos_ratio(run: Run) -> Measured:
    def ratio(survey: xr.Dataset) -> float:
        without, *_, vaccinated = area(survey, survey["chaotic"]).values
        return vaccinated / without if without else np.nan

    def listing(survey: xr.Dataset) -> str:
        areas, early = (area(survey, survey[name]).values for name in ("chaotic", "early"))
        error = 100 * area_error(survey, survey["chaotic"]).values[0]
        shares = ", ".join(map(percent, areas))
        return (
            f"the chaotic share of the plane is {shares} (the first ± {error:.1g}%); counting "
            f"chaotic transients, it goes from {percent(early[0])} to {percent(early[-1])}"
        )

    surveys, transients = surveys_by_reading(run), long_run(run)["transient"].values
    rates = ", ".join(f"{p:g}" for p in RATES)
    closing = (
        f"These are for p = {rates}, after {transients[-1]:,} infectious periods or, counting "
        f"transients, {transients[0]:,}. In the equations, vaccination only replaces R₀ by "
        "R₀ (1 − p). That widens chaos at low R₀, and moves chaos at high R₀ out of the figure."
    )
    if PER_YEAR in surveys:
        closing += " The unit per year is our inference, and probably not what the authors ran."
    return under_each(surveys, value=ratio, remark=listing, closing=closing)


def chaos_at_high_r0(run: Run) -> Measured:
    def share(survey: xr.Dataset) -> float:
        return area_share(survey, part=survey["R0"] > MEASLES_R0[0], whole=survey["chaotic"])

    return under_each(unvaccinated_surveys(run), value=share, remark=extent_of_chaos)


def mean_chaotic_delta(run: Run) -> Measured:
    def mean(survey: xr.Dataset) -> float:
        return area_share(survey, part=survey["delta"], whole=survey["chaotic"])

    def corner(survey: xr.Dataset) -> str:
        stable = area_share(survey, part=is_stable(survey), whole=described_corner(survey))
        early = area_share(survey, part=survey["delta"], whole=survey["early"])
        return (
            f"{stable:.1%} of the quarter of Fig. 1 at high R₀ and low δ ends on stable orbits, "
            f"and counting chaotic transients gives a mean δ of {early:.2f}"
        )

    return under_each(
        unvaccinated_surveys(run),
        value=mean,
        remark=corner,
        closing="No setting of SALI enters this result.",
    )


CLAIMS = [
    Claim(
        name="vaccination-reduces-chaos",
        where="Abstract; Secs. III and IV; Fig. 2",
        statement="Vaccinating newborns makes fewer epidemics chaotic. Compared: the area of "
        "Fig. 1 with a positive Lyapunov exponent at a vaccinated share p = 0.7, over that at "
        "p = 0.",
        printed=InWords("less chaos", test=below(1, strict=True)),
        tolerance=exact("a direction of change"),
        measure=chaos_ratio,
        expected=undetermined(3.04, 0.0, within=0.02, relative=0.15),
        headline=True,
    ),
    Claim(
        name="chaos-at-high-r0",
        where="Secs. III and IV; Fig. 1",
        statement="The main chaotic region lies at high R₀. Compared: the share of the area with "
        "a positive Lyapunov exponent that lies above R₀ = 12.",
        printed=InWords("chaos lies mainly at high R₀", test=MORE_THAN_HALF),
        tolerance=MOST_CASES,
        measure=chaos_at_high_r0,
        expected=undetermined(0.0, 1.0, within=0.02),
    ),
    Claim(
        name="chaos-at-low-delta",
        where="Secs. III and IV; Fig. 1",
        statement="The main chaotic region lies at low seasonality δ. Compared: the mean δ of the "
        "area with a positive Lyapunov exponent.",
        printed=InWords("chaos lies mainly at low δ", test=below(MIDDLE_DELTA)),
        tolerance=exact("we take low δ to be the lower half of Fig. 1"),
        measure=mean_chaotic_delta,
        expected=contradicted(0.175, 0.154, within=0.004, miss="substantive"),
    ),
]
