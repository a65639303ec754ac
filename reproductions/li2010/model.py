"""The discrete epidemic model with the incidence b S^2 I, Eq. 1.3."""

from typing import Any

import numpy as np

from sircore import Map

START = (0.4, 0.05)

# What Section 3 reads off Fig. 1(b).
PERIOD_AT = {4: 0.19354839, 5: 0.35483871, 6: 0.55268817}
QUASI_PERIODIC = (0.50322581, 0.55653763)
STABLE_FROM = 0.86236556
# Those values are multiples of this step, but for one digit, so it is their real precision.
READING_STEP = 1 / 465
# Fig. 4's c, then the same digits with the decimal point moved.
FIG4_C = (28.0, 2.8, 0.28)

# An exponent above this is chaos. On an invariant circle its error is about 1 / the run's length.
CHAOTIC = 0.005
# One within this of 0 is that of an invariant circle: ten times that error.
NEUTRAL = 0.0005


def epidemic(
    n: Any, S: Any, I: Any, *, a: float = 0.3, b: float = 5.0, c: float = 0.5
) -> tuple[Any, ...]:
    infections = b * S**2 * I
    return (a + 1) * S - c * S**2 - infections, infections


EPIDEMIC = Map(epidemic)


def start_at(c: Any) -> tuple[Any, float]:
    """START, with S at most 1 / 2c, so that crowding does not at once make it negative."""
    return START[0] / np.maximum(1, 2 * c * START[0]), START[1]


CORRECTIONS = {
    "τ = d t": (
        "To obtain Eq. 1.2, the time t must be multiplied by the death rate d, where the paper "
        "divides by it."
    ),
    "the factor v restored": (
        "In the proof of Theorem 2.1, the last term of the function f2 lacks a factor v, one of "
        "the coordinates. The later steps use that factor, and its loss may be the "
        "transcription's."
    ),
    "μ held constant": (
        "Eq. 2.2 has the parameter μ = a − 2 change its sign at each step, where it should keep "
        "its value. The conclusions drawn from that equation are unaffected."
    ),
    "4b < c²": (
        "Theorem 2.2 calls its cycle of period 2 stable whenever 4b ≠ c². The cycle is free of "
        "infection, and a small infection dies out on it only if 4b < c²."
    ),
    "a ≠ 2": (
        "Theorems 2.3 and 2.4 must exclude a = 2, as Theorem 2.1 does. There the multipliers +1 "
        "and −1 occur together, so that two kinds of bifurcation coincide."
    ),
    "a ≠ 3": (
        "The argument for Theorem 2.5 does not apply where the new oscillation takes exactly three "
        "or four steps (the 1:3 and 1:4 resonances). The theorem excludes the second case, a = 2, "
        "but not the first, a = 3."
    ),
}
