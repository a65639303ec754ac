"""Sec. V A and Table I: the time below and above thresholds, and what Sec. VI makes of it."""

from functools import partial
from typing import Any

import numpy as np
import sympy
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    below,
    contradicted,
    corrected,
    digits,
    reproduced,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import basins, outbreaks
from reproductions.gabrick2024.experiments.outbreaks import RULES, lead_of_chaos, shared_outbreaks
from reproductions.gabrick2024.model import FLOOR, FLOOR_CORRECTION, PAPER_STEP, SEIRS, seirs
from sircore import Flow, orbit

_OUTBREAKS = {0.18: 67, 0.36: 50}  # of the cycle in 200 years, for the tolerances
# One reading of this cell is nearer to the end of the error bar than the table's sample resolves.
_NEAR_ITS_BAR = (0.18, "chaotic", 0.5)
_LONG_AVERAGE = 40_000  # years
_FULLEST_ROW = printed.RESIDENCE_TIMES[0.18, "chaotic", 0.75].values()
_LONGER = above(0, strict=True)
_COUNTING = Tolerance(0.134, "one step of 0.001 in each of up to 134 stretches that are counted")


def _time_below(beta1: float, attractor: str, share: float, run: Run) -> Measured:
    found = shared_outbreaks(run).sel(beta1=beta1, attractor=attractor, share=share, rule=RULES[0])
    hidden = found["below"] - found["below_visible"]
    return Measured(
        found["below"],
        corrected=(FLOOR_CORRECTION, found["below_visible"]),
        detail=f"For {hidden:.1f} of these years i is below 1e-6.",
    )


def _share_of_time_above(run: Run, beta1: float, levels: np.ndarray) -> np.ndarray:
    """In chaos, for each row (e, i) of levels: a clock that runs only above both, averaged long."""
    params = basins.panel_params(run, SEIRS, beta1)

    def timed(t: Any, s: Any, e: Any, i: Any, clock: Any, *, e_level: Any, i_level: Any) -> Any:
        running = sympy.Piecewise((1, (e >= e_level) & (i >= i_level)), (0, True))
        return *seirs(t, s, e, i, **params), running

    fate = basins.fates(run, beta1, basins.STANDARD_TIMES)["fate"].values
    chaotic = basins.STARTS[fate == basins.Fate.CHAOS]
    starts = np.pad(chaotic[np.linspace(0, len(chaotic) - 1, 64).astype(int)], [(0, 0), (0, 1)])
    e_level, i_level = (xr.DataArray(column, dims="rule") for column in levels.T)
    clock = orbit(
        Flow(timed, dt=0.004), starts, transient=100, duration=_LONG_AVERAGE, every=_LONG_AVERAGE,
        params={"e_level": e_level, "i_level": i_level},
    )["clock"]  # fmt: skip
    return clock.diff("time").mean(["start", "time"]).values / _LONG_AVERAGE


def _time_above(beta1: float, attractor: str, share: float, run: Run) -> Measured:
    """The thresholds are not printed. Unlike t_B, t_A moves with them by more than its error.

    The second and third readings are those that the fitted maxima of our Table I point to.
    """
    found = shared_outbreaks(run).sel(beta1=beta1, attractor=attractor, share=share)
    years = found["above"].values
    if (beta1, attractor, share) == _NEAR_ITS_BAR and np.isfinite(years).all():
        levels = share * outbreaks.maxima_by_rule(np.array([found["top_e"], found["top_i"]]))
        years = float(found["years"]) * _share_of_time_above(run, beta1, levels)
    return Measured(
        readings={f"shares of {rule}": value for rule, value in zip(RULES, years, strict=True)},
        detail=f"The greatest e is {found['top_e']:.4f} and the greatest i {found['top_i']:.4f}.",
    )


def _shortfall(run: Run) -> Measured:
    found = shared_outbreaks(run).sel(rule=RULES[0])
    whole, visible = (
        found["years"] - found["above"] - found[x] for x in ("below", "below_visible")
    )
    return Measured(
        whole.min(),
        corrected=(FLOOR_CORRECTION, visible.min()),
        detail="The paper puts this down to projecting the attractor onto e and i. That explains "
        f"at most {whole.max():.1f} years: those with only one of e and i above its threshold.",
    )


def _periodic_spread(run: Run) -> xr.DataArray:
    found = shared_outbreaks(run).sel(attractor="periodic", rule=RULES[0])
    return found[["above_spread", "below_visible_spread"]].to_dataarray().max()


