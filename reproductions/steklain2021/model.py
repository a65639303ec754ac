"""The seasonal SIR model with newborn vaccination, Eqs. 10-13. Time is in infectious periods."""

import functools
from typing import Any

from sympy import Rational, exp, factor_terms, log, pi, sin

from sircore import Flow

START = (0.9999, 1e-4, 0.0, 0.0)
# Resolves the first wave at the largest R0. What follows it allows a far longer step.
FINE_STEP = 0.01

CORRECTIONS = {
    "ω as a duration": (
        "We read the paper's ω = 1/γ, where γ is the recovery rate, as the mean duration of an "
        "infection, measured in seasonal cycles. The text calls it the inverse of that duration. "
        "The equations and all results are unaffected."
    ),
}


def sirv(
    t: Any, s: Any, i: Any, r: Any, v: Any, *,
    R0: float, delta: float = 0.05, p: float = 0.0, mu: float = 0.01, omega: float = 0.02,
) -> tuple[Any, ...]:  # fmt: skip
    infections = R0 * (1 + delta * sin(2 * pi * omega * t)) * i * s
    return (
        -infections - mu * s + (1 - p) * mu,
        infections - (1 + mu) * i,
        i - mu * r,
        p * mu - mu * v,
    )


def sir(
    t: Any, s: Any, i: Any, r: Any, *,
    R0: float, delta: float = 0.05, p: float = 0.0, mu: float = 0.01, omega: float = 0.02,
) -> tuple[Any, ...]:  # fmt: skip
    """The rates of s, i and r, on none of which v acts."""
    return sirv(t, s, i, r, 0, R0=R0, delta=delta, p=p, mu=mu, omega=omega)[:3]


def si(
    t: Any, s: Any, i: Any, *,
    R0: float, delta: float = 0.05, p: float = 0.0, mu: float = 0.01, omega: float = 0.02,
) -> tuple[Any, ...]:  # fmt: skip
    """The rates of s and i, which hold all the dynamics: neither r nor v acts on them."""
    return sirv(t, s, i, 0, 0, R0=R0, delta=delta, p=p, mu=mu, omega=omega)[:2]


def si_in_logs(
    t: Any, s: Any, ln_i: Any, *,
    R0: float, delta: float = 0.05, p: float = 0.0, mu: float = 0.01, omega: float = 0.02,
) -> tuple[Any, ...]:  # fmt: skip
    """The rates of s and ln i, for tangents in ln i and for runs that go on from deep troughs."""
    ds, di = si(t, s, exp(ln_i), R0=R0, delta=delta, p=p, mu=mu, omega=omega)
    return ds, factor_terms(di) / exp(ln_i)


SIRV = Flow(sirv, dt=FINE_STEP)
SIR = Flow(sir, dt=FINE_STEP)
SI = Flow(si, dt=FINE_STEP)
SI_IN_LOGS = Flow(si_in_logs, dt=FINE_STEP)
# SymPy's logarithm is the same on every machine, as libm's need not be.
STARTS = {
    SIRV: START,
    SIR: START[:3],
    SI: START[:2],
    SI_IN_LOGS: (START[0], float(log(Rational(START[1])).evalf(30))),
}


@functools.cache
def without_underflow(flow: Flow) -> Flow:
    """The same flow with i integrated as its logarithm, whose step costs three times as much."""
    functions: dict[Flow, Any] = {SIRV: sirv, SI: si}
    return Flow(functions[flow], dt=flow.dt, log=["i"])
