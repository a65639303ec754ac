"""The seasonal SEIRS model with vaccination, Eqs. 1-5. Time is in years, and b = mu."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from sympy import cos

from sircore import Flow, portable

Params = Mapping[str, Any]

PAPER_STEP = 1e-3
# Our step under constant vaccination. table_plane_settings holds it against the paper's.
STEP = 0.005
TRANSIENT = 500
START = (0.999, 0.0, 0.001)
# The paper counts values below this as no infection.
FLOOR = 1e-6
# These span many decades, so cycles are compared and solved for in their logarithms.
LOGGED = ("e", "i")

FLOOR_CAUSE = "the floor of 1e-6"
SIGN_CORRECTION = "c subtracted"
FREQUENCY_CORRECTION = "ω_v = 1.75"
CORRECTIONS = {
    SIGN_CORRECTION: (
        "The formulas in α and γ for the vaccination rate that ends transmission must subtract "
        "their constant c, where the text adds it. The slip may be the transcription's."
    ),
    FREQUENCY_CORRECTION: (
        "The campaign's frequencies in Fig. 9(a) are said to end at 1.70, but the period printed "
        "there, 43.084 months, is that of 1.75. The slip may be the transcription's."
    ),
    "ω_v = 2.513": (
        "The paper puts band II at a campaign frequency of 2.512. Its quoted onset, period "
        "doublings and return to chaos all hold at 2.513, and none at 2.512. We fitted the digit "
        "to them, so they are no evidence for it. Against it, 2.513 is a period of 30.003 months, "
        "and the text prints 30.01."
    ),
    "ω_v = 3.138": (
        "Band III's quoted onset, periods and three values of prevalence all hold at this "
        "frequency, and none at the printed 3.139. This digit too is fitted, so they are no "
        "evidence. The printed period of 24.02 months suits either."
    ),
}


def seirs(
    t: Any, s: Any, e: Any, i: Any, *,
    b: float = 0.02, p: float = 0.25, kappa: float = 1.0, v0: float = 0.1,
    alpha: float = 100.0, gamma: float = 100.0, delta: float = 0.25,
    beta0: float = 270.0, beta1: float = 0.28, omega: float = 2 * math.pi,
) -> tuple[Any, ...]:  # fmt: skip
    """The rates of s, e and i under constant vaccination."""
    infections = beta0 * (1 + beta1 * cos(omega * t)) * s * i
    return (
        b * (1 - p) - infections + delta * (1 - s - e - i) - b * s - kappa * v0 * s,
        infections - (alpha + b) * e,
        alpha * e - (gamma + b) * i,
    )


def seirs_campaign(
    t: Any, s: Any, e: Any, i: Any, *,
    b: float = 0.02, p: float = 0.25, kappa: float = 1.0, v0: float = 0.1,
    alpha: float = 100.0, gamma: float = 100.0, delta: float = 0.25,
    beta0: float = 270.0, beta1: float = 0.28, omega: float = 2 * math.pi,
    xi: float = 0.0, omega_v: float = 0.0,
) -> tuple[Any, ...]:  # fmt: skip
    """The rates of s, e and i when the vaccination rate oscillates (Eq. 5)."""
    return seirs(
        t, s, e, i, b=b, p=p, kappa=kappa, v0=v0 + xi * cos(omega_v * t),
        alpha=alpha, gamma=gamma, delta=delta, beta0=beta0, beta1=beta1, omega=omega,
    )  # fmt: skip


SEIRS = Flow(seirs, dt=PAPER_STEP)
CAMPAIGN = Flow(seirs_campaign, dt=PAPER_STEP)


def season(params: Params) -> float:
    """The period of the contact rate, in years. At omega = 0 any would do, and we take one."""
    return math.tau / abs(params["omega"] or math.tau)


@functools.cache
def seasonal(dt: float, log: tuple[str, ...] = ()) -> Flow:
    """The flow with constant vaccination, sampled once in each season."""
    return Flow(seirs, dt=dt, period="2*pi/abs(omega)", log=log)


def state_of(data: Any) -> tuple[Any, ...]:
    """The variables of a result, as a start for another analysis."""
    return tuple(data[name] for name in SEIRS.variables)


def log_prevalence(i: np.ndarray) -> np.ndarray:
    """ln i, which stays finite where the infection has died out."""
    return portable.log(np.maximum(i, np.finfo(float).tiny))
