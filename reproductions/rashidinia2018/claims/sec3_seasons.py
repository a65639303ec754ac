"""The map with seasons: Section 3 and Figs. 3-5."""

import math

import numpy as np

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    corrected,
    reproduced,
)
from reproductions.rashidinia2018.algebra import contact_rate
from reproductions.rashidinia2018.claims.common import (
    POSITIVE,
    ROUNDING,
    ZERO_EXPONENT,
    exponent_along_h,
    number_text,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE, exponent_from_start
from reproductions.rashidinia2018.experiments.window import H_GRID, period_along
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, SIR
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON, GREATEST_EPSILON


def season_levels(run: Run) -> Measured:
    params = run.params(SIR, epsilon=EXAMPLE_EPSILON)
    rate = contact_rate(params, params["T"] * (np.arange(100) + 0.5) / 100) / params["beta0"]
    return Measured(
        [rate[:50].mean(), rate[50:].mean(), rate.mean()],
        detail=f"A step of h = {params['h']:g} spans "
        f"{number_text(params['h'] / params['T'], digits=2)} periods, so the map samples the "
        "seasons but cannot follow them.",
    )


def chaos_at_every_strength(run: Run) -> Measured:
    epsilon = np.linspace(0, GREATEST_EPSILON, 16)[1:]

    def least_peak(alpha: float) -> float:
        params = run.params(SIR, alpha=alpha, epsilon=epsilon, h=H_GRID[::4])
        return float(exponent_from_start(params, transient=4_000, duration=50_000).max("h").min())

    return with_both_alphas(least_peak)


def added_complexity(run: Run) -> Measured:
    def chaotic(alpha: float, *, epsilon: float) -> float:
        return float((exponent_along_h(run, alpha, epsilon) > CHAOTIC_ABOVE).mean())

    def short_cycles(epsilon: float) -> float:
        params = run.params(SIR, alpha=CORRECTED_ALPHA, epsilon=epsilon, h=H_GRID)
        return float(np.mean(period_along(params, H_GRID, transient=20_000) > 0))

    def ratio(alpha: float) -> float:
        return chaotic(alpha, epsilon=EXAMPLE_EPSILON) / (chaotic(alpha, epsilon=0.0) or math.nan)

    unforced = chaotic(CORRECTED_ALPHA, epsilon=0.0)
    forced = chaotic(CORRECTED_ALPHA, epsilon=EXAMPLE_EPSILON)
    return with_both_alphas(
        ratio,
        detail=f"With the corrected alpha chaos fills {unforced:.1%} of the range without seasons "
        f"and {forced:.1%} with them, so they add to it but are not its cause. Orbits of period up "
        f"to 60 fall from {short_cycles(epsilon=0.0):.0%} of the range to "
        f"{short_cycles(epsilon=EXAMPLE_EPSILON):.0%}.",
    )


CLAIMS = [
    Claim(
        name="season-levels",
        where="Eqs. 2 and 3, Fig. 3",
        statement="At epsilon = 0.002 the contact rate over beta0 is 1 - epsilon in the first half "
        "of a period, 1 + epsilon in the second and 1 on average.",
        printed=InWords("a low and a high season of equal length", test=[0.998, 1.002, 1]),
        tolerance=ROUNDING,
        measure=season_levels,
        expected=reproduced(),
    ),
    Claim(
        name="seasonal-chaos",
        where="Section 3, Figs. 4(c) and 5",
        statement="With seasons some steps h are chaotic: the greatest Lyapunov exponent over h, "
        "at whichever epsilon up to 0.0075 makes it least.",
        printed=POSITIVE,
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=chaos_at_every_strength,
        expected=corrected(as_printed=-1.219, value=0.15, within=0.005),
    ),
    Claim(
        name="seasons-add-complexity",
        where="Sections 3 and 5, Fig. 4",
        statement="Seasons make the dynamics more complex: the chaotic share of the range of h at "
        "epsilon = 0.002, divided by that without seasons.",
        printed=InWords("more complex with seasons", test=above(1, strict=True)),
        tolerance=Tolerance(
            0.05, "a few of the chaotic steps, about a hundred, lie near the level"
        ),
        measure=added_complexity,
        expected=corrected(as_printed=None, value=1.3, within=0.05),
    ),
]
