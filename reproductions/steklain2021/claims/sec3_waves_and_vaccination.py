"""Sec. III and Fig. 4: how vaccination changes the first wave and the later ones."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    Tolerance,
    above,
    below,
    exact,
    reproduced,
    shared,
)
from reproductions.steklain2021.claims.measures import MORE_THAN_HALF, TREND, VISIBLE_CHANGE
from reproductions.steklain2021.experiments.grids import QUICK
from reproductions.steklain2021.experiments.inferred_setting import SETTING, inferred_params
from reproductions.steklain2021.experiments.waves import (
    CONTOUR,
    containment_threshold,
    contour_shift,
    heights,
    peaks,
    vaccinated_waves,
)
from reproductions.steklain2021.model import SI
from reproductions.steklain2021.printed import R0_RANGE
from sircore import axis

_PARTS = 2**12  # of the range of p, one of which brackets each threshold
# Later waves wait for births, and just below the threshold far longer than Fig. 4 runs.
_LIFETIMES = 200
# Bounds the run where `--set` gives a death rate near 0.
_LEAST_RATE = 1e-4

VACCINATED = Series(
    title="The waves under vaccination",
    where="Abstract; Secs. III and IV; Fig. 4",
    statement="The paper reports that vaccinating a share p of newborns hardly changes the first "
    "wave, and that beyond a threshold of p it stops all later waves.",
)


@shared
def _thresholds(run: Run) -> xr.Dataset:
    """The least p with no later wave, beside the formula's.

    The search widens from the formula's value until runs bracket the threshold, and then bisects.
    """
    R0 = axis("R0", np.linspace(2, R0_RANGE[1], 20))
    params = inferred_params(run, SI, R0=R0)
    length = _LIFETIMES / max(params["mu"], _LEAST_RATE)
    formula = containment_threshold(R0, params["mu"])
    # Values of p are counted in whole parts.
    guess, reach = np.floor(formula.values * _PARTS).clip(1, _PARTS - 1), 0
    low, high = np.zeros(len(R0)), np.full(len(R0), _PARTS)
    while (cells := np.flatnonzero(high - low > 1)).size:
        middle = ((low + high) // 2).clip(guess - reach, guess + reach)[cells]
        tried = params | {"R0": R0[cells], "p": R0[cells].copy(data=middle / _PARTS)}
        returns = heights(peaks(tried, QUICK, length=length)["later"]).values > 0
        low[cells[returns]], high[cells[~returns]] = middle[returns], middle[~returns]
        reach = 2 * reach + 1
    return xr.Dataset({"found": R0.copy(data=(low + high) / (2 * _PARTS)), "formula": formula})


def _vaccination_drop(first: xr.DataArray) -> xr.DataArray:
    return first.max("p") - first.min("p")


def first_little_changed(run: Run) -> Measured:
    first = heights(vaccinated_waves(run)["first"])
    change = _vaccination_drop(first) / first.max("p")
    return Measured(
        (change < 0.1).mean(), detail=f"The median change is {change.median().item():.2%}."
    )


def first_against_rate(run: Run) -> Measured:
    first = heights(vaccinated_waves(run)["first"])
    return Measured(
        _vaccination_drop(first).max() / first.max(),
        detail=f"The line of equal height i = {CONTOUR} moves by "
        f"{contour_shift(first, across='p'):.2f} in R₀.",
    )


def contained(run: Run) -> Measured:
    found = _thresholds(run)
    gap = abs(found["found"] - found["formula"]).max().item()
    return Measured(
        # Rounded up by a whole step, so that an R0 which no p contains gives more than 1.
        found["found"].max() + 1 / _PARTS,
        detail=f"The measured thresholds lie within {gap:.4f} of p = 1 − (1 + μ)/R₀.",
    )


def threshold_rises(run: Run) -> Measured:
    found = _thresholds(run)["found"]
    low, high = (f"{x.item():.3f} at R₀ = {x['R0'].item():g}" for x in found[[0, -1]])
    return Measured(found.diff("R0").min(), detail=f"It rises from {low} to {high}.")


CLAIMS = [
    Claim(
        name="first-wave-little-changed",
        where="Abstract; Secs. III and IV; Fig. 4(a)",
        statement="Vaccinating newborns has little effect on the first wave. Compared: the share "
        "of the range of R₀ in which p changes its peak by less than a tenth.",
        printed=InWords("little effect", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_little_changed,
        expected=reproduced(1.0, within=0.005),
        under=SETTING,
        series=VACCINATED,
        row={
            "quantity": "the share of the range of R₀ in which p changes the first peak by less "
            "than a tenth",
        },
    ),
    Claim(
        name="first-wave-independent",
        where="Sec. III; caption of Fig. 4",
        statement="The first wave's peak is independent of p, by which the text means that no "
        "dependence is visible. Compared: the most that it changes from p = 0 to p = 1, as a "
        "share of the colour scale.",
        printed=InWords("independent of p, as far as is visible", test=below(VISIBLE_CHANGE)),
        tolerance=Tolerance(1e-4, "halving the integration steps moves no peak by this much"),
        measure=first_against_rate,
        expected=reproduced(0.00107, relative=0.03),
        under=SETTING,
        series=VACCINATED,
        row={
            "quantity": "the most that the first peak changes from p = 0 to p = 1, as a share of "
            "the colour scale",
        },
    ),
    Claim(
        name="later-waves-contained",
        where="Abstract; Secs. III and IV; Fig. 4(b)",
        statement="For each R₀, vaccination beyond a threshold stops all later waves. Compared: "
        "the greatest such p for R₀ from 2 to 40.",
        printed=InWords("a threshold exists for each R₀", test=below(1, strict=True)),
        tolerance=exact("p cannot exceed 1"),
        measure=contained,
        expected=reproduced(0.975, within=0.001),
        under=SETTING,
        series=VACCINATED,
        row={"quantity": "the greatest threshold for R₀ from 2 to 40"},
    ),
    Claim(
        name="threshold-rises",
        where="Sec. IV; Fig. 4(b)",
        statement="A larger R₀ needs more newborns vaccinated. Compared: the least rise of the "
        "threshold over a step of 2 in R₀.",
        printed=InWords("it rises with R₀", test=above(0, strict=True)),
        tolerance=Tolerance(2.5e-4, "the precision to which each threshold is located"),
        measure=threshold_rises,
        expected=reproduced(0.00122, within=3e-4),
        under=SETTING,
        series=VACCINATED,
        row={"quantity": "the least rise of the threshold when R₀ grows by 2"},
    ),
]