def _by_own_thresholds(run: Run, name: str) -> xr.DataArray:
    """The table holds each attractor to shares of its own peak, not to one level for both."""
    return lead_of_chaos(shared_outbreaks(run)[name].sel(rule=RULES[0]))


def _longer_below(run: Run) -> Measured:
    lead, visible = (_by_own_thresholds(run, name) for name in ("below", "below_visible"))
    detail = (
        f"Chaos leads by {lead.min():.1f} to {lead.max():.1f} years in 200. That becomes the "
        f"table's {visible.min():.0f} to {visible.max():.0f} only when the time with i below 1e-6, "
        "of which the periodic attractor has more, is left out."
    )
    return Measured(lead.min(), detail=detail)


def _below_common_thresholds(run: Run) -> list[float]:
    panels = [shared_outbreaks(run).sel(beta1=beta1) for beta1 in outbreaks.BISTABLE]
    return [leads.min() for _, leads in map(outbreaks.lead_at_thresholds, panels)]


def _at_low_levels(run: Run) -> Measured:
    found = shared_outbreaks(run)
    lead, level = lead_of_chaos(found["years_below"]), found["prevalence"]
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


def residence_claim(
    name: str, *, side: str, beta1: float, attractor: str, share: float, expected: Expected
) -> Claim:
    time, measure = ("t_B", _time_below) if side == "below" else ("t_A", _time_above)
    years = printed.RESIDENCE_TIMES[beta1, attractor, share][time]
    if years.error is None:
        # The orbit is below the thresholds both before and after an outbreak.
        stretches = _OUTBREAKS[beta1] * (2 if side == "below" else 1)
        reason = f"one step of {PAPER_STEP} in each of the {stretches} stretches that are counted"
        tolerance = Tolerance(round(stretches * PAPER_STEP, 4), reason)
    else:
        tolerance = Tolerance(years.error, "the paper's error bar")
    return Claim(
        name=name, where="Table I", unit="years",
        statement=f"{time}: the years out of 200 that the {attractor} attractor at β₁ = {beta1} "
        f"spends with e and i {side} {share:.0%} of their maxima.",
        printed=years.value, tolerance=tolerance,
        measure=partial(measure, beta1, attractor, share), expected=expected,
    )  # fmt: skip


below_claim = partial(residence_claim, side="below")
above_claim = partial(residence_claim, side="above")


def horizon_claim(name: str, *, beta1: float) -> Claim:
    def measure(run: Run) -> Measured:
        found = shared_outbreaks(run).sel(beta1=beta1, attractor="chaotic")
        detail = f"The standard deviation between starts is {found['horizon_spread']:.2f}."
        return Measured(found["horizon"], detail=detail)

    years = printed.FORECAST_HORIZONS[beta1]
    return Claim(
        name=name, where="Secs. V A and VI, Table I", unit="years",
        statement=f"How far ahead the chaos at β₁ = {beta1} can be forecast: the inverse of its "
        "largest Lyapunov exponent.",
        printed=years.value, tolerance=Tolerance(years.error or 0, "the paper's error bar"),
        measure=measure, expected=reproduced(),
    )  # fmt: skip


