"""The lead paragraph and Sec. VI on Table I: whether chaos spends more time at low infection.

The table holds each attractor to shares of its own peak. Two claims here use one level for both.
"""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    below,
    contradicted,
    reproduced,
)
from reproductions.gabrick2024.claims.outbreaks import followed
from reproductions.gabrick2024.experiments.outbreaks import RULES, SHARES
from reproductions.gabrick2024.model import FLOOR

_LONGER = above(0, strict=True)
_COUNTING = Tolerance(0.134, "one step of 0.001 in each of up to 134 stretches that are counted")


def _lead_of_chaos(years: xr.DataArray) -> xr.DataArray:
    return years.sel(attractor="chaotic", drop=True) - years.sel(attractor="periodic", drop=True)


def _by_own_thresholds(run: Run, name: str) -> xr.DataArray:
    return _lead_of_chaos(followed(run)[name].sel(rule=RULES[0]))


def _longer_below(run: Run) -> Measured:
    lead, visible = (_by_own_thresholds(run, name) for name in ("below", "below_visible"))
    detail = (
        f"Chaos leads by {lead.min():.1f} to {lead.max():.1f} years in 200. That becomes the "
        f"table's {visible.min():.0f} to {visible.max():.0f} only when the time with i below 1e-6, "
        "of which the periodic attractor has more, is left out."
    )
    return Measured(lead.min(), detail=detail)


def _below_common_thresholds(run: Run) -> list[float]:
    found, leads = followed(run), []
    for beta1 in found["beta1"].values:
        panel = found.sel(beta1=beta1)
        levels = np.multiply.outer(panel["top_i"].values, SHARES)
        lead = _lead_of_chaos(panel["years_below"])
        leads.append(np.interp(levels, panel["prevalence"], lead).min())
    return leads


def _at_low_levels(run: Run) -> Measured:
    found = followed(run)
    lead, level = _lead_of_chaos(found["years_below"]), found["prevalence"]
    mean = found["mean_i"].mean("attractor")
    low = lead.where((level >= FLOOR) & (level <= mean))
    even = level.where(lead < -_COUNTING.value).max("prevalence")
    worst = -low.min("prevalence")
    detail = (
        f"The cycle spends longer below every such level, by up to {worst[0]:.0f} and "
        f"{worst[1]:.0f} years. It leads up to i = {even[0]:.2g} and {even[1]:.2g}, "
        f"which is {(even / mean)[0]:.0f} and {(even / mean)[1]:.0f} times the mean."
    )
    return Measured(low.max("prevalence"), detail=detail)


CLAIMS = [
    Claim(
        name="time-below-longer-in-chaos",
        where="Secs. V A and VI, Table I",
        statement="The chaotic attractor spends longer below its thresholds (50% or 75% of its "
        "highest e and i) than the periodic one does below its own. Compared: the least of the "
        "differences, chaos minus cycle, over 200 years.",
        printed=InWords("more time below the threshold", test=_LONGER),
        tolerance=_COUNTING,
        measure=_longer_below,
        expected=reproduced(0.97, relative=0.08),
        unit="years",
    ),
    Claim(
        name="time-above-shorter-in-chaos",
        where="Secs. V A and VI, Table I",
        statement="The chaotic attractor spends less time above its thresholds than the periodic "
        "one does above its own. Compared: the greatest of the differences, chaos minus cycle, "
        "over 200 years.",
        printed=InWords("less time above the threshold", test=below(0, strict=True)),
        tolerance=_COUNTING,
        measure=lambda run: _by_own_thresholds(run, "above").max(),
        expected=reproduced(-0.94, relative=0.08),
        unit="years",
    ),
    Claim(
        name="time-below-common-threshold",
        where="Sec. VI",
        statement="Given one threshold for both, 50% or 75% of either attractor's highest i, chaos "
        "spends longer below it. Compared: the least difference, chaos minus cycle, over 200 "
        "years at β₁ = 0.18 and 0.36.",
        printed=InWords("more time below a given threshold", test=_LONGER),
        tolerance=_COUNTING,
        measure=_below_common_thresholds,
        expected=reproduced([3.91, 1.5], relative=0.05),
        unit="years",
    ),
    Claim(
        name="time-at-low-infection",
        where="Lead paragraph",
        statement="Chaos spends more time at low levels of infection than the cycle does. "
        "Compared: the time that chaos spends below a level of i minus the time that the cycle "
        "does, over 200 years at β₁ = 0.18 and 0.36. Of the levels from 1e-6 up to the mean of i, "
        "we take the one that favours chaos most.",
        printed=InWords("more time at low infection", test=_LONGER),
        tolerance=_COUNTING,
        measure=_at_low_levels,
        expected=contradicted([-26.3, -11.9], relative=0.03, miss="substantive"),
        headline=True,
        unit="years",
    ),
]
