"""What Section 3 reads off the figures, measured over many starts."""

import functools

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    below,
    contradicted,
    exact,
)
from reproductions.li2010.claims.chaos import STEPS, exponents
from reproductions.li2010.experiments.scans import axis, equilibria, neimark_sacker
from reproductions.li2010.experiments.starts import final_periods
from reproductions.li2010.model import (
    CHAOTIC,
    EPIDEMIC,
    FIG4_C,
    PERIOD_AT,
    QUASI_PERIODIC,
    READING_STEP,
    STABLE_FROM,
)

STARTS, TRANSIENT = 512, 20_000
READING = Tolerance(READING_STEP, "most quoted values of a are multiples of 1/465, a plot's step")


def around(a: float) -> xr.DataArray:
    return axis("a", a + READING_STEP * np.linspace(-1, 1, 5))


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


def period_near(a: float, run: Run) -> Measured:
    period = final_periods(run.params(EPIDEMIC, a=around(a)), STARTS, TRANSIENT)
    return Measured(period.max(), detail=f"Within {READING_STEP:.3f} of that a, {outcome(period)}.")


def crowded_period(run: Run) -> Measured:
    period = final_periods(run.params(EPIDEMIC, c=axis("c", list(FIG4_C))), STARTS, TRANSIENT)
    return Measured(
        readings={f"c = {c:g}": period.sel(c=c).max() for c in FIG4_C},
        detail=" ".join(f"With c = {c:g}, {outcome(period.sel(c=c))}." for c in FIG4_C),
    )


def stability(run: Run) -> Measured:
    params = run.params(EPIDEMIC, a=axis("a", np.linspace(STABLE_FROM, 1, 8)))
    radius = equilibria(params)["moduli"].sel(index=0)
    lost = float(neimark_sacker(run.params(EPIDEMIC), "a")["critical"])
    return Measured(
        radius.min(),
        detail=(
            f"The endemic point is stable only below a = {lost:.4f}. From the quoted a up to 1, "
            f"{outcome(final_periods(params, STARTS, TRANSIENT))}."
        ),
    )


def onset(run: Run) -> Measured:
    mostly_chaotic = (exponents(run) > CHAOTIC).sum("start") > exponents(run).count("start") / 2
    first = float(mostly_chaotic["a"].where(mostly_chaotic).min())
    return Measured(
        neimark_sacker(run.params(EPIDEMIC), "a")["critical"],
        detail=(
            "That is the a0 of the paper's own Theorem 2.5. What begins near the quoted value is "
            f"chaos: most bounded orbits are first chaotic at a = {first:.3f}."
        ),
    )


def last_quasi_periodic(run: Run) -> Measured:
    largest = exponents(run)
    on_circle = abs(largest) < 10 / STEPS
    # A single orbit can have an exponent of 0 by chance, as it passes from chaos to a cycle.
    places = largest["a"].where(on_circle.mean("start") > 0.1)
    quoted = largest.sel(a=slice(*QUASI_PERIODIC))
    return Measured(
        places.max(),
        detail=(
            f"In the quoted range {float(quoted.isnull().mean()):.0%} of the orbits diverge, "
            f"{float((quoted > CHAOTIC).mean()):.0%} are chaotic and "
            f"{float((quoted < -CHAOTIC).mean()):.0%} reach a cycle."
        ),
    )


CLAIMS = [
    *(
        Claim(
            f"period-{period}",
            "Section 3, Fig. 1(b)",
            f"With b = 5 and c = 0.5 there is an orbit of period {period} at a = {a}. Compared: "
            "the longest period reached from any start, where a fixed point has period 1.",
            period,
            exact(),
            functools.partial(period_near, a),
            contradicted(found, miss="substantive"),
            headline=period == 4,
            unit="steps",
        )
        for (period, a), found in zip(PERIOD_AT.items(), (1, 1, None), strict=True)
    ),
    Claim(
        "quasi-periodic-from",
        "Section 3, Fig. 1(b)",
        "The range of quasi-periodic motion and locking begins at this a. Compared: where the "
        "invariant circle is born.",
        QUASI_PERIODIC[0],
        READING,
        onset,
        contradicted(0.447214, within=1e-6, miss="substantive"),
    ),
    Claim(
        "quasi-periodic-until",
        "Section 3, Fig. 1(b)",
        "That range ends at this a. Compared: the last a at which orbits are quasi-periodic, "
        "with a largest Lyapunov exponent of 0.",
        QUASI_PERIODIC[1],
        READING,
        last_quasi_periodic,
        contradicted(0.480, miss="substantive"),
    ),
    Claim(
        "stable-from-0.862",
        "Section 3, Fig. 1(b)",
        f"The system becomes stable at a = {STABLE_FROM}. Compared: the largest modulus of a "
        "multiplier, at the least unstable fixed point from there up to a = 1. A stable point has "
        "one below 1.",
        InWords("stable", test=below(1, strict=True)),
        exact("the threshold of stability"),
        stability,
        contradicted(1.189602, within=1e-5, miss="substantive"),
        headline=True,
    ),
    Claim(
        "period-6-crowded",
        "Section 3, Fig. 4",
        "With a = 0.3, b = 5 and c = 28 there is an orbit of period 6. Compared: the longest "
        "period reached from any start, also with the decimal point of c moved.",
        6,
        exact(),
        crowded_period,
        contradicted(1, 1, None, miss="substantive"),
        unit="steps",
    ),
]
