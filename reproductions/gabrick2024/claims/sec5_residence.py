"""Sec. V A and Table I: the time below and above thresholds, and what Sec. VI makes of it."""

from functools import partial

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Series,
    Tolerance,
    above,
    below,
    contradicted,
    digits,
    reproduced,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.sec5_outbreaks import of_outbreaks
from reproductions.gabrick2024.experiments import outbreaks
from reproductions.gabrick2024.experiments.basins import BISTABLE
from reproductions.gabrick2024.experiments.outbreaks import FITTED_MAXIMA, SHARES, lead_of_chaos
from reproductions.gabrick2024.model import FLOOR, FLOOR_CAUSE, PAPER_STEP

_OUTBREAKS = {0.18: 67, 0.36: 50}  # of the cycle in 200 years, for the tolerances
_FULLEST_ROW = printed.RESIDENCE_TIMES[0.18, "chaotic", 0.75].values()
_TABLE_LEADS = [
    [printed.RESIDENCE_TIMES[beta1, attractor, share]["t_B"] for attractor in outbreaks.ATTRACTORS]
    for beta1 in BISTABLE
    for share in SHARES
]
_LONGER = above(0, strict=True)
_STEP_IN_EACH = f"one step of {PAPER_STEP} in each of the 50 to 134 stretches that are counted"
_COUNTING = Tolerance(0.134, _STEP_IN_EACH)
_TABLE = Series(
    title="Table I",
    where="Secs. V A and VI",
    statement="Years out of 200 with e and i below (t_B) or above (t_A) a share of their maxima, "
    "and the forecast horizon 1/λ. Here t_A uses the fitted maximum; table1 also gives it without.",
)
_COMPARISONS = Series(
    title="What follows from Table I",
    where="Lead paragraph; Secs. V A and VI",
    statement="A lead is the time of chaos minus that of the cycle. Pairs are at β₁ = 0.18 and "
    "0.36.",
)


def _time_below(found: xr.Dataset) -> Measured:
    floors = [FLOOR / 2, 2 * FLOOR]
    half, twice = np.interp(floors, found["prevalence"], outbreaks.below_with_floor(found))
    visible, implied = found["below_visible"], outbreaks.implied_floor(found) / FLOOR
    columns = {
        "with the floor (halved, doubled)": f"{visible:.2f} ({half:.1f}, {twice:.1f})",
        "implied floor (millionths)": f"{implied:.2f}",
    }
    return Measured(found["below"], columns=columns)


def _time_above(found: xr.Dataset, *, share: float, years: float, within: float) -> Measured:
    fitted = outbreaks.at_fitted_maximum(found).sel(share=share)
    passing = (abs(found["scan_above"].sel(share=share) - years) <= within).mean()
    return Measured(fitted["scan_above"], columns={"trial maxima that pass": f"{passing:.0%}"})


def _shortfall(found: xr.Dataset) -> Measured:
    whole, visible = (
        found["years"] - found["above"] - found[x] for x in ("below", "below_visible")
    )
    return Measured(
        whole.min(),
        detail="Time with only one of e and i above its threshold explains at most "
        f"{whole.max():.1f} years. With the floor, the shortfall is {visible.min():.1f}.",
    )


def _size_of_lead(found: xr.Dataset) -> Measured:
    lead, visible = (lead_of_chaos(found[name]) for name in ("below", "below_visible"))
    detail = f"With the floor they are {visible.min():.0f} to {visible.max():.0f}."
    return Measured(lead.transpose("beta1", "share").values.ravel(), detail=detail)


def _lead_at_common_thresholds(found: xr.Dataset) -> list[float]:
    return [outbreaks.lead_at_thresholds(found.sel(beta1=beta1))[1].min() for beta1 in BISTABLE]


def _lead_at_low_infection(found: xr.Dataset) -> Measured:
    """How much longer chaos stays below the paper's thresholds. Lower levels go in the detail."""
    lead, mean = lead_of_chaos(found["years_below"]), found["mean_i"].mean("attractor")
    even = found["prevalence"].where(lead < -_COUNTING.value).max("prevalence") / mean
    behind = -lead.sel(prevalence=slice(FLOOR, None)).min("prevalence")
    detail = (
        f"From i = 1e-6 to {even[0]:.0f} and {even[1]:.0f} times its mean, the cycle leads, by up "
        f"to {behind[0]:.0f} and {behind[1]:.0f} years."
    )
    least = lead_of_chaos(found["below"]).min("share", skipna=False)
    return Measured(least, detail=detail if even.notnull().all() else "")


