"""Table I: the time spent below and above thresholds, and the horizon of prediction.

The thresholds themselves are not printed. They move t_A by more than its uncertainty, so it is
measured under three readings; t_B hardly notices them. The second and third readings are those
that the fitted maxima of the regenerated table point to.
"""

import functools
from typing import Any

import numpy as np
import sympy
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    corrected,
    digits,
    reproduced,
    undetermined,
)
from reproductions.gabrick2024.claims.outbreaks import followed
from reproductions.gabrick2024.experiments.basins import (
    STANDARD_TIMES,
    STARTS,
    Fate,
    fates,
    params_at,
)
from reproductions.gabrick2024.experiments.outbreaks import RULES, maxima_by_rule
from reproductions.gabrick2024.model import FLOOR_CORRECTION, PAPER_STEP, SEIRS, seirs
from reproductions.gabrick2024.printed_table import HORIZONS, TIMES
from sircore import Flow, orbit

_OUTBREAKS = {0.18: 67, 0.36: 50}  # of the cycle in 200 years, for the tolerances
# One reading of this cell is nearer to the end of the error bar than the table's sample resolves.
_NEAR_ITS_BAR = (0.18, "chaotic", 0.5)
_LONG_AVERAGE = 40_000
_FULLEST_ROW = [TIMES[0.18, "chaotic", 0.75, time] for time in ("t_B", "t_A")]
_EXPECTED = {
    (0.18, "periodic", 0.5, "t_B"): corrected(190.89, 72.96),
    (0.18, "periodic", 0.5, "t_A"): undetermined(7.77, 7.84, 7.50),
    (0.18, "periodic", 0.75, "t_B"): corrected(194.10, 76.18),
    (0.18, "periodic", 0.75, "t_A"): undetermined(4.56, 4.69, 4.15),
    (0.18, "chaotic", 0.5, "t_B"): corrected(192.1, 147.2, within=0.7),
    (0.18, "chaotic", 0.5, "t_A"): undetermined(6.76, 6.84, 6.54, within=0.03),
    (0.18, "chaotic", 0.75, "t_B"): corrected(196.7, 151.8, within=0.7),
    (0.18, "chaotic", 0.75, "t_A"): undetermined(2.59, 2.65, 2.42, within=0.06),
    (0.36, "periodic", 0.5, "t_B"): corrected(195.25, 47.05),
    (0.36, "periodic", 0.5, "t_A"): undetermined(3.80, 3.85, 3.65),
    (0.36, "periodic", 0.75, "t_B"): corrected(196.90, 48.70),
    (0.36, "periodic", 0.75, "t_A"): undetermined(2.15, 2.25, 2.05),
    (0.36, "chaotic", 0.5, "t_B"): corrected(196.2, 73.1, within=1),
    (0.36, "chaotic", 0.5, "t_A"): undetermined(2.85, 2.97, 2.60, within=0.08),
    (0.36, "chaotic", 0.75, "t_B"): corrected(199.0, 75.9, within=1),
    (0.36, "chaotic", 0.75, "t_A"): undetermined(0.62, 0.67, 0.51, within=0.06),
}


def _time_below(beta1: float, attractor: str, share: float, run: Run) -> Measured:
    found = followed(run).sel(beta1=beta1, attractor=attractor, share=share, rule=RULES[0])
    hidden = found["below"] - found["below_visible"]
    return Measured(
        found["below"],
        corrected=(FLOOR_CORRECTION, found["below_visible"]),
        detail=f"For {hidden:.1f} of these years i is below 1e-6.",
    )


def _share_of_time_above(run: Run, beta1: float, levels: np.ndarray) -> np.ndarray:
    """In chaos, for each row (e, i) of levels: a clock that runs only above both, averaged long."""
    params = params_at(run, SEIRS, beta1)

    def timed(t: Any, s: Any, e: Any, i: Any, clock: Any, *, e_level: Any, i_level: Any) -> Any:
        running = sympy.Piecewise((1, (e >= e_level) & (i >= i_level)), (0, True))
        return *seirs(t, s, e, i, **params), running

    chaotic = STARTS[fates(run, beta1, STANDARD_TIMES)["fate"].values == Fate.CHAOS]
    starts = np.pad(chaotic[np.linspace(0, len(chaotic) - 1, 64).astype(int)], [(0, 0), (0, 1)])
    e_level, i_level = (xr.DataArray(column, dims="rule") for column in levels.T)
    clock = orbit(
        Flow(timed, dt=0.004), starts, transient=100, duration=_LONG_AVERAGE, every=_LONG_AVERAGE,
        params={"e_level": e_level, "i_level": i_level},
    )["clock"]  # fmt: skip
    return clock.diff("time").mean(["start", "time"]).values / _LONG_AVERAGE


