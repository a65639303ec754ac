"""Sec. II: that a small SALI means chaos, against exponents and Floquet multipliers."""

import xarray as xr

from reproductions.audit import Claim, InWords, Measured, Run, above, contradicted, exact
from reproductions.steklain2021.claims.surveys import (
    area_share,
    described_corner,
    unvaccinated_surveys,
)
from reproductions.steklain2021.experiments.alignment import (
    CHOSEN_LENGTH,
    CHOSEN_TANGENTS,
    TANGENTS,
    called_chaotic,
    sali_after,
)
from reproductions.steklain2021.experiments.attractors import is_stable
from reproductions.steklain2021.experiments.cells import QUICK
from reproductions.steklain2021.experiments.chaos import area
from reproductions.steklain2021.experiments.death_rate import PER_YEAR


def _called_chaotic_with(run: Run, survey: xr.Dataset, tangents: str) -> xr.DataArray:
    R0, delta = (survey[name].reset_coords(drop=True) for name in ("R0", "delta"))
    # A list of zeros, since --set p would replace a plain number.
    cells = {"p": xr.zeros_like(R0), "R0": R0, "delta": delta, "mu": survey["mu"].item()}
    params = run.params(TANGENTS[tangents].flow, **cells)
    index = sali_after(params, QUICK, tangents=tangents, length=CHOSEN_LENGTH)
    return called_chaotic(index["log_sali"])


def chaotic_among_called(run: Run) -> Measured:
    chaotic: dict[str, float] = {}
    remarks = []
    for rate, survey in unvaccinated_surveys(run).items():
        called = {name: _called_chaotic_with(run, survey, name) for name in TANGENTS}
        stable = {}
        for name, marked in called.items():
            stable[name] = area_share(survey, part=is_stable(survey), whole=marked)
            chaotic[f"{rate}, {name}"] = area_share(survey, part=survey["chaotic"], whole=marked)
        remarks.append(
            f"With {rate} and tangent vectors in {CHOSEN_TANGENTS}, SALI marks "
            f"{area(survey, called[CHOSEN_TANGENTS]).item():.0%} of the plane, and "
            f"{stable[CHOSEN_TANGENTS]:.1%} of that ends on orbits that Floquet multipliers show "
            f"to be stable; with any of our tangent vectors, at least {min(stable.values()):.0%}."
        )
        if rate == PER_YEAR:
            remarks.append(_counting_transients(survey, called))
    remarks.append("Where orbits contract, as they do here, SALI also collapses on stable ones.")
    return Measured(readings=chaotic, detail=" ".join(remarks))


def _counting_transients(survey: xr.Dataset, called: dict[str, xr.DataArray]) -> str:
    """The kindest comparison, since a short run cannot tell passing chaos from lasting chaos."""
    early = {name: area_share(survey, part=survey["early"], whole=x) for name, x in called.items()}
    best = max(early, key=lambda name: early[name])
    marked = area_share(survey, part=called[best], whole=described_corner(survey))
    return (
        f"If chaotic transients count as chaos, SALI is then right on up to {early[best]:.0%} of "
        f"what it marks, in {best}. The text excludes that reading, which marks only {marked:.0%} "
        "of the quarter at high R₀ and low δ where the paper has its main region."
    )


CLAIMS = [
    Claim(
        name="sali-marks-chaos",
        where="Sec. II; caption of Fig. 1",
        statement="Where the chaos indicator SALI is below 1e-8 the system is chaotic. Compared: "
        "the share of that part of Fig. 1, as we reconstruct it, in which the largest Lyapunov "
        "exponent is positive, as chaos requires.",
        printed=InWords("small SALI means chaos", test=above(0.9)),
        tolerance=exact("the paper equates the two; we allow one cell in ten to be wrong"),
        measure=chaotic_among_called,
        expected=contradicted(
            *(0.0044, 0.0031, 0.0037, 0.0017, 0.11),
            *(0.244, 0.234, 0.240, 0.327, 0.441),
            relative=0.12,
            miss="substantive",
        ),
        headline=True,
    ),
]