def residence_claim(
    name: str, *, side: str, beta1: float, attractor: str, share: float, expected: Expected
) -> Claim:
    time = "t_B" if side == "below" else "t_A"
    years = printed.RESIDENCE_TIMES[beta1, attractor, share][time]
    if years.error is None:
        # The orbit is below the thresholds both before and after an outbreak.
        stretches = _OUTBREAKS[beta1] * (2 if side == "below" else 1)
        tolerance = Tolerance(round(stretches * PAPER_STEP, 4), _STEP_IN_EACH)
    else:
        tolerance = Tolerance(years.error, "the paper's error bar")
    if side == "below":
        measure = of_outbreaks(_time_below, beta1=beta1, attractor=attractor, share=share)
        cause, under, served = FLOOR_CAUSE, FLOOR_CAUSE, attractor == "periodic"
    else:
        statistic = partial(_time_above, share=share, years=years.value, within=tolerance.value)
        measure = of_outbreaks(statistic, beta1=beta1, attractor=attractor)
        cause, under, served = "", FITTED_MAXIMA, share == SHARES[0] or attractor == "periodic"
    return Claim(
        name=name, where="Table I", unit="years", cause=cause, under=under, served_to_infer=served,
        series=_TABLE,
        row={"β₁": f"{beta1}", "attractor": attractor, "quantity": f"{time}, {share:.0%}"},
        statement=f"{time}: the years out of 200 that the {attractor} attractor at β₁ = {beta1} "
        f"spends with e and i {side} {share:.0%} of their maxima.",
        printed=years.value, tolerance=tolerance, measure=measure, expected=expected,
    )  # fmt: skip


below_claim = partial(residence_claim, side="below")
above_claim = partial(residence_claim, side="above", expected=reproduced())
_misses = partial(contradicted, within=0.2, miss="substantive")


def horizon_claim(name: str, *, beta1: float) -> Claim:
    years = printed.FORECAST_HORIZONS[beta1]
    return Claim(
        name=name, where="Secs. V A and VI, Table I", unit="years",
        series=_TABLE, row={"β₁": f"{beta1}", "attractor": "chaotic", "quantity": "1/λ"},
        statement=f"How far ahead the chaos at β₁ = {beta1} can be forecast: the inverse of its "
        "largest Lyapunov exponent.",
        printed=years.value, tolerance=Tolerance(years.error or 0, "the paper's error bar"),
        measure=of_outbreaks(lambda x: x["horizon"], beta1=beta1, attractor="chaotic"),
        expected=reproduced(),
    )  # fmt: skip


