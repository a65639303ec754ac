"""Section 3: what the paper reads off its figures."""

import functools
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    Tolerance,
    below,
    contradicted,
    exact,
    formula_in_prose,
    unflagged,
)
from reproductions.li2010 import algebra
from reproductions.li2010.claims import measures
from reproductions.li2010.claims.causes import OTHER_DYNAMICS
from reproductions.li2010.experiments import equilibria
from reproductions.li2010.experiments.starts import final_periods
from reproductions.li2010.model import (
    CHAOTIC,
    EPIDEMIC,
    FIG4_C,
    NEUTRAL,
    PERIOD_AT,
    QUASI_PERIODIC,
    READING_STEP,
    STABLE_FROM,
)
from sircore import axis

STARTS, TRANSIENT = 512, 20_000
READING = Tolerance(READING_STEP, measures.DIAGRAM_STEP)

FATE = "Fate of the orbits"
PERIODS = Series(
    title="The reported periods",
    where="Section 3",
    statement=(
        "With b = 5, the map is said to have a cycle of this period. Compared: the longest period "
        "reached from any start, where a fixed point has period 1. For Fig. 4, c is also tried "
        "with its decimal point moved."
    ),
)
RANGES = Series(
    title="The reported ranges",
    where="Section 3, Fig. 1(b)",
    statement="With b = 5 and c = 0.5, the motion is said to change at these values of a.",
)


def around(a: float) -> xr.DataArray:
    return axis("a", a + READING_STEP * np.linspace(-1, 1, 5))


def periods_reached(params: dict[str, Any]) -> xr.DataArray:
    """The period that each start reaches: 0 if it has none, and NaN if it diverges."""
    found = final_periods(params, count=STARTS, transient=TRANSIENT)
    return measures.bounded_or_diverged(found)["period"]


def longest(period: xr.DataArray) -> int | None:
    return int(period.max()) if period.count() else None


def outcome(period: xr.DataArray) -> str:
    counts = {
        "reach a fixed point": period == 1,
        "reach a cycle": period > 1,
        "stay bounded without a period": period == 0,
        "diverge": period.isnull(),
    }
    for fate, holds in counts.items():
        if holds.all():
            return f"all {period.size} orbits {fate}"
    parts = [f"{int(holds.sum())} {fate}" for fate, holds in counts.items() if holds.any()]
    return f"of {period.size} orbits, {' and '.join(parts)}"


def period_near(run: Run, *, a: float) -> Measured:
    period = periods_reached(run.params(EPIDEMIC, a=around(a)))
    if not period.count():
        measures.require_bounded_orbits(run)
    fate = f"within {READING_STEP:.3f} of that a, {outcome(period)}"
    return Measured(longest(period), columns={FATE: fate}, despite_flags=True)


def crowded_period(run: Run) -> Measured:
    period = periods_reached(run.params(EPIDEMIC, c=axis("c", list(FIG4_C))))
    return Measured(
        readings={f"c = {c:g}": longest(period.sel(c=c)) for c in FIG4_C},
        columns={FATE: "; ".join(f"with c = {c:g}, {outcome(period.sel(c=c))}" for c in FIG4_C)},
    )


def stability(run: Run) -> Measured:
    params = run.params(EPIDEMIC, a=axis("a", np.linspace(STABLE_FROM, 1, 8)))
    radius = unflagged(equilibria.both_points(params))["moduli"].sel(index=0)
    return Measured(
        radius.min(),
        detail=(
            f"From the quoted a up to 1, {outcome(periods_reached(params))}. In the range of "
            "Fig. 1 a fixed point is stable for a below "
            f"{formula_in_prose(algebra.stability_limit())} and never above, so no b or c gives a "
            "return to stability."
        ),
    )


def onset(run: Run) -> Measured:
    route = measures.route(run)
    detail = "The paper's own Theorem 2.5 gives the computed value."
    cells = round(READING_STEP / float(route["a"][1] - route["a"][0]))
    chaotic = (route["largest"] > CHAOTIC).rolling(a=max(cells, 1), center=True).mean() > 0.5
    if chaotic.any():
        detail += f" The orbit becomes mostly chaotic at a = {float(chaotic.idxmax()):.3f}."
    return Measured(route["neimark_sacker"], detail=detail)


