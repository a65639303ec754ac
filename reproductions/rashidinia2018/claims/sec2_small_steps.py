"""How the map compares with the differential equation: Sections 2.1 and 5."""

import numpy as np
import scipy

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, below, reproduced
from reproductions.rashidinia2018.claims.measures import bounded, number_text
from reproductions.rashidinia2018.experiments.exponents import exponent_from_start
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, PRINTED_ALPHA, RATES, SIR, START
from reproductions.rashidinia2018.printed import GREATEST_EPSILON
from sircore import orbit, portable

FLOW_STEP = 0.001  # years


def order_of_convergence(run: Run) -> Measured:
    params = run.params(SIR) | {"epsilon": 0.0, "v0": 0.0}
    births, deaths, recovery, contact = (params[name] for name in RATES)

    def flow(t: float, state: np.ndarray) -> tuple[float, float]:
        S, I = state
        return births - deaths * S - contact * S * I, (contact * S - recovery - deaths) * I

    # Unlike solve_ivp, odeint takes no products from BLAS, whose last bits vary by processor.
    solution = scipy.integrate.odeint(
        flow, START, np.arange(21), rtol=1e-11, atol=1e-13, tfirst=True
    ).T

    def gap(per_year: int) -> float:
        small = params | {"h": 1 / per_year}
        states = orbit(SIR, START, duration=20 * per_year, every=per_year, params=small)
        return np.abs([states["S"], states["I"]] - solution).max()

    coarse, fine = gap(per_year=100), gap(per_year=200)
    detail = (
        f"Over 20 years the gap is {number_text(coarse)} at h = 0.01 and {number_text(fine)} at h "
        "= 0.005."
    )
    return Measured(portable.log(coarse / fine) / portable.LN2, detail=detail)


def exponent_of_the_flow(run: Run) -> Measured:
    params = run.params(SIR, alpha=[PRINTED_ALPHA, CORRECTED_ALPHA], epsilon=[0, GREATEST_EPSILON])
    per_step = exponent_from_start(
        params | {"h": FLOW_STEP},
        transient=round(100 / FLOW_STEP),
        duration=round(1_000 / FLOW_STEP),
    )
    return Measured(
        bounded(per_step).max() / FLOW_STEP,
        detail="Taken with the printed and the corrected alpha, without seasons and with the "
        "strongest. The paper's cycles and chaos come from steps of about three years.",
    )


CLAIMS = [
    Claim(
        name="small-step-limit",
        where="Eqs. 1 and 5, Section 2.1",
        statement="For small h the map follows the differential equation, as Euler's method "
        "should. Compared: the power of h with which the gap between them shrinks.",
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
        statement="The differential equation has none of the map's rich behaviour. Compared: its "
        f"largest Lyapunov exponent, from steps of {FLOW_STEP} years.",
        printed=InWords("far fewer patterns than the map", test=below(0, strict=True)),
        unit="per year",
        tolerance=Tolerance(0.01, "above the error of a run of 1,000 years"),
        measure=exponent_of_the_flow,
        expected=reproduced(-0.25, relative=0.02),
    ),
]