CLAIMS = [
    below_claim("time-below-50-periodic-0.18", beta1=0.18, attractor="periodic", share=0.5,
                expected=_misses(190.89)),
    above_claim("time-above-50-periodic-0.18", beta1=0.18, attractor="periodic", share=0.5),
    below_claim("time-below-75-periodic-0.18", beta1=0.18, attractor="periodic", share=0.75,
                expected=_misses(194.1)),
    above_claim("time-above-75-periodic-0.18", beta1=0.18, attractor="periodic", share=0.75),
    below_claim("time-below-50-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.5,
                expected=_misses(192.1)),
    above_claim("time-above-50-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.5),
    below_claim("time-below-75-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.75,
                expected=_misses(196.7)),
    above_claim("time-above-75-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.75),
    below_claim("time-below-50-periodic-0.36", beta1=0.36, attractor="periodic", share=0.5,
                expected=_misses(195.25)),
    above_claim("time-above-50-periodic-0.36", beta1=0.36, attractor="periodic", share=0.5),
    below_claim("time-below-75-periodic-0.36", beta1=0.36, attractor="periodic", share=0.75,
                expected=_misses(196.9)),
    above_claim("time-above-75-periodic-0.36", beta1=0.36, attractor="periodic", share=0.75),
    below_claim("time-below-50-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.5,
                expected=_misses(196.2)),
    above_claim("time-above-50-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.5),
    below_claim("time-below-75-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.75,
                expected=_misses(199.0)),
    above_claim("time-above-75-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.75),
    horizon_claim("horizon-0.18", beta1=0.18),
    horizon_claim("horizon-0.36", beta1=0.36),
    Claim(
        name="time-sum", where="Sec. V A, Table I", unit="years", cause=FLOOR_CAUSE,
        series=_COMPARISONS, row={"compared": "least of 200 − t_A − t_B"},
        statement="The times above and below the thresholds, t_A and t_B, fall well short of the "
        "200 years followed, because the attractor is projected onto e and i. Compared: the least "
        "shortfall, with that of the printed table.",
        printed=InWords(
            "Table I's shortfall, from projecting onto e and i",
            test=round(200 - sum(years.value for years in _FULLEST_ROW), 2),
        ),
        tolerance=Tolerance(
            round(sum(years.error or 0 for years in _FULLEST_ROW), 2), "the paper's two error bars"
        ),
        measure=of_outbreaks(_shortfall),
        expected=contradicted(0.355, relative=0.05, miss="substantive"),
    ),
    Claim(
        name="time-same-for-periodic-starts", where="Sec. V A", unit="years",
        series=_COMPARISONS, row={"compared": "greatest standard deviation on a cycle"},
        statement="On the periodic attractors, the times above and below the thresholds are the "
        "same from every start. Compared: their greatest standard deviation between starts.",
        printed=InWords("the same for every start", test=0),
        tolerance=digits("0.00", truncated=True),
        measure=of_outbreaks(
            lambda x: x[["above_spread", "below_spread"]].to_dataarray().max(), attractor="periodic"
        ),
        expected=reproduced(),
    ),
    Claim(
        name="time-below-longer-in-chaos", where="Secs. V A and VI, Table I", unit="years",
        series=_COMPARISONS, row={"compared": "least lead in t_B"},
        statement="The chaotic attractor spends longer below its thresholds (50% or 75% of its "
        "highest e and i) than the periodic one does below its own. Compared: the least of the "
        "differences, chaos minus cycle, over 200 years.",
        printed=InWords("more time below the threshold", test=_LONGER), tolerance=_COUNTING,
        measure=of_outbreaks(lambda x: lead_of_chaos(x["below"]).min()),
        expected=reproduced(0.97, relative=0.08),
    ),
    Claim(
        name="time-below-size-of-lead",
        where="Table I", headline=True, unit="years", cause=FLOOR_CAUSE,
        series=_COMPARISONS, row={"compared": "leads in t_B, in Table I's order"},
        statement="The time that chaos spends below its 50% and 75% thresholds, minus the cycle's, "
        "at β₁ = 0.18 and then 0.36.",
        printed=[round(chaos.value - cycle.value, 2) for cycle, chaos in _TABLE_LEADS],
        tolerance=Tolerance(
            max(chaos.error or 0 for _, chaos in _TABLE_LEADS), "the paper's widest error bar"
        ),
        measure=of_outbreaks(_size_of_lead),
        expected=contradicted([1.23, 2.55, 0.97, 2.11], relative=0.08, miss="substantive"),
    ),
    Claim(
        name="time-above-shorter-in-chaos", where="Secs. V A and VI, Table I", unit="years",
        series=_COMPARISONS, row={"compared": "greatest lead in t_A"},
        statement="The chaotic attractor spends less time above its thresholds than the periodic "
        "one does above its own. Compared: the greatest of the differences, chaos minus cycle, "
        "over 200 years.",
        printed=InWords("less time above the threshold", test=below(0, strict=True)),
        tolerance=_COUNTING, measure=of_outbreaks(lambda x: lead_of_chaos(x["above"]).max()),
        expected=reproduced(-0.94, relative=0.08),
    ),
    Claim(
        name="time-below-common-threshold", where="Sec. VI", unit="years",
        series=_COMPARISONS,
        row={"compared": "least lead below either attractor's thresholds on i"},
        statement="Given one threshold for both, 50% or 75% of either attractor's highest i, chaos "
        "spends longer below it. Compared: the least difference, chaos minus cycle, over 200 "
        "years at β₁ = 0.18 and 0.36.",
        printed=InWords("more time below a given threshold", test=_LONGER), tolerance=_COUNTING,
        measure=of_outbreaks(_lead_at_common_thresholds),
        expected=reproduced([3.91, 1.5], relative=0.05),
    ),
    Claim(
        name="time-at-low-infection", where="Lead paragraph", unit="years",
        series=_COMPARISONS, row={"compared": "least lead in t_B, at each β₁"},
        statement="Chaos spends more time at low levels of infection than the cycle does, where "
        "low means below the thresholds of Sec. V A. Compared: the least difference, chaos minus "
        "cycle, over 200 years at β₁ = 0.18 and 0.36.",
        printed=InWords("more time at low infection", test=_LONGER), tolerance=_COUNTING,
        measure=of_outbreaks(_lead_at_low_infection),
        expected=reproduced([1.23, 0.97], relative=0.08),
    ),
]  # fmt: skip
