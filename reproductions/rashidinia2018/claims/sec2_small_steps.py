"""How the map compares with the differential equation: Sections 2.1 and 5."""

import numpy as np
from scipy.integrate import solve_ivp

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, below, reproduced
from reproductions.rashidinia2018.claims.common import ALPHAS, number_text
from reproductions.rashidinia2018.experiments.exponents import exponent_from_start
from reproductions.rashidinia2018.model import RATES, SIR, START
from reproductions.rashidinia2018.printed import GREATEST_EPSILON
from sircore import orbit


def order_of_convergence(run: Run) -> Measured:
    params = run.params(SIR) | {"epsilon": 0.0, "v0": 0.0}
    births, deaths, recovery, contact = (params[name] for name in RATES)

    def flow(t: float, state: np.ndarray) -> tuple[float, float]:
        S, I = state
        return births - deaths * S - contact * S * I, (contact * S - recovery - deaths) * I

    years = np.arange(21)
    solution = solve_ivp(flow, (0, 20), START, "DOP853", years, rtol=1e-11, atol=1e-13).y

    def gap(per_year: int) -> float:
        small = params | {"h": 1 / per_year}
        states = orbit(SIR, START, duration=20 * per_year, every=per_year, params=small)
        return np.abs([states["S"], states["I"]] - solution).max()

    coarse, fine = gap(per_year=100), gap(per_year=200)
    detail = (
        f"Over 20 years the gap is {number_text(coarse)} at h = 0.01 and {number_text(fine)} at h "
        "= 0.005."
    )
    return Measured(np.log2(coarse / fine), detail=detail)


def exponent_of_the_flow(run: Run) -> Measured:
    steps_per_year = 1_000
    params = run.params(SIR, alpha=ALPHAS, epsilon=[0, GREATEST_EPSILON])
    per_step = exponent_from_start(
        params | {"h": 1 / steps_per_year},
        transient=100 * steps_per_year,
        duration=1_000 * steps_per_year,
    )
    return Measured(
        steps_per_year * per_step.max(),
        detail="Taken with the printed and the corrected alpha, without seasons and with the "
        "strongest. The paper's cycles and chaos come from steps of about three years.",
    )


CLAIMS = [
    Claim(
        name="small-step-limit",
        where="Eqs. 1 and 5, Section 2.1",
        statement="For small h the map follows the differential equation, as Euler's method "
        "should: the power of h with which the gap between them shrinks.",
        printed=InWords("similar for small h", test=1),
        tolerance=Tolerance(
            0.01, "the next term of the error is smaller by a factor of about h = 0.01"
        ),
        measure=order_of_convergence,
        expected=reproduced(),
    ),
    Claim(
        name="flow-stays-regular",
        where="Section 5",
        statement="The differential equation has none of the map's rich behaviour: its largest "
        "exponent per year, from steps of 0.001.",
        printed=InWords("far fewer patterns than the map", test=below(0, strict=True)),
        unit="per year",
        tolerance=Tolerance(0.01, "a run of 1,000 years leaves a few thousandths"),
        measure=exponent_of_the_flow,
        expected=reproduced(-0.25, relative=0.02),
    ),
]