CLAIMS = [
    below_claim("time-below-50-periodic-0.18", beta1=0.18, attractor="periodic", share=0.5,
                expected=corrected(as_printed=190.89, value=72.96)),
    above_claim("time-above-50-periodic-0.18", beta1=0.18, attractor="periodic", share=0.5,
                expected=undetermined(7.77, 7.84, 7.50)),
    below_claim("time-below-75-periodic-0.18", beta1=0.18, attractor="periodic", share=0.75,
                expected=corrected(as_printed=194.10, value=76.18)),
    above_claim("time-above-75-periodic-0.18", beta1=0.18, attractor="periodic", share=0.75,
                expected=undetermined(4.56, 4.69, 4.15)),
    below_claim("time-below-50-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.5,
                expected=corrected(as_printed=192.1, value=147.2, within=0.7)),
    above_claim("time-above-50-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.5,
                expected=undetermined(6.76, 6.84, 6.54, within=0.03)),
    below_claim("time-below-75-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.75,
                expected=corrected(as_printed=196.7, value=151.8, within=0.7)),
    above_claim("time-above-75-chaotic-0.18", beta1=0.18, attractor="chaotic", share=0.75,
                expected=undetermined(2.59, 2.65, 2.42, within=0.06)),
    below_claim("time-below-50-periodic-0.36", beta1=0.36, attractor="periodic", share=0.5,
                expected=corrected(as_printed=195.25, value=47.05)),
    above_claim("time-above-50-periodic-0.36", beta1=0.36, attractor="periodic", share=0.5,
                expected=undetermined(3.80, 3.85, 3.65)),
    below_claim("time-below-75-periodic-0.36", beta1=0.36, attractor="periodic", share=0.75,
                expected=corrected(as_printed=196.90, value=48.70)),
    above_claim("time-above-75-periodic-0.36", beta1=0.36, attractor="periodic", share=0.75,
                expected=undetermined(2.15, 2.25, 2.05)),
    below_claim("time-below-50-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.5,
                expected=corrected(as_printed=196.2, value=73.1, within=1)),
    above_claim("time-above-50-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.5,
                expected=undetermined(2.85, 2.97, 2.60, within=0.08)),
    below_claim("time-below-75-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.75,
                expected=corrected(as_printed=199.0, value=75.9, within=1)),
    above_claim("time-above-75-chaotic-0.36", beta1=0.36, attractor="chaotic", share=0.75,
                expected=undetermined(0.62, 0.67, 0.51, within=0.06)),
    horizon_claim("horizon-0.18", beta1=0.18),
    horizon_claim("horizon-0.36", beta1=0.36),
    Claim(
        name="time-sum", where="Sec. V A, Table I", unit="years",
        statement="The times above and below the thresholds, t_A and t_B, add up to well under the "
        "200 years followed. Compared: the least shortfall, with that of the printed table.",
        printed=InWords(
            "less than 200 years, by as much as Table I implies",
            test=round(200 - sum(years.value for years in _FULLEST_ROW), 2),
        ),
        tolerance=Tolerance(
            round(sum(years.error or 0 for years in _FULLEST_ROW), 2), "the paper's two error bars"
        ),
        measure=_shortfall, expected=corrected(as_printed=0.355, value=45.7, relative=0.05),
    ),
    Claim(
        name="time-same-for-periodic-starts", where="Sec. V A", unit="years",
        statement="On the periodic attractors, the times above and below the thresholds are the "
        "same from every start. Compared: their greatest standard deviation between starts.",
        printed=InWords("the same for every start", test=0), tolerance=digits("0.00"),
        measure=_periodic_spread, expected=reproduced(),
    ),
    Claim(
        name="time-below-longer-in-chaos", where="Secs. V A and VI, Table I", unit="years",
        statement="The chaotic attractor spends longer below its thresholds (50% or 75% of its "
        "highest e and i) than the periodic one does below its own. Compared: the least of the "
        "differences, chaos minus cycle, over 200 years.",
        printed=InWords("more time below the threshold", test=_LONGER), tolerance=_COUNTING,
        measure=_longer_below, expected=reproduced(0.97, relative=0.08),
    ),
    Claim(
        name="time-above-shorter-in-chaos", where="Secs. V A and VI, Table I", unit="years",
        statement="The chaotic attractor spends less time above its thresholds than the periodic "
        "one does above its own. Compared: the greatest of the differences, chaos minus cycle, "
        "over 200 years.",
        printed=InWords("less time above the threshold", test=below(0, strict=True)),
        tolerance=_COUNTING,
        measure=lambda run: _by_own_thresholds(run, "above").max(),
        expected=reproduced(-0.94, relative=0.08),
    ),
    Claim(
        name="time-below-common-threshold", where="Sec. VI", unit="years",
        statement="Given one threshold for both, 50% or 75% of either attractor's highest i, chaos "
        "spends longer below it. Compared: the least difference, chaos minus cycle, over 200 "
        "years at β₁ = 0.18 and 0.36.",
        printed=InWords("more time below a given threshold", test=_LONGER), tolerance=_COUNTING,
        measure=_below_common_thresholds, expected=reproduced([3.91, 1.5], relative=0.05),
    ),
    Claim(
        name="time-at-low-infection", where="Lead paragraph", headline=True, unit="years",
        statement="Chaos spends more time at low levels of infection than the cycle does. "
        "Compared: the time that chaos spends below a level of i minus the time that the cycle "
        "does, over 200 years at β₁ = 0.18 and 0.36. Of the levels from 1e-6 up to the mean of i, "
        "we take the one that favours chaos most.",
        printed=InWords("more time at low infection", test=_LONGER), tolerance=_COUNTING,
        measure=_at_low_levels,
        expected=contradicted([-26.3, -11.9], relative=0.03, miss="substantive"),
    ),
]  # fmt: skip