def _time_above(beta1: float, attractor: str, share: float, run: Run) -> Measured:
    found = followed(run).sel(beta1=beta1, attractor=attractor, share=share)
    years = found["above"].values
    if (beta1, attractor, share) == _NEAR_ITS_BAR and np.isfinite(years).all():
        levels = share * maxima_by_rule(np.array([found["top_e"], found["top_i"]]))
        years = float(found["years"]) * _share_of_time_above(run, beta1, levels)
    return Measured(
        readings={f"shares of {rule}": value for rule, value in zip(RULES, years, strict=True)},
        detail=f"The greatest e is {found['top_e']:.4f} and the greatest i {found['top_i']:.4f}.",
    )


def _horizon(beta1: float, run: Run) -> Measured:
    found = followed(run).sel(beta1=beta1, attractor="chaotic")
    detail = f"The standard deviation between starts is {found['horizon_spread']:.2f}."
    return Measured(found["horizon"], detail=detail)


def _shortfall(run: Run) -> Measured:
    found = followed(run).sel(rule=RULES[0])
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
    found = followed(run).sel(attractor="periodic", rule=RULES[0])
    return found[["above_spread", "below_visible_spread"]].to_dataarray().max()


def _tolerance(beta1: float, time: str, error: float | None) -> Tolerance:
    if error is not None:
        return Tolerance(error, "the paper's error bar")
    # The orbit is below the thresholds both before and after an outbreak.
    stretches = _OUTBREAKS[beta1] * (2 if time == "t_B" else 1)
    reason = f"one step of {PAPER_STEP} in each of the {stretches} stretches that are counted"
    return Tolerance(round(stretches * PAPER_STEP, 4), reason)


def _cell(beta1: float, attractor: str, share: float, time: str) -> Claim:
    side, measure = ("below", _time_below) if time == "t_B" else ("above", _time_above)
    printed, error = TIMES[beta1, attractor, share, time]
    return Claim(
        f"time-{side}-{100 * share:.0f}-{attractor}-{beta1}",
        "Table I",
        f"{time}: the years out of 200 that the {attractor} attractor at β₁ = {beta1} spends with "
        f"e and i {side} {share:.0%} of their maxima.",
        printed,
        _tolerance(beta1, time, error),
        functools.partial(measure, beta1, attractor, share),
        _EXPECTED[beta1, attractor, share, time],
        unit="years",
    )


CLAIMS = [
    *(_cell(*key) for key in TIMES),
    *(
        Claim(
            f"horizon-{beta1}",
            "Secs. V A and VI, Table I",
            f"How far ahead the chaos at β₁ = {beta1} can be forecast: the inverse of its largest "
            "Lyapunov exponent.",
            printed,
            Tolerance(error, "the paper's error bar"),
            functools.partial(_horizon, beta1),
            reproduced(),
            unit="years",
        )
        for beta1, (printed, error) in HORIZONS.items()
    ),
    Claim(
        name="time-sum",
        where="Sec. V A, Table I",
        statement="The times above and below the thresholds, t_A and t_B, add up to well under the "
        "200 years followed. Compared: the least shortfall, with that of the printed table.",
        printed=InWords(
            "less than 200 years, by as much as Table I implies",
            test=round(200 - sum(years for years, _ in _FULLEST_ROW), 2),
        ),
        tolerance=Tolerance(
            round(sum(bar or 0 for _, bar in _FULLEST_ROW), 2), "the paper's two error bars"
        ),
        measure=_shortfall,
        expected=corrected(0.355, 45.7, relative=0.05),
        unit="years",
    ),
    Claim(
        "time-same-for-periodic-starts",
        "Sec. V A",
        "On the periodic attractors, the times above and below the thresholds are the same from "
        "every start. Compared: their greatest standard deviation between starts.",
        InWords("the same for every start", test=0),
        digits("0.00"),
        _periodic_spread,
        reproduced(),
        unit="years",
    ),
]
