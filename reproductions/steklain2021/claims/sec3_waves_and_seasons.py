"""Sec. III and Fig. 3: how the first wave and the later ones depend on R0 and the seasons."""

import xarray as xr

from reproductions.audit import Claim, InWords, Measured, Run, Series, reproduced
from reproductions.steklain2021.claims.measures import MORE_THAN_HALF, TREND, VISIBLE_CHANGE
from reproductions.steklain2021.experiments.grids import percent, share
from reproductions.steklain2021.experiments.inferred_setting import SETTING
from reproductions.steklain2021.experiments.waves import (
    CONTOUR,
    contour_shift,
    heights,
    seasonal_waves,
)

TRENDS = Series(
    title="The heights of the waves",
    where="Secs. II to IV; Fig. 3",
    statement="Each value is the share of cases in which a wave's peak follows the paper's trend. "
    "Against R₀, the cases are all pairs of R₀ at equal seasonality δ. Against δ, they are the "
    "values of R₀ at which the peak visibly differs between δ = 0 and δ = 0.2, by a hundredth of "
    "the colour scale. Against the later waves, they are the cells of Fig. 3.",
)


def _peaks(run: Run, wave: str) -> xr.DataArray:
    return heights(seasonal_waves(run)[wave])


def _ordered_pairs(peak: xr.DataArray, *, rising: bool) -> float | None:
    """The share of all pairs of R0 that follow the trend; neighbours differ mainly by season."""
    other = peak.rename(R0="other")
    return share(peak < other if rising else peak > other, of=peak["R0"] < other["other"])


def first_against_r0(run: Run) -> Measured:
    first = _peaks(run, "first")
    return Measured(
        _ordered_pairs(first, rising=True),
        detail=f"The peak rises from {first.min().item():.2g} to {first.max().item():.2f}.",
    )


def later_against_r0(run: Run) -> Measured:
    later = _peaks(run, "later")
    top = later.max("delta")
    return Measured(
        _ordered_pairs(later, rising=False),
        detail=f"The highest later wave, {top.max().item():.3f}, comes at R₀ = "
        f"{top.idxmax().item():.1f}; at the greatest R₀ it is {top[-1].item():.3f}.",
    )


def _against_delta(peak: xr.DataArray, remark: str) -> Measured:
    rise = peak.isel(delta=-1) - peak.isel(delta=0)
    visible = abs(rise) > VISIBLE_CHANGE * peak.max()
    return Measured(
        share(rise > 0, of=visible),
        detail=f"The change is visible over {percent(visible.mean().item())} of the range of R₀. "
        f"It lies between {rise.min().item():+.4f} and {rise.max().item():+.3f} of the population, "
        f"and is {rise.mean().item():+.4f} on average. {remark}",
    )


def first_against_delta(run: Run) -> Measured:
    first = _peaks(run, "first")
    shift = contour_shift(first, across="delta")
    return _against_delta(
        first,
        f"The lines of equal colour tilt, though slightly: that of i = {CONTOUR} moves by "
        f"{shift:.2f} in R₀.",
    )


def later_against_delta(run: Run) -> Measured:
    remark = "Its sign depends on the season in which the second wave happens to come."
    return _against_delta(_peaks(run, "later"), remark)


def first_is_highest(run: Run) -> Measured:
    first, later = _peaks(run, "first"), _peaks(run, "later")
    ratio = (later / first).sel(R0=slice(2, None)).max().item()
    return Measured(
        (first > later).mean(),
        detail=f"From R₀ = 2 on, no later wave exceeds {ratio:.0%} of the first.",
    )


CLAIMS = [
    Claim(
        name="first-wave-r0",
        where="Sec. III; Fig. 3(a)",
        statement="The first wave's peak rises with R₀. Compared: the share of all pairs of R₀, at "
        "equal δ, in which the larger has the higher peak.",
        printed=InWords("it rises with R₀", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_against_r0,
        expected=reproduced(1.0, within=0.005),
        under=SETTING,
        series=TRENDS,
        row={"wave": "first", "against": "R₀"},
    ),
    Claim(
        name="first-wave-seasonality",
        where="Secs. III and IV; Fig. 3(a)",
        statement="The first wave's peak rises with δ. Compared: of the range of R₀ in which it "
        "visibly differs between δ = 0 and δ = 0.2, by a hundredth of the colour scale, the share "
        "in which it rises.",
        printed=InWords("it rises with δ", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_against_delta,
        expected=reproduced(1.0, within=0.01),
        under=SETTING,
        series=TRENDS,
        row={"wave": "first", "against": "δ"},
    ),
    Claim(
        name="later-waves-r0",
        where="Secs. III and IV; Fig. 3(b)",
        statement="Later waves are higher at smaller R₀. Compared: the share of all pairs of R₀, "
        "at equal δ, in which the smaller has the higher later wave.",
        printed=InWords("higher at smaller R₀", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=later_against_r0,
        expected=reproduced(0.88, within=0.01),
        under=SETTING,
        series=TRENDS,
        row={"wave": "highest later", "against": "R₀"},
    ),
    Claim(
        name="later-waves-seasonality",
        where="Sec. III; Fig. 3(b)",
        statement="Later waves rise with the seasonality δ. Compared: of the range of R₀ in which "
        "the highest visibly differs between δ = 0 and δ = 0.2, by a hundredth of the colour "
        "scale, the share in which it rises.",
        printed=InWords("they rise with δ", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=later_against_delta,
        expected=reproduced(0.66, within=0.02),
        under=SETTING,
        series=TRENDS,
        row={"wave": "highest later", "against": "δ"},
    ),
    Claim(
        name="first-wave-highest",
        where="Sec. II",
        statement="The first wave is more severe than those that follow. Compared: the share of "
        "the plane of Fig. 3 where its peak is the highest.",
        printed=InWords("the first is the highest", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_is_highest,
        expected=reproduced(1.0, within=0.005),
        under=SETTING,
        series=TRENDS,
        row={"wave": "first", "against": "the later waves"},
    ),
]