def last_quasi_periodic(run: Run) -> Measured:
    largest = measures.route(run)["largest"]
    neutral = abs(largest) < NEUTRAL
    # A lone exponent of 0 can be that of a cycle as it bifurcates.
    places = largest["a"][neutral & neutral.shift(a=1, fill_value=False)]
    quoted = largest.sel(a=slice(*QUASI_PERIODIC))
    return Measured(
        places.max() if places.size else None,
        detail=(
            f"The orbit diverges in {float(quoted.isnull().mean()):.0%} of the quoted range, is "
            f"chaotic in {float((quoted > CHAOTIC).mean()):.0%} and reaches a cycle in "
            f"{float((quoted < -NEUTRAL).mean()):.0%}."
        ),
    )


def period_claim(name: str, *, period: int, expected: Expected, headline: bool = False) -> Claim:
    a = PERIOD_AT[period]
    return Claim(
        name=name,
        where="Section 3, Fig. 1(b)",
        statement=(
            f"With b = 5 and c = 0.5 there is an orbit of period {period} at a = {a}. Compared: "
            "the longest period reached from any start, where a fixed point has period 1."
        ),
        printed=period,
        tolerance=exact(),
        measure=functools.partial(period_near, a=a),
        expected=expected,
        headline=headline,
        cause=OTHER_DYNAMICS,
        unit="steps",
        series=PERIODS,
        row={"Where": "Fig. 1(b)", "Parameters": f"a = {a}, c = 0.5"},
    )


CLAIMS = [
    period_claim("period-4", period=4, expected=contradicted(1, miss="substantive"), headline=True),
    period_claim("period-5", period=5, expected=contradicted(1, miss="substantive")),
    period_claim("period-6", period=6, expected=contradicted(None, miss="substantive")),
    Claim(
        name="quasi-periodic-from",
        where="Section 3, Fig. 1(b)",
        statement=(
            "The range of quasi-periodic motion and locking begins at this a. Compared: where the "
            "invariant circle is born."
        ),
        printed=QUASI_PERIODIC[0],
        tolerance=READING,
        measure=onset,
        expected=contradicted(0.447214, within=1e-6, miss="substantive"),
        cause=OTHER_DYNAMICS,
        series=RANGES,
        row={
            "Change": "quasi-periodic motion and locking begin",
            "Compared": "the a at which the invariant circle is born",
        },
    ),
    Claim(
        name="quasi-periodic-until",
        where="Section 3, Fig. 1(b)",
        statement=(
            "The range of quasi-periodic motion ends at this a. Compared: the last a at which the "
            "orbit has a largest Lyapunov exponent of 0."
        ),
        printed=QUASI_PERIODIC[1],
        tolerance=READING,
        measure=last_quasi_periodic,
        expected=contradicted(0.481, miss="substantive"),
        cause=OTHER_DYNAMICS,
        series=RANGES,
        row={
            "Change": "quasi-periodic motion and locking end",
            "Compared": "the last a at which the largest Lyapunov exponent is 0",
        },
    ),
    Claim(
        name="stable-from-0.862",
        where="Section 3, Fig. 1(b)",
        statement=(
            f"The system becomes stable at a = {STABLE_FROM}. Compared: the largest modulus of a "
            "multiplier, at the least unstable fixed point from there up to a = 1. A stable point "
            "has one below 1."
        ),
        printed=InWords("stable", test=below(1, strict=True)),
        tolerance=exact("the threshold of stability"),
        measure=stability,
        expected=contradicted(1.189602, within=1e-5, miss="substantive"),
        cause=OTHER_DYNAMICS,
        headline=True,
        series=RANGES,
        row={
            "Change": f"the system becomes stable at a = {STABLE_FROM}",
            "Compared": "the size of the largest multiplier, at the least unstable fixed point "
            "from there to a = 1",
        },
    ),
    Claim(
        name="period-6-crowded",
        where="Section 3, Fig. 4",
        statement=(
            "With a = 0.3, b = 5 and c = 28 there is an orbit of period 6. Compared: the longest "
            "period reached from any start, also with the decimal point of c moved."
        ),
        printed=6,
        tolerance=exact(),
        measure=crowded_period,
        expected=contradicted(1, 1, None, miss="substantive"),
        cause=OTHER_DYNAMICS,
        unit="steps",
        series=PERIODS,
        row={"Where": "Fig. 4", "Parameters": "a = 0.3, c = 28"},
    ),
]
