"""The route to chaos without seasons: Section 2.1 and Fig. 1."""

import numpy as np

from reproductions.audit import (
    Between,
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    below,
    corrected,
    exact,
    reproduced,
)
from reproductions.rashidinia2018.algebra import neimark_sacker_step
from reproductions.rashidinia2018.claims.common import (
    ALPHAS,
    BOUND,
    LONG_RUN,
    POSITIVE,
    ZERO_EXPONENT,
    exponent_along_h,
    number_text,
    window_of_period_7,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE, exponent_from_start
from reproductions.rashidinia2018.experiments.window import H_GRID, bifurcation_h, period_along
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, PRINTED_ALPHA, SIR, START
from reproductions.rashidinia2018.printed import H_RANGE, M_RANGE
from sircore import orbit

SETTLING_STEPS = 100_000


def _flip(run: Run, alpha: float, period: int = 7) -> float:
    return bifurcation_h(window_of_period_7(run, alpha), kind="flip", period=period)


def _onset(run: Run, alpha: float) -> float:
    return float(neimark_sacker_step(run.params(SIR, alpha=alpha, h=H_RANGE)))


def _period(run: Run, alpha: float, h: float) -> float:
    params = run.params(SIR, alpha=alpha, h=[h])
    return period_along(params, np.array([h]), transient=SETTLING_STEPS)[0]


def chaos(run: Run) -> Measured:
    printed, mended = (exponent_along_h(run, alpha) for alpha in ALPHAS)
    return with_both_alphas(
        lambda alpha: exponent_along_h(run, alpha).max(),
        detail=f"Chaos fills {(printed > CHAOTIC_ABOVE).mean():.0%} of the range with the printed "
        "alpha, where the fixed point stays stable up to h = "
        f"{number_text(_onset(run, PRINTED_ALPHA))}, and {(mended > CHAOTIC_ABOVE).mean():.0%} "
        "with the corrected one.",
    )


def first_period(run: Run) -> Measured:
    periods = [_period(run, alpha, H_RANGE[0]) for alpha in ALPHAS]
    return Measured(periods[0], detail=f"With the corrected alpha it is {number_text(periods[1])}.")


def period_seven(run: Run) -> Measured:
    fold = bifurcation_h(window_of_period_7(run, CORRECTED_ALPHA), kind="fold")
    return with_both_alphas(
        lambda alpha: _period(run, alpha, M_RANGE[0]),
        detail="With the corrected alpha that cycle is stable from its fold at h = "
        f"{number_text(fold, digits=6)} to its flip at "
        f"{number_text(_flip(run, CORRECTED_ALPHA), digits=6)}.",
    )


def doubling_cascade(run: Run) -> Measured:
    def doublings(alpha: float) -> np.ndarray:
        return np.array([_flip(run, alpha, period) for period in (7, 14, 28)])

    points = doublings(CORRECTED_ALPHA)
    gaps = np.diff(points)
    return with_both_alphas(
        lambda alpha: np.isfinite(doublings(alpha)).all() and np.diff(doublings(alpha)).min() > 0,
        detail=f"With the corrected alpha they end in flips at h = "
        f"{', '.join(number_text(h, digits=6) for h in points)}; the second "
        f"gap is {number_text(gaps[0] / gaps[1], digits=2)} times smaller than the first.",
    )


def exponent_in_windows(run: Run) -> Measured:
    inside = []
    for alpha in ALPHAS:
        params = run.params(SIR, alpha=alpha, h=H_GRID)
        periodic = period_along(params, H_GRID, transient=SETTLING_STEPS) > 0
        inside += list(exponent_along_h(run, alpha).values[periodic])
    detail = f"Taken over {len(inside)} periodic orbits, with the printed and the corrected alpha."
    return Measured(max(inside, default=np.nan), detail=detail)


def exponent_at_bifurcations(run: Run) -> Measured:
    def exponents(alpha: float) -> np.ndarray | float:
        h = [_onset(run, alpha), _flip(run, alpha)]
        if np.isnan(h).any():
            return np.nan
        params = run.params(SIR, alpha=alpha, h=h)
        return exponent_from_start(params, transient=SETTLING_STEPS, duration=LONG_RUN).values

    return with_both_alphas(lambda alpha: np.abs(exponents(alpha)).max())


def coexistence(run: Run) -> Measured:
    def least(alpha: float) -> list[float]:
        params = run.params(SIR, alpha=alpha, h=H_GRID)
        states = orbit(SIR, START, transient=20_000, duration=2_000, params=params)
        return [float(states[name].min()) for name in SIR.variables]

    detail = "Taken over the range of h, with the printed and the corrected alpha."
    return Measured(np.min([least(alpha) for alpha in ALPHAS], axis=0), detail=detail)


CLAIMS = [
    Claim(
        name="chaos",
        where="Sections 1 and 2.1, Fig. 1",
        statement="With the printed rates the map is chaotic for some steps h between 2.92 and "
        "3.4: the greatest Lyapunov exponent in that range.",
        printed=InWords("there is chaos in this range", test=POSITIVE),
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=chaos,
        expected=corrected(as_printed=-1.219, value=0.182, within=0.005),
        headline=True,
    ),
    Claim(
        name="period-1",
        where="Section 1",
        statement="The paper's range of steps begins with a steady state: the period at h = 2.92.",
        printed=1,
        tolerance=exact(),
        measure=first_period,
        expected=reproduced(),
    ),
    Claim(
        name="hopf-bifurcation",
        where="Section 1",
        statement="A Hopf (Neimark-Sacker) bifurcation, where the steady state gives way to "
        "oscillation, lies in the paper's range of steps: its h.",
        printed=Between(*H_RANGE),
        unit="years",
        tolerance=BOUND,
        measure=lambda run: with_both_alphas(lambda alpha: _onset(run, alpha)),
        expected=corrected(as_printed=7.77368, value=3.00135, within=1e-5),
    ),
    Claim(
        name="flip-bifurcation",
        where="Section 1",
        statement="A flip bifurcation, where a period doubles, lies in the paper's range of "
        "steps: the h at which the cycle of period 7 flips.",
        printed=Between(*H_RANGE),
        unit="years",
        tolerance=BOUND,
        measure=lambda run: with_both_alphas(lambda alpha: _flip(run, alpha)),
        expected=corrected(as_printed=None, value=3.2590365, within=1e-7),
    ),
    Claim(
        name="period-7",
        where="Section 5",
        statement="The map has orbits of period 7: the period at h = 3.255, where the range M "
        "begins.",
        printed=7,
        tolerance=exact(),
        measure=period_seven,
        expected=corrected(as_printed=1, value=7),
    ),
    Claim(
        name="doubling-cascade",
        where="Sections 2.1 and 5",
        statement="Chaos is reached by period doubling: periods 7, 14 and 28 follow each other "
        "along h.",
        printed=True,
        tolerance=exact(),
        measure=doubling_cascade,
        expected=corrected(as_printed=False, value=True),
    ),
    Claim(
        name="exponent-in-windows",
        where="Section 2.1",
        statement="The largest Lyapunov exponent is negative in periodic windows: its greatest "
        "value on a periodic orbit.",
        printed=below(0, strict=True),
        unit="per step",
        tolerance=Tolerance(5e-5, "twice what 100,000 steps leave of an exponent that is 0"),
        measure=exponent_in_windows,
        expected=reproduced(-0.000122, relative=0.1),
    ),
    Claim(
        name="exponent-at-bifurcations",
        where="Section 2.1",
        statement="The largest Lyapunov exponent is 0 at bifurcations: its distance from 0 at "
        "the Neimark-Sacker point or at the first doubling, whichever is greater.",
        printed=0,
        unit="per step",
        tolerance=Tolerance(
            1e-4, "a tenth of the level for chaos; at a bifurcation a finite run nears 0 slowly"
        ),
        measure=exponent_at_bifurcations,
        expected=corrected(as_printed=None, value=0),
    ),
    Claim(
        name="coexistence",
        where="Section 5",
        statement="Susceptibles and infectives coexist on the attractors: the least S and the "
        "least I.",
        printed=InWords("both persist", test=POSITIVE),
        tolerance=Tolerance(
            1e-9, "a density that is dying out falls far below this during the transient"
        ),
        measure=coexistence,
        expected=reproduced([0.819, 0.096], relative=0.05),
    ),
]
